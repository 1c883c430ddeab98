"""The table of past batches: which recipe each row is of, and which rows are left out."""

from collections import defaultdict
from functools import cache

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import Problems, closest, warn
from batchsched.tool.files.columns import TABLES
from batchsched.tool.files.history_times import PastTimes
from batchsched.tool.files.plant_rows import PlantRows
from batchsched.tool.files.tables import Row, Table
from batchsched.tool.model.history import History, PastBatches, Recipe, fitted
from batchsched.tool.model.row_names import rows_in_words

PRODUCT, UNIT, *_, OFF_SPEC = TABLES["history"].columns
_MOST_NAMES_TOLD_APART = 20  # of unknown products and units, each of which gets a warning


def read_history(table: Table, rows: PlantRows, problems: Problems) -> History | None:
    """Fit each recipe to its rows, and warn of every row that is not used."""
    if not table.rows:
        return None
    if "time" not in table.units and not {"start", "end"} <= set(table.units):
        cure = "Add it, or the columns start and end. The table columns can name your own header."
        problems.add(table.place, f'no column "time". {cure}')
        problems.raise_if_any()
    reader = _HistoryReader(table, rows, problems)
    past = reader.past_batches()
    problems.raise_if_any()
    day = SECONDS_PER["days"] / SECONDS_PER[rows.settings["time_unit"]]
    recipes = [(recipe["product"], recipe["unit"]) for recipe in rows.recipes]
    fits = fitted({recipe: past[recipe] for recipe in recipes if recipe in past}, day)
    without_rows = [recipe for recipe in recipes if recipe not in past]
    history = History(table.place, fits, without_rows, dict(reader.left_out))
    _warn_of_unused_rows(history)
    return history


def _warn_of_unused_rows(history: History) -> None:
    for reason, places in history.left_out.items():
        warn(f"{history.place}: left out {rows_in_words(places)}, {reason}.")
    stops = [
        fit.past.places[row]
        for fit in history.fits.values()
        for row in np.flatnonzero(fit.is_stop).tolist()
    ]
    if stops:
        warn(
            f"{history.place}: left out {rows_in_words(stops)}, as far too long for one batch. If "
            "such stops can come again, give the unit its shifts, or a time_between_failures."
        )


class _HistoryReader:
    def __init__(self, table: Table, rows: PlantRows, problems: Problems) -> None:
        self.table = table
        self.times = PastTimes(table, rows, problems)
        self.reader = self.times.reader
        self.left_out: dict[str, list[str]] = defaultdict(list)
        self.units_of: dict[str, dict[str, bool]] = defaultdict(dict)  # True if it makes batches
        for recipe in rows.recipes:
            self.units_of[recipe["product"]][recipe["unit"]] = not recipe["rate"]
        self.recipe_of = cache(self._recipe_of)
        self.unknown_products = 0

    def past_batches(self) -> dict[Recipe, PastBatches]:
        used: list[Row] = []
        units: list[str] = []
        positions: dict[Recipe, list[int]] = defaultdict(list)  # in `used`
        for row in self.table.rows:
            recipe = self.recipe_of(self.reader.value(row, PRODUCT), self.reader.value(row, UNIT))
            if isinstance(recipe, str):
                self.left_out[recipe].append(row.place)
            else:
                positions[recipe].append(len(used))
                used.append(row)
                units.append(recipe[1])
        times = self.times.of(used, units)
        places = np.array([row.place for row in used], object)
        for reason, which in (
            ("with neither a time nor a start and an end", np.isnan(times)),
            ("with no working time", times == 0),
        ):
            if which.any():
                self.left_out[reason] = places[which].tolist()
        failed = None
        if "off_spec" in self.table.units:
            failed = np.array([bool(self.reader.value(row, OFF_SPEC)) for row in used])
        past = {}
        for recipe, own in positions.items():
            if len(usable := np.array(own)[times[own] > 0]):
                off_spec = None if failed is None else failed[usable]
                past[recipe] = PastBatches(times[usable], off_spec, places[usable].tolist())
        return past

    def _recipe_of(self, product: str | None, unit: str | None) -> Recipe | str:
        """Or the reason why there is none."""
        may_name = len(self.left_out) < _MOST_NAMES_TOLD_APART
        if product not in self.units_of:
            self.unknown_products += 1
            may_name &= self.unknown_products < 10 * _MOST_NAMES_TOLD_APART  # Hints are slow.
            if may_name and (twin := closest(product or "", self.units_of, cutoff=0.8)):
                return f'of "{product}", which has no recipe and may be a slip for "{twin}"'
            return "of products with no recipe"
        units = self.units_of[product]
        if unit is None and len(units) > 1:
            return "with no unit, where the product has several"
        unit = unit or next(iter(units))
        if unit not in units:
            name = f'"{unit}", which' if may_name else "a unit that"
            return f"on {name} has no recipe for the product"
        return (product, unit) if units[unit] else "of recipes that run at a rate"
