"""Rotation capacity and lateral bracing of H beams, after Nakamura and Wakabayashi."""

from calclib.steel.beam_bracing import braces, cautions, premises, rotation
from calclib.steel.beam_bracing.inputs import BEAM_INPUTS, INPUTS

__all__ = ["BEAM_INPUTS", "INPUTS", "braces", "cautions", "figures", "premises", "rotation"]

remarks = cautions  # its earlier name, as in calclib/aliases.py
