"""A trace's formulas, beside those of the installed libraries."""

import pkgutil
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from types import ModuleType

from calclib.aliases import present_name
from calclib.core.expression.node import Node, names_in, substitute
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import settled
from calclib.language.formula import Formula
from calclib.libraries import Library, installed

_HOLDS_NO_FORMULA = re.compile(r"__main__|figures|notebooks|conftest|tests?|test_.*")


def _modules(package: str, unloaded: set[str]) -> Iterator[ModuleType]:
    try:
        yield (module := import_module(package))
    except Exception:  # a library's own code may raise anything
        unloaded.add(package)
        return
    for found in pkgutil.iter_modules(getattr(module, "__path__", ())):
        if not _HOLDS_NO_FORMULA.fullmatch(found.name):
            yield from _modules(f"{package}.{found.name}", unloaded)


@cache
def _libraries() -> tuple[dict[str, Formula], set[str]]:
    """The formulas by origin, and the modules that could not be loaded.

    What is imported depends on what is installed alone; a name in a file is only ever a key.
    """
    unloaded: set[str] = set()
    modules = [module for one in installed() for module in _modules(one.package, unloaded)]
    found = (f for module in modules for f in vars(module).values() if isinstance(f, Formula))
    return {formula.origin: formula for formula in found}, unloaded


def standing(step: Step, used: Sequence[Library], trace: Trace | None = None) -> str:
    """One of "same", "differs", "absent" and "own". `used` are those that the file names."""
    formulas, unloaded = _libraries()
    if (formula := formulas.get(origin := present_name(step.formula))) is None:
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
    """Parameters that got a bare number, or something other than the input of their name."""
    return [
        f"{name} = {node}"
        for name, node in step.arguments.items()
        if not names_in(node)
        or (name in trace.steps and trace.steps[name].kind == "input" and node.name != name)
    ]
