"""A step whose words changed is not called unchanged."""

import pytest

from calclib import quantity
from calclib.checking.comments.places import Subject
from calclib.checking.comments.revision import Reading, fate
from calclib.core.stored.result import Result
from calclib.sheet.sheet import Sheet


def result(reason="Tested in full", symbol="u", label="Rolled", head="Width", given=True):
    calc = Sheet({"waive": {"short": reason} if reason else {}} | ({"a": "2 m"} if given else {}))
    a = calc.input("a", "m", default="2 m")
    calc.input("kind", ["r"], default="r", labels={"r": label})
    calc.step("u", 2 * a, symbol=symbol)
    calc.premise("short", a <= quantity("1 m"), "It is short", of=["u"])
    calc.check("resting", calc.u / quantity("9 m"))
    calc.check("apart", a / quantity("9 m"))
    calc.table("sizes", [head], [["wide"]], "Sizes")
    return Result(calc.trace)


def fates(new):
    old = result()
    found = {n: fate(Reading(old, Subject(n), "en", "si"), new) for n in ("", *old.trace.steps)}
    return {name: said for name, said in found.items() if said != "unchanged"}


def test_a_new_reason_shows_at_the_premise_and_at_all_that_rests_on_it():
    said = "waiver's reason changed: Tested in full → Agreed with the client"
    assert fates(result("Agreed with the client")) == dict.fromkeys(("", "short", "resting"), said)


def test_a_withdrawn_waiver():
    assert fates(result(""))["short"].endswith("reason changed: Tested in full → —")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, {}),
        ({"symbol": "v"}, {"u": "description changed"}),
        ({"label": "Welded"}, {"kind": "description changed"}),
        ({"head": "Depth"}, {"sizes": "description changed"}),
        ({"given": False}, {"a": "description changed"}),
    ],
)
def test_other_words_of_a_step(change, expected):
    assert fates(result(**change)) == expected
