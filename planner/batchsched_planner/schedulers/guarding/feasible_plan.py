"""The guard for multi-stage work, where a choice on one unit can cost a hard time on another.

In place of chains, it holds a whole plan, which shows that all that waits can still be made. A
choice is allowed if that plan, with the task moved to its front, has no more forbidden successions
and misses hard times by no more. So a unit's next task in the plan is allowed, unless it takes the
room that `room_for_demand.py` keeps for new orders.
"""

import numpy as np

from batchsched.support.compiled import hot, inlined, inner, signed
from batchsched_planner.engine.known import BEGUN, NO_TASK, WAITING, Known
from batchsched_planner.engine.plans.multi_stage_insertion import (
    TaskList,
    drop_ended,
    judge_list,
    listed,
    next_on,
    put_in,
    take_out,
)
from batchsched_planner.engine.plans.outlook import look_from
from batchsched_planner.engine.run_state import NO_UNIT, calls_its_crew
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.schedulers.guarding.room_for_demand import (
    closed_to_demand,
    keeps_room,
    take_in_new_orders,
)


@inner
def feasible_plan_allows(
    plant: PackedPlant, known: Known, feasible_plan: TaskList, task: int, unit: int, commit: bool
) -> bool:
    """Whether the unit may take the task next. If so, and with `commit`, the plan follows."""
    if task == next_on(known, feasible_plan, unit, np.int64(0))[0]:
        return keeps_room(plant, known, feasible_plan, task)
    if feasible_plan.unit_of[task] == NO_UNIT or known.tasks[task].status != WAITING:
        return False
    drop_ended(known, feasible_plan)
    look_from(plant, known, feasible_plan.outlook.origin)
    before, old_unit = judge_list(plant, known, feasible_plan), feasible_plan.unit_of[task]
    closed_before = closed_to_demand(plant, known, feasible_plan, signed(NO_TASK))
    old_place = put_first(feasible_plan, task, unit)
    after = judge_list(plant, known, feasible_plan)
    allowed = after.forbidden <= before.forbidden and after.overrun <= before.overrun + 1e-6
    allowed = allowed and closed_to_demand(plant, known, feasible_plan, task) <= closed_before
    if not (allowed and commit):
        take_out(feasible_plan, np.int64(0))
        put_in(feasible_plan, task, old_place)
        feasible_plan.unit_of[task] = old_unit
    return allowed


@inlined
def put_first(feasible_plan: TaskList, task: int, unit: int) -> int:
    """Returns the place that it had."""
    place = 0
    while feasible_plan.tasks[place] != task:
        place += 1
    take_out(feasible_plan, place)
    put_in(feasible_plan, task, np.int64(0))
    feasible_plan.unit_of[task] = unit
    return place


@inner
def must_take(plant: PackedPlant, known: Known, feasible_plan: TaskList, unit: int) -> int:
    """The task that a free unit must take unless it takes another, or NO_TASK. While hard times
    are to come, the plan stays feasible only if no unit lets its time slip."""
    task = next_on(known, feasible_plan, unit, np.int64(0))[0]
    if task == NO_TASK:
        return NO_TASK
    if known.tasks[task].status != WAITING and not calls_its_crew(
        plant, known.run_state, task, unit
    ):
        return NO_TASK
    for other in listed(feasible_plan):
        given, is_held = (
            plant.tasks[other],
            known.units[feasible_plan.unit_of[other]].running == other,
        )
        has_hard_time = min(given.deadline, given.fixed_start) < np.inf
        if has_hard_time and (known.tasks[other].status != BEGUN or is_held):
            return task if keeps_room(plant, known, feasible_plan, task) else NO_TASK
    return NO_TASK


@hot
def must_take_from_python(
    plant: PackedPlant, known: Known, feasible_plan: TaskList, unit: int
) -> int:
    return must_take(plant, known, feasible_plan, unit)


@hot
def take_in_new_orders_from_python(
    plant: PackedPlant, known: Known, feasible_plan: TaskList
) -> None:
    take_in_new_orders(plant, known, feasible_plan)
