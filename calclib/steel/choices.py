"""A report with a notebook for each method."""

from calclib import Fault, InputError, Part

__all__ = ["written_for"]


def written_for(calc: Part, **choices: str) -> None:
    """Refuse another choice, which a copy of this notebook would work by the wrong method."""
    for name, word in choices.items():
        if calc[name] != word:
            problem = (
                f"this notebook is written for {word}, not {calc[name]}; name the report in a "
                "case file, which then chooses the notebook"
            )
            raise InputError([Fault(name, problem)])
