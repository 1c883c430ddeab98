"""Metropolis' walk at one temperature. Between calls a solution is a tour, as in `tours.py`."""

from typing import Any

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import hot, index, inlined, signed
from batchsched.tool.search.known_times import (
    follow,
    refresh,
    refresh_makespan,
    smooth_makespan_after,
)
from batchsched.tool.search.memory import DRAWS, AnnealingSettings, Samples, Shop, Work
from batchsched.tool.search.moves import below, propose, spell_out
from batchsched.tool.search.sampled_times import mark_worst, sample_unit, sampled_cost

END_OF_UNIT = -1
EFFORT_PER_MOVE = 12  # effort is counted in orders placed, so that it follows time


@hot
def anneal(
    shop: Shop,
    samples: Samples,
    work: Work,
    settings: AnnealingSettings,
    effort: int,
    walkers: Any,
    tours: IntArray,
    best_tours: IntArray,
) -> None:
    totals, sampled = work.totals[0], len(samples.sunk) > 0
    for which in range(len(walkers)):
        walker = walkers[which]
        work.random[0], walker.moves, walker.climbed = walker.random, 0, 0
        _load(shop, samples, work, tours[which], settings.focus)
        totals.effort = 0
        changed = True
        while True:
            if changed:
                _take_stock(shop, samples, work, settings, walker, best_tours[which])
            if totals.effort >= effort:
                break
            totals.effort += EFFORT_PER_MOVE
            sides, changed = propose(shop, work), False
            if sides == 0:
                continue
            walker.moves += 1
            allowance = settings.temperature * shop.exponentials[index(below(work.random, DRAWS))]
            rise = -np.inf
            for exact in range(sampled, 2):  # most moves fail on the first, cheap bound
                if rise <= allowance:
                    rise = _follow_both(shop, work, settings, sides, exact == 1)
                    if not sampled and rise < np.inf:
                        rise = _known_rise(shop, work, settings, sides, allowance, rise)
            if sampled and rise < np.inf:
                rise = _sampled_rise(shop, samples, work, sides, allowance, rise)
            if rise <= allowance:
                walker.climbed += max(rise, 0) / settings.temperature
                _apply(shop, work, sides)
                changed = True
        _store(work, tours[which])
        walker.random, walker.late = work.random[0], _late_share(shop, work)


@inlined
def _follow_both(
    shop: Shop, work: Work, settings: AnnealingSettings, sides: int, exact: bool
) -> float:
    """The rise in energy besides tardiness and the makespan. Infinite if a unit lacks a recipe."""
    rise = 0.0
    for side in range(sides):
        if not follow(shop, work, side, exact):
            return np.inf
        change = work.changes[side]
        before = work.units[change.unit]
        cleaning = change.cleaning - before.cleaning
        rise += (shop.cleaning_weight + settings.tidiness) * cleaning
        rise += shop.end_price * (change.end - before.end)
        rise += settings.fault_cost * (change.faults - before.faults)
    return rise


@inlined
def _known_rise(
    shop: Shop, work: Work, settings: AnnealingSettings, sides: int, allowance: float, rise: float
) -> float:
    tangent, totals = 0.0, work.totals[0]
    for side in range(sides):
        change = work.changes[side]
        before = work.units[change.unit]
        rise += change.tardiness - before.tardiness
        tangent += before.share * (change.end - before.end)
    if shop.makespan_weight == 0:
        return rise
    if shop.makespan_weight * tangent > (allowance - rise) * totals.shares:
        return np.inf
    longer = smooth_makespan_after(work, sides, settings.softness) - totals.smooth
    return float(rise + shop.makespan_weight * longer)


@inlined
def _sampled_rise(
    shop: Shop, samples: Samples, work: Work, sides: int, allowance: float, rise: float
) -> float:
    cost = work.totals[0].risk
    # A mean or a CVaR is no lower than the cost at mean times (Jensen), which is quick to find.
    bound, latest = rise, 0.0
    for unit in range(len(work.units)):
        end, tardiness = work.units[unit].end, work.units[unit].tardiness
        for side in range(sides):
            if work.changes[side].unit == index(unit):
                end, tardiness = work.changes[side].end, work.changes[side].tardiness
        bound, latest = bound + tardiness, max(latest, end)
    if bound + shop.makespan_weight * latest > cost + allowance:
        return np.inf
    for side in range(sides):
        change, more = work.changes[side], work.new_orders[side, : spell_out(work, side)]
        unit, keep = signed(change.unit), signed(change.keep)
        sample_unit(shop, samples, work, len(work.units) + side, unit, keep, more)
    return float(rise + sampled_cost(shop, samples, work, sides, cost + allowance - rise) - cost)


