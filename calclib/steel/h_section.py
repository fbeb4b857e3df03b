"""An H section: from its designation, from its plates, or from a catalogue."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress

from calclib import Expr, Fault, Input, Part, Rule, Text, formula, plain_characters, sqrt
from calclib.steel.materials import UNIT_WEIGHT

__all__ = ["properties"]

_PLATES = {
    "H": Text("Depth", "はりせい"),
    "B": Text("Flange width", "フランジ幅"),
    "t_w": Text("Web thickness", "ウェブ厚"),
    "t_f": Text("Flange thickness", "フランジ厚"),
}


@formula(ref=(), unit="mm2", ja="断面積")
def A(B: Expr, t_f: Expr, H: Expr, t_w: Expr) -> Expr:
    """Area."""
    return 2 * B * t_f + (H - 2 * t_f) * t_w


@formula(ref=(), unit="mm4", ja="サンブナンねじり定数")
def J(B: Expr, t_f: Expr, H: Expr, t_w: Expr) -> Expr:
    """St Venant torsion constant."""
    return (2 * B * t_f**3 + (H - 2 * t_f) * t_w**3) / 3


@formula(ref=(), unit="mm3", ja="塑性断面係数")
def Z_p(B: Expr, t_f: Expr, H: Expr, t_w: Expr) -> Expr:
    """Plastic section modulus."""
    return B * t_f * (H - t_f) + t_w * (H - 2 * t_f) ** 2 / 4


@formula(ref=(), unit="mm4", ja="弱軸まわりの断面2次モーメント")
def I_y(B: Expr, t_f: Expr, H: Expr, t_w: Expr) -> Expr:
    """Second moment of area about the weak axis."""
    return (2 * t_f * B**3 + (H - 2 * t_f) * t_w**3) / 12


@formula(ref=(), unit="mm", ja="弱軸まわりの断面2次半径")
def i_y(I_y: Expr, A: Expr) -> Expr:
    """Radius of gyration about the weak axis."""
    return sqrt(I_y / A)


@formula(ref=(), unit="mm", ja="フランジ中心間距離")
def d(H: Expr, t_f: Expr) -> Expr:
    """Distance between flange centres."""
    return H - t_f


@formula(ref=(), unit="kN/m", symbol="w_st", ja="単位長さあたりの鋼重")
def weight(A: Expr) -> Expr:
    """Weight per unit length."""
    return UNIT_WEIGHT * A


_CATALOGUE = (A, J, Z_p, i_y)
# A catalogue's value over that of the bare plates: fillets add, and tapered flanges lower i_y.
_NEAR = {"A": (0.95, 1.2), "J": (0.8, 2.5), "Z_p": (0.97, 1.2), "i_y": (0.8, 1.05)}
_AXES = "check its unit, and that Z_p is plastic and about the strong axis, and i_y about the weak"


def designation(text: str) -> str:
    """Return a name such as "h400x200x8x13" in its tidy form, or raise ValueError."""
    plain = re.sub(r"\s", "", plain_characters(text))
    size = r"([0-9]{1,5}(?:\.[0-9]{1,3})?)"
    match = re.fullmatch("B?H[-ー]?" + "[x×*]".join([size] * 4), plain, re.IGNORECASE)
    if not match:
        raise ValueError("write depth, width, web and flange in mm, as in H-400x200x8x13")
    H, B, t_w, t_f = map(float, match.groups())
    if not (0 < 2 * t_f < H and 0 < t_w < B):
        raise ValueError("no H section has these sizes; the order is depth, width, web, flange")
    return "H-" + "×".join(match.groups())


INPUTS = [
    Input("section", "", Text("Section", "断面"), optional=True, reader=designation),
    *(Input(name, "mm", text, above=0, optional=True) for name, text in _PLATES.items()),
    *(
        Input(f.name, f.unit or "", f.text.of(Text("catalogue", "規格値")), above=0, optional=True)
        for f in _CATALOGUE
    ),
]
RULES = [
    Rule(
        lambda t_f, H, t_w, B: (2 * t_f < H, t_w < B),
        Text("The plates must not overlap", "板が重なってはならない"),
    ),
]


def _sizes(given: Mapping[str, object]) -> dict[str, float]:
    """Return the lengths and catalogue values that could be read, in mm."""
    names = [*_PLATES, *(f.name for f in _CATALOGUE), "r"]
    sizes = {name: size for name in names if isinstance(size := given.get(name), float)}
    if "section" in given:
        with suppress(ValueError):  # which the input itself reports
            plates = designation(str(given["section"])).removeprefix("H-").split("×")
            sizes |= zip(_PLATES, map(float, plates), strict=True)
    return sizes


def _far_from_plates(sizes: dict[str, float]) -> Iterator[Fault]:
    plates = {name: sizes[name] for name in _PLATES}
    if 2 * plates["t_f"] >= plates["H"]:
        return
    own = {f.name: float(f.compute(**plates)) for f in (A, J, Z_p, I_y)}
    own["i_y"] = math.sqrt(own["I_y"] / own["A"])
    for constant in (f for f in _CATALOGUE if f.name in sizes):
        name, unit = constant.name, constant.unit
        low, high = _NEAR[name]
        if not low <= sizes[name] / own[name] <= high:
            yield Fault(
                name,
                f"{sizes[name]:.4g} {unit} is {sizes[name] / own[name]:.2f} times the plates' "
                f"{own[name]:.4g} {unit}, not {low} to {high} times; {_AXES}",
            )


def _unlike_any_section(sizes: dict[str, float]) -> Iterator[Fault]:
    """Without all the plates, an H section still lies between a rectangle and two bare flanges."""
    H = sizes["H"]
    if "A" in sizes and sizes.get("Z_p", math.inf) < sizes["A"] * H / 4:
        yield Fault("Z_p", f"{sizes['Z_p']:.4g} mm3 is below A*H/4, as in no H section; {_AXES}")
    widest = sizes.get("B", 1.2 * H)
    if sizes.get("i_y", 0) > widest / math.sqrt(12):
        problem = f"{sizes['i_y']:.4g} mm needs flanges wider than {widest:.4g} mm; {_AXES}"
        yield Fault("i_y", problem)


def _catalogue_faults(given: Mapping[str, object]) -> Iterator[Fault]:
    sizes = _sizes(given)
    if _PLATES.keys() <= sizes.keys():
        yield from _far_from_plates(sizes)
    elif "H" in sizes:
        yield from _unlike_any_section(sizes)
    if "r" in sizes and _PLATES.keys() <= sizes.keys():
        H, B, t_w, t_f = (sizes[name] for name in _PLATES)
        largest = min(3 * t_f, (B - t_w) / 2, H / 2 - t_f)
        if sizes["r"] > largest:
            yield Fault("r", f"{sizes['r']:g} mm is no root radius; the limit is {largest:g} mm")
    elif "r" in sizes:
        yield Fault("r", "it is used only with all of H, B, t_w and t_f")


def faults(given: Mapping[str, object]) -> Iterator[Fault]:
    yield from _catalogue_faults(given)
    if "section" in given:
        for name in _PLATES:
            if name in given:
                yield Fault(name, "give either `section` or the plates' sizes")
        return
    needed = ["H"] if all(f.name in given for f in _CATALOGUE) else _PLATES
    mend = "missing; add it, or `section`, or H with all of A, J, Z_p and i_y"
    yield from (Fault(name, mend) for name in needed if name not in given)


def properties(calc: Part) -> None:
    """Add the steps `A`, `J`, `Z_p`, `i_y`, `d` and `weight`, but for those that are inputs.

    `calc` has either the designation `section`, or the lengths `H`, `B`, `t_w` and `t_f`.

        >>> calc = Calc({"section": "H-400x200x8x13"})
        >>> calc.read(Inputs(INPUTS))
        >>> properties(calc)
        >>> calc.A.to("mm2")
        8192.0
    """
    constants(calc)
    calc.step(weight)


def constants(calc: Part) -> None:
    """Add the sizes in a designation, then each property that no catalogue value replaces."""
    if "section" in calc:
        sizes = calc.section.removeprefix("H-").split("×")
        for (name, text), size in zip(_PLATES.items(), sizes, strict=True):
            calc.lookup(name, "section", {calc.section: f"{size} mm"}, text=text)
    calc.unless_given(A, J, Z_p)
    if not calc.is_given("i_y"):
        calc.steps(I_y, i_y)
    if "t_f" in calc:
        calc.step(d)
    # A slip of units in a catalogue value shows against the solid rectangle.
    calc.require(
        calc.Z_p < calc.A * calc.H / 2,
        Text("No section has so large a plastic modulus", "塑性断面係数が過大である"),
    )
    calc.require(
        calc.J < calc.A**2 / 6,
        Text("No section has so large a torsion constant", "ねじり定数が過大である"),
    )
    if "B" in calc:
        calc.require(
            calc.i_y < calc.B / 2,
            Text("No section has so large a radius of gyration", "断面2次半径が過大である"),
        )
