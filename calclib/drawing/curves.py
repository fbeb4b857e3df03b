"""The plot of a function of a variable."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from calclib.core.errors import CalcError
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import Node, named, names_in
from calclib.core.expression.statements import put, variables_in
from calclib.core.text import Words, as_text
from calclib.core.units.unit import Unit
from calclib.drawing.labels import display_unit, labelled, titled, typeset
from calclib.drawing.matplotlib_figures import plots
from calclib.drawing.style import COLOURS, GREY
from calclib.language.expr import Operand, as_expr, as_quantity
from calclib.sheet.builder import Value
from calclib.sheet.maths.calculus import Variable, value_at
from calclib.sheet.maths.extrema import Extremum

_PLACE = "the place"  # no step can have this name


def curve(
    f: Operand,
    x: Variable,
    low: Operand | str,
    high: Operand | str,
    title: Words,
    *,
    unit: str | None = None,
    marks: Sequence[Extremum | Value] = (),
) -> Callable[[Any], Figure]:
    """Return a plot for `calc.figure`: of `f`, as the variable `x` runs from `low` to `high`.

    `title` and `unit` are those of the vertical axis. `marks` are results of `calc.greatest` and
    `calc.least`, or steps that are places, such as a root. Where `f` has no value, or is out of
    its range, the line has a gap.

        >>> x = calc.variable("x", "m")
        >>> plot = curve(calc.P * (calc.L - x), x, 0, calc.L, "Moment", unit="kN*m")
    """
    function, ends = as_expr(f), [as_quantity(low), as_quantity(high)]
    at_ends = [value_at(function, x, end).node for end in ends]
    both = Node("+", *at_ends, *(end.node for end in ends))
    if variables_in(both) or any(x.sheet.trace.steps[n].is_row_wise for n in names_in(both)):
        raise CalcError(f"a curve needs a function of {x} and of single values alone")
    own_unit = x.sheet.unit_for("the curve", at_ends[1], unit)
    for mark in marks:
        if isinstance(mark, Value) and not x.sheet.trace.steps[mark.name].is_row_wise:
            value_at(function, x, mark)  # refuses what is no value of x
        elif not isinstance(mark, Extremum):
            raise CalcError(
                f"a mark is a result of calc.greatest, or a step that is a value of {x}"
            )
    marked = [mark.place.name if isinstance(mark, Extremum) else mark.name for mark in marks]

    def draw(calc: Any) -> Figure:
        sheet = calc.sheet
        across, up = (display_unit(calc, name) for name in (x.node.unit, own_unit))
        start, stop = (float(compute(end.node, sheet.state.values)) for end in ends)
        places = np.linspace(start, stop, 801)
        places = np.sort([*places, *(sheet.state[name] for name in marked)])

        def along(node: Node) -> Any:
            values = {**sheet.state.values, _PLACE: places}
            return compute(put(node, {x.node: named(_PLACE)}), values) + 0 * places

        heights = along(function.node)
        for limit in function.terms.valid:
            heights = np.where(along(limit) == 1, heights, np.nan)
        figure, (plot,) = plots(1, height=2.2, legend=False)
        plot.axhline(0, color=GREY, linewidth=0.6)
        plot.plot(across.shown(places), up.shown(heights))
        for mark, name in zip(marks, marked, strict=True):
            place = sheet.state[name]
            if isinstance(mark, Extremum):
                value = sheet[mark.value.name]
                height = value.value
            else:
                value, height = sheet[name], np.interp(place, places, heights)
            point = across.shown(place), up.shown(height)
            colour = COLOURS[1 + len(plot.lines) % 2]
            plot.plot(*point, "o", markersize=4, color=colour, label=labelled(value))
        if marks:
            plot.legend()
        plot.set_xlabel(_axis_title(typeset(x.node.name), across))
        plot.set_ylabel(_axis_title(as_text(title)(sheet.lang).replace("$", r"\$"), up))
        return figure

    return draw


def _axis_title(words: str, unit: Unit) -> str:
    return titled(words, unit) if str(unit) else words
