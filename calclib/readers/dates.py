"""The date of a title block, however it is spelt."""

import datetime
import re

from calclib.core.units.unit import plain_characters

_MONTHS = "january february march april may june july august september october november december"
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988}
_TIME = r"[t ]\s*\d{1,2}:\d\d.*$"


def iso_date(text: str) -> str:
    """Return YYYY-MM-DD. A text that names no single day, such as "draft", stays as it is."""
    plain = re.sub(_TIME, "", plain_characters(text).lower()).replace("元年", "1年")
    plain = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? |\s*\([月火水木金土日]\)$", "", plain)
    if re.fullmatch(r"[45]\d{4}", plain):  # a spreadsheet's count of days
        return (datetime.date(1899, 12, 30) + datetime.timedelta(int(plain))).isoformat()
    if re.fullmatch(r"(19|20)\d{6}", plain):
        plain = f"{plain[:4]}-{plain[4:6]}-{plain[6:]}"
    if era := re.match(r"(令和|平成|r|h)\s*(\d{1,2})(?=[年./-])", plain):
        plain = f"{_ERAS[era[1]] + int(era[2])}{plain[era.end() :]}"
    parts = re.split(r"[-/.,\s年月日]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", plain).strip("日. "))
    words = [part for part in parts if not part.isdecimal()]
    numbers = [int(part) for part in parts if part.isdecimal() and len(part) <= 4]
    months = [
        number
        for word in words
        for number, name in enumerate(_MONTHS.split(), 1)
        if len(word) > 2 and name.startswith(word)
    ]
    if len(parts) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return text
    if months:
        day, year = sorted(numbers)
        readings = {(year, months[0], day)}
    elif numbers[0] > 999:
        readings = {(numbers[0], numbers[1], numbers[2])}
    else:
        a, b, year = numbers
        readings = {(year, b, a)} if "." in plain else {(year, b, a), (year, a, b)}
    if max(numbers) < 1000:
        raise ValueError("the year needs four digits; write the date as YYYY-MM-DD")
    days = sorted(filter(None, (_day(*reading) for reading in readings)))
    if not days:
        raise ValueError("there is no such day; write the date as YYYY-MM-DD")
    if len(days) > 1:
        raise ValueError(f"this could be {' or '.join(days)}; write one of them")
    return days[0]


def _day(year: int, month: int, day: int) -> str:
    try:
        return datetime.date(year, month, day).isoformat()
    except ValueError:
        return ""
