"""Dates, times of day and days of the week from raw cells."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from fractions import Fraction
from zoneinfo import ZoneInfo

from dateutil import parser

from batchsched_planner.files.values.cells import CellError, read_clock, read_spelt_out_length

NEXT_DAY = " (next day)"  # behind a time past midnight whose row names the day before
_NUMERIC_DATE = re.compile(
    r"(?<![\d:])(?P<first>\d{1,2})(?P<mark>[./-]) ?(?P<second>\d{1,2})(?P=mark) ?"
    r"(?P<year>\d{4}|\d{2})(?![\d:])"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?(Z|[+-]\d\d:\d\d)?)?")
_YEAR_FIRST = re.compile(r"\d{4}([./-])\d{1,2}\1\d{1,2}")
_OFFSET = re.compile(
    r"\(?\b(?:UTC|GMT) ?(?P<sign>[+-]) ?(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?\)?", re.IGNORECASE
)
_ABBREVIATION_AND_OFFSET = re.compile(
    r"(?P<time>\d:\d\d(?: ?[AP]M)?) ?\(?(?![AP]M)(?P<name>[A-Z]{1,5}) ?"
    r"(?P<offset>[+-]\d\d?(?P<minutes>:?\d\d)?)\)?"
)
_TWELVE_HOUR_TIME = re.compile(
    r"(?P<hour>\d\d?)(?:[:.](?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?:[.,]\d+)?)?)?\s?"
    r"(?P<half>[ap])\.? ?m\.?",
    re.IGNORECASE,
)
_EXPORTED_MIDNIGHT = re.compile(
    r"[ T](0?0:00:00(\.0+)?|12:00:00(\.0+)?\s?AM)(Z| ?[+-]\d\d(:?\d\d)?)?$", re.IGNORECASE
)
_TIME_WITH_A_POINT = re.compile(r"(?<=[ T])(\d\d?)\.([0-5]\d)(?![\d.])(?: ?h\b)?")
_TIME_OF_DAY = re.compile(r"(?<![-+\d:])\d\d?(?:(?::\d\d)+|h| ?[ap]m)", re.IGNORECASE)
_NOT_ONE_TIME = "is a span of time. Write the one time that counts, as in 2027-03-31 14:00."
_NOT_A_DATE = "is not a date. Write it as 2027-03-31 14:00."
_ZONE_NAME = re.compile(r"[(\[]?\b((?:[A-Z][a-z]+|US)(?:/[A-Z][A-Za-z_-]+){1,2})[)\]]?$")
_DAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_SETS_OF_DAYS = {
    "weekdays": "mon-fri",
    "weekends": "sat-sun",
    "weekend": "sat-sun",
    "daily": "mon-sun",
    "every day": "mon-sun",
    "all": "mon-sun",
    "*": "mon-sun",
}


def is_date(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    if read_spelt_out_length(cell) is not None:
        return False
    in_words = re.search(r"[^\W\d_]{3}", cell) and len(re.findall(r"\d+", cell)) > 1
    return bool(_YEAR_FIRST.search(cell) or _numeric_date(cell) or in_words)


def _numeric_date(text: str) -> re.Match[str] | None:
    """A date that does not begin with its year, also behind a weekday or a time."""
    return None if _YEAR_FIRST.search(text) else _NUMERIC_DATE.search(text)


def day_comes_first(cells: Iterable[object]) -> bool | None:
    """Whether dates such as 03/04/2027 put the day first, if others among them show it."""
    shown = set()
    for cell in cells:
        found = _numeric_date(cell) if isinstance(cell, str) else None
        if found and found["mark"] != ".":  # With points, the day always comes first.
            first, second = int(found["first"]), int(found["second"])
            if (first > 12) != (second > 12):
                shown.add(first > 12)
    return shown.pop() if len(shown) == 1 else None


def read_date(cell: object, day_first: bool | None, local: tzinfo | None = None) -> datetime:
    """`local` is the plant's time zone, the only one whose abbreviations are read."""
    moment = _read_date(cell, day_first, local)
    # No clock is so far behind UTC, so 14:00-22:00 is not a time with an offset.
    if (moment.utcoffset() or timedelta()) <= timedelta(hours=-12):
        raise CellError(_NOT_ONE_TIME)
    return moment


def may_be_a_window(cell: object, moment: datetime, local: tzinfo | None) -> bool:
    """Whether the offset that was read may be the end of a span of time, as in 06:00-10:00."""
    offset = moment.utcoffset() or timedelta()
    if not isinstance(cell, str) or offset >= timedelta():
        return False
    names_a_zone = any(p.search(cell) for p in (_OFFSET, _ABBREVIATION_AND_OFFSET, _ZONE_NAME))
    is_from_a_program = re.search(r"\dT\d|\d:\d\d:\d\d", cell)
    if names_a_zone or is_from_a_program or moment.tzinfo is local:
        return False
    if not re.search(r"-\d\d:?\d\d$", cell):  # An offset has four digits, unlike 9:00-5:00.
        return True
    if local and moment.astimezone(local).utcoffset() == offset:  # as our own files have it
        return False
    begins, ends = timedelta(hours=moment.hour, minutes=moment.minute), -offset
    return (ends - begins) % timedelta(days=1) <= timedelta(hours=12)


