"""The five plates of a corner, each with its own thickness and steel."""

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
_BARS = {"f1": ["t_s1"], "f2": ["t_s2"]}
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


def thickness_of(plate: str, given: Container[str] | Part) -> str:
    """Return the name of the input that gives the plate's thickness."""
    return f"t_{plate}" if f"t_{plate}" in given or plate.startswith("f") else "t_w"


def grade_of(plate: str, given: Container[str] | Part) -> str:
    return f"grade_{plate}" if f"grade_{plate}" in given else "grade"


def _strength_of(plate: str, given: Container[str]) -> str:
    """Name the input that decides a plate's yield stress. Its own grade comes before sigma_y."""
    names = (f"sigma_y_{plate}", f"grade_{plate}", "sigma_y")
    return next((name for name in names if name in given), "grade")


def faults(given: Mapping[str, object]) -> Iterator[Fault]:
    if "t_w" not in given and any(thickness_of(plate, given) == "t_w" for plate in PLATES):
        yield Fault("t_w", "missing; add it (Web thickness, in mm), or all of t_w1, t_w2 and t_p")
    if any(_strength_of(plate, given) == "grade" for plate in PLATES):
        yield from materials.strength_faults(given)
    too_thick: list[Fault] = []
    for plate in PLATES:
        strength = _strength_of(plate, given)
        if strength.startswith("grade"):
            thicknesses = [thickness_of(plate, given), *_BARS.get(plate, ())]
            mend = strength.replace("grade", "sigma_y")
            too_thick += materials.thickness_faults(given, thicknesses, mend)
    yield from {str(fault): fault for fault in too_thick}.values()


def yield_stresses(calc: Part) -> None:
    """Add the steps `sigma_y_f1`, `sigma_y_f2`, `sigma_y_w1`, `sigma_y_w2` and `sigma_y_p`."""
    strengths = ("sigma_y", *(f"sigma_y_{plate}" for plate in PLATES))
    given = {name for name in strengths if calc.is_given(name)}
    given |= {f"grade_{plate}" for plate in PLATES if f"grade_{plate}" in calc}
    table = materials.YieldTable(calc)
    thickness = {plate: thickness_of(plate, calc) for plate in PLATES}
    shared = dict.fromkeys(thickness[p] for p in PLATES if _strength_of(p, given) == "sigma_y")
    if shared:
        table.plate("sigma_y", "grade", maximum(*(calc[name] for name in shared)))
    for plate, label in PLATES.items():
        text = Text("Yield stress", "降伏点応力度").of(label)
        name, grade, t = f"sigma_y_{plate}", grade_of(plate, calc), calc[thickness[plate]]
        strength = _strength_of(plate, given)
        if strength == "sigma_y":
            calc.step(name, as_given, text=text)
        else:
            table.plate(name, grade, t, text)
        bars = [calc[bar] for bar in _BARS.get(plate, ()) if bar in calc]
        if bars and strength.startswith("grade"):
            thickest = maximum(t, *bars)
            table.plate(name.replace("_f", "_s"), grade, thickest, _STIFFENED.of(label))
    if "sigma_y" not in given:
        calc.step("sigma_y", lowest)
    calc.step(both_methods.tau_y)
