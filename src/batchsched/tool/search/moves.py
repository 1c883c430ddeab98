"""The moves. Two runs of orders change places, of which one may be empty; or orders cross
between two units, each to where it adds the least cleaning.
"""

from typing import Any

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import index, inlined, signed
from batchsched.tool.search.memory import NEIGHBOURS, Shop, Work

bits: Any = np.uint64
REACH = 8  # slots to either side, in which a crossing order looks for its place
SPLICES, LONGEST_SPLICE = 7, 20  # of every 16 moves on a long sequence; and in orders


@inlined
def below(random: IntArray, count: int) -> int:
    """A random whole number from 0 to count − 1 (Knuth's 64-bit linear congruence)."""
    random[0] = random[0] * bits(6364136223846793005) + bits(1442695040888963407)
    return int(signed((random[0] >> bits(32)) * bits(count) >> bits(32)))


@inlined
def _run_length(random: IntArray) -> int:
    """Mostly 1, often 2 or 3, and now and then up to 16."""
    draw = below(random, 64)
    return 1 + (draw >= 36) + (draw >= 46) + (draw >= 52) * (draw - 51 + (draw == 63))


@inlined
def propose(shop: Shop, work: Work) -> int:
    """Describe a random move in `work.changes`. Returns how many units it changes, or 0."""
    order = index(work.present[index(below(work.random, work.totals[0].present))])
    unit, first = index(work.place[order, 0]), work.place[order, 1]
    if below(work.random, 16) < shop.crossings and shop.unit_count[order] > 1:
        return _cross(shop, work, order, unit, first)
    if shop.crossings and below(work.random, 16) < SPLICES and work.units[unit].length > 8:
        return _splice(shop, work, order, unit, first)
    size, style = _run_length(work.random), below(work.random, 16)
    other_size = _run_length(work.random) * (style & 1)

    if style < 6:  # behind an order that leaves little to clean
        before = index(shop.neighbours[order, index(below(work.random, NEIGHBOURS))])
        other, other_first = index(work.place[before, 0]), work.place[before, 1] + 1
        if style < 4 and other_first <= work.units[other].length:
            # End the run so that the next order, too, follows a good neighbour.
            after = work.slots[other, index(other_first)].order
            last = index(shop.neighbours[after, index(below(work.random, NEIGHBOURS))])
            if index(work.place[last, 0]) == unit and work.place[last, 1] >= first:
                size, other_size = work.place[last, 1] - first + 1, 0
    else:
        choices = shop.unit_count[order]
        rank = (
            below(work.random, 1 + below(work.random, choices))
            if style < 14
            else below(work.random, choices)
        )
        other = index(shop.units_of[order, index(rank)])
        length = work.units[other].length
        if style < 10 or length < 8:
            other_first = 1 + below(work.random, length + 1)
        else:  # at about the same time
            other_first = _slot_at(work, other, work.slots[unit, index(first)].end)
            other_first = min(max(other_first + below(work.random, 7) - 3, 1), length + 1)

    size = min(size, work.units[unit].length + 1 - first)
    other_size = min(other_size, work.units[other].length + 1 - other_first)
    if unit != other:
        _between_units(work, 0, unit, first, size, other, other_first, other_size)
        _between_units(work, 1, other, other_first, other_size, unit, first, size)
        return 2
    if other_first < first:
        first, size, other_first, other_size = other_first, other_size, first, size
    size = min(size, other_first - first)
    if (size > 0) + (other_size > 0) + (first + size < other_first) < 2:
        return 0
    change = work.changes[0]
    change.unit, change.keep, change.count = unit, first - 1, 0
    _append(change, unit, other_first, other_first + other_size)
    _append(change, unit, first + size, other_first)
    _append(change, unit, first, first + size)
    _append(change, unit, other_first + other_size, work.units[unit].length + 1)
    return 1


@inlined
def _splice(shop: Shop, work: Work, order: int, unit: int, first: int) -> int:
    """A run moves behind a good neighbour on its unit. It ends where that adds little cleaning,
    and is not even costed if it adds much (Subramanian and Farias, 2017)."""
    table, slots, length = (
        shop.cleaning_tables[shop.cleaning_table[unit]],
        work.slots[unit],
        work.units[unit].length,
    )
    before = index(shop.neighbours[order, index(below(work.random, NEIGHBOURS))])
    behind = work.place[before, 1] * (index(work.place[before, 0]) == unit)
    if behind == first - 1:
        return 0
    gap, own, left = (
        slots[index(first - 1)].product,
        slots[index(first)].product,
        slots[index(behind)].product,
    )
    right = slots[index(min(behind + 1, length))].product
    fixed = _cleaning(table, left, own) - _cleaning(table, gap, own)
    fixed -= _cleaning(table, left, right) * (behind < length)
    stop, least, noise = 0, np.inf, 0.25 * shop.typical_cleaning / 256
    for last in range(
        first, min(behind - 1 if behind > first else length, first + LONGEST_SPLICE) + 1
    ):
        product = slots[index(last)].product
        added = _cleaning(table, product, right) * (behind < length) + noise * below(
            work.random, 256
        )
        if last < length:
            after = slots[index(last + 1)].product
            added += _cleaning(table, gap, after) - _cleaning(table, product, after)
        stop, least = last + 1 if added < least else stop, min(added, least)
    work.totals[0].effort += (stop - first) // 2 * (stop > 0)
    if fixed + least > 0.7 * shop.typical_cleaning:
        return 0
    change = work.changes[0]
    change.unit, change.keep, change.count = unit, min(behind, first - 1), 0
    if behind > first:
        _append(change, unit, stop, behind + 1)
    _append(change, unit, first, stop)
    if behind < first:
        _append(change, unit, behind + 1, first)
    _append(change, unit, max(stop, behind + 1), length + 1)
    return 1


