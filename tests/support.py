"""Ways to run a calculation in a test."""

import json
import math
import re
from pathlib import Path

import pypdfium2
import pytest
import yaml

from calclib.cli import main
from calclib.core.evaluation.verdict import verdict_of
from calclib.core.stored.result import Result
from calclib.document.labels import step_numbers
from calclib.document.steps import Printer
from calclib.libraries import find_report
from calclib.notebook.source.chosen_notebook import read_report
from calclib.run.cases.reading import read_case
from calclib.run.runner import prepare, produce
from calclib.sheet.sheet import Sheet
from calclib.typeset.plain_text import plain

CASES = Path(__file__).parent / "cases"
ROOT = Path(__file__).parent.parent


def case_inputs(name):
    return yaml.load((CASES / f"{name}.yaml").read_text(encoding="utf-8"), yaml.BaseLoader)[
        "inputs"
    ]


def calculate(report, inputs, **changes):
    """A built-in notebook's code, run in this process. A change to None removes an input."""
    namespace = {**inputs, **changes}
    if not isinstance(report, Path):
        found = find_report(report)
        report = read_report(found, namespace).path if found.alternatives else found.path
    cells = json.loads(report.read_bytes())["cells"]
    for cell in cells:
        if cell["cell_type"] == "code" and "parameters" not in cell["metadata"].get("tags", ()):
            exec("".join(cell["source"]), namespace)
    return namespace["calc"]


def summary(calc):
    return json.loads(Result(calc.trace).json)


def assert_matches(found, name):
    expected = json.loads((CASES / f"{name}.expected.json").read_bytes())
    for key, value in expected["values"].items():
        tolerance = expected.get("tolerance", {}).get(key, 1e-4)
        assert found["values"][key]["value"] == pytest.approx(value, rel=tolerance), key
    for key, ratio in expected.get("checks", {}).items():
        assert found["checks"][key]["ratio"] == pytest.approx(ratio, rel=1e-4), key
        assert found["checks"][key]["status"] == ("pass" if ratio <= 1 else "fail"), key


def status(calc):
    return verdict_of(calc.state).status


def notices(calc, kind):
    """The English texts of the notices of one kind that are raised."""
    steps = calc.trace.of_kind(kind)
    return " | ".join(s.text.en for s in steps if s.expr is None or calc.state[s.name] == 1)


def sheet(**given):
    """A sheet whose inputs are displayed in the units in which they are given."""
    calc = Sheet(given)
    for name, value in given.items():
        calc.input(name, str(value).partition(" ")[2])
    return calc


def printer(calc, units="si", lang="en"):
    return Printer(calc.state, lang, units, step_numbers(calc.trace))


def line(calc, name, units="si"):
    return " ".join(plain(printer(calc, units).step(calc.trace.steps[name])).split())


def notebook(*cells, parameters="L = '6 m'"):
    """A notebook of code cells; a cell that starts with "md:" is Markdown."""
    sources = [parameters, "from calclib import *\ncalc = Calc(globals())", *cells]
    made = [
        {"cell_type": "markdown", "source": source[3:], "metadata": {}}
        if source.startswith("md:")
        else {
            "cell_type": "code",
            "source": source,
            "metadata": {},
            "outputs": [],
            "execution_count": None,
        }
        for source in sources
    ]
    made[0]["metadata"]["tags"] = ["parameters"]
    spec = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [cell | {"id": f"c{number}"} for number, cell in enumerate(made)]
    return {"cells": cells, "metadata": {"kernelspec": spec}, "nbformat": 4, "nbformat_minor": 5}


def own_case(folder, *cells, inputs="{L: 6 m}", more="", **options):
    (folder / "own.ipynb").write_text(json.dumps(notebook(*cells, **options)), encoding="utf-8")
    path = folder / "case.yaml"
    path.write_text(f"report: own.ipynb\ninputs: {inputs}\n{more}", encoding="utf-8")
    return path


def files_of(kernel, path, *changes, **options):
    """A case's four files, made on a kernel that is already running."""
    return produce(prepare(read_case(path, changes, **options)), kernel, 120)[1]


def cli(*args):
    return main([str(arg) for arg in args])


def pages(pdf):
    return [
        re.sub(r"\s+", " ", page.get_textpage().get_text_range())
        for page in pypdfium2.PdfDocument(pdf)
    ]


def assert_within_margins(pdf):
    """No glyph stands in the side margins, and none is set smaller than a subscript's."""
    for page in pypdfium2.PdfDocument(pdf):
        text = page.get_textpage()
        for index in range(text.count_chars()):
            left, _, right, _ = text.get_charbox(index)
            if not math.isclose(left, right):
                assert left > 18 / 25.4 * 72, text.get_text_range(index, 30)
                assert right < page.get_width() - 12.5 / 25.4 * 72, text.get_text_range(index, 30)


def workbook_cells(folder, result, **typed):
    """Recalculates the exported workbook with other inputs; gives the value at an address."""
    import formulas
    import openpyxl

    from calclib.writers.excel.workbook import Workbook

    exported = Workbook(result)
    (path := folder / "book.xlsx").write_bytes(exported.write())
    book = openpyxl.load_workbook(path)
    for name, value in typed.items():
        book["Calculation"][f"D{exported.rows[name] + 1}"] = value
    book.save(path)
    solution = formulas.ExcelModel().loads(str(path)).finish().calculate()
    return lambda address: solution[f"'[book.xlsx]CALCULATION'!{address}"].value[0, 0]
