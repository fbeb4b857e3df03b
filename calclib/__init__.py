"""Traced engineering calculations. The names in `__all__` are the public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from calclib import aliases
from calclib.version import __version__

if TYPE_CHECKING:
    from calclib.core.errors import CalcError, Fault, InputError
    from calclib.core.text import Ref, Source, Text, Words
    from calclib.core.units.unit import plain_characters
    from calclib.explore.review import Review
    from calclib.explore.sweep import sweep
    from calclib.language.empirical import empirical
    from calclib.language.expr import (
        Expr,
        Operand,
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
        round_to,
        sin,
        sinh,
        sqrt,
        tan,
        tanh,
    )
    from calclib.language.formula import Call, Formula, formula
    from calclib.language.functions import (
        acosh,
        asinh,
        atan2,
        atanh,
        cbrt,
        clip,
        cot,
        csc,
        erf,
        hypot,
        log2,
        log10,
        round,
        sec,
        sign,
    )
    from calclib.language.look_ups import interpolate, interpolate2, step_table
    from calclib.language.matrix import Matrix
    from calclib.language.own_units import define_unit
    from calclib.language.row_functions import count, governing, mean, running_total, total
    from calclib.notebook.calc import Calc
    from calclib.readers.frames.end_forces import EndForces, end_forces
    from calclib.sheet.builder import Value
    from calclib.sheet.frame_corner import FrameCorner
    from calclib.sheet.inputs import Input, Inputs, Rule
    from calclib.sheet.maths.calculus import derivative, integral, value_at
    from calclib.sheet.part import Part

__all__ = [
    "Calc",
    "CalcError",
    "Call",
    "EndForces",
    "Expr",
    "Fault",
    "Formula",
    "FrameCorner",
    "Input",
    "InputError",
    "Inputs",
    "Matrix",
    "Operand",
    "Part",
    "Ref",
    "Review",
    "Rule",
    "Source",
    "Text",
    "Value",
    "Words",
    "__version__",
    "acos",
    "acosh",
    "asin",
    "asinh",
    "atan",
    "atan2",
    "atanh",
    "cases",
    "cbrt",
    "ceil",
    "clip",
    "cos",
    "cosh",
    "cot",
    "count",
    "csc",
    "define_unit",
    "derivative",
    "empirical",
    "end_forces",
    "erf",
    "exp",
    "floor",
    "formula",
    "governing",
    "hypot",
    "integral",
    "interpolate",
    "interpolate2",
    "log",
    "log2",
    "log10",
    "maximum",
    "mean",
    "minimum",
    "pi",
    "plain_characters",
    "quantity",
    "round",
    "round_to",
    "running_total",
    "sec",
    "sign",
    "sin",
    "sinh",
    "sqrt",
    "step_table",
    "sweep",
    "tan",
    "tanh",
    "total",
    "value_at",
]

# Any other public name is in language.expr.
_HOMES = {
    "language.row_functions": "count governing mean running_total total",
    "language.own_units": "define_unit",
    "language.empirical": "empirical",
    "language.functions": "acosh asinh atan2 atanh cbrt clip cot csc degrees erf hypot log10 "
    "log2 radians round sec sign",
    "language.look_ups": "interpolate interpolate2 step_table",
    "readers.frames.end_forces": "EndForces end_forces",
    "core.errors": "CalcError Fault InputError",
    "core.text": "Ref Source Text Words",
    "core.units.unit": "plain_characters",
    "explore.review": "Review",
    "explore.sweep": "sweep",
    "notebook.calc": "Calc",
    "sheet.maths.calculus": "derivative integral value_at",
    "language.formula": "Call Formula formula",
    "sheet.frame_corner": "FrameCorner",
    "sheet.inputs": "Input Inputs Rule",
    "sheet.builder": "Value",
    "language.matrix": "Matrix",
    "sheet.part": "Part",
}

aliases.install()


def __getattr__(name: str) -> Any:
    # On first use, so that the command line starts without SymPy.
    if name not in __all__ and not any(name in names.split() for names in _HOMES.values()):
        raise AttributeError(f"module 'calclib' has no attribute {name!r}")
    home = next((home for home, names in _HOMES.items() if name in names.split()), "language.expr")
    return getattr(import_module(f"calclib.{home}"), name)
