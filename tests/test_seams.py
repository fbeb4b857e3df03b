"""Calculations drawn at random from every operation and every kind of step, through every tool.

Each must give the same values and verdict as a single case, in a load table, in a sweep, in
`verify` and in the recalculated workbook, and its pages must read back. The tables themselves say
what is drawn, so a new entry is tried at once, and a new kind stops this file until it has a maker.

For a long run, set CALCLIB_SEAMS to a range of seeds, such as 100:400.
"""

import json
import math
import os
import random

import formulas
import openpyxl
import pytest
from readback import assert_reproducible
from support import calculate, cli, files_of, own_case, status

from calclib import sweep
from calclib.core.expression.node import walk
from calclib.core.expression.operation import Domain, Units
from calclib.core.expression.operations import OPERATIONS
from calclib.core.stored.result import Result
from calclib.core.trace.kinds import KINDS
from calclib.writers.excel.workbook import Workbook

QUICK = 10
SEEDS = range(*map(int, os.environ.get("CALCLIB_SEAMS", f"0:{QUICK}").split(":")))
OPENING = """\
from calclib.language.expr import apply
a, L = calc.input("a", "1.5"), calc.input("L", "2 m")
b = calc.input("b", "0.7")
grade = calc.input("grade", ["A", "B"], example="B")
t = calc.rows("t", {"x": "", "w": "mm"}, example={"x": [0.4, 1.9, 1.1], "w [mm]": [30, 20, 80]})
"""
INPUTS = "{loads: loads.csv, b: 0.7, grade: B, t: t.csv}"
INTO_DOMAIN = {
    Domain.ALL: "{}",
    Domain.DIVISOR: "(abs({}) + 0.3)",
    Domain.POWER: "(abs({}) + 0.3)",
    Domain.POSITIVE: "(abs({}) + 0.3)",
    Domain.NOT_NEGATIVE: "abs({})",
    Domain.FROM_ONE: "(abs({}) + 1.1)",
    Domain.SIZE_UP_TO_ONE: "(0.9 * tanh({}))",
    Domain.SIZE_BELOW_ONE: "(0.9 * tanh({}))",
    Domain.SIZE_BELOW_RIGHT_ANGLE: "tanh({})",
}
# An author cannot call these. Each comes with what is written here.
BROUGHT_BY = {
    "in_unit": 'empirical(0.2 * sqrt(L), "", L="cm")',
    "with_unit": '(empirical(0.2 * sqrt(L), "m", L="cm") / L)',
    **dict.fromkeys(
        ("xi", "quadrature", "quadrature_error"), "integral(exp(-z**2), z, 0, abs(a) + 0.2)"
    ),
}


