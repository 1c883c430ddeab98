"""The guard on one stage. For each unit it holds a chain: a valid sequence of tasks.

Together the chains cover all that waits, which proves that it can be made. A choice is allowed if
the chains can be mended after it, so the first task of a chain always is. The tasks that
`reservations.py` has reserved stand at the front. While new orders may still come, a choice must
also leave room for each kind of them.
"""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import BoolArray, IntArray
from batchsched.support.compiled import hot, inlined, inner, record, signed
from batchsched_planner.engine.known import NO_TASK, WAITING, Known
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
from batchsched_planner.schedulers.guarding.room_for_demand import CLOSED, HALF_OPEN, OPEN

NO_CHAIN = -1
# A chain is a ring of links. There is one for each task, and after those one for each unit: its
# anchor, which holds the unit's last product.
LINK = record([("next", "i4"), ("previous", "i4"), ("unit", "i4"), ("product", "i4")])


@by_reference
class Chains(NamedTuple):
    is_reserved: BoolArray  # (T,)
    caution: Caution
    links: Any  # (T + U,) LINK
    before_choice: Any  # the links as they were before the choice on trial
    before_making_room: Any  # and before room was made for a task
    displaced: IntArray  # (T,) the tasks that this choice has pushed out of their chains

    def copy(self) -> "Chains":
        return Chains(self.is_reserved, self.caution, *map(np.copy, self[2:]))


def chains_of(
    plant: PackedPlant,
    sequences: Sequence[Sequence[int]],
    last_product: IntArray,
    reserved: Collection[int],
    caution: Caution = NO_CAUTION,
) -> Chains:
    tasks = len(plant.tasks)
    links = np.zeros(tasks + len(sequences), LINK)
    links["unit"], links["product"] = NO_CHAIN, np.r_[plant.tasks["product"], last_product]
    ring, successors, units = [], [], []
    for unit, chain in enumerate(sequences):
        ring += [tasks + unit, *chain]
        successors += [*chain, tasks + unit]
        units += [unit] * (len(chain) + 1)
    links["next"][ring], links["previous"][successors] = successors, ring
    links["unit"][ring] = units
    is_reserved, displaced = np.zeros(tasks, bool), np.empty(tasks, np.int64)
    is_reserved[list(reserved)] = True
    return Chains(is_reserved, caution, links, links.copy(), links.copy(), displaced)


@inlined
def first_in_chain(plant: PackedPlant, chains: Any, unit: int) -> int:
    """The unit's own anchor if its chain is empty, or `chains` is None."""
    anchor = len(plant.tasks) + unit
    return anchor if chains is None else signed(chains.links[anchor].next)


@inlined
def is_reserved_task(chains: Any, link: int) -> bool:
    """False for an anchor, or if `chains` is None."""
    return chains is not None and link < len(chains.is_reserved) and chains.is_reserved[link]


@inlined
def is_in_a_chain(chains: Chains, task: int) -> bool:
    return chains.links[task].unit != NO_CHAIN


@inlined
def chains_allow(
    plant: PackedPlant, chains: Any, known: Known, task: int, unit: int, commit: bool
) -> bool:
    """Whether the unit may take the task next. If so, and with `commit`, the chains follow."""
    if chains is None:
        return True
    first = first_in_chain(plant, chains, unit)
    if task != first:
        if chains.is_reserved[task]:
            return False
        if is_reserved_task(chains, first):
            at_best = _overrun(plant, chains, known, unit, signed(NO_TASK))
            if _overrun(plant, chains, known, unit, task) > at_best:
                return False
    minds_demand = known.clock[0].now < plant.demand_until and not chains.is_reserved[task]
    closed_before = closed_to_demand(plant, chains) if minds_demand else 0

    copy_array(chains.links, chains.before_choice)
    allowed = _mend_after(plant, chains, task, unit)
    if allowed and minds_demand:
        allowed = closed_to_demand(plant, chains) <= closed_before
    if not (allowed and commit):
        copy_array(chains.before_choice, chains.links)
    return allowed


