"""Work that has finished or is running, and so stays fixed when the rest is planned anew."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from batchsched.planner.problem import Problem
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.support.arrays import FloatArray, IntArray


class Reported(NamedTuple):
    """Times are in steps, and need not be whole ones."""

    order: int
    unit: int
    start: float
    end: float | None


@dataclass(frozen=True)
class Progress:
    work: tuple[Reported, ...] = ()  # by start
    now: float = 0

    def ends(self, plant: Plant, scenarios: Scenarios) -> FloatArray:
        """(S, N) of the reported work, and 0 for the rest."""
        ends = np.zeros(scenarios.due.shape)
        for order, unit, start, end in self.work:
            if end is not None:
                ends[:, order] = end
                continue
            # It is still running, which rules out the draws in which it would have ended.
            drawn = start + scenarios.duration(plant, order, unit)
            possible, over = drawn[drawn > self.now], drawn <= self.now
            drawn = drawn.astype(float)
            drawn[over] = np.resize(possible, over.sum()) if len(possible) else self.now
            ends[:, order] = drawn
        return ends

    def last_on_units(self, plant: Plant, ends: FloatArray) -> tuple[IntArray, FloatArray]:
        """Each unit's last product (U,), and when it ends (S, U)."""
        last_product, last_end = plant.last_product.copy(), np.zeros((len(ends), len(plant.units)))
        for work in self.work:
            last_product[work.unit] = plant.product[work.order]
            last_end[:, work.unit] = ends[:, work.order]
        return last_product, last_end

    def remaining(self, plant: Plant) -> Problem:
        """At nominal times."""
        last_product, last_end = self.last_on_units(
            plant, self.ends(plant, nominal_scenario(plant))
        )
        return replace(
            Problem.nominal(plant),
            orders=np.setdiff1d(np.arange(len(plant.orders)), [w.order for w in self.work]),
            now=self.now,
            last_product=last_product,
            last_end=last_end[0],
        )
