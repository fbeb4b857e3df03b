"""Any corner that a designer might try gives a PDF or a refusal. CALCLIB_EXAMPLES sets how many."""

import json
import os
from math import cos, radians, sin

import yaml
from hypothesis import event, given, settings
from hypothesis import strategies as st
from support import files_of

from calclib import InputError

EXAMPLES = int(os.environ.get("CALCLIB_EXAMPLES", "2"))


def section(draw):
    B = draw.choice([400, 900, 1500, 2200, 4000])
    D_1, D_2 = (round(B * draw.uniform(0.4, 2)) for _ in "12")
    t_f, t_w = (draw.randint(9, min(75, D_1 // 6, D_2 // 6, B // 6)) for _ in "fw")
    return {"B": B, "D_1": D_1, "D_2": D_2, "t_f": t_f, "t_w": t_w}


def in_mm(sizes):
    return {name: f"{size:.6g} mm" for name, size in sizes.items()}


def model(draw, sizes, theta):
    depth = max(sizes["D_1"], sizes["D_2"])
    lengths = {
        "L": max(sizes["B"], depth) * draw.uniform(0.6, 2.5),
        "R": depth * draw.choice([0, 0.02, draw.uniform(0, 1), draw.uniform(0, 2.5)]),
    }
    inputs = in_mm(lengths) | {"theta": f"{theta} deg", "mesh": draw.choice([8, 8, 10, 12])}
    if lengths["R"] > sizes["B"] / 3 and draw.random() < 0.4:
        inputs |= {"ribs": draw.randint(1, 4)} | in_mm({"h_r": depth * draw.uniform(0.05, 0.3)})
    return inputs


def angle(draw):
    return draw.choice([90, 60, 120, *(round(draw.uniform(60, 120), 2) for _ in range(4))])


def force(draw, scale):
    return draw.choice([0, 1e-4, 0.1, 1, 1, 5]) * draw.uniform(-1, 1) * scale


def with_units(forces):
    return {name: f"{value:.6g} N" + "*mm" * (name[0] == "M") for name, value in forces.items()}


def joint_forces(draw, sizes, theta):
    """Mostly in balance, as a frame's are."""
    flange, (D_1, D_2) = 150 * sizes["B"] * sizes["t_f"], (sizes["D_1"], sizes["D_2"])
    M_2, N_2, V_2 = force(draw, flange * D_2), force(draw, flange), force(draw, flange / 3)
    s, c = sin(radians(theta)), cos(radians(theta))
    N_1, V_1 = V_2 * s - N_2 * c, N_2 * s + V_2 * c
    M_1 = (M_2 - N_2 * D_2 / 2 + N_1 * D_1 / 2) * draw.choice([1, 1, 1, -1])
    return with_units({"M_1": M_1, "N_1": N_1, "V_1": V_1, "M_2": M_2, "N_2": N_2, "V_2": V_2})


def column_of(forces):
    return {name: value for name, value in forces.items() if name.endswith("2")}


def stress_table(draw):
    places = [("normal", 1), ("normal", 2), ("normal", 7), ("shear", 5), ("shear", 8)]
    return [
        {"quantity": kind, "case": case, "region": region}
        | {name: f"{force(draw, 200):.4g} MPa" for name in ("curved", "right_angle")}
        for case in (1, 3, 4, 5)
        for kind, region in places
    ]


def curved_corner(draw):
    sizes, theta = section(draw), angle(draw)
    factors = draw.choice(["fe", "fe", "given", "table"])
    inputs = {"factors": factors, "sigma_a": f"{draw.choice([140, 185, 210, 255])} MPa"}
    forces = joint_forces(draw, sizes, theta)
    if factors == "given":
        inputs |= {name: round(draw.uniform(0.8, 2.5), 1) for name in ("alpha", "beta")}
        inputs |= draw.choice([{}, {"R": "2 m"}, {"R": "1 m", "R_over_D": 0.6}])
    elif factors == "table":
        inputs |= {"stress_table": stress_table(draw), "basis": draw.choice(["real", "unit"])}
        inputs |= {"mu_N": draw.choice([0, 4.3]), "mu_V": 0.6}
        if draw.random() < 0.3:
            return inputs
    else:
        inputs |= model(draw, sizes, theta)
        if draw.random() < 0.3:
            inputs["fe_loads"] = [column_of(joint_forces(draw, sizes, theta)) for _ in range(3)]
        if draw.random() < 0.25:
            return inputs | in_mm(sizes) | ({} if "fe_loads" in inputs else column_of(forces))
    options = [
        {"theta": f"{theta} deg"},
        {"n_f": draw.randint(0, 5), "n_w": draw.randint(0, 2)},
        in_mm({"d_p": sizes["D_1"] / 2, "l_p": sizes["D_2"]}),
        with_units({"M_z1": force(draw, 2e9), "V_z2": force(draw, 1e6)}),
        {"T_1": f"{force(draw, 2000):.4g} kN*m", "sigma_zs_2": "12 MPa", "tau_a": "120 MPa"},
        {"shear_lag": "okumura", "eta_1": 0.6, "eta_2": 0.8},
    ]
    for option in options:
        inputs |= option if draw.random() < 0.4 else {}
    return inputs | in_mm(sizes) | forces


def corner_fe(draw):
    sizes = section(draw)
    return in_mm(sizes) | model(draw, sizes, angle(draw))


def report_or_refusal(kernel, folder, report, inputs, draw):
    case = {"report": report, "inputs": inputs, "lang": draw.choice(["en", "ja"])}
    case["units"] = draw.choice(["si", "kgf", "us"])
    (path := folder / "case.yaml").write_text(yaml.safe_dump(case), encoding="utf-8")
    try:
        files = files_of(kernel, path)
    except InputError as error:
        # Only a shape that cannot be modelled may be refused.
        assert any(word in str(error) for word in ("the limit is", "rib", "folds")), error
        event("refused")
        return
    event(json.loads(files[".json"])["status"])
    assert files[".pdf"].startswith(b"%PDF")


@settings(max_examples=EXAMPLES)
@given(st.randoms(use_true_random=True))
def test_curved_corner(kernel, tmp_path, draw):
    report_or_refusal(kernel, tmp_path, "curved-corner", curved_corner(draw), draw)


@settings(max_examples=EXAMPLES)
@given(st.randoms(use_true_random=True))
def test_corner_fe(kernel, tmp_path, draw):
    report_or_refusal(kernel, tmp_path, "corner-fe", corner_fe(draw), draw)
