"""What `calc.figure` takes, and when matplotlib is imported."""

import os
import subprocess
import sys

import pytest
from support import ROOT

from calclib import CalcError
from calclib.drawing.figure import figure_svg

FRESH = """
import sys
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from support import ROOT
from calclib.drawing.figure import figure_svg
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.notebook.source.parameters_cell import source_of

shell = InteractiveShell.instance()
with capture_output() as shown:
    for cell in read_notebook(ROOT / "notebooks" / "box-corner.ipynb").notebook["cells"]:
        if cell["cell_type"] == "code":
            shell.run_cell(source_of(cell)).raise_error()
assert sum("image/svg+xml" in output.data for output in shown.outputs) == 3
assert "matplotlib" not in sys.modules

def own(calc):
    from matplotlib.figure import Figure
    figure = Figure()
    figure.subplots().plot([0, 1])
    return figure

first = figure_svg(own, None)
assert "#1f4e79" in first and first == figure_svg(own, None)
"""


def test_the_corner_needs_no_matplotlib_and_a_late_import_still_gets_the_style(tmp_path):
    paths = os.pathsep.join(map(str, (ROOT, ROOT / "tests")))
    environment = os.environ | {"PYTHONPATH": paths, "IPYTHONDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", FRESH], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize(("given", "named"), [(lambda calc: None, "None"), ("a.png", "str")])
def test_what_is_no_figure_is_named(given, named):
    with pytest.raises(CalcError, match=f"it got {named}"):
        figure_svg(given, None)
