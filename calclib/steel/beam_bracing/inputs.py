"""The inputs of the braced beam."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from calclib import Fault, Input, Inputs, Text
from calclib.steel import h_section, materials
from calclib.steel.sections.rolled_h import PLATES
from calclib.steel.sources import NAKAMURA

_STIFFNESSES = {
    "k_c": ("kN/mm", Text("Stiffness of the compression-flange brace", "圧縮側横方向補剛材の剛性")),
    "k_t": ("kN/mm", Text("Stiffness of the tension-flange brace", "引張側横方向補剛材の剛性")),
    "k_T": ("kN*m/rad", Text("Stiffness of the torsional brace", "ねじり補剛材の剛性")),
}
_STRENGTHS = {
    "F_cR": ("kN", Text("Strength of the compression-flange brace", "圧縮側横方向補剛材の耐力")),
    "F_tR": ("kN", Text("Strength of the tension-flange brace", "引張側横方向補剛材の耐力")),
    "M_TR": ("kN*m", Text("Strength of the torsional brace", "ねじり補剛材の耐力")),
}


def _review(given: Mapping[str, object]) -> Iterator[Fault]:
    yield from materials.strength_faults(given)
    yield from h_section.faults(given)
    if "l_b" not in given and "R_req" not in given:
        yield Fault(
            "R_req", "missing; give the required rotation capacity, the spacing l_b, or both"
        )
    if "k_c" in given or "M_TR" in given:
        for name in ("t_f", "t_w"):
            if name not in given and "section" not in given:
                yield Fault(name, "missing; the braces need it")
    if "R_0" in given and not ("k_c" in given and "l_b" in given):
        yield Fault("R_0", "it is used only with the spacing l_b and a brace's stiffness")
    if "xi" in given and "R_0" not in given:
        yield Fault("xi", "it is used only with R_0")


INPUTS = Inputs(
    [
        *h_section.INPUTS,
        materials.GRADE,
        materials.SIGMA_Y,
        Input("sigma_u", "MPa", Text("Tensile strength", "引張強さ"), above=0, optional=True),
        materials.E,
        materials.poisson("nu"),
        Input(
            "eps_st_over_eps_y",
            "",
            Text(
                "Strain at the onset of hardening, over yield strain",
                "ひずみ硬化開始ひずみと降伏ひずみの比",
            ),
            at_least=1,
            symbol="eps_st/eps_y",
        ),
        Input(
            "E_over_E_st",
            "",
            Text("Young's modulus over the hardening modulus", "ヤング係数とひずみ硬化係数の比"),
            above=1,
            symbol="E/E_st",
        ),
        Input(
            "alpha",
            "",
            Text(
                "Smaller end moment over the larger; 1 is uniform",
                "端モーメント比（均等モーメントで 1）",
            ),
            at_least=-1,
            at_most=1,
        ),
        Input(
            "R_req",
            "",
            Text("Required rotation capacity", "必要回転容量"),
            at_least=0,
            optional=True,
        ),
        Input("l_b", "mm", Text("Spacing of the braces", "横方向補剛間隔"), above=0, optional=True),
        Input("K_e", "", Text("Effective length factor", "有効長さ係数"), above=0, default=1),
        *(
            Input(name, unit, text, at_least=0, default=f"0 {unit}", group="brace stiffness")
            for name, (unit, text) in _STIFFNESSES.items()
        ),
        Input(
            "web_stiffener",
            "",
            Text("A stiffener keeps the web from distorting", "断面変形を防ぐスチフナ"),
            choices=(True, False),
            default=False,
            group="brace stiffness",
        ),
        *(
            Input(name, unit, text, above=0, optional=True)
            for name, (unit, text) in _STRENGTHS.items()
        ),
        Input(
            "R_0",
            "",
            Text("Rotation capacity without the brace", "補剛材がないときの回転容量"),
            at_least=0,
            optional=True,
        ),
        Input(
            "xi",
            "",
            Text("Constant of the steel and section", "材質と断面形で決まる定数"),
            above=0,
            optional=True,
            ref=NAKAMURA.eq("18"),
        ),
    ],
    rules=h_section.RULES,
    review=_review,
)
"""What a notebook that was copied from an earlier release uses."""

BEAM_INPUTS = replace(
    INPUTS,
    items=[
        *INPUTS.items,
        Input("r", "mm", PLATES["r"], at_least=0, optional=True),
        Input("delta_0", "mm", Text("Initial bow", "元たわみ"), above=0, optional=True),
        Input(
            "alpha_2",
            "",
            Text("Factor on the tension flange's own stiffness", "引張側フランジ自体の剛性の係数"),
            above=0,
            default=2.5,
            ref=NAKAMURA.at("3.2 (32)"),
        ),
    ],
)
