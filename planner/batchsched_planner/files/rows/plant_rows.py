"""What the rows of a plant's tables mean, and all that can be wrong with them.

Shifts and downtime are in `calendar_rows.py`, and the history in `history_rows.py`. Multi-stage
work is in `stage_rows.py`, `after_rows.py` and `wash_rows.py`.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction

from batchsched.support.errors import InputError, Problems, closest, warn
from batchsched_planner.files.columns import SETTINGS
from batchsched_planner.files.fields.ambiguous_cells import (
    check_sizes,
    settle_lines,
    settle_units_of_measure,
)
from batchsched_planner.files.layout.headers import IGNORE, columns_line
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.rows.after_rows import settle_after
from batchsched_planner.files.rows.calendar_rows import CalendarChecker
from batchsched_planner.files.rows.cleaning_gaps import (
    check_every_product_is_covered,
    settle_cells_without_a_time,
    yes_may_mean_cleaning,
)
from batchsched_planner.files.rows.cleaning_rows import ANY, for_this_plant, says_clean
from batchsched_planner.files.rows.row_checks import Values, must_be_whole_steps
from batchsched_planner.files.rows.stage_rows import check_stages, warn_of_fixed_starts
from batchsched_planner.files.rows.wash_rows import check_crews, check_washes
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.files.values.measures import seconds_in
from batchsched_planner.model import limits
from batchsched_planner.model.distributions import MOST_OFF_SPEC
from batchsched_planner.model.plant import HeadersRead

FORMAT = 1
_ROUNDING_OF_A_RATE = 0.05  # as a share of it, if it is written with two digits


@dataclass
class PlantRows:
    """A checked plant, with times as exact fractions of the time unit."""

    settings: Values
    units: list[Values]
    recipes: list[Values]
    orders: list[Values]
    cleaning: list[Values]
    shifts: list[Values]
    downtime: list[Values]
    demand: list[Values]
    crews: list[Values]
    times: dict[Fraction, str]  # each distinct time, and where and how it is first written
    size_unit: str = ""  # in which all sizes are, if the file names one
    headers_read: tuple[HeadersRead, ...] = ()


def check_rows(tables: dict[str, Table], problems: Problems) -> PlantRows:
    """Read every row, and add all that is wrong to `problems`."""
    for name, most in (("orders", limits.ORDERS), ("units", limits.UNITS)):
        if len(tables[name].rows) > most:
            raise InputError(f"{tables[name].place}: more than the limit of {most:,} {name}.")
    return _Checker(tables, problems).plant_rows()


class _Checker(CalendarChecker):
    """Has one public method for each table, which returns that table's checked rows."""

    def plant_rows(self) -> PlantRows:
        settings = self.settings()
        units = self.units()
        crews = self.crews(units)
        recipes = self.recipes()
        rows = PlantRows(
            settings=settings,
            units=units,
            recipes=recipes,
            orders=self.orders(recipes),
            cleaning=self.cleaning(units, recipes, settings),
            shifts=self.shifts(_names(units + crews, "crew")),
            downtime=self.downtime(),
            demand=self.demand(recipes, settings),
            crews=crews,
            times=self.times,
        )
        check_sizes(self.scales, self.problems)
        rows.size_unit = self.scales.size_unit
        return rows

    def settings(self) -> Values:
        table = self.tables["settings"]
        row_of = {name: row for row in table.rows for name in row.cells}
        reader = self._reader(table)
        values: Values = {"place": table.place}
        # The columns are in an order in which each is read after the scales that it needs.
        for column in SETTINGS.columns:
            row = row_of.get(column.name, Row(table.place, {}))
            value = reader.value(row, column)
            if value is None:
                value = column.default
            values[column.name] = value
            if column.name == "time_unit":
                self.scales.time_unit = value
            elif column.name == "size_unit" and value:
                self.scales.size_unit, self.scales.size_unit_is_set = value.casefold(), True
                if not re.fullmatch(r"[^\W\d_]+[3³]?", value) or seconds_in(value):
                    self.problems.add(
                        row.place, f'size_unit "{value}" must be one such as kg or l.'
                    )
            elif column.name == "start":
                self.scales.start = value
            elif column.name == "due_time":
                self.scales.due_time = value
            if must_be_whole_steps(column):
                self._note_time(row, column.name, value)
            if column.name == "format" and value not in (None, FORMAT):
                raise InputError(
                    f"{row.place}: the plant has format {value}, and this batchsched "
                    f"reads format {FORMAT}. Upgrade batchsched."
                )
            if column.name == "deadline_chance" and not 0 < value <= 1:
                self.problems.add(row.place, "deadline_chance must be more than 0, such as 0.95.")
            if column.name in ("horizon", "demand_until") and value is not None and value <= 0:
                self.problems.add(row.place, f"{column.name} must lie after the start.")
        return values

    def units(self) -> list[Values]:
        check_washes(self.tables["units"], self.problems)
        units = self._read_rows("units")
        for unit in units:
            row = unit["row"]
            self._check_unique(unit, f'unit "{unit["unit"]}"', "unit", unit["unit"])
            if ("time_between_failures" in row.cells) != ("repair_time" in row.cells):
                cure = "time_between_failures and repair_time go together. Give both, or neither."
                self.problems.add(row.place, cure)
        self.unit_names = _names(units, "unit")
        return units

    def crews(self, units: list[Values]) -> list[Values]:
        crews = self._read_rows("crews")
        for crew in crews:
            self._check_unique(crew, f'crew "{crew["crew"]}"', "crew", crew["crew"])
        check_crews(units, crews, self.tables["crews"], self.problems)
        return crews

    def recipes(self) -> list[Values]:
        recipes = self._read_rows("recipes")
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
        return recipes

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
        if "rate" in cells and not lacking:
            self._check_rate_agrees(recipe)
            recipe["rate"] = None
        elif "rate" in cells and any(name.startswith("batch_") for name in cells):
            self.problems.add(place, "has a rate and part of a batch. Keep one of the two.")
        elif "rate" not in cells and self.tables["recipes"].usable:
            # Whether a history stands in for the time shows only once that has been read.
            for name in lacking:
                if name != "batch_time" or not self.tables["history"].rows:
                    self.problems.add(place, f"{name} is missing. Fill it in, or give a rate.")

    def _check_rate_agrees(self, recipe: Values) -> None:
        """A rate beside a batch says nothing new only if it was worked out from that batch."""
        size, time, rate = recipe["batch_size"], recipe["batch_time"], recipe["rate"]
        place = recipe["row"].place
        if size and time and rate and abs(rate * time / size - 1) > _ROUNDING_OF_A_RATE:
            fault = "has a rate, and a batch that gives another rate. Keep one of the two."
            self.problems.add(place, fault)
        else:
            self._warn_once("rate", f"{place}: rate was ignored where there are batches too.")

    def orders(self, recipes: list[Values]) -> list[Values]:
        table = self.tables["orders"]
        settle_units_of_measure(table, self.unit_names, self.scales, self.problems)
        settle_lines(table, self.unit_names, self.problems)
        for _, cells in table.rows:
            if means_nothing(cells.get("unit")) and cells["unit"] not in self.unit_names:
                del cells["unit"]
        orders = self._read_rows("orders")
        if orders and all((order["weight"] or 0) > 100 for order in orders):
            cure = f"If it is a mass, add {columns_line('orders', IGNORE, 'weight')} to columns."
            warn(f"{table.place}: weight was read as the cost of being late. {cure}")
        products = _names(recipes, "product")
        pairs = {(recipe["product"], recipe["unit"]) for recipe in recipes}
        makeable = {product for product, unit in pairs if unit}
        for order in orders:
            if order["order"] and order["line"]:
                order["order"] += f"/{order['line']}"
            name, place = order["order"], order["row"].place
            names_a_unit = bool(order["unit"])  # The check below clears a unit that is unknown.
            self._check_unique(order, f'order "{name}"', "order", name)
            self._check_reference(order, "product", "recipes", products)
            self._check_reference(order, "unit", "units", self.unit_names)
            product, unit = order["product"], order["unit"]
            if product in products and product not in makeable and self.tables["recipes"].usable:
                cure = f'Give "{product}" a recipe on one of the units.'
                self.problems.add(place, f'no unit can make order "{name}". {cure}')
            elif product and unit and (product, unit) not in pairs:
                cure = f'Give "{product}" a recipe there, or change the unit.'
                self.problems.add(place, f'order "{name}" cannot run on "{unit}". {cure}')
            if order["fixed_start"] is not None:
                self._check_fixed_start(order, names_a_unit)
        settle_after(orders, table, self.problems)
        if not self.problems.found:
            warn_of_fixed_starts(orders, recipes)
        return orders

    def _check_fixed_start(self, order: Values, names_a_unit: bool) -> None:
        name, place = order["order"], order["row"].place
        if not names_a_unit:
            self.problems.add(place, f'order "{name}" has a fixed_start. Give its unit too.')
        elif order["fixed_start"] < order["release"]:
            fault = "lies before its release or the plant's start. Move one of them."
            self.problems.add(place, f'the fixed_start of order "{name}" {fault}')

    def cleaning(
        self, units: list[Values], recipes: list[Values], settings: Values
    ) -> list[Values]:
        table = whole_table = self.tables["cleaning"]
        unlisted = settings["unlisted_cleaning"] if self._is_set("unlisted_cleaning") else None
        products = _names(recipes, "product")
        for unit in units:
            if says_clean(unit["last_product"], products, table):
                unit["last_product"] = None
        to_names = products | _names(recipes, "family") | {ANY: None}
        # A unit may last have held something that is no longer made.
        from_names = to_names | _names(units, "last_product")
        if table.usable and self.tables["recipes"].usable:
            table = for_this_plant(table, recipes, from_names, to_names, self.problems)
        if table.grid_names is not None:
            in_doubt = yes_may_mean_cleaning(whole_table)
            table = settle_cells_without_a_time(table, products, unlisted, in_doubt, self.problems)
        entries = self._read_rows("cleaning", table)
        for entry in entries:
            self._check_reference(entry, "from", "recipes", from_names)
            self._check_reference(entry, "to", "recipes", to_names)
            self._check_unit_or_all(entry)
            before, after = entry["from"], entry["to"]
            what = f'cleaning from "{before}" to "{after}"'
            self._check_unique(entry, what, "cleaning", before, after, entry["unit"] or "")
        mentioned = _names(entries, "from") | _names(entries, "to")
        from_any = any(entry["from"] == ANY for entry in entries)
        for unit in units:
            # Cleaning from "*" covers an unknown last product, unless it looks like a misspelling.
            if not from_any or closest(unit["last_product"] or "", products, 0.8):
                self._check_reference(unit, "last_product", "recipes", products | mentioned)
        self._check_families(recipes, mentioned)
        # A name at fault would show as a gap too.
        if whole_table.rows and unlisted is None and not self.problems.found:
            check_every_product_is_covered(entries, units, recipes, table.place, self.problems)
        return entries

    def _check_families(self, recipes: list[Values], mentioned: Collection[str]) -> None:
        """Only the families that the cleaning table mentions matter."""
        products = _names(recipes, "product")
        memberships = {
            (recipe["product"], recipe["family"]): recipe["row"].place
            for recipe in recipes
            if recipe["family"] in mentioned
        }
        family_count = Counter(product for product, _ in memberships)
        for (product, family), place in memberships.items():
            if family_count[product] > 1:
                self.problems.add(place, f'"{product}" is in more than one family. Keep one.')
            elif family in products and family != product:
                self._warn_once(
                    family, f'{place}: in cleaning, "{family}" is the product, not the family.'
                )

    def demand(self, recipes: list[Values], settings: Values) -> list[Values]:
        rows = self._read_rows("demand")
        for row in rows:
            self._check_reference(row, "product", "recipes", _names(recipes, "product"))
        if rows and settings["demand_until"] is None:
            cure = 'demand needs the setting "demand_until", for when orders stop coming.'
            self.problems.add(self.tables["demand"].place, cure)
        return rows


def _names(rows: Iterable[Values], column: str) -> dict[str, None]:
    """The distinct names in a column, in their order."""
    return dict.fromkeys(row[column] for row in rows if row[column] is not None)
