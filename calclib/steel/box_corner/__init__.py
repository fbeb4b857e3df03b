"""The corner of a box-section frame, by Nakai's method and by the design guide's."""

from calclib.steel.box_corner import buckling, common, guide, nakai, remarks, seismic, tee
from calclib.steel.box_corner.inputs import BEAM, COLUMN, INPUTS

__all__ = [
    "BEAM",
    "COLUMN",
    "INPUTS",
    "buckling",
    "common",
    "guide",
    "nakai",
    "remarks",
    "seismic",
    "tee",
]
