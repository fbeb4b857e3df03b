"""A calculated chapter as bytes, from which it can be bound without reading its trace."""

import base64
import json
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from calclib.core.stored.chapter import REPORT, Chapter
from calclib.core.stored.result import Result, joined
from calclib.document.book import Draft
from calclib.document.book_summary import Synopsis
from calclib.notebook.executed.report import report
from calclib.readers.result_file import stored_from
from calclib.run.kernel.session import Kernel
from calclib.run.runner import Job, calculate
from calclib.typeset.element import El

SUFFIX = ".chapter"
_BETWEEN = "\0"
"""JSON never holds it bare."""


def _encoded(item: object) -> dict[str, Any]:
    if isinstance(item, bytes):
        return {"base64": base64.b64encode(item).decode()}
    assert isinstance(item, El), item
    return {"<": [item.tag, *item.children], **item.attrs}


def _decoded(item: dict[str, Any]) -> Any:
    if "<" in item:
        return El(*item.pop("<"), **item)
    return base64.b64decode(item["base64"]) if item.keys() == {"base64"} else item


def produce_chapter(job: Job, kernel: Kernel, timeout: float) -> tuple[Result, dict[str, bytes]]:
    """Make what a book needs of a worker: the document tree and the result, and no pages."""
    notebook, result = calculate(job, kernel, timeout)
    case = job.case
    document = report(notebook, result, job.declared.path.parent, case.firm, detail=case.detail)
    sections = {key: text for key, text in result.sections.items() if key != "printed"}
    head = {
        "heading": document.heading,
        "blocks": document.blocks,
        "verdict": Chapter("", REPORT, "", result).verdict,
        "synopsis": vars(Synopsis.of(result)),
        "abridged": case.detail == "summary",
        "sections": [*sections],
    }
    parts = [json.dumps(head, default=_encoded), *sections.values()]
    return result, {SUFFIX: _BETWEEN.join(parts).encode()}


class _KeptChapter(Chapter):
    """Its result is read only to compare it with an earlier issue's."""

    def __init__(self, name: str, element: str, verdict: str, sections: Mapping[str, str]) -> None:
        self.name, self.kind, self.element = name, REPORT, element
        self._verdict, self._sections = verdict, sections

    @property
    def verdict(self) -> str:
        return self._verdict

    @cached_property
    def result(self) -> Result:  # type: ignore[override]
        return stored_from(Path(self.name), joined(self._sections)).result


def draft_of(content: bytes, name: str, title: dict[str, str]) -> Draft:
    first, *texts = content.decode().split(_BETWEEN)
    head = json.loads(first, object_hook=_decoded)
    sections = dict(zip(head["sections"], texts, strict=True))
    about = json.loads(sections["report"]) | {"title": title}
    sections["report"] = json.dumps(about, ensure_ascii=False)
    chapter = _KeptChapter(name, title["element"], head["verdict"], sections)
    synopsis = Synopsis(**head["synopsis"])
    return Draft(
        chapter, head["heading"], head["blocks"], title, synopsis, sections, head["abridged"]
    )
