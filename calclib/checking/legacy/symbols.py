"""Names as symbols: `sigma_mo_1` is a sigma with the subscript mo,1."""

import re
from functools import lru_cache

from calclib.typeset.element import Content, El

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
).split()
GREEK = {name: chr(0x3B1 + index) for index, name in enumerate(_NAMES)}
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items()} | {"eps": "ε"}


@lru_cache(maxsize=4096)
def symbol(name: str) -> El:
    """A prime may follow the first part (F'_i), and a slash joins two symbols."""
    if "/" in name:
        left, right = name.split("/", 1)
        return El("mfence", symbol(left), El("mo", "/"), symbol(right), open="(", close=")")
    head, *tail = [part for part in name.split("_") if part] or [name]
    primes = "′" * head.count("'")
    head = head.replace("'", "")
    numbered = re.fullmatch(r"([A-Za-z]+)(\d+)", head)
    if numbered and len(GREEK.get(numbered[1], numbered[1])) == 1:
        head, tail = numbered[1], [numbered[2], *tail]
    base = El("mi", GREEK.get(head, head))
    if not tail:
        return El("msup", base, El("mo", primes)) if primes else base
    subscript = El("mtext", ",".join(GREEK.get(part, part) for part in tail))
    if primes:
        return El("msubsup", base, subscript, El("mo", primes))
    return El("msub", base, subscript)


def is_word(name: str) -> bool:
    """Tell whether the symbol would run into its neighbour without a multiplication sign."""
    return any(len(letters.text) > 1 for letters in symbol(name).find("mi"))


def with_symbols(text: str) -> list[Content]:
    """Return an author's sentence, with the names in backticks set as symbols."""
    pieces = re.split(r"`([\w'/]+)`", text)
    return [El("math", symbol(p)) if i % 2 else p for i, p in enumerate(pieces) if p]
