"""When a running task is expected to end. Every scheduler on the engine asks here.

A task takes its nominal time, and has lost all the time for which its unit was down. A unit that
is down now needs a mean repair more, since a repair has no memory. A task whose batches have a
distribution of their own takes the mean of the times that are still possible, given how long it
has run.
"""

import math

from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import hot, inlined, inner
from batchsched_planner.engine.known import NO_TASK, Known
from batchsched_planner.engine.timing import pausable_work, worked
from batchsched_planner.model.packed import PackedPlant, windows_of


@inlined
def expected_ready(plant: PackedPlant, known: Known, unit: int) -> float:
    """When a unit is expected to be released, mended and rid of its task."""
    state, now = known.units[unit], known.clock[0].now
    if state.running == NO_TASK:
        ready = max(now, plant.units[unit].release)
    elif plant.modes[state.running, unit].mean_work:
        ready = _expected_end(plant, known, unit)
    else:
        stopped_for = now - state.down_since if state.down else 0.0
        ready = max(state.last_end + stopped_for, now + 1)  # It has not ended yet.
    return ready + plant.units[unit].mean_repair if state.down else ready


@inlined
def expected_free_since(plant: PackedPlant, known: Known, unit: int) -> float:
    """From when it can clean for its next task. For a unit that idles, that lies in the past."""
    state = known.units[unit]
    if state.running == NO_TASK and not state.down:
        return state.last_end
    return expected_ready(plant, known, unit)


@inlined
def expected_work_left(plant: PackedPlant, known: Known, unit: int) -> float:
    """The working time that a unit's running task still needs, without any repair to come."""
    state, windows = known.units[unit], windows_of(plant, unit)
    last_worked = state.down_since if state.down else known.clock[0].now
    left = worked(windows, state.last_end) - worked(windows, last_worked)  # at nominal times
    mode = plant.modes[state.running, unit]
    if mode.mean_work:
        done = mode.setup + mode.batches * mode.batch_time - left  # below 0 during its cleaning
        left = _mean_beyond(done, float(mode.mean_work), float(mode.log_spread)) - done
    return max(left, 1.0)


@inner
def _expected_end(plant: PackedPlant, known: Known, unit: int) -> float:
    left, now = expected_work_left(plant, known, unit), known.clock[0].now
    return pausable_work(windows_of(plant, unit), plant.no_breakdowns, now, left)[1]


@inner
def _mean_beyond(time: float, mean: float, log_spread: float) -> float:
    """The mean of a lognormal time that is known to be longer than `time`."""
    if time <= 0:
        return mean
    score = math.log(time / mean) / log_spread + log_spread / 2
    if score > 8:  # Both chances below would be lost in rounding.
        return time * (1 + log_spread / score)
    return mean * math.erfc((score - log_spread) / math.sqrt(2)) / math.erfc(score / math.sqrt(2))


@hot
def forecast_units(plant: PackedPlant, known: Known, free_since: FloatArray) -> None:
    """Fill in `expected_free_since` for each unit."""
    for unit in range(len(free_since)):
        free_since[unit] = expected_free_since(plant, known, unit)
