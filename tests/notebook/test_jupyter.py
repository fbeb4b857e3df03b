"""Cells that are run again, and notebooks that are exported as they stand."""

import copy
import json

import pytest
from IPython.core.interactiveshell import InteractiveShell
from support import notebook

from calclib import Calc, CalcError, InputError
from calclib.notebook.executed.reading import read_result


@pytest.fixture
def shell(monkeypatch):
    shell = InteractiveShell.instance()
    shell.shown = {}

    def publish(data, metadata=None, *, transient=None, **options):
        shell.shown[transient["display_id"]] = data["text/plain"]

    monkeypatch.setattr(shell.display_pub, "publish", publish)
    shell.run = lambda cell, code: shell.run_cell(
        code, store_history=True, cell_id=cell
    ).raise_error()
    shell.run("parameters", "L = '6 m'")
    shell.run("start", "from calclib import *\ncalc = Calc(globals())")
    shell.run("input", "L = calc.input('L', 'm')")
    shell.run("step", "x = calc.step('x', 2 * L, unit='m')")
    shell.run("check", "calc.check('c', x / quantity('20 m'))")
    shell.run("finish", "calc.finish()")
    yield shell
    Calc.release()
    shell.reset()
    InteractiveShell.clear_instance()


def text(shell):
    return "\n".join(shell.shown.values())


def test_a_cell_run_again_replaces_its_steps_and_updates_what_follows(shell):
    shell.run("step", "y = calc.step('y', 2 * L)\nx = calc.step('x', 2 * y, unit='m')")
    assert list(shell.user_ns["calc"].trace.steps) == ["L", "y", "x", "c"]
    assert "1.2 > 1  FAIL" in text(shell)
    assert "PASS" not in text(shell)


def test_a_changed_parameter_leaves_no_stale_verdict(shell):
    shell.run("parameters", "L = '15 m'")
    assert "Checks passed" not in text(shell)
    shell.run("input", "L = calc.input('L', 'm')")
    assert "1.5 > 1  FAIL" in text(shell)


def test_a_removed_step_takes_its_dependants_with_it(shell):
    shell.run("step", "pass")
    assert "PASS" not in text(shell)
    with pytest.raises(CalcError, match="c must be made again"):
        shell.run("finish", "calc.finish()")


def test_a_step_cannot_be_redefined_from_its_own_result(shell):
    with pytest.raises(CalcError, match="depend on itself"):
        shell.run("step", "calc.step('x', x + L, unit='m')")


@pytest.fixture(scope="module")
def executed(kernel):
    cells = ("L = calc.input('L', 'm')", "calc.check('c', L / quantity('10 m'))", "calc.finish()")
    return json.loads(json.dumps(kernel.execute(notebook(*cells), {"L": "5 m"}, 60)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"execution_count": 99}, "out of order"),
        ({"execution_count": None}, "not been run"),
        ({"source": "L = '50 m'"}, "edited after it ran"),
    ],
)
def test_a_stale_notebook_is_not_exported(executed, change, message):
    assert read_result(executed).verdict.status == "pass"
    stale = copy.deepcopy(executed)
    stale["cells"][1] |= change
    with pytest.raises(CalcError, match=message):
        read_result(stale)


def test_a_misspelt_papermill_parameter_is_not_exported(executed):
    misspelt = copy.deepcopy(executed)
    misspelt["metadata"]["papermill"]["parameters"]["LL"] = "50 m"
    with pytest.raises(InputError, match="Did you mean L"):
        read_result(misspelt)
