"""Our own schedulers, taken up from progress and not from time 0.

What a scheduler tunes to a plant stays as it is. Any plan that it follows or looks at is made anew
for the work that is left.
"""

from typing import TypeGuard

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
from batchsched_planner.schedulers.replanners.replanning import follower_of, plan_of_the_rest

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
        margins = scheduler._margins or tuned_margins(whole)
        plan = plan_of_the_rest(left, margins.stretch, done)
        return follower_of(plant, plan, margins, done, scheduler._effort)
    dispatcher = Dispatcher(plant, done=done)
    if isinstance(scheduler, Lookahead):
        return LookaheadDecider(dispatcher, _with_own_calm(scheduler._weights, whole))
    return PriorityDecider(dispatcher, _with_own_calm(scheduler._weights_for(whole), whole))


def adaptive_from(
    plan: Sequences, adaptive: Adaptive, left: ExtendedPlant, done: Progress
) -> Decider:
    """`plan` holds just the orders that are left."""
    plant = with_time_to_finish(left, done)
    return ReplanningFrom(plant, plan, adaptive._beta)._new_decider(plant, done)


def _with_own_calm(weights: FloatArray, plant: ExtendedPlant) -> FloatArray:
    return with_calm(weights, dispatcher_of(plant).calm(weights)) if calm_of(weights) else weights
