"""Times a plan among crews and breaks, one scenario after another. Times are in steps.

These are the search's own sums, which a test holds to the engine. They differ from it in that all
batches of a campaign take their mean time, and in that no crew is busy with a call from the past.
"""

from typing import Any

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import index, inlined, inner
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import CALLING, CLEAN, ENDING, NO_UNIT
from batchsched_planner.model.packed import CLOSES, OPENS
from batchsched_planner.search.multi_stage.network import Draws, ListedPlan, TaskNetwork
from batchsched_planner.search.multi_stage.stints import NO_STINT, ScenarioTimer

SCENARIO_EFFORT = 2.6  # to time and cost one task
NOISE = 1e-6  # steps, by which sums of fractions may be off
# A call is one whole number, which sorts by its time, then by how long the unit has waited, and
# then by the unit. The first in the queue is then found with no jump to mispredict.
UNIT_BITS = 12
WAIT_BITS = 16
TICKS = 16  # in a step
NO_CALL = 1 << 62


@inner
def time_scenario(
    network: TaskNetwork, draws: Draws, scenario: int, plan: ListedPlan, timer: ScenarioTimer
) -> None:
    """The plan must have been laid out."""
    windows, links, given = network.plant.windows, network.plant.links, network.plant.units
    units, stints, completion, calls = timer.units, timer.stints, timer.completion, timer.calls
    first_waiter, to_visit, last_window = timer.first_waiter, timer.to_visit, timer.last_window
    durations, cleaners, visits = draws.duration[:, scenario], timer.cleaners, len(units)
    _begin(network, draws, scenario, plan, timer)
    while True:
        if visits:
            visits -= 1
            unit = to_visit[index(visits)]
        else:  # No unit can call before the first any more, since all wait for a crew in the end.
            call = NO_CALL
            for other in range(len(calls)):
                call = min(call, calls[index(other)])
            if call == NO_CALL:
                return
            unit = index(call & (1 << UNIT_BITS) - 1)
            _give_a_turn(windows, given[unit], units[unit], cleaners)
            calls[unit] = NO_CALL
        state = units[unit]
        at, time, window, to_clean = state.stint, state.time, state.window, state.to_clean
        while at != NO_STINT:
            stint = stints[index(at)]
            if to_clean > 0:
                time = max(time, stint.arrival)
                if given[unit].after_last_cleaner:
                    state.first_call = min(state.first_call, time)
                    calls[unit] = _call(time, time - state.first_call, np.int64(unit))
                    break
                time, window = _work(windows, window, time, to_clean, 0.0)
                to_clean = 0.0
            start, awaited = max(time, stint.earliest), index(0)
            for link in range(stint.first_link, stint.after_last_link):
                awaited = index(links[link])
                start = max(start, completion[awaited])
                if start == np.inf:
                    break
            if start == np.inf:
                state.next_waiter, first_waiter[awaited] = first_waiter[awaited], unit
                break
            time = start
            if stint.setup > 0:
                time, window = _work(windows, window, time, stint.setup, 0.0)
            batch_time = (durations[stint.campaign] - stint.drawn_setup) * stint.share
            left = np.int64(stint.batches)
            while left:
                time, window = _work(windows, window, time, batch_time, stint.unbroken)
                left -= 1
                if left > 2:  # Skip over as many more batches as surely fit before the break.
                    room = max(windows[window, CLOSES] - time - stint.unbroken, 0.0)
                    more = np.int64(min(room / batch_time, left))
                    time, left = time + more * batch_time, left - more
            if stint.ends_task != NO_TASK:
                task = index(stint.ends_task)
                completion[task], last_window[task] = time + stint.wait_after, window
                while first_waiter[task] != NO_UNIT:
                    to_visit[index(visits)], visits = first_waiter[task], visits + 1
                    first_waiter[task] = units[index(first_waiter[task])].next_waiter
            at, state.first_call = stint.following, np.inf
            to_clean = stints[index(max(at, 0))].cleaning
        state.stint, state.time, state.window, state.to_clean = at, time, window, to_clean


@inlined
def _begin(
    network: TaskNetwork, draws: Draws, scenario: int, plan: ListedPlan, timer: ScenarioTimer
) -> None:
    origin, completion, first_waiter = network.origin, timer.completion, timer.first_waiter
    for task in plan.listed:
        completion[index(task)], first_waiter[index(task)] = np.inf, NO_UNIT
    for cleaner in range(len(timer.cleaners)):
        timer.cleaners[cleaner] = origin.cleaners[cleaner]
    for unit in range(len(timer.units)):
        state, run = timer.units[unit], origin.runs[unit]
        state.stint, state.time, state.first_call = state.first_stint, run.time, np.inf
        state.window, state.cleaning_window = state.first_window, state.first_cleaning_window
        state.to_clean = timer.stints[max(state.stint, 0)].cleaning
        if run.phase == ENDING:
            state.time = draws.last_end[unit, scenario]
            completion[run.task] = state.time + network.options[run.task, unit].wait_after
            while network.plant.windows[state.window, CLOSES] < state.time:
                state.window += index(1)
        elif run.phase == CALLING or run.phase == CLEAN:
            completion[run.task], first_waiter[run.task] = np.inf, NO_UNIT
            state.first_call = run.time - run.waited
        timer.calls[unit], timer.to_visit[unit] = NO_CALL, unit


@inlined
def _call(time: float, waited: float, unit: int) -> int:
    ticks, behind_others = int(time * TICKS + 0.5), max((1 << WAIT_BITS) - 1 - int(waited), 0)
    return (ticks << WAIT_BITS | behind_others) << UNIT_BITS | unit


@inlined
def _work(
    windows: FloatArray, window: int, time: float, length: float, unbroken: float
) -> tuple[float, int]:
    """The end of one batch and its window, as `work` in `timing.py` has it."""
    time = max(time, windows[window, OPENS])
    while time + max(unbroken - NOISE, NOISE) > windows[window, CLOSES]:
        window += index(1)
        time = max(time, windows[window, OPENS])
    time += length
    while time > windows[window, CLOSES] + NOISE:
        time += windows[window + index(1), OPENS] - windows[window, CLOSES]
        window += index(1)
    return time, window


@inlined
def _give_a_turn(windows: FloatArray, unit: Any, state: Any, cleaners: FloatArray) -> None:
    """As in `run_state.py`: the unit is then clean, or is to call again at its `time`."""
    window, cleaner = state.cleaning_window, index(unit.first_cleaner)
    while windows[window, CLOSES] <= state.time:
        window += index(1)
    state.cleaning_window, stops = window, windows[window, CLOSES]
    if state.time < windows[window, OPENS]:
        state.time = windows[window, OPENS]
        return
    for other in range(unit.first_cleaner + 1, unit.after_last_cleaner):
        if cleaners[index(other)] < cleaners[cleaner]:
            cleaner = index(other)
    served = max(state.time, cleaners[cleaner])
    if served + state.to_clean <= stops + NOISE:
        state.time = cleaners[cleaner] = served + state.to_clean
        state.to_clean = 0.0
        return
    if served < stops:
        state.to_clean, cleaners[cleaner] = state.to_clean - (stops - served), stops
    state.time = windows[window + index(1), OPENS]
