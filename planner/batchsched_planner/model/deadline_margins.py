"""The time to keep in hand before a deadline, where there are no scenarios to count misses in."""

from collections.abc import Mapping
from graphlib import TopologicalSorter
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.model.durations import duration_cumulants
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.working_time import worked_by_edges

FEWEST_MISSES = 0.001  # A smaller share cannot be told from none in the scenarios that are drawn.


class Confidence(NamedTuple):
    """A chance, in the two forms that `margin` needs."""

    score: float  # of the normal distribution
    most: float  # No distribution needs more standard deviations than this (Cantelli's bound).

    @classmethod
    def of(cls, chance: float) -> "Confidence":
        chance = min(max(chance, 1e-4), 0.9999)
        return cls(NormalDist().inv_cdf(chance), (chance / (1 - chance)) ** 0.5)


def has_deadlines_at_risk(plant: ExtendedPlant) -> bool:
    """Uncertain due dates delay nothing, and a new order delays only what has time to spare."""
    return bool(plant.rules.deadlines and (plant.uncertain_batch_times or plant.rules.failures))


def misses_allowed(plant: ExtendedPlant) -> float:
    """As a share of the scenarios, with room for rounding."""
    least = FEWEST_MISSES if has_no_longest_time(plant) else 0
    return max(1 - plant.rules.deadline_chance, least) + 1e-9


def has_no_longest_time(plant: ExtendedPlant) -> bool:
    return bool(plant.distributions or plant.rules.failures)


def misses_when_reacting(plant: ExtendedPlant) -> float:
    """A scheduler that reacts puts an order off again and again, and each time takes a risk. So
    each choice may take only half of what is allowed."""
    return misses_allowed(plant) / 2


def margin(variance: Any, third: Any, confidence: Confidence) -> Any:
    """How far a time's quantile lies above its mean, by the Cornish-Fisher expansion."""
    deviation, score = np.sqrt(variance), confidence.score
    skewed = score * deviation + (score**2 - 1) / 6 * third / (variance + 1e-9)
    return np.minimum(np.maximum(skewed, 0.0), confidence.most * deviation)


def safe_ends(
    plant: ExtendedPlant, durations: FloatArray, now: float = 0, reacting: bool = False
) -> FloatArray:
    """(N, U) by when a task should be complete at these durations, to keep its deadline by chance.

    A fixed plan collects the delays of all the orders before it. A scheduler that reacts has seen
    all but the last. Both collect those of the task's earlier stages.
    """
    misses = (misses_when_reacting if reacting else misses_allowed)(plant)
    return _safe_times(
        plant, durations, plant.rules.deadlines, plant.wait_after, misses, now, reacting
    )


def limits_for_delays(
    plant: ExtendedPlant, durations: FloatArray, now: float = 0
) -> tuple[FloatArray, FloatArray]:
    """(N, U) each. How far a fixed plan may put an order off for a new one, at these durations:
    by when its unit must be clean for its fixed start, and by when it must be complete.

    The plan may have used up the misses that are allowed, so a delay must add next to none.
    """
    rules, ends = plant.rules, dict(plant.rules.deadlines)
    if plant.horizon_is_given:
        for order in range(len(plant.orders)):
            ends[order] = min(ends.get(order, plant.horizon), plant.horizon)

    def limits(times: Mapping[int, float], waits: IntArray) -> FloatArray:
        if times and (plant.uncertain_batch_times or rules.failures):
            return _safe_times(plant, durations, times, waits, FEWEST_MISSES, now, reacting=False)
        exact = np.full(durations.shape, np.inf)
        exact[list(times)] = np.array(list(times.values()))[:, None]
        return exact

    return limits(rules.fixed_starts, np.zeros(durations.shape, int)), limits(
        ends, plant.wait_after
    )


