"""What an author can write that looks right and is not: each is computed rightly, or refused."""

import json
import math

import pytest
import sympy
from support import line, notices, sheet, status

from calclib import (
    CalcError,
    InputError,
    Source,
    atan,
    cases,
    cos,
    formula,
    maximum,
    minimum,
    pi,
    quantity,
    sin,
    sqrt,
    tan,
)
from calclib.core.evaluation.state import evaluate
from calclib.core.evaluation.verdict import disqualified
from calclib.core.stored.trace_format import trace_data, trace_from
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit
from calclib.explore.sensitivity import expand
from calclib.sheet.sheet import Sheet

BOOK = Source("B", "A book.")
DEG = quantity("1 deg")


def stored(calc):
    return trace_from(json.loads(json.dumps(trace_data(calc.trace))))


def beam(**more):
    calc = sheet(w="12 kN/m", L="6 m", k="3 kN/m", n="4", **more)
    return calc, calc.w, calc.L


@pytest.mark.parametrize("namesake", [{}, {"x": "2 m"}])
@pytest.mark.parametrize("assumed", [{}, {"real": True}, {"positive": True}])
def test_sympy_works_on_traced_values_and_own_symbols(assumed, namesake):
    (calc, w, L), x = beam(**namesake), sympy.Symbol("x", **assumed)
    M, i = w * x * (L - x) / 2, sympy.Symbol("i", integer=True)
    load = sympy.Piecewise((w, sympy.Lt(x, L / 3)), (0, True))
    expected = [
        (sympy.diff(M, x).subs(x, 0), "kN", 36),
        (sympy.integrate(w * x, (x, 0, L)), "kN*m", 216),
        (sympy.solve(w * x - calc.k * L, x)[0], "m", 1.5),
        (M.subs(x, L / 2), "kN*m", 54),
        (M.subs({x: quantity("100 cm")}), "kN*m", 30),
        (sympy.integrate(w * x, (x, quantity("-2 m"), L)), "kN*m", 192),
        (sympy.diff(w * L**2 / 8, L), "kN", 18),
        (sympy.limit(M / x, x, 0), "kN", 36),
        (sympy.Sum(w * i, (i, 1, calc.n)).doit(), "kN/m", 120),
        (sympy.Max(L, quantity("7 m"), quantity("800 cm")), "m", 8),
        (sympy.simplify((L**2 - quantity("1 m") ** 2) / (L + quantity("1 m"))), "m", 5),
        (load.subs(x, quantity("1 m")), "kN/m", 12),
        (cases((x < L, w), otherwise=0).subs(x, quantity("7 m")), "kN/m", 0),
        (sympy.diff(abs(x - L), x).subs(x, quantity("1 m")) if assumed else -1, "", -1),
        (sympy.sin(quantity("30 deg")), "", 0.5),
    ]
    for number, (expression, unit, value) in enumerate(expected):
        assert calc.step(f"y_{number}", expression, unit=unit).to(unit) == pytest.approx(value)
    assert not notices(calc, "warning")
    assert evaluate(stored(calc))["y_1"] == pytest.approx(216e6)


def test_a_free_symbol_never_silently_becomes_a_step():
    (calc, w, L), x = beam(x="2 m"), sympy.Symbol("x", real=True)
    for expression in (w * x, sympy.integrate(w * x, x), sympy.Symbol("z") * 2):
        with pytest.raises(CalcError, match="SymPy symbol with no value"):
            calc.step("y", expression)
    with pytest.raises(CalcError, match="rename one"):
        sympy.diff(x * calc.x, x)
    assert calc.step("V", sympy.diff(w * L**2, sympy.Symbol("L"))).to("kN") == pytest.approx(144)
    assert not notices(calc, "warning")
    again = calc.step("again", expand(calc.state, "V").doit())
    assert again.to("kN") == pytest.approx(144)
    assert "free symbols" in notices(calc, "warning")


