"""Structural steel: elastic constants, and the yield stress by grade and thickness."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from calclib import (
    Expr,
    Fault,
    Input,
    Part,
    Text,
    Value,
    Words,
    cases,
    formula,
    maximum,
    plain_characters,
    quantity,
)
from calclib.steel.sources import GUIDE, JIS

__all__ = ["GRADES", "plate_yield_stress", "yield_stress"]

TABLE_5_2 = GUIDE.at(Text("Table 5.2", "表 5.2"))
YIELD = {"SS400": "235 MPa", "SM490": "313 MPa", "SM520": "352 MPa", "SM570": "450 MPa"}
UNIT_WEIGHT = quantity("77 kN/m3")
THICKEST = 100
"""The table of yield stresses ends at this thickness, in mm."""

GRADES = {
    **dict.fromkeys(("SS400", "SM400", "SM400A", "SM400B", "SM400C"), "SS400"),
    **dict.fromkeys(("SM490", "SM490A", "SM490B", "SM490C"), "SM490"),
    **dict.fromkeys(("SM490Y", "SM490YA", "SM490YB", "SM520", "SM520B", "SM520C"), "SM520"),
    "SM570": "SM570",
}
"""Every grade that is read, with the guide's grade whose constants it takes."""

_WITHOUT_SOURCE = (
    *(f"SMA{strength}{quality}W" for strength in (400, 490) for quality in ("", "A", "B", "C")),
    "SMA570W",
    *(f"SBHS{strength}{kind}" for strength in (400, 500, 700) for kind in ("", "W")),
)
"""Grades that are read, but whose yield stress and constants are asked for."""
_SUFFIXES = re.compile(r"(?:-?(?:Q|N|TMC))?(?:-(?:H|Z[123]5S?))*$")

# To 40 mm the guide's values are the lower, and beyond it those of JIS.
_BANDS = {
    40: YIELD,
    75: {"SS400": "215 MPa", "SM490": "295 MPa", "SM520": "335 MPa", "SM570": "430 MPa"},
    THICKEST: {"SS400": "215 MPa", "SM490": "295 MPa", "SM520": "325 MPa", "SM570": "420 MPa"},
}
_BY_THICKNESS = JIS.at(Text("yield point", "降伏点"))
_PLATES = ("t", "t_f", "t_f1", "t_f2", "t_w", "t_s", "t_s1", "t_s2")

_YIELD_TEXT = Text("Yield stress", "降伏点応力度")
GRADE = Input("grade", "", Text("Steel grade", "鋼種"), choices=tuple(GRADES), optional=True)
# No steel lies outside these bounds; its figure in kgf/cm2, kgf/mm2, ksi or GPa does.
SIGMA_Y = Input("sigma_y", "MPa", _YIELD_TEXT, at_least="80 MPa", at_most="1200 MPa", optional=True)
E = Input(
    "E",
    "MPa",
    Text("Young's modulus", "ヤング係数"),
    at_least="100000 MPa",
    at_most="250000 MPa",
    default="206000 MPa",
)


class _Grade(Input):
    """A choice that may end in suffixes such as -H and -Z35. They change no strength."""

    def parse(self, given: object) -> str:
        word = plain_characters(str(given)).upper()
        plain = _SUFFIXES.sub("", word)
        return f"{super().parse(plain)}{word.removeprefix(plain)}"


PLATE_GRADE = _Grade("grade", "", GRADE.text, choices=(*GRADES, *_WITHOUT_SOURCE), optional=True)
CONSTANTS_OF = Input(
    "constants_of",
    "",
    Text(
        "Grade whose constants serve for one that the guide lacks",
        "指針にない鋼種に準用する諸定数の鋼種",
    ),
    choices=tuple(YIELD),
    optional=True,
)


def guide_grade(grade: object) -> str | None:
    """Return the guide's grade whose constants this one takes, if our sources have it."""
    return GRADES.get(_SUFFIXES.sub("", str(grade)))


def _lacks_source(grade: object) -> bool:
    return _SUFFIXES.sub("", str(grade)) in _WITHOUT_SOURCE


def yield_faults(given: Mapping[str, object], grade: str, name: str) -> Iterator[Fault]:
    """Ask for the yield stress `name`, if there is no source for that of the choice `grade`."""
    if name not in given and _lacks_source(given.get(grade)):
        problem = f"missing; calclib has no source for the yield stress of {given[grade]}"
        yield Fault(name, f"{problem}, so give it for the plate's thickness")


def constants_faults(given: Mapping[str, object], grades: Iterable[str]) -> Iterator[Fault]:
    """Ask for `constants_of`, if the guide has no constants for one of these choices."""
    lacking = [given[grade] for grade in grades if _lacks_source(given.get(grade))]
    if lacking and "constants_of" not in given:
        yield Fault(
            "constants_of",
            f"missing; the guide has no constants for {lacking[0]}, so name the grade whose "
            f"constants are to serve ({' or '.join(YIELD)})",
        )


def poisson(name: str) -> Input:
    return Input(
        name, "", Text("Poisson's ratio", "ポアソン比"), at_least=0, below=0.5, default=0.3
    )


