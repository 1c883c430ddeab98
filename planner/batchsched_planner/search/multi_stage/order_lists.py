"""Simulated annealing over one list of whole orders, which a dispatching rule turns into a plan.

That space is far smaller than that of all plans, and holds good ones. So the search begins here.
"""

from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, index, inlined, inner, signed
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import copy_array
from batchsched_planner.engine.timing import pausable_work
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import tasks_before, windows_of
from batchsched_planner.search.annealing.draws import random_below
from batchsched_planner.search.multi_stage.anneal import (
    MOVE_EFFORT,
    Heat,
    Walker,
    allowed_rise,
    copy_plan,
    energy_of,
)
from batchsched_planner.search.multi_stage.costs import (
    STUCK,
    Score,
    is_lower,
    known_score,
    start_timing_cache,
)
from batchsched_planner.search.multi_stage.flow_line import flow_line_score
from batchsched_planner.search.multi_stage.network import TaskNetwork
from batchsched_planner.search.multi_stage.rules import ListRule


@by_reference
class OrderList(NamedTuple):
    orders: IntArray  # (orders,) as columns of `ListRule.tasks`
    trial: IntArray
    queue: IntArray  # The rest is room to work in.
    ready: FloatArray
    keys: IntArray


def new_order_list(orders: IntArray, units: int) -> OrderList:
    ready, keys = np.zeros(len(orders)), np.zeros(len(orders) + units + 1, np.int64)
    return OrderList(orders.copy(), orders.copy(), orders.copy(), ready, keys)


def anneal_orders(
    network: TaskNetwork,
    rule: ListRule,
    state: OrderList,
    walker: Walker,
    heat: Heat,
    effort: float,
) -> Score:
    """Go on from `state.orders`, and return the score of `walker.best`."""
    return Score(*_anneal_orders(network, rule, state, walker, heat, effort))


@hot
def _anneal_orders(
    network: TaskNetwork,
    rule: ListRule,
    state: OrderList,
    walker: Walker,
    heat: Heat,
    effort: float,
) -> tuple[float, ...]:
    timing_cache, tally, count = walker.timing_cache, walker.tally[0], len(state.orders)
    timing_cache.effort[0] = 0.0
    start_timing_cache(network, timing_cache)
    copy_array(state.orders, state.trial)
    best = now = _score(network, rule, state, walker)
    copy_plan(walker.draft.plan, walker.best)
    while timing_cache.effort[0] < effort and count > 1:
        _change(state.trial, walker.draft.random)
        trial = _score(network, rule, state, walker)
        timing_cache.effort[0] += MOVE_EFFORT
        tally.moves += 1
        if is_lower(trial, best):
            best = trial
            copy_plan(walker.draft.plan, walker.best)
        rise = energy_of(trial, heat) - energy_of(now, heat)
        if rise <= allowed_rise(network, walker, heat) and trial.faults < max(
            STUCK, now.faults + 1
        ):
            now, tally.climbed = trial, tally.climbed + max(rise, 0.0) / heat.temperature
            copy_array(state.trial, state.orders)
        else:
            copy_array(state.orders, state.trial)
    tally.energy, tally.faults = energy_of(now, heat), now.faults + now.risk
    return best[:]  # as a plain tuple


@inlined
def _change(orders: IntArray, random: IntArray) -> None:
    """Swap two orders, or move one or a few. Most moves that pay are short."""
    count = len(orders)
    reach = min(count - 1, 4 << 2 * random_below(random, 4))
    distance = 1 + random_below(random, reach)
    low = random_below(random, count - distance)
    high, kind = low + distance, random_below(random, 8)
    if kind < 3:
        orders[low], orders[high] = orders[high], orders[low]
        return
    is_forward = random_below(random, 2)
    for _ in range(1 if kind < 7 else 1 + random_below(random, min(distance, 5))):
        first, last, step = (low, high, 1) if is_forward else (high, low, -1)
        moved = orders[first]
        for place in range(first, last, step):
            orders[index(place)] = orders[index(place + step)]
        orders[last] = moved


