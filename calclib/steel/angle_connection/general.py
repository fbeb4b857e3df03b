"""The general method: compatibility (3), (8) and equilibrium (2), (7), about the pivot."""

import operator
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from calclib import Expr, Matrix, Operand, Part, Text, cos, formula, sin
from calclib.steel.angle_connection import stress
from calclib.steel.angle_connection.geometry import Angle
from calclib.steel.sources import YAMASAKI as YC

_EQUILIBRIUM, _COMPATIBILITY = (YC.eq("2"), YC.eq("7")), (YC.eq("3"), YC.eq("8"))
_FORCE_UNITS, _MOTION_UNITS = ("kN", "kN", "kN*m"), ("mm", "mm", "rad")
_BEARS = Text(
    "Under these loads the beam does not bear on the assumed pivot",
    "この荷重では、仮定した回転中心ではりが支圧されない",
)


@dataclass
class Joint:
    """The beam's end on its `angles`, with the `flexibilities` from `flexibility.of_each`.

    Call `assemble`, `solve` and `share_loads` in turn. Each adds its steps to `calc`.
    """

    calc: Part
    angles: list[Angle]
    flexibilities: list[Matrix]
    arms: dict[str, tuple[Matrix, Matrix]] = field(default_factory=dict)
    """For each angle that is not the support: its stiffness, and T."""
    shifts: dict[str, Matrix] = field(default_factory=dict)

    def __post_init__(self) -> None:
        pairs = list(zip(self.angles, self.flexibilities, strict=True))
        self.support = next(((angle.part, F) for angle, F in pairs if angle.is_support), None)
        self.others = [(angle.part, F) for angle, F in pairs if not angle.is_support]

    def _from_pivot(self, scope: Part, name: str, axis: str, position: Expr) -> Expr:
        if self.support is None:
            return position
        text = Text("Measured from the pivot", "回転中心から測った位置")
        return scope.step(name, position - self.support[0][axis], text=text)

    def assemble(self) -> None:
        """Add each angle's stiffness, carried to the pivot, and the loads there."""
        calc, shares = self.calc, []
        for part, F in self.others:
            w, y = (self._from_pivot(part, f"{axis}_p", axis, part[axis]) for axis in "wy")
            K = part.inverse("K", F, text=Text("Stiffness", "剛性マトリックス"))
            T = part.matrix(
                "T",
                [[1, 0, w], [0, 1, y], [0, 0, 1]],
                text=Text(
                    "Motion of the rivet line for a motion of the pivot",
                    "回転中心の変位からリベット線の変位への変換",
                ),
                ref=_COMPATIBILITY,
            )
            KT = part.matrix(
                "L",
                K @ T,
                text=Text("Forces for a motion of the pivot", "回転中心の単位変位に対する力"),
            )
            self.arms[part.suffix] = (K, T)
            shares.append(part.count * T.T @ KT)
        if shares:
            self.K_s = calc.matrix(
                "K_s",
                reduce(operator.add, shares),
                symmetric=True,
                text=Text("Stiffness of the angles at the pivot", "回転中心に関するアングルの剛性"),
                ref=_EQUILIBRIUM,
            )
        y_n = self._from_pivot(calc, "y_np", "y", calc.y_n)
        w_s = self._from_pivot(calc, "w_sp", "w", calc.w_s)
        loads = [calc.S_0, -calc.N_0, calc.M_0 - calc.N_0 * y_n + calc.S_0 * w_s]
        self.p = calc.matrix(
            "p",
            loads,
            units=_FORCE_UNITS,
            text=Text("Loads at the pivot", "回転中心に関する荷重"),
            ref=_EQUILIBRIUM,
        )
        if self.support and shares:
            self.A = calc.matrix(
                "A",
                calc.identity(3) + self.support[1] @ self.K_s,
                text=Text("Matrix of the equations", "連立方程式の係数"),
                ref=YC.eq("8"),
            )

    def _motion(self, stage: Part, p: Matrix, text: Text) -> Matrix:
        options: dict[str, Any] = {
            "text": text,
            "units": _MOTION_UNITS,
            "names": ("u_y", "u_z", "phi"),
            "ref": _EQUILIBRIUM,
        }
        if self.support is None:
            phi = stage.step("phi", p[2] / self.K_s[2, 2], unit="rad", text=text, ref=YC.eq("2"))
            return stage.matrix(
                "u", [0, 0, phi], text=Text("Motion of the pivot", "回転中心の変位")
            )
        if not self.others:
            return stage.matrix("u", self.support[1] @ p, **options)
        right = stage.matrix(
            "c", self.support[1] @ p, text=Text("Right-hand side", "連立方程式の右辺")
        )
        return stage.linear_solve("u", self.A, right, **options)

    def solve(self) -> Expr:
        """Add and return the rotation: small, or finite by iterating from the small one."""
        calc = self.calc
        self.u = self._motion(
            calc.part("S"), self.p, Text("Solution for a small rotation", "微小回転としての解")
        )
        calc.require(self.u[2] > 0, _BEARS)
        if calc.rotation == "small" or not self.others:
            return self.u[2]
        with calc.iterate(
            "phi_t", start=self.u[2], unit="rad", text=Text("Trial rotation", "回転角の仮定値")
        ) as phi:
            p = self.p
            for part, _ in self.others:
                K, T = self.arms[part.suffix]
                w, y = T[0, 2], T[1, 2]
                extra: list[Operand] = [
                    y * (1 - cos(phi)) + w * (sin(phi) - phi),
                    y * (sin(phi) - phi) - w * (1 - cos(phi)),
                    0,
                ]
                shift = self.shifts[part.suffix] = part.matrix(
                    "x",
                    extra,
                    text=Text("Motion beyond that of a small rotation", "微小回転からの変位の差"),
                    ref=_COMPATIBILITY,
                )
                Q = part.matrix(
                    "Q", K @ shift, text=Text("Forces from that motion", "変位の差による力")
                )
                p = p - part.count * T.T @ Q
            p = calc.matrix(
                "p_F",
                p,
                units=_FORCE_UNITS,
                text=Text("Loads less those forces", "これを差し引いた荷重"),
            )
            self.u = self._motion(
                calc.part("F"), p, Text("Solution for a finite rotation", "有限回転としての解")
            )
            phi.until(self.u[2])
        return self.u[2]

    def forces(self) -> None:
        """Add forces, stresses and the premise at once, as the first release's notebook needs."""
        self.share_loads()
        stress.peak(self.calc, self.angles, self.u[2])
        stress.yield_stress(self.calc, self.angles)
        stress.elastic_angles(self.calc)
        self.calc.step(stress.M_y)

    def share_loads(self) -> None:
        """Add the force on each angle, and what is left for the pivot."""
        calc, rest = self.calc, self.p
        on_each: dict[str, Any] = {
            "names": ("Y", "Z", "M"),
            "units": _FORCE_UNITS,
            "text": Text("Forces on one angle", "アングル1個に作用する力"),
        }
        for part, _ in self.others:
            K, T = self.arms[part.suffix]
            motion = T @ self.u + self.shifts[part.suffix] if self.shifts else T @ self.u
            delta = part.matrix(
                "delta",
                motion,
                units=_MOTION_UNITS,
                text=Text("Motion of the rivet line", "リベット線の変位"),
                ref=_COMPATIBILITY,
            )
            rest = rest - part.count * T.T @ part.matrix("P", K @ delta, **on_each)
        r = calc.matrix(
            "r",
            rest,
            units=_FORCE_UNITS,
            text=Text("Loads left for the pivot", "回転中心が受けもつ力"),
            ref=_EQUILIBRIUM,
        )
        if self.support is None:
            upward = Text("Reaction at R, upward", "R の反力（上向きを正）")
            bearing = Text(
                "Bearing reaction at R, positive in compression", "R の支圧反力（圧縮を正）"
            )
            calc.step("R_y", r[0], unit="kN", text=upward)
            calc.step("R_z", -r[1], unit="kN", text=bearing)
            calc.require(calc.R_z >= 0, _BEARS)
            return
        part = self.support[0]
        part.matrix("P", [r[i] / part.count for i in range(3)], **on_each)
        is_web = any(angle.is_web for angle in self.angles if angle.is_support)
        part.step("R_c", web_bearing(phi=self.u[2]) if is_web else seat_bearing)
        calc.require(part.R_c >= 0, _BEARS)


