"""The sequences of one unit, each with the distribution of its end and its tardiness.

A fixed plan leaves the units independent of each other, so each can be worked out alone.
"""

from collections.abc import Sequence
from functools import cache, cached_property, partial

import numpy as np

from batchsched.exact.distributions import (
    DiscreteDistribution,
    campaign_chances,
    common_measure,
    due_date,
    last_step,
    mean_tardiness,
)
from batchsched.plant import FORBIDDEN, Plant
from batchsched.simulator import cleaning_time, released
from batchsched.support.arrays import FloatArray


class PlantChances:
    """What all sequences of a plant share."""

    def __init__(self, plant: Plant) -> None:
        self.plant = plant
        self.steps = np.arange(last_step(plant) + 1)
        self.campaign = cache(partial(campaign_chances, plant))
        self.due = cache(partial(due_date, plant, latest=self.steps[-1]))
        self.tardiness = cache(lambda order: mean_tardiness(self.due(order), self.steps))
        self.least_cost = common_measure(plant.weight)  # Tardiness is counted in these.


class UnitPlan:
    """One unit's orders in turn: those of the plan `before`, and then one more."""

    def __init__(
        self, chances: PlantChances, unit: int, before: "UnitPlan | None" = None, order: int = 0
    ) -> None:
        self.chances, self.unit, self._before = chances, unit, before
        self.orders: tuple[int, ...] = (*before.orders, order) if before else ()
        plant = chances.plant
        self._product = plant.product[order] if before else plant.last_product[unit]

    def extensions(self) -> list["UnitPlan"]:
        """With each order that may come next."""
        plant = self.chances.plant
        may_follow = plant.cleaning(self.unit)[self._product, plant.product] != FORBIDDEN
        orders = np.flatnonzero(may_follow & plant.can_make[:, self.unit]).tolist()
        return [UnitPlan(self.chances, self.unit, self, o) for o in orders if o not in self.orders]

    @cached_property
    def end(self) -> FloatArray:
        """(steps,) the chance that its last order ends then."""
        if self._before is None:
            return (self.chances.steps == 0).astype(float)
        return self._after_the_campaign(self._before.end)

    @cached_property
    def mean_tardiness(self) -> float:
        """Of all its orders, weighted."""
        if self._before is None:
            return 0.0
        order, chances = self.orders[-1], self.chances
        own = chances.plant.weight[order] * (self.end * chances.tardiness(order)).sum()
        return self._before.mean_tardiness + float(own)

    @cached_property
    def end_and_tardiness(self) -> FloatArray:
        """(steps, tardiness) the chance of both together."""
        if self._before is None:
            return self.end[:, None]
        before = np.apply_along_axis(self._after_the_campaign, 0, self._before.end_and_tardiness)
        order, chances = self.orders[-1], self.chances
        due, weight = chances.due(order), round(chances.plant.weight[order] / chances.least_cost)
        rows = {
            end: np.convolve(
                before[end], np.bincount(weight * (end - due.values).clip(0), due.chances)
            )
            for end in np.flatnonzero(self.end).tolist()
        }
        both = np.zeros((len(before), max(map(len, rows.values()))))
        for end, row in rows.items():
            both[end, : len(row)] = row
        return both

    def _after_the_campaign(self, free: FloatArray) -> FloatArray:
        """From the chances of the unit's last end to those of the next, by the timing rule."""
        assert self._before is not None
        plant, steps, order = self.chances.plant, self.chances.steps, self.orders[-1]
        clean = steps + cleaning_time(plant, order, self.unit, self._before._product)
        starts = np.maximum(clean, released(plant, order, self.unit)).clip(max=steps[-1])
        ends = np.convolve(np.bincount(starts, free), self.chances.campaign(order, self.unit))
        return np.append(ends[: steps[-1]], ends[steps[-1] :].sum())


def cost_distribution(units: Sequence[UnitPlan]) -> DiscreteDistribution:
    """Of these units together: the latest of their ends, and the sum of their tardiness."""
    chances, tables = units[0].chances, [unit.end_and_tardiness for unit in units]
    width = sum(table.shape[1] for table in tables)
    # The distribution of a sum is a convolution, which is a product of Fourier transforms.
    transforms = [np.fft.rfft(table.cumsum(axis=0), width) for table in tables]
    all_done_by = np.fft.irfft(np.prod(transforms, axis=0), width)
    both = np.diff(all_done_by, axis=0, prepend=0)
    makespan, tardiness = possible = np.nonzero(both > 1e-15)  # The rest is rounding error.
    costs = chances.plant.makespan_weight * makespan + chances.least_cost * tardiness
    return DiscreteDistribution(costs, both[possible])
