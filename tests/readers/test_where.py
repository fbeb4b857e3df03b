"""`where:` picks a table's rows, and joins those of one load case."""

import openpyxl
import pytest
from support import own_case

from calclib import InputError
from calclib.loads.table import read_loads
from calclib.run.batch.job_files import JobFiles
from calclib.run.cases.reading import read_case
from calclib.run.runner import find_notebook, prepare
from calclib.sheet.inputs import Input, Inputs

INPUTS = Inputs([Input("M_1", "kN*m"), Input("M_2", "kN*m"), Input("V_1", "kN"), Input("nu")])
FORCES = """Bar,Case,End,x,Fz (kN),My (kN*m),nu
13,ULS 1,I[2],0.000,10,-100,1.7
13,ULS 1,J[6],8.000,11,-110,1.7
13,ULS 2,I[2],0.000,20,-200,1.1
13,SLS,I[2],0.000,30,-300,1
1,SLS,J[2],2.597,33,330,1
1,ULS 2,J[2],2.597,22,220,
1,ULS 1,J[2],2.597,12,120,1.7
"""
BEAM = {"M_1": "-My", "V_1": "Fz"}
JOINED = {"M_1, V_1": {"Bar": "13", "End": "I*"}, "M_2": {"Bar": "1", "x": "2.597"}}


def read(folder, where, text=FORCES, columns=BEAM, kind="csv"):
    if kind == "csv":
        (folder / "f.csv").write_text(text, encoding="utf-8")
    else:
        book = openpyxl.Workbook()
        for line in text.splitlines():
            cells = line.split(",")
            book.active.append([float(c) if c[-1:].isdigit() and c[0] != "U" else c for c in cells])
        book.save(folder / "f.xlsx")
    options = {"file": f"f.{kind}", "columns": columns, "where": where}
    found = read_loads(options, folder, INPUTS, {})
    if found.table.faults:
        raise InputError(found.table.faults)
    return found


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("where", "moments"),
    [
        ({"Bar": 13, "End": "I[2]"}, {"ULS 1": 100, "ULS 2": 200, "SLS": 300}),
        ({"Bar": "13", "x": "0", "Case": "ULS*"}, {"ULS 1": 100, "ULS 2": 200}),
        ({"End": "i*", "Case": ["SLS", "ULS 2"]}, {"ULS 2": 200, "SLS": 300}),
        ({"x": 8}, {"ULS 1": 110}),
    ],
)
def test_values_lists_and_patterns(tmp_path, where, moments, kind):
    loads = read(tmp_path, where, kind=kind).loads
    assert dict(zip(loads.names, loads.columns["M_1"] / 1e6, strict=True)) == moments


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_rows_are_joined_by_name_and_not_by_order(tmp_path, kind):
    found = read(tmp_path, {"Case": "ULS*"} | JOINED, columns=BEAM | {"M_2": "My"}, kind=kind)
    assert list(found.loads.names) == ["ULS 1", "ULS 2"]
    assert {name: list(column) for name, column in found.loads.columns.items()} == {
        "M_1": [100e6, 200e6],
        "M_2": [120e6, 220e6],
        "V_1": [10e3, 20e3],
        "nu": [1.7, 1.1],
    }
    said = " ".join(warning.en for warning in found.warnings)
    assert "Case = ULS*; Bar = 1; x = 2.597, which are 7, 8" in said


@pytest.mark.parametrize(
    ("where", "change", "message"),
    [
        ({"Bar": 14}, (), "no row has Bar '14'; the column has '13', '1'"),
        ({"Case": ["SLS", "ULS3"]}, (), "no row has Case 'ULS3'"),
        ({"Bar": 1, "x": 0}, (), "no row has all of Bar = 1; x = 0"),
        ({"Barr": 1}, (), "Did you mean Bar"),
        ({"Bar": 13}, (), "'ULS 1' is repeated from row 2"),
        ("Bar = 13", (), "give titles and values"),
        ({"Bar": 13, "x": 0}, ("13,SLS", ",SLS"), "row 5, column Bar: the cell is empty"),
        (JOINED, ("1,SLS,J", "2,SLS,J"), "'SLS' has no row with Bar = 1"),
        (JOINED, ("J[6]", "I[6]"), "row 2 and row 3 are both 'ULS 1'"),
        (JOINED, ("120,1.7", "120,1.5"), "nu differs between row 2 and row 8"),
        (JOINED, ("22,220", "22,oops"), "row 7, column My: 'oops'"),
        ({"M_1": {"Bar": 1}, "M_3": {"Bar": 1}}, (), "'M_3' is no input"),
    ],
)
def test_what_is_refused(tmp_path, where, change, message):
    with pytest.raises(InputError) as error:
        read(tmp_path, where, FORCES.replace(*change or ("", "")), BEAM | {"M_2": "My"})
    assert message in str(error.value)


def test_it_survives_a_saved_case_and_a_parcel(tmp_path):
    (tmp_path / "f.csv").write_text(FORCES, encoding="utf-8")
    inputs = (
        "{loads: {file: f.csv, columns: {M_1: -My, M_2: My}, where: "
        "{Case: [SLS, 'ULS ?'], M_1: {Bar: 13, End: 'I[2]'}, M_2: {Bar: 1, x: 2.597}}}}"
    )
    cells = [f"{name} = calc.input('{name}', 'kN*m')" for name in ("M_1", "M_2")]
    path = own_case(tmp_path, *cells, "calc.finish()", inputs=inputs, parameters="M_1 = '1 kN*m'")
    job = prepare(case := read_case(path))
    (saved := tmp_path / "saved.yaml").write_text(case.text(tmp_path, find_notebook(case).inputs))
    sent = JobFiles.of(job, tmp_path / "out").packed().unpack(tmp_path / "far")
    for copy in (job, prepare(read_case(saved)), prepare(sent)):
        assert list(copy.loads.loads.columns["M_1"]) == [100e6, 200e6, 300e6]
        assert list(copy.loads.loads.columns["M_2"]) == [120e6, 220e6, 330e6]
        assert copy.warnings == job.warnings