@pytest.mark.parametrize(
    "attempt",
    [
        lambda c: sympy.diff(c.M, c.L),
        lambda c: sympy.diff(c.M, sympy.Symbol("L", real=True)),
        lambda c: sympy.diff(c.N * c.M, c.M),
        lambda c: sympy.integrate(c.M, (c.L, 0, quantity("1 m"))),
        lambda c: sympy.integrate(c.w * c.M, (c.M, 0, quantity("1 kN*m"))),
        lambda c: (c.M / c.L).subs(c.L, quantity("3 m")),
        lambda c: (c.N + c.M).subs(c.M, 0),
        lambda c: sympy.solve(c.M - c.w * quantity("1 m2"), c.w)[0],
        lambda c: sympy.solve(c.M - quantity("1 kN*m"), c.w)[0],
        lambda c: sympy.limit(c.M / c.L, c.L, 0),
        lambda c: sympy.Piecewise((c.w, c.L > quantity("1 m")), (0, True)),
        lambda c: sympy.Function("sin")(c.n),
        lambda c: sympy.I * c.w,
    ],
)
def test_sympy_cannot_take_a_result_for_a_constant(attempt):
    calc, w, L = beam()
    calc.step("N", 2 * calc.step("M", w * L**2 / 8))
    with pytest.raises((CalcError, NotImplementedError)):  # the second is solve's own
        calc.step("y", attempt(calc))


def test_results_may_be_coefficients():
    (calc, w, L), x = beam(), sympy.Symbol("x")
    R = calc.step("R", w * L / 2)
    M = R * x - w * x**2 / 2
    peak = calc.step("peak", sympy.solve(sympy.diff(M, x), x)[0])
    assert calc.step("M", sympy.simplify(M.subs(x, peak))).to("kN*m") == pytest.approx(54)
    assert calc.step("share", sympy.solve(x * R - w * L, x)[0]).value == pytest.approx(2)
    area = calc.step("area", sympy.integrate(M, (x, 0, peak)))
    assert area.to("kN*m2") == pytest.approx(108)


def soil():
    return sheet(phi="30 deg", L="6 m", d="20 mm", x="30", r="0.5")


@formula(ref=BOOK.eq("1"), valid=lambda phi: phi <= 45)
def K_0(phi):
    """At rest."""
    return 1 - sin(phi)


@pytest.mark.parametrize(
    "slip",
    [
        lambda c: c.step("y", tan(45 + c.phi / 2) ** 2),
        lambda c: c.step("y", sympy.tan(45 + c.phi / 2)),
        lambda c: c.step("y", sin(30)),
        lambda c: c.step("y", sin(180 * c.d / c.L)),
        lambda c: c.step("y", cos(90 - atan(c.d / c.L))),
        lambda c: c.step("y", minimum(c.phi, 35)),
        lambda c: c.step("y", cases((c.r > 1, 20), otherwise=c.phi)),
        lambda c: c.step("y", (1 - c.phi / 90) ** 2),
        lambda c: c.step("y", 30, unit="deg"),
        lambda c: c.step("y", sin(c.step("a", 45))),
        lambda c: c.step("y", sin(c.x)),
        lambda c: c.step("y", tan(pi / 4 + c.x / 2)),
        lambda c: c.step("y", c.L, when=c.phi > 10),
        lambda c: c.step(K_0),
        lambda c: c.check("y", c.phi / 30),
        lambda c: c.check("y", 20 / abs(c.phi)),
        lambda c: c.check("y", c.phi / c.x),
        lambda c: c.check("y", (c.phi / 30) ** 2 + c.r),
        lambda c: c.check("y", maximum(c.step("a", c.phi / 30), c.d / c.L)),
        lambda c: c.premise("y", c.phi <= 30),
        lambda c: c.require(c.phi <= 30, "Steep"),
        lambda c: c.warn("Steep", when=c.phi > 30),
        lambda c: c.solve("y", between=(0, 90), unit="deg").__enter__(),
    ],
)
def test_degrees_without_a_unit_are_refused(slip):
    with pytest.raises((CalcError, InputError), match=r"\d+ deg"):
        slip(soil())


@pytest.mark.parametrize("factor", [lambda a: a * pi / 180, lambda a: a * (math.pi / 180)])
def test_an_angle_is_not_converted_twice(factor):
    calc = soil()
    with pytest.raises(CalcError, match="leave pi/180 out"):
        calc.step("y", sin(factor(calc.phi)))


@pytest.mark.parametrize(
    "doubtful",
    [
        lambda c: c.step("y", sin(0.5)),
        lambda c: c.step("y", sin(c.r)),
        lambda c: c.step("y", c.phi + 5),
        lambda c: c.check("y", c.phi / 5),
        lambda c: c.check("y", 0.05 * c.phi),
        lambda c: c.premise("y", c.phi <= 2),
    ],
)
def test_a_small_number_may_be_radians(doubtful):
    doubtful(calc := soil())
    assert "radians" in notices(calc, "warning")


