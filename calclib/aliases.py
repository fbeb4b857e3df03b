"""The earlier names of modules. Users' notebooks import them, and stored traces cite them."""

import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_MOVED = {
    "checking.book_verify": "checking.verify.book",
    "checking.comments.first_release": "checking.legacy.report",
    "checking.diff": "checking.diff.report",
    "checking.diff_notices": "checking.diff.notices",
    "checking.diff_rows": "checking.diff.rows",
    "checking.library_formulas": "checking.verify.library_formulas",
    "checking.proofs": "checking.verify.proofs",
    "checking.recompute": "checking.verify.recompute",
    "checking.recompute_rows": "checking.verify.recompute_rows",
    "checking.signatures": "checking.signatures.validation",
    "checking.signing": "checking.signatures.signing",
    "checking.since_signing": "checking.signatures.since_signing",
    "checking.verify": "checking.verify.report",
    "core.algebra": "core.expression.algebra",
    "core.arithmetic": "core.expression.arithmetic",
    "core.call_list": "core.evaluation.call_list",
    "core.chapter": "core.stored.chapter",
    "core.check_sides": "core.evaluation.check_sides",
    "core.compiled": "core.evaluation.compiled",
    "core.compiled_expressions": "core.evaluation.compiled_expressions",
    "core.derivation_lines": "core.expression.derivation_lines",
    "core.dimensions": "core.inference.dimensions",
    "core.empirical": "language.empirical",
    "core.enclosure": "sheet.maths.enclosure",
    "core.envelope": "core.evaluation.envelope",
    "core.expr": "language.expr",
    "core.functions": "language.functions",
    "core.look_ups": "language.look_ups",
    "core.node": "core.expression.node",
    "core.own_units": "language.own_units",
    "core.precise": "core.expression.precise",
    "core.premises": "core.evaluation.premises",
    "core.quadrature": "core.expression.quadrature",
    "core.quantities": "core.units.quantities",
    "core.result": "core.stored.result",
    "core.row_functions": "language.row_functions",
    "core.row_operations": "core.expression.row_operations",
    "core.row_tables": "core.trace.row_tables",
    "core.row_view": "core.evaluation.row_view",
    "core.solvers": "core.evaluation.solvers",
    "core.state": "core.evaluation.state",
    "core.statements": "core.expression.statements",
    "core.symbolic": "core.expression.symbolic",
    "core.temperatures": "core.inference.temperatures",
    "core.trace": "core.trace.graph",
    "core.trace_format": "core.stored.trace_format",
    "core.twins": "language.replacements",
    "core.unit_systems": "core.units.systems",
    "core.unit_table": "core.units.table",
    "core.units": "core.units.unit",
    "core.vectorised": "core.evaluation.sweep",
    "core.verdict": "core.evaluation.verdict",
    "document.aside": "document.auxiliary",
    "fem.model": "steel.shell_model.model",
    "fem.tables": "steel.shell_model.tables",
    "notebook.body": "notebook.executed.body",
    "notebook.declared_inputs": "notebook.source.declared_inputs",
    "notebook.executed": "notebook.executed.reading",
    "notebook.finishing": "notebook.source.finishing",
    "notebook.html_tables": "notebook.executed.html_tables",
    "notebook.outputs": "notebook.executed.outputs",
    "notebook.parameters_cell": "notebook.source.parameters_cell",
    "notebook.report": "notebook.executed.report",
    "notebook.slips": "notebook.error_hints",
    "notebook.unwatched": "notebook.deferred_cells",
    "readers.frames.corner_cases": "loads.frame.cases",
    "readers.frames.corner_faces": "loads.corner.faces",
    "readers.frames.corner_loads": "loads.corner.loads",
    "readers.frames.corner_rows": "loads.frame.rows",
    "readers.frames.corner_statics": "loads.corner.statics",
    "readers.frames.corner_table": "loads.frame.table",
    "readers.frames.corners": "loads.corner.geometry",
    "readers.load_table": "loads.table",
    "render.exporters": "notebook.exporters",
    "run.batch.parcel": "run.batch.job_files",
    "run.book.shelf": "run.kept.store",
    "run.case": "run.cases.released",
    "run.cell_queue": "run.kernel.cell_queue",
    "run.files_read": "run.kept.reads",
    "run.frame_option": "loads.frame_option",
    "run.kernel": "run.kernel.session",
    "run.kernel_main": "run.kernel.main",
    "run.kernel_process": "run.kernel.process",
    "run.kernel_shortcuts": "run.kernel.shortcuts",
    "run.lean_start": "run.kernel.lean_start",
    "run.papermill_engine": "run.kernel.papermill_engine",
    "run.two_languages": "run.cases.reading",
    "sheet.bare_angles": "core.inference.angles",
    "sheet.calculus": "sheet.maths.calculus",
    "sheet.derivation": "sheet.maths.derivation",
    "sheet.eigenproblems": "sheet.maths.eigenproblems",
    "sheet.extrema": "sheet.maths.extrema",
    "sheet.formula": "language.formula",
    "sheet.ledger": "sheet.builder",
    "sheet.matrix": "language.matrix",
    "sheet.matrix_steps": "sheet.maths.matrix_steps",
    "sheet.scrutiny": "sheet.unit_checks.checks",
    "sheet.solver_blocks": "sheet.maths.solver_blocks",
    "sheet.stated_units": "sheet.unit_checks.stated_units",
    "sheet.step_unit": "sheet.unit_checks.step_unit",
    "sheet.turns": "core.inference.turns",
    "sheet.working": "sheet.maths.working",
    "steel.beam_bracing.remarks": "steel.beam_bracing.cautions",
    "steel.box_corner.common": "steel.box_corner.both_methods",
    "steel.box_corner.remarks": "steel.box_corner.cautions",
    "steel.box_corner.single_steel_inputs": "steel.first_release.box_corner",
}
MOVED = {f"calclib.{earlier}": f"calclib.{present}" for earlier, present in _MOVED.items()}
# Under these names, each public function returns a matplotlib figure.
FIGURES = {
    "calclib.render.figures.angle_connection": "calclib.steel.angle_connection.figures",
    "calclib.render.figures.beam_bracing": "calclib.steel.beam_bracing.figures",
    "calclib.render.figures.box_corner": "calclib.steel.box_corner.figures",
    "calclib.render.figures.shell": "calclib.steel.curved_corner.figures",
    "calclib.render.figures.stiffened_plate": "calclib.steel.stiffened_plate.figures",
}
_EMPTIED = ("calclib.fem", "calclib.render", "calclib.render.figures")


