"""What makes a run quick changes nothing in its report."""

import json
import shutil
import subprocess
import sys
import zipfile

import pytest
from papermill.clientwrap import PapermillNotebookClient
from support import ROOT, files_of, notebook, own_case

from calclib.core.errors import CalcError, InputError
from calclib.document.firm import Firm
from calclib.notebook.bundles import MIME
from calclib.notebook.executed.reading import read_result
from calclib.notebook.executed.report import report
from calclib.run.book.book_file import read_book_file
from calclib.run.book.plan import Plan
from calclib.run.cases.reading import read_case
from calclib.run.governing_row import EarlierTraces
from calclib.run.kernel.session import Kernel
from calclib.run.runner import calculate, prepare
from calclib.writers.html.page import write_html

MIXED = (
    "L = calc.input('L', 'm')",
    "from IPython.display import Markdown, display\n"
    "print('first')\n"
    "a = calc.step('a', 2 * L)\n"
    "b = calc.step('b', 3 * L)\n"
    "print('second')\n"
    "c = calc.step('c', a + b)\n"
    "display(Markdown('third'))\n"
    "calc.step('d', c - L)\n"
    "calc.text('fourth')\n"
    "calc.step('e', c / 2)\n"
    "'fifth'",
    "@formula(unit='m', departure='Twice, not once.')\ndef f(L):\n    return 2 * L\ncalc.step(f)",
    "import asyncio\nawait asyncio.sleep(0)\ncalc.check('g', L / c)",
    "calc.finish()",
)


def test_steps_keep_their_places_among_a_cells_other_outputs(kernel, tmp_path):
    def page(wanted):
        executed = kernel.execute(notebook(*MIXED), {}, 60, wanted)
        return write_html(report(executed, read_result(executed), tmp_path, Firm())).decode()

    html = page("report")
    marks = ("first", 'step="b"', "second", 'step="c"', "third", 'step="d"', "fourth", 'step="e"')
    body = html[html.index("<pre") :]
    assert (places := [*map(body.index, (*marks, "fifth"))]) == sorted(places)
    assert html == page(None) == page("notebook")


@pytest.mark.parametrize("detail", ["full", "summary"])
def test_the_executed_notebook_shows_every_step(kernel, tmp_path, detail):
    made = files_of(kernel, own_case(tmp_path, *MIXED, more=f"detail: {detail}"))
    outputs = [o for cell in json.loads(made[".ipynb"])["cells"] for o in cell.get("outputs", ())]
    shown = [o["data"] for o in outputs if "steps" in o.get("data", {}).get(MIME, {})]
    assert all(data["text/html"] and data[MIME].keys() == {"steps"} for data in shown)
    text = " ".join(" ".join(data["text/plain"] for data in shown).split())
    for line in ("= 6 m", "12 m + 18 m = 30 m", "30 m − 6 m = 24 m", "Twice, not once.", "PASS"):
        assert line in text


CORNER = (ROOT / "reports" / "corner.yaml").read_text(encoding="utf-8") + "  loads: loads.csv\n"


def corner(folder, *moments):
    rows = "".join(f"LC{n},{M},{M + 1380}\n" for n, M in enumerate(moments))
    (folder / "loads.csv").write_text("name,M_1 [kN*m],M_2 [kN*m]\n" + rows)
    (path := folder / "corner.yaml").write_text(CORNER, encoding="utf-8")
    return path


def test_a_guessed_governing_row_saves_a_run_and_is_never_trusted(kernel, tmp_path, monkeypatch):
    runs, execute = [], kernel.execute
    monkeypatch.setattr(kernel, "execute", lambda *args: runs.append(args) or execute(*args))
    monkeypatch.setattr(kernel, "traces", EarlierTraces())
    path = corner(tmp_path, 9000, 14000, 11000)

    def result():
        runs.clear()
        return calculate(prepare(read_case(path)), kernel, 60)[1]

    unguessed = result()
    assert (unguessed.shown, len(runs)) == (1, 2)
    assert (result().json, len(runs)) == (unguessed.json, 1)
    monkeypatch.setattr(kernel.traces, "guess", lambda *args: 2)
    assert result().json == unguessed.json


