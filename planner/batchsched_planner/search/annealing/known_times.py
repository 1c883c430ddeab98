"""The cost of a plan, and of a move, when all times are known."""

import math
from typing import Any

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.rollouts.timing import end_of
from batchsched.support.compiled import index, inlined, inner
from batchsched_planner.engine.timing import ready_at, run_batches
from batchsched_planner.model.packed import windows_of
from batchsched_planner.search.annealing.memory import Shop, Workspace

MOST_FOR_A_MARGIN = 0.3  # faults, for an order that ends past its safe end
EFFORT_WITH_BREAKS = 3  # to place one order among breaks. Without breaks it takes 1.


@inlined
def _overrun(time: float, limit: float, typical_duration: float) -> float:
    """The faults for passing a limit. They grow with the delay, which shows the way back."""
    return 1 + (time - limit) / typical_duration if time > limit else 0.0


@inlined
def _miss(shop: Shop, time: float, limit: float) -> float:
    """The faults for a missed time in a best effort. Rounding keeps sums of misses exact."""
    if time <= limit:
        return 0.0
    delay = np.rint((time - limit) * 1024) / 1024
    return shop.faults_per_miss * (1 + delay / shop.steps_per_miss)


@inlined
def end_by_engine(
    shop: Shop, unit: int, order: int, last_end: float, cleaning: float, duration: float
) -> tuple[float, float]:
    """An order's end among breaks, and its faults against its deadline and fixed start."""
    plant, task = shop.plant, shop.task_of[order]
    mode = plant.modes[task, unit]
    windows, breakdowns = windows_of(plant, unit), plant.no_breakdowns
    earliest = shop.jobs[unit, order].earliest
    ready = ready_at(windows, breakdowns, np.float64(last_end), np.float64(cleaning), earliest)
    batches = np.int64(mode.batches)
    batch_time = (np.float64(duration) - mode.setup) / batches
    start, end = run_batches(windows, breakdowns, ready, mode, batch_time, batches)
    if shop.faults_per_miss:
        late_start = _miss(shop, start, plant.tasks[task].fixed_start)
        return end, late_start + _miss(shop, end, plant.tasks[task].deadline)
    faults = _overrun(ready, plant.tasks[task].fixed_start, shop.typical_duration)
    if shop.has_safe_ends and end > shop.safe_ends[unit, order]:
        # It stays well below 1, so that no margin is bought with a deadline.
        too_late = end - shop.safe_ends[unit, order]
        faults += MOST_FOR_A_MARGIN * too_late / (too_late + shop.typical_duration)
    return end, faults + _overrun(end, plant.tasks[task].deadline, shop.typical_duration)


@inner
def refresh_unit(shop: Shop, work: Workspace, unit: int, keep: int) -> None:
    """Work out a unit's slots after `keep`, whose orders have changed, and then its totals."""
    state = work.units[unit]
    table = shop.plant.units[unit].cleaning_table
    for position in range(index(keep) + index(1), index(state.length + 1)):
        before, slot = work.slots[unit, position - index(1)], work.slots[unit, position]
        job = shop.jobs[unit, slot.order]
        cleaning = shop.plant.cleaning_tables[table, before.product, job.product]
        cleaning_time = max(cleaning, 0)  # A forbidden sequence is a fault, and takes no time.
        slot.product = job.product
        slot.end = end_of(before.end, cleaning_time, job.earliest, job.duration)
        if shop.needs_engine_timing:
            slot.end, overdue = end_by_engine(
                shop, unit, slot.order, before.end, cleaning, job.duration
            )
            slot.overdue = before.overdue + overdue
        slot.cleaning = before.cleaning + cleaning_time
        slot.busy = before.busy + cleaning_time + job.duration
        slot.forbidden = before.forbidden + (cleaning == FORBIDDEN)
        late_weight = job.weight if slot.end > job.due else 0.0
        slot.tardiness = (
            before.tardiness
            + late_weight * (slot.end - job.due)
            + shop.completion_weight * slot.end
        )
        # The completion weight counts as if every order were also due at 0.
        slot.late_weight = before.late_weight + late_weight + shop.completion_weight
        slot.late_offset = before.late_offset + late_weight * (slot.busy - job.due)
        slot.late_offset += shop.completion_weight * slot.busy
        place = work.place[slot.order]
        place.unit, place.slot = unit, position
    last = work.slots[unit, index(state.length)]
    state.end, state.tardiness, state.cleaning = last.end, last.tardiness, last.cleaning
    state.faults = shop.faults_per_forbidden * last.forbidden + last.overdue
    state.faults += _overrun(last.end, shop.horizon, shop.typical_duration)
    placed = state.length - np.int64(keep)
    work.totals[0].effort += placed * (EFFORT_WITH_BREAKS if shop.needs_engine_timing else 1)


