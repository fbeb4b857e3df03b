"""No result of a frame is dropped, misread or put together without a word."""

import json
from dataclasses import replace

import pytest
from frame_cases import forces, job_of, result_of
from frames import options_for, portal, write

from calclib.core.errors import InputError
from calclib.loads.table import read_loads
from calclib.run.runner import prepare
from calclib.sheet.inputs import Input, Inputs

HEAD = """TABLE:  Joint Coordinates
Joint,XorR,Y,Z,GlobalX,GlobalY,GlobalZ
Text,m,m,m,m,m,m
1,0,0,0,0,0,0
2,0,0,8,0,0,8
3,6,0,8,6,0,8

TABLE:  Connectivity - Frame
Frame,JointI,JointJ
Text,Text,Text
1,1,2
2,2,3

TABLE:  Element Forces - Frames
Frame,Station,OutputCase,CaseType,StepType,P,V2,V3,T,M2,M3
Text,m,Text,Text,Text,KN,KN,KN,KN-m,KN-m,KN-m
"""


def rows(case, step="", tip=300, w=0, rising=0, point=(0, 0), on_joint=0):
    """A 6 m cantilever on a column, by statics. `rising` is a triangular load at the joint."""

    def cut(x):
        P, s = point[0] * (x < point[1]), 6 - x
        V = tip + w * s + rising * s**2 / 12 + P
        return V, tip * s + w * s**2 / 2 + rising * s**3 / 36 + P * (point[1] - x)

    label, (N, M) = f"{case},Combination,{step}", cut(0)
    beam = [f"2,{x},{label},0,{-cut(x)[0]:.2f},0,0,0,{-cut(x)[1]:.2f}\n" for x in range(7)]
    return "".join(beam + [f"1,{x},{label},{-N - on_joint},0,0,0,0,{M}\n" for x in (0, 4, 8)])


def job(folder, *cases, **options):
    (export := folder / "m.csv").write_text(HEAD + "".join(cases))
    return job_of(export, {"joint": 2} | options)


def said(job):
    return " | ".join(text.en for text in job.warnings)


@pytest.mark.parametrize("order", [1, -1])
def test_a_case_and_an_envelope_of_one_name_are_both_used(tmp_path, order):
    cases = [rows("LL"), rows("LL", "Max", tip=-100), rows("LL", "Min", tip=4000)]
    found = job(tmp_path, *cases[::order])
    assert forces(found, "LL")["M_1"] == pytest.approx(300 * 5.3)
    assert found.loads.loads.columns["M_1"].max() == pytest.approx(4000 * 5.3e6)


def test_extremes_that_are_not_used_are_named(tmp_path):
    steps = {"Max": -100, "Min": 400, "Max M3": -100, "Min M3": 400}
    found = job(tmp_path, *(rows("LL", step, tip) for step, tip in steps.items()))
    assert "other rows: LL (Max M3), LL (Min M3)." in said(found)


def test_patterns_ignore_letter_case(tmp_path):
    found = job(tmp_path, rows("ULS1"), rows("uls2"), rows("SLS"), cases=["ULS*"])
    assert found.loads.loads.names == ["ULS1", "uls2"]


def test_a_case_of_other_members_is_named(tmp_path):
    found = job(tmp_path, rows("Dead"), "7,0,Live,LinStatic,,1,1,0,0,0,1\n")
    assert "other members only, and are not checked: Live." in said(found)
    assert "every load case" not in found.loads.assumptions[0].en


def test_an_excerpt_refuses_a_case_that_it_did_not_keep(tmp_path):
    found = job(tmp_path, rows("Dead"), rows("Live"), rows("Wind"), cases=["Dead", "Wind"])
    every = replace(found.case, frame=found.case.frame | {"cases": []}, export=found.loads.frame)
    with pytest.raises(InputError, match="has no forces for Live"):
        prepare(every)


def test_each_case_has_its_own_stations(tmp_path):
    sparse = "".join(line for line in rows("Live", w=50).splitlines(True) if line[:4] != "2,1,")
    found = job(tmp_path, rows("Dead"), sparse, rows("Wind", tip=-80))
    assert found.loads.exported.columns["frame_x_B_1"].tolist() == [1000, 2000, 1000]
    moments = [300 * 5.3, 300 * 5.3 + 50 * 5.3**2 / 2, -80 * 5.3]
    assert found.loads.loads.columns["M_1"] / 1e6 == pytest.approx(moments)


def test_equal_maxima_and_minima_are_one_static_case(tmp_path):
    found = job(tmp_path, rows("PD", "Max"), rows("PD", "Min"))
    assert found.loads.loads.names == ["PD"]
    assert json.loads(result_of(found).json)["premises"]["equilibrium"]["status"] == "holds"


@pytest.mark.parametrize("place", [0.2, 0.55, 0.9])
def test_a_point_load_between_stations_is_refused(tmp_path, place):
    with pytest.raises(InputError, match=r"V_1 at the panel's face may be .* more stations"):
        job(tmp_path, rows("Live", point=(100, place)))


def test_so_is_one_between_quarter_points(tmp_path):
    model = portal()
    model.cases["Live"].points["2"] = (0.5, (0, 0, -900))
    with pytest.raises(InputError, match="in Live, the load on member 2 is not uniform"):
        job_of(write(model, tmp_path / "m.csv", "midas"), {"joint": 2} | options_for("midas"))


def test_rounding_and_a_triangular_load_are_not_refused(tmp_path):
    found = job(tmp_path, rows("Small", tip=0.137, w=0.333), rows("Earth", tip=0, rising=90))
    assert "between the stations used, in Earth," in said(found)
    assert forces(found, "Earth")["V_1"] == pytest.approx(90 * 5.3**2 / 12, rel=0.01)


@pytest.mark.parametrize("loads", [{"w": 500}, {}, {"on_joint": 3000}, {"on_joint": -3000}])
def test_a_load_in_the_panel_or_on_the_joint_raises_no_doubt_of_signs(tmp_path, loads):
    found = job(tmp_path, rows("Dead", **loads))
    result = result_of(found)
    raised = " ".join(result.trace.steps[n].text.en for f, n in result.flags() if f == "raised")
    assert "signs" not in raised + said(found)
    assert "broken" not in result.verdict.premises.values()
    assert ("a load acts on the joint" in said(found)) == ("on_joint" in loads)


@pytest.mark.parametrize(
    ("name", "step", "warns"),
    [
        ("ENV(max)", "", True),
        ("C1", "Min", True),
        ("活荷重(最大)", "", True),
        ("Mining", "", False),
    ],
)
def test_joined_extremes_are_warned_of(tmp_path, name, step, warns):
    lines = ["Member,Case,StepType,M [kN*m]", f"1,{name},{step},5", f"2,{name},{step},6"]
    (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
    options = {"file": "t.csv", "columns": {"name": "Case", "M_1": "M", "M_2": "M"}}
    options["where"] = {"M_1": {"Member": "1"}, "M_2": {"Member": "2"}}
    inputs = Inputs([Input(name, "kN*m") for name in ("M_1", "M_2")])
    table = read_loads(options, tmp_path, inputs, {})
    assert ("need not act together" in said(table)) == warns
