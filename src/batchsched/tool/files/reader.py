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
_FIVE_YEARS = 5 * 366 * SECONDS_PER["days"]
_DAY_NUMBERS = 30_000, 80_000  # of a spreadsheet, from 1982 to 2119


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
        self.table, self.problems, self.scales = table, problems, scales
        own, others = _texts([table]), _texts(related)
        self._mark = cells.decimal_mark(own)
        # A decimal point elsewhere is no proof that 3.000 is 3, but a decimal comma settles it.
        if not (self._mark or table.point_is_decimal) and cells.decimal_mark(own | others) == ",":
            self._mark = ","
        self._comma_groups = table.comma_groups and cells.decimal_mark(own | others) != ","
        self._day_first = dates.day_comes_first(own | others)
        self._row, self._warned = Row(table.place, {}), set[str]()
        self._known: dict[tuple[str, type, object], Any] = {}

    def value(self, row: Row, column: Column) -> Any:
        """The column's default for a cell that is empty, and None for one at fault."""
        if (cell := row.cells.get(column.name)) is None:
            if column.if_empty == REQUIRED and self.table.usable:
                self.problems.add(row.place, f"{column.name} is missing. Fill it in.")
            return column.default
        key = (column.name, type(cell), cell) if isinstance(cell, str | int) else None
        if key in self._known:
            return self._known[key]
        self._row, read = row, getattr(self, column.kind)
        try:
            value = read(cell, column)
        except CellError as error:
            if str(error) != NEEDS_START or not any(NEEDS_START in p for p in self.problems.found):
                cure = " Open the workbook and save it again." * ("a formula" in str(cell))
                self.problems.add(row.place, f'{column.name} "{str(cell)[:60]}" {error}{cure}')
            return None
        if key:
            self._known[key] = value
        return value

    def among(self, row: Row, column: Column, known: Collection[str], fault: str) -> str | None:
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
        return _signed(self._number(cell), positive=False)

    def amount(self, cell: object, column: Column) -> Fraction:
        return _signed(self._measured(cell, column, self._per_size), positive=True)

    def rate(self, cell: object, column: Column) -> Fraction:
        def factor(unit: str) -> Fraction:
            size, seconds = measures.rate_parts(unit) or ("", 0)
            return (self._per_size(size) if size else 1) / self._in_time_unit(seconds)

        return _signed(self._measured(cell, column, factor), positive=True)

    def length(self, cell: object, column: Column) -> Fraction:
        return _signed(self._time(cell, column), positive=False)

    def span(self, cell: object, column: Column) -> Fraction:
        return _signed(self._time(cell, column), positive=True)

    def cleaning(self, cell: object, column: Column) -> Fraction | str:
        if isinstance(cell, InPlantUnits):
            return Fraction(cell.time)
        if str(cell).casefold() == "forbidden":
            return "forbidden"
        try:
            return self.length(cell, column)
        except CellError as error:
            cure = ' Enter a time or "forbidden".' * str(error).endswith("a number.")
            raise CellError(f"{error}{cure}") from None

    def clock(self, cell: object, column: Column) -> int:
        return dates.read_time_of_day(cell)

    def days(self, cell: object, column: Column) -> tuple[int, ...]:
        return dates.read_days(cell)

    def date(self, cell: object, column: Column) -> datetime:
        if not dates.is_date(cell) and str(cell)[:1].isdigit():
            with suppress(CellError):
                if _DAY_NUMBERS[0] < (number := self._number(cell)) < _DAY_NUMBERS[1]:
                    return self._from_day_number(number, column)
        return dates.read_date(cell, self._day_first)

    def due(self, cell: object, column: Column) -> Fraction | None:
        if dates.means_never(cell):
            self._warn("never", f'read {column.name} "{cell}" as none, and others like it.')
            return None
        return self.moment(cell, column)

    def moment(self, cell: object, column: Column) -> Fraction:
        """Time since the start, in the time unit."""
        start, moment = self.scales.start, self._moment(cell, column)
        if start and abs(moment) * SECONDS_PER[self.scales.time_unit] > _FIVE_YEARS:
            warn(f'{self._row.place}: {column.name} "{cell}" is over five years from the start.')
        return moment

    def _moment(self, cell: object, column: Column) -> Fraction:
        start, parts = self.scales.start, measures.split_cell(cell)
        if dates.means_never(cell):
            raise CellError("is too far off. Give a real date.")
        if start and isinstance(cell, str) and re.fullmatch(r"[0-3]\d\.0[1-9]|0\d\.1[0-2]", cell):
            doubt = f"was read in {self.scales.time_unit}. If it is a date, add its year."
            self._warn("year", f'{column.name} "{cell}" {doubt}')
        if not dates.is_date(cell) or all(measures.seconds_in(unit) for _, unit in parts):
            try:
                number = self._measured(cell, column, self._per_time)
            except CellError as error:
                cure = " Write a date as 2027-03-31 14:00." if start else ""
                raise CellError(f"{error}{cure}") from None
            if start and abs(number // 10_000 - start.year) <= 5:
                raise CellError("looks like a date without its dashes. Write it as 2027-03-31.")
            if (
                parts[0][1]
                or self.table.units.get(column.name)
                or not self._is_day_number(number, column)
            ):
                return number
            moment, bare = self._from_day_number(number, column), number.denominator == 1
            bare = bare and not self._has_fractions(column)
            moment = moment.replace(tzinfo=start.tzinfo if start else None)
        else:
            moment, bare = dates.read_date(cell, self._day_first), dates.lacks_a_time(cell)
            if not bare and column.kind == "due" and self._all_at_midnight(column):
                bare = True
                if self.scales.due_time is not None:
                    self._warn("midnight", f"each {column.name} is at 00:00:00, so due_time holds.")
        if start is None:
            raise CellError(NEEDS_START)
        if bare and column.kind == "due":
            moment += timedelta(seconds=self.scales.due_time or 0)
            if self.scales.due_time is None:
                cure = "Set due_time, such as 17:00 or 24:00, to say when in the day."
                self._warn(
                    "bare",
                    f'{column.name} "{cell}" has no time of day, so it and its like mean '
                    f"00:00. {cure}",
                )
        if moment.tzinfo is None and start.tzinfo and start.tzinfo.utcoffset(None) is None:
            moment = moment.replace(tzinfo=start.tzinfo)  # a named zone knows its summer time
        if (moment.tzinfo is None) != (start.tzinfo is None):
            raise CellError('and the setting "start" must both have a time zone, or neither.')
        elapsed = moment.astimezone(UTC) - start.astimezone(UTC) if start.tzinfo else moment - start
        return self._in_time_unit(round(elapsed.total_seconds()))

    def _is_day_number(self, number: Fraction, column: Column) -> bool:
        start, time_unit = self.scales.start, self.scales.time_unit
        if not _DAY_NUMBERS[0] < number < _DAY_NUMBERS[1]:
            return False
        day, slow = dates.from_day_number(float(number)), time_unit in ("hours", "days", "weeks")
        if start and slow and abs(day.year - start.year) <= 5:
            return True
        if (abs(day.date() - start.date()).days < 366) if start else slow and day.year > 2015:
            doubt = f"was read in {time_unit}, but may be a spreadsheet's date, {day:%Y-%m-%d}."
            self._warn(
                "doubt", f"{column.name} {float(number):.12g} {doubt} If so, write it as one."
            )
        return False

    def _has_fractions(self, column: Column) -> bool:
        key = column.name, bool, "fractions"
        if key not in self._known:
            texts = (str(row.cells.get(column.name, "")) for row in self.table.rows)
            self._known[key] = any(re.fullmatch(r"\d+[.,]0*[1-9]\d*", text) for text in texts)
        return self._known[key]

    def _all_at_midnight(self, column: Column) -> bool:
        """As a database exports dates that have no time of day."""
        key = column.name, bool, "midnight"
        if key not in self._known:
            given = filter(None, (row.cells.get(column.name) for row in self.table.rows))
            self._known[key] = all(
                re.search(r"[ T]00:00:00(\.0+)?$", str(cell))
                or dates.means_never(cell)
                or dates.is_date(cell)
                and dates.lacks_a_time(cell)
                for cell in given
            )
        return self._known[key]

    def _from_day_number(self, number: Fraction, column: Column) -> datetime:
        moment = dates.from_day_number(float(number))
        read = f"{column.name} {float(number):.12g} as the date {moment:%Y-%m-%d %H:%M}"
        self._warn("day", f"read {read}, as a spreadsheet counts days, and others like it.")
        return moment

    def _time(self, cell: object, column: Column) -> Fraction:
        if (seconds := cells.read_clock(cell)) is None:
            return self._measured(cell, column, self._per_time)
        unit = self.table.units.get(column.name) or self.scales.time_unit
        if (measures.seconds_in(unit) or 0) < 3600:
            raise CellError("may be h:mm or m:ss. Write it as 90 min or 90 s.")
        return self._in_time_unit(seconds)

    def _measured(
        self, cell: object, column: Column, factor: Callable[[str], Fraction]
    ) -> Fraction:
        """A number in the cell's own unit, or else the header's, or else the plant's."""
        total, parts = Fraction(0), measures.split_cell(cell)
        for number, unit in parts:
            if unit and not measures.suits(unit, column.kind):
                raise CellError("is not a number.")
            unit = unit or self.table.units.get(column.name, "")
            total += self._number(number) * (factor(unit) if unit else 1)
            if column.kind in ("amount", "rate"):
                size = unit if column.kind == "amount" else (measures.rate_parts(unit) or [""])[0]
                seen = self.scales.sizes_in.setdefault(column.name, {})
                seen.setdefault(size.casefold(), self._row.place)
        return total

    def _per_time(self, unit: str) -> Fraction:
        return self._in_time_unit(measures.seconds_in(unit) or 0)

    def _per_size(self, unit: str) -> Fraction:
        first = self.scales.size_unit = self.scales.size_unit or unit.casefold()
        (what, size), (base, base_size) = (measures.SIZE_UNITS[u] for u in (unit.casefold(), first))
        if what != base:
            raise CellError(f"is in {unit}, and other sizes are in {first}. Use one of the two.")
        return size / base_size

    def _in_time_unit(self, seconds: Fraction | int) -> Fraction:
        return Fraction(seconds, SECONDS_PER[self.scales.time_unit])

    def _number(self, cell: object) -> Fraction:
        if self._comma_groups and not self._mark and cells.comma_may_group(cell):
            whole = str(cell).replace(",", "")
            self._warn("comma", f'read "{cell}" as {whole}, and others like it.')
            cell = whole
        return cells.read_number(cell, self._mark, self.table.point_is_decimal)

    def _warn(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(f"{self._row.place}: {message}")


def _signed(number: Fraction, positive: bool) -> Fraction:
    if number.numerator < positive:
        raise CellError("must be more than 0." if positive else "is negative. Enter 0 or more.")
    return number


def _texts(tables: Iterable[Table]) -> set[str]:
    texts = {
        cell
        for table in tables
        for row in table.rows
        for column, cell in row.cells.items()
        if isinstance(cell, str) and column not in _NAME_COLUMNS
    }
    return texts | {str(measures.split_cell(text)[0][0]) for text in texts}
