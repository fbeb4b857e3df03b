"""Traced engineering calculations. The names in `__all__` are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from calclib.resources import __version__

if TYPE_CHECKING:
    from calclib.core.errors import CalcError, InputError
    from calclib.core.expr import (
        acos,
        asin,
        atan,
        cases,
        ceil,
        cos,
        cosh,
        exp,
        floor,
        log,
        maximum,
        minimum,
        pi,
        quantity,
        sin,
        sinh,
        sqrt,
        tan,
        tanh,
    )
    from calclib.core.formula import formula
    from calclib.core.text import Source, Text
    from calclib.review.explore import Review
    from calclib.review.sweeps import sweep
    from calclib.run.calc import Calc

__all__ = [
    "Calc",
    "CalcError",
    "InputError",
    "Review",
    "Source",
    "Text",
    "__version__",
    "acos",
    "asin",
    "atan",
    "cases",
    "ceil",
    "cos",
    "cosh",
    "exp",
    "floor",
    "formula",
    "log",
    "maximum",
    "minimum",
    "pi",
    "quantity",
    "sin",
    "sinh",
    "sqrt",
    "sweep",
    "tan",
    "tanh",
]

_HOMES = {
    "Calc": "run.calc",
    "Review": "review.explore",
    "formula": "core.formula",
    "sweep": "review.sweeps",
}
_HOMES |= dict.fromkeys(("CalcError", "InputError"), "core.errors")
_HOMES |= dict.fromkeys(("Source", "Text"), "core.text")


def __getattr__(name: str) -> Any:
    # On first use, so that the command line starts without SymPy.
    if name not in __all__:
        raise AttributeError(f"module 'calclib' has no attribute {name!r}")
    return getattr(import_module(f"calclib.{_HOMES.get(name, 'core.expr')}"), name)
