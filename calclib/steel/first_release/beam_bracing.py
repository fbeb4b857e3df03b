"""A braced beam whose notebook does not place the premises."""

from calclib import Part, Text, maximum, quantity
from calclib.steel.beam_bracing import premises
from calclib.steel.beam_bracing.cautions import not_checked


def on_scope(calc: Part) -> None:
    """Test the premises, and say what is not checked."""
    if "section" in calc and not calc.is_given("sigma_y"):
        # Such a notebook reads the grade before it knows the designation's plates.
        calc.warn(
            Text(
                "A plate is over 40 mm thick, so its yield stress is lower: give `sigma_y`.",
                "板厚が 40 mm を超え、降伏点応力度が低下する。`sigma_y` を入力すること。",
            ),
            when=maximum(calc.t_f, calc.t_w) > quantity("40 mm"),
        )
    premises.compact_section(calc)
    premises.end_restraint(calc)
    premises.end_moment(calc)
    premises.medium_flange(calc)
    not_checked(calc)
