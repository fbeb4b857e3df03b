"""What kind of result a row of forces is."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

from calclib.core.units.unit import plain_characters
from calclib.readers.frames.layouts import CSI_FORCES, MIDAS_FORCES, MIDAS_TITLES, key_of
from calclib.readers.frames.model import Case

FIELDS = ("load", "type", "step type", "step", "step label", "component", "stage")
_MODES = re.compile(r"(lin)?(modal(eigen|ritz)?|modeigen|modritz|buckling)")
_SIGNED = re.compile(
    r"(lin|non|nonlin|nonlinear|linear)?(static|mstep|multistep|multistatic|msstat|staged|"
    r"stagedconst\w*|(mod|dir)hist|moving|movingload)|combination|combo|hyperstatic|"
    r"stagedconstruction"
)
_STEPS = ("step", "stepbystep", "laststep", "time", "stage")
_EXTREMES: dict[str, Literal["max", "min"]] = {"max": "max", "min": "min"}
_EXTREMES |= {"最大": "max", "最小": "min"}
_COMPONENTS = {key_of(t): i for i, titles in enumerate(MIDAS_TITLES) for t in titles.split("|")}
_EXTREME_WORD = (
    r"(?:abs\.? ?)?(?:max|min)(?:imum)?\.?|all|abs|env(?:elope)?|最[大小]値?|包絡|全て|RS"
)
_EXTREME_SUFFIX = re.compile(
    rf"[(\[](?:\w+ ?[:/] ?|(?:CB[A-Z]?|MV|TH|SM|CS)[ ,_-]+)?"
    rf"(?:{_EXTREME_WORD})(?: ?[:/,] ?\w+)?[)\]]",
    re.IGNORECASE,
)
_SUFFIX = re.compile(rf"[)\]]$|[_: -](?:{_EXTREME_WORD})$", re.IGNORECASE)
_STATIC_SUFFIX = re.compile(r"\((?:ST|CB[A-Z]?|CS|[-+]|[-+]?[XYZ][-+]?|[-+]?\d+)\)$", re.IGNORECASE)
_COMBINATION = re.compile(r"LCB|[(（]CB|COMB|[US]LS|組み?合", re.IGNORECASE)
"""In a name, as `cLCB1`. midas shows a combination in no other way."""


def _named(load: str, *details: str) -> str:
    return f"{load} ({', '.join(filter(None, details))})" if any(details) else load


def _unknown(name: str, load: str, what: str) -> Case:
    problem = f"{what} is not understood; leave the case out, or export static results"
    return Case(name, load, "unsigned", unusable=problem)


def has_unknown_suffix(case: Case) -> bool:
    """Return whether a midas case is read as static, though its name ends in more than that."""
    load = plain_characters(case.load)
    return (
        case.nature == "static" and bool(_SUFFIX.search(load)) and not _STATIC_SUFFIX.search(load)
    )


def csi_case(row: Mapping[str, str]) -> Case:
    says_so = _COMBINATION.search(f"{row['type']} {row['load']}")
    return replace(_csi_case(row), is_combination=bool(says_so))


def midas_case(row: Mapping[str, str]) -> Case:
    return replace(_midas_case(row), is_combination=bool(_COMBINATION.search(row["load"])))


def _csi_case(row: Mapping[str, str]) -> Case:
    load, kind, step = row["load"], key_of(row["type"]), key_of(row["step type"])
    number = row["step"] if step or row["step"] != "0" else ""
    extreme = _EXTREMES.get(step[:3])
    detail = " ".join(filter(None, (row["step type"], "" if extreme and number == "0" else number)))
    name = _named(load, detail, row["step label"])
    if _MODES.fullmatch(kind) or step == "mode":
        return Case(name, load, "mode")
    if "respspec" in kind or "spectrum" in kind:
        return Case(name, load, "unsigned")
    if not _SIGNED.fullmatch(kind):
        return _unknown(name, load, f"the case type {row['type']!r}")
    if extreme and not step[3:]:
        return Case(name, load, "envelope", extreme)
    if extreme and step[3:].upper() in CSI_FORCES:
        return Case(name, load, "concurrent", extreme, CSI_FORCES.index(step[3:].upper()))
    if step in _STEPS or (not step and (number or row["step label"])):
        return Case(name, load, "step")
    if step or "moving" in kind or "hist" in kind:
        return _unknown(name, load, f"the step type {row['step type']!r} of a {row['type']} case")
    return Case(name, load, "static")


def _midas_case(row: Mapping[str, str]) -> Case:
    load, suffix = row["load"], ""
    if match := re.fullmatch(r"(.+?)\s*[(（](max|min|all|最大|最小|全て|すべて)[)）]", load, re.I):
        load, suffix = match[1], match[2].lower()
    when = [row["stage"], row["step"]]
    extreme = _EXTREMES.get(suffix or key_of(row["step"]))
    if not (extreme or suffix) and re.search(r"(min|max|最[大小])/", key_of(row["stage"])):
        return _unknown(_named(load, *when), load, f"the step {row['step']!r} of an envelope")
    name = _named(load, *when, suffix)
    if re.fullmatch(r"(mode|モード|buckling ?mode) ?\d+", load, re.IGNORECASE):
        return Case(name, load, "mode")
    if re.search(r"[(（]RS[)）]", load, re.IGNORECASE) or (suffix and not extreme):
        return Case(_named(load, *when, suffix, row["component"]), load, "unsigned")
    unknown = _EXTREME_SUFFIX.search(plain_characters(load))
    if unknown and not extreme:
        name = _named(load, *when, suffix, row["component"])
        return _unknown(name, load, f"the suffix {unknown[0]}")
    if extreme and row["component"]:
        component = _COMPONENTS.get(key_of(row["component"]))
        if component is None:
            name = _named(load, *when, suffix, row["component"])
            return _unknown(name, load, f"the component {row['component']!r}")
        name = _named(load, *when, suffix, MIDAS_FORCES[component])
        return Case(name, load, "concurrent", extreme, component)
    if extreme:
        return Case(name, load, "envelope", extreme)
    return Case(name, load, "step" if any(when) else "static")
