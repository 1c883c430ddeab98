"""Where an order may be put into a plan."""

from typing import NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.support.arrays import IntArray
from batchsched.tool.model.plant import ExtendedPlant


class Place(NamedTuple):
    unit: int
    position: int  # how many of the unit's planned orders stay ahead


def open_places(
    plant: ExtendedPlant, unit: int, last_product: int, sequence: list[int], order: int
) -> IntArray:
    """Where an order can be put into a unit's sequence, with nothing forbidden on either side."""
    cleaning, products, own = plant.cleaning(unit), plant.product[sequence], plant.product[order]
    fits = cleaning[np.r_[last_product, products], own] != FORBIDDEN
    fits[:-1] &= cleaning[own, products] != FORBIDDEN
    return np.flatnonzero(fits)
