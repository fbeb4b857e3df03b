"""What a report on a curved corner leaves to the engineer."""

from calclib import Expr, Part, Text, maximum, minimum, quantity
from calclib.steel.aliases import from_first_release
from calclib.steel.sources import ISHIKAWA

LOW_FACTOR = Text("A correction factor is below 1.", "補正係数が 1 未満である。")
ONLY_FACTORS = Text(
    "The corner itself: without its section and forces, only the factors are found.",
    "隅角部の照査（断面と断面力の入力がないため、補正係数のみを求めた）。",
)
UNREDUCED = Text(
    "No web passes only because `beta` is below 1",
    "`beta` が 1 未満であることのみにより照査を満たす腹板がない",
)
SAME_RADIUS = Text(
    "The factors were found for about this radius", "補正係数を求めた隅角部と曲率半径が同程度である"
)
PAPERS_RADIUS = Text(
    "The radius is near the paper's and the factors no less than its, or else give `R_over_D`",
    "曲率半径が原論文と同程度で、補正係数が原論文の値以上（それ以外は `R_over_D` を入力する）",
)
NO_RADIUS = Text(
    "Given factors hold for one radius only, so `R` must be given",
    "入力された補正係数は特定の曲率半径にのみ適用できるため、`R` の入力が必要である",
)


def papers_radius(calc: Part) -> Expr:
    """Add and return the paper's `R_over_D`, for factors whose own is not given."""
    calc.assume(
        Text(
            "`R_over_D` is not given, so the factors are taken to be for the pier of [IN].",
            "`R_over_D` の入力がないため、補正係数は [IN] の橋脚に対するものとした。",
        )
    )
    if "theta" in calc:
        calc.warn(
            Text(
                "The corner is more acute than that of [IN], at 77.7°: find its own factors.",
                "交角が [IN] の 77.7° より小さい。この隅角部の補正係数を求めること。",
            ),
            when=calc.theta < quantity("75 deg"),
        )
    text = Text("Radius over depth in the paper's pier", "原論文の橋脚の曲率半径と断面高の比")
    return calc.step(
        "R_over_D", 1.05, text=text, symbol="rho", ref=ISHIKAWA.at(Text("Table 1", "表-1"))
    )


def missing_radius(calc: Part) -> Expr:
    """Add and return `R` as 0, so that a premise can say that it is missing."""
    text = Text("Radius of the outer flange: not given", "外側フランジの曲率半径（入力なし）")
    return calc.step("R", quantity("0 mm"), text=text)


def on_low_factors(calc: Part) -> None:
    """Warn of a factor below 1."""
    calc.warn(LOW_FACTOR, when=minimum(calc.alpha, calc.beta) < 1)


def unreduced_shear(calc: Part, members: list[Part]) -> Expr:
    """Return the largest ratio of shear in the webs and the panel, were `beta` 1."""
    panel = [m[name] for m in members for name in ("tau_p", "tau_pi") if name in m]
    return maximum(
        *((m.tau_z + m.tau_y + m.tau_t) / calc.tau_a for m in members),
        *(abs(tau) / (0.45 * calc.sigma_a) for tau in panel),
    )


def _on_stiffeners(calc: Part) -> None:
    plates = {
        "n_f": Text("flanges", "フランジ"),
        "n_w": Text("webs", "腹板"),
        "d_p": Text("panel", "隅角部腹板"),
    }
    for name, plate in plates.items():
        if name in calc:
            text = Text(
                f"The stiffeners of the {plate.en} (`{name}`) are counted as rigid, but are not "
                "sized.",
                f"{plate.ja}の補剛材（`{name}`）は剛として考慮したが、その断面は照査していない。",
            )
            calc.warn(text, when=calc[name] > 0)


def not_checked(calc: Part) -> None:
    """Say what the report leaves unchecked, with these inputs."""
    _on_stiffeners(calc)
    if "M_1" not in calc and calc.factors != "fe":
        calc.not_checked(ONLY_FACTORS)
        return
    if "M_1" not in calc:
        calc.not_checked(
            Text(
                "Checks (1) and (2), buckling and forces out of the plane: they need the forces "
                "in both members.",
                "式 (1)、(2) の照査、座屈および面外の断面力（両部材の断面力の入力が必要）。",
            )
        )
    if calc.factors != "fe":
        calc.not_checked(
            Text(
                "Von Mises stress and plate bending in the curved flange, its ribs and the "
                "diaphragms: they need the shell model.",
                "曲面フランジ、横リブおよびダイヤフラムの相当応力度と板曲げ（シェル解析が必要）。",
            )
        )
    elif "M_1" in calc:
        calc.not_checked(
            Text(
                "Out-of-plane forces in the panel, curved flange and diaphragms (not modelled).",
                "隅角部腹板、曲面フランジおよびダイヤフラムに対する面外の断面力"
                "（シェルモデルには与えていない）。",
            )
        )
    if "ribs" in calc:
        calc.not_checked(
            Text(
                "Shear at the ribs' ends: it has not converged in the model, and is unvalidated.",
                "横リブ端部のせん断応力度（モデルで収束しておらず、未検証である）。",
            )
        )
    calc.not_checked(
        Text(
            "Inelastic buckling of webs; buckling of the curved flange, diaphragms and stiffeners.",
            "腹板の非弾性座屈、ならびに曲面フランジ、ダイヤフラムおよび補剛材の座屈。",
        )
    )
    calc.not_checked(
        Text(
            "Local peaks at the inner corner, fatigue, welds and the ultimate limit state.",
            "内側角部の局部的な応力集中、疲労、溶接部および終局限界状態。",
        )
    )


__getattr__ = from_first_release(__name__, "on_factors")
