"""The values of all states of one step and one configuration, as a dense array.

Its axes are the allowances, as in `recursion.py`, then each order's due date, and then each
unit's state. The value for an allowance is the expected cost beyond it. That cost is the whole
makespan, and the tardiness that has not been charged yet. For the mean, one allowance is enough.

An order's tardiness is charged as it starts, and its axis then has one entry. That is exact for
the mean. For the CVaR it reveals the due date early, and so gives a lower bound. But if all due
dates are certain, the CVaR charges a running order step by step, which is exact again.
"""

import math
from functools import cache

import numpy as np

from batchsched.exact.distributions import (
    DiscreteDistribution,
    campaign_chances,
    common_measure,
    last_step,
)
from batchsched.exact.expectations import Expectation
from batchsched.exact.states import HIDDEN, DueDateNews
from batchsched.plant import Plant
from batchsched.simulator import Observation
from batchsched.support.arrays import FloatArray, IntArray


class Charges:
    """For allowances from `least` to `most`."""

    def __init__(self, plant: Plant, least: float, most: float) -> None:
        self.plant = plant
        self._measure = common_measure(np.append(plant.weight, plant.makespan_weight))
        count = 1 + max(math.ceil((most - least) / self._measure), 0)
        self.allowances = least + self._measure * np.arange(count)
        self.news = [DueDateNews(plant, order) for order in range(plant.idle)]
        self.step_by_step = count > 1 and all(news.is_certain for news in self.news)
        shortest = plant.setup + plant.batches * plant.batch_time_min
        self._shortest = shortest.min(axis=1, where=plant.can_make, initial=plant.horizon)
        self.dates = cache(self._dates)
        self.news_of = cache(self._news_of)
        self.start_of = cache(self._start_of)
        self.end_at = cache(self._end_at)
        self.mean_tardiness = cache(self._mean_tardiness)

    def place_of(self, order: int, seen: Observation) -> int:
        """On its axis, of what is known of a waiting order's due date."""
        dates = self.dates(order, seen.time)
        return min(int(dates.searchsorted(self.news[order].observed(seen))), len(dates) - 1)

    def _dates(self, order: int, time: int) -> IntArray:
        """The axis of a waiting order. A date before its earliest end counts as that end, and
        the difference is charged as soon as it is known. Before step 0, all is hidden."""
        news = self.news[order]
        if news.is_certain:
            return news.dates
        known = np.maximum(news.dates, time + self._shortest[order])
        return np.unique(np.where(news.known_from <= time, known, HIDDEN))

    def _news_of(self, order: int, time: int) -> Expectation:
        """From a waiting order's axis at this step to that of the step before."""
        before, now = self.dates(order, time - 1), self.dates(order, time)
        outcomes = []
        for old in before:
            hidden = old == HIDDEN
            dates, chances = self.news[order].news_at(time) if hidden else (old[None], np.ones(1))
            counts_as = np.maximum(dates, time + self._shortest[order])
            costs = self.plant.weight[order] * (counts_as - dates)
            outcomes.append(np.array([now.searchsorted(counts_as), chances, costs]))
        return self.expectation(*_padded(outcomes))

    def _start_of(self, order: int, unit: int, time: int) -> Expectation:
        """From the values once it has started to those on its axis as a waiting order."""
        lengths = np.ones(1) if self.step_by_step else campaign_chances(self.plant, order, unit)
        ends = DiscreteDistribution(time + np.flatnonzero(lengths), lengths[lengths > 0])
        return self._tardiness_of(order, time, ends)

    def _end_at(self, order: int, time: int, end: int) -> Expectation:
        return self._tardiness_of(order, time, DiscreteDistribution(np.array([end]), np.ones(1)))

    def _mean_tardiness(self, order: int, time: int) -> FloatArray:
        """(dates, steps) weighted, if it ends so many steps from now."""
        ends = time + np.arange(last_step(self.plant) + 1)[:, None]
        dues = [self._due(order, time, date) for date in self.dates(order, time)]
        late = [(ends - due.values).clip(0) @ due.chances for due in dues]
        return self.plant.weight[order] * np.array(late)

    def expectation(
        self, entries: IntArray | FloatArray, chances: FloatArray, costs: FloatArray
    ) -> Expectation:
        """Of (entries, outcomes). A cost uses up that much of each allowance, and what is beyond
        counts in full."""
        places = np.arange(len(self.allowances))[:, None, None]
        left = (places - np.rint(costs / self._measure)).clip(0).astype(np.int64)
        excess = (chances * (costs - places * self._measure).clip(0)).sum(axis=2)
        return Expectation(left, entries.astype(np.int64), chances, excess)

    def _due(self, order: int, time: int, date: int) -> DiscreteDistribution:
        if date != HIDDEN:
            return DiscreteDistribution(np.array([date]), np.ones(1))
        news = self.news[order]
        later = news.known_from > time
        return DiscreteDistribution(
            news.dates[later], news.chances[later] / news.chances[later].sum()
        )

    def _tardiness_of(self, order: int, time: int, ends: DiscreteDistribution) -> Expectation:
        outcomes = []
        for date in self.dates(order, time):
            due = self._due(order, time, date)
            late = np.subtract.outer(ends.values, due.values).clip(0).ravel()
            chances = np.bincount(late, np.outer(ends.chances, due.chances).ravel())
            costs = self.plant.weight[order] * np.arange(len(chances))
            # All costs that use up every allowance lead to the same place, and so count as one.
            beyond = costs >= self.allowances[-1] - self.allowances[0]
            in_all = chances[beyond].sum()
            costs = np.append(costs[~beyond], costs[beyond] @ chances[beyond] / (in_all or 1))
            outcomes.append(np.array([0 * costs, np.append(chances[~beyond], in_all), costs]))
        return self.expectation(*_padded(outcomes))


def _padded(outcomes: list[FloatArray]) -> FloatArray:
    """(3, entries, outcomes) from the (3, outcomes) of each entry."""
    most = max(each.shape[1] for each in outcomes)
    return np.stack([np.pad(each, [(0, 0), (0, most - each.shape[1])]) for each in outcomes], 1)
