"""Typed values from the rows of tables, with every problem noted at its place."""

from collections.abc import Callable, Collection, Iterable
from datetime import datetime, timedelta
from fractions import Fraction
from typing import TypeVar

from batchsched.files import cells
from batchsched.files.cells import CellError
from batchsched.files.tables import Row, Table
from batchsched.plant import SECONDS_PER
from batchsched.support.errors import Problems, warn

Value = TypeVar("Value")
NEEDS_START = 'is a date, so the settings need a valid "start". Add one.'
_NAME_COLUMNS = {"unit", "order", "product", "from", "to", "last_product"}
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_FIVE_YEARS = 5 * 366 * SECONDS_PER["days"]


class Reader:
    """Reads one table. A method gives None for a cell that is empty or at fault.

    Parameters
    ----------
    related
        All tables of the same plant, which may settle how numbers and dates are spelt.
    """

    def __init__(
        self,
        table: Table,
        problems: Problems,
        related: Iterable[Table] = (),
        time_unit: str = "hours",
        start: datetime | None = None,
    ) -> None:
        self.table, self.problems = table, problems
        self.time_unit, self.start = time_unit, start
        own, others = _texts([table]), _texts(related)
        self._mark = cells.decimal_mark(own)
        # A decimal point elsewhere is no proof that 3.000 is 3, but a decimal comma settles it.
        if not (self._mark or table.point_is_decimal) and cells.decimal_mark(own | others) == ",":
            self._mark = ","
        self._day_first = cells.day_comes_first(own | others)

    def name(self, row: Row, column: str, required: bool = False) -> str | None:
        return self._read(row, column, required, cells.read_name)

    def known_name(
        self, row: Row, column: str, known: Collection[str], fault: str, required: bool = False
    ) -> str | None:
        name = self.name(row, column, required)
        if name is None or name in known:
            return name
        self.problems.add(row.place, f'{column} "{name}" {fault}{self.problems.hint(name, known)}')
        return None

    def number(
        self, row: Row, column: str, required: bool = False, positive: bool = False
    ) -> Fraction | None:
        return self._read(row, column, required, lambda c: _signed(self._number(c), positive))

    def duration(
        self, row: Row, column: str, required: bool = False, positive: bool = False
    ) -> Fraction | None:
        """A length of time, in the time unit."""

        def read(cell: object) -> Fraction:
            seconds = cells.read_clock(cell)
            if seconds is not None and self.time_unit in ("seconds", "minutes"):
                raise CellError(f"may be h:mm or m:ss. Write the number of {self.time_unit}.")
            length = self._number(cell) if seconds is None else self._in_time_unit(seconds)
            return _signed(length, positive)

        return self._read(row, column, required, read)

    def date(self, row: Row, column: str) -> datetime | None:
        return self._read(row, column, False, lambda c: cells.read_date(c, self._day_first))

    def moment(self, row: Row, column: str, required: bool = False) -> Fraction | None:
        """Time since the start, in the time unit. Only a date may lie before the start."""
        moment = self._read(row, column, required, self._moment)
        if moment and self.start and abs(moment) * SECONDS_PER[self.time_unit] > _FIVE_YEARS:
            warn(f'{row.place}: {column} "{row.cells[column]}" is over five years from the start.')
        return moment

    def _moment(self, cell: object) -> Fraction:
        if not cells.is_date(cell):
            try:
                number = self._number(cell)
            except CellError as error:
                cure = " Write a date as 2027-03-31 14:00." if self.start else ""
                raise CellError(f"{error}{cure}") from None
            if self.start and abs(number // 10_000 - self.start.year) <= 5:
                raise CellError("looks like a date without its dashes. Write it as 2027-03-31.")
            if self.start and 30_000 < number < 80_000 and self.time_unit in ("hours", "days"):
                shown = _SPREADSHEET_EPOCH + timedelta(days=float(number))
                if abs(shown.year - self.start.year) <= 5:
                    raise CellError(f"looks like the date {shown:%Y-%m-%d}. Format it as a date.")
            return _signed(number, positive=False)
        moment = cells.read_date(cell, self._day_first)
        if self.start is None:
            raise CellError(NEEDS_START)
        if (moment.tzinfo is None) != (self.start.tzinfo is None):
            raise CellError('and the setting "start" must both have a time zone, or neither.')
        return self._in_time_unit(Fraction(round((moment - self.start).total_seconds())))

    def _in_time_unit(self, seconds: Fraction) -> Fraction:
        return seconds / SECONDS_PER[self.time_unit]

    def _number(self, cell: object) -> Fraction:
        return cells.read_number(cell, self._mark, self.table.point_is_decimal)

    def _read(
        self, row: Row, column: str, required: bool, read: Callable[[object], Value]
    ) -> Value | None:
        if column not in row.cells:
            if required and self.table.usable:
                self.problems.add(row.place, f"{column} is missing. Fill it in.")
            return None
        try:
            return read(row.cells[column])
        except CellError as error:
            if str(error) != NEEDS_START or not any(NEEDS_START in p for p in self.problems.found):
                self.problems.add(row.place, f'{column} "{str(row.cells[column])[:60]}" {error}')
            return None


def _signed(number: Fraction, positive: bool) -> Fraction:
    if number.numerator < positive:
        raise CellError("must be more than 0." if positive else "is negative. Enter 0 or more.")
    return number


def _texts(tables: Iterable[Table]) -> set[str]:
    return {
        cell
        for table in tables
        for row in table.rows
        for column, cell in row.cells.items()
        if isinstance(cell, str) and column not in _NAME_COLUMNS
    }
