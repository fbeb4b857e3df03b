"""A braced beam whose notebook does not place the premises."""

from calclib import Part, Text, maximum, quantity
from calclib.steel.beam_bracing import premises
from calclib.steel.beam_bracing.cautions import not_checked


def on_scope(calc: Part) -> None:
    """Test the premises, and say what is not checked."""
    if "section" in calc and not calc.is_given("sigma_y"):
        # Such a notebook reads the grade before it knows the designation's plates.
        calc.warn(
            Text(
                "A plate is over 40 mm thick, so its yield stress is lower: give `sigma_y`.",
                "板厚が 40 mm を超え、降伏点応力度が低下する。`sigma_y` を入力すること。",
            ),
            when=maximum(calc.t_f, calc.t_w) > quantity("40 mm"),
        )
    compact_section(calc)
    end_restraint(calc)
    end_moment(calc)
    medium_flange(calc)
    not_checked(calc)


def compact_section(calc: Part) -> None:
    premises.plate_ratios(calc)
    if "web_ratio" in calc:
        compact = calc.web_ratio <= 72 * calc.epsilon
        if "flange_ratio" in calc:
            compact = (calc.flange_ratio <= 9 * calc.epsilon) & compact
        calc.premise("compact_section", compact, premises.COMPACT, ref=premises.CLASSES)


def end_restraint(calc: Part) -> None:
    if calc.sheet.parameter("K_e") is not None:
        calc.premise("end_restraint", calc.K_e >= 0.5, premises.RESTRAINED)


def end_moment(calc: Part) -> None:
    required = "R_req" in calc
    premises.tensile_strength(calc)
    if required:
        calc.premise("strain_hardening", calc.beta * calc.sigma_y <= calc.sigma_u, premises.HARDENS)
    elif any(name in calc for name in ("k_c", "F_cR", "F_tR", "M_TR")):
        calc.premise("plastic_moment", calc.R_spacing >= 1, premises.REACHES_M_P)
    if "t_f" in calc and "t_w" in calc:
        spacing = calc.l_b if "l_b" in calc else calc.l_max
        calc.steps(premises.M_p, premises.V_p(l=spacing), premises.V_y)
        shear = calc.beta * calc.V_p if required else calc.V_p
        calc.premise("web_shear", shear <= calc.V_y, premises.WEB_HOLDS)
    if "l_b" in calc:
        premises.warn_of_capacity(calc)


def medium_flange(calc: Part) -> None:
    if "R_0" in calc and "B" in calc and not calc.is_given("xi"):
        medium = (calc.B / calc.H >= 0.3) & (calc.B / calc.H <= 0.8)
        calc.premise("medium_flange", medium, premises.MEDIUM_FLANGE, ref=premises.XI, of=["xi"])
