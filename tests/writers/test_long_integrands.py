"""An integrand that is too long for one of Excel's formulas."""

import io
import math
import re
import zipfile

import openpyxl
import pytest
from support import sheet, workbook_cells

from calclib import cos, total
from calclib.core.expression.node import Node
from calclib.core.stored.result import Result
from calclib.language.expr import Expr
from calclib.sheet.sheet import Sheet
from calclib.writers.excel.workbook import Workbook

TERMS = range(1, 11)
LONG = "a_name_as_long_as_some_authors_like_" * 4 + "a"


def series(a):
    """From 0 to 1, by the rule itself: SymPy would take long to find no closed form."""
    x, a = Expr(Node("xi")), (a + a + a + a + a + a) / 6
    integrand = sum(cos(a * x * (1 + n / 100)) for n in TERMS) / (2 + cos(x * x) ** 2)
    return Expr(Node("quadrature", integrand.node))


def by_simpson(a, strips=2000):
    def f(x):
        return sum(math.cos(a * x * (1 + n / 100)) for n in TERMS) / (2 + math.cos(x * x) ** 2)

    inner = sum((4 if i % 2 else 2) * f(i / strips) for i in range(1, strips))
    return (f(0) + inner + f(1)) / (3 * strips)


def exported(calc):
    data = Workbook(Result(calc.trace)).write()
    with zipfile.ZipFile(io.BytesIO(data)) as files:
        markup = "".join(files.read(name).decode() for name in files.namelist() if "sheet" in name)
    assert max(map(len, re.findall("<f[^>]*>([^<]*)", markup))) <= 8192
    return openpyxl.load_workbook(io.BytesIO(data), data_only=True)


def test_it_is_cut_into_columns_that_stay_live(tmp_path):
    calc = sheet(**{LONG: 1})
    calc.step("A", series(calc[LONG]))
    assert "Integrands" in exported(calc)
    cell = workbook_cells(tmp_path, Result(calc.trace), **{LONG: 2})
    assert (cell("D14"), cell("H14")) == (pytest.approx(by_simpson(2), rel=1e-9), True)


def test_each_row_of_a_table_has_its_own_columns():
    calc = Sheet({"t": [{"a": 1}, {"a": 2}], LONG: 1})
    table, factor = calc.rows("t", {"a": ""}), calc.input(LONG, "")
    calc.step("S", total(calc.step("A", series(table.a * factor))))
    book = exported(calc)
    weights = [row[1] for row in book["Quadrature"].iter_rows(min_row=3, values_only=True)]
    columns = book["Integrands"].iter_cols(values_only=True)
    areas = [sum(w * y for w, y in zip(weights, column, strict=True)) for column in columns]
    assert areas[-2:] == pytest.approx([by_simpson(1), by_simpson(2)], rel=1e-9)
