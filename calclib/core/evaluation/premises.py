"""Premises: what a method takes for granted, and the inputs can disprove."""

import re
import unicodedata
from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from calclib.core.evaluation.state import State
from calclib.core.expression.arithmetic import compute
from calclib.core.expression.node import COMPARISONS, Node
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import Step

HOLDS, BROKEN, WAIVED = "holds", "broken", "waived"
UNTESTED, TESTED_IF = "untested", "tested_if"
"""A premise whose detail TESTED_IF names an input is UNTESTED where that input is 0."""
NO_REASON = "a waiver needs its reason, in words; page 1 prints it"
_NONE = {"0", "false", "no", "n", "off", "none", "na", "nil", "null", "nan", "notapplicable"}
_NONE |= {"nowaiver", "notwaived", "なし", "ナシ", "無", "無し"}
_NONE |= {"該当なし", "特になし", "不要", "いいえ"}
_MERE_ASSENT = {"true", "yes", "y", "on", "ok", "x", "waive", "waived", "tbd", "tbc", "todo"}
_MERE_ASSENT |= {"ditto", "あり", "有", "有り", "はい", "免除", "同上", "未定", "ー"}


def waiver_reason(given: object) -> str:
    """On one line; empty if it says nothing, as a dash or a bare "yes" does."""
    text = (
        " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", given).split())
        if isinstance(given, str)
        else ""
    )
    is_empty = declines_waiver(text) or _letters(text) in _MERE_ASSENT
    return text if re.search(r"[^\W\d_]", text) and not is_empty else ""


def declines_waiver(text: str) -> bool:
    """Whether it is a way to write "none" in a table's cell."""
    return _letters(text) in _NONE


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text)).lower()


def disproved(state: State, premise: Step) -> Any:
    """For each case. A premise that has no value has not been shown to hold."""
    if premise.detail.get("covered_by"):
        return np.False_
    fails = (state.values[premise.name] != 1) | state.unsound.get(premise.name, np.False_)
    return fails & ~untested(state, premise)


def untested(state: State, premise: Step) -> Any:
    """For each case, whether the premise can neither hold nor be broken."""
    flag = premise.detail.get(TESTED_IF)
    return np.equal(state.values[flag], 0) if flag else np.False_


def if_disproved(premise: Step) -> str:
    return WAIVED if premise.detail.get("waiver") else BROKEN


def premise_status(state: State, premise: Step) -> str:
    if untested(state, premise):
        return UNTESTED
    return if_disproved(premise) if disproved(state, premise) else HOLDS


def binding(trace: Trace) -> list[Step]:
    """The premises that can fail a report. With no checks, they can only warn."""
    return [
        premise
        for premise in (trace.of_kind("premise") if trace.of_kind("check") else ())
        if not premise.detail.get("waiver") and not premise.detail.get("covered_by")
    ]


def resting_on(trace: Trace, premise: Step) -> set[str]:
    """The checks that use the steps which the premise is `of`; if it names none, every check."""
    checks = {step.name for step in trace.of_kind("check")}
    named = premise.detail.get("of")
    return checks.intersection(trace.affected_by(named)) if named else checks


def excess(condition: Node, values: Mapping[str, Any]) -> Any:
    """How far a condition is from holding, to rank load cases by. Positive where it fails."""
    if condition.op not in COMPARISONS:
        nearest = np.maximum if condition.op == "and" else np.minimum
        return reduce(nearest, (excess(part, values) for part in condition.args))
    small, large = (compute(side, values) for side in condition.args)
    if condition.op.startswith(">"):
        small, large = large, small
    with np.errstate(all="ignore"):
        return np.nan_to_num((small - large) / np.where(large == 0, 1, abs(large)), nan=np.inf)


def missing_steps(trace: Trace) -> list[str]:
    """What is wrong with the steps that premises name. They may come later, so this waits."""
    return [
        f"the premise {premise.name} names {name}, which is no {kind}"
        for premise in trace.of_kind("premise")
        for key, kind in (("of", "step"), ("covered_by", "check"))
        for name in premise.detail.get(key, ())
        if name not in trace.steps or kind not in ("step", trace.steps[name].kind)
    ]