def _read_date(cell: object, day_first: bool | None, local: tzinfo | None) -> datetime:
    if isinstance(cell, datetime):
        plain = datetime.combine(cell.date(), cell.timetz())  # pandas has a type of its own
        # Spreadsheets keep dates as floats, which leaves stray microseconds.
        if plain.microsecond >= 500_000 and plain.year < 9999:
            plain += timedelta(seconds=1)
        return _in_zoneinfo(plain.replace(microsecond=0))
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if not isinstance(cell, str) or not is_date(cell):
        raise CellError(_NOT_A_DATE)
    if _ISO.fullmatch(cell):  # the usual form, for which dateutil would be slow
        with suppress(ValueError):
            return datetime.fromisoformat(cell)
    text, zone = _split_off_zone(cell.removesuffix(NEXT_DAY))
    # dateutil refuses 24:00, which is 00:00 of the next day.
    text, extra_days = re.subn(r"(?<=[ T])24:00(:00)?(?![\d:])", "00:00", text)
    extra_days += cell.endswith(NEXT_DAY)
    text = _TIME_WITH_A_POINT.sub(r"\1:\2", _with_year_first(text, day_first))
    if len(_TIME_OF_DAY.findall(text)) > 1:  # dateutil would take the last.
        raise CellError(_NOT_ONE_TIME)
    moment = _parse_whole_date(text, zone or local)
    if extra_days and moment.year < 9999:  # That year stands for never, and has no next day.
        moment += timedelta(days=extra_days)
    if zone is None:
        return moment
    return moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)


