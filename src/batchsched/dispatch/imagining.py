"""Trying a priority rule's choice against its next best, in futures drawn for training."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.dispatch.episodes import END, ORDER, Futures, run_on
from batchsched.dispatch.guard import copy_chains
from batchsched.dispatch.layout import NOBODY, NOT_COME, TAKEN, Model, State
from batchsched.dispatch.reacting import decide
from batchsched.floor.disruptions import NEVER
from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, inlined, inner
from batchsched.timing.campaigns import Facts
from batchsched.timing.compiled import work, worked


class Sketch(NamedTuple):
    """The memory in which the rest of an episode is imagined."""

    pool: Futures  # training scenarios
    future: Futures  # one of them, made to go on from the present
    state: State
    clocks: FloatArray
    completion: IntArray  # (N,)
    bars: IntArray  # (2, any) the units and the orders that they may not take in this turn
    first_of_row: IntArray  # (N + 1,) of the demand that each spare order stands for
    prices: FloatArray  # (N + 2,) each order's weight, the makespan's, and that of cleaning


@inlined
def _copy(source: Any, target: Any) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@inner
def _reset(state: State, sketch: Sketch, bars: int) -> None:
    copy = sketch.state
    turn = max(copy.totals[0].turn, state.totals[0].turn) + 1  # so that older bars have lapsed
    _copy(state.orders, copy.orders)
    _copy(state.units, copy.units)
    _copy(state.totals, copy.totals)
    _copy(state.open, copy.open)
    _copy(state.alike, copy.alike)
    copy_chains(state.due_worked, copy.due_worked)
    copy_chains(state.chains, copy.chains)
    copy.totals[0].turn = turn
    _bar(copy, sketch.bars, bars)


@inlined
def _bar(state: State, bars: IntArray, count: int) -> None:
    for at in range(count):
        state.barred[bars[0, at], bars[1, at]] = state.totals[0].turn + 1


@inner
def _imagine(model: Model, state: State, sketch: Sketch, due: IntArray, s: int, now: float) -> None:
    """Breakdowns and arrivals have no memory, so any scenario can go on from here."""
    pool, future = sketch.pool, sketch.future
    _copy(pool.batch_times[s], future.batch_times[0])
    for unit in range(len(state.units) if pool.spells.shape[2] else 0):
        shift = now - state.units[unit].down * pool.spells[s, unit, 0, 0]
        for at in range(pool.spells.shape[2]):
            for side in range(2):
                future.spells[0, unit, at, side] = pool.spells[s, unit, at, side] + shift
    for order in range(len(due)):
        seen = state.orders[order]
        future.arrival[0, order] = NEVER if seen.status == NOT_COME else seen.arrival
        future.due[0, order] = due[order]
    count = 0
    for at, drawn in enumerate(pool.news[s]):
        if drawn < len(model.by_release) or not now < pool.news_times[s, at] < NEVER:
            continue
        order = row = sketch.first_of_row[drawn]
        while sketch.first_of_row[order] == row and future.arrival[0, order] != NEVER:
            order += 1
        if sketch.first_of_row[order] == row:
            future.arrival[0, order] = future.news_times[0, count] = pool.news_times[s, at]
            future.due[0, order], future.news[0, count] = pool.due[s, drawn], order
            count += 1
    future.news_times[0, count] = NEVER


@inner
def _cost(
    facts: Facts,
    model: Model,
    state: State,
    weights: FloatArray,
    sketch: Sketch,
    running: IntArray,
    bars: int,
    now: float,
) -> float:
    """Of what is left, if the rule goes on alone in the imagined future."""
    _reset(state, sketch, bars)
    future, clocks, completion, rows = (
        sketch.future,
        sketch.clocks,
        sketch.completion,
        facts.window_rows,
    )
    for order in range(len(completion)):
        waits = future.arrival[0, order] != NEVER and state.orders[order].status != TAKEN
        completion[order] = UNFINISHED * waits
    for unit, me in enumerate(state.units):
        clocks[END, unit], clocks[ORDER, unit] = np.inf, running[unit]
        if me.busy:
            windows = facts.windows[rows[unit, 0] : rows[unit, 1]]
            stopped = me.down_since if me.down else now
            left = max(worked(windows, me.last_end) - worked(windows, stopped), 1.0)
            clocks[END, unit] = work(windows, future.spells[0, unit], now, left, 0.0, np.int64(1))[
                1
            ]
            completion[running[unit]] = UNFINISHED
    run_on(facts, model, sketch.state, weights, future, np.int64(0), clocks, completion, now)

    cost, makespan = sketch.prices[-1] * sketch.state.totals[0].cleaning, 0.0
    for order, end in enumerate(completion):
        cost += future.horizon * (end == UNFINISHED or 0 < model.kinds[order].deadline < end)
        last = future.horizon if end == UNFINISHED else end
        cost += sketch.prices[order] * max(last - future.due[0, order], 0) * (end != 0)
        makespan = max(makespan, last)
    return cost + sketch.prices[-2] * makespan


@hot
def choose_with_care(
    facts: Facts,
    model: Model,
    state: State,
    weights: FloatArray,
    now: float,
    sketch: Sketch,
    running: IntArray,
    due: IntArray,
    samples: int,
    close: float,
) -> None:
    """Like `choose`. But a pair is barred if doing without it leads after each of the samples."""
    bars, unit = 0, 0
    while unit < len(state.units) and bars < sketch.bars.shape[1]:
        if state.units[unit].busy or state.units[unit].down:
            unit += 1
            continue
        _reset(state, sketch, bars)
        decide(facts, model, sketch.state, weights, now)
        me = sketch.state.units[unit]
        order, score, lead = me.chosen, me.score, 0.0
        sketch.bars[0, bars], sketch.bars[1, bars] = unit, order
        if order != NOBODY and not model.is_booked[order]:
            _reset(state, sketch, bars + 1)
            decide(facts, model, sketch.state, weights, now)
            for at in range(samples if me.chosen == NOBODY or score - me.score < close else 0):
                s = (int(state.totals[0].turn) * samples + at) % len(sketch.pool.due)
                _imagine(model, state, sketch, due, s, now)
                lead += _cost(facts, model, state, weights, sketch, running, bars, now)
                lead -= _cost(facts, model, state, weights, sketch, running, bars + 1, now)
                if lead <= 0:
                    break
        bars, unit = bars + (lead > 0), unit + (lead <= 0)
    _bar(state, sketch.bars, bars)
    decide(facts, model, state, weights, now)
