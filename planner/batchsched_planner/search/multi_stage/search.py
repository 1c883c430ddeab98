"""`search`, for a plant with stages, washes or crews."""

import time

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.progress_bars import new_bar
from batchsched_planner.search.annealing.memory import Anchor, Samples
from batchsched_planner.search.annealing.population import Budget
from batchsched_planner.search.multi_stage.first_plan import first_plan
from batchsched_planner.search.multi_stage.network import draws_of, network_of
from batchsched_planner.search.multi_stage.phases import MultiStageSearch
from batchsched_planner.search.problem import PlanningProblem


def search_multi_stage(
    problem: PlanningProblem,
    first: PlanningProblem | None,
    samples: Samples | None,
    rng: np.random.Generator,
    *,
    effort: float,
    seconds: float | None,
    start: Sequences | None,
    gently: bool,
    anchor: Anchor | None,
    progress_bar: bool,
) -> tuple[list[Sequences], bool]:
    """The best sequences first, and whether Ctrl-C was heard. With `seconds`, the effort is only
    a guess at what they allow."""
    network, plant = network_of(problem, anchor), problem.plant
    draws = None if samples is None else draws_of(samples, problem.orders, len(plant.orders))
    search = MultiStageSearch(network, first_plan(problem, start), rng)
    search.compile(network)
    explored = network_of(first, anchor) if first else network
    phases = search.phases(explored, network, draws, effort, gently)
    all_shares, shares_spent = sum(phase.share for phase in phases), 0.0
    interrupted, began = False, time.perf_counter()
    with new_bar(wanted=progress_bar, desc="planning", total=100, unit="%") as bar:
        for run, share in phases:
            deadline = began + seconds * (shares_spent + share) / all_shares if seconds else None
            try:
                for done in run(Budget(effort * share / (all_shares if seconds else 1), deadline)):
                    bar.update(round(100 * (shares_spent + share * done) / all_shares) - bar.n)
            except KeyboardInterrupt:
                interrupted = True
            search.end_phase()
            shares_spent += share
            if interrupted:
                break
    return [plan.sequences(len(plant.units)) for plan in search.plans], interrupted
