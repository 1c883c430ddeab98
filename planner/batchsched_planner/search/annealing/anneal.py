"""Simulated annealing at one temperature. `population.py` does the cooling.

A walker is one chain of moves. It minimises an energy: the plan's cost, with the makespan
smoothed, plus a price on faults (broken rules). By Metropolis' rule, it takes a move that raises
the energy with probability exp(−rise / temperature). Between calls, its plan is a tour, as in
`tours.py`.
"""

from typing import Any

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import hot, index, inlined, inner, signed
from batchsched_planner.search.annealing.changes import NO_MOVE, list_new_orders
from batchsched_planner.search.annealing.draws import EXPONENTIAL_COUNT, random_below
from batchsched_planner.search.annealing.known_times import (
    cost_change,
    refresh_makespan,
    refresh_unit,
    smooth_makespan_after,
)
from batchsched_planner.search.annealing.memory import (
    END_OF_UNIT,
    AnnealingSettings,
    Samples,
    Shop,
    Workspace,
)
from batchsched_planner.search.annealing.move_price import (
    disturbs_frozen_orders,
    moved_after,
    moved_before,
    moved_on,
    price_of,
)
from batchsched_planner.search.annealing.moves import propose
from batchsched_planner.search.annealing.sampled_breaks import (
    adopt_trial,
    checkpoint_at,
    load_unit,
    risk_and_price,
    sample_among_breaks,
)
from batchsched_planner.search.annealing.sampled_times import (
    sample_unit,
    sampled_cost,
    weigh_worst_scenarios,
)

EFFORT_PER_MOVE = 12  # Effort is counted in orders placed, so that it follows computing time.


@hot
def anneal(
    shop: Shop,
    samples: Samples,
    work: Workspace,
    settings: AnnealingSettings,
    effort: int,
    walkers: Any,
    tours: IntArray,
    best_tours: IntArray,
) -> None:
    """Each walker spends `effort` on its row of `tours`, and keeps its best in `best_tours`."""
    totals = work.totals[0]
    for row in range(len(walkers)):
        walker = walkers[row]
        walker.moves, walker.climbed = 0, 0
        work.random[0] = walker.random
        _load_tour(shop, samples, work, tours[row], settings.focus)
        totals.effort = 0
        has_moved = True
        while True:
            if has_moved:
                _take_stock(shop, samples, work, settings, walker, best_tours[row])
                has_moved = False
            if totals.effort >= effort:
                break
            totals.effort += EFFORT_PER_MOVE
            sides = propose(shop, work)
            if sides == NO_MOVE:
                continue
            if shop.anchor.in_use and disturbs_frozen_orders(shop, work, sides):
                continue
            walker.moves += 1
            # This is Metropolis' rule, with the draw made first: costing can then stop as soon
            # as the rise is known to be more than is allowed.
            draw = shop.exponentials[index(random_below(work.random, EXPONENTIAL_COUNT))]
            allowance = settings.temperature * draw
            # At best, the move puts every order of its units back in its earlier place.
            refund = price_of(shop, moved_before(work, sides)) if shop.anchor.in_use else 0.0
            rise = _rise_in_energy(shop, samples, work, settings, sides, allowance + refund)
            rise -= refund
            if shop.anchor.in_use and rise <= allowance:
                rise += price_of(shop, moved_after(shop, work, sides))
            if rise <= allowance:
                walker.climbed += max(rise, 0) / settings.temperature
                _make_move(shop, samples, work, sides)
                has_moved = True
        _store_tour(work, tours[row])
        walker.random = work.random[0]
        walker.late_share = _late_share(shop.jobs, work)


@inlined
def _rise_in_energy(
    shop: Shop,
    samples: Samples,
    work: Workspace,
    settings: AnnealingSettings,
    sides: int,
    allowance: float,
) -> float:
    """Of the move on trial. It is exact only if it is within the allowance.

    At known times, most moves fail on a cheap lower bound, so that comes first. The two passes
    are a loop so that their code is compiled only once.
    """
    exact = samples.in_use
    while True:
        rise = 0.0
        for side in range(sides):
            if not cost_change(shop, work, side, exact):
                return np.inf
            change = work.changes[side]
            before = work.units[change.unit]
            more_cleaning = change.cleaning - before.cleaning
            rise += (shop.plant.cleaning_weight + settings.tidiness) * more_cleaning
            rise += shop.end_price * (change.end - before.end)
            rise += settings.fault_cost * (change.faults - before.faults)
        if samples.in_use and shop.needs_engine_timing:
            return _add_rise_among_breaks(shop, samples, work, settings, sides, allowance, rise)
        if samples.in_use:
            return _add_sampled_rise(shop, samples, work, sides, allowance, rise)
        rise = _add_known_rise(work, shop.plant.makespan_weight, settings, sides, allowance, rise)
        if exact or rise > allowance:
            return rise
        exact = True


