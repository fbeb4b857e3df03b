import math
import re

import numpy as np
import pytest
from scipy.linalg import eigh
from support import ROOT, cli, files_of, own_case, sheet, workbook_cells

from calclib import cases, cos, exp, maximum, sin
from calclib.core.errors import CalcError
from calclib.core.evaluation.envelope import Loads
from calclib.core.evaluation.sweep import swept
from calclib.core.stored.result import Result
from calclib.drawing import curve
from calclib.writers.excel.workbook import Workbook


def solved(K, M=None, **options):
    calc = sheet()
    given = [
        calc.matrix(n, np.array(a, float).tolist())
        for n, a in zip("KM", (K, M), strict=True)
        if a is not None
    ]
    return calc, calc.eigenvalues("lambda", *given, **options)


@pytest.mark.parametrize("size", [2, 3, 4, 6])
def test_random_matrices_agree_with_scipy(size):
    a, b = np.random.default_rng(size).normal(size=(2, size, size))
    K, M = a @ a.T + 0.01 * np.eye(size), b @ b.T + 0.01 * np.eye(size)
    calc, modes = solved(K, M)
    values, shapes = eigh(K, M)
    assert not calc.state.outside
    assert [mode.value.value for mode in modes] == pytest.approx(values, rel=1e-9)
    for mode, shape in zip(modes, shapes.T, strict=True):
        found = [mode.shape[i].value for i in range(size)]
        assert found == pytest.approx(shape / shape[abs(shape).argmax()], abs=1e-7)


def test_a_mode_with_a_node():
    calc, modes = solved([[2, -1, 0], [-1, 2, -1], [0, -1, 2]])
    assert not calc.state.outside
    assert [m.value.value for m in modes] == pytest.approx([2 - 2**0.5, 2, 2 + 2**0.5])
    assert [modes[1].shape[i].value for i in range(3)] == pytest.approx([1, 0, -1])


@pytest.mark.parametrize(
    ("K", "M"),
    [
        ([[2, 0], [0, 2]], None),
        ([[2, 1e-5], [1e-5, 2]], None),
        ([[2, 1], [0.9, 3]], None),
        ([[2, 0], [1, 3]], None),
        ([[1, 2], [2, 1]], None),
        ([[1, -1], [-1, 1]], None),
        ([[-1, 0], [0, -2]], None),
        ([[2, 1], [1, 3]], [[1, 2], [2, 1]]),
    ],
)
def test_what_is_out_of_range(K, M):
    calc, _ = solved(K, M, modes=1)
    assert "lambda_1" in calc.state.unsound


def test_buckling_with_rows_of_different_units():
    """A cantilever as one cubic element: 3 p^2 - 104 p + 240 = 0, with p = P L^2 / EI."""
    c = sheet(EI="2000 kN*m2", L="4 m")
    EI, L = c.EI, c.L
    K = c.matrix("K", [[12 * EI / L**3, -6 * EI / L**2], [-6 * EI / L**2, 4 * EI / L]])
    G = c.matrix("G", [[1.2 / L, -0.1], [-0.1, 2 * L / 15]])
    (first,) = c.eigenvalues("P", K, G, modes=1, unit="kN")
    assert not c.state.outside
    assert first.value.to("kN") == pytest.approx(min(np.roots([3, -104, 240])) * 125)


def test_random_polynomials_over_arrays_of_inputs():
    c = sheet(a=1, b=1, c=1, d=1)
    x = c.variable("x")
    c.greatest("top", c.a * x**4 + c.b * x**3 + c.c * x**2 + c.d * x, x, -1, 1.5)
    c.least("low", abs(c.a * x**2 + c.b * x + c.c) + c.d * x, x, -1, 1.5)
    given = np.random.default_rng(1).normal(size=(4, 60))
    given[0, :10] = given[1, 5:15] = 0
    state = c.state.varied(dict(zip("abcd", given, strict=True)))
    t, (p, q, r, s) = np.linspace(-1, 1.5, 50001)[:, None], given
    assert not state.outside
    assert state.values["top"] == pytest.approx(
        (((p * t + q) * t + r) * t * t + s * t).max(0), abs=1e-7
    )
    assert state.values["low"] == pytest.approx(
        (abs(p * t**2 + q * t + r) + s * t).min(0), abs=2e-4
    )


def test_kinks_jumps_and_a_narrow_peak():
    c = sheet(a="2 m", L="6 m")
    x = c.variable("x", "m")
    jump = cases((x < c.a, x), otherwise=x - c.L)
    assert c.greatest("up", jump, x, 0, c.L).value.to("m") == pytest.approx(2)
    assert c.least("down", jump, x, 0, c.L).value.to("m") == pytest.approx(-4)
    spike = c.greatest("spike", maximum(x, 2 * c.L - 1e6 * abs(x - c.a)), x, 0, c.L)
    assert [spike.value.to("m"), spike.place.to("m")] == pytest.approx([12, 2])
    assert not c.state.outside


def test_a_smooth_function_is_right_or_out_of_range():
    c = sheet(k="3 rad")
    x = c.variable("x")
    found = c.greatest("top", exp(-x / 4) * sin(c.k * x), x, 0, 4)
    assert found.place.value == pytest.approx(math.atan(12) / 3)
    assert not c.state.outside
    assert "top" in c.state.varied({"k": 314}).unsound
    c.greatest("hidden", x + 9 * exp(-1e8 * (x - 0.5012) ** 2), x, 0, 1)
    c.greatest("pole", 1 / (x - 0.5012), x, 0, 1)
    c.greatest("backwards", x * x, x, 1, 0)
    assert {"hidden", "pole", "backwards"} <= c.state.unsound.keys()
    with pytest.raises(CalcError, match="each branch"):
        c.greatest("kinked", abs(sin(x)), x, 0, 1)