@inner
def _link(plant: PackedPlant, chains: Chains, task: int) -> bool:
    """Put a task into any chain where it may stand, as late as can be. False if there is none."""
    links = chains.links
    for unit in range(len(plant.units)):
        if not plant.modes[task, unit].batches:
            continue
        anchor = after = len(plant.tasks) + unit
        while True:
            before = signed(links[after].previous)
            fits_behind = _may_follow(plant, chains, unit, before, task)
            if fits_behind and _may_follow(plant, chains, unit, task, after):
                _insert(chains, task, before)
                return True
            if before == anchor or chains.is_reserved[before]:
                break
            after = before
    return False


@inlined
def make_room_for(plant: PackedPlant, chains: Chains, task: int) -> bool:
    """Like `_link`, but it may also move the tasks that could not follow this one."""
    return _link(plant, chains, task) or _displace_for(plant, chains, task)


@inner
def _displace_for(plant: PackedPlant, chains: Chains, task: int) -> bool:
    copy_array(chains.links, chains.before_making_room)
    for before in range(len(chains.links)):
        unit = signed(chains.links[before].unit)
        if unit == NO_CHAIN or not plant.modes[task, unit].batches:
            continue
        if is_reserved_task(chains, signed(chains.links[before].next)):
            continue
        if _may_follow(plant, chains, unit, before, task):
            _insert(chains, task, before)
            if _mend_behind(plant, chains, task, task):
                return True
            copy_array(chains.before_making_room, chains.links)
    return False


@hot
def catch_up(plant: PackedPlant, chains: Chains, known: Known) -> None:
    """Bring the chains into line with what is known, whatever choices have led there."""
    tasks = len(plant.tasks)
    for unit in range(len(plant.units)):
        before = tasks + unit
        chains.links[before].product = known.units[unit].last_product
        while chains.links[before].next < tasks:
            task = signed(chains.links[before].next)
            may_stay = chains.is_reserved[task] or _may_follow(plant, chains, unit, before, task)
            if known.tasks[task].status == WAITING and may_stay:
                before = task
            else:
                _unlink(chains, task)
    any_linked = True
    while any_linked:  # One task may open a place for another.
        any_linked = False
        for task in range(tasks):
            if known.tasks[task].status == WAITING and not is_in_a_chain(chains, task):
                any_linked |= make_room_for(plant, chains, task)


@inlined
def _mend_after(plant: PackedPlant, chains: Chains, task: int, unit: int) -> bool:
    """Take the task out of its chain and onto the unit. False if the chains cannot be mended."""
    links, anchor = chains.links, len(plant.tasks) + unit
    left_behind = anchor
    if is_in_a_chain(chains, task):
        left_behind = signed(links[task].previous)
        _unlink(chains, task)
    links[anchor].product = plant.tasks[task].product
    return _mend_behind(plant, chains, left_behind, anchor)


@inner
def _mend_behind(plant: PackedPlant, chains: Chains, first: int, second: int) -> bool:
    """Two links have new neighbours. Find other places for those that may not follow them."""
    links, displaced = chains.links, 0
    for before in (first, second):
        while not _may_follow(plant, chains, links[before].unit, before, links[before].next):
            after = links[before].next
            if chains.is_reserved[after]:
                return False
            _unlink(chains, after)
            chains.displaced[displaced] = after
            displaced += 1
    return _link_displaced(plant, chains, displaced)


@inlined
def _link_displaced(plant: PackedPlant, chains: Chains, count: int) -> bool:
    """In rounds, since one task may open a place for another. False if some are left over."""
    while count:
        left_over = 0
        for task in chains.displaced[:count]:
            if not _link(plant, chains, task):
                chains.displaced[left_over] = task
                left_over += 1
        if left_over == count:
            return False
        count = left_over
    return True


