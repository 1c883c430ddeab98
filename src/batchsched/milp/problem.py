"""What is left to schedule, with every time taken as known."""

from dataclasses import dataclass, replace

import numpy as np

from batchsched.plant import FORBIDDEN, Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import Observation, cleaning_time, released, start_of
from batchsched.support.arrays import FloatArray, IntArray

Sequences = tuple[tuple[int, ...], ...]  # for each unit, the plant's orders in turn


@dataclass(frozen=True, eq=False)
class Problem:
    """Arrays cover all of the plant's orders, in steps. Only `orders` are to be placed."""

    plant: Plant
    orders: IntArray
    duration: FloatArray  # (N, U) 0 where the unit cannot make the order
    due: FloatArray  # (N,)
    now: float  # nothing new starts before this
    last_product: IntArray  # (U,)
    last_end: FloatArray  # (U,) of the work already done or running

    @staticmethod
    def nominal(plant: Plant) -> "Problem":
        everything, at_rest = np.arange(len(plant.orders)), np.zeros(len(plant.units))
        duration, due = plant.duration.astype(float), plant.due.astype(float)
        return Problem(plant, everything, duration, due, 0, plant.last_product, at_rest)

    @staticmethod
    def revealed(plant: Plant, scenario: Scenarios) -> "Problem":
        """With the future of the first scenario known."""
        duration = np.zeros(plant.batches.shape)
        duration[plant.can_make] = scenario[0].durations(plant)[0]
        return replace(Problem.nominal(plant), duration=duration, due=scenario.due[0].astype(float))

    @staticmethod
    def observed(observation: Observation) -> "Problem":
        """With nominal values for what has not been revealed."""
        return replace(
            Problem.nominal(observation.plant),
            orders=np.flatnonzero(observation.waiting),
            due=observation.due.astype(float),
            now=observation.time,
            last_product=observation.last_product,
            last_end=np.maximum(observation.last_end, ~observation.free * (observation.time + 1.0)),
        )

    @property
    def earliest(self) -> FloatArray:
        """(N, U) the start of each campaign, were the unit free and clean."""
        orders, units = np.arange(len(self.plant.orders))[:, None], np.arange(len(self.plant.units))
        return released(self.plant, orders, units, float(self.now))

    def after(self, order: int, unit: int) -> tuple["Problem", float]:
        """What is left once a unit has made an order next, and what that order adds to the cost."""
        last_product, last_end = self.last_product.copy(), self.last_end.astype(float)
        last_end[unit], cost = self._next(order, unit, last_product[unit], last_end[unit])
        last_product[unit], orders = self.plant.product[order], self.orders[self.orders != order]
        return replace(self, orders=orders, last_product=last_product, last_end=last_end), cost

    def cost(self, sequences: Sequences) -> float:
        """Of starting each order as early as it can; infinite with a forbidden sequence."""
        makespan, total = max(self.last_end.max(), 0), 0.0
        for unit, sequence in enumerate(sequences):
            end, product = self.last_end[unit], self.last_product[unit]
            for order in sequence:
                end, cost = self._next(order, unit, product, end)
                product, makespan, total = (
                    self.plant.product[order],
                    max(makespan, end),
                    total + cost,
                )
        return float(self.plant.makespan_weight * makespan + total)

    def _next(self, order: int, unit: int, product: int, free: float) -> tuple[float, float]:
        """An order's end, and its own cost."""
        plant = self.plant
        end = start_of(plant, order, unit, product, free, self.now) + self.duration[order, unit]
        if cleaning_time(plant, order, unit, product) == FORBIDDEN:
            return end, np.inf
        return end, plant.weight[order] * max(end - self.due[order], 0)
