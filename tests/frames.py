"""Frames analysed in PyNite, and written as SAP2000, ETABS and midas export them.

    model = portal(plane=30, flipped={"2"})
    write(model, folder / "model.xlsx", "SAP2000")
    model.on_joint("2", "2", "Dead")    # what member 2 exerts on joint 2, in global axes

Models are in kN and m, with Z upward. Section forces come from PyNite's global end forces by
statics, and from the programs' conventions; nothing here uses calclib.
"""

import csv
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import xlsxwriter

MIDAS_SIGNS = {
    "Axial": "tension",
    "Shear-y": "+y",
    "Shear-z": "+z",
    "Torsion": "+x",
    "Moment-y": "compresses +z",
    "Moment-z": "compresses +y",
    "vertical": "z along +X",
    "ends": "at nodes",
}
PROGRAMS = ("SAP2000", "CSiBridge", "ETABS", "midas", "midas-ja")
IN_KN = {"KN": 1, "kN": 1, "N": 1e-3, "Tonf": 9.80665, "tonf": 9.80665, "Kgf": 9.80665e-3}
IN_KN |= {"Kip": 4.4482216152605, "kips": 4.4482216152605, "Lb": 4.4482216152605e-3}
IN_M = {"m": 1, "cm": 0.01, "mm": 0.001, "in": 0.0254, "ft": 0.3048}
X, Y, Z = np.eye(3)


def options_for(program):
    return {"signs": MIDAS_SIGNS} if program.startswith("midas") else {}


@dataclass
class Loads:
    """In global axes."""

    joints: dict = field(default_factory=dict)  # joint: (FX, FY, FZ, MX, MY, MZ)
    uniform: dict = field(default_factory=dict)  # member: (wX, wY, wZ)
    points: dict = field(default_factory=dict)  # member: (distance from I, (FX, FY, FZ)), or a list

    def points_on(self, member):
        found = self.points.get(member, [])
        return found if isinstance(found, list) else [found]


