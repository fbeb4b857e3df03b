"""The range, sources and assumptions that travel with a formula."""

from dataclasses import dataclass

from calclib.core.expression.node import Node
from calclib.core.text import Ref, Text


@dataclass(frozen=True)
class Terms:
    """What comes with a formula wherever it is used, even inside another expression."""

    valid: tuple[Node, ...] = ()
    refs: tuple[Ref, ...] = ()
    departures: tuple[Text, ...] = ()
    assumptions: tuple[Text, ...] = ()
    statements: tuple[Node, ...] = ()

    def __or__(self, other: "Terms") -> "Terms":
        if other is NO_TERMS or self is NO_TERMS:
            return self if other is NO_TERMS else other
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Terms(*(tuple(dict.fromkeys(mine + theirs)) for mine, theirs in pairs))


NO_TERMS = Terms()


def quiet(limit: Node) -> Node:
    """Mark a range of the kit's own, which is printed only where it is broken."""
    return Node("and", limit)


def is_quiet(limit: Node) -> bool:
    return limit.op == "and" and len(limit.args) == 1
