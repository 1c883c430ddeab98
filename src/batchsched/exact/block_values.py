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

from batchsched.exact.distributions import Distribution, campaign_chances, common_measure
from batchsched.exact.states import HIDDEN, DueDateNews
from batchsched.plant import Plant
from batchsched.support.arrays import FloatArray, IntArray

# From the values after some news or some cost to those before it: a matrix over the allowances
# and the entries of one axis, and a constant to add.
Operator = tuple[FloatArray, FloatArray]


class Charges:
    """For allowances from `least` to `most`, and orders that all end by the step `latest`."""

    def __init__(self, plant: Plant, least: float, most: float, latest: int) -> None:
        self.plant = plant
        self._measure = common_measure(np.append(plant.weight, plant.makespan_weight))
        count = 1 + max(math.ceil((most - least) / self._measure), 0)
        self.allowances = least + self._measure * np.arange(count)
        self.news = [DueDateNews(plant, order, latest) for order in range(plant.idle)]
        self.step_by_step = count > 1 and all(news.is_certain for news in self.news)
        shortest = plant.setup + plant.batches * plant.batch_time_min
        self._shortest = shortest.min(axis=1, where=plant.can_make, initial=plant.horizon)
        self.dates, self.news_of, self.start_of, self.end_at, self.mean_tardiness = map(
            cache, (self._dates, self._news_of, self._start_of, self._end_at, self._mean_tardiness)
        )

    def _dates(self, order: int, time: int) -> IntArray:
        """The axis of a waiting order. A date before its earliest end counts as that end, and
        the difference is charged as soon as it is known. Before step 0, all is hidden."""
        news = self.news[order]
        if news.is_certain:
            return news.dates
        known = np.maximum(news.dates, time + self._shortest[order])
        return np.unique(np.where(news.known_from <= time, known, HIDDEN))

    def _news_of(self, order: int, time: int) -> Operator:
        """From a waiting order's axis at this step to that of the step before."""
        before, now = self.dates(order, time - 1), self.dates(order, time)
        matrix = np.zeros((len(self.allowances), len(before), len(self.allowances), len(now)))
        constant = np.zeros(matrix.shape[:2])
        for row, old in enumerate(before):
            dates, chances = self.news[order].news_at(time) if old == HIDDEN else ([old], [1.0])
            for date, chance in zip(dates, chances, strict=True):
                counts_as = max(date, time + self._shortest[order])
                cost = self.plant.weight[order] * np.array([counts_as - date])
                shift, excess = self.cost_of(Distribution(cost, np.array([chance])))
                matrix[:, row, :, np.searchsorted(now, counts_as)] += shift[:, 0, :, 0]
                constant[:, row] += excess[:, 0]
        return matrix, constant

    def _start_of(self, order: int, unit: int, time: int) -> Operator:
        """From the values once it has started to those on its axis as a waiting order."""
        lengths = np.ones(1) if self.step_by_step else campaign_chances(self.plant, order, unit)
        ends = Distribution(time + np.flatnonzero(lengths), lengths[lengths > 0])
        return self._tardiness_of(order, time, ends)

    def _end_at(self, order: int, time: int, end: int) -> Operator:
        return self._tardiness_of(order, time, Distribution(np.array([end]), np.ones(1)))

    def _mean_tardiness(self, order: int, time: int) -> FloatArray:
        """(dates, steps) weighted, if it ends so many steps from now."""
        ends = np.arange(time, max(self.plant.horizon, time) + 1)[:, None]
        dues = [self._due(order, time, date) for date in self.dates(order, time)]
        late = [(ends - due.values).clip(0) @ due.chances for due in dues]
        return self.plant.weight[order] * np.array(late)

    def cost_of(self, cost: Distribution) -> Operator:
        """A cost uses up that much of each allowance, and what is beyond counts in full."""
        above_least = self.allowances - self.allowances[0]
        places = np.arange(len(above_least))[:, None]
        left = (places - np.rint(cost.values / self._measure)).clip(0).astype(np.int64)
        matrix = np.zeros((len(places), len(places)))
        np.add.at(matrix, (places, left), cost.chances)
        excess = (cost.values - above_least[:, None]).clip(0) @ cost.chances
        return matrix[:, None, :, None], excess[:, None]

    def _due(self, order: int, time: int, date: int) -> Distribution:
        if date != HIDDEN:
            return Distribution(np.array([date]), np.ones(1))
        news = self.news[order]
        later = news.known_from > time
        return Distribution(news.dates[later], news.chances[later] / news.chances[later].sum())

    def _tardiness_of(self, order: int, time: int, ends: Distribution) -> Operator:
        rows = []
        for date in self.dates(order, time):
            due = self._due(order, time, date)
            late = np.subtract.outer(ends.values, due.values).clip(0).ravel()
            chances = np.bincount(late, np.outer(ends.chances, due.chances).ravel())
            costs = self.plant.weight[order] * np.arange(len(chances))
            rows.append(self.cost_of(Distribution(costs, chances.astype(float))))
        matrices, constants = zip(*rows, strict=True)
        return np.concatenate(matrices, axis=1), np.concatenate(constants, axis=1)


def applied(operator: Operator, values: FloatArray, axis: int) -> FloatArray:
    """Over the allowances and this axis together."""
    matrix, constant = operator
    if len(matrix) == 1:
        result = along(matrix[0, :, 0], values, axis)
    else:
        result = np.moveaxis(np.tensordot(matrix, values, ([2, 3], [0, axis])), 1, axis)
    result += placed(constant, result.ndim, 0, axis)
    return result


def along(matrix: FloatArray, values: FloatArray, axis: int) -> FloatArray:
    """A matrix product over one axis."""
    before, after = values.shape[:axis], values.shape[axis + 1 :]
    if math.prod(after) == 1:
        result = values.reshape(-1, values.shape[axis]) @ matrix.T
    else:
        result = matrix @ values.reshape(math.prod(before), values.shape[axis], -1)
    return result.reshape(*before, len(matrix), *after)


def placed(array: FloatArray, dimensions: int, *axes: int) -> FloatArray:
    """With its own axes at these places, so that it broadcasts."""
    lengths = dict(zip(axes, array.shape, strict=True))
    return array.reshape([lengths.get(axis, 1) for axis in range(dimensions)])
