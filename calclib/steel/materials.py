"""Structural steel: elastic constants, and the nominal yield stress of each grade."""

from collections.abc import Iterator, Mapping

from calclib.core.errors import Fault
from calclib.core.expr import quantity
from calclib.core.inputs import Input
from calclib.core.scope import Scope
from calclib.core.text import Text
from calclib.steel.sources import GUIDE

__all__ = ["yield_stress"]

TABLE_5_2 = GUIDE.at(Text("Table 5.2", "表 5.2"))
YIELD = {"SS400": "235 MPa", "SM490": "313 MPa", "SM520": "352 MPa", "SM570": "450 MPa"}
UNIT_WEIGHT = quantity("77 kN/m3")

_YIELD_TEXT = Text("Yield stress", "降伏点応力度")
GRADE = Input("grade", "", Text("Steel grade", "鋼種"), choices=tuple(YIELD), optional=True)
SIGMA_Y = Input("sigma_y", "MPa", _YIELD_TEXT, above=0, optional=True)
E = Input("E", "MPa", Text("Young's modulus", "ヤング係数"), above=0, default="206000 MPa")


def poisson(name: str) -> Input:
    return Input(
        name, "", Text("Poisson's ratio", "ポアソン比"), at_least=0, below=0.5, default=0.3
    )


def strength_faults(given: Mapping[str, object]) -> Iterator[Fault]:
    if "grade" not in given and "sigma_y" not in given:
        yield Fault("grade", f"missing; add it ({' or '.join(YIELD)}), or give sigma_y")


def yield_stress(calc: Scope) -> None:
    """Look up sigma_y for the grade, unless it was given."""
    if not calc.is_given("sigma_y"):
        calc.lookup("sigma_y", "grade", YIELD, unit="MPa", text=_YIELD_TEXT, ref=TABLE_5_2)
    elif "grade" in calc:
        text = Text("Nominal yield stress of the grade", "鋼種の公称降伏点応力度")
        nominal = calc.lookup("sigma_y_grade", "grade", YIELD, unit="MPa", text=text, ref=TABLE_5_2)
        calc.warn(
            Text(
                "The yield stress given is above that of the grade.",
                "入力された降伏点応力度が鋼種の公称値を上回る。",
            ),
            when=calc.sigma_y > nominal,
        )
