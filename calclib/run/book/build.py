"""`calclib book`: calculate the chapters that are not up to date, and bind them all."""

import os
import sys
import zlib
from dataclasses import dataclass, field
from pathlib import Path

from tqdm import tqdm

from calclib.core.errors import CalcError, InputError, refuse
from calclib.core.stored.chapter import TEXT, UNMADE, Chapter
from calclib.core.stored.result import TITLE_FIELDS
from calclib.document.book import Draft, Earlier, Front, bind
from calclib.document.book_summary import Synopsis, badge
from calclib.document.report import Document, today
from calclib.phrases import phrase
from calclib.readers.result_file import refusing_damage
from calclib.readers.stored_book import read_book
from calclib.run.batch.job_files import with_excerpt
from calclib.run.batch.pools import Workers, locally
from calclib.run.book.book_file import BookFile
from calclib.run.book.kept_chapter import SUFFIX, draft_of, produce_chapter
from calclib.run.book.plan import Plan, Planned
from calclib.run.book.text_chapter import read_text_chapter
from calclib.run.cases.case import Case
from calclib.run.kept.reads import Reads, merged
from calclib.run.kept.recording import Recording
from calclib.run.kept.store import Kept, Store
from calclib.run.locks import locked
from calclib.run.publish import publish
from calclib.run.runner import check_folder
from calclib.typeset.element import El
from calclib.writers.html.page import write_html
from calclib.writers.pdf.book import write_book_pdf
from calclib.writers.pdf.file import write_pdf

_OF_THE_CASE = ("element", "by", "checked")


@dataclass
class Build:
    book: BookFile
    out: Path
    chapters: list[Chapter] = field(default_factory=list)
    skipped: int = 0
    _contents: dict[str, bytes] = field(default_factory=dict)
    """By key."""

    def run(self, timeout: float, jobs: int, *, docx: bool = False) -> list[Path]:
        check_folder(self.out)
        stem, earlier = self.book.path.stem, self._earlier()
        name = f"{zlib.crc32(stem.casefold().encode()):08x}"
        waiting = f"Waiting for another build of {stem} in {self.out}."
        with Workers(jobs) as workers, locked(self.out / f".{name}.book.lock", waiting):
            plan = Plan(self.book, workers.start_early)
            remarks = [*dict.fromkeys(text(plan.lang) for text in plan.warnings)]
            for remark in remarks:
                print(remark, file=sys.stderr)
            store = Store(self.out, f"{name}-{plan.lang}")
            self._calculate(plan.chapters, store, timeout, workers)
            workers.close(at_once=False)
            files = self._bound(plan, remarks, earlier, docx, store, jobs)
            written = publish(self.out, stem, files)
            store.drop_unused()
        return written

    def _bound(
        self,
        plan: Plan,
        remarks: list[str],
        earlier: Earlier | None,
        docx: bool,
        pages: Store,
        jobs: int,
    ) -> dict[str, bytes]:
        title = self.book.title | {"date": self.book.title.get("date") or today()}
        heading = self.book.heading or phrase("book", plan.lang)
        front = Front(heading, plan.lang, title, plan.firm, self.book.revisions, remarks, earlier)
        try:
            return self._files(front, plan.chapters, docx, pages, jobs)
        except CalcError:
            if not self._drop_unprintable(front, plan.chapters):
                raise
            return self._files(front, plan.chapters, docx, pages, jobs)

    def _earlier(self) -> Earlier | None:
        path = self.book.previous
        if path is None:
            return None
        if path.resolve() == (self.out / f"{self.book.path.stem}.pdf").resolve():
            raise refuse(
                path, "the new book would overwrite this issue; keep a copy of it, and name that"
            )
        book = read_book(path)
        if book is None:
            raise refuse(path, "this is no book; give the PDF of the earlier issue")
        with refusing_damage(path):
            for report in book.whole().reports:
                report.with_warning()
        return Earlier(path.name, book.title, book.chapters)

    def _calculate(
        self, chapters: list[Planned], store: Store, timeout: float, workers: Workers
    ) -> None:
        cases: dict[str, Case] = {}
        reads: dict[str, Reads] = {}
        for one in chapters:
            if one.row is None or one.key in cases:
                continue
            if content := self._contents.get(one.key) or store.get(one.key):
                self._contents[one.key] = content
                self.skipped += 1
                continue
            try:
                with Recording() as recording:
                    cases[one.key] = with_excerpt(one.row.job())
                reads[one.key] = recording.reads()
            except InputError as error:
                one.problem = str(error)
        if not cases:
            return
        keys = list(cases)
        outcomes = locally(list(cases.values()), timeout, workers, produce_chapter)
        for index, made in tqdm(outcomes, total=len(keys), unit="chapter"):
            key = keys[index]
            if content := made.files.get(SUFFIX):
                self._contents[key] = content
                store.keep(key, Kept(content, merged(reads[key], made.reads)))
                continue
            for one in (one for one in chapters if one.key == key):
                one.status, one.problem = made.status, made.problem or made.status

    def _title(self, front: Front, planned: Planned, element: str) -> dict[str, str]:
        own = {key: text for key, text in planned.title.items() if key in _OF_THE_CASE}
        title = planned.title | front.title | {"element": element} | own
        return {key: title[key] for key in TITLE_FIELDS if key in title}

    def _draft(self, front: Front, planned: Planned) -> Draft:
        name = planned.name
        title = self._title(front, planned, name)
        if planned.text and not planned.problem:
            try:
                heading, blocks, content = read_text_chapter(planned.text, front.lang)
                title = self._title(front, planned, heading or name)
                chapter = Chapter(name, TEXT, title["element"], content=content)
                return Draft(chapter, front.heading, blocks, title)
            except (CalcError, InputError) as error:
                planned.problem = str(error)
        if planned.problem:
            return self._unmade(front, planned, title)
        return draft_of(self._contents[planned.key], name, title)

    def _unmade(self, front: Front, planned: Planned, title: dict[str, str]) -> Draft:
        problem, folder = planned.problem, self.book.path.parent
        for path in (folder.resolve(), folder):  # the reader has no use for our folders
            if path.name:
                problem = problem.replace(f"{path}{os.sep}", "")
        word = badge(planned.status, front.lang)
        words = El("seq", phrase("book-no-report", front.lang))
        lines = [" ".join(line.split()) for line in problem.splitlines() if line.strip()]
        blocks = [El("banner", word.text, words, **word.attrs), *(El("par", s) for s in lines)]
        chapter = Chapter(planned.name, planned.status, title["element"], content=" ".join(lines))
        return Draft(chapter, front.heading, blocks, title, Synopsis.of_problem(chapter.content))

    def _files(
        self, front: Front, planned: list[Planned], docx: bool, pages: Store, jobs: int
    ) -> dict[str, bytes]:
        drafts = [self._draft(front, one) for one in planned]
        self.chapters = [draft.chapter for draft in drafts]
        book = bind(front, drafts)
        files = {".html": write_html(book.whole())}
        if docx:
            from calclib.writers.word.file import write_docx

            files[".docx"] = write_docx(book.whole())
        return files | {".pdf": write_book_pdf(book, pages, jobs)}

    def _drop_unprintable(self, front: Front, planned: list[Planned]) -> bool:
        """Mark the chapters that cannot be printed, lest one damaged picture cost the book."""
        found = False
        for one in planned:
            draft = self._draft(front, one)
            if draft.chapter.kind not in UNMADE:
                try:
                    write_pdf(Document(draft.heading, draft.blocks, front.lang, draft.title))
                except CalcError as error:
                    one.status, one.problem, found = "error", str(error), True
        return found
