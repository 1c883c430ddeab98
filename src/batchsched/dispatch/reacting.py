"""A priority rule's answer to news: the best pair of an order and a free unit, again and again.

Only what has been revealed reaches this file.
"""

import numpy as np

from batchsched.dispatch.guard import allows, copy_chains, link
from batchsched.dispatch.layout import (
    FAR_OFF,
    HOME,
    LOOK_AHEAD,
    NOBODY,
    NOT_COME,
    OPEN,
    PRODUCT,
    TAKEN,
    Model,
    State,
)
from batchsched.dispatch.priority import best_order
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner
from batchsched.timing.campaigns import Facts, cleaning_of, nominal_end
from batchsched.timing.compiled import window_after, worked


@inner
def begin(facts: Facts, model: Model, state: State, due: IntArray) -> None:
    copy_chains(model.first_chains, state.chains)
    totals = state.totals[0]
    totals.open, totals.opened, totals.wake, totals.cleaning, totals.turn = 0, 0, 0.0, 0.0, 0.0
    state.alike[:], state.barred[:] = 0, 0
    for unit in range(len(state.units)):
        me = state.units[unit]
        me.busy, me.down, me.last_end, me.load = 0, 0, 0.0, 0.0
        me.last_product = state.chains[PRODUCT, len(due) + unit]
    for order in range(len(due)):
        state.orders[order].status, state.orders[order].claimed = NOT_COME, 0.0
    for order in model.by_release:
        hear_of_order(facts, model, state, order, np.float64(due[order]), 0.0)


@inner
def hear_of_order(
    facts: Facts, model: Model, state: State, order: int, due: float, now: float
) -> None:
    """It has come, or its due date has changed."""
    seen, rows = state.orders[order], facts.window_rows
    seen.due = min(min(due, model.kinds[order].deadline), model.last_due if due >= 2**30 else due)
    for calendar, unit in enumerate(model.calendar_unit):
        windows = facts.windows[rows[unit, 0] : rows[unit, 1]]
        state.due_worked[calendar, order] = worked(windows, seen.due)
    if seen.status != NOT_COME:
        return
    seen.status, seen.arrival = FAR_OFF, now
    _add_load(model, state, order, 1.0)
    if order >= len(model.by_release):
        _open(facts, state, order)
        for at in range(state.totals[0].open * model.guarded - 1, -1, -1):  # it may be a bridge
            if state.chains[HOME, state.open[at]] == NOBODY:
                link(facts, model, state.chains, state.open[at])


@inlined
def hear_of_unit(state: State, unit: int, ended: bool, down: bool, now: float) -> None:
    me = state.units[unit]
    if down and not me.down:
        me.down_since = now
    if me.down and not down and me.busy:
        me.last_end += now - me.down_since
    me.down = down
    if ended:
        me.busy, me.last_end = 0, now


@inlined
def _add_load(model: Model, state: State, order: int, sign: float) -> None:
    for unit in range(len(state.units)):
        pair = model.pairs[unit, order]
        state.units[unit].load += sign * pair.share * pair.time


@inlined
def _open(facts: Facts, state: State, order: int) -> None:
    totals = state.totals[0]
    state.orders[order].status, state.open[totals.open] = OPEN, order
    state.alike[facts.product[order]] += 1
    totals.open += 1


@inner
def _look_at_unit(facts: Facts, model: Model, state: State, unit: int, now: float) -> None:
    """When it is likely to be ready, and its next break after that."""
    me, rows = state.units[unit], facts.window_rows
    me.ready = max(now, facts.unit_release[unit])
    if me.busy:
        me.ready = max(me.last_end + me.down * (now - me.down_since), now + 1)
    me.ready += me.down * model.repair_time[unit]
    me.closes, me.pause = np.inf, 0.0
    if model.has_breaks:
        windows = facts.windows[rows[unit, 0] : rows[unit, 1]]
        at = window_after(windows, me.ready)
        me.ready, me.closes = max(me.ready, windows[at, 0]), windows[at, 1]
        me.pause = windows[at + 1, 0] - me.closes if at + 1 < len(windows) else 0.0


