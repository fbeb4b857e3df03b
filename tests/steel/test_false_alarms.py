"""Realistic designs of beams, angles and curved corners: what fails must have a reason.

Each test works one trace for all its designs at once. `pytest -s` prints the counts.
"""

import numpy as np
import plane_solid
from support import calculate

from calclib.core.evaluation.premises import disproved
from calclib.core.trace.kinds import CheckStep, PremiseStep
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.resources import NOTEBOOKS
from calclib.steel.sections import jis


def example(name, **changes):
    path = NOTEBOOKS / f"{name}.ipynb"
    return calculate(path, read_notebook(path).examples, **changes)


def broken(state):
    found = {step.name: disproved(state, step) for step in state.trace.every(PremiseStep)}
    print({name: int(np.sum(cases)) for name, cases in found.items()})
    return found


def test_rolled_beams_braced_for_their_rotation():
    draw, count = np.random.default_rng(1), 1000
    shapes = [[float(size.split()[0]) for size in row.values()] for row in jis.ROWS.values()]
    H, B, t_w, t_f, r = draw.choice([shape for shape in shapes if shape[0] >= 200], count).T
    sigma_y, alpha = draw.choice([235.0, 315.0], count), draw.uniform(-1, 1, count)
    design = {"H": H, "B": B, "t_w": t_w, "t_f": t_f, "r": r, "sigma_y": sigma_y, "alpha": alpha}
    design |= {"R_req": draw.uniform(2, 7, count), "sigma_u": np.where(sigma_y > 235, 490, 400.0)}
    plates = {"H": "400 mm", "B": "200 mm", "t_w": "8 mm", "t_f": "13 mm", "r": "13 mm"}
    calc = example("beam-bracing", section=None, sigma_u="400 MPa", **plates)
    l_b = calc.state.varied(design).values["l_max"] * draw.uniform(0.6, 1, count)
    state = calc.state.varied(design | {"l_b": l_b})
    found = broken(state)

    e = np.sqrt(235 / sigma_y)
    slender = (B - t_w - 2 * r > 18 * e * t_f) | (H - 2 * t_f - 2 * r > 72 * e * t_w)
    assert (found.pop("compact_section") == slender).all()
    M_1 = state.values["beta"] * sigma_y * (B * t_f * (H - t_f) + t_w * (H / 2 - t_f) ** 2)
    web_yields = M_1 * (1 - alpha) / l_b > sigma_y / np.sqrt(3) * (H - t_f) * t_w
    assert (found.pop("web_shear") == web_yields).all()
    assert not any(cases.any() for cases in found.values())


def test_rolled_seats_against_the_solid():
    draw, count = np.random.default_rng(2), 30
    # The leg, its thickness, and the gauge of its bolts from the heel.
    rolled = [(75, 6, 40), (75, 9, 40), (90, 7, 50), (90, 10, 50), (100, 10, 55), (100, 13, 55)]
    rolled += [(130, 9, 80), (130, 12, 80), (150, 12, 55), (150, 15, 90), (150, 19, 90)]
    _, t, gauge = draw.choice(np.array(rolled, dtype=float), count).T
    a, b = gauge - t, (gauge - t) * draw.uniform(1, 1.4, count)
    H, h = draw.uniform(250, 700, count), draw.uniform(125, 300, count)
    alpha = np.radians(draw.choice([0, 0, 6, 11, 17, 27], count))
    sizes = {
        f"{name}_{j}": size for j in "ul" for name, size in zip("abth", (a, b, t, h), strict=True)
    }
    webs = dict.fromkeys(("a_m", "b_m", "t_m", "h_m", "theta_m", "N_0", "S_0"))
    seats = {name: "100 mm" if name[0] == "h" else "50 mm" for name in sizes}
    calc = example("angle-connection", layout="seats", K_req="1 kN*m/rad", **webs, **seats)
    ours = calc.state.varied(sizes | {"H": H, "alpha": alpha}).values["K_d"]
    angles = zip(H, alpha, np.array([a, b, t, h]).T, strict=True)
    share = ours / [plane_solid.seats(depth, slope, one, one) for depth, slope, one in angles]
    print(share.min(), np.median(share), share.max())
    assert share.min() > 0.8
    assert share.max() < 1


def test_stiffened_curved_corners_in_balance():
    draw, count = np.random.default_rng(3), 1000
    B, sigma_a = draw.uniform(1200, 3000, count), draw.choice([140.0, 185.0, 210.0], count)
    D_1, D_2 = B * draw.uniform(0.7, 1.3, (2, count))
    t_f = draw.uniform(20, 50, count)
    t_w = np.maximum(16, t_f * draw.uniform(0.6, 1, count))
    theta = np.radians(draw.uniform(77, 90, count))
    # Stiffeners that keep the flange's slenderness within 0.7, and a web's strips within 90 t_w.
    n_f = np.ceil(0.526 * B / t_f * np.sqrt(1.7 * sigma_a / 206000) / 0.7) - 1
    n_w = np.ceil(np.maximum(D_1, D_2) / t_w / 90) - 1
    design = {"B": B, "D_1": D_1, "D_2": D_2, "t_f": t_f, "t_w": t_w, "theta": theta, "n_f": n_f}
    design |= {"n_w": n_w, "sigma_a": sigma_a, "R": np.minimum(D_1, D_2)}
    design |= {"d_p": D_1 / (n_w + 1), "l_p": D_2}
    M_2 = draw.choice([1e9, 1e9, -1e9], count)
    N_2, V_2 = 1e9 / draw.uniform(2000, 8000, count), M_2 / draw.uniform(5000, 15000, count)
    N_1, V_1 = V_2 * np.sin(theta) - N_2 * np.cos(theta), N_2 * np.sin(theta) + V_2 * np.cos(theta)
    M_1 = M_2 - N_2 * D_2 / 2 + N_1 * D_1 / 2
    forces = {"M_1": M_1, "N_1": N_1, "V_1": V_1, "M_2": M_2, "N_2": N_2, "V_2": V_2}
    calc = example("curved-corner.factors=given", d_p="900 mm", l_p="1908 mm")
    checks = [step.name for step in calc.trace.every(CheckStep)]

    def worst(state, names):
        return np.max([state.values[name] for name in names], axis=0)

    by_paper = [name for name in checks if not name.startswith(("local", "panel_shear_inner"))]
    scale = draw.uniform(0.5, 0.99, count) / worst(calc.state.varied(design | forces), by_paper)
    state = calc.state.varied(design | {name: scale * force for name, force in forces.items()})
    found = broken(state)
    for j, D in (("1", D_1), ("2", D_2)):
        # Only the thinnest strips, whose classical buckling stress in compression is under 135 MPa.
        assert (D / t_w / (n_w + 1))[found.pop(f"web_buckling_{j}")].min(initial=90) > 75
    assert not any(cases.any() for cases in found.values())
    assert (worst(state, checks) < 1).all()
