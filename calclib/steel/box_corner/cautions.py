"""What page 1 of the corner report warns of, and what it says was not checked."""

from calclib import Expr, Part, Text, maximum, minimum, pi, sqrt
from calclib.steel.aliases import from_first_release
from calclib.steel.box_corner import premises
from calclib.steel.box_corner.group import Group
from calclib.steel.box_corner.inputs import MEMBERS
from calclib.steel.box_corner.members import Member
from calclib.steel.sources import GUIDE, NAKAI

LOCAL_STRESS = Text(
    "Local stress concentration at the inner corner, and fatigue: both are outside the method.",
    "内側角部の局部的な応力集中および疲労（本設計法の対象外）。",
)
_STIFFENERS = (
    (("h_s1", "h_s2"), Text("the stiffness of the stiffeners' supports", "横補剛材の剛度")),
    (("n_w1", "n_w2"), Text("the stiffeners of the webs", "腹板の水平補剛材")),
    (("d_p",), Text("the stiffeners of the panel", "隅角部腹板の補剛材")),
)


def on_proportions(m: Part | Member) -> None:
    """Warn if the member `m` has a flange thinner than its web, or an unusual `R`."""
    m.warn(
        Text("The flange is thinner than the web", "フランジの板厚が腹板厚を下回る"),
        when=m.t_f < m.t_w,
        ref=NAKAI.at("4.(4)"),
    )
    m.warn(
        Text(
            "`R` is outside 1.5 to 6, the range in which the shear-lag methods are known to agree",
            "`R` が、せん断遅れの各算定法がよく一致する範囲 1.5～6 の外にある",
        ),
        when=(m.R <= 1.5) | (m.R >= 6),
        ref=GUIDE.at("5.3 (2)"),
    )


def on_unsized_stiffeners(sections: Group) -> None:
    sections.lacking("h_s").warn(
        Text(
            "The flanges rely on stiffeners that are not checked; give `h_s`, `t_s` and `a` to "
            "check them",
            "フランジの強度は、照査していない縦補剛材に依存している。"
            "照査には `h_s`、`t_s`、`a` を入力する",
        ),
        when=lambda n, R_f: (n > 0) & ((n + 1) * R_f > premises.STOCKY),
    )


def on_restraint_of_webs(sections: Group) -> None:
    """Warn of webs that stand with clamped edges, but would not with simply supported ones."""
    text = Text(
        "The webs would buckle if simply supported; they rely on the flanges' restraint, or on "
        "stiffeners",
        "腹板は両縁単純支持では座屈する。フランジによる拘束または補剛材に依存している",
    )
    sections.having("n_w").warn(text, when=lambda u_w, u_ws: (u_w <= 1) & (u_ws > 1))
    for m in sections.lacking("n_w").legs:
        k = premises.SIMPLY_SUPPORTED
        shear = premises.simply_supported(m.a, m.D) if "a" in m else k[2]
        N, tau = (m.N_z, m.tau_wT) if "N_z" in m else (m.N, m.tau_w)
        supported = premises.interaction(m.nu_u, N, m.A, m.sigma_b, tau, m.sigma_e, (*k[:2], shear))
        m.warn(text, when=(m.u_w <= 1) & (supported > 1))


def on_slender_diaphragms(member: Member) -> None:
    """Warn if a diaphragm of its own thickness would buckle as a simply supported plate."""
    if "t_d" not in member.section:
        return
    text = Text(
        "The diaphragm would buckle as an unstiffened plate; it relies on stiffeners that are not "
        "checked",
        "ダイヤフラムは無補剛板としては座屈する。照査していない補剛材に依存している",
    )
    for m in member.sides:
        # The outer flange runs on as itself, unless the other member runs through.
        in_flange = maximum(m.sigma_i, -m.sigma_o) if member.other.runs_through else m.sigma_i
        length = minimum(m.D_k, m.B)
        k = (m.B / length + length / m.B) ** 2
        critical = k * pi**2 * m.E / (12 * (1 - m.mu**2)) * (m.t_d / m.B) ** 2
        m.warn(text, when=m.nu_u * in_flange * m.t_f / m.t_d > critical)


def on_balance(calc: Part) -> None:
    """Warn of an imbalance over `F_tol`, but for a load that bears down on the joint."""
    _on_imbalance(calc, maximum(abs(calc.unbalanced_N_1), -calc.unbalanced_N_2))
    calc.assume(
        Text(
            "What the column carries beyond the beam's shear is a load that bears on the joint.",
            "柱の軸力のうちはりのせん断力を超える分は、隅角部に直接作用する荷重とする。",
        ),
        when=calc.unbalanced_N_2 > calc.F_tol,
    )


def on_equilibrium(calc: Part) -> None:
    """Warn if the forces or moments on the joint are out of balance by more than `F_tol`."""
    _on_imbalance(calc, maximum(abs(calc.unbalanced_N_1), abs(calc.unbalanced_N_2)))


