"""A trace's formulas, beside those of the installed libraries."""

import pkgutil
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from types import ModuleType

from calclib.aliases import present_name
from calclib.checking.listing import first_few, list_remarks
from calclib.core.evaluation.envelope import frame_steps
from calclib.core.expression.node import Node, names_in, substitute
from calclib.core.stored.result import Result
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import (
    CheckStep,
    ExternalStep,
    FormulaStep,
    InputStep,
    LookupStep,
    Step,
)
from calclib.core.trace.row_tables import settled
from calclib.language.formula import Formula
from calclib.libraries import Library, installed
from calclib.version import __version__

_HOLDS_NO_FORMULA = re.compile(r"__main__|figures|notebooks|conftest|tests?|test_.*")


def _modules(package: str, unloaded: set[str]) -> Iterator[ModuleType]:
    try:
        module = import_module(package)
    except Exception:  # a library's own code may raise anything
        unloaded.add(package)
        return
    yield module
    for found in pkgutil.iter_modules(getattr(module, "__path__", ())):
        if not _HOLDS_NO_FORMULA.fullmatch(found.name):
            yield from _modules(f"{package}.{found.name}", unloaded)


@cache
def _libraries() -> tuple[dict[str, Formula], set[str]]:
    """Return the formulas by origin, and the modules that could not be loaded.

    What is imported depends on what is installed alone; a name in a file is only ever a key.
    """
    unloaded: set[str] = set()
    modules = [module for one in installed() for module in _modules(one.package, unloaded)]
    found = (f for module in modules for f in vars(module).values() if isinstance(f, Formula))
    return {formula.origin: formula for formula in found}, unloaded


def standing(step: Step, used: Sequence[Library], trace: Trace | None = None) -> str:
    """Return "same", "differs", "absent" or "own", given the libraries that the file names."""
    formulas, unloaded = _libraries()
    origin = present_name(step.formula)
    formula = formulas.get(origin)
    if formula is None:
        if any(origin.startswith(f"{module}.") for module in unloaded):
            return "absent"
        if origin.startswith("calclib.") or any(one.holds(origin) for one in installed()):
            return "differs"
        return "absent" if any(one.holds(origin) for one in used) else "own"

    def called(node: Node) -> Node:
        return settled(substitute(node, step.arguments), trace.steps if trace else {})

    same = (
        step.arguments.keys() == set(formula.parameters)
        and called(formula.node) == step.expr
        and {called(limit) for limit in formula.terms.valid} <= set(step.terms.valid)
        and {ref.place.en for ref in formula.terms.refs} <= {r.place.en for r in step.terms.refs}
    )
    return "same" if same else "differs"


def other_arguments(step: Step, trace: Trace) -> list[str]:
    """Return the parameters that got a bare number, or else not the input of their name."""
    return [
        f"{name} = {node}"
        for name, node in step.arguments.items()
        if not names_in(node)
        or (isinstance(trace.steps.get(name), InputStep) and node.name != name)
    ]


def _versions(kit: str, libraries: Sequence[Library]) -> str:
    return ", ".join([f"calclib {kit}", *(f"{one.name} {one.version}" for one in libraries)])


class FormulaCheck:
    """Which formulas are a library's, and what the checker must confirm in some other way."""

    def __init__(self, result: Result) -> None:
        trace, used = result.trace, [Library(**library) for library in result.libraries]
        made, of_frame = _versions(result.version, used), set(frame_steps(trace))
        found: dict[str, list[str]] = {"same": [], "differs": [], "absent": [], "own": []}
        for step in trace.steps.values():
            if isinstance(step, FormulaStep | CheckStep):
                found[standing(step, used, trace)].append(step.name)
        self.lacks_library = bool(found["absent"])
        self.mismatches: list[str] = []
        self.remarks: list[str] = []
        if found["differs"]:
            self.mismatches.append(
                f"these differ from the library's formulas (the file is from {made}): "
                f"{first_few(found['differs'])}"
            )
        if found["same"]:
            self.remarks.append(
                f"{len(found['same'])} formulas are those of the installed libraries "
                f"({_versions(__version__, installed())})."
            )
        others = {name: other_arguments(trace.steps[name], trace) for name in found["same"]}
        misused = [f"{name} ({', '.join(given)})" for name, given in others.items() if given]
        own = [name for name in found["own"] if name not in of_frame]
        from_frame = [name for name in found["own"] if name in of_frame]
        looked_up = [step.name for step in trace.every(LookupStep)]
        modelled = [step.name for step in trace.every(ExternalStep)]
        lists = {
            f"NOT compared: their library is absent or broken (from {made})": found["absent"],
            "Library formulas that were given something else for a parameter; read them": misused,
            "The author's own formulas, written outside the library; read them": own,
            "Worked from a frame's rows; compare the rows and signs with the analysis": from_frame,
            "Values looked up in tables; compare them with their source": looked_up,
            "NOT recomputed, being results of a numerical model": modelled,
        }
        self.remarks += list_remarks(lists)
