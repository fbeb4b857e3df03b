"""The what-if panel: inputs on sliders, and results that follow from the trace alone."""

from functools import partial
from html import escape
from pathlib import Path
from typing import Any, Protocol

import ipywidgets as widgets

from calclib.core.errors import CalcError, InputError
from calclib.core.trace.kinds import InputStep
from calclib.core.units.unit import Unit
from calclib.document.steps import Printer
from calclib.notebook.calc import summary
from calclib.typeset.element import El
from calclib.typeset.numbers import unit_text
from calclib.typeset.plain_text import plain
from calclib.writers.html.markup import Html
from calclib.writers.html.page import embedded_style


class Changeable(Protocol):
    """What the panel needs of a review."""

    moved: dict[str, float]

    def printer(self) -> Printer: ...

    def save(self, name: str) -> Path: ...


class Panel:
    def __init__(self, review: Changeable, followed: str) -> None:
        self.review = review
        review.moved.clear()
        printer = review.printer()
        self.start, steps = printer.state, printer.state.trace.steps.values()
        self.boxes: dict[str, tuple[Any, Any, float]] = {}
        rows = [self._control(step) for step in self.start.trace.every(InputStep) if not step.view]
        results = [s for s in steps if s.has_number and not isinstance(s, InputStep) and not s.view]
        options = [
            (f"{s.name}: {plain(El('seq', *printer.title(s)))}", s.name)
            for s in steps
            if s in results or s.name == followed
        ]
        self.followed = widgets.Dropdown(options=options, value=followed, layout={"width": "95%"})
        self.followed.observe(self.update, "value")
        self.summary, self.steps, self.message = widgets.HTML(), widgets.HTML(), widgets.HTML()
        self.file = widgets.Text("what-if.yaml", layout={"width": "9em"})
        save, reset = (
            widgets.Button(description=printer.say(key), layout={"width": "auto"})
            for key in ("save-case", "reset")
        )
        save.on_click(self._save)
        reset.on_click(self._reset)
        left = widgets.VBox(
            [*rows, widgets.HBox([self.file, save, reset]), self.message],
            layout={"flex": "0 0 auto"},
        )
        self.summary.layout.flex = "1 1 26em"
        top = widgets.HBox([left, self.summary], layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox([widgets.HTML(embedded_style()), top, self.followed, self.steps])
        self.update()

    def _control(self, step: InputStep) -> Any:
        printer = self.review.printer()
        unit = printer.maths.unit(step.name)
        value, whole = float(f"{unit.shown(self.start[step.name]):.12g}"), step.is_whole
        # The slider counts notches: the browser would round a slider of real numbers by itself.
        notch = 1 if whole else abs(value) / 100 or 0.02
        slider = widgets.IntSlider(
            0,
            min=-3 if whole else -50,
            max=3 if whole else 50,
            readout=False,
            layout={"width": "9em"},
        )
        box = widgets.FloatText(value, layout={"width": "7em"})
        box.add_class(f"calclib-{step.name}")
        self.boxes[step.name] = (slider, box, value)
        slider.observe(
            lambda change: setattr(box, "value", float(f"{value + change.new * notch:.12g}")),
            "value",
        )
        box.observe(partial(self._moved, step, unit), "value")
        meaning = escape(plain(El("seq", *printer.title(step))))
        label = widgets.HTML(
            f'<span class="calclib" title="{meaning}">{Html()(printer.name(step.name))}</span>',
            layout={"width": "4.5em"},
        )
        return widgets.HBox([label, slider, box, widgets.Label(unit_text(unit))])

    def _moved(self, step: InputStep, unit: Unit, change: Any) -> None:
        name = step.name
        _, box, start = self.boxes[name]
        if step.is_whole and change.new != round(change.new):
            box.value = round(change.new)
            return
        self.review.moved[name] = unit.in_base(change.new)
        if change.new == start:
            del self.review.moved[name]
        self.update()

    def update(self, change: object = None) -> None:
        printer = self.review.printer()
        blocks = [
            block
            for block in summary(printer)
            if block.tag != "notice" or block.attrs["kind"] in ("premises", "warnings")
        ]
        behind = printer.state.trace.behind([self.followed.value])
        for widget, content in ((self.summary, blocks), (self.steps, printer.working(behind)[1:])):
            widget.value = f'<div class="calclib">{Html()(El("seq", *content))}</div>'

    def _reset(self, button: object) -> None:
        for slider, box, start in self.boxes.values():
            slider.value, box.value = 0, start

    def _save(self, button: object) -> None:
        try:
            said = self.review.printer().say("saved", path=self.review.save(self.file.value))
        except (CalcError, InputError, OSError) as error:
            said = str(error)
        self.message.value = escape(said)