def _on_imbalance(calc: Part, force: Expr) -> None:
    calc.warn(
        Text(
            "The forces on the joint are not in equilibrium. Check their signs.",
            "隅角部に作用する力がつり合っていない。符号を確認すること。",
        ),
        when=force > calc.F_tol,
    )
    calc.warn(
        Text(
            "The moments on the joint are not in equilibrium. Check their signs, and that they are "
            "taken at the panel faces.",
            "隅角部に作用するモーメントがつり合っていない。符号と、結合断面での値であることを確認すること。",
        ),
        when=abs(calc.unbalanced_M) > calc.F_tol * minimum(calc.D_1, calc.D_2),
    )


def on_mode(m: Part | Member) -> None:
    """Say whether the panel or the flange of the member `m` yields first."""
    ratio = m.s_u * m.sigma_y_p / m.sigma_y_f if "sigma_y_p" in m else m.s_u
    m.note(
        Text(
            "Governing mode: the panel yields in shear first",
            "崩壊形式：隅角部腹板のせん断降伏が先行する",
        ),
        when=ratio <= sqrt(3) / 2,
    )
    m.note(
        Text("Governing mode: the flange yields first", "崩壊形式：フランジの降伏が先行する"),
        when=ratio > sqrt(3) / 2,
    )


def on_axial_force(m: Part) -> None:
    m.warn(
        Text(
            "The factored axial force is over 15% of the squash load, yet the ultimate moment "
            "neglects it",
            "安全係数を乗じた軸力が降伏軸力の 15% を超えるが、"
            "終局曲げモーメントでは軸力を無視している",
        ),
        when=m.nu_u * abs(m.axial_ratio) > 0.15,
    )


def on_nakais_peak(member: Member) -> None:
    """Warn where (5.4) is unsafe, as it leaves out the shear's share of the flange force.

    A stress below a quarter of yield goes unremarked.
    """
    for m in member.sides:
        by_nakai = maximum(abs(m.sigma_o + m.sigma_s_N), abs(m.sigma_i + m.sigma_s_N))
        by_guide = maximum(abs(m.sigma_mo), abs(m.sigma_mi))
        m.warn(
            Text(
                "Nakai's method gives a peak flange stress over 10% higher than the guide's",
                "中井らの方法によるフランジの最大応力度が、指針による値を 10% を超えて上回る",
            ),
            when=by_nakai > maximum(1.1 * by_guide, 0.25 * m.sigma_y_f),
            ref=(NAKAI.eq("12"), GUIDE.eq("5.4")),
        )


def on_factors_and_ductility(calc: Part) -> None:
    calc.warn(
        Text("A safety factor is below 1.", "安全係数が 1 未満である。"),
        when=minimum(calc.nu_s, calc.nu_u) < 1,
    )
    if not calc.ductility:
        calc.not_checked(
            Text("Ductility of the corner.", "隅角部の必要変形能。"), ref=GUIDE.at("5.5")
        )


def on_plates_and_stiffeners(calc: Part) -> None:
    on_factors_and_ductility(calc)
    plain = [label for j, label in MEMBERS.items() if f"h_s{j}" not in calc]
    if plain:
        flanges = Text("Overall buckling of the compression flanges", "圧縮フランジの全体座屈")
        if len(plain) == 1:
            flanges = flanges.of(plain[0])
        calc.not_checked(Text(f"{flanges.en}.", f"{flanges.ja}。"), ref=GUIDE.at("5.6"))
    stiffeners = [text for names, text in _STIFFENERS if any(n in calc for n in names)]
    if stiffeners:
        en, ja = "; ".join(t.en for t in stiffeners), "、".join(t.ja for t in stiffeners)
        calc.not_checked(Text(f"{en[0].upper()}{en[1:]}.", f"{ja}。"))
    calc.not_checked(LOCAL_STRESS)


def on_what_is_left_out(calc: Part) -> None:
    """Say what the inputs can neither prove nor disprove."""
    on_plates_and_stiffeners(calc)
    if "t_d1" not in calc or "t_d2" not in calc:
        calc.assume(
            Text(
                "A diaphragm with no `t_d` is the same plate as the flange that it continues.",
                "`t_d` の入力がないダイヤフラムは、連続するフランジと同じ板とする。",
            )
        )
    left_out = [
        Text(
            "Buckling and manholes of the diaphragms; bearing stiffeners; welds; buckling of whole "
            "members",
            "ダイヤフラムの座屈とマンホール、支点上補剛材、溶接部、部材の全体座屈",
        )
    ]
    if "L_r1" not in calc or "L_r2" not in calc:
        left_out.append(
            Text("the end of a reinforcement with no `L_r`", "`L_r` の入力がない補強端")
        )
    if "M_z1" in calc or "M_z1a" in calc:
        left_out.append(
            Text(
                "shear lag out of the plane, and warping",
                "面外のせん断遅れ、そり",
            )
        )
    else:
        left_out.append(
            Text("forces out of the plane, as none is given", "面外の断面力（入力がない）")
        )
    en, ja = "; ".join(t.en for t in left_out), "、".join(t.ja for t in left_out)
    calc.not_checked(Text(f"{en}.", f"{ja}。"))


def __getattr__(name: str) -> object:
    home = "box_premises" if name == "on_limits" else ""
    return from_first_release(__name__, "on_limits", "on_middle_of_flange", "on_scope", home=home)(
        name
    )
