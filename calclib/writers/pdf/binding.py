"""Parts that Typst set apart, bound into one PDF with their tags, outline and named places.

The frame is a PDF that ends in pages with only a title block, one for each page of the parts.
"""

import re
from collections.abc import Iterator, Sequence

from calclib.writers.pdf.objects import Objects, array_of, named, reference, references

_STREAM = b"\nstream\n"
_TAG_KEY = re.compile(rb"(/StructParents? )(\d+)")
_ROLES = re.compile(rb"/RoleMap<<(.*?)>>")
# Any string but the name of a table's head or of a link's end.
_WORDS = re.compile(rb"\((?!U\d+x\d+y\d+\)|calclib:)")
_SIGNS = re.compile(rb"\\.|[() U]", re.DOTALL)
_DRAW_TITLE_BLOCK = b"q /TitleBlock Do Q\n"


def _guarded(body: bytes) -> bytes:
    """Return the object, spelt so that no words in it can be taken for a reference or a name."""
    depth = 0

    def spelt(sign: re.Match[bytes]) -> bytes:
        nonlocal depth
        depth += (sign[0] == b"(") - (sign[0] == b")")
        return b"\\%03o" % ord(sign[0]) if depth and sign[0] in (b" ", b"U") else sign[0]

    return _SIGNS.sub(spelt, body)


def _singles(objects: Objects) -> list[int]:
    """Return what a PDF has one of: its tree of pages, its outline, and two roots of tags."""
    keys = (b"/Pages", b"/Outlines", b"/StructTreeRoot")
    pages, outline, tags = (reference(objects.catalog, key) for key in keys)
    return [pages, outline, tags, *references(array_of(objects[tags], b"/K"))]


def _bookmarks(objects: Objects, outline: int) -> Iterator[int]:
    number, last = (reference(objects[outline], key) for key in (b"/First", b"/Last"))
    yield number
    while number != last:
        number = reference(objects[number], b"/Next")
        yield number


def _array(numbers: Sequence[int]) -> bytes:
    return b"[%b]" % b" ".join(b"%d 0 R" % number for number in numbers)


def _name_tree(entries: dict[bytes, int]) -> bytes:
    return b"<</Names[%b]>>" % b"".join(b"(%b)%d 0 R" % entry for entry in sorted(entries.items()))


