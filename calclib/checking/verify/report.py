"""`calclib verify`: a stored result, recomputed by another evaluator. Nothing in it is run."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from calclib.checking.legacy.steps import step_numbers
from calclib.checking.listing import first_few, mismatch_lines
from calclib.checking.pages.script import read_record
from calclib.checking.verify.library_formulas import FormulaCheck
from calclib.checking.verify.load_cases import LoadTable
from calclib.checking.verify.proofs import statements_hold
from calclib.checking.verify.recompute import (
    SOLVER_TOLERANCE,
    TOLERANCE,
    Recalculation,
    agree,
    effort,
    require_known_operations,
)
from calclib.checking.verify.verdict import Findings, judge
from calclib.core.evaluation.envelope import Envelope
from calclib.core.expression.precise import mp
from calclib.core.trace import kinds
from calclib.core.trace.graph import UNTRACED, step_named
from calclib.core.trace.row_tables import gives_text, row_text
from calclib.core.units.quantities import read_quantity
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.language.own_units import units_known
from calclib.readers.result_file import Stored

if TYPE_CHECKING:
    from calclib.checking.pages.check import Pages

PRINTED = 1e-4
"""The share of a value to which a page shows it."""
MAX_EFFORT = 5_000_000
MAX_EFFORT_WITH_TABLES = 100_000_000


def _in_words(value: Any) -> str:
    return "no value" if value is None else str(mp.nstr(value, 12))


@dataclass
class Verification:
    """A stored report, verified on construction. It is sound if there are no `mismatches`."""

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
        self.on_waiver = False
        self.effort = effort(self.trace)
        limits = {MAX_EFFORT: effort(self.trace, by_row=False), MAX_EFFORT_WITH_TABLES: self.effort}
        for limit, needed in limits.items():
            if needed > limit:
                raise ValueError(f"its steps take more than the limit of {limit:,} operations")
        require_known_operations(self.trace)
        self.again = Recalculation(self.trace)
        self.again.run(self._compare)
        self._check_summary()
        envelope, table = self.stored.result.envelope, None
        if envelope:
            table = LoadTable(self.trace, envelope, self.data["loads"], self.effort)
            self._check_load_table(envelope, table)
        else:
            self._check_verdicts([self.again.findings()])
        self._check_premises(envelope, table)
        self._check_formulas()
        self._check_statements()
        if untraced := self.trace.steps.get(UNTRACED):
            self.remarks.append(f"NOT TRACED, and so not verified. {untraced.text.en}")
            self.apart = "what is listed above" if self.apart else "the working that is not traced"
        if self.stored.pdf is not None:
            self._check_pages()

    def _differs(self, step: kinds.Step, problem: str) -> None:
        self.mismatches.append(f"step {self.numbers[step.name]} ({step.name}): {problem}")

    def _disagree_about(self, names: set[str]) -> None:
        if names:
            self.mismatches.append(
                f"the summary and the trace disagree about {first_few(sorted(names))}"
            )

    def _compare(self, step: kinds.Step, value: Any) -> Any:
        """Return the stored value for later steps to use, so that one wrong step is named once."""
        is_check = isinstance(step, kinds.CheckStep)
        if isinstance(step, kinds.RowsStep) or (is_check and self.stored.result.loads):
            return value
        entry = self.data["checks" if is_check else "values"].get(step.name)
        is_skipped = step.name in self.again.skipped
        if entry is None:
            if not is_skipped:
                self._differs(step, "the file has no value for it")
            return value
        if is_skipped:
            self._differs(step, "it has a value, but does not apply")
        stored = entry["ratio" if is_check else "value"]
        if isinstance(step, kinds.FormulaStep) and gives_text(step):
            column = self.trace.steps[step.text_column]
            if stored != (None if value is None else row_text(column, int(value) - 1)):
                self._differs(step, f"the file has {stored}, which is not of that row")
            stored = entry["row"]
        compare = self._compare_rows if step.is_row_wise else self._compare_number
        adopted = compare(step, stored, value)
        if not is_check and entry["unit"] != stored_unit(parse_unit(step.unit)):
            self._differs(step, f"its value is labelled {entry['unit']}")
        self._compare_with_source(step, value)
        return adopted

    def _compare_number(self, step: kinds.Step, stored: Any, value: Any) -> Any:
        if isinstance(stored, str):
            raise ValueError(f"the value of {step.name} is not a number")
        ratios = self.again.ratios.get(step.name, [])
        worst_row = ratios.index(value) if value in ratios else 0
        if not self._is_within_rounding(step, stored, value, worst_row):
            self._differs(step, f"the file has {stored}, but it works out at {_in_words(value)}")
        return None if stored is None else mp.mpf(stored)

    def _compare_rows(self, step: kinds.Step, stored: Any, values: Any) -> Any:
        values = values or [None] * len(stored)
        if len(stored) != len(values) or any(isinstance(cell, str) for cell in stored):
            raise ValueError(f"{step.name} has not one number for each row")
        for row, (said, value) in enumerate(zip(stored, values, strict=True)):
            if not self._is_within_rounding(step, said, value, row):
                name, found = row_text(self.trace.steps[step.rows], row), _in_words(value)
                self._differs(
                    step, f"in row {name} the file has {said}, but it works out at {found}"
                )
                break
        return [None if said is None else mp.mpf(said) for said in stored]

    def _is_within_rounding(self, step: kinds.Step, stored: Any, value: Any, row: int) -> bool:
        if value is not None and stored == float(value):
            return True
        tolerance, slack = (SOLVER_TOLERANCE, 1e-25) if step.body else (TOLERANCE, 0)
        if agree(stored, value, tolerance, slack):
            return True
        allowance = self.again.rounding(step, row)
        if not agree(stored, value, tolerance, allowance):
            return False
        is_near_root = any(step.name in solver.body for solver in self.trace.steps.values())
        if is_near_root or allowance <= PRINTED * abs(stored):
            return True
        # The allowance would pass any digits. Only the noise of a true zero may stand.
        exact = self.again.from_inputs(step, row)
        return exact == 0 or agree(stored, exact, PRINTED)

    def _compare_with_source(self, step: kinds.Step, value: Any) -> None:
        """Compare an input with what was typed, and a look-up with its table."""
        text: float | str
        if isinstance(step, kinds.InputStep) and step.given:
            text = step.given
        elif isinstance(step, kinds.LookupStep) and not step.is_row_wise:
            text = step.table[step_named(self.trace.steps, step.key, kinds.ChoiceStep).value]
        else:
            return
        with units_known([step]):
            said = read_quantity(text, parse_unit(step.unit))
        if not agree(said, value, TOLERANCE):
            self._differs(step, f"it is said to be {text}, but the trace uses another value")

    def _check_summary(self) -> None:
        """Check that the file has an entry for each step and no other, with the steps' words."""
        result, values, steps = self.stored.result, self.data["values"], self.trace.steps.values()
        checks = {step.name for step in self.trace.every(kinds.CheckStep)}
        words = {
            step.name: result.values[step.name]["value"]
            for step in steps
            if isinstance(step, kinds.RowsStep)
            or (step.name in result.values and not step.has_number)
        }
        stray = values.keys() - (self.again.values.keys() - checks) - words.keys()
        stray |= self.data["checks"].keys() ^ checks
        stray |= {name for name, word in words.items() if values.get(name, {}).get("value") != word}
        self._disagree_about(stray)
        if self.data["report"]["input_hash"] != result.input_hash:
            self.mismatches.append("the hash of the inputs is not that of the trace's inputs")
        given = [
            s
            for s in steps
            if isinstance(
                s, kinds.InputStep | kinds.ExternalStep | kinds.RowsStep | kinds.ColumnStep
            )
        ]
        count = len(self.again.values) - sum(step.has_number for step in given)
        self.remarks.append(
            f"Recomputed {count} steps, of which {len(checks)} are checks, at 40 digits."
        )

    def _check_verdicts(self, cases: list[Findings]) -> None:
        judged = judge(self.trace, cases)
        self.on_waiver = judged.on_waiver
        for outcome in self.stored.result.verdict.checks:
            step, entry = self.trace.steps[outcome.name], self.data["checks"].get(outcome.name)
            if entry is None:
                continue  # it was named as missing
            if entry.get("in_range", True) != outcome.in_range or ("case" in entry) != bool(
                outcome.case
            ):
                self._differs(step, "its in_range or case is not the trace's")
            if entry.get("row") != outcome.row:
                self._differs(step, f"its worst row is {outcome.row}")
            status, verb = ("pass", "passes") if judged.passes[step.name] else ("fail", "fails")
            if entry["status"] != status:
                self._differs(step, f"the file says {entry['status']}, but the check {verb}")
        if self.data["status"] != judged.status:
            self.mismatches.append(
                f"the file's status is {self.data['status']}, but it works out as {judged.status}"
            )

    def _check_load_table(self, envelope: Envelope, table: LoadTable) -> None:
        stored, shown = self.data["loads"], envelope.loads.row(self.stored.result.shown)
        if not all(
            agree(value, self.again.values[name], TOLERANCE) for name, value in shown.items()
        ):
            self.mismatches.append(
                f"the steps' inputs are not those of load case {stored['shown']}"
            )
        if stored["ratios"].keys() != envelope.ratios.keys():
            self.mismatches.append("the load table's ratios are not those of the trace's checks")
            return
        for check, row in envelope.worst.items():
            if not table.is_worst(check, self.data["checks"].get(check, {})):
                worst = f"{envelope.ratios[check][row]:.6g}, in load case {table.names[row]}"
                self._differs(self.trace.steps[check], f"its worst is {worst}")
        if wrong := table.wrong_cases():
            self.mismatches.append(
                f"the ratios or verdicts differ for the load cases {first_few(wrong)}"
            )
        self._check_verdicts(table.deciding_cases())
        self.remarks.append(table.remark())

    def _check_premises(self, envelope: Envelope | None, table: LoadTable | None) -> None:
        premises, said = self.trace.every(kinds.PremiseStep), self.data.get("premises", {})
        if stray := said.keys() ^ {step.name for step in premises}:
            self._disagree_about(stray)
            return
        in_shown_case = self.again.findings().premises
        for step in premises:
            status, case = in_shown_case[step.name], None
            if envelope and table and step.name in envelope.varying:
                row = envelope.worst_for_premise[step.name]
                status, case = table.findings(row).premises[step.name], table.names[row]
            found = {"status": status}
            if case and status != "holds":
                found["case"] = case
            if said[step.name] != found:
                self._differs(
                    step, f"the file says {said[step.name]}, but the premise works out as {found}"
                )
            elif status == "untested":
                self.remarks.append(f"NOT TESTED: the premise {step.name}, in {case} and the like.")
            elif status == "waived":
                self.remarks.append(f"WAIVED: the premise {step.name}: {step.waiver}")

    def _check_formulas(self) -> None:
        formulas = FormulaCheck(self.stored.result)
        self.mismatches += formulas.mismatches
        self.remarks += formulas.remarks
        if formulas.lacks_library:
            self.apart = "the formulas of a library that is not here"

    def _check_statements(self) -> None:
        absent = self.again.skipped | self.again.outside
        found = {}
        for name, step in self.trace.steps.items():
            if step.terms.statements and name not in absent:
                found[name] = statements_hold(step, self.again)
                if found[name] is False:
                    self._differs(
                        step, "its integral, derivative or derivation is not what it is said to be"
                    )
        for outcome, what in ((True, "confirmed numerically"), (None, "NOT confirmed; read them")):
            if names := [name for name in found if found[name] is outcome]:
                self.remarks.append(f"Calculus and derivations {what}: {first_few(names)}.")

    def _read_pages(self) -> "Pages":
        from calclib.checking.pages.check import Pages

        return Pages(self.stored)

    def _check_pages(self) -> None:
        with units_known(self.trace.steps.values()):
            pages = self._read_pages()
        self.mismatches += [f"pages: {fault}" for fault in pages.faults]
        if pages.additions and not self.apart:
            self.apart = "the additions listed above"
        elif pages.additions or pages.other_text or pages.remarks:
            self.apart = "what is listed above"
        agrees = "does NOT agree" if pages.faults else "agrees"
        words = f"The text of the pages {agrees} with the attached trace"
        if pages.other_text:
            words += (
                f", EXCEPT for this, a firm's own or added later: {first_few(pages.other_text)}"
            )
        self.remarks += [*pages.remarks, f"{words}."]
        self.remarks += [f"ADDED since it was made: {addition}" for addition in pages.additions]

    def lines(self) -> list[str]:
        """Return what `calclib verify` prints: the remarks, and then the finding."""
        if self.mismatches:
            return self.remarks + mismatch_lines("MISMATCH, first at", self.mismatches)
        verified = f"VERIFIED, apart from {self.apart}" if self.apart else "VERIFIED"
        status = "pass with waiver" if self.on_waiver else self.data["status"]
        finding = f"{verified}: the file agrees with itself. The design's own status is: {status}."
        return [*self.remarks, finding]
