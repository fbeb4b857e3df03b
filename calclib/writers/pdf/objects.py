"""The numbered objects of a PDF as Typst writes it: one plain table of them, and no spare space."""

import re
from itertools import accumulate, pairwise

_END = b"\nendobj\n"
_ROW = 20  # bytes in a row of the table


class Objects:
    """`self[n]` is what stands between `n 0 obj` and `endobj`."""

    def __init__(self, pdf: bytes) -> None:
        table = int(pdf[pdf.rindex(b"startxref") :].split()[1])
        rows, self._trailer = pdf[table : pdf.rindex(b"startxref")].split(b"trailer")
        rows = rows.split(b"\n", 2)[2]
        starts = [int(rows[at : at + 10]) for at in range(_ROW, len(rows), _ROW)]
        ends = dict(pairwise([*sorted(starts), table]))
        self._head = pdf[: min(starts)]
        self.bodies = [b""]
        self.bodies += (
            pdf[pdf.index(b"\n", start) + 1 : pdf.rindex(b"\nendobj", start, ends[start])]
            for start in starts
        )
        self.root = reference(self._trailer, b"/Root")

    def __getitem__(self, number: int) -> bytes:
        return self.bodies[number]

    @property
    def catalog(self) -> bytes:
        return self[self.root]

    def about_the_file(self) -> list[int]:
        """Return the objects that no page needs."""
        intents = reference(self.catalog, b"/OutputIntents")
        titles = reference(self._trailer, b"/Info"), reference(self.catalog, b"/Metadata")
        return [self.root, *titles, intents, *references(self[intents])]

    def pages(self) -> list[int]:
        return references(self[reference(self.catalog, b"/Pages")])

    def pdf(self) -> bytes:
        parts = [b"%d 0 obj\n%b%b" % (n, body, _END) for n, body in enumerate(self.bodies)]
        parts[0] = self._head
        *starts, table = accumulate(map(len, parts))
        parts.append(b"xref\n0 %d\n0000000000 65535 f\r\n" % len(self.bodies))
        parts += (b"%010d 00000 n\r\n" % start for start in starts)
        trailer = re.sub(rb"/Size \d+", b"/Size %d" % len(self.bodies), self._trailer)
        return b"".join([*parts, b"trailer%bstartxref\n%d\n%%%%EOF" % (trailer, table)])


def references(text: bytes) -> list[int]:
    return [int(number) for number in re.findall(rb"(\d+) 0 R", text)]


def reference(text: bytes, key: bytes) -> int:
    return int(text.partition(key + b" ")[2].split(maxsplit=1)[0])


def array_of(text: bytes, key: bytes) -> bytes:
    """Return what is in the array of that key, which holds no other array."""
    return text.partition(key + b"[")[2].partition(b"]")[0]


def named(text: bytes, key: bytes) -> dict[bytes, int]:
    """Return the objects in the tree of names of that key."""
    entries = re.findall(rb"\(([\w.-]+)\)(\d+) 0 R", array_of(text, key + b"<</Names"))
    return {name: int(number) for name, number in entries}
