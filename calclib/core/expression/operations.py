"""The table of operations. Whatever evaluates, checks, prints or exports an expression reads it.

`verify` alone has a table of its own, in `precise`, so that a slip in either shows.
"""

import math
import operator
from collections.abc import Callable
from functools import partial, reduce
from importlib import import_module
from typing import Any

import numpy as np
import sympy

from calclib.core.expression import discs, rounding
from calclib.core.expression.operation import (
    NONE,
    ODD,
    ONE,
    SEVERAL,
    THREE,
    TWO,
    Bounds,
    Domain,
    ExcelSign,
    Layout,
    Operation,
    Printed,
    Shape,
    Units,
)
from calclib.core.expression.row_operations import ROW_OPERATIONS

_PLACE = sympy.Dummy("xi", real=True)
_NO_BOUNDS = Bounds(Shape.UNKNOWN, discs.unbounded)


def _monotonic(spread: Callable[..., Any]) -> Bounds:
    return Bounds(Shape.MONOTONIC, spread)


def _call(name: str) -> Printed:
    return Printed(Layout.CALL, name)


def _special(name: str) -> Callable[..., Any]:
    """Return a function of SciPy's, which is slow to load and so is loaded on first use."""

    def function(*args: Any) -> Any:
        return getattr(import_module("scipy.special"), name)(*args)

    function.__name__ = name
    return function


def _taken_as_a_whole(*_: Any) -> Any:
    """An integral has no value one operation at a time; `compute` hands it to `quadrature`."""
    return np.float64(np.nan)


def _sympy_cases(*args: Any) -> Any:
    return sympy.Piecewise(*zip(args[1::2], args[:-1:2], strict=True), (args[-1], True))


def _excel_cases(condition: str, *rest: str) -> str:
    return f"IF({condition},{rest[0]},{_excel_cases(*rest[1:])})" if rest else condition


def _excel_comparison(sign: str, a: str, b: str) -> str:
    if b == "0":
        return f"{a}{sign}0"
    return f"{a}{sign}{b}{'+' if rounding.TESTS[sign][1] > 0 else '-'}{rounding.TIE:.0E}*ABS({b})"


def _excel_and(*conditions: str) -> str:
    """One that fails decides. Otherwise, one with no value leaves the whole without."""
    if len(conditions) == 1:
        return conditions[0]
    lenient = ",".join(f"IFERROR({condition},TRUE)" for condition in conditions)
    return f"IF(AND({lenient}),AND({','.join(conditions)}),FALSE)"


def _excel_or(*conditions: str) -> str:
    lenient = ",".join(f"IFERROR({condition},FALSE)" for condition in conditions)
    return f"IF(OR({lenient}),TRUE,OR({','.join(conditions)}))"


def _excel_in_unit(value: str, zero: str, size: str) -> str:
    return f"(({value})/{size})" if zero == "0" else f"((({value})-{zero})/{size})"


def _excel_with_unit(number: str, zero: str, size: str) -> str:
    return f"(({number})*{size})" if zero == "0" else f"(({number})*{size}+{zero})"


