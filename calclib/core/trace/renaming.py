"""A step under other names, for one trace to be taken into another."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from calclib.core.expression.node import Node, from_data, named, substitute, to_data
from calclib.core.trace.graph import Step


def with_nodes(step: Step, change: Callable[[Node], Node]) -> Step:
    """The step with each of its expressions changed."""
    return replace(
        step,
        expr=None if step.expr is None else change(step.expr),
        when=None if step.when is None else change(step.when),
        terms=replace(
            step.terms,
            valid=tuple(map(change, step.terms.valid)),
            statements=tuple(map(change, step.terms.statements)),
        ),
        arguments={parameter: change(node) for parameter, node in step.arguments.items()},
    )


def renamed(step: Step, names: Mapping[str, str]) -> Step:
    """Its own name and every name that it refers to are replaced, where `names` has them."""
    nodes = {old: named(new) for old, new in names.items()}

    def name(old: str) -> str:
        return names.get(old, old)

    def cell(content: Any) -> Any:
        if isinstance(content, dict):
            return content | {"by": name(content["by"])} if "by" in content else content
        return content and name(content)

    detail = dict(step.detail)
    for key in detail.keys() & {"uses", "of", "covered_by"}:
        detail[key] = [*map(name, detail[key])]
    if step.kind == "table":
        detail["rows"] = [[*map(cell, line)] for line in detail["rows"]]
    if step.kind == "matrix":
        detail["formula"] = [*map(name, detail["formula"])]
        for key in detail.keys() & {"result", "system", "right", "back"}:
            detail[key] = [
                [to_data(substitute(from_data(entry), nodes)) for entry in line]
                for line in detail[key]
            ]
    return replace(
        with_nodes(step, lambda node: substitute(node, nodes)),
        name=name(step.name),
        body=tuple(map(name, step.body)),
        view=name(step.view),
        rows=name(step.rows),
        detail=detail,
    )
