"""Corners for the tests, in kN and m."""

from support import calculate, case_inputs, summary

SLENDER = case_inputs("corner-nakai")
SOUND = SLENDER | {"B": "1400 mm", "t_f1": "36 mm", "t_f2": "40 mm"}
BARS = {"n_1": 3, "n_2": 3} | {
    name + j: value
    for name, value in (("h_s", "220 mm"), ("t_s", "22 mm"), ("a_", "2 m"))
    for j in "12"
}
SHAPES = {"1 2": "L", "1a 1b 2": "T", "1 2a 2b": "T-column", "1a 1b 2a 2b": "X"}


def loads(**members):
    """loads(_1=(M, N, V))."""
    return {
        f"{name}{j}": f"{value} {unit}"
        for j, forces in members.items()
        for name, unit, value in zip("MNV", ("kN*m", "kN", "kN"), forces, strict=True)
    }


def mm(**sizes):
    return {name: f"{size} mm" for name, size in sizes.items()}


def corner(changes=(), **legs):
    """The sound corner's plates, in the shape that these legs make."""
    plates = {name: v for name, v in SOUND.items() if name[:2] not in ("M_", "N_", "V_")}
    shape = SHAPES[" ".join(leg[1:] for leg in legs)]
    return calculate("box-corner", plates | loads(**legs) | dict(changes), shape=shape)


def ratios(calc):
    return {name: check["ratio"] for name, check in summary(calc)["checks"].items()}


def broken(calc):
    found = summary(calc)["premises"]
    return {name for name, premise in found.items() if premise["status"] == "broken"}
