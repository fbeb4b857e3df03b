"""A book's chapters, one for each calculation, before any of them is run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from calclib.core.errors import InputError
from calclib.document.firm import PAPERS, Firm
from calclib.run.batch.rows import Row, read_rows
from calclib.run.book.book_file import BookFile, ChapterEntry
from calclib.run.cases.case import Case, without
from calclib.run.cases.reading import read_case
from calclib.run.kept.keys import key_of


@dataclass
class Planned:
    name: str
    title: dict[str, str] = field(default_factory=dict)
    """The case's own."""
    text: Path | None = None
    row: Row | None = None
    key: str = ""
    """Under which its result is kept."""
    status: str = "refused"
    """With `problem`, why it gives no report, if it gives none."""
    problem: str = ""


class Plan:
    def __init__(self, book: BookFile, before_export: Callable[[], None] = lambda: None) -> None:
        self._book, self._before_export = book, before_export
        self.lang, self._firm = book.lang, book.firm
        self.warnings = list(book.yaml.warnings)
        self.chapters = [chapter for entry in book.chapters for chapter in self._expand(entry)]
        self.lang = self.lang or "en"
        firm = self._firm or Firm()
        self.firm = replace(firm, paper=book.paper or firm.paper or PAPERS[0])
        self._name_apart()

    def _case(self, entry: ChapterEntry) -> Case:
        """Read a chapter's case. The first one settles what the book file leaves open."""
        case = read_case(entry.path, lang=self.lang or None, units=self._book.units or None)
        if not case.faults:
            self.lang, self._firm = case.lang, self._firm or case.firm
        return replace(case, detail=entry.detail or case.detail)

    def _expand(self, entry: ChapterEntry) -> Iterator[Planned]:
        name = entry.name or entry.path.stem
        named = {"element": entry.name} if entry.name else {}
        if entry.is_text:
            yield Planned(name, named, text=entry.path)
            return
        try:
            case = self._case(entry)
            if not entry.table:
                yield self._planned(name, case.title | named, Row(name, case, [], []))
                return
            # Each row is an element of its own.
            case = replace(case, title=without(case.title, "element"))
            if case.frame:
                self._before_export()
            rows, grid = read_rows(case, entry.table)
        except InputError as error:
            name = entry.name or (Path(entry.table["file"]).stem if entry.table else name)
            yield Planned(name, problem=str(error))
            return
        self.warnings += grid.warnings
        if not rows:
            yield Planned(name, problem=f"{grid.place}: the table has no rows")
        for row in rows:
            name = f"{entry.name} {row.name}".strip() or grid.path.stem
            yield self._planned(name, row.case.title, row)

    def _planned(self, name: str, title: dict[str, str], row: Row) -> Planned:
        # The title block is drawn when the book is bound, so a new revision runs nothing again.
        row.case = replace(row.case, title={}, firm=replace(row.case.firm, name=""), docx=False)
        return Planned(name, title, row=row, key=key_of(replace(row, name="")))

    def _name_apart(self) -> None:
        taken: set[str] = set()
        for chapter in self.chapters:
            name, number = chapter.name, 1
            while chapter.name in taken:
                number += 1
                chapter.name = f"{name} ({number})"
            taken.add(chapter.name)
