"""Exports of frames that PyNite analysed give PyNite's forces back, in global axes."""

import hashlib
import json
from collections import Counter
from functools import partial

import frames
import numpy as np
import openpyxl
import pytest
from frames import MIDAS_SIGNS

from calclib import InputError
from calclib.readers.frames.end_forces import end_forces
from calclib.readers.frames.export import read_frame
from calclib.readers.frames.model import Frame


def in_global(frame, member, station):
    """In kN and kN·m."""
    axes, forces = np.array(frame.members[member].axes), np.array(station.forces)
    return np.concatenate([forces[:3] @ axes / 1e3, forces[3:] @ axes / 1e6])


def assert_recovered(frame, model):
    for member, (i, j) in model.members.items():
        assert frame.members[member].length == pytest.approx(1000 * model.length(member))
        for case in model.cases:
            first, *_, last = frame.stations(member, case)
            for station, joint, sign in ((first, i, 1), (last, j, -1)):
                expected = np.concatenate(model.on_joint(member, joint, case))
                assert sign * in_global(frame, member, station) == pytest.approx(expected, abs=1e-6)


@pytest.fixture(scope="module")
def skew():
    model = frames.storeys(plane=35, flipped={"1", "3", "6"}, angles={"2": 90, "3": 25, "6": -110})
    model.members["brace"] = ("1", "5")
    return model


@pytest.mark.parametrize("name", ["model.xlsx", "model.csv", "tables"])
@pytest.mark.parametrize("program", frames.PROGRAMS)
def test_each_layout_gives_the_solvers_end_forces(tmp_path, skew, program, name):
    encoding = "cp932" if program == "midas-ja" else "utf-8"
    path = frames.write(skew, tmp_path / name, program, encoding=encoding)
    frame = read_frame(path, frames.options_for(program))
    assert frame.program == program.removesuffix("-ja")
    assert_recovered(frame, skew)


@pytest.mark.parametrize("flipped", [(), ("1", "2", "3")])
@pytest.mark.parametrize("plane", [0, 90, 180, 250])
def test_any_plane_and_either_direction(tmp_path, plane, flipped):
    model = frames.portal(plane, flipped)
    for program in ("SAP2000", "ETABS", "midas"):
        path = frames.write(model, tmp_path / "model.csv", program)
        assert_recovered(read_frame(path, frames.options_for(program)), model)


@pytest.mark.parametrize(
    ("program", "force", "length"),
    [
        ("SAP2000", "KN", "mm"),
        ("SAP2000", "Tonf", "cm"),
        ("SAP2000", "Kip", "in"),
        ("SAP2000", "Lb", "ft"),
        ("ETABS", "Kgf", "m"),
        ("midas", "N", "m"),
        ("midas", "kips", "ft"),
    ],
)
def test_any_units(tmp_path, skew, program, force, length):
    path = frames.write(skew, tmp_path / "model.csv", program, force, length)
    assert_recovered(read_frame(path, frames.options_for(program)), skew)


def test_a_cut_frame_survives_json_with_its_provenance(tmp_path, skew):
    path = frames.write(skew, tmp_path / "model.xlsx", "ETABS")
    whole = read_frame(path)
    cut = Frame.from_data(json.loads(json.dumps(whole.cut(["3"]).to_data())))
    assert list(cut.results) == ["3"]
    assert cut.stations("3", "Live") == whole.stations("3", "Live")
    assert cut.members_at("2") == whole.members_at("2")
    assert cut.files[0].sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


def changed(folder, model, program, change, name="model.csv", **options):
    found = frames.tables(model, program)
    change(found)
    return read_frame(frames.save(found, folder / name), frames.options_for(program) | options)


def put(title, row, column, value):
    return lambda found: found[title][row].__setitem__(column, value)


SAP_FORCES = "Element Forces - Frames"
SAP_ANGLES = "Frame Local Axes Assignments 1 - Typical"


@pytest.mark.parametrize("program", ["SAP2000", "ETABS"])
def test_offsets_point_loads_and_meshes(tmp_path, program):
    model = frames.portal(offsets={"2": (0.5, 0.7)}, meshed=("2",))
    frame = read_frame(frames.write(model, tmp_path / "model.xlsx", program))
    stations = frame.stations("2", "Live")
    distances = [500, 3200, 4500, 4500, 4800, 4800, 5900, 8600, 11300]
    assert [station.distance for station in stations] == pytest.approx(distances)
    for index, station in enumerate(stations):
        expected = np.concatenate(model.section("2", "Live", distances[index] / 1000, index > 2))
        assert in_global(frame, "2", station) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("name", ["model.xlsx", "model.csv"])
