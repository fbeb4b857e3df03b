"""One equation, evaluated and rendered; and one move of the what-if panel."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path

import efficalc
import pint
from efficalc.report_builder import ReportBuilder
from handcalcs.decorator import handcalc
from measure import fastest

from calclib import Calc, Review, Source, formula
from calclib.explore.panel import Panel
from calclib.notebook.bundles import bundle
from calclib.resources import NOTEBOOKS

COUNT = 50


@formula(ref=Source("B", "A book").eq("1"), unit="kN")
def F_i(M, D, N):
    """Force in the inner flange."""
    return M / D + N / 2


@handcalc()
def by_handcalcs(M, D, N):
    F_i = M / D + N / 2
    return F_i  # noqa: RET504  (handcalcs prints assignments)


def ours(values: Iterator[int]) -> float:
    """New values each time, so that no cache of printed numbers helps."""
    calc = Calc(
        {f"M_{n}": f"{next(values)} kN*m" for n in range(COUNT)} | {"D": "2200 mm", "N": "1200 kN"}
    )
    moments = [calc.input(f"M_{n}", "kN*m") for n in range(COUNT)]
    D, N = calc.input("D", "mm"), calc.input("N", "kN")

    def work() -> None:
        for n, M in enumerate(moments):
            step = calc.step(f"F_{n}", F_i(M, D, N))
            bundle(calc.printer.working([step.name]), {})

    return fastest(work, 1) / COUNT


def by_efficalc() -> None:
    M, D, N = (
        efficalc.Input(name, value, unit)
        for name, value, unit in (("M", 14000, "kNm"), ("D", 2.2, "m"), ("N", 1200, "kN"))
    )
    for n in range(COUNT):
        efficalc.Calculation(f"F_{n}", M / D + N / 2, "kN", "Force in the inner flange")


def panel_move() -> float:
    namespace: dict[str, object] = {}
    for cell in json.loads((NOTEBOOKS / "box-corner.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
    panel = Panel(Review(namespace["calc"]), "sls_web_1")
    slider = panel.boxes["t_w"][0]
    return max(
        fastest(lambda notch=notch: setattr(slider, "value", notch), 1)
        for notch in range(-40, 40, 7)
    )


def run(folder: Path) -> Iterator[str]:
    values = itertools.count(14001)
    u = pint.UnitRegistry()

    def by_hand() -> None:
        for _ in range(COUNT):
            by_handcalcs(next(values) * u.kN * u.m, 2200 * u.mm, 1200 * u.kN)

    # In turns, so that a change in the machine's speed meets all three.
    rounds = [
        (
            ours(values),
            fastest(by_hand, 1) / COUNT,
            fastest(ReportBuilder(by_efficalc).get_html_as_str, 1) / COUNT,
        )
        for _ in range(10)
    ]
    own, hand, effi = map(min, zip(*rounds, strict=True))
    yield f"one equation: {own * 1e3:.2f} ms"
    yield f"handcalcs with pint: {hand * 1e3:.2f} ms; {hand / own:.1f} times as long (target 50)"
    yield f"efficalc: {effi * 1e3:.2f} ms; {effi / own:.1f} times as long (target 5)"
    yield (
        f"the slowest move of the corner's panel, in the kernel: {panel_move() * 1e3:.0f} ms "
        "(target 100)"
    )
