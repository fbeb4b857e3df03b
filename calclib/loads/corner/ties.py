"""The extremes of two legs that rise and fall together, so that their other pairings never occur.

Paired the other way, they would stand for a load on the joint, and shear the panel by it.
"""

from collections.abc import Iterator, Sequence

from calclib.loads.corner.faces import IN_PLANE, Face
from calclib.loads.corner.joint import Joint
from calclib.loads.frame.table import Tie

N, V, M = range(len(IN_PLANE))


def _of_sway(faces: Sequence[Face]) -> Iterator[Tie]:
    """In a sway, each member's shear follows the other's moment. Side b mirrors side a."""
    for index, face in enumerate(faces):
        other = next(i for i, one in enumerate(faces) if one.key[0] != face.key[0])
        is_mirrored = face.key.endswith("b") != faces[other].key.endswith("b")
        yield Tie((index, V), (other, M), -1 if is_mirrored else 1)


def ties_of(joint: Joint) -> dict[str, list[Tie]]:
    """Return the ties by load: of a declared spectrum, or of an L whose load does not vary."""
    faces = joint.faces
    found = {load.name: list(_of_sway(faces)) for load in joint.loads if load.is_sway}
    if len(faces) == 2 and any(load.nature == "envelope" for load in joint.loads):
        for index, face in enumerate(faces):
            for load, is_steady in zip(joint.loads, joint.is_steady(face), strict=True):
                if is_steady and load.nature == "envelope" and not load.is_sway:
                    found.setdefault(load.name, []).append(Tie((index, N), (1 - index, V), 1))
    return found
