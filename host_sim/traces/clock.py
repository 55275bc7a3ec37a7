"""Dates and times of day, in the spellings of loggers and spreadsheets."""

import datetime
import functools
import re
from collections.abc import Iterable

_DAY_S = 86_400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_GERMAN = {"mrz": "mar", "mai": "may", "okt": "oct", "dez": "dec"}
_NAMED = r"[a-z]{3,9}\.?"
_STAMP = re.compile(
    r"(?:[a-z]{3,9},? )??"  # a weekday
    r"(?P<date>\d{4}[-/.]\d\d?[-/.]\d\d?|"
    r"\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?|(?:19|"
    r"20)\d{6}(?=[ t_]+\d\d:)"
    rf"|\d\d?[- /]{_NAMED}[- /]\d\d(?:\d\d)?|{_NAMED} \d\d?,? \d{{4}})?"
    r"(?:(?:^|[ t_,]+)(?P<h>\d{1,4}):(?P<m>[0-5]?\d)(?::(?P<s>[0-6]?\d(?:[.,]\d+)?))?"
    r"\s*(?P<half>[ap])?(?(half)\.?m\.?)\s*(?:z|utc|gmt)?(?P<zone>[-+]\d\d(?::?\d\d)?)?)?"
)
_RESPELLINGS = (
    (r" (uhr|[a-z]{1,3}[zt])$", ""),  # a zone by name is the logger's own
    (r"^((?:19|20)\d{6})[t_ -]?(\d\d)(\d\d)(\d\d)z?$", r"\1 \2:\3:\4"),
    (r"(?<= )(\d\d?)\.(\d\d)\.(\d\d)$", r"\1:\2:\3"),
    (r"(\d:\d\d:\d\d):(\d{3})$", r"\1.\2"),
    (r"^(\d\d?:[\d:]+) (\d+[-/.]\d+[-/.]\d+)$", r"\2 \1"),
    (r"^[a-z]{3} ([a-z]{3}) +(\d\d?) ([\d:]+) (\d{4})$", r"\1 \2 \4 \3"),
)


def _match(cell: str) -> re.Match[str] | None:
    text = cell.strip().lower()
    found = _STAMP.fullmatch(text)
    for pattern, usual in () if found else _RESPELLINGS:
        text = re.sub(pattern, usual, text)
    return found or _STAMP.fullmatch(text)


def kind(cell: str) -> str | None:
    """Whether a cell is a "stamp" with both parts, a "date", or a "clock" time."""
    found = _match(cell)
    if found and found["date"]:
        return "stamp" if found["h"] else "date"
    return "clock" if found and found["h"] else None


def open_dates(cells: Iterable[str]) -> set[tuple[int, int, str]]:
    """The dates such as 01/02/2024, whose order is open. Dotted dates are day-first."""
    found = (re.match(r"\s*(\d\d?)[-/](\d\d?)[-/](\d+)", cell) for cell in cells)
    return {(int(date[1]), int(date[2]), date[3]) for date in found if date}


@functools.lru_cache(maxsize=64)
def _midnight_s(date: str, month_first: bool) -> float:
    parts = re.findall(r"\d+|[a-z]+", date)
    if len(parts) == 1:
        year, month, day = date[:4], date[4:6], date[6:]
    elif len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif parts[0].isalpha() or (month_first and "." not in date and parts[1].isdigit()):
        month, day, year = parts
    else:
        day, month, year = parts
    number = int(month) if month.isdigit() else _MONTHS.index(_GERMAN.get(month[:3], month[:3])) + 1
    century = 2000 if len(year) == 2 else 0
    return datetime.datetime(century + int(year), number, int(day), tzinfo=datetime.UTC).timestamp()


class Clock:
    """Seconds since 1970 by the logger's own clock, or since midnight where it gives no date."""

    def __init__(self, month_first: bool) -> None:
        self._month_first = month_first
        self._last_s: float | None = None
        self._days_s = 0
        self._first_zone_s: int | None = None

    def seconds(self, cell: str) -> float:
        """Raises ValueError."""
        found = _match(cell)
        if not found or not (found["date"] or found["h"]):
            raise ValueError(cell)
        hour = int(found["h"] or 0)
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"] == "p")
        seconds = (
            hour * 3600 + int(found["m"] or 0) * 60 + float((found["s"] or "0").replace(",", "."))
        )
        if zone := found["zone"]:
            zone_s = (int(zone[1:3]) * 3600 + int(zone[3:].lstrip(":") or 0) * 60) * int(
                zone[0] + "1"
            )
            self._first_zone_s = zone_s if self._first_zone_s is None else self._first_zone_s
            seconds -= zone_s - self._first_zone_s
        if found["date"]:
            return _midnight_s(found["date"], self._month_first) + seconds
        # A step back of over six hours is midnight passing; the same step on is a row out of order.
        if self._last_s is not None and seconds < _DAY_S:
            if seconds < self._last_s - _DAY_S / 4:
                self._days_s += _DAY_S
            elif seconds > self._last_s + _DAY_S - 3600:
                self._days_s -= _DAY_S
        self._last_s = seconds
        return seconds + self._days_s
