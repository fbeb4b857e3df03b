"""What a frame's export can and cannot show of a corner, against the solver that made it."""

import numpy as np
import pytest
import yaml
from frame_cases import at_face, case_file, forces, job_of, result_of
from frames import Loads, Model, options_for, portal, save, storeys, tables, write

from calclib.core.errors import InputError
from calclib.run.cases.reading import read_case
from calclib.run.runner import prepare

DOWN = np.array([0, 0, -1])
FORCES, AXES = "Element Forces - Frames", "Frame Local Axes Assignments 1 - Typical"


def loaded(model, **cases):
    model.cases = cases
    return model


def girders(*places, load=3000, w=0, member="2", **more):
    points = {member: [(at, (0, 0, -load)) for at in places]}
    return Loads(points=points, uniform={member: (0, 0, -w)}, **more)


def corner(folder, model, program="SAP2000", loads=(), **inputs):
    found = tables(model, program) if isinstance(model, Model) else model
    loads = {"joint": 2} | options_for(program) | dict(loads)
    return job_of(save(found, folder / "m.csv"), loads, **inputs)


def premises(job):
    return result_of(job).verdict.premises


def said(job):
    return " | ".join(text.en for text in (*job.warnings, *job.loads.assumptions))


def beam_face(model, case, member="2", joint="2"):
    return at_face(model, member, joint, case, 0.7, DOWN)


# Design loads


@pytest.mark.parametrize(
    ("program", "names", "loads", "status"),
    [
        ("SAP2000", ["Dead", "EQ+X", "EQ+Y"], {}, "broken"),
        ("SAP2000", ["DC+DW", "LL+IM", "EQ"], {}, "broken"),
        ("SAP2000", ["D+L", "1.05D+EQ"], {}, "holds"),
        ("ETABS", ["Dead", "Live"], {}, "broken"),
        ("SAP2000", ["Dead", "Live"], {"cases": ["*"]}, "holds"),
        ("SAP2000", ["Dead"], {}, "holds"),
        ("midas", ["DL", "EQ+X", "T+30"], {}, "broken"),
        ("midas", ["DL", "cLCB1"], {}, "holds"),
        ("midas", ["D+L", "D + 1.5W"], {}, "holds"),
    ],
)
def test_basic_cases_are_no_design_loads(tmp_path, program, names, loads, status):
    model = loaded(portal(are_combined=False), **dict.fromkeys(names, girders(w=100)))
    job = corner(tmp_path, model, program, loads)
    verdict = result_of(job).verdict
    assert verdict.premises["combined_loads"] == status
    assert (verdict.status == "fail") == ("is a combination" in said(job)) == (status == "broken")


def test_that_premise_can_be_waived(tmp_path):
    path = case_file(write(portal(are_combined=False), tmp_path / "m.csv"), {"joint": 2})
    waiver = {"waive": {"combined_loads": "Each was analysed with its factors."}}
    path.write_text(path.read_text() + yaml.safe_dump(waiver))
    job = prepare(read_case(path))
    assert (premises(job)["combined_loads"], job.parameters()["waive"]) == ("waived", {})


# Equilibrium


def with_node_in_panel():
    members = {"1": ("1", "2"), "2": ("2", "5"), "9": ("5", "4"), "3": ("3", "4")}
    cases = {"A": Loads(joints={"5": (0, 0, -4000)})}
    return Model(portal().joints | {"5": (0.5, 0, 8)}, members, ("1", "3"), cases)


def with_pedestal():
    model = loaded(portal(), A=Loads(joints={"5": (900, 0, -2000)}))
    model.joints["5"], model.members["7"] = (0, 0, 8.9), ("2", "5")
    return model


def with_brace():
    model = loaded(portal(), A=girders(w=200, joints={"5": (0, 500, -900)}))
    model.joints["5"], model.members["7"] = (2, 4, 8), ("2", "5")
    return model


SOUND = {
    "a sway that cancels the load": lambda: loaded(
        portal(), A=girders(w=300, joints={"2": (1300, 0, 0)})
    ),
    "a girder on a node in the panel": with_node_in_panel,
    "a girder on the member in the panel": lambda: loaded(portal(), A=girders(0.5)),
    "a girder in the end offset": lambda: loaded(portal(offsets={"2": (0.7, 0.7)}), A=girders(0.5)),
    "a bearing on a pedestal": with_pedestal,
    "a third member": with_brace,
    "envelopes, spectra and offsets": lambda: portal(
        envelopes={"E": ["Dead", "Live", "Wind"]},
        concurrent={"C": ["Dead", "Wind"]},
        spectra={"RS": "Wind"},
        offsets={"1": (0, 1.8), "2": (0.7, 0.7)},
    ),
}


