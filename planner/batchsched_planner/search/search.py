"""The whole search: simulated annealing at mean times, then over scenarios if there are any."""

import time
from typing import NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.compiled import JIT_IS_OFF
from batchsched.support.progress_bars import new_bar
from batchsched_planner.search.annealing.memory import Anchor, Samples, no_samples, shop_of
from batchsched_planner.search.annealing.population import (
    EFFORT_PER_SECOND,
    Budget,
    Cooling,
    Population,
)
from batchsched_planner.search.large_plants import LARGE_PLANT_EFFORT, is_large
from batchsched_planner.search.makespan.rebuilding import Rebuilders, only_the_makespan_counts
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.tours import first_tour, sequences_of

# The search begins hot, at known or mean times.
EXPLORE = Cooling(
    climbing=(1e-2, 1e-4),
    softness=(1, 0.4),
    effort_per_pair=6000,
    culled=0.08,
    climbing_if_late=(3e-2, 1e-3),
)
# At known times, it goes on cold, while the smooth makespan comes close to the true one.
POLISH = Cooling(climbing=(1e-3, 1e-5), softness=(0.2, 1e-3), effort_per_pair=20_000, epochs=20)
# At uncertain times, it goes on over scenarios.
HEDGE = Cooling(climbing=(1e-2, 1e-4), softness=(1, 1), effort_per_pair=200_000, epochs=60)
# Among breaks, a plan at known times packs each shift full, which the least delay upsets. So most
# of the search is over scenarios, and hot enough to find other ways of filling the shifts.
HEDGE_AMONG_BREAKS = HEDGE._replace(climbing=(2e-2, 1e-3), effort_per_pair=40_000)
# Last, of equally cheap plans, it seeks the one with the least cleaning.
TIDY = Cooling(
    climbing=(1e-2, 1e-4),
    softness=(1e-14, 1e-14),
    effort_per_pair=200_000,
    epochs=30,
    only_ties=True,
)

RUNNERS_UP = 3
EFFORT_PER_PAIR = 4.8e5  # of orders. The default effort grows with the square of the book.
LEAST_EFFORT = 6e7  # by default, however small the book
MOST_EFFORT = 2e9  # by default, which bounds the wait on a large one
PLAIN_PYTHON = 5000  # It is about this many times slower than compiled code.
FEW_AMONG_BREAKS = 80  # orders. With more, there is no time to search hot over scenarios.


class Phase(NamedTuple):
    cooling: Cooling
    samples: Samples
    share: float  # of the effort. The shares need not add up to 1.


class Found(NamedTuple):
    sequences: Sequences
    interrupted: bool
    runners_up: tuple[Sequences, ...] = ()  # the next best of other walkers


