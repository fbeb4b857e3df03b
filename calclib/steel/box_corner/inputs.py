"""The inputs of the box corner: any shape, with each plate its own thickness and steel."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from calclib import Fault, FrameCorner, Input, Inputs, Rule, Text, maximum, minimum
from calclib.steel import materials, stiffened_plate
from calclib.steel.aliases import from_first_release
from calclib.steel.box_corner import plates
from calclib.steel.box_corner.seismic import MU_M
from calclib.steel.sources import GUIDE

BEAM, COLUMN = Text("beam", "はり"), Text("column", "柱")
MEMBERS = {"1": BEAM, "2": COLUMN}
SHAPE_NAMES: dict[str | bool, Text] = {
    "L": Text("L", "L 形"),
    "T": Text("T, with the beam through", "T 形（はりが連続）"),
    "T-column": Text("T, with the column through", "T 形（柱が連続）"),
    "X": Text("Cruciform", "十字形"),
}
SHAPES = ("L", "T", "T-column", "X")
RUNS_THROUGH = {"1": ("T", "X"), "2": ("T-column", "X")}
"""The shapes in which each member has the sides a and b."""
FORCES = {
    "M": Text("Moment, positive closing", "曲げモーメント（閉じる向きを正）"),
    "N": Text("Axial force, positive in compression", "軸力（圧縮を正）"),
    "V": Text(
        "Shear, positive if `M` grows towards the corner",
        "せん断力（隅角部に向かい `M` が増す向きを正）",
    ),
}
SUB_PANEL = {
    "d_p": Text("One side of the panel's largest sub-panel", "補剛材で区切られた隅角部腹板の一辺"),
    "l_p": Text("Its other side", "同じく他の一辺"),
}
_THICKNESS = Text("Thickness", "板厚")
_WEBS_APART = Text("The webs must not overlap", "腹板が重なってはならない")
_ONE_BAR = Text(
    "The buckling checks need at least one stiffener", "座屈の照査には1本以上の縦補剛材が必要である"
)
_INSIDE = Text(
    "The stiffeners must fit inside the box", "縦補剛材は箱断面内に収まらなければならない"
)
_GUIDE = {"method": ["guide"]}
_OVERRIDE: dict[str, Any] = {"optional": True, "only_if": {"ductility": [True]}}


def side_of(member: Text, side: str) -> Text:
    return Text(f"{member.en}, side {side}", f"{member.ja}、{side} 側")


def force_of(text: Text, member: Text) -> Text:
    """In Japanese the member comes first, as the sign's rule already stands in brackets."""
    return Text(text.of(member).en, f"{member.ja}の{text.ja}")


def each(name: str, unit: str, text: Text, **options: Any) -> list[Input]:
    """Return an input for the beam, whose name ends in 1, and one for the column, in 2."""
    return [Input(name + j, unit, text.of(member), **options) for j, member in MEMBERS.items()]


def _forces(name: str, unit: str) -> Iterator[Input]:
    """Yield `M_1` for a member that ends here, and `M_1a` and `M_1b` for one that runs through."""
    for j, member in MEMBERS.items():
        ends_here = [shape for shape in SHAPES if shape not in RUNS_THROUGH[j]]
        text = force_of(FORCES[name], member)
        yield Input(f"{name}_{j}", unit, text, only_if={"shape": ends_here})
        for side in "ab":
            text = force_of(FORCES[name], side_of(member, side))
            yield Input(f"{name}_{j}{side}", unit, text, only_if={"shape": RUNS_THROUGH[j]})


def _by_plate(shared: Input) -> Iterator[Input]:
    """Yield the input that serves for all plates, then one for each, such as `grade_f1`."""
    yield shared
    for plate, label in plates.PLATES.items():
        yield replace(shared, name=f"{shared.name}_{plate}", text=shared.description.of(label))


def _stiffeners(name: str, text: Text) -> Iterator[Input]:
    for j, member in MEMBERS.items():
        group = f"buckling of the {member.en}'s flanges"
        yield Input(name + j, "mm", text.of(member), above=0, group=group)


def _review(given: Mapping[str, object]) -> Iterator[Fault]:
    yield from plates.faults(given)
    of_panel = materials.GRADES.get(str(given.get(plates.grade_of("p", given))))
    if given.get("ductility") is True and of_panel not in MU_M:
        yield Fault("ductility", f"the guide covers only the grades {', '.join(MU_M)}")
    if any(f"h_s{j}" in given and plates.grade_of(f"f{j}", given) not in given for j in MEMBERS):
        yield Fault("grade", "missing; the buckling curve depends on it")


FROM_A_FRAME = FrameCorner(
    depths=("D_1", "D_2"),
    shape="shape",
    by_magnitude=True,
    plates=("B", "t_f{}", "t_w{}"),
    slope="slope",
    balance=("unbalanced_M", "unbalanced_N_1", "unbalanced_N_2"),
)

