"""Which choice would strand a task, or cost it a hard time. Every built-in scheduler asks here.

For each unit the guard holds a chain: a valid sequence of tasks. Together the chains cover all
that waits, which proves that it can be made. A choice is allowed if the chains can be mended after
it, so the first task of a chain always is. The tasks that `reservations.py` has reserved stand at
the front. While new orders may still come, a choice must also leave room for each kind of them.

For multi-stage work the chains are empty, and `feasible_plan.py` answers in their place.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import BoolArray, IntArray
from batchsched.support.compiled import hot, inlined, inner, record, signed
from batchsched_planner.engine.known import NO_TASK, WAITING, Known
from batchsched_planner.engine.plans.multi_stage_insertion import copy_list
from batchsched_planner.engine.run_state import copy_array
from batchsched_planner.engine.timing import nominal_run
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant, cleaning_of
from batchsched_planner.schedulers.guarding.caution import (
    NO_CAUTION,
    NO_DELAY,
    Caution,
    delayed_end,
    steps_in_hand,
    with_delay_of,
)
from batchsched_planner.schedulers.guarding.feasible_plan import feasible_plan_allows
from batchsched_planner.schedulers.guarding.room_for_demand import CLOSED, HALF_OPEN, OPEN

NO_CHAIN = -1
# A chain is a ring of links. There is one for each task, and after those one for each unit: its
# anchor, which holds the unit's last product.
LINK = record([("next", "i4"), ("previous", "i4"), ("unit", "i4"), ("product", "i4")])


@by_reference
class Guard(NamedTuple):
    links: Any  # (T + U,) LINK
    is_reserved: BoolArray  # (T,)
    caution: Caution
    before_choice: Any  # the links as they were before the choice on trial
    before_making_room: Any  # and before room was made for a task
    displaced: IntArray  # (T,) the tasks that this choice has pushed out of their chains
    feasible_plan: Any = None  # a `TaskList`, for multi-stage work

    def copied(self) -> "Guard":
        guard = _new_guard(self.links.copy(), self.is_reserved, self.caution)
        return guard._replace(feasible_plan=self.feasible_plan and self.feasible_plan.copy())


def _new_guard(links: Any, is_reserved: BoolArray, caution: Caution) -> Guard:
    displaced = np.empty(len(is_reserved), np.int64)
    return Guard(links, is_reserved, caution, np.empty_like(links), np.empty_like(links), displaced)


def guard_of(
    plant: PackedPlant,
    chains: Sequence[Sequence[int]],
    last_product: IntArray,
    reserved: Collection[int] = (),
    caution: Caution = NO_CAUTION,
) -> Guard:
    tasks = len(plant.tasks)
    links = np.zeros(tasks + len(chains), LINK)
    links["unit"], links["product"] = NO_CHAIN, np.r_[plant.tasks["product"], last_product]
    ring, successors, units = [], [], []
    for unit, chain in enumerate(chains):
        ring += [tasks + unit, *chain]
        successors += [*chain, tasks + unit]
        units += [unit] * (len(chain) + 1)
    links["next"][ring], links["previous"][successors] = successors, ring
    links["unit"][ring] = units
    is_reserved = np.zeros(tasks, bool)
    is_reserved[list(reserved)] = True
    return _new_guard(links, is_reserved, caution)


@inlined
def copy_guard(source: Guard, target: Guard) -> None:
    copy_array(source.links, target.links)
    _copy_feasible_plan(source.feasible_plan, target.feasible_plan)


@inlined
def _copy_feasible_plan(source: Any, target: Any) -> None:
    if source is not None:
        copy_list(source, target)


@inlined
def first_in_chain(plant: PackedPlant, guard: Guard, unit: int) -> int:
    """The unit's own anchor if its chain is empty."""
    return guard.links[len(plant.tasks) + unit].next


@inlined
def is_in_a_chain(guard: Guard, task: int) -> bool:
    return guard.links[task].unit != NO_CHAIN


@inlined
def allows(
    plant: PackedPlant, guard: Guard, known: Known, task: int, unit: int, commit: bool
) -> bool:
    """Whether the unit may take the task next. If so, and with `commit`, the chains follow."""
    return _either_allows(plant, guard, guard.feasible_plan, known, task, unit, commit)


@inlined
def _either_allows(
    plant: PackedPlant,
    guard: Guard,
    feasible_plan: Any,
    known: Known,
    task: int,
    unit: int,
    commit: bool,
) -> bool:
    if feasible_plan is None:
        return _chains_allow(plant, guard, known, task, unit, commit)
    return feasible_plan_allows(plant, known, feasible_plan, task, unit, commit)


