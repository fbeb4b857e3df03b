"""What to write in place of a function of NumPy, `math` or Python that cannot be traced."""

import linecache
import re
from types import FrameType

from calclib.core.errors import CalcError
from calclib.core.expression.operations import FUNCTIONS

_ANGLES = 'an angle carries its unit, so give it as "30 deg", and show it with unit="deg"'
_SAME = [function.name for function in FUNCTIONS]
_SAME += ["cbrt", "log2", "atan2", "hypot", "sign", "clip", "ceil", "floor"]
REPLACEMENTS = {name: f"use calclib's {name}" for name in _SAME}
REPLACEMENTS |= {function.numpy.__name__: REPLACEMENTS[function.name] for function in FUNCTIONS}
REPLACEMENTS["arctan2"] = REPLACEMENTS["atan2"]
REPLACEMENTS |= {
    name: mend
    for names, mend in {
        "radians degrees deg2rad rad2deg": _ANGLES,
        "interp": "use calclib's interpolate",
        "where select piecewise": "use calclib's cases",
        "sum fsum": "use calclib's total",
        "cumsum": "use calclib's running_total",
        "mean average": "use calclib's mean",
        "max amax": "use calclib's maximum",
        "min amin": "use calclib's minimum",
        "round around rint trunc": "use calclib's round_to, floor or ceil",
        "copysign": "use calclib's sign",
        "pow": "use **",
        "fabs": "use abs",
        "fmod": "use %",
    }.items()
    for name in names.split()
}


class NotASequenceError(CalcError, TypeError):
    """A TypeError too, which is how libraries learn that a value is no sequence."""


def refusal(function: str) -> CalcError:
    mend = REPLACEMENTS.get(function, "write it with calclib's functions, or use .value for a plot")
    return CalcError(f"NumPy's {function} cannot be traced; {mend}")


def mend_for_float(caller: FrameType | None) -> str:
    """`math.sqrt(x)` only asks x for a float, so the calling line has to tell who asks."""
    line = linecache.getline(caller.f_code.co_filename, caller.f_lineno) if caller else ""
    names = re.findall(r"\bmath\.(\w+)\s*\(", line)
    if not names and caller:
        names = [
            name
            for name in re.findall(r"\w+", line) or caller.f_code.co_names
            if getattr(caller.f_globals.get(name), "__module__", "") == "math"
            or (not line and "math" in caller.f_code.co_names)
        ]
    mends = [
        f"for math.{name}, {REPLACEMENTS[name]}"
        for name in dict.fromkeys(names)
        if name in REPLACEMENTS
    ]
    return "; ".join(mends) or (
        "use calclib's sqrt, sin, ... in formulas, and .value or .to(unit) for plots"
    )
