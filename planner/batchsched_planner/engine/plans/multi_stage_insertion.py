"""Where a new order costs least in a plan of multi-stage work, at expected times.

The plan is a `TaskList`, which is first sorted by start. The order is tried from several
points of time on. From each, its tasks take the units that end them soonest, stage by stage, and
the whole plan is timed again. All other tasks keep their unit and their sequence.

Forbidden sequences may leave the order only places for which other tasks must wait. `find_room`
looks for those.
"""

import numpy as np

from batchsched.support.compiled import inlined, inner, signed
from batchsched_planner.engine.known import BEGUN, NO_TASK, NOT_COME, Known
from batchsched_planner.engine.plans.listed_plan import (
    TaskList,
    drop_ended,
    judge_list,
    listed,
    put_in,
    sort_by,
    take_out,
)
from batchsched_planner.engine.plans.outlook import (
    is_better,
    look_from,
)
from batchsched_planner.engine.run_state import NO_UNIT, copy_array
from batchsched_planner.model.packed import PackedPlant, cleaning_of, tasks_behind

ENTRY_POINTS = 12
NO_GAP = -1
# A task's turn is the number of the first of a new order's tasks that must stand behind it.
AHEAD_OF_ALL = -1.0
BEHIND_ALL = np.inf


@inner
def place_new_orders(plant: PackedPlant, known: Known, plan: TaskList) -> bool:
    """Whenever one comes, each that is not in the plan yet is tried. False if none has come."""
    has_come = False
    for task in known.news[: known.clock[0].task_news]:
        has_come |= task >= plant.booked and plan.unit_of[task] == NO_UNIT
    tries_again = has_come
    while tries_again:
        task, has_placed, has_failed = plant.booked, False, False
        while task < len(plant.tasks):
            if known.tasks[task].status != NOT_COME and plan.unit_of[task] == NO_UNIT:
                fits = insert_order(plant, known, plan, task)
                has_placed, has_failed = has_placed or fits, has_failed or not fits
            task = plant.tasks[task].last_task + 1
        tries_again = has_placed and has_failed  # One may be able to follow another.
    return has_come


@inner
def insert_order(plant: PackedPlant, known: Known, plan: TaskList, first_task: int) -> bool:
    """Put in all tasks of the order from this one on. False if it fits nowhere."""
    drop_ended(known, plan)
    look_from(plant, known, plan.outlook.origin)
    as_it_stands = judge_list(plant, known, plan)
    copy_array(plan.outlook.timer.start, plan.starts)
    copy_array(plan.outlook.timer.completion, plan.ends)
    sort_by(plan, plan.starts)
    tasks, length = range(first_task, plant.tasks[first_task].last_task + 1), plan.length[0]

    best, found, tried = as_it_stands, False, -1
    for point in range(ENTRY_POINTS, -1, -1):  # At equal cost, the fewest tasks are put off.
        entry = length * point * point // ENTRY_POINTS**2  # The near future has more of them.
        if entry == tried or not _place_greedily(plant, known, plan, first_task, entry):
            continue
        tried = entry
        for task in tasks:
            put_in(plan, task, plan.places[0, task] + task - first_task)
        verdict = judge_list(plant, known, plan)
        for task in range(tasks.stop - 1, first_task - 1, -1):
            take_out(plan, plan.places[0, task] + task - first_task)
        if verdict.forbidden <= as_it_stands.forbidden and (not found or is_better(verdict, best)):
            best, found = verdict, True
            for task in tasks:
                plan.places[1, task], plan.best_units[task] = (
                    plan.places[0, task],
                    plan.unit_of[task],
                )
    for task in tasks:
        plan.unit_of[task] = plan.best_units[task] if found else NO_UNIT
        if found:
            put_in(plan, task, plan.places[1, task] + task - first_task)
    return found or _insert_in_any_room(plant, known, plan, first_task, as_it_stands.forbidden)


@inner
def _insert_in_any_room(
    plant: PackedPlant, known: Known, plan: TaskList, first_task: int, forbidden_so_far: int
) -> bool:
    mark_what_stays_ahead(plant, known, plan, signed(NO_TASK))
    if not find_room(plant, known, plan, first_task):
        return False
    tasks, length = range(first_task, plant.tasks[first_task].last_task + 1), plan.length[0]
    copy_array(listed(plan), plan.before_making_room)
    for task in tasks:
        plan.unit_of[task], plan.turns[task] = plan.best_units[task], task
        put_in(plan, task, plan.length[0])
    sort_by(plan, plan.turns)
    # Two of its own stages may have met on one unit, where its product may not follow itself.
    if judge_list(plant, known, plan).forbidden <= forbidden_so_far:
        return True
    plan.length[0] = length
    copy_array(plan.before_making_room[:length], plan.tasks)
    for task in tasks:
        plan.unit_of[task] = NO_UNIT
    return False