def test_a_refusal_does_not_depend_on_the_guess(kernel, tmp_path, monkeypatch):
    cells = ("L = calc.input('L', 'm')", "calc.require(L < quantity('9 m'), 'Short')")
    (tmp_path / "loads.csv").write_text("name,L [m]\nA,4\nB,12\nC,5\n")
    path = own_case(
        tmp_path, *cells, "calc.check('u', L / quantity('20 m'))", inputs="{loads: loads.csv}"
    )
    said = set()
    for row in (None, 0, 1):
        monkeypatch.setattr(kernel.traces, "guess", lambda *args, row=row: row)
        with pytest.raises(InputError, match="Short") as refusal:
            calculate(prepare(read_case(path)), kernel, 60)
        said.add(str(refusal.value))
    assert len(said) == 1


def test_a_chapter_is_known_by_its_export_and_by_its_blank_cells(tmp_path):
    for name in ("viaduct.xlsx", "viaduct-box-corner.yaml"):
        shutil.copy(ROOT / "reports" / "viaduct" / name, tmp_path)
    book = tmp_path / "book.yaml"
    book.write_text("chapters: [{case: viaduct-box-corner.yaml, table: rows.csv}]")

    def key(rows):
        (tmp_path / "rows.csv").write_text(rows)
        return Plan(read_book_file(book)).chapters[0].key

    rows = ("name,joint\nP,P1A1\n", "name,joint\nP,P1B1\n", "name,joint,E [MPa]\nP,P1A1,\n")
    found = [*map(key, rows)]
    assert key(rows[0]) == found[0]
    with zipfile.ZipFile(tmp_path / "viaduct.xlsx", "a") as export:
        export.comment = b"analysed again"
    assert len({*found, key(rows[0]), ""}) == 5


def test_no_cell_runs_after_one_that_fails(kernel, tmp_path):
    touch = f"open({str(tmp_path / 'ran')!r}, 'w').close()"
    made = notebook("1 / 0", "calc.step('a', quantity('1 m'))", "[][0]", *[touch] * 40)
    made["cells"][2]["metadata"]["tags"] = ["raises-exception"]
    with pytest.raises(CalcError, match="IndexError"):
        kernel.execute(made, {}, 60, "report")
    executed = kernel.execute(notebook(*MIXED), {}, 60, "report")
    assert read_result(executed).values["c"]["value"] == 30_000
    assert not (tmp_path / "ran").exists()


def test_a_papermill_that_goes_round_the_queue_stops_the_run(kernel, monkeypatch):
    monkeypatch.setattr(PapermillNotebookClient, "execute", lambda client: client.nb)
    with pytest.raises(CalcError, match="this papermill does not work"):
        kernel.execute(notebook("1"), {}, 60, "report")


@pytest.mark.parametrize(
    "change",
    [
        "k = get_ipython().kernel; "
        "k.shell_handlers['execute_request'] = super(shortcuts.Kernel, k).execute_request",
        "shortcuts.Stream = type('Unused', (), {})",
    ],
    ids=["requests", "streams"],
)
def test_an_ipykernel_that_goes_round_our_classes_stops_the_run(change):
    with Kernel() as kernel:
        ready = kernel._call

        def changed_first(module, call):
            ready("kernel.main", f"main; from calclib.run.kernel import shortcuts; {change}")
            ready("kernel.shortcuts", "Kernel.has_served = False")
            ready(module, call)

        kernel._call = changed_first
        with pytest.raises(CalcError, match="this ipykernel does not work"):
            kernel.execute(notebook("1"), {}, 60, "report")


def test_a_lean_start_checks_notebooks_without_building_a_grammar():
    program = (
        "from calclib.run.kernel.lean_start import lean_start; lean_start()\n"
        "import nbformat, sys; nbformat.validate(nbformat.v4.new_notebook())\n"
        "print('lark' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "False"
