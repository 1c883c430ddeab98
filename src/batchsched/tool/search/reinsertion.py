"""The compiled step of `rebuilding.py`: remove a few runs of orders, and put each order back."""

import math
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, index, inlined, signed
from batchsched.tool.search.anneal import END_OF_UNIT
from batchsched.tool.search.memory import DRAWS
from batchsched.tool.search.moves import below

MOST_RUNS, LONGEST_RUN = 4, 3  # that are removed at a time
BARRED = 2**24  # as a cleaning time


class Loads(NamedTuple):
    """One walker. Slot 0 of a sequence is the unit's last product."""

    orders: IntArray  # (2, U, n + 2) the sequences on trial, and those accepted
    products: IntArray  # (2, U, n + 2)
    lengths: IntArray  # (2, U)
    ends: FloatArray  # (2, U)
    unit_of: IntArray  # (n,) as accepted
    touched: IntArray  # (U,)
    removed: IntArray  # (n,)
    best: IntArray  # a tour
    best_ends: FloatArray  # (2,) its makespan, and the sum of its ends
    random: IntArray
    handicap: FloatArray  # (U,) added to the ends, and steered until those are level


@inlined
def _remove(
    tables: Any, duration: FloatArray, me: Loads, unit: int, first: int, size: int, count: int
) -> None:
    orders, products, length = me.orders[0, unit], me.products[0, unit], me.lengths[0, unit]
    change = np.float64(tables[0, products[first - 1], products[first + size]])
    for at in range(first, first + size + 1):
        change -= tables[0, products[at - 1], products[at]]
    for at in range(size):
        me.removed[count + at] = orders[first + at]
        change -= duration[orders[first + at], unit]
    for at in range(index(first), index(length + 2 - size)):
        orders[at], products[at] = orders[at + index(size)], products[at + index(size)]
    me.lengths[0, unit], me.touched[unit] = length - size, 1
    me.ends[0, unit] += change


@inlined
def _best_place(tables: Any, me: Loads, unit: int, product: int, blink: int) -> tuple[int, int]:
    """The slot that an order would take, and the cleaning that it would add."""
    products, into, out = me.products[0, unit], tables[1, product], tables[0, product]
    least = signed(2**62)
    for at in range(index(1), index(me.lengths[0, unit] + 2)):
        before, after = products[at - index(1)], products[at]
        added = (
            np.int64(into[before]) + out[after] - tables[0, before, after] + BARRED * (at == blink)
        )
        least = min(least, (added << 20) + np.int64(at))
    return least & (2**20 - 1), least >> 20


@inlined
def _in_the_way(tables: Any, me: Loads, unit: int, product: int, size: int) -> int:
    """The first slot of the run whose neighbours would suit this product best."""
    products, into, out = me.products[0, unit], tables[1, product], tables[0, product]
    least, alone = signed(2**62), below(me.random, 3)
    for at in range(index(1), index(me.lengths[0, unit] + 2 - size)):
        added = into[products[at - index(1)]] * (alone != 1) + out[products[at + index(size)]] * (
            alone != 2
        )
        least = min(least, (np.int64(added) << 20) + np.int64(at))
    return least & (2**20 - 1)


@hot
def rebuild(
    tables: IntArray,
    table_of: IntArray,
    duration: FloatArray,
    product_of: IntArray,
    units_of: IntArray,
    unit_count: IntArray,
    exponentials: FloatArray,
    me: Loads,
    temperature: float,
    softness: float,
    effort: int,
) -> None:
    units, count = len(table_of), len(product_of)
    while effort > 0:
        latest, shares, mean = -np.inf, 0.0, 0.0
        for unit in range(units):
            latest, me.touched[unit] = max(latest, me.ends[1, unit] + me.handicap[unit]), 0
            mean += (me.ends[1, unit] + me.handicap[unit]) / units

        # Runs of orders leave a few units, each of which is a good one for an order just removed.
        removed, order = 0, np.uint32(below(me.random, count))
        unit = me.unit_of[order]
        for _ in range(1 + below(me.random, MOST_RUNS)):
            length = me.lengths[0, unit]
            if length:
                size = 1 + below(me.random, min(length, LONGEST_RUN))
                first, mine = 1 + below(me.random, length + 1 - size), tables[table_of[unit]]
                if removed and below(me.random, 4):
                    first = _in_the_way(mine, me, unit, product_of[order], size)
                    effort -= length // 6
                _remove(mine, duration, me, unit, first, size, removed)
                removed += size
            order = me.removed[below(me.random, removed)]
            unit = units_of[
                order, below(me.random, 1 + below(me.random, min(unit_count[order], 4)))
            ]

        for left in range(removed, 0, -1):
            at = below(me.random, left)
            order, me.removed[at] = me.removed[at], me.removed[left - 1]
            product, chosen, slot, longer, least = product_of[order], 0, 0, 0.0, np.inf
            for rank in range(unit_count[order]):
                unit = units_of[order, rank]
                end, own = me.ends[0, unit] + me.handicap[unit], duration[order, unit]
                if 0.8 * own > least:
                    break
                blink = index(below(me.random, 4 * me.lengths[0, unit] + 40))
                at, added = _best_place(tables[table_of[unit]], me, unit, product, blink)
                price = own + added + max(end + own + added - mean, 0.0) ** 2 / (2 * softness)
                if price < least:
                    chosen, slot, longer, least = unit, at, own + added, price
                effort -= 2 + me.lengths[0, unit] // 5
            orders, products = me.orders[0, chosen], me.products[0, chosen]
            for at in range(me.lengths[0, chosen] + 1, slot - 1, -1):
                orders[index(at + 1)], products[index(at + 1)] = (
                    orders[index(at)],
                    products[index(at)],
                )
            orders[slot], products[slot], me.touched[chosen] = order, product, 1
            me.lengths[0, chosen] += 1
            me.ends[0, chosen] += longer

        before, top, total = 0.0, 0.0, 0.0
        for unit in range(units):
            share = math.exp((me.ends[1, unit] + me.handicap[unit] - latest) / softness)
            before += share
            shares += (
                math.exp((me.ends[0, unit] + me.handicap[unit] - latest) / softness)
                if me.touched[unit]
                else share
            )
            top, total = max(top, me.ends[0, unit]), total + me.ends[0, unit]
        effort -= 20 + units + 3 * removed
        if (top, total) < (me.best_ends[0], me.best_ends[1]):
            me.best_ends[0], me.best_ends[1], at = top, total, 0
            for unit in range(units):
                for slot in range(1, me.lengths[0, unit] + 1):
                    me.best[at], at = me.orders[0, unit, slot], at + 1
                me.best[at], at = END_OF_UNIT, at + 1
        taken = shares <= before * math.exp(
            temperature * exponentials[below(me.random, DRAWS)] / softness
        )
        source, target = 1 - taken, 0 + taken
        for unit in range(units):
            if me.touched[unit]:
                for at in range(index(me.lengths[source, unit] + 2)):
                    me.orders[target, unit, at] = me.orders[source, unit, at]
                    me.products[target, unit, at] = me.products[source, unit, at]
                for at in range(1, (me.lengths[source, unit] + 1) * taken):
                    me.unit_of[me.orders[source, unit, at]] = unit
                me.lengths[target, unit], me.ends[target, unit] = (
                    me.lengths[source, unit],
                    me.ends[source, unit],
                )
