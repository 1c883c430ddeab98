"""How long each past batch took: as it is given, or the working time from its start to its end.

A history may have a million rows, so the usual spellings are read by short cuts.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import Problems
from batchsched_planner.files.columns import TABLES, TableColumn
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.fields.reader import Reader
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.weeks import weekly_shifts
from batchsched_planner.files.values import cells, dates, measures
from batchsched_planner.model.calendar import Calendar
from batchsched_planner.model.row_names import row_of
from batchsched_planner.model.working_time import worked_by_edges

_TIME, START, END = TABLES["history"].columns[2:5]
TIME = _TIME._replace(kind="length")  # A time of 0 is left out, and not refused.
_SAMPLED_ROWS = 5000  # which show how the numbers and dates are spelt
_PLAIN_NUMBER = re.compile(r"\d{1,9}(?:([.,])\d{1,20})?")
# Without seconds, what follows a minus may be the end of a span, as in 14:00-22:00.
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d(\.\d+)?(-\d\d:\d\d)?)?(Z|\+\d\d:\d\d)?")
_DAY_AND_TIME = re.compile(r"(.{6,12}?),? (\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?)")
_TIME_OF_DAY = re.compile(r"(?<![\d:+-])(?!0?0:00)\d\d?:\d\d|\d{5}\.\d*[1-9]")  # but not midnight
_LONGEST_HISTORY = 200 * 366 * SECONDS_PER["days"]
_DAY_NUMBERS = 30_000, 80_000  # as a spreadsheet counts the years 1982 and 2119


class PastTimes:
    def __init__(self, table: Table, rows: PlantRows, problems: Problems) -> None:
        self.rows, self.problems = rows, problems
        time_unit = rows.settings["time_unit"]
        self.unit_seconds = SECONDS_PER[time_unit]
        # Only differences of dates matter, so a plant without a start may have a history.
        self.start: datetime = rows.settings["start"] or datetime(2000, 1, 1)
        self.zone = self.start.tzinfo or UTC
        self.zero = self.start.replace(tzinfo=self.zone).timestamp()
        self.needs_the_clock = bool(rows.settings["start"] and (rows.shifts or rows.downtime))
        sample = replace(table, rows=table.rows[:: len(table.rows) // _SAMPLED_ROWS + 1])
        scales = Scales(time_unit, rows.settings["start"], size_unit=rows.size_unit)
        scales.size_unit_is_set = bool(rows.settings["size_unit"])
        self.reader = Reader(sample, problems, scales)
        self.decimal_mark = self.reader.decimal_mark or ("." if table.point_is_decimal else None)
        seconds = measures.seconds_in(table.units.get("time", "")) or self.unit_seconds
        self.time_factor = float(seconds / self.unit_seconds)
        self.may_count_days = self.unit_seconds >= 3600 and not table.units.get("start")
        self.day, self.clock = cache(self._day), cache(self._clock)

    def of(self, rows: Sequence[Row], units: Sequence[tuple[str, ...]]) -> FloatArray:
        """In the time unit. It is not a number where a row does not say, or is at fault.

        `units` are those that each row may have been made on.
        """
        times = np.array([self._time(row) for row in rows], float)
        untimed = np.flatnonzero(np.isnan(times))
        edges = np.empty((len(untimed), 2))
        for side, column in enumerate((START, END)):
            edges[:, side] = [self._seconds(rows[at], column) for at in untimed.tolist()]
        for at in untimed[edges[:, 1] < edges[:, 0]]:
            self.problems.add(rows[at].place, "the end lies before the start. Correct one of them.")
        for at in untimed[(np.abs(edges) > _LONGEST_HISTORY).any(axis=1)]:
            self.problems.add(rows[at].place, "lies over 200 years off. Correct its date.")
        is_dated = ~np.isnan(edges).any(axis=1)
        if is_dated.any() and not self.problems.found:
            dated = untimed[is_dated]
            times[dated] = self._working_times(edges[is_dated], [units[at] for at in dated])
        return times

    def refuse_repeats(self, rows: Sequence[Row], side_by_side: int) -> None:
        """A log may have a row for each stop or sample of a batch.

        `rows` are of one product and stage, on a unit or on `side_by_side` like units.
        """
        alike: dict[tuple[str, ...], list[Row]] = defaultdict(list)
        for row in rows:
            cells = row.cells
            if "start" not in cells and "end" not in cells:
                continue
            start, end, time = (str(cells.get(name)) for name in ("start", "end", "time"))
            same = alike[start, end, time]
            same.append(row)
            if len(same) <= side_by_side:
                continue
            # Two batches of one day may well take the same time.
            if "time" not in cells or _TIME_OF_DAY.search(f"{start} {end}"):
                self.problems.add(
                    row.place,
                    f"repeats the batch of {row_of(same[0].place)}, with the same product, unit "
                    "and times, so that it would count twice. Keep one row for each batch.",
                )

    def _time(self, row: Row) -> float:
        if (cell := row.cells.get("time")) is None:
            return np.nan
        found = _PLAIN_NUMBER.fullmatch(str(cell))
        if found and (found[1] in (None, self.decimal_mark) or isinstance(cell, float)):
            return float(found[0].replace(",", ".")) * self.time_factor
        time = self.reader.value(row, TIME)
        return np.nan if time is None else float(time)

    def _working_times(self, edges: FloatArray, units: Sequence[tuple[str, ...]]) -> FloatArray:
        """`edges` are (rows, 2) starts and ends, in seconds since the plant's start."""
        first = np.floor(edges.min())
        edges, last = edges - first, edges.max() - first
        positions = defaultdict(list)
        for at, like_units in enumerate(units):
            positions[like_units].append(at)
        shared: dict[Calendar, Calendar] = {}  # Each spells out its weeks only once.
        seconds = np.zeros(len(edges))
        for like_units, own in positions.items():
            # Of like units, the one that worked longest counts, so that no batch seems too fast.
            for calendar in {self._calendar(unit, first) for unit in like_units}:
                working_time = worked_by_edges(shared.setdefault(calendar, calendar), last)
                worked = np.diff(np.interp(edges[own], *working_time)).ravel()
                worked += _overtime(edges[own], working_time[0])
                seconds[own] = np.maximum(seconds[own], worked)
        return seconds.round(3) / self.unit_seconds

    def _calendar(self, unit: str, first: float) -> Calendar:
        """In seconds from the first row on, which may lie years before the plant's start."""
        downtime = tuple(
            (
                float(row["start"] * self.unit_seconds) - first,
                float(row["end"] * self.unit_seconds) - first,
            )
            for row in self.rows.downtime
            if row["unit"] in (None, unit)
        )
        in_utc = self.start.replace(tzinfo=self.zone).astimezone(UTC) + timedelta(seconds=first)
        shifts = weekly_shifts(self.rows.shifts, unit)
        return Calendar(shifts, downtime, in_utc.astimezone(self.zone), step=1)

    def _seconds(self, row: Row, column: TableColumn) -> float:
        """Since the plant's start, or not a number if the cell is empty or at fault."""
        cell = row.cells.get(column.name)
        if cell is None or cells.means_nothing(cell):
            return np.nan
        moment = self._usual_date(cell)
        if moment is None:
            if not dates.is_date(cell) and not self._is_day_number(cell):
                time = self.reader.value(row, column)
                return np.nan if time is None else float(time) * self.unit_seconds
            if not (moment := self.reader.value(row, column._replace(kind="date"))):
                return np.nan
        if moment.tzinfo is None:
            if self.start.tzinfo is None:
                return (moment - self.start).total_seconds()
            moment = moment.replace(tzinfo=self.zone)
        elif self.start.tzinfo is None and self.needs_the_clock:
            self.needs_the_clock = False  # Once is enough to say so.
            self.problems.add(
                row.place,
                f'{column.name} has a time zone and the setting "start" has none, so its working '
                "time is not known. Add the zone to that setting, such as Europe/Berlin.",
            )
        return moment.timestamp() - self.zero

    def _is_day_number(self, cell: object) -> bool:
        """As hours since the start, such a number would lie years ahead, and not in the past."""
        if not (self.may_count_days and _PLAIN_NUMBER.fullmatch(str(cell))):
            return False
        return _DAY_NUMBERS[0] < float(str(cell).replace(",", ".")) < _DAY_NUMBERS[1]

    def _usual_date(self, cell: object) -> datetime | None:
        """None if it needs the full reader, which also says what is wrong with a cell."""
        if not isinstance(cell, str):
            return None
        try:
            if _ISO.fullmatch(cell):
                return datetime.fromisoformat(cell)
            if found := _DAY_AND_TIME.fullmatch(cell):
                return self.day(found[1]) + self.clock(found[2])
        except (ValueError, OverflowError):
            pass
        return None

    def _day(self, text: str) -> datetime:
        return dates.read_date(text, self.reader.day_first)

    def _clock(self, text: str) -> timedelta:
        return timedelta(seconds=dates.read_time_of_day(text))


def _overtime(spans: FloatArray, window_edges: FloatArray) -> FloatArray:
    """A batch that began or ended in a break was worked on in it, for all that the log shows.

    `spans` are (rows, 2) starts and ends. `window_edges` open and close the working time in turn.
    """
    starts, ends = spans.T
    edges = np.r_[window_edges, np.inf]  # A break ends at each even one.
    after_start, after_end = edges.searchsorted(starts, "right"), edges.searchsorted(ends, "left")
    at_first = np.where(after_start % 2 == 0, edges[after_start] - starts, 0)
    # An end may be booked just as the next shift begins.
    ends_in_a_break = (after_end % 2 == 0) & (after_end > 0) & (ends < edges[after_end])
    at_last = np.where(ends_in_a_break, ends - edges[after_end - 1], 0)
    return np.minimum(at_first + at_last, ends - starts)
