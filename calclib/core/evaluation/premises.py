"""Premises: what a method takes for granted, and the inputs can disprove."""

import re
import unicodedata
from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.evaluation.passing import is_untested, stands
from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, Node
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, PremiseStep

HOLDS, BROKEN, WAIVED = "holds", "broken", "waived"
UNTESTED = "untested"
NO_REASON = "a waiver needs its reason, in words; page 1 prints it"
_NONE = {"0", "false", "no", "n", "off", "none", "na", "nil", "null", "nan", "notapplicable"}
_NONE |= {"nowaiver", "notwaived", "なし", "ナシ", "無", "無し"}
_NONE |= {"該当なし", "特になし", "不要", "いいえ"}
_MERE_ASSENT = {"true", "yes", "y", "on", "ok", "x", "waive", "waived", "tbd", "tbc", "todo"}
_MERE_ASSENT |= {"ditto", "あり", "有", "有り", "はい", "免除", "同上", "未定", "ー"}


def waiver_reason(given: object) -> str:
    """Return the reason on one line; empty if it says nothing, as a dash or a bare "yes" does."""
    if not isinstance(given, str):
        return ""
    text = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", given).split())
    is_empty = declines_waiver(text) or _letters(text) in _MERE_ASSENT
    return text if re.search(r"[^\W\d_]", text) and not is_empty else ""


def declines_waiver(text: str) -> bool:
    """Return whether it is a way to write "none" in a table's cell."""
    return _letters(text) in _NONE


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text)).lower()


def disproved(state: State, premise: PremiseStep) -> Any:
    """Return, for each case, whether the premise fails or rests on a step that is out of range."""
    if premise.covered_by:
        return np.False_
    is_unsound = state.unsound.get(premise.name, np.False_) & ~untested(state, premise)
    return (compute(stands(premise), state.values) != 1) | is_unsound


def untested(state: State, premise: PremiseStep) -> Any:
    condition = is_untested(premise)
    return np.False_ if condition is None else compute(condition, state.values) == 1


def if_disproved(premise: PremiseStep) -> str:
    return WAIVED if premise.waiver else BROKEN


def premise_status(state: State, premise: PremiseStep) -> str:
    if untested(state, premise):
        return UNTESTED
    return if_disproved(premise) if disproved(state, premise) else HOLDS


def resting_on(trace: Trace, premise: PremiseStep) -> set[str]:
    """Return the checks that use the steps which the premise is `of`; if it names none, all."""
    checks = {step.name for step in trace.every(CheckStep)}
    return checks.intersection(trace.affected_by(premise.of)) if premise.of else checks


def excess(condition: Node, values: Mapping[str, Any]) -> Any:
    """Return how far a condition is from holding, to rank cases by. Positive where it fails."""
    if condition.op not in COMPARISONS:
        nearest = np.maximum if condition.op == "and" else np.minimum
        return reduce(nearest, (excess(part, values) for part in condition.args))
    small, large = (compute(side, values) for side in condition.args)
    if condition.op.startswith(">"):
        small, large = large, small
    with np.errstate(all="ignore"):
        return np.nan_to_num((small - large) / np.where(large == 0, 1, abs(large)), nan=np.inf)


def missing_steps(trace: Trace) -> list[str]:
    """Return what is wrong with the steps that premises name, which may come after them."""
    faults = []
    for premise in trace.every(PremiseStep):
        missing = [(name, "step") for name in premise.of if name not in trace.steps]
        for name in premise.covered_by:
            if not isinstance(trace.steps.get(name), CheckStep):
                missing.append((name, "check"))
        faults += [
            f"the premise {premise.name} names {n}, which is no {kind}" for n, kind in missing
        ]
    return faults
