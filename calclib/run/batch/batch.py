"""`calclib batch`: make the reports that are not up to date, then the index."""

import contextlib
import hashlib
import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from tqdm import tqdm

from calclib.core.errors import CalcError, InputError, refuse
from calclib.phrases import phrase
from calclib.readers.tables.grid import Grid, Reference
from calclib.run.batch.index import Entry, index_files
from calclib.run.batch.job_files import JobFiles, with_excerpt
from calclib.run.batch.pools import WAIT, Workers, locally, on_cluster
from calclib.run.batch.rows import Row, read_rows
from calclib.run.batch.worker import Made
from calclib.run.batch_folder import INDEX_SUFFIXES, batch_lock, withdraw_index
from calclib.run.cases.case import Case
from calclib.run.kept.keys import key_of
from calclib.run.kept.reads import Read, Reads, merged, state_of
from calclib.run.kept.recording import Recording
from calclib.run.kept.store import Kept, Store
from calclib.run.paths import of_any_length
from calclib.run.publish import publish, withdraw
from calclib.run.runner import check_destination, check_folder

_WAITING = "waiting"


@dataclass
class _Pending:
    name: str
    key: str
    reads: Reads
    """What was read to prepare it. A worker does not read a frame's export again."""


@dataclass
class Batch:
    case: Case
    table: Reference
    out: Path
    entries: list[Entry] = field(default_factory=list)
    skipped: int = 0
    stale: list[str] = field(default_factory=list)
    """Index files that could not be replaced."""

    @cached_property
    def _store(self) -> Store:
        return Store(self.out)

    def _up_to_date(self, name: str, key: str) -> Entry | None:
        """A report counts only if its files are still the ones that were made."""
        kept = self._store.find(key, name)
        if kept is None:
            return None
        made = json.loads(kept.content)
        for suffix, sha256 in made["files"].items():
            if (
                state_of(Read("content", str(of_any_length(self.out / f"{name}{suffix}"))))
                != sha256
            ):
                return None
        return Entry(name, made["status"], "", made["summary"])

    @cached_property
    def _earlier(self) -> set[str]:
        """The reports in the folder. They are listed once, since a row's name may be no path."""
        return {path.stem for path in self.out.glob("*.pdf")}

    def _record(self, entry: Entry) -> None:
        self.entries.append(entry)
        if entry.problem:
            if entry.name in self._earlier:
                entry.problem += " (the report of this name is from an earlier run)"
            tqdm.write(f"{entry.name}: {entry.status}: {entry.problem}", sys.stderr)

    def run(
        self, timeout: float, jobs: int, scheduler: str | None, wait: float = WAIT
    ) -> list[Path]:
        with Workers(jobs) as workers:
            if self.case.frame and not scheduler:
                workers.start_early()
            rows, grid = read_rows(self.case, self.table)
            self._check_folder(grid)
            remarks = [text(self.case.lang) for text in (*self.case.warnings, *grid.warnings)]
            for remark in remarks:
                print(remark, file=sys.stderr)
            # Another batch could replace reports that this one's index speaks for.
            with batch_lock(self.out):
                self._run(rows, timeout, workers, scheduler, wait)
                return self._write_index(remarks, grid.record("batch"))

    def _check_folder(self, grid: Grid) -> None:
        check_folder(self.out)
        indexes = [(self.out / name).resolve() for name in ("index.xlsx", "index.new.xlsx")]
        if grid.path.resolve() in indexes:
            raise refuse("--out", "the index would overwrite the table; choose another folder")

    def _run(
        self, rows: list[Row], timeout: float, workers: Workers, scheduler: str | None, wait: float
    ) -> None:
        pending, cases, copies = list[_Pending](), list[Case](), list[JobFiles]()
        for row in rows:
            key = key_of(row)
            if entry := self._up_to_date(row.name, key):
                self._record(entry)
                self.skipped += 1
                continue
            try:
                with Recording() as recording:
                    job = row.job()
                check_destination(job, self.out, row.name)
            except InputError as error:
                self._record(Entry(row.name, "refused", str(error), {}))
                continue
            pending.append(_Pending(row.name, key, recording.reads()))
            if scheduler:
                copies.append(JobFiles.of(job, self.out))
            else:
                cases.append(with_excerpt(job))
        if pending and scheduler:
            self._make(pending, on_cluster(copies, timeout, scheduler, wait))
        elif pending:
            self._make(pending, locally(cases, timeout, workers))

    def _make(self, pending: list[_Pending], outcomes: Iterable[tuple[int, Made]]) -> None:
        withdrawn = False
        try:
            for index, made in tqdm(outcomes, total=len(pending), unit="report"):
                if made.files and not withdrawn:
                    # If the batch is killed, the old index must not speak for new reports.
                    withdraw_index(self.out)
                    withdrawn = True
                if made.files:
                    self._place(pending[index], made)
                self._record(Entry(pending[index].name, made.status, made.problem, made.summary))
        except BaseException:
            if withdrawn:
                print(
                    "The batch did not finish. Its reports are kept, but it has no current index; "
                    "run it again to go on.",
                    file=sys.stderr,
                )
            raise

    def _place(self, pending: _Pending, made: Made) -> None:
        name = pending.name
        try:
            publish(self.out, name, made.files)
        except (CalcError, OSError) as error:
            problem = str(error)
            with contextlib.suppress(CalcError, OSError):
                publish(self.out / _WAITING, name, made.files)
                problem += f" The new one ({made.status.upper()}) is in the folder {_WAITING}."
            made.status, made.problem, made.summary = "error", problem, {}
            return
        withdraw(self.out / _WAITING, name, made.files)
        with contextlib.suppress(OSError):
            (self.out / _WAITING).rmdir()
        hashes = {suffix: hashlib.sha256(data).hexdigest() for suffix, data in made.files.items()}
        content = json.dumps({"files": hashes, "status": made.status, "summary": made.summary})
        kept = Kept(content.encode(), merged(pending.reads, made.reads))
        self._store.keep(pending.key, kept, name)

    def _write_index(self, remarks: list[str], table: Mapping[str, str]) -> list[Path]:
        """Write each file by itself, so that one that is open elsewhere holds up no other."""
        written = []
        withdraw(self.out, "index.new", INDEX_SUFFIXES)
        for suffix, data in index_files(self.entries, self.case, remarks, table).items():
            try:
                written += publish(self.out, "index", {suffix: data})
            except CalcError:
                self.stale.append(f"index{suffix}")
        if not self.stale:
            return written
        old = ", ".join(self.stale)
        names = {"old": old, "new": old.replace("index.", "index.new.")}
        print(phrase("stale-index", "en", **names), file=sys.stderr)
        remarks = [phrase("stale-index", self.case.lang, **names), *remarks]
        written = []
        for suffix, data in index_files(self.entries, self.case, remarks, table).items():
            stem = "index.new" if f"index{suffix}" in self.stale else "index"
            written += publish(self.out, stem, {suffix: data})
        return written
