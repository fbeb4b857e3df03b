"""Nothing in the record of the pages lets a report be checked more lightly."""

import json
from dataclasses import replace

import pytest
import sympy
from support import sheet

from calclib import cases, integral, quantity
from calclib.checking.book import verify_file
from calclib.checking.pages.record_check import RecordCheck
from calclib.checking.pages.script import read_record
from calclib.core.stored.result import Result
from calclib.document.firm import Firm
from calclib.document.record import record
from calclib.document.report import assemble
from calclib.typeset.element import El
from calclib.writers.pdf.file import write_pdf


def document_of(calc, detail="full"):
    def read(printer):
        symbol = El("math", El("mi", "M"))
        headings = [El("heading", "Bending", level=1), El("heading", "Moment ", symbol, level=2)]
        return [*headings, *printer.working(list(calc.trace.steps))[1:]], [], []

    result = Result(calc.trace, title={"date": "2026-01-02"})
    return result, assemble(result, ["Beam"], read, Firm(), detail)


def faults(result, blocks, labels, abridged=False):
    data = json.loads(json.dumps(record(blocks, labels, title_block=True, abridged=abridged)))
    check = RecordCheck(read_record(data), result)
    return check.faults + check.remarks


@pytest.fixture(scope="module")
def beam():
    calc = sheet(w="12 kN/m", L="6 m", M_R="60 kN*m")
    calc.step("M", calc.w * calc.L**2 / 8, unit="kN*m", text="Moment")  # 54 kN·m
    x = calc.variable("x", "m")
    calc.step("V", integral(calc.w * x / calc.L, x, 0, calc.L), unit="kN")
    calc.step("lambda_bar", calc.L / quantity("5 m"), symbol=r"\bar{\lambda}")
    calc.step("A", integral(calc.L * sympy.exp(sympy.sin(x / calc.L)), x, 0, calc.L), unit="m^2")
    calc.check("bending", calc.M <= calc.M_R, text="Bending")
    calc.assume("Pinned ends")
    calc.trace.results.append("M")
    return document_of(calc)


def forged(content, is_meant, change):
    if isinstance(content, str):
        return content
    if is_meant(content):
        return change(content)
    children = (forged(child, is_meant, change) for child in content.children)
    return El(content.tag, *children, **content.attrs)


def reworded(element, old="54", new="14", drop=(), **marks):
    if isinstance(element, str):
        return element.replace(old, new)
    attrs = {key: value for key, value in element.attrs.items() if key not in drop}
    return El(
        element.tag, *(reworded(c, old, new, drop) for c in element.children), **attrs | marks
    )


def step(name):
    return lambda part: part.tag == "step" and part.attrs["step"] == name


def comparison(part):
    return part.tag == "equation" and "54" in part.text and "60" in part.text[-8:]


def working(part):
    return part.tag == "equation" and part.text.startswith("M=w")


def statement(part):
    return part.attrs.get("own_notation")


def result_row(part):
    return part.tag == "row" and part.parts[-1].text == "54 kN·m"


def symbol_row(part):
    return part.tag == "row" and part.text.startswith("MMoment54")


def hidden_in(tag):
    return lambda true: El("seq", El(tag, true), El("remark", "M = 14 kN·m"))


def numeral(text):
    return lambda part: part.tag == "mn" and part.text == text


FORGERIES = {
    "comparison": (comparison, reworded),
    "whole check": (step("bending"), reworded),
    "comparison's sign": (comparison, lambda line: reworded(line, "≤", "≥")),
    "comparison as prose": (comparison, lambda line: El("remark", reworded(line).text)),
    "marked step": (step("M"), lambda block: reworded(block, "12", "11", own_notation=True)),
    "marked line": (working, lambda line: reworded(line, "12", "11", own_notation=True)),
    "unreadable integral": (statement, lambda line: reworded(line, "∫", "∮")),
    "integral with no equals": (statement, lambda line: reworded(line, "=", "≃")),
    "operand of a quadrature": (
        step("A"),
        lambda block: forged(block, numeral("6"), lambda _: El("mn", "5")),
    ),
    "phantom": (working, hidden_in("mphantom")),
    "caption": (working, hidden_in("caption")),
    "picture": (step("M"), hidden_in("image")),
    "loose digit": (numeral("54"), lambda number: El("mrow", "1", number)),
    "numbered digit": (numeral("54"), lambda number: El("mn", "54", number="1")),
    "unmarked sides": (
        lambda p: p.attrs.get("kind") == "sides",
        lambda s: reworded(s, drop=["kind"]),
    ),
    "result with an id": (result_row, lambda line: reworded(line, id="note-1")),
    "result as a head": (result_row, lambda line: reworded(line, head=True)),
    "result unlinked": (result_row, lambda line: reworded(line, drop=["to"])),
    "symbol unlinked": (symbol_row, lambda line: reworded(line, drop=["to"])),
    "heading's number": (
        lambda part: part.attrs.get("id") == "section-2",
        lambda heading: reworded(heading, number="7"),
    ),
    "entry": (lambda part: part.tag == "entry", lambda entry: reworded(entry, "Inputs", "Loads")),
}


