"""Steps that no verdict rests on, kept out of a checker's way."""

from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, FormulaStep, RequirementStep, WarningStep
from calclib.typeset.element import El

_SIZED_BY = "weight"


def serving_no_verdict(trace: Trace) -> set[str]:
    """Return the formulas that only a warning or the weight for sizing uses."""
    if not trace.every(CheckStep):
        return set()
    steps, ends = trace.steps, [step.name for step in trace.every(WarningStep)]
    if _SIZED_BY in steps:
        ends.append(_SIZED_BY)
    serving = {
        step.name
        for step in (steps[name] for name in trace.behind(ends))
        if isinstance(step, FormulaStep | WarningStep) and not step.view and not step.rows
    }
    others = (n for n in steps if n not in serving and not isinstance(steps[n], RequirementStep))
    return serving - set(trace.behind([*others, *trace.results]))


def split_off(blocks: list[El], names: set[str]) -> tuple[list[El], list[El]]:
    """Return the blocks that stay, and those that go. A section with no other steps goes whole."""
    sections: list[list[El]] = [[]]
    for block in blocks:
        if block.tag == "heading":
            sections.append([])
        sections[-1].append(block)
    kept: list[El] = []
    loose: list[El] = []
    whole: list[El] = []
    for section, following in zip(sections, [*sections[1:], []], strict=True):
        going = [block for block in section if block.attrs.get("step") in names]
        rest = [block for block in section if block not in going]
        level = section[0].attrs.get("level", 0) if section else 0
        has_subsections = bool(following) and following[0].attrs["level"] > level
        if going and level and not has_subsections and all(b.tag == "par" for b in rest[1:]):
            whole += [El("heading", *section[0].children, level=2), *section[1:]]
        else:
            kept += rest
            loose += going
    return kept, [*loose, *whole]