@dataclass
class Model:
    joints: dict  # name: (X, Y, Z)
    members: dict  # name: (joint I, joint J)
    fixed: tuple
    cases: dict  # name: Loads
    angles: dict = field(default_factory=dict)  # member: local-axis or beta angle, in degrees
    offsets: dict = field(default_factory=dict)  # member: (at I, at J); not written for midas
    meshed: tuple = ()  # members of two elements; not written for midas
    envelopes: dict = field(default_factory=dict)  # name: cases, written as Max and Min
    concurrent: dict = field(default_factory=dict)  # name: cases, written with concurrent forces
    spectra: dict = field(default_factory=dict)  # name: the case whose magnitudes it has
    modes: dict = field(default_factory=dict)  # name: the case whose forces stand for a mode
    are_combined: bool = True  # the cases are written as combinations; midas does not say
    sections: dict = field(default_factory=dict)  # member: (shape, t3, t2, tf, tw); not for midas
    links: dict = field(default_factory=dict)  # name: (joint I, joint J); SAP2000's, not analysed
    histories: dict = field(default_factory=dict)  # name: cases, written as its steps

    @cached_property
    def solved(self):
        from Pynite import FEModel3D

        fe = FEModel3D()
        fe.add_material("steel", 2e8, 7.7e7, 0.3, 0)
        # Equally stiff about both axes, so that turning a member's axes changes no force.
        fe.add_section("box", 0.1, 0.03, 0.03, 0.04)
        for name, position in self.joints.items():
            fe.add_node(name, *map(float, position))
        for name, (i, j) in self.members.items():
            fe.add_member(name, i, j, "steel", "box")
        for name in self.fixed:
            fe.def_support(name, *[True] * 6)
        directions = ("FX", "FY", "FZ", "MX", "MY", "MZ")
        for case, loads in self.cases.items():
            fe.add_load_combo(case, {case: 1})
            for joint, six in loads.joints.items():
                for direction, value in zip(directions, six, strict=False):
                    fe.add_node_load(joint, direction, value, case)
            for member, load in loads.uniform.items():
                for direction, w in zip(directions, load, strict=False):
                    fe.add_member_dist_load(member, direction, w, w, case=case)
            for member in loads.points:
                for at, load in loads.points_on(member):
                    for direction, value in zip(directions, load, strict=False):
                        fe.add_member_pt_load(member, direction, value, at, case)
        fe.analyze_linear(check_stability=False, sparse=False)
        return {
            (name, case): np.ravel(element.F(case))
            for name in self.members
            for element in fe.members[name].sub_members.values()
            for case in self.cases
        }

    def span(self, member):
        i, j = self.members[member]
        return np.subtract(self.joints[j], self.joints[i], dtype=float)

    def length(self, member):
        return float(np.linalg.norm(self.span(member)))

    def on_joint(self, member, joint, case):
        """The force and the moment that a member exerts on one of its joints."""
        start = 6 * self.members[member].index(joint)
        ends = -self.solved[member, case]
        return ends[start : start + 3], ends[start + 3 : start + 6]

    def section(self, member, case, x, after=False):
        """The force and the moment that the part beyond x exerts on the part towards I."""
        along, loads = self.span(member) / self.length(member), self.cases[case]
        ends = self.solved[member, case]
        acting = [(0, ends[:3]), (x / 2, x * np.array(loads.uniform.get(member, (0, 0, 0))))]
        for at, load in loads.points_on(member):
            if at < x or (after and at == x):
                acting.append((at, np.array(load)))
        force = -sum(load for _, load in acting)
        return force, -ends[3:6] - sum(np.cross((at - x) * along, load) for at, load in acting)

    def axes(self, member, program):
        along = self.span(member) / self.length(member)
        up = X if np.hypot(*along[:2]) < 1e-3 else Z
        up = up - along * (up @ along)
        up /= np.linalg.norm(up)
        angle = np.radians(self.angles.get(member, 0))
        up = up * np.cos(angle) + np.cross(along, up) * np.sin(angle)
        if program.startswith("midas"):
            return along, np.cross(up, along), up
        return along, up, np.cross(along, up)

    def six(self, member, case, x, program, after=False):
        """As exported. Each bending moment compresses the positive side of the other axis."""
        force, moment = self.section(member, case, x, after)
        one, two, three = self.axes(member, program)
        # Compression at r, and tension opposite, have a moment along r × (-one).
        bending = [moment @ np.cross(side, -one) for side in (three, two)]
        return np.array([force @ one, force @ two, force @ three, moment @ one, *bending])


def storeys(count=2, bays=2, plane=0.0, flipped=(), span=12.0, height=8.0, **more):
    """A frame in the vertical plane at `plane` degrees from X: 0 is XZ, and 90 is YZ.

    Joints count from 1, up each column in turn. Members count from 1: each column's storeys, then
    the beams that leave it. They are drawn upward and onward, except those in `flipped`.
    """
    onward = np.array([np.cos(np.radians(plane)), np.sin(np.radians(plane)), 0]).round(15)
    across = np.cross(Z, onward)

    def joint(line, level):
        return str(line * (count + 1) + level + 1)

    levels, lines = range(count + 1), range(bays + 1)
    joints = {joint(a, b): tuple(a * span * onward + b * height * Z) for a in lines for b in levels}
    members, beams = {}, []
    for a in lines:
        pairs = [(joint(a, b - 1), joint(a, b)) for b in levels[1:]]
        pairs += [(joint(a, b), joint(a + 1, b)) for b in levels[1:] if a < bays]
        for index, pair in enumerate(pairs):
            name = str(len(members) + 1)
            members[name] = pair[::-1] if name in flipped else pair
            beams += [name] * (index >= count)
    top = joint(0, count)
    at = span * (0.625 if beams[0] in flipped else 0.375)
    cases = {
        "Dead": Loads(uniform=dict.fromkeys(beams, (0, 0, -150))),
        "Live": Loads(points={beams[0]: (at, (0, 0, -900))}),
        "Wind": Loads(joints={top: tuple(700 * onward)}),
        "Across": Loads(joints={top: tuple(120 * across)}),
    }
    return Model(joints, members, tuple(joint(a, 0) for a in lines), cases, **more)