@inlined
def _cleaning(table: IntArray, before: int, after: int) -> int:
    """Read as unsigned, a forbidden sequence is a very long cleaning."""
    return signed(np.uint32(table[before, after]))


@inlined
def _cross(shop: Shop, work: Work, order: int, unit: int, slot: int) -> int:
    rank = below(
        work.random, 1 + below(work.random, 1 + below(work.random, shop.unit_count[order] - 1))
    )
    other = index(shop.units_of[order, index(rank)])
    if other == unit:
        other = index(shop.units_of[order, index(rank + 1)])
    length = work.units[other].length
    near = _slot_at(work, other, work.slots[unit, index(slot)].end) if length > 2 * REACH else 0
    low, high = _window(near, length)

    partner, loss = 0, np.inf  # of a few drawn, the order that loses least by coming over
    for _ in range(below(work.random, 4) * (length > 0)):
        drawn = low + below(work.random, min(high, length) + 1 - low)
        candidate = work.slots[other, index(drawn)].order
        here, there = shop.jobs[unit, candidate].duration, shop.jobs[other, candidate].duration
        if here > 0 and here - there < loss:
            partner, loss = drawn, here - there
    for side in range(1 + (partner > 0)):
        trade = (unit, slot, other, partner, slot) if side else (other, partner, unit, slot, near)
        _trade(shop, work, side, *trade)
    if not partner:
        _between_units(work, 1, unit, slot, 1, other, 0, 0)
    return 2


@inlined
def _window(near: int, length: int) -> tuple[int, int]:
    return (
        (1, length + 1)
        if length <= 2 * REACH
        else (max(near - REACH, 1), min(near + REACH, length + 1))
    )


@inlined
def _trade(
    shop: Shop, work: Work, side: int, unit: int, lost: int, source: int, gained: int, near: int
) -> None:
    """A unit loses the order in one slot (0 for none), and fits in one from `source`."""
    table, length = shop.cleaning_tables[shop.cleaning_table[unit]], work.units[unit].length
    product = work.slots[source, index(gained)].product
    low, high = _window(near, length)
    before = work.slots[unit, index(low - 1 - (0 < lost == low - 1))].product
    best, least = length + 1, 2**40
    for at in range(low, high + 1):
        if at == lost:
            continue
        added = _cleaning(table, before, product)
        if at <= length:
            after = work.slots[unit, index(at)].product
            added += _cleaning(table, product, after) - _cleaning(table, before, after)
            before = after
        best, least = at if added < least else best, min(added, least)
    work.totals[0].effort += (high - low) // 2

    change = work.changes[side]
    change.unit, change.keep, change.count = unit, (lost if 0 < lost < best else best) - 1, 0
    if 0 < lost < best:
        _append(change, unit, lost + 1, best)
    _append(change, source, gained, gained + 1)
    if lost > best:
        _append(change, unit, best, lost)
    _append(change, unit, max(best, lost + 1), length + 1)


@inlined
def _slot_at(work: Work, unit: int, time: float) -> int:
    slot, span = 1, work.units[unit].length
    while span > 1:
        half = span >> 1
        slot += half * (work.slots[unit, index(slot + half - 1)].end < time)
        span -= half
    return slot


@inlined
def _between_units(
    work: Work, side: int, unit: int, first: int, size: int, other: int, start: int, gain: int
) -> None:
    change = work.changes[side]
    change.unit, change.keep, change.count = unit, first - 1, 0
    _append(change, other, start, start + gain)
    _append(change, unit, first + size, work.units[unit].length + 1)


@inlined
def _append(change: Any, unit: int, first: int, stop: int) -> None:
    at = index(change.count)
    change.pieces[at, 0], change.pieces[at, 1], change.pieces[at, 2] = unit, first, stop
    change.count += first < stop


@inlined
def spell_out(work: Work, side: int) -> int:
    """Write the orders that follow a change's kept slots to `work.new_orders`, and count them."""
    change, count = work.changes[side], 0
    for piece in range(change.count):
        for slot in range(change.pieces[piece, 1], change.pieces[piece, 2]):
            work.new_orders[side, index(count)] = work.slots[change.pieces[piece, 0], slot].order
            count += 1
    return count
