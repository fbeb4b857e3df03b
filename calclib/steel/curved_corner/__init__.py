"""A corner with a curved flange, after Ishikawa and Nakamoto."""

from calclib.steel.aliases import from_first_release
from calclib.steel.curved_corner import (
    buckling,
    cautions,
    checks,
    model_checks,
    screening,
    statics,
    theory,
)
from calclib.steel.curved_corner.inputs import CORNER_INPUTS, CURVED_INPUTS
from calclib.steel.curved_corner.shell_inputs import SHELL_INPUTS

__all__ = [
    "CORNER_INPUTS",
    "CURVED_INPUTS",
    "INPUTS",
    "SHELL_INPUTS",
    "buckling",
    "cautions",
    "checks",
    "figures",
    "model_checks",
    "screening",
    "statics",
    "theory",
]


__getattr__ = from_first_release(__name__, "INPUTS")