@inlined
def _score(network: TaskNetwork, rule: ListRule, state: OrderList, walker: Walker) -> Score:
    """Turn the list on trial into the walker's draft."""
    plan, timing_cache = walker.draft.plan, walker.timing_cache
    if rule.is_flow_line:
        timing_cache.effort[0] += len(plan.listed) / 2
        return flow_line_score(network, rule, state.trial, state.keys, plan)
    for unit in range(len(timing_cache.units)):
        run = network.origin.runs[unit]
        timing_cache.units[unit].free, timing_cache.units[unit].product = run.time, run.product
    if rule.by_stage:
        _stage_by_stage(network, rule, state, walker)
    elif not _order_by_order(network, rule, state, walker):
        return Score(1e3 * STUCK, 0.0, 0.0, 0.0, 0.0)
    return known_score(network, plan, timing_cache, np.int64(0))


@inner
def _order_by_order(network: TaskNetwork, rule: ListRule, state: OrderList, walker: Walker) -> bool:
    """Each order goes through all its stages in turn. False if one is ahead of its `after`."""
    plan, timed, place = walker.draft.plan, walker.timing_cache.timed, 0
    if rule.has_after:
        for order in state.trial:
            timed[rule.last_tasks[order]].completion = np.inf
    for order in state.trial:
        for stage in range(len(rule.tasks)):
            task = rule.tasks[stage, order]
            if task != NO_TASK:
                ready = 0.0
                for before in tasks_before(network.plant, task):
                    ready = max(ready, timed[before].completion)
                if ready == np.inf:
                    return False
                timed[task].completion = _dispatch(network, rule, walker, task, ready)
                plan.listed[place] = task
                place += 1
    return True


@inner
def _stage_by_stage(network: TaskNetwork, rule: ListRule, state: OrderList, walker: Walker) -> None:
    """The list is that of the first stage. Each later stage takes the orders as they come."""
    plan, queue, ready, place = walker.draft.plan, state.queue, state.ready, 0
    for turn in range(len(queue)):
        queue[turn], ready[turn] = state.trial[turn], 0.0
    for stage in range(len(rule.tasks)):
        for turn in range(len(queue)):
            order, time = queue[turn], ready[turn]
            task = rule.tasks[stage, order]
            if task != NO_TASK:
                time = _dispatch(network, rule, walker, task, time)
                plan.listed[len(plan.listed) - 1 - place if rule.is_backwards else place] = task
                place += 1
            while turn > 0 and ready[index(turn - 1)] > time:
                queue[turn], ready[turn] = queue[index(turn - 1)], ready[index(turn - 1)]
                turn -= 1
            queue[turn], ready[turn] = order, time


@inlined
def _dispatch(
    network: TaskNetwork, rule: ListRule, walker: Walker, task: int, ready: float
) -> float:
    """Put a task last on the unit that ends it soonest, and return when it is complete. Washes
    and crews are left to the costing."""
    plant, units, product = (
        network.plant,
        walker.timing_cache.units,
        network.plant.tasks[task].product,
    )
    least, best_unit, best_end = np.inf, 0, 0.0
    for choice in range(network.unit_count[task]):
        unit = index(network.units_of[task, choice])
        option, state = network.options[task, unit], units[unit]
        cleaning = rule.cleaning_tables[plant.units[unit].cleaning_table, state.product, product]
        start = max(state.free + max(cleaning, 0), max(ready, option.earliest))
        end = start + option.duration
        if rule.has_breaks:
            end = pausable_work(
                windows_of(plant, unit), plant.no_breakdowns, start, option.duration
            )[1]
        key = end + option.wait_after + rule.thrift * (option.duration + cleaning)
        key += 1e12 * (cleaning < 0) + 1e-4 * (start - state.free)  # At a tie, the least idling.
        if key < least:
            least, best_unit, best_end = key, signed(unit), end
    units[best_unit].free, units[best_unit].product = best_end, product
    walker.draft.plan.unit_of[task] = best_unit
    walker.timing_cache.effort[0] += 1 + network.unit_count[task] * (3 if rule.has_breaks else 0.6)
    return best_end + network.options[task, best_unit].wait_after
