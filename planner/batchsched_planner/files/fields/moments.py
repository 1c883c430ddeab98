"""Points in time, written as dates, as a spreadsheet's day numbers, or as time since the start."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, tzinfo
from fractions import Fraction

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import warn
from batchsched_planner.files.columns import TableColumn
from batchsched_planner.files.fields.quantities import QuantityReader, Scales
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.values import cells, dates, measures
from batchsched_planner.files.values.cells import CellError
from batchsched_planner.model.time_limits import OFF_THE_CALENDAR, is_on_the_calendar

NEEDS_START = 'is a date, so the settings need a valid "start". Add one.'
# Such as 12.03, which is a number too.
_DAY_AND_MONTH = re.compile(r"(0?[1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2])\.?")
_FIVE_YEARS = 5 * 366 * SECONDS_PER["days"]
# A spreadsheet keeps a date as a number of days. These are the years 1982 and 2119.
_FIRST_DAY_NUMBER = 30_000
_LAST_DAY_NUMBER = 80_000
_NO_TIME_OF_DAY = "has no time of day. Add one, as in 2027-03-31 14:00"


class MomentReader(QuantityReader):
    """The part of `Reader` that reads points in time."""

    def __init__(self, table: Table, scales: Scales, related: Iterable[Table]) -> None:
        super().__init__(table, scales, related)
        self.day_first = dates.day_comes_first(self._all_texts)
        # Whole columns are slow to scan, so these keep what has been found.
        self._column_has_fractions: dict[str, bool] = {}
        self._column_has_decimals: dict[str, bool] = {}
        self._column_is_at_midnight: dict[str, bool] = {}

    @property
    def _zone(self) -> tzinfo | None:
        return self.scales.start.tzinfo if self.scales.start else None

    def date(self, cell: object, column: TableColumn) -> datetime:
        if not dates.is_date(cell) and str(cell)[:1].isdigit():
            with suppress(CellError):
                number = self._number(cell)
                if _FIRST_DAY_NUMBER < number < _LAST_DAY_NUMBER:
                    return self._from_day_number(number, column)
        return dates.read_date(cell, self.day_first, self._zone)

    def due(self, cell: object, column: TableColumn) -> Fraction | None:
        if dates.means_never(cell):
            self._warn("never", f'read {column.name} "{cell}" as none, and others like it.')
            return None
        moment = self.moment(cell, column)
        if re.fullmatch(r"[-−](1|9{2,})([.,]0+)?", str(cell)):
            doubt = "was read as before the start. If it means none, leave the cell empty."
            self._warn("minus one", f'{column.name} "{cell}" {doubt}')
        return moment

    def moment(self, cell: object, column: TableColumn) -> Fraction:
        """Time since the start, in the time unit."""
        moment = self._moment(cell, column)
        seconds = moment * SECONDS_PER[self.scales.time_unit]
        if self.scales.start and abs(seconds) > _FIVE_YEARS:
            if not is_on_the_calendar(self.scales.start, float(seconds)):
                raise CellError(OFF_THE_CALENDAR)
            warn(f'{self._row.place}: {column.name} "{cell}" is over five years from the start.')
        return moment

    until = moment  # They differ only in what a day with no time means.

    def _moment(self, cell: object, column: TableColumn) -> Fraction:
        """The cell may hold a date, a time since the start, or a spreadsheet's day number."""
        start = self.scales.start
        if dates.means_never(cell):
            raise CellError("is too far off. Give a real date.")
        if (seconds := cells.read_spelt_out_length(cell)) is not None:
            if start and not re.match(r"P|\d+ ?d", str(cell)):  # 14h30 may be a time of day.
                raise CellError("has no day. Write it as 2027-03-31 14:00.")
            return self._in_time_unit(seconds)
        if start and self._may_be_day_and_month(cell, column):
            as_a_time = f"{str(cell).rstrip('.')} {self.scales.time_unit}"
            raise CellError(
                "may be a date or a time since the start. "
                f"Add the year, as in 2027-03-31, or write {as_a_time}."
            )
        units = [unit for _, unit in measures.split_cell(cell)]
        if dates.is_date(cell) and not all(map(measures.seconds_in, units)):
            return self._moment_from_date(cell, column)
        number = self._moment_as_number(cell, column)
        has_unit = units[0] or self.table.units.get(column.name)
        if has_unit or not self._is_day_number(number, column):
            return number
        moment = self._from_day_number(number, column)
        moment = moment.replace(tzinfo=self._zone)
        date_only = number.denominator == 1 and not self._has_fractions(column)
        return self._since_start(moment, date_only, column)

    def _moment_as_number(self, cell: object, column: TableColumn) -> Fraction:
        start = self.scales.start
        try:
            number = self._measured(cell, column, self._per_time)
        except CellError as error:
            cure = " Write a date as 2027-03-31 14:00." if start else ""
            fault = error if cells.read_clock(cell) is None else "is a time of day without a day."
            raise CellError(f"{fault}{cure}") from None
        if start and abs(number // 10_000 - start.year) <= 5:
            raise CellError("looks like a date without its dashes. Write it as 2027-03-31.")
        return number

    def _moment_from_date(self, cell: object, column: TableColumn) -> Fraction:
        moment = dates.read_date(cell, self.day_first, self._zone)
        if dates.may_be_a_window(cell, moment, self._zone):
            raise CellError(
                "may be a span of time. Write the one time that counts, as in 2027-03-31 14:00. "
                "If it ends in a time zone, write that as in 2027-03-31 14:00 UTC-05:00."
            )
        date_only = dates.lacks_a_time(cell)
        if not date_only and self._all_at_midnight(column):
            date_only = True
            read = "due_time holds" if self._takes_due_time(column) else "it means that whole day"
            self._warn("midnight", f"each {column.name} is at 00:00:00, so {read}.")
        return self._since_start(moment, date_only, column)

    def _takes_due_time(self, column: TableColumn) -> bool:
        return column.kind == "due" and self.scales.due_time is not None

    def _time_of_a_bare_day(self, column: TableColumn) -> timedelta:
        """What is due on a day, or lasts until it, has all of that day. A hard time has not."""
        if self._takes_due_time(column):
            return timedelta(seconds=self.scales.due_time or 0)
        if column.name == "deadline":
            raise CellError(f"{_NO_TIME_OF_DAY}, or set due_time for all such dates.")
        if column.name == "fixed_start" and self.scales.time_unit not in ("days", "weeks"):
            raise CellError(f"{_NO_TIME_OF_DAY}.")
        return timedelta(days=1 if column.kind in ("due", "until") else 0)

    def _since_start(self, moment: datetime, date_only: bool, column: TableColumn) -> Fraction:
        """In the time unit."""
        start = self.scales.start
        if start is None:
            raise CellError(NEEDS_START)
        if date_only:
            moment += self._time_of_a_bare_day(column)
        if moment.tzinfo is None and dates.has_named_zone(start):
            moment = moment.replace(tzinfo=start.tzinfo)  # A named zone knows its summer time.
        if (moment.tzinfo is None) != (start.tzinfo is None):
            raise CellError('and the setting "start" must both have a time zone, or neither.')
        elapsed = moment.astimezone(UTC) - start.astimezone(UTC) if start.tzinfo else moment - start
        return self._in_time_unit(round(elapsed.total_seconds()))

    def _is_day_number(self, number: Fraction, column: TableColumn) -> bool:
        """Whether it is surely a spreadsheet's date. If it only may be one, that is said."""
        start, time_unit = self.scales.start, self.scales.time_unit
        if not _FIRST_DAY_NUMBER < number < _LAST_DAY_NUMBER:
            return False
        day = dates.from_day_number(float(number), self.table.day_zero)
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

    def _cells_like(self, column: TableColumn) -> list[object]:
        """Those that show if a column has times of day. A stop from 22:00 may end at midnight."""
        names = ("start", "end") if column.name == "end" else (column.name,)
        given = (row.cells.get(name) for row in self.table.rows for name in names)
        return [cell for cell in given if cell is not None and not cells.means_nothing(cell)]

    def _has_fractions(self, column: TableColumn) -> bool:
        if column.name not in self._column_has_fractions:
            texts = map(str, self._cells_like(column))
            found = any(re.fullmatch(r"\d+[.,]0*[1-9]\d*", text) for text in texts)
            self._column_has_fractions[column.name] = found
        return self._column_has_fractions[column.name]

    def _may_be_day_and_month(self, cell: object, column: TableColumn) -> bool:
        """Not if the column has a unit of time, or holds a number that is no date, as 7.25 is."""
        if not isinstance(cell, str) or not _DAY_AND_MONTH.fullmatch(cell):
            return False
        if column.name not in self._column_has_decimals:
            self._column_has_decimals[column.name] = any(
                re.fullmatch(r"\d+\.\d+", text) and not _DAY_AND_MONTH.fullmatch(text)
                for text in map(str, self._cells_like(column))
            )
        return not (self.table.units.get(column.name) or self._column_has_decimals[column.name])

    def _all_at_midnight(self, column: TableColumn) -> bool:
        """An export gives due dates and stops that have no time of day as 00:00:00."""
        if column.kind != "due" and (column.kind, column.name) != ("until", "end"):
            return False
        if column.name not in self._column_is_at_midnight:
            self._column_is_at_midnight[column.name] = all(
                dates.is_at_midnight_to_the_second(cell)
                or dates.means_never(cell)
                or (dates.is_date(cell) and dates.lacks_a_time(cell))
                for cell in self._cells_like(column)
            )
        return self._column_is_at_midnight[column.name]

    def _from_day_number(self, number: Fraction, column: TableColumn) -> datetime:
        moment = dates.from_day_number(float(number), self.table.day_zero)
        read = f"{column.name} {float(number):.12g} as the date {moment:%Y-%m-%d %H:%M}"
        self._warn("day", f"read {read}, as a spreadsheet counts days, and others like it.")
        return moment
