"""The inputs of the angle connection."""

from dataclasses import replace
from typing import Any

from calclib import Input, Inputs, Rule, Text, cos
from calclib.steel import materials

LABELS = {
    "u": Text("top seat", "上側シート・アングル"),
    "l": Text("bottom seat", "下側シート・アングル"),
    "m": Text("web angles", "ウェブ・アングル"),
}
WITH_SEATS, WITH_WEBS = ("seats", "seats-and-webs"), ("web-pair", "seats-and-webs")
_NAMED: dict[str, Any] = {"only_if": {"layout": ("web-pair", *WITH_SEATS)}}
_GENERAL: dict[str, Any] = {"only_if": {"layout": ("general",)}}
_SLOPE: dict[str, Any] = {"above": "-90 deg", "below": "90 deg"}
_SIZES = [
    Input(
        "a",
        "mm",
        Text(
            "Column leg, inner corner to rivet line", "柱側の脚長（隅角部内側からリベット線まで）"
        ),
        above=0,
    ),
    Input(
        "b",
        "mm",
        Text(
            "Beam leg, inner corner to rivet line", "はり側の脚長（隅角部内側からリベット線まで）"
        ),
        above=0,
    ),
    Input("t", "mm", Text("Thickness", "板厚"), above=0),
    Input("h", "mm", Text("Length", "長さ"), above=0),
]
THETA = Text("Angle between the legs", "両脚のなす角")
HEIGHT = Text("Rivet line, above R", "R から上方に測ったリベット線の位置")
AXIAL_LINE = Text("Line of the axial force, above R", "R から測った軸力の作用線")
SHEAR_LINE = Text("Line of the shear, along the beam from R", "R から測ったせん断力の作用線")
_THIN = Text(
    "An angle must be longer than it is thick", "アングルの長さは板厚より大きくなければならない"
)


_ANGLE = Inputs(
    [
        Input(
            "type",
            "",
            Text("Type", "種類"),
            choices=("seat", "web"),
            labels={
                "seat": Text("seat", "シート"),
                "web": Text("web", "ウェブ"),
            },
        ),
        Input("count", "", Text("Number", "個数"), whole=True, at_least=1, default=1, symbol="m"),
        *_SIZES,
        Input("theta", "deg", THETA, above="-180 deg", below="180 deg"),
        Input("alpha", "deg", Text("Slope of the beam leg", "はり側の脚の傾斜角"), **_SLOPE),
        Input(
            "w",
            "mm",
            Text("Rivet line, along the beam from R", "R からはり軸方向に測ったリベット線の位置"),
        ),
        Input("y", "mm", HEIGHT),
    ],
    rules=[
        Rule(lambda t, h: t < h, _THIN),
        Rule(lambda theta: abs(theta) > 0, Text("`theta` cannot be 0", "`theta` は 0 にできない")),
        Rule(
            lambda theta: theta > 0,
            Text("A web angle's `theta` must be positive", "ウェブ・アングルの `theta` は正とする"),
            only_if={"type": "web"},
        ),
    ],
)

INPUTS = Inputs(
    [
        Input(
            "layout",
            "",
            Text("Layout of the angles", "アングルの配置"),
            choices=("web-pair", "seats-and-webs", "seats", "general"),
            labels={
                "web-pair": Text("A pair of web angles", "一対のウェブ・アングル"),
                "seats-and-webs": Text("Seat and web angles", "シート・アングルとウェブ・アングル"),
                "seats": Text("Seat angles", "シート・アングル"),
                "general": Text("As in the table of angles", "諸元表による"),
            },
        ),
        Input(
            "clearance",
            "",
            Text("A gap between beam and column", "はりと柱の間のクリアランス"),
            choices=(True, False),
        ),
        Input(
            "rotation",
            "",
            Text("Theory of rotation", "回転変位の扱い"),
            choices=("small", "finite"),
            labels={
                "small": Text("Small rotation", "微小回転"),
                "finite": Text("Finite rotation", "有限回転"),
            },
            default="small",
        ),
        materials.GRADE,
        materials.SIGMA_Y,
        materials.E,
        Input("G", "MPa", Text("Shear modulus", "せん断弾性係数"), above=0, optional=True),
        Input("H", "mm", Text("Depth of the beam", "はりせい"), above=0, **_NAMED),
        Input(
            "alpha",
            "deg",
            Text("Slope of the beam and of the beam legs", "はりおよびはり側の脚の傾斜角"),
            **_SLOPE,
            **_NAMED,
        ),
        Input(
            "e",
            "mm",
            Text(
                "Offset of the web angles above the beam's axis",
                "はり軸から上方へのウェブ・アングルの偏心",
            ),
            default="0 mm",
            only_if={"layout": WITH_WEBS},
        ),
        *(
            replace(
                size,
                name=f"{size.name}_{j}",
                text=size.description.of(label),
                only_if={"layout": WITH_WEBS if j == "m" else WITH_SEATS},
            )
            for j, label in LABELS.items()
            for size in _SIZES
        ),
        Input(
            "theta_m",
            "deg",
            THETA.of(LABELS["m"]),
            above=0,
            below="180 deg",
            only_if={"layout": WITH_WEBS},
        ),
        Input("gamma", "deg", Text("Slope of the beam", "はりの傾斜角"), **_SLOPE, **_GENERAL),
        Input("angles", "", Text("The angles", "接合アングルの諸元"), columns=_ANGLE, **_GENERAL),
        Input("y_n", "mm", AXIAL_LINE, **_GENERAL),
        Input("w_s", "mm", SHEAR_LINE, **_GENERAL),
        Input(
            "M_0",
            "kN*m",
            Text("Moment, opening the top", "曲げモーメント（上側が開く向きを正）"),
            above=0,
        ),
        Input(
            "N_0",
            "kN",
            Text("Axial force, positive in compression", "軸力（圧縮を正）"),
            default="0 kN",
        ),
        Input(
            "S_0", "kN", Text("Shear, positive downward", "せん断力（下向きを正）"), default="0 kN"
        ),
        Input(
            "K_req", "kN*m/rad", Text("Required stiffness", "必要回転剛性"), above=0, optional=True
        ),
        Input("phi_a", "rad", Text("Allowed rotation", "許容回転角"), above=0, optional=True),
    ],
    rules=[
        Rule(lambda t_u, h_u, t_l, h_l, t_m, h_m: (t_u < h_u, t_l < h_l, t_m < h_m), _THIN),
        Rule(
            lambda e, H, h_m, alpha: abs(e) + h_m * cos(alpha) / 2 <= H / 2,
            Text(
                "The web angles must fit on the beam",
                "ウェブ・アングルははりせいの範囲に収まらなければならない",
            ),
        ),
        Rule(
            lambda G, E: (G >= E / 3, G <= E / 2),
            Text("No steel has this shear modulus", "せん断弾性係数がヤング係数と整合しない"),
        ),
    ],
)
