"""What a word on a page says of a design. Words may be added here, and never taken away."""

import re
import unicodedata

_PASS = re.compile(r"(?<![A-Z])(?<!NOT )(?:PASS(?:ED|ES)?|O\.?K)(?![A-Z])|(?<!不)合格")
_FAIL = re.compile(r"(?<![A-Z])(?:FAIL(?:ED|S)?|N\.?G|NOT OK)(?![A-Z])|不合格")
_WAIVER = re.compile("waive|免除", re.IGNORECASE)
_OTHERS = {
    "no-checks": re.compile("NO CHECK|照査(?:項目)?なし", re.IGNORECASE),
    "broken": re.compile("BROKEN|NOT MET|不成立", re.IGNORECASE),
    "waived": _WAIVER,
    "untested": re.compile("NOT TESTED|未確認", re.IGNORECASE),
    "holds": re.compile(r"HOLDS|\bMET\b|成立", re.IGNORECASE),
}
_TRUTHS = {"yes": True, "あり": True, "no": False, "なし": False}
_NEGATION = re.compile(r"\b(?:no|un|out|exclu|beyond)|ない|せず|[外未不]", re.IGNORECASE)
# A date such as 20.12.2026 is no ratio.
_DECIMAL = re.compile(r"(?<![\d.])\d+\.\d\d+(?!\.?\d)")
_RATIO = re.compile(r"(?<![\d.])\d?\.\d\d+(?!\.?\d)")
_OF_RESULT = re.compile(
    r"\b(?:results?|verdict|status|all|design|checks)\b|判定|結果|すべて|全て", re.IGNORECASE
)
_OF_RATIO = re.compile(r"\b(?:ratios?|utili[sz]ation|usage|unity|D/?CR?|U\.?[CR])\b|[比率]", re.I)


def verdicts_in(text: str) -> set[str]:
    """Return which of pass and fail the text says. In a sentence, only capitals count."""
    text = unicodedata.normalize("NFKC", text)
    text = text.upper() if len(text.split()) <= 2 else text
    return {name for name, words in (("pass", _PASS), ("fail", _FAIL)) if words.search(text)}


def has_plain_verdict(text: str) -> bool:
    return bool(re.search("PASS|FAIL|合格", text.upper()))


def claims_pass(text: str) -> bool:
    """OK is also a checker's word, so it counts only alone or beside a word for the result."""
    is_alone = re.fullmatch(r"[\W\d]*O\.?K[\W\d]*", unicodedata.normalize("NFKC", text).upper())
    is_verdict = has_plain_verdict(text) or is_alone or _OF_RESULT.search(text)
    return bool(is_verdict) and "pass" in verdicts_in(text)


def claimed_ratios(text: str) -> list[str]:
    """Return the decimals that stand alone or are called ratios, unlike a chainage or a version."""
    is_alone = not re.search(r"[^\W\d]", text)
    return ratios_in(text) if is_alone or verdicts_in(text) or _OF_RATIO.search(text) else []


def with_waiver(status: str, is_on_waiver: bool) -> str:
    return f"{status} with waiver" if is_on_waiver else status


def status_of(badge: str) -> str:
    """Return pass, pass with waiver, fail, no-checks, holds, broken, waived, untested or ""."""
    said = verdicts_in(badge.upper())
    if not said:
        return next((status for status, words in _OTHERS.items() if words.search(badge)), "")
    return with_waiver(said.pop(), bool(_WAIVER.search(badge))) if len(said) == 1 else ""


def truth_of(word: str) -> bool | None:
    return _TRUTHS.get(word.lower())


def is_negative(title: str) -> bool:
    return bool(_NEGATION.search(title))


def decimals_in(text: str) -> list[str]:
    return _DECIMAL.findall(unicodedata.normalize("NFKC", text))


def ratios_in(text: str) -> list[str]:
    return _RATIO.findall(unicodedata.normalize("NFKC", text))
