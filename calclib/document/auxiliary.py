"""Steps that no verdict rests on, kept out of a checker's way."""

from calclib.core.trace.graph import Trace
from calclib.typeset.element import El

_SIZED_BY = "weight"


def serving_no_verdict(trace: Trace) -> set[str]:
    """The formulas that only a warning or the weight for sizing uses."""
    if not trace.of_kind("check"):
        return set()
    ends = [step.name for step in trace.of_kind("warning")]
    ends += [_SIZED_BY] * (_SIZED_BY in trace.steps)
    serving = {
        name
        for name in trace.behind(ends)
        if (step := trace.steps[name]).kind in ("formula", "warning")
        if not step.view and not step.rows
    }
    others = (n for n, s in trace.steps.items() if n not in serving and s.kind != "requirement")
    return serving - set(trace.behind([*others, *trace.results]))


def set_aside(blocks: list[El], names: set[str]) -> tuple[list[El], list[El]]:
    """The blocks that stay, and those that go. A section with no other steps goes whole."""
    sections: list[list[El]] = [[]]
    for block in blocks:
        sections += [[]] * (block.tag == "heading")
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
