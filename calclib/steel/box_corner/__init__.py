"""The corner of a box-section frame, by Nakai's method and by the design guide's.

A notebook reads `CORNER_INPUTS`, then gives formulas to the members:

    plates.yield_stresses(calc)
    beam, column = beam_and_column(calc)
    beam.steps(both_methods.A, both_methods.I)  # A_1 and I_1
"""

from calclib.steel.aliases import from_first_release
from calclib.steel.box_corner import (
    both_methods,
    buckling,
    cautions,
    guide,
    nakai,
    plastic,
    plates,
    premises,
    seismic,
    tee,
    through_panel,
)
from calclib.steel.box_corner.inputs import BEAM, COLUMN, CORNER_INPUTS
from calclib.steel.box_corner.members import beam_and_column, net_forces, panel_between

__all__ = [
    "BEAM",
    "COLUMN",
    "CORNER_INPUTS",
    "INPUTS",
    "beam_and_column",
    "both_methods",
    "buckling",
    "cautions",
    "figures",
    "guide",
    "nakai",
    "net_forces",
    "panel_between",
    "plastic",
    "plates",
    "premises",
    "seismic",
    "tee",
    "through_panel",
]

common, remarks = both_methods, cautions  # their earlier names, as in calclib/aliases.py


__getattr__ = from_first_release(__name__, "INPUTS")