def portal(plane=0.0, flipped=(), **more):
    """Column 1 (joints 1, 2), beam 2 (joints 2, 4) and column 3 (joints 3, 4)."""
    return storeys(1, 1, plane, flipped, **more)


def _places(model, member, case, program):
    """Each station: its distance, whether it is past a point load, its element and that's start."""
    length = model.length(member)
    if program.startswith("midas"):
        return [(length * n / 4, False, 1, 0) for n in range(5)]
    first, last = model.offsets.get(member, (0, 0))
    places = {(float(x), False) for x in np.linspace(first, length - last, 5)}
    for at, _ in model.cases[case].points_on(member) if case in model.cases else ():
        if first <= at <= length - last:
            places |= {(at, False), (at, True)}
    if member not in model.meshed:
        return [(x, after, 1, 0) for x, after in sorted(places)]
    cut = 0.4 * length
    places = sorted(places | {(cut, False)})
    return [(x, after, 1, 0) for x, after in places if x <= cut] + [
        (x, after, 2, cut) for x, after in places if x >= cut
    ]


def _results(model, member, program):
    """(name, kind, detail, place, forces), where detail is a step or (Max or Min, component)."""

    def at(case, place):
        return model.six(member, case, place[0], program, place[1])

    for case in model.cases:
        for place in _places(model, member, case, program):
            yield case, "static", None, place, at(case, place)
    places = _places(model, member, None, program)
    for name, case in model.modes.items():
        yield from ((name, "mode", 1, place, at(case, place)) for place in places)
    for name, case in model.spectra.items():
        yield from ((name, "spectrum", None, place, abs(at(case, place))) for place in places)
    for name, cases in model.histories.items():
        for step, case in enumerate(cases, 1):
            yield from ((name, "step", step, place, at(case, place)) for place in places)
    for word, pick in (("Max", np.argmax), ("Min", np.argmin)):
        for name, cases in model.envelopes.items():
            for place in places:
                rows = np.array([at(case, place) for case in cases])
                yield name, "envelope", (word, None), place, rows[pick(rows, axis=0), range(6)]
        for name, cases in model.concurrent.items():
            for place in places:
                rows = np.array([at(case, place) for case in cases])
                for index in range(6):
                    yield name, "concurrent", (word, index), place, rows[pick(rows[:, index])]


def _csi_rows(model, member, program, scales, metre):
    for name, kind, detail, (x, after, element, start), six in _results(model, member, program):
        types = {"static": "LinStatic", "mode": "LinModal", "spectrum": "LinRespSpec"}
        types |= {"step": "LinDirHist", "envelope": "Combination", "concurrent": "LinMoving"}
        if model.are_combined:
            types["static"] = "Combination"
        step = {"static": ["", ""], "mode": ["Mode", detail], "spectrum": ["Max", ""]}
        step["step"] = ["Time", detail]
        if kind not in step:
            word, index = detail
            step[kind] = [
                word if index is None else f"{word} {'P V2 V3 T M2 M3'.split()[index]}",
                "",
            ]
        in_element = [f"{member}-{element}", (x - start) / metre]
        yield (
            x / metre,
            [name, types[kind], *step[kind]],
            [*(six / scales).tolist(), *in_element],
            after,
        )


def tables(model, program="SAP2000", force="kN", length="m"):
    """{title: rows}, to change before `save` if a test needs to."""
    metre = IN_M[length]
    scales = np.array([IN_KN[force]] * 3 + [IN_KN[force] * metre] * 3)
    at = {name: [float(v) / metre for v in position] for name, position in model.joints.items()}
    if program.startswith("midas"):
        return _midas(model, program, at, scales, force, length)
    units = [force] * 3 + [f"{force}-{length}"] * 3
    found = (_etabs if program == "ETABS" else _sap)(model, program, at, scales, units, length)
    if model.sections:
        found |= _sections(model, program, length)
    if model.links:
        links = ([name, *ends] for name, ends in model.links.items())
        found["Connectivity - Link"] = [["Link", "JointI", "JointJ"], ["Text"] * 3, *links]
    return {title: [[f"TABLE:  {title}"], *rows] for title, rows in found.items()}


