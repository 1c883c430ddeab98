"""Rows of the table of shifts that are breaks, and not working time."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from batchsched_planner.files.layout.tables import Row
from batchsched_planner.files.left_overs import contents, words
from batchsched_planner.files.values import dates
from batchsched_planner.files.values.cells import CellError
from batchsched_planner.model.calendar import DAY

IS_BREAK = "is_break"  # the cell that marks a row as one
LONGEST_BREAK = 2 * 3600  # seconds. A longer row called "Dinner" is the dinner shift.


class _ShiftSpan(NamedTuple):
    days: set[int]
    start: int
    length: int


def marked_as_breaks(rows: Sequence[Row], header: str, cells: Sequence[object]) -> list[int]:
    title, flags = words.in_words(header), contents.flags(cells)
    short = [(span := _span(row)) is not None and span.length <= LONGEST_BREAK for row in rows]
    if flags is None:
        texts = (words.in_words(contents.as_text(cell)) for cell in cells)
        return [
            index
            for index, text in enumerate(texts)
            if words.NO_WORK.fullmatch(text) or (short[index] and words.BREAK.search(text))
        ]
    if words.BREAK.search(title):  # On a long row, yes means that it has a break.
        return [index for index, flag in enumerate(flags) if flag and short[index]]
    if words.ROW_COUNTS.fullmatch(title):
        return [index for index in inside_another(rows) if not flags[index]]
    return []


def inside_another(rows: Sequence[Row]) -> list[int]:
    """The short rows that add no working time, and so are there for another reason."""
    spans = [_span(row) for row in rows]

    def lies_in(inner: int, outer: int) -> bool:
        one, other = spans[inner], spans[outer]
        whose = [[rows[at].cells.get(name) for name in ("unit", "crew")] for at in (inner, outer)]
        if not one or not other or whose[0] != whose[1]:
            return False
        fits = (one.start - other.start) % DAY + one.length <= other.length
        return fits and one.length < other.length and bool(one.days & other.days)

    short = [at for at, span in enumerate(spans) if span and span.length <= LONGEST_BREAK]
    return [at for at in short if any(lies_in(at, outer) for outer in range(len(rows)))]


def _span(row: Row) -> _ShiftSpan | None:
    with suppress(CellError):
        start, end = (dates.read_time_of_day(row.cells.get(edge)) for edge in ("from", "to"))
        return _ShiftSpan(
            set(dates.read_days(row.cells.get("days"))), start, (end - start) % DAY or DAY
        )
    return None
