"""A trace as JSON data, and back. The format is described in docs/result-file.md."""

import math
import re
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.evaluation.premises import missing_steps
from calclib.core.expression.node import from_data, to_data
from calclib.core.expression.statements import statement_data, statement_from
from calclib.core.inference.inference import Inference
from calclib.core.text import Ref, Source, as_text, text_data, text_from
from calclib.core.trace.graph import Trace
from calclib.core.trace.kinds import KINDS, FormulaStep, MatrixStep, ResidualStep, SolverStep, Step
from calclib.core.trace.kinds.base import Detail
from calclib.core.trace.row_tables import check_stored
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import NUMBER, parse_unit

ARITHMETIC = 2


def stored_number(value: float) -> float | None:
    """JSON has no NaN."""
    return float(value) if math.isfinite(value) else None


def trace_data(trace: Trace) -> dict[str, Any]:
    sources = {
        ref.source.key: ref.source for step in trace.steps.values() for ref in step.terms.refs
    }
    return {
        "heading": text_data(trace.heading),
        "sources": {key: text_data(as_text(source.citation)) for key, source in sources.items()},
        "results": trace.results,
        **({} if trace.is_earlier else {"arithmetic": ARITHMETIC}),
        "steps": [_step_data(step) for step in trace.steps.values()],
    }


def _step_data(step: Step) -> dict[str, Any]:
    data = {
        "name": step.name,
        "kind": step.kind,
        "expr": None if step.expr is None else to_data(step.expr),
        "unit": step.unit,
        "text": text_data(step.text),
        "symbol": step.symbol,
        "valid": [to_data(condition) for condition in step.terms.valid],
        "refs": [[ref.source.key, text_data(ref.place)] for ref in step.terms.refs],
        "departures": [text_data(text) for text in step.terms.departures],
        "assumptions": [text_data(text) for text in step.terms.assumptions],
        "statements": [statement_data(node) for node in step.terms.statements],
        "when": None if step.when is None else to_data(step.when),
        "formula": step.formula,
        "arguments": {name: to_data(node) for name, node in step.arguments.items()},
        "body": list(step.body),
        "view": step.view,
        "rows": step.rows,
        "detail": step.detail,
    }
    return {key: value for key, value in data.items() if value not in (None, "", [], {})}


def trace_from(data: dict[str, Any]) -> Trace:
    """Raises ValueError, or the usual errors of a wrong shape, if the data is no sound trace."""
    sources = {key: Source(key, text_from(text)) for key, text in data["sources"].items()}
    trace = Trace(text_from(data["heading"]), results=list(data["results"]))
    trace.is_earlier = "arithmetic" not in data
    if not trace.is_earlier and data["arithmetic"] != ARITHMETIC:
        raise ValueError("it was made by the arithmetic of a later calclib")
    for item in data["steps"]:
        step = _step_from(item, sources)
        if step.name in trace.steps:
            raise ValueError(f"the step {step.name} appears twice")
        trace.steps[step.name] = step
    _check_graph(trace)
    if missing := missing_steps(trace):
        raise ValueError(missing[0])
    results = [trace.steps[name] for name in trace.results]
    if not all(step.has_number and not step.is_row_wise for step in results):
        raise ValueError("a main result is not a number")
    return trace


def _step_from(data: dict[str, Any], sources: dict[str, Source]) -> Step:
    words = {
        key: data.get(key, "") for key in ("name", "unit", "symbol", "formula", "view", "rows")
    }
    if not all(isinstance(word, str) for word in words.values()):
        raise ValueError("a step's name or unit is not a text")
    if not re.fullmatch(r"[\w-]{1,200}", words["name"]):
        raise ValueError(f"{words['name'][:40]!r} is no name for a step")
    kind = KINDS.get(str(data.get("kind")))
    if kind is None:
        raise ValueError(f"the step {words['name']} is of an unknown kind")
    terms = Terms(
        tuple(map(from_data, data.get("valid", ()))),
        tuple(Ref(sources[key], text_from(place)) for key, place in data.get("refs", ())),
        tuple(map(text_from, data.get("departures", ()))),
        tuple(map(text_from, data.get("assumptions", ()))),
        tuple(map(statement_from, data.get("statements", ()))),
    )
    detail = Detail(data.get("detail", {}))
    own_fields = kind.fields_from(detail)
    if detail.left:
        raise ValueError(f"the step {words['name']} has an unknown detail, {min(detail.left)[:40]}")
    return kind(
        **words,
        **own_fields,
        expr=_node_in(data, "expr"),
        text=text_from(data.get("text", [])),
        terms=terms,
        when=_node_in(data, "when"),
        arguments={name: from_data(node) for name, node in data.get("arguments", {}).items()},
        body=tuple(data.get("body", ())),
    )


def _node_in(data: dict[str, Any], key: str) -> Any:
    return from_data(data[key]) if key in data else None


def _check_graph(trace: Trace) -> None:
    inference = Inference(trace)
    known: set[str] = set()
    names = list(trace.steps)
    for position, step in enumerate(trace.steps.values(), 1):
        if list(step.body) != names[position : position + len(step.body)]:
            raise ValueError(f"the steps of {step.name} do not follow it")
        if missing := [name for name in trace.needs(step) if name not in known]:
            raise ValueError(f"{step.name} uses {missing[0]}, which does not come before it")
        known.add(step.name)
        _check_shape(step, trace)
        try:
            check_stored(step, trace.steps)
            for node in (*step.terms.valid, *step.arguments.values(), step.when):
                if node is not None:
                    _ = inference.of(node).dimension
            found = None if step.expr is None else inference.of(step.expr).dimension
        except CalcError as error:
            raise ValueError(f"in {step.name}: {error}") from None
        if found not in (None, parse_unit(step.unit).dimension if step.has_number else NUMBER):
            raise ValueError(f"the unit of {step.name} does not fit its expression")


def _check_shape(step: Step, trace: Trace) -> None:
    body = [trace.steps[name] for name in step.body]
    if isinstance(step, SolverStep) and body:
        is_repeatable = all(isinstance(member, FormulaStep | MatrixStep) for member in body[:-1])
        is_body_sound = is_repeatable and isinstance(body[-1], ResidualStep)
    else:
        is_body_sound = not body and not isinstance(step, SolverStep)
    if not (step.is_well_formed and is_body_sound):
        raise ValueError(f"the step {step.name} is not a well-formed {step.kind}")
