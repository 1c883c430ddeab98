"""The whole search: anneal at mean times, then over scenarios if there are any."""

import time
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from batchsched.planner.annealing import EFFORT_PER_SECOND, Budget, Cooling, Population
from batchsched.planner.layout import Samples, Shop, no_samples, shop_of
from batchsched.planner.problem import Problem, Sequences
from batchsched.planner.walk import END_OF_UNIT
from batchsched.plant import FORBIDDEN
from batchsched.support.arrays import IntArray
from batchsched.support.compiled import JIT_IS_OFF
from batchsched.timing.plain import cleaning_time, start_of

EXPLORE = Cooling(climbing=(2e-2, 2e-5), softness=(1, 0.4), effort_per_pair=60_000)
POLISH = Cooling((1e-3, 1e-5), softness=(0.2, 1e-3), effort_per_pair=20_000, epochs=20)
HEDGE = Cooling((1e-2, 1e-4), softness=(1, 1), effort_per_pair=200_000, epochs=60)


class Found(NamedTuple):
    sequences: Sequences
    interrupted: bool


def search(
    problem: Problem,
    samples: Samples | None,
    rng: np.random.Generator,
    seconds: float | None = None,
    progress_bar: bool = False,
) -> Found:
    """The best sequences found. They avoid forbidden sequences if any that were met do."""
    if not len(problem.orders):
        return Found(((),) * len(problem.plant.units), False)
    shop = shop_of(problem)
    tours = _earliest_due_first(problem, shop)[None]
    if samples is None:
        phases = [(EXPLORE, no_samples(), 0.95), (POLISH, no_samples(), 0.05)]
    else:
        phases = [(EXPLORE, no_samples(), 0.3), (HEDGE, samples._replace(beta=1.0), 0.7)]
        if samples.beta < 1:  # from the best plan for the mean, whose tail it can only improve
            phases.append((HEDGE, samples, 0.5))
    whole = sum(share for *_, share in phases)
    effort = seconds * EFFORT_PER_SECOND / whole if seconds else default_effort(len(problem.orders))
    if JIT_IS_OFF:  # plain Python is about that much slower
        effort /= 5000

    interrupted, spent, population = False, 0.0, None
    bar = tqdm(desc="planning", total=100, disable=not progress_bar, unit="%")
    try:
        Population(shop, no_samples(), tours, rng).compile()
        began = time.perf_counter()
        for cooling, scenarios, share in phases:
            deadline = began + seconds * (spent + share) / whole if seconds else None
            population = Population(shop, scenarios, tours, rng)
            for done in population.anneal(cooling, Budget(effort * share, deadline)):
                bar.update(round(100 * (spent + share * done) / whole) - bar.n)
            tours, spent = population.ranked(), spent + share
    except KeyboardInterrupt:
        if population is None:  # still compiling, so there is nothing worth keeping
            raise
        interrupted, tours = True, population.ranked()
    finally:
        bar.close()
    parts = np.split(tours[0], np.flatnonzero(tours[0] == END_OF_UNIT)[:-1] + 1)
    return Found(tuple(tuple(problem.orders[part[:-1]].tolist()) for part in parts), interrupted)


def default_effort(orders: int) -> float:
    return min(max(6e5 * orders**2, 6e7), 2.5e9)


def _earliest_due_first(problem: Problem, shop: Shop) -> IntArray:
    """A first tour: each order in turn goes where it ends soonest."""
    sequences: list[list[int]] = [[] for _ in shop.last_end]
    ends, products = shop.last_end.copy(), shop.last_product.copy()
    for order in np.lexsort((shop.jobs["earliest"].min(axis=0), shop.jobs["due"][0])):
        jobs = shop.jobs[:, order]
        after = problem.plant, problem.orders[order], np.arange(len(ends)), products
        cleaning, end = (
            cleaning_time(*after),
            start_of(*after, ends, problem.now) + jobs["duration"],
        )
        unit = np.lexsort((end, cleaning == FORBIDDEN, jobs["duration"] == 0))[0]
        sequences[unit].append(order)
        ends[unit], products[unit] = end[unit], jobs["product"][unit]
    return np.array([order for sequence in sequences for order in [*sequence, END_OF_UNIT]])
