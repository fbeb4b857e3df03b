"""Words in two languages, and citations."""

from dataclasses import dataclass

LANGUAGES = ("en", "ja")


@dataclass(frozen=True)
class Text:
    """English with optional Japanese. A name in `backticks` is printed as a symbol."""

    en: str
    ja: str = ""

    def __call__(self, lang: str) -> str:
        return self.ja if lang == "ja" and self.ja else self.en

    def __bool__(self) -> bool:
        return bool(self.en or self.ja)

    def of(self, owner: "Text") -> "Text":
        """The same words, said of one member."""
        if not owner or not self:
            return self
        return Text(f"{self.en} ({owner.en})", f"{self('ja')}（{owner('ja')}）")


Words = Text | str
"""A text in one language, or a `Text` in two."""
NO_TEXT = Text("")


def as_text(words: Words) -> Text:
    return words if isinstance(words, Text) else Text(str(words))


def text_data(text: Text) -> list[str]:
    return [text.en, text.ja] if text.ja else [text.en] if text.en else []


def text_from(data: list[str]) -> Text:
    if not isinstance(data, list) or not all(isinstance(words, str) for words in data):
        raise ValueError("a description is not a list of texts")
    return Text(*data or [""])


@dataclass(frozen=True)
class Source:
    """A paper or a standard: a short key for the margin, and its full citation."""

    key: str
    citation: Words

    def eq(self, number: str) -> "Ref":
        """Cite an equation by its number: `BOOK.eq("3.1")`."""
        return Ref(self, Text(f"({number})"))

    def at(self, place: Words) -> "Ref":
        """Cite any other place: `BOOK.at("Table 2")`."""
        return Ref(self, as_text(place))


@dataclass(frozen=True)
class Ref:
    """A place in a source, as `Source.eq` and `Source.at` make it."""

    source: Source
    place: Text


Refs = Ref | tuple[Ref, ...]


def as_refs(refs: Refs) -> tuple[Ref, ...]:
    return (refs,) if isinstance(refs, Ref) else tuple(refs)


def spelt(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
