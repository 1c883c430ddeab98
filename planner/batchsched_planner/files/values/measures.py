"""Units of time and of size, as they stand behind a number, in a header or in a row of units."""

import calendar
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from batchsched.plant import SECONDS_PER


class SizeUnit(NamedTuple):
    quantity: str  # what it measures, such as mass
    factor: Fraction  # to kg, litres or pieces


class Measure(NamedTuple):
    number: object
    unit: str  # empty if none is named


# Beside the plural, the singular and the first letter.
_OTHER_SPELLINGS = {
    "seconds": "sec secs",
    "minutes": "min mins",
    "hours": "hr hrs",
    "days": "",
    "weeks": "wk wks",
}
TIME_UNITS = {
    spelling: unit
    for unit in SECONDS_PER
    for spelling in (unit, unit[:-1], unit[0], *_OTHER_SPELLINGS[unit].split())
}
# What each measures, and how much of it. A ton is left out, since there are three.
_CONVERTIBLE = {
    ("mass", Fraction(1, 1000)): "g gram grams",
    ("mass", Fraction(1)): "kg kgs kilogram kilograms",
    ("mass", Fraction(1000)): "t tonne tonnes",
    ("mass", Fraction("0.45359237")): "lb lbs",
    ("volume", Fraction(1, 1000)): "ml",
    ("volume", Fraction(1)): "l ltr litre litres liter liters",
    ("volume", Fraction(100)): "hl",
    ("volume", Fraction(1000)): "m3 m³",
    ("pieces", Fraction(1)): "pc pcs piece pieces ea each unit units",
}
_OTHERS = (
    "ton tons gal gallons cases bottles bags drums pallets boxes cans m jars tubs tins tubes packs "
    "cartons sacks kegs pails pouches vials tablets"
)
SIZE_UNITS = {
    word: SizeUnit(*size) for size, words in _CONVERTIBLE.items() for word in words.split()
} | {word: SizeUnit(word.removesuffix("s"), Fraction(1)) for word in _OTHERS.split()}
_MULTIPLE = re.compile(r"\b(10{2,}|1[,. ']000|0{3}s?|k|thousands?|millions?|dozens?)\b")
_RATES_IN_ONE_WORD = {
    r"[bcpu]pm": "/min",
    r"[bcpu]ph|hourly": "/h",
    "tph": "t/h",
    "daily": "/day",
    "weekly": "/week",
}
_PER = r"(?:/|\bper )"
_LIKE_PER = r"(?:/|\bp[aeor]{2} )"  # Whatever follows may be a unit of time.
# One word in brackets, or behind "in" at the end of a header.
_IN_PLACE_OF_A_UNIT = r"(?<=[(\[])[^\W\d_]+(?=\.?[)\]])|(?<=\bin )[^\W\d_]+(?=\.?[)\]]?$)"
# In that place, these say which time or size it is. Any other word is likely its unit.
_QUALIFIERS = (
    "avg average mean median typical nom nominal plan planned target max maximum minimum std "
    "standard sd est estimate estimated act actual real net gross total new old optional "
    "date time local utc"
)
_CLOCK_FORMATS = ("h:mm", "hh:mm")
LENGTH_KINDS = ("span", "length", "cleaning")
_MOMENT_KINDS = ("moment", "due", "until")
TIME_KINDS = (*LENGTH_KINDS, *_MOMENT_KINDS)


def seconds_in(unit: str) -> int | None:
    unit = unit.casefold().rstrip(".")
    return 3600 if unit in _CLOCK_FORMATS else SECONDS_PER.get(TIME_UNITS.get(unit, ""))


def size_unit(word: str) -> SizeUnit:
    """A word that is not listed, such as sachets, counts packs of its own kind."""
    word = word.casefold()
    return SIZE_UNITS.get(word) or SizeUnit(word.removesuffix("s"), Fraction(1))


def rate_parts(unit: str) -> tuple[str, int] | None:
    """`kg/h` as its unit of size, which may be empty, and the seconds in its unit of time."""
    found = re.fullmatch(rf"(.*?)\.? ?{_PER}\s?(\w+)\.?", unit.casefold())
    if not found:
        return None
    size, time_unit = found.groups()
    size = "" if size == "1" else size  # as in 1/min
    seconds = seconds_in(time_unit)
    is_a_pack = re.fullmatch(r"[^\W\d_]{2,}s", size) and not seconds_in(size)
    # Batches an hour are not a size an hour.
    if not seconds or size in ("batches", "lots") or _MULTIPLE.search(size):
        return None
    return (size, seconds) if size in ("", *SIZE_UNITS) or is_a_pack else None


def suits(unit: str, kind: str) -> bool:
    """Whether a column of this kind can be in this unit."""
    if kind in TIME_KINDS:
        return seconds_in(unit) is not None
    if kind in ("chance", "share"):
        return unit == "%"
    if kind == "rate":
        return rate_parts(unit) is not None
    return kind == "amount" and unit.casefold() in SIZE_UNITS


def is_unit(word: str) -> bool:
    return any(suits(word, kind) for kind in ("span", "amount", "rate"))