def _in_zoneinfo(moment: datetime) -> datetime:
    """A pytz zone keeps one offset under arithmetic, and dateutil misplaces the skipped hour."""
    name = getattr(moment.tzinfo, "zone", None) or getattr(moment.tzinfo, "_filename", "")
    zone = _zone_named(str(name).rpartition("zoneinfo/")[2])
    if zone is None:
        return moment
    first, second = (moment.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    is_repeated_hour = first.timestamp() < second.timestamp()
    return second if is_repeated_hour and second.utcoffset() == moment.utcoffset() else first


def _zone_named(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(name) if name else None
    except (KeyError, ValueError, OSError):
        return None


def _with_year_first(text: str, day_first: bool | None) -> str:
    """Rewrite a date such as 31/03/27 as year-month-day, so that dateutil need not guess."""
    found = _numeric_date(text)
    if not found:
        return text
    first, second = int(found["first"]), int(found["second"])
    has_short_year = len(found["year"]) == 2
    if found["mark"] == "-" and has_short_year:
        raise CellError("is ambiguous: the year may come first or last. Write it in full.")
    if found["mark"] == ".":
        day_first = True
    elif day_first is None:
        if first != second and max(first, second) <= 12:
            raise CellError(
                "is ambiguous: the day or the month may come first. Write year-month-day."
            )
        day_first = first > 12
    day, month = (first, second) if day_first else (second, first)
    if month > 12:
        raise CellError(_NOT_A_DATE)
    year = f"20{found['year']}" if has_short_year else found["year"]
    return f"{year}-{month}-{day} {text[: found.start()]} {text[found.end() :]}"


def _parse_whole_date(text: str, local: tzinfo | None) -> datetime:
    """dateutil fills in what the text leaves out, so two different defaults show up any gap."""
    abbreviations = []

    def zone(name: str | None, offset: int | None) -> tzinfo | None:
        if offset is not None:
            return timezone(timedelta(seconds=offset))
        if name:
            abbreviations.append(name)
        return local if name else None

    try:
        one = parser.parse(text, default=datetime(1, 1, 1), tzinfos=zone)
        other = parser.parse(text, default=datetime(3, 3, 3), tzinfos=zone)
    except (ValueError, OverflowError):
        raise CellError(_NOT_A_DATE) from None
    if one != other:
        raise CellError(_NOT_A_DATE)
    if abbreviations and one.tzname() != abbreviations[0]:  # Several zones share an abbreviation.
        raise CellError(
            f'has "{abbreviations[0]}", which does not tell the time zone. '
            "Write one such as Europe/Berlin or +01:00 in its place."
        )
    return one


def _split_off_zone(text: str) -> tuple[str, tzinfo | None]:
    """dateutil reads UTC+1 as an hour behind, and does not know names such as Europe/Berlin."""
    found = _ABBREVIATION_AND_OFFSET.search(text)
    if found and found["name"] not in ("UTC", "GMT"):
        if not found["minutes"]:  # To POSIX, CET-1 is an hour ahead of UTC.
            raise CellError("may be ahead of UTC or behind it. Write the zone as +01:00.")
        text = text.replace(found[0], f"{found['time']} UTC{found['offset']}")
    if found := _OFFSET.search(text):
        if int(found["hours"]) > 14:
            raise CellError("has no such time zone.")
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        return text.replace(found[0], " "), timezone(offset if found["sign"] == "+" else -offset)
    if found := _ZONE_NAME.search(text):
        zone = _zone_named(found[1])
        if not zone:
            raise CellError("has no such time zone. Write one such as Europe/Berlin or +01:00.")
        return text.replace(found[0], " "), zone
    return text, None


def has_named_zone(moment: datetime) -> bool:
    """Whether its zone is one such as Europe/Berlin, whose offset depends on the date."""
    return moment.tzinfo is not None and moment.tzinfo.utcoffset(None) is None


def lacks_a_time(cell: object) -> bool:
    """Whether it is a day alone. dateutil then takes the hour from the default that it is given."""
    if not isinstance(cell, str):
        return not isinstance(cell, datetime)
    if usual := _ISO.fullmatch(cell):
        return not usual[1]
    text, _ = _split_off_zone(cell)
    if day := _numeric_date(text):
        text = f"2000-01-01 {text.replace(day[0], ' ')}"  # Which day it is does not matter here.
    defaults = datetime(2000, 1, 1, 0), datetime(2000, 1, 1, 1)
    try:
        one, other = (parser.parse(text, default=each, ignoretz=True) for each in defaults)
    except (ValueError, OverflowError):  # as for 24:00 and 14.30
        return False
    return one != other


def is_at_midnight_to_the_second(cell: object) -> bool:
    """As a database, pandas or a spreadsheet exports a date that has no time of day."""
    return bool(_EXPORTED_MIDNIGHT.search(str(cell)))


def means_never(cell: object) -> bool:
    """Business systems write the year 9999 for no date."""
    return is_date(cell) and bool(re.search(r"(?<!\d)9999(?!\d)", str(cell)))


def seconds_in_day(start: datetime, seconds: float | Fraction) -> int | None:
    """The seconds in the day that begins this long after the start. None if no day begins then."""
    start = start if start.tzinfo else start.replace(tzinfo=UTC)
    begins = start.astimezone(UTC) + timedelta(seconds=round(seconds))
    local = begins.astimezone(start.tzinfo)
    ends = (local + timedelta(days=1)).astimezone(UTC)
    return round((ends - begins).total_seconds()) if local.time() == time() else None


def from_day_number(number: float, day_zero: datetime) -> datetime:
    """An export cuts the decimals short, so a time within seconds of a minute is that minute."""
    seconds = number * 86_400
    minute = 60 * round(seconds / 60)
    return day_zero + timedelta(seconds=minute if abs(minute - seconds) < 5 else round(seconds))


def read_time_of_day(cell: object) -> int:
    """In seconds, up to 24:00."""
    if isinstance(cell, datetime) and cell.year <= 1900:  # as a spreadsheet keeps 24:00
        cell = timedelta(days=1) if cell.time() == time() else cell.time()
    seconds = read_clock(cell)
    if seconds is None:
        seconds = read_spelt_out_length(cell)
    if seconds is None:
        seconds = _read_hour_of_day(str(cell))
    if seconds is None or not 0 <= seconds <= 86_400:
        raise CellError("is not a time of day. Write it as 06:00, up to 24:00.")
    return int(seconds)


def _read_hour_of_day(text: str) -> Fraction | None:
    """The seconds since midnight of a time such as 6 or 2:30 pm. None for any other text."""
    if whole_hour := re.fullmatch(r"(\d\d?)(\.0| ?h)?", text):
        return Fraction(3600 * int(whole_hour[1]))
    found = _TWELVE_HOUR_TIME.fullmatch(text)
    if not found or int(found["hour"]) > 12:
        return None
    hour = int(found["hour"]) % 12
    if found["half"].lower() == "p":
        hour += 12
    return Fraction(3600 * hour + 60 * int(found["minute"] or 0) + int(found["second"] or 0))


def days_as_text(days: Iterable[int]) -> str:
    return ", ".join(_DAYS[day].title() for day in sorted(days))


def read_days(cell: object) -> tuple[int, ...]:
    """Monday is 0. A range may run over the weekend, as Sun-Thu does."""
    text = ",".join(map(str, cell)) if isinstance(cell, list | tuple) else str(cell)
    text = re.sub(r"\s*(?:[-–—]|\bto\b|\.\.)\s*", "-", text.casefold())
    days: set[int] = set()
    for part in re.split(r"(?:[\s,;/&+]|\band\b)+", _SETS_OF_DAYS.get(text, text)):
        words = [word.rstrip(".") for word in _SETS_OF_DAYS.get(part, part).split("-")]
        ends = [
            number
            for word in words
            for number, day in enumerate(_DAYS)
            if len(word) >= 2 and day.startswith(word)
        ]
        if len(ends) != len(words) or len(ends) > 2:
            raise CellError("is no set of days. Write it as Mon-Fri, or Sat, Sun.")
        first, last = ends[0], ends[-1]
        count = (last - first) % 7 + 1
        days |= {(first + offset) % 7 for offset in range(count)}
    return tuple(sorted(days))
