"""Links within a PDF, which are joined to their targets after Typst has set the pages.

Typst would lay out every block with a link to a label three times. So the template writes both
ends as web links, `calclib:to/ID` and `calclib:at/ID`, and they are made into real ones here.
"""

import re

from calclib.core.errors import CalcError
from calclib.writers.pdf.objects import Objects, named, references

_END = re.compile(
    rb"(<</Type/Annot/Subtype/Link/Rect\[(\S+) \S+ \S+ (\S+)\][^(]*?)"
    rb"/A<</Type/Action/S/URI/URI\(calclib:(to|at)/([^)]*)\)>>(.*)/Contents\([^)]*\)>>"
)
# An end in any spelling that PDF allows, to notice one that the pattern above has missed.
_ANY_END = re.compile(rb"/URI\s*(\(calclib:|<%b)" % b"calclib:".hex().encode(), re.IGNORECASE)
_ANNOTATIONS = re.compile(rb"/Annots\[([^\]]*)\]")
_HEADROOM = 18  # points of the page that a viewer shows above the target's baseline


def join_links(objects: Objects, page_word: str) -> None:
    """Join every link. `page_word` begins what a screen reader says of one, as in "Page 9"."""
    targets = {name: objects[n] for name, n in named(objects.catalog, b"/Dests").items()}
    links = {}
    pages = {page: number for number, page in enumerate(objects.pages(), 1)}
    for page in pages:
        annotations = _ANNOTATIONS.search(objects[page])
        if not annotations:
            continue
        kept = []
        for number in references(annotations[1]):
            end = _END.fullmatch(objects[number])
            if end and end[4] == b"at":
                top = float(end[3]) + _HEADROOM
                place = b"[%d 0 R/XYZ %b %.2f 0]" % (page, end[2], top)
                targets[end[5]] = b"" if end[5] in targets else place
                objects.bodies[number] = b"null"
                continue
            kept.append(b"%d 0 R" % number)
            if end:
                links[number] = end
        remaining = b"/Annots[%b]" % b" ".join(kept)
        objects.bodies[page] = objects[page].replace(annotations[0], remaining)
    said = {
        page: f"\ufeff{page_word} {number}".encode("utf-16-be").hex().encode()
        for page, number in pages.items()
    }
    for number, end in links.items():
        target = targets.get(end[5])
        if not target:
            raise CalcError(f"the PDF could not be set: there is no single {end[5].decode()}")
        words = said[int(target[1:].split(maxsplit=1)[0])]
        objects.bodies[number] = b"%b/Dest%b%b/Contents<%b>>>" % (end[1], target, end[6], words)
    _refuse_dead_links(objects)


def _refuse_dead_links(objects: Objects) -> None:
    for body in objects.bodies:
        before_any_words = body.partition(b"(")[0]
        if b"/Link" in before_any_words and _ANY_END.search(body):
            raise CalcError(
                "the PDF's links could not be joined: this version of Typst writes them in a form "
                "that calclib does not know; install the version that calclib requires"
            )
