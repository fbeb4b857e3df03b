"""The Gauss rule as a sheet, over which an integrand is summed."""

from typing import Any

import numpy as np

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


def add_to(book: Any, lang: str, head: Any) -> None:
    sheet = book.add_worksheet("Quadrature")
    sheet.set_column(0, 2, 22)
    sheet.write_string(0, 0, ESTIMATED(lang))
    sheet.write_row(1, 0, [text(lang) for text in _HEAD], head)
    # These weights give zero for whatever is of degree 7 or less in each panel.
    roughness = WEIGHTS * np.tile(np.polynomial.Legendre.basis(8)(NODES), PANELS)
    for index, column in enumerate((PLACES, WEIGHTS, roughness)):
        sheet.write_column(2, index, column.tolist())
