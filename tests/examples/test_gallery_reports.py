"""Each example as a user has it: run, verified from its PDF, and recalculated as a workbook."""

import json

import pytest
from support import ROOT, assert_within_margins, files_of, pages, workbook_cells

from calclib.checking.verify.report import Verification
from calclib.core.units.unit import display_unit
from calclib.readers.result_file import read_stored
from calclib.run.kernel.session import Kernel
from calclib.writers.excel.workbook import Workbook

EXAMPLES = ROOT / "notebooks" / "examples"
NOTEBOOKS = sorted(EXAMPLES.glob("*.ipynb"))


@pytest.fixture(scope="module")
def kernel():
    """One for all, in their folder, since a catalogue is found beside its notebook."""
    with Kernel(EXAMPLES) as running:
        yield running


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_an_example_runs_verifies_and_exports(notebook, kernel, tmp_path):
    (pdf := tmp_path / "report.pdf").write_bytes(files_of(kernel, notebook)[".pdf"])
    assert "not a design tool" in " ".join(pages(pdf))
    assert_within_margins(pdf)

    report = read_stored(pdf)
    assert Verification(report).lines()[-1].startswith("VERIFIED: ")
    assert all(check["status"] == "pass" for check in report.data["checks"].values())

    result = report.result
    cell, rows = workbook_cells(tmp_path, result), Workbook(result).rows
    for name, check in report.data["checks"].items():
        assert cell(f"D{rows[name] + 1}") == pytest.approx(check["ratio"]), name
    assert result.trace.results
    for name in result.trace.results:
        unit = display_unit(result.trace.steps[name].unit, result.units)
        shown = unit.shown(report.data["values"][name]["value"])
        assert cell(f"D{rows[name] + 1}") == pytest.approx(shown), name


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_an_example_is_stored_without_outputs_and_is_in_the_gallery(notebook):
    assert not any(cell.get("outputs") for cell in json.loads(notebook.read_bytes())["cells"])
    page = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    assert f"(gallery/{notebook.stem}.png)" in page
