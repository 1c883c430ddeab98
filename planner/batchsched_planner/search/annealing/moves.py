"""The random moves of simulated annealing. There are three kinds.

- Swap: two runs of orders change places. If one is empty, the other simply moves.
- Splice: a run moves along its unit, and is cut where that adds the least cleaning.
- Crossing: an order goes to another unit, perhaps in exchange for one from there. Each takes the
  place where it adds the least cleaning.

A move is only written down here, as `changes.py` describes, and returns its number of sides.
"""

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import index, inlined, signed
from batchsched_planner.search.annealing.changes import (
    NO_MOVE,
    TWO_UNITS,
    SlotRange,
    add_piece,
    replace_run,
    swap_on_one_unit,
)
from batchsched_planner.search.annealing.draws import random_below
from batchsched_planner.search.annealing.memory import NEIGHBOURS, Shop, Workspace

SHORT_SEQUENCE = 8  # orders on one unit

# A swap draws one of 16 styles, which says where its run goes. Each constant ends a range of them.
BETWEEN_NEIGHBOURS = 4  # behind a good neighbour, and cut so as to end in one for the next order
BEHIND_NEIGHBOUR = 6
ANYWHERE_ON_A_FAST_UNIT = 10
SAME_TIME_ON_A_FAST_UNIT = 14
STYLES = 16  # The last two go to any unit, at about the same time.
RUN_SIZES = np.array([1] * 36 + [2] * 10 + [3] * 6 + [*range(4, 15), 16])  # all equally likely

SPLICES = 7  # of every 16 moves on a long sequence that are not crossings
LONGEST_SPLICE = 20  # orders after the first
SPLICE_NOISE = 0.25  # in typical cleanings. It varies where a splice is cut.
MOST_SPLICE_CLEANING = 0.7  # in typical cleanings. A splice that adds more is not tried.

REACH = 8  # slots to either side, in which a crossing order looks for its place
NO_PARTNER = 0  # stands in place of a slot


@inlined
def propose(shop: Shop, work: Workspace) -> int:
    """Write down a random move, which begins at a random order."""
    order = index(work.movable[index(random_below(work.random, work.totals[0].movable_count))])
    unit, slot = index(work.place[order].unit), work.place[order].slot
    if random_below(work.random, 16) < shop.crossings and shop.unit_count[order] > 1:
        return _cross(shop, work, order, unit, slot)
    # Without cleaning there are no crossings, and a splice has nothing to gain either.
    if (
        shop.crossings > 0
        and random_below(work.random, 16) < SPLICES
        and work.units[unit].length > SHORT_SEQUENCE
    ):
        return _splice(shop, work, order, unit, slot)
    return _swap(shop, work, order, unit, slot)


@inlined
def _swap(shop: Shop, work: Workspace, order: int, unit: int, first: int) -> int:
    size = RUN_SIZES[index(random_below(work.random, len(RUN_SIZES)))]
    style = random_below(work.random, STYLES)
    other_size = RUN_SIZES[index(random_below(work.random, len(RUN_SIZES)))]
    if style % 2 == 0:  # Half of the time, nothing comes back in exchange.
        other_size = 0

    if style < BEHIND_NEIGHBOUR:
        before = work.place[_good_neighbour(shop.neighbours, work.random, order)]
        other_unit, other_first = index(before.unit), before.slot + 1
        if style < BETWEEN_NEIGHBOURS and other_first <= work.units[other_unit].length:
            next_order = index(work.slots[other_unit, index(other_first)].order)
            last = work.place[_good_neighbour(shop.neighbours, work.random, next_order)]
            if index(last.unit) == unit and last.slot >= first:
                size, other_size = last.slot - first + 1, 0
    else:
        choices = shop.unit_count[order]
        if style < SAME_TIME_ON_A_FAST_UNIT:  # To draw twice favours the first units, the fastest.
            choices = 1 + random_below(work.random, choices)
        other_unit = index(shop.units_of[order, index(random_below(work.random, choices))])
        length = work.units[other_unit].length
        if style < ANYWHERE_ON_A_FAST_UNIT or length < SHORT_SEQUENCE:
            other_first = 1 + random_below(work.random, length + 1)
        else:
            same_time = _slot_at(work, other_unit, work.slots[unit, index(first)].end)
            other_first = min(max(same_time + random_below(work.random, 7) - 3, 1), length + 1)

    size = min(size, work.units[unit].length + 1 - first)
    other_size = min(other_size, work.units[other_unit].length + 1 - other_first)
    run, other_run = SlotRange(unit, first, size), SlotRange(other_unit, other_first, other_size)
    if unit == other_unit:
        return swap_on_one_unit(work, run, other_run)
    replace_run(work, 0, run, other_run)
    replace_run(work, 1, other_run, run)
    return TWO_UNITS


@inlined
def _splice(shop: Shop, work: Workspace, order: int, unit: int, first: int) -> int:
    """A run moves behind a good neighbour on its unit, or else to the front.

    If that adds much cleaning, it is not even costed (Subramanian and Farias, 2017).
    """
    neighbour = work.place[_good_neighbour(shop.neighbours, work.random, order)]
    behind = neighbour.slot if index(neighbour.unit) == unit else 0
    if behind == first - 1:
        return NO_MOVE
    size, added_cleaning = _cheapest_cut(shop, work, unit, first, behind)
    work.totals[0].effort += size // 2
    if added_cleaning > MOST_SPLICE_CLEANING * shop.typical_cleaning:
        return NO_MOVE
    return swap_on_one_unit(work, SlotRange(unit, first, size), SlotRange(unit, behind + 1, 0))


