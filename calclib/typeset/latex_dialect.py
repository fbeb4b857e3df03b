"""What Jupyter's LaTeX has and the converter's lacks, respelt in words that it knows."""

import re

_TEXT_COMMAND = re.compile(r"\\(text(?:rm|normal|up|md|bf|it|sl|sf|tt|sc)?|emph|[mh]box)\s*\{")
_TEXT_STYLES = {"textbf": "textbf", "textit": "textit", "textsl": "textit", "emph": "textit"}
_IN_TEXT = re.compile(
    r"\$((?:\\.|[^$\\])*)\$|\\text(super|sub)script\{([^{}]*)\}|\\.|[_^&#%]", re.DOTALL
)
_ENDS = r"\\(begin|end)\s*\{"
_RESPELLINGS = (
    # As in Jupyter, only a tag numbers an equation.
    (r"\\label\s*\{[^{}]*\}|\\no(?:number|tag)\b", ""),
    (r"\\tag\s*\{([^{}]*)\}", r"\\qquad\\text{(\1)}"),
    (r"\\tag\*\s*\{([^{}]*)\}", r"\\qquad\\text{\1}"),
    (r"\\eqref\s*\{([^{}]*)\}", r"\\text{(\1)}"),
    (r"\\ref\s*\{", r"\\text{"),
    (_ENDS + r"(?:equation|displaymath|subequations|math)\*?\}", ""),
    (r"(\\begin\{(?:align(?:ed)?at\*?|aligned|gathered|array)\})\s*\[[tbc]\]", r"\1"),
    (r"(\\begin\{align(?:ed)?at\*?\})\s*\{\d+\}", r"\1"),
    (r"\\begin\{eqnarray\*?\}", r"\\begin{array}{rcl}"),
    (r"\\end\{eqnarray\*?\}", r"\\end{array}"),
    (_ENDS + r"(?:split|(?:fl)?align(?:ed)?(?:at)?\*?)\}", r"\\\1{aligned}"),
    (_ENDS + r"(gather|multline)\}", r"\\\1{\2*}"),
    (_ENDS + r"smallmatrix\}", r"\\\1{matrix}"),
    (r"\\substack\s*\{((?:[^{}]|\{[^{}]*\})*)\}", r"{\\begin{matrix}\1\\end{matrix}}"),
    # These only change looks.
    (r"\\\\\*?\[\s*-?[\d.]+\s*(?:pt|em|ex|mm|cm|in|px)\s*\]", r"\\\\"),
    (r"\\(?:tiny|(?:script|footnote|normal)size|small|[Ll]arge|LARGE|[Hh]uge|smash)\b", ""),
    (r"\\(?:text)?color\s*(?:\[\w+\])?\{[^{}]*\}", ""),
    (r"\\hspace\*", r"\\hspace"),
    (r"\\hfill\b", r"\\quad "),
    (r"\\textmu\b\s*", "µ"),
    (r"\\textdegree\b\s*", "°"),
)


def _group_end(source: str, start: int) -> int:
    """Return the place of the brace that closes the group whose content begins at `start`."""
    depth = 1
    for token in re.compile(r"\\.|[{}]", re.DOTALL).finditer(source, start):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if depth == 0:
            return token.start()
    return len(source)


def _text(words: str, command: str) -> str:
    """Return a text as a row of plain runs, with its mathematics between them."""

    def as_known(found: re.Match[str]) -> str:
        if found[1] is not None:
            return rf"}}{{{_with_plain_texts(found[1])}}}\{command}{{"
        if found[2]:
            script = "^" if found[2] == "super" else "_"
            return rf"}}{script}{{{_text(found[3], command)}}}\{command}{{"
        sign = found[0][-1]
        return rf"\{sign}{{}}" if sign in "_^&#%$" else found[0]  # the braces keep a space

    inner = _TEXT_COMMAND.search(re.sub(r"\$[^$]*\$", lambda maths: " " * len(maths[0]), words))
    if inner is None:
        return rf"\{command}{{{_IN_TEXT.sub(as_known, words)}}}"
    end = _group_end(words, inner.end())
    styled = _text(words[inner.end() : end], _TEXT_STYLES.get(inner[1], command))
    return _text(words[: inner.start()], command) + styled + _text(words[end + 1 :], command)


def _with_plain_texts(source: str) -> str:
    done = ""
    while found := _TEXT_COMMAND.search(source):
        end = _group_end(source, found.end())
        if end == len(source):
            break  # the converter names the missing brace
        text = _text(source[found.end() : end], _TEXT_STYLES.get(found[1], "text"))
        done, source = f"{done}{source[: found.start()]}{{{text}}}", source[end + 1 :]
    return done + source


def respelt(source: str) -> str:
    for pattern, replacement in _RESPELLINGS:
        source = re.sub(pattern, replacement, source)
    source = _with_plain_texts(source)
    return source.replace(r"\textsuperscript", "^").replace(r"\textsubscript", "_")