@pytest.mark.parametrize("name", SOUND)
def test_sound_forces_balance_at_the_joint(tmp_path, name):
    found = tables(SOUND[name]())
    del found[AXES]  # the stricter test of an envelope applies
    job = corner(tmp_path, found, loads={"beam": 2})
    assert premises(job)["equilibrium"] == "holds"
    assert "do not balance" not in said(job)


@pytest.mark.parametrize("kind", ["envelopes", "concurrent"])
@pytest.mark.parametrize("behind", [["Dead", "Live"], ["Dead", "Wind"]])
def test_a_turned_column_shows_in_an_envelope(tmp_path, kind, behind):
    # Dead and Wind bend the corner in opposite senses, so their range covers zero.
    found = tables(portal(angles={"1": 90}, **{kind: {"ENV": behind}}))
    assert premises(corner(tmp_path, found, loads={"cases": "ENV"}))["equilibrium"] == "holds"
    del found[AXES]
    assert premises(corner(tmp_path, found, loads={"cases": "ENV"}))["equilibrium"] == "broken"


def test_a_member_without_forces_leaves_the_balance_untested(tmp_path):
    found = tables(with_pedestal())
    found[FORCES] = [row for row in found[FORCES] if row[0] != "7"]
    job = corner(tmp_path, found)
    assert premises(job)["equilibrium"] == "untested"
    assert "could not be read: 7" in said(job)


def with_spectrum(model):
    """Dead plus and less the magnitudes of Wind, under plain names."""
    found = tables(model, "midas")
    head, *rows = found["Beam Force"]
    dead, wind = ([row for row in rows if row[1] == name] for name in ("Dead", "Wind"))
    found["Beam Force"] = [head] + [
        [d[0], name, *d[2:5], *(np.array(d[5:]) + sign * np.abs(w[5:])).tolist()]
        for name, sign in (("cLCB1", 1), ("cLCB2", -1))
        for d, w in zip(dead, wind, strict=True)
    ]
    return found


@pytest.mark.parametrize("spectra", [["cLCB*"], {"D+EQ": ["cLCB1", "cLCB2"]}])
def test_a_combination_with_a_spectrum_can_be_declared(tmp_path, spectra):
    model = portal()
    model.cases["Dead"] = girders(6)
    found = with_spectrum(model)
    assert "under `spectra`" in said(corner(tmp_path, found, "midas"))
    job = corner(tmp_path, found, "midas", {"spectra": spectra})
    assert premises(job)["equilibrium"] == "holds"
    dead, wind = (beam_face(model, case)[2] for case in ("Dead", "Wind"))
    moments = job.loads.loads.columns["M_1"] / 1e6
    assert moments.max() >= dead + abs(wind) - 1e-6
    assert moments.min() <= dead - abs(wind) + 1e-6
    # The forces with their true signs are the measure.
    sways = {f"S{x}": girders(6, joints={"2": (x, 0, 0)}) for x in (700, -700)}
    true = result_of(corner(tmp_path, loaded(portal(), **sways))).verdict.checks
    for ours, signed in zip(result_of(job).verdict.checks, true, strict=True):
        assert signed.ratio * (1 - 1e-9) <= ours.ratio, ours.name
    with pytest.raises(InputError, match="name both"):
        corner(tmp_path, found, "midas", {"spectra": "cLCB1"})


def test_an_envelope_puts_no_load_on_an_unloaded_joint(tmp_path):
    sways = {f"S{x}": girders(6, joints={"4": (x, 0, 0)}) for x in (1500, -1500)}
    model = loaded(portal(envelopes={"ENV": list(sways)}), **sways)
    checks = result_of(corner(tmp_path, model, loads={"cases": "ENV"})).verdict.checks
    ratios = {check.name: check.ratio for check in checks}
    for j in "12":
        assert ratios[f"uls_panel_inner_{j}"] == pytest.approx(ratios[f"uls_panel_{j}"])


# The shear at the face


