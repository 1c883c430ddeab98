"""Work that has finished or is running. It is fact, and stays as it is when the rest is planned."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import Campaign, cleaning_time
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.tool.engine import plain_timing
from batchsched.tool.engine.plain_timing import end_once_begun
from batchsched.tool.model.batch_draws import work_left
from batchsched.tool.model.disruptions import NEVER
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.scenarios import ExtendedScenarios, extended

FEWEST_DRAWS = 200  # that may stand for the ends which running work can still have


class Reported(NamedTuple):
    """Times are in steps, and need not be whole ones."""

    order: int
    unit: int
    start: float
    end: float | None  # None while it runs


@dataclass(frozen=True)
class Progress:
    work: tuple[Reported, ...] = ()  # by start
    now: float = 0

    @property
    def orders(self) -> list[int]:
        return [work.order for work in self.work]

    def ends(self, plant: ExtendedPlant, scenarios: Scenarios) -> FloatArray:
        """(S, N) of the reported work, and 0 for the rest."""
        ends = np.zeros(scenarios.due.shape)
        for work in self.work:
            if work.end is not None:
                ends[:, work.order] = work.end
                continue
            # It is still running, which rules out the draws in which it would have ended.
            drawn = _drawn_ends(plant, extended(scenarios), work)
            possible, over = drawn[drawn > self.now], drawn <= self.now
            if (
                over.any()
                and len(possible) < FEWEST_DRAWS
                and plant.has_own_distribution(work.order, work.unit)
            ):
                drawn[over] = self._late_ends(plant, extended(scenarios), work, over)
            else:
                drawn[over] = np.resize(possible, over.sum()) if len(possible) else self.now
            ends[:, work.order] = drawn
        return ends

    def _late_ends(
        self, plant: ExtendedPlant, scenarios: ExtendedScenarios, work: Reported, which: BoolArray
    ) -> list[float]:
        """For work that has outlasted nearly all of the scenarios, from further draws."""
        calendar = plant.rules.calendar(work.unit)
        worked = self.now - work.start - np.diff(calendar.breaks(work.start, self.now)).sum()
        left = work_left(plant, work.order, work.unit, float(worked), int(which.sum()))
        draws = zip(left.tolist(), scenarios.spells(plant)[which, work.unit], strict=True)
        return [
            plain_timing.work(calendar, self.now, steps, 0, spells)[1] for steps, spells in draws
        ]

    def campaigns(self, plant: ExtendedPlant) -> list[Campaign]:
        """The reported work, with what still runs at nominal times."""
        ends = self.ends(plant, nominal_scenario(plant))[0].tolist()
        return [Campaign(order, unit, start, ends[order]) for order, unit, start, _ in self.work]

    def cleaning(self, plant: ExtendedPlant) -> int:
        """The steps of cleaning that the reported work has needed."""
        last_product, steps = plant.last_product.copy(), 0
        for order, unit, *_ in self.work:
            steps += max(int(cleaning_time(plant, order, unit, last_product[unit])), 0)
            last_product[unit] = plant.product[order]
        return steps

    def future(self, scenarios: Scenarios) -> ExtendedScenarios:
        """Every unit is up `now`, and orders that came earlier are in the order book by then."""
        scenarios = extended(scenarios)
        breakdowns, arrivals = scenarios.breakdowns, scenarios.arrivals
        if self.now and breakdowns is not None:
            breakdowns = np.minimum(breakdowns + math.ceil(self.now), NEVER)
        if self.now and arrivals is not None:
            arrivals = np.where(arrivals < self.now, NEVER, arrivals)
        return replace(scenarios, breakdowns=breakdowns, arrivals=arrivals)

    def last_on_units(self, plant: ExtendedPlant, ends: FloatArray) -> tuple[IntArray, FloatArray]:
        """Each unit's last product (U,), and when it ends (S, U)."""
        last_product, last_end = plant.last_product.copy(), np.zeros((len(ends), len(plant.units)))
        for order, unit, *_ in self.work:
            last_product[unit], last_end[:, unit] = plant.product[order], ends[:, order]
        return last_product, last_end


def _drawn_ends(plant: ExtendedPlant, scenarios: ExtendedScenarios, work: Reported) -> FloatArray:
    order, unit, start, _ = work
    if unit not in plant.rules.calendars and scenarios.breakdowns is None:
        return start + scenarios.duration(plant, order, unit).astype(float)
    first = plant.first_batch[order, unit]
    times = scenarios.batch_times[:, first : first + plant.batches[order, unit]].tolist()
    draws = zip(times, scenarios.spells(plant)[:, unit], strict=True)
    return np.array([end_once_begun(plant, order, unit, start, *draw) for draw in draws])
