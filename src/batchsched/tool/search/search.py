"""The whole search: anneal at mean times, then over scenarios if there are any."""

import time
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from batchsched.milp.problem import Sequences
from batchsched.support.compiled import JIT_IS_OFF
from batchsched.tool.search.large_plants import LARGE_PLANT_EFFORT, is_large
from batchsched.tool.search.memory import Samples, no_samples, shop_of
from batchsched.tool.search.population import EFFORT_PER_SECOND, Budget, Cooling, Population
from batchsched.tool.search.problem import PlanningProblem
from batchsched.tool.search.rebuilding import Rebuilders, only_the_makespan_counts
from batchsched.tool.search.tours import first_tour, sequences_of

EXPLORE = Cooling(
    climbing=(1e-2, 1e-4),
    softness=(1, 0.4),
    effort_per_pair=6000,
    culled=0.08,
    climbing_if_late=(3e-2, 1e-3),
)
POLISH = Cooling((1e-3, 1e-5), softness=(0.2, 1e-3), effort_per_pair=20_000, epochs=20)
HEDGE = Cooling((1e-2, 1e-4), softness=(1, 1), effort_per_pair=200_000, epochs=60)
TIDY = Cooling((1e-2, 1e-4), (1e-14, 1e-14), effort_per_pair=200_000, epochs=30, only_ties=True)


class Found(NamedTuple):
    sequences: Sequences
    interrupted: bool


def search(
    problem: PlanningProblem,
    samples: Samples | None,
    rng: np.random.Generator,
    seconds: float | None = None,
    progress_bar: bool = False,
    start: Sequences | None = None,
    gently: bool = False,
    effort: float | None = None,
) -> Found:
    """The best sequences found. They keep every rule if any that were met do.

    Parameters
    ----------
    start
        Sequences to begin from, which may lack some of the orders.
    gently
        Stay near them.
    """
    if not len(problem.orders):
        return Found(((),) * len(problem.plant.units), False)
    shop = shop_of(problem)
    tours = first_tour(problem, shop, start)[None]
    phases = _phases(samples, gently, bool((shop.cleaning_tables > 0).any()))
    whole = sum(share for *_, share in phases)
    effort = effort or (
        LARGE_PLANT_EFFORT if is_large(problem) else default_effort(len(problem.orders))
    )
    if seconds:
        effort = seconds * EFFORT_PER_SECOND / whole
    if JIT_IS_OFF:  # plain Python is about that much slower
        effort /= 5000

    interrupted, spent = False, 0.0
    population: Population | Rebuilders | None = None
    bar = tqdm(desc="planning", total=100, disable=not progress_bar, unit="%")
    try:
        Population(shop, no_samples(), tours, rng).compile()
        rebuilders = Rebuilders(shop, tours[0], rng) if only_the_makespan_counts(shop) else None
        began = time.perf_counter()
        for cooling, scenarios, share in phases:
            deadline = began + seconds * (spent + share) / whole if seconds else None
            budget = Budget(effort * share, deadline)
            if rebuilders and cooling is EXPLORE:
                population, epochs = rebuilders, rebuilders.anneal(budget)
            else:
                population = Population(shop, scenarios, tours, rng)
                epochs = population.anneal(cooling, budget)
            for done in epochs:
                bar.update(round(100 * (spent + share * done) / whole) - bar.n)
            tours, spent = population.ranked(), spent + share
    except KeyboardInterrupt:
        if population is None:  # still compiling, so there is nothing worth keeping
            raise
        interrupted, tours = True, population.ranked()
    finally:
        bar.close()
    return Found(sequences_of(tours[0], problem.orders), interrupted)


def _phases(
    samples: Samples | None, gently: bool, has_cleaning: bool
) -> list[tuple[Cooling, Samples, float]]:
    if samples is None:
        samples = no_samples()
        phases = [(EXPLORE, samples, 0.85), (POLISH, samples, 0.09)]
    else:
        phases = [(EXPLORE, no_samples(), 0.3), (HEDGE, samples._replace(beta=1.0), 0.62)]
        if samples.beta < 1:  # from the best plan for the mean, whose tail it can only improve
            phases.append((HEDGE, samples, 0.5))
    if gently:
        return [(POLISH._replace(climbing=(1e-6, 1e-7)), samples, 0.15)]
    return phases + [(TIDY, samples, 0.06)] * has_cleaning


def default_effort(orders: int) -> float:
    return min(max(4.8e5 * orders**2, 6e7), 2e9)
