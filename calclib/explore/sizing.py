"""`calclib size`: the lightest combination of listed values that passes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import islice, product
from typing import TYPE_CHECKING

import numpy as np

from calclib.core.errors import CalcError, Fault, InputError, quoted, refuse, suggestion
from calclib.core.evaluation.envelope import Column, Loads
from calclib.core.evaluation.passing import LIMIT
from calclib.core.evaluation.premises import BROKEN
from calclib.core.evaluation.state import State
from calclib.core.evaluation.sweep import swept
from calclib.core.stored.result import Result
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, ExternalStep
from calclib.explore.vary_option import read_values
from calclib.loads.frame.table import FrameTable
from calclib.run.cases.case import Case
from calclib.run.runner import Job, calculate, expect_same_steps, find_notebook, prepare
from calclib.typeset.numbers import ratio_text

if TYPE_CHECKING:
    from calclib.run.kernel.session import Kernel

MAX_COMBINATIONS = 5_000_000
MAX_RUNS = 200
UNTRACED = "unlike its trace; it must make no step from .value or .to()"
_BLOCK = 4096


def assignments(inputs: dict[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in inputs.items())


@dataclass(frozen=True)
class Design:
    inputs: dict[str, str]
    weight: float
    severity: float
    """The worst ratio; above the limit if anything fails."""

    @property
    def failed(self) -> bool:
        return self.severity > LIMIT

    @property
    def rank(self) -> tuple[bool, float]:
        return self.failed, self.severity if self.failed else self.weight


class Sizing:
    def __init__(self, case: Case, options: Sequence[str], objective: str) -> None:
        self.case, self.objective = case, objective
        self.items = find_notebook(case).inputs.by_name()
        self.values: dict[str, list[str]] = {}
        faults = []
        for option in options:
            name, _, text = (part.strip() for part in option.partition("="))
            try:
                if name not in self.items or self.items[name].columns or name in self.values:
                    raise ValueError(
                        "name each input once, as NAME=A,B,C or "
                        f"NAME=FROM:TO:STEP.{suggestion(name, self.items.keys() - {name})}"
                    )
                self.values[name] = read_values(self.items[name], text)
                for value in self.values[name]:
                    self.items[name].parse(value)
            except ValueError as error:
                faults.append(Fault("--vary", f"{quoted(option)}: {error}"))
        self.numeric = {
            name: values for name, values in self.values.items() if self.items[name].is_number
        }
        self.choices = {
            name: values for name, values in self.values.items() if name not in self.numeric
        }
        self.count = math.prod(map(len, self.values.values()))
        if self.count > MAX_COMBINATIONS or math.prod(map(len, self.choices.values())) > MAX_RUNS:
            faults.append(
                Fault(
                    "--vary",
                    f"there are {self.count:,} combinations; the limit is {MAX_COMBINATIONS:,}, "
                    f"and {MAX_RUNS} of choices",
                )
            )
        if faults:
            raise InputError(faults)
        self.remarks = [f"{name} is waived, so it limits no design." for name in case.waive]
        self._refusals: list[InputError] = []
        self._chosen = [
            dict(zip(self.choices, words, strict=True)) for words in product(*self.choices.values())
        ]
        first = next((job for choice in self._chosen for job in self._seeds(choice)), None)
        if first is None:
            raise self._refusals[0]
        self.first = first
        if first.loads and (both := self.values.keys() & first.loads.loads.columns.keys()):
            raise refuse(
                "--vary", f"{min(both)} is a column of the load table, so it cannot be varied"
            )
        if isinstance(first.loads, FrameTable):
            self._expect_same_stations(first.loads)

    def _expect_same_stations(self, loads: FrameTable) -> None:
        for name, values in self.numeric.items():
            if loads.leaves_stations(name, [*map(self.items[name].number, values)]):
                raise refuse(
                    "--vary",
                    f"these values of {name} move a face of the panel past a station of the frame "
                    "analysis, or leave its angle; size for each with --set",
                )
        self.remarks.append("The forces are those of the frame as it was analysed, at every size.")

    def job(self, inputs: dict[str, str]) -> Job:
        case = self.case
        for name, value in inputs.items():
            case = case.with_value(name, value, "--vary")
        return prepare(case)

    def _seeds(self, choice: dict[str, str]) -> Iterator[Job]:
        """Yield designs from which to take the trace: the ends of the lists, then others."""
        lists = self.numeric
        places = [
            (0,) * len(lists),
            (-1,) * len(lists),
            tuple(len(values) // 2 for values in lists.values()),
            *islice(product((0, -1), repeat=len(lists)), 32),
        ]
        designs = [
            {name: lists[name][index] for name, index in zip(lists, place, strict=True)}
            for place in dict.fromkeys(places)
        ]
        if lists.keys() <= self.case.inputs.keys():
            designs.append({})  # the case's own values
        for design in designs:
            try:
                yield self.job(design | choice)
            except InputError as error:
                self._refusals.append(error)

    def _traced(self, choice: dict[str, str], kernel: "Kernel", timeout: float) -> Result | None:
        """Run a user's notebook for two designs, which shows whether one trace holds for all."""
        results: list[Result] = []
        for job in self._seeds(choice):
            try:
                results.append(calculate(job, kernel, timeout, "trace")[1])
            except InputError as error:
                self._refusals.append(error)
                continue
            expect_same_steps(results[0], results[-1], "design")
            if job.is_bundled or len(results) > 1:
                break
        return results[0] if results else None

    def search(self, kernel: "Kernel", timeout: float) -> Design:
        """Return the lightest design that passes, or else the one that comes nearest."""
        found, weighed = [], set()
        for choice in self._chosen:
            result = self._traced(choice, kernel, timeout)
            if result is None:
                self.remarks.append(f"Passed over {assignments(choice)}: {self._refusals[-1]}")
                continue
            design = self._among_numbers(result)
            found.append(replace(design, inputs=choice | design.inputs))
            weighed |= {*result.trace.behind([self.objective])}
        if not found:
            raise self._refusals[0]
        if len({design.weight for design in found}) > 1:
            weighed |= self.choices.keys()
        self.remarks += [
            f"{self.objective} does not depend on {name}; the first value that serves is taken."
            for name, values in self.values.items()
            if name not in weighed and len(values) > 1
        ]
        return min(found, key=lambda design: design.rank)

    def _expect_sizeable(self, result: Result) -> None:
        trace = result.trace
        if not trace.every(CheckStep):
            raise refuse(
                self.case.path, "this case has no checks, so there is nothing to size against"
            )
        if self.objective not in result.state.values:
            raise refuse(
                "--minimise",
                f"the report has no step {self.objective}; name the one to "
                f"minimise.{suggestion(self.objective, result.state.values)}",
            )
        if trace.steps[self.objective].is_row_wise:
            raise refuse(
                "--minimise",
                f"{self.objective} has a value for each row; name a step such as its total()",
            )
        affected = (trace.steps[name] for name in trace.affected_by(self.numeric))
        if any(isinstance(step, ExternalStep) for step in affected):
            raise refuse(
                "--vary",
                "a numerical model rests on these inputs; find its factors first, and size with "
                "them given",
            )

    def _among_numbers(self, result: Result) -> Design:
        self._expect_sizeable(result)
        trace = result.trace
        lists = {
            name: np.array([self.items[name].number(value) for value in values])
            for name, values in self.numeric.items()
        }
        if not lists:
            return _as_run(result, self.objective)
        shape = tuple(map(len, lists.values()))

        def columns(indices: np.ndarray) -> dict[str, Column]:
            places = zip(lists, np.unravel_index(indices, shape), strict=True)
            return {name: lists[name][place] for name, place in places}

        def severity(indices: np.ndarray, loads: Loads | None) -> Column:
            found = swept(result.state, columns(indices), loads)
            worst = np.nan_to_num(reduce(np.maximum, found.ratios.values()), nan=1e300)
            # Out of range or a broken premise at a low ratio is still a failure. It ranks before
            # any excess of a ratio, which may well have the same fault besides.
            return np.where(found.passed | (worst > LIMIT), worst, np.nextafter(LIMIT, np.inf))

        behind = {name: trace.steps[name] for name in trace.behind([self.objective, *lists])}
        needed = State(Trace(steps=behind), values=result.state.values)
        everything = np.arange(math.prod(shape))
        weights = np.concatenate(
            [
                swept(needed, columns(block), None, [self.objective]).values[self.objective]
                for block in _blocks(everything, 250_000)
            ]
        )
        # The rows that govern now rule most designs out, before all rows are tried.
        few = _governing_rows(result)
        bounds = np.full(len(everything), np.inf)
        lightest_first = np.argsort(np.round(weights / np.nanmax(abs(weights)), 12), kind="stable")
        for block in _blocks(lightest_first, _BLOCK):
            bounds[block] = severity(block, few)
            for hopeful in _blocks(block[bounds[block] <= LIMIT], 64):
                bounds[hopeful] = severity(hopeful, result.loads)
                passing = hopeful[bounds[hopeful] <= LIMIT]
                if len(passing):
                    return self._design(passing[0], shape, weights, bounds)
        best = None
        for block in _blocks(np.argsort(bounds, kind="stable"), 64):
            if best is not None and bounds[block[0]] >= bounds[best]:
                break
            bounds[block] = severity(block, result.loads)
            best = min([*block, *([] if best is None else [best])], key=lambda index: bounds[index])
        assert best is not None
        return self._design(best, shape, weights, bounds)

    def _design(
        self, index: int, shape: tuple[int, ...], weights: Column, severities: Column
    ) -> Design:
        places = np.unravel_index(index, shape)
        inputs = {
            name: values[place]
            for (name, values), place in zip(self.numeric.items(), places, strict=False)
        }
        return Design(inputs, float(weights[index]), float(severities[index]))

    def why_none(self, design: Design, kernel: "Kernel", timeout: float) -> str:
        try:
            result = calculate(self.job(design.inputs), kernel, timeout, "trace")[1]
        except InputError as error:
            return f"it is refused: {error}"
        if result.verdict.status == "pass":
            raise CalcError(f"the notebook passes {assignments(design.inputs)}, {UNTRACED}")
        check = result.verdict.governing
        assert check is not None
        broken = result.verdict.premises_that_are(BROKEN)
        if broken and check.in_range and check.ratio <= LIMIT:
            return f"its ratios are within the limit, but it breaks the premise {', '.join(broken)}"
        if check.passed:
            return "its checks pass, but a formula is outside its range"
        said = f"{check.name} binds, at {ratio_text(check.ratio)}"
        if result.envelope is not None and check.name in result.envelope.varying:
            said += f" in load case {check.case}"
        if not check.in_range:
            said += ", out of range"
        if broken:
            said += f", and it breaks the premise {', '.join(broken)}"
        return said


def _as_run(result: Result, objective: str) -> Design:
    """Return the run itself as the design, where only words are varied."""
    verdict, weight = result.verdict, result.state[objective]
    worst = float(np.nan_to_num(np.max([check.ratio for check in verdict.checks]), nan=1e300))
    if verdict.status != "pass":
        worst = max(worst, math.nextafter(LIMIT, math.inf))
    return Design({}, math.inf if math.isnan(weight) else weight, worst)


def _blocks(indices: np.ndarray, size: int) -> list[np.ndarray]:
    return [indices[start : start + size] for start in range(0, len(indices), size)]


def _governing_rows(result: Result) -> Loads | None:
    envelope = result.envelope
    if envelope is None:
        return None
    rows = sorted({*envelope.worst.values(), *envelope.worst_for_premise.values()})
    loads = envelope.loads
    return Loads(
        [loads.names[row] for row in rows],
        {name: column[rows] for name, column in loads.columns.items()},
    )
