"""A plant with one more order, which a customer has asked about and nobody has booked yet."""

import math
import warnings
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.support.errors import InputError, InputWarning, Problems
from batchsched_planner.files.columns import TABLES
from batchsched_planner.files.fields.options import option_reader
from batchsched_planner.files.fields.quantities import Scales
from batchsched_planner.files.plants.plant_file import plant_from_rows
from batchsched_planner.model import limits
from batchsched_planner.plant import Plant

_COLUMNS = {column.name: column for column in TABLES["orders"].columns}
_BY_ORDER = "product", "batches", "batch_size", "batch_time", "batch_time_min", "batch_time_max"


def with_new_order(plant: Plant, product: str, size: float | str) -> Plant:
    """The order is the last of the order book, and has no due date.

    The plant is built anew, as it would be with that row in its file. So it may have a shorter
    time step, if the order is made at a rate.
    """
    order = _read_order(plant, product, size)
    if plant._rows is None:
        return _like_a_booked_order(plant, order)
    rows = replace(plant._rows, orders=[*plant._rows.orders, order])
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # Loading gave them.
        return plant_from_rows(rows, plant.for_logs, plant.history)


def _read_order(plant: Plant, product: str, size: float | str) -> dict[str, Any]:
    """As a checked row of the order book."""
    problems, scales = Problems(), Scales(plant.time_unit, plant.start, size_unit=plant.size_unit)
    reader, row = option_reader("The new order", problems, scales, product=product, size=size)
    with_recipes = plant.products
    if plant._rows is not None:
        with_recipes = tuple(dict.fromkeys(recipe["product"] for recipe in plant._rows.recipes))
    order = {name: column.default for name, column in _COLUMNS.items()}
    order["product"] = reader.among(row, _COLUMNS["product"], with_recipes, "has no recipe.")
    order["size"] = reader.value(row, _COLUMNS["size"])
    if scales.size_unit and not plant.size_unit:
        cure = "Give a bare number, in the unit of its batch sizes, or set its size_unit."
        problems.add(row.place, f'size "{size}" has a unit, and the plant names none. {cure}')
    problems.raise_if_any()

    name = "the new order"
    while name in plant.orders:
        name += "+"
    return order | {"order": name, "release": Fraction(0), "row": row}


def _like_a_booked_order(plant: Plant, order: dict[str, Any]) -> Plant:
    """The paper's plants have no rows, but they have an order of each product."""
    like = plant.product.tolist().index(plant.products.index(order["product"]))
    own = {name: getattr(plant, name)[like] for name in _BY_ORDER}
    size = float(order["size"])
    counts = [math.ceil(size / each) if each else 0 for each in own["batch_size"]]
    if sum(counts) > limits.BATCHES:
        raise InputError(f"The new order takes more than the limit of {limits.BATCHES:,} batches.")
    own |= {"batches": counts, "size": size, "due": NO_DUE_DATE, "release": 0, "weight": 1.0}
    arrays: dict[str, Any] = {
        name: np.concatenate([getattr(plant, name), [value]]) for name, value in own.items()
    }
    return replace(plant, orders=(*plant.orders, order["order"]), **arrays)
