"""From rules for products, families and `*` to a table of cleaning times for each unit."""

from collections.abc import Callable
from typing import Any

import numpy as np

from batchsched.plant import NO_PRODUCT
from batchsched.support import limits
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError
from batchsched.tool.files.plant_rows import ANY, PlantRows


def cleaning_tables(
    rows: PlantRows, products: dict[str, int], steps: Callable[[Any], Any], dtype: type = np.int32
) -> tuple[IntArray, IntArray]:
    """The tables, and which of them each unit has."""
    special = dict.fromkeys([None, *(rule["unit"] for rule in rows.cleaning)])
    table_of = {unit: index for index, unit in enumerate(special)}
    count = len(products)
    if count > limits.PRODUCTS or len(table_of) * count**2 > limits.CLEANING_CELLS:
        raise InputError(
            f"{count:,} products with {len(table_of)} cleaning tables pass the limit of "
            f"{limits.PRODUCTS:,} products or {limits.CLEANING_CELLS:,} cleaning times."
        )
    shape, diagonal = (len(table_of), count + 1, count), np.arange(count)
    tables: Any = np.full(shape, steps(rows.settings["unlisted_cleaning"]), dtype)
    tables[:, NO_PRODUCT] = 0
    tables[:, diagonal, diagonal] = 0

    members = {ANY: list(products.values())}
    for recipe in (recipe for recipe in rows.recipes if recipe["family"]):
        members.setdefault(recipe["family"], []).append(products[recipe["product"]])

    def rank(name: str) -> int:
        return 2 if name in products else int(name != ANY)

    # The most specific rule is written last.
    for rule in sorted(
        rows.cleaning, key=lambda r: (bool(r["unit"]), rank(r["from"]), rank(r["to"]))
    ):
        which = slice(None) if rule["unit"] is None else table_of[rule["unit"]]
        before, after = rule["from"], rule["to"]
        if before in products and after in products:
            tables[which, products[before], products[after]] = steps(rule["time"])
            continue
        sides = (
            [products[name]] if name in products else members[name] for name in (before, after)
        )
        itself = tables[:, diagonal, diagonal]
        tables[which, *np.ix_(*sides)] = steps(rule["time"])
        tables[:, diagonal, diagonal] = itself
    return tables, np.array([table_of.get(unit["unit"], 0) for unit in rows.units])
