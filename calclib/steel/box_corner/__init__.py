"""The corner of a box-section frame, by Nakai's method and by the design guide's.

A notebook reads `AS_BUILT_INPUTS`, then gives formulas to the members:

    plates.yield_stresses(calc)
    beam, column = beam_and_column(calc)
    Group([beam, column]).steps(both_methods.A, both_methods.I)  # A_1, I_1, A_2 and I_2
"""

from calclib.steel.aliases import from_first_release
from calclib.steel.box_corner import (
    beyond,
    biaxial,
    both_methods,
    buckling,
    cautions,
    guide,
    joint,
    nakai,
    panel_stability,
    plastic,
    plates,
    premises,
    seismic,
    tee,
    through_panel,
)
from calclib.steel.box_corner.as_built import AS_BUILT_INPUTS
from calclib.steel.box_corner.group import Group
from calclib.steel.box_corner.inputs import BEAM, COLUMN, CORNER_INPUTS
from calclib.steel.box_corner.members import beam_and_column, net_forces, panel_between

__all__ = [
    "AS_BUILT_INPUTS",
    "BEAM",
    "COLUMN",
    "CORNER_INPUTS",
    "INPUTS",
    "Group",
    "beam_and_column",
    "beyond",
    "biaxial",
    "both_methods",
    "buckling",
    "cautions",
    "figures",
    "guide",
    "joint",
    "nakai",
    "net_forces",
    "panel_between",
    "panel_stability",
    "plastic",
    "plates",
    "premises",
    "seismic",
    "tee",
    "through_panel",
]

common, remarks = both_methods, cautions  # their earlier names, as in calclib/aliases.py


__getattr__ = from_first_release(__name__, "INPUTS")
