"""The table of past batches: which recipe each row is of, and which rows are left out."""

from collections import defaultdict
from functools import cache

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import Problems, closest, warn
from batchsched_planner.files.columns import TABLES
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.plants.history_times import PastTimes
from batchsched_planner.files.plants.recipe_risks import names_in_history
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.model.history import History, PastBatches, Recipe, fitted
from batchsched_planner.model.row_names import rows_in_words
from batchsched_planner.model.task_names import stage_key

PRODUCT, UNIT, *_, OFF_SPEC, STAGE = TABLES["history"].columns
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
    recipes = names_in_history(rows.recipes)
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
        self.recipes_of: dict[str, dict[Recipe, Values]] = defaultdict(dict)  # by product
        for recipe, name in zip(rows.recipes, names_in_history(rows.recipes), strict=True):
            self.recipes_of[recipe["product"]][name] = recipe
        self.recipe_of = cache(self._recipe_of)
        self.unknown_products = 0

    def past_batches(self) -> dict[Recipe, PastBatches]:
        used: list[Row] = []
        units: list[str] = []
        positions: dict[Recipe, list[int]] = defaultdict(list)  # in `used`
        for row in self.table.rows:
            product, unit = self.reader.value(row, PRODUCT), self.reader.value(row, UNIT)
            stage = self.reader.value(row, STAGE) if STAGE.name in row.cells else None
            recipe = self.recipe_of(product, unit, stage)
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

    def _recipe_of(self, product: str | None, unit: str | None, stage: str | None) -> Recipe | str:
        """Or the reason why there is none."""
        may_name = len(self.left_out) < _MOST_NAMES_TOLD_APART
        if product not in self.recipes_of:
            self.unknown_products += 1
            may_name &= self.unknown_products < 10 * _MOST_NAMES_TOLD_APART  # Hints are slow.
            if may_name and (twin := closest(product or "", self.recipes_of, cutoff=0.8)):
                return f'of "{product}", which has no recipe and may be a slip for "{twin}"'
            return "of products with no recipe"
        recipes = self.recipes_of[product]
        names = list(recipes)
        if stage and recipes[names[0]]["stage"] and not means_nothing(stage):
            names = [
                each for each in names if stage_key(recipes[each]["stage"]) == stage_key(stage)
            ]
            if not names:
                return "at a stage that the product does not have"
        if unit is None and len({name[1] for name in names}) > 1:
            return "with no unit, where the product has several"
        on_the_unit = [name for name in names if unit in (None, name[1])]
        if not on_the_unit:
            where = f'"{unit}", which' if may_name else "a unit that"
            at_that_stage = " at that stage" if len(names) < len(recipes) else ""
            return f"on {where} has no recipe for the product{at_that_stage}"
        if len(on_the_unit) > 1:
            return "with no stage, where the unit serves several"
        return (
            "of recipes that run at a rate" if recipes[on_the_unit[0]]["rate"] else on_the_unit[0]
        )
