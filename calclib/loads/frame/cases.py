"""Which of a frame's results are used, and which of them may be put together."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from calclib.core.errors import quoted, refuse, suggestion
from calclib.readers.frames.model import Case, Frame

Pick = tuple[str, int]
"""Where one force comes from: a case of the export, and -1 if a magnitude is reversed."""
BOUNDS = {"+": 1, "−": -1, "=": 0}
"""In a label: the greatest of a force, its least, and one that does not vary."""
_SUM = re.compile(r"[\d.\s*]*(\w+)\s*[+＋]\s*(?![XYZ]\b|\d+\W?C?$)[\w(]", re.IGNORECASE)
"""A name such as `1.2D + L`, but not `EQ+X` or `T+30`."""
_LARGER_OF_BOTH = re.compile(r"[( ](all|全て|すべて)[,)]")


@dataclass(frozen=True)
class Load:
    """Results that make one load case of the report, or one family of combinations."""

    name: str
    nature: str
    cases: tuple[Case, ...]
    lacks_sets: bool = False
    """Some force that is needed is at its extreme in none of the concurrent sets."""
    is_sway: bool = False
    """It is declared to be a load plus or less a response spectrum."""

    @property
    def acts_together(self) -> bool:
        return self.nature in ("static", "step")


@dataclass(frozen=True)
class LeftOut:
    """The names of results that are not used, which page 1 must give."""

    modal: list[str]
    absent: list[str]
    """Exported for other members only."""
    repeated: list[str]
    """Another form of the maxima and minima that are used."""


def _matching(frame: Frame, pattern: str, key: str = "cases") -> list[Case]:
    """Return the cases that match. Only * and ? are wild, since names often have brackets."""
    cases = frame.cases.values()
    wild = re.compile(re.escape(pattern).replace(r"\*", ".*").replace(r"\?", "."), re.IGNORECASE)
    found = [c for c in cases if pattern.casefold() in (c.name.casefold(), c.load.casefold())]
    found = found or [c for c in cases if wild.fullmatch(c.name) or wild.fullmatch(c.load)]
    if not found:
        loads = list(dict.fromkeys(case.load for case in cases))
        mend = suggestion(pattern, loads) or f" It has {', '.join(loads[:20])}."
        raise refuse(frame.place, f"{key}: {quoted(pattern)} matches no load case.{mend}")
    if all(case.nature == "mode" for case in found):
        raise refuse(
            frame.place, f"{key}: {quoted(pattern)} is a mode shape, not a load; remove it"
        )
    return found


def _are_magnitudes(frame: Frame, members: Sequence[str], cases: Sequence[Case]) -> bool:
    names = [case.name for case in cases]
    return all((frame.diagrams(m, names).rows["exported"] >= 0).all() for m in members)


def _with_spectra(
    frame: Frame, members: Sequence[str], spectra: Mapping[str, Sequence[str]], used: set[Case]
) -> Frame:
    """Return the frame with the cases that `spectra:` names as what they are.

    A load plus a spectrum's magnitudes, and the same load less them, are an envelope.
    """
    cases, seen = dict(frame.cases), set[Case]()
    for name, patterns in spectra.items():
        found = list(dict.fromkeys(c for p in patterns for c in _matching(frame, p, "spectra")))
        found = [case for case in found if case.nature == "static"]
        for case in seen.intersection(found):
            raise refuse(frame.place, f"spectra: {case.name} is named twice; remove one")
        seen.update(found)
        if used.isdisjoint(found):
            continue
        if _are_magnitudes(frame, members, found):
            cases |= {case.name: replace(case, nature="unsigned") for case in found}
            continue
        if len(found) < 2:
            raise refuse(
                frame.place,
                f"spectra: {found[0].name} has signs, so it is no spectrum alone; name both the "
                "combination that adds the spectrum and the one that subtracts it",
            )
        load = name or " / ".join(case.name for case in found)
        if any(case.load == load and case not in found for case in cases.values()):
            raise refuse(frame.place, f"spectra: the export has a case {load}; choose another name")
        # Which of them is the greater is found for each force, by its value.
        for case in found:
            cases[case.name] = Case(case.name, load, "envelope", "max", is_combination=True)
        cases[found[0].name] = replace(cases[found[0].name], extreme="min")
    return replace(frame, cases=cases)


def basic_cases(loads: Sequence[Load], options: Mapping[str, Any]) -> list[str]:
    """Return the load cases, if none is a combination and the case file has not chosen them."""
    cases = [case for load in loads for case in load.cases]
    if options.get("cases") or any(case.is_combination for case in cases):
        return []
    names = list(dict.fromkeys(case.load for case in cases))
    # D+L is a sum beside D, or beside D+W. By itself, LL+IM may be one load.
    firsts = [match[1] for match in map(_SUM.match, names) if match]
    return [] if len({*firsts, *names}) < len(firsts) + len(names) else names


def chosen_loads(
    frame: Frame, members: Sequence[str], options: Mapping[str, Any], needed: set[int]
) -> tuple[list[Load], LeftOut]:
    """Return the loads, in the export's order, and what is left out.

    `needed` are the components that the report takes.
    """
    patterns, spectra = options.get("cases", ()), options.get("spectra", {})
    exported = frame.cases
    if isinstance(spectra, list):
        spectra = {"": spectra}
    if spectra:
        named = [p for pattern in patterns for p in spectra.get(pattern, [pattern])]
        used = {c for pattern in named for c in _matching(frame, pattern)}
        frame = _with_spectra(frame, members, spectra, used or set(frame.cases_of(members[0])))
        patterns = named
    present = {case for member in members for case in frame.cases_of(member)}
    wanted = {c for pattern in patterns for c in _matching(frame, pattern)} if patterns else present
    # A maximum is never taken without its minimum.
    families = {c.load for c in wanted if c.nature in ("envelope", "concurrent")}
    # A single case and a family of extremes may have one name.
    groups: dict[tuple[str, bool], list[Case]] = {}
    for case in frame.cases.values():
        if case.nature in ("envelope", "concurrent"):
            if case.load in families and (case in present or case in wanted):
                groups.setdefault((case.load, True), []).append(case)
        elif case.load in families and _LARGER_OF_BOTH.search(case.name.removeprefix(case.load)):
            continue
        elif case in wanted and case.nature != "mode":
            groups[case.name, False] = [case]
    if not groups:
        raise refuse(frame.place, "it has only mode shapes; export the forces of the load cases")
    loads = []
    for (name, is_family), cases in groups.items():
        if is_family and (name, False) in groups:
            name += " (max/min)"
        load = _load(frame, members, name, cases, needed)
        is_declared = load.nature == "envelope" and exported[cases[0].name].nature == "static"
        loads.append(replace(load, is_sway=is_declared))
    used = {case for load in loads for case in load.cases}
    rest = [c for c in frame.cases.values() if c not in used and (c in wanted or not patterns)]
    return loads, LeftOut(
        modal=list(dict.fromkeys(c.load for c in rest if c.nature == "mode")),
        absent=[c.name for c in rest if c.nature != "mode" and c not in present],
        repeated=[c.name for c in rest if c.nature != "mode" and c in present],
    )


def cases_in(loads: Sequence[Load]) -> list[str]:
    return [case.name for load in loads for case in load.cases]


def _are_alike(frame: Frame, members: Sequence[str], cases: Sequence[Case]) -> bool:
    """A nonlinear static case is exported as a maximum and a minimum that are the same."""
    rows = {
        tuple((m, s.distance, s.forces) for m in members for s in frame.stations(m, case.name))
        for case in cases
    }
    return len(rows) == 1


def _load(
    frame: Frame, members: Sequence[str], name: str, cases: list[Case], needed: set[int]
) -> Load:
    if cases[0].nature not in ("envelope", "concurrent"):
        return Load(name, cases[0].nature, tuple(cases))
    sets = [case for case in cases if case.nature == "concurrent"]
    others = [case for case in cases if case.nature != "concurrent"]
    covered = {(case.component, case.extreme) for case in sets}
    is_whole = covered >= set(product(needed, ("max", "min")))
    cases = sets if sets and (is_whole or not others) else others
    nature = cases[0].nature
    if not {"max", "min"} <= {c.extreme for c in cases}:
        raise refuse(
            frame.place,
            f"{name} has only {cases[0].name}; export both its maxima and its minima, or leave it "
            "out with `cases:`",
        )
    if nature == "envelope" and _are_alike(frame, members, cases):
        nature = "static"
    return Load(name, nature, tuple(cases), nature == "concurrent" and not is_whole)


def alternatives(
    load: Load, count: int, signed: int, value: Callable[[int, Pick], float]
) -> dict[str, tuple[Pick, ...]]:
    """Return the sets of forces that one member may have under a load, each under its label.

    `value` gives each of the `count` forces. Only the first `signed` take their least values too.
    """
    first = load.cases[0].name
    if load.acts_together:
        return {"": ((first, 1),) * count}
    if load.nature == "concurrent":
        return {
            case.name.removeprefix(case.load).strip(" ()"): ((case.name, 1),) * count
            for case in load.cases
        }
    picks = [(case.name, 1) for case in load.cases]
    if load.nature == "unsigned":
        picks.append((first, -1))
    bounds = []
    for place in range(count):
        values = {value(place, pick): pick for pick in picks}
        high, low = values[max(values)], values[min(values)]
        if place >= signed:
            bounds.append({"": high})
        else:
            bounds.append({"=": high} if high == low else {"+": high, "−": low})
    return {
        "".join(signs): tuple(bound[sign] for bound, sign in zip(bounds, signs, strict=True))
        for signs in product(*bounds)
    }
