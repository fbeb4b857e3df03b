"""What the beam report finds, warns of, and leaves unchecked."""

from calclib import Part, Text
from calclib.steel.aliases import from_first_release
from calclib.steel.beam_bracing.rotation import wholly_yielded


def on_yielding(calc: Part) -> None:
    """Say whether one end yields or both, and warn of too much hardening."""
    calc.note(
        Text("One end yields: (8) and (11) apply.", "一端のみが塑性化する。式 (8)、(11) による。"),
        when=calc.alpha * calc.beta >= -1,
    )
    calc.note(
        Text("Both ends yield: (13) and (14) apply.", "両端が塑性化する。式 (13)、(14) による。"),
        when=calc.alpha * calc.beta < -1,
    )
    on_hardening(calc)


def on_hardening(calc: Part) -> None:
    calc.warn(
        Text(
            "The end moment is over 1.5 `M_p`, more than most steels harden to. The model has no "
            "such limit.",
            "端モーメントが `M_p` の 1.5 倍を超える。"
            "本モデルは引張強さによる上限を考慮していない。",
        ),
        when=calc.beta > 1.5,
    )


def on_spacing(calc: Part) -> None:
    """Say where the spacing `l_b` is too long to reach `M_p`, or lets the whole length yield."""
    calc.warn(
        Text(
            "At this spacing the beam buckles before it reaches `M_p`: it has no rotation "
            "capacity.",
            "この補剛間隔では `M_p` に達する前に横座屈するため、回転容量はない。",
        ),
        when=calc.lambda_b >= calc.lambda_e,
    )
    calc.note(
        Text(
            "The whole length can yield. The capacity is taken as this, where the method ends.",
            "全長が塑性化できる。回転容量は、本手法の上限であるこの値とする。",
        ),
        when=wholly_yielded(calc.alpha, calc.lambda_b, calc.lambda_p),
    )


def on_bow_and_flange(calc: Part) -> None:
    """Warn where `delta_0` or `alpha_2` is more hopeful than the paper's design rules."""
    if calc.is_given("delta_0"):
        calc.warn(
            Text(
                "The bow is less than the paper's 1/250 of the spacing, which is twice the "
                "tolerance on purpose: its model gives half the real brace force.",
                "元たわみが原論文の値（補剛間隔の 1/250）より小さい。原論文は、モデルの補剛力が"
                "実際の約半分となるため、許容値の2倍を用いている。",
            ),
            when=250 * calc.delta_0 < calc.l,
        )
    calc.warn(
        Text(
            "`alpha_2` is above the 2.5 with which the paper designs.",
            "`alpha_2` が、原論文の設計用の値 2.5 を上回る。",
        ),
        when=calc.alpha_2 > 2.5,
    )


def _on_web_stiffener(calc: Part) -> None:
    needed = Text(
        "[NW] 3.5 requires a strong web stiffener at a torsional brace.",
        "[NW] 3.5 は、ねじり補剛材の位置に十分強固なスチフナを求めている。",
    )
    if "k_T" not in calc:
        if "M_TR" in calc:
            calc.assume(needed)
    elif calc.web_stiffener:
        text = Text(
            f"{needed.en} It is taken as rigid, and is not sized.",
            f"{needed.ja}スチフナは剛とし、その断面は照査していない。",
        )
        calc.assume(text, when=calc.k_T > 0)
    else:
        text = Text(
            f"{needed.en} There is none, so the web's distortion is counted.",
            f"{needed.ja}スチフナがないため、ウェブの面外変形を考慮した。",
        )
        calc.warn(text, when=calc.k_T > 0)


def not_checked(calc: Part) -> None:
    """Say what the report leaves unchecked, with these inputs."""
    _on_web_stiffener(calc)
    if "t_f" not in calc or "t_w" not in calc:
        calc.not_checked(
            Text(
                "Local buckling, and shear in the web, which need `B`, `t_f` and `t_w`.",
                "局部座屈およびウェブのせん断（`B`、`t_f`、`t_w` が必要）。",
            )
        )
    elif "B" not in calc:
        calc.not_checked(
            Text(
                "Local buckling of the flanges, which needs `B`.",
                "フランジの局部座屈（`B` が必要）。",
            )
        )
    if "l_b" not in calc or "R_req" not in calc:
        calc.not_checked(
            Text(
                "The spacing, which needs both `l_b` and `R_req`.",
                "補剛間隔（`l_b` と `R_req` の両方が必要）。",
            )
        )
    if "k_c" not in calc:
        calc.not_checked(
            Text(
                "The stiffness of the braces: the spacing holds only if they are stiff enough.",
                "補剛材の剛性（補剛間隔の算定は、十分な剛性を前提とする）。",
            )
        )
    elif "R_0" not in calc:
        calc.not_checked(
            Text(
                "Rotation capacity from the braces' stiffness, which needs `R_0`.",
                "補剛材の剛性に対する回転容量（`R_0` が必要）。",
            )
        )
    strengths = {
        "F_cR": Text("compression-flange brace", "圧縮側横方向補剛材"),
        "F_tR": Text("tension-flange brace", "引張側横方向補剛材"),
        "M_TR": Text("torsional brace", "ねじり補剛材"),
    }
    absent = [text for name, text in strengths.items() if name not in calc]
    if absent:
        calc.not_checked(
            Text(
                f"The strength of any {', '.join(t.en for t in absent)}.",
                f"{'、'.join(t.ja for t in absent)}の耐力。",
            )
        )
    calc.not_checked(
        Text(
            "The beam under its design loads, and the braces' connections.",
            "設計荷重に対するはりの照査、および補剛材の接合部。",
        )
    )


__getattr__ = from_first_release(__name__, "on_scope")
