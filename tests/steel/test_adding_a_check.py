"""Each notebook's note on adding a check, followed to the letter in a copy."""

import json

import pytest
from support import calculate, summary

from calclib.libraries import find_report
from calclib.notebook.source.declared_inputs import read_notebook


def with_own_check(folder, report, **changes):
    path = find_report(report).path
    notebook = json.loads(path.read_bytes())
    (note,) = (c for c in notebook["cells"] if "remove-cell" in c["metadata"].get("tags", ()))
    code = "".join(note["source"]).split("```python")[1].split("```")[0]
    note.update(cell_type="code", metadata={}, source=code)
    (copy := folder / "copy.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    return calculate(copy, read_notebook(path).examples, **changes)


def own_ratios(calc):
    checks = summary(calc)["checks"].items()
    return {name: check["ratio"] for name, check in checks if name.startswith("own_limit")}


@pytest.mark.parametrize(("shape", "legs"), [("L", "1 2"), ("T", "1a 1b 2"), ("X", "1a 1b 2a 2b")])
def test_a_check_added_to_the_corner_is_made_on_every_leg(tmp_path, shape, legs):
    forces = dict.fromkeys(f"{force}_{j}" for force in "MNV" for j in "12")
    for number, leg in enumerate(legs.split(), 1):
        forces |= {f"M_{leg}": f"{3000 * number} kN*m", f"N_{leg}": "900 kN", f"V_{leg}": "700 kN"}
    calc = with_own_check(tmp_path, "box-corner", shape=shape, **forces)
    assert own_ratios(calc) == pytest.approx(
        {f"own_limit_{j}": abs(calc[f"sigma_mi_{j}"].value) / (0.6 * 313) for j in legs.split()}
    )


@pytest.mark.parametrize(
    ("report", "changes", "count"),
    [
        ("angle-connection", {}, 1),
        ("beam-bracing", {}, 1),
        ("stiffened-plate", {}, 1),
        ("corner-fe", {"mesh": 8}, 1),
        ("curved-corner", {"mesh": 8}, 2),
    ],
)
def test_the_other_notes_add_their_checks(tmp_path, report, changes, count):
    ratios = own_ratios(with_own_check(tmp_path, report, **changes))
    assert len(ratios) == count
    assert all(0 < ratio < 2 for ratio in ratios.values())
