"""Rounding to the nearest feasible control, under the paper's mask or the full one."""

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.rollouts.layout import DO_NOT_ASK, REMEMBERED, PlantArrays, Work
from batchsched.simulator import UNFINISHED
from batchsched.support.compiled import index, inlined, signed


@inlined
def _available(plant: PlantArrays, work: Work, lane: int, order: int) -> bool:
    state = work.orders[lane, order]
    return (state.completion == UNFINISHED) & ((state.holders == 0) | (not plant.full_mask))


@inlined
def _may_follow(plant: PlantArrays, unit: int, product: int, order: int) -> bool:
    table = plant.cleaning_table[unit]
    return plant.cleaning_tables[table, product, plant.product[order]] != FORBIDDEN


@inlined
def _is_candidate(plant: PlantArrays, work: Work, lane: int, unit: int, order: int) -> bool:
    last = work.units[lane, unit].last_product
    return _available(plant, work, lane, order) & _may_follow(plant, unit, last, order)


@inlined
def fingerprint_after(plant: PlantArrays, work: Work, lane: int, unit: int, order: int) -> int:
    before, after = work.units[lane, unit].last_product, plant.product[order]
    change = plant.product_key[unit, before] ^ plant.product_key[unit, after]
    return work.episodes[lane].fingerprint ^ plant.order_key[order] ^ change


@inlined
def _strands(plant: PlantArrays, work: Work, lane: int, unit: int, chosen: int) -> bool:
    """`Turns.strands`. Most lanes ask the same questions, so answers are remembered."""
    if not plant.can_strand:
        return False
    key = fingerprint_after(plant, work, lane, unit, chosen) >> index(1)
    slot = key % index(REMEMBERED)
    if work.answers[slot] >> index(1) != key:
        answer = _search_for_stranded(plant, work, lane, unit, chosen)
        work.answers[slot] = key << index(1) | index(answer)
    return bool(work.answers[slot] & index(1))


@inlined
def _search_for_stranded(plant: PlantArrays, work: Work, lane: int, unit: int, chosen: int) -> bool:
    orders, unreached, frontier = work.orders[lane], work.queue[0], work.queue[1]
    stranded = 0
    for order in range(len(orders)):
        orders[order].marked = _available(plant, work, lane, order) & (order != chosen)
        stranded += orders[order].marked
    for other in range(len(plant.unit_release)):
        count, wanted = 0, 0
        for order in plant.orders_of[other, : plant.order_count[other]]:
            unreached[index(count)] = order
            count += _available(plant, work, lane, order) & (order != chosen)
            wanted += orders[order].marked
        last = work.units[lane, other].last_product
        frontier[0], size = plant.product[chosen] if other == unit else last, 1
        while size and wanted:
            size -= 1
            product, kept = frontier[index(size)], 0
            for at in range(count):
                order = unreached[at]
                reached = _may_follow(plant, other, product, order)
                frontier[index(size)], unreached[index(kept)] = plant.product[order], order
                size, kept = size + reached, kept + (not reached)
                rescued = reached & orders[order].marked
                orders[order].marked -= rescued
                stranded, wanted = stranded - rescued, wanted - rescued
            count = kept
    return stranded > 0


@inlined
def _must_work(plant: PlantArrays, work: Work, lane: int, unit: int) -> bool:
    """The opposite of `Turns.may_idle`, for a unit that has a choice."""
    units, idle = len(plant.unit_release), len(plant.due)
    for order in plant.orders_of[unit, : plant.order_count[unit]]:
        if _available(plant, work, lane, order) & (plant.unit_count[order] == 1):
            return True
    for other in range(units):
        if work.units[lane, other].running != idle:
            return False
    for later in range(unit + 1, units):
        for order in plant.orders_of[later, : plant.order_count[later]]:
            if _is_candidate(plant, work, lane, later, order) and not _strands(
                plant, work, lane, later, order
            ):
                return False
    return True


@inlined
def choose(plant: PlantArrays, work: Work, lane: int, unit: int, target: float) -> int:
    """A free unit's control. If it idles, its threshold says when to ask it again."""
    idle = len(plant.due)
    may_idle = True
    # The candidates from below to above lie nearest to the target, but strand an order.
    below, above = -1, -1
    while True:
        nearest, distance, highest = idle, np.inf, -1
        for order in plant.orders_of[unit, : plant.order_count[unit]]:
            open_ = _is_candidate(plant, work, lane, unit, order) & (
                (order < below) | (order > above)
            )
            gap = abs(order - np.float64(target)) if open_ else np.inf
            nearest = signed(order) if gap < distance else nearest
            highest = signed(order) if open_ else highest
            distance = min(gap, distance)
        if nearest == idle:
            work.threshold[unit, lane] = DO_NOT_ASK
            work.units[lane, unit].may_choose = above >= 0
            return idle
        if may_idle and idle - np.float64(target) < distance:
            may_idle = not (plant.full_mask and _must_work(plant, work, lane, unit))
            if may_idle:
                work.threshold[unit, lane] = (highest + idle) / 2
                return idle
        if not _strands(plant, work, lane, unit, index(nearest)):
            return nearest
        below, above = nearest if above < 0 else min(below, nearest), max(above, nearest)
