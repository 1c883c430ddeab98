"""The cost of a move when all times are known."""

import math

import numpy as np

from batchsched.planner.layout import Shop, Work
from batchsched.plant import FORBIDDEN
from batchsched.support.compiled import index, inlined
from batchsched.timing.compiled import end_of


@inlined
def _overrun(shop: Shop, end: float) -> float:
    return 1 + (end - shop.horizon) / shop.typical_duration if end > shop.horizon else 0.0


@inlined
def refresh(shop: Shop, work: Work, unit: int, keep: int) -> None:
    """Work out a unit's slots after `keep`, whose orders have changed."""
    state, table = work.units[unit], shop.cleaning_table[unit]
    for at in range(index(keep) + index(1), index(state.length + 1)):
        before, slot = work.slots[unit, at - index(1)], work.slots[unit, at]
        job = shop.jobs[unit, slot.order]
        cleaning = shop.cleaning_tables[table, before.product, job.product]
        slot.product = job.product
        slot.end = end_of(before.end, max(cleaning, 0), job.earliest, job.duration)
        slot.busy = before.busy + max(cleaning, 0) + job.duration
        slot.forbidden = before.forbidden + (cleaning == FORBIDDEN)
        late_weight = job.weight * (slot.end > job.due)
        slot.tardiness = before.tardiness + late_weight * (slot.end - job.due)
        slot.late_weight = before.late_weight + late_weight
        slot.late_offset = before.late_offset + late_weight * (slot.busy - job.due)
        work.place[slot.order, 0], work.place[slot.order, 1] = unit, at
    last = work.slots[unit, index(state.length)]
    state.end, state.tardiness = last.end, last.tardiness
    state.faults = last.forbidden + _overrun(shop, last.end)
    work.totals[0].effort += state.length - np.int64(keep)


@inlined
def follow(shop: Shop, work: Work, side: int, exact: bool) -> bool:
    """Fill in a change's end, tardiness and faults: exactly, or as lower bounds.

    For the bounds, a piece that stays on its unit takes constant time: its late orders are
    taken to stay the late ones, and to follow each other without a pause.
    Returns False if the unit cannot make one of its new orders.
    """
    change = work.changes[side]
    unit, table = change.unit, shop.cleaning_table[change.unit]
    kept = work.slots[unit, change.keep]
    end, tardiness, forbidden, product = kept.end, kept.tardiness, kept.forbidden, kept.product
    steps = 0
    for piece in range(change.count):
        source, stop = change.pieces[piece, 0], change.pieces[piece, 2]
        for at in range(change.pieces[piece, 1], stop):
            slot = work.slots[source, at]
            job = shop.jobs[unit, slot.order]
            if job.duration == 0:
                return False
            cleaning = shop.cleaning_tables[table, product, job.product]
            end = end_of(end, max(cleaning, 0), job.earliest, job.duration)
            tardiness += job.weight * max(end - job.due, 0.0)
            forbidden += cleaning == FORBIDDEN
            product, steps = job.product, steps + 1
            if source == unit and (not exact or end == slot.end):
                last, no_sooner = work.slots[unit, stop - index(1)], end >= slot.end
                shift = end - slot.busy
                packed = (last.late_weight - slot.late_weight) * shift
                packed += last.late_offset - slot.late_offset
                tardiness += max(packed, no_sooner * (last.tardiness - slot.tardiness))
                end = max(shift + last.busy, no_sooner * last.end)
                forbidden, product = forbidden + last.forbidden - slot.forbidden, last.product
                break
    change.end, change.tardiness, change.faults = end, tardiness, forbidden + _overrun(shop, end)
    work.totals[0].effort += steps
    return True


# The true makespan is blind to all units but one, so the search is guided by
# softness × log Σ exp(end / softness), which rewards shortening any of the longer ones.
@inlined
def refresh_makespan(shop: Shop, work: Work, softness: float) -> None:
    totals = work.totals[0]
    totals.latest, totals.shares = 0.0, 0.0
    for unit in range(len(work.units)):
        totals.latest = max(totals.latest, work.units[unit].end)
    if shop.makespan_weight:
        for unit in range(len(work.units)):
            work.units[unit].share = math.exp((work.units[unit].end - totals.latest) / softness)
            totals.shares += work.units[unit].share
        totals.smooth = totals.latest + softness * math.log(totals.shares)
        totals.effort += len(work.units)


@inlined
def smooth_makespan_after(work: Work, sides: int, softness: float) -> float:
    totals = work.totals[0]
    latest, shares = totals.latest, totals.shares
    for side in range(sides):
        change = work.changes[side]
        shares += np.exp((change.end - latest) / softness) - work.units[change.unit].share
    totals.effort += 4
    if not 1e-6 < shares < 1e100:  # rounding would spoil the shortcut
        latest, shares = -np.inf, 0.0
        for unit in range(len(work.units)):
            latest = max(latest, _end_after(work, sides, unit))
        for unit in range(len(work.units)):
            shares += math.exp((_end_after(work, sides, unit) - latest) / softness)
        totals.effort += len(work.units)
    return float(latest + softness * math.log(shares))


@inlined
def _end_after(work: Work, sides: int, unit: int) -> float:
    for side in range(sides):
        if work.changes[side].unit == index(unit):
            return work.changes[side].end
    return work.units[unit].end
