"""Another report's notebook, run inside this one with none of its example values."""

import ast
import contextlib
import math
import sys
import traceback
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from calclib.core.errors import CalcError, Fault, InputError, quoted, suggestion
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import names_in
from calclib.core.inference.record import Nature
from calclib.core.inference.temperatures import expect_level, scale_of
from calclib.core.stored.result import digest
from calclib.core.units.quantities import TOO_LARGE_BARE
from calclib.core.units.unit import NUMBER, own_names, parse_unit, set_own_names
from calclib.language.expr import Expr
from calclib.libraries import find_report, reports
from calclib.notebook.error_hints import explained
from calclib.notebook.own_modules import working_in
from calclib.notebook.source.chosen_notebook import read_report
from calclib.notebook.source.declared_inputs import read_notebook
from calclib.notebook.source.finishing import has_finish
from calclib.notebook.source.parameters_cell import SETTINGS, code_cells, source_of, tagged
from calclib.sheet.builder import TraceBuilder
from calclib.sheet.inputs import Input
from calclib.sheet.rows import Rows

_CELL = "<cell of a sub-calculation>"


def _locate(report: str, given: Mapping[str, Any]) -> Path:
    if found := find_report(report):
        return read_report(found, given).path if found.alternatives else found.path
    path = Path(report).absolute()
    if path.suffix.lower() != ".ipynb" or not path.is_file():
        mend = suggestion(report, reports()) or " `calclib list` gives the names."
        raise CalcError(
            f"{quoted(report)} is neither an installed report nor a notebook beside this one.{mend}"
        )
    if Path(report).is_absolute() or ".." in Path(report).parts:
        # A batch would neither see it change nor send it to a worker.
        raise CalcError(
            f"put {path.name} in this notebook's folder or below, and name it from there"
        )
    return path


def _as_in_a_case(nature: Nature, unit: str) -> str:
    """Return the unit to hand a value over in: its own, where a case file's would be doubted."""
    wanted = parse_unit(unit)
    if scale_of(nature) and not wanted.offset:
        expect_level(nature, wanted)
        return scale_of(nature)
    if nature.dimension == NUMBER and nature.is_angle and not wanted.is_angle:
        return "deg"
    return "" if nature.angle.bare and str(wanted) in TOO_LARGE_BARE else unit


