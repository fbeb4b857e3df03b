"""A result, as the command line prints it."""

from pathlib import Path

from calclib.render.load_cases import LoadCases
from calclib.render.numbers import ratio_text
from calclib.render.result import Result
from calclib.render.steps import Printer
from calclib.render.summary import notices, warnings
from calclib.render.to_text import plain


def print_result(result: Result, written: list[Path]) -> None:
    printer = Printer(result.state, result.lang, result.units)
    cases = LoadCases(printer, result.envelope, result.shown) if result.envelope else None
    verdict = cases.verdict if cases else result.verdict
    width = max((len(check.name) for check in verdict.checks), default=0)
    for check in verdict.checks:
        remarks = [
            check.case,
            not check.in_range and "out of range",
            check is verdict.governing and "governs",
        ]
        line = (
            f"{check.name:{width}}  {ratio_text(check.ratio):>9}  "
            f"{'PASS' if check.passed else 'FAIL'}"
        )
        print("  ".join([line, *(str(remark) for remark in remarks if remark)]))
    for name in result.trace.results:
        print(f"{name} = {printer.value(name)}")
    for notice in notices(printer, cases.warnings() if cases else warnings(printer)):
        if notice.attrs["kind"] != "assumptions":
            print(f"{notice.children[0]}:")
            for item in notice.find("item"):
                print("  -", " ".join(plain(item).split()))
    print(f"{verdict.status.upper()}: wrote", ", ".join(map(str, written)))
