import hashlib
import json
import re
from pathlib import Path

import openpyxl
import pytest
from support import cli, files_of, own_case, pages, workbook_cells

from calclib import Calc, CalcError, InputError
from calclib.core.stored.result import Result

BOLTS = "size,Diameter d [mm],Stress area A_s [cm2],n [-]\nM16,16,1.57,1\nM20,20,2.45,2\n"
REFUSED = (CalcError, InputError)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bolt(text=BOLTS, size="M20", **options):
    Path("bolts.csv").write_text(text, encoding="utf-8")
    calc = Calc({"size": size})
    calc.input("size", reader=str)
    return calc, calc.catalogue("bolts.csv", "size", **options)


@pytest.mark.parametrize(
    "text",
    [
        BOLTS,
        "size;A_s (cm²)\nM16;1,57\nM20;2,45\n",
        "Metric bolts\n\nsize\tA_s\n\tmm2\nM16\t157\nＭ２０\t245\n",
        "size,A_s\nM16,\nM20,245 mm2\n",
        "size,A_s,maker\nM20,245 mm2,Acme\n",
        "Bolt table,Rev A\nsize,d [mm],A_s [mm2]\nM20,20,245\n",
        "Bolt table,Rev A,\nsize,d [mm],A_s [mm2]\nM20,20,245\n",
        "Bolts,Rev A\nYear,2024\n\nsize,A_s [mm2]\nM20,245\n",
        "size,Dimensions,Areas\n,d [mm],A_s [mm2]\nM20,20,245\n",
        "呼び,ねじ径,有効断面積\n,d,A_s\n,mm,mm2\nM20,20,245\n",
        "size,Diameter [mm],Area [mm2]\n,d,A_s\nM20,20,245\n",
        "size,A_s [mm2]\n呼び,有効断面積\nCoarse thread\nM20,245\n",
        "size,p [mm],A_s [mm2]\nM16,2,157\n,1.5,167\nM18,tbc,tbc\nM20,2.5,245\n",
        "size,diameter,A_s\nM16,5/8 in\nM20,3/4 in,245 mm2\n",
        "size,Area A_s [mm2],Dimensions,\n,,d [mm],p [mm]\nM20,245,20,2.5\n",
        "size,A_s,Diameter\n,mm2,d [mm]\nM20,245,20\n",
        "size,A_s,n\n,mm2,Nos\nM20,245,1\n",
        "size,A_s [mm2]\n,net\nM20,245\n",
        "size,Thickness tf,A_s mm2\nM20,1,245\n",
        "size,A_s [mm2]\nM16,157\nsize,A_s [mm2]\nM20,245\nsize,A_s [cm2]\nM48,14.7\n",
        "size,I [mm4],A_s [mm2],note\n,x10^4\nM16,1,n/a,old\nM18,1,on request\nM20,1,245\n",
    ],
)
def test_only_the_column_used_becomes_a_step(text):
    calc, row = bolt(text)
    assert row.A_s.to("mm2") == pytest.approx(245) == row["A_s"].value
    assert list(calc.trace.steps) == ["size", "A_s"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size,A_s [mm2]\nM200,1\nm20,2\n", "no row .M20.*nearest are m20, M200"),
        ("size,A_s [mm2]\nM20,1\nM20 ,2\n", "row 2 and row 3"),
        ("size,A_s [mm2]\nM20,\n", "row 2, column A_s.*empty"),
        ("size,A_s\nM20,245\n", "no unit"),
        ("size,A_s [mm2]\nM20,245 kN\n", "row 2, column A_s"),
        ("size,A_s [mm2]\nM20,n/a\n", "row 2, column A_s"),
        ("size,A_s [mmm]\nM20,245\n", "mmm"),
        ("size,A_s [mm2]\n,cm2\nM20,245\n", "column A_s"),
        ("size;A_s [mm2]\nM20;1.245\n", "column A_s"),
        ("size,A_s [mm2]\nM20,2,45\n", "more cells"),
        ("size,net A_s [mm2],gross A_s [mm2]\nM20,1,2\n", "gross A_s: the column is repeated"),
        ("size,As [mm2]\nM20,245\n", "Did you mean As"),
        ("M20,245\n", "needs a header"),
        ("size,A_s [mm2]\nM16,157\n\nsize,A_s [cm2]\nM20,2.45\n", "row 4.*second header"),
        ("size,A_s [mm2]\nM16,157\nLarge,A_s [cm2]\nM20,2.45\n", "row 3.*second header"),
        ("size,d,A_s\n,mm,mm2\nM16,16,157\nsize,A_s,d\nM20,245,20\n", "row 4.*second header"),
        ("size,A_s\n,mm2\nM16,157\nsize,A_s\n,cm2\nM20,2.45\n", "row 5.*second header"),
        ("size,A_s [mm2]\nM16,157\nNuts,width\nM20,30\n", "row 3.*second header"),
        ("size,A_s [mm2]\n,x10^2\nM20,2.45\n", "x10.2. is not applied"),
        ("size,A_s\n,×10²\n,mm2\nM20,2.45\n", "is not applied"),
        ("size,A_s [mm2]\n,10^2\nM20,2.45\n", "is not applied"),
        ("size,A_s [mm2]\n,100\nM20,2.45\n", "if it is a multiplier"),
        ("size,A_s [mm2]\nfactor,1e2\nM20,2.45\n", "if it is a multiplier"),
        (",100\nsize,A_s [mm2]\nM20,2.45\n", "is not applied"),
        ("size,A_s [mm2]\n,千\nM20,2.45\n", "is not applied"),
        ("size,A_s [mm2]\nM16,157\nBelow in cm2\nM20,2.45\n", "is not acted on"),
        (",x100\nsize,A_s [mm2]\nM20,2.45\n", "is not applied"),
        ("size,x10^2 A_s [mm2]\nM20,2.45\n", "is not applied"),
        ("size,A_s [mm2]\nM20,2.45\n,(×100)\n", "is not applied"),
        ("size,Area [cm2]\n,A_s [mm2]\nM20,245\n", "column A_s"),
        ("size,p [mm],A_s [mm2],n [-]\nM16,2,157,1\nM20,245,1\n", "3 cells, and the header 4"),
        ("size,A_s [mm2],d [mm],note\nM20,20,new\n", "3 cells, and the header 4"),
        ("", "bolts.csv"),
    ],
)
def test_a_doubtful_catalogue_is_refused(text, message):
    with pytest.raises(REFUSED, match=message):
        bolt(text)[1]["A_s"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("size,A_s [mm2]\nM20,245\n\nNote: all times 100.\n", "all times 100"),
        ("size,A_s [mm2],n [-]\nM16,157,1\nM20,245,\n", "last column of numbers: M20"),
    ],
)
def test_a_note_or_a_gap_at_the_end_of_the_row_is_named(text, said):
    calc, row = bolt(text)
    assert row.A_s.value == 245
    assert any(said in step.text.en for step in calc.trace.steps.values())