def present_name(origin: str) -> str:
    """Return a formula's current `module.name`, given the one in a trace."""
    module, dot, name = origin.rpartition(".")
    return MOVED.get(module, module) + dot + name


def names_of_earlier_module(package: str) -> Callable[[str], Any]:
    """Return the `__getattr__` of a package that has taken the name of a module."""

    def find(name: str) -> Any:
        # Python asks here first for a submodule, which must not load the whole earlier module.
        if name.startswith("__") or find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(MOVED[package]), name)

    return find


def _with_matplotlib(draw: Callable[..., Any], module: str) -> Callable[..., Any]:
    @wraps(draw)
    def converted(*arguments: object, **options: object) -> Any:
        conversion = import_module("calclib.drawing.conversion")
        return conversion.drawn_with_matplotlib(lambda: draw(*arguments, **options))

    converted.__module__ = module  # where pickle looks for it
    return converted


class _Importer:
    """Gives a moved module itself under its earlier name, so that nothing exists twice."""

    def find_spec(self, name: str, *where: object) -> ModuleSpec | None:
        if name in MOVED or name in FIGURES or name in _EMPTIED:
            return ModuleSpec(name, self, is_package=name in _EMPTIED)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = import_module(MOVED[module.__name__])
        elif module.__name__ in FIGURES:
            present = import_module(FIGURES[module.__name__])
            vars(module).update(__all__=present.__all__, __doc__=present.__doc__)
            for name in present.__all__:
                setattr(module, name, _with_matplotlib(getattr(present, name), module.__name__))


def install() -> None:
    sys.meta_path.append(_Importer())
