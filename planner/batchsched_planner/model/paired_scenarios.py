"""Scenarios that different plants share, since each random number belongs to a name.

In `draw_scenarios` a number belongs to a position, so one more row gives all later rows other
luck. Here the second batch of an order has the same luck in every plant that has that order: on
any unit, at any batch time and at any time step. Each plant turns that luck into a time by its own
distribution. This is the method of common random numbers.

They suit schedulers that make each task once, since its draws on two units are not independent.
"""

import hashlib
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.scenarios import Stream, draw_batch_times, generator
from batchsched.support.arrays import IntArray
from batchsched_planner.model.batch_draws import Batches, Streams
from batchsched_planner.model.disruptions import NEVER, spell_count
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.rules import Demand
from batchsched_planner.model.scenarios import ExtendedScenarios

MOST_SCENARIOS = 2000  # A change may be worth far less than the spread of the costs.
FEWEST_SCENARIOS = 50  # With fewer, a bootstrap interval is too narrow.
MOST_DRAWS = 20_000_000  # in all scenarios of a plant, which bounds the memory

Name = tuple[str | int | float, ...]
Luck = Callable[..., np.random.Generator]  # from the parts of a name to its random numbers


def paired_count(plants: Sequence[ExtendedPlant]) -> int:
    """How many scenarios to compare these plants in."""
    if not any(plant.uncertain for plant in plants):
        return 1
    draws = max(
        plant.batches.sum()
        + 8 * len(plant.orders)
        + len(plant.units) * spell_count(plant.rules, plant.horizon)
        for plant in plants
    )
    return int(np.clip(MOST_DRAWS / draws, FEWEST_SCENARIOS, MOST_SCENARIOS))


def paired_scenarios(
    plant: ExtendedPlant, count: int, seed: int = 0, stream: Stream = "test"
) -> ExtendedScenarios:
    """They pair with those of any other plant for the same count, seed and stream."""
    luck = partial(_luck_of, seed, stream)
    due, breakdowns, arrivals = _due_dates(plant, count, stream, luck), None, None
    if plant.rules.failures:
        breakdowns = _breakdowns(plant, count, luck)
    if plant.rules.demand:
        arrivals = _arrivals(plant, count, luck)
        lead_times = [row.lead_time for row in plant.rules.demand for _ in row.orders]
        due[:, plant.booked :] = np.minimum(arrivals + lead_times, NO_DUE_DATE)
        due[:, plant.last_task != np.arange(len(plant.orders))] = NO_DUE_DATE
    return ExtendedScenarios(_batch_times(plant, count, stream, luck), due, breakdowns, arrivals)


