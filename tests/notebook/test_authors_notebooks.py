"""An author's own notebook: its outputs, its namespace and its workbook."""

import base64
import io
import json
import re
from functools import reduce
from itertools import accumulate

import openpyxl
import pytest
import uharfbuzz
from support import files_of, notebook, own_case, pages, sheet, workbook_cells

from calclib import Calc, InputError, Source, cases, formula, maximum
from calclib.core.stored.result import Result
from calclib.notebook.executed.html_tables import read_html
from calclib.notebook.executed.reading import read_result
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.run.kernel.session import Kernel
from calclib.writers.excel.formulas import cell_names
from calclib.writers.excel.workbook import Workbook


def test_tables_are_printed_and_nothing_vanishes(tmp_path, kernel):
    case = own_case(
        tmp_path,
        "L = calc.input('L', 'm')\nimport pandas as pd\n"
        "bolts = pd.DataFrame({'F': [1.234, 5.678], 'mark': ['#a<b', '$c']}, index=['B1', 'B2'])",
        "bolts.style.format(precision=1, escape='html').set_caption('Bolt forces')",
        "bolts",
        "object()",
        "calc.step('r', (L / (2 * L)) ** 2)",
        "display({'application/x-chart+json': {}}, raw=True)",
        "import warnings\nwarnings.warn('careful')",
        "calc.progress('Working')\ncalc.finish()",
    )
    files = files_of(kernel, case)
    text = " ".join(pages(files[".pdf"]))
    assert "Bolt forces F mark B1 1.2 #a<b B2 5.7 $c" in text
    assert "F mark B1 1.234 #a<b B2 5.678 $c" in text
    assert (text.count("cannot be printed"), text.count("gave a message")) == (2, 1)
    assert b">5.7</td>" in files[".html"]
    # A bracket stretches only if it comes from the mathematical font.
    font = re.search(rb'Report Math";[^}]*base64,([^)]*)', files[".html"])[1]
    assert set(map(ord, "()2")) <= set(uharfbuzz.Face(base64.b64decode(font)).unicodes)


def test_merged_cells_are_repeated_and_a_wide_table_is_cut():
    numbers = "".join(f"<td>{n}</td>" for n in range(10))
    html = f"""<table><tr><th></th><th colspan=10>10<sup>3</sup> N</th></tr>
        <tr><th rowspan=2>A</th>{numbers}</tr><tr>{numbers}</tr></table>"""
    (_, second), has_more = read_html(html)
    rows = [[cell.text for cell in row.parts] for row in second.parts]
    assert rows == [["", "10^3 N", "10^3 N"], ["A", "8", "9"], ["A", "8", "9"]]
    assert not has_more


def test_nothing_but_parameters_is_an_input(tmp_path, monkeypatch):
    (startup := tmp_path / "profile_default" / "startup").mkdir(parents=True)
    (startup / "00.py").write_text(
        "from numpy import *\nunits = 'us'\nlang = 'ja'\ntitle = {'job': 'Old'}\n"
        "waive = {'stocky': 'Always.'}\nb = '9 m'\nn = 2\n"
    )
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    cells = (
        "assert (b, units) == ('9 m', 'us')\nfrom math import *",
        "shape = calc.input('shape', choices=('I', 'H'), default='H')\n"
        "calc.input('b', 'm', default='1 m')\ncalc.input('tau', default=3)\n"
        "calc.input('n')\ncalc.input('e', 'mm')\ncalc.premise('stocky', calc.n < 1)",
        "calc.finish()",
    )
    with Kernel() as kernel:
        result = read_result(
            kernel.execute(notebook(*cells, parameters="n = 2\ne = '5 mm'"), {}, 60)
        )
    assert (result.lang, result.units, result.title) == ("en", "si", {})
    assert [result.state[name] for name in ("b", "tau", "n", "e")] == [1000, 3, 2, 5]
    assert result.trace.steps["shape"].value == "H"
    assert result.verdict.premises == {"stocky": "broken"}


def test_a_function_is_no_input_without_ipython_either():
    calc = Calc({"shape": len, "units": re, "L": "2 m"})
    assert calc.input("shape", choices=("I", "H"), default="H") == "H"
    assert calc.input("L", "m").value == 2000


def test_a_bound_without_its_unit_is_named_before_a_kernel_starts(tmp_path):
    own_case(tmp_path, "L = calc.input('L', 'm', at_least=3)")
    with pytest.raises(InputError, match=r'own\.ipynb, input L: .*at_least="3 m"'):
        read_notebook(tmp_path / "own.ipynb")


def test_no_name_reads_as_a_place_on_the_sheet():
    names = cell_names(["C1", "c1", "R1C1", "R2_x", "RC3", "R", "A1", "C_1"]).values()
    assert list(names) == ["_C1_", "_c1__", "_R1C1_", "_R2_x", "_RC3_", "R_", "A1_", "C_1"]


def assert_within_excels_limits(calc):
    book = openpyxl.load_workbook(io.BytesIO(Workbook(Result(calc.trace)).write()))
    cells = (cell for page in book for row in page.iter_rows() for cell in row)
    for text in (cell.value for cell in cells if cell.data_type == "f"):
        assert len(text) <= 8192
        assert max(accumulate((c == "(") - (c == ")") for c in text)) <= 64
        commas = [0]
        for sign in re.findall("[(),]", text):
            commas = {"(": [*commas, 0], ")": commas[:-1], ",": [*commas[:-1], commas[-1] + 1]}[
                sign
            ]
            assert commas[-1] < 255


def stairs(x, count):
    return cases(*((x <= n, 2 * n) for n in range(count)), otherwise=-1)


@formula(ref=Source("B", "A book.").eq("1"), valid=lambda x, n: x < n + 1000)
def shifted(x, n):
    """With a range."""
    return x + n


def test_large_formulas_stay_within_excels_limits():
    calc = sheet(x="250.5")
    x = calc.x
    calc.step("many", stairs(x, 300))
    calc.step("ranges", maximum(*(shifted(x, n) for n in range(300))))
    calc.step("nested", reduce(lambda inner, n: cases((x <= n, n), otherwise=inner), range(70), x))
    calc.premise("all", reduce(lambda a, b: a & b, (x > n for n in range(70))))
    with calc.solve("y", between=(0, 60)) as y:
        y.until(y + stairs(y, 70), 61.5 + 1)
    assert_within_excels_limits(calc)


def test_the_workbook_follows_a_late_branch(tmp_path):
    calc = sheet(C1="3.5")
    calc.step("y", stairs(calc.C1, 70) * calc.C1 ** (2 / 3))
    assert workbook_cells(tmp_path, Result(calc.trace), C1=64)("D14") == pytest.approx(128 * 16)


def test_a_table_may_be_named_loads_and_its_example_worked_out(tmp_path, kernel):
    cells = notebook("loads = calc.rows('loads', {'n': ''})\ncalc.step('s', total(loads.n))")
    start = "from calclib import *\ncalc = Calc({'loads': {'n': list(range(1, 4))}})"
    cells["cells"] = [cells["cells"][1] | {"source": start}, cells["cells"][2]]
    (tmp_path / "own.ipynb").write_text(json.dumps(cells), encoding="utf-8")
    (tmp_path / "n.csv").write_text("n\n4\n5\n", encoding="utf-8")
    (tmp_path / "case.yaml").write_text("report: own.ipynb\ninputs: {loads: n.csv}", "utf-8")
    for name, expected in (("own.ipynb", 6), ("case.yaml", 9)):
        values = json.loads(files_of(kernel, tmp_path / name)[".json"])["values"]
        assert values["s"]["value"] == expected
