"""The corner of a box-section frame, by Nakai's method and by the design guide's."""

from calclib.steel.box_corner import common, guide, nakai, remarks
from calclib.steel.box_corner.inputs import BEAM, COLUMN, INPUTS

__all__ = ["BEAM", "COLUMN", "INPUTS", "common", "guide", "nakai", "remarks"]
