"""Mentions of steps that a report leaves out."""

from collections.abc import Mapping, Sequence
from string import ascii_uppercase

from calclib.core.trace.graph import Trace
from calclib.typeset.element import El


def unlink_unprinted(blocks: Sequence[El], trace: Trace, numbers: Mapping[str, str]) -> None:
    """Make plain each link that would lead nowhere. It still `cites` its step, for `verify`."""
    whole = El("seq", *blocks)
    present = {part.attrs.get("id") for part in whole.find("step", "row")}
    names = {number: trace.steps[name].view or name for name, number in numbers.items()}
    for link in whole.find("ref", "mrow"):
        anchor = link.attrs.get("to") or ""
        if anchor.startswith("step-") and anchor not in present:
            # A letter before the number stands for another load case.
            link.attrs = {"cites": names[anchor.removeprefix("step-").lstrip(ascii_uppercase)]}
            if link.tag == "ref":
                link.tag = "seq"
