"""The beam, the column and the panel, written to in the same way whatever the corner's shape.

A member that runs through the corner has two sides, and the panel is sheared along two to four
edges. A formula that uses the forces is worked for each of them, and any other formula once.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from calclib import CalcError, Call, Expr, Formula, Operand, Part, Text, minimum, sqrt
from calclib.steel.box_corner import plates, slope, tee
from calclib.steel.box_corner.inputs import FORCES, MEMBERS, RUNS_THROUGH, side_of

Working = Formula | Call

NET_FORCES = {
    "M": Text("Net moment", "正味の曲げモーメント"),
    "N": Text("Net axial force", "正味の軸力"),
    "V": Text("Net shear", "正味のせん断力"),
}
ACTIONS = (*FORCES, "M_z", "V_z", "T")
_OF_PLATES = ("t", "t_f", "t_w", "sigma_y", "tau_y", "sigma_y_f", "sigma_y_w")
_EDGE_FORCE = Text(
    "Force that shears the panel: the far flange's, with the shear of the leg beyond it",
    "隅角部腹板に作用するせん断力（反対側のフランジ力と、その先の部材のせん断力の和）",
)
_CRUCIFORM = Text(
    "The cruciform corner is two T corners back to back. [G] names it without formulas, so this "
    "is inferred.",
    "十字形隅角部は2つの T 形隅角部の重ね合わせとする。[G] に算定式がないため、推定である。",
)


class Sides:
    """Steps of a section, and of the `sides` at which forces act on it."""

    def __init__(self, section: Part, sides: Sequence[Part], forces: Sequence[str]) -> None:
        self.section, self.sides, self._forces = section, sides, forces

    def _is_by_side(self, name: str) -> bool:
        return name in self._forces or any(
            side.full_name(name) in side.sheet for side in self.sides
        )

    def __contains__(self, name: str) -> bool:
        return name in self.sides[0]

    @property
    def sections(self) -> Sequence[Part]:
        """The section; or the sides, if they have their own plates."""
        return self.parts_for(["t_f"])

    def each(self, name: str) -> list[Expr]:
        """Return the value at each side."""
        return [side[name] for side in self.sides]

    def with_values(self, **values: Operand) -> "Sides":
        """Return the same member, in which these names have these values."""
        section = self.section.part(self.section.suffix, self.section.label, **values)
        sides = [side.part(side.suffix, side.label, **values) for side in self.sides]
        return Sides(section, sides, self._forces)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if not self._is_by_side(name):
            return getattr(self.section, name)
        if len(self.sides) > 1:
            raise CalcError(
                f"{name} differs from side to side; use it in a @formula, or loop over .sides"
            )
        return self.sides[0][name]

    def _bound(self, side: Part, names: Iterable[str]) -> Part:
        """Return the scope in which a side finds these names."""
        return side

    def parts_for(self, names: Iterable[str], *, every_side: bool = False) -> list[Part]:
        """Return each side if one of these names differs from side to side, or else the section."""
        names = list(names)
        if every_side or any(map(self._is_by_side, names)):
            return [self._bound(side, names) for side in self.sides]
        return [self.section]

    def step(self, name: str | Working, expr: Any = None, /, **options: Any) -> None:
        for part in self.parts_for(unbound(name if expr is None else expr)):
            part.step(name, expr, **options)

    def steps(self, *formulas: Working) -> None:
        for formula in formulas:
            self.step(formula)

    def unless_given(self, *formulas: Formula) -> None:
        self.steps(*(f for f in formulas if not self.section.is_given(f.name)))

    def check(self, name: str | Working, ratio: Any = None, /, **options: Any) -> None:
        for part in self.parts_for(unbound(name if ratio is None else ratio), every_side=True):
            part.check(name, ratio, **options)


def unbound(working: object) -> list[str]:
    """Return the parameters of a formula that are still to be found by name."""
    if isinstance(working, Call):
        return [name for name in working.formula.parameters if name not in working.arguments]
    return list(working.parameters) if isinstance(working, Formula) else []


def _with_plates(part: Part) -> Part:
    """Return the part, in which a formula that names no plate gets the weaker of its own."""
    lower = minimum(part.sigma_y_f, part.sigma_y_w)
    return part.part(part.suffix, part.label, t=part.t_f, sigma_y=lower, tau_y=lower / sqrt(3))


def squared(part: Part) -> Part:
    """Return the part, in which `N` and `V` of a sloping beam are square to the column."""
    return part.part(part.suffix, part.label, N=part.N_h, V=part.V_v) if "N_h" in part else part


class Member(Sides):
    """The beam or the column. Its `net` forces are those that it leaves in the corner."""

    _ACROSS: Mapping[str, str] = {"F_k": "F_apparent", "F_i_k": "F_i"}
    other: "Member"

    def __init__(self, calc: Part, j: str, k: str) -> None:
        t_p = calc[plates.thickness_of("p", calc)]
        section = _with_plates(calc.part(j, MEMBERS[j], D_k=calc[f"D_{k}"], t_p=t_p))
        self.runs_through = calc.shape in RUNS_THROUGH[j]
        self.has_own_plates = any(f"sigma_y_{p}{j}{side}" in calc for p in "fw" for side in "ab")
        sides = [section.part(j + side, side_of(section.label, side)) for side in "ab"]
        by_side = [*ACTIONS, *self._ACROSS, "sigma_ave"]
        if self.has_own_plates:
            sides = [_with_plates(side) for side in sides]
            by_side += _OF_PLATES
        super().__init__(section, sides if self.runs_through else [section], by_side)
        self._is_mirrored = calc.shape in RUNS_THROUGH[k]

    @property
    def net(self) -> Sides:
        section, j = squared(self.section), self.section.suffix
        # Side b of the other member sees this one's net forces in a mirror.
        suffix, label = f"{j}b", side_of(section.label, "b")
        if self.runs_through:
            suffix = f"{j}m"
            label = Text(f"{section.label.en}, mirrored", f"{section.label.ja}、反転")
        sides = [section]
        if self._is_mirrored:
            sides.append(section.part(suffix, label))
        return Sides(section, sides, tuple(FORCES))

    def _bound(self, side: Part, names: Iterable[str]) -> Part:
        across = self.other.net.sides[self.sides.index(side)]
        wanted = self._ACROSS.keys() & set(names)
        return side.part(side.suffix, side.label, **{p: across[self._ACROSS[p]] for p in wanted})

    def total(self, name: str) -> Expr:
        """Return the sum of the values at the sides, with forces square to the column."""
        first, *others = (squared(side)[name] for side in self.sides)
        total: Expr = sum(others, first)
        return total


def beam_and_column(calc: Part) -> tuple[Member, Member]:
    """Return the members 1 and 2 of a `calc` that has `CORNER_INPUTS` and the yield stresses.

    In a formula given to the beam, `D` means `D_1` and `D_k` means `D_2`. Its result `A` is `A_1`.
    """
    beam, column = Member(calc, "1", "2"), Member(calc, "2", "1")
    beam.other, column.other = column, beam
    return beam, column


def net_forces(beam: Member, column: Member) -> tuple[Sides, Sides]:
    """Add and return the forces `M`, `N` and `V` that `beam` and `column` leave in the corner.

    The L corners that make up a T or a cruciform are added. An L needs no step.
    """
    if beam.runs_through and column.runs_through:
        beam.section.sheet.assume(_CRUCIFORM)
    if "slope" in beam.section:
        for side, rise in zip(beam.sides, (beam.slope, -beam.slope), strict=False):
            side.steps(slope.N_h(slope=rise), slope.V_v(slope=rise))
    for member in (beam, column):
        if member.runs_through:
            for name, text in (NET_FORCES | slope.NET_FORCES).items():
                if name in member:
                    member.section.step(name, tee.net(*member.each(name)), text=text)
    for member in (beam, column):
        own, *mirrors = member.net.sides
        for mirror in mirrors:
            mirror.step("M", tee.mirrored(own.M), text=FORCES["M"])
            mirror.step("V", tee.mirrored(own.V), text=Text("Shear", "せん断力"))
    return beam.net, column.net


def panel_between(beam: Member, column: Member) -> Sides:
    """Return the panel, with the force `F_o` that shears it along each edge.

    `beam` and `column` already have the `F_o` of their net forces. In a formula given to the panel,
    `t_w`, `sigma_y` and `tau_y` are its own.
    """
    calc = beam.section.sheet
    plate = {"t_w": beam.t_p, "sigma_y": calc.sigma_y_p, "tau_y": calc.tau_y_p}
    edges = []
    for member in (beam, column):
        section = member.section
        if not member.other.runs_through:
            edges.append(section.part(section.suffix, section.label, **plate))
            continue
        # A cut inside one flange frees that flange, and the leg that stands on it.
        for side, net, far in zip("ab", member.net.sides, member.other.sides[::-1], strict=True):
            suffix, label = section.suffix + side, side_of(section.label, side)
            working = tee.F_p(net.F_o, squared(far).V)
            force = section.part(suffix, label).step(working, text=_EDGE_FORCE)
            edges.append(section.part(suffix, label, F_o=force, **plate))
    return Sides(calc.part("", **plate), edges, ("F_o", "D_k"))
