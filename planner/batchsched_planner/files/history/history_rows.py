"""The table of past batches: which recipe each row is of, and which rows are left out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import Problems, closest, warn
from batchsched_planner.files.columns import TABLES
from batchsched_planner.files.history.history_sizes import batches_in, past_sizes
from batchsched_planner.files.history.history_times import PastTimes
from batchsched_planner.files.history.recipe_risks import (
    may_be_aborted,
    names_in_history,
    stated_risk,
)
from batchsched_planner.files.layout.headers import normalised
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.rows.name_lists import numbers_in
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.model.history import History, PastBatches, Recipe, fitted
from batchsched_planner.model.row_names import rows_in_words
from batchsched_planner.model.task_names import stage_key

Recipes = tuple[Recipe, ...]  # those of one row: several if it names a group of like units
PRODUCT, UNIT, _, _, _, OFF_SPEC, STAGE, _ = TABLES["history"].columns
_MOST_NAMES_COMPARED = 200  # with the known ones, since that is slow


def read_history(table: Table, rows: PlantRows, problems: Problems) -> History | None:
    """Fit each recipe to its rows, and warn of every row that is not used."""
    if not table.rows:
        return None
    if "time" not in table.units and not {"start", "end"} <= set(table.units):
        cure = "Add it, or the columns start and end. The table columns can name your own header."
        problems.add(table.place, f'no column "time". {cure}')
        problems.raise_if_any()
    recipes = dict(zip(names_in_history(rows.recipes), rows.recipes, strict=True))
    reader = _HistoryReader(table, rows, recipes, problems)
    past = reader.past_batches()
    problems.raise_if_any()
    units, spread = {unit["unit"]: unit for unit in rows.units}, rows.settings["batch_time_spread"]
    # Like units with the same rows share one fit, so that no row lends its weight twice.
    first_with: dict[int, Recipe] = {}
    twin_of = {name: first_with.setdefault(id(batches), name) for name, batches in past.items()}
    distinct = {name: past[name] for name in first_with.values()}
    stated = {
        name: stated_risk(recipes[name], units[name[1]], batches, spread)
        for name, batches in distinct.items()
    }
    day = SECONDS_PER["days"] / SECONDS_PER[rows.settings["time_unit"]]
    distinct_fits = fitted(distinct, stated, day)
    fits = {name: distinct_fits[twin] for name, twin in twin_of.items()}
    without_rows = [recipe for recipe in recipes if recipe not in past]
    history = History(table.place, fits, without_rows, dict(reader.left_out))
    _warn_of_unused_rows(history)
    return history


def _warn_of_unused_rows(history: History) -> None:
    for reason, places in history.left_out.items():
        warn(f"{history.place}: left out {rows_in_words(places)}, {reason}.")
    stops = dict.fromkeys(
        fit.past.places[row]
        for fit in history.fits.values()
        for row in np.flatnonzero(fit.is_stop & ~fit.is_counted_stop).tolist()
    )
    if stops:
        warn(
            f"{history.place}: left out {rows_in_words(list(stops))}, as far too long for one "
            "batch. The unit's time_between_failures and repair_time stand for such stops."
        )


class _NoRecipe(NamedTuple):
    """Why some rows are of no recipe."""

    reason: str
    cure: str = ""  # if they are likely to be of one, which would then lack its risk
    # The recipes that a misspelt name may mean. If one has rows, the name may be another's.
    meant: tuple[Recipe, ...] = ()


class _KnownNames:
    """Of products, units or stages, each with its recipes."""

    def __init__(self, recipes_of: Mapping[str, Sequence[Recipe]]) -> None:
        self.recipes_of = recipes_of
        self.by_spelling = {normalised(name): name for name in recipes_of}
        self.by_numbers: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name in recipes_of:
            self.by_numbers[numbers_in(name)].append(name)
        self.compared = 0

    def slip(self, lead: str, name: str) -> _NoRecipe | None:
        """If an unknown name is like a known one. One with other numbers is another thing."""
        alike = self.by_numbers[numbers_in(name)]
        twin = self.by_spelling.get(normalised(name))
        meant: tuple[Recipe, ...] = ()
        if twin not in alike:
            self.compared += bool(alike)
            twin = closest(name, alike, 0.8) if self.compared <= _MOST_NAMES_COMPARED else None
            if twin is None:
                return None
            meant = tuple(self.recipes_of[twin])
        reason = f'{lead} "{name}", which has no recipe and may be a slip for "{twin}"'
        return _NoRecipe(reason, "Correct the name", meant)


class _HistoryReader:
    def __init__(
        self, table: Table, rows: PlantRows, recipes: dict[Recipe, Values], problems: Problems
    ) -> None:
        self.table, self.rows, self.recipes, self.problems = table, rows, recipes, problems
        self.times = PastTimes(table, rows, problems)
        self.reader = self.times.reader
        self.left_out: dict[str, list[str]] = defaultdict(list)
        self.recipes_of: dict[str, list[Recipe]] = defaultdict(list)  # by product
        for name, recipe in recipes.items():
            self.recipes_of[recipe["product"]].append(name)
        self.recipes_of_row = cache(self._recipes_of_row)
        self.products = _KnownNames(self.recipes_of)

    def past_batches(self) -> dict[Recipe, PastBatches]:
        """In the order of the recipes. Like units with the same recipe and rows share one."""
        used, recipes_of_row = self._rows_with_a_recipe()
        units_of = {names: tuple(unit for _, unit in names) for names in set(recipes_of_row)}
        times = self.times.of(used, [units_of[names] for names in recipes_of_row])
        sizes = past_sizes(used, self.reader)
        places = np.array([row.place for row in used], object)
        for reason, which in (
            ("with neither a time nor a start and an end", np.isnan(times)),
            ("with no working time", times == 0),
        ):
            if which.any():
                self.left_out[reason] = places[which].tolist()
        positions = defaultdict(list)
        for at, names in enumerate(recipes_of_row):
            positions[names].append(at)
        for names, own in positions.items():
            self.times.refuse_repeats([used[at] for at in own if times[at] > 0], len(names))
        past: dict[Recipe, PastBatches] = {}
        for own, sharing in self._recipes_by_rows(positions):
            if (times[own] > 0).any():
                rows = [used[at] for at in own]
                batches = self._of_one_recipe(sharing[0], rows, times[own], sizes[own])
                if may_be_aborted(batches, self.recipes[sharing[0]]):
                    reason = "too short for a whole batch, with no others of the recipe"
                    self.left_out[reason] += batches.places
                else:
                    past |= dict.fromkeys(sharing, batches)
        if not past and not self.problems.found:
            reasons = "; ".join(self.left_out)
            cure = "Correct the rows, or plan without this history."
            self.problems.add(self.table.place, f"no row can be used. All are {reasons}. {cure}")
        return past

    def _recipes_by_rows(
        self, positions: Mapping[Recipes, list[int]]
    ) -> Iterator[tuple[list[int], list[Recipe]]]:
        """A unit has its own rows, and those of its group of like units."""
        sources: dict[Recipe, list[Recipes]] = defaultdict(list)
        for names in positions:
            for name in names:
                sources[name].append(names)
        sharing = defaultdict(list)
        for name, recipe in self.recipes.items():
            sharing[tuple(sources[name]), id(recipe["row"])].append(name)
        for (own_sources, _), recipes in sharing.items():
            yield sorted(at for names in own_sources for at in positions[names]), recipes

    def _rows_with_a_recipe(self) -> tuple[list[Row], list[Recipes]]:
        used, recipes_of_row, others = [], [], defaultdict(list)
        for row in self.table.rows:
            product, unit = self.reader.value(row, PRODUCT), self.reader.value(row, UNIT)
            stage = self.reader.value(row, STAGE) if STAGE.name in row.cells else None
            found = self.recipes_of_row(product, unit, stage)
            if isinstance(found, _NoRecipe):
                others[found].append(row.place)
            else:
                used.append(row)
                recipes_of_row.append(found)
        with_rows = {name for names in set(recipes_of_row) for name in names}
        for (reason, cure, meant), places in others.items():
            if cure and with_rows.isdisjoint(meant):
                fault = f"cannot use {rows_in_words(places)}, {reason}."
                self.problems.add(self.table.place, f"{fault} {cure}, or remove the rows.")
            else:
                self.left_out[reason] += places
        return used, recipes_of_row

    def _of_one_recipe(
        self, name: Recipe, rows: Sequence[Row], times: FloatArray, sizes: FloatArray
    ) -> PastBatches:
        failed = None
        if "off_spec" in self.table.units:  # A batch that was given up may have no time.
            telling = (
                r for r, t in zip(rows, times, strict=True) if t > 0 or "off_spec" in r.cells
            )
            failed = np.array([bool(self.reader.value(row, OFF_SPEC)) for row in telling])
        is_timed = times > 0
        places = [rows[at].place for at in np.flatnonzero(is_timed).tolist()]
        batches, run_size = batches_in(sizes[is_timed], self.recipes[name], places, self.problems)
        return PastBatches(times[is_timed] / batches, batches, places, failed, run_size)

    def _recipes_of_row(
        self, product: str | None, unit: str | None, stage: str | None
    ) -> Recipes | _NoRecipe:
        if product not in self.recipes_of:
            return self.products.slip("of", product or "") or _NoRecipe(
                "of products with no recipe"
            )
        names = self.recipes_of[product]
        if stage and self.recipes[names[0]]["stage"] and not means_nothing(stage):
            at_stage = defaultdict(list)
            for each in names:
                at_stage[self.recipes[each]["stage"]].append(each)
            names = [n for n in names if stage_key(self.recipes[n]["stage"]) == stage_key(stage)]
            if not names:
                slip = _KnownNames(at_stage).slip("at the stage", stage)
                return slip or _NoRecipe("at a stage that the product does not have")
        if unit is None and len({self.recipes[name]["group"] or name[1] for name in names}) > 1:
            return _NoRecipe("with no unit, where the product has several", "Fill in the unit")
        on_the_unit = [
            name for name in names if unit in (None, name[1], self.recipes[name]["group"])
        ]
        if not on_the_unit:
            return self._on_another_unit(unit or "", names)
        if len(on_the_unit) > len({name[1] for name in on_the_unit}):
            return _NoRecipe("with no stage, where the unit serves several", "Fill in the stage")
        return tuple(on_the_unit)

    def _on_another_unit(self, unit: str, names: Sequence[Recipe]) -> _NoRecipe:
        if all(unit not in (each["unit"], each["group"]) for each in self.rows.units):
            on_unit = defaultdict(list)
            for name in names:
                for spelling in filter(None, (name[1], self.recipes[name]["group"])):
                    on_unit[spelling].append(name)
            if slip := _KnownNames(on_unit).slip("on", unit):
                return slip
        return _NoRecipe("on a unit that has no recipe for the product, or for that stage of it")
