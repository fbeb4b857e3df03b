"""A textbook's conversion, typed on top of the units, is refused. Its look-alikes are not."""

import math

import pytest
import sympy
from support import notices, sheet, status

import calclib
from calclib import CalcError, InputError

GIVEN = {"T": "20 °C", "dT": "30 K", "alpha": "12e-6 1/K", "n": "1500 rpm", "f": "50 Hz"}
GIVEN |= {"L": "6 m", "d": "20 mm", "t": "2 h", "v": "90 km/h", "Q": "30 L/min", "s": "1.5 kPa"}
GIVEN |= {"mu": "0.5", "beta": "40 deg", "rho": "6 %", "p": "0.75 %", "eta": "85 %", "eps": "2 ‰"}
GIVEN |= {"k": "400 N/m", "m": "4 kg", "EI": "4 kN*m2", "u": "2 m/s", "M": "50 N*m"}


def worked(source):
    calc = sheet(**GIVEN)
    names = {name: getattr(calclib, name) for name in calclib.__all__ if name.islower()}
    names |= {name: calc[name] for name in GIVEN} | {"math": math, "sympy": sympy}
    names |= {"q": calclib.quantity, "x": calc.variable("x", "m"), "step": calc.step}
    names |= {"y": lambda e, unit=None: calc.step("y", e, unit=unit), "calc": calc}
    return eval(source, names | {"check": lambda e: calc.check("y", e)})


SLIPS = {
    'unit="K"': """
        y(T + q('273.15 K'), 'K')
        y(T + 273.15)
        y(T + 273.15 * q('1 K'))
        y((q('273 K') + T) ** 4)
        y(T + step('T_0', q('273.15 K')))
        y(T + q('459.67 °R'))
        y(T + q('460 Δ°F'))
        y(step('T_K', T, unit='K') - q('273.15 K'), '°C')
        y(interpolate(T + q('273 K'), ['250 K', '350 K'], [1, 2]))
        y(integral(alpha * q('30 °C') * x / L, x, 0, L))
        y(integral(q('30 °C'), x, 0, L))
        y(derivative(alpha * q('30 °C') * x, x, at=L))
        y(sympy.simplify(alpha * q('30 °C') * L))
        calc.greatest('top', alpha * q('30 °C') * x, x, 0, L)
        y(calc.derive(calc.variable('e', 'm*K'), q('30 °C') * x).simplify().formula()(L))""",
    "beside a difference": """
        y(integral(alpha, calc.variable('z', 'K'), 0, '30 °C'))""",
    "leave the 60 out": """
        y(2 * pi * n / 60, 'rad/s')
        y(2 * math.pi / 60 * n)
        y(pi * n / 30)
        y(n / 9.55)
        y(0.105 * n)
        y(n / 60, 'Hz')
        y(60 / n)
        y(n**2 / 3600)
        y(pi * d * n / 60000)
        y(step('w', 2 * pi * n, unit='rad/s') / 60)
        y((n - q('100 rpm')) / 60)
        y(d * (2 * pi * n / 60) ** 2)
        y(60 * f, 'rpm')
        y(120 * f / 4, 'rpm')
        check(n <= step('n_cr', 60 * f))
        y(60 * n * t)
        y(Q / 60)
        y(L / (60 * u), 'min')
        y(60 * Q / L**3, '1/h')
        y(60 * t, 'min')
        y(2 * pi * n * M / 33000, 'hp')
        y(2 * pi * n * M / 5252, 'hp')
        y(2 * pi * n * M / 9550, 'kW')
        y(integral(x * (2 * pi * n / 60) ** 2, x, 0, L))""",
    "mixes Hz and rad/s": """
        check(step('w', sqrt(k / m)) >= 1.25 * f)
        check(sqrt(k / m) >= 1.25 * f)
        check(f <= step('w', sqrt(k / m)) / 1.4)
        check(n <= 0.8 * step('w', sqrt(k / m)))
        calc.premise('y', n <= 0.8 * step('w', sqrt(k / m)))
        check((pi / L) ** 2 * sqrt(EI * L / m) >= q('20 Hz'))""",
    "revolutions for radians": """
        y(L / (d * n))""",
    "3.6 out": """
        y(v / 3.6)
        y(t + L / (3600 * u), 'h')
        y(s * L**2 * v / 3.6e6, 'kW')
        y((v / 3.6) ** 2)""",
    "leave 180/pi out": """
        check(beta <= step('phi', atan(mu) * 180 / pi))
        y(atan(mu) * 180 / pi, 'deg')
        y(atan(mu) * 57.3)
        y(d / L * (180 / math.pi), 'deg')
        y(tan(step('phi', 180 / pi * atan(mu))))
        y(beta / step('phi', atan(mu) * 360 / (2 * pi)))
        y(interpolate(atan(mu) * 180 / pi, ['0 deg', '45 deg'], [1, 2]))""",
    r"\d+ deg": """
        y(0.8 * (q('60 deg') - beta) / 30 * s)
        y(s * 0.8 * (q('60 deg') - beta) / 30)
        y(step('shape', 0.8 * (q('60 deg') - beta) / 30) * s)
        y(s * beta / 45)
        y(s * (beta - q('30 deg')) / 7.5)
        y(L * (q('60 deg') - beta) / 30)
        y(integral(s * sin(30) * x, x, 0, L))""",
    r"write quantity\(.[\d.]+ [%‰]": """
        check(rho <= 4)
        check(rho / 4)
        check(1.2 * rho <= 4)
        check(eps <= 3.5)
        y(minimum(p, 2))
        y(sqrt(10 / (5 + rho)))
        y(step_table(p, [1, 2], [3, 4], where='<='))
        calc.premise('y', step('r', rho + p) <= 4)""",
    "leave the 1000? out": """
        y(p / 100 * L)
        y(1 + 0.01 * rho)
        y(eps / 1000)
        y(100 * d / L, '%')
        check(100 * d / L <= rho)
        y(empirical(p + 2 * rho, '', p='%'))""",
}


