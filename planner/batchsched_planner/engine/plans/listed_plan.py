"""A plan of multi-stage work as a list of the tasks that have not ended, for compiled code."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.arrays import IntArray
from batchsched.support.compiled import inlined, inner, view
from batchsched_planner.engine.known import BEGUN, NO_TASK, Known
from batchsched_planner.engine.plans.outlook import (
    Expected,
    MultiStageOutlook,
    OutlookVerdict,
    judge,
    new_multi_stage_outlook,
)
from batchsched_planner.engine.plans.task_lists import in_one_list
from batchsched_planner.engine.run_state import NO_UNIT, copy_array
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.model.plant import ExtendedPlant


@by_reference
class TaskList(NamedTuple):
    """A plan. Each task stands behind all that it waits for, so it can never deadlock."""

    tasks: IntArray  # (T,) in the first `length` places
    length: IntArray  # (1,)
    unit_of: IntArray  # (T,) or NO_UNIT for a task that is not in the list
    outlook: MultiStageOutlook  # The rest is room to work in.
    unbegun: IntArray  # (T,)
    places: IntArray  # (2, T) of a new order's tasks, on trial and at the best
    best_units: IntArray  # (T,)
    starts: Any  # (T,) as the plan stands
    ends: Any  # (T,)
    turns: Any  # (T + U,) of each task, and then of each unit
    before_making_room: IntArray  # (T,) `tasks` as they were

    def copy(self) -> "TaskList":
        copy = new_task_list(self.outlook.expected, self.outlook.origin)
        copy.tasks[:], copy.length[:], copy.unit_of[:] = self.tasks, self.length, self.unit_of
        return copy


def new_task_list(expected: Expected, run_state: Any) -> TaskList:
    count, outlook = len(run_state.tasks), new_multi_stage_outlook(expected, run_state)
    tasks, unbegun, best_units = np.zeros((3, count), np.int64)
    outlook.timer.unit_of[:] = NO_UNIT
    length, places = np.zeros(1, np.int64), np.zeros((2, count), np.int64)
    return TaskList(
        tasks=tasks,
        length=length,
        unit_of=outlook.timer.unit_of,
        outlook=outlook,
        unbegun=unbegun,
        places=places,
        best_units=best_units,
        starts=np.zeros(count),
        ends=np.zeros(count),
        turns=np.zeros(count + len(run_state.runs)),
        before_making_room=np.zeros(count, np.int64),
    )


def task_list_of(
    plant: ExtendedPlant, sequences: Sequences, expected: Expected, known: Known
) -> TaskList:
    """The sequences, behind the tasks that units hold already."""
    plan, held = new_task_list(expected, known.run_state), known.units["running"].tolist()
    # Work that has begun waits for nothing, even if it began out of turn.
    tasks = [task for task in held if task != NO_TASK] + in_one_list(plant, sequences)
    plan.tasks[: len(tasks)], plan.length[0] = tasks, len(tasks)
    for unit, (task, sequence) in enumerate(zip(held, sequences, strict=True)):
        plan.unit_of[list(sequence) if task == NO_TASK else [task, *sequence]] = unit
    return plan


@view
def listed(plan: TaskList) -> IntArray:
    return plan.tasks[: plan.length[0]]


@inlined
def copy_list(source: TaskList, target: TaskList) -> None:
    copy_array(listed(source), target.tasks)
    copy_array(source.unit_of, target.unit_of)
    target.length[0] = source.length[0]


@inlined
def next_on(known: Known, plan: TaskList, unit: int, from_place: int) -> tuple[int, int]:
    """The unit's first task that has not begun, or NO_TASK; and its place."""
    for place in range(from_place, plan.length[0]):
        task = plan.tasks[place]
        if plan.unit_of[task] == unit and known.tasks[task].status != BEGUN:
            return task, place
    return NO_TASK, plan.length[0]


@inner
def drop_ended(known: Known, plan: TaskList) -> None:
    kept = 0
    for task in listed(plan):
        if known.tasks[task].status != BEGUN or known.units[plan.unit_of[task]].running == task:
            plan.tasks[kept] = task
            kept += 1
    plan.length[0] = kept


@inner
def judge_list(plant: PackedPlant, known: Known, plan: TaskList) -> OutlookVerdict:
    """As it stands, once `look_from` has been called."""
    count = 0
    for task in listed(plan):
        if known.tasks[task].status != BEGUN:
            plan.unbegun[count] = task
            count += 1
    return judge(plant, known, plan.outlook, plan.unbegun[:count])


@inner
def sort_by(plan: TaskList, keys: Any) -> None:
    """An insertion sort, since the list is nearly sorted. Equal keys keep their sequence."""
    for place in range(1, plan.length[0]):
        task = plan.tasks[place]
        while place > 0 and keys[plan.tasks[place - 1]] > keys[task]:
            plan.tasks[place] = plan.tasks[place - 1]
            place -= 1
        plan.tasks[place] = task


@inlined
def put_in(plan: TaskList, task: int, place: int) -> None:
    for position in range(plan.length[0], place, -1):
        plan.tasks[position] = plan.tasks[position - 1]
    plan.tasks[place] = task
    plan.length[0] += 1


@inlined
def take_out(plan: TaskList, place: int) -> None:
    plan.length[0] -= 1
    for position in range(place, plan.length[0]):
        plan.tasks[position] = plan.tasks[position + 1]
