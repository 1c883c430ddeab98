"""Times a whole plan of linked work on a floor, with no breakdown. Times are in steps.

It is for those who try many plans: the search, and the schedulers. `timetable.py` is its twin.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner
from batchsched_planner.engine.floor import (
    ENDING,
    FREE,
    NO_UNIT,
    Floor,
    can_go_on,
    copy_floor,
    end_run,
    first_caller,
    go_on,
    serve,
    take,
)
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.model.packed import PackedPlant, cleaning_of, tasks_behind


class Timer(NamedTuple):
    """A plan is a list of tasks, and each unit makes its own in the order of that list."""

    unit_of: IntArray  # (T,) to be filled in for the listed tasks
    batch_time: FloatArray  # (T,) likewise, and for the tasks that units hold already
    start: FloatArray  # (T,) the results, for the same tasks
    completion: FloatArray  # (T,) infinite for a task that waits for ever
    floor: Floor  # The rest is room to work in.
    heads: IntArray  # (U,) the next task of each unit
    following: IntArray  # (T,) the task behind each on its unit
    to_visit: IntArray  # units that may be able to go on


def new_timer(floor: Any) -> Timer:
    tasks, units = len(floor.tasks), len(floor.runs)
    unit_of, following = np.zeros((2, tasks), np.int64)
    batch_time, start, completion = np.zeros((3, tasks))
    heads, to_visit = np.zeros(units, np.int64), np.zeros(units + tasks, np.int64)
    return Timer(unit_of, batch_time, start, completion, floor.copy(), heads, following, to_visit)


@inner
def time_plan(
    plant: PackedPlant, origin: Floor, now: float, listed: IntArray, timer: Timer
) -> tuple[float, int]:
    """Returns the steps of cleaning and washing, and the count of forbidden successions."""
    floor, cleaning, forbidden, visits = timer.floor, 0.0, 0, 0
    copy_floor(origin, floor)
    for unit in range(len(floor.runs)):
        timer.heads[unit], timer.to_visit[visits] = NO_TASK, unit
        visits += 1
        if floor.runs[unit].phase != FREE:
            held = floor.runs[unit].task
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
            unit = first_caller(floor, np.inf)
            if unit == NO_UNIT:
                return cleaning, forbidden
            serve(plant, floor, unit, plant.no_breakdowns)
        run = floor.runs[unit]
        while True:
            if run.phase == FREE and timer.heads[unit] != NO_TASK:
                task = timer.heads[unit]
                timer.heads[unit] = timer.following[task]
                forbidden += cleaning_of(plant, unit, run.product, task) < 0
                cleaning += take(plant, floor, unit, task, now, plant.no_breakdowns)
            if can_go_on(floor, unit):
                batch_time = timer.batch_time[run.task : run.task + 1]
                go_on(plant, floor, unit, batch_time, plant.no_breakdowns)
            if run.phase != ENDING:
                break
            visits = _end(plant, timer, unit, visits)


@inlined
def _end(plant: PackedPlant, timer: Timer, unit: int, visits: int) -> int:
    """Note the times of the unit's task, and which units may have waited for it."""
    floor, run = timer.floor, timer.floor.runs[unit]
    timer.start[run.task] = run.start
    timer.completion[run.task] = end_run(plant, floor, unit, run.time)
    for task in tasks_behind(plant, run.task):
        other = timer.unit_of[task]
        if other != NO_UNIT and floor.runs[other].task == task and can_go_on(floor, other):
            timer.to_visit[visits] = other
            visits += 1
    return visits
