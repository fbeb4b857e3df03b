"""`calclib verify`: a stored result, recomputed by another evaluator. Nothing in it is run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from calclib.checking.legacy.steps import step_numbers
from calclib.checking.pages.script import read_record
from calclib.checking.verify.library_formulas import other_arguments, standing
from calclib.checking.verify.proofs import statements_hold
from calclib.checking.verify.recompute import Recalculation, effort
from calclib.core.evaluation.envelope import frame_steps
from calclib.core.expression.precise import mp
from calclib.core.trace.kinds import Step
from calclib.core.trace.row_tables import gives_text, row_text
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.language.own_units import units_known
from calclib.libraries import Library, installed
from calclib.readers.result_file import Stored
from calclib.version import __version__

if TYPE_CHECKING:
    from calclib.checking.pages.check import Pages

MAX_EFFORT = 5_000_000
MAX_EFFORT_WITH_TABLES = 100_000_000
ROW_EFFORT = 1_000_000
TOLERANCE = 1e-10
SOLVER_TOLERANCE = 1e-7
_LISTED = 12


def _agree(stored: Any, value: Any, tolerance: float, slack: Any = 0) -> bool:
    if stored is None or value is None:
        return stored is None and value is None
    return bool(abs(value - stored) <= tolerance * abs(value) + slack)


def _some(names: list[str]) -> str:
    return ", ".join(names[:_LISTED]) + (
        f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    )


def _versions(kit: str, libraries: Sequence[Library]) -> str:
    return ", ".join([f"calclib {kit}", *(f"{one.name} {one.version}" for one in libraries)])


@dataclass
class Verification:
    stored: Stored
    mismatches: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.trace, self.data = self.stored.result.trace, self.stored.data
        self.numbers = step_numbers(self.trace)
        if "printed" in self.data:
            self.numbers |= read_record(self.data["printed"]).numbers
        self.apart = ""
        """What a PDF has that could not be confirmed."""
        self.effort = effort(self.trace)
        limits = {MAX_EFFORT: effort(self.trace, by_row=False), MAX_EFFORT_WITH_TABLES: self.effort}
        for limit, needed in limits.items():
            if needed > limit:
                raise ValueError(f"its steps take more than the limit of {limit:,} operations")
        self.again = Recalculation(self.trace)
        self.again.run(self._compare)
        self._entries()
        if self.stored.result.loads:
            self._rows()
        else:
            self._verdicts(
                {
                    name: self.again.passes(name)
                    for name in self.data["checks"]
                    if name in self.again.values
                },
                self.again.status,
            )
        self._premises()
        self._formulas()
        self._statements()
        self._pages()

    def _differs(self, step: Step, problem: str) -> None:
        self.mismatches.append(f"step {self.numbers[step.name]} ({step.name}): {problem}")

    def _compare(self, step: Step, value: Any) -> Any:
        """Later steps use the stored value, so that one wrong step is named once."""
        if step.kind == "rows" or (step.kind == "check" and self.stored.result.loads):
            return value
        entry = self.data["checks" if step.kind == "check" else "values"].get(step.name)
        if (entry is None) != (step.name in self.again.skipped):
            self._differs(
                step,
                "the file has no value for it"
                if entry is None
                else "it has a value, but does not apply",
            )
        if entry is None:
            return value
        stored = entry["ratio" if step.kind == "check" else "value"]
        if step.is_row_wise:
            return self._compare_rows(step, entry, value)
        if gives_text(step):
            column, stored = self.trace.steps[step.detail["uses"][0]], entry["row"]
            if entry["value"] != (None if value is None else row_text(column, int(value) - 1)):
                self._differs(step, f"the file has {entry['value']}, which is not of that row")
        tolerance, slack = (SOLVER_TOLERANCE, 1e-25) if step.body else (TOLERANCE, 0)
        if isinstance(stored, str):
            raise ValueError(f"the value of {step.name} is not a number")
        if not _agree(stored, value, tolerance, slack) and not _agree(
            stored, value, tolerance, self.again.rounding(step, self._worst_row(step, value))
        ):
            self._differs(
                step,
                f"the file has {stored}, but it works out at "
                f"{'no value' if value is None else mp.nstr(value, 12)}",
            )
        if step.kind != "check" and entry["unit"] != stored_unit(parse_unit(step.unit)):
            self._differs(step, f"its value is labelled {entry['unit']}")
        text = step.detail.get("given") if step.kind == "input" else None
        if step.kind == "lookup":
            text = step.detail["table"][self.trace.steps[step.detail["uses"][0]].detail["value"]]
        if text is not None:
            with units_known([step]):
                said = read_quantity(text, parse_unit(step.unit))
            if not _agree(said, value, TOLERANCE):
                self._differs(step, f"it is said to be {text}, but the trace uses another value")
        return None if stored is None else mp.mpf(stored)

    def _worst_row(self, step: Step, value: Any) -> int:
        ratios = self.again.ratios.get(step.name, [])
        return ratios.index(value) if value in ratios else 0

    def _compare_rows(self, step: Step, entry: dict[str, Any], values: Any) -> Any:
        stored = entry["value"]
        values = values or [None] * len(stored)
        if len(stored) != len(values) or any(isinstance(cell, str) for cell in stored):
            raise ValueError(f"{step.name} has not one number for each row")
        for row, (said, value) in enumerate(zip(stored, values, strict=True)):
            if said is not None and value is not None and said == float(value):
                continue
            if not _agree(said, value, TOLERANCE) and not _agree(
                said, value, TOLERANCE, self.again.rounding(step, row)
            ):
                found = "no value" if value is None else mp.nstr(value, 12)
                name = row_text(self.trace.steps[step.rows], row)
                self._differs(
                    step, f"in row {name} the file has {said}, but it works out at {found}"
                )
                break
        if entry["unit"] != stored_unit(parse_unit(step.unit)):
            self._differs(step, f"its value is labelled {entry['unit']}")
        return [None if said is None else mp.mpf(said) for said in stored]

    def _entries(self) -> None:
        checks = {step.name for step in self.trace.of_kind("check")}
        choices = {step.name: step.detail["value"] for step in self.trace.of_kind("choice")}
        choices |= {
            step.name: self.stored.result.values[step.name]["value"]
            for step in self.trace.of_kind("rows", "column")
            if "values" not in step.detail
        }
        values = self.data["values"]
        stray = (values.keys() - (self.again.values.keys() - checks) - choices.keys()) | (
            self.data["checks"].keys() ^ checks
        )
        stray |= {
            name for name, word in choices.items() if values.get(name, {}).get("value") != word
        }
        if stray:
            self.mismatches.append(
                f"the summary and the trace disagree about {_some(sorted(stray))}"
            )
        if self.data["report"]["input_hash"] != self.stored.result.input_hash:
            self.mismatches.append("the hash of the inputs is not that of the trace's inputs")
        count = len(self.again.values) - sum(
            s.has_number for s in self.trace.of_kind("input", "external", "rows", "column")
        )
        self.remarks.append(
            f"Recomputed {count} steps, of which {len(checks)} are checks, at 40 digits."
        )

    def _verdicts(self, passed: dict[str, bool], status: str) -> None:
        outcomes = {check.name: check for check in self.stored.result.verdict.checks}
        for name, passes in passed.items():
            entry, outcome = self.data["checks"][name], outcomes.get(name)
            if outcome and (entry.get("in_range", True), "case" in entry) != (
                outcome.in_range,
                bool(outcome.case),
            ):
                self._differs(self.trace.steps[name], "its in_range or case is not the trace's")
            if outcome and entry.get("row") != outcome.row:
                self._differs(self.trace.steps[name], f"its worst row is {outcome.row}")
            if (claimed := self.data["checks"][name]["status"]) != ("pass" if passes else "fail"):
                self._differs(
                    self.trace.steps[name],
                    f"the file says {claimed}, but the check {'passes' if passes else 'fails'}",
                )
        if self.data["status"] != status:
            self.mismatches.append(
                f"the file's status is {self.data['status']}, but it works out as {status}"
            )

    def _premises(self) -> None:
        steps, envelope = self.trace.of_kind("premise"), self.stored.result.envelope
        said = self.data.get("premises", {})
        if stray := said.keys() ^ {step.name for step in steps}:
            self.mismatches.append(
                f"the summary and the trace disagree about {_some(sorted(stray))}"
            )
            return
        for step in steps:
            again, case = self.again, None
            if envelope and step.name in envelope.varying:
                row = envelope.worst_for_premise[step.name]
                again = Recalculation(self.trace, envelope.loads.row(row)).run()
                case = envelope.loads.names[row]
            status = again.premise(step)
            found = {"status": status} | ({"case": case} if case and status != "holds" else {})
            if said[step.name] != found:
                self._differs(
                    step, f"the file says {said[step.name]}, but the premise works out as {found}"
                )
            elif status == "untested":
                self.remarks.append(f"NOT TESTED: the premise {step.name}, in {case} and the like.")
            elif status == "waived":
                self.remarks.append(f"WAIVED: the premise {step.name}: {step.detail['waiver']}")

    def _rows(self) -> None:
        """Every row by the usual evaluator; the governing ones and a sample by the other."""
        envelope, table = self.stored.result.envelope, self.data["loads"]
        assert envelope is not None
        names = envelope.loads.names
        if not all(
            _agree(v, self.again.values[name], TOLERANCE)
            for name, v in envelope.loads.row(self.stored.result.shown).items()
        ):
            self.mismatches.append(f"the steps' inputs are not those of load case {table['shown']}")
        if table["ratios"].keys() != envelope.ratios.keys():
            self.mismatches.append("the load table's ratios are not those of the trace's checks")
            return
        ratios = {check: np.array(column, dtype=float) for check, column in table["ratios"].items()}
        wrong = np.array(table["status"]) != np.array(envelope.statuses)
        for name, values in envelope.results.items():
            wrong |= ~np.isclose(
                np.array(table["values"][name], dtype=float),
                values,
                rtol=SOLVER_TOLERANCE,
                atol=0,
                equal_nan=True,
            )
        for check, column in ratios.items():
            wrong |= ~np.isclose(
                column, envelope.ratios[check], rtol=SOLVER_TOLERANCE, atol=1e-12, equal_nan=True
            )
            claimed, worst = self.data["checks"].get(check, {}), envelope.worst[check]
            row = names.index(claimed["case"]) if claimed.get("case") in names else None
            severity = envelope.severity(check)
            if (
                row is None
                or claimed["ratio"] != table["ratios"][check][row]
                or not np.isclose(severity[row], severity[worst], rtol=TOLERANCE, atol=0)
            ):
                self._differs(
                    self.trace.steps[check],
                    f"its worst is {envelope.ratios[check][worst]:.6g}, in load case "
                    f"{names[worst]}",
                )
        spread = (
            np.linspace(0, len(names) - 1, min(len(names), ROW_EFFORT // max(self.effort, 1)))
            .round()
            .astype(int)
            .tolist()
        )
        chosen = sorted({*envelope.worst.values(), *spread})
        for row in chosen:
            again = Recalculation(self.trace, envelope.loads.row(row)).run()
            wrong[row] |= (again.status == "fail") != (table["status"][row] == "fail")
            wrong[row] |= not all(
                _agree(table["ratios"][c][row], again.values[c], SOLVER_TOLERANCE, 1e-12)
                for c in ratios
            )
        if wrong.any():
            self.mismatches.append(
                "the ratios or verdicts differ for the load cases "
                f"{_some([names[row] for row in np.flatnonzero(wrong)])}"
            )
        verdict = envelope.verdict
        self._verdicts(
            {c.name: c.passed for c in verdict.checks if c.name in self.data["checks"]},
            verdict.status,
        )
        others = (
            f"; the other {len(names) - len(chosen)} only with the evaluator that made them"
            * (len(chosen) < len(names))
        )
        self.remarks.append(
            f"Recomputed {len(chosen)} load cases, the governing ones among them{others}."
        )

    def _formulas(self) -> None:
        found: dict[str, list[str]] = {"same": [], "differs": [], "absent": [], "own": []}
        used = [Library(**library) for library in self.stored.result.libraries]
        made = _versions(self.stored.result.version, used)
        for step in self.trace.of_kind("formula", "check"):
            found[standing(step, used, self.trace)].append(step.name)
        if found["same"]:
            self.remarks.append(
                f"{len(found['same'])} formulas are those of the installed libraries "
                f"({_versions(__version__, installed())})."
            )
        if found["differs"]:
            self.mismatches.append(
                f"these differ from the library's formulas (the file is from {made}): "
                f"{_some(found['differs'])}"
            )
        exported = frame_steps(self.trace)
        of_frame = [name for name in found["own"] if name in exported]
        found["own"] = [name for name in found["own"] if name not in exported]
        if found["absent"]:
            self.apart = "the formulas of a library that is not here"
        listed = {
            f"NOT compared: their library is absent or broken (from {made})": found["absent"],
            "Library formulas that were given something else for a parameter; read them": [
                f"{step.name} ({', '.join(others)})"
                for step in map(self.trace.steps.__getitem__, found["same"])
                if (others := other_arguments(step, self.trace))
            ],
            "The author's own formulas, written outside the library; read them": found["own"],
            "Worked from a frame's rows; compare the rows and signs with the analysis": of_frame,
            "Values looked up in tables; compare them with their source": [
                s.name for s in self.trace.of_kind("lookup")
            ],
            "NOT recomputed, being results of a numerical model": [
                s.name for s in self.trace.of_kind("external")
            ],
        }
        self.remarks += [
            f"{what} ({len(names)}): {_some(names)}." for what, names in listed.items() if names
        ]

    def _statements(self) -> None:
        absent = self.again.skipped | self.again.outside
        steps = [
            s for s in self.trace.steps.values() if s.terms.statements and s.name not in absent
        ]
        found = {step.name: statements_hold(step, self.again) for step in steps}
        for step in steps:
            if found[step.name] is False:
                self._differs(
                    step, "its integral, derivative or derivation is not what it is said to be"
                )
        for outcome, what in ((True, "confirmed numerically"), (None, "NOT confirmed; read them")):
            if names := [name for name in found if found[name] is outcome]:
                self.remarks.append(f"Calculus and derivations {what}: {_some(names)}.")

    def _read_pages(self) -> "Pages":
        from calclib.checking.pages.check import Pages

        return Pages(self.stored)

    def _pages(self) -> None:
        if self.stored.pdf is None:
            return
        with units_known(self.trace.steps.values()):
            pages = self._read_pages()
        self.mismatches += [f"pages: {fault}" for fault in pages.faults]
        others = pages.other_text
        if pages.additions or others or pages.remarks:
            self.apart = "the additions listed above" if pages.additions else "what is listed above"
        self.remarks += pages.remarks
        self.remarks.append(
            f"The text of the pages {'does NOT agree' if pages.faults else 'agrees'} with the "
            "attached trace"
            + f", EXCEPT for this, a firm's own or added later: {_some(others)}" * bool(others)
            + "."
        )
        self.remarks += [f"ADDED since it was made: {addition}" for addition in pages.additions]

    def lines(self) -> list[str]:
        if not self.mismatches:
            added = f", apart from {self.apart}" * bool(self.apart)
            return [
                *self.remarks,
                f"VERIFIED{added}: the file agrees with itself. The design's own status is: "
                f"{self.data['status']}{' with waiver' * self.stored.result.verdict.on_waiver}.",
            ]
        first, *others = self.mismatches
        more = [f"  and {len(others) - _LISTED} more"] * (len(others) > _LISTED)
        return [
            *self.remarks,
            f"MISMATCH, first at {first}",
            *(f"  also {other}" for other in others[:_LISTED]),
            *more,
        ]
