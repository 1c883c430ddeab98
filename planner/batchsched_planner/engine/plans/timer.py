"""Times a whole plan of multi-stage work on a `RunState`, with no breakdown. Times are in steps.

It is for those who try many plans: the search, and the schedulers. `timetable.py` is its twin.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import (
    ENDING,
    FREE,
    NO_UNIT,
    RunState,
    can_go_on,
    copy_run_state,
    end_run,
    first_caller,
    go_on,
    serve,
    take,
)
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant, cleaning_of, tasks_behind


@by_reference
class Timer(NamedTuple):
    """A plan is a list of tasks, and each unit makes its own in the order of that list."""

    unit_of: IntArray  # (T,) to be filled in for the listed tasks
    batch_time: FloatArray  # (T,) likewise, and for the tasks that units hold already
    start: FloatArray  # (T,) the results, for the same tasks
    completion: FloatArray  # (T,) infinite for a task that waits for ever
    run_state: RunState  # The rest is room to work in.
    heads: IntArray  # (U,) the next task of each unit
    following: IntArray  # (T,) the task behind each on its unit
    to_visit: IntArray  # units that may be able to go on


def new_timer(run_state: Any) -> Timer:
    tasks, units = len(run_state.tasks), len(run_state.runs)
    unit_of, following = np.zeros((2, tasks), np.int64)
    batch_time, start, completion = np.zeros((3, tasks))
    heads, to_visit = np.zeros(units, np.int64), np.zeros(units + tasks, np.int64)
    return Timer(
        unit_of, batch_time, start, completion, run_state.copy(), heads, following, to_visit
    )


@inner
def time_plan(
    plant: PackedPlant, origin: RunState, now: float, listed: IntArray, timer: Timer
) -> tuple[float, int]:
    """Returns the steps of cleaning and washing, and the count of forbidden successions."""
    run_state, cleaning, forbidden, visits = timer.run_state, 0.0, 0, 0
    copy_run_state(origin, run_state)
    for unit in range(len(run_state.runs)):
        timer.heads[unit], timer.to_visit[visits] = NO_TASK, unit
        visits += 1
        if run_state.runs[unit].phase != FREE:
            held = run_state.runs[unit].task
            timer.unit_of[held], timer.start[held], timer.completion[held] = unit, np.inf, np.inf
    for task in listed[::-1]:
        unit = timer.unit_of[task]
        timer.following[task], timer.heads[unit] = timer.heads[unit], task
        timer.start[task] = timer.completion[task] = np.inf

    while True:
        if visits:
            visits -= 1
            unit = timer.to_visit[visits]
        else:  # No unit can ask before this one any more, since all wait for a crew in the end.
            unit = first_caller(run_state, np.inf)
            if unit == NO_UNIT:
                return cleaning, forbidden
            serve(plant, run_state, unit, plant.no_breakdowns)
        run = run_state.runs[unit]
        while True:
            if run.phase == FREE and timer.heads[unit] != NO_TASK:
                task = timer.heads[unit]
                timer.heads[unit] = timer.following[task]
                forbidden += cleaning_of(plant, unit, run.product, task) < 0
                cleaning += take(plant, run_state, unit, task, now, plant.no_breakdowns)
            if can_go_on(run_state, unit):
                batch_time = timer.batch_time[run.task : run.task + 1]
                go_on(plant, run_state, unit, batch_time, plant.no_breakdowns)
            if run.phase != ENDING:
                break
            visits = _end(plant, timer, unit, visits)


@inlined
def _end(plant: PackedPlant, timer: Timer, unit: int, visits: int) -> int:
    """Note the times of the unit's task, and which units may have waited for it."""
    run_state, run = timer.run_state, timer.run_state.runs[unit]
    timer.start[run.task] = run.start
    timer.completion[run.task] = end_run(plant, run_state, unit, run.time)
    for task in tasks_behind(plant, run.task):
        other = timer.unit_of[task]
        if other != NO_UNIT and run_state.runs[other].task == task and can_go_on(run_state, other):
            timer.to_visit[visits] = other
            visits += 1
    return visits