@inlined
def cost_change(shop: Shop, work: Workspace, side: int, exact: bool) -> bool:
    """Fill in a change's end, tardiness, cleaning and faults: exactly, or as lower bounds.

    Returns False if the unit cannot make one of its new orders.
    """
    change = work.changes[side]
    unit = change.unit
    table = shop.plant.units[unit].cleaning_table
    kept = work.slots[unit, change.keep]
    end, tardiness, product = kept.end, kept.tardiness, kept.product
    faults = shop.faults_per_forbidden * kept.forbidden + kept.overdue
    total_cleaning = np.float64(kept.cleaning)
    placed = 0
    for piece in range(change.piece_count):
        source, stop = change.piece_unit[piece], change.piece_stop[piece]
        for position in range(change.piece_first[piece], stop):
            slot = work.slots[source, position]
            job = shop.jobs[unit, slot.order]
            if job.duration == 0:
                return False
            cleaning = shop.plant.cleaning_tables[table, product, job.product]
            if shop.needs_engine_timing:
                end, overdue = end_by_engine(shop, unit, slot.order, end, cleaning, job.duration)
                faults += overdue
            else:
                end = end_of(end, max(cleaning, 0), job.earliest, job.duration)
            tardiness += job.weight * max(end - job.due, 0.0) + shop.completion_weight * end
            faults += shop.faults_per_forbidden * (cleaning == FORBIDDEN)
            total_cleaning += max(cleaning, 0)
            product = job.product
            placed += 1
            if source != unit or (exact and end != slot.end):
                continue

            # The piece stays on its unit, so the slots' running sums give the rest of it at
            # once. That is exact if this order ends when it did before, and else a lower bound:
            # at best the rest follow without a pause, and only those that were late are late.
            last = work.slots[unit, stop - index(1)]
            shift = end - slot.busy
            without_pauses = (last.late_weight - slot.late_weight) * shift
            without_pauses += last.late_offset - slot.late_offset
            # If this order ends no sooner than before, nor do the rest. This is the search's
            # hottest code, so a factor of 0 or 1 stands in for an unpredictable `if`.
            no_sooner = end >= slot.end
            tardiness += max(without_pauses, no_sooner * (last.tardiness - slot.tardiness))
            end = max(shift + last.busy, no_sooner * last.end)
            forbidden_faults = shop.faults_per_forbidden * (last.forbidden - slot.forbidden)
            faults += forbidden_faults + no_sooner * (last.overdue - slot.overdue)
            total_cleaning = total_cleaning + last.cleaning - slot.cleaning
            product = last.product
            break
    change.end, change.tardiness, change.cleaning = end, tardiness, total_cleaning
    change.faults = faults + _overrun(end, shop.horizon, shop.typical_duration)
    work.totals[0].effort += placed * (EFFORT_WITH_BREAKS if shop.needs_engine_timing else 1)
    return True


@inlined
def refresh_makespan(work: Workspace, makespan_weight: float, softness: float) -> None:
    """The makespan, and the smooth makespan: softness × log Σ exp(end / softness).

    The true makespan is blind to all units but one. The smooth one (log-sum-exp) rewards
    shortening any of the longer units, so it is what guides the search.
    """
    totals = work.totals[0]
    totals.makespan = totals.sum_exp_ends = 0.0
    for unit in range(len(work.units)):
        totals.makespan = max(totals.makespan, work.units[unit].end)
    if makespan_weight:
        for unit in range(len(work.units)):
            state = work.units[unit]
            state.exp_end = math.exp((state.end - totals.makespan) / softness)
            totals.sum_exp_ends += state.exp_end
        totals.smooth_makespan = totals.makespan + softness * math.log(totals.sum_exp_ends)
        totals.effort += len(work.units)


@inlined
def smooth_makespan_after(work: Workspace, sides: int, softness: float) -> float:
    """With the move on trial made. As a rule, only the changed units' terms are replaced."""
    totals = work.totals[0]
    origin, sum_exp_ends = totals.makespan, totals.sum_exp_ends
    for side in range(sides):
        change = work.changes[side]
        # This may overflow, for which math.exp would raise an error when numba is off.
        exp_end = np.exp((change.end - origin) / softness)
        sum_exp_ends += exp_end - work.units[change.unit].exp_end
    totals.effort += 4
    if not 1e-6 < sum_exp_ends < 1e100:  # Rounding has spoilt the sum, so it is made anew.
        origin, sum_exp_ends = -np.inf, 0.0
        for unit in range(len(work.units)):
            origin = max(origin, _end_after(work.units, work.changes, sides, unit))
        for unit in range(len(work.units)):
            end = _end_after(work.units, work.changes, sides, unit)
            sum_exp_ends += math.exp((end - origin) / softness)
        totals.effort += len(work.units)
    return float(origin + softness * math.log(sum_exp_ends))


@inlined
def _end_after(units: Any, changes: Any, sides: int, unit: int) -> float:
    for side in range(sides):
        if changes[side].unit == index(unit):
            return changes[side].end
    return units[unit].end
