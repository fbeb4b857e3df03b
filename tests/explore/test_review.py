import contextlib
import json
import shutil

import pytest
import sympy
from support import ROOT, calculate, case_inputs, cli

from calclib import InputError, Review
from calclib.core.trace.kinds import InputStep
from calclib.run.case import read_case
from calclib.run.runner import prepare

NAKAI = case_inputs("corner-nakai")
CALCULATIONS = [
    ("box-corner", "corner-guide", {"ductility": True}, "area_ratio_2"),
    ("box-corner", "corner-nakai", {}, "sls_web_1"),
    ("stiffened-plate", "stiffened-plate", {}, "overall_buckling"),
    ("beam-bracing", "beam-both-ends-yield", {}, "spacing"),
    ("beam-bracing", "beam-one-end-yields", {}, "R_spacing"),
    ("angle-connection", "angles-web-pair", {"rotation": "finite"}, "K_phi"),
]


@pytest.mark.parametrize(("report", "case", "changes", "name"), CALCULATIONS)
def test_derivatives_against_finite_differences(report, case, changes, name):
    calc = calculate(report, case_inputs(case), **changes)
    slopes = Review(calc).sensitivity(name).value
    for source in (step.name for step in calc.trace.every(InputStep)):
        x = calc.state[source]
        h = 1e-4 * (abs(x) or 1)
        below, above = [calc.state.varied({source: x + d})[name] for d in (-h, h)]
        assert slopes.get(source, 0) == pytest.approx(
            (above - below) / (2 * h), rel=1e-4, abs=1e-8 * abs(calc.state[name] / h) / 100
        )
    effects = [abs(slope * calc.state[source]) for source, slope in slopes.items()]
    assert effects == sorted(effects, reverse=True)


def test_derivation_and_expansion():
    review = Review(calculate("box-corner", NAKAI))
    assert review.derivation("tau_p_1").value == [
        "D_1",
        "D_2",
        "t_w",
        "M_1",
        "N_1",
        "F_o_1",
        "tau_p_1",
    ]
    M, N, D_1, D_2, t_w = sympy.symbols("M_1 N_1 D_1 D_2 t_w", real=True)
    assert sympy.simplify(review.expand("tau_p_1").value - (M / D_1 - N / 2) / (2 * D_2 * t_w)) == 0


def test_a_saved_case_keeps_its_load_table(tmp_path):
    for name in ("pier.yaml", "pier-loads.xlsx"):
        shutil.copy(ROOT / "reports" / name, tmp_path)
    job = prepare(read_case(tmp_path / "pier.yaml"))
    review = Review(calculate("box-corner", job.given(39)), case=str(tmp_path / "pier.yaml"))
    review.moved["t_w"] = 25.0
    assert read_case(review.save("new.yaml")).inputs == job.case.inputs | {"t_w": "25 mm"}
    with pytest.raises(InputError, match=r"new \.yaml file"):
        review.save("pier.yaml")
    review.moved["M_1"] = 1e9
    with pytest.raises(InputError, match="M_1 must be changed in the load table"):
        review.save("other.yaml")


def test_a_saved_case_keeps_what_the_command_line_changed(tmp_path, monkeypatch):
    for name in ("pier.yaml", "pier-loads.xlsx"):
        shutil.copy(ROOT / "reports" / name, tmp_path)
    options = ("--set", "nu_u=2", "--set", "title.revision=B", "--lang", "en", "--copy-only")
    assert cli("lab", tmp_path / "pier.yaml", "--load-case", "D+L1", *options) == 0
    cells, namespace = json.loads((tmp_path / "pier.review.ipynb").read_bytes())["cells"], {}
    with contextlib.chdir(tmp_path):
        for cell in (cell for cell in cells[:-2] if cell["cell_type"] == "code"):
            monkeypatch.setattr("calclib.Calc.active", namespace.get("calc"))  # as in Jupyter
            exec("".join(cell["source"]), namespace)
        saved = read_case(namespace["review"].save("new.yaml"))
    assert (saved.inputs["nu_u"], saved.title["revision"], saved.lang) == ("2", "B", "en")


def test_a_changed_working_copy_is_kept(tmp_path):
    shutil.copy(ROOT / "reports" / "corner.yaml", tmp_path)
    (tmp_path / "corner.review.ipynb").write_text("my notes")
    assert [cli("lab", tmp_path / "corner.yaml", "--copy-only") for _ in "12"] == [0, 0]
    assert sorted(p.name for p in tmp_path.glob("*.ipynb")) == [
        "corner.review-2.ipynb",
        "corner.review.ipynb",
    ]
    assert (tmp_path / "corner.review.ipynb").read_text() == "my notes"
