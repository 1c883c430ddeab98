"""Names, numbers and dates from raw cells: read exactly, or refused with the reason."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from numbers import Real

from dateutil import parser

_NUMERIC_DATE = re.compile(r"(?<![\d:])(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d:])")
_YEAR_FIRST = re.compile(r"\d{4}([./-])\d{1,2}\1\d{1,2}")
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_GROUP_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class CellError(ValueError):
    """Says what is wrong with a cell, to follow the column's name and the value."""


def read_name(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, bool):
        return str(cell).upper()  # as the spreadsheet shows it
    if not isinstance(cell, str | Real):
        raise CellError("is not a name. Enter it as text.")
    if re.search(r"[\x00-\x1f\x7f\ufffe\uffff]", str(cell)):
        raise CellError("holds a line break or another control character. Remove it.")
    return str(cell)


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that these numbers use, if they show just one."""
    marks = set()
    for cell in {cell for cell in cells if isinstance(cell, str)}:
        found = re.fullmatch(r"[+-]?[\d.,]*([.,])\d+", cell)
        if found and cell.count(found[1]) == 1 and not _GROUP_OR_DECIMALS.fullmatch(cell):
            marks.add(found[1])
    return marks.pop() if len(marks) == 1 else None


def read_number(cell: object, mark: str | None, point_is_decimal: bool) -> Fraction:
    if isinstance(cell, str):
        return _number_from_text(cell, mark, point_is_decimal)
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return _number_from_text(str(cell), ".", True)
    raise CellError("is not a number.")


@lru_cache(maxsize=65_536)
def _number_from_text(text: str, mark: str | None, point_is_decimal: bool) -> Fraction:
    text = re.sub(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(\D|$))", "", text).replace("−", "-")
    if _GROUP_OR_DECIMALS.fullmatch(text):
        if mark is None and not (point_is_decimal and "." in text):
            whole = re.sub("[.,]", "", text)
            raise CellError(
                f"is ambiguous: its mark may group thousands or begin decimals. "
                f"Write {whole}, or {text}0 for the fraction."
            )
        decimal = mark or "."
    elif text.count(",") > 1 or text.count(".") > 1:
        decimal = "." if text.count(",") > 1 else ","
    else:
        decimal = "," if text.rfind(",") > text.rfind(".") else "."
    group = "," if decimal == "." else "."
    if re.fullmatch(rf"[+-]?\d{{1,3}}([{group}]\d{{3}})+([{decimal}]\d*)?", text):
        text = text.replace(group, "")
    text = text.replace(decimal, ".")
    if len(text) > 40 or not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", text):
        raise CellError("is not a number.")
    exact = Fraction(text)
    if abs(exact) > 10**15:
        raise CellError("is too large. Use a larger unit.")
    # A spreadsheet stores a third as 0.333333333333333.
    simple = exact.limit_denominator(86_400)
    return simple if abs(simple - exact) <= abs(exact) / 10**13 else exact


def read_clock(cell: object) -> Fraction | None:
    """The seconds in a duration such as 1:30, or None if the cell is not written that way."""
    if isinstance(cell, timedelta):
        return Fraction(round(cell.total_seconds()))
    found = _CLOCK.fullmatch(str(cell)) if isinstance(cell, str | time) else None
    if not found:
        return None
    return Fraction(3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0))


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
        one, other = (parser.parse(cell, default=datetime(n, n, n)) for n in (1, 3))
    except (ValueError, OverflowError):
        raise unreadable from None
    if one != other:
        raise unreadable
    return one
