"""Rotational stiffness of inclined angle connections, after Yamasaki and Chisyaki."""

from calclib.steel.angle_connection import (
    closed_forms,
    flexibility,
    general,
    geometry,
    stocky_legs,
    stress,
)
from calclib.steel.angle_connection.inputs import INPUTS

__all__ = [
    "INPUTS",
    "closed_forms",
    "figures",
    "flexibility",
    "general",
    "geometry",
    "stocky_legs",
    "stress",
]