_BEARING = "弾性支承アングルの支圧力（圧縮を正）"


@formula(ref=YC.eq("9"), unit="kN", ja=_BEARING)
def seat_bearing(
    Y: Expr, Z: Expr, M: Expr, a: Expr, b: Expr, g: Expr, gamma: Expr, alpha: Expr, theta: Expr
) -> Expr:
    """Bearing of the support on the column, positive in compression."""
    # The column leg is a propped cantilever, with this moment at its prop.
    at_corner = M + Y * b * cos(g) + Z * b * sin(g)
    return 3 * at_corner / (2 * a * sin(alpha + theta)) - (Y * sin(gamma) + Z * cos(gamma))


@formula(ref=YC.eq("10"), unit="kN", ja=_BEARING)
def web_bearing(h: Expr, phi: Expr, f_h: Expr, Y: Expr, Z: Expr, gamma: Expr) -> Expr:
    """Bearing of the support on the column, positive in compression."""
    return h * phi / (2 * f_h) - (Y * sin(gamma) + Z * cos(gamma))


@formula(ref=YC.eq("2"), unit="kN*m/rad", ja="一般解法による回転剛性")
def K_g(M_0: Expr, phi_g: Expr) -> Expr:
    """Rotational stiffness by the general method."""
    return M_0 / phi_g


@formula(ref=(), ja="必要回転剛性に対する照査")
def stiffness(K_req: Expr, K_phi: Expr) -> Expr:
    """Rotational stiffness."""
    return K_req / K_phi


@formula(ref=(), ja="許容回転角に対する照査")
def rotation_limit(phi: Expr, phi_a: Expr) -> Expr:
    """Rotation."""
    return phi / phi_a
