"""An inverse, shown by its product with the matrix that it inverts."""

import numpy as np

from calclib.core.evaluation.state import State
from calclib.core.expression.node import from_data
from calclib.core.trace.kinds import Step
from calclib.document.labels import Labels
from calclib.typeset.numbers import DIGITS

_MOST_DIGITS = 9
_TOLERANCE = 1e-3


def inverted_by(state: State, step: Step) -> Step | None:
    """The matrix whose inverse this is, if that is a step and every entry has a value."""
    steps, formula = state.trace.steps, step.detail["formula"]
    if len(formula) != 2 or formula[1] != "^-1" or formula[0] not in steps:
        return None
    sound = all(n not in state.outside and state[n] == state[n] for n in step.detail["uses"])
    return steps[formula[0]] if sound else None


def digits_for_product(printer: Labels, matrix: Step, inverse: Step) -> int | None:
    """How many it takes for the printed entries to multiply to the unit matrix."""

    def as_printed(step: Step, digits: int) -> np.ndarray:
        lines = step.detail["result"]
        shown = [[printer.maths.number(from_data(e), digits) for e in line] for line in lines]
        return np.array([[u.in_base(float(n.decimal)) for n, u in line] for line in shown])

    for digits in range(DIGITS, _MOST_DIGITS + 1):
        left, right = as_printed(matrix, digits), as_printed(inverse, digits)
        error = abs(left @ right - np.eye(len(left)))
        # Off the diagonal an entry may have a unit, so it is measured by its own terms.
        scale = np.where(np.eye(len(left)), 1, abs(left) @ abs(right))
        if (error <= _TOLERANCE * scale).all():
            return digits
    return None
