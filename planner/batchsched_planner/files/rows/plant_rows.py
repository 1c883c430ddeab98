"""A plant's checked rows, and what those of orders and demand mean.

The other tables have files of their own beside this one. The history is in `files/history/`.
"""

from dataclasses import dataclass
from fractions import Fraction

from batchsched.support.errors import InputError, Problems, warn
from batchsched_planner.files.fields.ambiguous_cells import (
    check_sizes,
    settle_lines,
    settle_units_of_measure,
)
from batchsched_planner.files.layout.headers import IGNORE, columns_line
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.rows.after_rows import settle_after
from batchsched_planner.files.rows.calendar_rows import CalendarChecker
from batchsched_planner.files.rows.cleaning_checks import CleaningChecker
from batchsched_planner.files.rows.recipe_rows import RecipeChecker
from batchsched_planner.files.rows.row_checks import Values, names_in
from batchsched_planner.files.rows.setting_rows import SettingChecker
from batchsched_planner.files.rows.stage_rows import warn_of_fixed_starts
from batchsched_planner.files.rows.unit_rows import UnitChecker
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.model import limits
from batchsched_planner.model.plant import HeadersRead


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


class _Checker(SettingChecker, UnitChecker, RecipeChecker, CleaningChecker, CalendarChecker):
    """Has one public method for each table, which returns that table's checked rows."""

    def plant_rows(self) -> PlantRows:
        settings = self.settings()
        units = self.units()
        crews = self.crews(units)
        recipes = self.recipes(units)
        rows = PlantRows(
            settings=settings,
            units=units,
            recipes=recipes,
            orders=self.orders(recipes),
            cleaning=self.cleaning(units, recipes, settings),
            shifts=self._for_each_like_unit(self.shifts(names_in(units + crews, "crew"))),
            downtime=self._for_each_like_unit(self.downtime()),
            demand=self.demand(recipes, settings),
            crews=crews,
            times=self.times,
        )
        self.check_pieces(recipes)
        check_sizes(self.scales, self.problems)
        rows.size_unit = self.scales.size_unit
        return rows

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
        products = names_in(recipes, "product")
        pairs = {(recipe["product"], recipe["unit"]) for recipe in recipes}
        makeable = {product for product, unit in pairs if unit}
        pairs |= {(recipe["product"], recipe["group"]) for recipe in recipes}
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
        elif like := self.like_units.get(order["unit"]):
            fault = f'has a fixed_start, and there are {len(like)} of "{order["unit"]}".'
            self.problems.add(place, f'order "{name}" {fault} Name one, such as "{like[0]}".')
        elif order["fixed_start"] < order["release"]:
            fault = "lies before its release or the plant's start. Move one of them."
            self.problems.add(place, f'the fixed_start of order "{name}" {fault}')

    def demand(self, recipes: list[Values], settings: Values) -> list[Values]:
        rows = self._read_rows("demand")
        for row in rows:
            self._check_reference(row, "product", "recipes", names_in(recipes, "product"))
        if rows and settings["demand_until"] is None:
            cure = 'demand needs the setting "demand_until", for when orders stop coming.'
            self.problems.add(self.tables["demand"].place, cure)
        return rows