@inlined
def _cheapest_cut(
    shop: Shop, work: Workspace, unit: int, first: int, behind: int
) -> tuple[int, float]:
    """The size of the run from `first` that adds the least cleaning if it follows slot `behind`,
    and that cleaning. Noise is added, so that it is not the same run every time."""
    table = shop.plant.cleaning_tables[shop.plant.units[unit].cleaning_table]
    slots, length = work.slots[unit], work.units[unit].length
    # These are products: the run's first, and those around its old and its new place.
    head = slots[index(first)].product
    old_before = slots[index(first - 1)].product
    new_before = slots[index(behind)].product
    new_after = slots[index(min(behind + 1, length))].product
    has_new_after = behind < length

    added_at_head = _cleaning(table, new_before, head) - _cleaning(table, old_before, head)
    if has_new_after:
        added_at_head -= _cleaning(table, new_before, new_after)

    noise_step = SPLICE_NOISE * shop.typical_cleaning / 256
    furthest = min(behind - 1 if behind > first else length, first + LONGEST_SPLICE)
    best_last, least = first, np.inf
    for last in range(first, furthest + 1):
        tail = slots[index(last)].product
        added = noise_step * random_below(work.random, 256)
        if has_new_after:
            added += _cleaning(table, tail, new_after)
        if last < length:
            old_after = slots[index(last + 1)].product
            added += _cleaning(table, old_before, old_after) - _cleaning(table, tail, old_after)
        best_last = last if added < least else best_last
        least = min(added, least)
    return best_last + 1 - first, added_at_head + least


@inlined
def _cross(shop: Shop, work: Workspace, order: int, unit: int, slot: int) -> int:
    # To draw three times strongly favours the first units, which are the fastest.
    choices = 1 + random_below(work.random, shop.unit_count[order] - 1)
    choices = 1 + random_below(work.random, choices)
    rank = random_below(work.random, choices)
    other_unit = index(shop.units_of[order, index(rank)])
    if other_unit == unit:
        other_unit = index(shop.units_of[order, index(rank + 1)])
    length = work.units[other_unit].length
    near = 0
    if length > 2 * REACH:
        near = _slot_at(work, other_unit, work.slots[unit, index(slot)].end)

    # Of up to three orders drawn there, the partner is the one that loses least time by coming.
    partner, least_loss = NO_PARTNER, np.inf
    low, high = _slots_within_reach(near, length)
    candidates = random_below(work.random, 4)
    if length > 0:
        for _ in range(candidates):
            drawn = low + random_below(work.random, min(high, length) + 1 - low)
            candidate = work.slots[other_unit, index(drawn)].order
            duration_here = shop.jobs[unit, candidate].duration
            loss = duration_here - shop.jobs[other_unit, candidate].duration
            if duration_here > 0 and loss < least_loss:
                partner, least_loss = drawn, loss

    going = SlotRange(unit, slot, 1)
    coming = SlotRange(other_unit, partner, 0 if partner == NO_PARTNER else 1)
    _fit_in(shop, work, 0, coming, going, near)
    if partner == NO_PARTNER:
        replace_run(work, 1, going, coming)
    else:
        _fit_in(shop, work, 1, going, coming, slot)
    return TWO_UNITS


@inlined
def _fit_in(
    shop: Shop, work: Workspace, side: int, lost: SlotRange, gained: SlotRange, near: int
) -> None:
    """A unit loses one order or none, and fits one in where that adds the least cleaning."""
    unit, length = lost.unit, work.units[lost.unit].length
    table = shop.plant.cleaning_tables[shop.plant.units[unit].cleaning_table]
    product = work.slots[gained.unit, index(gained.first)].product
    low, high = _slots_within_reach(near, length)
    previous = low - 1
    if lost.size > 0 and previous == lost.first:
        previous -= 1
    before = work.slots[unit, index(previous)].product
    best, least = length + 1, 2**40
    for slot in range(low, high + 1):
        if slot == lost.first:
            continue
        added = _cleaning(table, before, product)
        if slot <= length:
            after = work.slots[unit, index(slot)].product
            added += _cleaning(table, product, after) - _cleaning(table, before, after)
            before = after
        best = slot if added < least else best
        least = min(added, least)
    work.totals[0].effort += (high - low) // 2

    change = work.changes[side]
    change.unit, change.keep, change.piece_count = unit, best - 1, 0
    if lost.size > 0 and lost.first < best:
        change.keep = lost.first - 1
        add_piece(change, unit, lost.first + 1, best)
    add_piece(change, gained.unit, gained.first, gained.first + 1)
    if lost.first > best:
        add_piece(change, unit, best, lost.first)
    add_piece(change, unit, max(best, lost.first + 1), length + 1)


@inlined
def _slots_within_reach(near: int, length: int) -> tuple[int, int]:
    """The first and the last slot that a crossing order may take."""
    if length <= 2 * REACH:
        return 1, length + 1
    return max(near - REACH, 1), min(near + REACH, length + 1)


@inlined
def _good_neighbour(neighbours: IntArray, random: IntArray, order: int) -> int:
    """A random one of the orders that leave little to clean before this one."""
    return index(neighbours[order, index(random_below(random, NEIGHBOURS))])


@inlined
def _cleaning(table: IntArray, before: int, after: int) -> int:
    """Read as unsigned, a forbidden sequence is a very long cleaning."""
    return signed(np.uint32(table[before, after]))


@inlined
def _slot_at(work: Workspace, unit: int, time: float) -> int:
    """The first slot that ends at `time` or later, or else the last, by binary search."""
    slot, span = 1, work.units[unit].length
    while span > 1:
        half = span >> 1
        # A product is quicker here than an `if`, which the processor would guess wrong.
        slot += half * (work.slots[unit, index(slot + half - 1)].end < time)
        span -= half
    return slot
