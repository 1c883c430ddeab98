"""From rows for products, families and `*` to a table of cleaning times for each unit."""

from collections.abc import Callable
from typing import Any

import numpy as np

from batchsched.plant import NO_PRODUCT
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError
from batchsched_planner.files.rows.cleaning_rows import ANY
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.model import limits
from batchsched_planner.model.wording import counted

# Where no row decides a change. They count from the end of the times in `cleaning_tables`.
_UNLISTED = -2
_NO_CHANGE = -1


def cleaning_tables(
    rows: PlantRows, products: dict[str, int], steps: Callable[[Any], Any], dtype: type = np.int32
) -> tuple[IntArray, IntArray]:
    """The tables, and which of them each unit has.

    The first table is for all units that no row names. `steps` converts each time.
    """
    deciding, table_of_unit = _deciding_rows(rows, products)
    times = [*(entry["time"] for entry in rows.cleaning), rows.settings["unlisted_cleaning"], 0]
    in_steps: Any = np.array([steps(time) for time in times], dtype)
    return in_steps[deciding], table_of_unit


def unlisted_pairs(rows: PlantRows, products: dict[str, int]) -> IntArray:
    """(pairs, 2) the products before and after each change that no row covers on some unit."""
    deciding, table_of_unit = _deciding_rows(rows, products)
    is_unlisted = np.zeros((len(products), len(products)), bool)
    for unit, table in zip(rows.units, table_of_unit, strict=True):
        made = [products[each["product"]] for each in rows.recipes if each["unit"] == unit["unit"]]
        held = [*made, products[unit["last_product"]]] if unit["last_product"] else made
        changes = np.ix_(held, made)
        is_unlisted[changes] |= deciding[table][changes] == _UNLISTED
    return np.argwhere(is_unlisted)


def _deciding_rows(rows: PlantRows, products: dict[str, int]) -> tuple[IntArray, IntArray]:
    """As `cleaning_tables`, with the number of the row that decides each change."""
    named_units = dict.fromkeys([None, *(entry["unit"] for entry in rows.cleaning)])
    table_of = {unit: index for index, unit in enumerate(named_units)}
    count = len(products)
    if count > limits.PRODUCTS or len(table_of) * count**2 > limits.CLEANING_CELLS:
        raise InputError(
            f"{count:,} products with {counted(len(table_of), 'cleaning table')} "
            "pass the limit of "
            f"{limits.PRODUCTS:,} products or {limits.CLEANING_CELLS:,} cleaning times."
        )
    shape = len(table_of), count + 1, count  # The extra row is for a unit that is clean.
    deciding: Any = np.full(shape, _UNLISTED, np.int32)
    deciding[:, NO_PRODUCT] = _NO_CHANGE
    deciding[:, np.arange(count), np.arange(count)] = _NO_CHANGE
    # Where a change is forbidden, how closely its products were named. To lift that takes as much.
    rank_of_ban_from, rank_of_ban_to = np.zeros((2, *shape), np.int8)

    members = {ANY: list(products.values())}
    for recipe in rows.recipes:
        if recipe["family"]:
            members.setdefault(recipe["family"], []).append(products[recipe["product"]])

    def rank(name: str) -> int:
        """A product is more specific than a family, and a family more than `*`."""
        if name in products:
            return 2
        return 0 if name == ANY else 1

    def specificity(entry: Values) -> tuple[bool, bool, int, int]:
        """A unit is more specific than its group of like units, and that more than all units."""
        return (
            bool(entry["unit"]),
            not entry.get("for_the_group"),
            rank(entry["from"]),
            rank(entry["to"]),
        )

    def products_in(name: str) -> list[int]:
        return [products[name]] if name in products else members[name]

    # The most specific entry is written last, so it wins.
    for number, entry in sorted(enumerate(rows.cleaning), key=lambda each: specificity(each[1])):
        which = slice(None) if entry["unit"] is None else table_of[entry["unit"]]
        before, after, is_ban = entry["from"], entry["to"], entry["time"] == "forbidden"
        if before in products and after in products:
            cell = which, products[before], products[after]
            deciding[cell] = number
            rank_of_ban_from[cell] = rank_of_ban_to[cell] = rank(before) if is_ban else 0
            continue
        down, across = np.ix_(products_in(before), products_in(after))
        cells = which, down, across
        # A family or `*` says nothing of cleaning between two orders of one product.
        wins = down != across
        ban_from, ban_to = rank_of_ban_from[cells], rank_of_ban_to[cells]
        if is_ban:
            rank_of_ban_from[cells] = np.maximum(ban_from, rank(before))
            rank_of_ban_to[cells] = np.maximum(ban_to, rank(after))
        else:
            wins = wins & (rank(before) >= ban_from) & (rank(after) >= ban_to)
            rank_of_ban_from[cells] = np.where(wins, 0, ban_from)
            rank_of_ban_to[cells] = np.where(wins, 0, ban_to)
        deciding[cells] = np.where(wins, number, deciding[cells])
    return deciding, np.array([table_of.get(unit["unit"], 0) for unit in rows.units])