def strength_faults(given: Mapping[str, object]) -> Iterator[Fault]:
    if "grade" not in given and "sigma_y" not in given:
        yield Fault("grade", f"missing; add it ({' or '.join(YIELD)}), or give sigma_y")


def thickness_faults(
    given: Mapping[str, object], thicknesses: Iterable[str], name: str = "sigma_y"
) -> Iterator[Fault]:
    """Refuse plates too thick for the table, unless their yield stress `name` is given."""
    if name in given:
        return
    for thickness in thicknesses:
        t = given.get(thickness)
        if isinstance(t, float) and t > THICKEST:
            problem = f"{t:g} mm: a grade's yield stress is known up to {THICKEST} mm; give {name}"
            yield Fault(thickness, problem)


@formula(ref=(TABLE_5_2, _BY_THICKNESS), unit="MPa", ja="降伏点応力度")
def yield_by_thickness(t: Expr, sigma_y40: Expr, sigma_y75: Expr, sigma_y100: Expr) -> Expr:
    """Yield stress."""
    return cases(
        (t <= quantity("40 mm"), sigma_y40),
        (t <= quantity("75 mm"), sigma_y75),
        otherwise=sigma_y100,
    )


def grade_constant(
    calc: Part, name: str, grade: str, table: Mapping[str, float | str], /, **options: Any
) -> Value:
    """Look up one of the guide's constants for the choice named `grade`."""
    own = calc[grade]
    taken = guide_grade(own) or calc.constants_of
    if not own.startswith(taken):
        calc.sheet.assume(
            Text(
                f"{own} takes the guide's constants for {taken}.",
                f"{own} には、指針の {taken} の諸定数を用いる。",
            )
        )
    return calc.lookup(name, grade, {own: table[taken]}, **options)


class YieldTable:
    """The yield stresses of several plates. Plates of one grade share its looked-up values."""

    def __init__(self, calc: Part) -> None:
        self.calc = calc
        self._bands: dict[str, list[Value]] = {}

    def _by_thickness(self, grade: str, thickness: Expr) -> Expr:
        if grade not in self._bands:
            self._bands[grade] = [self._band(grade, limit) for limit in _BANDS]
        return yield_by_thickness(thickness, *self._bands[grade])

    def _band(self, grade: str, limit: int) -> Value:
        name, table = f"sigma_y{limit}{grade.removeprefix('grade')}", _BANDS[limit]
        text = Text(
            f"Yield stress of the grade, up to {limit} mm thick",
            f"鋼種の降伏点応力度（板厚 {limit} mm 以下）",
        )
        ref = TABLE_5_2 if table is YIELD else _BY_THICKNESS
        return grade_constant(self.calc.sheet, name, grade, table, unit="MPa", text=text, ref=ref)

    def plate(self, name: str, grade: str, thickness: Expr, text: Words = _YIELD_TEXT) -> Value:
        """Do as `plate_yield_stress`, with the values that this table has already looked up."""
        calc = self.calc
        if not calc.is_given(name):
            calc.require(
                thickness <= quantity(f"{THICKEST} mm"),
                Text(
                    f"Over {THICKEST} mm the yield stress must be given, as `sigma_y`",
                    f"板厚が {THICKEST} mm を超える場合は降伏点応力度 `sigma_y` の入力が必要である",
                ),
            )
            return calc.step(name, self._by_thickness(grade, thickness), text=text)
        given: Value = calc[name]
        if grade in calc and guide_grade(calc[grade]):
            text = Text("Nominal yield stress of the grade", "鋼種の公称降伏点応力度")
            nominal = calc.step(f"{name}_grade", self._by_thickness(grade, thickness), text=text)
            calc.warn(
                Text(
                    "The yield stress given is above that of the grade.",
                    "入力された降伏点応力度が鋼種の公称値を上回る。",
                ),
                when=given > nominal,
            )
        return given


def plate_yield_stress(
    calc: Part, name: str, grade: str, thickness: Expr, text: Words = _YIELD_TEXT
) -> Value:
    """Add the step `name`: the yield stress at this `thickness`, for the choice named `grade`.

    If `name` is an input it is kept, with a warning where it is above the grade's.
    """
    return YieldTable(calc).plate(name, grade, thickness, text)


def yield_stress(calc: Part, *thicknesses: Expr) -> None:
    """Add one `sigma_y` for all plates, by `grade` at the thickest, unless it was given.

    With no `thicknesses`, the plates are the lengths named t, t_f, t_w, t_s and the like.

        >>> calc = Calc({"grade": "SM490"})
        >>> calc.read(Inputs([GRADE]))
        >>> yield_stress(calc, calc.input("t", "50 mm"))
        >>> calc.sigma_y.to("MPa")
        295.0
    """
    found = (calc[name] for name in _PLATES if name in calc)
    plates: Sequence[Expr] = thicknesses or [
        t for t in found if isinstance(t, Value) and t.measures("mm")
    ]
    if not plates and "grade" in calc:
        calc.assume(Text("No plate is over 40 mm thick.", "板厚はすべて 40 mm 以下とする。"))
    plate_yield_stress(calc, "sigma_y", "grade", maximum(*plates or [quantity("40 mm")]))
