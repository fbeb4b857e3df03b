"""A guess at the governing row of a load table, which saves running the notebook to find it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from calclib.core.errors import CalcError
from calclib.core.evaluation.envelope import Envelope
from calclib.core.evaluation.state import evaluate
from calclib.core.expression.node import constant
from calclib.core.trace.graph import Trace
from calclib.loads.source import LoadSource

_KEPT = 16


@dataclass
class EarlierTraces:
    """Cases that differ only in their numbers have the same steps, or nearly."""

    _traces: dict[str, Trace] = field(default_factory=dict)

    def keep(
        self, report: str, inputs: Mapping[str, object], loads: LoadSource, trace: Trace
    ) -> None:
        if len(self._traces) >= _KEPT:
            del self._traces[next(iter(self._traces))]
        self._traces[_key(report, inputs, loads)] = replace(trace, steps=dict(trace.steps))

    def guess(self, report: str, inputs: Mapping[str, object], loads: LoadSource) -> int | None:
        """Return the row that governs when an earlier trace is given this case's numbers."""
        earlier = self._traces.get(_key(report, inputs, loads))
        if earlier is None:
            return None
        steps = dict(earlier.steps)
        for name, value in inputs.items():
            if isinstance(value, float) and name in steps:
                steps[name] = replace(steps[name], expr=constant(value))
        if load_steps := loads.steps(0):
            if not load_steps.trace.steps.keys() <= steps.keys():
                return None
            steps |= load_steps.trace.steps
        try:
            return Envelope(evaluate(replace(earlier, steps=steps)), loads.columns).governing_row
        except CalcError:
            return None


def _key(report: str, inputs: Mapping[str, object], loads: LoadSource) -> str:
    """Return all that decides which steps a trace has."""
    choices = {name: v if isinstance(v, str | bool) else "" for name, v in inputs.items()}
    return repr([report, choices, list(loads.columns.columns)])