def _sections(model, program, length):
    rows = [
        [f"S{member}", shape, *(size / IN_M[length] for size in sizes)]
        for member, (shape, *sizes) in model.sections.items()
    ]
    if program != "ETABS":
        return {
            "Frame Section Assignments": [
                ["Frame", "AnalSect"],
                ["Text", "Text"],
                *([member, f"S{member}"] for member in model.sections),
            ],
            "Frame Section Properties 01 - General": [
                "SectionName Shape t3 t2 tf tw".split(),
                ["Text", "Text", *[length] * 4],
                *rows,
            ],
        }
    return {
        "Frame Assignments - Section Properties": [
            ["UniqueName", "Shape", "Section Property"],
            *([member, shape, f"S{member}"] for member, (shape, *_) in model.sections.items()),
        ],
        "Frame Section Property Definitions - Steel Tube": [
            ["Name", "Total Depth", "Total Width", "Flange Thickness", "Web Thickness"],
            ["", *[length] * 4],
            *([name, *sizes] for name, shape, *sizes in rows if shape == "Steel Tube"),
        ],
    }


def _sap(model, program, at, scales, units, length):
    metre = IN_M[length]
    return {
        "Program Control": [["ProgramName", "Version"], ["Text", "Text"], [program, "24.0.0"]],
        "Joint Coordinates": [
            "Joint CoordSys CoordType XorR Y Z SpecialJt GlobalX GlobalY GlobalZ".split(),
            ["Text"] * 3 + [length] * 3 + ["Yes/No"] + [length] * 3,
            *([name, "GLOBAL", "Cartesian", *xyz, "No", *xyz] for name, xyz in at.items()),
        ],
        "Connectivity - Frame": [
            ["Frame", "JointI", "JointJ", "IsCurved", "Length"],
            ["Text", "Text", "Text", "Yes/No", length],
            *([m, i, j, "No", model.length(m) / metre] for m, (i, j) in model.members.items()),
        ],
        "Frame Local Axes Assignments 1 - Typical": [
            ["Frame", "Angle", "AdvanceAxes"],
            ["Text", "Degrees", "Yes/No"],
            *([member, angle, "No"] for member, angle in model.angles.items()),
        ],
        "Element Forces - Frames": [
            "Frame Station OutputCase CaseType StepType StepNum P V2 V3 T M2 M3 FrameElem "
            "ElemStation".split(),
            ["Text", length, "Text", "Text", "Text", "Unitless", *units, "Text", length],
            *(
                [member, x, *case, *values]
                for member in model.members
                for x, case, values, _ in _csi_rows(model, member, program, scales, metre)
            ),
        ],
    }


