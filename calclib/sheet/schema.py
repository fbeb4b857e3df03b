"""An input, described in plain data for whatever asks a user for its value."""

from typing import Literal, TypedDict

from calclib.core.text import LANGUAGES, Words, as_text, spelt

InputType = Literal["number", "whole", "choice", "text", "table"]


class InputSchema(TypedDict):
    type: InputType
    description: dict[str, str]
    """By language, as each of `labels` is."""
    symbol: str
    unit: str
    required: bool
    """Whether a case must give it, where `only_if` holds and any input of its `group` is given."""
    default: float | str | bool | None
    choices: list[str | bool]
    labels: dict[str, dict[str, str]]
    limits: dict[str, float | str]
    """Any of `above`, `at_least`, `below` and `at_most`, as the author typed them."""
    only_if: dict[str, list[str | bool]]
    group: str
    columns: dict[str, "InputSchema"]


def in_languages(words: Words) -> dict[str, str]:
    return {lang: as_text(words)(lang) for lang in LANGUAGES}


def reminder(schema: InputSchema) -> str:
    """Return a few words on what to give, such as "Span, in m"."""
    text = schema["description"]["en"]
    if schema["type"] == "table":
        return f"{text}: a table file, or a list of rows, with {', '.join(schema['columns'])}"
    parts = [text.replace("`", "")]
    if schema["choices"]:
        parts.append(" or ".join(map(spelt, schema["choices"])))
    elif schema["unit"]:
        parts.append(f"in {schema['unit']}")
    return ", ".join(filter(None, parts))
