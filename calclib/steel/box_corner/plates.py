"""The plates of a corner, each with its own thickness and steel."""

from collections.abc import Container, Iterator, Mapping

from calclib import Expr, Fault, Part, Text, formula, maximum, minimum
from calclib.steel import materials
from calclib.steel.box_corner import both_methods

PLATES = {
    "f1": Text("beam flanges", "はりのフランジ"),
    "f2": Text("column flanges", "柱のフランジ"),
    "w1": Text("beam webs", "はりの腹板"),
    "w2": Text("column webs", "柱の腹板"),
    "p": Text("panel", "隅角部腹板"),
}
_PLACES = {
    "a": Text("side a", "a 側"),
    "b": Text("side b", "b 側"),
    "r": Text("past the reinforcement", "補強範囲外"),
}
FURTHER_PLATES = {
    "d1": Text("diaphragm that continues the beam's flange", "はりのフランジに続くダイヤフラム"),
    "d2": Text("diaphragm that continues the column's flange", "柱のフランジに続くダイヤフラム"),
} | {
    plate + place: Text(f"{label.en}, {where.en}", f"{label.ja}、{where.ja}")
    for place, where in _PLACES.items()
    for plate, label in PLATES.items()
    if plate != "p"
}
"""Plates that are as one of the five, in whatever is not given for them."""
_STIFFENED = Text(
    "Yield stress of the flange with its stiffeners", "縦補剛材を含む補剛板の降伏点応力度"
)


@formula(ref=(), unit="MPa", ja="降伏点応力度")
def as_given(sigma_y: Expr) -> Expr:
    """Yield stress."""
    return sigma_y


@formula(ref=(), unit="MPa", ja="降伏点応力度の最小値")
def lowest(
    sigma_y_f1: Expr, sigma_y_f2: Expr, sigma_y_w1: Expr, sigma_y_w2: Expr, sigma_y_p: Expr
) -> Expr:
    """Lowest yield stress."""
    return minimum(sigma_y_f1, sigma_y_f2, sigma_y_w1, sigma_y_w2, sigma_y_p)


def _lineage(plate: str) -> list[str]:
    """Return the plate, and the one of the five that it takes after."""
    return [plate, plate[:2].replace("d", "f")]


def present(given: Container[str]) -> dict[str, Text]:
    """Return the five plates, and any further one of which something is given."""
    return PLATES | {
        plate: label
        for plate, label in FURTHER_PLATES.items()
        if any(f"{name}_{plate}" in given for name in ("t", "grade", "sigma_y"))
    }


def thickness_of(plate: str, given: Container[str] | Part) -> str:
    """Return the name of the input that gives the plate's thickness."""
    names = [f"t_{own}" for own in _lineage(plate)]
    shared = names[-1] if names[-1].startswith("t_f") else "t_w"
    return next((name for name in names if name in given), shared)


def grade_of(plate: str, given: Container[str] | Part) -> str:
    names = (f"grade_{own}" for own in _lineage(plate))
    return next((name for name in names if name in given), "grade")


def _strength_of(plate: str, given: Container[str]) -> str:
    """Name the input that decides a plate's yield stress. Its own grade comes before sigma_y."""
    names = [f"{name}_{own}" for own in _lineage(plate) for name in ("sigma_y", "grade")]
    return next((name for name in (*names, "sigma_y") if name in given), "grade")


def _bars(plate: str) -> list[str]:
    return [f"t_s{plate[1]}"] if plate.startswith("f") else []


def faults(given: Mapping[str, object]) -> Iterator[Fault]:
    if "t_w" not in given and any(thickness_of(plate, given) == "t_w" for plate in PLATES):
        yield Fault("t_w", "missing; add it (Web thickness, in mm), or all of t_w1, t_w2 and t_p")
    if any(_strength_of(plate, given) == "grade" for plate in PLATES):
        yield from materials.strength_faults(given)
    unknown: list[Fault] = []
    for plate in present(given):
        strength = _strength_of(plate, given)
        if strength.startswith("grade"):
            thicknesses = [thickness_of(plate, given), *_bars(plate)]
            mend = strength.replace("grade", "sigma_y")
            unknown += materials.thickness_faults(given, thicknesses, mend)
            unknown += materials.yield_faults(given, strength, mend)
    yield from {str(fault): fault for fault in unknown}.values()


def yield_stresses(calc: Part) -> None:
    """Add a yield stress for each plate, such as `sigma_y_f1`, `sigma_y_w2` and `sigma_y_p`."""
    every = [*PLATES, *FURTHER_PLATES]
    numbers = ("sigma_y", *(f"{name}_{plate}" for plate in every for name in ("t", "sigma_y")))
    given = {name for name in numbers if calc.is_given(name)}
    given |= {f"grade_{plate}" for plate in every if f"grade_{plate}" in calc}
    table = materials.YieldTable(calc)
    thickness = {plate: thickness_of(plate, calc) for plate in present(given)}
    shared = dict.fromkeys(t for p, t in thickness.items() if _strength_of(p, given) == "sigma_y")
    if shared:
        table.plate("sigma_y", "grade", maximum(*(calc[name] for name in shared)))
    for plate, label in present(given).items():
        text = Text("Yield stress", "降伏点応力度").of(label)
        name, grade, t = f"sigma_y_{plate}", grade_of(plate, calc), calc[thickness[plate]]
        strength = _strength_of(plate, given)
        if strength.startswith("sigma_y") and strength != name:
            calc.step(name, as_given(calc[strength]), text=text)
        else:
            table.plate(name, grade, t, text)
        bars = [calc[bar] for bar in _bars(plate) if bar in calc]
        if bars and strength.startswith("grade"):
            thickest = maximum(t, *bars)
            table.plate(name.replace("_f", "_s"), grade, thickest, _STIFFENED.of(label))
    if "sigma_y" not in given:
        calc.step("sigma_y", lowest)
    calc.step(both_methods.tau_y)
