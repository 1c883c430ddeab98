"""Training scenarios, laid out for the search."""

import math
from dataclasses import replace

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.support.arrays import BoolArray, IntArray
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import (
    has_deadlines_at_risk,
    misses_allowed,
    working_time,
)
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.annealing.memory import PROMISE, ROWS, Samples
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.stratified import stratified_repairs

MOST_TIMES = 20_000_000  # rows × scenarios
BATCHES_TO_TIME = 60_000  # in all the scenarios of one plan
MOST_GIVEN = 2048


def scenario_count(problem: PlanningProblem) -> int:
    """Noise averages out over many orders, and each scenario costs search time."""
    plant, orders = problem.plant, max(len(problem.orders), 1)
    count = 64 * int(np.clip(400 / orders, 1, 16))
    if has_deadlines_at_risk(plant):  # A rare miss does not average out.
        count = 2048 if orders <= 12 else max(count, 256)
    if plant.rules.is_multi_stage:  # Its search takes a part of them at a time.
        # With a power of two, one scenario's times would all compete for one part of the cache.
        return 16 + max(count, 512 if orders <= 300 else 256 if orders <= 1500 else 128)
    if plant.rules.calendars:  # A batch that must fit before a break is timed on its own.
        rows = np.where(_by_batch(plant), plant.batches[plant.can_make], 1)
        affordable = min(BATCHES_TO_TIME / orders / rows.mean(), MOST_TIMES / rows.sum())
        count = min(count, max(int(affordable) // 32 * 32, 32))
    return count


def some_of(given: Scenarios, count: int) -> Scenarios:
    """A user's own scenarios, or evenly spaced ones of them if they are very many."""
    return given[:: math.ceil(len(given) / max(count, MOST_GIVEN))]


def _by_batch(plant: ExtendedPlant) -> BoolArray:
    """(campaigns,) whether each of its batches must fit before a break.

    The search for multi-stage work gives all batches of a campaign their mean time.
    """
    if plant.rules.is_multi_stage:
        return np.zeros(plant.can_make.sum(), bool)
    has_breaks = np.array([unit in plant.rules.calendars for unit in range(len(plant.units))])
    return ((plant.rules.unbroken > 0) & has_breaks & plant.can_make)[plant.can_make]


def sampled(
    problem: PlanningProblem, done: Progress, scenarios: Scenarios, beta: float, seed: int
) -> tuple[PlanningProblem, Samples]:
    """The problem at the scenarios' mean times, and the scenarios themselves.

    They are those of the problem's own plant, as `Progress.scenarios_left` gives them.
    """
    plant, orders = problem.plant, problem.orders
    scenarios = done.future(scenarios)
    durations = scenarios.durations(plant)
    reported_ends = done.ends(plant, scenarios)
    repairs = np.zeros_like(durations)
    if plant.rules.failures:
        repairs = stratified_repairs(plant, durations, seed)
        durations += repairs
    _, last_end = done.last_on_units(plant, reported_ends)
    tardiness = plant.weight * np.maximum(
        reported_ends + done.waits_after(plant) - scenarios.due, 0
    )
    mean_duration = np.zeros(plant.batches.shape)
    mean_duration[plant.can_make] = durations.mean(axis=0)

    times, rows = _rows_of_times(plant, scenarios, durations, repairs)
    promises = np.zeros(len(orders), PROMISE)
    promises["soonest_due"] = scenarios.due[:, orders].min(axis=0)
    promises["deadline"] = [plant.rules.deadlines.get(order, np.inf) for order in orders.tolist()]
    promises["deadline"][np.isin(orders, done.lost_deadlines)] = np.inf
    promises["misses"] = misses_allowed(plant)
    worked = [
        np.interp(ends, *working_time(plant, unit, ends.max() + 1)) + ends.clip(max=0)
        for unit, ends in enumerate(last_end.T)
    ]
    samples = Samples(
        duration=times,
        rows=rows,
        promises=promises,
        due=np.ascontiguousarray(scenarios.due[:, orders].T, np.float32),
        last_end=np.ascontiguousarray(last_end.T, np.float32),
        worked_by_last_end=np.array(worked, np.float32),
        sunk=np.ascontiguousarray(tardiness[:, done.orders].sum(axis=1), np.float32),
        beta=float(beta),
        # With hard times, the known times are the nominal ones.
        known_times_are_no_longer=not plant.rules.has_hard_times
        or bool((plant.duration <= 1.02 * mean_duration)[plant.can_make].all()),
    )
    at_means = replace(
        problem,
        due=scenarios.due.mean(axis=0),
        duration=mean_duration,
        last_end=last_end.mean(axis=0),
    )
    return at_means, samples


def _rows_of_times(
    plant: ExtendedPlant, scenarios: Scenarios, durations: IntArray, repairs: IntArray
) -> tuple[np.ndarray, np.ndarray]:
    """`Samples.duration` and `Samples.rows`. The last batch of a campaign takes its repairs."""
    by_batch, batches = _by_batch(plant), plant.batches[plant.can_make]
    counts = np.where(by_batch, batches, 1)
    firsts = counts.cumsum() - counts
    times = np.empty((counts.sum(), len(scenarios)), np.float32)
    times[np.repeat(by_batch, counts)] = scenarios.batch_times[:, np.repeat(by_batch, batches)].T
    times[(firsts + counts - 1)[by_batch]] += repairs[:, by_batch].T
    times[firsts[~by_batch]] = durations[:, ~by_batch].T
    rows = np.zeros(len(counts), ROWS)
    rows["first"], rows["count"], rows["by_batch"] = firsts, counts, by_batch
    rows["shortest"] = np.minimum.reduceat(times.min(axis=1), firsts)
    rows["longest"] = np.maximum.reduceat(times.max(axis=1), firsts)
    return times, rows
