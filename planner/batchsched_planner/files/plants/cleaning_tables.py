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


def cleaning_tables(
    rows: PlantRows, products: dict[str, int], steps: Callable[[Any], Any], dtype: type = np.int32
) -> tuple[IntArray, IntArray]:
    """The tables, and which of them each unit has.

    The first table is for all units that no row names. `steps` converts each time.
    """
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
    diagonal = np.arange(count)
    tables: Any = np.full(shape, steps(rows.settings["unlisted_cleaning"]), dtype)
    tables[:, NO_PRODUCT] = 0
    tables[:, diagonal, diagonal] = 0

    members = {ANY: list(products.values())}
    for recipe in rows.recipes:
        if recipe["family"]:
            members.setdefault(recipe["family"], []).append(products[recipe["product"]])

    def rank(name: str) -> int:
        """A product is more specific than a family, and a family more than `*`."""
        if name in products:
            return 2
        return 0 if name == ANY else 1

    def specificity(entry: Values) -> tuple[bool, int, int]:
        return bool(entry["unit"]), rank(entry["from"]), rank(entry["to"])

    def products_in(name: str) -> list[int]:
        return [products[name]] if name in products else members[name]

    # The most specific entry is written last, so it wins.
    for entry in sorted(rows.cleaning, key=specificity):
        which = slice(None) if entry["unit"] is None else table_of[entry["unit"]]
        before, after = entry["from"], entry["to"]
        if before in products and after in products:
            tables[which, products[before], products[after]] = steps(entry["time"])
            continue
        # A family or `*` says nothing of cleaning between two orders of one product.
        same_product = tables[:, diagonal, diagonal]
        tables[which, *np.ix_(products_in(before), products_in(after))] = steps(entry["time"])
        tables[:, diagonal, diagonal] = same_product
    return tables, np.array([table_of.get(unit["unit"], 0) for unit in rows.units])
