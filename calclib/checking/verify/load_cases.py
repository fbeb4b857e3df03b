"""A stored load table, worked out again.

Every row is worked by the kit's evaluator; the governing ones and a sample by `verify`'s own.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from calclib.checking.verify.recompute import SOLVER_TOLERANCE, TOLERANCE, Recalculation, agree
from calclib.checking.verify.verdict import Findings, judge
from calclib.core.evaluation.envelope import Envelope
from calclib.core.trace.graph import Trace

ROW_EFFORT = 1_000_000
_LEAST_RATIO = 1e-12


def _differ(stored: list[Any], values: Any, slack: float) -> Any:
    column = np.array(stored, dtype=float)
    return ~np.isclose(column, values, rtol=SOLVER_TOLERANCE, atol=slack, equal_nan=True)


class LoadTable:
    def __init__(
        self, trace: Trace, envelope: Envelope, stored: dict[str, Any], effort: int
    ) -> None:
        self._trace, self._envelope, self._stored = trace, envelope, stored
        self.names = envelope.loads.names
        count = min(len(self.names), ROW_EFFORT // max(effort, 1))
        spread = np.linspace(0, len(self.names) - 1, count).round().astype(int).tolist()
        self.sample = sorted({*envelope.worst.values(), *spread})
        self._findings: dict[int, Findings] = {}

    def findings(self, row: int) -> Findings:
        if row not in self._findings:
            again = Recalculation(self._trace, self._envelope.loads.row(row)).run()
            self._findings[row] = again.findings()
        return self._findings[row]

    def deciding_cases(self) -> list[Findings]:
        """Return the worst row of each check and premise, and the first that fails."""
        envelope = self._envelope
        rows = {*envelope.worst.values(), *envelope.worst_for_premise.values()}
        rows.add(int(np.argmin(envelope.passed)))
        # As in a single case, the ratios that are judged are those that were confirmed.
        return [
            replace(self.findings(row), ratios={n: c[row] for n, c in envelope.ratios.items()})
            for row in rows
        ]

    def is_worst(self, check: str, claim: dict[str, Any]) -> bool:
        """Tell whether the summary gives the check's worst load case, with its ratio there."""
        if claim.get("case") not in self.names:
            return False
        row, severity = self.names.index(claim["case"]), self._envelope.severity(check)
        is_as_severe = np.isclose(severity[row], severity.max(), rtol=TOLERANCE, atol=0)
        return bool(is_as_severe) and claim["ratio"] == self._stored["ratios"][check][row]

    def wrong_cases(self) -> list[str]:
        """Return the load cases whose stored results, ratios or verdict do not work out."""
        envelope, stored = self._envelope, self._stored
        wrong = np.array(stored["status"]) != np.array(envelope.statuses)
        for name, values in envelope.results.items():
            wrong |= _differ(stored["values"][name], values, 0)
        for check, ratios in envelope.ratios.items():
            wrong |= _differ(stored["ratios"][check], ratios, _LEAST_RATIO)
        for row in self.sample:
            found = self.findings(row)
            wrong[row] |= judge(self._trace, [found]).status != stored["status"][row]
            wrong[row] |= not all(
                agree(stored["ratios"][check][row], ratio, SOLVER_TOLERANCE, _LEAST_RATIO)
                for check, ratio in found.ratios.items()
            )
        return [self.names[row] for row in np.flatnonzero(wrong)]

    def remark(self) -> str:
        words = f"Recomputed {len(self.sample)} load cases, the governing ones among them"
        if others := len(self.names) - len(self.sample):
            words += f"; the other {others} only with the evaluator that made them"
        return words + "."