CORNER_INPUTS = Inputs(
    [
        Input(
            "method",
            "",
            Text("Design method", "設計法"),
            choices=("nakai", "guide"),
            labels={
                "nakai": Text("Nakai et al. [N]", "中井らの方法 [N]"),
                "guide": Text("Design guide [G]", "設計指針 [G]"),
            },
        ),
        Input(
            "shape",
            "",
            Text("Shape of the corner", "隅角部の形状"),
            choices=SHAPES,
            labels=SHAPE_NAMES,
            default="L",
        ),
        Input(
            "shear_lag",
            "",
            Text("Shear-lag method", "せん断遅れの算定法"),
            choices=("nakai", "okumura"),
            labels={
                "nakai": Text("Nakai and Miki", "中井・酒造の方法"),
                "okumura": Text("Okumura and Ishizawa", "奥村・石沢の方法"),
            },
            default="nakai",
            only_if=_GUIDE,
        ),
        Input(
            "ductility",
            "",
            Text("Check the ductility", "必要変形能の照査"),
            choices=(True, False),
            labels={True: Text("yes", "行う"), False: Text("no", "行わない")},
            default=False,
        ),
        *_by_plate(materials.GRADE),
        *_by_plate(materials.SIGMA_Y),
        materials.E,
        materials.poisson("mu"),
        Input("B", "mm", Text("Distance between web centres", "腹板中心間隔"), above=0),
        *each("D_", "mm", Text("Distance between flange centres", "フランジ中心間隔"), above=0),
        *each("t_f", "mm", Text("Flange thickness", "フランジの板厚"), above=0),
        Input("t_w", "mm", Text("Web thickness", "腹板の板厚"), above=0, optional=True),
        *(
            Input(f"t_{plate}", "mm", _THICKNESS.of(plates.PLATES[plate]), above=0, optional=True)
            for plate in ("w1", "w2", "p")
        ),
        *each(
            "l_",
            "mm",
            Text("Length from the panel face", "結合断面からの部材長"),
            above=0,
            optional=True,
            only_if={"method": ["nakai"]},
        ),
        *each(
            "n_",
            "",
            Text("Number of stiffeners on each flange", "フランジ1枚あたりの縦補剛材の本数"),
            whole=True,
            at_least=0,
            default=0,
        ),
        *each(
            "n_w",
            "",
            Text("Longitudinal stiffeners on each web", "腹板1枚あたりの水平補剛材の本数"),
            whole=True,
            at_least=0,
            optional=True,
        ),
        *_stiffeners("h_s", stiffened_plate.HEIGHT),
        *_stiffeners("t_s", stiffened_plate.THICKNESS),
        *_stiffeners("a_", stiffened_plate.LENGTH),
        *_forces("M", "kN*m"),
        *_forces("N", "kN"),
        *_forces("V", "kN"),
        Input(
            "nu_s",
            "",
            Text("Safety factor, serviceability", "使用限界状態に対する安全係数"),
            above=0,
        ),
        Input("nu_u", "", Text("Safety factor, ultimate", "終局限界状態に対する安全係数"), above=0),
        Input(
            "beta_f",
            "",
            Text("Factor on the flange shear stress", "フランジのせん断応力度の係数"),
            above=0,
            default=1,
            only_if=_GUIDE,
            ref=GUIDE.eq("5.6"),
        ),
        *each(
            "eta_",
            "",
            Text(
                "Okumura's factor, read from his chart",
                "奥村の図から読み取るせん断遅れパラメータ",
            ),
            above=0,
            only_if={"shear_lag": ["okumura"]},
        ),
        *(
            Input(name, "mm", text, above=0, group="a stiffened panel")
            for name, text in SUB_PANEL.items()
        ),
        Input(
            "R_p",
            "",
            Text("Slenderness of the panel", "隅角部腹板の幅厚比パラメータ"),
            above=0,
            **_OVERRIDE,
        ),
        *each(
            "s_d_",
            "",
            Text("Area ratio for ductility", "変形能の照査に用いる断面積比"),
            above=0,
            **_OVERRIDE,
        ),
        *each(
            "sigma_ave_", "MPa", Text("Mean axial stress", "平均軸応力度"), at_least=0, **_OVERRIDE
        ),
        *each(
            "eta_crf_",
            "",
            Text("Strength of the flange, as a share of yield", "フランジの強度比"),
            above=0,
            at_most=1,
            **_OVERRIDE,
        ),
    ],
    rules=[
        Rule(lambda t_w, B: t_w < B, _WEBS_APART),
        Rule(
            lambda t_f1, D_1, t_f2, D_2: (t_f1 < D_1, t_f2 < D_2),
            Text("The flanges must not overlap", "フランジが重なってはならない"),
        ),
        Rule(lambda n_1, h_s1: n_1 * h_s1 > 0, _ONE_BAR),
        Rule(lambda n_2, h_s2: n_2 * h_s2 > 0, _ONE_BAR),
        Rule(lambda n_1, t_s1, B: (n_1 + 1) * t_s1 < B, stiffened_plate.APART),
        Rule(lambda n_2, t_s2, B: (n_2 + 1) * t_s2 < B, stiffened_plate.APART),
        Rule(lambda h_s1, D_1: h_s1 < D_1 / 2, _INSIDE),
        Rule(lambda h_s2, D_2: h_s2 < D_2 / 2, _INSIDE),
        Rule(
            lambda d_p, l_p, D_1, D_2: (
                minimum(d_p, l_p) <= minimum(D_1, D_2),
                maximum(d_p, l_p) <= maximum(D_1, D_2),
            ),
            Text(
                "The sub-panel must fit inside the panel",
                "区画は隅角部腹板内に収まらなければならない",
            ),
        ),
        Rule(lambda t_w1, t_w2, t_p, B: (t_w1 < B, t_w2 < B, t_p < B), _WEBS_APART),
    ],
    review=_review,
    corner=FROM_A_FRAME,
)


__getattr__ = from_first_release(__name__, "INPUTS")
