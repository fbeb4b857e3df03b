"""Mathematics is lifted out of Markdown before that is parsed, which would take a minus for a
bullet, a star for emphasis and a bar for a cell's end."""

import re
from dataclasses import dataclass

from calclib.core.errors import CalcError

# Unicode keeps these two out of every text.
_OPEN, _CLOSE = "\ufdd0", "\ufdd1"
STAND_IN = re.compile(rf"{_OPEN}(\d+){_CLOSE}")
_ENVIRONMENTS = (
    r"(?:equation|displaymath|subequations|multline|gather(?:ed)?|(?:fl)?align(?:ed)?(?:at)?"
    r"|eqnarray|split|d?cases|array|[pbBvV]?matrix)\*?"
)
_IN_PARAGRAPH = r"(?!\n[ \t>]*\n)"
_NEXT = re.compile(
    rf"""(?P<fence>^[ \t>]*(?:[-+*]\ |\d+[.)]\ )?(?P<bar>`{{3,}}+(?=[^`\n]*$)|~{{3,}}+)
            .*?(?:^[ \t>]*(?P=bar)[`~]*[ \t]*$|\Z))
    | (?P<ticks>`++)(?:(?:{_IN_PARAGRAPH}.)+?(?<!`)(?P=ticks)(?!`))?
    | (?P<comment><!--.*?-->) | <img\b[^<>]*> | \]\([^()\s]*\) | https?://[!-\#%-~]+
    | \$\$(?P<display>(?:\\.|[^\\])+?)\$\$ (?:[ \t]*\((?P<label>[\w.:-]+)\)(?=[ \t]*$))?
    | (?P<unclosed>^[ \t]*\$\$(?!.+\$\$))
    | (?P<environment>\\begin\{{(?P<name>{_ENVIRONMENTS})\}}.*?\\end\{{(?P=name)\}})
    | (?P<slashes>\\\\?)\[(?P<square>(?:{_IN_PARAGRAPH}.)+?)(?P=slashes)\]
    | (?P<escapes>\\\\?)\((?P<round>(?:{_IN_PARAGRAPH}.)+?)(?P=escapes)\)
    | \\.
    | \$(?P<inline>(?:{_IN_PARAGRAPH}(?:\\(?:text\w*|[mh]box)\{{[^{{}}]*\}}|\\.|[^$\\]))++)\$
    """,
    re.DOTALL | re.MULTILINE | re.VERBOSE,
)
_SIGNS_OF_MATHEMATICS = re.compile(r"[=+^]|(?<!\\)_|\\[A-Za-z]")


@dataclass(frozen=True)
class Maths:
    latex: str
    is_displayed: bool
    typed: str
    """As it stood, for where it turns out to be code."""


def _is_money(found: re.Match[str], line: str) -> bool:
    """Tell whether two dollar signs are only that, as in "$5 to $6", or in two cells of a table."""
    between, after = found["inline"], found.string[found.end() : found.end() + 1]
    is_plain = not _SIGNS_OF_MATHEMATICS.search(between)
    next_opens = between[-1].isspace() and re.fullmatch(r"[A-Za-z\\]", after)
    if between[0].isdigit() and (after.isdigit() or (is_plain and next_opens)):
        return True
    if between == between.strip():
        return "\n" in between and line.lstrip().startswith("|")
    if line.lstrip().startswith("|"):
        return "|" in between
    return "\n" in between and is_plain


def _latex_in(found: re.Match[str], line: str) -> str | None:
    """Return the mathematics in what was found, or None if it is something else."""
    if found["unclosed"]:
        opening = found.string[found.start() :].strip()[:40]
        raise CalcError(f"the mathematics {opening!r} has no end; close it with $$")
    if found["inline"]:
        return None if _is_money(found, line) else found["inline"]
    if bracketed := found["square"] or found["round"]:  # or else brackets that were escaped
        is_set_apart = bracketed[0].isspace() or (found["slashes"] or found["escapes"]) == "\\\\"
        return bracketed if is_set_apart or _SIGNS_OF_MATHEMATICS.search(bracketed) else None
    if found["label"]:
        return rf"{found['display']}\tag{{{found['label']}}}"
    return found["display"] or found["environment"]


def lift_maths(source: str) -> tuple[str, list[Maths]]:
    """Return Markdown with a `STAND_IN` for each piece of mathematics, and those pieces."""
    source = re.sub(f"[{_OPEN}{_CLOSE}]", "\ufffd", re.sub(r"\r\n?", "\n", source))
    text, position = "", 0
    lifted: list[Maths] = []
    while found := _NEXT.search(source, position):
        text += source[position : found.start()]
        line = source[source.rfind("\n", 0, found.start()) + 1 : found.start()]
        latex, position = _latex_in(found, line), found.end()
        if latex is None:
            if found["inline"] or found["square"] or found["round"]:
                position = found.start() + 1  # its other end may open something
            text += source[found.start() : position]
            continue
        depth = line.removesuffix(line.lstrip(" \t>")).count(">")
        latex = re.sub(rf"\n(?:[ \t]*>){{0,{depth}}}", "\n", latex)
        text += f"{_OPEN}{len(lifted)}{_CLOSE}"
        lifted.append(Maths(latex, not (found["inline"] or found["round"]), found[0]))
    return text + source[position:], lifted
