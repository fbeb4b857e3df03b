"""The body of a report: a notebook's prose and outputs, in order and without its code."""

import base64
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from calclib.core.errors import CalcError
from calclib.core.text import Text, text_from
from calclib.core.trace.kinds import ChoiceStep, InputStep, NoteStep, NoticeStep, Step
from calclib.document.firm import IMAGE_FORMATS
from calclib.document.markdown import in_language, read_markdown
from calclib.document.steps import Printer
from calclib.libraries import find_report
from calclib.notebook.bundles import MIME, marks
from calclib.notebook.executed.html_tables import read_html
from calclib.notebook.executed.untraced import Place, Typed
from calclib.notebook.source.parameters_cell import Notebook, source_of, tagged
from calclib.typeset.element import El
from calclib.typeset.latex_reader import read_latex
from calclib.typeset.plain_text import plain

_IMAGES = {"image/svg+xml": "svg", "image/png": "png", "image/jpeg": "jpg", "image/gif": "gif"}
_WIDGET = "application/vnd.jupyter.widget-view+json"
# What a plotting call returns, beside the figure that is printed.
_PLOT_PART = re.compile(
    r"[\[({]?(array\(\[+)?<(matplotlib\.|mpl_toolkits\.|Axes|\w+Container |Figure .* 0 Axes).*"
    r"|Text\(.*\)",
    re.DOTALL,
)
_OBJECT = re.compile(r"[\[(]?<[^>]*( at 0x[0-9a-fA-F]+| object|Axes[^>]*)>.*", re.DOTALL)
_HOLD_WORDS = ("pre", "par", "heading", "item", "cell", "mtext", "mi")
_PROGRESS = re.compile(r".* \.\.\.|Matplotlib is building the font cache.*|\s*")


def _image(bundle: Mapping[str, Any], *, svg_is_text: bool = True) -> El | None:
    for media, kind in _IMAGES.items():
        if media in bundle:
            stored = "".join(bundle[media])
            data = stored.encode() if kind == "svg" and svg_is_text else base64.b64decode(stored)
            return El("image", data=data, format=kind)
    return None


class _Untraced(El):
    """An output's blocks, until they are marked together with those beside them."""

    __slots__ = ()


def _untraced(*blocks: El) -> list[El]:
    return [_Untraced("seq", *blocks)] if blocks else []


def _is_printed_elsewhere(step: Step) -> bool:
    """Return whether page 1, the table of inputs or another table has the step."""
    is_on_page_one = isinstance(step, NoticeStep) and not isinstance(step, NoteStep)
    is_in_table = step.view not in ("", step.name)
    return is_on_page_one or is_in_table or isinstance(step, InputStep | ChoiceStep)