@inlined
def _apply(shop: Shop, work: Work, sides: int) -> None:
    for side in range(sides):
        work.changes[side].count = spell_out(work, side)  # now of orders, and no longer of pieces
    for side in range(sides):
        unit, keep = work.changes[side].unit, signed(work.changes[side].keep)
        for at in range(work.changes[side].count):
            work.slots[unit, index(keep + 1 + at)].order = work.new_orders[side, at]
        work.units[unit].length = keep + work.changes[side].count
        refresh(shop, work, index(unit), keep)
        for s in range(work.ends.shape[1]):
            work.ends[unit, s] = work.ends[len(work.units) + side, s]
            work.tardiness[unit, s] = work.tardiness[len(work.units) + side, s]


@inlined
def _take_stock(
    shop: Shop,
    samples: Samples,
    work: Work,
    settings: AnnealingSettings,
    walker: Any,
    best_tour: IntArray,
) -> None:
    totals, tardiness, faults, cleaning, besides = work.totals[0], 0.0, 0.0, 0.0, 0.0
    for unit in range(len(work.units)):
        state = work.units[unit]
        tardiness, faults = tardiness + state.tardiness, faults + state.faults
        cleaning += state.cleaning
        besides += shop.cleaning_weight * state.cleaning + shop.end_price * state.end
    if len(samples.sunk):
        cost = energy = totals.risk = sampled_cost(shop, samples, work, signed(0), np.inf)
        mark_worst(samples, work)
    else:
        refresh_makespan(shop, work, settings.softness)
        cost = tardiness + shop.makespan_weight * totals.latest
        energy = tardiness + shop.makespan_weight * totals.smooth
    totals.effort += EFFORT_PER_MOVE
    walker.energy = energy + besides + settings.fault_cost * faults + settings.tidiness * cleaning
    walker.faults, cost = faults, cost + besides
    if (faults, cost, cleaning) < (walker.best_faults, walker.best_cost, walker.best_cleaning):
        walker.best_faults, walker.best_cost, walker.best_cleaning = faults, cost, cleaning
        _store(work, best_tour)
        totals.effort += len(best_tour) // 8


@inlined
def _late_share(shop: Shop, work: Work) -> float:
    late = 0
    for unit in range(len(work.units)):
        for at in range(1, work.units[unit].length + 1):
            slot = work.slots[unit, at]
            late += slot.end > shop.jobs[unit, slot.order].due
    return late / len(work.place)


@inlined
def _load(shop: Shop, samples: Samples, work: Work, tour: IntArray, focus: int) -> None:
    unit, length, totals = 0, 0, work.totals[0]
    totals.present = 0
    for order in range(len(work.place)):  # an order that is absent stands before every other
        work.place[order, 1] = 0
    for order in tour:
        if order != END_OF_UNIT:
            length += 1
            work.slots[unit, length].order = order
            continue
        past = work.slots[unit, 0]
        past.product, past.end = shop.last_product[unit], shop.last_end[unit]
        work.units[unit].length = length
        refresh(shop, work, index(unit), 0)
        for at in range(1, length + 1):
            slot = work.slots[unit, at]
            if at <= focus or at == length or slot.end > shop.jobs[unit, slot.order].due:
                work.present[totals.present] = slot.order
                totals.present += 1
        if len(samples.sunk):
            sample_unit(shop, samples, work, unit, unit, length, work.new_orders[0, :0])
        unit, length = unit + 1, 0
    if len(samples.sunk):
        work.costs[2, :] = 1 / len(samples.sunk)


@inlined
def _store(work: Work, tour: IntArray) -> None:
    at = 0
    for unit in range(len(work.units)):
        for slot in range(1, work.units[unit].length + 1):
            tour[at] = work.slots[unit, slot].order
            at += 1
        tour[at] = END_OF_UNIT
        at += 1
