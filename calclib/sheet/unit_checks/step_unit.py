"""The unit in which a step is shown."""

from calclib.core.errors import CalcError
from calclib.core.inference.dimensions import empirical_mend
from calclib.core.inference.record import Nature
from calclib.core.inference.temperatures import scale_of
from calclib.core.units.table import DIFFERENCES, ENERGIES, POWERS, RATE, TEMPERATURE, TIME
from calclib.core.units.unit import (
    MOMENT,
    NUMBER,
    STRESS,
    Unit,
    customary_unit,
    describe,
    parse_unit,
    parse_unit_like,
    unit_in,
)

# The units of a cross-section. Where one is used, a result is in N and mm.
_FINE = {"μm", "mm", "cm", "in", "MPa", "GPa", "psi", "ksi", "pci"}


def step_unit(name: str, nature: Nature, unit: str | None) -> str:
    """Return the author's unit, if it fits the expression; with none, the usual one."""
    node, dimension = nature.node, nature.dimension
    angle = dimension == NUMBER and nature.is_angle
    if unit is None:
        return "deg" if angle else str(_usual(nature))
    if not isinstance(unit, str):
        raise CalcError(f'{name}: give the unit as a text, such as "kN*m"')
    try:
        like = parse_unit("deg") if angle else customary_unit(dimension or NUMBER)
        declared = parse_unit(unit) if dimension is None else parse_unit_like(unit, like)
    except ValueError as error:
        raise CalcError(f"{name}: {error}") from None
    if dimension is not None and dimension != declared.dimension:
        wanted = f"in {unit}" if unit else "a pure number"
        mend = empirical_mend(nature)
        raise CalcError(f"{name} should be {wanted}, but {node} is {describe(dimension)}{mend}")
    if declared.offset and name.startswith("residual_") and node.op == "-":
        return DIFFERENCES[str(declared)]  # a solver gives it the unit of its equation's sides
    return str(declared)


def _usual(nature: Nature) -> Unit | str:
    """Follow the units of the operands, where they show what the author thinks in."""
    node, dimension = nature.node, nature.dimension or NUMBER
    if dimension == NUMBER:
        return ""
    if node.op == "with_unit":
        return node.args[1].unit
    used = [part.unit for part in nature.parts() if part.unit.factors]
    names = {name for unit in used for name, _ in unit.standard_factors}
    if dimension == TEMPERATURE:
        differences = (d for scale, d in DIFFERENCES.items() if names & {scale, d})
        return scale_of(nature) or next(differences, "K")
    alike = [unit for unit in used if unit.dimension == dimension]
    if dimension == MOMENT:
        return _energy(used, alike, names) or customary_unit(dimension)
    if dimension[2] or dimension[3]:
        # Whether a rate is in Hz or rad/s is for the author to say.
        alike = [unit for unit in alike if not (unit.turns or unit.radians)]
        return alike[0] if alike else customary_unit(dimension)
    if not dimension[1] or dimension[1] % 1 or names & _FINE:
        return customary_unit(dimension)
    if alike:
        return alike[0]
    return "kPa" if dimension == STRESS else unit_in(("kN", "m", "s", "K"), dimension)


def _energy(used: list[Unit], alike: list[Unit], names: set[str]) -> Unit | str:
    """The operands must show that it is no moment: a power over a speed is a torque."""
    energies = [unit for unit in alike if unit.power_of(ENERGIES)]
    if energies:
        return energies[0] if len(energies) == len(alike) else ""
    dimensions = {unit.dimension for unit in used}
    if alike or RATE in dimensions:
        return ""
    if names & POWERS.keys() and TIME in dimensions:
        return "kWh" if names & {"h", "day", "week", "yr"} else "kJ"
    return "kJ" if names & ENERGIES.keys() else ""
