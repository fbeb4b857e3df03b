"""Users hold copies of the first release's notebooks, and traces that cite its formulas.

`notebooks/` and `formulas.json` (a hash of each formula) are that release's. Never change them.
"""

import hashlib
import json
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest
from support import CASES, assert_matches, files_of

from calclib.aliases import MOVED, present_name
from calclib.core.expression.node import to_data

HERE = Path(__file__).parent


@pytest.mark.parametrize(
    "case",
    [
        "corner-nakai",
        "corner-guide",
        "stiffened-plate",
        "beam-one-end-yields",
        "angles-seats-and-webs",
        "curved-corner-screening",
        "fe-curved",
    ],
)
def test_a_copied_notebook_still_makes_its_report(tmp_path, kernel, case):
    text = (CASES / f"{case}.yaml").read_text(encoding="utf-8")
    first, _, inputs = text.partition("\ninputs:")
    report = first.split("report:")[1].split()[0]
    table = "curved-corner-table4.csv"
    (tmp_path / table).write_bytes((CASES / table).read_bytes())
    (tmp_path / "copy.ipynb").write_bytes((HERE / "notebooks" / f"{report}.ipynb").read_bytes())
    inputs = inputs.partition("\nwaive:")[0]
    (path := tmp_path / "case.yaml").write_text(f"report: copy.ipynb\ninputs:{inputs}", "utf-8")
    assert_matches(json.loads(files_of(kernel, path)[".json"]), case)


def test_every_formula_is_found_by_its_first_origin_and_is_unchanged():
    for origin, expected in json.loads((HERE / "formulas.json").read_bytes()).items():
        found = resolve_name(origin)
        limits, places = map(to_data, found.terms.valid), (r.place.en for r in found.terms.refs)
        content = json.dumps([found.parameters, to_data(found.node), [*limits], [*places]])
        assert found.origin == present_name(origin)
        assert hashlib.sha256(content.encode()).hexdigest()[:12] == expected, origin


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_alias_gives_the_modules_own_names(old, new):
    earlier, present = import_module(old), import_module(new)
    names = [name for name in vars(present) if not name.startswith("_")]
    own = [name for name in names if getattr(getattr(present, name), "__module__", "") == new]
    assert own or earlier is present
    assert all(getattr(earlier, name) is getattr(present, name) for name in own)
    assert import_module(new).__spec__.name == new


@pytest.mark.parametrize("method", ["box_corner", "curved_corner"])
def test_a_copied_notebook_takes_only_the_inputs_that_it_uses(method):
    module = import_module(f"calclib.steel.{method}")
    later = {"box_corner": ["t_p", "n_w1", "M_2a"], "curved_corner": ["n_f", "d_p", "nu_b"]}[method]
    assert module.CORNER_INPUTS.unknown(later) == []
    assert [fault.place for fault in module.INPUTS.unknown(later)] == later
