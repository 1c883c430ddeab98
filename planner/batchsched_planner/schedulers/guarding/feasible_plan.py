"""The guard for multi-stage work, where a choice on one unit can cost a hard time on another.

In place of chains, it holds a whole plan, which shows that all that waits can still be made. A
choice is allowed if that plan, with the task moved to its front, has no more forbidden successions
and misses hard times by no more. So a unit's next task in the plan is allowed, unless it takes the
room that `room_for_demand.py` keeps for new orders.
"""

from typing import Any

import numpy as np

from batchsched.support.compiled import hot, inlined, inner, signed
from batchsched_planner.engine.known import BEGUN, NO_TASK, WAITING, Known
from batchsched_planner.engine.plans.listed_plan import (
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
    plant: PackedPlant, known: Known, plan: Any, task: int, unit: int, commit: bool
) -> bool:
    """Whether the unit may take the task next. If so, and with `commit`, the plan follows."""
    if plan is None:
        return True
    if task == next_on(known, plan, unit, np.int64(0))[0]:
        return keeps_room(plant, known, plan, task)
    if plan.unit_of[task] == NO_UNIT or known.tasks[task].status != WAITING:
        return False
    drop_ended(known, plan)
    look_from(plant, known, plan.outlook.origin)
    before, old_unit = judge_list(plant, known, plan), plan.unit_of[task]
    closed_before = closed_to_demand(plant, known, plan, signed(NO_TASK))
    old_place = 0
    while plan.tasks[old_place] != task:
        old_place += 1
    _move(plan, old_place, np.int64(0), unit)
    after = judge_list(plant, known, plan)
    allowed = after.forbidden <= before.forbidden and after.overrun <= before.overrun + 1e-6
    allowed = allowed and closed_to_demand(plant, known, plan, task) <= closed_before
    if not (allowed and commit):
        _move(plan, np.int64(0), old_place, old_unit)
    return allowed


@inlined
def _move(plan: TaskList, place: int, new_place: int, unit: int) -> None:
    task = plan.tasks[place]
    take_out(plan, place)
    put_in(plan, task, new_place)
    plan.unit_of[task] = unit


@inner
def must_take(plant: PackedPlant, known: Known, plan: TaskList, unit: int) -> int:
    """The task that a free unit must take unless it takes another, or NO_TASK. While hard times
    are to come, the plan stays feasible only if no unit lets its time slip."""
    task = next_on(known, plan, unit, np.int64(0))[0]
    if task == NO_TASK:
        return NO_TASK
    is_waiting = known.tasks[task].status == WAITING
    if not (is_waiting or calls_its_crew(plant, known.run_state, task, unit)):
        return NO_TASK
    for other in listed(plan):
        given, is_held = plant.tasks[other], known.units[plan.unit_of[other]].running == other
        has_hard_time = min(given.deadline, given.fixed_start) < np.inf
        if has_hard_time and (known.tasks[other].status != BEGUN or is_held):
            return task if keeps_room(plant, known, plan, task) else NO_TASK
    return NO_TASK


@hot
def must_take_from_python(plant: PackedPlant, known: Known, plan: TaskList, unit: int) -> int:
    return must_take(plant, known, plan, unit)


@hot
def catch_up_plan(plant: PackedPlant, known: Known, plan: TaskList) -> bool:
    """Bring the plan and its origin up to date, and say whether a new order has come."""
    has_come = take_in_new_orders(plant, known, plan)
    drop_ended(known, plan)
    look_from(plant, known, plan.outlook.origin)
    return has_come