@inlined
def _chains_allow(
    plant: PackedPlant, guard: Guard, known: Known, task: int, unit: int, commit: bool
) -> bool:
    first = first_in_chain(plant, guard, unit)
    if task != first:
        if guard.is_reserved[task]:
            return False
        if _is_reserved_task(guard, first):
            at_best = _overrun(plant, guard, known, unit, signed(NO_TASK))
            if _overrun(plant, guard, known, unit, task) > at_best:
                return False
    minds_demand = known.clock[0].now < plant.demand_until and not guard.is_reserved[task]
    closed_before = _closed_to_demand(plant, guard) if minds_demand else 0

    copy_array(guard.links, guard.before_choice)
    allowed = _mend_after(plant, guard, task, unit)
    if allowed and minds_demand:
        allowed = _closed_to_demand(plant, guard) <= closed_before
    if not (allowed and commit):
        copy_array(guard.before_choice, guard.links)
    return allowed


@inner
def link(plant: PackedPlant, guard: Guard, task: int) -> bool:
    """Put a task into any chain where it may stand, as late as can be. False if there is none."""
    links = guard.links
    for unit in range(len(plant.units)):
        if not plant.modes[task, unit].batches:
            continue
        anchor = after = len(plant.tasks) + unit
        while True:
            before = signed(links[after].previous)
            fits_behind = _may_follow(plant, guard, unit, before, task)
            if fits_behind and _may_follow(plant, guard, unit, task, after):
                _insert(guard, task, before)
                return True
            if before == anchor or guard.is_reserved[before]:
                break
            after = before
    return False


@inlined
def make_room_for(plant: PackedPlant, guard: Guard, task: int) -> bool:
    """Like `link`, but it may also move the tasks that could not follow this one."""
    return link(plant, guard, task) or _displace_for(plant, guard, task)


@inner
def _displace_for(plant: PackedPlant, guard: Guard, task: int) -> bool:
    copy_array(guard.links, guard.before_making_room)
    for before in range(len(guard.links)):
        unit = signed(guard.links[before].unit)
        if unit == NO_CHAIN or not plant.modes[task, unit].batches:
            continue
        if _is_reserved_task(guard, signed(guard.links[before].next)):
            continue
        if _may_follow(plant, guard, unit, before, task):
            _insert(guard, task, before)
            if _mend_behind(plant, guard, task, task):
                return True
            copy_array(guard.before_making_room, guard.links)
    return False


@hot
def allows_from_python(
    plant: PackedPlant, guard: Guard, known: Known, task: int, unit: int, commit: bool
) -> bool:
    return allows(plant, guard, known, task, unit, commit)


@hot
def closed_to_demand_from_python(plant: PackedPlant, guard: Guard) -> int:
    return _closed_to_demand(plant, guard)


@hot
def catch_up(plant: PackedPlant, guard: Guard, known: Known) -> None:
    """Bring the chains into line with what is known, whatever choices have led there."""
    tasks = len(plant.tasks)
    for unit in range(len(plant.units)):
        before = tasks + unit
        guard.links[before].product = known.units[unit].last_product
        while guard.links[before].next < tasks:
            task = signed(guard.links[before].next)
            may_stay = guard.is_reserved[task] or _may_follow(plant, guard, unit, before, task)
            if known.tasks[task].status == WAITING and may_stay:
                before = task
            else:
                _unlink(guard, task)
    any_multi_stage = True
    while any_multi_stage:  # One task may open a place for another.
        any_multi_stage = False
        for task in range(tasks):
            if known.tasks[task].status == WAITING and not is_in_a_chain(guard, task):
                any_multi_stage |= make_room_for(plant, guard, task)


@inlined
def _mend_after(plant: PackedPlant, guard: Guard, task: int, unit: int) -> bool:
    """Take the task out of its chain and onto the unit. False if the chains cannot be mended."""
    links, anchor = guard.links, len(plant.tasks) + unit
    left_behind = anchor
    if is_in_a_chain(guard, task):
        left_behind = signed(links[task].previous)
        _unlink(guard, task)
    links[anchor].product = plant.tasks[task].product
    return _mend_behind(plant, guard, left_behind, anchor)