def task_names(plant: ExtendedPlant) -> list[Name]:
    """What each task is known by in other plants. A spare order has its turn in its demand."""
    orders: list[Name] = [(plant.order_name(task),) for task in range(plant.booked)]
    for row, name in zip(plant.rules.demand, _demand_names(plant), strict=True):
        orders += [(*name, turn // row.stages) for turn in range(len(row.orders))]
    return [(*order, plant.stage_name(task)) for task, order in enumerate(orders)]


def unit_names(plant: ExtendedPlant) -> list[str]:
    """The same for units. With a `count` of 2, "Mixer 1" is the "Mixer" that there was before."""
    return [
        unit if unit.removesuffix(" 1") in plant.units else unit.removesuffix(" 1")
        for unit in plant.units
    ]


def _demand_names(plant: ExtendedPlant) -> list[Name]:
    """A row is known by its product, and by its rank among the rows for that product."""

    def product(row: Demand) -> str:
        return plant.products[plant.product[row.orders[0]]]

    rows = plant.rules.demand
    ranked = sorted(rows, key=lambda row: (plant.size[row.orders[0]], row.every, row.lead_time))
    return [
        (product(row), [each for each in ranked if product(each) == product(row)].index(row))
        for row in rows
    ]


def _luck_of(seed: int, stream: Stream, *name: str | int | float) -> np.random.Generator:
    digest = hashlib.blake2b(repr(name).encode(), digest_size=16).digest()
    return generator(seed, stream, part=int.from_bytes(digest))


def _batch_times(plant: ExtendedPlant, count: int, stream: Stream, luck: Luck) -> IntArray:
    """One normal score serves a uniform time and any other kind, so that the two pair as well."""
    from scipy.special import ndtr  # It is slow to import.

    tasks, units = task_names(plant), unit_names(plant)
    most_batches = plant.batches.max(axis=1)
    first_of_task = most_batches.cumsum() - most_batches
    shares = np.empty((most_batches.sum(), count))
    for name, first, batches in zip(tasks, first_of_task, most_batches, strict=True):
        for batch in range(batches):
            shares[first + batch] = ndtr(luck("batch", *name, batch).standard_normal(count))
    campaigns = np.argwhere(plant.can_make).tolist()
    rows = np.concatenate([first_of_task[t] + np.arange(plant.batches[t, u]) for t, u in campaigns])
    by_scenario = iter(shares.T)
    times = draw_batch_times(plant, count, stream, lambda _: next(by_scenario)[rows])

    for task, unit in campaigns:
        if not plant.has_own_distribution(task, unit):
            continue
        times = times.astype(np.int32, copy=False)
        one_batch = Batches(plant, np.array([task * len(units) + unit]))
        # At a rate, each size of run has a distribution of its own.
        size = float(plant.size[task]) if plant.is_at_a_rate(task, unit) else 0
        recipe = plant.products[plant.product[task]], plant.stage_name(task), units[unit], size
        for batch in range(plant.batches[task, unit]):
            streams = Streams(
                first_attempts=luck("batch", *tasks[task], batch),
                remakes=luck("remakes", *tasks[task], batch),
                true_figures=luck("fit", *recipe),
                first_stops=luck("stops", *tasks[task], batch),
            )
            column = [plant.first_batch[task, unit] + batch]
            times[:, column] = one_batch.draw(times[:, column], streams)
    return times


def _due_dates(plant: ExtendedPlant, count: int, stream: Stream, luck: Luck) -> IntArray:
    """Poisson by its quantiles, so that a later due date is no earlier in any scenario."""
    from scipy.stats import poisson  # It is slow to import.

    due = np.tile(plant.due, (count, 1))
    if not plant.uncertain_due_dates:
        return due
    shift = 0 if stream == "training" else plant._misspecification[1]
    for order in np.flatnonzero((plant.due != NO_DUE_DATE) & (plant.due > 0)):
        rng = luck("due", plant.orders[order])
        shares, shifts = rng.random(count), shift * rng.integers(-1, 2, count)
        drawn = poisson.ppf(shares, plant.due[order] * plant.time_step + shifts)
        due[:, order] = np.rint(drawn / plant.time_step)
    return due


def _breakdowns(plant: ExtendedPlant, count: int, luck: Luck) -> IntArray:
    """A geometric length is an exponential one that is rounded up, which pairs at any mean."""
    spells, names = spell_count(plant.rules, plant.horizon), unit_names(plant)
    breakdowns = np.full((count, len(names), spells, 2), NEVER, np.int32)
    for unit, means in plant.rules.failures.items():
        # Spell after spell, so that a longer horizon only adds to them.
        draws = luck("breakdowns", names[unit]).exponential(size=(spells, count, 2)).swapaxes(0, 1)
        with np.errstate(divide="ignore"):  # A mean of one step has an infinite rate.
            lengths = np.ceil(draws / -np.log1p(-1 / np.array(means))).clip(1)
        ends = lengths.reshape(count, -1).cumsum(axis=1)
        breakdowns[:, unit] = np.minimum(ends, NEVER).reshape(count, spells, 2)
    return breakdowns


def _arrivals(plant: ExtendedPlant, count: int, luck: Luck) -> IntArray:
    arrivals = []
    for row, name in zip(plant.rules.demand, _demand_names(plant), strict=True):
        gaps = luck("arrivals", *name).exponential(size=(len(row.orders) // row.stages, count)).T
        steps = np.floor(row.every * gaps.cumsum(axis=1)).repeat(row.stages, axis=1)
        arrivals.append(np.where(steps < row.until, steps, NEVER).astype(np.int64))
    return np.hstack(arrivals)
