"""What a column's heading says: a title, a unit, and the input that they name."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from calclib.core.units.quantities import scale_to_base
from calclib.core.units.unit import Dimension, parse_unit, plain_characters
from calclib.sheet.inputs import Input

# In the order of preference. The second kind yields to an input of the same name.
_NAME_TITLES = "name 名称 名前 ケース名 荷重ケース loadcase case".split()
_OTHER_NAME_TITLES = (
    "荷重ケース名 荷重ケース名称 ケース名称 荷重名 荷重名称 loadcasename casename loadname "
    "combinationname loadcombination combination loadcombo combo comb 荷重組合せ 荷重組み合わせ "
    "荷重の組合せ 組合せ 組み合わせ 組合せ名 ケース outputcase loadcase/combo loadcases lc lcname "
    "load 荷重"
).split()
_ONLY_IN_FRAMES = set(
    "v3 m3 shear-y shear-z moment-y moment-z せん断-y せん断-z モーメント-y モーメント-z".split()
)
_IN_FRAMES = _ONLY_IN_FRAMES | set("p v2 t m2 axial torsion 軸力 ねじり".split())
_BRACKETED = re.compile(
    r"(.*?) ?(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|【(.*)】|〔(.*)〕|<(.*)>)"
)
_WORD = re.compile(r"[A-Za-z\u0370-\u03ff][A-Za-z0-9_\u0370-\u03ff]*'?")
# Words that make "... M_1" some other quantity than M_1.
_QUALIFIER = re.compile(
    r"\b(old|prev\w*|former|orig\w*|allow\w*|limit|max\w*|min\w*|ratio|delta|sum|total|req\w*|"
    r"capacity|resist\w*|unfactored|not?|per|of)\b|[旧前元許限最比差計必耐/*×+=-]",
    re.IGNORECASE,
)
# Units that headings more often use as words: M (min), N L, 1.0W, Rev.
_ALSO_WORDS = frozenset("min h day week yr ms L W J g mg Mg ha dm mile rev hp Gal gn".split())
_wanted: ContextVar[frozenset[Dimension]] = ContextVar("wanted", default=frozenset())


@dataclass(frozen=True)
class Heading:
    text: str
    title: str
    unit: str

    @staticmethod
    def of(cell: object) -> "Heading":
        text = " ".join(plain_characters(str(cell)[:200]).split())
        if match := _BRACKETED.fullmatch(text):
            return Heading(text, match[1], "".join(filter(None, match.groups()[1:])).strip())
        return Heading(text, text, "")

    def splits(self) -> Iterator[tuple[str, str]]:
        """Yield each way to read it as a title and a unit, the plainest first."""
        yield self.title, self.unit
        if self.unit:
            if not is_unit(self.unit):
                yield self.text, ""
            return
        for gap in re.finditer(r" in (?=\w)| ?[/,:] ?| |_(?=\w\w)|(?=%)", self.title):
            unit = self.title[gap.end() :]
            if gap.start() and is_unit(unit):
                yield self.title[: gap.start()], unit


@dataclass(frozen=True)
class Reading:
    """The inputs that a heading could mean, the closest spelling first."""

    items: Sequence[Input] = ()
    word: str = ""
    unit: str = ""
    described: bool = False
    """The heading has other words besides the input's name."""


def bare(name: str) -> str:
    return re.sub(r"[_ ]", "", name)


def is_unit(text: str) -> bool:
    """Return whether it is a unit. An ambiguous one, such as ton, counts, so that it is refused."""
    try:
        unit = parse_unit(text)
    except ValueError as error:
        return "ambiguous" in str(error)
    if unit.factors and all(name in _ALSO_WORDS for name, _ in unit.factors):
        return unit.dimension in _wanted.get()
    return bool(unit.factors)


@contextmanager
def words_as_units(items: Iterable[Input]) -> Iterator[None]:
    """While a table is read, min, h or L is a unit only if one of its inputs could be in it."""
    units = [parse_unit(item.unit) for item in items if item.is_number]
    # A moment is not in J, nor a section modulus in L.
    fitting = (u for u in units if not u.power_of(("N", "kN", "MN", "kgf", "tf", "lbf", "kip")))
    token = _wanted.set(
        frozenset(u.dimension for u in fitting if u.factors and not u.power_of(("mm", "cm", "in")))
    )
    try:
        yield
    finally:
        _wanted.reset(token)


