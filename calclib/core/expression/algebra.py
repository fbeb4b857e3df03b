"""SymPy's algebra, within a limit of work."""

import sys
from collections.abc import Callable
from typing import Any

import sympy

from calclib.core.expression.node import Node
from calclib.core.expression.symbolic import to_sympy

# Calls are counted, not seconds, so that a busy machine gives the same report.
MAX_CALLS = 3_000_000


class _ExhaustedError(BaseException):
    """Not an Exception, which SymPy would catch."""


def attempt(work: Callable[[], Any]) -> Any:
    """What SymPy finds; None if it gives up or takes too long."""
    calls = 0

    def count(*_: object) -> None:
        nonlocal calls
        if (calls := calls + 1) > MAX_CALLS:
            raise _ExhaustedError

    before = sys.gettrace()
    sys.settrace(count)
    try:
        return work()
    except (_ExhaustedError, NotImplementedError, RecursionError, sympy.PolynomialError):
        return None
    finally:
        sys.settrace(before)


def exactly(node: Node) -> Any:
    """For SymPy, with decimals as fractions. A step is a constant, whatever it rests on."""

    def flat(part: Node) -> Node:
        if part.op == "name":
            return Node("name", name=part.name, number=part.number)
        return Node(part.op, *map(flat, part.args)) if part.args else part

    found = to_sympy(flat(node))
    return found.xreplace({n: sympy.Rational(repr(float(n))) for n in found.atoms(sympy.Float)})
