"""A trace as JSON data, and back. The format is described in docs/result-file.md."""

import math
import re
from typing import Any, get_args

from calclib.core.errors import CalcError
from calclib.core.evaluation.premises import missing_steps
from calclib.core.expression.node import CONDITIONS, from_data, to_data
from calclib.core.expression.statements import statement_data, statement_from
from calclib.core.inference.dimensions import dimension_of
from calclib.core.text import Ref, Source, Text, as_text
from calclib.core.trace.graph import NOTICES, SOLVERS, Kind, Step, Trace
from calclib.core.trace.row_tables import check_stored
from calclib.core.trace.terms import Terms
from calclib.core.units.unit import NUMBER, Dimension, parse_unit


def stored_number(value: float) -> float | None:
    """JSON has no NaN."""
    return float(value) if math.isfinite(value) else None


def text_data(text: Text) -> list[str]:
    return [text.en, text.ja] if text.ja else [text.en] if text.en else []


def text_from(data: list[str]) -> Text:
    if not isinstance(data, list) or not all(isinstance(words, str) for words in data):
        raise ValueError("a description is not a list of texts")
    return Text(*data or [""])


def trace_data(trace: Trace) -> dict[str, Any]:
    sources = {
        ref.source.key: ref.source for step in trace.steps.values() for ref in step.terms.refs
    }
    return {
        "heading": text_data(trace.heading),
        "sources": {key: text_data(as_text(source.citation)) for key, source in sources.items()},
        "results": trace.results,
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
        "detail": dict(step.detail),
    }
    return {key: value for key, value in data.items() if value not in (None, "", [], {})}


def trace_from(data: dict[str, Any]) -> Trace:
    """Raises ValueError, or the usual errors of a wrong shape, if the data is no sound trace."""
    sources = {key: Source(key, text_from(text)) for key, text in data["sources"].items()}
    trace = Trace(text_from(data["heading"]), results=list(data["results"]))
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
        key: data.get(key, "")
        for key in ("name", "kind", "unit", "symbol", "formula", "view", "rows")
    }
    if not all(isinstance(word, str) for word in words.values()):
        raise ValueError("a step's name, kind or unit is not a text")
    if not re.fullmatch(r"[\w-]{1,200}", words["name"]):
        raise ValueError(f"{words['name'][:40]!r} is no name for a step")
    if words["kind"] not in get_args(Kind):
        raise ValueError(f"the step {words['name']} is of an unknown kind")
    terms = Terms(
        tuple(map(from_data, data.get("valid", ()))),
        tuple(Ref(sources[key], text_from(place)) for key, place in data.get("refs", ())),
        tuple(map(text_from, data.get("departures", ()))),
        tuple(map(text_from, data.get("assumptions", ()))),
        tuple(map(statement_from, data.get("statements", ()))),
    )
    return Step(
        **words,
        expr=from_data(data["expr"]) if "expr" in data else None,
        text=text_from(data.get("text", [])),
        terms=terms,
        when=from_data(data["when"]) if "when" in data else None,
        arguments={name: from_data(node) for name, node in data.get("arguments", {}).items()},
        body=tuple(data.get("body", ())),
        detail=dict(data.get("detail", {})),
    )


def _check_graph(trace: Trace) -> None:
    def dimension(name: str) -> Dimension:
        if not trace.steps[name].has_number:
            raise ValueError(f"{name} is used as a number")
        return parse_unit(trace.steps[name].unit).dimension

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
                    dimension_of(node, dimension)
            found = None if step.expr is None else dimension_of(step.expr, dimension)
        except CalcError as error:
            raise ValueError(f"in {step.name}: {error}") from None
        if found not in (None, dimension(step.name) if step.has_number else NUMBER):
            raise ValueError(f"the unit of {step.name} does not fit its expression")


def _check_shape(step: Step, trace: Trace) -> None:
    if step.kind in SOLVERS:
        body = [trace.steps[name] for name in step.body if trace.steps[name].kind != "matrix"]
        bounds = {"low", "high"} if step.kind == "root" else {"start"}
        sound = [member.kind for member in body] == [*["formula"] * (len(body) - 1), "residual"]
        sound = sound and step.arguments.keys() == bounds
    elif step.expr is None:
        sound = (not step.has_number or step.is_row_wise) and not step.body
        sound = sound and step.kind not in ("requirement", "premise")
    else:
        sound = not step.body and (step.expr.op in CONDITIONS) == (
            step.kind in (*NOTICES, "premise")
        )
        sound = sound and (step.kind != "residual" or step.expr.op == "-")
        sound = sound and (
            step.kind not in ("input", "lookup", "external") or step.expr.op == "number"
        )
        sound = sound and (step.kind != "check" or (step.when is None and not step.unit))
        sound = sound and (step.kind != "premise" or step.when is None)
        sound = sound and isinstance(step.detail.get("waiver", ""), str)
    if not sound:
        raise ValueError(f"the step {step.name} is not a well-formed {step.kind}")
