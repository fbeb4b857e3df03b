"""The inputs of the report `box-corner`: those of the methods, and the corner as it is built."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from calclib import Fault, Input, Inputs, Rule, Text
from calclib.steel import materials
from calclib.steel.box_corner import plates
from calclib.steel.box_corner.inputs import (
    CORNER_INPUTS,
    FROM_A_FRAME,
    MEMBERS,
    RUNS_THROUGH,
    SHAPES,
    side_of,
)
from calclib.steel.box_corner.seismic import MU_M

_OUT_OF_PLANE = {
    "M_z": ("kN*m", Text("Moment out of the frame's plane", "面外曲げモーメント")),
    "V_z": ("kN", Text("Shear out of the frame's plane", "面外せん断力")),
    "T_": ("kN*m", Text("Torque", "ねじりモーメント")),
}
_THICKNESS = Text("Thickness", "板厚")
_REINFORCED = Text("Reinforced length from the panel face", "結合断面からの補強長")
_SPACING = Text(
    "Spacing of the diaphragms, which hold the stiffeners and the webs",
    "縦補剛材と腹板を支持するダイヤフラムの間隔",
)
_SLOPE = Text(
    "Slope of the beam, positive if side a rises away from the column",
    "はりの勾配（a 側が柱から離れるにつれて上る向きを正）",
)
_APART = Text("The plates must not overlap", "板が重なってはならない")


def _of_method(item: Input) -> Input:
    if item.name.startswith("grade"):
        return replace(materials.PLATE_GRADE, name=item.name, text=item.text)
    if item.name in ("a_1", "a_2"):
        return replace(item, text=_SPACING.of(MEMBERS[item.name[-1]]), group="", optional=True)
    return item


def _out_of_plane() -> Iterator[Input]:
    for name, (unit, text) in _OUT_OF_PLANE.items():
        options: dict[str, Any] = {"default": f"0 {unit}", "group": "forces out of the plane"}
        for j, member in MEMBERS.items():
            ends_here = {"shape": [shape for shape in SHAPES if shape not in RUNS_THROUGH[j]]}
            yield Input(name + j, unit, text.of(member), only_if=ends_here, **options)
            for side in "ab":
                of_side, through = text.of(side_of(member, side)), {"shape": RUNS_THROUGH[j]}
                yield Input(name + j + side, unit, of_side, only_if=through, **options)


def _further_plates() -> Iterator[Input]:
    for j, member in MEMBERS.items():
        yield Input(f"L_r{j}", "mm", _REINFORCED.of(member), above=0, group=_reinforcement(j))
    for plate, label in plates.FURTHER_PLATES.items():
        j, place = plate[1], plate[2:]
        options: dict[str, Any] = {}
        if place in ("a", "b"):
            options["only_if"] = {"shape": RUNS_THROUGH[j]}
        elif place == "r":
            options["group"] = _reinforcement(j)
        text = _THICKNESS.of(label)
        yield Input(f"t_{plate}", "mm", text, above=0, optional=place != "r", **options)
        for steel in (materials.PLATE_GRADE, materials.SIGMA_Y):
            text = steel.description.of(label)
            yield replace(steel, name=f"{steel.name}_{plate}", text=text, **options)


def _reinforcement(j: str) -> str:
    return f"the end of the {MEMBERS[j].en}'s reinforcement"


def _review(given: Mapping[str, object]) -> Iterator[Fault]:
    yield from plates.faults(given)
    needed = []
    for j in MEMBERS:
        if f"h_s{j}" in given:
            if f"a_{j}" not in given:
                yield Fault(f"a_{j}", "missing; add it (Spacing of the diaphragms, in mm)")
            flanges = [plate for plate in plates.present(given) if plate.startswith(f"f{j}")]
            needed += [plates.grade_of(plate, given) for plate in flanges]
        if f"t_d{j}" not in given and f"d{j}" in plates.present(given):
            yield Fault(f"t_d{j}", "missing; add it (Thickness of the diaphragm, in mm)")
    if any(grade not in given for grade in needed):
        yield Fault("grade", "missing; the buckling curve depends on it")
    if given.get("ductility") is True:
        grade = plates.grade_of("p", given)
        needed.append(grade)
        taken = materials.guide_grade(given.get(grade)) or given.get("constants_of")
        if grade not in given or (taken and taken not in MU_M):
            yield Fault("ductility", f"the guide covers only the grades {', '.join(MU_M)}")
    yield from materials.constants_faults(given, needed)


AS_BUILT_INPUTS = Inputs(
    [
        *map(_of_method, CORNER_INPUTS.items),
        *_out_of_plane(),
        Input("slope", "%", _SLOPE, at_least="-10 %", at_most="10 %", optional=True),
        materials.CONSTANTS_OF,
        *_further_plates(),
    ],
    rules=[
        *CORNER_INPUTS.rules,
        Rule(
            lambda t_f1a, t_f1b, t_f1r, t_d1, D_1: [t < D_1 for t in (t_f1a, t_f1b, t_f1r, t_d1)],
            _APART,
        ),
        Rule(
            lambda t_f2a, t_f2b, t_f2r, t_d2, D_2: [t < D_2 for t in (t_f2a, t_f2b, t_f2r, t_d2)],
            _APART,
        ),
        Rule(lambda t_w1a, t_w1b, t_w1r, B: [t < B for t in (t_w1a, t_w1b, t_w1r)], _APART),
        Rule(lambda t_w2a, t_w2b, t_w2r, B: [t < B for t in (t_w2a, t_w2b, t_w2r)], _APART),
    ],
    review=_review,
    corner=replace(FROM_A_FRAME, out_of_plane=("T_{}", "V_z{}", "M_z{}")),
)