def test_equal_girders_between_the_only_two_stations(tmp_path):
    model = loaded(portal(), A=girders(3, 9))
    found = tables(model, "midas")
    found["Beam Force"] = [row for row in found["Beam Force"] if "/4" not in row[2]]
    job = corner(tmp_path, found, "midas")
    assert forces(job, "A")["V_1"] == pytest.approx(3000)
    assert forces(job, "A")["M_1"] >= beam_face(model, "A")[2]
    assert "the greater is taken" in said(job)


@pytest.mark.parametrize("places", [(1.5,), (1.5, 10.5), (1, 2)])
def test_girders_about_the_middle_of_a_quarter(tmp_path, places):
    model = loaded(portal(), A=girders(*places, w=50))
    found, (_, V, M) = forces(corner(tmp_path, model, "midas"), "A"), beam_face(model, "A")
    assert V <= found["V_1"] <= V + 50 * 0.7 + 1e-6
    assert found["M_1"] == pytest.approx(M, abs=0.1 * V * 0.7) or abs(found["M_1"]) > abs(M)


@pytest.mark.parametrize("flipped", [(), {"2"}])
@pytest.mark.parametrize("at", [0.4, 0.8, 1.5, 2.6])
def test_an_envelope_covers_a_girder_between_its_stations(tmp_path, flipped, at):
    at = 12 - at if flipped else at
    model = portal(flipped=flipped, envelopes={"ENV": ["A", "B"]})
    loaded(model, A=girders(at), B=girders(at, load=1500))
    columns = corner(tmp_path, model, "midas", {"cases": "ENV"}).loads.loads.columns
    _, V, M = np.transpose([beam_face(model, case) for case in "AB"])
    assert columns["V_1"].min() / 1e3 <= V.min() + 1e-3 <= columns["V_1"].max() / 1e3 + 2e-3
    if V.min() > 0:  # the girder is beyond the face
        assert columns["V_1"].max() / 1e3 == pytest.approx(V.max())
    assert columns["M_1"].min() / 1e6 <= M.min() + 1e-3 <= columns["M_1"].max() / 1e6 + 2e-3


@pytest.mark.parametrize("flipped", [(), {"2"}])
@pytest.mark.parametrize(("offset", "at"), [(0.7, 0.7), (1.0, 1.0), (1.2, 0.9), (1.2, 0.5)])
def test_a_girder_at_or_inside_an_end_offset(tmp_path, flipped, offset, at):
    model = portal(flipped=flipped, offsets={"2": (offset, offset)})
    loaded(model, A=girders(12 - at if flipped else at, w=40))
    found = forces(corner(tmp_path, model), "A")
    _, V, M = at_face(model, "2", "2", "A", 0.6899, DOWN)  # just inside a load on the face
    assert found["V_1"] >= V - 1
    assert abs(found["M_1"]) >= abs(M - V * 0.0101) - 1
    if at >= 0.7:
        assert found["V_1"] == pytest.approx(V, abs=1)


def test_girders_in_both_offsets_of_a_tee(tmp_path):
    model = storeys(1, offsets={"2": (0, 1.2), "4": (1.2, 0)})
    points = {"2": (11, (0, 0, -3000)), "4": (1, (0, 0, -3000))}
    found = forces(
        corner(tmp_path, loaded(model, A=Loads(points=points)), loads={"joint": 4}, shape="T"), "A"
    )
    for leg, member in (("V_1a", "4"), ("V_1b", "2")):
        assert beam_face(model, "A", member, "4")[1] <= found[leg] + 1e-3


def test_a_bearing_on_the_joint_is_no_load_in_the_offset(tmp_path):
    model = portal(offsets={"2": (1.2, 1.2)})
    loaded(model, A=girders(w=100, joints={"2": (0, 0, -5000)}))
    found = forces(corner(tmp_path, model), "A")
    assert [found[f"{force}_1"] for force in "NVM"] == pytest.approx(beam_face(model, "A"))


def test_nor_is_a_sway_force_in_an_envelope(tmp_path):
    model = portal(envelopes={"ENV": ["Dead", "Wind"]}, offsets={"1": (0, 1.8)})
    job = corner(tmp_path, model, loads={"cases": "ENV"})
    shears = [at_face(model, "1", "2", case, 0.9, [1, 0, 0])[1] for case in ("Dead", "Wind")]
    found = job.loads.loads.columns["V_2"] / 1e3
    assert (found.max(), found.min()) == pytest.approx(shears)


