"""A result, as the command line prints it."""

import re
import unicodedata
from pathlib import Path

from calclib.core.evaluation.premises import BROKEN, WAIVED
from calclib.core.evaluation.verdict import Verdict
from calclib.core.stored.result import Result
from calclib.document.first_page import checks_table, main_results, notices, warnings
from calclib.document.load_cases import LoadCases
from calclib.document.steps import Printer
from calclib.typeset.element import Content, El
from calclib.typeset.numbers import ratio_text
from calclib.typeset.plain_text import plain


def print_result(result: Result, paths: list[Path]) -> None:
    printer = Printer(result.state, result.lang, result.units)
    cases = LoadCases(printer, result.envelope, result.shown) if result.envelope else None
    verdict = cases.verdict if cases else result.verdict
    if result.lang == "en":
        _print_checks(verdict)
    elif verdict.checks:
        _print_checks_in_words(printer, verdict)
    tables = cases.main_results() if cases else main_results(printer)
    print_blocks(list(map(_without_step_numbers, tables)))
    for notice in notices(printer, cases.warnings() if cases else warnings(printer)):
        if notice.attrs["kind"] != "assumptions":
            print(f"{notice.children[0]}:")
            for item in notice.find("item"):
                print("  -", harmless(" ".join("".join(map(_apart, item.children)).split())))
    files = ", ".join(map(str, paths))
    if result.lang == "en":
        names = ", ".join(verdict.premises_that_are(WAIVED))
        waived = f" with waiver ({names})" if verdict.on_waiver else ""
        print(f"{verdict.status.upper()}{waived}: wrote", files)
    else:
        badge = printer.status_badge(verdict.status, verdict.on_waiver)
        print(printer.say("wrote", verdict=badge.text, files=files))


def _without_step_numbers(table: El) -> El:
    """Drop the first column, since steps get their numbers only as a report is printed."""
    return El("table", *(El("row", *line.parts[1:]) for line in table.parts))


def _print_checks_in_words(printer: Printer, verdict: Verdict) -> None:
    """Print page 1's table, without its step numbers."""
    checks = checks_table(printer, verdict, lambda check: "")
    rows = (line.parts for line in checks.find("row"))
    lines = [
        El("row", *cells[1:-2], cells[-1], El("cell", *cells[-2].find("small"))) for cells in rows
    ]
    print_blocks([El("table", *lines), *checks.find("par")])


def _print_checks(verdict: Verdict) -> None:
    """Print a line for each check. Scripts read this form, so it stays as it is."""
    width = max((len(check.name) for check in verdict.checks), default=0)
    for check in verdict.checks:
        remarks = [
            check.case,
            check.row and f"row {harmless(check.row)}",
            not check.in_range and "out of range",
            check.premises == BROKEN and "premise broken",
            check.on_waiver and "with waiver",
            check is verdict.governing and "governs",
        ]
        status = "PASS" if check.passed else "FAIL"
        line = f"{check.name:{width}}  {ratio_text(check.ratio):>9}  {status}"
        print("  ".join([line, *(str(remark) for remark in remarks if remark)]))


def _apart(content: Content) -> str:
    """Return plain text, with a stop before a remark, which on the page has its own line."""
    is_remark = isinstance(content, El) and content.tag == "remark"
    return f". {plain(content)}" if is_remark else plain(content)


def harmless(text: str) -> str:
    """Return the text without control characters, by which a file could steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _padded(cell: str, room: int) -> str:
    return cell + " " * (room - _width(cell))


def print_blocks(blocks: list[El]) -> None:
    for block in blocks:
        if block.tag == "table":
            rows = [[plain(cell).strip() for cell in line.parts] for line in block.parts]
            widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
            padded = (map(_padded, cells, widths) for cells in rows)
            text = "\n".join("  " + "  ".join(cells).rstrip() for cells in padded)
        else:
            text = {"heading": "\n", "par": "  "}.get(block.tag, "") + plain(block)
        print(harmless(text))
