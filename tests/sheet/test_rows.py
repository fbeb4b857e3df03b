"""Tables with one value for each row: values, verdicts and refusals."""

import json
import math
import re

import numpy as np
import pytest
from support import ROOT, line, notices, status, summary

from calclib import (
    Calc,
    CalcError,
    InputError,
    Source,
    cases,
    count,
    formula,
    governing,
    maximum,
    mean,
    minimum,
    quantity,
    running_total,
    sqrt,
    sweep,
    total,
)
from calclib.core.evaluation.envelope import Loads
from calclib.core.evaluation.state import evaluate
from calclib.core.stored.result import Result
from calclib.core.stored.trace_format import trace_data, trace_from
from calclib.core.trace.graph import Trace
from calclib.explore.sensitivity import derivatives

BOOK = Source("Book", "A book")


def table(x=(1, 2, 4), **more):
    calc = Calc({"t": {"name": [*"ABCDEFG"][: len(x)], "x [m]": list(x)}, "a": "3 m", **more})
    return calc, calc.rows("t", {"x": "m"}), calc.input("a", "m")


def test_an_eccentric_bolt_group_agrees_with_longhand():
    rows = [{"x": f"{x} mm", "y": f"{y} cm"} for x in (0, 100) for y in (0, 8, 16)]
    calc = Calc({"bolts": rows, "P": "60 kN"})
    bolts, P = calc.rows("bolts", {"x": "mm", "y": "mm"}), calc.input("P", "kN")
    u, v = calc.step("u", bolts.x - mean(bolts.x)), calc.step("v", bolts.y - mean(bolts.y))
    I_p = calc.step("I_p", total(u**2 + v**2))
    M = P * quantity("200 mm")
    F = calc.step("F", sqrt((M * v / I_p) ** 2 + (P / count(bolts) + M * u / I_p) ** 2))
    calc.check("shear", F <= quantity("40 kN"))
    polar = 6 * 50**2 + 4 * 80**2
    worst = math.hypot(12e6 * 80 / polar, 10e3 + 12e6 * 50 / polar)
    found = summary(calc)
    assert found["values"]["I_p"]["value"] == pytest.approx(polar)
    assert found["values"]["v"] == {"value": [-80, 0, 80, -80, 0, 80], "unit": "mm"}
    expected = {"ratio": pytest.approx(worst / 40e3), "status": "pass", "row": "4"}
    assert found["checks"]["shear"] == expected


def test_each_operation_over_the_rows():
    calc, t, a = table((1, 4, 2))
    assert calc.step("low", minimum(t.x)).to("m") == 1
    assert calc.step("high", maximum(t.x)).to("m") == 4
    assert calc.step("n", count(t.x < a)).value == 2
    assert calc.step("S", running_total(t.x)).to("m").tolist() == [1, 5, 7]
    assert calc.step("at", governing(calc.S, by=t.x)).to("m") == 5
    assert calc.step("which", governing(t.name, by=-t.x)).value == "A"
    assert calc.step("k", cases((t.x > a, 2), otherwise=1)).value.tolist() == [1, 2, 1]
    assert summary(calc)["values"]["which"] == {"value": "A", "unit": "", "row": 1}


def test_the_maximum_of_one_value_is_that_value():
    calc, _, a = table()
    calc.step("b", 2 * maximum(a))
    assert str(calc.trace.steps["b"].expr) == "2*a"


@formula(ref=BOOK.eq("1"), valid=lambda x: x <= quantity("3 m"))
def short(x):
    """Short."""
    return x


@pytest.mark.parametrize(
    ("ratio", "x", "row"),
    [
        (lambda t, a: t.x / a, (1, -0.1, 2), "B"),
        (lambda t, a: a <= t.x, (4, 5, -9), "C"),
        (lambda t, a: t.x < a, (1, 3), "B"),
        (lambda t, a: sqrt(t.x / a), (1, 2, -1), "C"),
        (lambda t, a: a / short(t.x) / 9, (1, 4), "B"),
        (lambda t, a: total(short(t.x)) / a / 9, (1, 4), None),
    ],
)
def test_one_bad_row_fails_the_check(ratio, x, row):
    calc, t, a = table(x)
    calc.check("c", ratio(t, a))
    found = summary(calc)
    assert (found["status"], found["checks"]["c"]["status"]) == ("fail", "fail")
    assert found["checks"]["c"].get("row") == row
    assert "FAIL" in line(calc, "c")


def test_a_premise_needs_every_row_and_a_warning_only_one():
    calc, t, a = table()
    calc.check("c", t.x / a / 9)
    calc.warn("Long", when=t.x > a)
    calc.warn("Huge", when=t.x > 9 * a)
    assert (status(calc), notices(calc, "warning")) == ("pass", "Long")
    calc.premise("p", t.x <= a)
    assert status(calc) == "fail"
    assert "Row C decides: x = 4 m > a = 3 m" in line(calc, "p")
    with pytest.raises(InputError, match="in row C of t, x = 4 m"):
        calc.require(t.x <= a, "Too long")


