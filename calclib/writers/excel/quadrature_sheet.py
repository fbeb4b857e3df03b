"""The Gauss rule as a sheet, over which an integrand is summed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range_abs

from calclib.core.errors import CalcError
from calclib.core.expression.quadrature import NODES, PANELS, PLACES, WEIGHTS
from calclib.core.text import Text

COLUMNS = {
    name: f"Quadrature!${letter}$3:${letter}${len(PLACES) + 2}"
    for name, letter in (("places", "A"), ("weights", "B"), ("roughness", "C"))
}
ESTIMATED = Text(
    "The workbook only estimates the error of quadrature, and can miss a narrow peak; "
    "run the report again for other inputs.",
    "このブックでは数値積分の誤差は推定値であり、鋭いピークを見落とすことがある。"
    "入力を変えた場合は計算書を再作成すること。",
)
_HEAD = (Text("Place", "積分点の位置"), Text("Weight", "重み"), Text("For the error", "誤差推定用"))
_MAX_PARTS = 2500


def add_to(book: Any, lang: str, head: Any) -> None:
    sheet = book.add_worksheet("Quadrature")
    sheet.set_column(0, 2, 22)
    sheet.write_string(0, 0, ESTIMATED(lang))
    sheet.write_row(1, 0, [text(lang) for text in _HEAD], head)
    # These weights give zero for whatever is of degree 7 or less in each panel.
    roughness = WEIGHTS * np.tile(np.polynomial.Legendre.basis(8)(NODES), PANELS)
    for index, column in enumerate((PLACES, WEIGHTS, roughness)):
        sheet.write_column(2, index, column.tolist())


class Integrands:
    """Parts of long integrands, on a sheet of their own: each is a column, down the places."""

    def __init__(self, book: Any) -> None:
        self._book, self._width = book, 0
        self._sheet: Any = None
        self._ranges: dict[tuple[str, ...], str] = {}

    def columns(self, formulas: Sequence[str], values: Any) -> str:
        """Return the range of these formulas. `values` has a row for each place."""
        key = tuple(formulas)
        if key not in self._ranges:
            if self._width + len(formulas) > _MAX_PARTS:
                raise CalcError(
                    f"an integrand would fill more than {_MAX_PARTS:,} columns of a workbook; "
                    "make steps of its constant parts, or export it with fewer rows"
                )
            first = self._width
            table = np.broadcast_to(values, (len(PLACES), len(formulas)))
            for formula, numbers in zip(formulas, table.T.tolist(), strict=True):
                self._write(formula, numbers)
            cells = xl_range_abs(0, first, len(PLACES) - 1, self._width - 1)
            self._ranges[key] = f"Integrands!{cells}"
        return self._ranges[key]

    def _write(self, formula: str, numbers: list[float]) -> None:
        self._sheet = self._sheet or self._book.add_worksheet("Integrands")
        first, *rest = (float(number) if number == number else "#N/A" for number in numbers)
        self._sheet.write_array_formula(
            0, self._width, len(rest), self._width, formula, None, first
        )
        # These stand until the column is recalculated, which not every program does on opening.
        self._sheet.write_column(1, self._width, rest)
        self._width += 1
