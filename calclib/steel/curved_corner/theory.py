"""Nakai's flange stress and Beedle's panel shear under the shell model's unit loads."""

from calclib import Part, Text, quantity
from calclib.steel.box_corner import both_methods, nakai

_RATIO = Text("Shell model over Beedle", "シェルモデルと Beedle の式の比")


def beedle(calc: Part) -> None:
    """Add the panel's shear under each unit load, and the shell model's ratio to it."""
    force, moment = quantity("100 tf"), quantity("100 tf*m")
    loads = {
        "axial": (Text("axial", "軸力"), quantity("0 tf*m"), force),
        "moment": (Text("moment", "曲げモーメント"), moment, quantity("0 tf")),
        "shear": (Text("shear", "せん断力"), force * calc.L, quantity("0 tf")),
    }
    for name, (label, M, N) in loads.items():
        load = calc.part(name, label)
        load.steps(both_methods.F_o(M, calc.D_2, N), both_methods.tau_p(D_k=calc.D_1))
        load.step("ratio", load.panel_mean / load.tau_p, text=_RATIO, symbol="r")


def nakai_under_moment(calc: Part) -> Part:
    """Return the beam under the unit moment, which both members carry with no other force."""
    moment, none = quantity("100 tf*m"), quantity("0 tf")
    beam = calc.part("1", Text("beam", "はり"), M=moment, N=none)
    F_i = calc.part("2", Text("column", "柱")).step(both_methods.F_i(moment, calc.D_2, none))
    beam.steps(
        both_methods.A,
        both_methods.I,
        both_methods.W,
        both_methods.s,
        nakai.m_sp(mu=calc.nu, F_k=F_i),
        nakai.sigma_s,
    )
    beam.steps(both_methods.sigma_i, both_methods.sigma_mi)
    return beam
