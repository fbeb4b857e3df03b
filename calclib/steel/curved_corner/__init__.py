"""A corner with a curved flange, after Ishikawa and Nakamoto."""

from calclib.steel.curved_corner import checks, screening, theory
from calclib.steel.curved_corner.inputs import INPUTS
from calclib.steel.curved_corner.shell_inputs import SHELL_INPUTS

__all__ = ["INPUTS", "SHELL_INPUTS", "checks", "screening", "theory"]
