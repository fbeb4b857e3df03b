"""Units beyond those of a frame: their spellings, their counterparts and the usual ones."""

import math

import pytest
from support import line, notices, sheet

from calclib import CalcError, Input, pi, quantity
from calclib.core.evaluation.state import evaluate
from calclib.core.stored.trace_format import trace_data, trace_from
from calclib.core.units.quantities import read_input
from calclib.core.units.table import TABLE
from calclib.core.units.unit import SYSTEMS, display_unit, parse_unit
from calclib.language.own_units import define_unit, forget_units
from calclib.notebook.source.cell import read_cell
from calclib.notebook.source.declared_inputs import declare_units
from calclib.readers.tables.column_titles import Vocabulary
from calclib.readers.tables.values import read_table
from calclib.typeset.numbers import unit_text


@pytest.fixture(autouse=True)
def no_own_units():
    yield
    forget_units()


def read(text, unit):
    return parse_unit(unit).shown(read_input(text, parse_unit(unit)))


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        *((f"3 {u}", "W/m2/K", 3) for u in ("W/(m²·K)", "W/m2K", "W/(m2*°C)", "W/(m²K)")),
        ("1 Btu/(h*ft2*degF)", "W/m2K", 5.678263),
        ("2 m2K/W", "m2*K/W", 2),
        ("12e-6 /°C", "1/°F", 12e-6 / 1.8),
        ("72 km/h", "m/s", 20),
        ("1800 rpm", "Hz", 30),
        ("60 rev/min", "rpm", 60),
        ("3.5‰", "%", 0.35),
        ("500 µm", "mm", 0.5),
        ("2 tonne", "kg", 2000),
        ("1 s/ft^(1/3)", "s/m^(1/3)", 0.3048 ** (-1 / 3)),
        ("1 lbm", "lbf*m", 1),
        ("1 kn", "N", 1000),
        *((text, "°C", 20) for text in ("68 °F", "20℃", "293.15 K", "20 deg C", "527.67 °R")),
        *((text, "Δ°C", 30) for text in ("30 °C", "54 °F", "30 K", "54 delta_degF")),
        ("30 Δ°C", "K", 30),
    ],
)
def test_spellings(text, unit, number):
    assert read(text, unit) == pytest.approx(number, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "unit", "reason"),
    [
        ("20 °C", "K", "a difference or a temperature"),
        ("20 Δ°C", "°C", "is a difference"),
        ("-300 °C", "°C", "absolute zero"),
        ("20 C", "°C", "write °C"),
        ("20°", "°C", "an angle"),
        ("0.3 g", "m/s2", "standard gravity is gn"),
        ("5 tonne", "kN", "the force is tf"),
        ("5 lb/ft3", "kg/m3", "the mass is lbmass"),
        ("5 gal", "L", "ambiguous"),
        ("5 J", "kN*m", "an energy"),
        ("100 rpm", "rad/s", "a turn is 2π"),
        ("5 mW", "kW", "unknown"),
        ("3.5", "‰", "write 3.5 ‰"),
        ("5 kNn", "kN", "Did you mean kN"),
        ("5 mn", "s", "Did you mean min"),
        ("5 mn", "mm", "Did you mean mm?"),
        ("5 kPaa", "deg", "unknown$"),
    ],
)
def test_refusals(text, unit, reason):
    with pytest.raises(ValueError, match=reason):
        read(text, unit)


def test_a_counterpart_measures_the_same():
    for name in TABLE:
        for system in SYSTEMS:
            own, shown = parse_unit(name), display_unit(name, system)
            assert (shown.dimension, bool(shown.offset)) == (own.dimension, bool(own.offset))
            assert parse_unit(unit_text(shown)) == shown


