"""A case is a value, whichever way it is made."""

import copy
import pickle
from dataclasses import FrozenInstanceError, replace

import pytest
import yaml
from support import CASES, ROOT

from calclib.core.errors import InputError
from calclib.run.batch.rows import read_rows
from calclib.run.cases.reading import case_from, read_case
from calclib.run.runner import prepare

CORNER = ROOT / "reports" / "corner.yaml"
NESTED = {
    "report": "own.ipynb",
    "title": {"project": {"en": "Pier #3", "ja": "第3橋脚"}, "job": "null"},
    "assumptions": ["Loads: model 4"],
    "inputs": {"n": 2, "on": True, "t": [{"x": "1 m"}], "loads": {"frame": "a.csv", "joint": 4}},
}


def content(case):
    return replace(case, places={})


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_mapping_gives_the_case_that_its_file_does(path):
    case = read_case(path)
    data = yaml.load(path.read_text(encoding="utf-8"), yaml.BaseLoader)
    assert content(case_from(data, path)) == content(case)
    assert content(case_from(case.data(path.parent), path)) == content(case)


def test_a_mappings_texts_are_whole_and_its_numbers_are_spelt():
    case = case_from(NESTED)
    assert case.title == {"project": "Pier #3", "job": "null"}
    assert case.inputs == {"n": "2", "on": "true", "t": ""}
    assert (case.frame, case.faults) == ({"frame": ["a.csv"], "joint": "4"}, [])


def test_a_mapping_is_refused_as_a_file_is():
    data = read_case(CORNER).data(CORNER.parent) | {"lang": "fr", "titel": {}}
    data["inputs"] |= {"B": 2000, "Ｂ": "2 m"}
    with pytest.raises(InputError) as refusal:
        prepare(case_from(data))
    expected = ("Did you mean title?", "choose one of en, ja", "B is repeated; keep one", "unit")
    for fault, words in zip(refusal.value.faults, expected, strict=True):
        assert fault.place == "case.yaml"
        assert words in fault.problem
    data["inputs"]["B"] = data
    with pytest.raises(InputError, match="levels of nesting"):
        case_from(data)


def test_a_row_gives_the_case_that_the_same_changes_do(tmp_path):
    (tmp_path / "rows.csv").write_text("name,t_w [mm],element\nA,25,P1\nB,,\n")
    base = read_case(CORNER)
    (first, second), _ = read_rows(base, str(tmp_path / "rows.csv"))
    changed = read_case(CORNER, ["t_w=25 mm", "title.element=P1"])
    assert content(first.case) == replace(content(changed), changes=())
    assert (second.blank, second.case.title) == (["t_w"], base.title)
    assert base == read_case(CORNER)


@pytest.mark.parametrize(
    "sent", [copy.copy, copy.deepcopy, lambda c: pickle.loads(pickle.dumps(c))]
)
def test_no_part_of_a_case_can_be_changed(sent):
    case = sent(case_from(NESTED).with_value("L", "6 m", "here"))
    with pytest.raises(FrozenInstanceError):
        case.lang = "ja"
    for part in (case.inputs, case.places, case.rows["t"], case.rows["t"][0], case.frame["frame"]):
        with pytest.raises(TypeError, match="with_value"):
            part.clear()
    assert case.rows == {"t": [{"x": "1 m"}]}


def test_preparing_a_case_leaves_it_as_it_was():
    path = ROOT / "notebooks" / "stiffened-plate.ipynb"
    case = read_case(path)
    assert len(prepare(case).case.warnings) == 1
    assert case == read_case(path)


def test_a_released_program_still_changes_its_case_in_place():
    from calclib.run.case import Case, read_case

    case = read_case(CORNER, changes=["B=2100 mm"])
    assert isinstance(case, Case)
    inputs = case.inputs
    case.lang = "ja"
    case.assign("title.job", "7", "script")
    inputs["t_w"] = "25 mm"
    case.assumptions.append("Calm weather")
    given = prepare(case).parameters()
    assert (given["lang"], given["title"]["job"]) == ("ja", "7")
    assert (given["B"], given["t_w"]) == ("2100 mm", "25 mm")
    made = Case(CORNER, "box-corner", inputs)
    made.assign("title.jbo", "7", "script")
    with pytest.raises(InputError, match="script: jbo"):
        prepare(made)
