"""A viaduct: piers with every check and 200 load cases, as a batch and as a book."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from load_tables import write_table
from measure import CALCLIB, ROOT, bare_papermill, command

sys.path.insert(0, str(ROOT / "tests"))
from frames import Loads, Model, save, tables

CASES, BATCH, BOOK = 200, 24, 100
PIER = (ROOT / "reports" / "pier.yaml").read_text(encoding="utf-8")


def portals(count: int) -> Model:
    """Each has its own span, and three basic loads."""
    joints, members = {}, {}
    for n in range(count):
        for side, y in (("A", 0), ("B", 12 + n / 10)):
            joints |= {f"{side}{n}-foot": (35 * n, y, 0), f"{side}{n}": (35 * n, y, 9)}
            members[f"column-{side}{n}"] = (f"{side}{n}-foot", f"{side}{n}")
        members[f"beam-{n}"] = (f"A{n}", f"B{n}")
    feet = tuple(name for name in joints if name.endswith("foot"))

    def loads(deck: float, left: float, right: float) -> Loads:
        sides = (("A", left), ("B", right))
        return Loads(
            {f"{side}{n}": (0, 900 * f, 0) for side, f in sides for n in range(count)},
            {f"beam-{n}": (0, 0, -650 * deck) for n in range(count)},
        )

    return Model(joints, members, feet, {str(n): loads(*f) for n, f in enumerate(np.eye(3))})


def write_export(path: Path) -> None:
    """The basic loads are analysed, and their combinations superposed."""
    found = tables(portals(BOOK // 2), "SAP2000", "KN")
    rows = found["Element Forces - Frames"]
    members: dict[str, list[list[Any]]] = {}
    for row in rows[3:]:
        members.setdefault(row[0], []).append(row)
    factors = np.random.default_rng(1).uniform([0.6, -1, -1], [1.1, 1, 1], (CASES, 3))
    del rows[3:]
    for own in members.values():
        basic = np.array([row[6:12] for row in own]).reshape(3, -1, 6)
        for n, combined in enumerate(np.tensordot(factors, basic, 1).tolist()):
            stations = zip(own, combined, strict=False)
            rows += (
                [*row[:2], f"LC{n}", "Combination", *row[4:6], *six, *row[12:]]
                for row, six in stations
            )
    save(found, path)


def batch_files(folder: Path) -> tuple[Path, Path]:
    """Each pier has loads of its own."""
    for n in range(BATCH):
        write_table(folder / f"loads{n}.csv", CASES, seed=n)
    (case := folder / "pier.yaml").write_text(
        PIER.replace("pier-loads.xlsx", "loads0.csv"), "utf-8"
    )
    rows = (f"P{n},{2000 + 5 * n},loads{n}.csv\n" for n in range(BATCH))
    (table := folder / "piers.csv").write_text("name,B [mm],loads\n" + "".join(rows))
    return case, table


def book_file(folder: Path, count: int, first_web: int = 24) -> Path:
    if not (export := folder / "viaduct.xlsx").exists():
        write_export(export)
    framed = PIER.replace("pier-loads.xlsx", "{frame: viaduct.xlsx}")
    (folder / "framed.yaml").write_text(framed, "utf-8")
    joints = [f"{side}{n}" for n in range(count // 2) for side in "AB"]
    rows = (f"{j},{j},{2000 + 2 * n},{24 if n else first_web}\n" for n, j in enumerate(joints))
    (folder / f"corners{count}.csv").write_text("name,joint,B [mm],t_w [mm]\n" + "".join(rows))
    (book := folder / f"book{count}.yaml").write_text(
        "title: {date: 2026-12-20}\n"
        f"chapters: [{{case: framed.yaml, table: corners{count}.csv, detail: summary}}]"
    )
    return book


def run(folder: Path) -> Iterator[str]:
    bare = bare_papermill(folder)
    yield f"papermill on one cell: {bare:.2f} s"
    case, table = batch_files(folder)
    each = command(*CALCLIB, "batch", case, "--table", table, "--jobs", 2).seconds / BATCH
    yield f"{BATCH} piers on 2 workers: {each:.2f} s each; {each / bare:.2f} times (target 0.55)"

    small, large = (
        command(*CALCLIB, "book", book_file(folder, count), "--jobs", 2, memory=True)
        for count in (10, BOOK)
    )
    yield (
        f"a book of {BOOK} piers in summary: {large.seconds:.1f} s, {large.megabytes:.0f} MB; "
        f"{large.seconds / bare:.1f} times (target 30, under 2,000 MB)"
    )
    yield (
        f"a book of 10: {small.seconds:.1f} s, {small.megabytes:.0f} MB; ten times the piers take "
        f"{large.seconds / small.seconds:.1f} times the time and "
        f"{large.megabytes / small.megabytes:.1f} times the memory"
    )
    again = command(*CALCLIB, "book", book_file(folder, BOOK, first_web=25), "--jobs", 2).seconds
    yield f"the book again, one pier changed: {again:.1f} s; {again / bare:.1f} times (target 8)"
