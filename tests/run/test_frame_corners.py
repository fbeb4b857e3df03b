"""A corner's forces from a frame's export, against the solver that made the export."""

import itertools
import json

import numpy as np
import pytest
from frame_cases import at_face, forces, job_of, leaning, result_of
from frames import Loads, Model, options_for, portal, save, storeys, tables, write
from support import own_case

from calclib.core.errors import InputError
from calclib.run.case import read_case
from calclib.run.runner import prepare

FACE = {"1": 0.7, "2": 0.9}
UP = np.array([0, 0, 1])
# Of storeys(): the joint, and each leg's member. Beam a runs onward, except at the last column.
CORNERS = [
    ("L", "3", {"1": "4", "2": "2"}),
    ("L", "9", {"1": "8", "2": "10"}),
    ("T", "6", {"1a": "8", "1b": "4", "2": "6"}),
    ("T-column", "2", {"1": "3", "2a": "1", "2b": "2"}),
    ("X", "5", {"1a": "7", "1b": "3", "2a": "5", "2b": "6"}),
]


def said(job):
    return " | ".join(text.en for text in job.warnings)


@pytest.mark.parametrize(
    ("program", "file", "units", "plane", "flipped", "angles"),
    [
        ("SAP2000", "m.xlsx", ("KN", "m"), 0, "", {}),
        ("CSiBridge", "m.csv", ("Tonf", "cm"), 90, "1 3 6 8", {"4": 90, "5": 180}),
        ("ETABS", "m.xlsx", ("Kip", "ft"), 90, "2 4 5 7 10", {"1": 90, "3": 270}),
        ("ETABS", "m.csv", ("kN", "mm"), 0, "1 2 3 4 5 6 7 8 9 10", {}),
        ("midas", "m.xlsx", ("kN", "m"), 0, "2 3 7", {"6": 90}),
        ("midas-ja", "m.csv", ("tonf", "m"), 90, "1 4 5", {}),
        (
            "SAP2000",
            "m.csv",
            ("N", "mm"),
            30,
            "4",
            dict.fromkeys(["1", "2", "5", "6", "9", "10"], 30),
        ),
    ],
)
def test_every_shape_has_the_solvers_forces(tmp_path, program, file, units, plane, flipped, angles):
    offsets = {"3": (1.1, 1.1), "2": (0.9, 1.8), "8": (0.7, 0.2)}
    model = storeys(plane=plane, flipped=flipped.split(), angles=angles, offsets=offsets)
    export = write(model, tmp_path / file, program, *units)
    onward = np.array([np.cos(np.radians(plane)), np.sin(np.radians(plane)), 0])
    for shape, joint, legs in CORNERS:
        job = job_of(export, {"joint": joint} | options_for(program), shape=shape)
        inward = {"1": -UP, "2": -onward if joint == "9" else onward}
        for case, (leg, member) in itertools.product(("Dead", "Live", "Wind"), legs.items()):
            found = [forces(job, case)[f"{force}_{leg}"] for force in "NVM"]
            expected = at_face(model, member, joint, case, FACE[leg[0]], inward[leg[0]])
            assert found == pytest.approx(expected, rel=1e-6, abs=1e-5), (joint, leg, case)


def test_the_sizes_are_those_of_pynites_own_diagrams(tmp_path, monkeypatch):
    from Pynite import FEModel3D

    solved, analyse = [], FEModel3D.analyze_linear
    monkeypatch.setattr(
        FEModel3D, "analyze_linear", lambda fe, **how: (solved.append(fe), analyse(fe, **how))
    )
    job = job_of(write(portal(), tmp_path / "m.csv"), {"joint": 2})
    for case, (leg, name, x) in itertools.product(
        ("Dead", "Wind"), [("1", "2", 0.7), ("2", "1", 7.1)]
    ):
        member, ours = solved[0].members[name], forces(job, case)
        moment = np.hypot(*(member.moment(axis, x, case) for axis in ("My", "Mz")))
        shear = np.hypot(*(member.shear(axis, x, case) for axis in ("Fy", "Fz")))
        closing = 1 if case == "Dead" else -1  # wind opens the windward corner
        assert [ours[f"{force}_{leg}"] for force in "NVM"] == pytest.approx(
            [member.axial(x, case), closing * shear, closing * moment]
        )


@pytest.mark.parametrize(("shape", "joint"), [corner[:2] for corner in CORNERS[1:]])
def test_the_joint_balances_and_the_trace_gives_the_forces(tmp_path, shape, joint):
    export = write(storeys(plane=90, flipped={"3", "6", "10"}), tmp_path / "m.csv")
    job = job_of(export, {"joint": joint, "cases": ["Wind", "L*", "Dead"]}, shape=shape)
    assert job.loads.loads.names == ["Dead", "Live", "Wind"]
    result = result_of(job, 2)
    assert result.verdict.premises["equilibrium"] == "holds"
    for name in ("unbalanced_M", "unbalanced_N_1", "unbalanced_N_2"):
        assert result.state[name] == pytest.approx(0, abs=1e-3)
    for name, values in job.loads.loads.columns.items():
        assert result.trace.steps[name].kind == "formula"
        assert result.envelope.forces.columns[name] == pytest.approx(values)