def test_a_curve_marks_a_root():
    c = sheet(L="6 m")
    with c.solve("r", between=(0, c.L)) as r:
        r.until(r**2, c.L**2 / 4)
    x = c.variable("x", "m")
    mark = curve(x**2, x, 0, c.L, "Area", unit="m2", marks=[r])(c).axes[0].lines[-1]
    assert mark.get_xydata()[0] == pytest.approx([3, 9])


def test_a_curve_is_in_the_reports_units():
    c = sheet(w="10 kN/m", L="6 m")
    x = c.variable("x", "m")
    draw = curve(c.w * x * (c.L - x) / 2, x, 0, c.L, "Moment", unit="kN*m")
    assert max(draw(c).axes[0].lines[1].get_ydata()) == pytest.approx(45)
    c.units = "us"
    (plot,) = draw(c).axes
    assert "ft" in plot.get_xlabel()
    assert max(plot.lines[1].get_xdata()) == pytest.approx(6 / 0.3048)


def test_the_workbook_follows_a_changed_input(tmp_path):
    c = sheet(a=2)
    x = c.variable("x")
    c.eigenvalues("lambda", c.matrix("K", [[c.a, -1], [-1, c.a]]), modes=1)
    c.greatest("top", c.a * x - x**2, x, 0, 2)
    result = Result(c.trace)
    cell, rows = workbook_cells(tmp_path, result, a=3), Workbook(result).rows
    assert [cell(f"D{rows[name] + 1}") for name in ("lambda_1", "top")] == pytest.approx([2, 2.25])


REPORT = """
from calclib.drawing import curve
L = calc.input("L", "m")
k, m = calc.input("k", "30 kN/mm"), calc.input("m", "20 tonne")
w, P = calc.input("w", "10 kN/m"), calc.input("P", "20 kN")
K = calc.matrix("K", [[2 * k, -k, 0], [-k, 2 * k, -k], [0, -k, 2 * k]])
M = calc.matrix("M", [[m, 0, 0], [0, m, 0], [0, 0, m]])
first, second = calc.eigenvalues("lambda", K, M, modes=2, unit="1/s2")
f = calc.step("f", sqrt(second.value) / (2 * pi), unit="Hz")
x = calc.variable("x", "m")
B = w * x * (L - x) / 2 + P * minimum(2 * x, L - x) / 3
top = calc.greatest("M_max", B, x, 0, L, unit="kN*m")
calc.figure(curve(B, x, 0, L, "Moment", unit="kN*m", marks=[top]), "Moment.")
calc.least("V_min", cases((x < L / 3, -w * x), otherwise=P - w * x / 9), x, 0, L, unit="kN")
calc.greatest("y_max", x * sin(pi * x / L), x, 0, L)
calc.check("bending", top.value <= quantity("90 kN*m"))
calc.finish(f, calc.y_max, calc.V_min, top.place)
"""


def test_a_load_table_and_a_sweep_are_followed():
    c = sheet(a=2)
    x = c.variable("x")
    (first,) = c.eigenvalues("lambda", c.matrix("K", [[c.a, -1], [-1, c.a]]), modes=1)
    c.check("top", c.greatest("peak", c.a * x - x**3, x, 0, 2).value / 10)
    c.check("mode", first.value / 10)
    loads = Loads(["A", "B", "C"], {"a": np.array([3.0, 27.0, 0.5])})
    envelope = Result(c.trace, loads=loads).envelope
    assert envelope.ratios["top"] == pytest.approx([0.2, 4.6, (0.5 / 3) ** 1.5 / 5])
    assert envelope.ratios["mode"][:2] == pytest.approx([0.2, 2.6])
    assert list(envelope.statuses) == ["pass", "fail", "fail"]  # in C, K is indefinite
    found = swept(c.state, {"a": np.array([3.0, 27.0, 0.5])})
    assert found.ratios["top"] == pytest.approx([0.2, 4.6, (0.5 / 3) ** 1.5 / 5])
    assert list(found.passed) == [True, False, False]


def test_the_variable_may_be_an_angle():
    c = sheet()
    theta = c.variable("theta", "deg")
    found = c.greatest("r", cos(theta) + 2 * sin(theta), theta, 0, "90 deg")
    assert [found.value.value, found.place.value] == pytest.approx([5**0.5, math.atan(2)])
    assert not c.state.outside


def test_a_report_verifies(kernel, tmp_path):
    inputs = "{L: 6 m, k: 30 kN/mm, m: 20 tonne, w: 10 kN/m, P: 20 kN}"
    files = files_of(kernel, own_case(tmp_path, REPORT, inputs=inputs))
    (pdf := tmp_path / "r.pdf").write_bytes(files[".pdf"])
    assert cli("verify", pdf) == 0


def test_the_manual_runs():
    page = (ROOT / "docs/authoring/extrema-and-eigenvalues.md").read_text(encoding="utf-8")
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["f_1"].to("Hz") == pytest.approx(750**0.5 / (2 * math.pi))
    assert names["peak"].value.to("kN*m") == pytest.approx(605 / 9)
    assert names["peak"].place.to("m") == pytest.approx(7 / 3)
