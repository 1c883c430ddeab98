"""How `adaptive` reacts on a plant. That is settled once, in selection scenarios."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios
from batchsched.simulator import Outcomes
from batchsched_planner.engine.evaluation import evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.playing import Decider, play_each
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.scheduler import EngineScheduler
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.reservations import first_plan
from batchsched_planner.schedulers.paired_trial import (
    Gain,
    count_to_hold,
    expected_orders,
    is_cheaper,
    selection_scenarios,
)
from batchsched_planner.schedulers.priority.priority_policy import Lookahead, PriorityPolicy
from batchsched_planner.schedulers.priority.shipped import shipped_weights
from batchsched_planner.schedulers.priority.training import train_priority
from batchsched_planner.schedulers.replanners.conditional_scenarios import pool_of
from batchsched_planner.schedulers.replanners.margins import NO_MARGINS, OVER_SCENARIOS, Margins
from batchsched_planner.schedulers.replanners.replanning import follower_of, with_the_best_opening
from batchsched_planner.search.planning import safest_sequences

MOST_CAMPAIGNS = 5000  # pairs of an order and a unit. With more, scenarios fill the memory.
STRETCH = 1.1  # This margin served generated plants best.
COMPLETION_WEIGHT = 0.1  # So did this one, for plants with demand.
MANY_ORDERS = 300  # With fewer, the tail is replanning's strength, and a short trial shows none.

# A plant's upset is the cost of its fixed plan over that of `learned`. The higher it is, the less
# is gained by planning far ahead. These are rough fits to the benchmark and generated plants.
LEAST_UPSET = 1.15  # for a priority policy to have a chance against replanning
EVEN_UPSET = 1.5  # at which neither is the likelier winner
GAIN_PER_UPSET = 0.2  # the policy's, for each unit of log(upset / EVEN_UPSET)
PRIOR_ERROR = 0.1  # of that gain, by which plants differ
BUSY = 100  # orders. Replanning then has too little effort for each.
GAIN_IF_BUSY = Gain(0.15, 0.06)  # and at least as upset as EVEN_UPSET

# These bound the time of the choice. Each counts the orders in all of a step's scenarios.
ORDERS_TO_MEASURE = 12_000  # the upset
ORDERS_TO_TUNE = 4000  # for each candidate
ORDERS_TO_TRY = 2400  # the policy against replanning
TUNING_ITERATIONS = 30
TUNING_POPULATION = 16


class ReplanningFrom(EngineScheduler):
    """From a given plan: in scenarios if there is room for them, and else at mean times."""

    def __init__(self, plant: ExtendedPlant, plan: Sequences, beta: float) -> None:
        super().__init__()
        self._plan, self._beta, self._margins = plan, beta, NO_MARGINS
        if _has_room_for_scenarios(plant):
            self._margins = OVER_SCENARIOS
            pool_of(plant)  # once, and not in each thread
        elif plant.uncertain:
            self._margins = Margins(stretch=STRETCH)
        if plant.rules.demand:
            self._margins = self._margins._replace(completion_weight=COMPLETION_WEIGHT)

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        return play_each(plant, self._new_decider, scenarios)

    def _new_decider(self, plant: ExtendedPlant, done: Progress | None = None) -> Decider:
        return follower_of(plant, self._plan, self._margins, done, beta=self._beta)


@lru_cache(maxsize=8)
def best_for(plant: ExtendedPlant, beta: float) -> EngineScheduler:
    plan, *_ = safest_sequences(plant, beta) or [first_plan(plant, Progress())]
    if beta == 1 and _has_room_for_scenarios(plant) and not plant.rules.is_multi_stage:
        plan = with_the_best_opening(plant, plan)
    replanning = ReplanningFrom(plant, plan, beta)
    if not plant.rules.disrupted or (beta < 1 and len(plant.orders) < MANY_ORDERS):
        return replanning
    if (upset := _upset(plant, plan)) < LEAST_UPSET:
        return replanning
    policy, prior = _tuned_lookahead(plant, beta), _prior(plant, upset)
    return policy if is_cheaper(plant, policy, replanning, prior, ORDERS_TO_TRY) else replanning


def _has_room_for_scenarios(plant: ExtendedPlant) -> bool:
    return plant.uncertain and bool(plant.can_make.sum() <= MOST_CAMPAIGNS)


def _upset(plant: ExtendedPlant, plan: Sequences) -> float:
    scenarios = selection_scenarios(plant, ORDERS_TO_MEASURE)
    fixed, reacting = (
        evaluate(plant, each, scenarios).mean
        for each in (FixedPlan(plant, plan), PriorityPolicy(shipped_weights()))
    )
    return fixed / max(reacting, 1e-9)


def _prior(plant: ExtendedPlant, upset: float) -> Gain:
    """Of the priority policy's gain over replanning."""
    if upset >= EVEN_UPSET and expected_orders(plant) >= BUSY:
        return GAIN_IF_BUSY
    return Gain(min(GAIN_PER_UPSET * np.log(upset / EVEN_UPSET), PRIOR_ERROR), PRIOR_ERROR)


def _tuned_lookahead(plant: ExtendedPlant, beta: float) -> Lookahead:
    samples = count_to_hold(plant, ORDERS_TO_TUNE)
    aim: dict[str, Any] = {"samples": samples} if beta == 1 else {"objective": "cvar", "beta": beta}
    tuned = train_priority(plant, population=TUNING_POPULATION, iterations=TUNING_ITERATIONS, **aim)
    policy: PriorityPolicy = tuned.policy
    return Lookahead(policy._weights)
