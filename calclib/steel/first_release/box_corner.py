"""An L or T corner with one web thickness and one steel."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from calclib import Fault, Input, Part, Text, maximum
from calclib.steel import materials
from calclib.steel.box_corner import tee
from calclib.steel.box_corner.cautions import LOCAL_STRESS, on_factors_and_ductility
from calclib.steel.box_corner.inputs import (
    BEAM,
    COLUMN,
    CORNER_INPUTS,
    FORCES,
    SHAPE_NAMES,
    each,
    force_of,
    side_of,
)
from calclib.steel.box_corner.members import NET_FORCES
from calclib.steel.box_corner.seismic import MU_M
from calclib.steel.first_release import stiffened_plate
from calclib.steel.sources import GUIDE, NAKAI

# This module also answers to `box_corner.single_steel_inputs`, which had these.
__all__ = ["BEAM", "COLUMN", "FORCES", "INPUTS", "SHAPE_NAMES", "SIDES", "each", "force_of"]

SIDES = {f"1{side}": side_of(BEAM, side) for side in "ab"}
_NAMES = """method shape shear_lag ductility grade sigma_y E mu B D_1 D_2 t_f1 t_f2 t_w n_1 n_2
h_s1 h_s2 t_s1 t_s2 a_1 a_2 M_1 M_1a M_1b M_2 N_1 N_1a N_1b N_2 V_1 V_1a V_1b V_2 nu_s nu_u beta_f
eta_1 eta_2 d_p l_p R_p s_d_1 s_d_2 sigma_ave_1 sigma_ave_2 eta_crf_1 eta_crf_2""".split()


def _narrowed(item: Input) -> Input:
    match item.name:
        case "shape":
            return replace(item, choices=("L", "T"), labels={s: SHAPE_NAMES[s] for s in "LT"})
        case "t_w":
            return replace(item, optional=False)
        case "h_s1" | "h_s2" | "t_s1" | "t_s2" | "a_1" | "a_2":
            return replace(item, group="buckling")
        case "M_1" | "N_1" | "V_1":
            return replace(item, only_if={"shape": ["L"]})
        case "M_1a" | "M_1b" | "N_1a" | "N_1b" | "V_1a" | "V_1b":
            return replace(item, only_if={"shape": ["T"]})
        case "M_2" | "N_2" | "V_2":
            return replace(item, only_if={})
        case "d_p" | "l_p":
            return replace(item, only_if={"ductility": [True]})
    return item


def _review(given: Mapping[str, object]) -> Iterator[Fault]:
    yield from materials.strength_faults(given)
    if given.get("ductility") is True and materials.GRADES.get(str(given.get("grade"))) not in MU_M:
        yield Fault("ductility", f"the guide covers only the grades {', '.join(MU_M)}")
    if "h_s1" in given and "grade" not in given:
        yield Fault("grade", "missing; the buckling curve depends on it")
    if "R_p" in given and "d_p" in given:
        yield Fault("R_p", "give either R_p or the sub-panel's sides d_p and l_p")


INPUTS = replace(
    CORNER_INPUTS,
    items=[_narrowed(CORNER_INPUTS.by_name()[name]) for name in _NAMES],
    review=_review,
)


def beam_sides(beam: Part) -> list[Part]:
    return [beam.part(suffix, label) for suffix, label in SIDES.items()]


def column_sides(column: Part) -> list[Part]:
    """Return the column as each of the two corners sees it. Side a has the column's own signs."""
    return [column.part(f"2{side}", side_of(COLUMN, side)) for side in "ab"]


def superpose(beam: Part, a: Part, b: Part, column: Part, from_b: Part) -> None:
    for name, text in NET_FORCES.items():
        beam.step(name, tee.net(a[name], b[name]), text=text)
    from_b.step("M", tee.mirrored(column.M), text=FORCES["M"])
    from_b.step("V", tee.mirrored(column.V), text=Text("Shear", "せん断力"))


def on_middle_of_flange(m: Part) -> None:
    """Warn by (13a) at the centre line, which governs if shear lag acts against the moment."""
    middle = (abs(sigma - (1 + m.s) / 2 * m.sigma_s) for sigma in (m.sigma_o, m.sigma_i))
    m.warn(
        Text(
            "The middle of a flange, which the method does not check, is overstressed",
            "フランジ中央（本設計法では照査しない）の応力度が制限値を超える",
        ),
        when=m.nu_s * maximum(*middle) / m.sigma_y > 1,
        ref=NAKAI.eq("13a"),
    )


def on_scope(calc: Part) -> None:
    """Say what a notebook that tests no premises leaves unchecked."""
    calc.warn(
        Text(
            "This notebook tests neither the axial strength nor the premises of the method: stocky "
            "flanges, a stable panel and equilibrium. The built-in report does.",
            "本計算書は、軸力に対する終局強度および設計法の前提条件（フランジの幅厚比、"
            "隅角部腹板の座屈、つり合い）を確認していない。標準の計算書ではこれらを確認する。",
        )
    )
    on_factors_and_ductility(calc)
    if "h_s1" in calc:
        stiffened_plate.scope(calc)
    else:
        calc.not_checked(
            Text("Buckling of the compression flanges.", "圧縮フランジの局部座屈および全体座屈。"),
            ref=GUIDE.at("5.6"),
        )
    if calc.method == "guide":
        calc.not_checked(
            Text(
                "Combined stress in the members' webs, which the guide does not check.",
                "はり・柱の腹板の合成応力度（指針に規定がない）。",
            )
        )
    calc.not_checked(
        Text(
            "The effect of axial force on the ultimate moment.",
            "終局曲げモーメントに対する軸力の影響。",
        )
    )
    calc.not_checked(LOCAL_STRESS)
    calc.not_checked(
        Text(
            "Diaphragms, welds, web buckling, and forces out of the frame's plane.",
            "ダイヤフラム、溶接部、腹板の座屈、およびラーメン面外の断面力。",
        )
    )
