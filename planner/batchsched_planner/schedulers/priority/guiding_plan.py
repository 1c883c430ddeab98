"""The plan that a priority policy may look at. It is made once for a plant, by a short search."""

from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import draw_scenarios, generator
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.queues import queues_of
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import NO_UNIT
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.reservations import first_plan
from batchsched_planner.schedulers.priority.rule import Guide
from batchsched_planner.search.large_plants import is_large, with_buffers
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled, scenario_count
from batchsched_planner.search.samples.stratified import stratified_scenarios
from batchsched_planner.search.search import default_effort, search

SHARE_OF_EFFORT = 0.25  # of the default effort of `plan`
MOST_EFFORT = 5e8  # bounds the wait on a large plant
MOST_SCENARIOS = 256  # to search over
EFFORT_EACH = 3e5  # for each scenario, so that a shorter search gets fewer
MANY_ORDERS = 200  # With more, so short a search has no time for scenarios.
MOST_TRUST = 16.0


def guide_of(plant: ExtendedPlant, plan: Sequences) -> Guide:
    """As yet with no trust in the plan."""
    unit_of = np.full(len(plant.orders), NO_UNIT, np.int64)
    for unit, sequence in enumerate(plan):
        unit_of[list(sequence)] = unit
    return Guide(queues_of(plan, spare_places=0), unit_of, np.zeros(0), 0.0, False)


def trusted(guide: Guide, weights: FloatArray, calm: float) -> Guide:
    """The trust is the odds of the calm, so that a calm of a half takes the weights as they are."""
    trust = MOST_TRUST if calm == 1 else min(calm / (1 - calm), MOST_TRUST)
    return guide._replace(weights=weights, trust=float(trust), is_binding=calm == 1)


@lru_cache(maxsize=16)
def guiding_plan(
    plant: ExtendedPlant, most_effort: float, done: Progress, beta: float
) -> Sequences | None:
    """For the order book. None if the search found no plan that keeps every rule."""
    # With hard times, it must be the plan in which the guard has reserved their places.
    has_hard_times = plant.rules.has_hard_times
    plan = first_plan(plant, done) if has_hard_times else _searched(plant, most_effort, done, beta)
    return None if FixedPlan(plant, plan, done).broken_rules() else plan


def _searched(plant: ExtendedPlant, most_effort: float, done: Progress, beta: float) -> Sequences:
    problem, samples = PlanningProblem.remaining(plant, done), None
    waiting = len(problem.orders)
    if plant.uncertain_due_dates or plant.uncertain_batch_times or plant.rules.failures:
        if waiting > MANY_ORDERS or is_large(problem):
            problem = with_buffers(problem, beta)[0]
        elif waiting:
            count = min(scenario_count(problem), MOST_SCENARIOS, int(most_effort / EFFORT_EACH))
            if beta < 1:  # A tail needs all that `plan` would take.
                scenarios = stratified_scenarios(problem.plant, scenario_count(problem), seed=0)
            else:
                scenarios = draw_scenarios(problem.plant, count, stream="training")
            problem, samples = sampled(problem, done, scenarios, beta, seed=0)
    effort = min(SHARE_OF_EFFORT * default_effort(waiting), most_effort)
    found = search(problem, samples, generator(0, "search"), effort=effort)
    if found.interrupted:  # Half a plan must not be cached.
        raise KeyboardInterrupt
    return found.sequences
