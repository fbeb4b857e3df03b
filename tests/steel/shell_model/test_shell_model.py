import math
from dataclasses import replace

import meshio
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import (
    CASES,
    assert_matches,
    assert_within_margins,
    calculate,
    case_inputs,
    cli,
    files_of,
    summary,
)

from calclib import InputError
from calclib.steel.curved_corner.shell_inputs import shape_faults
from calclib.steel.shell_model.corner import Corner, Ribs
from calclib.steel.shell_model.mesh import Region, half_mesh
from calclib.steel.shell_model.model import solved
from calclib.steel.shell_model.solve import UNIT_LOADS, solve
from calclib.steel.shell_model.stresses import NORMAL, SHEAR

PIER = Corner(2200, 1908, 1908, 20, 20, 4400, 2000, math.radians(77.7), 206000, 0.3)
INPUTS = case_inputs("fe-curved")


@pytest.mark.parametrize("name", ["fe-right-angle", "fe-curved"])
def test_reference_cases(name):
    found = summary(calculate("corner-fe", case_inputs(name)))
    assert_matches(found, name)
    assert found["status"] == "no-checks"


def test_beedle_beside_the_model():
    calc = calculate("corner-fe", case_inputs("fe-right-angle"))
    beedle = [calc.state[f"tau_p_{load}"] for load in ("axial", "moment", "shear")]
    assert beedle == pytest.approx([-6.425, 6.734, 29.632], abs=1e-3)
    assert calc.ratio_shear.value == pytest.approx(1, rel=0.01)


def test_the_column_is_a_cantilever_box():
    B, D, t_f, t_w, L = 600, 900, 16, 12, 7200
    stresses = solved(Corner(B, 800, D, t_f, t_w, L, 0, math.pi / 2, 206000, 0.3), 12)
    mesh, motion = stresses.solution.mesh, stresses.solution.motion
    A, I = 2 * (B * t_f + D * t_w), B * t_f * D**2 / 2 + t_w * D**3 / 6
    N, M, V = UNIT_LOADS

    def section(s):
        """The web's shortening, rotation and sway at s along the column."""
        nodes = np.flatnonzero(np.isclose(mesh.nodes[:, 1], -s) & (mesh.nodes[:, 2] == B / 2))
        slope, mean = np.polyfit(mesh.nodes[nodes, 0] + D / 2, motion[nodes, 1], 1)
        return np.array([mean, slope, motion[nodes, 0].mean(axis=0)])

    near, far, l = section(1800), section(5400), 3600
    assert (far - near)[0, 0] == pytest.approx(N * l / (206000 * A), rel=0.002)
    assert (far - near)[1, 1] == pytest.approx(M * l / (206000 * I), rel=0.005)
    bending = V * (l**3 / 3 + 1800 * l**2 / 2) / (206000 * I)
    shear = V * l / (206000 / 2.6 * 2 * D * t_w)
    assert (far - near)[2, 2] - near[1, 2] * l == pytest.approx(bending + shear, rel=0.02)
    middle = (mesh.region == Region.COLUMN_INNER) & np.isclose(mesh.span[:, 0], 3600)
    expected = np.array([-N / A, -M * D / 2 / I, -V * (L - 3625) * D / 2 / I])
    assert stresses.field[middle, 0, NORMAL].mean(axis=0) == pytest.approx(expected, rel=0.005)


@settings(max_examples=25)
@given(
    st.floats(60, 120),
    st.floats(0.5, 1.6),
    st.floats(0.5, 1.6),
    st.sampled_from([0, 0.03, 0.4, 1, 1.7, 2.6]),
)
def test_any_accepted_shape_meshes_balances_and_is_reciprocal(theta, D_1, D_2, R):
    corner = replace(
        PIER, B=2000.0, theta=math.radians(theta), D_1=2000 * D_1, D_2=2000 * D_2, R=2000.0 * R
    )
    assume(
        not list(
            shape_faults(
                {k: float(v) for k, v in vars(corner).items() if v is not None} | {"mesh": 8.0}
            )
        )
    )
    solution = solve(half_mesh(corner, 8))
    work = np.einsum("nfi,nfj->ij", solution.forces, solution.motion)
    assert work == pytest.approx(work.T, abs=1e-7 * work.max())
    assert solution.resultant(solution.reactions) == pytest.approx(
        -solution.resultant(solution.forces), rel=1e-6, abs=10
    )
    # The web's area: two strips and a kite, less what the arc cuts off.
    t, D = corner.theta, (corner.D_1, corner.D_2)
    kite = (2 * D[0] * D[1] + (D[0] ** 2 + D[1] ** 2) * math.cos(t)) / (2 * math.sin(t))
    area = corner.L * sum(D) + kite - corner.R**2 * (1 / math.tan(t / 2) - (math.pi - t) / 2)
    mesh = solution.mesh
    assert mesh.areas[np.isin(mesh.region, (5, 6, 8))].sum() == pytest.approx(area, rel=0.005)


