"""A curved corner whose notebook does not place the premises."""

from dataclasses import replace

from calclib import Inputs, Part, Text, maximum, sqrt
from calclib.steel.curved_corner import buckling, cautions, model_checks, statics
from calclib.steel.curved_corner.cautions import ONLY_FACTORS
from calclib.steel.curved_corner.inputs import CORNER_INPUTS, section_faults
from calclib.steel.curved_corner.screening import UNIT_FORCES
from calclib.steel.curved_corner.shell_inputs import DEFAULT_MESH

_NAMES = """factors alpha beta stress_table basis mu_N mu_M mu_V sigma_a B D_1 D_2 t_f t_w L R theta
E nu mesh ribs h_r t_r b_r t_rf fe_loads M_1 N_1 V_1 M_2 N_2 V_2 M_z1 M_z2 V_z1 V_z2 T_1 T_2
sigma_zs_1 sigma_zs_2 tau_a shear_lag eta_1 eta_2""".split()
_ITEMS = CORNER_INPUTS.by_name()
_ITEMS["theta"] = replace(_ITEMS["theta"], optional=False, only_if={"factors": ["fe"]})

INPUTS = Inputs([_ITEMS[name] for name in _NAMES], CORNER_INPUTS.rules, review=section_faults)


def on_scope(calc: Part) -> None:
    cautions.on_low_factors(calc)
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


def equilibrium(calc: Part) -> None:
    calc.premise("equilibrium", abs(calc.unbalanced_M) <= 0.1 * calc.M_ref, statics.BALANCED)
    statics.warn_of_imbalance(calc)


def of_member(m: Part) -> None:
    m.premise("flange_buckling", buckling.flange_strip(m) <= 1, buckling.FLAT_FLANGES)
    m.premise("web_buckling", buckling.web_strip(m) <= 1, buckling.FLAT_WEBS)


def of_panel(calc: Part) -> None:
    share = buckling.panel(calc, calc.tau_p_1, calc.tau_p_2)
    calc.premise("panel_buckling", share <= 1, buckling.FLAT_PANEL)


def on_factors(calc: Part, members: list[Part]) -> None:
    if calc.factors == "fe":
        return
    cautions.on_low_factors(calc)
    if members:
        unreduced = cautions.unreduced_shear(calc, members)
        calc.premise("unreduced_shear", (calc.beta >= 1) | (unreduced <= 1), cautions.UNREDUCED)


def check_model(calc: Part) -> None:
    peaks = model_checks.check_plates(calc)
    has_margin = maximum(*peaks) * sqrt(DEFAULT_MESH / calc.mesh) <= 1
    is_fine = (calc.mesh >= DEFAULT_MESH) | has_margin
    calc.premise("mesh_density", is_fine, model_checks.FINE_MESH, of=peaks)
    if "fe_loads" in calc.sheet.tables and "M_2" in calc:
        # The margin is for rounding: mu is itself made from these forces.
        N, M, V = (
            abs(calc[f"{force}_2"]) <= 1.001 * calc[f"mu_{force}"] * unit
            for force, (unit, _) in UNIT_FORCES.items()
        )
        calc.premise("modelled_loads", N & M & V, model_checks.MODELLED)