@inner
def _mend_behind(plant: PackedPlant, guard: Guard, first: int, second: int) -> bool:
    """Two links have new neighbours. Find other places for those that may not follow them."""
    links, displaced = guard.links, 0
    for before in (first, second):
        while not _may_follow(plant, guard, links[before].unit, before, links[before].next):
            after = links[before].next
            if guard.is_reserved[after]:
                return False
            _unlink(guard, after)
            guard.displaced[displaced] = after
            displaced += 1
    return _link_displaced(plant, guard, displaced)


@inlined
def _link_displaced(plant: PackedPlant, guard: Guard, count: int) -> bool:
    """In rounds, since one task may open a place for another. False if some are left over."""
    while count:
        left_over = 0
        for task in guard.displaced[:count]:
            if not link(plant, guard, task):
                guard.displaced[left_over] = task
                left_over += 1
        if left_over == count:
            return False
        count = left_over
    return True


@inner
def _overrun(plant: PackedPlant, guard: Guard, known: Known, unit: int, first: int) -> float:
    """By how much the unit's reserved tasks miss their hard times, if `first` goes before them.

    A fixed start is judged at nominal times, and a deadline after the delays that may come.
    """
    product, end = known.units[unit].last_product, known.units[unit].last_end
    total, now, caution = 0.0, known.clock[0].now, guard.caution
    late_end, delay, in_hand = end, NO_DELAY, 0.0
    if first != NO_TASK:
        ready, end = nominal_run(
            plant, first, unit, product, max(end, known.tasks[first].arrival), now
        )
        delay, product = with_delay_of(caution, first, unit, delay), plant.tasks[first].product
        in_hand = steps_in_hand(caution, delay)
        late_end = delayed_end(plant, first, unit, ready, end, in_hand)
        end += caution.before_fixed_start
    task = signed(first_in_chain(plant, guard, unit))
    while _is_reserved_task(guard, task):
        ready, end = nominal_run(plant, task, unit, product, end, now)
        total += max(ready - plant.tasks[task].fixed_start, 0.0)

        ready, late_end = nominal_run(plant, task, unit, product, late_end, now)
        if ready <= plant.tasks[task].release:  # To wait for its release absorbs earlier delays.
            delay, in_hand = NO_DELAY, 0.0
        delay = with_delay_of(caution, task, unit, delay)
        more = max(steps_in_hand(caution, delay) - in_hand, 0.0)
        late_end, in_hand = delayed_end(plant, task, unit, ready, late_end, more), in_hand + more
        total += max(late_end - plant.tasks[task].deadline, 0.0)
        product, task = plant.tasks[task].product, signed(guard.links[task].next)
    return total


@inlined
def _closed_to_demand(plant: PackedPlant, guard: Guard) -> int:
    """How far the chains are closed to new tasks, summed over the rows of demand."""
    closed = 0
    for task in plant.demand_tasks:
        closed += _opening_for(plant, guard, task)
    return closed


@inlined
def _opening_for(plant: PackedPlant, guard: Guard, task: int) -> int:
    """For a new task like this spare one."""
    opening = CLOSED
    for unit in range(len(plant.units)):
        if not plant.modes[task, unit].batches:
            continue
        before = anchor = len(plant.tasks) + unit
        while True:
            after = signed(guard.links[before].next)
            if _may_follow(plant, guard, unit, before, task):
                is_behind_reserved = not _is_reserved_task(guard, after)
                if is_behind_reserved and _may_follow(plant, guard, unit, task, after):
                    return OPEN
                opening = HALF_OPEN
            if after == anchor:
                break
            before = after
    if (
        opening == HALF_OPEN
        and not is_in_a_chain(guard, task)
        and _displace_for(plant, guard, task)
    ):
        copy_array(guard.before_making_room, guard.links)
        return OPEN
    return opening


@inlined
def _may_follow(plant: PackedPlant, guard: Guard, unit: int, before: int, after: int) -> bool:
    """Of two links. An anchor as the second stands for the end of the chain."""
    if after >= len(plant.tasks):
        return True
    return cleaning_of(plant, unit, guard.links[before].product, after) >= 0


@inlined
def _is_reserved_task(guard: Guard, link_index: int) -> bool:
    return link_index < len(guard.is_reserved) and guard.is_reserved[link_index]


@inlined
def _insert(guard: Guard, task: int, before: int) -> None:
    links, after = guard.links, guard.links[before].next
    links[before].next = links[after].previous = task
    links[task].previous, links[task].next, links[task].unit = before, after, links[before].unit


@inlined
def _unlink(guard: Guard, task: int) -> None:
    before, after = guard.links[task].previous, guard.links[task].next
    guard.links[before].next, guard.links[after].previous = after, before
    guard.links[task].unit = NO_CHAIN
