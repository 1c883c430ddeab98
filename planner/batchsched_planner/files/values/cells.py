"""Names, numbers and lengths from raw cells: read exactly, or refused with the reason."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from numbers import Real

from batchsched.plant import SECONDS_PER

_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?")
_DECIMAL = r"\d{1,9}(?:[.,]\d{1,9})?"
_SPELT_OUT_LENGTHS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        # ISO 8601, as in P1DT2H30M. Years and months have no fixed length.
        rf"P(?=.*\d)(?:0Y)?(?:0M)?(?:(?P<weeks>{_DECIMAL})W)?(?:(?P<days>{_DECIMAL})D)?"
        rf"(?:T(?:(?P<hours>{_DECIMAL})H)?(?:(?P<minutes>{_DECIMAL})M)?"
        rf"(?:(?P<seconds>{_DECIMAL})S)?)?",
        # As pandas, Python, databases and .NET write it: 0 days 02:00:00, or 1.02:00:00.
        r"(?P<days>\d{1,5})(?: ?d(?:ays?)?,? |\.(?=.*:.*:))(?P<hours>\d\d?):(?P<minutes>[0-5]\d)"
        r"(?::(?P<seconds>[0-5]\d(?:\.\d{1,9})?))?",
        # 1h30, and 1:30 h.
        r"(?P<hours>\d{1,5}) ?h(?:rs?)? ?(?P<minutes>[0-5]\d)",
        r"(?P<hours>\d{1,5}):(?P<minutes>[0-5]\d) ?(?:h|hrs?|hours?)",
    )
]
_NOTHING = ("-", "--", "–", "—", "n/a", "na", "none", "null", "nan", "nat")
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


def means_nothing(cell: object) -> bool:
    """Whether it is a dash, or a word that people and programs write for an empty cell."""
    return isinstance(cell, str) and cell.casefold() in _NOTHING


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The decimal mark that these numbers use, if they show just one."""
    marks = set()
    for cell in {cell for cell in cells if isinstance(cell, str)}:
        found = re.fullmatch(r"[+-]?[\d.,]*([.,])\d+", cell)
        if found and cell.count(found[1]) == 1 and not _GROUP_OR_DECIMALS.fullmatch(cell):
            marks.add(found[1])
    return marks.pop() if len(marks) == 1 else None


def comma_may_group(cell: object) -> bool:
    return isinstance(cell, str) and "," in cell and bool(_GROUP_OR_DECIMALS.fullmatch(cell))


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


def read_spelt_out_length(cell: object) -> Fraction | None:
    """The seconds in a length such as PT2H or 1h30, or None if the cell is not written that way."""
    for pattern in _SPELT_OUT_LENGTHS if isinstance(cell, str) else ():
        if found := pattern.fullmatch(str(cell)):
            parts = found.groupdict(default="0").items()
            seconds = (Fraction(n.replace(",", ".")) * SECONDS_PER[unit] for unit, n in parts)
            return sum(seconds, Fraction(0))
    return None


def read_clock(cell: object) -> Fraction | None:
    """The seconds in a duration such as 1:30, or None if the cell is not written that way."""
    if isinstance(cell, datetime) and cell.year == 1900:  # as a spreadsheet keeps 26:00
        cell = cell - datetime(1899, 12, 31)
    if isinstance(cell, timedelta):
        return Fraction(round(cell.total_seconds()))
    found = _CLOCK.fullmatch(str(cell)) if isinstance(cell, str | time) else None
    if not found:
        return None
    hours, minutes, seconds = found.groups(default="0")
    whole_seconds = round(float(seconds.replace(",", ".")))
    return Fraction(3600 * int(hours) + 60 * int(minutes) + whole_seconds)


def as_text(cell: object) -> str:
    """Any cell, as a name if it can be one."""
    try:
        return read_name(cell)
    except CellError:
        return str(cell)