def test_angles_that_are_written_properly_pass_without_a_word():
    calc = soil()
    phi, drift = calc.phi, calc.d / calc.L
    for number, angle in enumerate((45 * DEG, pi / 4, math.pi / 4, math.radians(45))):
        assert calc.step(f"K_{number}", tan(angle + phi / 2) ** 2).value == pytest.approx(3)
    assert calc.step("a", sin(calc.x * pi / 180)).value == pytest.approx(0.5)
    assert calc.check("b", phi * 180 / pi / 40).value == pytest.approx(0.75)
    assert calc.step("in_degrees", phi * 180 / pi).display_unit == parse_unit("")
    calc.step("c", maximum(phi / 12, 0) + drift + sin(phi) - phi)
    calc.step("e", 1 - phi**2 / 2 + phi**4 / 24)
    calc.check("f", calc.L * phi / quantity("9 m"))
    calc.check("g", drift / phi + phi / (pi / 2))
    calc.premise("h", calc.L * phi / calc.d <= 200)
    assert (status(calc), notices(calc, "warning")) == ("pass", "")


def test_a_number_used_as_an_angle_is_tested_in_every_load_case():
    calc = soil()
    with calc.solve("y", between=(0, calc.L)) as y:
        y.until(y, calc.L * sin(calc.r))
    assert disqualified(calc.state.varied({"r": [0.5, 30]})).tolist() == [False, True]
    assert evaluate(stored(calc))["y"] == pytest.approx(6000 * math.sin(0.5))


def test_a_stored_trace_is_not_refused_for_what_is_refused_now():
    calc = soil()
    calc.step("y", sin(calc.phi))
    data = trace_data(calc.trace)
    data["steps"][-1]["expr"] = ["sin", ["+", 45, "phi"]]
    assert evaluate(trace_from(data))["y"] == pytest.approx(math.sin(45 + math.pi / 6))
    assert read_quantity("2 Hz", parse_unit("rad/s")) == 2
    assert read_quantity("5", parse_unit("%")) == 5


def machine():
    return sheet(f="2 Hz", omega="10 rad/s", k="400 N/m", m="4 kg", t="0.5 s", L="2 m")


@pytest.mark.parametrize(
    "slip",
    [
        lambda c: c.step("y", c.f / c.omega),
        lambda c: c.step("y", c.f**2 / c.omega**2),
        lambda c: c.step("y", c.f + c.omega),
        lambda c: c.step("y", maximum(c.omega, quantity("3 Hz"))),
        lambda c: c.step("y", c.f, unit="rad/s"),
        lambda c: c.step("y", 1.2 * c.omega, unit="Hz"),
        lambda c: c.step("y", 2 * pi * c.f, unit="Hz"),
        lambda c: c.step("y", 2 * pi / c.t, unit="Hz"),
        lambda c: c.step("y", c.omega / (2 * pi), unit="rad/s"),
        lambda c: c.step("y", sqrt(c.k / c.m), unit="Hz"),
        lambda c: c.step("y", 1 / c.step("T", sqrt(c.m / c.k)), unit="Hz"),
        lambda c: c.step("y", sin(c.f * c.t)),
        lambda c: c.check("y", c.f / c.step("p", (3 * c.k / c.m) ** 0.5)),
        lambda c: c.premise("y", c.omega >= c.f),
        lambda c: c.f.to("rad/s"),
        lambda c: c.step("y", 2 * pi * c.f).to("Hz"),
    ],
)
def test_hertz_are_not_radians_per_second(slip):
    with pytest.raises(CalcError, match=r"2\*pi"):
        slip(machine())


