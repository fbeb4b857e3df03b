import formulas
import numpy as np
import openpyxl
import pytest
from support import calculate, case_inputs, sheet, status

from calclib import cases, ceil, maximum
from calclib.core.evaluation.envelope import Loads
from calclib.core.stored.result import Result
from calclib.core.trace.kinds import ResidualStep
from calclib.writers.excel.formulas import cell_names
from calclib.writers.excel.workbook import Workbook


def test_a_workbook_does_not_vouch_for_other_rows_once_it_is_changed(tmp_path):
    calc = sheet(P=1, R=4)
    calc.check("strength", calc.P / calc.R)
    result = Result(calc.trace, loads=Loads(["A", "B"], {"P": np.array([1.0, 3.0])}))
    assert recalculated(tmp_path, result)("Result", "C").endswith("PASS")
    assert "were changed" in recalculated(tmp_path, result, R_=2)("Result", "C")


def recalculated(tmp_path, result, **typed):
    """The first sheet by name, as another engine works it out with these values typed in."""
    path = tmp_path / "book.xlsx"
    path.write_bytes(Workbook(result).write())
    book = openpyxl.load_workbook(path)
    rows = {row[1].value: row[0].row for row in book.active.iter_rows()}
    for name, value in typed.items():
        book.active.cell(rows[name.replace("__", " ")], 4, value)
    book.save(path)
    solution = formulas.ExcelModel().loads(str(path)).finish().calculate()
    return lambda name, column="F": solution[
        f"'[book.xlsx]CALCULATION'!{column}{rows[name]}"
    ].value[0, 0]


@pytest.mark.parametrize(
    ("report", "case", "name", "value"),
    [
        ("box-corner", "corner-nakai", "t_w", 13),
        ("box-corner", "corner-guide", "V_1", 12000),
        ("stiffened-plate", "stiffened-plate", "h_s", 150),
        ("beam-bracing", "beam-one-end-yields", "alpha", -0.95),
    ],
)
def test_excel_gives_calclibs_answer_for_another_input(tmp_path, report, case, name, value):
    before = calculate(report, case_inputs(case))
    after = calculate(
        report, case_inputs(case), **{name: f"{value} {before.trace.steps[name].unit}"}
    )
    names = cell_names(step.name for step in after.trace.steps.values() if step.has_number)
    cell = recalculated(tmp_path, Result(before.trace), **{names[name]: value})
    for step, own in names.items():
        if after.state[step] != after.state[step]:
            assert str(cell(own)).startswith("#")
        elif not isinstance(after.trace.steps[step], ResidualStep):
            assert cell(own) == pytest.approx(after.state[step], rel=1e-7), step
    assert cell("Result", "D") == status(after).upper()


def test_excels_own_traps(tmp_path):
    calc = sheet(R=3, r=-2, tau1=1.1)
    R, r = calc.R, calc.r
    steps = {
        "a": -(R**2),
        "b": 2**R**2,
        "c": R - (r - R) / (R * r),
        "d": ceil(calc.tau1 * 100),
        "e": cases((R < r, 1), otherwise=maximum(*(R * n for n in range(400)))),
    }
    for name, expr in steps.items():
        calc.step(name, expr, text="=1+1")
    result = Result(
        calc.trace,
        title={"project": '=HYPERLINK("x")'},
        loads=Loads(["=A1", "b"], {"R": calc.state.varied({"R": [3, 4]}).values["R"]}),
    )
    cell = recalculated(tmp_path, result, Row__of__Loads=2)
    assert [cell(f"{name}_") for name in steps] == pytest.approx([-16, 65536, 3.25, 110, 1596])
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    texts = [
        c
        for sheet_ in book
        for row in sheet_.iter_rows()
        for c in row
        if c.value in ('=HYPERLINK("x")', "=1+1", "=A1")
    ]
    assert [c.data_type for c in texts] == ["s"] * 7