def unit_in_header(header: str, kind: str) -> str:
    """The unit that a user's own header names, wherever it stands, as in "Minutes per batch"."""
    _, unit = split_header(header)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).casefold()
    if _MULTIPLE.search(text):
        return ""
    if kind == "rate":
        return _rate_unit_in(text)
    if suits(unit, kind):
        return unit
    if kind in _MOMENT_KINDS:  # A unit that is not known is no fault here, if the cells are dates.
        return _word_in_place_of_a_unit(text)
    named = time_units_in([text], r"\b") if kind in LENGTH_KINDS else set()
    if kind == "amount":
        named = {word for word in text.split() if word in SIZE_UNITS and len(word) > 1}
        named -= {"unit", "units", "each"}
    return named.pop() if len(named) == 1 else ""


def _rate_unit_in(text: str) -> str:
    for size, time in re.findall(rf"(\w*) ?(?:{_PER}|\ban? (?=hour|minute|day)) ?(\w+)", text):
        if size in ("batches", "lots") or seconds_in(size):
            return ""
        if rate_parts(f"{size}/{time}"):
            return f"{size}/{time}"
        if rate_parts(f"/{time}"):  # The word before it is no size, as in "Speed per minute".
            return f"{unit_in_header(text, 'amount')}/{time}"
    for pattern, unit in _RATES_IN_ONE_WORD.items():
        if re.search(rf"\b({pattern})\b", text):
            return unit if unit[0] != "/" else unit_in_header(text, "amount") + unit
    return ""


def rate_units_in(texts: Iterable[object]) -> set[str]:
    """Those that a title or a note names, as in `Speeds in bottles per minute`."""
    notes = (text.casefold() for text in texts if isinstance(text, str))
    about_rates = rf"\b(rates?|speeds?|outputs?|throughputs?|in)\b\W*\w* ?{_PER} ?\w+"
    phrases = (re.search(about_rates, note) for note in notes)
    return {_rate_unit_in(phrase[0]) for phrase in phrases if phrase} - {""}


def unread_unit(header: str, kind: str) -> str:
    """What seems to be a unit in a header in which none was found, such as kg/shift."""
    if kind not in ("amount", "rate", *LENGTH_KINDS):
        return ""
    text = header.replace("_", " ").casefold()
    found = _MULTIPLE.search(text)
    if kind == "rate" and not found:
        times = "|".join(word for word, unit in TIME_UNITS.items() if unit != "hours" and word[1:])
        found = re.search(rf"\w* ?{_LIKE_PER}[\w ]+|\b({times})\b", text)
    if found:
        return found[0].strip()
    word = _word_in_place_of_a_unit(text)
    return "" if kind not in LENGTH_KINDS and is_unit(word) else word


def _word_in_place_of_a_unit(text: str) -> str:
    found = re.search(_IN_PLACE_OF_A_UNIT, text)
    return found[0] if found and found[0] not in _QUALIFIERS.split() else ""


def split_header(header: str) -> tuple[str, str]:
    """`Batch time (min)` or `size in kg` as a name, and what may be its unit."""
    found = re.fullmatch(r"(.+?)\s*[(\[](?:in )?\s*(.+?)\s*[)\]]", header, re.DOTALL)
    found = found or re.fullmatch(r"(.+?)(?: in |, | (?=per |\S+/))(.+)", header)
    found = found or re.fullmatch(r"(.+)[ _](\w+|%)", header)
    return (found[1], found[2]) if found else (header, "")


def split_cell(cell: object) -> list[Measure]:
    """`1 h 30 min` as numbers with their units. Any other cell comes back whole."""
    unit = r"per \w+|/\w+|m3\S*|[^\W\d_][^\d\s]*(?: per \w+| / ?\w+)?"
    part = rf"([+\-−]?\d[\d.,'’ ]*?)\s*({unit})\s*"
    if not isinstance(cell, str) or len(cell) > 60 or re.fullmatch(r"[\d.,eE+-]*", cell):
        return [Measure(cell, "")]
    if not re.fullmatch(f"(?:{part}){{1,4}}", cell):
        return [Measure(cell, "")]
    return [Measure(*found) for found in re.findall(part, cell)]


def time_units_in(texts: Iterable[object], lead: str = r"\bin |[(\[]") -> set[str]:
    """Those that a title or a note names, as in `All times in minutes`.

    What may be one in another language comes back as it is, to be refused and not overlooked: a
    word that begins as minutes does, or that ends a title as in "Zeiten in Stunden".
    """
    names = r"seconds|secs?|minut(?!e\b)\w+|mins?|hours|hrs|days|weeks|h(?=[)\]])"
    words = rf"(?:{lead})({names})\b"
    notes = [text.casefold() for text in texts if isinstance(text, str)]
    found = {word for note in notes for word in re.findall(words, note)}
    last_words = {word for note in notes for word in re.findall(r"\w [ie]n ([^\W\d]{4,})$", note)}
    found = found or last_words - SIZE_UNITS.keys() - set(map(str.casefold, calendar.month_name))
    return {TIME_UNITS.get(word, word) for word in found}
