"""An inverse, shown by its product with the matrix that it inverts."""

import math

import numpy as np

from calclib.core.evaluation.state import State
from calclib.core.trace.kinds import MatrixStep
from calclib.document.labels import Labels
from calclib.typeset.numbers import DIGITS

_MOST_DIGITS = 9
_TOLERANCE = 1e-3


def inverted_by(state: State, step: MatrixStep) -> MatrixStep | None:
    """Return the matrix whose inverse this is, if that is a step and every entry has a value."""
    if step.factors[1:] != ("^-1",):
        return None
    if any(name in state.outside or math.isnan(state[name]) for name in step.members):
        return None
    inverted = state.trace.steps.get(step.factors[0])
    return inverted if isinstance(inverted, MatrixStep) else None


def digits_for_product(printer: Labels, matrix: MatrixStep, inverse: MatrixStep) -> int | None:
    """Return how many digits it takes for the printed entries to multiply to the unit matrix."""

    def as_printed(step: MatrixStep, digits: int) -> np.ndarray:
        shown = [[printer.maths.number(entry, digits) for entry in line] for line in step.result]
        return np.array([[u.in_base(float(n.decimal)) for n, u in line] for line in shown])

    for digits in range(DIGITS, _MOST_DIGITS + 1):
        left, right = as_printed(matrix, digits), as_printed(inverse, digits)
        error = abs(left @ right - np.eye(len(left)))
        # Off the diagonal an entry may have a unit, so it is measured by its own terms.
        scale = np.where(np.eye(len(left)), 1, abs(left) @ abs(right))
        if (error <= _TOLERANCE * scale).all():
            return digits
    return None
