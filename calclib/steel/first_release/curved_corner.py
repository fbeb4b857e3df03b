"""A curved corner with only the checks (1) and (2)."""

from dataclasses import replace

from calclib import Inputs, Part, Text, minimum
from calclib.steel.curved_corner.cautions import LOW_FACTOR, ONLY_FACTORS
from calclib.steel.curved_corner.inputs import CORNER_INPUTS, section_faults

_NAMES = """factors alpha beta stress_table basis mu_N mu_M mu_V sigma_a B D_1 D_2 t_f t_w L R theta
E nu mesh ribs h_r t_r b_r t_rf fe_loads M_1 N_1 V_1 M_2 N_2 V_2 M_z1 M_z2 V_z1 V_z2 T_1 T_2
sigma_zs_1 sigma_zs_2 tau_a shear_lag eta_1 eta_2""".split()
_ITEMS = CORNER_INPUTS.by_name()
_ITEMS["theta"] = replace(_ITEMS["theta"], optional=False, only_if={"factors": ["fe"]})

INPUTS = Inputs([_ITEMS[name] for name in _NAMES], CORNER_INPUTS.rules, review=section_faults)


def on_scope(calc: Part) -> None:
    calc.warn(LOW_FACTOR, when=minimum(calc.alpha, calc.beta) < 1)
    if "M_1" not in calc:
        calc.not_checked(ONLY_FACTORS)
        return
    calc.not_checked(
        Text(
            "Plate bending of the curved flange, its ribs, and the diaphragms.",
            "曲面フランジの板曲げ、横リブおよびダイヤフラム。",
        )
    )
    calc.not_checked(
        Text(
            "Shear in the flanges, combined stress, and the equilibrium of the forces given.",
            "フランジのせん断応力度、合成応力度、および入力断面力のつり合い。",
        )
    )
    calc.not_checked(
        Text(
            "Buckling, fatigue, welds and the ultimate limit state.",
            "座屈、疲労、溶接部および終局限界状態。",
        )
    )