@inlined
def _add_known_rise(
    work: Workspace,
    makespan_weight: float,
    settings: AnnealingSettings,
    sides: int,
    allowance: float,
    rise: float,
) -> float:
    """`rise`, plus that of the tardiness and the smooth makespan at known times."""
    totals = work.totals[0]
    weighted_delay = 0.0
    for side in range(sides):
        change = work.changes[side]
        before = work.units[change.unit]
        rise += change.tardiness - before.tardiness
        weighted_delay += before.exp_end * (change.end - before.end)
    if makespan_weight == 0:
        return rise
    # The smooth makespan is convex, so it rises by at least its linear estimate, which is
    # weighted_delay / sum_exp_ends. That rejects most moves without an exponential.
    if makespan_weight * weighted_delay > (allowance - rise) * totals.sum_exp_ends:
        return np.inf
    longer = smooth_makespan_after(work, sides, settings.softness) - totals.smooth_makespan
    return float(rise + makespan_weight * longer)


@inlined
def _add_sampled_rise(
    shop: Shop, samples: Samples, work: Workspace, sides: int, allowance: float, rise: float
) -> float:
    """`rise`, plus that of the mean or CVaR of the tardiness and the makespan."""
    cost_before = work.totals[0].sampled_cost
    # By Jensen's inequality, neither is lower than the cost at mean times, which is quick to find.
    bound, makespan = rise, 0.0
    for unit in range(len(work.units)):
        end, tardiness = work.units[unit].end, work.units[unit].tardiness
        for side in range(sides):
            if work.changes[side].unit == index(unit):
                end, tardiness = work.changes[side].end, work.changes[side].tardiness
        bound += tardiness
        makespan = max(makespan, end)
    if bound + shop.plant.makespan_weight * makespan > cost_before + allowance:
        return np.inf
    for side in range(sides):
        change = work.changes[side]
        new_orders = work.new_orders[side, : list_new_orders(work, side)]
        row = len(work.units) + side
        sample_unit(shop, samples, work, row, signed(change.unit), signed(change.keep), new_orders)
    cost_after = sampled_cost(shop, samples, work, sides, cost_before + allowance - rise)
    return float(rise + cost_after - cost_before)


@inner
def _add_rise_among_breaks(
    shop: Shop,
    samples: Samples,
    work: Workspace,
    settings: AnnealingSettings,
    sides: int,
    allowance: float,
    rise: float,
) -> float:
    """Add a move's rise in sampled cost and in risk, on a plant with breaks or hard times."""
    totals, units = work.totals[0], len(work.units)
    before = totals.sampled_cost + settings.fault_cost * totals.risk
    # What the new orders' tardiness and risk may come to, once all that stays is paid for.
    room, makespan, at_known_times = before + allowance - rise, 0.0, 0.0
    for unit in range(units):
        end, slot = work.units[unit].end, work.units[unit].length
        for side in range(sides):
            change = work.changes[side]
            if change.unit == index(unit):
                end, slot = change.end, signed(change.keep)
                at_known_times += change.tardiness - work.slots[unit, slot].tardiness
        room -= work.checkpoints[checkpoint_at(work, unit, slot)].tardiness
        makespan = max(makespan, end)
    # Among breaks, known times are only nearly a lower bound. The few moves so lost are poor ones.
    if samples.known_times_are_no_longer:
        room -= shop.plant.makespan_weight * makespan
        if at_known_times > room:
            return np.inf
    for side in range(sides):
        unit, keep = signed(work.changes[side].unit), signed(work.changes[side].keep)
        orders = work.new_orders[side, : list_new_orders(work, side)]
        room -= sample_among_breaks(
            shop, samples, work, units + side, unit, keep, orders, room, settings.fault_cost
        )
        if room < 0:
            return np.inf
    risk, price = risk_and_price(work, sides)
    rise += settings.fault_cost * risk - before
    return float(rise + price * sampled_cost(shop, samples, work, sides, allowance - rise))


