"""The premises of a stiffened plate as functions, and what a notebook without them leaves out."""

from calclib import Expr, Part, Text, maximum
from calclib.steel.sources import GUIDE
from calclib.steel.stiffened_plate import END_PANEL_GOVERNS, STRAIGHT_BARS, sigma_crs


def stiffener_buckling(plate: Part, stress: Expr) -> None:
    """Add the premise that the bars stand straight under the mean `stress`, once factored."""
    holds = plate.nu_u * stress <= plate.step(sigma_crs)
    plate.premise("stiffener_buckling", holds, STRAIGHT_BARS, of=[plate.sigma_su])


def peak_at_web(plate: Part, elsewhere: Expr) -> None:
    """Add the premise that the stress `elsewhere` is no worse than the one that (5.26) checks."""
    holds = plate.nu_u * elsewhere <= maximum(plate.nu_u * plate.sigma_max, plate.sigma_p)
    plate.premise(
        "peak_at_web", holds, END_PANEL_GOVERNS, ref=GUIDE.eq("5.26"), of=[plate.sigma_max]
    )


def scope(calc: Part) -> None:
    calc.not_checked(
        Text(
            "Buckling of the stiffeners' own outstands, and the stiffness of their supports.",
            "縦補剛材自体の局部座屈、および横補剛材の剛度。",
        )
    )