@pytest.mark.parametrize(
    ("source", "mend"),
    [(line.strip(), mend) for mend, lines in SLIPS.items() for line in lines.split("\n")[1:]],
)
def test_it_is_refused_with_what_to_write(source, mend):
    with pytest.raises(CalcError, match=mend):
        worked(source)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("y(T + q('273 Δ°C'))", 566.15),
        ("y(step('T_K', T, unit='K') / q('273.15 K'))", 293.15 / 273.15),
        ("y(alpha * (step('T_K', T, unit='K') - q('273.15 K')))", 240e-6),
        ("y(integral(alpha * step('r', T - q('5 °C')), x, 0, L))", 12e-6 * 15 * 6000),
        ("y(integral(alpha, calc.variable('z', 'K'), '20 °C', '100 °C'))", 960e-6),
        ("y(sympy.expand(alpha * (q('20 °C') - q('5 °C'))))", 180e-6),
        ("y(integral(alpha * (T - q('5 °C')), x, 0, L))", 12e-6 * 15 * 6000),
        ("y(integral(alpha * (T - q('-5 °C')) * (1 + x / L), x, 0, L))", 12e-6 * 25 * 9000),
        ("y(derivative(alpha * (T - q('5 °C')) * x, x, at=L))", 12e-6 * 15),
        ("y((L / d) ** 3 * 1e6 / n, 'h')", 300**3 * 1e6 / 25),
        ("y(t / 60, 'h')", 120),
        ("check(1.25 * f <= step('w', sqrt(k / m)) / (2 * pi))", 12.5 * math.pi),
        ("check(2 * pi * f <= 0.8 * step('w', sqrt(k / m)))", 12.5 * math.pi),
        ("check(f <= step('f_1', 0.5 * step('w', sqrt(k / m))))", 10),
        ("check(f <= 0.56 * sqrt(EI / (m * L**3)))", 50 / 0.56 / math.sqrt(4000 / 864)),
        ("y(pi / (2 * L**2) * sqrt(EI * L / m), 'Hz')", math.pi / 72 * math.sqrt(6000)),
        ("y(L / 60)", 100),
        ("y(60 * t)", 432000),
        ("y(n * 20 / 60, 'rpm')", 25 / 3),
        ("y(60 * n, 'Hz')", 1500),
        ("y(n / 30)", 25 / 30),
        ("y(2 * pi * n / step('i', 60), 'rad/s')", 50 * math.pi / 60),
        ("y(60 * n / q('3000 rpm'))", 30),
        ("y(f / 60)", 5 / 6),
        ("y(step('a', d * (2 * pi * n) ** 2) / 60)", 20 * (50 * math.pi) ** 2 / 60),
        ("y(tan(step('phi', atan(mu) * 180 / pi) * pi / 180))", 0.5),
        ("check(atan(1) * 180 / pi <= 50)", 0.9),
        ("y(L * beta / 60)", 100 * math.radians(40)),
        ("y(s * beta / 12)", 0.0015 * math.radians(40) / 12),
        ("y(0.8 * (q('60 deg') - beta) / q('30 deg') * s)", 0.0008),
        ("y(s * beta * L**3 / 60)", 0.0015 * math.radians(40) * 3.6e9),
        ("check(rho <= calc.input('most', 0.08))", 0.75),
        ("check(eta / calc.input('gamma', 1.7))", 0.5),
        ("check(p <= 0.04)", 0.1875),
        ("check(100 * rho <= 8)", 0.75),
        ("check(eta <= 1)", 0.85),
        ("check(eta >= 0.68)", 0.8),
        ("check(rho / p <= 10)", 0.8),
        ("check(rho * L / d <= 36)", 0.5),
        ("y((1 + rho) ** 2 * (1 - p))", 1.06**2 * 0.9925),
        ("y(sqrt(0.1 / (0.05 + rho)))", math.sqrt(0.1 / 0.11)),
        ("y(100 * p / rho)", 12.5),
        ("y(step('a', p * L) / 100)", 0.45),
        ("calc.step('y', rho, valid=rho <= 1)", 0.06),
    ],
)
def test_a_sound_formula_may_hold_the_same_numbers(source, expected):
    assert worked(source).value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "options", "value", "verdict"),
    [
        (("270 kN*m", "kN*m", "Moment"), {}, 270e6, "fail"),
        (("150 kN*m", "Moment"), {}, 150e6, "pass"),
        ((calclib.quantity("15 tf*m"), "kN*m", "Moment"), {}, 15 * 9.80665e6, "pass"),
        ((270.0, "kN*m", "Moment"), {}, 270, "fail"),
        ((150e6, "kN*m", "Moment"), {}, 150e6, "fail"),
        ((150e6, "kN*m", "Moment"), {"in_N_and_mm": True}, 150e6, "pass"),
        ((150e6, "N*mm", "Moment"), {}, 150e6, "pass"),
        ((0, "kN*m", "Moment"), {}, 0, "pass"),
    ],
)
def test_a_models_result_passes_only_in_a_unit_that_is_certain(given, options, value, verdict):
    calc = sheet(L="6 m", M_R="160 kN*m")
    M = calc.external("M", *given, uses=[calc.L], **options)
    calc.check("bending", M <= calc.M_R)
    assert (M.value, status(calc)) == (pytest.approx(value), verdict)