def test_frequencies_that_are_converted_work():
    c, turn = machine(), 2 * math.pi
    expected = [
        (2 * pi * c.f, "rad/s", 2 * turn),
        (turn * c.f + c.omega, "rad/s", 2 * turn + 10),
        (c.omega / (2 * pi), "Hz", 10 / turn),
        (c.omega / 6.28, "Hz", 10 / 6.28),
        (sqrt(c.k / c.m), "rad/s", 10),
        (sqrt(c.k / c.m) / (2 * pi), "Hz", 10 / turn),
        (1 / c.step("T", 2 * pi * sqrt(c.m / c.k)), "Hz", 10 / turn),
        (pi / 2 * sqrt(c.k / c.m), "Hz", 5 * math.pi),
        (0.18 * sqrt(quantity("8 m/s2") / c.L), "Hz", 0.36),
        (1 / c.t + c.f, "Hz", 4),
        (2 * pi / c.t, "rad/s", 2 * turn),
        (2 * pi * c.f / c.omega, "", turn / 5),
        (sin(2 * pi * c.f * c.t + c.omega * c.t), "", math.sin(5)),
        (c.m * c.omega**2 * c.L, "N", 800),
    ]
    for number, (expression, unit, value) in enumerate(expected):
        assert c.step(f"y_{number}", expression, unit=unit).to(unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("given", "unit", "options", "reason"),
    [
        ("2 Hz", "rad/s", {}, "Hz is not rad/s"),
        ("2 deg/s", "Hz", {}, "deg/s is not Hz"),
        (5, "%", {}, "would be 500 %"),
        ("1", "%", {}, "would be 100 %"),
        ("4 m", "m", {"at_least": 3}, 'bound at_least=3 .* at_least="3 m"'),
        ("4 deg", "deg", {"at_most": 45}, 'at_most="45 deg"'),
        ("4 %", "%", {"below": 20}, 'below="20 %"'),
        ("4 m", "m", {"above": "1 kN"}, "bound above='1 kN'"),
    ],
)
def test_inputs_and_bounds(given, unit, options, reason):
    with pytest.raises(InputError, match=reason):
        Sheet({"a": given}).input("a", unit, **options)


def test_a_percentage_may_be_a_fraction():
    for given in (0.05, "5 %"):
        assert Sheet({"a": given}).input("a", "%", above=0, at_most=1).value == pytest.approx(0.05)


def test_exponents_are_exact():
    calc = sheet(A="6 m2", R="0.8 m", S="0.0016", n="0.013 s/m^(1/3)")
    root = calc.step("root", calc.R ** (2 / 3))
    Q = calc.step("Q", calc.A * root * sqrt(calc.S) / calc.n, unit="m3/s")
    assert Q.to("m3/s") == pytest.approx(6 * 0.8 ** (2 / 3) * 0.04 / 0.013, rel=1e-13)
    assert calc.step("back", root**1.5 + (calc.R ** (1 / 7)) ** 7).to("m") == pytest.approx(1.6)
    assert line(calc, "root").endswith("86.18 mm^(2/3)")
    assert "s/ft^(1/3)" in line(calc, "Q", "us")
    assert evaluate(stored(calc))["Q"] == Q.value
    with pytest.raises(CalcError, match=r"is a quantity in mm\^\(8/3\)"):
        calc.step("q", calc.A * root / 0.013, unit="m3/s")


@formula(ref=BOOK.eq("2"), valid=lambda r: r <= 0.2)
def reduced(r):
    """A fit to small values."""
    return 1 - r


@pytest.mark.parametrize(
    "use",
    [
        lambda c, condition: c.require(condition, "Not too much"),
        lambda c, condition: c.step("y", c.L, when=condition),
    ],
)
def test_a_formula_outside_its_range_decides_nothing(use):
    calc = soil()
    with pytest.raises(InputError, match=r"r <= 0\.2 must hold"):
        use(calc, reduced(calc.r) > 0)


def test_ranges_follow_a_formula_into_remarks_and_other_ranges():
    calc = soil()
    calc.warn("Low", when=reduced(calc.r) < 0)
    assert "outside its range" in notices(calc, "warning")
    calc.check("y", calc.r, valid=reduced(calc.r) > 0)
    assert status(calc) == "fail"


@pytest.mark.parametrize(
    "converted",
    [
        lambda a, R: pi * R * a / 180,
        lambda a, R: 2 * pi * R * a / 360,
        lambda a, R: math.pi * R**2 * a / 360,
        lambda a, R: sin(a * 3.14 / 180),
        lambda a, R: a * 3.14159 / 180,
        lambda a, R: a / 57.3,
        lambda a, R: R * a * 0.01745,
    ],
)
def test_a_conversion_of_degrees_is_refused_however_it_is_spelt(converted):
    calc = soil()
    with pytest.raises(CalcError, match="leave pi/180 out"):
        calc.step("y", converted(calc.phi, quantity("2 m")))
