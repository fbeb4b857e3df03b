"""`calclib frame`: an export's corners as a list, a picture, and a batch for each report."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import yaml

from calclib.core.errors import CalcError, InputError, quoted, refuse
from calclib.core.units.unit import parse_unit
from calclib.drawing.frame_view import Position, frame_picture
from calclib.libraries import reports
from calclib.loads.corner import plates
from calclib.loads.corner.fit import shapes_of, short_legs
from calclib.loads.corner.geometry import SLOPE, Corner, all_corners, split_corners
from calclib.loads.frame_option import read_export
from calclib.notebook.source.declared_inputs import Declared, read_notebook
from calclib.readers.frames.export import OPTIONS
from calclib.readers.tables.grid import Options
from calclib.run.cases.reading import read_case
from calclib.run.paths import is_taken, relative
from calclib.run.runner import check_folder
from calclib.sheet.inputs import Input
from calclib.typeset.element import El, row, table


def _corner_reports() -> dict[str, Declared]:
    found = {}
    for name, report in reports().items():
        with suppress(CalcError):  # a damaged library need not stop the others
            declared = read_notebook(report.path)
            if declared.inputs.corner:
                found[name] = declared
    return found


def _takes(declared: Declared, corner: Corner) -> bool:
    wanted = declared.inputs.corner
    assert wanted is not None
    if corner.shape not in shapes_of(declared.inputs) or corner.is_kinked:
        return False
    if not wanted.angle:
        return corner.is_within(SLOPE)
    with suppress(ValueError):
        return bool(declared.inputs.by_name()[wanted.angle].number(f"{corner.angles[0]:.2f} deg"))
    return False


def _to_fill(declared: Declared) -> list[Input]:
    """Return the inputs that the report's example gives, and the frame does not."""
    wanted = declared.inputs.corner
    assert wanted is not None
    known = {wanted.shape, wanted.angle, *(p.format(leg) for p in wanted.patterns for leg in "12")}
    names = declared.examples.keys() - known
    return [item for item in declared.inputs.items if item.name in names]


def _is_size(item: Input) -> bool:
    return parse_unit(item.unit).dimension == parse_unit("mm").dimension


def _numbered(name: str, separator: str) -> Iterator[str]:
    """Yield the name, and then the name with 2, 3 and so on."""
    yield name
    yield from (f"{name}{separator}{number}" for number in count(2))


def _as_text(cell: str) -> str:
    if re.match(r"[=+@]|-\D", cell):
        raise refuse(quoted(cell), "a spreadsheet would run this name as a formula; rename it")
    return cell


