"""European I and H sections, with their dimensions from structuralcodes."""

import ast
import re
from functools import cache
from typing import TYPE_CHECKING, Any

from calclib import Ref, Source, Text
from calclib.steel.sections import rolled_h
from calclib.steel.sections.packages import table_folder
from calclib.steel.sections.properties import properties

if TYPE_CHECKING:  # verify imports this module, and must load nothing that prints
    from calclib import Calc

# Not its British sections: their root radii give up to 2.5 % more steel than their names say.
_FAMILIES = ("ipe", "he", "hd", "hp")
_TEXTS = {"h": rolled_h.DEPTH, "b": rolled_h.WIDTH, **rolled_h.PLATES}
_PROPERTIES = properties("h", "b", "yz", "W_el_", "W_pl_", rolled_h.D_r, rolled_h.I_t)


def _dimensions(source: str) -> dict[str, dict[str, float]]:
    """Return the literal `parameters` of the module's class."""
    classes = (node for node in ast.parse(source).body if isinstance(node, ast.ClassDef))
    return {
        name: sizes
        for found in classes
        for line in found.body
        if isinstance(line, ast.Assign) and ast.unparse(line.targets[0]) == "parameters"
        for name, sizes in ast.literal_eval(line.value).items()
    }


@cache
def catalogue() -> tuple[dict[str, dict[str, str]], Ref]:
    folder, version = table_folder("structuralcodes", "geometry/profiles")
    rows = {
        name: {symbol: f"{sizes[symbol.replace('_', '')]:g} mm" for symbol in _TEXTS}
        for family in _FAMILIES
        for name, sizes in _dimensions((folder / f"_{family}.py").read_text("utf-8")).items()
    }
    citation = Text(
        f"Dimensions of European sections, as given in structuralcodes {version} (fib).",
        f"欧州形鋼の寸法。structuralcodes {version}（fib）の収録値による。",
    )
    return rows, Source("structuralcodes", citation).at(Text("dimensions", "寸法表"))


def _spelling(name: str) -> str:
    plain = re.sub(r"(?<=[A-Z])-|-(?=[A-Z])| ", "", re.sub(r"[×*]", "X", name.upper()))
    plain = re.sub(r"^HE(\d+)([ABM])$", r"HE\2\1", plain)
    return re.sub(r"\.0+(?!\d)", "", plain)


def european_section(calc: "Calc", name: str, /, *, suffix: str = "") -> Any:
    """Return an IPE, HE A/B/M, HD or HP section, whose values become steps of `calc`.

    `name` is a designation, or the input that holds one. `suffix` ends the names of its steps. It
    has h, b, t_w, t_f and r. These are worked out when used, y being the strong axis: A, I_y, I_z,
    i_y, i_z, W_el_y, W_el_z, W_pl_y, W_pl_z, I_t, I_w and weight.

        >>> W = european_section(calc, "IPE 300").W_pl_y
    """
    rows, source = catalogue()
    return calc.catalogue(
        rows,
        name,
        suffix=suffix,
        source=source,
        texts=_TEXTS,
        derived=_PROPERTIES,
        spelling=_spelling,
    )
