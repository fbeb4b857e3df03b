"""Temperatures on a scale with a zero of its own, and their differences."""

import random
import re

import pytest
from support import line, sheet

from calclib import CalcError, maximum, quantity
from calclib.language.empirical import empirical
from calclib.language.look_ups import interpolate


@pytest.fixture
def calc():
    return sheet(T="20 °C", T_0="-5 °C", dT="10 K", alpha="12e-6 1/°C", f="0.5")


def test_differences_sums_and_means(calc):
    T, T_0 = calc.T, calc.T_0
    for name, expr in {"a": T - T_0, "b": T + calc.dT, "c": (T + T_0) / 2}.items():
        calc.step(name, expr)
    assert line(calc, "a").endswith("20 °C − (−5 °C) = 25 K")
    assert line(calc, "a", "us").endswith("68 °F − 23 °F = 45 Δ°F")
    assert line(calc, "b").endswith("= 30 °C")
    assert line(calc, "c").endswith("= 7.5 °C")
    assert calc.step("e", calc.alpha * (T - T_0)).value == pytest.approx(3e-4)
    kelvins = calc.step("T_K", T, unit="K")
    assert calc.step("p", kelvins**4).value == pytest.approx(293.15**4)
    assert calc.step("back", calc.dT + quantity("-273.15 °C")).to("°C") == pytest.approx(-263.15)


def test_tables_and_empirical_formulas(calc):
    k = interpolate(calc.T, ["0 °C", "100 °C"], [1, 0.5])
    assert calc.step("k", k).value == pytest.approx(0.9)
    assert calc.step("x", empirical(2 * calc.T, "°C", T="°F")).to("°C") == pytest.approx(136)


def test_a_root_in_degrees(calc):
    with calc.solve("T_s", between=(calc.T_0, calc.T)) as T_s:
        T_s.until(T_s, calc.T - 4 * (T_s - calc.T_0))
    assert T_s.to("°C") == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("written", "unit"),
    [
        *((w, None) for w in ("alpha*T", "T**4", "T/T_0", "T+T_0", "2*T", "-T", "abs(T)", "dT-T")),
        *((w, None) for w in ("f*T", "maximum(T, 0)", "maximum(T, dT)")),
        ("T-T_0", "°C"),
        ("dT", "°F"),
        ("T", "Δ°C"),
    ],
)
def test_what_rests_on_the_zero_is_refused(calc, written, unit):
    names = {name: calc[name] for name in calc.trace.steps} | {"maximum": maximum}
    with pytest.raises(CalcError, match="difference"):
        calc.step("x", eval(written, names), unit=unit)


def test_a_check_needs_two_temperatures(calc):
    assert calc.check("warm", calc.T_0 <= calc.T).value == pytest.approx(268.15 / 293.15)
    for wrong in (calc.T <= calc.dT, calc.T / calc.T_0):
        with pytest.raises(CalcError, match="difference"):
            calc.check("wrong", wrong)


def test_printed_lines_can_be_redone_with_the_bare_degrees():
    chance = random.Random(13)
    for _ in range(25):
        a, b, c = (f"{chance.uniform(-60, 900):.{chance.randrange(6)}f} °C" for _ in range(3))
        calc = sheet(a=a, b=b, c=c, f=f"{chance.random():.5f}")
        a, b, c = calc.a, calc.b, calc.c
        forms = (a - b, (a + b + c) / 3, c + calc.f * (a - b), 0.3 * a + 0.7 * b, (a - b) / (a - c))
        calc.step("x", chance.choice(forms))
        for system in ("si", "us"):
            text = re.sub(r" (Δ?°[CF]|K)", "", line(calc, "x", system))
            *_, values, result = text.replace("−", "-").replace("×", "*").split(" = ")
            assert abs(eval(values) - float(result)) <= 10 ** -len(result.partition(".")[2]), text