def test_the_true_record_is_read_in_full(beam):
    result, document = beam
    assert faults(result, document.blocks, document.labels) == []


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_record_is_a_mismatch(beam, name):
    result, document = beam
    whole = forged(El("seq", *document.blocks), *FORGERIES[name])
    if "unlinked" in name:
        whole = forged(whole, lambda p: p.tag == "ref" and "to" not in p.attrs, lambda p: p.text)
    found = faults(result, whole.parts, document.labels)
    assert any("not printed" in fault or "leaves out" in fault for fault in found), found


def test_a_report_with_working_cannot_call_itself_abridged(beam):
    result, document = beam
    blocks = [block for block in document.blocks if not step("M")(block)]
    assert "the step M is not printed" in faults(result, blocks, document.labels, abridged=True)


def test_a_summary_keeps_its_assumptions():
    calc = sheet(L="6 m")
    calc.assume("Pinned ends")
    result, document = document_of(calc, "summary")
    blocks = [block for block in document.blocks if block.attrs.get("kind") != "assumptions"]
    assert "page 1 leaves out 'Pinned ends'" in faults(result, blocks, document.labels, True)


@pytest.mark.parametrize(
    "written",
    [
        lambda c: c.E <= c.R,
        lambda c: c.R > 2 * c.E - c.R / 3,
        lambda c: c.E < quantity("120 kN"),
        lambda c: quantity("100 kN") <= c.R,
        lambda c: -c.E <= c.R,
        lambda c: c.E <= -c.R,
        lambda c: c.E <= c.R - c.R,
        lambda c: abs(c.E) >= quantity("2 tf"),
        lambda c: c.E / c.R <= 1,
        lambda c: c.E / c.R + (c.E / c.R) ** 2 <= 1.2,
        lambda c: c.T <= quantity("60 °C"),
        lambda c: c.p <= quantity("4 %"),
        lambda c: sympy.sqrt(c.E * c.R) <= sympy.Max(c.E, c.R),
        lambda c: cases((c.p > quantity("1 %"), c.E), otherwise=c.R) <= c.R,
    ],
)
def test_every_comparison_is_read_back(written):
    calc = sheet(E="120 kN", R="150000 N", T="35 °C", p="6 %")
    calc.check("c", written(calc))
    result, document = document_of(calc)
    assert faults(result, document.blocks, document.labels) == []


@pytest.fixture
def verified(beam, tmp_path):
    """Verifies pages that were changed, with the true record."""

    def verify(is_meant, change, own_layout=True):
        result, document = beam
        result = replace(result)
        result.printed = record(document.blocks, document.labels, title_block=own_layout)
        blocks = forged(El("seq", *document.blocks), is_meant, change).parts
        pdf = write_pdf(replace(document, blocks=blocks, attachment=result.json))
        (tmp_path / "beam.pdf").write_bytes(pdf)
        lines, is_sound = verify_file(tmp_path / "beam.pdf")
        return is_sound, "\n".join(lines)

    return verify


def heading(number):
    return lambda part: part.tag == "heading" and part.attrs.get("number") == number


def entry(number):
    return lambda part: part.tag == "entry" and part.parts[0].text == number


ALTERED = {
    "number": (heading("2"), lambda h: reworded(h, number="3")),
    "cut": (heading("2"), lambda h: reworded(h, "Inputs", "Input")),
    "number before a symbol": (heading("3.1"), lambda h: reworded(h, number="3")),
    "entry's number": (entry("2"), lambda e: reworded(e, "2", "3")),
    "entry's words": (entry("2"), lambda e: reworded(e, "Inputs", "Scope")),
    "entry's page": (entry("2"), lambda e: reworded(e, target="section-5")),
}


@pytest.mark.parametrize("name", ALTERED)
def test_an_altered_heading_or_entry_is_a_mismatch(verified, name):
    is_sound, said = verified(*ALTERED[name])
    assert not is_sound, said
    assert "heading" in said or "contents" in said


@pytest.mark.parametrize("own_layout", [True, False])
def test_true_pages_verify_with_nothing_listed(verified, own_layout):
    assert "\nVERIFIED: " in verified(lambda part: False, None, own_layout)[1]


def test_a_record_that_claims_a_firms_template_has_its_altered_heading_listed(verified):
    _, said = verified(*ALTERED["number"], own_layout=False)
    assert "NOT found as recorded" in said
    assert "VERIFIED: " not in said


def test_digits_keep_their_order_beside_an_accent(verified):
    assert not verified(numeral("1.2"), lambda number: El("mn", "2.1"))[0]
