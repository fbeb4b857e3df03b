"""Several members written to at once, so that a notebook states each step a single time."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import and_
from typing import Any

from calclib import Call, Expr, Formula, Part, Ref, Text
from calclib.steel.box_corner.members import Sides, Working, unbound

Condition = Callable[..., Expr]
"""A lambda whose parameters name the steps that it compares."""


@dataclass(frozen=True)
class Group:
    """Members that get the same steps: `Group([beam, column]).steps(A)` adds `A_1` and `A_2`."""

    members: Sequence[Sides]
    read_as: Mapping[str, str] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Sides]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)

    def __add__(self, other: "Group") -> "Group":
        return replace(self, members=[*self, *other])

    def where(self, test: Callable[[Any], bool]) -> "Group":
        return replace(self, members=[member for member in self if test(member)])

    def having(self, name: str) -> "Group":
        """Return the members that have this input or step."""
        return self.where(lambda member: name in member)

    def lacking(self, name: str) -> "Group":
        return self.where(lambda member: name not in member)

    def using(self, **steps: str) -> "Group":
        """Return the group in which a name stands for another step: `using(t_w="t_p")`."""
        return replace(self, read_as={**self.read_as, **steps})

    def preferring(self, **steps: str) -> "Group":
        """Do as `using`, but leave a name as it is in a member that lacks the other step."""
        return self.using(**{name: f"{step} {name}" for name, step in steps.items()})

    @property
    def sections(self) -> list[Part]:
        """Each member, or each of its sides where they differ in their plates."""
        return [section for member in self for section in member.sections]

    @property
    def legs(self) -> list[Part]:
        """Each side of each member."""
        return [side for member in self for side in member.sides]

    def each(self, name: str) -> list[Expr]:
        """Return the value at each side of each member."""
        return [side[name] for side in self.legs]

    def _steps_for(self, member: Sides, names: Iterable[str]) -> dict[str, str]:
        options = {name: self.read_as.get(name, name).split() for name in names}
        return {
            name: next((step for step in steps if step in member), steps[-1])
            for name, steps in options.items()
        }

    def _bound(self, working: Working, *, every_side: bool) -> Iterator[tuple[Part, Call]]:
        call = working() if isinstance(working, Formula) else working
        for member in self:
            steps = self._steps_for(member, unbound(call))
            for part in member.parts_for(steps.values(), every_side=every_side):
                found = {name: part[step] for name, step in steps.items()}
                yield part, call.formula(**call.arguments, **found)

    def step(
        self,
        name: str | Working,
        working: Working | None = None,
        /,
        *,
        when: Condition | None = None,
        **options: Any,
    ) -> None:
        """Add a formula, under its own name or another. It is worked by side only if it must be."""
        for part, call in self._bound(_working(name, working), every_side=False):
            applies = None if when is None else when(*(part[n] for n in _parameters(when)))
            part.step(_name(name, call), call, when=applies, **options)

    def steps(self, *formulas: Working) -> None:
        for member in self:
            for formula in formulas:
                replace(self, members=[member]).step(formula)

    def check(self, name: str | Working, working: Working | None = None, /, **options: Any) -> None:
        """Add a check on every side."""
        for part, call in self._bound(_working(name, working), every_side=True):
            part.check(_name(name, call), call, **options)

    def _tested(self, member: Sides, condition: Condition) -> list[tuple[Part, Expr]]:
        steps = self._steps_for(member, _parameters(condition)).values()
        return [(p, condition(*(p[step] for step in steps))) for p in member.parts_for(steps)]

    def premise(
        self,
        name: str,
        condition: Condition,
        text: Text,
        *,
        of: Sequence[str],
        ref: Ref | tuple[Ref, ...] = (),
        covered_by: Sequence[str] = (),
        once: bool = False,
    ) -> None:
        """Add a premise to each side; or, with `once`, one that must hold on all of them."""
        for member in self:
            tested = self._tested(member, condition)
            if once:
                tested = [(member.section, reduce(and_, (holds for _, holds in tested)))]
            for part, holds in tested:
                sides = member.sides if part is member.section else [part]
                part.premise(
                    name,
                    holds,
                    text,
                    ref=ref,
                    of=[*dict.fromkeys(side[step].name for side in sides for step in of)],
                    covered_by=[side.full_name(check) for side in sides for check in covered_by],
                )

    def warn(self, text: Text, *, when: Condition) -> None:
        for member in self:
            for part, holds in self._tested(member, when):
                part.warn(text, when=holds)


def _parameters(condition: Condition) -> list[str]:
    return list(inspect.signature(condition).parameters)


def _name(name: str | Working, call: Call) -> str:
    return name if isinstance(name, str) else call.formula.name


def _working(name: str | Working, working: Working | None) -> Working:
    found = name if working is None else working
    if isinstance(found, str):
        raise TypeError(f"the step {name} needs a formula")
    return found