def test_a_station_names_its_row_as_exported(tmp_path, name):
    path = frames.write(frames.portal(), tmp_path / name, force="Tonf", length="cm")
    station = read_frame(path).stations("2", "Across")[1]
    if name.endswith("csv"):
        row = path.read_text().splitlines()[station.row - 1].split(",")
    else:
        row = [cell.value for cell in openpyxl.load_workbook(path)[SAP_FORCES][station.row]]
    assert (str(row[0]), row[2], station.written) == ("2", "Across", "300 cm")
    assert station.exported == pytest.approx([float(cell) for cell in row[6:12]])
    assert (station.table.file, station.table.sheet) == (name, SAP_FORCES)
    assert [(c.title, c.unit, c.sign) for c in station.table.columns][4] == ("M2", "tf·cm", -1)


@pytest.mark.parametrize("program", ["SAP2000", "ETABS", "midas", "midas-ja"])
def test_the_nature_of_each_case(tmp_path, program):
    both = ["Dead", "Wind"]
    model = frames.portal(
        envelopes={"ENV": both},
        concurrent={"MV": both},
        spectra={"EQ": "Wind"},
        modes={"MODAL": "Wind"},
        histories={"TH": both},
    )
    frame = read_frame(
        frames.write(model, tmp_path / "m.csv", program), frames.options_for(program)
    )
    natures = Counter(case.nature for case in frame.cases_of("1"))
    assert natures == Counter(static=4, envelope=2, concurrent=12, unsigned=1, mode=1, step=2)
    (least,) = (c for c in frame.cases.values() if (c.extreme, c.component) == ("min", 0))
    assert frame.stations("1", least.name)[0].forces == frame.stations("1", "Dead")[0].forces


@pytest.mark.parametrize(
    ("row", "axis_2"),
    [
        (["1-2", "Coord Dir", "GLOBAL", "Z", "-Y", "", "", "", "", ""], (0, -1, 0)),
        (["1-3", "Coord Dir", "GLOBAL", "+X", "+Y", "", "", "", "", ""], (0, -1, 0)),
        (["1-2", "Two Joints", "", "", "", "4", "1", "", "", ""], (-1, 0, 0)),
        (["1-2", "Two Joints", "", "", "", "None", "4", "", "", ""], (1, 0, 0)),
        (["1-2", "Two Joints", "", "", "", "3", "None", "", "", ""], (-1, 0, 0)),
        (["1-2", "Two Joints", "GLOBAL", "Z", "-Y", "None", "None", "", "", ""], (0, -1, 0)),
        (["1-2", "User Vector", "GLOBAL", "", "", "", "", 3, 4, 9], (0.6, 0.8, 0)),
        (["1-2", "User Vector", "PIER", "", "", "", "", 3, 4, 9], None),
        (["1-2", "Coord Dir", "GLOBAL", "+CR", "+X", "", "", "", "", ""], None),
    ],
)
def test_advanced_axes_and_then_the_angle(tmp_path, row, axis_2):
    def change(found):
        title = "Frame Local Axes Assignments 2 - Advanced"
        header = "Frame LocalPlane PlOption1 PlCoordSys CoordDir1 CoordDir2 PlVecJt1 PlVecJt2 "
        found[title] = [
            [f"TABLE:  {title}"],
            (header + "PlVecX PlVecY PlVecZ").split(),
            ["1", *row],
        ]
        found[SAP_ANGLES].append(["1", -90, "Yes"])

    column = changed(tmp_path, frames.portal(), "SAP2000", change).members["1"]
    if axis_2:  # which turning by -90 degrees makes axis 3
        assert column.axes[2] == pytest.approx(axis_2)
    else:
        assert "define them by two joints" in column.unresolved


@pytest.mark.parametrize(("lean", "axis_2"), [(0.004, 1), (0.016, -1)])
def test_csi_takes_a_sine_below_a_thousandth_as_vertical(tmp_path, lean, axis_2):
    model = frames.portal()
    model.joints["2"] = (lean, 0, 8)
    frame = read_frame(frames.write(model, tmp_path / "model.csv"))
    assert frame.members["1"].axes[1][0] == pytest.approx(axis_2, abs=1e-5)
    frame = read_frame(frames.write(model, tmp_path / "m.csv", "midas"), {"signs": MIDAS_SIGNS})
    assert "make it exactly vertical" in frame.members["1"].unresolved


