"""A table's option `columns:`, which gives our names to the table's own titles."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from calclib.core.errors import quoted, refuse, suggestion
from calclib.core.units.unit import parse_unit
from calclib.readers.tables.column_titles import Heading, is_unit

IGNORE = "ignore"
_NUMBER = r"(\d+\.?\d*(?:[eE][-+]?\d+)?|\.\d+)"
_SCALED = re.compile(rf"([-+]?) ?(?:{_NUMBER} ?[*×·] ?)?(.+?)(?: ?([*×·/]) ?(-?){_NUMBER})?")


@dataclass(frozen=True)
class Source:
    """Where an input's values come from."""

    column: int
    unit: str = ""
    factor: float = 1.0


@dataclass(frozen=True)
class ColumnMap:
    titles: dict[str, str] = field(default_factory=dict)
    ignored: Sequence[str] = ()
    more_names: Sequence[str] = ()
    """Where `name:` lists columns, those after the first."""

    @staticmethod
    def of(option: Mapping[str, str | Sequence[str]]) -> "ColumnMap":
        ignored = option.get(IGNORE, ())
        titles = {name: str(title) for name, title in option.items() if name != IGNORE}
        names, more_names = option.get("name", ""), list[str]()
        if names and not isinstance(names, str):
            titles["name"], *more_names = names
        return ColumnMap(titles, [ignored] if isinstance(ignored, str) else ignored, more_names)

    def found_in(self, headings: Sequence[Heading]) -> dict[str, int]:
        """Return the names whose titles are among these headings, with their columns."""
        found = {name: sources_of(typed, headings) for name, typed in self.titles.items()}
        return {name: sources[0].column for name, sources in found.items() if sources}


def columns_option(pairs: Sequence[str]) -> dict[str, str | list[str]]:
    """Return `columns:`, given the command line's NAME=TITLE."""
    titles: dict[str, str | list[str]] = {}
    ignored, row_names = [], []
    for pair in pairs:
        name, _, title = (part.strip() for part in pair.partition("="))
        if not title or name in titles:
            raise refuse("--column", f"{quoted(pair)}: write NAME=TITLE, once for each name")
        if name == IGNORE:
            ignored.append(title)
        elif name == "name":
            row_names.append(title)
        else:
            titles[name] = title
    if row_names:
        titles["name"] = row_names if len(row_names) > 1 else row_names[0]
    return titles | {IGNORE: ignored}


def _titled(typed: str, headings: Sequence[Heading]) -> list[Source]:
    """Return the columns of this title; a unit after it serves where the heading has none."""
    asked = Heading.of(typed)
    for fold in (str, str.casefold):
        whole = [
            # A last letter, as in "Beam N", is no unit.
            Source(column, h.unit or next((u for _, u in h.splits() if len(u) > 1), ""))
            for column, h in enumerate(headings)
            if h.text and fold(h.text) == fold(asked.text)
        ]
        if whole:
            return [s if is_unit(s.unit) or "," in s.unit else Source(s.column) for s in whole]
        for title, unit in asked.splits():
            found = {
                column: Source(column, unit or own)
                for column, heading in enumerate(headings)
                for its_title, own in (*heading.splits(), (heading.text, ""))[::-1]
                if title and fold(its_title) == fold(title) and (is_unit(unit) or not unit)
            }
            if found:
                return list(found.values())
    return []


def sources_of(typed: str, headings: Sequence[Heading]) -> list[Source]:
    """Read TITLE, -TITLE, 1.5 * TITLE or TITLE / 1000, where a unit may follow the title."""
    if found := _titled(typed, headings):
        return found
    match = _SCALED.fullmatch(Heading.of(typed).text)
    if not match:
        return []
    sign, before, title, operator, minus, after = match.groups()
    factor, last = float(f"{sign}{before or 1}"), float(f"{minus or ''}{after or 1}")
    if not factor or not last:
        return []
    factor *= 1 / last if operator == "/" else last
    return [replace(source, factor=factor) for source in _titled(title, headings)]


def source_of(typed: str, headings: Sequence[Heading], units: Sequence[str]) -> Source:
    """Return the one column that is meant, or raise ValueError. `units` are the table's own."""
    found = sources_of(typed, headings)
    if len(found) > 1:
        raise ValueError(f"{len(found)} columns are headed {quoted(typed)}; rename one")
    if not found:
        mend = suggestion(typed, (h.text for h in headings if h.text))
        raise ValueError(
            f"{quoted(typed)} names no column; write TITLE, -TITLE or 1.5 * TITLE.{mend}"
        )
    source = found[0]
    own = units[source.column]
    if own == "-" or (not is_unit(own) and (source.unit or own == headings[source.column].unit)):
        return source
    if source.unit and not same_unit(own, source.unit):
        raise ValueError(f"{quoted(typed)}: the table gives the unit {own}; leave yours out")
    return replace(source, unit=source.unit or own)


def same_unit(first: str, second: str) -> bool:
    try:
        return parse_unit(first).factors == parse_unit(second).factors
    except ValueError:
        # Only the user can say that the table's ambiguous t is tf.
        return re.sub(r"^t(?:on(?:ne)?s?)?(?!f)", "tf", first) == second or first == second
