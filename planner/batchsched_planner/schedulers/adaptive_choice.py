"""How `adaptive` reacts on a plant. That is settled once, in selection scenarios."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from batchsched.metrics import conditional_value_at_risk
from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.simulator import Outcomes
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.evaluation import evaluate
from batchsched_planner.engine.playing import Decider, play_each
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.scheduler import EngineScheduler
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.reservations import first_plan
from batchsched_planner.schedulers.priority.priority_policy import Lookahead, PriorityPolicy
from batchsched_planner.schedulers.priority.shipped import shipped_weights
from batchsched_planner.schedulers.priority.training import train_priority
from batchsched_planner.schedulers.replanners.conditional_scenarios import pool_of
from batchsched_planner.schedulers.replanners.margins import NO_MARGINS, Margins
from batchsched_planner.schedulers.replanners.replanning import (
    at_mean_times,
    in_scenarios,
    with_the_best_opening,
)
from batchsched_planner.search.planning import safest_sequences

MOST_CAMPAIGNS = 5000  # pairs of an order and a unit. With more, scenarios fill the memory.
MANY_ORDERS = 300  # From here on, a priority policy is worth the time that tuning takes.
ORDERS_IN_THE_TRIAL = 800  # in all the selection scenarios, which bounds the trial's time
FEWEST_SCENARIOS = 4  # in that trial, however large the plant
MOST_SCENARIOS = 16  # and however small
CLEAR_GAIN = 1.5  # standard errors
STRETCH = 1.1  # This margin served generated plants best.
COMPLETION_WEIGHT = 0.1  # So did this one, for plants with demand.


class ReplanningFrom(EngineScheduler):
    """From a given plan: in scenarios if there is room for them, and else at mean times."""

    def __init__(self, plant: ExtendedPlant, plan: Sequences, beta: float) -> None:
        super().__init__()
        self._plan, self._beta = plan, beta
        self._in_scenarios = _has_room_for_scenarios(plant)
        self._margins = (
            Margins(completion_weight=COMPLETION_WEIGHT) if plant.rules.demand else NO_MARGINS
        )
        if self._in_scenarios:
            pool_of(plant)  # once, and not in each thread
        elif plant.uncertain:
            self._margins = self._margins._replace(stretch=STRETCH)

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        return play_each(plant, self._new_decider, scenarios)

    def _new_decider(self, plant: ExtendedPlant) -> Decider:
        return self.follower(plant)

    def follower(self, plant: ExtendedPlant, done: Progress | None = None) -> Decider:
        if self._in_scenarios:
            return in_scenarios(plant, self._plan, self._margins, self._beta, done)
        return at_mean_times(plant, self._plan, self._margins, 1.0, done)


@lru_cache(maxsize=8)
def best_for(plant: ExtendedPlant, beta: float) -> EngineScheduler:
    plan, *_ = safest_sequences(plant, beta) or [first_plan(plant)]
    if beta == 1 and _has_room_for_scenarios(plant) and not plant.rules.is_multi_stage:
        plan = with_the_best_opening(plant, plan)
    replanning = ReplanningFrom(plant, plan, beta)
    if not plant.rules.disrupted:  # The plan then stays good, and a priority policy never wins.
        return replanning
    if beta < 1 and len(plant.orders) < MANY_ORDERS:
        return replanning  # The shipped policy aims at the mean, and a short trial shows no tail.
    policy = Lookahead(_weights_for(plant, beta))
    count = int(np.clip(ORDERS_IN_THE_TRIAL / len(plant.orders), FEWEST_SCENARIOS, MOST_SCENARIOS))
    scenarios = draw_scenarios(plant, count, stream="selection")
    costs = [_costs(plant, each, scenarios) for each in (policy, replanning)]
    # On a large plant, neither is the likelier winner, so any gain decides.
    errors = CLEAR_GAIN if len(plant.orders) < MANY_ORDERS else 0
    return policy if is_cheaper(costs[0], costs[1], beta, errors) else replanning


def _has_room_for_scenarios(plant: ExtendedPlant) -> bool:
    return plant.uncertain and bool(plant.can_make.sum() <= MOST_CAMPAIGNS)


def is_cheaper(costs: FloatArray, others: FloatArray, beta: float, errors: float) -> bool:
    """On average by so many standard errors. So few scenarios say little of the tail, so the CVaR
    only has to be no worse."""
    gains = others - costs
    error = gains.std(ddof=1) / np.sqrt(len(gains))
    tail, other_tail = -conditional_value_at_risk(-np.array([costs, others]), beta)
    return bool(gains.mean() > errors * error and tail <= other_tail)


def _weights_for(plant: ExtendedPlant, beta: float) -> FloatArray:
    if len(plant.orders) < MANY_ORDERS:
        return shipped_weights()
    objective = ("mean", 0.2) if beta == 1 else ("cvar", beta)
    policy: PriorityPolicy = train_priority(plant, *objective, iterations=30).policy
    return policy._weights


def _costs(plant: ExtendedPlant, scheduler: EngineScheduler, scenarios: Scenarios) -> FloatArray:
    """A broken rule must never look cheap."""
    result = evaluate(plant, scheduler, scenarios)
    return result.costs + plant.horizon * plant.time_step * ~result.feasible
