import inspect
import re
from importlib import import_module
from runpy import run_path

import frames
import griffe
import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config
from PIL import Image
from support import ROOT, calculate, case_inputs, cli, files_of, pages, status

from calclib import Calc, Review
from calclib.drawing.lettering import lettering
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.notebook.source.parameters_cell import source_of, tagged

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = ("calclib", "calclib.drawing", "calclib.steel.sections")
# What Calc has for the kit's own use.
INTERNAL = ("release", "review_premises")


def python_of(page):
    return re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def run_page(page, **namespace):
    for code in python_of(page):
        exec(code, namespace)
    return namespace


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_land(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if python_of(page) and page.name != "batches.md"],
    ids=lambda page: page.name,
)
def test_a_pages_python_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.new("RGB", (30, 10)).save("joint.png")
    given = {}
    if page.name == "frame-exports.md":
        frames.write(frames.portal(), tmp_path / "model.xlsx")
    if page.name == "checking.md":
        given["review"] = Review(calculate("box-corner", case_inputs("corner-nakai")))
    if page.name == "box-corner.md":  # its code goes into that notebook
        given = case_inputs("corner-nakai")
        for cell in read_notebook(ROOT / "notebooks" / "box-corner.ipynb").notebook["cells"]:
            if cell["cell_type"] == "code" and not tagged(cell, "parameters"):
                exec(source_of(cell), given)
    assert run_page(page, **given).keys() > {"__builtins__"}


def test_the_sweep_example_runs(tmp_path, monkeypatch, kernel):
    (out := tmp_path / "reports" / "out").mkdir(parents=True)
    (out / "corner.json").write_bytes(files_of(kernel, ROOT / "reports" / "corner.yaml")[".json"])
    monkeypatch.chdir(tmp_path)
    assert run_page(ROOT / "docs" / "batches.md")["found"].passed.shape == (17, 200)


def test_the_authors_page_gives_its_figures():
    calc = run_page(ROOT / "docs" / "own-reports.md")["calc"]
    assert calc.M_max.to("kN*m") == pytest.approx(54)
    assert calc.bending.value == pytest.approx(54 / (1.170 * 355 / 1.1))
    assert status(calc) == "pass"


def test_the_equations_page_gives_its_figures():
    calc = run_page(ROOT / "docs" / "authoring" / "equations.md")["calc"]
    assert [calc.x.to("m"), calc.y.to("m")] == pytest.approx([2, 2])
    assert [calc.u_1.to("mm"), calc.u_2.to("mm")] == pytest.approx([72 / 30, 2 * 72 / 30])


def test_the_library_page_gives_its_figures():
    namespace = run_page(ROOT / "docs" / "libraries.md")
    assert namespace["A_c"].to("mm2") == pytest.approx(3.14159 * 52 * 8, rel=1e-5)


def test_the_sketch_of_the_figures_page_is_dimensioned():
    namespace = run_page(ROOT / "docs" / "authoring" / "figures.md")
    assert lettering(" = 3 m").runs[0].path in namespace["sketch"](namespace["calc"]).svg()


def test_the_tutorial_ends_in_its_reports(tmp_path, monkeypatch, capsys):
    tutorial = run_path(str(ROOT / "docs" / "make_pictures.py"))
    commands = tutorial["write_files"](tmp_path)
    monkeypatch.chdir(tmp_path)
    assert [cli(*command) for command in commands] == [0, 0, 0, 0]
    printed = capsys.readouterr().out
    assert tutorial["blocks"]("text")[0] in printed.replace("\\", "/")
    assert "except for L" in pages(tmp_path / "out" / "beam.pdf")[0]
    issued = pages(tmp_path / "out" / "B2.pdf")[0]
    deflection = 5 * 15 * 8000**4 / (384 * 205e3 * 23500e4)
    for expected in ("Harbour warehouse", "PASS", "120 kN·m", f"{deflection:.2f} mm"):
        assert expected in issued
    assert "No case file" not in issued


def public_names():
    methods = (name for name, _ in inspect.getmembers(Calc, inspect.isfunction))
    names = [f"{module}.{name}" for module in MODULES for name in import_module(module).__all__]
    return names + [f"calclib.Calc.{m}" for m in methods if m[0] != "_" and m not in INTERNAL]


def test_the_site_has_every_public_name_and_needs_no_network(tmp_path):
    build(load_config(str(ROOT / "mkdocs.yml"), site_dir=str(tmp_path), strict=True))
    site = "".join(page.read_text(encoding="utf-8") for page in tmp_path.rglob("*.html"))
    anchors = set(re.findall(r' id="(calclib[\w.]*)"', site))
    assert [name for name in public_names() if name not in anchors] == []
    assert re.findall(r'<(?:script|link|img)[^>]*(?:src|href)="(?:https?:)?//[^"]*', site) == []


def test_every_public_name_has_a_docstring():
    extensions = griffe.load_extensions(str(ROOT / "docs" / "made_functions.py"))
    package = griffe.load("calclib", search_paths=[ROOT], extensions=extensions)
    names = (name.removeprefix("calclib.") for name in public_names())
    bare = [name.rpartition(".")[2] for name in names if not package[name].docstring]
    assert bare == []