def with_insertion(found):
    title = "Frame Insertion Point Assignments"
    found[title] = [[f"TABLE:  {title}"], ["Frame", "CardinalPt", "JtOffsetZI"], ["2", "10", 0.3]]


@pytest.mark.parametrize(
    ("program", "change", "message"),
    [
        ("SAP2000", lambda t: t[SAP_ANGLES].append(["2", 0, "Yes"]), "Assignments 2 - Advanced"),
        ("SAP2000", put("Connectivity - Frame", 4, 3, "Yes"), "it is curved"),
        ("SAP2000", put("Connectivity - Frame", 4, 4, 11), "its joints are 12000 mm apart"),
        ("SAP2000", put("Connectivity - Frame", 4, 2, "9"), "joint 9 has no coordinates"),
        ("SAP2000", with_insertion, "joint offset"),
        ("midas", put("Elements", 2, 2, ""), "a number is needed"),
    ],
)
def test_unresolved_axes_stop_only_their_member(tmp_path, program, change, message):
    frame = changed(tmp_path, frames.portal(), program, change)
    assert frame.members["1"].axes[0] == (0, 0, 1)
    with pytest.raises(InputError, match=message):
        _ = frame.members["2"].axes


def with_another_run(found):
    found[SAP_FORCES] += [[*row[:6], 1, *row[7:]] for row in found[SAP_FORCES][3:]]


@pytest.mark.parametrize("name", ["model.csv", "model.xlsx"])
@pytest.mark.parametrize(
    ("program", "change", "options", "message"),
    [
        ("SAP2000", lambda t: t.pop("Joint Coordinates"), {}, 'lacks "Joint Coordinates"'),
        ("SAP2000", lambda t: t[SAP_FORCES].pop(2), {}, "column P: it has no unit"),
        ("SAP2000", put(SAP_FORCES, 2, 6, "ton"), {}, "'ton' is no known unit of force"),
        ("SAP2000", put(SAP_FORCES, 1, 3, "Kind"), {}, "lacks CaseType"),
        ("SAP2000", put(SAP_FORCES, 3, 8, ""), {}, "column V3: '': a number is needed"),
        ("SAP2000", put(SAP_FORCES, 3, 8, "nan"), {}, "column V3: 'nan'"),
        ("SAP2000", put(SAP_FORCES, 4, 0, ""), {}, "column Frame: the cell is empty"),
        ("SAP2000", put(SAP_FORCES, 4, 1, 9), {}, "9 m is not on member 1"),
        ("SAP2000", put(SAP_FORCES, 4, 4, "Mag at Freq"), {}, "is not understood"),
        ("SAP2000", with_another_run, {}, "other forces than row"),
        ("SAP2000", len, {"units": "N, mm"}, "but `units:` says"),
        ("SAP2000", len, {"unit": "N, mm"}, "Did you mean units"),
        ("SAP2000", len, {"signs": MIDAS_SIGNS}, "remove `signs:`"),
        ("midas", len, {"signs": None}, "signs: {Axial: tension"),
        ("midas", len, {"signs": {"Axial": "tension"}}, "Shear-y: it is missing"),
        ("midas", len, {"signs": MIDAS_SIGNS | {"Shear-z": "-z"}}, "Shear-z is against the slope"),
        ("midas", len, {"signs": MIDAS_SIGNS | {"Shear-y": "-y"}}, "Shear-y is against the slope"),
        ("midas", put("Beam Force", 1, 2, "I[7]"), {}, "has node 1 at this end"),
        ("midas", put("Beam Force", 2, 2, "1月4日"), {}, "made a date of it"),
    ],
)
def test_never_a_guess(tmp_path, program, change, options, message, name):
    with pytest.raises(InputError) as error:
        frame = changed(tmp_path, frames.portal(), program, change, name, **options)
        for case in frame.cases_of("1"):
            frame.stations("1", case.name)
    assert message in str(error.value)


