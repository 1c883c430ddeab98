"""The table of past batches. It may be very long, so common cells are read by short cuts."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import lru_cache

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import Problems, closest, listed, warn
from batchsched.tool.files import dates, measures
from batchsched.tool.files.cells import CellError
from batchsched.tool.files.columns import TABLES, Column
from batchsched.tool.files.floor_rows import weekly_shifts
from batchsched.tool.files.plant_rows import PlantRows
from batchsched.tool.files.quantities import Scales
from batchsched.tool.files.reader import Reader
from batchsched.tool.files.tables import Row, Table
from batchsched.tool.model.calendar import Calendar
from batchsched.tool.model.history import History, PastBatches, Recipe, fitted

PRODUCT, UNIT, TIME, START, END, OFF_SPEC = TABLES["history"].columns
_SAMPLED_ROWS = 5000  # which show how the numbers and dates are spelt
_PLAIN_NUMBER = re.compile(r"\d{1,9}(?:([.,])\d{1,20})?")
_DAY_AND_TIME = re.compile(r"(.{8,12}?)[ T]([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?")
_LONGEST_HISTORY = 1000 * 366 * SECONDS_PER["days"]


def read_history(table: Table, rows: PlantRows, problems: Problems) -> History | None:
    """Fit each recipe to its rows, and warn of every row that is not used."""
    if not table.rows:
        return None
    if "time" not in table.units and not {"start", "end"} <= set(table.units):
        cure = "Add it, or the columns start and end. The table columns can name your own header."
        problems.add(table.place, f'no column "time". {cure}')
        return None
    reader = _HistoryReader(table, rows, problems)
    past = reader.past_batches()
    problems.raise_if_any()
    day = SECONDS_PER["days"] / SECONDS_PER[rows.settings["time_unit"]]
    history = History(fitted(past, day), dict(reader.left_out))
    for reason, places in history.left_out.items():
        warn(f"{table.place}: left out {rows_in_words(places)}, {reason}.")
    stops = [
        fit.past.places[row]
        for fit in history.fits.values()
        for row in np.flatnonzero(fit.is_stop).tolist()
    ]
    if stops:
        warn(
            f"{table.place}: left out {rows_in_words(stops)}, as far too long for one batch. If "
            "such stops can come again, give the unit its shifts, or a time_between_failures."
        )
    return history


def rows_in_words(places: Sequence[str], most: int = 8) -> str:
    named = listed((place.rpartition(", ")[2] for place in places), most)
    return named.replace('"', "")


class _HistoryReader:
    def __init__(self, table: Table, rows: PlantRows, problems: Problems) -> None:
        self.table, self.rows, self.problems = table, rows, problems
        self.left_out: dict[str, list[str]] = defaultdict(list)
        self.unit_seconds = SECONDS_PER[rows.settings["time_unit"]]
        # Only differences of dates matter, so a plant without a start may have a history.
        self.start: datetime = rows.settings["start"] or datetime(2000, 1, 1)
        sample = replace(table, rows=table.rows[:: len(table.rows) // _SAMPLED_ROWS + 1])
        scales = Scales(rows.settings["time_unit"], rows.settings["start"])
        self.reader = Reader(sample, problems, scales)
        self.decimal_mark = self.reader.decimal_mark or ("." if table.point_is_decimal else None)
        self.time_factor = (
            measures.seconds_in(table.units.get("time", "")) or self.unit_seconds
        ) / self.unit_seconds
        self.read_day = lru_cache(maxsize=None)(self._read_day)
        self.units_of: dict[str, dict[str, bool]] = defaultdict(dict)  # True if it makes batches
        for recipe in rows.recipes:
            self.units_of[recipe["product"]][recipe["unit"]] = not recipe["rate"]
        self.recipe_of = lru_cache(maxsize=None)(self._recipe_of)

    def past_batches(self) -> dict[Recipe, PastBatches]:
        rows_of: dict[Recipe, list[Row]] = defaultdict(list)
        for row in self.table.rows:
            recipe = self.recipe_of(self.reader.value(row, PRODUCT), self.reader.value(row, UNIT))
            if isinstance(recipe, str):
                self.left_out[recipe].append(row.place)
            elif "time" in row.cells or ("start" in row.cells and "end" in row.cells):
                rows_of[recipe].append(row)
            else:
                self.left_out["with neither a time nor a start and an end"].append(row.place)
        past = {recipe: self._of_recipe(recipe, rows) for recipe, rows in rows_of.items()}
        return {recipe: batches for recipe, batches in past.items() if len(batches.times)}

    def _recipe_of(self, product: str | None, unit: str | None) -> Recipe | str:
        """Or the reason why there is none."""
        if product not in self.units_of:
            if twin := closest(product or "", self.units_of, cutoff=0.8):
                return f'of "{product}", which has no recipe and may be a slip for "{twin}"'
            return "of products with no recipe"
        units = self.units_of[product]
        if unit is None and len(units) > 1:
            return "with no unit, where the product has several"
        unit = unit or next(iter(units))
        if unit not in units:
            return f'on "{unit}", which has no recipe for the product'
        return (product, unit) if units[unit] else "of recipes that run at a rate"

    def _of_recipe(self, recipe: Recipe, rows: list[Row]) -> PastBatches:
        times = np.array([self._time(row) if "time" in row.cells else np.nan for row in rows])
        if from_dates := [at for at, row in enumerate(rows) if "time" not in row.cells]:
            times[from_dates] = self._working_times(recipe[1], [rows[at] for at in from_dates])
        places = np.array([row.place for row in rows], object)
        if (times == 0).any():
            self.left_out["with no working time"] += places[times == 0].tolist()
        usable, off_spec = times > 0, None
        if "off_spec" in self.table.units:
            off_spec = np.array([bool(self.reader.value(row, OFF_SPEC)) for row in rows])[usable]
        return PastBatches(times[usable], off_spec, places[usable].tolist())

    def _time(self, row: Row) -> float:
        """Not a number if the cell is at fault."""
        cell = row.cells["time"]
        found = _PLAIN_NUMBER.fullmatch(str(cell))
        if found and (found[1] in (None, self.decimal_mark) or type(cell) is float):
            return float(found[0].replace(",", ".")) * self.time_factor
        time = self.reader.value(row, TIME._replace(kind="length"))
        return 0.0 if time is None else float(time)

    def _working_times(self, unit: str, rows: list[Row]) -> FloatArray:
        edges = np.array([[self._seconds(row, START), self._seconds(row, END)] for row in rows])
        for at in np.flatnonzero(edges[:, 1] < edges[:, 0]):
            self.problems.add(rows[at].place, "the end lies before the start. Correct one of them.")
        for at in np.flatnonzero(np.abs(edges).max(axis=1) > _LONGEST_HISTORY):
            self.problems.add(rows[at].place, "lies over 1,000 years from the start. Correct it.")
        if self.problems.found or np.isnan(edges).any():
            return np.zeros(len(rows))
        first, last = edges.min(), edges.max()
        downtime = tuple(
            (
                float(row["start"] * self.unit_seconds) - first,
                float(row["end"] * self.unit_seconds) - first,
            )
            for row in self.rows.downtime
            if row["unit"] in (None, unit)
        )
        origin = self._date_at(first)
        calendar = Calendar(weekly_shifts(self.rows.shifts, unit), downtime, origin, step=1)
        windows = calendar.windows(last - first).clip(0, last - first)
        if not len(windows):
            return np.zeros(len(rows))
        lengths = np.diff(windows).ravel()
        worked_by_edge = np.column_stack([lengths.cumsum() - lengths, lengths.cumsum()])
        worked = np.interp(edges - first, windows.ravel(), worked_by_edge.ravel())
        return np.diff(worked).ravel() / self.unit_seconds

    def _date_at(self, seconds: float) -> datetime:
        start, elapsed = self.start, timedelta(seconds=round(seconds))
        return (
            (start.astimezone(UTC) + elapsed).astimezone(start.tzinfo)
            if start.tzinfo
            else start + elapsed
        )

    def _seconds(self, row: Row, column: Column) -> float:
        """Since the plant's start, or not a number if the cell is at fault."""
        cell = row.cells[column.name]
        found = _DAY_AND_TIME.fullmatch(cell) if isinstance(cell, str) else None
        if found and (day := self.read_day(found[1])):
            moment = day.replace(
                hour=int(found[2]), minute=int(found[3]), second=int(found[4] or 0)
            )
        elif _PLAIN_NUMBER.fullmatch(str(cell).lstrip("-")) or not dates.is_date(cell):
            time: Fraction | None = self.reader.value(row, column)
            return np.nan if time is None else float(time) * self.unit_seconds
        elif not (moment := self.reader.value(row, column._replace(kind="date"))):
            return np.nan
        if moment.tzinfo is None and self.start.tzinfo is None:
            return (moment - self.start).total_seconds()
        zone = self.start.tzinfo or UTC
        if moment.tzinfo and not self.start.tzinfo and self.rows.shifts:
            moment = moment.replace(tzinfo=None)  # Shifts follow the clock on the wall.
        moment = moment if moment.tzinfo else moment.replace(tzinfo=zone)
        return moment.timestamp() - self.start.replace(tzinfo=zone).timestamp()

    def _read_day(self, text: str) -> datetime | None:
        try:
            return dates.read_date(text, self.reader.day_first)
        except CellError:
            return None