def measures(unit: str, item: Input) -> bool:
    try:
        return item.is_number and bool(scale_to_base(unit, parse_unit(item.unit)))
    except ValueError:
        return False


def words_in(title: str) -> list[str]:
    return _WORD.findall(title)


@dataclass
class Vocabulary:
    """The headings that one kind of table may have."""

    items: dict[str, Input]
    named: bool = True
    """Each row has a name."""
    labels: Sequence[str] = ()
    """Items that are only printed, such as title fields."""
    prefix: str = ""
    """Any title that starts with this is an item of text."""
    entries: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """By text input, the rows of the catalogues that it chooses from."""
    _spellings: dict[str, list[Input]] = field(default_factory=dict)
    _readings: dict[Heading, Reading] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, item in self.items.items():
            self._spellings.setdefault(bare(name).lower(), []).append(item)

    def spelt(self, title: str) -> list[Input]:
        if self.prefix and title.lower().startswith(self.prefix):
            return [Input(self.prefix + title[len(self.prefix) :].strip(), reader=str)]
        close = self._spellings.get(bare(title).lower(), [])
        return sorted(close, key=lambda item: (item.name != title, bare(item.name) != bare(title)))

    def mentioned(self, title: str) -> list[Input]:
        """Return the inputs that are words of a title. A lone letter counts only in its case."""
        return [
            item
            for word in words_in(title)
            for item in self.spelt(word)[:1]
            if item.name not in self.labels and (len(word) > 1 or word == item.name)
        ]

    def reading(self, heading: Heading) -> Reading:
        if heading not in self._readings:
            self._readings[heading] = self._read(heading)
        return self._readings[heading]

    def _read(self, heading: Heading) -> Reading:
        splits = list(heading.splits())
        for title, unit in splits:
            if found := self.spelt(title):
                return Reading(found, title, unit)
        for title, unit in [*splits[1:], splits[0]]:
            found = self.mentioned(title)
            if len(found) != 1 or _QUALIFIER.search(title):
                continue
            words, item = words_in(re.sub(r"\([^()]* [^()]*\)", "", title)), found[0]
            outside = words_in(re.sub(r"\(.*\)", "", title))
            ends = [word for word in (*words[-1:], *outside[-1:]) if item in self.spelt(word)]
            # A letter such as B is an input only if its unit says so.
            is_sure = len(item.name) > 1 or (unit and measures(unit, item))
            if ends and is_sure and not re.search(rf"{re.escape(ends[0])}\W+\d", title):
                return Reading(self.spelt(ends[0]), ends[0], unit, described=True)
        return Reading()

    def name_rank(self, heading: Heading) -> int | None:
        title = bare(heading.title).lower().rstrip(".:")
        if title in _NAME_TITLES:
            return _NAME_TITLES.index(title)
        if title in _OTHER_NAME_TITLES and not self.spelt(title) and not is_unit(heading.unit):
            return len(_NAME_TITLES) + _OTHER_NAME_TITLES.index(title)
        return None

    def name_column(self, headings: Sequence[Heading]) -> int | None:
        ranks = ((self.name_rank(heading), column) for column, heading in enumerate(headings))
        found = [(rank, column) for rank, column in ranks if rank is not None]
        return min(found)[1] if found and self.named else None

    def frame_columns(self, headings: Sequence[Heading]) -> list[int]:
        """Find a frame program's forces. Its M2 and V2 name axes, where ours name members."""
        titles = [
            next((t.lower() for t, _ in h.splits() if t.lower() in _IN_FRAMES), h.title.lower())
            for h in headings
        ]
        found = [column for column, title in enumerate(titles) if title in _IN_FRAMES]
        foreign = [t for t in titles if t in _ONLY_IN_FRAMES or t == "p"]
        if len(found) < 2 or all(self.spelt(t) for t in foreign) or {"m1", "v1"} & set(titles):
            return []
        return found if {*foreign} - {"p"} or {"v2", "m2"} & set(titles) else []
