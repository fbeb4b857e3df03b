"""Names as symbols: `sigma_mo_1` is a sigma with the subscript mo,1."""

import re
from contextlib import suppress
from functools import lru_cache

from calclib.core.errors import CalcError
from calclib.typeset.element import Content, El, Operand
from calclib.typeset.latex_symbols import accented, is_latex, latex_symbol

_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
).split()
GREEK = {name: chr(0x3B1 + index) for index, name in enumerate(_NAMES)}
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items()} | {"eps": "ε"}
_QUOTED = re.compile(r"`([\w'/]+|(?=[^`\s])[^`\n]*[\\{^][^`\n]*)`")


@lru_cache(maxsize=4096)
def symbol(name: str) -> El:
    """Return the symbol for LaTeX or a name, which may have a prime (F'_i) or a slash (b/t)."""
    element = _symbol(name)
    return Operand(element.tag, *element.children, **element.attrs)


def _symbol(name: str) -> El:
    if is_latex(name):
        # A part's suffix is appended as _1, whatever the symbol ends in.
        ending = re.search(r"(?<!\\)(?:_[^\W_]+)*\Z", name)
        start = ending.start() if ending else len(name)
        suffixes = [GREEK.get(part, part) for part in name[start:].split("_")[1:]]
        return latex_symbol(name[:start], suffixes)
    if "/" in name:
        left, right = name.split("/", 1)
        return El("mfence", symbol(left), El("mo", "/"), symbol(right), open="(", close=")")
    head, *tail = [part for part in name.split("_") if part] or [name]
    primes = "′" * head.count("'")
    head = head.replace("'", "")
    numbered = re.fullmatch(r"([A-Za-z]+)(\d+)", head)
    if numbered and _is_letter(numbered[1]):
        head, tail = numbered[1], [numbered[2], *tail]
    base = El("mi", GREEK.get(head, head))
    if not tail:
        return El("msup", base, El("mo", primes)) if primes else base
    subscript = El("mtext", ",".join(GREEK.get(part, part) for part in tail))
    if primes:
        return El("msubsup", base, subscript, El("mo", primes))
    return El("msub", base, subscript)


def _is_letter(word: str) -> bool:
    return len(GREEK.get(word, word)) == 1


@lru_cache(maxsize=4096)
def is_word(name: str) -> bool:
    """Return whether the symbol would run into its neighbour without a multiplication sign."""
    element = symbol(name)
    words = (len(letters.text) > 1 and not accented(letters) for letters in element.find("mi"))
    return element.tag == "mrow" or any(words)


def with_symbols(text: str) -> list[Content]:
    """Return an author's sentence, with the names in backticks set as symbols."""
    content: list[Content] = []
    position = 0
    for found in _QUOTED.finditer(text):
        with suppress(CalcError):  # what is no symbol, such as a file's path, stays text
            element = El("math", symbol(found[1]))
            content += [text[position : found.start()], element]
            position = found.end()
    return [piece for piece in (*content, text[position:]) if piece]
