"""The result file: the public summary, and the trace that gives it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from calclib.core.evaluation.envelope import Envelope, Loads
from calclib.core.evaluation.premises import HOLDS
from calclib.core.evaluation.state import State, evaluate
from calclib.core.evaluation.verdict import Outcome, Verdict, raised_flags, verdict_of
from calclib.core.stored.trace_format import stored_number, trace_data
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import CheckStep, ChoiceStep, ColumnStep, InputStep, RowsStep, Step
from calclib.core.trace.row_tables import gives_text, governing_text, row_count, row_text
from calclib.core.units.unit import parse_unit, stored_unit
from calclib.version import __version__

FORMAT = 1
ATTACHMENT = "result.json"
TITLE_FIELDS = ("project", "element", "job", "by", "checked", "revision", "date")
_OPENED = {
    tuple(path.split())
    for path in (
        "values",
        "checks",
        "premises",
        "report",
        "trace",
        "trace steps",
        "loads",
        "loads inputs",
        "loads ratios",
        "loads values",
        "printed",
        "printed blocks",
    )
}
_SPACED, _TIGHT = (
    json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False, separators=signs)
    for signs in ((", ", ": "), (",", ":"))
)


def digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()


@dataclass
class Result:
    trace: Trace
    lang: str = "en"
    units: str = "si"
    title: dict[str, str] = field(default_factory=dict)
    notebook_hash: str = ""
    version: str = __version__
    prose: list[str] = field(default_factory=list)
    """The notebook's own text."""
    tables: list[dict[str, str]] = field(default_factory=list)
    """The tables that were read: each has its `input`, `file`, `sheet` and `sha256`."""
    libraries: list[dict[str, str]] = field(default_factory=list)
    """The method libraries that were used: each has its `name`, `package` and `version`."""
    loads: Loads | None = None
    shown: int = 0
    """The row of the load table whose values the trace's inputs hold."""
    printed: dict[str, Any] | None = None
    """The record of what the report printed."""
    pictures: list[dict[str, str]] | None = None
    """The `caption` and `sha256` of each that the notebook shows; None if not recorded."""
    code: str = ""
    """A short hash of the kit's source. Files of version 0.1.0 have none."""

    @property
    def program(self) -> str:
        return f"calclib {self.version} ({self.code})" if self.code else f"calclib {self.version}"

    @cached_property
    def envelope(self) -> Envelope | None:
        return Envelope(self.state, self.loads) if self.loads else None

    @cached_property
    def state(self) -> State:
        return evaluate(self.trace)

    @cached_property
    def verdict(self) -> Verdict:
        return self.envelope.verdict if self.envelope else verdict_of(self.state)

    def flags(self) -> list[tuple[str, str]]:
        """Return what page 1 warns of, in any load case."""
        in_others = self.envelope.flagged if self.envelope else ()
        return list(dict.fromkeys([*raised_flags(self.state), *in_others]))

    @cached_property
    def values(self) -> dict[str, dict[str, Any]]:
        values: dict[str, dict[str, Any]] = {}
        for name, step in self.trace.steps.items():
            if isinstance(step, ChoiceStep):
                values[name] = {"value": step.value, "unit": ""}
            elif isinstance(step, RowsStep) or (isinstance(step, ColumnStep) and step.texts):
                rows = range(row_count(self.trace.steps[step.rows]))
                values[name] = {"value": [row_text(step, row) for row in rows], "unit": ""}
            elif step.has_number and not (
                isinstance(step, CheckStep) or name in self.state.skipped
            ):
                values[name] = self._entry(step)
        return values

    def _entry(self, step: Step) -> dict[str, Any]:
        unit = stored_unit(parse_unit(step.unit))
        if step.is_row_wise:
            return {"value": _listed(self.state.values[step.name].ravel()), "unit": unit}
        value = self.state[step.name]
        if gives_text(step):
            text = governing_text(step, value, self.trace.steps)
            return {"value": text, "unit": "", "row": None if text is None else int(value)}
        return {"value": stored_number(value), "unit": unit}

    @cached_property
    def input_hash(self) -> str:
        inputs: dict[str, Any] = {
            name: self.values[name]
            for name, step in self.trace.steps.items()
            if isinstance(step, InputStep | ChoiceStep | RowsStep | ColumnStep)
        }
        if self.loads:
            columns = self.loads.columns.items()
            inputs |= {
                name: hashlib.sha256(c.astype("<f8").tobytes()).hexdigest() for name, c in columns
            }
            inputs[""] = self.loads.names
        return digest(inputs)

    def _premise_data(self, name: str) -> dict[str, str]:
        data, envelope = {"status": self.verdict.premises[name]}, self.envelope
        if envelope and data["status"] != HOLDS and name in envelope.varying:
            data["case"] = envelope.loads.names[envelope.worst_for_premise[name]]
        return data

    @cached_property
    def json(self) -> bytes:
        """One line for each value, check and step, so that two files can be compared as text."""
        return joined(self.sections)

    @cached_property
    def sections(self) -> dict[str, str]:
        """Each entry of the file, as JSON."""
        data = {
            "format": FORMAT,
            "status": self.verdict.status,
            "values": self.values,
            "checks": {check.name: _check_data(check) for check in self.verdict.checks},
            "premises": {name: self._premise_data(name) for name in self.verdict.premises},
            "report": {
                "version": self.version,
                **({"code": self.code} if self.code else {}),
                "lang": self.lang,
                "units": self.units,
                "title": self.title,
                "input_hash": self.input_hash,
                "notebook_hash": self.notebook_hash,
                "prose": self.prose,
                "tables": self.tables,
                "libraries": self.libraries,
                **({} if self.pictures is None else {"pictures": self.pictures}),
            },
            "trace": trace_data(self.trace),
        }
        envelope = self.envelope
        if envelope:
            data["loads"] = {
                "shown": envelope.loads.names[self.shown],
                "names": envelope.loads.names,
                "status": envelope.statuses,
                "inputs": envelope.loads.columns,
                "ratios": envelope.ratios,
                "values": envelope.results,
                "noiseless": envelope.loads.is_noiseless,
            }
        if self.printed:
            data["printed"] = self.printed
        return {key: _lines(item, (key,)) for key, item in data.items()}


def joined(sections: Mapping[str, str]) -> bytes:
    entries = ",\n ".join(f'"{key}": {text}' for key, text in sections.items())
    return f"{{\n {entries}\n}}\n".encode()


def _check_data(check: Outcome) -> dict[str, Any]:
    data: dict[str, Any] = {"ratio": stored_number(check.ratio)}
    data["status"] = "pass" if check.passed else "fail"
    if not check.in_range:
        data["in_range"] = False
    if check.case:
        data["case"] = check.case
    if check.row:
        data["row"] = check.row
    return data


def _listed(numbers: Any) -> Any:
    return np.where(np.isfinite(numbers), numbers, np.array(None)).tolist()


def _compact(item: Any, *, tight: bool = False) -> str:
    if isinstance(item, np.ndarray):
        item = _listed(item)
    return (_TIGHT if tight else _SPACED).encode(item)


def _lines(data: Any, path: tuple[str, ...]) -> str:
    if path not in _OPENED or not data:
        return _compact(data)
    if isinstance(data, list):
        lines, brackets = [_compact(item, tight=path[0] == "printed") for item in data], "[]"
    else:
        lines = [f"{_compact(key)}: {_lines(item, (*path, key))}" for key, item in data.items()]
        brackets = "{}"
    indent = "\n" + " " * len(path)
    return f"{brackets[0]}{indent} {f',{indent} '.join(lines)}{indent}{brackets[1]}"
