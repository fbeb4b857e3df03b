"""`verify` has a table of operations and a rule for PASS of its own."""

import math

import pytest

from calclib.checking.pages.reading import Reader
from calclib.checking.verify.recompute import Recalculation, require_known_operations
from calclib.checking.verify.recompute_rows import OverRows
from calclib.checking.verify.verdict import Findings, judge
from calclib.core.expression import precise
from calclib.core.expression.node import Node, constant, named
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, FormulaStep, InputStep, PremiseStep
from calclib.typeset.element import El


def trace_of(*steps):
    return Trace(steps={step.name: step for step in steps})


@pytest.mark.parametrize("op", sorted(precise.FUNCTIONS.keys() & vars(math).keys() - {"atan2"}))
def test_one_line_recomputes_a_function_and_reads_it_back(op):
    x = 1.5 if op == "acosh" else 0.5
    trace = trace_of(FormulaStep("y", Node(op, constant(x))))
    require_known_operations(trace)
    assert Recalculation(trace).run().values["y"] == pytest.approx(getattr(math, op)(x), rel=1e-14)
    for name in precise.FUNCTIONS[op].printed:
        brackets = El("mfence", El("mn", str(x)), open="(", close=")")
        assert Reader(set()).read([El("mi", name), brackets]).op == op


def test_an_unknown_operation_is_an_error_even_in_a_branch_that_is_not_taken():
    one, unknown = constant(1), Node("novel", constant(1))
    with pytest.raises(ValueError, match="does not know the operation 'novel'"):
        precise.precisely(unknown, precise.constant_value)
    with pytest.raises(ValueError, match="'row_median'"):
        OverRows("row_median", [1, 2, 4])
    branches = Node("cases", Node("<=", one, one), one, unknown)
    with pytest.raises(ValueError, match="'novel'"):
        require_known_operations(trace_of(FormulaStep("y", branches)))


SOUND = Findings({"a": 0.5, "b": 1}, set(), {"p": "holds"})


@pytest.mark.parametrize(
    ("case", "status", "passes"),
    [
        (SOUND, "pass", (True, True)),
        (Findings({"a": 1.001, "b": 1}, set(), {"p": "holds"}), "fail", (False, True)),
        (Findings({"a": -0.1, "b": None}, set(), {"p": "holds"}), "fail", (False, False)),
        (Findings(SOUND.ratios, {"y", "b"}, {"p": "holds"}), "fail", (True, False)),
        (Findings(SOUND.ratios, {"other"}, {"p": "holds"}), "fail", (True, True)),
        (Findings(SOUND.ratios, set(), {"p": "broken"}), "fail", (False, True)),
        (Findings(SOUND.ratios, set(), {"p": "waived"}), "pass", (True, True)),
    ],
)
def test_a_case_is_judged_alike_alone_and_in_a_load_table(case, status, passes):
    trace = trace_of(
        InputStep("x", constant(0.5)),
        InputStep("y", constant(1)),
        PremiseStep("p", Node("<", named("x"), named("y")), of=("x",)),
        CheckStep("a", named("x")),
        CheckStep("b", named("y")),
    )
    for cases in ([case], [SOUND, case, SOUND]):
        judged = judge(trace, cases)
        assert (judged.status, tuple(judged.passes.values())) == (status, passes)
        assert judged.on_waiver == (case.premises["p"] == "waived")
