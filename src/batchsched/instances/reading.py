"""From the tables of a plant under the paper's rules to a `Plant`.

They are laid out as in instance1.yaml, with times in whole steps, and are not checked. To read
users' files is the planner's job.
"""

import math
from collections.abc import Mapping
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from batchsched.plant import FORBIDDEN, NO_DUE_DATE, NO_PRODUCT, Plant
from batchsched.support.arrays import IntArray

Tables = Mapping[str, Any]


@cache
def read_instance(number: int, batch_time_spread: float | None = None) -> Plant:
    """With all three factors on, as in E8."""
    tables = yaml.safe_load(Path(__file__).with_name(f"instance{number}.yaml").read_text("utf-8"))
    if batch_time_spread is not None:
        tables["settings"]["batch_time_spread"] = batch_time_spread
    return plant_from(tables)


def plant_from(tables: Tables) -> Plant:
    settings, orders = tables["settings"], tables["orders"]
    units = [row["unit"] for row in tables["units"]]
    products = list(dict.fromkeys(row["product"] for row in tables["recipes"]))

    def steps(time: float) -> int:
        return round(time / settings["time_step"])

    shape, spread = (len(orders), len(units)), settings.get("batch_time_spread", 0)
    batches, batch_time, shortest, longest = np.zeros((4, *shape), np.int64)
    batch_size = np.zeros(shape)
    for (index, order), recipe in product(enumerate(orders), tables["recipes"]):
        if recipe["product"] == order["product"]:
            campaign, time = (index, units.index(recipe["unit"])), recipe["batch_time"]
            batches[campaign] = math.ceil(order["size"] / recipe["batch_size"])
            batch_size[campaign], batch_time[campaign] = recipe["batch_size"], steps(time)
            shortest[campaign] = max(steps(recipe.get("batch_time_min", time - spread)), 1)
            longest[campaign] = steps(recipe.get("batch_time_max", time + spread))

    cleaning, table_of_unit = _cleaning_tables(tables, units, products)
    last_products = [row.get("last_product") for row in tables["units"]]
    return Plant(
        units=tuple(units),
        orders=tuple(order["order"] for order in orders),
        products=tuple(products),
        unit_release=np.array([steps(row.get("release", 0)) for row in tables["units"]]),
        last_product=np.array([products.index(p) if p else NO_PRODUCT for p in last_products]),
        product=np.array([products.index(order["product"]) for order in orders]),
        size=np.array([float(order["size"]) for order in orders]),
        due=np.array([steps(order["due"]) if "due" in order else NO_DUE_DATE for order in orders]),
        release=np.array([steps(order.get("release", 0)) for order in orders]),
        weight=np.array([float(order.get("weight", 1)) for order in orders]),
        batches=batches,
        batch_size=batch_size,
        batch_time=batch_time,
        batch_time_min=shortest,
        batch_time_max=longest,
        cleaning_tables=cleaning,
        cleaning_table=table_of_unit,
        time_unit=settings.get("time_unit", "hours"),
        time_step=settings["time_step"],
        horizon=steps(settings["horizon"]),
        horizon_is_given=True,
        start=None,
        makespan_weight=float(settings.get("makespan_weight", 1)),
        uncertain_due_dates=settings.get("due_date_noise") == "poisson",
        due_date_notice=steps(settings.get("due_date_notice", 0)),
    )


def _cleaning_tables(
    tables: Tables, units: list[str], products: list[str]
) -> tuple[IntArray, IntArray]:
    """The distinct ones, and which of them each unit has. A row for one unit comes first."""
    settings = tables["settings"]

    def steps(time: Any) -> int:
        return FORBIDDEN if time == "forbidden" else round(time / settings["time_step"])

    shape = len(units), len(products) + 1, len(products)
    cleaning = np.full(shape, steps(settings.get("unlisted_cleaning", 0)), np.int32)
    same = np.arange(len(products))
    cleaning[:, same, same] = cleaning[:, NO_PRODUCT] = 0
    for row in sorted(tables.get("cleaning", []), key=lambda row: bool(row.get("unit"))):
        on = units.index(row["unit"]) if row.get("unit") else slice(None)
        cleaning[on, products.index(row["from"]), products.index(row["to"])] = steps(row["time"])
    distinct, which = np.unique(cleaning, axis=0, return_inverse=True)
    return distinct, which.ravel()
