"""Work that has finished or is running, and so stays fixed when the rest is planned anew."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from batchsched.floor.disruptions import NEVER
from batchsched.planner.problem import Problem
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.timing.plain import run_from, work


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
            drawn = _ends_from(plant, scenarios, order, unit, start)
            possible, over = drawn[drawn > self.now], drawn <= self.now
            drawn = drawn.astype(float)
            drawn[over] = np.resize(possible, over.sum()) if len(possible) else self.now
            ends[:, order] = drawn
        return ends

    def future(self, scenarios: Scenarios) -> Scenarios:
        """Every unit is up `now`, and orders that came earlier are in the order book by then."""
        breakdowns, arrivals = scenarios.breakdowns, scenarios.arrivals
        if self.now and breakdowns is not None:
            breakdowns = np.minimum(breakdowns + math.ceil(self.now), NEVER)
        if self.now and arrivals is not None:
            arrivals = np.where(arrivals < self.now, NEVER, arrivals)
        return replace(scenarios, breakdowns=breakdowns, arrivals=arrivals)

    def last_on_units(self, plant: Plant, ends: FloatArray) -> tuple[IntArray, FloatArray]:
        """Each unit's last product (U,), and when it ends (S, U)."""
        last_product, last_end = plant.last_product.copy(), np.zeros((len(ends), len(plant.units)))
        for order, unit, *_ in self.work:
            last_product[unit], last_end[:, unit] = plant.product[order], ends[:, order]
        return last_product, last_end

    def remaining(self, plant: Plant) -> Problem:
        """At nominal times."""
        last_product, last_end = self.last_on_units(
            plant, self.ends(plant, nominal_scenario(plant))
        )
        return replace(
            Problem.nominal(plant),
            orders=np.setdiff1d(np.arange(plant.booked), [w.order for w in self.work]),
            now=self.now,
            last_product=last_product,
            last_end=last_end[0],
        )


def _ends_from(plant: Plant, scenarios: Scenarios, order: int, unit: int, start: float) -> Any:
    if unit not in plant._floor.calendars and scenarios.breakdowns is None:
        return start + scenarios.duration(plant, order, unit)
    first = plant.first_batch[order, unit]
    times = scenarios.batch_times[:, first : first + plant.batches[order, unit]].tolist()
    # It has begun, whether or not the calendar would have let its first batch begin.
    calendar, setup, ends = plant._floor.calendar(unit), int(plant.setup[order, unit]), []
    for (batch, *rest), spells in zip(times, scenarios.spells(plant)[:, unit], strict=True):
        if setup:
            ends.append(run_from(plant, order, unit, start, [batch, *rest], spells)[1][-1])
        else:
            end = work(calendar, start, batch, 0, spells)[1]
            ends.append([end, *run_from(plant, order, unit, end, rest, spells)[1]][-1])
    return np.array(ends)