@dataclass
class Survey:
    exports: list[Path]
    out: Path
    settings: Sequence[str] = ()
    """The reader's options, as NAME=VALUE."""
    remarks: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        check_folder(self.out)
        self.stem, self.reports = self.exports[0].resolve().stem, _corner_reports()
        self.options = self._options()
        self.frame = read_export(self.exports, self.options)
        self.corners = self._named([*map(self._as_built, all_corners(self.frame))])
        self.remarks += (
            f"{place}. This is in no table: join them at one joint, or type the forces."
            for place in split_corners(self.frame)
        )
        if not self.corners:
            problem = "no beam meets a column at one joint in this frame."
            raise refuse(self.frame.place, " ".join([problem, *self.remarks[:10]]))
        self.report_of = {name: self._report(name, c) for name, c in self.corners.items()}

    def _path(self, ending: str) -> Path:
        return self.out / f"{self.stem}-{ending.replace('/', '-')}"

    def _options(self) -> Options:
        """Return the reader's options. Those of a case file that is already there serve again."""
        options: Options = {}
        for path in (self._path(f"{report}.yaml") for report in self.reports):
            if path.exists():
                options |= {k: v for k, v in read_case(path).frame.items() if k in OPTIONS}
        for setting in self.settings:
            name, _, value = (part.strip() for part in setting.partition("="))
            if name not in OPTIONS or not value:
                problem = f"write NAME=VALUE, where NAME is one of {', '.join(OPTIONS)}"
                raise refuse("--set", f"{quoted(setting)}: {problem}")
            try:
                options[name] = yaml.load(value, yaml.BaseLoader) if value[0] == "{" else value
            except yaml.YAMLError:
                raise refuse("--set", f"{quoted(setting)}: write {{NAME: VALUE, ...}}") from None
        return options

    def _as_built(self, corner: Corner) -> Corner:
        """Leave out a leg that ends inside the panel, if the sections show how large that is."""
        depths = {
            key[0]: box[0] for key, box, _ in plates.boxes(self.frame, corner, corner.members)
        }
        if len(depths) < 2:
            return corner
        return corner.without(short_legs(self.frame, corner, (depths["1"], depths["2"])))

    @staticmethod
    def _named(corners: list[Corner]) -> dict[str, Corner]:
        at_joint, named = Counter(corner.joint for corner in corners), dict[str, Corner]()
        for corner in corners:
            parts = ["joint", corner.joint]
            if at_joint[corner.joint] > 1:
                parts += [corner.beam[0].member.name, corner.column[0].member.name]
            name = re.sub(r"[^\w-]", "_", "-".join(parts))[:45]
            named[next(one for one in _numbered(name, "_") if one not in named)] = corner
        return named

    def _report(self, name: str, corner: Corner) -> str:
        report = next((r for r, declared in self.reports.items() if _takes(declared, corner)), "")
        if not report:
            self.remarks.append(f"{name} is in no table: no report takes its shape at its angle.")
        wanted = self.reports[report].inputs.corner if report else None
        if wanted and wanted.plates and (problem := plates.no_box(self.frame, corner.members)):
            self.remarks.append(f"{name} is in no table: {problem}.")
            return ""
        try:
            for leg in corner.legs.values():
                leg.member.axes  # noqa: B018  (it refuses axes that are not resolved)
                self.frame.cases_of(leg.member.name)
        except InputError as error:
            self.remarks.append(f"{name} may be refused: {error}")
        return report

    def listing(self) -> El:
        rows = []
        for name, corner in self.corners.items():
            beam = ", ".join(leg.member.name for leg in corner.beam)
            column = ", ".join(leg.member.name for leg in corner.column)
            angle, report = f"{corner.angles[0]:.1f}°", self.report_of[name] or "none"
            place = corner.joint, corner.shape, beam, column, corner.plane
            rows.append(row(name, *place, angle, report))
        head = ("Name", "Joint", "Shape", "Beam", "Column", "Plane", "Angle", "Report")
        return table(["auto"] * len(head), head, rows)

    def write(self) -> list[str]:
        """Write the files. Return a line on each, and the commands that come next."""
        files = {self._path("corners.png"): self._picture()}
        lines, commands = list[str](), list[str]()
        for report in filter(None, dict.fromkeys(self.report_of.values())):
            case, given = self._path(f"{report}.yaml"), set[str]()
            if is_taken(case):
                given = self._given_by(case)
                lines.append(f"Kept {case}")
            else:
                files[case] = self._case_file(report).encode()
                lines.append(f"Fill in the empty inputs of {case}")
            sizes = [
                i for i in _to_fill(self.reports[report]) if _is_size(i) and i.name not in given
            ]
            rows = self._analysed(report, given)
            text = self._table(report, sizes, rows).encode("utf-8-sig")
            # A table that has been changed is never overwritten: the next one gets a number.
            paths = (self._path(f"{name}.csv") for name in _numbered(report, "-"))
            path = next(path for path in paths if not is_taken(path) or path.read_bytes() == text)
            first = self._path(f"{report}.csv")
            if path != first:
                lines.append(f"Kept {first}, which differs from the new table")
            files[path] = text
            if empty := [i.name for i in sizes if any(i.name not in one for one in rows.values())]:
                lines.append(f"Fill in {', '.join(empty)} in {path}")
            if any(rows.values()):
                lines.append(f"Check the sizes in {path}, which are those of the export's sections")
            quote = '"' if " " in str(path) else ""
            command = f"  calclib batch {quote}{case}{quote} --table {quote}{path}{quote}"
            if commands:
                command += f" --out {quote}{self.out / 'out' / report}{quote}"
            commands.append(command)
        self.out.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            if not is_taken(path) or path.read_bytes() != content:
                path.write_bytes(content)
        if commands:
            lines += ["Then:", *commands]
        return [f"Wrote {', '.join(map(str, files))}", *lines]

    def _given_by(self, path: Path) -> set[str]:
        case = read_case(path)
        named = {case.beside(name).resolve() for name in case.frame.get("frame", ())}
        if named != {export.resolve() for export in self.exports}:
            self.remarks.append(f"WARNING: {path} does not name this export under `frame:`.")
        return {name for name, value in case.inputs.items() if value}

    def _picture(self) -> bytes:
        at = {name: joint.position for name, joint in self.frame.joints.items()}
        marks: dict[str, dict[str, Position]] = {}
        for corner in self.corners.values():
            kind = corner.shape if corner.is_within(SLOPE) else f"{corner.shape}, skew"
            marks.setdefault(kind, {})[corner.joint] = at[corner.joint]
        ends = ((member.joint_i, member.joint_j) for member in self.frame.members.values())
        return frame_picture([(at[i], at[j]) for i, j in ends if i in at and j in at], marks)

    def _analysed(self, report: str, given: set[str]) -> dict[str, dict[str, float]]:
        """Return, for each of a report's corners, the sizes that the export's sections give."""
        declared = self.reports[report]
        wanted, known = declared.inputs.corner, declared.inputs.by_name().keys()
        assert wanted is not None
        needed = {item.name for item in _to_fill(declared) if not item.optional}
        rows = {}
        for name, corner in self.corners.items():
            if self.report_of[name] == report:
                sizes = plates.analysed_sizes(self.frame, corner, corner.members, wanted)
                rows[name] = plates.as_inputs(
                    [(names, size) for names, size, _ in sizes if given.isdisjoint(names)],
                    known,
                    needed,
                )
        return rows

    def _table(self, report: str, sizes: list[Input], rows: dict[str, dict[str, float]]) -> str:
        inputs = self.reports[report].inputs
        sizes = [i for i in inputs.items if i in sizes or any(i.name in r for r in rows.values())]
        wanted = inputs.corner
        assert wanted is not None
        head = ["name", "element", "joint", "beam", "column"]
        if wanted.shape:
            head.append(wanted.shape)
        if wanted.angle:
            head.append(f"{wanted.angle} [deg]")
        head += [f"{item.name} [{item.unit}]" for item in sizes]
        text = io.StringIO()
        writer = csv.DictWriter(text, head, extrasaction="ignore")
        writer.writeheader()
        for name, corner in self.corners.items():
            if self.report_of[name] == report:
                place = corner.joint, corner.beam[0].member.name, corner.column[0].member.name
                cells = dict(zip(head, (name, name, *map(_as_text, place)), strict=False))
                cells[wanted.shape] = corner.shape
                cells[f"{wanted.angle} [deg]"] = f"{corner.angles[0]:.2f}"
                for item in (item for item in sizes if item.name in rows[name]):
                    size = parse_unit(item.unit).shown(rows[name][item.name])
                    cells[f"{item.name} [{item.unit}]"] = f"{size:.6g}"
                writer.writerow(cells)
        return text.getvalue()

    def _case_file(self, report: str) -> str:
        """No value is filled in, since an example would pass for a choice."""
        names = [relative(export, self.out) for export in self.exports]
        loads = {"frame": names[0] if len(names) == 1 else names} | self.options
        lines = [f"report: {report}", "title:", "  project:", "inputs:", "  loads:"]
        lines += [f"    {k}: {json.dumps(v, ensure_ascii=False)}" for k, v in loads.items()]
        lines += ["    # cases: [ULS*]  # the design loads; without it, every case is checked"]
        lines += [
            f"  {item.name}:  # {item.hint()}"
            for item in _to_fill(self.reports[report])
            if not _is_size(item)
        ]
        return "\n".join([*lines, ""])
