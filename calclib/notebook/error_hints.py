"""Python's errors, reworded for an author: the place, the cause and the mend."""

import os
import re
import sys
import traceback
from collections.abc import Mapping
from types import TracebackType
from typing import Any

from calclib.core.errors import CalcError, InputError, suggestion
from calclib.notebook.source import finishing

_OPTIONS = (
    "unit text symbol ref valid when default optional choices whole above at_least below at_most "
    "of covered_by sketch caption width empirical example"
).split()
_MODULES = {"np": "numpy as np", "pd": "pandas as pd", "plt": "matplotlib.pyplot as plt"}
_MODULES |= {"sp": "sympy as sp", "sympy": "sympy", "math": "math"}
_FORMS = {
    "step": 'calc.step("M", w * L**2 / 8, unit="kN*m")',
    "check": 'calc.check("bending", M <= M_R)',
    "premise": 'calc.premise("stocky", b / t <= 9)',
    "input": 'calc.input("L", "6 m", "Span")',
    "finish": "calc.finish(M, V)",
}
_ABOUT_TEXT = (
    r"'str'|sequence|concatenate|needs an expression|not a number|string|text|cannot be part"
)


def _unknown_name(name: str, names: Mapping[str, Any]) -> str:
    calc = names.get("calc")
    if name == "calc":
        return "there is no calc yet; run `calc = Calc()` first"
    if name in getattr(sys.modules["calclib"], "__all__", ()):
        return f"{name} has not been imported; add `from calclib import {name}`"
    if name in _MODULES:
        return f"{name} has not been imported; add `import {_MODULES[name]}`"
    if name in getattr(getattr(calc, "trace", None), "steps", ()):
        is_hidden = name in vars(calc) or hasattr(type(calc), name)
        spelling = f"calc.steps.{name}" if is_hidden else f"calc.{name}"
        return f"the step {name} was not kept in a variable; write {spelling}"
    close = suggestion(name, (known for known in names if not known.startswith("_")))
    return f"{name} is not defined.{close or ' Make it, or import it, before this line.'}"


def _unread_text(line: str, names: Mapping[str, Any]) -> str | None:
    """Name a parameter that is still a text, and stands in arithmetic."""
    code = re.sub(r"""(["']).*?\1""", "", line)
    for name in re.findall(r"(?<![\w.])[^\W\d_]\w*", code):
        beside_sign = rf"[-+*/<>]=?\s*{name}\b|\b{name}\s*[-+*/<>]"
        if isinstance(names.get(name), str) and re.search(beside_sign, code):
            unit = names[name].partition(" ")[2]
            return (
                f"{name} is still the text {names[name][:40]!r}; read it first, with "
                f'{name} = calc.input("{name}", "{unit[:20]}")'
            )
    return None


def explained(kind: str, message: str, line: str, names: Mapping[str, Any]) -> str:
    """Reword an error. `line` is the line that failed, and `names` the notebook's variables."""
    if kind == "NameError" and (found := re.search(r"'(\w+)'", message)):
        return _unknown_name(found[1], names)
    if kind in ("SyntaxError", "IndentationError", "TabError"):
        cause = re.sub(r" \([^()]*line \d+\)$", "", message)
        return f"Python cannot read this: {cause}. Check its brackets, commas, quotes and * signs"
    if kind == "TypeError" and "for ^" in message:
        return "^ is not a power in Python; write ** instead, as in L**2"
    if re.search(_ABOUT_TEXT, message) and (unread := _unread_text(line, names)):
        return unread
    if re.search(r"\.check\(\) got an unexpected keyword argument '(unit|when)'", message):
        return "a check is a pure number that always applies; it takes no unit or when"
    if found := re.search(r"unexpected keyword argument '(\w+)'", message):
        close = suggestion(found[1], set(_OPTIONS) - {found[1]})
        return f"there is no option {found[1]} here.{close or ' Remove it, or see help().'}"
    call = re.search(rf"\.({'|'.join(_FORMS)})\(", line)
    is_misplaced = re.search(
        r"positional|needs an expression|a name like|attribute 'name'", message
    )
    if call and (is_misplaced or (call[1] == "input" and kind in ("TypeError", "AttributeError"))):
        return f"an argument is missing or out of place; the form is {_FORMS[call[1]]}"
    if kind == "TypeError" and "not callable" in message:
        return "a value is followed by a bracket; to multiply, write a * (b + c)"
    if kind in ("ModuleNotFoundError", "ImportError"):
        return f"{message.split(' (')[0]}; check the spelling, or install it with pip"
    if kind == "CalcError" or message.startswith("no step is named"):
        return message
    if kind == "TypeError":
        return f"a value is of the wrong kind ({message}); check each value and their order"
    return f"{kind}: {message}"


def stopped(cell: int, source: str, error: Mapping[str, Any]) -> str:
    """Say where and why a notebook stopped, given the error that its cell stored."""
    said, shown = (
        re.sub(r"\x1b\[[\d;]*m", "", text)
        for text in (error["evalue"], "\n".join(error.get("traceback", ())))
    )
    lines = source.split("\n")
    skipped = len(lines) - len(source.lstrip("\n").split("\n"))  # as IPython does
    if source == finishing.SOURCE:
        return said
    found = re.search(r"Cell In ?\[\d*\], line (\d+)", shown)
    number = int(found[1]) + skipped if found else 0
    line = lines[number - 1].strip() if 0 < number <= len(lines) else ""
    place = f"cell {cell}, line {number}" if line else f"cell {cell}"
    if error["ename"] != "CalcError":
        said = explained(error["ename"], said, line, {})
    if line:
        said += f"\n    {line[:200]}"
    return f"the notebook stopped in {place}: {said}"


def show_briefly(
    shell: Any, kind: type, error: BaseException, trail: TracebackType, tb_offset: Any = None
) -> None:
    """Handle an error for IPython. `%tb` still gives the whole traceback."""
    frames = [
        (label[1], frame)
        for frame in traceback.extract_tb(trail)
        if (label := shell.compile.format_code_name(frame.filename))
    ]
    if not frames or os.environ.get("CALCLIB_DEBUG"):
        shell.showtraceback((kind, error, trail))
        return
    sys.last_type, sys.last_value, sys.last_traceback = kind, error, trail
    if not isinstance(error, InputError):
        said = explained(kind.__name__, str(error), frames[-1][1].line or "", shell.user_ns)
        error = CalcError(said)
    places = [
        f"Cell {cell}, line {f.lineno}\n    {f.line}" for cell, f in frames[:1] + frames[1:][-1:]
    ]
    shell._showtraceback(type(error), error, [*places, str(error), "(%tb shows the traceback)"])