@pytest.mark.parametrize("count_of_cases", [1, 3, 4])
def test_load_cases_and_sweeps_never_pair_with_rows(count_of_cases):
    calc, t, a = table()
    with calc.solve("z", between=(0 * a, 9 * a)) as z:
        z.until(total(calc.step("q", z * t.x / a)), a)
    calc.check("c", t.x / a)
    sizes = np.linspace(2000, 5000, count_of_cases)
    found = sweep(calc, {"a": sizes}, keep=["z"])
    assert found.values["z"] == pytest.approx(sizes**2 / 7000)
    assert found.passed.tolist() == (sizes >= 4000).tolist()
    result = Result(calc.trace, loads=Loads([*"KLMN"][:count_of_cases], {"a": sizes}))
    expected = {"ratio": 2, "status": "fail", "case": "K", "row": "C"}
    assert json.loads(result.json)["checks"]["c"] == expected
    assert derivatives(calc.state, "z") == {"a": pytest.approx(2 * 3000 / 7000)}
    assert derivatives(calc.state, "c") == {"a": pytest.approx(-4000 / 3000**2)}


@pytest.mark.parametrize(
    ("slip", "mend"),
    [
        (lambda c, t, a: c.step("s", t.x + c.rows("u", {"x": "m"}).x), "mixes the rows of t and u"),
        (lambda c, t, a: c.step("s", governing(t.x, c.rows("u", {"x": "m"}).x)), "mixes the rows"),
        (lambda c, t, a: c.step("s", total(a)), "a is a single value"),
        (lambda c, t, a: c.step("s", total([a, a])), "one value for each row"),
        (lambda c, t, a: c.step("s", t.x, when=t.x > a), "use cases"),
        (lambda c, t, a: c.step("s", total(cases((t.x > a, 1), otherwise=0))), "step of its own"),
        (lambda c, t, a: c.step("s", cases((t.x < a, total(short(t.x))), otherwise=a)), "before"),
        (lambda c, t, a: c.step("s", 2 * governing(t.x)), "a step by itself"),
        (lambda c, t, a: c.step("s", t.x + 1), "mixes"),
        (lambda c, t, a: c.step("s", t.z), "no column z"),
        (lambda c, t, a: c.step("s", t.name * a), "column of texts"),
        (lambda c, t, a: t.name == "A", "calc.lookup"),
        (lambda c, t, a: len(t), r"count\(t\)"),
        (lambda c, t, a: c.finish(t.x), r"maximum\(x\)"),
        (lambda c, t, a: c.matrix("K", [[t.x]]), "single values"),
        (lambda c, t, a: c.solve("z", between=(a, t.x)).__enter__(), "one value"),
        (lambda c, t, a: c.rows("u", ["x"]), "with their units"),
        (lambda c, t, a: c.lookup("k", t.name, {"A": 1, "B": 2}), "row C: 'C' gives no k"),
        (lambda c, t, a: sweep(c, {"a": [1]}, keep="x"), "a value for each row"),
    ],
)
def test_a_slip_names_its_mend(slip, mend):
    with pytest.raises((CalcError, InputError), match=mend):
        slip(*table(u={"x [m]": [1, 2, 3]}))


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ({"x": [1, 2]}, "row 1: x: .*the unit is missing"),
        ({"x [kN]": [1]}, "a length is needed"),
        ({"x [m]": [1, -2]}, "row 2: x: .*above 0"),
        ({"x [m]": [1, math.nan]}, "row 2: x: .*not a finite number"),
        ({"x [m]": [1], "name": ["A", "B"]}, "one value for each row"),
        ({"x [m]": [1, 2], "name": ["A", "A"]}, "row 2: name: .*earlier row"),
        ([{"x": "1 m"}, {}], "row 2: x: missing"),
        ([{"X": "1 m"}], "no column X"),
        ([], "from 1 to"),
    ],
)
def test_bad_rows_are_refused(given, problem):
    with pytest.raises(InputError, match=problem):
        Calc({"t": given}).rows("t", {"x": {"unit": "m", "above": 0}})


def test_an_input_may_be_a_text_or_yes_or_no():
    calc = Calc({"remark": " North  pier ", "wet": "no", "damp": "perhaps"})
    assert calc.input("remark", str) == "North pier"
    assert calc.input("wet", bool) is False
    with pytest.raises(InputError, match="true, false"):
        calc.input("damp", bool)


def test_a_renamed_trace_is_stored_and_gives_the_same_values():
    calc, t, a = table()
    calc.step("w", governing(t.x))
    calc.step("S", total(calc.lookup("k", t.name, {"A": 1, "B": 2, "C": 3}) * t.x))
    calc.matrix("K", [[a, 2 * a]])
    names = {name: f"{name}_sub" for name in calc.trace.steps}
    steps = {names[name]: step.renamed(names) for name, step in calc.trace.steps.items()}
    assert evaluate(trace_from(trace_data(Trace(steps=steps))))["S_sub"] == 17000


def test_a_stored_column_of_another_length_is_refused():
    data = json.loads(json.dumps(trace_data(table()[0].trace)))
    data["steps"][1]["detail"]["values"].pop()
    with pytest.raises(ValueError, match="does not fit its table"):
        trace_from(data)


def test_the_manuals_page_runs():
    page = (ROOT / "docs/authoring/rows.md").read_text(encoding="utf-8")
    namespace = {}
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page)), namespace)
    assert namespace["F_0"].to("kN") == pytest.approx(12e3 * 200 / (150**2 + 200**2))