@dataclass
class InnerRun:
    outer: TraceBuilder
    report: str
    given: Mapping[str, Any]
    """By input: an expression of the outer calculation, or what a case file would have."""
    catalogues: dict[str, list[Path]]
    """The catalogue files that the whole report has opened, by their names."""
    calc: Any = None
    read: dict[str, Any] = field(default_factory=dict)
    """Each input that was asked for, as it was handed over."""
    cells: list[dict[str, Any]] = field(default_factory=list)
    """As an executed notebook has them."""
    hash: str = ""
    path: Path = field(init=False)

    running: ClassVar[list["InnerRun"]] = []

    def __post_init__(self) -> None:
        units = own_names()  # which reading a notebook forgets
        try:
            self.path = _locate(self.report, self.given)
        finally:
            set_own_names(units)

    def hand_over(self, item: Input) -> Any:
        """Return an input's present value as text, so that it meets the input's own refusals."""
        value = self.given.get(item.name)
        if isinstance(value, Rows):
            value = value._given
        if isinstance(value, Expr):
            if not item.is_number:
                raise CalcError(f"{item.name} is no number; give it as a text or a list of rows")
            steps = self.outer.trace.steps
            if any(steps[name].rows for name in names_in(value.node) if name in steps):
                raise CalcError(
                    f"{item.name} takes one value; make it a step first, with total() or maximum()"
                )
            self.outer.unit_for(item.name, value.node, item.unit)
            unit = _as_in_a_case(self.outer.nature(value.node, item.name), item.unit)
            in_base = float(compute(value.node, self.outer.state.values))
            number = parse_unit(unit).shown(in_base)
            if math.isnan(number):
                raise CalcError(f"what is given for {item.name} has no value in this case")
            value = f"{number:.15g} {unit}".strip()
        self.read[item.name] = value
        return value

    def run(self, shell: Any) -> None:
        units = own_names()  # which the other notebook may define otherwise
        try:
            self._run(shell)
        finally:
            set_own_names(units)

    def _run(self, shell: Any) -> None:
        declared = read_notebook(self.path)
        names_itself = any(cell.includes(self.path.name) for cell in code_cells(declared.notebook))
        if names_itself or any(run.path.samefile(self.path) for run in self.running):
            raise CalcError(f"{self.report} includes itself, so it would never end; remove that")
        self.hash = digest([source_of(cell) for cell in declared.notebook["cells"]])
        names: dict[str, Any] = {"__name__": "__main__", "title": {}, "waive": {}}
        names |= declared.examples | {"lang": self.outer.lang, "units": self.outer.units}
        names |= {item.name: self.hand_over(item) for item in declared.inputs.items}
        names |= {name: value for name, value in self.given.items() if name not in self.read}
        if shell is not None:
            names |= {
                "get_ipython": lambda: shell,
                "display": sys.modules["IPython.display"].display,
            }
        self.read = {}
        self.running.append(self)
        try:
            with working_in(self.path.parent):
                for number, cell in enumerate(declared.notebook["cells"], 1):
                    self._run_cell(number, cell, names, shell)
            if self.calc is not None and not has_finish(declared.notebook):
                self.calc._finish_if_open()
        finally:
            self.running.pop()
        if self.calc is None or not self.calc._is_finished:
            raise CalcError("it must end with one call to calc.finish()")
        if unread := sorted(self.given.keys() - self.read.keys()):
            known = self.read.keys() - set(SETTINGS)
            raise CalcError(f"it has no input {unread[0]}.{suggestion(unread[0], known)}")

    def _run_cell(self, number: int, cell: Any, names: dict[str, Any], shell: Any) -> None:
        kept = {key: cell[key] for key in ("cell_type", "metadata", "attachments") if key in cell}
        source = source_of(cell)
        kept |= {"source": source, "outputs": []}
        self.cells.append(kept)
        if cell["cell_type"] != "code" or tagged(cell, "parameters"):
            return
        if tagged(cell, "injected-parameters"):
            raise CalcError("it is the output of a run; name the notebook that was run")
        try:
            with _collected(shell, kept["outputs"]):
                _execute(source, names, shell)
        except InputError:
            raise
        except Exception as error:
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == _CELL]
            at = (frames[0].lineno if frames else getattr(error, "lineno", 1)) or 1
            line = "".join(source.lstrip("\n").split("\n")[at - 1 : at])
            said = explained(type(error).__name__, str(error), line, names)
            raise CalcError(f"its cell {number}, line {at}: {said}") from error


def _execute(source: str, names: dict[str, Any], shell: Any) -> None:
    """Run a cell, and display its last expression as Jupyter would."""
    tree = ast.parse(shell.transform_cell(source) if shell else source, _CELL)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr) or source.rstrip().endswith(";"):
        exec(compile(tree, _CELL, "exec"), names)
        return
    exec(compile(ast.Module(tree.body[:-1], []), _CELL, "exec"), names)
    value = eval(compile(ast.Expression(last.value), _CELL, "eval"), names)
    if shell is not None and value is not None:
        sys.modules["IPython.display"].display(value)


@contextlib.contextmanager
def _collected(shell: Any, outputs: list[dict[str, Any]]) -> Iterator[None]:
    if shell is None:
        yield
        return
    from IPython.utils.capture import capture_output

    with capture_output(stderr=False) as captured:
        yield
        if inline := sys.modules.get("matplotlib_inline.backend_inline"):
            inline.flush_figures()
    outputs += [{"output_type": "display_data", "data": one.data} for one in captured.outputs]
    outputs.append({"output_type": "stream", "name": "stdout", "text": captured.stdout})


@contextlib.contextmanager
def blamed_on(owner: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Fault(owner, str(fault)) for fault in error.faults) from None
    except CalcError as error:
        raise CalcError(f"{owner}: {error}") from error
