"""`calclib.sweep`: many designs from one calculation, with no notebook."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calclib.core.errors import Fault, InputError, suggestion
from calclib.core.evaluation.sweep import Sweep, swept
from calclib.core.stored.result import Result
from calclib.core.trace.kinds import InputStep, Step
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit
from calclib.readers.result_file import read_stored
from calclib.sheet.sheet import Sheet


def _in_base_units(given: ArrayLike, step: Step) -> Any:
    values, unit = np.asarray(given), parse_unit(step.unit)
    if values.dtype.kind == "U" and unit.factors:
        return np.vectorize(lambda text: read_quantity(str(text), unit), otypes=[float])(values)
    if unit.offset:
        raise ValueError(f'{step.name} is a temperature; give each with its unit, as "20 °C"')
    return values.astype(float, copy=False)


def sweep(
    source: Sheet | str | os.PathLike[str],
    inputs: Mapping[str, ArrayLike],
    keep: Sequence[str] = (),
) -> Sweep:
    """Evaluate many designs at once: `sweep(calc, {"L": ["5 m", "6 m"]}, keep=["M"]).passed`.

    Args:
        source: A calculation, or a report's .json or PDF.
        inputs: Arrays in N, mm and rad, or of texts with their units; temperatures must be texts.
            They broadcast against each other, and the results have their common shape.
        keep: The steps whose values are wanted besides the checks.
    """
    result = Result(source.trace) if isinstance(source, Sheet) else read_stored(Path(source)).result
    state, keep = result.state, [keep] if isinstance(keep, str) else keep
    known = [step.name for step in state.trace.every(InputStep)]
    faults = [
        Fault(name, f"this is no numeric input.{suggestion(name, known)}")
        for name in inputs
        if name not in known
    ]
    numbers = [step.name for step in state.trace.steps.values() if step.has_number]
    faults += [
        Fault(name, f"this is no step.{suggestion(name, numbers)}")
        for name in keep
        if name not in numbers
    ]
    faults += [
        Fault(name, "it has a value for each row; keep a step such as its maximum() or total()")
        for name in keep
        if name in numbers and state.trace.steps[name].is_row_wise
    ]
    if faults or not inputs:
        raise InputError(faults or [Fault("inputs", "give at least one")])
    try:
        steps = state.trace.steps
        arrays = np.broadcast_arrays(*(_in_base_units(v, steps[n]) for n, v in inputs.items()))
    except (ValueError, TypeError) as error:
        problem = f"give texts with units, or numbers in N and mm, whose shapes broadcast ({error})"
        raise InputError([Fault("inputs", problem)]) from None
    columns = {name: array.reshape(-1) for name, array in zip(inputs, arrays, strict=True)}
    found = swept(state, columns, result.loads, keep)
    shape = arrays[0].shape
    ratios, values = (
        {name: column.reshape(shape) for name, column in part.items()}
        for part in (found.ratios, found.values)
    )
    return Sweep(found.passed.reshape(shape), ratios, values)
