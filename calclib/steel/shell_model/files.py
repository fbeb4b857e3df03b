"""The model for another solver (CalculiX or Abaqus .inp), and its results for ParaView (.vtu)."""

from dataclasses import replace
from typing import Any

import numpy as np

from calclib.steel.shell_model.corner import Array
from calclib.steel.shell_model.mesh import Mesh, Region, Tie
from calclib.steel.shell_model.solve import LOADS, fixed_nodes, unit_forces
from calclib.steel.shell_model.stresses import Stresses

_MIRROR = np.array([1, 1, -1])


def mirrored(half: Mesh) -> tuple[Mesh, Array]:
    """Return the whole model, and the mirror image in it of each node of the half."""
    off_plane = half.nodes[:, 2] != 0
    image = np.arange(len(half.nodes))
    image[off_plane] = len(half.nodes) + np.arange(off_plane.sum())
    doubled: dict[str, Any] = {
        name: np.concatenate([getattr(half, name)] * 2)
        for name in ("region", "thickness", "along", "span")
    }
    whole = replace(
        half,
        nodes=np.concatenate([half.nodes, half.nodes[off_plane] * _MIRROR]),
        quads=np.concatenate([half.quads, image[half.quads[:, ::-1]]]),
        ties=[
            *half.ties,
            *(Tie(int(image[t.node]), image[t.masters], t.weights) for t in half.ties),
        ],
        **doubled,
    )
    return whole, image


def whole_forces(half: Mesh) -> Array:
    """Return the forces on the whole model, as [node, direction, load]."""
    forces, image = unit_forces(half)[:, :3], mirrored(half)[1]
    whole = np.zeros((image.max() + 1, 3, 3))
    whole[: len(forces)] = forces
    whole[image] += forces
    return whole


def _numbers(values: Array) -> list[str]:
    return [
        ", ".join(map(str, values[start : start + 12] + 1)) for start in range(0, len(values), 12)
    ]


def inp_text(half: Mesh) -> str:
    """Write the whole model: CalculiX makes a curved half model 7 to 12% too stiff."""
    mesh, forces = mirrored(half)[0], whole_forces(half)
    lines = [
        "*HEADING",
        "Box corner. N and mm. Steps: 100 tf axial, 100 tf m, 100 tf shear.",
        "*NODE, NSET=NALL",
    ]
    lines += [
        f"{n}, {x:.12g}, {y:.12g}, {z:.12g}"
        for n, (x, y, z) in enumerate(mesh.nodes.round(8).tolist(), 1)
    ]
    sections = []
    plates = sorted(set(zip(mesh.region.tolist(), mesh.thickness.tolist(), strict=True)))
    for number, (region, thickness) in enumerate(plates):
        name = f"RIB_{number}" if region == Region.RIB else Region(region).name
        chosen = np.flatnonzero((mesh.region == region) & (mesh.thickness == thickness))
        lines += [
            f"*ELEMENT, TYPE=S4, ELSET={name}",
            *(f"{e + 1}, {_numbers(mesh.quads[e])[0]}" for e in chosen),
        ]
        sections += [f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", f"{thickness:.12g}"]
    tip = np.flatnonzero(np.abs(forces).sum(axis=(1, 2)))
    lines += ["*NSET, NSET=FIXED", *_numbers(fixed_nodes(mesh)), "*NSET, NSET=TIP", *_numbers(tip)]
    lines += [
        "*MATERIAL, NAME=STEEL",
        "*ELASTIC",
        f"{mesh.corner.E:.12g}, {mesh.corner.nu:.12g}",
        *sections,
    ]
    for tie in (tie for tie in mesh.ties if tie.node not in tie.masters):
        for axis in (1, 2, 3):
            terms = [
                f"{m + 1}, {axis}, {-w:.10g}" for m, w in zip(tie.masters, tie.weights, strict=True)
            ]
            first_line = ", ".join([f"{tie.node + 1}, {axis}, 1.0", *terms[:3]])
            lines += ["*EQUATION", "5", first_line, terms[3]]
    lines += ["*BOUNDARY", "FIXED, 1, 6"]
    for load, name in enumerate(LOADS):
        lines += [f"** {name}", "*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        lines += [
            f"{n + 1}, {axis + 1}, {forces[n, axis, load]:.12g}" for n in tip for axis in (0, 1)
        ]
        lines += ["*NODE PRINT, NSET=TIP", "U", "*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]
    return "\n".join(lines) + "\n"


def _data(name: str, values: Array, kind: str = "Float64", components: int = 1) -> str:
    text = " ".join(f"{value:.9g}" for value in values.ravel().tolist())
    return (
        f'<DataArray type="{kind}" Name="{name}" NumberOfComponents="{components}" '
        f'format="ascii">{text}</DataArray>'
    )


def vtu_text(stresses: Stresses) -> str:
    """Write the half model. A stress has three components: longitudinal, transverse and shear."""
    solution, mesh = stresses.solution, stresses.solution.mesh
    count = len(mesh.quads)
    cells = [_data("region", mesh.region, "Int32"), _data("thickness", mesh.thickness)]
    points = []
    for load, name in enumerate(LOADS):
        points.append(_data(f"displacement_{name}", solution.motion[:, :3, load], components=3))
        for level, where in enumerate(("membrane", "top", "bottom")):
            stress = stresses.field[:, level, :, load]
            cells.append(_data(f"{where}_stress_{name}", stress, components=3))
    topology = (
        ("connectivity", mesh.quads),
        ("offsets", 4 * np.arange(1, count + 1)),
        ("types", np.full(count, 9)),
    )
    lines = [
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="0.1" '
        'byte_order="LittleEndian"><UnstructuredGrid>',
        f'<Piece NumberOfPoints="{len(mesh.nodes)}" NumberOfCells="{count}">',
        f"<Points>{_data('points', mesh.nodes, components=3)}</Points>",
        "<Cells>",
        *(_data(name, values, "Int32") for name, values in topology),
        "</Cells><PointData>",
        *points,
        "</PointData><CellData>",
        *cells,
        "</CellData></Piece></UnstructuredGrid></VTKFile>",
    ]
    return "\n".join(lines) + "\n"