def read_or_refused(read):
    try:
        return list(read())
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("program", "name"), [("SAP2000", "m.xlsx"), ("ETABS", "m.csv"), ("midas", "m.csv")]
)
def test_cases_read_together_are_as_if_read_row_by_row(tmp_path, program, name):
    found = frames.tables(frames.portal(meshed=("2",)), program)
    rows = next(rows for title, rows in found.items() if "Force" in title and "Col" not in title)
    member, case, force = {"SAP2000": (0, 2, 6), "ETABS": (2, 3, 8), "midas": (0, 1, 5)}[program]
    live = [row for row in rows if len(row) > 1 and (row[member], row[case]) == ("2", "Live")]

    def having(row, value):
        return [*row[:force], value, *row[force + 1 :]]

    a, b, *rest = live
    variants = {
        "backward": live[::-1],
        "swapped": [b, a, *rest],
        "repeated": [a, b, b, b, *rest],
        "jump": [a, b, having(b, 7), *rest],
        "repeated jump": [a, b, b, having(b, 7), *rest],
        "two jumps": [a, b, having(b, 7), having(b, 8), *rest],
        "all doubled": [a, having(a, 7), b, having(b, 7)],
        "alone": [b],
        "signed": [a, having(b, " +7 "), *rest],
        "blank": [a, having(b, ""), *rest],
        "endless": [a, having(b, "1e999 "), *rest],
    }
    for label, own in variants.items():
        rows += [[*row[:case], label, *row[case + 1 :]] for row in own]
    frame = read_frame(frames.save(found, tmp_path / name), frames.options_for(program))
    expected = {c: read_or_refused(partial(frame.stations, "2", c)) for c in frame.results["2"]}
    refused = {c for c, stations in expected.items() if isinstance(stations, str)}
    assert {"two jumps", "all doubled", "blank", "endless"} <= refused
    assert ("jump" in refused) == (program == "midas")
    sound = [c for c in expected if c not in refused][::-1]
    assert list(frame.diagrams("2", sound).items()) == [(c, expected[c]) for c in sound]
    for c in refused:
        assert read_or_refused(partial(frame.diagrams, "2", [*sound, c])) == expected[c]


def test_stated_units_stand_in_and_are_kept(tmp_path, skew):
    frame = changed(tmp_path, skew, "SAP2000", lambda t: t[SAP_FORCES].pop(2), units="kN, m")
    assert_recovered(frame, skew)
    assert frame.stated == ("units: kN, m",)


def test_semicolons_and_decimal_commas_in_utf_16(tmp_path, skew):
    path = frames.save(frames.tables(skew), tmp_path / "model.csv", delimiter=";")
    path.write_text(path.read_text().replace(".", ","), encoding="utf-16")
    assert_recovered(read_frame(path), skew)


def test_a_large_sheet_keeps_its_row_numbers(tmp_path, skew, monkeypatch):
    found = frames.tables(skew)
    found[SAP_FORCES] = [[], [], *(["", *row] for row in found[SAP_FORCES])]
    small = read_frame(frames.save(found, tmp_path / "small.xlsx"))
    monkeypatch.setattr("calclib.readers.tables.excel_cells._LARGE_SHEET", 0)
    monkeypatch.setattr("calclib.readers.frames.blocks.LARGE_WORKBOOK", 0)
    large = read_frame(frames.save(found, tmp_path / "large.xlsx"))
    assert_recovered(large, skew)
    assert large.stations("1", "Dead")[0].row == small.stations("1", "Dead")[0].row == 6


def test_etabs_labels_and_storeys(tmp_path):
    frame = read_frame(frames.write(frames.storeys(), tmp_path / "model.xlsx", "ETABS"))
    assert frame.member("B1@Story2").name == "4"
    with pytest.raises(InputError, match=r"3 \(B1@Story1\), 4 \(B1@Story2\)"):
        frame.member("B1")


def test_the_last_export_is_kept_until_it_changes(tmp_path):
    path = frames.write(frames.portal(), tmp_path / "model.csv")
    assert read_frame(path) is read_frame(path)
    path.write_text(path.read_text().replace("Dead", "Self"))
    assert "Self" in read_frame(path).cases


def test_end_forces(tmp_path):
    model = frames.portal(flipped={"2"}, offsets={"2": (0, 0.5)}, modes={"MODAL": "Wind"})
    path = frames.write(model, tmp_path / "model.xlsx")
    found = end_forces(str(path), member=2, joint=2)
    assert list(found) == list(model.cases)
    moment = model.six("2", "Dead", 11.5, "SAP2000")[5]
    number, unit = found["Dead"].exported["M3"].split()
    assert (float(number), unit, found["Dead"].offset) == (pytest.approx(moment), "kN·m", 500)
    assert found["Dead"].forces["M3"] == pytest.approx(1e6 * moment)
    assert list(end_forces(path, 2, 4, cases=["Wind", "*e"])) == ["Live", "Wind"]
    with pytest.raises(InputError, match="runs from joint 4 to 2, not to 1"):
        end_forces(path, 2, 1)
    with pytest.raises(InputError, match="no load case is named 'MODAL'"):
        end_forces(path, 2, 2, "MODAL")
