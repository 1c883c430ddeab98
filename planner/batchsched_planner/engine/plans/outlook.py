"""What a plan of multi-stage work is expected to cost, from what is known. Times are in steps."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner
from batchsched_planner.engine.forecast import expected_ready
from batchsched_planner.engine.known import NO_TASK, Known, may_clean_from
from batchsched_planner.engine.plans.timer import Timer, new_timer, time_plan
from batchsched_planner.engine.run_state import ENDING, FREE, RunState, copy_run_state
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.deadline_margins import limits_for_delays
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.model.plant import ExtendedPlant

NEVER_ENDS = 1e12  # stands for the completion of a task that waits for ever


@by_reference
class Expected(NamedTuple):
    """Of a plant."""

    batch_time: FloatArray  # (T, U)
    latest: FloatArray  # (T, U) completion, for the sake of a deadline or of the horizon


class MultiStageOutlook(NamedTuple):
    expected: Expected
    origin: RunState  # as `look_from` has left it
    timer: Timer


class OutlookVerdict(NamedTuple):
    forbidden: int  # successions
    overrun: float  # the steps by which hard times are missed, in all
    cost: float


def expected_of(plant: ExtendedPlant, now: float = 0) -> Expected:
    durations = expected_durations(plant)
    latest = np.broadcast_to(limits_for_delays(plant, durations, now)[1], durations.shape)
    batch_time = (durations - plant.setup) / plant.batches.clip(1)
    return Expected(np.where(plant.can_make, batch_time, 1.0), np.array(latest, float))


def new_multi_stage_outlook(expected: Expected, run_state: Any) -> MultiStageOutlook:
    return MultiStageOutlook(expected, run_state.copy(), new_timer(run_state))


@inner
def look_from(plant: PackedPlant, known: Known, origin: RunState) -> None:
    """Fill in `origin`: the known run state, with the expected end of each run under way."""
    copy_run_state(known.run_state, origin)
    for unit in range(len(known.units)):
        run = origin.runs[unit]
        if run.phase == ENDING or (run.phase == FREE and known.units[unit].down):
            run.time = expected_ready(plant, known, unit)
        elif run.phase == FREE:
            run.time = may_clean_from(plant, known, unit)


@inner
def judge(
    plant: PackedPlant, known: Known, outlook: MultiStageOutlook, listed: IntArray
) -> OutlookVerdict:
    """Of these tasks, which have not begun, on the units in `outlook.timer.unit_of`."""
    timer, batch_time = outlook.timer, outlook.expected.batch_time
    for task in listed:
        timer.batch_time[task] = batch_time[task, timer.unit_of[task]]
    for unit in range(len(known.units)):
        if known.units[unit].running != NO_TASK:
            timer.batch_time[known.units[unit].running] = batch_time[
                known.units[unit].running, unit
            ]
    cleaning, forbidden = time_plan(plant, outlook.origin, known.clock[0].now, listed, timer)

    overrun, cost, makespan = 0.0, plant.cleaning_weight * cleaning, 0.0
    for place in range(len(listed) + len(known.units)):
        task = listed[place] if place < len(listed) else known.units[place - len(listed)].running
        if task != NO_TASK:
            complete = min(timer.completion[task], NEVER_ENDS)
            overrun += _overrun(plant, outlook, task, complete)
            cost += plant.tasks[task].weight * max(complete - known.tasks[task].due, 0.0)
            makespan = max(makespan, complete)
    return OutlookVerdict(forbidden, overrun, cost + plant.makespan_weight * makespan)


@inlined
def _overrun(plant: PackedPlant, outlook: MultiStageOutlook, task: int, complete: float) -> float:
    start = min(outlook.timer.start[task], NEVER_ENDS)
    latest = min(outlook.expected.latest[task, outlook.timer.unit_of[task]], NEVER_ENDS / 2)
    return max(start - plant.tasks[task].fixed_start, 0.0) + max(complete - latest, 0.0)


@inlined
def is_better(one: OutlookVerdict, other: OutlookVerdict) -> bool:
    if one.forbidden != other.forbidden:
        return one.forbidden < other.forbidden
    if abs(one.overrun - other.overrun) > 1e-6:
        return one.overrun < other.overrun
    return one.cost < other.cost - 1e-9
