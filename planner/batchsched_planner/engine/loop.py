"""The event loop. It jumps from one piece of news to the next, and it alone reads the future.

Every episode of the planner, real or imagined, runs like this:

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
from batchsched_planner.engine.known import (
    BLOCKED,
    NO_TASK,
    NOT_COME,
    WAITING,
    Known,
    copy_known,
    open_turn,
    reveal_links,
    reveal_task,
    reveal_unit,
)
from batchsched_planner.engine.run_state import (
    ENDING,
    NO_UNIT,
    can_go_on,
    copy_run_state,
    end_run,
    first_caller,
    go_on,
    run_state_at_the_start,
    serve,
    take,
)
from batchsched_planner.engine.timing import ready_at, released_at, spell_after, true_run
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.packed import PackedPlant, cleaning_of, windows_of

TRUE_UNIT = record(
    [
        ("end", "f8"),  # of its running task; infinite while it has none
        ("fails", "f8"),  # the beginning of its present or next breakdown, if that is to be news
        ("mended", "f8"),
    ]
)
CURSOR = record([("scenario", "i8"), ("news_heard", "i8"), ("tasks_left", "i8")])


@by_reference
class Futures(NamedTuple):
    """S scenarios, packed."""

    batch_times: IntArray  # (S, batches)
    spells: IntArray  # (S, U, spells, 2) when each breakdown begins and ends
    due: IntArray  # (S, T)
    arrival: IntArray  # (S, T) or NEVER
    news: IntArray  # (S, T) the tasks, sorted by when something is heard of them
    news_times: IntArray  # (S, T + 1) those times, which end in NEVER


@by_reference
class Trace(NamedTuple):
    """What truly happens. The first three are the results, with a row for each scenario."""

    start: FloatArray  # (S, T)
    end: FloatArray  # (S, T) with the wait after it, or UNFINISHED; 0 if it never came or had ended
    cleaning: FloatArray  # (S,) in steps, before every task that was assigned
    units: Any  # (U,) TRUE_UNIT
    cursor: Any  # (1,) CURSOR
    run_state: Any  # a `RunState`, or None
    is_one_stage: Any  # True, or None so that numba drops the code for one stage


def new_trace(plant: PackedPlant, scenarios: int, origin: Known | None = None) -> Trace:
    """Episodes that go on from progress need their `origin`."""
    start, end = np.zeros((2, scenarios, len(plant.tasks)))
    units, cursor = np.zeros(len(plant.units), TRUE_UNIT), np.zeros(1, CURSOR)
    run_state = (
        origin.run_state.copy() if origin and origin.run_state else run_state_at_the_start(plant)
    )
    is_one_stage = None if run_state else True
    return Trace(start, end, np.zeros(scenarios), units, cursor, run_state, is_one_stage)


@inner
def begin_episode(
    futures: Futures, scenario: int, origin: Known, known: Known, trace: Trace
) -> None:
    """Go on from what is known in `origin`. If a task runs there, the caller then gives its
    true end to `set_true_end`."""
    copy_known(origin, known)
    copy_run_state(origin.run_state, trace.run_state)
    clock, cursor = known.clock[0], trace.cursor[0]
    clock.wake, trace.cleaning[scenario] = clock.now, 0.0
    cursor.scenario, cursor.news_heard, cursor.tasks_left = scenario, 0, 0
    for task in range(len(known.tasks)):
        status = known.tasks[task].status
        will_come = status == NOT_COME and futures.arrival[scenario, task] != NEVER
        trace.end[scenario, task] = 0.0
        if status in (WAITING, BLOCKED) or will_come:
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
def set_true_end(trace: Trace, run_state: Any, unit: int, end: float) -> None:
    """A run that still waits for a task or a crew is timed by the loop. Pass `trace.run_state`."""
    if run_state is None or run_state.runs[unit].phase == ENDING:
        trace.units[unit].end = end


@inlined
def next_turn(plant: PackedPlant, futures: Futures, known: Known, trace: Trace) -> bool:
    """Start the tasks just assigned, and reveal the next news. False once the episode is over."""
    clock, cursor = known.clock[0], trace.cursor[0]
    scenario = cursor.scenario
    soonest = min(clock.wake, max(futures.news_times[scenario, cursor.news_heard], clock.now))
    for unit in range(len(known.units)):
        if known.units[unit].chosen != NO_TASK:
            _start_task(plant, futures, known, trace, trace.is_one_stage, unit)
            _start_run(plant, futures, known, trace, trace.run_state, unit)
        truth = trace.units[unit]
        soonest = min(soonest, truth.end, truth.mended if truth.fails <= clock.now else truth.fails)
    soonest = _serve_calls(plant, futures, known, trace, trace.run_state, soonest)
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
    _end_runs(plant, futures, known, trace, trace.run_state)
    reveal_links(plant, known, known.run_state)
    return cursor.tasks_left > 0 and now < plant.stop


@inlined
def _start_run(
    plant: PackedPlant, futures: Futures, known: Known, trace: Trace, run_state: Any, unit: int
) -> None:
    if run_state is not None:
        state, scenario = known.units[unit], trace.cursor[0].scenario
        run_state.runs[unit].time, spells = state.free_since, futures.spells[scenario, unit]
        trace.cleaning[scenario] += take(
            plant, run_state, unit, state.chosen, known.clock[0].now, spells
        )
        _go_on(plant, futures, trace, unit)


@inner
def _go_on(plant: PackedPlant, futures: Futures, trace: Trace, unit: int) -> None:
    run, scenario = trace.run_state.runs[unit], trace.cursor[0].scenario
    if can_go_on(trace.run_state, unit):
        mode = plant.modes[run.task, unit]
        times = futures.batch_times[scenario, mode.first_batch : mode.first_batch + mode.batches]
        go_on(plant, trace.run_state, unit, times, futures.spells[scenario, unit])
        trace.start[scenario, run.task] = run.start
        if run.phase == ENDING:
            trace.units[unit].end = run.time


@inlined
def _serve_calls(
    plant: PackedPlant,
    futures: Futures,
    known: Known,
    trace: Trace,
    run_state: Any,
    next_news: float,
) -> float:
    """Serve the units that call their crew before the next news, which may then come sooner.

    A call at the very time of the news must wait, since a unit listed earlier may call then too.
    """
    if run_state is not None:
        clock, scenario = known.clock[0], trace.cursor[0].scenario
        while next_news > clock.began or clock.wake > clock.now:  # not before the first turn
            unit = first_caller(run_state, next_news)
            if unit == NO_UNIT:
                break
            serve(plant, run_state, unit, futures.spells[scenario, unit])
            _go_on(plant, futures, trace, unit)
            next_news = min(next_news, max(trace.units[unit].end, clock.now))
            trace.units[unit].end = max(trace.units[unit].end, clock.now)
    return next_news


@inlined
def _end_runs(
    plant: PackedPlant, futures: Futures, known: Known, trace: Trace, run_state: Any
) -> None:
    """Those that have just been revealed as ended. Runs that have waited for them go on."""
    if run_state is not None:
        scenario = trace.cursor[0].scenario
        for unit in range(len(known.units)):
            run = run_state.runs[unit]
            if run.phase == ENDING and known.units[unit].running == NO_TASK:
                complete = end_run(plant, run_state, unit, known.clock[0].now)
                trace.end[scenario, run.task] = complete if complete <= plant.stop else UNFINISHED
        for unit in range(len(known.units)):
            _go_on(plant, futures, trace, unit)


@inlined
def _start_task(
    plant: PackedPlant, futures: Futures, known: Known, trace: Trace, is_one_stage: Any, unit: int
) -> None:
    if is_one_stage is None:
        return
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
