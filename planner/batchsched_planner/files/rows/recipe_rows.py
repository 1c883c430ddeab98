"""What the rows of recipes mean, and all that can be wrong with them."""

from dataclasses import replace
from operator import itemgetter

from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.rows.name_lists import split_names
from batchsched_planner.files.rows.row_checks import BATCH_TIMES, RowChecker, Values
from batchsched_planner.files.rows.stage_rows import check_stages
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.files.values.measures import size_unit
from batchsched_planner.model.distributions import MOST_OFF_SPEC

_ROUNDING_OF_A_RATE = 0.05  # as a share of it, if it is written with two digits


class RecipeChecker(RowChecker):
    """The part of a plant's checker that reads the recipes."""

    def recipes(self, units: list[Values]) -> list[Values]:
        """One for each unit that a row is for, with the times that it takes on that unit."""
        recipes = self._read_rows("recipes", self._with_one_unit_to_a_row(self.tables["recipes"]))
        check_stages(recipes, self.problems)
        for recipe in recipes:
            self._check_reference(recipe, "unit", "units", self.unit_names)
            product, unit = recipe["product"], recipe["unit"]
            what = f'the recipe for "{product}" on "{unit}"'
            what += f' at stage "{recipe["stage"]}"' if recipe["stage"] else ""
            self._check_unique(recipe, what, "recipe", product, unit, recipe["stage"] or "")
            times = [recipe["batch_time_min"], recipe["batch_time"], recipe["batch_time_max"]]
            given_times = [time for time in times if time]
            if given_times != sorted(given_times):
                fault = "batch_time must lie between its min and its max."
                self.problems.add(recipe["row"].place, fault)
            self._check_batches_or_rate(recipe)
            self._check_risk(recipe)
        recipes = self._one_for_each_like_unit(recipes)
        unit_named = {unit["unit"]: unit for unit in units}
        for recipe in recipes:
            unit = unit_named.get(recipe["unit"], {})  # It is empty for a name at fault.
            recipe["group"] = unit.get("group")
            recipe["efficiency"] = unit.get("efficiency") or 1
            self._apply_efficiency(recipe)
        return recipes

    def _with_one_unit_to_a_row(self, table: Table) -> Table:
        rows = []
        for row in table.rows:
            cell = row.cells.get("unit")
            if isinstance(cell, str):
                cell = split_names(cell, self.unit_names) or cell
            if not isinstance(cell, list | tuple) or not cell:
                rows.append(row)
                continue
            for unit in {str(each): each for each in cell}.values():
                rows.append(Row(row.place, row.cells | {"unit": unit}))
        return replace(table, rows=rows)

    def _one_for_each_like_unit(self, recipes: list[Values]) -> list[Values]:
        """A unit's own recipe replaces that of its group."""
        subject = itemgetter("product", "stage", "unit")
        own = set(map(subject, recipes))
        return [
            recipe
            for recipe in self._for_each_like_unit(recipes)
            if not (recipe.get("for_the_group") and subject(recipe) in own)
        ]

    def _apply_efficiency(self, recipe: Values) -> None:
        """The time step must divide the batch times as they then are, and not as stated."""
        row, efficiency = recipe["row"], recipe["efficiency"]
        if recipe["rate"]:
            recipe["rate"] *= efficiency
        if recipe["batch_time_std"]:
            recipe["batch_time_std"] /= efficiency
        for column in filter(recipe.get, BATCH_TIMES):
            recipe[column] = time = recipe[column] / efficiency
            written = f"{row.place}: {column} {row.cells[column]}"
            if efficiency != 1:
                written += (
                    f", which is {float(time):g} {self.scales.time_unit} at the efficiency of "
                    f'"{recipe["unit"]}",'
                )
            self.times.setdefault(time, written)

    def _check_risk(self, recipe: Values) -> None:
        place = recipe["row"].place
        has_range = recipe["batch_time_min"] or recipe["batch_time_max"]
        if recipe["batch_time_std"] is not None and has_range:
            self.problems.add(place, "has a batch_time_std and a min or max. Keep one of the two.")
        if recipe["batch_time"] and (recipe["batch_time_std"] or 0) > 5 * recipe["batch_time"]:
            fault = "batch_time_std is over five times batch_time. Give both in the same unit."
            self.problems.add(place, fault)
        if float(recipe["off_spec"] or 0) > MOST_OFF_SPEC:
            fault = (
                f"off_spec is the chance that a batch fails, and can be at most {MOST_OFF_SPEC}."
            )
            self.problems.add(place, fault)

    def _check_batches_or_rate(self, recipe: Values) -> None:
        place = recipe["row"].place
        cells = [name for name, cell in recipe["row"].cells.items() if not means_nothing(cell)]
        lacking = [name for name in ("batch_size", "batch_time") if name not in cells]
        speeds = [name for name in ("rate", "time_per_piece") if name in cells]
        if recipe["time_per_piece"]:
            recipe["rate"] = 1 / recipe["time_per_piece"]
        if len(speeds) > 1:
            self.problems.add(place, "has a rate and a time_per_piece. Keep one of the two.")
        elif speeds and not lacking:
            self._check_rate_agrees(recipe, speeds[0])
            recipe["rate"] = None
        elif speeds and any(name.startswith("batch_") for name in cells):
            self.problems.add(place, f"has a {speeds[0]} and part of a batch. Keep one of the two.")
        elif not speeds and self.tables["recipes"].usable:
            # Whether a history stands in for the time shows only once that has been read.
            for name in lacking:
                if name != "batch_time" or not self.tables["history"].rows:
                    self.problems.add(place, f"{name} is missing. Fill it in, or give a rate.")

    def _check_rate_agrees(self, recipe: Values, column: str) -> None:
        """A rate beside a batch says nothing new only if it was worked out from that batch."""
        size, time, rate = recipe["batch_size"], recipe["batch_time"], recipe["rate"]
        place = recipe["row"].place
        if size and time and rate and abs(rate * time / size - 1) > _ROUNDING_OF_A_RATE:
            fault = f"has a {column}, and a batch that gives another {column}. Keep one of the two."
            self.problems.add(place, fault)

    def check_pieces(self, recipes: list[Values]) -> None:
        """Once all sizes are read, since any of them may name the plant's unit of size."""
        if size_unit(self.scales.size_unit).quantity not in ("mass", "volume"):
            return
        for recipe in recipes:
            if recipe["time_per_piece"] and recipe["rate"]:
                unit = self.scales.size_unit
                fault = f"has a time_per_piece, but sizes are in {unit}, and not in pieces."
                self.problems.add(recipe["row"].place, f"{fault} Give a rate, in {unit}/h.")