@inlined
def _make_move(shop: Shop, samples: Samples, work: Workspace, sides: int) -> None:
    # Each side reads the other's old slots, so both are listed before either is written.
    for side in range(sides):
        work.changes[side].new_order_count = list_new_orders(work, side)
    for side in range(sides):
        change = work.changes[side]
        unit, keep = change.unit, signed(change.keep)
        for position in range(change.new_order_count):
            work.slots[unit, index(keep + 1 + position)].order = work.new_orders[side, position]
        work.units[unit].length = keep + change.new_order_count
        refresh_unit(shop, work, index(unit), keep)
        _count_moved(shop, work, signed(unit))
        trial_row = len(work.units) + side
        if samples.in_use and shop.needs_engine_timing:
            work.last_checkpoint[unit] = work.last_checkpoint[trial_row]
            for position in range(change.new_order_count):
                adopt_trial(work, work.new_orders[side, position])
        for scenario in range(work.ends.shape[1]):
            work.ends[unit, scenario] = work.ends[trial_row, scenario]
            work.tardiness[unit, scenario] = work.tardiness[trial_row, scenario]


@inlined
def _count_moved(shop: Shop, work: Workspace, unit: int) -> None:
    state = work.units[unit]
    if shop.anchor.in_use:
        state.moved = moved_on(shop, work, unit, state.length, work.new_orders[0, :0])


@inlined
def _take_stock(
    shop: Shop,
    samples: Samples,
    work: Workspace,
    settings: AnnealingSettings,
    walker: Any,
    best_tour: IntArray,
) -> None:
    """Add up the walker's energy and its true cost, and keep its plan if that is its best yet."""
    totals = work.totals[0]
    tardiness = faults = cleaning = other_costs = 0.0
    for unit in range(len(work.units)):
        state = work.units[unit]
        tardiness += state.tardiness
        faults += state.faults
        cleaning += state.cleaning
        other_costs += shop.plant.cleaning_weight * state.cleaning + shop.end_price * state.end
        other_costs += price_of(shop, state.moved)
    if samples.in_use:
        totals.risk, price = risk_and_price(work, signed(NO_MOVE))
        faults += totals.risk
        cost = sampled_cost(shop, samples, work, signed(NO_MOVE), np.inf)
        cost = energy = totals.sampled_cost = price * cost
        weigh_worst_scenarios(samples, work)
    else:
        refresh_makespan(work, shop.plant.makespan_weight, settings.softness)
        cost = tardiness + shop.plant.makespan_weight * totals.makespan
        energy = tardiness + shop.plant.makespan_weight * totals.smooth_makespan
    cost += other_costs
    energy += other_costs
    totals.effort += EFFORT_PER_MOVE
    walker.energy = energy + settings.fault_cost * faults + settings.tidiness * cleaning
    walker.faults = faults
    if (faults, cost, cleaning) < (walker.best_faults, walker.best_cost, walker.best_cleaning):
        walker.best_faults, walker.best_cost, walker.best_cleaning = faults, cost, cleaning
        _store_tour(work, best_tour)
        totals.effort += len(best_tour) // 8


@inlined
def _late_share(jobs: Any, work: Workspace) -> float:
    late_orders = 0
    for unit in range(len(work.units)):
        for position in range(1, work.units[unit].length + 1):
            slot = work.slots[unit, position]
            if slot.end > jobs[unit, slot.order].due:
                late_orders += 1
    return late_orders / len(work.place)


@inlined
def _load_tour(shop: Shop, samples: Samples, work: Workspace, tour: IntArray, focus: int) -> None:
    totals = work.totals[0]
    totals.movable_count = 0
    # An order that the tour lacks may still be drawn as a neighbour. It stands for the front.
    for order in range(len(work.place)):
        work.place[order].slot = 0
    unit = length = 0
    for order in tour:
        if order != END_OF_UNIT:
            length += 1
            work.slots[unit, length].order = order
            continue
        past = work.slots[unit, 0]
        past.product, past.end = shop.last_product[unit], shop.last_end[unit]
        work.units[unit].length = length
        refresh_unit(shop, work, index(unit), 0)
        _count_moved(shop, work, unit)
        for position in range(1, length + 1):
            slot = work.slots[unit, position]
            is_late = slot.end > shop.jobs[unit, slot.order].due
            if position <= focus or position == length or is_late:
                work.movable[totals.movable_count] = slot.order
                totals.movable_count += 1
        if samples.in_use and shop.needs_engine_timing:
            load_unit(shop, samples, work, unit)
        elif samples.in_use:
            no_new_orders = work.new_orders[0, :0]
            sample_unit(shop, samples, work, unit, unit, length, no_new_orders)
        unit += 1
        length = 0
    if samples.in_use:
        for scenario in range(len(work.weights)):
            work.weights[scenario] = 1 / len(work.weights)


@inlined
def _store_tour(work: Workspace, tour: IntArray) -> None:
    position = 0
    for unit in range(len(work.units)):
        for slot in range(1, work.units[unit].length + 1):
            tour[position] = work.slots[unit, slot].order
            position += 1
        tour[position] = END_OF_UNIT
        position += 1
