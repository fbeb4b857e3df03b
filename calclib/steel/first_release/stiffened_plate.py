"""A stiffened plate without the premise `stiffener_buckling`."""

from calclib import Part, Text


def scope(calc: Part) -> None:
    calc.not_checked(
        Text(
            "Buckling of the stiffeners' own outstands, and the stiffness of their supports.",
            "縦補剛材自体の局部座屈、および横補剛材の剛度。",
        )
    )