@pytest.mark.parametrize(("angle", "flipped"), [(78, False), (110, True)])
def test_a_skew_corner_balances_with_its_forces_out_of_the_plane(tmp_path, angle, flipped):
    model = leaning(angle, flipped)
    job = job_of(
        write(model, tmp_path / "m.csv"), {"joint": 2}, "curved-corner", theta=f"{angle} deg"
    )
    state = result_of(job).state
    for name in ("unbalanced_M", "unbalanced_N_1", "unbalanced_N_2"):
        assert state[name] == pytest.approx(0, abs=1e-3)
    # Along the beam to the inner corner, where its soffit meets the column's inner flange.
    x = 0.7 / np.sin(np.radians(angle)) + 0.9 / np.tan(np.radians(angle))
    force, moment = model.section("2", "A", 12 - x if flipped else x)
    found = [abs(forces(job, "A")[name]) for name in ("T_1", "V_z1", "M_z1", "M_1")]
    assert found == pytest.approx(np.abs([moment[0], force[1], moment[2], moment[1]]))


def test_a_face_beyond_a_short_element_is_in_the_next(tmp_path):
    whole = portal()
    members = {"1": ("1", "2"), "2": ("2", "5"), "9": ("4", "5"), "3": ("3", "4")}
    dead = Loads(uniform=dict.fromkeys("29", (0, 0, -150)))
    split = Model(whole.joints | {"5": (0.3, 0, 8)}, members, whole.fixed, {"Dead": dead})
    jobs = [
        job_of(write(m, tmp_path / "m.csv"), {"joint": 2, "cases": "Dead"}) for m in (whole, split)
    ]
    assert forces(jobs[1], "Dead") == pytest.approx(forces(jobs[0], "Dead"))
    bent = Model(
        whole.joints | {"5": (0.3, 0, 8), "4": (12, 0, 10)}, members, whole.fixed, split.cases
    )
    with pytest.raises(InputError, match="no one member carries straight on"):
        job_of(write(bent, tmp_path / "m.csv"), {"joint": 2})


def test_page_one_hears_of_what_is_not_used(tmp_path):
    model = portal(modes={"MODAL": "Wind"})
    job = job_of(write(model, tmp_path / "m.csv"), {"joint": 2}, M_1="1 kN*m")
    assert job.loads.loads.names == ["Dead", "Live", "Wind", "Across"]
    assert forces(job, "Dead")["M_1"] > 100
    assert job.given()["M_1"] != "1 kN*m"
    for words in ("left out: MODAL", "gives M_1; the case"):
        assert words in said(job)


@pytest.mark.parametrize("kind", ["envelopes", "concurrent"])
def test_maxima_and_minima_cover_the_cases_behind_them(tmp_path, kind):
    model = portal(flipped={"2"}, **{kind: {"ENV": ["Dead", "Live", "Wind"]}})
    export = write(model, tmp_path / "m.csv")
    apart = result_of(job_of(export, {"joint": 2, "cases": ["Dead", "Live", "Wind"]}))
    job = job_of(export, {"joint": 2, "cases": ["ENV"]})
    result = result_of(job)
    assert "ENV: the export" in said(job)
    assert json.loads(result.json)["premises"]["equilibrium"]["status"] == "holds"
    assert result.verdict.status == "pass"
    assert not any(
        "equilibrium" in result.trace.steps[n].text.en for f, n in result.flags() if f == "raised"
    )
    worst = max(check.ratio for check in result.verdict.checks)
    assert worst >= max(check.ratio for check in apart.verdict.checks) * (1 - 1e-9)
    if kind == "envelopes":
        assert len(job.loads.loads.names) == 32  # nothing loads the joint along the column
        for ours, theirs in zip(result.verdict.checks, apart.verdict.checks, strict=True):
            assert ours.ratio >= theirs.ratio * (1 - 1e-9), ours.name


def test_magnitudes_take_both_signs_and_other_cases_are_still_balanced(tmp_path):
    model = portal(spectra={"RS": "Wind"})
    model.cases["Twist"] = Loads(joints={"2": (0, 0, 0, 0, 900, 0)})
    export = write(model, tmp_path / "m.csv")
    job = job_of(export, {"joint": 2, "cases": ["Wind", "Twist", "RS"]})
    wind = abs(forces(job, "Wind")["M_1"])
    assert forces(job, "RS (Max) (1 +++; 2 −−−)")["M_1"] == pytest.approx(wind)
    assert forces(job, "RS (Max) (1 +−−; 2 −−−)")["M_1"] == pytest.approx(-wind)
    premise = json.loads(result_of(job).json)["premises"]["equilibrium"]
    assert premise == {"status": "broken", "case": "Twist"}


