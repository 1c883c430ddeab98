"""Drawing the batch times of recipes that have a distribution of their own.

A batch that is off spec is made again at once. So a scenario holds one time for each good batch:
that of all the attempts at it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Stream, generator
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.model import limits
from batchsched_planner.model.distributions import (
    AS_IN_THE_PAPER,
    MOST_OFF_SPEC,
    SCORES,
    Distributions,
    whole_steps,
)
from batchsched_planner.model.plant import ExtendedPlant

# The parts of a random stream, so that each kind of draw leaves the others as they are.
FIRST_ATTEMPTS = 8
REMAKES = 9
TRUE_FIGURES = 10
RUNNING_WORK = 11
FIRST_STOPS = 12
DRAWS_AT_A_TIME = 16_384


class Streams(NamedTuple):
    first_attempts: np.random.Generator
    remakes: np.random.Generator
    true_figures: np.random.Generator
    first_stops: np.random.Generator


class Batches:
    """Some batches side by side, given by the campaign (order × units + unit) of each."""

    def __init__(self, plant: ExtendedPlant, campaigns: IntArray) -> None:
        assert plant.distributions is not None
        self._all: Distributions = plant.distributions
        used, self._which = np.unique(self._all.of_campaign.ravel()[campaigns], return_inverse=True)
        self._used, self._may_stop = used, self._all.figure("stop_chance")[used].any()
        self._shortest = plant.batch_time_min.ravel()[campaigns]
        self._choices = plant.batch_time_max.ravel()[campaigns] - self._shortest + 1
        self._shapes, self._shape_row = self._all.shapes[0], self._all.shapes[1][used]
        self._median, self._scale, self._error, self._off_spec, self._rows = (
            self._all.figure(name)[used]
            for name in ("median", "scale", "median_error", "off_spec", "off_spec_rows")
        )

    def draw(self, uniform_times: IntArray, streams: Streams) -> FloatArray:
        """(S, batches). `uniform_times` are the first attempts where those are uniform."""
        count, which = len(uniform_times), self._which
        medians, off_spec = self._true_figures(count, streams.true_figures)
        scores = streams.first_attempts.standard_normal(uniform_times.shape)
        attempts = self._attempts(which, medians[:, which], scores)
        times = np.where(self._median[which] > 0, attempts, uniform_times)
        times += self._stops(np.broadcast_to(which, times.shape), streams.first_stops)
        if not self._off_spec.any():
            return times.clip(max=limits.TIME_STEPS)

        remakes = streams.remakes.geometric(1 - off_spec[:, which]) - 1
        cells = np.repeat(np.arange(remakes.size), remakes.ravel())
        scenario, batch = np.divmod(cells, len(which))
        scores = streams.remakes.standard_normal(len(cells))
        again = self._attempts(which[batch], medians[scenario, which[batch]], scores)
        uniform = self._shortest[batch] + streams.remakes.integers(self._choices[batch])
        again = np.where(self._median[which[batch]] > 0, again, uniform)
        again += self._stops(which[batch], streams.remakes)
        times += np.bincount(cells, again, remakes.size).reshape(times.shape)
        return times.clip(max=limits.TIME_STEPS)

    def _true_figures(self, count: int, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
        """(S, distributions) medians and chances, as far from the fitted ones as they may be.

        All batches of a recipe share the error of its fit, so it does not average out.
        """
        shape = count, len(self._median)
        medians = self._median * np.exp(
            self._error * (rng.standard_normal(shape) - self._error / 2)
        )
        is_estimate = (self._rows > 0) & (self._off_spec > 0)
        failed, good = (self._rows * self._off_spec), self._rows * (1 - self._off_spec)
        drawn = rng.beta(np.where(is_estimate, failed, 1), np.where(is_estimate, good, 1), shape)
        return medians, np.where(is_estimate, drawn.clip(max=MOST_OFF_SPEC), self._off_spec)

    def _stops(self, which: IntArray, rng: np.random.Generator) -> FloatArray | float:
        """The steps that each of these attempts loses to a stop."""
        if not self._may_stop:
            return 0.0
        edges, lengths = self._all.stop_table
        return lengths[np.searchsorted(edges, self._used[which] + rng.random(which.shape), "right")]

    def _attempts(self, which: IntArray, medians: FloatArray, scores: FloatArray) -> FloatArray:
        position = (scores.clip(SCORES[0], SCORES[-2]) - SCORES[0]) / (SCORES[1] - SCORES[0])
        below, row = position.astype(np.int64), self._shape_row[which]
        low, high = self._shapes[row, below], self._shapes[row, below + 1]
        log_ratios = self._scale[which] * (low + (position - below) * (high - low))
        return whole_steps(medians * np.exp(log_ratios))


def with_own_distributions(
    plant: ExtendedPlant, uniform_times: IntArray, seed: int, stream: Stream
) -> IntArray:
    """The paper's (S, batches) draws, with those of our distributions in their place."""
    if plant.distributions is None:
        return uniform_times
    campaigns = np.repeat(np.arange(plant.batches.size), plant.batches.ravel())
    ours = np.flatnonzero(plant.distributions.of_campaign.ravel()[campaigns] != AS_IN_THE_PAPER)
    if not len(ours):
        return uniform_times
    batches = Batches(plant, campaigns[ours])
    parts = FIRST_ATTEMPTS, REMAKES, TRUE_FIGURES, FIRST_STOPS
    streams = Streams(*(generator(seed, stream, part) for part in parts))
    # Whole blocks are drawn even for a few scenarios, so that a larger count extends a smaller one.
    times, rows = uniform_times, max(DRAWS_AT_A_TIME // len(ours), 1)
    for first in range(0, len(times), rows):
        block = times[first : first + rows, ours]
        drawn = batches.draw(np.resize(block, (rows, len(ours))), streams)[: len(block)]
        wide_enough = np.promote_types(times.dtype, np.min_scalar_type(int(drawn.max())))
        times = times.astype(wide_enough, copy=False)
        times[first : first + rows, ours] = drawn
    return times


@lru_cache(maxsize=32)  # A replan asks again for each schedule that it tries.
def work_left(
    plant: ExtendedPlant, order: int, unit: int, worked: float, count: int, batches: int = 0
) -> FloatArray:
    """Evenly spaced quantiles of the work left in a campaign that has not ended after `worked`.

    Past nearly all that is drawn, what is left is taken to be as it is in the furthest tail.
    With `batches`, the campaign has only so many.
    """
    batches, rng = batches or int(plant.batches[order, unit]), generator(0, "search", RUNNING_WORK)
    shape = max(400_000 // batches, 200), batches
    shortest, longest = plant.batch_time_min[order, unit], plant.batch_time_max[order, unit]
    uniform = rng.integers(shortest, longest + 1, shape)
    campaigns = np.full(batches, order * len(plant.units) + unit)
    times = Batches(plant, campaigns).draw(uniform, Streams(rng, rng, rng, rng))
    totals = np.sort(times.sum(axis=1)) + plant.setup[order, unit]
    reached = min(worked, totals[-40] - 1)
    left = np.quantile(
        totals[totals > reached] - reached, (np.arange(count) + 0.5) / count, method="inverted_cdf"
    )
    return rng.permutation(left)