def search(
    problem: PlanningProblem,
    samples: Samples | None,
    rng: np.random.Generator,
    seconds: float | None = None,
    progress_bar: bool = False,
    start: Sequences | None = None,
    gently: bool = False,
    effort: float | None = None,
    first: PlanningProblem | None = None,
    anchor: Anchor | None = None,
    share: float = 1.0,
) -> Found:
    """The best sequences found. They keep every rule if any that were met do.

    Parameters
    ----------
    start
        Sequences to begin from, which may lack some of the orders.
    gently
        Stay near them.
    effort
        How much to search, unless `seconds` is given. It is counted in orders placed.
    first
        The problem to explore at known times, if it is not the same as over the scenarios.
    anchor
        What it costs to depart from an earlier schedule. `start` must hold its frozen orders.
    share
        Of the default effort.
    """
    if not len(problem.orders):
        return Found(((),) * len(problem.plant.units), False)
    if problem.plant.rules.is_multi_stage:
        from batchsched_planner.search.multi_stage.search import (
            search_multi_stage,  # Others need not load it.
        )

        ample = EFFORT_PER_PAIR * max(len(problem.orders), 3) ** 2
        effort = min(effort, ample) if effort else share * min(ample, MOST_EFFORT)
        effort = seconds * EFFORT_PER_SECOND / 2 if seconds else effort  # Its steps take longer.
        (best, *others), interrupted = search_multi_stage(
            problem,
            first,
            samples,
            rng,
            effort=effort / (PLAIN_PYTHON if JIT_IS_OFF else 1),
            seconds=seconds,
            start=start,
            gently=gently,
            anchor=anchor,
            progress_bar=progress_bar,
        )
        return Found(best, interrupted, tuple(others[:RUNNERS_UP]))
    shop = shop_of(problem, anchor)
    tours = first_tours = first_tour(problem, shop, start)[None]
    has_cleaning = bool((shop.plant.cleaning_tables > 0).any())
    few_among_breaks = (
        bool(problem.plant.rules.calendars) and len(problem.orders) <= FEW_AMONG_BREAKS
    )
    phases = _phases(samples, gently, has_cleaning, few_among_breaks)
    all_shares = sum(phase.share for phase in phases)
    if seconds:
        effort = seconds * EFFORT_PER_SECOND / all_shares
    elif not effort:
        effort = LARGE_PLANT_EFFORT if is_large(problem) else default_effort(len(problem.orders))
        effort *= share
    if JIT_IS_OFF:
        effort /= PLAIN_PYTHON

    interrupted = False
    shares_spent = 0.0
    population: Population | Rebuilders | None = None
    bar = new_bar(wanted=progress_bar, desc="planning", total=100, unit="%")
    try:
        Population(shop, no_samples(), tours, rng).compile()
        rebuilds = only_the_makespan_counts(shop) and not anchor
        rebuilders = Rebuilders(shop, tours[0], rng) if rebuilds else None
        began = time.perf_counter()
        for cooling, phase_samples, part in phases:
            deadline = began + seconds * (shares_spent + part) / all_shares if seconds else None
            budget = Budget(effort * part, deadline)
            if rebuilders and cooling is EXPLORE:
                population = rebuilders
                epochs = population.anneal(budget)
            else:
                phase_shop = shop_of(first, anchor) if first and cooling is EXPLORE else shop
                if anchor:  # What paid at known times may not pay over scenarios.
                    tours = np.insert(tours, 1, first_tours[0], axis=0)
                population = Population(phase_shop, phase_samples, tours, rng)
                epochs = population.anneal(cooling, budget)
            for done in epochs:
                bar.update(round(100 * (shares_spent + part * done) / all_shares) - bar.n)
            tours = population.ranked()
            shares_spent += part
    except KeyboardInterrupt:
        if population is None:  # It is still compiling, so there is nothing worth keeping.
            raise
        interrupted = True
        tours = population.ranked()
    finally:
        bar.close()
    best, *others = dict.fromkeys(sequences_of(tour, problem.orders) for tour in tours)
    return Found(best, interrupted, tuple(others[:RUNNERS_UP]))


def _phases(
    samples: Samples | None, gently: bool, has_cleaning: bool, few_among_breaks: bool
) -> list[Phase]:
    known_times = no_samples()
    final_samples = known_times if samples is None else samples
    if gently:
        return [Phase(POLISH._replace(climbing=(1e-6, 1e-7)), final_samples, 0.15)]
    if samples is None:
        phases = [Phase(EXPLORE, known_times, 0.85), Phase(POLISH, known_times, 0.09)]
    else:
        for_the_mean = samples._replace(beta=1.0)
        phases = [Phase(EXPLORE, known_times, 0.3), Phase(HEDGE, for_the_mean, 0.62)]
        if few_among_breaks:
            phases = [
                Phase(EXPLORE, known_times, 0.1),
                Phase(HEDGE_AMONG_BREAKS, for_the_mean, 0.72),
            ]
        if samples.beta < 1:  # The CVaR starts from the best plan for the mean, so is no worse.
            phases.append(Phase(HEDGE, samples, 0.5))
    if has_cleaning:
        phases.append(Phase(TIDY, final_samples, 0.06))
    return phases


def default_effort(orders: int) -> float:
    return min(max(EFFORT_PER_PAIR * orders**2, LEAST_EFFORT), MOST_EFFORT)
