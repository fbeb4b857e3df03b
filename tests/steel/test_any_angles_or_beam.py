"""Whatever a designer gives, these two reports are written or refused; they never crash.

For a long run, set CALCLIB_EXAMPLES to the number of PDFs wanted of each.
"""

import math
import os

import pytest
import yaml
from hypothesis import event, given, settings
from hypothesis import strategies as st
from support import calculate, files_of, printer, status

from calclib import InputError
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.trace.kinds import CheckStep, FormulaStep, PremiseStep, RootStep

EXAMPLES = int(os.environ.get("CALCLIB_EXAMPLES", "2"))
GRADES = st.sampled_from(["SS400", "SM490", "SM490YB", "SM520", "SM570"])


def number(low, high, unit="", *, also=()):
    """Three digits, spread evenly by size where the range allows, and the special values."""
    share = st.integers(0, 1000).map(lambda n: n / 1000)
    spread = share.map(lambda s: low * (high / low) ** s if low > 0 else low + (high - low) * s)
    values = st.one_of(spread, st.sampled_from(also)) if also else spread
    return values.map(lambda value: f"{float(f'{value:.3g}'):g} {unit}".strip())


def some(**options):
    return st.fixed_dictionaries({}, optional=options)


@st.composite
def beams(draw):
    H = draw(st.integers(100, 1200))
    B, t_w = round(H * draw(st.integers(25, 105)) / 100), draw(st.integers(4, max(8, H // 15)))
    t_f = draw(st.integers(t_w, 2 * t_w))
    plates = {"H": H, "B": B, "t_w": t_w, "t_f": t_f}
    catalogue = {
        "H": f"{H} mm",
        "A": f"{2 * B * t_f + H * t_w} mm2",
        "J": f"{B * t_f**3} mm4",
        "Z_p": f"{B * t_f * H * 0.9:.0f} mm3",
        "i_y": f"{B / 4} mm",
    }
    sections = [{"section": f"H-{H}x{B}x{t_w}x{t_f}"}, {n: f"{v} mm" for n, v in plates.items()}]
    inputs = draw(st.sampled_from([*sections, catalogue])) | {
        "eps_st_over_eps_y": draw(number(1, 20)),
        "E_over_E_st": draw(number(15, 150)),
        "alpha": draw(number(-1, 1, also=(-1, 0, 1))),
    }
    steel = {"grade": GRADES, "sigma_y": number(200, 700, "MPa", also=(235,))}
    asked = {"R_req": number(0.1, 30, also=(0, 3)), "l_b": number(150, 20000, "mm")}
    for options in (steel, asked):
        names = draw(st.sampled_from([list(options), *([name] for name in options)]))
        inputs |= {name: draw(options[name]) for name in names}
    inputs |= draw(some(K_e=number(0.4, 2), F_cR=number(1, 900, "kN"), F_tR=number(1, 900, "kN")))
    if "A" not in inputs:
        inputs |= draw(
            some(
                k_c=number(0.05, 500, "kN/mm", also=(0,)),
                k_t=number(0.05, 500, "kN/mm", also=(0,)),
                k_T=number(1, 1e5, "kN*m/rad", also=(0,)),
                web_stiffener=st.booleans(),
                M_TR=number(1, 500, "kN*m"),
            )
        )
    if "k_c" in inputs and "l_b" in inputs:
        inputs |= draw(some(R_0=number(0, 8)))
    return inputs


@st.composite
def connections(draw):
    layout = draw(st.sampled_from(["web-pair", "seats-and-webs", "seats", "general"]))
    H, slope = draw(st.integers(150, 1200)), draw(st.one_of(st.just(0), st.integers(-50, 50)))
    theta = st.one_of(st.just(90), st.integers(30, 150))
    M_0 = float(draw(number(0.1, 800)))
    inputs = {
        "layout": layout,
        "clearance": draw(st.booleans()),
        "rotation": draw(st.sampled_from(["small", "finite"])),
        "M_0": f"{M_0} kN*m",
    }
    # Up to the forces that would reverse the moment about the pivot.
    force = number(-1500 * M_0 / H, 1500 * M_0 / H, "kN", also=(0,))
    inputs |= draw(
        some(
            N_0=force,
            S_0=force,
            grade=GRADES,
            sigma_y=number(200, 700, "MPa"),
            K_req=number(100, 1e6, "kN*m/rad"),
            phi_a=number(0.5, 50, "mrad"),
        )
    )

    def sizes(longest):
        legs = {"a": (20, 160), "b": (20, 160), "t": (4, 35), "h": (50, longest)}
        return {name: draw(st.integers(*span)) for name, span in legs.items()}

    def in_mm(lengths, suffix=""):
        return {name + suffix: f"{value:.0f} mm" for name, value in lengths.items()}

    if layout != "general":
        inputs |= {"H": f"{H} mm", "alpha": f"{slope} deg"}
        if layout != "web-pair":
            inputs |= in_mm(sizes(400), "_u") | in_mm(sizes(400), "_l")
        if layout != "seats":
            inputs |= in_mm(sizes(H * 8 // 10), "_m") | {"theta_m": f"{draw(theta)} deg"}
            inputs |= draw(some(e=number(-H / 10, H / 10, "mm")))
        return inputs
    places = [
        ("seat", H + 8, 90 - slope),
        ("web", 0.7 * H, draw(theta)),
        ("web", 0.3 * H, draw(theta)),
        ("seat", -8, -90 - slope),
    ]
    rows = []
    for kind, y, legs in draw(st.lists(st.sampled_from(places), min_size=1, unique=True)):
        own = sizes(400 if kind == "seat" else H * 4 // 10)
        w = own["b"] + own["t"] + y * math.tan(math.radians(slope))
        row = {"type": kind, "count": draw(st.integers(1, 2)), "theta": f"{legs} deg"}
        rows.append(row | {"alpha": f"{slope} deg"} | in_mm(own | {"w": w, "y": y}))
    return inputs | {"gamma": f"{slope} deg", "angles": rows} | in_mm({"y_n": H / 2, "w_s": 80})


REPORTS = {"beam-bracing": beams(), "angle-connection": connections()}


@pytest.mark.parametrize("report", REPORTS)
@settings(max_examples=5 * EXAMPLES)
@given(data=st.data())
def test_every_step_is_worked_and_printed(report, data):
    try:
        calc = calculate(report, data.draw(REPORTS[report]))
    except InputError as refusal:
        event(f"refused: {str(refusal)[:45]}")
        return
    event(status(calc))
    page = printer(calc)
    for step in calc.trace.steps.values():
        if isinstance(step, FormulaStep | CheckStep | PremiseStep | RootStep) and not step.view:
            page.step(step)
    if status(calc) != "fail":
        assert all(math.isfinite(calc.state[name]) for name in calc.trace.results)
    if report == "angle-connection" and status(calc) != "fail":
        elastic = verdict_of(calc.state).premises["elastic_angles"] == "holds"
        assert elastic == (calc.M_0.value <= calc.M_y.value)


@pytest.mark.parametrize("report", REPORTS)
@settings(max_examples=EXAMPLES)
@given(data=st.data())
def test_the_pdf_is_written(kernel, tmp_path, report, data):
    case = {"report": report, "inputs": data.draw(REPORTS[report])}
    case["lang"] = data.draw(st.sampled_from(["en", "ja"]))
    (path := tmp_path / "case.yaml").write_text(yaml.safe_dump(case), encoding="utf-8")
    try:
        assert files_of(kernel, path)[".pdf"].startswith(b"%PDF")
        event("written")
    except InputError as refusal:
        event(f"refused: {str(refusal).rpartition('.yaml')[2][:45]}")
