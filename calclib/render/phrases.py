"""The report's own words, from templates/translations.json."""

import json
from functools import cache

from calclib.core.text import LANGUAGES, Text
from calclib.resources import TEMPLATES


@cache
def _phrases() -> dict[str, Text]:
    table = json.loads((TEMPLATES / "translations.json").read_text(encoding="utf-8"))
    return {key: Text(*words) for key, words in table.items()}


def phrase(key: str, lang: str, **values: object) -> str:
    return _phrases()[key](lang).format(**values)


def in_both_languages(key: str, **values: object) -> Text:
    return Text(*(phrase(key, lang, **values) for lang in LANGUAGES))
