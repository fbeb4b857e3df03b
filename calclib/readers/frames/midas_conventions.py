"""The option `signs:`. midas's conventions were not confirmed, so the user states them."""

from collections.abc import Mapping
from dataclasses import dataclass

from calclib.core.errors import quoted, refuse
from calclib.readers.frames.local_axes import DIRECTIONS
from calclib.readers.frames.model import Vector

# The first choice of each is what we expect. The number is its sign in the neutral convention.
_CHOICES: dict[str, dict[str, int]] = {
    "Axial": {"tension": 1, "compression": -1},
    "Shear-y": {"+y": 1, "-y": -1},
    "Shear-z": {"+z": 1, "-z": -1},
    "Torsion": {"+x": 1, "-x": -1},
    "Moment-y": {"compresses +z": -1, "compresses -z": 1},
    "Moment-z": {"compresses +y": 1, "compresses -y": -1},
    "vertical": dict.fromkeys(("z along +X", "z along -X", "z along +Y", "z along -Y"), 0),
    "ends": {"at nodes": 0},
}
_EXAMPLE = "signs: {" + ", ".join(f"{k}: {next(iter(v))}" for k, v in _CHOICES.items()) + "}"


@dataclass(frozen=True)
class Conventions:
    signs: tuple[int, ...]
    z_if_vertical: Vector
    stated: str

    @staticmethod
    def of(option: object, place: str) -> "Conventions":
        if not isinstance(option, Mapping):
            raise refuse(
                place,
                "a midas export does not say what its signs mean. Check this against your manual "
                f"and your model, and add it beside `frame:` as `{_EXAMPLE}`. Shears and torsion "
                "are those on the face that looks towards end J; `ends` says that the model has "
                "no beam end offsets or panel zones",
            )
        given = {str(key).lower(): " ".join(str(value).split()) for key, value in option.items()}
        chosen = {}
        for key, choices in _CHOICES.items():
            value = given.pop(key.lower(), "")
            found = [choice for choice in choices if choice.lower() == value.lower()]
            if not found:
                problem = f"{quoted(value)} is not understood" if value else "it is missing"
                raise refuse(place, f"signs: {key}: {problem}; write {' or '.join(choices)}")
            chosen[key] = found[0]
        if given:
            raise refuse(
                place, f"signs: {quoted(next(iter(given)))} is none of {', '.join(_CHOICES)}"
            )
        return Conventions(
            tuple(_CHOICES[key][choice] for key, choice in chosen.items())[:6],
            DIRECTIONS[chosen["vertical"][-2:]],
            "signs: " + ", ".join(f"{key} {choice}" for key, choice in chosen.items()),
        )
