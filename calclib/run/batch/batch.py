"""`calclib batch`: make the reports that are not up to date, then the index."""

import hashlib
import json
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from tqdm import tqdm

from calclib.core.errors import CalcError, InputError, refuse
from calclib.run.batch.index import Entry, index_files
from calclib.run.batch.parcel import Parcel
from calclib.run.batch.pools import locally, on_cluster
from calclib.run.batch.rows import read_rows
from calclib.run.case import Case
from calclib.run.publish import publish
from calclib.run.runner import check_destination, check_folder
from calclib.run.tablefile import table_options

_INDEX = [f"index{suffix}" for suffix in (".pdf", ".html", ".xlsx")]


def _hashes(files: Mapping[str, bytes]) -> dict[str, str]:
    return {suffix: hashlib.sha256(data).hexdigest() for suffix, data in files.items()}


@dataclass
class Batch:
    case: Case
    table: str
    out: Path
    entries: list[Entry] = field(default_factory=list)
    skipped: int = 0

    def _up_to_date(self, name: str, fingerprint: str) -> Entry | None:
        """A report counts only if its files are still the ones that were made."""
        try:
            stamp = json.loads((self.out / ".calclib" / f"{name}.json").read_bytes())
            files = {
                suffix: (self.out / f"{name}{suffix}").read_bytes() for suffix in stamp["files"]
            }
            if stamp["fingerprint"] == fingerprint and stamp["files"] == _hashes(files):
                return Entry(name, stamp["status"], "", stamp["summary"])
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return None

    @cached_property
    def _earlier(self) -> set[str]:
        """Listed once, since a refused row's name may be no path at all."""
        return {path.stem for path in self.out.glob("*.pdf")}

    def _record(self, entry: Entry) -> None:
        self.entries.append(entry)
        if entry.problem:
            if entry.name in self._earlier:
                entry.problem += " (the report of this name is from an earlier run)"
            tqdm.write(f"{entry.name}: {entry.status}: {entry.problem}", sys.stderr)

    def run(self, timeout: float, jobs: int, scheduler: str | None) -> list[Path]:
        rows, warnings = read_rows(self.case, self.table)
        check_folder(self.out)
        if (self.out / "index.xlsx").resolve() == Path(table_options(self.table)["file"]).resolve():
            raise refuse("--out", "the index would overwrite the table; choose another folder")
        remarks = [text(self.case.lang) for text in warnings]
        for remark in remarks:
            print(remark, file=sys.stderr)
        pending: list[tuple[str, str, Parcel]] = []
        for row in rows:
            try:
                job = row.job()
                check_destination(job, self.out, row.name)
            except InputError as error:
                self._record(Entry(row.name, "refused", str(error), {}))
                continue
            parcel = Parcel.of(job, self.out)
            if entry := self._up_to_date(row.name, fingerprint := parcel.packed().fingerprint()):
                self._record(entry)
                self.skipped += 1
            else:
                pending.append((row.name, fingerprint, parcel))
        if pending:
            self._make(pending, timeout, jobs, scheduler)
        return publish(self.out, "index", index_files(self.entries, self.case, remarks))

    def _make(
        self,
        pending: list[tuple[str, str, Parcel]],
        timeout: float,
        jobs: int,
        scheduler: str | None,
    ) -> None:
        parcels = [parcel for *_, parcel in pending]
        outcomes = (
            on_cluster(parcels, timeout, scheduler)
            if scheduler
            else locally(parcels, timeout, jobs)
        )
        for index, made in tqdm(outcomes, total=len(pending), unit="report"):
            name, fingerprint, _ = pending[index]
            if made.files:
                try:
                    # If the batch is killed, the old index must not speak for new reports.
                    for stale in _INDEX:
                        (self.out / stale).unlink(missing_ok=True)
                    publish(self.out, name, made.files)
                    stamp = {
                        "fingerprint": fingerprint,
                        "files": _hashes(made.files),
                        "status": made.status,
                        "summary": made.summary,
                    }
                    (self.out / ".calclib").mkdir(exist_ok=True)
                    (self.out / ".calclib" / f"{name}.json").write_text(
                        json.dumps(stamp), encoding="ascii"
                    )
                except (CalcError, OSError) as error:
                    made.status, made.problem, made.summary = "error", str(error), {}
            self._record(Entry(name, made.status, made.problem, made.summary))
