"""What a policy remembers of its plant, so that it can refuse another."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from batchsched.plant import Plant
from batchsched.support.errors import InputError, listed


@dataclass(frozen=True)
class PlantRecord:
    """The network's inputs and outputs stand for these orders and units, in this order."""

    orders: list[str]
    units: list[str]
    products: list[str]  # of each order
    units_of: list[list[int]]  # that can make each order
    time_step: str
    digests: dict[str, str]  # of numbers that may change, at a price in quality

    @staticmethod
    def of(plant: Plant) -> "PlantRecord":
        ordered = plant.product[np.sort(np.unique(plant.product, return_index=True)[1])]
        setups = [plant.setup] if plant.setup.any() else []  # as stored digests have it
        numbers: dict[str, Iterable[Any]] = {
            "order sizes": [plant.size],
            "due dates": [plant.due],
            "weights": [plant.weight, plant.makespan_weight],
            "release times": [plant.release, plant.unit_release],
            "recipes": [plant.batch_size, plant.batch_time, *setups],
            "batch time ranges": [plant.batch_time_min, plant.batch_time_max],
            "due date settings": [plant.uncertain_due_dates, plant.due_date_notice],
            "cleaning times": (
                plant.cleaning(unit)[np.ix_([last, *ordered], ordered)]
                for unit, last in enumerate(plant.last_product)
            ),
        }
        return PlantRecord(
            list(plant.orders),
            list(plant.units),
            [plant.products[product] for product in plant.product],
            [np.flatnonzero(row).tolist() for row in plant.can_make],
            f"{plant.time_step:.12g} {plant.time_unit}",
            {name: _digest(arrays) for name, arrays in numbers.items()},
        )

    def require_fit(self, plant: Plant, place: str = "The policy") -> list[str]:
        """Refuse a plant that the network cannot run. Return what else has changed."""
        plant.require_the_papers_rules("network")
        other = PlantRecord.of(plant)
        # A policy may have been trained before the orders' `line` was read.
        same = self.orders == [name.rpartition("/")[0] or name for name in other.orders]
        found = [] if same else _differences("orders", self.orders, other.orders)
        found += _differences("units", self.units, other.units)
        if not found:
            for_each_order: dict[str, tuple[list[Any], list[Any]]] = {
                "product": (self.products, other.products),
                "set of units": (self.units_of, other.units_of),
            }
            for what, (before, now) in for_each_order.items():
                rows = zip(self.orders, before, now, strict=True)
                if changed := [order for order, old, new in rows if old != new]:
                    found.append(f"the {what} differs for {listed(changed)}")
        if self.time_step != other.time_step:
            found.append(f"its time step is {self.time_step}, and the plant's {other.time_step}")
        if found:
            raise InputError(f"{place} does not fit this plant: {'; '.join(found)}. Train anew.")
        return [name for name, digest in self.digests.items() if other.digests.get(name) != digest]


def _differences(kind: str, before: list[str], now: list[str]) -> list[str]:
    found = []
    if new := sorted(set(now) - set(before), key=now.index):
        found.append(f"it does not know the {kind} {listed(new)}")
    if gone := sorted(set(before) - set(now), key=before.index):
        found.append(f"the plant lacks the {kind} {listed(gone)}")
    if not found and before != now:
        found.append(f"the {kind} are listed in another order")
    return found


def _digest(arrays: Iterable[Any]) -> str:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(np.asarray(array, dtype="<f8").tobytes())
    return digest.hexdigest()[:12]