@inner
def _overrun(plant: PackedPlant, chains: Chains, known: Known, unit: int, first: int) -> float:
    """By how much the unit's reserved tasks miss their hard times, if `first` goes before them.

    A fixed start is judged at nominal times, and a deadline after the delays that may come.
    """
    product, end = known.units[unit].last_product, known.units[unit].last_end
    total, now, caution = 0.0, known.clock[0].now, chains.caution
    late_end, delay, in_hand = end, NO_DELAY, 0.0
    if first != NO_TASK:
        ready, end = nominal_run(
            plant, first, unit, product, max(end, known.tasks[first].arrival), now
        )
        delay, product = with_delay_of(caution, first, unit, delay), plant.tasks[first].product
        in_hand = steps_in_hand(caution, delay)
        late_end = delayed_end(plant, first, unit, ready, end, in_hand)
        end += caution.before_fixed_start
    task = first_in_chain(plant, chains, unit)
    while is_reserved_task(chains, task):
        ready, end = nominal_run(plant, task, unit, product, end, now)
        total += max(ready - plant.tasks[task].fixed_start, 0.0)

        ready, late_end = nominal_run(plant, task, unit, product, late_end, now)
        if ready <= plant.tasks[task].release:  # To wait for its release absorbs earlier delays.
            delay, in_hand = NO_DELAY, 0.0
        delay = with_delay_of(caution, task, unit, delay)
        more = max(steps_in_hand(caution, delay) - in_hand, 0.0)
        late_end, in_hand = delayed_end(plant, task, unit, ready, late_end, more), in_hand + more
        total += max(late_end - plant.tasks[task].deadline, 0.0)
        product, task = plant.tasks[task].product, signed(chains.links[task].next)
    return total


@inlined
def closed_to_demand(plant: PackedPlant, chains: Chains) -> int:
    """How far the chains are closed to new tasks, summed over the rows of demand."""
    closed = 0
    for task in plant.demand_tasks:
        closed += _opening_for(plant, chains, task)
    return closed


@hot
def closed_to_demand_from_python(plant: PackedPlant, chains: Chains) -> int:
    return closed_to_demand(plant, chains)


@inlined
def _opening_for(plant: PackedPlant, chains: Chains, task: int) -> int:
    """For a new task like this spare one."""
    opening = CLOSED
    for unit in range(len(plant.units)):
        if not plant.modes[task, unit].batches:
            continue
        before = anchor = len(plant.tasks) + unit
        while True:
            after = signed(chains.links[before].next)
            if _may_follow(plant, chains, unit, before, task):
                is_behind_reserved = not is_reserved_task(chains, after)
                if is_behind_reserved and _may_follow(plant, chains, unit, task, after):
                    return OPEN
                opening = HALF_OPEN
            if after == anchor:
                break
            before = after
    if (
        opening == HALF_OPEN
        and not is_in_a_chain(chains, task)
        and _displace_for(plant, chains, task)
    ):
        copy_array(chains.before_making_room, chains.links)
        return OPEN
    return opening


@inlined
def _may_follow(plant: PackedPlant, chains: Chains, unit: int, before: int, after: int) -> bool:
    """Of two links. An anchor as the second stands for the end of the chain."""
    if after >= len(plant.tasks):
        return True
    return cleaning_of(plant, unit, chains.links[before].product, after) >= 0


@inlined
def _insert(chains: Chains, task: int, before: int) -> None:
    links, after = chains.links, chains.links[before].next
    links[before].next = links[after].previous = task
    links[task].previous, links[task].next, links[task].unit = before, after, links[before].unit


@inlined
def _unlink(chains: Chains, task: int) -> None:
    before, after = chains.links[task].previous, chains.links[task].next
    chains.links[before].next, chains.links[after].previous = after, before
    chains.links[task].unit = NO_CHAIN
