"""Random changes to a plan. Each keeps every task behind those that it waits for."""

from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import index, inlined, inner
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant, tasks_before, tasks_behind
from batchsched_planner.search.annealing.draws import random_below
from batchsched_planner.search.annealing.memory import NEW_ORDER
from batchsched_planner.search.multi_stage.network import ListedPlan, TaskNetwork

NOT_LISTED = -1
LONGEST_RUN = 6  # of tasks that move together


@by_reference
class Draft(NamedTuple):
    """A plan with a move on trial."""

    plan: ListedPlan
    place_of: IntArray  # (T,) in the list, or NOT_LISTED
    changed: IntArray  # (2,) the first place that the move has changed, and the one after the last
    random: IntArray  # (1,) the state of the random numbers
    carried: IntArray  # (n,) room for the tasks that move along
    is_carried: IntArray  # (T,)
    run: IntArray  # (LONGEST_RUN,)


def new_draft(plan: ListedPlan) -> Draft:
    place_of, carried, is_carried = np.zeros((3, len(plan.unit_of)), np.int64)
    changed, run = np.zeros(2, np.int64), np.zeros(LONGEST_RUN, np.int64)
    return Draft(plan.copy(), place_of, changed, np.zeros(1, np.uint64), carried, is_carried, run)


@inlined
def make_a_move(network: TaskNetwork, draft: Draft, focus: int) -> bool:
    """False if the move is void. What it has changed must be undone even so."""
    random, listed = draft.random, draft.plan.listed
    draft.changed[0], draft.changed[1] = len(listed), 0
    places = min(focus, len(listed)) if random_below(random, 4) else len(listed)
    task = listed[random_below(random, places)]
    if network.anchor.in_use:  # New tasks may move for nothing, so they get more of the moves.
        for _ in range(8 * random_below(random, 2)):
            if network.anchor.places[task].unit != NEW_ORDER:
                task = listed[random_below(random, len(listed))]
    unit = network.units_of[task, random_below(random, network.unit_count[task])]
    other = _one_nearby(network, draft, task, unit)
    kind = random_below(random, 16)
    if other == NO_TASK or kind < 1:
        is_new = unit != draft.plan.unit_of[task]
        _put_on(network, draft, task, unit)
        return is_new
    if kind < 5:
        _put_beside(network, draft, task, other, random_below(random, 2) == 1)
    elif kind < 8:
        _swap(network, draft, task, other)
    elif kind < 10:
        _move_run(network, draft, task, other)
    elif kind < 11:
        _exchange_tails(network, draft, task, other)
    elif kind < 13:
        _move_order(network, draft, task, other)
    else:
        return _swap_orders(network, draft, task, other)
    return draft.changed[0] < draft.changed[1]


