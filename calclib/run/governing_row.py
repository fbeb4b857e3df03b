"""A guess at the governing row of a load table, which saves running the notebook to find it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from calclib.core.errors import CalcError
from calclib.core.expression.node import constant
from calclib.core.stored.result import Result
from calclib.core.trace.graph import Trace
from calclib.loads.table import LoadTable

_KEPT = 16


@dataclass
class EarlierTraces:
    """Cases that differ only in their numbers have the same steps, or nearly."""

    _traces: dict[str, Trace] = field(default_factory=dict)

    def keep(self, report: str, inputs: Mapping[str, object], trace: Trace) -> None:
        if len(self._traces) >= _KEPT:
            del self._traces[next(iter(self._traces))]
        self._traces[_kind(report, inputs)] = replace(trace, steps=dict(trace.steps))

    def guess(self, report: str, inputs: Mapping[str, object], loads: LoadTable) -> int | None:
        if (earlier := self._traces.get(_kind(report, inputs))) is None:
            return None
        steps = dict(earlier.steps)
        for name, value in inputs.items():
            if isinstance(value, float) and name in steps:
                steps[name] = replace(steps[name], expr=constant(value))
        result = Result(replace(earlier, steps=steps))
        try:
            loads.attach(result, 0)
            return result.envelope.governing_row if result.envelope else None
        except CalcError:
            return None


def _kind(report: str, inputs: Mapping[str, object]) -> str:
    return repr([report, {n: v if isinstance(v, str | bool) else "" for n, v in inputs.items()}])
