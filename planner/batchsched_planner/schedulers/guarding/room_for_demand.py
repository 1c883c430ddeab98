"""Room for new orders in a plan of multi-stage work, where forbidden sequences could strand them.

The rule is that of `chains.py` for one stage: while orders may still come, no choice may close the
plan to them any further. A task that leads up to a hard time counts as taken already, so it is
never held back.
"""

from typing import Any

from batchsched.support.compiled import hot, inlined, inner, signed
from batchsched_planner.engine.known import NO_TASK, NOT_COME, Known
from batchsched_planner.engine.plans.listed_plan import (
    TaskList,
    drop_ended,
    judge_list,
    listed,
    sort_by,
)
from batchsched_planner.engine.plans.multi_stage_insertion import (
    BEHIND_ALL,
    find_room,
    first_open_place,
    insert_order,
    mark_what_stays_ahead,
    place_new_orders,
)
from batchsched_planner.engine.plans.outlook import look_from
from batchsched_planner.engine.run_state import NO_UNIT, copy_array
from batchsched_planner.model.packed import PackedPlant, cleaning_of, tasks_behind

# A plan is half open to a new order if that has something to follow, but there is no room for it.
OPEN = 0
HALF_OPEN = 1
CLOSED = 2
BROUGHT_FORWARD = 0.0  # a turn between `AHEAD_OF_ALL` and `BEHIND_ALL`


@inner
def take_in_new_orders(plant: PackedPlant, known: Known, plan: Any) -> bool:
    """Like `place_new_orders`, but another order may be moved to make room."""
    if plan is None or not place_new_orders(plant, known, plan):
        return False
    task = plant.booked
    while task < len(plant.tasks):
        is_left_out = known.tasks[task].status != NOT_COME and plan.unit_of[task] == NO_UNIT
        if is_left_out and _make_room(plant, known, plan, task, signed(NO_TASK)):
            insert_order(plant, known, plan, task)
        task = plant.tasks[task].last_task + 1
    return True


@inner
def keeps_room(plant: PackedPlant, known: Known, plan: TaskList, task: int) -> bool:
    """Whether a unit may take this task, which is its next in the plan."""
    closed = closed_to_demand(plant, known, plan, task)
    return closed == OPEN or closed <= closed_to_demand(plant, known, plan, signed(NO_TASK))


@inner
def closed_to_demand(plant: PackedPlant, known: Known, plan: TaskList, taken: int) -> int:
    """How far the plan is closed to new orders once a task is `taken`, which may be NO_TASK. It is
    summed over the rows of demand."""
    if known.clock[0].now >= plant.demand_until:
        return OPEN
    drop_ended(known, plan)
    closed = 0
    for last_task in plant.demand_tasks:
        first_task = last_task
        while first_task > 0 and plant.tasks[first_task - 1].last_task == last_task:
            first_task -= 1
        closed += _opening_for(plant, known, plan, first_task, taken)
    return closed


@hot
def closed_to_demand_from_python(plant: PackedPlant, known: Known, plan: TaskList) -> int:
    return closed_to_demand(plant, known, plan, signed(NO_TASK))


@inlined
def _opening_for(
    plant: PackedPlant, known: Known, plan: TaskList, first_task: int, taken: int
) -> int:
    """For a new order like this spare one."""
    mark_what_stays_ahead(plant, known, plan, taken)
    for task in range(first_task, plant.tasks[first_task].last_task + 1):
        if not _has_something_to_follow(plant, known, plan, task):
            return CLOSED
    if find_room(plant, known, plan, first_task):
        return OPEN
    if _make_room(plant, known, plan, first_task, taken):
        _put_back(plan)
        return OPEN
    return HALF_OPEN


@inlined
def _has_something_to_follow(plant: PackedPlant, known: Known, plan: TaskList, task: int) -> bool:
    for unit in range(len(known.units)):
        if not plant.modes[task, unit].batches:
            continue
        place = first_open_place(plan, unit)
        if place == 0 and cleaning_of(plant, unit, known.units[unit].last_product, task) >= 0:
            return True
        for other in listed(plan)[max(place - 1, 0) :]:
            may_follow = cleaning_of(plant, unit, plant.tasks[other].product, task) >= 0
            if plan.unit_of[other] == unit and may_follow:
                return True
    return False


@inner
def _make_room(
    plant: PackedPlant, known: Known, plan: TaskList, first_task: int, taken: int
) -> bool:
    """Bring one other order forward, so that the new one has room. False if none will do."""
    look_from(plant, known, plan.outlook.origin)
    forbidden_so_far = judge_list(plant, known, plan).forbidden
    copy_array(listed(plan), plan.before_making_room)
    for other in plan.before_making_room[: plan.length[0]]:
        if other != plant.tasks[other].last_task:
            continue
        mark_what_stays_ahead(plant, known, plan, taken)
        _bring_forward(plant, plan, other)
        mark_what_stays_ahead(plant, known, plan, taken)
        has_room = find_room(plant, known, plan, first_task)
        if has_room and judge_list(plant, known, plan).forbidden <= forbidden_so_far:
            return True
        _put_back(plan)
    return False


@inlined
def _bring_forward(plant: PackedPlant, plan: TaskList, last_task: int) -> None:
    """With all that it waits for, to just behind the tasks that stay ahead."""
    for place in range(plan.length[0] - 1, -1, -1):
        task = plan.tasks[place]
        goes_along = task == last_task
        for other in tasks_behind(plant, task):
            goes_along |= plan.turns[other] == BROUGHT_FORWARD
        if goes_along and plan.turns[task] == BEHIND_ALL:
            plan.turns[task] = BROUGHT_FORWARD
    sort_by(plan, plan.turns)


@inlined
def _put_back(plan: TaskList) -> None:
    copy_array(plan.before_making_room[: plan.length[0]], plan.tasks)
