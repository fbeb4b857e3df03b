"""The inputs of the box corner."""

from calclib.core.inputs import Input, Inputs, Rule
from calclib.core.text import Text
from calclib.steel import materials
from calclib.steel.sources import GUIDE

BEAM, COLUMN = Text("beam", "はり"), Text("column", "柱")
_MEMBERS = {"1": BEAM, "2": COLUMN}
_GUIDE = {"method": ["guide"]}


def _each(name: str, unit: str, text: Text, **options: object) -> list[Input]:
    return [Input(name + j, unit, text.of(label), **options) for j, label in _MEMBERS.items()]  # type: ignore[arg-type]


INPUTS = Inputs(
    [
        Input("method", "", Text("Design method", "設計法"), choices=("nakai", "guide")),
        Input(
            "shear_lag",
            "",
            Text("Shear-lag method", "せん断遅れの算定法"),
            choices=("nakai", "okumura"),
            default="nakai",
            only_if=_GUIDE,
        ),
        materials.GRADE,
        materials.SIGMA_Y,
        materials.E,
        materials.poisson("mu"),
        Input("B", "mm", Text("Distance between web centres", "腹板中心間隔"), above=0),
        *_each("D_", "mm", Text("Distance between flange centres", "フランジ中心間隔"), above=0),
        *_each("t_f", "mm", Text("Flange thickness", "フランジ板厚"), above=0),
        Input("t_w", "mm", Text("Web thickness", "腹板の板厚"), above=0),
        *_each(
            "n_",
            "",
            Text("Number of flange stiffeners", "縦補剛材の本数"),
            whole=True,
            at_least=0,
            default=0,
        ),
        *_each("M_", "kN*m", Text("Moment, positive closing", "曲げモーメント、閉じる向きが正")),
        *_each("N_", "kN", Text("Axial force, positive in compression", "軸力、圧縮が正")),
        *_each(
            "V_",
            "kN",
            Text(
                "Shear, positive if `M` grows towards the corner",
                "せん断力、隅角部に向かい `M` が増すとき正",
            ),
        ),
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
        *_each(
            "eta_",
            "",
            Text(
                "Okumura's factor, read from his chart",
                "奥村の図から読み取るせん断遅れパラメーター",
            ),
            above=0,
            only_if={"shear_lag": ["okumura"]},
        ),
    ],
    rules=[
        Rule(lambda t_w, B: t_w < B, Text("The webs must not overlap", "腹板が重なってはならない")),
        Rule(
            lambda t_f1, D_1, t_f2, D_2: (t_f1 < D_1, t_f2 < D_2),
            Text("The flanges must not overlap", "フランジが重なってはならない"),
        ),
    ],
    review=materials.strength_faults,
)