# Corners as they are built


def overhung(length, joint="2"):
    model = loaded(portal(), A=girders(w=100, joints={"9": (0, 0, -2000)}))
    x = -length if joint == "2" else 12 + length
    model.joints["9"], model.members["s"] = (x, 0, 8), (joint, "9")
    return model


@pytest.mark.parametrize(("joint", "side"), [("2", "a"), ("4", "b")])
def test_a_short_overhang_is_a_load_on_the_joint(tmp_path, joint, side):
    model = overhung(0.5, joint)
    expected = beam_face(model, "A", joint=joint)
    for shape, leg in (("L", "1"), ("T", f"1{side}")):
        job = corner(tmp_path, model, loads={"joint": joint}, shape=shape)
        assert [forces(job, "A")[f"{force}_{leg}"] for force in "NVM"] == pytest.approx(expected)
        assert premises(job)["equilibrium"] == "holds"
        assert "Member s ends inside the panel" in said(job)
    # A column so shallow that the overhang leaves it makes another corner.
    assert job.loads.leaves_stations("D_2", [900])


def test_a_longer_one_makes_a_tee(tmp_path):
    with pytest.raises(InputError, match="make the shape T, not L"):
        corner(tmp_path, overhung(1.0))


@pytest.mark.parametrize("slope", [0.02, -0.03, 0.1])
def test_a_sloping_beam_is_resolved_square_to_the_column(tmp_path, slope):
    model = loaded(portal(), A=girders(6))
    model.joints["4"] = (12, 0, 8 + 12 * slope)
    job = corner(tmp_path, model)
    (along, _, up), _ = model.on_joint("2", "2", "A")
    found = forces(job, "A")
    assert (found["N_1"], found["V_1"]) == pytest.approx((-along, -up))
    assert (found["V_2"], found["N_2"]) == pytest.approx((-along, -up))
    assert f"slopes by {100 * abs(slope):g}%" in said(job)


def test_a_crown_is_a_tee_and_a_steep_beam_is_refused(tmp_path):
    model = loaded(storeys(1), A=girders(6))
    model.joints["4"] = (12, 0, 8.6)
    found = forces(corner(tmp_path, model, loads={"joint": 4}, shape="T"), "A")
    assert found["V_1a"] + found["V_1b"] == pytest.approx(found["N_2"])
    assert found["N_1a"] - found["N_1b"] == pytest.approx(found["V_2"])
    model = portal()
    model.joints["4"] = (12, 0, 9.4)
    with pytest.raises(InputError, match="within a slope of 10%"):
        corner(tmp_path, model)


# Out of the plane


def test_forces_out_of_the_plane_are_checked_where_there_are_any(tmp_path):
    model = loaded(portal(), Dead=girders(w=100), EQ=Loads(joints={"2": (0, 0, 0, 30000, 0, 0)}))
    assert "M_z2" not in corner(tmp_path, model, loads={"cases": "Dead"}).loads.loads.columns
    job = corner(tmp_path, model)
    moment = model.section("1", "EQ", 7.1)[1]
    found = forces(job, "EQ")
    assert (abs(found["M_z2"]), abs(found["T_2"])) == pytest.approx(abs(moment[[0, 2]]))
    assert {check.name: check for check in result_of(job).verdict.checks}["sls_biaxial_2"].ratio > 1


@pytest.mark.parametrize("offsets", [{}, {"5": (0, 1.8), "7": (1.2, 0)}])
def test_an_envelope_gives_their_magnitudes_once(tmp_path, offsets):
    model = storeys(offsets=offsets, envelopes={"ENV": ["Dead", "Across", "Back"]})
    model.cases["Back"] = Loads(joints={"6": (0, -300, 0)})
    single, envelope = (
        corner(tmp_path, model, loads={"joint": 5, "cases": cases}, shape="X").loads.loads
        for cases in (["Dead", "Across", "Back"], ["ENV"])
    )
    assert len(envelope.names) <= 8**4
    for name in (name for name in single.columns if name[0] == "T" or "z" in name):
        greatest = abs(single.columns[name]).max()
        assert greatest * (1 - 1e-9) <= abs(envelope.columns[name]).min() <= greatest * 1.25, name