def _etabs(model, program, at, scales, units, length):
    metre, heights = IN_M[length], sorted({xyz[2] for xyz in at.values()})

    def story(*joints):
        return f"Story{max(heights.index(at[joint][2]) for joint in joints)}"

    def kind_of(member):
        along = model.span(member)
        return "Beam" if not along[2] else "Brace" if along[:2].any() else "Column"

    plan = list(dict.fromkeys(tuple(xyz[:2]) for xyz in at.values()))
    found = {
        "Point Object Connectivity": [
            ["UniqueName", "Is Auto Point", "Story", "PointBay", "IsSpecial", "X", "Y", "Z"],
            [""] * 5 + [length] * 3,
            *([n, "No", story(n), plan.index(tuple(p[:2])) + 1, "No", *p] for n, p in at.items()),
        ],
        "Frame Assignments - Local Axes": [
            ["Story", "Label", "UniqueName", "Angle"],
            ["", "", "", "deg"],
            *([story(*model.members[m]), "", m, angle] for m, angle in model.angles.items()),
        ],
    }
    for kind in dict.fromkeys(map(kind_of, model.members)):
        own = {m: ends for m, ends in model.members.items() if kind_of(m) == kind}
        bays = {m: frozenset(tuple(at[j][:2]) for j in ends) for m, ends in own.items()}
        order = list(dict.fromkeys(bays.values()))
        label = {m: f"{'D' if kind == 'Brace' else kind[0]}{order.index(bays[m]) + 1}" for m in own}
        found[f"{kind} Object Connectivity"] = [
            ["Unique Name", "Story", f"{kind}Bay", "UniquePtI", "UniquePtJ", "Length"],
            [""] * 5 + [length],
            *([m, story(*e), label[m], *e, model.length(m) / metre] for m, e in own.items()),
        ]
        header = f"Story,{kind},Unique Name,Output Case,Case Type,Step Type,Step Number,Station,"
        found[f"Element Forces - {kind}s"] = [
            (header + "P,V2,V3,T,M2,M3,Element,Elem Station,Location").split(","),
            [""] * 7 + [length, *units, "", length, ""],
            *(
                [story(*ends), label[m], m, *case, x, *values, "After" * after]
                for m, ends in own.items()
                for x, case, values, after in _csi_rows(model, m, program, scales, metre)
            ),
        ]
    return found


def _midas(model, program, at, scales, force, length):
    words = "Node Element Type B-Angle Elem Load Part Component Step Axial Shear-y Shear-z Torsion"
    words += " Moment-y Moment-z"
    if program == "midas-ja":
        words = "節点 要素 タイプ β角度 要素 荷重 位置 成分 ステップ"
        words += " 軸力 せん断-y せん断-z ねじり 曲げ-y 曲げ-z"
    node, element, type_, beta, *keys = words.split()
    keys, titles = keys[:5], keys[5:]
    rows = [keys + [f"{t} ({force}{f'*{length}' * (i > 2)})" for i, t in enumerate(titles)]]
    for member, (i, j) in model.members.items():
        for name, kind, detail, place, six in _results(model, member, program):
            quarter = round(4 * place[0] / model.length(member))
            part = {0: f"I[{i}]", 4: f"J[{j}]"}.get(quarter, f"{quarter}/4")
            load = {"mode": "Mode 1", "spectrum": f"{name}(RS)"}.get(kind, name)
            if kind in ("envelope", "concurrent"):
                load = f"{name}({detail[0].lower()})"
            component = titles[detail[1]] if kind == "concurrent" else ""
            step = detail if kind == "step" else ""
            rows.append([member, load, part, component, step, *(six / scales).tolist()])
    return {
        "Nodes": [[node, *(f"{a}({length})" for a in "XYZ")], *([n, *p] for n, p in at.items())],
        "Elements": [
            [element, type_, f"{beta} ([deg])", f"{node}1", f"{node}2", f"{node}3"],
            *([m, "BEAM", model.angles.get(m, 0), *e, 0] for m, e in model.members.items()),
        ],
        "Beam Force": rows,
    }


def save(found, path, encoding="utf-8", delimiter=","):
    """As a workbook, as one CSV file of `TABLE:` blocks, or, with no suffix, as a folder of CSV."""
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
            for title, rows in found.items():
                sheet = book.add_worksheet(title[:31])
                for index, row in enumerate(rows):
                    sheet.write_row(index, 0, row)
        return path
    if path.suffix:
        files = {path: []}
        for title, rows in found.items():
            titled = str(rows[0][0]).startswith("TABLE:")
            files[path] += [*([] if titled else [[f"TABLE:  {title}"]]), *rows, []]
    else:
        path.mkdir(exist_ok=True)
        files = {path / f"{title}.csv": rows for title, rows in found.items()}
    for file, rows in files.items():
        with file.open("w", encoding=encoding, newline="") as stream:
            csv.writer(stream, delimiter=delimiter).writerows(rows)
    return path


def write(model, path, program="SAP2000", force="kN", length="m", encoding="utf-8"):
    return save(tables(model, program, force, length), path, encoding)