class _Binding:
    def __init__(self, frame: Objects) -> None:
        self.frame = frame
        self.singles = _singles(frame)
        self.bookmarks: list[int] = []
        self.places: dict[bytes, int] = {}
        self.tags: list[int] = []
        self.roles: dict[bytes, bytes] = {}
        self.heads: dict[bytes, int] = {}
        self.parents: list[int] = []
        self._gather(frame, range(len(frame.bodies)), b"")
        self.drawing = len(frame.bodies)
        frame.bodies.append(
            b"<</Length %d>>%b%b\nendstream" % (len(_DRAW_TITLE_BLOCK), _STREAM, _DRAW_TITLE_BLOCK)
        )

    def _gather(self, part: Objects, numbers: Sequence[int], prefix: bytes) -> None:
        _, outline, tags, whole = _singles(part)
        root = part[tags]
        self.bookmarks += (numbers[n] for n in _bookmarks(part, outline))
        self.places |= {name: numbers[n] for name, n in named(part.catalog, b"/Dests").items()}
        self.tags += (numbers[n] for n in references(array_of(part[whole], b"/K")))
        self.roles.update(re.findall(rb"(/\w+)(/\w+)", b"".join(_ROLES.findall(root))))
        self.heads |= {prefix + name: numbers[n] for name, n in named(root, b"/IDTree").items()}
        # Typst counts the keys of this tree from 0, with no gap.
        self.parents += (numbers[n] for n in references(array_of(root, b"/Nums")))

    def add(self, part: Objects, pages: Sequence[int]) -> None:
        frame, prefix = self.frame, b"P%d" % pages[0]
        numbers = [len(frame.bodies) - 1 + n for n in range(len(part.bodies))]
        replaced = dict(zip(part.pages(), pages, strict=True))
        shared = dict(zip(_singles(part), self.singles, strict=True))
        for old, new in (replaced | shared).items():
            numbers[old] = new
        bodies = self._renumbered(part, numbers, prefix)
        self._gather(part, numbers, prefix)
        for old, new in replaced.items():
            resources = bodies[reference(part[old], b"/Resources")]
            frame.bodies[new] = self._under_title_block(bodies[old], resources, frame[new])
        for old in (*replaced, *shared, *part.about_the_file()):
            bodies[old] = b"null"
        frame.bodies += bodies[1:]

    def _renumbered(self, part: Objects, numbers: Sequence[int], prefix: bytes) -> list[bytes]:
        split = [body.partition(_STREAM) for body in part.bodies]
        text = b"\0".join(_guarded(head) if _WORDS.search(head) else head for head, _, _ in split)
        *pieces, last = text.split(b" 0 R")
        for index, piece in enumerate(pieces):
            before = piece.rstrip(b"0123456789")
            pieces[index] = b"%b%d" % (before, numbers[int(piece[len(before) :])])
        text = b" 0 R".join([*pieces, last]).replace(b"(U", b"(%bU" % prefix)
        text = _TAG_KEY.sub(lambda key: b"%b%d" % (key[1], int(key[2]) + len(self.parents)), text)
        heads = text.split(b"\0")
        return [head + word + data for head, (_, word, data) in zip(heads, split, strict=True)]

    def _under_title_block(self, page: bytes, resources: bytes, blank: bytes) -> bytes:
        """Return the part's page, which first draws what the blank page drew, as a form."""
        form = reference(blank, b"/Contents")
        self.frame.bodies[form] = b"<</Type/XObject/Subtype/Form/BBox[%b]/Resources %d 0 R%b" % (
            array_of(blank, b"/MediaBox"),
            reference(blank, b"/Resources"),
            self.frame[form].removeprefix(b"<<"),
        )
        if b"/XObject<<" not in resources:
            resources = b"<</XObject<<>>" + resources.removeprefix(b"<<")
        resources = resources.replace(b"/XObject<<", b"/XObject<</TitleBlock %d 0 R" % form)
        page = re.sub(rb"/Resources \d+ 0 R", b"/Resources" + resources, page)
        return re.sub(rb"/Contents (\d+ 0 R)", rb"/Contents[%d 0 R \1]" % self.drawing, page)

    def finish(self) -> None:
        frame, marks = self.frame, self.bookmarks
        _, outline, tags, whole = self.singles
        for index, mark in enumerate(marks):
            beside = b"/Prev %d 0 R" % marks[index - 1] if index else b""
            beside += b"/Next %d 0 R" % marks[index + 1] if mark != marks[-1] else b""
            alone = re.sub(rb"/(Prev|Next) \d+ 0 R", b"", _guarded(frame[mark]))
            frame.bodies[mark] = b"<<" + beside + alone.removeprefix(b"<<")
        ends = (marks[0], marks[-1], len(marks))
        frame.bodies[outline] = b"<</Type/Outlines/First %d 0 R/Last %d 0 R/Count %d>>" % ends
        frame.bodies[whole] = re.sub(rb"/K\[.*?\]", b"/K" + _array(self.tags), frame[whole])
        frame.bodies[tags] = (
            b"<</Type/StructTreeRoot/RoleMap<<%b>>/K[%d 0 R]/ParentTree<</Nums[%b]>>/IDTree%b"
            b"/ParentTreeNextKey %d>>"
        ) % (
            b"".join(map(b"".join, self.roles.items())),
            whole,
            b" ".join(b"%d %d 0 R" % entry for entry in enumerate(self.parents)),
            _name_tree(self.heads),
            len(self.parents),
        )
        places = b"/Dests" + _name_tree(self.places)
        frame.bodies[frame.root] = re.sub(rb"/Dests<<.*?>>", places, frame.catalog)


def bind_parts(frame: Objects, parts: Sequence[Objects]) -> None:
    """Put the pages of `parts` in the place of the frame's last. Each part has a heading."""
    binding, pages = _Binding(frame), frame.pages()
    first = len(pages) - sum(len(part.pages()) for part in parts)
    for part in parts:
        count = len(part.pages())
        binding.add(part, pages[first : first + count])
        first += count
    binding.finish()