@pytest.mark.parametrize(
    ("unit", "system", "shown"),
    [
        ("W/m2K", "us", "Btu/(h·ft²·°F)"),
        ("Btu/(h*ft2*°F)", "si", "W/(m²·K)"),
        ("km/h", "us", "mph"),
        ("pcf", "kgf", "tf/m³"),
        ("Δ°C", "us", "Δ°F"),
        ("Δ°C", "si", "K"),
        ("K", "us", "K"),
    ],
)
def test_counterparts(unit, system, shown):
    assert unit_text(display_unit(unit, system)) == shown


@pytest.mark.parametrize(
    ("a", "b", "unit"),
    [
        ("2 m/s", "3 m2", "m^3/s"),
        ("2 kPa", "3 m", "kN/m"),
        ("2 kN/m3", "3 m", "kPa"),
        ("2 MPa", "3 m", "N/mm"),
        ("2 kN*m", "3 mm^-3", "MPa"),
        ("2 kN", "3 m", "kN*m"),
        ("2 kW", "3 h", "kWh"),
        ("2 W/m2K", "3 m2", "W/K"),
    ],
)
def test_the_unit_of_a_result_follows_its_operands(a, b, unit):
    calc = sheet(a=a, b=b)
    calc.step("c", calc.a * calc.b)
    assert calc.trace.steps["c"].unit == unit


def test_a_shaft_turns_in_revolutions():
    calc = sheet(P="10 kW", n="1500 rpm", r="0.2 m", f="2 mm/rev")
    for wrong in (calc.P / calc.n, calc.r * calc.n):
        with pytest.raises(CalcError, match="revolutions for radians"):
            calc.step("x", wrong)
    torque = calc.step("M", calc.P / (2 * pi * calc.n))
    assert torque.to("N*m") == pytest.approx(1e4 / (50 * math.pi))
    assert calc.trace.steps["M"].unit == "kN*m"
    assert calc.step("v", calc.f * calc.n).to("m/min") == pytest.approx(3)


def test_an_own_unit_is_stated_and_stored_with_its_size():
    define_unit("bag", "25 kg")
    assert define_unit("pallet", "40 bag") == "pallet{1000 kg}"
    calc = sheet(c="7 bag/m3", V="10 m3")
    calc.step("m", calc.c * calc.V, unit="pallet")
    forget_units()
    assert "7 bag/m³ × 10 m³ = 1.75 pallet" in line(calc, "m")
    assert "1 bag = 25 kg" in notices(calc, "assumption")
    assert evaluate(trace_from(trace_data(calc.trace)))["m"] == pytest.approx(1.75)
    with pytest.raises(ValueError, match="unknown"):
        parse_unit("bag")
    define_unit("bag", "50 kg")
    with pytest.raises(CalcError, match="define it once"):
        calc.step("more", calc.m + quantity("1 bag"))


@pytest.mark.parametrize(
    ("name", "size"),
    [("kN", "1 N"), ("KN", "1 N"), ("t", "1 kg"), ("a b", "1"), ("x", "0 m"), ("x", "1 °C")],
)
def test_bad_definitions(name, size):
    with pytest.raises(CalcError, match="define_unit"):
        define_unit(name, size)


def test_a_notebooks_units_replace_the_last_ones():
    define_unit("bag", "25 kg")
    declare_units([read_cell('SHAKU = calclib.define_unit("尺", size="303 mm")')])
    assert read("2 尺", "m") == pytest.approx(0.606)
    with pytest.raises(ValueError, match="unknown"):
        parse_unit("bag")


def test_table_columns(tmp_path):
    (tmp_path / "t.csv").write_text(
        "name,T,dT,t\n,°F,°F,min\na,68,18,2\nb,32,0,3\n", encoding="utf-8"
    )
    items = {n: Input(n, unit) for n, unit in {"T": "°C", "dT": "Δ°C", "t": "h"}.items()}
    table = read_table("t.csv", tmp_path, Vocabulary(items), {})
    found = [value for name in items for value in table.numbers(name)]
    assert found == pytest.approx([293.15, 273.15, 10, 0, 120, 180])
    assert not table.faults