class Author:
    """Writes a notebook. Each seed has its share of the tables, and draws more at random."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.lines = [OPENING, "z = calc.variable('z')"]
        self.numbers, self.count = ["a", "a", "b", "(L / quantity('3 m'))"], 0
        work = [*OPERATIONS][seed % QUICK :: QUICK] + [*KINDS][seed % QUICK :: QUICK]
        work += self.random.choices([*KINDS], k=2)
        self.random.shuffle(work)
        for item in work:
            if item in OPERATIONS:
                self.step(self.operation(item, 1))
            else:
                getattr(self, f"add_{item.replace('-', '_')}")()
        self.add_check()
        self.lines.append("calc.check('last', abs(a) / 3)")  # which some load cases fail

    def name(self):
        self.count += 1
        return f"v_{self.count}"

    def step(self, expression, more=""):
        name = self.name()
        self.lines.append(f"{name} = calc.step('{name}', {expression}{more})")
        self.numbers.append(name)
        return name

    def number(self, depth=1):
        if not depth or self.random.random() < 0.3:
            return self.random.choice([*self.numbers, *self.numbers[-2:]])
        singles = [op for op in OPERATIONS if op not in BROUGHT_BY and not op.startswith("row_")]
        return self.operation(self.random.choice(singles), depth - 1)

    def condition(self, op=None, depth=0):
        op = op or self.random.choice(["<", "<=", ">", ">="])
        if OPERATIONS[op].units is Units.LOGIC:
            return f"apply({op!r}, {self.condition()}, {self.condition()})"
        return f"({self.number(depth)} {op} {self.random.choice([0.5, 1, 1.5, 'b'])})"

    def operation(self, op, depth):
        """Return the text of a pure number in which the operation has a part."""
        entry = OPERATIONS[op]
        if op in BROUGHT_BY:
            return BROUGHT_BY[op]
        if op.startswith("row_"):
            return self.over_rows(entry)
        if op == "cases" or entry.units in (Units.COMPARISON, Units.LOGIC):
            test = self.condition(None if op == "cases" else op, depth)
            return f"cases(({test}, {self.number(depth)}), otherwise={self.number(depth)})"
        count = self.random.choice(entry.arity[:3]) if len(entry.arity) == 1 else 3
        operands = [self.number(depth) for _ in range(count)]
        if operands and self.random.random() < 0.9:
            place = -1 if entry.domain is Domain.DIVISOR else 0
            operands[place] = INTO_DOMAIN[entry.domain].format(operands[place])
        if op == "^":
            operands[1] = self.random.choice(["2", "3", "-1", "1.5", "b"])
        if entry.units is Units.OF_ANGLE:
            return f"apply({op!r}, {operands[0]} * quantity('40 deg'))"
        if entry.units is Units.TO_ANGLE:
            return f"(apply({op!r}, {operands[0]}) / quantity('1 rad'))"
        if entry.units in (Units.SUM, Units.SIZE, Units.CHOICE) and self.random.random() < 0.5:
            lengths = ", ".join(f"{operand} * L" for operand in operands)
            return f"(apply({op!r}, {lengths}) / quantity('2500 mm'))"
        return f"apply({', '.join([repr(op), *operands])})"

    def over_rows(self, entry):
        column = self.step(f"t.x * {self.number(0)} + t.w / L")
        self.numbers.pop()
        if entry.name == "row_which":
            self.lines.append(f"calc.step('{self.name()}', governing({column}))")
        elif entry.name == "row_any":
            self.lines.append(f"calc.warn('Some row is large', when={column} > 1)")
        elif entry.name == "row_running":
            column = self.step(f"running_total({column})")
            self.numbers.pop()
        elif entry.name == "row_at":
            return f"governing(t.x, by={column})"
        else:
            return f"{entry.spelling}({column}{' > 1' if entry.name == 'row_count_if' else ''})"
        return f"maximum({column})"

    def add_formula(self):
        self.step(self.number(2), f", valid={self.number(0)} > -3")
        self.step(
            f"floor(({self.number(0)} - 0.3) / 0.1) / 10 / (1 - a / {self.random.choice([2, 9])})"
        )
        self.step(self.number(2), f", when={self.condition()}")
        self.numbers.pop()  # what uses a step that does not apply has no value

    def add_lookup(self):
        name = self.name()
        self.lines.append(f"{name} = calc.lookup('{name}', 'grade', {{'A': 0.8, 'B': 1.25}})")
        self.numbers.append(name)

    def solver(self, opening, outcome, ending):
        name = self.name()
        self.lines += [
            f"with calc.{opening.format(repr(name))} as {name}:",
            f"    {name}.until(calc.step('{name}_next', {outcome.format(name)}){ending})",
        ]
        self.step(f"sqrt({name}**2 + 0.37)")  # its last digits must not decide a later tie

    def add_root(self):
        self.solver("solve({}, between=(-2, 3))", "{0}**3 + {0}", f", {self.number(0)}")

    def add_iteration(self):
        self.solver("iterate({}, start=1)", f"0.1 * {{}} + tanh({self.number(0)})", "")

    def add_external(self):
        name = self.name()
        self.lines.append(f"{name} = calc.external('{name}', 0.42, '', 'A model', uses=[b])")
        self.numbers.append(name)

    def add_check(self):
        demand = f"abs({self.number(1)})"
        ratio = self.random.choice([f"{demand} / 4", f"{demand} * L <= quantity('9 m')"])
        self.lines.append(f"calc.check('{self.name()}', {ratio})")

    def add_premise(self):
        self.lines.append(f"calc.premise('{self.name()}', {self.condition()} | (a < 1))")

    def add_matrix(self):
        name, entry = self.name(), self.number(0)
        self.lines += [
            f"K = calc.matrix('K{name}', [[abs({entry}) + 2, -1], [-1, b + 2]])",
            f"u = calc.linear_solve('u{name}', K, calc.matrix('P{name}', [[a], [b]]))",
        ]
        self.step("u[0, 0] + u[1, 0]")

    def add_table(self):
        view = self.name()
        cell = self.step(self.number(1), f", view='{view}'")
        self.lines.append(f"calc.table('{view}', ['Value'], [['{cell}']], 'A table')")

    def add_rows(self):
        self.lines.append(f"calc.check('{self.name()}', t.x * abs({self.number(0)}) / 5)")

    def add_requirement(self):
        self.lines.append("calc.require(a < 50, 'Not absurd')")

    def add_note(self):
        self.lines.append(f"calc.note('A finding', when={self.condition()})")

    def add_warning(self):
        self.lines.append(f"calc.warn('A caution', when={self.condition()})")

    def add_not_checked(self):
        self.lines.append("calc.not_checked('Fatigue')")

    def add_assumption(self):
        self.lines.append(f"calc.assume('It is held', when={self.condition()})")

    add_residual = add_root
    add_column = add_rows
    add_choice = add_lookup
    add_input = add_formula

    def load_cases(self):
        forces = self.random.sample([-1.2, 0, 0.3, 0.5, 1, 1.5, 2.2, 4], 3)
        return [(force, self.random.choice([1.2, 2, 3])) for force in forces]


def written(folder, seed):
    author = Author(seed)
    rows = author.load_cases()
    table = "".join(f"c{n},{a},{L}\n" for n, (a, L) in enumerate(rows))
    (folder / "loads.csv").write_text(f"name,a,L [m]\n{table}")
    (folder / "t.csv").write_text("x,w [mm]\n0.4,30\n1.9,20\n1.1,80\n")
    source = "\n".join(author.lines)
    print(source, rows)  # pytest shows it beside a failure
    return own_case(folder, source, inputs=INPUTS, parameters=""), rows


def single(folder, a, L):
    return calculate(folder / "own.ipynb", {"a": str(a), "L": f"{L} m"})


def numbers_of(calc):
    steps = calc.trace.steps.values()
    singles = (s for s in steps if s.has_number and not s.is_row_wise and s.kind != "residual")
    return {step.name: calc.state[step.name] for step in singles}


def same(value):
    return pytest.approx(value, rel=1e-7, abs=1e-12, nan_ok=True)


def recalculated(folder, calc, a, L):
    """The values and the status of one case's workbook, with another's inputs typed in."""
    exported = Workbook(Result(calc.trace))
    path = folder / "book.xlsx"
    path.write_bytes(exported.write())
    book = openpyxl.load_workbook(path)
    for name, value in (("a", a), ("L", L)):
        book["Calculation"][f"D{exported.rows[name] + 1}"] = value
    book.save(path)
    cells = formulas.ExcelModel().loads(str(path)).finish().calculate()

    def cell(address):
        return cells[f"'[book.xlsx]CALCULATION'!{address}"].value[0, 0]

    values = {name: cell(f"F{exported.rows[name] + 1}") for name in numbers_of(calc)}
    return {n: math.nan if isinstance(v, str) else v for n, v in values.items()}, cell("D9")


@pytest.mark.parametrize("seed", SEEDS)
def test_every_tool_gives_the_same_answer(tmp_path, kernel, seed):
    case, rows = written(tmp_path, seed)
    singles = [single(tmp_path, *row) for row in rows]
    values, statuses = [*map(numbers_of, singles)], [*map(status, singles)]

    files = files_of(kernel, case)
    table = json.loads(files[".json"])["loads"]
    assert table["status"] == statuses
    for check, ratios in table["ratios"].items():
        assert [math.nan if r is None else r for r in ratios] == same([v[check] for v in values])

    (tmp_path / "report.pdf").write_bytes(files[".pdf"])
    assert cli("verify", tmp_path / "report.pdf") == 0
    assert assert_reproducible(files[".html"].decode())

    designs = {"a": [a for a, _ in rows], "L": [f"{L} m" for _, L in rows]}
    kept = [name for name in values[0] if name not in table["ratios"]]
    swept = sweep(singles[0], designs, keep=kept)
    assert swept.passed.tolist() == [found == "pass" for found in statuses]
    for name, column in (swept.values | swept.ratios).items():
        assert column.tolist() == same([v[name] for v in values]), name

    in_workbook, verdict = recalculated(tmp_path, singles[0], *rows[1])
    assert in_workbook == same(values[1])
    assert verdict == statuses[1].upper()


def test_the_quick_run_meets_every_operation_every_kind_and_both_verdicts(tmp_path):
    steps, statuses = [], set()
    for seed in range(QUICK):
        _, rows = written(tmp_path, seed)
        calc = single(tmp_path, *max(rows))
        steps += calc.trace.steps.values()
        statuses.add(status(calc))
    met = {part.op for step in steps for node in step.nodes() for part in walk(node)}
    # A condition on any row is stored for one row, and evaluated with this.
    assert met | {"row_any"} >= OPERATIONS.keys()
    assert {step.kind for step in steps} == KINDS.keys()
    assert statuses == {"pass", "fail"}
