"""Case files whose loads come from a frame's export, and what they give."""

import numpy as np
import yaml
from frames import Loads, Model
from support import calculate

from calclib.core.stored.result import Result
from calclib.run.case import read_case
from calclib.run.runner import prepare

BOX = {"method": "nakai", "grade": "SM490", "B": "1200 mm", "D_1": "1800 mm", "D_2": "1400 mm"}
BOX |= {"t_f1": "36 mm", "t_f2": "36 mm", "t_w": "28 mm", "nu_s": 1.14, "nu_u": 1.7}
CURVED = {"factors": "given", "alpha": 1.2, "beta": 1.3, "sigma_a": "210 MPa", "t_f": "36 mm"}
CURVED |= {name: BOX[name] for name in ("B", "D_1", "D_2", "t_w")}


def case_file(export, loads, report="box-corner", **inputs):
    plates = BOX if report == "box-corner" else CURVED
    data = {"report": report, "inputs": plates | inputs | {"loads": {"frame": export.name} | loads}}
    (path := export.parent / "case.yaml").write_text(yaml.safe_dump(data), encoding="utf-8")
    return path


def job_of(export, loads, report="box-corner", **inputs):
    return prepare(read_case(case_file(export, loads, report, **inputs)))


def forces(job, case):
    """In kN and m."""
    row = job.loads.loads.row(job.loads.loads.names.index(case))
    return {name: value / (1e6 if name[0] in "MT" else 1e3) for name, value in row.items()}


def result_of(job, row=0):
    result = Result(calculate(job.case.report, job.given(row)).trace, shown=row)
    job.loads.attach(result, row)
    return result


def leaning(degrees=78, flipped=False):
    """Joint 2 has a column that leans, and is loaded out of its plane too."""
    foot = (8 / np.tan(np.radians(degrees)), 0, 0)
    joints = {"1": foot, "2": (0, 0, 8), "3": (12, 0, 0), "4": (12, 0, 8)}
    members = {"1": ("1", "2"), "2": ("4", "2") if flipped else ("2", "4"), "3": ("3", "4")}
    return Model(joints, members, ("1", "3"), {"A": Loads(points={"2": (6, (200, 150, -2000))})})


def at_face(model, member, joint, case, distance, inward):
    """N, V and M, by the meaning of their signs. `inward` points to the inner flange."""
    starts = model.members[member][0] == joint
    away = model.span(member) / model.length(member) * (1 if starts else -1)

    def cut(x):
        force, moment = model.section(member, case, x if starts else model.length(member) - x)
        sense = 1 if starts else -1
        # A push on the inner flange, towards the joint, has a moment along this.
        return -sense * force @ away, sense * moment @ np.cross(inward, -away)

    N, M = cut(distance)
    return N, (cut(distance - 0.01)[1] - cut(distance + 0.01)[1]) / 0.02, M
