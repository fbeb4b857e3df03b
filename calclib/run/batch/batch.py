"""`calclib batch`: make the reports that are not up to date, then the index."""

import contextlib
import hashlib
import json
import sys
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from tqdm import tqdm

from calclib.core.errors import CalcError, InputError, refuse
from calclib.phrases import phrase
from calclib.readers.tables.grid import Reference
from calclib.run.batch.index import Entry, index_files
from calclib.run.batch.job_files import JobFiles
from calclib.run.batch.pools import WAIT, Workers, locally, on_cluster
from calclib.run.batch.rows import read_rows
from calclib.run.batch.worker import Made
from calclib.run.cases.case import Case
from calclib.run.files_read import FilesRead
from calclib.run.publish import publish, withdraw
from calclib.run.runner import check_destination, check_folder

_INDEX = [f"index{suffix}" for suffix in (".pdf", ".html", ".xlsx")]
_WAITING = "waiting"


def _spare(index: str) -> str:
    return index.replace(".", ".new.")


def _hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    return {suffix: hashlib.sha256(data).hexdigest() for suffix, data in files.items()}


@dataclass
class Batch:
    case: Case
    table: Reference
    out: Path
    entries: list[Entry] = field(default_factory=list)
    skipped: int = 0
    stale: list[str] = field(default_factory=list)
    """Index files that could not be replaced."""

    def _up_to_date(self, name: str, fingerprint: str, folder: Path | None) -> Entry | None:
        """A report counts only if its files are still the ones that were made."""
        try:
            stamp = json.loads((self.out / ".calclib" / f"{name}.json").read_bytes())
            files = {
                suffix: (self.out / f"{name}{suffix}").read_bytes() for suffix in stamp["files"]
            }
            is_intact = stamp["fingerprint"] == fingerprint and stamp["files"] == _hashes(files)
            if is_intact and FilesRead(**stamp["read"]).still_stand(folder):
                return Entry(name, stamp["status"], "", stamp["summary"])
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return None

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
            return self._run(timeout, workers, scheduler, wait)

    def _run(
        self, timeout: float, workers: Workers, scheduler: str | None, wait: float
    ) -> list[Path]:
        rows, grid = read_rows(self.case, self.table)
        check_folder(self.out)
        indexes = [(self.out / name).resolve() for name in ("index.xlsx", "index.new.xlsx")]
        if grid.path.resolve() in indexes:
            raise refuse("--out", "the index would overwrite the table; choose another folder")
        remarks = [text(self.case.lang) for text in (*self.case.warnings, *grid.warnings)]
        for remark in remarks:
            print(remark, file=sys.stderr)
        pending: list[tuple[str, str, JobFiles]] = []
        for row in rows:
            try:
                job = row.job()
                check_destination(job, self.out, row.name)
            except InputError as error:
                self._record(Entry(row.name, "refused", str(error), {}))
                continue
            files = JobFiles.of(job, self.out)
            fingerprint = files.packed().fingerprint()
            if entry := self._up_to_date(row.name, fingerprint, files.folder):
                self._record(entry)
                self.skipped += 1
            else:
                pending.append((row.name, fingerprint, files))
        if pending:
            needed = [files for *_, files in pending]
            if scheduler:
                outcomes = on_cluster(needed, timeout, scheduler, wait)
            else:
                outcomes = locally(needed, timeout, workers)
            self._make(pending, outcomes)
        return self._write_index(remarks, grid.record("batch"))

    def _make(
        self, pending: list[tuple[str, str, JobFiles]], outcomes: Iterable[tuple[int, Made]]
    ) -> None:
        withdrawn = False
        try:
            for index, made in tqdm(outcomes, total=len(pending), unit="report"):
                name, fingerprint, _ = pending[index]
                if made.files:
                    # If the batch is killed, the old index must not speak for new reports.
                    self._remove([*_INDEX, *map(_spare, _INDEX)])
                    withdrawn = True
                    self._place(name, fingerprint, made)
                self._record(Entry(name, made.status, made.problem, made.summary))
        except BaseException:
            if withdrawn:
                print(
                    "The batch did not finish. Its reports are kept, but it has no current index; "
                    "run it again to go on.",
                    file=sys.stderr,
                )
            raise

    def _remove(self, names: Iterable[str]) -> None:
        for name in names:
            with contextlib.suppress(OSError):  # it is open elsewhere
                (self.out / name).unlink()

    def _place(self, name: str, fingerprint: str, made: Made) -> None:
        stamp = {
            "fingerprint": fingerprint,
            "files": _hashes(made.files),
            "read": asdict(made.read),
            "status": made.status,
            "summary": made.summary,
        }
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
        with contextlib.suppress(OSError):  # without its stamp, the report is only made again
            (self.out / ".calclib").mkdir(exist_ok=True)
            (self.out / ".calclib" / f"{name}.json").write_text(json.dumps(stamp), encoding="ascii")

    def _write_index(self, remarks: list[str], table: Mapping[str, str]) -> list[Path]:
        """Write each file by itself, so that one that is open elsewhere holds up no other."""
        written = []
        self._remove(map(_spare, _INDEX))
        for suffix, data in index_files(self.entries, self.case, remarks, table).items():
            try:
                written += publish(self.out, "index", {suffix: data})
            except CalcError:
                self.stale.append(f"index{suffix}")
        if not self.stale:
            return written
        names = {"old": ", ".join(self.stale), "new": ", ".join(map(_spare, self.stale))}
        print(phrase("stale-index", "en", **names), file=sys.stderr)
        remarks = [phrase("stale-index", self.case.lang, **names), *remarks]
        written = []
        for suffix, data in index_files(self.entries, self.case, remarks, table).items():
            stem = "index.new" if f"index{suffix}" in self.stale else "index"
            written += publish(self.out, stem, {suffix: data})
        return written