def test_a_sheet_and_two_rows():
    book = openpyxl.Workbook()
    for cells in (["size", "d [in]"], [10, 0.19], [12, 0.216]):
        book.active.append(cells)
    book.save("screws.xlsx")
    calc = Calc({})
    assert calc.catalogue("screws.xlsx#Sheet", "10").d.value == pytest.approx(4.826)
    with pytest.raises(CalcError, match="suffix"):
        calc.catalogue("screws.xlsx", "12")["d"]
    assert calc.catalogue("screws.xlsx", "12", suffix="b").d.value == pytest.approx(5.4864)


def test_values_from_an_earlier_file_cannot_be_reported():
    calc, row = bolt()
    area = row.A_s
    Path("bolts.csv").write_text(BOLTS.replace("2.45", "2.4"), encoding="utf-8")
    calc.catalogue("bolts.csv", "size")
    with pytest.raises(CalcError, match="earlier row or file"):
        calc.finish(area)


def test_the_workbook_has_the_row(tmp_path):
    from calclib.writers.excel.workbook import Workbook

    calc, row = bolt()
    d, A_s = row.read("d", "A_s")
    calc.step("t", A_s / d * row.n, unit="mm")
    result = Result(calc.trace)
    exported = Workbook(result)
    exported.write()
    assert workbook_cells(tmp_path, result)(f"D{exported.rows['t'] + 1}") == pytest.approx(24.5)


def test_a_report_names_the_file_and_verifies(tmp_path, kernel):
    (path := tmp_path / "bolts.csv").write_bytes(BOLTS.encode())
    cells = (
        'calc.input("size", reader=str)',
        f'bolt = calc.catalogue({str(path)!r}, "size")\nd, A_s = bolt.read("d", "A_s")',
        "from calclib.steel.sections import jis_section\n"
        'beam = jis_section(calc, "H-400x200x8x13", suffix="b")',
        'calc.check("fit", bolt.n * A_s * d <= beam.Z_x)\ncalc.finish()',
    )
    files = files_of(
        kernel, own_case(tmp_path, *cells, inputs="{size: M20}", parameters="size = 'M16'")
    )
    text = "".join(pages(files[".pdf"])).replace(" ", "")
    assert hashlib.sha256(BOLTS.encode()).hexdigest() in text
    assert "M16" not in text
    assert json.loads(files[".json"])["values"]["A_s"]["value"] == pytest.approx(245)
    (tmp_path / "case.pdf").write_bytes(files[".pdf"])
    assert cli("verify", tmp_path / "case.pdf") == 0


def test_the_manual_runs():
    page = Path(__file__).parents[2] / "docs/authoring/catalogues.md"
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        exec(block, names)
    assert names["F_t"].to("kN") == pytest.approx(141.12)
    assert names["sigma"].value == pytest.approx(120e6 / 1170e3, rel=3e-3)


def test_a_converted_value_is_also_quoted_as_listed():
    calc, row = bolt("size,d [in]\nM20,0.75\n")
    assert "listed as 0.75 in" in calc.trace.steps[row.d.name].text.en


BY_DIAMETER = "No.,Dia,A_s [mm2]\n1,2,4\n2,3,9\n3,8,64\n"


@pytest.mark.parametrize(
    ("text", "size", "area"),
    [
        ("No.,size,A_s [mm2]\n1,M16,157\n2,M20,245\n", "M20", 245),
        ("番号,kind,size,A_s [mm2]\n1,Hex,M16,157\n2,Hex,M20,245\n", "M20", 245),
        (BY_DIAMETER, "8", 64),
        ("No.,metric,A_s [mm2]\n3,10,71\n4,13,129\n", "4", 129),
        ("No.,d [mm],A_s [mm2]\n1,2,4\n2,3,9\n", "2", 9),
    ],
)
def test_a_serial_number_is_no_name_beside_a_column_of_names(text, size, area):
    assert bolt(text, size)[1].A_s.value == area


@pytest.mark.parametrize(
    ("text", "size", "message"),
    [
        (BY_DIAMETER, "2", "name of row 2 and the number of row 3"),
        (BY_DIAMETER, "1", "no row"),
        ("size,grade,A_s [mm2]\nM20,4.6,100\n,8.8,245\n", "M20", "row 3 has no name"),
        ("size,grade,A_s [mm2]\nM20,4.6,100\n〃,8.8,245\n", "M20", "row 3 has no name"),
    ],
)
def test_a_name_that_may_mean_another_row_is_refused(text, size, message):
    with pytest.raises(REFUSED, match=message):
        bolt(text, size)