# Each entry: name, arity, NumPy, SymPy, unit rule, domain; then bounds, printed form, Excel.
# fmt: off
_ARITHMETIC = (
    Operation("+", SEVERAL, rounding.add, sympy.Add, Units.SUM, Domain.ALL,
              _monotonic(discs.added), Printed(Layout.SUM, "+"), ExcelSign("+", 1)),
    Operation("-", TWO, rounding.subtract, operator.sub, Units.SUM, Domain.ALL,
              _monotonic(discs.added), Printed(Layout.SUM, "−"), ExcelSign("-", 1)),
    Operation("neg", ONE, operator.neg, operator.neg, Units.SUM, Domain.ALL,
              _monotonic(discs.added), Printed(Layout.PREFIX, "−"), ExcelSign("-", 4)),
    Operation("*", TWO, operator.mul, operator.mul, Units.PRODUCT, Domain.ALL,
              _monotonic(discs.product), Printed(Layout.PRODUCT, "×"), ExcelSign("*", 2)),
    Operation("/", TWO, operator.truediv, operator.truediv, Units.PRODUCT, Domain.DIVISOR,
              _monotonic(discs.quotient), Printed(Layout.FRACTION, ""), ExcelSign("/", 2)),
    Operation("^", TWO, operator.pow, operator.pow, Units.POWER, Domain.POWER,
              _monotonic(discs.power), Printed(Layout.POWER, ""), ExcelSign("^", 3)),
    Operation("pi", NONE, lambda: np.float64(math.pi), lambda: sympy.pi, Units.PURE, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.SYMBOL, "π"), "PI()"),
    Operation("in_unit", THREE, lambda x, zero, size: rounding.subtract(x, zero) / size,
              lambda x, zero, size: (x - zero) / size, Units.IN_UNIT, Domain.ALL,
              _monotonic(discs.in_unit), Printed(Layout.CONVERSION, ""), _excel_in_unit),
    Operation("with_unit", THREE, lambda x, zero, size: x * size + zero,
              lambda x, zero, size: x * size + zero, Units.WITH_UNIT, Domain.ALL,
              _monotonic(discs.with_unit), Printed(Layout.CONVERSION, ""), _excel_with_unit),
)
FUNCTIONS = (
    Operation("sqrt", ONE, np.sqrt, sympy.sqrt, Units.POWER, Domain.NOT_NEGATIVE,
              _monotonic(discs.sqrt), Printed(Layout.ROOT, ""), "SQRT({0})"),
    Operation("exp", ONE, np.exp, sympy.exp, Units.PURE, Domain.ALL,
              _monotonic(discs.exp), _call("exp"), "EXP({0})"),
    Operation("log", ONE, rounding.log, sympy.log, Units.PURE, Domain.POSITIVE,
              _monotonic(discs.log), _call("ln"), "LN({0})"),
    Operation("log10", ONE, rounding.log10, lambda x: sympy.log(x, 10), Units.PURE,
              Domain.POSITIVE, _monotonic(discs.log), _call("log_10"), "LOG10({0})"),
    Operation("sin", ONE, rounding.sin, sympy.sin, Units.OF_ANGLE, Domain.ALL,
              Bounds(Shape.WAVE, discs.wave), _call("sin"), "ROUND(SIN({0}),14)"),
    Operation("cos", ONE, rounding.cos, sympy.cos, Units.OF_ANGLE, Domain.ALL,
              Bounds(Shape.WAVE, discs.wave), _call("cos"), "ROUND(COS({0}),14)"),
    Operation("tan", ONE, rounding.tan, sympy.tan, Units.OF_ANGLE, Domain.SIZE_BELOW_RIGHT_ANGLE,
              _monotonic(discs.tan), _call("tan"), "(ROUND(SIN({0}),14)/ROUND(COS({0}),14))"),
    Operation("asin", ONE, rounding.arcsin, sympy.asin, Units.TO_ANGLE, Domain.SIZE_UP_TO_ONE,
              _monotonic(discs.asin), _call("arcsin"), "ASIN(ROUND({0},14))"),
    Operation("acos", ONE, rounding.arccos, sympy.acos, Units.TO_ANGLE, Domain.SIZE_UP_TO_ONE,
              _monotonic(discs.asin), _call("arccos"), "ACOS(ROUND({0},14))"),
    Operation("atan", ONE, np.arctan, sympy.atan, Units.TO_ANGLE, Domain.ALL,
              _monotonic(discs.atan), _call("arctan"), "ATAN({0})"),
    Operation("sinh", ONE, np.sinh, sympy.sinh, Units.PURE, Domain.ALL,
              _monotonic(discs.hyperbolic), _call("sinh"), "SINH({0})"),
    Operation("cosh", ONE, np.cosh, sympy.cosh, Units.PURE, Domain.ALL,
              Bounds(Shape.VALLEY, discs.hyperbolic), _call("cosh"), "COSH({0})"),
    Operation("tanh", ONE, np.tanh, sympy.tanh, Units.PURE, Domain.ALL,
              _monotonic(discs.tanh), _call("tanh"), "TANH({0})"),
    Operation("asinh", ONE, np.arcsinh, sympy.asinh, Units.PURE, Domain.ALL,
              _monotonic(discs.asinh), _call("arsinh"), "ASINH({0})"),
    Operation("acosh", ONE, rounding.arccosh, sympy.acosh, Units.PURE, Domain.FROM_ONE,
              _monotonic(discs.acosh), _call("arcosh"), "ACOSH({0})"),
    Operation("atanh", ONE, np.arctanh, sympy.atanh, Units.PURE, Domain.SIZE_BELOW_ONE,
              _monotonic(discs.atanh), _call("artanh"), "ATANH({0})"),
    Operation("erf", ONE, _special("erf"), sympy.erf, Units.PURE, Domain.ALL,
              _monotonic(lambda x: 2 / math.sqrt(math.pi) * x.r * np.exp(x.r**2)),
              _call("erf"), "ERF({0})"),
)
"""An author calls each of these by its name, or by NumPy's or SymPy's."""
SWITCHES = (
    Operation("abs", ONE, abs, sympy.Abs, Units.SIZE, Domain.ALL,
              Bounds(Shape.VALLEY, discs.unbounded), Printed(Layout.FENCE, "||"), "ABS({0})"),
    Operation("min", SEVERAL, lambda *args: reduce(np.minimum, args),
              partial(sympy.Min, evaluate=False), Units.CHOICE, Domain.ALL,
              _monotonic(discs.unbounded), _call("min"), "MIN({all})"),
    Operation("max", SEVERAL, lambda *args: reduce(np.maximum, args),
              partial(sympy.Max, evaluate=False), Units.CHOICE, Domain.ALL,
              _monotonic(discs.unbounded), _call("max"), "MAX({all})"),
    Operation("ceil", ONE, rounding.ceil, sympy.ceiling, Units.ROUNDING, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.FENCE, "⌈⌉"), "(-INT(-ROUND({0},9)))"),
    Operation("floor", ONE, rounding.floor, sympy.floor, Units.ROUNDING, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.FENCE, "⌊⌋"), "INT(ROUND({0},9))"),
    # Its operands: condition, value, condition, value, ..., the value otherwise.
    Operation("cases", ODD, rounding.cases, _sympy_cases, Units.CHOICE, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.BRANCHES, "cases"), _excel_cases),
)
"""These have a kink or a jump, which calculus must step over."""
_CONDITIONS = (
    Operation("<", TWO, rounding.comparison("<"), sympy.Lt, Units.COMPARISON, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.RELATION, "<"), partial(_excel_comparison, "<")),
    Operation("<=", TWO, rounding.comparison("<="), sympy.Le, Units.COMPARISON, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.RELATION, "≤"), partial(_excel_comparison, "<=")),
    Operation(">", TWO, rounding.comparison(">"), sympy.Gt, Units.COMPARISON, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.RELATION, ">"), partial(_excel_comparison, ">")),
    Operation(">=", TWO, rounding.comparison(">="), sympy.Ge, Units.COMPARISON, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.RELATION, "≥"), partial(_excel_comparison, ">=")),
    Operation("and", SEVERAL, rounding.all_hold, sympy.And, Units.LOGIC, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.RELATION, "∧"), _excel_and),
    Operation("or", SEVERAL, rounding.any_holds, sympy.Or, Units.LOGIC, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.RELATION, "∨"), _excel_or),
)
# The place "xi", an expression's integral over it from 0 to 1, and a bound on the relative error.
# A workbook has the places and their weights as columns of a sheet.
_QUADRATURE = (
    Operation("xi", NONE, _taken_as_a_whole, lambda: _PLACE, Units.PURE, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.SYMBOL, "ξ_G"), "{places}"),
    Operation("quadrature", ONE, _taken_as_a_whole, lambda f: sympy.Integral(f, (_PLACE, 0, 1)),
              Units.INTEGRAL, Domain.ALL,
              _NO_BOUNDS, Printed(Layout.INTEGRAL, "∫"), "SUMPRODUCT({weights}*({0}))"),
    Operation("quadrature_error", ONE, _taken_as_a_whole, None, Units.COUNT, Domain.ALL,
              _NO_BOUNDS, _call("err"),
              "(ABS(SUMPRODUCT({roughness}*({0})))/MAX(1E-300,SUMPRODUCT({weights}*ABS({0}))))"),
)
# fmt: on
_SINGLE = (*_ARITHMETIC, *FUNCTIONS, *SWITCHES, *_CONDITIONS, *_QUADRATURE)
OPERATIONS: dict[str, Operation] = {operation.name: operation for operation in _SINGLE}
OPERATIONS.update(ROW_OPERATIONS)


def names_with(*rules: Units) -> tuple[str, ...]:
    """Return the names of the operations that follow one of these unit rules."""
    return tuple(name for name, operation in OPERATIONS.items() if operation.units in rules)
