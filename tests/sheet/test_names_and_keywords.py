"""How steps are found by name, and how the calls describe themselves."""

import inspect
import json
from dataclasses import fields

import pytest

from calclib import Calc, CalcError, Input, Inputs, Text
from calclib.notebook.error_hints import explained


@pytest.mark.parametrize("name", ["units", "text", "step", "steps", "trace", "label", "sheet"])
def test_a_step_may_have_the_name_of_an_attribute(name):
    calc = Calc()
    L = calc.input("L", "6 m")
    calc.step(name, 2 * L)
    assert getattr(calc.steps, name).to("m") == calc.steps[name].to("m") == calc[name].to("m") == 12
    assert calc.check("short", L <= calc[name]).value == 0.5
    calc.text("Prose is still written.")
    calc.finish()
    assert calc.units == "si"
    hint = explained("NameError", f"name '{name}' is not defined", "", {"calc": calc})
    assert hint.endswith(f"write calc.steps.{name}")


@pytest.mark.parametrize("name", ["builder", "scope", "block", "rows", "least", "catalogue"])
def test_the_kits_own_words_hide_no_step(name):
    calc = Calc()
    calc.step(name, 3)
    assert getattr(calc, name).value == 3


def test_a_part_lists_its_own_steps_and_finds_the_others():
    calc = Calc()
    L = calc.input("L", "6 m")
    calc.not_checked("Fatigue")
    beam = calc.part("1")
    beam.step("half", L / 2)
    assert list(calc.steps) == ["L", "half_1"]
    assert dir(beam.steps) == ["half"]
    assert (beam.steps.half.to("m"), beam.steps.L.to("m")) == (3, 6)
    assert beam.sheet is L.sheet is calc
    with pytest.raises(AttributeError, match="no step is named halve"):
        _ = beam.steps.halve


def test_no_call_hides_its_keywords():
    methods = inspect.getmembers(Calc, inspect.isfunction)
    open_ended = {name for name, f in methods if inspect.getfullargspec(f).varkw}
    assert open_ended == {"part", "include", "external"}  # whose keywords the author names
    assert {field.name for field in fields(Input)} < inspect.signature(Calc.input).parameters.keys()


def test_a_check_is_told_why_it_has_no_unit():
    with pytest.raises(TypeError) as error:
        Calc().check("bending", 0.5, unit="m")
    assert "a pure number" in explained("TypeError", str(error.value), "", {})


def test_two_lists_of_choices_are_refused():
    with pytest.raises(CalcError, match="two lists"):
        Calc().input("grade", ["a", "b"], choices=["c"])


def test_the_schema_is_plain_data():
    inputs = Inputs(
        [
            Input("L", "m", Text("Span", "支間"), above=0, at_most="12 m"),
            Input("ends", choices=["pin", "fix"], labels={"fix": "Fixed"}, default="pin"),
            Input("n", whole=True, only_if={"ends": ("fix",)}, group="bolts"),
            Input("holes", columns=Inputs([Input("d", "mm")]), optional=True),
        ]
    )
    L, ends, n, holes = json.loads(json.dumps(inputs.schema())).values()
    assert (L["type"], L["unit"], L["required"]) == ("number", "m", True)
    assert L["description"] == {"en": "Span", "ja": "支間"}
    assert L["limits"] == {"above": 0, "at_most": "12 m"}
    assert (ends["choices"], ends["default"], ends["required"]) == (["pin", "fix"], "pin", False)
    assert ends["labels"]["fix"]["en"] == "Fixed"
    assert (n["type"], n["only_if"], n["group"]) == ("whole", {"ends": ["fix"]}, "bolts")
    assert (holes["type"], holes["required"]) == ("table", False)
    assert holes["columns"]["d"]["unit"] == "mm"