@inlined
def _one_nearby(network: TaskNetwork, draft: Draft, task: int, unit: int) -> int:
    """Another task on this unit. The list is by time, and most moves that pay are short."""
    random, plan = draft.random, draft.plan
    reach = 1 << min(random_below(random, 4), random_below(random, 8))
    reach = len(plan.listed) if random_below(random, 12) == 0 else reach
    reach = min(reach, 2 * len(plan.listed) // len(network.origin.runs) + 1)
    skips, step = random_below(random, reach), 2 * random_below(random, 2) - 1
    place, found = draft.place_of[task] + step, NO_TASK
    while 0 <= place < len(plan.listed) and skips >= 0:
        if plan.unit_of[index(plan.listed[index(place)])] == unit:
            found, skips = plan.listed[place], skips - 1
        place += step
    return found


@inlined
def _mark(draft: Draft, first: int, last: int) -> None:
    draft.changed[0] = min(draft.changed[0], first)
    draft.changed[1] = max(draft.changed[1], last + 1)


@inlined
def _put_on(network: TaskNetwork, draft: Draft, task: int, unit: int) -> None:
    """If the unit can make it."""
    if network.options[task, unit].duration and draft.plan.unit_of[task] != unit:
        draft.plan.unit_of[task] = unit
        _mark(draft, draft.place_of[task], draft.place_of[task])


@inner
def _shift(plant: PackedPlant, draft: Draft, task: int, to: int) -> None:
    """Move a task to a place, and carry along those that must stay on its far side."""
    listed, place_of, is_carried = draft.plan.listed, draft.place_of, draft.is_carried
    origin = place_of[task]
    if origin == to:
        return
    step, count, free = 1 if to > origin else -1, 0, origin
    for place in range(origin, to + step, step):
        other = listed[index(place)]
        if other == task or is_carried[index(other)]:
            draft.carried[count], is_carried[other] = other, False
            count += 1
            links = tasks_behind(plant, other)
            if step < 0:
                links = tasks_before(plant, other)
            for linked in links:
                is_carried[linked] = place_of[linked] >= 0 and (to - place_of[linked]) * step >= 0
        else:
            listed[index(free)], place_of[index(other)] = other, free
            free += step
    for other in draft.carried[:count]:
        listed[free], place_of[other] = other, free
        free += step
    _mark(draft, min(origin, to), max(origin, to))


@inlined
def _put_beside(network: TaskNetwork, draft: Draft, task: int, other: int, behind: bool) -> None:
    """On the other's unit, if that can make it."""
    _put_on(network, draft, task, draft.plan.unit_of[other])
    here, there = draft.place_of[task], draft.place_of[other]
    if draft.plan.unit_of[task] == draft.plan.unit_of[other] and here != there:
        _shift(network.plant, draft, task, _nearest_place(draft, here, there, behind))
    else:
        _shift(network.plant, draft, task, there)


@inlined
def _nearest_place(draft: Draft, here: int, there: int, behind: bool) -> int:
    """That puts a task next to another on their unit. The shorter the way, the fewer it carries."""
    if behind == (here < there):
        return there
    plan, step = draft.plan, 1 if here > there else -1
    unit, place = plan.unit_of[plan.listed[there]], there + step
    while place != here and plan.unit_of[plan.listed[place]] != unit:
        place += step
    return place


@inlined
def _swap(network: TaskNetwork, draft: Draft, task: int, other: int) -> None:
    unit, place = draft.plan.unit_of[task], draft.place_of[task]
    _put_on(network, draft, task, draft.plan.unit_of[other])
    _put_on(network, draft, other, unit)
    if unit == draft.plan.unit_of[task] or random_below(draft.random, 2):
        _shift(network.plant, draft, task, draft.place_of[other])
        _shift(network.plant, draft, other, place)


@inlined
def _move_run(network: TaskNetwork, draft: Draft, task: int, other: int) -> None:
    """Tasks that follow each other on a unit stay together, which keeps their cleaning short."""
    plan, length, wanted = draft.plan, 0, 2 + random_below(draft.random, LONGEST_RUN - 1)
    for each in plan.listed[draft.place_of[task] :]:
        if each == other or length == wanted:
            break
        if plan.unit_of[each] == plan.unit_of[task]:
            draft.run[length] = each
            length += 1
    behind = random_below(draft.random, 2) == 1
    for each in draft.run[:length]:
        _put_beside(network, draft, each, other, behind)
        other, behind = each, True


@inlined
def _exchange_tails(network: TaskNetwork, draft: Draft, task: int, other: int) -> None:
    """From these two tasks on, their units take over each other's work, as far as they can."""
    plan = draft.plan
    one, two = plan.unit_of[task], plan.unit_of[other]
    for place in range(min(draft.place_of[task], draft.place_of[other]), len(plan.listed)):
        each = plan.listed[place]
        if plan.unit_of[each] == one and place >= draft.place_of[task]:
            _put_on(network, draft, each, two)
        elif plan.unit_of[each] == two and place >= draft.place_of[other]:
            _put_on(network, draft, each, one)


@inlined
def _stages_to_pair(network: TaskNetwork, draft: Draft, task: int, other: int) -> tuple[int, int]:
    """Steps along both orders' routes, from the first to just after the last. They cover all
    stages that both have left, or those from these tasks on, or those up to them."""
    tasks, first, extent = network.plant.tasks, 0, random_below(draft.random, 4)
    while extent != 0 and min(task, other) + first > 0:
        one, two = task + first - 1, other + first - 1
        if tasks[one].last_task != tasks[task].last_task or draft.place_of[one] == NOT_LISTED:
            break
        if tasks[two].last_task != tasks[other].last_task or draft.place_of[two] == NOT_LISTED:
            break
        first -= 1
    last, most = 0, min(tasks[task].last_task - task, tasks[other].last_task - other)
    while extent != 1 and last < most:
        if min(draft.place_of[task + last + 1], draft.place_of[other + last + 1]) == NOT_LISTED:
            break  # A unit holds it already.
        last += 1
    return first, last + 1


@inlined
def _move_order(network: TaskNetwork, draft: Draft, task: int, other: int) -> None:
    """At each stage, the one order goes next to the other."""
    first, stop = _stages_to_pair(network, draft, task, other)
    behind, keeps_units = random_below(draft.random, 2) == 1, random_below(draft.random, 2) == 1
    for step in range(first, stop):
        if keeps_units and step:
            _shift(network.plant, draft, task + step, draft.place_of[other + step])
        else:
            _put_beside(network, draft, task + step, other + step, behind)


@inlined
def _swap_orders(network: TaskNetwork, draft: Draft, task: int, other: int) -> bool:
    """At each stage, two orders take each other's place and unit."""
    plant, plan, place_of = network.plant, draft.plan, draft.place_of
    first, stop = _stages_to_pair(network, draft, task, other)
    for step in range(first, stop):
        one, two = task + step, other + step
        unit, here, there = plan.unit_of[one], place_of[one], place_of[two]
        _put_on(network, draft, one, plan.unit_of[two])
        _put_on(network, draft, two, unit)
        plan.listed[here], plan.listed[there], place_of[one], place_of[two] = two, one, there, here
        _mark(draft, min(here, there), max(here, there))
    for step in range(first, stop):
        for each in (task + step, other + step):
            for before in tasks_before(plant, each):
                if place_of[before] > place_of[each]:
                    return False
            for behind in tasks_behind(plant, each):
                if NOT_LISTED < place_of[behind] < place_of[each]:
                    return False
    return True
