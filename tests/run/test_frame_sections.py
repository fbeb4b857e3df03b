"""The sections and links of a frame's export, in `calclib frame` and on page 1."""

import csv

import pytest
from frame_cases import job_of
from frames import portal, save, storeys, tables, write

from calclib.core.errors import InputError
from calclib.readers.frames.model import Frame
from calclib.run.frame_survey import Survey

BEAM, COLUMN = (1.836, 1.228, 0.036, 0.028), (1.436, 1.228, 0.036, 0.028)
"""The outer sizes of the boxes whose plates' centres are those of the test cases."""


def surveyed(export):
    survey = Survey([export], export.parent)
    survey.write()
    text = (export.parent / "m-box-corner.csv").read_text(encoding="utf-8-sig")
    rows = {row["joint"]: row for row in csv.DictReader(text.splitlines())}
    return rows, " | ".join(survey.remarks)


@pytest.mark.parametrize(("program", "box"), [("SAP2000", "Box/Tube"), ("ETABS", "Steel Tube")])
def test_sections_fill_the_batch_table(tmp_path, program, box):
    turned = (1.228, 1.440, 0.028, 0.040)
    sections = {"1": (box, *turned), "2": (box, *BEAM), "3": ("Steel Pipe", 1.4, 1.4, 0.03, 0.03)}
    model = portal(angles={"1": 90}, sections=sections)
    rows, remarks = surveyed(write(model, tmp_path / "m.csv", program, length="cm"))
    sizes = {"B": 1200, "D_1": 1800, "D_2": 1400, "t_f1": 36, "t_f2": 40, "t_w": 28}
    assert {name: float(rows["2"][f"{name} [mm]"]) for name in sizes} == sizes
    assert list(rows) == ["2"]
    assert "joint-4 is in no table: member 3 is no box, but the Steel Pipe S3" in remarks
    with pytest.raises(InputError, match="member 3 is no box"):
        job_of(tmp_path / "m.csv", {"joint": 4})


def test_what_the_legs_do_not_share_is_not_guessed(tmp_path):
    wide = ("Box/Tube", 1.436, 1.532, 0.036, 0.032)
    model = portal(sections={"1": wide, "2": ("Box/Tube", *BEAM), "3": ("General", 1, 1, 0, 0)})
    rows, _ = surveyed(write(model, tmp_path / "m.csv"))
    cells = [rows["2"][f"{name} [mm]"] for name in ("B", "t_w", "t_w1", "t_w2")]
    assert cells == ["", "", "28", "32"]
    assert (rows["4"]["D_1 [mm]"], rows["4"]["D_2 [mm]"]) == ("1800", "")


def test_a_typed_size_that_was_not_analysed_is_named(tmp_path):
    model = portal(sections={"1": ("Box/Tube", *COLUMN), "2": ("Box/Tube", *BEAM)})
    export = write(model, tmp_path / "m.csv")
    assert not any("analysed" in text.en for text in job_of(export, {"joint": 2}).warnings)
    job = job_of(export, {"joint": 2}, t_f2="45 mm")
    assert any("`t_f2` is 45 mm, against 36 mm in member 1." in w.en for w in job.warnings)
    assert Frame.from_data(job.loads.frame.to_data()).sections == job.loads.frame.sections


def test_sections_show_that_an_overhang_ends_in_the_panel(tmp_path):
    model = portal(sections={"1": ("Box/Tube", *COLUMN), "2": ("Box/Tube", *BEAM)})
    model.joints["9"], model.members["s"] = (-0.7, 0, 8), ("2", "9")
    assert surveyed(write(model, tmp_path / "m.csv"))[0]["2"]["shape"] == "L"


@pytest.mark.parametrize(("gap", "links"), [(0.001, {}), (0.9, {"K": ("4", "9")})])
def test_a_corner_across_two_joints_is_named(tmp_path, gap, links):
    found = tables(portal(links=links))
    found["Joint Coordinates"].append(["9", "GLOBAL", "Cartesian", 12, 0, 8, "No", 12, 0, 8 + gap])
    found["Connectivity - Frame"][4][2] = "9"
    rows, remarks = surveyed(save(found, tmp_path / "m.csv"))
    assert "4" not in rows
    by = "link K" if links else "a link or a constraint"
    assert f"Beam 2 at joint 9 and column 3 at joint 4 are joined by {by}" in remarks


def test_whole_corners_draw_no_remark(tmp_path):
    assert surveyed(write(storeys(), tmp_path / "m.csv"))[1] == ""
