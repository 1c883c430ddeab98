"""The timing rule (Appendix B), for plain code. Arguments broadcast, and times are in steps."""

from typing import Any

import numpy as np

from batchsched.plant import Plant


def cleaning_time(plant: Plant, order: Any, unit: Any, last_product: Any) -> Any:
    """Before the order, or FORBIDDEN."""
    return plant.cleaning_tables[plant.cleaning_table[unit], last_product, plant.product[order]]


def released(plant: Plant, order: Any, unit: Any, now: Any = 0) -> Any:
    """When the order could start, were the unit free and clean."""
    return np.maximum(np.maximum(plant.release[order], plant.unit_release[unit]), now)


def cleaned(plant: Plant, order: Any, unit: Any, last_product: Any, last_end: Any) -> Any:
    """When the unit is clean for the order. Cleaning runs while a unit idles."""
    return last_end + np.maximum(cleaning_time(plant, order, unit, last_product), 0)


def start_of(
    plant: Plant, order: Any, unit: Any, last_product: Any, last_end: Any, now: Any
) -> Any:
    """When the order starts, if it is assigned `now` and follows work that ends at `last_end`."""
    clean = cleaned(plant, order, unit, last_product, last_end)
    return np.maximum(clean, released(plant, order, unit, now))
