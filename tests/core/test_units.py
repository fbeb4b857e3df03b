import math

import pytest
from readback import registry

from calclib.core.units import unit as units
from calclib.core.units.quantities import decimal_marks, read_quantity, split_quantity
from calclib.core.units.table import TABLE
from calclib.core.units.unit import display_unit, parse_unit

IN_PINT = {"‰": "permille", "με": "micrometer/meter", "lbmass": "pound", "gn": "standard_gravity"}
IN_PINT |= {"°C": "delta_degC", "Δ°C": "delta_degC", "°F": "delta_degF", "Δ°F": "delta_degF"}
IN_PINT |= {"°R": "degR", "kcal": "1000*cal_it", "Btu": "Btu_it", "kBtu": "1000*Btu_it"}
IN_PINT |= {
    "galUS": "gallon",
    "galUK": "imperial_gallon",
    "gpm": "gallon/min",
    "acre": "mile**2/640",
}
IN_PINT |= {"cfs": "ft**3/s", "cfm": "ft**3/min", "plf": "lbf/ft", "klf": "kip/ft"}
IN_PINT |= {"pcf": "lbf/ft**3", "kcf": "kip/ft**3", "pci": "lbf/inch**3", "in": "inch"}
IN_PINT |= {"tf": "metric_ton_force", "%": "percent", "psf": "lbf/ft**2", "ksf": "kip/ft**2"}
# To pint a turn is 2π; here it is counted, as Hz counts cycles.
IN_PINT |= {"rev": "turn/(2*pi)", "rpm": "rpm/(2*pi)"}


@pytest.mark.parametrize("name", sorted(TABLE))
def test_every_factor_and_dimension_agrees_with_pint(name):
    unit, pint = parse_unit(name), registry()
    base = math.prod(
        pint(u) ** p for u, p in zip(("N", "mm", "s", "K"), unit.dimension, strict=True)
    )
    ratio = (1.0 * pint(IN_PINT.get(name, name)) / base).to("")
    assert unit.scale == pytest.approx(ratio.magnitude, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *(
            (f"2 {u}", "kN*m", 2e6)
            for u in ("kN·m", "kN*m", "kN.m", "kNm", "kN-m", "kN m", "KN・m", "kN･m")
        ),
        ("２　ｋＮ・ｍ", "kN*m", 2e6),
        *(
            (f"3 {u}", "MPa", 3)
            for u in ("N/mm2", "N/mm²", "N/mm^2", "N/mm**2", "N/㎟", "N·mm⁻²", "Mpa")
        ),
        ("1000 kgf/cm2", "MPa", 98.0665),
        ("1 tf·m", "kN*m", 9.80665e6),
        ("1 kip-ft", "kN*m", 4448.2216152605 * 304.8),
        ("2.05e5 MPa", "MPa", 205000),
        ("2.05×10⁵ MPa", "MPa", 205000),
        ("−1200kN", "kN", -1.2e6),
        ("1,234,567.5 N", "kN", 1234567.5),
        ("14 000 kN", "kN", 1.4e7),
        ("22,5 mm", "mm", 22.5),
        ("1.200 m", "mm", 1200),
        ("30°", "deg", math.pi / 6),
        ("77°42'34\"", "deg", math.radians(77 + 42 / 60 + 34 / 3600)),
        ("-0°30′", "deg", math.radians(-0.5)),
        ("5 kN*m/rad", "kN*m/rad", 5e6),
        ("15 %", "", 0.15),
        *((text, "mm", 22.225) for text in ("7/8 in", '7/8"', "⅞ in", "７/８ in")),
        *((text, "mm", 38.1) for text in ("1 1/2 in", "1-1/2 in", "1½″", '1.5"')),
        *((text, "mm", 1905) for text in ("6'-3\"", "6'3\"", "6 ft 3 in", "6′ 3″", "6.25'")),
        ("6' 3 1/2\"", "mm", 1917.7),
        ("-6'-0 1/2\"", "mm", -1841.5),
        ("1'200 mm", "mm", 1200),
        ("1'200 in", "mm", 30480),
        *((text, "kN", -3.32e6) for text in ("(3320) kN", "(3320 kN)", "（3,320.0）kN")),
    ],
)
def test_spellings(text, unit, value):
    assert read_quantity(text, parse_unit(unit)) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "unit", "reason"),
    [
        ("2000", "mm", "unit is missing"),
        ("30", "deg", "unit is missing"),
        ("30 deg", "", "pure number is needed"),
        ("5 kN", "kN*m", "a moment is needed, but this is a force"),
        ("5 ton", "kN", "ambiguous; write tf"),
        ("5 t·m", "kN*m", "ambiguous"),
        ("5 kg/cm2", "MPa", "the force is kgf"),
        ("5 mN", "kN", "unknown"),
        ("5 nm", "kN*m", "unknown"),
        ("5 kN/m*m", "kN", "brackets"),
        ("1,200 kN", "kN", "could be 1.200 or 1200"),
        ("1.2.3 mm", "mm", "misplaced"),
        ("10³ mm", "mm", "not a unit"),
        ("20 30 mm", "mm", "not a unit"),
        ("nan mm", "mm", "not a finite number"),
        ("1e999 mm", "mm", "impossible"),
        ("2*1000 mm", "mm", "not a unit"),
        ("__import__('os') mm", "mm", "not a finite number"),
        ("1 mm^99", "mm", "exponent"),
        ("1 " + "m*" * 30 + "m", "mm", "longer than"),
        ("10°75'", "deg", "below 60"),
        ("(3,320) kN", "kN", "could be 3.320 or 3320"),
        ("(-5) kN", "kN", "not a finite number"),
        ("(5) 200 kN", "kN", "not a finite number"),
        ("11/2 in", "mm", "less than 1"),
        ("1/0 in", "mm", "less than 1"),
        ("22/28", "", "fraction of an inch"),
        ("6'-13\"", "mm", "below 12"),
        ("6'3", "mm", "misplaced"),
        ("42'34\"", "deg", "below 12"),
        ("2'10\"", "deg", "an angle is needed"),
        (True, "", "single number"),
    ],
)
def test_refusals(text, unit, reason):
    with pytest.raises(ValueError, match=reason):
        read_quantity(text, parse_unit(unit))


@pytest.mark.parametrize(
    ("unit", "si", "kgf", "us"),
    [
        ("kN*m", "kN*m", "tf*m", "kip*ft"),
        ("MPa", "MPa", "kgf/cm^2", "ksi"),
        ("N/mm2", "N/mm^2", "kgf/cm^2", "ksi"),
        ("mm4", "mm^4", "cm^4", "in^4"),
        ("kip/in", "kN/mm", "tf/cm", "kip/in"),
        ("deg", "deg", "deg", "deg"),
    ],
)
def test_display_units(unit, si, kgf, us):
    assert [str(display_unit(unit, system)) for system in units.SYSTEMS] == [si, kgf, us]


def test_brackets_and_inches_follow_the_decimal_mark_of_their_file():
    assert [split_quantity("(3,320)", mark) for mark in ".,"] == [(-3320, ""), (-3.32, "")]
    texts = ("(3,320)", "(3,320.5)", "(3,5) kN", "7/8 in", "6' 3,5\"")
    assert list(map(decimal_marks, texts)) == [".,", ".", ",", ".,", ","]
