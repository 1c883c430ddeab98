"""Typed values from the rows of tables, with every problem noted at its place."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import Problems, warn
from batchsched.tool.files import cells, dates, measures
from batchsched.tool.files.cells import CellError
from batchsched.tool.files.columns import REQUIRED, Column
from batchsched.tool.files.headers import normalised
from batchsched.tool.files.tables import Row, Table

NEEDS_START = 'is a date, so the settings need a valid "start". Add one.'
_NAME_COLUMNS = {"unit", "order", "product", "from", "to", "last_product", "line", "family"}
_DAY_AND_MONTH = re.compile(r"[0-3]\d\.0[1-9]|0\d\.1[0-2]")  # such as 12.03, which is a number too
_FIVE_YEARS = 5 * 366 * SECONDS_PER["days"]
# A spreadsheet keeps a date as a number of days. These are the years 1982 and 2119.
_FIRST_DAY_NUMBER, _LAST_DAY_NUMBER = 30_000, 80_000


@dataclass
class Scales:
    """What all tables of one plant are read against."""

    time_unit: str = "hours"
    start: datetime | None = None
    due_time: int | None = None  # seconds
    size_unit: str = ""  # the first that is named
    # By column, each unit that its sizes are in, or "" for none, and where it first stands.
    sizes_in: dict[str, dict[str, str]] = field(default_factory=dict)


class InPlantUnits(NamedTuple):
    """A time that has been read already."""

    time: Fraction | int


class Reader:
    """Reads one table. Each kind of column has a method, which takes the cell and its column.

    Parameters
    ----------
    related
        All tables of the same plant, which may settle how numbers and dates are spelt.
    """

    def __init__(
        self, table: Table, problems: Problems, scales: Scales, related: Iterable[Table] = ()
    ) -> None:
        self.table = table
        self.problems = problems
        self.scales = scales
        own_texts = _texts([table])
        all_texts = own_texts | _texts(related)
        self._decimal_mark = cells.decimal_mark(own_texts)
        undecided = not (self._decimal_mark or table.point_is_decimal)
        # A decimal point elsewhere is no proof that 3.000 is 3, but a decimal comma settles it.
        if undecided and cells.decimal_mark(all_texts) == ",":
            self._decimal_mark = ","
        self._comma_groups = table.comma_groups and cells.decimal_mark(all_texts) != ","
        self._day_first = dates.day_comes_first(all_texts)
        self._row = Row(table.place, {})  # the one that is being read
        self._warned: set[str] = set()
        # Cells repeat, and whole columns are slow to scan, so these keep what has been found.
        self._values: dict[tuple[str, type, object], Any] = {}
        self._column_has_fractions: dict[str, bool] = {}
        self._column_is_at_midnight: dict[str, bool] = {}

    def value(self, row: Row, column: Column) -> Any:
        """The column's default for a cell that is empty, and None for one at fault."""
        cell = row.cells.get(column.name)
        if cell is None:
            if column.if_empty == REQUIRED and self.table.usable:
                self.problems.add(row.place, f"{column.name} is missing. Fill it in.")
            return column.default
        key = (column.name, type(cell), cell) if isinstance(cell, str | int) else None
        if key in self._values:
            return self._values[key]
        self._row = row
        try:
            value = _METHOD_OF_KIND[column.kind](self, cell, column)
        except CellError as error:
            self._report(cell, column, str(error))
            return None
        if key:
            self._values[key] = value
        return value

    def _report(self, cell: object, column: Column, fault: str) -> None:
        # One missing start would otherwise be reported at every date.
        if fault == NEEDS_START and any(NEEDS_START in problem for problem in self.problems.found):
            return
        if "a formula" in str(cell):
            fault += " Open the workbook and save it again."
        self.problems.add(self._row.place, f'{column.name} "{str(cell)[:60]}" {fault}')

    def among(self, row: Row, column: Column, known: Collection[str], fault: str) -> str | None:
        """The cell's name if it is one of those `known`. Any other is reported with `fault`."""
        name = self.value(row, column)
        if name is None or name in known:
            return name
        hint = self.problems.hint(name, known)
        self.problems.add(row.place, f'{column.name} "{name}" {fault}{hint}')
        return None

    def name(self, cell: object, column: Column) -> str:
        return cells.read_name(cell)

    def choice(self, cell: object, column: Column) -> str:
        word = measures.TIME_UNITS.get(str(cell).casefold(), str(cell))
        for choice in column.choices:
            if normalised(choice) == normalised(word):
                return choice
        raise CellError(f"must be one of {', '.join(column.choices)}.")

    def number(self, cell: object, column: Column) -> Fraction:
        return _not_negative(self._number(cell))

    def amount(self, cell: object, column: Column) -> Fraction:
        return _positive(self._measured(cell, column, self._per_size))

    def rate(self, cell: object, column: Column) -> Fraction:
        def factor(unit: str) -> Fraction:
            size, seconds = measures.rate_parts(unit) or ("", 0)
            return (self._per_size(size) if size else 1) / self._in_time_unit(seconds)

        return _positive(self._measured(cell, column, factor))

    def length(self, cell: object, column: Column) -> Fraction:
        return _not_negative(self._time(cell, column))

    def span(self, cell: object, column: Column) -> Fraction:
        return _positive(self._time(cell, column))

    def cleaning(self, cell: object, column: Column) -> Fraction | str:
        if isinstance(cell, InPlantUnits):
            return Fraction(cell.time)
        if str(cell).casefold() == "forbidden":
            return "forbidden"
        try:
            return self.length(cell, column)
        except CellError as error:
            if str(error).endswith("a number."):
                raise CellError(f'{error} Enter a time or "forbidden".') from None
            raise

    def clock(self, cell: object, column: Column) -> int:
        return dates.read_time_of_day(cell)

    def days(self, cell: object, column: Column) -> tuple[int, ...]:
        return dates.read_days(cell)

    def date(self, cell: object, column: Column) -> datetime:
        if not dates.is_date(cell) and str(cell)[:1].isdigit():
            with suppress(CellError):
                number = self._number(cell)
                if _FIRST_DAY_NUMBER < number < _LAST_DAY_NUMBER:
                    return self._from_day_number(number, column)
        return dates.read_date(cell, self._day_first)

    def due(self, cell: object, column: Column) -> Fraction | None:
        if dates.means_never(cell):
            self._warn("never", f'read {column.name} "{cell}" as none, and others like it.')
            return None
        return self.moment(cell, column)

    def moment(self, cell: object, column: Column) -> Fraction:
        """Time since the start, in the time unit."""
        moment = self._moment(cell, column)
        if self.scales.start and abs(moment) * SECONDS_PER[self.scales.time_unit] > _FIVE_YEARS:
            warn(f'{self._row.place}: {column.name} "{cell}" is over five years from the start.')
        return moment

    def _moment(self, cell: object, column: Column) -> Fraction:
        """The cell may hold a date, a time since the start, or a spreadsheet's day number."""
        start = self.scales.start
        if dates.means_never(cell):
            raise CellError("is too far off. Give a real date.")
        if start and isinstance(cell, str) and _DAY_AND_MONTH.fullmatch(cell):
            doubt = f"was read in {self.scales.time_unit}. If it is a date, add its year."
            self._warn("year", f'{column.name} "{cell}" {doubt}')
        units = [unit for _, unit in measures.split_cell(cell)]
        if dates.is_date(cell) and not all(map(measures.seconds_in, units)):
            return self._moment_from_date(cell, column)
        number = self._moment_as_number(cell, column)
        has_unit = units[0] or self.table.units.get(column.name)
        if has_unit or not self._is_day_number(number, column):
            return number
        moment = self._from_day_number(number, column)
        moment = moment.replace(tzinfo=start.tzinfo if start else None)
        date_only = number.denominator == 1 and not self._has_fractions(column)
        return self._since_start(moment, date_only, cell, column)

    def _moment_as_number(self, cell: object, column: Column) -> Fraction:
        start = self.scales.start
        try:
            number = self._measured(cell, column, self._per_time)
        except CellError as error:
            cure = " Write a date as 2027-03-31 14:00." if start else ""
            raise CellError(f"{error}{cure}") from None
        if start and abs(number // 10_000 - start.year) <= 5:
            raise CellError("looks like a date without its dashes. Write it as 2027-03-31.")
        return number

    def _moment_from_date(self, cell: object, column: Column) -> Fraction:
        moment = dates.read_date(cell, self._day_first)
        date_only = dates.lacks_a_time(cell)
        if not date_only and column.kind == "due" and self._all_at_midnight(column):
            date_only = True
            if self.scales.due_time is not None:
                self._warn("midnight", f"each {column.name} is at 00:00:00, so due_time holds.")
        return self._since_start(moment, date_only, cell, column)

    def _since_start(
        self, moment: datetime, date_only: bool, cell: object, column: Column
    ) -> Fraction:
        """In the time unit. A due date without a time of day takes the setting due_time."""
        start = self.scales.start
        if start is None:
            raise CellError(NEEDS_START)
        if date_only and column.kind == "due":
            moment += timedelta(seconds=self.scales.due_time or 0)
            if self.scales.due_time is None:
                cure = "Set due_time, such as 17:00 or 24:00, to say when in the day."
                self._warn(
                    "date only",
                    f'{column.name} "{cell}" has no time of day, so it and its like mean '
                    f"00:00. {cure}",
                )
        if moment.tzinfo is None and dates.has_named_zone(start):
            moment = moment.replace(tzinfo=start.tzinfo)  # A named zone knows its summer time.
        if (moment.tzinfo is None) != (start.tzinfo is None):
            raise CellError('and the setting "start" must both have a time zone, or neither.')
        elapsed = moment.astimezone(UTC) - start.astimezone(UTC) if start.tzinfo else moment - start
        return self._in_time_unit(round(elapsed.total_seconds()))

    def _is_day_number(self, number: Fraction, column: Column) -> bool:
        """Whether it is surely a spreadsheet's date. If it only may be one, that is said."""
        start, time_unit = self.scales.start, self.scales.time_unit
        if not _FIRST_DAY_NUMBER < number < _LAST_DAY_NUMBER:
            return False
        day = dates.from_day_number(float(number))
        too_long_as_a_time = time_unit in ("hours", "days", "weeks")
        if start and too_long_as_a_time and abs(day.year - start.year) <= 5:
            return True
        if start:
            may_be_a_date = abs(day.date() - start.date()).days < 366
        else:
            may_be_a_date = too_long_as_a_time and day.year > 2015
        if may_be_a_date:
            doubt = f"was read in {time_unit}, but may be a spreadsheet's date, {day:%Y-%m-%d}."
            self._warn(
                "doubt", f"{column.name} {float(number):.12g} {doubt} If so, write it as one."
            )
        return False

    def _has_fractions(self, column: Column) -> bool:
        if column.name not in self._column_has_fractions:
            texts = (str(row.cells.get(column.name, "")) for row in self.table.rows)
            found = any(re.fullmatch(r"\d+[.,]0*[1-9]\d*", text) for text in texts)
            self._column_has_fractions[column.name] = found
        return self._column_has_fractions[column.name]

    def _all_at_midnight(self, column: Column) -> bool:
        """A database exports dates that have no time of day as 00:00:00."""
        if column.name not in self._column_is_at_midnight:
            given = filter(None, (row.cells.get(column.name) for row in self.table.rows))
            self._column_is_at_midnight[column.name] = all(
                re.search(r"[ T]00:00:00(\.0+)?$", str(cell))
                or dates.means_never(cell)
                or (dates.is_date(cell) and dates.lacks_a_time(cell))
                for cell in given
            )
        return self._column_is_at_midnight[column.name]

    def _from_day_number(self, number: Fraction, column: Column) -> datetime:
        moment = dates.from_day_number(float(number))
        read = f"{column.name} {float(number):.12g} as the date {moment:%Y-%m-%d %H:%M}"
        self._warn("day", f"read {read}, as a spreadsheet counts days, and others like it.")
        return moment

    def _time(self, cell: object, column: Column) -> Fraction:
        seconds = cells.read_clock(cell)
        if seconds is None:
            return self._measured(cell, column, self._per_time)
        unit = self.table.units.get(column.name) or self.scales.time_unit
        if (measures.seconds_in(unit) or 0) < 3600:
            raise CellError("may be h:mm or m:ss. Write it as 90 min or 90 s.")
        return self._in_time_unit(seconds)

    def _measured(
        self, cell: object, column: Column, factor: Callable[[str], Fraction]
    ) -> Fraction:
        """A number in the cell's own unit, or else the header's, or else the plant's."""
        total = Fraction(0)
        for number, unit in measures.split_cell(cell):
            if unit and not measures.suits(unit, column.kind):
                raise CellError("is not a number.")
            unit = unit or self.table.units.get(column.name, "")
            total += self._number(number) * (factor(unit) if unit else 1)
            if column.kind == "amount":
                self._note_size_unit(column, unit)
            elif column.kind == "rate":
                size_unit, _ = measures.rate_parts(unit) or ("", 0)
                self._note_size_unit(column, size_unit)
        return total

    def _note_size_unit(self, column: Column, unit: str) -> None:
        first_places = self.scales.sizes_in.setdefault(column.name, {})
        first_places.setdefault(unit.casefold(), self._row.place)

    def _per_time(self, unit: str) -> Fraction:
        return self._in_time_unit(measures.seconds_in(unit) or 0)

    def _per_size(self, unit: str) -> Fraction:
        """The factor from this unit to the plant's, which is the first that was named."""
        if not self.scales.size_unit:
            self.scales.size_unit = unit.casefold()
        first = self.scales.size_unit
        given, base = measures.SIZE_UNITS[unit.casefold()], measures.SIZE_UNITS[first]
        if given.quantity != base.quantity:
            raise CellError(f"is in {unit}, and other sizes are in {first}. Use one of the two.")
        return given.factor / base.factor

    def _in_time_unit(self, seconds: Fraction | int) -> Fraction:
        return Fraction(seconds, SECONDS_PER[self.scales.time_unit])

    def _number(self, cell: object) -> Fraction:
        if self._comma_groups and not self._decimal_mark and cells.comma_may_group(cell):
            whole = str(cell).replace(",", "")
            self._warn("comma", f'read "{cell}" as {whole}, and others like it.')
            cell = whole
        return cells.read_number(cell, self._decimal_mark, self.table.point_is_decimal)

    def _warn(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(f"{self._row.place}: {message}")


_METHOD_OF_KIND: dict[str, Callable[[Reader, object, Column], Any]] = {
    "name": Reader.name,
    "choice": Reader.choice,
    "number": Reader.number,
    "amount": Reader.amount,
    "rate": Reader.rate,
    "length": Reader.length,
    "span": Reader.span,
    "cleaning": Reader.cleaning,
    "clock": Reader.clock,
    "days": Reader.days,
    "date": Reader.date,
    "due": Reader.due,
    "moment": Reader.moment,
}


def _positive(number: Fraction) -> Fraction:
    if number.numerator <= 0:
        raise CellError("must be more than 0.")
    return number


def _not_negative(number: Fraction) -> Fraction:
    if number.numerator < 0:
        raise CellError("is negative. Enter 0 or more.")
    return number


def _texts(tables: Iterable[Table]) -> set[str]:
    """The cells that may show how numbers and dates are spelt, also without their units."""
    texts = {
        cell
        for table in tables
        for row in table.rows
        for column, cell in row.cells.items()
        if isinstance(cell, str) and column not in _NAME_COLUMNS
    }
    return texts | {str(measures.split_cell(text)[0].number) for text in texts}
