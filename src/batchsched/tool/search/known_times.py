"""The cost of a move when all times are known."""

import math

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.rollouts.timing import end_of
from batchsched.support.compiled import index, inlined, inner
from batchsched.tool.engine.timing import ready_at, run_batches
from batchsched.tool.model.packed import windows_of
from batchsched.tool.search.memory import Shop, Work

EFFORT_WITH_BREAKS = 3  # of placing one order


@inlined
def _overrun(shop: Shop, time: float, limit: float) -> float:
    return 1 + (time - limit) / shop.typical_duration if time > limit else 0.0


@inlined
def timed_end(
    shop: Shop, unit: int, order: int, last_end: float, cleaning: float, duration: float
) -> tuple[float, float]:
    """An order's end among breaks, and its faults against its deadline and fixed start."""
    plant, task = shop.plant, shop.task_of[order]
    mode, windows, spells = plant.modes[task, unit], windows_of(plant, unit), plant.no_breakdowns
    earliest, batches = shop.jobs[unit, order].earliest, np.int64(mode.batches)
    ready = ready_at(windows, spells, np.float64(last_end), np.float64(cleaning), earliest)
    batch_time = (np.float64(duration) - mode.setup) / batches
    end = run_batches(windows, spells, ready, mode, batch_time, batches)[1]
    faults = _overrun(shop, ready, plant.tasks[task].fixed_start)
    return end, faults + _overrun(shop, end, plant.tasks[task].deadline)


@inlined
def effort_each(shop: Shop) -> int:
    return EFFORT_WITH_BREAKS if shop.needs_engine_timing else 1


@inner
def refresh(shop: Shop, work: Work, unit: int, keep: int) -> None:
    """Work out a unit's slots after `keep`, whose orders have changed."""
    state, table = work.units[unit], shop.cleaning_table[unit]
    for at in range(index(keep) + index(1), index(state.length + 1)):
        before, slot = work.slots[unit, at - index(1)], work.slots[unit, at]
        job = shop.jobs[unit, slot.order]
        cleaning = shop.cleaning_tables[table, before.product, job.product]
        slot.product = job.product
        slot.end = end_of(before.end, max(cleaning, 0), job.earliest, job.duration)
        if shop.needs_engine_timing:
            slot.end, overdue = timed_end(
                shop, unit, slot.order, before.end, cleaning, job.duration
            )
            slot.overdue = before.overdue + overdue
        slot.cleaning = before.cleaning + max(cleaning, 0)
        slot.busy = before.busy + max(cleaning, 0) + job.duration
        slot.forbidden = before.forbidden + (cleaning == FORBIDDEN)
        late_weight = job.weight * (slot.end > job.due)
        slot.tardiness = (
            before.tardiness + late_weight * (slot.end - job.due) + shop.haste * slot.end
        )
        slot.late_weight = before.late_weight + late_weight + shop.haste
        slot.late_offset = before.late_offset + late_weight * (slot.busy - job.due)
        slot.late_offset += shop.haste * slot.busy  # as if every order were also due at 0
        work.place[slot.order, 0], work.place[slot.order, 1] = unit, at
    last = work.slots[unit, index(state.length)]
    state.end, state.tardiness, state.cleaning = last.end, last.tardiness, last.cleaning
    state.faults = shop.faults_per_forbidden * last.forbidden + last.overdue
    state.faults += _overrun(shop, last.end, shop.horizon)
    work.totals[0].effort += (state.length - np.int64(keep)) * effort_each(shop)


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
    end, tardiness, product, steps = kept.end, kept.tardiness, kept.product, 0
    faults, cleaned = (
        shop.faults_per_forbidden * kept.forbidden + kept.overdue,
        np.float64(kept.cleaning),
    )
    for piece in range(change.count):
        source, stop = change.pieces[piece, 0], change.pieces[piece, 2]
        for at in range(change.pieces[piece, 1], stop):
            slot = work.slots[source, at]
            job = shop.jobs[unit, slot.order]
            if job.duration == 0:
                return False
            cleaning = shop.cleaning_tables[table, product, job.product]
            if shop.needs_engine_timing:
                end, overdue = timed_end(shop, unit, slot.order, end, cleaning, job.duration)
                faults += overdue
            else:
                end = end_of(end, max(cleaning, 0), job.earliest, job.duration)
            tardiness += job.weight * max(end - job.due, 0.0) + shop.haste * end
            faults, cleaned = (
                faults + shop.faults_per_forbidden * (cleaning == FORBIDDEN),
                cleaned + max(cleaning, 0),
            )
            product, steps = job.product, steps + 1
            if source == unit and (not exact or end == slot.end):
                last, no_sooner = work.slots[unit, stop - index(1)], end >= slot.end
                shift = end - slot.busy
                packed = (last.late_weight - slot.late_weight) * shift
                packed += last.late_offset - slot.late_offset
                tardiness += max(packed, no_sooner * (last.tardiness - slot.tardiness))
                end = max(shift + last.busy, no_sooner * last.end)
                faults += shop.faults_per_forbidden * (
                    last.forbidden - slot.forbidden
                ) + no_sooner * (last.overdue - slot.overdue)
                cleaned, product = cleaned + last.cleaning - slot.cleaning, last.product
                break
    change.end, change.tardiness, change.cleaning = end, tardiness, cleaned
    change.faults = faults + _overrun(shop, end, shop.horizon)
    work.totals[0].effort += steps * effort_each(shop)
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
