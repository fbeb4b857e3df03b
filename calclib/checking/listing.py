"""Long lists, cut short for a message."""

from collections.abc import Sequence

MOST_LISTED = 12


def first_few(names: Sequence[str], limit: int = MOST_LISTED) -> str:
    """Join the first names with commas, and count the others."""
    if len(names) <= limit:
        return ", ".join(names)
    return f"{', '.join(names[:limit])} and {len(names) - limit} more"


def list_remarks(lists: dict[str, list[str]]) -> list[str]:
    """Return a sentence for each list that has any names, given its title."""
    return [
        f"{title} ({len(names)}): {first_few(names)}." for title, names in lists.items() if names
    ]


def mismatch_lines(opening: str, mismatches: Sequence[str]) -> list[str]:
    first, *others = mismatches
    lines = [f"{opening} {first}", *(f"  also {other}" for other in others[:MOST_LISTED])]
    if len(others) > MOST_LISTED:
        lines.append(f"  and {len(others) - MOST_LISTED} more")
    return lines
