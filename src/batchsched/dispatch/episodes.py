"""The compiled twin of the simulator for priority rules. It jumps from one event to the next."""

from typing import NamedTuple

import numpy as np

from batchsched.dispatch.layout import NOBODY, Model, State
from batchsched.dispatch.reacting import begin, decide, hear_of_order, hear_of_unit
from batchsched.floor.disruptions import NEVER
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.compiled import hot, inner
from batchsched.timing.campaigns import Facts, campaign_end
from batchsched.timing.compiled import spell_after

# The rows of `clocks`, which has a column for each unit. The last two are from before a choice.
END, FAILS, MENDED, ORDER, LAST_PRODUCT, LAST_END = range(6)


class Futures(NamedTuple):
    """Some scenarios. Only the simulator reads them."""

    batch_times: IntArray
    spells: IntArray
    due: IntArray
    arrival: IntArray
    news: IntArray  # (S, N) the orders, by when something is heard of them
    news_times: IntArray  # (S, N + 1) ending in NEVER
    nominal_due: IntArray
    horizon: float


def futures_of(plant: Plant, scenarios: Scenarios) -> Futures:
    times = np.where(scenarios.due != plant.due, scenarios.confirmation(plant), NEVER).clip(0)
    news = np.argsort(times, axis=1, kind="stable")
    return Futures(
        scenarios.batch_times.astype(np.int32),
        np.ascontiguousarray(scenarios.spells(plant)),
        scenarios.due.astype(np.int64),
        scenarios.arrival(plant),
        news,
        np.pad(np.take_along_axis(times, news, axis=1), [(0, 0), (0, 1)], constant_values=NEVER),
        plant.due.astype(np.int64),
        float(plant.horizon),
    )


@hot
def run_episodes(
    facts: Facts,
    model: Model,
    state: State,
    weights: FloatArray,
    futures: Futures,
    clocks: FloatArray,
    completion: IntArray,
    cleaning: FloatArray,
) -> None:
    for s in range(len(completion)):
        begin(facts, model, state, futures.nominal_due)
        for order in range(completion.shape[1]):
            completion[s, order] = UNFINISHED * (futures.arrival[s, order] != NEVER)
        clocks[END] = np.inf
        run_on(facts, model, state, weights, futures, s, clocks, completion[s], 0.0)
        cleaning[s] = state.totals[0].cleaning


@inner
def run_on(
    facts: Facts,
    model: Model,
    state: State,
    weights: FloatArray,
    futures: Futures,
    s: int,
    clocks: FloatArray,
    completion: IntArray,
    now: float,
) -> None:
    """Until nothing is UNFINISHED. `clocks` comes with the END and ORDER of each busy unit."""
    heard, unmade, units = 0, 0, len(state.units)
    for end in completion:
        unmade += end == UNFINISHED
    clocks[MENDED] = 0.0
    while now <= futures.horizon:
        for unit in range(units):
            ended = clocks[END, unit] == now
            if ended:
                completion[int(clocks[ORDER, unit])], clocks[END, unit] = now, np.inf
                unmade -= 1
            if clocks[MENDED, unit] <= now:
                clocks[FAILS, unit], clocks[MENDED, unit] = spell_after(
                    futures.spells[s, unit], now
                )
            hear_of_unit(state, unit, ended, clocks[FAILS, unit] <= now, now)
            clocks[LAST_PRODUCT, unit], clocks[LAST_END, unit] = (
                state.units[unit].last_product,
                state.units[unit].last_end,
            )
        if not unmade or now == futures.horizon:
            return
        while futures.news_times[s, heard] <= now:
            order = futures.news[s, heard]
            hear_of_order(facts, model, state, order, np.float64(futures.due[s, order]), now)
            heard += 1
        decide(facts, model, state, weights, now)

        later = min(state.totals[0].wake, futures.news_times[s, heard])
        for unit in range(units):
            order = state.units[unit].chosen
            if order != NOBODY:
                past = (
                    int(clocks[LAST_PRODUCT, unit]),
                    max(clocks[LAST_END, unit], futures.arrival[s, order]),
                )
                future = futures.batch_times[s], futures.spells[s, unit]
                clocks[END, unit] = campaign_end(facts, *future, order, unit, *past, now)[1]
                clocks[ORDER, unit] = order
            change = clocks[MENDED if clocks[FAILS, unit] <= now else FAILS, unit]
            later = min(later, clocks[END, unit], change)
        now = later


@hot
def hear(
    facts: Facts,
    model: Model,
    state: State,
    now: float,
    nominal_due: IntArray,
    due: IntArray,
    news: IntArray,
    ended: BoolArray,
    down: BoolArray,
) -> None:
    """With `choose`, the same for one step of the plain simulator."""
    if now == 0:
        begin(facts, model, state, nominal_due)
    for unit in range(len(down)):
        hear_of_unit(state, unit, ended[unit], down[unit], now)
    for order in news:
        hear_of_order(facts, model, state, order, np.float64(due[order]), now)


@hot
def choose(facts: Facts, model: Model, state: State, weights: FloatArray, now: float) -> None:
    decide(facts, model, state, weights, now)
