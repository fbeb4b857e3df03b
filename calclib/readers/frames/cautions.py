"""What page 1 says of an export, where the reader had to take something for granted."""

from collections.abc import Iterable

from calclib.core.text import Text
from calclib.phrases import in_both_languages
from calclib.readers.frames.load_cases import has_unknown_suffix
from calclib.readers.frames.model import Case, Frame
from calclib.readers.tables.grid import first_few
from calclib.readers.text_file import as_plain_words


def cautions(frame: Frame, members: Iterable[str], cases: Iterable[Case]) -> list[Text]:
    """Return the warnings for a report that uses these members and cases."""
    off_centre = (frame.members[name] for name in dict.fromkeys(members))
    doubtful = (
        case.load for case in cases if frame.program == "midas" and has_unknown_suffix(case)
    )
    found = {
        "export-unended": list(frame.unended),
        "export-cardinal-point": [
            f"{m.name}: {m.cardinal_point}" for m in off_centre if m.cardinal_point
        ],
        "export-suffix": list(dict.fromkeys(doubtful)),
    }
    return [
        in_both_languages(key, names=as_plain_words(first_few(names, 12)))
        for key, names in found.items()
        if names
    ]