@inlined
def _take_stock(facts: Facts, model: Model, state: State, now: float) -> None:
    totals, count = state.totals[0], len(state.units)
    work, slack = 0.0, 0.0
    for at in range(totals.open):
        least = model.kinds[state.open[at]].least_time
        work += least
        slack += max(state.orders[state.open[at]].due - now - least, 0.0)
    totals.backlog = work / count / model.typical
    totals.tightness = work / (work + count * slack / totals.open)
    mean, totals.makespan = 0.0, now
    for me in state.units:
        me.pressure = max(me.load, 0.0) + me.ready - now + model.typical
        mean += me.pressure / count
        totals.makespan = max(totals.makespan, me.ready * me.busy)
    for me in state.units:
        me.pressure /= mean
    totals.makespan = max(totals.makespan, now + mean - model.typical)


@inlined
def _take(facts: Facts, model: Model, state: State, order: int, unit: int, now: float) -> None:
    me, totals = state.units[unit], state.totals[0]
    totals.cleaning += cleaning_of(facts, unit, me.last_product, order)
    since = max(me.last_end, state.orders[order].arrival)
    me.last_end = nominal_end(facts, order, unit, me.last_product, since, now)[1]
    me.busy, me.chosen, me.last_product = 1, order, facts.product[order]
    _look_at_unit(facts, model, state, unit, now)
    state.orders[order].status = TAKEN
    state.alike[facts.product[order]] -= 1
    _add_load(model, state, order, -1.0)
    totals.open -= 1
    for at in range(totals.open):
        if state.open[at] == order:
            state.open[at] = state.open[totals.open]


@inner
def decide(facts: Facts, model: Model, state: State, weights: FloatArray, now: float) -> None:
    """Sets each unit's `chosen`, and when to decide again."""
    totals, free = state.totals[0], 0
    totals.wake, totals.turn = (
        model.demand_until if now < model.demand_until else np.inf,
        totals.turn + 1,
    )
    for me in state.units:
        me.chosen, free = NOBODY, free + (not me.busy and not me.down)
    if not free:
        return
    while totals.opened < len(model.by_release):
        order = model.by_release[totals.opened]
        opens = facts.release[order] - np.floor(LOOK_AHEAD * model.typical)
        if opens > now:
            totals.wake = min(totals.wake, opens)
            break
        _open(facts, state, order)
        totals.opened += 1
    if not totals.open:
        return
    for unit in range(len(state.units)):
        _look_at_unit(facts, model, state, unit, now)
    _take_stock(facts, model, state, now)

    for may_pass in (True, False):  # the second round keeps the plant from standing still for good
        active, choices = False, 0
        for me in state.units:
            idle = not me.busy and not me.down
            me.asking, me.score, me.scored_after = idle and me.ready <= now, np.inf, -1
            active |= me.busy != 0
            if idle and me.ready > now:
                totals.wake = min(totals.wake, me.ready)
        while True:
            unit = NOBODY
            for other in range(len(state.units)):
                if state.units[other].asking and (
                    unit < 0 or state.units[other].score > state.units[unit].score
                ):
                    unit = other
            if unit == NOBODY:
                break
            me = state.units[unit]
            if me.scored_after < choices:
                me.best, me.score = best_order(facts, model, state, weights, unit, now, may_pass)
                me.scored_after, me.asking = choices, me.best != NOBODY
                continue
            # To commit before the cleaning must begin would only forgo news.
            begins = facts.release[me.best] - cleaning_of(facts, unit, me.last_product, me.best)
            if model.guarded and not allows(facts, model, state, me.best, unit, now, begins <= now):
                state.barred[unit, me.best], me.scored_after = totals.turn, -1
                continue
            me.asking, active, choices = 0, True, choices + 1
            if begins <= now:
                _take(facts, model, state, me.best, unit, now)
            else:
                state.orders[me.best].claimed, totals.wake = totals.turn, min(totals.wake, begins)
        if active:
            return