def test_a_models_result_has_the_dimension_of_its_unit():
    calc = sheet(L="6 m")
    with pytest.raises(CalcError, match="a moment is needed"):
        calc.external("M", "270 kN", "kN*m", "Moment", uses=[calc.L])


@pytest.mark.parametrize("cold", ["0 °C", "32 °F"])
def test_an_input_may_be_at_the_freezing_point(cold):
    calc = sheet(T_i="20 °C", T_e=cold, rise="273.15 K")
    T_i, T_e = calc.T_i, calc.T_e
    assert calc.step("drop", T_i - calc.step("outside", T_e)).value == pytest.approx(20)
    assert calc.step("mean", (T_i + T_e) / 2).to("°C") == pytest.approx(10)
    assert calc.step("hot", T_i + calc.rise).to("°C") == pytest.approx(293.15)
    factor = calclib.interpolate(T_e, ["-10 °C", "30 °C"], [1, 2])
    assert calc.step("factor", factor).value == pytest.approx(1.25)


@pytest.mark.parametrize(
    ("eta", "limit", "verdict", "is_warned"),
    [("85 %", 0.68, "pass", False), ("10 %", 0.68, "fail", True)],
)
def test_the_value_of_a_percentage_refuses_no_notebook(eta, limit, verdict, is_warned):
    calc = sheet(eta=eta)
    calc.check("given", calc.eta >= calc.input("least", limit))
    calc.check("typed", calc.eta >= 0.68)
    assert status(calc) == verdict
    assert ("0.68 has no unit" in notices(calc, "warning")) == is_warned


def test_a_limit_without_a_unit_is_bad_input_if_it_is_no_fraction():
    with pytest.raises(InputError, match="too large to be a fraction"):
        worked("check(rho <= calc.input('most', 4))")
