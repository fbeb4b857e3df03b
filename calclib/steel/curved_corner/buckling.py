"""Buckling of the flat plates under factored forces. Every stress here presumes none."""

from calclib import Expr, Operand, Part, Text, formula, maximum, minimum, pi, quantity
from calclib.steel.aliases import from_first_release
from calclib.steel.sources import GUIDE

_SUPPORTED = Text(
    "For buckling, plates are simply supported at edges and stiffeners, and members are long",
    "座屈に対して各板は周辺と補剛材の位置で単純支持とし、はり・柱の板は十分に長いものとした",
)
FLAT_FLANGES = Text("With `n_f`, no flange buckles", "縦補剛材 `n_f` 本でフランジが座屈しない")
FLAT_WEBS = Text("With `n_w`, no web buckles", "水平補剛材 `n_w` 本で腹板が座屈しない")
FLAT_PANEL = Text("No shear buckling of the panel", "隅角部腹板がせん断座屈しない")


def elastic_constants(calc: Part) -> dict[str, Operand]:
    """Return the shell model's `E` and `mu`, or those of steel."""
    if "E" in calc:
        return {"E": calc.E, "mu": calc.nu}
    return {"E": quantity("206000 MPa"), "mu": 0.3}


@formula(ref=(), unit="MPa", ja="板の基準座屈応力度")
def sigma_E(E: Expr, mu: Expr, t: Expr, b: Expr) -> Expr:
    """Euler stress of the plate."""
    return pi**2 * E / (12 * (1 - mu**2)) * (t / b) ** 2


@formula(ref=(), unit="mm", ja="補剛材で区切られた板の幅")
def b(width: Expr, n: Expr) -> Expr:
    """Width of plate between stiffeners."""
    return width / (n + 1)


@formula(ref=(), unit="MPa", ja="圧縮縁側の板パネルの平均圧縮応力度")
def sigma_c(sigma: Expr, sigma_b: Expr, n: Expr) -> Expr:
    """Mean compression in the strip at the more compressed edge."""
    return maximum(sigma + n * sigma_b, 0)


@formula(ref=(), unit="", ja="弾性座屈に対する相関値（1 で座屈）", assumption=_SUPPORTED)
def u(nu_b: Expr, sigma_c: Expr, sigma_b: Expr, tau: Expr, sigma_E: Expr) -> Expr:
    """Interaction for elastic buckling, which comes at 1."""
    return (
        nu_b * sigma_c / (4 * sigma_E)
        + (nu_b * sigma_b / (23.9 * sigma_E)) ** 2
        + (nu_b * tau / (5.34 * sigma_E)) ** 2
    )


@formula(ref=GUIDE.at("5.5"), unit="MPa", ja="隅角部腹板の弾性せん断座屈応力度")
def tau_cr(d: Expr, l: Expr, sigma_E: Expr) -> Expr:
    """Shear stress at which the panel buckles elastically."""
    return (5.34 + 4 * (d / l) ** 2) * sigma_E


@formula(
    ref=(),
    unit="MPa",
    ja="降伏点応力度",
    assumption=Text(
        "`sigma_y` is not given, so it is `sigma_a` times `nu_b`, or times 1.7 if that is less",
        "`sigma_y` の入力がないため、`sigma_a` に `nu_b` と 1.7 の小さい方を乗じた値とした",
    ),
)
def sigma_y(nu_b: Expr, sigma_a: Expr) -> Expr:
    """Yield stress."""
    return minimum(nu_b, 1.7) * sigma_a


@formula(
    ref=GUIDE.eq("5.26"),
    ja="圧縮フランジの局部座屈",
    departure=Text(
        "[G] (5.26) takes the peak stress. Here it is the mean between stiffeners: the peak is at "
        "the web, and is checked with `alpha`.",
        "[G] 式 (5.26) は最大応力度によるが、補剛材間の平均応力度を用いた。"
        "最大応力度は腹板際に生じ、`alpha` を乗じて別途照査する。",
    ),
)
def local_buckling(nu_b: Expr, sigma_cf: Expr, sigma_p: Expr) -> Expr:
    """Local buckling of the flange."""
    return nu_b * sigma_cf / sigma_p


def _strip(
    m: Part, key: str, plate: Text, width: Expr, *, uniform: Expr, bending: Expr, shear: Expr
) -> Expr:
    """Add the interaction of plate f or w, in the strip at its more compressed edge."""

    def step(name: str, content: Expr, text: Text) -> Expr:
        return m.step(name, content, text=Text(f"{plate.en}: {text.en}", f"{plate.ja}：{text.ja}"))

    n = m[f"n_{key}"]
    side = step(f"b_{key}", b(width, n), Text("width between stiffeners", "補剛材間の板幅"))
    euler = step(
        f"sigma_E{key}",
        sigma_E(t=m[f"t_{key}"], b=side, **elastic_constants(m)),
        Text("Euler stress", "基準座屈応力度"),
    )
    bent = step(
        f"sigma_b{key}", bending / (n + 1), Text("bending within that width", "板幅内の曲げ応力度")
    )
    pressed = step(
        f"sigma_c{key}",
        sigma_c(uniform, bent, n),
        Text("mean compression in that width", "板幅内の平均圧縮応力度"),
    )
    sheared = step(f"tau_m{key}", shear, Text("mean shear stress", "平均せん断応力度"))
    return step(
        f"u_{key}",
        u(m.nu_b, pressed, bent, sheared, euler),
        Text("interaction for buckling, which comes at 1", "座屈に対する相関値（1 で座屈）"),
    )


def flange_strip(m: Part) -> Expr:
    """Add and return `u_f`, the interaction for buckling in a flange of the member `m`."""
    return _strip(
        m,
        "f",
        Text("Flange", "フランジ"),
        m.B,
        uniform=maximum(m.sigma_i, -m.sigma_o),
        bending=m.sigma_bz,
        shear=abs(m.V_z) / (2 * m.B * m.t_f) + m.tau_t * m.t_w / m.t_f,
    )


def web_strip(m: Part) -> Expr:
    """Add and return `u_w`, the interaction for buckling in a web of the member `m`."""
    return _strip(
        m,
        "w",
        Text("Web", "腹板"),
        m.D,
        uniform=m.N / m.A + m.sigma_bz,
        bending=abs(m.M) / m.W,
        shear=abs(m.V) / (2 * m.D * m.t_w) + m.tau_t,
    )


def panel(calc: Part, *shears: Expr) -> Expr:
    """Add and return `u_p`: the largest of the `shears`, factored, over the buckling stress."""
    sides = (calc.d_p, calc.l_p) if "d_p" in calc else (calc.D_1, calc.D_2)
    short, long = minimum(*sides), maximum(*sides)
    euler = calc.step(
        "sigma_Ep",
        sigma_E(t=calc.t_w, b=short, **elastic_constants(calc)),
        text=Text("Euler stress of the panel", "隅角部腹板の基準座屈応力度"),
    )
    critical = calc.step(tau_cr(short, long, euler))
    return calc.step(
        "u_p",
        calc.nu_b * maximum(*map(abs, shears)) / critical,
        text=Text(
            "Factored panel shear over its buckling stress",
            "安全率を乗じた隅角部腹板のせん断応力度と座屈応力度の比",
        ),
    )


__getattr__ = from_first_release(__name__, "of_member", "of_panel")
