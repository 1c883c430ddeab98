"""One search for the best sequences, on one stage or on several."""

from typing import NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.compiled import JIT_IS_OFF
from batchsched_planner.search.annealing.memory import Anchor, Samples
from batchsched_planner.search.cooling import Search, run_phases
from batchsched_planner.search.large_plants import LARGE_PLANT_EFFORT, is_large
from batchsched_planner.search.one_stage import OneStageSearch
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.request import SearchRequest

RUNNERS_UP = 3
EFFORT_PER_PAIR = 4.8e5  # of orders. The default effort grows with the square of the book.
LEAST_EFFORT = 6e7  # by default, however small the book
MOST_EFFORT = 2e9  # by default, which bounds the wait on a large one
EFFORT_PER_SECOND = 250_000_000  # a first guess, for two cores
PLAIN_PYTHON = 5000  # It is about this many times slower than compiled code.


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

    `SearchRequest` explains most of the arguments. Unless `seconds` is given, it spends `effort`,
    which is counted in orders placed, or else a `share` of the default effort.
    """
    if not len(problem.orders):
        return Found(((),) * len(problem.plant.units), False)
    request = SearchRequest(problem, samples, start, gently, first, anchor)
    method: Search
    if problem.plant.rules.is_multi_stage:
        from batchsched_planner.search.multi_stage.phases import (
            MultiStageSearch,  # Others need not load it.
        )

        ample = EFFORT_PER_PAIR * max(len(problem.orders), 3) ** 2
        effort = min(effort, ample) if effort else share * min(ample, MOST_EFFORT)
        effort = seconds * EFFORT_PER_SECOND / 2 if seconds else effort  # Its steps take longer.
        method = MultiStageSearch(request, rng, effort)
    else:
        usual = LARGE_PLANT_EFFORT if is_large(problem) else default_effort(len(problem.orders))
        effort = seconds * EFFORT_PER_SECOND if seconds else effort or usual * share
        method = OneStageSearch(request, rng)
    effort /= PLAIN_PYTHON if JIT_IS_OFF else 1
    interrupted = run_phases(method, effort, seconds, progress_bar)
    best, *others = method.ranked()
    return Found(best, interrupted, tuple(others[:RUNNERS_UP]))


def default_effort(orders: int) -> float:
    return min(max(EFFORT_PER_PAIR * orders**2, LEAST_EFFORT), MOST_EFFORT)
