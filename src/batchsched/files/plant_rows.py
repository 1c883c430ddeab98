"""What the rows of a plant's tables mean, and all that can be wrong with them."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from typing import Any

from batchsched.files.reader import Reader
from batchsched.files.tables import Row, Table
from batchsched.plant import SECONDS_PER
from batchsched.support import limits
from batchsched.support.errors import InputError, Problems

FORMAT = 1
_TIME_UNITS = {
    spelling: unit for unit in SECONDS_PER for spelling in (unit, unit[:-1], unit[0])
} | {"min": "minutes", "hr": "hours", "hrs": "hours", "sec": "seconds"}
Values = dict[str, Any]  # a row's values by column; an empty optional cell is None


@dataclass
class PlantRows:
    """A checked plant, with times as exact fractions of the time unit."""

    settings: Values
    units: list[Values]
    recipes: list[Values]
    orders: list[Values]
    cleaning: list[Values]
    times: dict[Fraction, str]  # each distinct time, and where and how it is first written


def check_rows(tables: dict[str, Table], problems: Problems) -> PlantRows:
    for name, most in (("orders", limits.ORDERS), ("units", limits.UNITS)):
        if len(tables[name].rows) > most:
            raise InputError(f"{tables[name].place}: more than the limit of {most:,} {name}.")
    return _Checker(tables, problems).plant_rows()


class _Checker:
    def __init__(self, tables: dict[str, Table], problems: Problems) -> None:
        self.tables, self.problems = tables, problems
        self.times: dict[Fraction, str] = {}
        self.first_place: dict[Hashable, str] = {}
        self.time_unit = "hours"
        self.start: datetime | None = None

    def plant_rows(self) -> PlantRows:
        settings = self.settings()
        units = self.units()
        recipes = self.recipes(units)
        orders = self.orders(recipes)
        return PlantRows(
            settings, units, recipes, orders, self.cleaning(units, recipes), self.times
        )

    def reader(self, name: str) -> Reader:
        related = [table for key, table in self.tables.items() if key != "cleaning"]
        return Reader(self.tables[name], self.problems, related, self.time_unit, self.start)

    def timed(self, row: Row, column: str, time: Fraction | None) -> Fraction | None:
        if time is not None and time not in self.times:
            self.times[time] = f"{row.place}: {column} {row.cells.get(column, 0)}"
        return time

    def release(self, read: Reader, row: Row) -> Fraction | None:
        """What was released before the start is there from the start."""
        return self.timed(row, "release", max(read.moment(row, "release") or Fraction(0), _ZERO))

    def once(self, row: Row, what: str, *key: str | None) -> None:
        if None not in key and self.first_place.setdefault(key, row.place) is not row.place:
            earlier = self.first_place[key].rpartition(", ")[2]
            self.problems.add(row.place, f"{what} is already in {earlier}. Rename or remove one.")

    def reference(
        self, read: Reader, row: Row, column: str, table: str, known: Any, required: bool = True
    ) -> str | None:
        """A name that must stand in another table, unless that table could not be read."""
        if not self.tables[table].usable:
            return read.name(row, column, required)
        fault = "has no recipe." if table == "recipes" else "is not among the units."
        return read.known_name(row, column, known, fault, required)

    def settings(self) -> Values:
        table = self.tables["settings"]
        given = {next(iter(row.cells)): row for row in table.rows}

        def row(name: str) -> Row:
            return given.get(name, Row(table.place, {}))

        def choice(name: str, spellings: dict[str, str], default: str) -> str:
            word = str(row(name).cells.get(name, default))
            if word.casefold() not in spellings:
                options = ", ".join(dict.fromkeys(spellings.values()))
                self.problems.add(row(name).place, f'{name} "{word}" must be one of {options}.')
            return spellings.get(word.casefold(), default)

        read = self.reader("settings")
        if (version := read.number(row("format"), "format")) not in (None, FORMAT):
            raise InputError(
                f"{row('format').place}: the plant has format {version}, and this batchsched "
                f"reads format {FORMAT}. Upgrade batchsched."
            )
        self.time_unit = choice("time_unit", _TIME_UNITS, "hours")
        self.start = read.date(row("start"), "start")
        read = self.reader("settings")
        horizon = self.timed(row("horizon"), "horizon", read.moment(row("horizon"), "horizon"))
        if horizon is not None and horizon <= 0:
            self.problems.add(row("horizon").place, "horizon must lie after the start.")
        weight = read.number(row("makespan_weight"), "makespan_weight")
        noise = choice("due_date_noise", {"none": "none", "poisson": "poisson"}, "none")
        values = {
            "place": table.place,
            "time_unit": self.time_unit,
            "start": self.start,
            "time_step": read.duration(row("time_step"), "time_step", positive=True),
            "horizon": horizon,
            "makespan_weight": 1 if weight is None else weight,
            "uncertain_due_dates": noise == "poisson",
            "unlisted_cleaning": self.cleaning_time(
                read, row("unlisted_cleaning"), "unlisted_cleaning", required=False
            ),
        }
        for name in ("batch_time_spread", "due_date_notice"):
            values[name] = self.timed(row(name), name, read.duration(row(name), name)) or _ZERO
        return values

    def units(self) -> list[Values]:
        read, units = self.reader("units"), []
        for row in read.table.rows:
            name = read.name(row, "unit", required=True)
            self.once(row, f'unit "{name}"', "unit", name)
            last, release = read.name(row, "last_product"), self.release(read, row)
            units.append({"unit": name, "release": release, "last_product": last, "row": row})
        return units

    def recipes(self, units: list[Values]) -> list[Values]:
        read, recipes, known = self.reader("recipes"), [], _names(units, "unit")
        for row in read.table.rows:
            recipe: Values = {
                "product": read.name(row, "product", required=True),
                "unit": self.reference(read, row, "unit", "units", known),
                "batch_size": read.number(row, "batch_size", required=True, positive=True),
            }
            product, unit = recipe["product"], recipe["unit"]
            self.once(row, f'the recipe for "{product}" on "{unit}"', "recipe", product, unit)
            for column in ("batch_time_min", "batch_time", "batch_time_max"):
                time = read.duration(row, column, required=column == "batch_time", positive=True)
                recipe[column] = self.timed(row, column, time)
            times = [recipe[f"batch_time{end}"] for end in ("_min", "", "_max")]
            if (given := [time for time in times if time]) != sorted(given):
                self.problems.add(row.place, "batch_time must lie between its min and its max.")
            recipes.append(recipe)
        return recipes

    def orders(self, recipes: list[Values]) -> list[Values]:
        read, orders, known = self.reader("orders"), [], _names(recipes, "product")
        makeable = _names((recipe for recipe in recipes if recipe["unit"]), "product")
        for row in read.table.rows:
            name = read.name(row, "order", required=True)
            self.once(row, f'order "{name}"', "order", name)
            product = self.reference(read, row, "product", "recipes", known)
            if product in known and product not in makeable and self.tables["recipes"].usable:
                cure = f'Give "{product}" a recipe on one of the units.'
                self.problems.add(row.place, f'no unit can make order "{name}". {cure}')
            weight = read.number(row, "weight")
            orders.append(
                {
                    "order": name,
                    "product": product,
                    "size": read.number(row, "size", required=True, positive=True),
                    "due": self.timed(row, "due", read.moment(row, "due")),
                    "release": self.release(read, row),
                    "weight": 1 if weight is None else weight,
                }
            )
        return orders

    def cleaning(self, units: list[Values], recipes: list[Values]) -> list[Values]:
        read, rules = self.reader("cleaning"), []
        unit_names, products = _names(units, "unit"), _names(recipes, "product")
        # A unit may last have held something that is no longer made.
        before = products | _names(units, "last_product")
        for row in read.table.rows:
            rule: Values = {
                "from": self.reference(read, row, "from", "recipes", before),
                "to": self.reference(read, row, "to", "recipes", products),
                "time": self.cleaning_time(read, row, "time", required=True),
                "unit": None,
            }
            if "unit" in row.cells and (
                str(row.cells["unit"]).casefold() != "all" or row.cells["unit"] in unit_names
            ):
                rule["unit"] = self.reference(read, row, "unit", "units", unit_names) or "?"
            what = f'cleaning from "{rule["from"]}" to "{rule["to"]}"'
            self.once(row, what, "cleaning", rule["from"], rule["to"], rule["unit"] or "")
            rules.append(rule)
        named = products | _names(rules, "from")
        for unit in (unit for unit in units if unit["last_product"]):
            self.reference(read, unit["row"], "last_product", "recipes", named)
        return rules

    def cleaning_time(self, read: Reader, row: Row, column: str, required: bool) -> Any:
        if str(row.cells.get(column)).casefold() == "forbidden":
            return "forbidden"
        before = len(self.problems.found)
        time = self.timed(row, column, read.duration(row, column, required))
        if len(self.problems.found) > before and self.problems.found[-1].endswith("a number."):
            self.problems.found[-1] += ' Enter a time or "forbidden".'
        return time or _ZERO


_ZERO = Fraction(0)


def _names(rows: Iterable[Values], column: str) -> dict[str, None]:
    return dict.fromkeys(row[column] for row in rows if row[column] is not None)
