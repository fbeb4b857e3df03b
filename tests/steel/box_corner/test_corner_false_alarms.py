"""Piers as they are detailed, loaded until a check reaches 0.6 to 1: which premises break?"""

import numpy as np
import pytest
from corners import corner, mm

from calclib.core.evaluation.premises import disproved
from calclib.core.trace.kinds import CheckStep, PremiseStep

COUNT = 500


def designs(legs, draw):
    """Return stiffened boxes, and balanced forces from gravity, sway and a bearing on the joint."""

    def between(low, high):
        return draw.uniform(low, high, COUNT)

    sizes = {"B": between(1400, 2400), "D_1": between(1600, 2800), "D_2": between(1600, 2400)}
    sizes |= {"t_f1": between(25, 40), "t_f2": between(25, 40), "t_w": between(19, 28)}
    sizes |= {"t_p": sizes["t_w"] * between(1, 1.4), "d_p": sizes["D_2"] / 3}
    sizes["l_p"] = sizes["D_1"] / 3
    sway, forces = between(-1e10, 1e10), {}
    for leg, sense in (("1a", 1), ("1b", -1)):
        gravity, span = between(2e9, 1e10), between(1e4, 2.4e4)
        shear = (6 * gravity + 2 * sense * sway) / span
        forces[leg] = np.array([gravity + sense * sway, between(-1e6, 2e6), shear])
    forces["1b"] *= "1b" in legs
    above = -sway * between(0.3, 0.8)
    forces["2b"] = np.array([above, between(2e6, 9e6), above / 4000]) * ("2b" in legs)
    (M_a, N_a, V_a), (M_b, N_b, V_b), (M, N, V) = forces.values()
    shear = N_a - N_b - V
    net = M_a - M_b + (V_a - V_b) * sizes["D_2"] / 2 - (shear - V) * sizes["D_1"] / 2
    forces["2a"] = np.array([M + net, N + V_a + V_b + between(0, 4e6), shear])
    return sizes, {
        f"{name}_{leg}": value
        for leg in legs
        for name, value in zip("MNV", forces[leg.ljust(2, "a")], strict=True)
    }


@pytest.mark.parametrize("shape", ["1 2", "1a 1b 2", "1 2a 2b", "1a 1b 2a 2b"])
def test_no_premise_breaks_on_a_sound_pier(shape):
    legs, draw = shape.split(), np.random.default_rng(0)
    detail = mm(t_p=28, d_p=600, l_p=600, a_1=2000, a_2=2000)
    detail |= {"n_1": 3, "n_2": 3, "n_w1": 2, "n_w2": 2}
    calc = corner(detail, **{f"_{leg}": (0, 0, 0) for leg in legs})
    checks = [step.name for step in calc.trace.every(CheckStep)]
    sizes, forces = designs(legs, draw)
    scale, target = np.full(COUNT, 0.2), draw.uniform(0.6, 1, COUNT)
    for _ in range(4):
        # To 0.1%, as forces are typed.
        typed = {name: scale * f * draw.uniform(0.999, 1.001, COUNT) for name, f in forces.items()}
        state = calc.state.varied(sizes | typed)
        largest = np.max([state.values[name] for name in checks], axis=0)
        scale = scale * target / largest
    passing = largest <= 1
    assert passing.sum() > 0.95 * COUNT
    found = {p.name: disproved(state, p) & passing for p in calc.trace.every(PremiseStep)}
    # Stiffeners that are only counted leave the mean stress unchecked: a column may truly buckle.
    column = "2a" if "2b" in legs else "2"
    buckling = found.pop(f"peak_at_web_{column}")
    mean = np.maximum(state.values[f"sigma_i_{column}"], -state.values[f"sigma_o_{column}"])
    assert (1.7 * mean > 0.8 * state.values["sigma_p_2"])[buckling].all()
    assert buckling.sum() < 0.02 * COUNT
    assert [name for name, where in found.items() if where.any()] == []
