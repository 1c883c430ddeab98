"""Dates, times of day and days of the week from raw cells."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from fractions import Fraction

from dateutil import parser, tz

from batchsched.support.errors import warn
from batchsched.tool.files.cells import CellError, read_clock

SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_NUMERIC_DATE = re.compile(r"(?<![\d:])(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d:])")
_YEAR_FIRST = re.compile(r"\d{4}([./-])\d{1,2}\1\d{1,2}")
_OFFSET = re.compile(r"\(?\b(?:UTC|GMT) ?([+-]) ?(\d\d?)(?::?(\d\d))?\)?", re.IGNORECASE)
_ZONE_NAME = re.compile(r"[(\[]?\b([A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2})[)\]]?$")
_DAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_SETS_OF_DAYS = {
    "weekdays": "mon-fri",
    "weekends": "sat-sun",
    "weekend": "sat-sun",
} | dict.fromkeys(("daily", "every day", "all", "*"), "mon-sun")


def is_date(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    in_words = re.search(r"[^\W\d_]{3}", cell) and len(re.findall(r"\d+", cell)) > 1
    return bool(_YEAR_FIRST.search(cell) or _numeric_date(cell) or in_words)


def _numeric_date(text: str) -> re.Match[str] | None:
    """A date that does not begin with its year, also behind a weekday or a time."""
    return None if _YEAR_FIRST.search(text) else _NUMERIC_DATE.search(text)


def day_comes_first(cells: Iterable[object]) -> bool | None:
    """Whether dates such as 03/04/2027 put the day first, if others among them show it."""
    shown = set()
    for cell in cells:
        if isinstance(cell, str) and (found := _numeric_date(cell)) and found[2] != ".":
            first, second = int(found[1]), int(found[3])
            if (first > 12) != (second > 12):
                shown.add(first > 12)
    return shown.pop() if len(shown) == 1 else None


def read_date(cell: object, day_first: bool | None) -> datetime:
    if isinstance(cell, datetime):
        # Spreadsheets keep dates as floats, which leaves stray microseconds.
        return cell.replace(microsecond=0) + timedelta(seconds=round(cell.microsecond / 1e6))
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    unreadable = CellError("is not a date. Write it as 2027-03-31 14:00.")
    if not isinstance(cell, str) or not is_date(cell):
        raise unreadable
    cell, zone = _zone_apart(cell)
    cell, days_on = re.subn(r"(?<=[ T])24:00(:00)?(?![\d:])", "00:00", cell)
    if found := _numeric_date(cell):
        first, second = int(found[1]), int(found[3])
        if found[2] == "-" and len(found[4]) == 2:
            raise CellError("is ambiguous: the year may come first or last. Write it in full.")
        if found[2] == ".":
            day_first = True
        elif day_first is None:
            if first != second and max(first, second) <= 12:
                raise CellError(
                    "is ambiguous: the day or the month may come first. Write year-month-day."
                )
            day_first = first > 12
        day, month = (first, second) if day_first else (second, first)
        if month > 12:
            raise unreadable
        rest = f"{cell[: found.start()]} {cell[found.end() :]}"
        cell = f"{found[4].rjust(3, '0').rjust(4, '2')}-{month}-{day} {rest}"
    try:
        # What the text leaves out would differ between two defaults.
        one, other = (
            parser.parse(cell, default=datetime(n, n, n), tzinfos=_abbreviated_zone) for n in (1, 3)
        )
    except (ValueError, OverflowError):
        raise unreadable from None
    if one != other:
        raise unreadable
    one += timedelta(days=days_on)
    if zone and one.tzinfo:
        return one.astimezone(zone)
    return one.replace(tzinfo=zone) if zone else one


def _zone_apart(text: str) -> tuple[str, tzinfo | None]:
    """dateutil reads UTC+1 as an hour behind, and does not know names such as Europe/Berlin."""
    zone: tzinfo | None = None
    if found := _OFFSET.search(text):
        if int(found[2]) > 14:
            raise CellError("has no such time zone.")
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        zone = timezone(offset if found[1] == "+" else -offset)
    elif (found := _ZONE_NAME.search(text)) and not (zone := tz.gettz(found[1])):
        raise CellError("has no such time zone. Write one such as Europe/Berlin or +01:00.")
    return text.replace(found[0], " ") if found else text, zone


def _abbreviated_zone(name: str | None, offset: int | None) -> tzinfo | None:
    if offset is not None:
        return timezone(timedelta(seconds=offset)) if offset else UTC
    if name:  # several zones share an abbreviation
        warn(f'The time zone "{name}" was ignored. Write one such as Europe/Berlin or +01:00.')
    return None


def lacks_a_time(cell: object) -> bool:
    if isinstance(cell, str):
        bare = _zone_apart(cell)[0]
        return not re.search(r"\d:\d|\dT\d|\d ?([ap]\.?m|h)\b|\d{4}-\d\d-\d\d \d", bare, re.I)
    return not isinstance(cell, datetime)


def means_never(cell: object) -> bool:
    """Business systems write the year 9999 for no date."""
    return is_date(cell) and bool(re.search(r"(?<!\d)9999(?!\d)", str(cell)))


def day_from(start: datetime, seconds: float) -> int | None:
    """The seconds in the day that begins this long after the start. None if no day begins then."""
    start = start if start.tzinfo else start.replace(tzinfo=UTC)
    begins = start.astimezone(UTC) + timedelta(seconds=round(seconds))
    local = begins.astimezone(start.tzinfo)
    ends = (local + timedelta(days=1)).astimezone(UTC)
    return round((ends - begins).total_seconds()) if local.time() == time() else None


def from_day_number(number: float) -> datetime:
    """An export cuts the decimals short, so a time within seconds of a minute is that minute."""
    seconds = number * 86_400
    minute = 60 * round(seconds / 60)
    return SPREADSHEET_EPOCH + timedelta(
        seconds=minute if abs(minute - seconds) < 5 else round(seconds)
    )


def read_time_of_day(cell: object) -> int:
    """In seconds, up to 24:00."""
    if isinstance(cell, datetime) and cell.year <= 1900:  # as a spreadsheet keeps 24:00
        cell = timedelta(days=1) if cell.time() == time() else cell.time()
    seconds = read_clock(cell)
    if seconds is None and (
        found := re.fullmatch(r"(\d\d?)(?::([0-5]\d))? ?([ap])\.?m\.?", str(cell), re.I)
    ):
        hour = int(found[1]) % 12 + 12 * (found[3].lower() == "p") if int(found[1]) <= 12 else 99
        seconds = Fraction(3600 * hour + 60 * int(found[2] or 0))
    elif seconds is None and re.fullmatch(r"\d\d?(\.0)?", str(cell)):
        seconds = Fraction(3600 * int(float(str(cell))))
    if seconds is None or not 0 <= seconds <= 86_400:
        raise CellError("is not a time of day. Write it as 06:00, up to 24:00.")
    return int(seconds)


def read_days(cell: object) -> tuple[int, ...]:
    """Monday is 0. A range may run over the weekend, as Sun-Thu does."""
    text = ",".join(map(str, cell)) if isinstance(cell, list | tuple) else str(cell)
    text = re.sub(r"\s*(?:[-–—]|\bto\b|\.\.)\s*", "-", text.casefold())
    days: set[int] = set()
    for part in re.split(r"(?:[\s,;/&+]|\band\b)+", _SETS_OF_DAYS.get(text, text)):
        words = [word.rstrip(".") for word in _SETS_OF_DAYS.get(part, part).split("-")]
        ends = [
            n for word in words for n, day in enumerate(_DAYS) if day.startswith(word) and word[1:]
        ]
        if len(ends) != len(words) or len(ends) > 2:
            raise CellError("is no set of days. Write it as Mon-Fri, or Sat, Sun.")
        days |= {(ends[0] + n) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1)}
    return tuple(sorted(days))
