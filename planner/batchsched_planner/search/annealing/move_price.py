"""What it costs the search to depart from an earlier schedule.

An order has moved if it is on another unit, or out of its old sequence. On each unit, the most
orders that are still in their old sequence count as having stayed.
"""

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import inlined, inner, signed
from batchsched_planner.search.annealing.changes import list_new_orders
from batchsched_planner.search.annealing.memory import NEW_ORDER, Shop, Workspace


@inlined
def price_of(shop: Shop, moved: int) -> float:
    return shop.anchor.price * moved if moved else 0.0  # The price may be infinite.


@inlined
def disturbs_frozen_orders(shop: Shop, work: Workspace, sides: int) -> bool:
    for side in range(sides):
        change = work.changes[side]
        if signed(change.keep) < shop.anchor.frozen[change.unit]:
            return True
    return False


@inlined
def moved_before(work: Workspace, sides: int) -> int:
    """On the units that the move on trial changes."""
    moved = 0
    for side in range(sides):
        moved += work.units[work.changes[side].unit].moved
    return moved


@inlined
def moved_after(shop: Shop, work: Workspace, sides: int) -> int:
    moved = 0
    for side in range(sides):
        change = work.changes[side]
        orders = work.new_orders[side, : list_new_orders(work, side)]
        moved += moved_on(shop, work, signed(change.unit), signed(change.keep), orders)
    return moved


@inner
def moved_on(shop: Shop, work: Workspace, unit: int, keep: int, then: IntArray) -> int:
    """Of a unit's first `keep` orders and `then` those."""
    known = stayed = 0
    for position in range(keep + len(then)):
        order = work.slots[unit, position + 1].order if position < keep else then[position - keep]
        old = shop.anchor.places[order]
        known += old.unit != NEW_ORDER
        if old.unit == unit:
            stayed = most_in_sequence(work.least_last, stayed, old.slot)
    work.totals[0].effort += np.int64(keep + len(then)) // 2
    return known - stayed


@inlined
def most_in_sequence(least_last: IntArray, so_far: int, old_turn: int) -> int:
    """How many of a unit's orders follow each other as they did, with one more order seen.

    This is patience sorting. For each length, `least_last` has the least old turn that such a run
    can end in.
    """
    length = so_far
    while length and least_last[length - 1] > old_turn:
        length -= 1
    least_last[length] = old_turn
    return max(so_far, length + 1)
