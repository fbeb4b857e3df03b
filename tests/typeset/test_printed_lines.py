"""The faults that users of similar tools report, and the property that rules most of them out."""

import math
import operator

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from readback import assert_reproducible
from support import line, printer, sheet

from calclib import cases, maximum, minimum, pi, quantity, sin, sqrt
from calclib.core.trace.kinds import InputStep
from calclib.typeset.linebreak import LINE, width
from calclib.typeset.numbers import printed, ratio_text
from calclib.writers.html.markup import Html


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda a, b, c: b - (a + b), "b − (a + b) = −3 − (5 + (−3)) = −5"),
        (lambda a, b, c: a - b, "a − b = 5 − (−3) = 8"),
        (lambda a, b, c: a - (-a), "a − (−a) = 5 − (−5) = 10"),
        (lambda a, b, c: b**2, "b^2 = (−3)^2 = 9"),
        (lambda a, b, c: -(a**2), "−a^2 = −5^2 = −25"),
        (lambda a, b, c: (a**2) ** 3, "(a^2)^3 = (5^2)^3 = 15625"),
        (lambda a, b, c: 2 * (a + b), "2⋅(a + b) = 2 × (5 + (−3)) = 4"),
        (lambda a, b, c: c**2, "c^2 = (20 mm)^2 = 400 mm²"),
        (lambda a, b, c: a / c * c, "(a/c)⋅c = (5/(20 mm)) × 20 mm = 5"),
    ],
)
def test_brackets_and_the_authors_form(make, expected):
    calc = sheet(a=5, b=-3, c="20 mm")
    calc.step("x", make(calc.a, calc.b, calc.c))
    assert line(calc, "x").endswith(f"x = {expected}")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.00037922, "379.2×10⁻⁶"),
        (1 / 3e7, "33.33×10⁻⁹"),
        (156699012.3, "156.7×10⁶"),
        (123456.789, "123457"),
        (999999.7123, "1.000×10⁶"),
        (9.99971234, "10.00"),
        (1.7, "1.7"),
        (0.4500123456, "0.4500"),
        (-0.0, "0"),
    ],
)
def test_small_values_and_exponents(value, text):
    assert printed(value).text == text


def test_a_stress_and_a_moment_get_their_customary_units():
    calc = sheet(F="2 kN", L="3 m", W="1000 mm3")
    calc.step("sigma", calc.step("M", calc.F * calc.L) / calc.W)
    assert line(calc, "M").endswith("= 6 kN·m")
    assert line(calc, "sigma").endswith("= 6000 MPa")
    assert line(calc, "sigma", "kgf").endswith("= 61183 kgf/cm²")


def test_angles_keep_their_unit_and_fractions_their_form():
    calc = sheet(a="30 deg", b=8)
    calc.step("x", (calc.a + calc.a) * calc.b ** (1 / 3))
    assert line(calc, "x").endswith("= (30° + 30°) × 8^((1/3)) = 120°")


def test_a_ratio_just_over_one_is_not_printed_as_one():
    calc = sheet(a=3.0001201, b=3)
    calc.check("c", calc.a / calc.b)
    assert line(calc, "c").endswith("= 1.00004 > 1 FAIL")
    assert [ratio_text(r) for r in (1.0004123456, 0.99999612345, 1)] == ["1.0004", "0.999996", "1"]


def test_operands_of_a_small_difference_get_more_digits():
    calc = sheet(a=2)
    calc.step("x", calc.step("root", sqrt(calc.a)) - 1.4142)
    assert line(calc, "x").endswith("= 1.41421356 − 1.4142 = 13.56×10⁻⁶")


def test_the_last_branch_shows_every_condition_that_led_to_it():
    calc = sheet(a=3.00000001)
    calc.step("x", cases((calc.a < 1, 1), (calc.a <= 3, 2), otherwise=2 * calc.a))
    assert "Since a = 3.000 ≥ 1 Since a = 3.00000001 > 3 x = 2⋅a" in line(calc, "x")


def long_sum(calc):
    return sum((k * calc.a**2 / calc.b for k in range(2, 16)), calc.a)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda s, c: s,
        lambda s, c: c.b / s * c.a,
        lambda s, c: sqrt(s * s),
        lambda s, c: (s / (s + c.a)) ** 2,
        lambda s, c: maximum(s, c.a, s),
    ],
)
def test_a_long_equation_is_broken_and_keeps_its_meaning(wrap):
    calc = sheet(a="1234.5 mm", b="77.7 mm")
    calc.step("x", wrap(long_sum(calc), calc))
    block = printer(calc).step(calc.trace.steps["x"])
    lines = list(block.find("line"))
    assert len(lines) > 2
    assert all(width(each) <= LINE for each in lines)
    assert sum(each.parts[1].text.startswith("=") for each in lines) >= 2
    assert assert_reproducible(Html()(block)) == 1


UNITS = {"L": ["mm", "m", "in"], "F": ["N", "kN", "tf"], "n": [""]}
numbers = st.builds(
    lambda digits, power, sign: sign * digits * 10.0**power,
    st.one_of(st.integers(1, 9999), st.floats(1, 10), st.floats(1, 1.0001)),
    st.integers(-7, 7),
    st.sampled_from([1, 1, -1]),
)


@st.composite
def expression(draw, calc, kind, depth):
    """A random expression of a length, a force or a number."""

    def inner(wanted=kind):
        return draw(expression(calc, wanted, depth - 1))

    if depth == 0:
        return calc[f"{kind}_{draw(st.integers(0, 2))}"]
    other = draw(st.sampled_from("LFn"))
    forms = [
        lambda: draw(st.sampled_from([operator.add, operator.sub, minimum, maximum]))(
            inner(), inner()
        ),
        lambda: inner() - inner(),
        lambda: inner() * inner("n"),
        lambda: draw(st.sampled_from([2, -3, 0.37, 1 / 3, pi])) * inner(),
        lambda: inner() / inner("n"),
        lambda: inner(other) * inner() / inner(other),
        lambda: inner() ** 3 / inner() ** 2,
        lambda: sqrt(inner() ** 2 + inner() ** 2),
        lambda: inner() * sin(minimum(abs(inner("n")), 5) * quantity("1 rad")),
        lambda: -inner(),
        lambda: cases((inner(other) < inner(other), inner()), otherwise=inner()),
    ]
    return draw(st.sampled_from(forms))()


@settings(max_examples=400)
@given(st.data(), st.sampled_from("LFn"), st.integers(1, 3), st.sampled_from(["si", "kgf", "us"]))
def test_the_printed_line_gives_the_printed_result(data, kind, depth, system):
    given_values = {
        f"{letter}_{index}": f"{data.draw(numbers)!r} {data.draw(st.sampled_from(units))}".strip()
        for letter, units in UNITS.items()
        for index in range(3)
    }
    calc = sheet(**given_values)
    result = calc.step("x", data.draw(expression(calc, kind, depth)))
    assume(math.isfinite(result.value))
    html = Html()(printer(calc, system).step(calc.trace.steps["x"]))
    assume(assert_reproducible(html))
    assert "≈" not in html or cancels(calc)


def cancels(calc):
    """Only a result whose leading digits a double cannot hold may be marked as approximate."""
    result = calc.state["x"]
    inputs = [step.name for step in calc.trace.every(InputStep)]
    nudged = (calc.state.varied({name: calc.state[name] * (1 + 1e-11)})["x"] for name in inputs)
    return any(abs(other - result) >= 1e-2 * abs(result) for other in nudged)
