"""The words of labels: text, with mathematics between dollar signs."""

import re

from calclib.core.units import unit as units
from calclib.core.units.unit import Unit
from calclib.sheet.builder import Value
from calclib.sheet.part import Part
from calclib.typeset.latex_writer import raised, tex
from calclib.typeset.numbers import quantity_text, unit_text
from calclib.typeset.symbols import symbol


def typeset(name: str) -> str:
    """Return the symbol of a `name` such as "sigma_y", as mathematics for a label."""
    # matplotlib's parser takes a millisecond for each group, so needless ones are dropped.
    source = re.sub(r"\{\\mathrm\{(\d)\}\}", r"\1", tex(symbol(name)))
    return "$" + re.sub(r"^\{(\w) \}", r"\1", source) + "$"


def labelled(value: Value) -> str:
    """Return a step or an input as `symbol = value`, for a label.

    The `value` has the unit and the digits that the report prints.

        >>> label = labelled(calc.L)  # is drawn as L = 3 m
    """
    name = value.sheet.trace.steps[value.name].symbol or value.name
    return lettered(f"{typeset(name)} = {quantity_text(value.value, value.display_unit)}")


def display_unit(calc: Part, unit: str) -> Unit:
    """Return what stands for `unit` in the report's system.

    Its `shown(value)` turns a value in N, mm or MPa into the number to plot.

        >>> float(display_unit(calc, "kN").shown(calc.P.value))
        20.0
    """
    return units.customary_in(calc.sheet.lang, units.display_unit(unit, calc.sheet.units))


def titled(words: str, unit: Unit) -> str:
    """Return an axis title: the `words`, then a `unit` from `display_unit` in brackets."""
    return lettered(f"{words} [{unit_text(unit)}]")


def lettered(text: str) -> str:
    """The text font has no raised minus, and beside mathematics no other font steps in."""
    return re.sub(
        "⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+|[⁰¹²³⁴⁵⁶⁷⁸⁹]*[⁰⁵⁶⁷⁸⁹][⁰¹²³⁴⁵⁶⁷⁸⁹]*", lambda run: f"${raised(run[0])}$", text
    )
