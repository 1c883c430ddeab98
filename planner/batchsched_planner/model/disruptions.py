"""Drawing breakdowns, and the arrival of new orders."""

import math

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched_planner.model.rules import Rules

NEVER = 2**30  # as the time of something that does not happen, such as a spare order's arrival
MOST_SPELLS = 1024  # of one unit in one scenario; after these, they repeat


def spare_orders_for(expected: float) -> int:
    """More than this many come in fewer than one scenario in a million."""
    return math.ceil(expected + 5 * math.sqrt(expected) + 6)


def fewest_spare_orders_for(expected: float) -> int:
    """The same from the Poisson tail itself, which asks for far fewer where orders are rare."""
    if expected > 10:
        return spare_orders_for(expected)
    count, chance = 0, math.exp(-expected)  # that exactly `count` orders come
    chance_of_more = 1 - chance
    while chance_of_more >= 1e-6 or count == 0:
        count += 1
        chance *= expected / count
        chance_of_more -= chance
    return count


def spare_order_counts(expected: list[float], room: int) -> list[int]:
    """For each row of demand. The counts shape the random draws, so they are cut only where the
    plant would otherwise be refused for want of `room`."""
    counts = [spare_orders_for(each) for each in expected]
    return counts if sum(counts) <= room else [fewest_spare_orders_for(each) for each in expected]


def spell_count(rules: Rules, horizon: int) -> int:
    cycles = max((horizon / (up + down) for up, down in rules.failures.values()), default=None)
    return 0 if cycles is None else min(spare_orders_for(cycles), MOST_SPELLS)


def draw_breakdowns(
    rules: Rules, shape: tuple[int, int, int], rng: np.random.Generator
) -> IntArray:
    """(scenarios, units, spells, 2) the steps at which a unit fails and is mended."""
    spells, units = np.full((*shape, 2), NEVER, np.int32), list(rules.failures)
    chances = 1 / np.array(list(rules.failures.values()))[:, None]
    for scenario in spells:
        lengths = rng.geometric(chances, (len(units), shape[2], 2)).reshape(len(units), -1)
        scenario[units] = np.minimum(lengths.cumsum(axis=1), NEVER).reshape(len(units), -1, 2)
    return spells


def draw_arrivals(rules: Rules, count: int, rng: np.random.Generator) -> IntArray:
    """(scenarios, spare tasks). Exponential gaps put a Poisson number into each step."""
    gaps, arrivals = rng.exponential(size=(count, rules.spare_orders)), []
    for row in rules.demand:
        mine, gaps = np.split(gaps, [len(row.orders)], axis=1)
        # All tasks of an order come together.
        steps = np.floor(row.every * mine[:, :: row.stages].cumsum(axis=1)).repeat(row.stages, 1)
        arrivals.append(np.where(steps < row.until, steps, NEVER).astype(np.int64))
    return np.hstack(arrivals)


def spell_after(spells: IntArray, time: float) -> tuple[float, float]:
    """Of one unit's (spells, 2), the first breakdown that is not yet mended at this time."""
    if not len(spells) or spells[0, 0] == NEVER:
        return math.inf, math.inf
    period = int(spells[-1, 1])
    shift = max(time, 0) // period * period
    fails, mended = spells[spells[:, 1].searchsorted(int(time - shift), "right")].tolist()
    return shift + fails, shift + mended