@dataclass
class Body:
    printer: Printer
    folder: Path
    only: Collection[str] | None = None
    """If given, any other step's block only holds its place."""
    sketches: list[El] = field(default_factory=list)
    appendices: list[list[El]] = field(default_factory=list)
    untraced: dict[Place, str] = field(default_factory=dict)
    """The text of each cell's outputs that the trace does not vouch for."""
    included: str = ""
    """The notebook's name, if another includes it."""
    _printed: set[str] = field(default_factory=set)

    def read(self, notebook: Notebook) -> list[El]:
        own = [c for c in notebook["cells"] if not tagged(c, "injected-parameters")]
        shown = {n: c for n, c in enumerate(own, 1) if not tagged(c, "remove-cell")}
        cells = list(shown.values())
        hidden = [c for c in notebook["cells"] if tagged(c, "remove-cell")]
        if any("steps" in mark for cell in hidden for mark in marks(cell)):
            raise CalcError("a cell with steps cannot be tagged remove-cell: a checker needs them")
        typed = Typed(
            [source_of(cell) for cell in own if cell["cell_type"] == "code"],
            [str(step.value) for step in self.printer.state.trace.every(ChoiceStep)],
        )
        blocks = []
        for number, cell in shown.items():
            place = Place(number, self.included)
            try:
                blocks.append(self._cell(cell, place, typed))
            except CalcError as error:
                raise CalcError(f"in {place.words('en')}: {error}") from None
        for index, cell in enumerate(cells[:-1]):
            # A bare heading over inputs, which are printed elsewhere, would head nothing.
            bare = [b.tag for b in blocks[index]] == ["heading"] and index > 0
            moved = bare and any("steps" in mark for mark in marks(cells[index + 1]))
            last = index + 2 == len(cells) or cells[index + 2]["cell_type"] == "markdown"
            if (tagged(cell, "if-used") or (moved and last)) and not blocks[index + 1]:
                blocks[index] = []
        return [block for group in blocks for block in group]

    def _cell(self, cell: Mapping[str, Any], place: Place, typed: Typed) -> list[El]:
        if cell["cell_type"] == "markdown":
            return self._markdown(in_language(source_of(cell), self.printer.lang), cell)
        if cell["cell_type"] == "raw":
            return [El("pre", source_of(cell))]
        found = [block for out in cell.get("outputs", ()) for block in self._output(out, typed)]
        blocks: list[El] = []
        for is_untraced, group in groupby(found, lambda block: isinstance(block, _Untraced)):
            if is_untraced:
                blocks.append(self._marked([part for one in group for part in one.parts], place))
            else:
                blocks += group
        return blocks

    def _marked(self, working: list[El], place: Place) -> El:
        words = (piece for block in working for piece in block.find(*_HOLD_WORDS))
        self.untraced[place] = "\n".join([self.untraced.get(place, ""), *map(plain, words)])
        label = self.printer.say("untraced", place=place.words(self.printer.lang))
        return El("untraced", label, *working)

    def _markdown(self, source: str, cell: Mapping[str, Any]) -> list[El]:
        def load(address: str) -> El:
            attached = cell.get("attachments", {}).get(address.removeprefix("attachment:"), {})
            if image := _image(attached, svg_is_text=False):
                return image
            path = self.folder / address
            if not path.is_file() or path.suffix.lower() not in IMAGE_FORMATS:
                raise CalcError(
                    f"the image {address} is not a PNG, JPEG, GIF or SVG file beside the notebook"
                )
            data = path.read_bytes()
            return El("image", data=data, format=IMAGE_FORMATS[path.suffix.lower()])

        return read_markdown(source, load)

    def _output(self, output: Mapping[str, Any], typed: Typed) -> list[El]:
        if output["output_type"] == "stream":
            text = re.sub(r"\x1b\[[\d;]*\w", "", "".join(output["text"])).rstrip()
            if output["name"] == "stdout":
                return _untraced(El("pre", text)) if text else []
            # Python's warnings name files on the author's machine.
            is_progress = all(map(_PROGRESS.fullmatch, text.splitlines()))
            return [] if is_progress else [self._remark("message-left-out")]
        bundle = output.get("data", {})
        mark = bundle.get(MIME, {})
        if "trace" in mark or "aside" in mark:
            return []
        if _WIDGET in bundle:
            return [self._remark("output-left-out")]
        if "appendix" in mark:
            return self._appendix(mark["appendix"], mark["steps"])
        if "steps" in mark:
            return self._steps(mark["steps"])
        if image := _image(bundle):
            caption = self.printer.words(text_from(mark.get("caption", [])))
            figure = El("figure", image, El("caption", *caption))
            if mark.get("sketch"):
                self.sketches.append(figure)
                return []
            # SymPy can show an expression as a picture.
            return _untraced(figure) if "text/latex" in bundle else [figure]
        if "text/markdown" in bundle:
            # Only `calc.text` is meant for prose, in which a number may be a clause's.
            return self._prose(
                "".join(bundle["text/markdown"]), typed if MIME in bundle else Typed()
            )
        return self._foreign(bundle)

    def _prose(self, source: str, typed: Typed) -> list[El]:
        blocks = self._markdown(source, {})
        if not typed.is_working(re.sub(r"!\[[^]]*\]\([^)]*\)|https?://[!-~]+", "", source)):
            return blocks
        marked: list[El] = []
        for block in blocks:
            is_bare = block.tag == "heading" and not typed.is_working(f"# {plain(block)}")
            marked += [block] if is_bare else _untraced(block)
        return marked

    def _foreign(self, bundle: Mapping[str, Any]) -> list[El]:
        """Return what another library, or Python itself, shows of an object."""
        html, has_more = read_html("".join(bundle.get("text/html", "")))
        rest = [self._remark("output-left-out")] if has_more else []
        if any(block.tag == "table" for block in html):
            return _untraced(*html) + rest
        if latex := "".join(bundle.get("text/latex", "")).strip():
            if whole := re.fullmatch(r"\$+([^$]*)\$+", latex):
                return _untraced(read_latex(whole[1], display=True))
            return _untraced(*self._markdown(latex, {}))
        text = "".join(bundle.get("text/plain", ""))
        if _PLOT_PART.fullmatch(text) or (not text and bundle.keys() <= {"text/plain"}):
            return []
        if text and not _OBJECT.fullmatch(text):
            return _untraced(El("pre", text))
        if not html or has_more:
            return [self._remark("output-left-out")]
        is_working = Typed().is_working("\n".join(block.text for block in html))
        return _untraced(*html) if is_working else html

    def _appendix(self, included: Mapping[str, Any], names: list[str]) -> list[El]:
        """Keep a sub-calculation for the end, and return what stands in its place."""
        say, report = self.printer.say, included["report"]
        found = find_report(report)
        path = found.path if found else self.folder / report
        rounds, place = divmod(len(self.appendices), 26)
        letter = chr(ord("A") + place) * (rounds + 1)
        blocks: list[El] = []
        self.appendices.append(blocks)
        inner = replace(self, folder=path.parent, sketches=[], included=report)
        inputs = inner._steps(names[: included["inputs"]])
        own = inner.read(included)
        title = report
        if own and own[0].tag == "heading" and own[0].attrs["level"] == 1:
            title = plain(own.pop(0))
        label = text_from(included["label"])
        title = Text(title).of(label)(self.printer.lang)
        opens = [b.attrs.pop("opens", b.tag in ("heading", "step")) for b in own]
        opening = [*opens, True].index(True)
        headings = [block for block in own if block.tag == "heading"]
        top = min((block.attrs["level"] for block in headings), default=2)
        for block in headings:
            block.attrs["level"] += 2 - top
        origin = El("par", say("appendix-origin", report=report, suffix=included["suffix"]))
        blocks += [
            El("heading", say("appendix-heading", title=title), level=1, letter=letter),
            *own[:opening],
            origin,
        ]
        blocks += [*inner.sketches, *inputs, *own[opening:], *inner._steps(names)]
        steps = (block for block in blocks if block.tag == "step")
        numbers = [step.attrs["number"] for step in steps if step.attrs["number"]] or ["—"]
        where = say("see-appendix", first=numbers[0], last=numbers[-1])
        link = El("ref", say("appendix", letter=letter, title=title), to=f"section-{letter}")
        return [El("par", where, link, opens=True)]

    def _remark(self, key: str) -> El:
        return El("par", El("emph", self.printer.say(key)))

    def _steps(self, names: list[str]) -> list[El]:
        blocks = []
        for name in names:
            step = self.printer.state.trace.steps.get(name)  # a load source may have left it out
            if step and not _is_printed_elsewhere(step) and name not in self._printed:
                self._printed.add(name)
                if self.only is None or name in self.only or step.rows in self.only:
                    block = self.printer.step(step)
                else:
                    block = self.printer.place_of(step)
                if block.children:
                    blocks.append(block)
        return blocks