def test_the_measures_converge_and_the_raw_peak_does_not():
    def measures(divisions):
        stresses = solved(PIER, divisions)
        raw = np.abs(stresses.field[stresses.solution.mesh.region == 1, 0, NORMAL, 1]).max()
        patch, disc = (
            stresses.peak(Region(r), kind, np.array([0, 1, 0]))
            for r, kind in ((1, NORMAL), (6, SHEAR))
        )
        return np.array([stresses.solution.tip[1], patch, disc, raw])

    coarse, middle, fine = map(measures, (10, 20, 40))
    assert abs(fine[0] / 0.6759e-3 - 1) < abs(coarse[0] / 0.6759e-3 - 1)
    assert abs(fine[1] / -15.17 - 1) < abs(middle[1] / -15.17 - 1)
    assert fine[:3] == pytest.approx(middle[:3], rel=0.03)
    assert fine[3] > 1.2 * middle[3]


def test_ribs_against_calculix():
    # CalculiX 2.20, S4, on the exported whole model.
    tip = solved(replace(PIER, ribs=Ribs(3, 400, 9, 200, 10)), 20).solution.tip
    assert tip == pytest.approx([3.69588, 0.658385e-3, 12.5806], rel=0.003)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"R": "9 m"}, r"does not fit on the members; the limit is \d+ mm"),
        ({"R": "5 m", "L": "9 m"}, r"cuts the inner corner, or nearly; the limit is \d+ mm"),
        ({"mesh": 200}, "the limit is 300,000"),
        ({"mesh": 21}, "even"),
        ({"theta": "50 deg"}, "at least 60 deg"),
        ({"L": "500 mm", "R": "0 mm"}, "the limit is 1100 mm"),
        ({"R": "0 mm", "ribs": 2}, "ribs need an arc"),
    ],
)
def test_what_cannot_be_meshed_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        calculate("corner-fe", INPUTS, **changes)


def test_a_mesh_that_folds_is_a_refusal(kernel):
    shape = ("B=2 m", "D_1=3500 mm", "D_2=533 mm", "L=2005 mm", "R=1645 mm", "theta=79 deg")
    with pytest.raises(InputError, match="the arc folds the mesh"):
        files_of(kernel, CASES / "fe-curved.yaml", "mesh=8", *shape)


def test_the_models_results_do_not_outlive_its_inputs():
    state = calculate("corner-fe", INPUTS, mesh=8).state.varied({"t_f": 21.0})
    assert math.isnan(state["beam_patch_shear"])
    assert "n_dof" in state.outside


def test_a_models_shape_cannot_vary_by_load_case(kernel, tmp_path):
    (tmp_path / "t.csv").write_text("name,t_f [mm]\nA,20\nB,30\n")
    with pytest.raises(InputError, match="column t_f: a numerical model rests on it"):
        files_of(kernel, CASES / "fe-curved.yaml", "mesh=8", f"loads={tmp_path / 't.csv'}")


def test_the_report_and_its_exports(kernel, tmp_path, capsys):
    files = files_of(kernel, CASES / "fe-curved.yaml", "mesh=8", "ribs=2", lang="ja")
    assert_within_margins(files[".pdf"])
    assert "missing from font" not in capsys.readouterr().err
    (tmp_path / "fe.pdf").write_bytes(files[".pdf"])
    assert [cli("export", tmp_path / "fe.pdf", "--to", kind) for kind in ("inp", "vtu")] == [0, 0]
    whole, half = meshio.read(tmp_path / "fe.inp"), meshio.read(tmp_path / "fe.vtu")
    assert sum(len(block) for block in whole.cells) == 2 * len(half.cells[0])
    assert (whole.points[:, 2].min(), half.points[:, 2].max()) == (-1100, 1100)
    assert set(half.cell_data["region"][0].ravel()) == set(range(1, 12))
    loads = (tmp_path / "fe.inp").read_text().split("*CLOAD, OP=NEW\n")[1].split("*")[0]
    forces = np.loadtxt(loads.splitlines(), delimiter=",")[:, 2].reshape(-1, 2)
    assert np.hypot(*forces.sum(axis=0)) == pytest.approx(980665)
