import json

import openpyxl
import pytest
import xlsxwriter
from readback import assert_reproducible
from support import (
    ROOT,
    assert_within_margins,
    calculate,
    case_inputs,
    files_of,
    own_case,
    pages,
    summary,
)

from calclib import CalcError, InputError
from calclib.run.case import read_case
from calclib.run.runner import prepare

SHARED = {k: v for k, v in case_inputs("corner-nakai").items() if k not in ("M_1", "N_1")}
CLEAN = "name,M_1 [kN*m],N_1 [kN],nu_u\n常時,14000,1200.5,\nEQ,-2500,-80,1.1\n"
EXPECTED = {"M_1": [14e9, -25e8], "N_1": [1200500, -8e4], "nu_u": [1.7, 1.1]}


def case(folder, content=None, loads="loads.csv", **changes):
    if content is not None:
        (folder / loads).write_bytes(content.encode() if isinstance(content, str) else content)
    path = folder / "case.yaml"
    path.write_text(
        json.dumps({"report": "box-corner", "inputs": SHARED | changes | {"loads": loads}})
    )
    return path


def read(*args, **changes):
    return prepare(read_case(case(*args, **changes))).loads


def columns(table):
    return {name: column.tolist() for name, column in table.loads.columns.items()}


VARIANTS = {
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp932")
    },
    "cp1252": CLEAN.replace("常時", "Ständig").replace("kN*m", "kN·m").encode("cp1252"),
    "tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").replace("14000", "14.000"),
    "thousands": CLEAN.replace("14000", '"14,000"')
    .replace("1200.5", '"1,200.5"')
    .replace("2500", "2 500"),
    "full-width": CLEAN.replace("14000", "１４０００")
    .replace("-", "−")
    .replace("[kN]", "（ｋＮ）"),
    "title": "Pier P3, forces\n\nname,P3\n" + CLEAN.replace("\nEQ", "\n,,,\n\nEQ"),
    "spaces": CLEAN.replace(",", " , ").replace("14000", "\xa014000\u3000"),
    "lower case": CLEAN.replace("name,M_1", "Name,m_1")
    .replace("N_1", "n_1")
    .replace("nu_u", "NU_U"),
    "upper case": CLEAN.upper(),
    "unit row": CLEAN.replace(" [kN*m]", "").replace(" [kN],nu_u", ",nu_u\n,kN·m,(kN),-"),
    "units in cells": "name,M_1,N_1,nu_u\nA,14 MN*m,1200.5 kN,\nB,-2500kNm,-80000 N,1.1\n",
    "trailing separators": CLEAN.replace("\n", ",,\n"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_table_as_people_save_it(tmp_path, variant):
    table = read(tmp_path, VARIANTS[variant])
    assert columns(table) == EXPECTED
    assert table.warnings == []
    assert table.loads.names[0] in ("常時", "Ständig", "A")


def test_what_is_ignored_or_replaced_is_said(tmp_path):
    table = read(tmp_path, 'name,note,M_1 [kN*m],N_1 [kN]\nA,x,"1,500",2\n', M_1="5 kN*m")
    assert columns(table)["M_1"] == [15e8]
    said = " ".join(text.en for text in table.warnings)
    assert all(part in said for part in ("ignored: note", "thousands", "values of M_1"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("-80", ""), "row 3, column N_1: the cell is empty"),
        (CLEAN.replace("-80", "-"), "row 3, column N_1: '-'"),
        (CLEAN.replace("-80", "NaN"), "row 3, column N_1: 'NaN'"),
        (CLEAN.replace("EQ", "常時"), "row 3: column name: '常時' is repeated from row 2"),
        (CLEAN.replace("EQ", ""), "row 3: column name: give the row a name"),
        (CLEAN.replace("1.1", "0"), "row 3, column nu_u: 0: it must be above 0"),
        (CLEAN.replace("14000", "14,000"), "row 2: it has more cells than the header"),
        (CLEAN.replace(" [kN]", ""), "column N_1: the unit is missing"),
        (CLEAN.replace("[kN]", "[t]"), "column N_1: the unit t is ambiguous"),
        (CLEAN.replace("nu_u", "M1 [kN*m]"), "column is repeated"),
        (CLEAN.replace("N_1 [kN]", "Q_1 [kN]"), "N_1: missing"),
        (CLEAN.replace("nu_u", "grade"), "only numbers can vary"),
        (
            "name;M_1 [kN*m];N_1 [kN]\nA;1,200;5\n",
            "row 2, column M_1: '1,200': this could be 1.200 or 1200",
        ),
        ("name\tM_1 [kN*m]\tN_1 [kN]\nA\t1.200\t5\n", "could be 1.200 or 1200"),
        ('name,M_1 [kN*m],N_1 [kN]\nA,"1,200",5\nB,1300,5', "could be 1.200 or 1200"),
        ("name;M_1 [kN*m];N_1 [kN]\nA;1,5;2,5\nB;1.5;1", "row 3, column M_1.*decimal mark"),
        ('name,M_1 [kN*m],N_1 [kN],note\nA,1,5,"open\nB,9,5,x\n', "row 2: a quote is not closed"),
        (
            "name,M_1 [kN*m],N_1 [kN],t_w [mm]\nA,1,5,20\nB,1,5,2500",
            "row 3, column t_w.*must not overlap",
        ),
        ("name,M_1 [kN*m],N_1 [kN]\n", "has no rows"),
        ("name,M_1 [kN*m],N_1 [kN]\n" + "A,1,1\n" * 250_002, "limit of 250,000 rows"),
        ("", "no header"),
    ],
    ids=lambda value: value[:12],
)
def test_a_fault_is_refused_with_its_row_and_column(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def workbook(path, formula=("=7000*2", None, 14000)):
    with xlsxwriter.Workbook(path) as book:
        for name, factor in (("Old", 9), ("P3", 1)):
            sheet = book.add_worksheet(name)
            sheet.write(0, 0, "Forces")
            sheet.write_row(2, 1, ["name", "M_1 [kN·m]", "N_1\n[kN]", "nu_u"])
            sheet.write_row(3, 1, [1, 0, 1200.5 * factor])
            sheet.write_formula(3, 2, *formula)
            sheet.write_row(4, 1, [2, "-2500", -80, 1.1])


def test_a_chosen_sheet_with_cached_formulas(tmp_path):
    workbook(tmp_path / "f.xlsx")
    for reference in ("f.xlsx#P3", {"file": "f.xlsx", "sheet": "P3"}):
        table = read(tmp_path, None, reference)
        assert (table.loads.names, columns(table)) == (["1", "2"], EXPECTED)
    with pytest.raises(InputError, match="Old, P3 each hold a table"):
        read(tmp_path, None, "f.xlsx")


def test_a_formula_with_no_value_is_never_zero(tmp_path):
    for formula, message in (
        (("=7000*2",), "no saved value"),
        (("=1/0", None, "#DIV/0!"), "#DIV/0!"),
    ):
        workbook(tmp_path / "f.xlsx", formula)
        with pytest.raises(InputError, match=f"row 4, column M_1.*{message}"):
            read(tmp_path, None, "f.xlsx#P3")
    book = openpyxl.Workbook()
    book.active.append(["name", "M_1 [kN*m]", "N_1 [kN]", "nu_u"])
    book.active.append(["A", 1, 1, "=1+1"])
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(InputError, match=r"column nu_u.*no saved value"):
        read(tmp_path, None, "f.xlsx")
    book.active["XFD1048576"] = 1
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(InputError, match="limit of 10,000,000 cells"):
        read(tmp_path, None, "f.xlsx")


def test_the_envelope_is_the_worst_of_single_runs(kernel, tmp_path):
    rows = {
        f"<{i}>": {"M_1": (i * 7919) % 30000 - 9000, "N_1": (i * 613) % 5000, "V_1": 3000}
        for i in range(500)
    }
    rows["<77>"]["V_1"] = 12000  # past the webs' strength: no ultimate moment
    text = "name,M_1 [kN*m],N_1 [kN],V_1 [kN]\n" + "".join(
        f"{n},{r['M_1']},{r['N_1']},{r['V_1']}\n" for n, r in rows.items()
    )
    files = files_of(kernel, case(tmp_path, text))
    found = json.loads(files[".json"])
    for name in {"<0>", "<499>", *(check["case"] for check in found["checks"].values())}:
        own = {key: f"{value} kN" + "*m" * (key == "M_1") for key, value in rows[name].items()}
        alone, index = summary(calculate("box-corner", SHARED | own)), list(rows).index(name)
        assert found["loads"]["status"][index] == alone["status"]
        for check, outcome in alone["checks"].items():
            assert found["loads"]["ratios"][check][index] == pytest.approx(outcome["ratio"])
    for check, ratios in found["loads"]["ratios"].items():
        assert found["checks"][check]["ratio"] == (None if None in ratios else max(ratios))
    assert found["checks"]["uls_moment_1"] == {
        "ratio": None,
        "status": "fail",
        "in_range": False,
        "case": "<77>",
    }
    assert len(pages(files[".pdf"])) < 35


def test_a_report_without_checks_gives_the_range_of_its_results(kernel, tmp_path):
    (tmp_path / "t.csv").write_text("name,L [m]\nA,6\nB,2\nC,9\n")
    cells = ("L = calc.input('L', 'm')", "calc.finish(calc.step('x', 2 * L, unit='m'))")
    files = files_of(kernel, own_case(tmp_path, *cells, inputs="{loads: t.csv}"))
    loads = json.loads(files[".json"])["loads"]
    assert (loads["values"], set(loads["status"])) == ({"x": [12e3, 4e3, 18e3]}, {"no-checks"})
    assert "4 m B 18 m C" in pages(files[".pdf"])[0]
    assert "PASS" not in "".join(pages(files[".pdf"]))


def test_the_pier_example_makes_every_check_of_the_guide(kernel):
    files = files_of(kernel, ROOT / "reports" / "pier.yaml")
    found, first = json.loads(files[".json"]), pages(files[".pdf"])[0]
    assert (found["status"], len(found["loads"]["names"]), len(found["checks"])) == ("pass", 40, 29)
    assert first.count("OK") == 30
    assert "仮定" in "".join(pages(files[".pdf"])[:2])
    assert assert_reproducible(files[".html"].decode()) > 120
    assert_within_margins(files[".pdf"])


@pytest.mark.parametrize(
    ("cell", "error", "message"),
    [
        ("calc.check('c', L.to('m') / 100)", CalcError, "differs from one load case to another"),
        ("calc.require(L < quantity('7 m'), 'Too long')", InputError, "row 3: Too long"),
    ],
)
def test_a_users_notebook_cannot_hide_a_row(kernel, tmp_path, cell, error, message):
    (tmp_path / "t.csv").write_text("name,L [m]\nA,6\nB,900\n")
    with pytest.raises(error, match=message):
        files_of(
            kernel,
            own_case(
                tmp_path, "L = calc.input('L', 'm')", cell, "calc.finish()", inputs="{loads: t.csv}"
            ),
        )