def with_second_beam():
    model = portal()
    model.joints["5"], model.members["7"] = (0, 6, 8), ("2", "5")
    return model


def bent_in_plan():
    model = portal()
    model.joints["5"], model.members["7"] = (-6, 1, 8), ("2", "5")
    return model


def without(model, *cells):
    found = tables(model)
    rows = found["Element Forces - Frames"]
    rows[:] = [row for row in rows if not all(cell in row for cell in cells)]
    return found


@pytest.mark.parametrize(
    ("make", "loads", "inputs", "message"),
    [
        (portal, {"joint": 77}, {}, "no joint '77'"),
        (portal, {"joint": 1}, {}, "no beam meets a column"),
        (portal, {"joint": 2, "beam": 99}, {}, "no member '99'"),
        (portal, {"joint": 2, "column": 3}, {}, "does not end at joint 2"),
        (portal, {"joint": 2, "beam": 1, "column": 2}, {}, "swap beam and column"),
        (portal, {"joint": 2, "cases": ["Dead", "Snow*"]}, {}, "matches no load case"),
        (portal, {"joint": 2, "cases": []}, {}, "matches no load case"),
        (portal, {"joint": 2}, {"shape": "T"}, "make the shape L, not T"),
        (portal, {"joint": 2}, {"D_2": "1400"}, "D_2"),
        (portal, {"member": 2, "end": "I"}, {}, "give `joint:`"),
        (portal, {"joint": 2, "jiont": 2}, {}, "has no 'jiont'"),
        (storeys, {"joint": 6}, {}, "write `shape: T`"),
        (storeys, {"joint": 6}, {"report": "curved-corner"}, "this report is for L"),
        (with_second_beam, {"joint": 2}, {}, "`beam: 2, column: 1`; or `beam: 7, column: 1`"),
        (bent_in_plan, {"joint": 2}, {"shape": "T"}, "bends there"),
        (leaning, {"joint": 2}, {}, "meet at 78.00°, but a right angle"),
        (leaning, {"joint": 2}, {"report": "curved-corner"}, "write `theta: 78.00 deg`"),
        (leaning, {"joint": 2}, {"report": "curved-corner", "theta": "102 deg"}, "not 102°"),
        (lambda: portal(angles={"1": 20}), {"joint": 2}, {}, "turned 20.0°"),
        (lambda: portal(offsets={"2": (5, 0)}), {"joint": 2}, {}, "export more stations"),
        (lambda: portal(modes={"M": "Wind"}), {"joint": 2, "cases": "M"}, {}, "a mode shape"),
        (lambda: without(portal(), "1", "Live"), {"joint": 2}, {}, "1 has no forces for Live"),
        (lambda: without(portal(envelopes={"E": ["Dead"]}), "Min"), {"joint": 2}, {}, "its minima"),
    ],
)
def test_nothing_is_guessed(tmp_path, make, loads, inputs, message):
    made = make()
    export = save(tables(made) if isinstance(made, Model) else made, tmp_path / "m.csv")
    with pytest.raises(InputError) as refusal:
        job_of(export, loads, **inputs)
    assert message in str(refusal.value)


def test_naming_the_beam_settles_the_choice(tmp_path):
    job = job_of(write(with_second_beam(), tmp_path / "m.csv"), {"joint": 2, "beam": 2})
    assert "their forces are not taken: 7" in said(job)


def test_an_authors_notebook_takes_a_members_end(tmp_path):
    model = portal()
    write(model, tmp_path / "m.csv", force="Tonf")

    def job(columns):
        loads = f"{{loads: {{frame: m.csv, member: 2, end: J, columns: {columns}}}}}"
        cell = "M = calc.input('M', 'kN*m')\nN = calc.input('N', 'kN')"
        return prepare(read_case(own_case(tmp_path, cell, inputs=loads, parameters="")))

    P, *_, M3 = model.six("2", "Live", 12, "SAP2000")
    assert forces(job("{M: M3, N: -1.5 * P}"), "Live") == pytest.approx({"M": M3, "N": -1.5 * P})
    for columns, message in (
        ("{M: V2, N: P}", "M cannot be V2"),
        ("{M: Mz, N: P}", "one of P, V2"),
    ):
        with pytest.raises(InputError, match=message):
            job(columns)


def test_the_slope_of_an_envelope_of_shears_does_not_ease_its_moment(tmp_path):
    # Sway gives the greatest moment at both stations; a wheel, the greatest shear at one.
    model = portal(envelopes={"ENV": ["Sway", "Wheel"]})
    model.cases = {
        "Sway": Loads(joints={"2": (-700, 0, 0)}),
        "Wheel": Loads(points={"2": (1, (0, 0, -900))}),
    }
    export = write(model, tmp_path / "m.csv", "midas")
    job = job_of(export, {"joint": 2, "cases": ["ENV"]} | options_for("midas"))
    worst = at_face(model, "2", "2", "Sway", 0.7, -UP)[2]
    assert job.loads.loads.columns["M_1"].max() / 1e6 == pytest.approx(worst)
