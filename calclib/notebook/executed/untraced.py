"""Working that a notebook shows and the trace does not vouch for: how it is told from prose."""

import ast
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from calclib.core.text import LANGUAGES, Text
from calclib.phrases import phrase

# Not that of a name, such as S355 or M_1.
_NUMBER = re.compile(r"(?<![A-Za-z_\d.])\d+(?:\.\d+)?|\b(?:True|False|nan)\b")
_WHOLE_NUMBER = re.compile(r"(?<![\d.])\d+(?!\.?\d)")
_HEADING = re.compile(r"^ {0,3}#+ .*", re.MULTILINE)
_FIELD = re.compile(r"\{\w*(?:![rs])?(?::[^{}]*)?\}|%[-+\d.]*[dfges]")
# In small letters, a word is a verdict only at a clause's end: not in "adequate bracing".
_CLAUSE_ENDS = r"(?=[\s*_}$]*(?:[.,;:!()|<—]|$|(?:for|in|by|at|against|with|all|the|and|but)\b))"
_GOOD = r"adequate|safe|ok|satisfied|satisfactory|acceptable|sufficient|verified|pass(?:es|ed)?"
_BAD = (
    rf"(?:not|n't) (?:be )?(?:{_GOOD}|good|met)|inadequate|insufficient|fail(?:s|ed)?|no good"
    r"|un(?:safe|satisfactory|acceptable)|overstressed|exceeded"
)


def _verdicts(words: str, signs: str) -> re.Pattern[str]:
    capitals = rf"(?:{words.upper()})(?![A-Za-z])"
    return re.compile(
        rf"(?<![A-Za-z])(?:{capitals}|(?i:{words})(?![A-Za-z]){_CLAUSE_ENDS})|{signs}", re.MULTILINE
    )


_ADVERSE = _verdicts(
    _BAD, r"(?<![A-Za-z])N\.?G(?![A-Za-z])|不合格|不適合?|(?:満足し|満たさ)ない|[✗✘❌]"
)
_FAVOURABLE = _verdicts(_GOOD, r"O\.K\.|合格|(?:満足する|満たす|安全である)(?=。|$)|[✓✔✅]")


def _normal(text: str) -> str:
    """Return the text in ordinary letters and digits, without LaTeX's commands."""
    return re.sub(r"\\[A-Za-z]+", " ", unicodedata.normalize("NFKC", text.replace("\\ ", " ")))


def _literals(source: str) -> Iterator[str]:
    code = re.sub(r"^[%!].*", "", source, flags=re.MULTILINE)
    for attempt in (source, code):  # the second without IPython's magics
        with suppress(SyntaxError, ValueError):
            for node in ast.walk(ast.parse(attempt)):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    yield from (node.value, *_FIELD.split(node.value))
            return


@dataclass
class Typed:
    """The words that were typed, in a notebook's code or as its choices, and so not computed."""

    code: Iterable[str] = ()
    choices: Iterable[str] = ()

    @cached_property
    def _with_numbers(self) -> list[str]:
        typed = {*self.choices, *(text for source in self.code for text in _literals(source))}
        lines = {line.strip() for text in typed for line in text.splitlines()}
        # A number that stands alone could as well have been computed.
        worded = (line for line in lines if re.search(r"\d", line) and re.search(r"[^\W\d]", line))
        return sorted(worded, key=lambda line: (-len(line), line))

    def is_working(self, prose: str) -> bool:
        """Return whether prose has a verdict, or a number that was not typed."""
        if _ADVERSE.search(_normal(prose)) or _FAVOURABLE.search(_normal(prose)):
            return True
        for line in self._with_numbers:
            if line in prose:
                prose = re.sub(rf"(?<![\d])(?<!\d\.){re.escape(line)}(?!\.?\d)", " ", prose)
        # A heading may count what it heads, and a list its items.
        prose = _HEADING.sub(lambda heading: _WHOLE_NUMBER.sub("", heading[0]), prose)
        prose = re.sub(r"^ *\d+[.)] ", "", prose, flags=re.MULTILINE)
        return bool(_NUMBER.search(_normal(prose)))


@dataclass(frozen=True)
class Place:
    """A cell, counted from 1. `notebook` names an included one."""

    cell: int
    notebook: str = ""

    def words(self, lang: str) -> str:
        key = "cell-of-notebook" if self.notebook else "cell-number"
        return phrase(key, lang, n=self.cell, notebook=self.notebook)


def warning(found: dict[Place, str]) -> Text:
    """Return what page 1 says of these cells, given the text of each."""

    def named(place: Place, lang: str) -> str:
        if adverse := _ADVERSE.search(_normal(found[place])):
            return phrase("which-says", lang, place=place.words(lang), word=adverse[0])
        return place.words(lang)

    def sentence(lang: str) -> str:
        places = phrase("cell-separator", lang).join(named(place, lang) for place in found)
        return phrase("untraced-warning", lang, places=places)

    return Text(*map(sentence, LANGUAGES))
