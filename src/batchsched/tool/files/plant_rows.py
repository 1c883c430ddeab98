"""What the rows of a plant's tables mean, and all that can be wrong with them."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from batchsched.plant import SECONDS_PER
from batchsched.support import limits
from batchsched.support.errors import InputError, Problems, closest, listed, warn
from batchsched.tool.files import dates, measures
from batchsched.tool.files.ambiguous_cells import check_sizes, settle_lines, settle_units_of_measure
from batchsched.tool.files.columns import SETTINGS, TABLES
from batchsched.tool.files.grid import MAY_FOLLOW
from batchsched.tool.files.headers import IGNORE, columns_line
from batchsched.tool.files.left_overs import check_columns
from batchsched.tool.files.reader import InPlantUnits, Reader, Scales
from batchsched.tool.files.tables import Row, Table

FORMAT = 1
ANY = "*"
Values = dict[str, Any]  # a row's values by column, and the row itself as "row"
_MEANS = ("time_between_failures", "repair_time", "every", "time_step")  # need not be whole steps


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
    times: dict[Fraction, str]  # each distinct time, and where and how it is first written


def check_rows(tables: dict[str, Table], problems: Problems) -> PlantRows:
    for name, most in (("orders", limits.ORDERS), ("units", limits.UNITS)):
        if len(tables[name].rows) > most:
            raise InputError(f"{tables[name].place}: more than the limit of {most:,} {name}.")
    return _Checker(tables, problems).plant_rows()


class _Checker:
    def __init__(self, tables: dict[str, Table], problems: Problems) -> None:
        self.tables, self.problems, self.scales = tables, problems, Scales()
        self.times: dict[Fraction, str] = {}
        self.first_place: dict[Hashable, str] = {}
        self.unit_names: Collection[str] = ()

    def plant_rows(self) -> PlantRows:
        settings, units = self.settings(), self.units()
        check_columns(self.tables, self.unit_names, self.problems)
        recipes = self.recipes()
        orders, cleaning = self.orders(recipes), self.cleaning(units, recipes, settings)
        rest = self.shifts(), self.downtime(), self.demand(recipes, settings)
        check_sizes(self.scales, self.problems)
        return PlantRows(settings, units, recipes, orders, cleaning, *rest, self.times)

    def reader(self, table: Table) -> Reader:
        related = [table for key, table in self.tables.items() if key != "cleaning"]
        return Reader(table, self.problems, self.scales, related)

    def values(self, name: str, table: Table | None = None) -> list[Values]:
        """Each row, read column by column as `columns.py` says."""
        read, rows = self.reader(table or self.tables[name]), []
        for row in read.table.rows:
            values: Values = {"row": row}
            for column in TABLES[name].columns:
                value = values[column.name] = read.value(row, column)
                if column.name == "release":  # what was released earlier is there from the start
                    value = values["release"] = max(value or Fraction(0), Fraction(0))
                if column.kind in measures.TIME_KINDS and column.name not in _MEANS:
                    self.note(row, column.name, value)
            rows.append(values)
        return rows

    def note(self, row: Row, column: str, time: Any) -> None:
        if isinstance(time, Fraction) and time not in self.times:
            self.times[time] = f"{row.place}: {column} {row.cells.get(column, 0)}"

    def once(self, values: Values, what: str, *key: str | None) -> None:
        place = values["row"].place
        if None not in key and self.first_place.setdefault(key, place) is not place:
            earlier = self.first_place[key].partition(', under "')[0].rpartition(", ")[2]
            cure = "Rename or remove one" + ", or add a column line" * (key[0] == "order")
            self.problems.add(place, f"{what} is already in {earlier}. {cure}.")

    def refer(self, values: Values, column: str, table: str, known: Collection[str]) -> None:
        """A name must stand in another table, unless that table could not be read."""
        name = values[column]
        if name is not None and name not in known and self.tables[table].usable:
            fault = "has no recipe." if table == "recipes" else "is not among the units."
            hint = self.problems.hint(name, known)
            self.problems.add(values["row"].place, f'{column} "{name}" {fault}{hint}')
            values[column] = None

    def unit_or_all(self, values: Values) -> None:
        name = values["unit"]
        if name in (None, ANY) or name.casefold() == "all":
            values["unit"] = name if name in self.unit_names else None
        else:
            self.refer(values, "unit", "units", self.unit_names)
            values["unit"] = name

    def settings(self) -> Values:
        table = self.tables["settings"]
        given = {next(iter(row.cells)): row for row in table.rows}
        read, values = self.reader(table), dict[str, Any](place=table.place)
        for column in SETTINGS.columns:  # in an order in which each has what it needs
            row = given.get(column.name, Row(table.place, {}))
            value = read.value(row, column)
            values[column.name] = value = column.default if value is None else value
            if column.name in vars(self.scales):
                setattr(self.scales, column.name, value)
            if column.kind in measures.TIME_KINDS and column.name not in _MEANS:
                self.note(row, column.name, value)
            if column.name == "format" and value not in (None, FORMAT):
                raise InputError(
                    f"{row.place}: the plant has format {value}, and this batchsched "
                    f"reads format {FORMAT}. Upgrade batchsched."
                )
            if column.name in ("horizon", "demand_until") and value is not None and value <= 0:
                self.problems.add(row.place, f"{column.name} must lie after the start.")
        return values

    def units(self) -> list[Values]:
        units = self.values("units")
        for unit in units:
            self.once(unit, f'unit "{unit["unit"]}"', "unit", unit["unit"])
            if len({"time_between_failures", "repair_time"} & set(unit["row"].cells)) == 1:
                cure = "time_between_failures and repair_time go together. Give both, or neither."
                self.problems.add(unit["row"].place, cure)
        self.unit_names = _names(units, "unit")
        return units

    def recipes(self) -> list[Values]:
        recipes = self.values("recipes")
        for recipe in recipes:
            self.refer(recipe, "unit", "units", self.unit_names)
            product, unit, (place, given) = recipe["product"], recipe["unit"], recipe["row"]
            self.once(recipe, f'the recipe for "{product}" on "{unit}"', "recipe", product, unit)
            times = [recipe[f"batch_time{end}"] for end in ("_min", "", "_max")]
            if (known := [time for time in times if time]) != sorted(known):
                self.problems.add(place, "batch_time must lie between its min and its max.")
            lacking = [name for name in ("batch_size", "batch_time") if name not in given]
            if "rate" in given and not lacking:
                recipe["rate"] = None
                self.warn_once("rate", f"{place}: rate was ignored where there are batches too.")
            elif "rate" in given and any(name.startswith("batch_") for name in given):
                self.problems.add(place, "has a rate and part of a batch. Keep one of the two.")
            elif "rate" not in given and self.tables["recipes"].usable:
                for name in lacking:
                    self.problems.add(place, f"{name} is missing. Fill it in, or give a rate.")
        return recipes

    def warn_once(self, topic: str, message: str) -> None:
        if self.first_place.setdefault(topic, message) is message:
            warn(message)

    def orders(self, recipes: list[Values]) -> list[Values]:
        table = self.tables["orders"]
        settle_units_of_measure(table, self.unit_names, self.scales)
        settle_lines(table, self.unit_names, self.problems)
        orders, known = self.values("orders"), _names(recipes, "product")
        if orders and all((order["weight"] or 0) > 100 for order in orders):
            cure = f"If it is a mass, add {columns_line('orders', IGNORE, 'weight')} to columns."
            warn(f"{table.place}: weight was read as the cost of being late. {cure}")
        pairs = {(recipe["product"], recipe["unit"]) for recipe in recipes}
        makeable = {product for product, unit in pairs if unit}
        for order in orders:
            if order["order"] and order["line"]:
                order["order"] += f"/{order['line']}"
            name, place = order["order"], order["row"].place
            self.once(order, f'order "{name}"', "order", name)
            self.refer(order, "product", "recipes", known)
            named, product = order["unit"], order["product"]
            self.refer(order, "unit", "units", self.unit_names)
            if product in known and product not in makeable and self.tables["recipes"].usable:
                cure = f'Give "{product}" a recipe on one of the units.'
                self.problems.add(place, f'no unit can make order "{name}". {cure}')
            elif product and order["unit"] and (product, named) not in pairs:
                cure = f'Give "{product}" a recipe there, or change the unit.'
                self.problems.add(place, f'order "{name}" cannot run on "{named}". {cure}')
            if (fixed := order["fixed_start"]) is not None:
                if not named:
                    self.problems.add(
                        place, f'order "{name}" has a fixed_start. Give its unit too.'
                    )
                elif fixed < order["release"]:
                    fault = "lies before its release or the plant's start. Move one of them."
                    self.problems.add(place, f'the fixed_start of order "{name}" {fault}')
        return orders

    def cleaning(
        self, units: list[Values], recipes: list[Values], settings: Values
    ) -> list[Values]:
        table, products = self.tables["cleaning"], _names(recipes, "product")
        after = products | _names(recipes, "family") | {ANY: None}
        # A unit may last have held something that is no longer made.
        before = after | _names(units, "last_product")
        if table.grid_names is not None:
            table = self.grid_for(recipes, before, after, settings["unlisted_cleaning"])
        rules = self.values("cleaning", table)
        for rule in rules:
            self.refer(rule, "from", "recipes", before)
            self.refer(rule, "to", "recipes", after)
            self.unit_or_all(rule)
            what = f'cleaning from "{rule["from"]}" to "{rule["to"]}"'
            self.once(rule, what, "cleaning", rule["from"], rule["to"], rule["unit"] or "")
        named = _names(rules, "from") | _names(rules, "to")
        from_any = any(rule["from"] == ANY for rule in rules)
        for unit in units:
            if not from_any or closest(unit["last_product"] or "", products, 0.8):
                self.refer(unit, "last_product", "recipes", products | named)
        families = {
            (r["product"], r["family"]): r["row"].place for r in recipes if r["family"] in named
        }
        counts = Counter(product for product, _ in families)
        for (product, family), place in families.items():
            if counts[product] > 1:
                self.problems.add(place, f'"{product}" is in more than one family. Keep one.')
            elif family in products and family != product:
                self.warn_once(
                    family, f'{place}: in cleaning, "{family}" is the product, not the family.'
                )
        return rules

    def grid_for(
        self, recipes: list[Values], before: Collection[str], after: Collection[str], unlisted: Any
    ) -> Table:
        """A site's grid, cut down to the products of this plant."""
        table = self.tables["cleaning"]
        names = dict.fromkeys(str(row.cells[end]) for row in table.rows for end in ("from", "to"))
        foreign, covered = [name for name in names if name not in before], table.grid_names or set()
        absent = _names(
            (r for r in recipes if not {r["product"], r["family"], ANY} & covered), "product"
        )
        for name in foreign:
            if meant := closest(name, absent, cutoff=0.8):
                self.problems.add(table.place, f'"{name}" has no recipe. Did you mean "{meant}"?')
        if foreign and len(foreign) == len(names):
            self.problems.add(
                table.place, f"none of {listed(foreign)} has a recipe. Match the names."
            )
        elif foreign:
            warn(f"{table.place}: left out {listed(foreign)}, with no recipe here.")
        if absent:
            warn(
                f"{table.place}: no row or column for {listed(absent)}, so unlisted_cleaning "
                "applies."
            )
        rows = [r for r in table.rows if r.cells["from"] in before and r.cells["to"] in after]
        products = _names(recipes, "product")
        for row in (row for row in rows if row.cells["time"] == MAY_FOLLOW):
            itself = row.cells["from"] == row.cells["to"] and row.cells["to"] in products
            free = itself or unlisted == "forbidden"
            row.cells["time"] = InPlantUnits(0 if free else unlisted)
        return replace(table, rows=rows)

    def shifts(self) -> list[Values]:
        shifts = self.values("shifts")
        for shift in shifts:
            self.unit_or_all(shift)
        start, given = self.scales.start, [r.cells for r in self.tables["settings"].rows]
        if shifts and not any("start" in cells for cells in given):
            place = self.tables["shifts"].place
            self.problems.add(place, 'shifts need the setting "start", to know the day. Add one.')
        elif shifts and start:
            per, midnight = (
                SECONDS_PER[self.scales.time_unit],
                start.replace(hour=0, minute=0, second=0),
            )
            for shift, end in ((shift, end) for shift in shifts for end in ("from", "to")):
                if shift[end] is not None:
                    since_start = shift[end] - (start - midnight).seconds
                    self.note(shift["row"], end, Fraction(since_start, per))
            changes = start.tzinfo is not None and start.tzinfo.utcoffset(None) is None
            what = "the hour of summer time" if changes else "a day"
            self.times.setdefault(
                Fraction(3600 if changes else 86_400, per), f"{shifts[0]['row'].place}: {what}"
            )
        return shifts

    def downtime(self) -> list[Values]:
        rows, per = self.values("downtime"), SECONDS_PER[self.scales.time_unit]
        for row in rows:
            self.unit_or_all(row)
            (place, given), start = row["row"], row["start"]
            if start is None or any(row[c] is None and c in given for c in ("end", "duration")):
                continue
            dated = self.scales.start and str(start) != str(given["start"])  # or a day's number
            day = self.scales.start and dated and dates.day_from(self.scales.start, start * per)
            if row["end"] is None and row["duration"]:
                row["end"] = start + row["duration"]
            elif day and row["end"] in (None, start):
                row["end"] = start + Fraction(day, per)
                self.note(row["row"], "start", row["end"])
            elif row["end"] is None or row["end"] <= start:
                self.problems.add(place, "downtime needs an end that lies after its start.")
            elif dates.is_date(end := given["end"]) and (
                dates.lacks_a_time(end) or str(end).endswith("00:00:00")
            ):
                cure = "To take in that day, add 24:00."
                self.warn_once("end", f"{place}: an end without a time of day means 00:00. {cure}")
        return rows

    def demand(self, recipes: list[Values], settings: Values) -> list[Values]:
        rows = self.values("demand")
        for row in rows:
            self.refer(row, "product", "recipes", _names(recipes, "product"))
        if rows and settings["demand_until"] is None:
            cure = 'demand needs the setting "demand_until", for when orders stop coming.'
            self.problems.add(self.tables["demand"].place, cure)
        return rows


def _names(rows: Iterable[Values], column: str) -> dict[str, None]:
    return dict.fromkeys(row[column] for row in rows if row[column] is not None)
