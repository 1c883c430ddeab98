"""From the data of one of the paper's instances to a `Plant`. It reads these two files alone."""

import math
from pathlib import Path

import numpy as np
import yaml

from batchsched.plant import FORBIDDEN, NO_PRODUCT, Plant


def read_instance(number: int, batch_time_spread: float | None = None) -> Plant:
    """With all three factors on, as in E8."""
    data = yaml.safe_load(Path(__file__).with_name(f"instance{number}.yaml").read_text("utf-8"))
    settings, orders = data["settings"], data["orders"]
    units = [row["unit"] for row in data["units"]]
    products = list(dict.fromkeys(row["product"] for row in data["recipes"]))

    def steps(days: float) -> int:
        return round(days / settings["time_step"])

    shape = len(orders), len(units)
    batches, batch_time = np.zeros(shape, np.int64), np.zeros(shape, np.int64)
    batch_size = np.zeros(shape)
    for index, order in enumerate(orders):
        for recipe in (row for row in data["recipes"] if row["product"] == order["product"]):
            campaign = index, units.index(recipe["unit"])
            batches[campaign] = math.ceil(order["size"] / recipe["batch_size"])
            batch_size[campaign] = recipe["batch_size"]
            batch_time[campaign] = steps(recipe["batch_time"])
    if batch_time_spread is None:
        batch_time_spread = settings["batch_time_spread"]
    spread = steps(batch_time_spread) * (batches > 0)

    # A sequence that is not listed is forbidden. A unit's first order needs no cleaning.
    cleaning = np.full((len(products) + 1, len(products)), FORBIDDEN, np.int32)
    np.fill_diagonal(cleaning, 0)
    cleaning[NO_PRODUCT] = 0
    for row in data["cleaning"]:
        cleaning[products.index(row["from"]), products.index(row["to"])] = steps(row["time"])

    return Plant(
        units=tuple(units),
        orders=tuple(order["order"] for order in orders),
        products=tuple(products),
        unit_release=np.array([steps(row["release"]) for row in data["units"]]),
        last_product=np.full(len(units), NO_PRODUCT),
        product=np.array([products.index(order["product"]) for order in orders]),
        size=np.array([float(order["size"]) for order in orders]),
        due=np.array([steps(order["due"]) for order in orders]),
        release=np.array([steps(order["release"]) for order in orders]),
        weight=np.ones(len(orders)),
        batches=batches,
        batch_size=batch_size,
        batch_time=batch_time,
        batch_time_min=np.maximum(batch_time - spread, batches > 0),  # a step at least
        batch_time_max=batch_time + spread,
        cleaning_tables=cleaning[None],
        cleaning_table=np.zeros(len(units), np.int64),
        time_unit=settings["time_unit"],
        time_step=settings["time_step"],
        horizon=steps(settings["horizon"]),
        horizon_is_given=True,
        start=None,
        makespan_weight=float(settings["makespan_weight"]),
        uncertain_due_dates=True,
        due_date_notice=steps(settings["due_date_notice"]),
    )
