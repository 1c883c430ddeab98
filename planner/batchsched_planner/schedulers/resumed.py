"""Our own schedulers, taken up from progress and not from time 0.

What a scheduler tunes to a plant stays as it is. Any plan that it follows or looks at is made anew
for the work that is left.
"""

from typing import TypeGuard

from batchsched.metrics import value_at_risk
from batchsched.milp.problem import Sequences
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.playing import Decider
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.reported.resuming import with_time_to_finish
from batchsched_planner.engine.scheduler import EngineScheduler
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.adaptive import Adaptive
from batchsched_planner.schedulers.adaptive_choice import ReplanningFrom, best_for
from batchsched_planner.schedulers.guarding.reservations import first_plan, safest_from
from batchsched_planner.schedulers.priority.dispatcher import (
    Dispatcher,
    PriorityDecider,
    dispatcher_of,
)
from batchsched_planner.schedulers.priority.features import calm_of, with_calm
from batchsched_planner.schedulers.priority.lookahead import LookaheadDecider
from batchsched_planner.schedulers.priority.priority_policy import Lookahead, PriorityRule
from batchsched_planner.schedulers.replanners.hedging import Replanning, tuned_margins
from batchsched_planner.schedulers.replanners.margins import Margins
from batchsched_planner.schedulers.replanners.multi_stage_scenario_replanning import (
    MultiStageScenarioReplanner,
)
from batchsched_planner.schedulers.replanners.replanning import plan_of_the_rest, replanner_for
from batchsched_planner.schedulers.replanners.scenario_replanning import ScenarioReplanner
from batchsched_planner.search.tours import tour_of

Resumable = Adaptive | Lookahead | PriorityRule | Replanning


def can_be_resumed(scheduler: object) -> TypeGuard[Resumable]:
    """A subclass that has changed the choices must be asked step by step."""
    ways_to_choose = EngineScheduler.__call__, Adaptive.__call__
    return isinstance(scheduler, Resumable) and type(scheduler).__call__ in ways_to_choose


def resumed(
    scheduler: Resumable, whole: ExtendedPlant, left: ExtendedPlant, done: Progress
) -> Decider:
    """`whole` is the plant as its file has it. In `left`, a part-made order is only its rest."""
    plant = with_time_to_finish(left, done)
    if isinstance(scheduler, Adaptive):
        chosen = best_for(whole, scheduler._beta) if whole.rules.disrupted else None
        if isinstance(chosen, Lookahead):
            return resumed(chosen, whole, left, done)
        plan, *_ = safest_from(left, done, scheduler._beta) or [first_plan(left, done)]
        return adaptive_from(plan, scheduler, left, done)
    if isinstance(scheduler, Replanning):
        margins = Margins(*scheduler._margins or tuned_margins(whole))
        plan = plan_of_the_rest(left, margins.stretch, done)
        return replanner_for(plant, margins, scheduler._effort, plan, done)
    dispatcher = Dispatcher(plant, done=done)
    if isinstance(scheduler, Lookahead):
        return LookaheadDecider(plant, _with_own_calm(scheduler._weights, whole), dispatcher)
    return PriorityDecider(dispatcher, _with_own_calm(scheduler._weights_for(whole), whole))


def adaptive_from(
    plan: Sequences, adaptive: Adaptive, left: ExtendedPlant, done: Progress
) -> Decider:
    """`plan` holds just the orders that are left."""
    plant = with_time_to_finish(left, done)
    way = ReplanningFrom(plant, plan, adaptive._beta)
    if not way._in_scenarios:
        return replanner_for(plant, way._margins, 1, plan, done)
    if plant.rules.is_multi_stage:
        return MultiStageScenarioReplanner(plant, plan, way._margins, adaptive._beta, done)
    follower = _ResumedScenarioReplanner(plant, plan, way._margins, adaptive._beta)
    follower.go_on_from(done)
    return follower


def _with_own_calm(weights: FloatArray, plant: ExtendedPlant) -> FloatArray:
    return with_calm(weights, dispatcher_of(plant).calm(weights)) if calm_of(weights) else weights


class _ResumedScenarioReplanner(ScenarioReplanner):
    def go_on_from(self, done: Progress) -> None:
        super().go_on_from(done)
        self._record.go_on_from(done)
        if self._beta < 1:  # The worst scenarios are now those of what can still happen.
            self._update_shop()
            shop, _, to_judge = self._from_now()
            costs = self._judged(shop, to_judge, tour_of(self._plan)).costs
            self._tail_begins = -float(value_at_risk(-costs, self._beta))
