"""Keeping deadlines by chance, on scenarios that the search did not see.

A search favours the plans that were lucky in its own scenarios. So its result is tried in others,
and where it misses a deadline too often there, the search goes on with a stricter limit.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.simulator import UNFINISHED
from batchsched_planner.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.deadline_margins import earlier_by, misses_allowed
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import most_extended_scenarios
from batchsched_planner.search.annealing.memory import Samples
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.search_clock import SearchClock

ROUNDS = 3  # further searches, for deadlines that are missed too often
STRICTER = 0.85  # tightens the allowed misses a little extra, so that one more round will do
LENIENT = 1.2  # about two standard errors of a share of 5%, in 2,048 scenarios
AS_SAFE = 0.005  # A smaller difference in the share of misses is noise.
SHARE_FOR_RIVALS = 0.3  # of the seconds that are left, to try more than a search's best plan


class DeadlineTrial(NamedTuple):
    """A plan in the selection scenarios."""

    schedule: FixedPlan
    evaluation: ExtendedEvaluation
    at_risk: dict[int, float]  # the share of misses of each planned order that has too many

    @property
    def excess(self) -> float:
        allowed = misses_allowed(self.schedule.plant)
        return sum(misses - allowed for misses in self.at_risk.values())


def selection_scenarios(
    plant: ExtendedPlant, seed: int, clock: SearchClock | None = None
) -> Scenarios:
    """Enough to tell 5% from 6%, unless the plant is large or time is short."""
    count = min(100_000 / len(plant.orders), 2e7 / plant.batches.sum(), 10_000)
    count = int(min(max(count, 500), most_extended_scenarios(plant)))
    count = clock.scenarios_for_trials(count) if clock else count
    return draw_scenarios(plant, count, seed=seed, stream="selection")


def tried(schedule: FixedPlan, scenarios: Scenarios) -> DeadlineTrial:
    plant = schedule.plant
    evaluation = evaluate(plant, schedule, scenarios)
    shares = zip(plant.rules.deadlines, evaluation.chance_past_deadline.values(), strict=True)
    beyond_help = {*schedule.progress.orders, *schedule.progress.lost_deadlines}
    at_risk = {
        order: misses
        for order, misses in shares
        if misses > misses_allowed(plant) and order not in beyond_help
    }
    return DeadlineTrial(schedule, evaluation, at_risk)


def as_safe_as_any(trials: Sequence[DeadlineTrial]) -> list[DeadlineTrial]:
    least = min(trial.excess for trial in trials)
    return [trial for trial in trials if trial.excess <= (least + AS_SAFE if least else 0)]


def safest_and_cheapest(
    schedules: Sequence[FixedPlan],
    problem: PlanningProblem,
    samples: Samples,
    scenarios: Scenarios,
    search_on: Callable[[FixedPlan, Samples], Sequence[FixedPlan]],
    clock: SearchClock,
) -> DeadlineTrial:
    """The cheapest of these valid plans that keeps every deadline, or that comes nearest."""

    def all_tried(rivals: Sequence[FixedPlan]) -> list[DeadlineTrial]:
        return [tried(each, scenarios) for each in clock.in_time(rivals, SHARE_FOR_RIVALS)]

    def best_of(trials: Sequence[DeadlineTrial]) -> DeadlineTrial:
        return min(as_safe_as_any(trials), key=lambda trial: trial.evaluation.cvar(samples.beta))

    trials = all_tried(schedules)
    latest = best_of(trials)
    for round_number in range(ROUNDS):
        if not latest.at_risk:
            break
        samples = _stricter(samples, problem, latest, moves_deadlines=round_number > 0)
        if not (found := all_tried(search_on(latest.schedule, samples))):
            break
        trials += found
        latest = best_of(found)
    return best_of(trials)


def more_lenient(samples: Samples) -> Samples:
    promises = samples.promises.copy()
    promises["misses"] *= LENIENT
    return samples._replace(promises=promises)


def _stricter(
    samples: Samples, problem: PlanningProblem, trial: DeadlineTrial, moves_deadlines: bool
) -> Samples:
    """Allow fewer misses. If the search sees none at all, only an earlier deadline shows it any."""
    plant, promises = problem.plant, samples.promises.copy()
    unit_of = {campaign.order: campaign.unit for campaign in trial.schedule.campaigns}
    for order, misses in trial.at_risk.items():
        if misses > 3 * misses_allowed(plant) + 0.05 and not moves_deadlines:
            continue  # The search has seen that, and needs more time rather than a stricter limit.
        promise = promises[np.searchsorted(problem.orders, order)]
        promise["misses"] *= STRICTER * max(misses_allowed(plant) / misses, 0.5)
        if moves_deadlines:
            ends = trial.evaluation.completion[:, order]
            ends = np.where(ends == UNFINISHED, plant.horizon, ends)
            late_end = np.quantile(ends, plant.rules.deadline_chance, method="higher")
            deadline = plant.rules.deadlines[order]
            earlier = earlier_by(plant, unit_of[order], deadline, float(late_end))
            promise["deadline"] = min(promise["deadline"], earlier)
    return samples._replace(promises=promises)
