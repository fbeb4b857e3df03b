"""What a report on a curved corner leaves to the engineer."""

from calclib import Part, Text, maximum, minimum

LOW_FACTOR = Text("A correction factor is below 1.", "補正係数が 1 未満である。")
ONLY_FACTORS = Text(
    "The corner itself: without its section and forces, only the factors are found.",
    "隅角部の照査（断面と断面力の入力がないため、補正係数のみを求めた）。",
)


def on_factors(calc: Part, members: list[Part]) -> None:
    """A factor below 1 may relieve a peak, but not the shear that statics puts in a web."""
    if calc.factors == "fe":
        return
    calc.warn(LOW_FACTOR, when=minimum(calc.alpha, calc.beta) < 1)
    if members:
        unreduced = maximum(
            *((m.tau_z + m.tau_y + m.tau_t) / calc.tau_a for m in members),
            *(abs(m.tau_p) / (0.45 * calc.sigma_a) for m in members),
        )
        calc.premise(
            "unreduced_shear",
            (calc.beta >= 1) | (unreduced <= 1),
            Text(
                "No web passes only because `beta` is below 1",
                "`beta` が 1 未満であることのみにより照査を満たす腹板がない",
            ),
        )


def not_checked(calc: Part) -> None:
    """Say what the report leaves unchecked, with these inputs."""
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
            "Inelastic buckling; buckling of the curved flange, diaphragms and stiffeners.",
            "非弾性座屈、ならびに曲面フランジ、ダイヤフラムおよび補剛材の座屈。",
        )
    )
    calc.not_checked(
        Text(
            "Local peaks at the inner corner, fatigue, welds and the ultimate limit state.",
            "内側角部の局部的な応力集中、疲労、溶接部および終局限界状態。",
        )
    )
