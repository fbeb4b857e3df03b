"""A book's chapters, one for each calculation, before any of them is run."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from calclib.core.errors import InputError
from calclib.core.stored.result import digest
from calclib.document.firm import PAPERS, Firm
from calclib.notebook.source.declared_inputs import Declared
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.rows import Row, read_rows
from calclib.run.book.book_file import BookFile, ChapterEntry
from calclib.run.cases.case import Case, without
from calclib.run.cases.reading import read_case
from calclib.run.files_read import state_of
from calclib.run.paths import relative
from calclib.run.runner import Job, find_notebook


@dataclass
class Planned:
    name: str
    title: dict[str, str] = field(default_factory=dict)
    """The case's own."""
    text: Path | None = None
    row: Row | None = None
    folder: Path | None = None
    """Where a user's notebook runs."""
    fingerprint: str = ""
    status: str = "refused"
    """With `problem`, why it gives no report, if it gives none."""
    problem: str = ""

    def job_files(self, out: Path) -> JobFiles | None:
        """Read its tables, or note why it is refused. A chapter that is up to date is spared."""
        assert self.row is not None
        try:
            return JobFiles.of(self.row.job(), out)
        except InputError as error:
            self.problem = str(error)
            return None


class Plan:
    def __init__(
        self, book: BookFile, out: Path, before_export: Callable[[], None] = lambda: None
    ) -> None:
        self._book, self._out, self._before_export = book, out, before_export
        self.lang, self._firm = book.lang, book.firm
        self._notebooks: dict[tuple[Path, str], Declared] = {}
        self._hash = cache(state_of)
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
        planned = Planned(name, title, row=row)
        try:
            self._take_fingerprint(planned, row)
        except (InputError, OSError):
            if planned.job_files(self._out):  # or it has the whole refusal
                raise
        return planned

    def _take_fingerprint(self, planned: Planned, row: Row) -> None:
        """Hash all that decides the chapter's report, or its refusal."""
        case = row.case
        if case.faults:
            raise InputError(case.faults)
        key = (case.path, case.report)
        if key not in self._notebooks:
            self._notebooks[key] = find_notebook(case)
        files = JobFiles.of(Job(case, self._notebooks[key]), self._out)
        exports = [
            (path.name, self._hash(path)) for path in map(case.beside, case.frame.get("frame", ()))
        ]
        # Copies of one notebook in two folders may read different files.
        place = files.folder and relative(files.folder.resolve(), self._book.path.parent.resolve())
        own = [case.is_notebook, place, exports, sorted(case.tables), row.filled, row.blank]
        planned.fingerprint = digest([files.packed().fingerprint(), *own])
        planned.folder = files.folder

    def _name_apart(self) -> None:
        taken: set[str] = set()
        for chapter in self.chapters:
            name, number = chapter.name, 1
            while chapter.name in taken:
                number += 1
                chapter.name = f"{name} ({number})"
            taken.add(chapter.name)
