"""Copies of the second release's notebooks, which leave their premises to the library."""

from pathlib import Path

import pytest
from support import calculate, summary

from calclib.notebook.source.declared_inputs import read_notebook

SECOND = Path(__file__).parent / "notebooks" / "second"
GIVEN = {"factors": "given", "alpha": 1.2, "beta": 1.3, "L": None, "R": None}
ROW = {"M_2": "8500 kN*m", "N_2": "2700 kN", "V_2": "450 kN"}


@pytest.mark.parametrize(
    ("name", "changes", "premises"),
    [
        ("angle-connection", {}, {"elastic_angles"}),
        (
            "beam-bracing",
            {"R_req": None, "K_e": 1, "k_c": "9 kN/mm", "R_0": 3},
            {"compact_section", "end_restraint", "plastic_moment", "web_shear", "medium_flange"},
        ),
        ("curved-corner", GIVEN, {"equilibrium", "web_buckling_1", "unreduced_shear"}),
        (
            "curved-corner",
            {"mesh": 8, "sigma_a": "400 MPa", "fe_loads": [ROW]},
            {"panel_buckling", "mesh_density", "modelled_loads"},
        ),
    ],
)
def test_a_copy_still_tests_its_premises(name, changes, premises):
    path = SECOND / f"{name}.ipynb"
    found = summary(calculate(path, read_notebook(path).examples, **changes))
    assert found["status"] != "fail"
    assert premises <= found["premises"].keys()