def _safe_times(
    plant: ExtendedPlant,
    durations: FloatArray,
    hard_times: Mapping[int, float],
    waits: IntArray,
    misses: float,
    now: float,
    reacting: bool,
) -> FloatArray:
    """(N, U) each task's hard time, less the margin that leaves this share of misses.

    The margin is working time, so it lies before the `waits` that lead up to the hard time.
    """
    mean, variance, third = duration_cumulants(plant)
    delays = np.array([mean - durations, variance, third])  # (3, N, U) the cumulants of a delay
    confidence = Confidence.of(1 - misses)
    orders = np.array(list(hard_times))
    deadlines = np.array(list(hard_times.values()), float).clip(0, now + plant.horizon)
    units = np.flatnonzero(plant.can_make.any(axis=0)).tolist()
    calendars = {unit: working_time(plant, unit, deadlines.max() + 1) for unit in units}
    end_by = (deadlines[:, None] - waits[orders]).clip(0)

    queued: FloatArray = np.zeros(delays[:, orders].shape)  # what the tasks ahead on each unit add
    for unit, (edges, worked) in calendars.items():
        able, by_deadline = plant.can_make[:, unit], np.interp(end_by[:, unit], edges, worked)
        time_before = by_deadline - np.interp(now, edges, worked) - mean[orders, unit]
        ahead = np.clip(time_before / mean[able, unit].mean(), 0, 1 if reacting else able.sum() - 1)
        queued[:, :, unit] = [ahead * each[able, unit].mean() for each in delays]
    if plant.rules.waits_for:
        queued = _with_earlier_tasks(plant, orders, delays, queued)

    ends = np.full(durations.shape, np.inf)
    for unit, (edges, worked) in calendars.items():
        longer, *spread = delays[:, orders, unit] + queued[:, :, unit]
        in_hand = np.maximum(longer + margin(spread[0], spread[1], confidence), 0)
        safe_end = np.interp(np.interp(end_by[:, unit], edges, worked) - in_hand, worked, edges)
        ends[orders, unit] = safe_end + (deadlines - end_by[:, unit])
    is_far_off = np.array(list(hard_times.values())) > now + plant.horizon
    ends[orders[is_far_off]] = np.inf
    return ends


def _with_earlier_tasks(
    plant: ExtendedPlant, tasks: IntArray, delays: FloatArray, queued: FloatArray
) -> FloatArray:
    """(3, tasks, U) as `queued`, with the delays of all that each task waits for.

    The delays of its stages add up. Those of the queues at its stages do not, since they build up
    side by side, so only the longest counts.
    """
    # A step that is lost on a unit with short shifts costs more than a step on the calendar.
    until = float(plant.horizon)
    worked = [max(working_time(plant, unit, until)[1][-1], 1) for unit in range(len(plant.units))]
    stretch = (until / np.array(worked)) ** np.array([1, 2, 3])[:, None, None]
    typical = (delays * stretch * plant.can_make).sum(axis=2) / plant.can_make.sum(axis=1).clip(1)

    earlier, passed = np.zeros(typical.shape), np.zeros(plant.can_make.shape, bool)
    for task in TopologicalSorter(plant.rules.waits_for).static_order():
        for other in plant.rules.waits_for.get(task, ()):
            earlier[:, task] = np.maximum(earlier[:, task], earlier[:, other] + typical[:, other])
            passed[task] |= passed[other] | plant.can_make[other]
    longest = np.where(passed[tasks], queued * stretch, -np.inf).max(axis=2, keepdims=True)
    with_earlier: FloatArray = np.maximum(queued, longest / stretch)
    return with_earlier + earlier[:, tasks, None] / stretch


def earlier_by(plant: ExtendedPlant, unit: int, deadline: float, end: float) -> float:
    """As far before a deadline, in the unit's working time, as `end` lies after it."""
    edges, worked = working_time(plant, unit, max(deadline, end) + 1)
    by_deadline, by_end = np.interp([deadline, end], edges, worked)
    return float(np.interp(2 * by_deadline - by_end, worked, edges))


def working_time(plant: ExtendedPlant, unit: int, until: float) -> tuple[FloatArray, FloatArray]:
    """The edges of a unit's windows from step 0 on, and the working time up to each."""
    return worked_by_edges(plant.rules.calendar(unit), until)
