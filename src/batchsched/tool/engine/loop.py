"""The event loop. It jumps from one piece of news to the next, and it alone reads the future.

Every episode of the tool, real or imagined, runs like this:

    begin_episode(futures, scenario, origin, known, trace)
    while next_turn(plant, futures, known, trace):
        ...  # The scheduler reads `known`, and assigns tasks to free units.

`simulator.py` is its plain twin.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, inlined, inner, record
from batchsched.tool.engine.known import (
    NO_TASK,
    NOT_COME,
    WAITING,
    Known,
    copy_known,
    open_turn,
    reveal_task,
    reveal_unit,
)
from batchsched.tool.engine.timing import ready_at, released_at, spell_after, true_run
from batchsched.tool.model.disruptions import NEVER
from batchsched.tool.model.packed import PackedPlant, cleaning_of, windows_of

TRUE_UNIT = record(
    [
        ("end", "f8"),  # of its running task; infinite while it has none
        ("fails", "f8"),  # the beginning of its present or next breakdown, if that is to be news
        ("mended", "f8"),
    ]
)
CURSOR = record([("scenario", "i8"), ("news_heard", "i8"), ("tasks_left", "i8")])


class Futures(NamedTuple):
    """S scenarios, packed."""

    batch_times: IntArray  # (S, batches)
    spells: IntArray  # (S, U, spells, 2) when each breakdown begins and ends
    due: IntArray  # (S, T)
    arrival: IntArray  # (S, T) or NEVER
    news: IntArray  # (S, T) the tasks, sorted by when something is heard of them
    news_times: IntArray  # (S, T + 1) those times, which end in NEVER


class Trace(NamedTuple):
    """What truly happens. The first three are the results, with a row for each scenario."""

    start: FloatArray  # (S, T)
    end: FloatArray  # (S, T) or UNFINISHED; 0 for a task that never came, or ended before
    cleaning: FloatArray  # (S,) in steps, before every task that was assigned
    units: Any  # (U,) TRUE_UNIT
    cursor: Any  # (1,) CURSOR


def new_trace(plant: PackedPlant, scenarios: int) -> Trace:
    start, end = np.zeros((2, scenarios, len(plant.tasks)))
    units, cursor = np.zeros(len(plant.units), TRUE_UNIT), np.zeros(1, CURSOR)
    return Trace(start, end, np.zeros(scenarios), units, cursor)


@inner
def begin_episode(
    futures: Futures, scenario: int, origin: Known, known: Known, trace: Trace
) -> None:
    """Go on from what is known in `origin`. If a task runs there, the caller then sets its true
    end in `trace.units`."""
    copy_known(origin, known)
    clock, cursor = known.clock[0], trace.cursor[0]
    clock.wake, trace.cleaning[scenario] = clock.now, 0.0
    cursor.scenario, cursor.news_heard, cursor.tasks_left = scenario, 0, 0
    for task in range(len(known.tasks)):
        status = known.tasks[task].status
        will_come = status == NOT_COME and futures.arrival[scenario, task] != NEVER
        trace.end[scenario, task] = 0.0
        if status == WAITING or will_come:
            trace.end[scenario, task] = UNFINISHED
            cursor.tasks_left += 1
    for unit in range(len(known.units)):
        truth, running = trace.units[unit], known.units[unit].running
        truth.end = truth.fails = truth.mended = np.inf
        if clock.hears_of_breakdowns:
            truth.fails, truth.mended = spell_after(futures.spells[scenario, unit], clock.now)
        if running != NO_TASK:
            trace.end[scenario, running] = UNFINISHED
            cursor.tasks_left += 1


@inlined
def next_turn(plant: PackedPlant, futures: Futures, known: Known, trace: Trace) -> bool:
    """Start the tasks just assigned, and reveal the next news. False once the episode is over."""
    clock, cursor = known.clock[0], trace.cursor[0]
    scenario = cursor.scenario
    soonest = min(clock.wake, max(futures.news_times[scenario, cursor.news_heard], clock.now))
    for unit in range(len(known.units)):
        if known.units[unit].chosen != NO_TASK:
            _start_task(plant, futures, known, trace, unit)
        truth = trace.units[unit]
        soonest = min(soonest, truth.end, truth.mended if truth.fails <= clock.now else truth.fails)
    if soonest > plant.stop:
        return False

    now = soonest
    open_turn(known, now)
    for unit in range(len(known.units)):
        truth = trace.units[unit]
        ended = truth.end == now
        if ended:
            trace.end[scenario, known.units[unit].running] = now
            truth.end = np.inf
            cursor.tasks_left -= 1
        if truth.mended <= now:
            truth.fails, truth.mended = spell_after(futures.spells[scenario, unit], now)
        reveal_unit(known, unit, ended, truth.fails <= now)
    while futures.news_times[scenario, cursor.news_heard] <= now:
        task = futures.news[scenario, cursor.news_heard]
        reveal_task(known, task, np.float64(futures.due[scenario, task]))
        cursor.news_heard += 1
    return cursor.tasks_left > 0 and now < plant.stop


@inlined
def _start_task(
    plant: PackedPlant, futures: Futures, known: Known, trace: Trace, unit: int
) -> None:
    state, scenario = known.units[unit], trace.cursor[0].scenario
    task, windows, spells = state.chosen, windows_of(plant, unit), futures.spells[scenario, unit]
    cleaning = np.float64(max(cleaning_of(plant, unit, state.product_before, task), 0))
    released = released_at(plant, task, unit, known.clock[0].now)
    ready = ready_at(windows, spells, state.free_since, cleaning, released)
    mode, batch_times = plant.modes[task, unit], futures.batch_times[scenario]
    start, end = true_run(windows, spells, ready, mode, batch_times)
    trace.start[scenario, task], trace.units[unit].end = start, end
    trace.cleaning[scenario] += cleaning


@inlined
def episode_cost(plant: PackedPlant, futures: Futures, trace: Trace) -> float:
    """The library's `cost_in_steps` for the episode just played, less what had ended before it."""
    scenario = trace.cursor[0].scenario
    cost, makespan = plant.cleaning_weight * trace.cleaning[scenario], 0.0
    for task in range(len(plant.tasks)):
        end = plant.stop if trace.end[scenario, task] == UNFINISHED else trace.end[scenario, task]
        if end > 0:
            cost += plant.tasks[task].weight * max(end - futures.due[scenario, task], 0)
            makespan = max(makespan, end)
    return cost + plant.makespan_weight * makespan


@hot
def next_turn_from_python(
    plant: PackedPlant, futures: Futures, known: Known, trace: Trace, is_first: bool
) -> bool:
    """For a scheduler that decides in Python, in the first of the scenarios."""
    if is_first:
        begin_episode(futures, np.int64(0), known, known, trace)
    return next_turn(plant, futures, known, trace)
