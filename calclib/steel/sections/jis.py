"""Rolled H shapes of JIS G 3192."""

import re
from typing import TYPE_CHECKING, Any

from calclib import Part, Source, Text, Value
from calclib.steel import h_section
from calclib.steel.sections.properties import properties
from calclib.steel.sections.rolled_h import DEPTH, PLATES, WIDTH

if TYPE_CHECKING:  # verify imports this module, and must load nothing that prints
    from calclib import Calc

_SOURCE = Source(
    "JIS G 3192",
    Text(
        "JIS G 3192, Dimensions, mass and permissible variations of hot rolled steel sections. "
        "The dimensions are from secondary copies, not from the standard itself.",
        "JIS G 3192 熱間圧延形鋼の形状，寸法，質量及びその許容差。"
        "寸法は規格原本ではなく二次資料による。",
    ),
).at(Text("H sections", "H形鋼"))

# By root radius. Older tables, and Korean and Thai ones, have other radii.
_SIZES = {
    8: "100x50x5x7 100x100x6x8 125x60x6x8 125x125x6.5x9 148x100x6x9 150x75x5x7 150x150x7x10 "
    "175x90x5x8 194x150x6x9 198x99x4.5x7 200x100x5.5x8 248x124x5x8 250x125x6x9",
    13: "175x175x7.5x11 200x200x8x12 244x175x7x11 250x250x9x14 294x200x8x12 298x149x5.5x8 "
    "300x150x6.5x9 300x300x10x15 340x250x9x14 346x174x6x9 350x175x7x11 350x350x12x19 "
    "390x300x10x16 396x199x7x11 400x200x8x13 440x300x11x18 446x199x8x12 450x200x9x14 "
    "482x300x11x15 488x300x11x18 496x199x9x14 500x200x10x16 582x300x12x17 588x300x12x20 "
    "594x302x14x23 596x199x10x15 600x200x11x17",
    18: "692x300x13x20 700x300x13x24 792x300x14x22 800x300x14x26 890x299x15x23 900x300x16x28 "
    "912x302x18x34 918x303x19x37",
    22: "400x400x13x21 414x405x18x28 428x407x20x35 458x417x30x50 498x432x45x70",
}
_TEXTS = {"H": DEPTH, "B": WIDTH, **PLATES}
ROWS = {
    f"H-{name}": {n: f"{size} mm" for n, size in zip(_TEXTS, (*name.split("x"), r), strict=True)}
    for r, names in _SIZES.items()
    for name in names.split()
}
_PROPERTIES = properties("H", "B", "xy", "Z_", "Z_p", h_section.J)


def _spelling(name: str) -> str:
    plain = re.sub(r"[×*]", "X", name.upper().replace(" ", ""))
    return re.sub(r"\.0+(?!\d)", "", re.sub(r"^H[-ー]?", "H-", plain))


def root_radius(calc: Part) -> Value | None:
    """Add `r` for the designation `section`, if that is a rolled shape of this table."""
    row = next(
        (row for name, row in ROWS.items() if _spelling(name) == _spelling(calc.section)), {}
    )
    if not row:
        return None
    return calc.lookup("r", "section", {calc.section: row["r"]}, text=PLATES["r"], ref=_SOURCE)


def jis_section(calc: "Calc", name: str, /, *, suffix: str = "") -> Any:
    """Return a rolled H shape of JIS G 3192, whose values become steps of `calc`.

    `name` is a designation, or the input that holds one. `suffix` ends the names of its steps. It
    has H, B, t_w, t_f and r. These are worked out when used, x being the strong axis: A, I_x, I_y,
    i_x, i_y, Z_x, Z_y (elastic), Z_px, Z_py (plastic), J, I_w and weight. J and I_w leave the
    fillets out.

        >>> Z = jis_section(calc, "H-400x200x8x13").Z_x
    """
    return calc.catalogue(
        ROWS,
        name,
        suffix=suffix,
        source=_SOURCE,
        texts=_TEXTS,
        derived=_PROPERTIES,
        spelling=_spelling,
    )