@inner
def mark_what_stays_ahead(plant: PackedPlant, known: Known, plan: TaskList, taken: int) -> None:
    """Of any new order: the tasks that have begun or have a hard time, the one that is to count
    as `taken`, and all that lead up to those."""
    for task in range(len(plant.tasks)):
        plan.turns[task] = BEHIND_ALL
    for task in listed(plan):
        has_hard_time = min(plant.tasks[task].deadline, plant.tasks[task].fixed_start) < np.inf
        if has_hard_time or task == taken or known.tasks[task].status == BEGUN:
            plan.turns[task] = AHEAD_OF_ALL
    _pass_turns_back(plant, plan)


@inner
def _pass_turns_back(plant: PackedPlant, plan: TaskList) -> None:
    """A task's turn is no later than that of any which waits for it, or is behind it on a unit."""
    turns = plan.turns
    for unit in range(len(plant.units)):
        turns[len(plant.tasks) + unit] = BEHIND_ALL
    for place in range(plan.length[0] - 1, -1, -1):
        task = plan.tasks[place]
        its_unit = len(plant.tasks) + plan.unit_of[task]
        turn = min(turns[task], turns[its_unit])
        for other in tasks_behind(plant, task):
            turn = min(turn, turns[other])
        turns[task] = turns[its_unit] = turn


@inner
def find_room(plant: PackedPlant, known: Known, plan: TaskList, first_task: int) -> bool:
    """Whether each of a new order's tasks has a place, behind what is marked to stay ahead.

    Each takes the first place that it may, which leaves the most for its later stages. The answer
    is left in `best_units` and `turns`.
    """
    for task in range(first_task, plant.tasks[first_task].last_task + 1):
        first_gap = NO_GAP
        for unit in range(len(known.units)):
            if plant.modes[task, unit].batches:
                gap = _first_gap(plant, known, plan, task, unit, first_open_place(plan, unit))[0]
                if gap != NO_GAP and (first_gap == NO_GAP or gap < first_gap):
                    first_gap, plan.best_units[task] = gap, unit
        if first_gap == NO_GAP:
            return False
        if first_gap > 0 and plan.turns[plan.tasks[first_gap - 1]] == BEHIND_ALL:
            plan.turns[plan.tasks[first_gap - 1]] = task
            _pass_turns_back(plant, plan)
    return True


@inlined
def first_open_place(plan: TaskList, unit: int) -> int:
    """The place just behind the unit's last task that has a turn, or 0 if none has."""
    for place in range(plan.length[0], 0, -1):
        task = plan.tasks[place - 1]
        if plan.unit_of[task] == unit and plan.turns[task] != BEHIND_ALL:
            return place
    return 0


@inner
def _place_greedily(
    plant: PackedPlant, known: Known, plan: TaskList, first_task: int, place: int
) -> bool:
    """Fill in a unit and a place for each of the order's tasks, from this place on."""
    ready = max(known.clock[0].now, known.tasks[first_task].release)
    for task in range(first_task, plant.tasks[first_task].last_task + 1):
        while place < plan.length[0] and plan.starts[plan.tasks[place]] < ready:
            place += 1
        soonest, best_place = np.inf, place
        for unit in range(len(known.units)):
            if plant.modes[task, unit].batches:
                gap, clean = _first_gap(plant, known, plan, task, unit, place)
                mode = plant.modes[task, unit]
                work = mode.setup + mode.batches * plan.outlook.expected.batch_time[task, unit]
                complete = max(clean, ready, plant.units[unit].release) + work + mode.wait_after
                if complete < soonest:
                    soonest, best_place, plan.unit_of[task] = complete, gap, unit
        if soonest == np.inf:
            return False
        ready, place, plan.places[0, task] = soonest, best_place, best_place
    return True


@inlined
def _first_gap(
    plant: PackedPlant, known: Known, plan: TaskList, task: int, unit: int, earliest: int
) -> tuple[int, float]:
    """The first place from `earliest` on where the task may stand on this unit, and when the unit
    would be clean there. If there is none, they are NO_GAP and infinite."""
    product, free, gap = (
        known.units[unit].last_product,
        plan.outlook.origin.runs[unit].time,
        earliest,
    )
    for place in range(plan.length[0] + 1):
        other = plan.tasks[place] if place < plan.length[0] else NO_TASK
        if other != NO_TASK and plan.unit_of[other] != unit:
            continue
        cleaning = cleaning_of(plant, unit, product, task)
        if other == NO_TASK:
            return (gap, free + cleaning) if cleaning >= 0 else (NO_GAP, np.inf)
        may_precede = cleaning_of(plant, unit, plant.tasks[task].product, other) >= 0
        is_open = place >= earliest and known.tasks[other].status != BEGUN
        if is_open and cleaning >= 0 and may_precede:
            return gap, free + cleaning
        product, gap = plant.tasks[other].product, max(gap, place + 1)
        free = plan.ends[other] - plant.modes[other, unit].wait_after
    return NO_GAP, np.inf
