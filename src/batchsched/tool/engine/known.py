"""What has been revealed of an episode. It is all that a scheduler on the engine may read.

A scheduler answers each turn by calling `assign`, and by setting when it wants its next turn.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import BoolArray, IntArray
from batchsched.support.compiled import hot, inlined, inner, record
from batchsched.tool.engine.timing import nominal_run
from batchsched.tool.model.calendar import LONG_AGO
from batchsched.tool.model.packed import PackedPlant

NO_TASK = -1
NOT_COME, WAITING, BEGUN = range(3)  # a task's status

CLOCK = record(
    [
        ("now", "f8"),
        ("wake", "f8"),  # The scheduler gets a turn at this time, if no news comes sooner.
        ("task_news", "i8"),  # how many tasks have come or changed their due date in this turn
        ("unit_news", "i8"),  # how many units have ended a task, failed or been mended
        ("hears_of_breakdowns", "i8"),  # If not, it gets no turn for one, and no unit looks down.
    ]
)
KNOWN_TASK = record([("status", "i8"), ("due", "f8"), ("arrival", "f8")])
KNOWN_UNIT = record(
    [
        ("running", "i8"),  # a task, or NO_TASK
        ("down", "i8"),
        ("down_since", "f8"),
        ("last_product", "i8"),  # of the task that is running or ran last
        ("last_end", "f8"),  # of that task; while it runs, its nominal end plus past repairs
        ("chosen", "i8"),  # the task that it was assigned in this turn, or NO_TASK
        ("product_before", "i8"),  # that task
        ("free_since", "f8"),  # when the cleaning for that task could begin
    ]
)


class Known(NamedTuple):
    clock: Any  # (1,) CLOCK
    tasks: Any  # (T,) KNOWN_TASK
    units: Any  # (U,) KNOWN_UNIT
    news: IntArray  # (T,) the tasks that `task_news` counts, in the first places

    def blank(self) -> "Known":
        """Of the same size, for `copy_known` to fill."""
        return Known._make(map(np.empty_like, self))


def known_at_the_start(plant: PackedPlant) -> Known:
    tasks, units = np.zeros(len(plant.tasks), KNOWN_TASK), np.zeros(len(plant.units), KNOWN_UNIT)
    tasks["status"][: plant.booked] = WAITING
    tasks["due"], tasks["arrival"] = plant.tasks["due"], LONG_AGO
    units["running"] = units["chosen"] = NO_TASK
    units["last_product"] = plant.units["last_product"]
    clock = np.zeros(1, CLOCK)
    clock["hears_of_breakdowns"] = True
    return Known(clock, tasks, units, np.zeros(len(tasks), np.int64))


@inlined
def copy_array(source: Any, target: Any) -> None:
    """Assigning to a slice might allocate, which the compiled code here never does."""
    for position in range(len(source)):
        target[position] = source[position]


@inner
def copy_known(source: Known, target: Known) -> None:
    copy_array(source.clock, target.clock)
    copy_array(source.tasks, target.tasks)
    copy_array(source.units, target.units)


@inlined
def open_turn(known: Known, now: float) -> None:
    clock = known.clock[0]
    clock.now, clock.wake, clock.task_news, clock.unit_news = now, np.inf, 0, 0


@inlined
def reveal_unit(known: Known, unit: int, ended: bool, down: bool) -> None:
    """Every unit is revealed in every turn: whether its task has just ended, and if it is down."""
    clock, state = known.clock[0], known.units[unit]
    if ended or down != state.down:
        clock.unit_news += 1
        if down and not state.down:
            state.down_since = clock.now
        if state.down and not down and state.running != NO_TASK:
            state.last_end += clock.now - state.down_since
        if ended:
            state.running, state.last_end = NO_TASK, clock.now
        state.down = down
    state.chosen = NO_TASK


@inlined
def reveal_task(known: Known, task: int, due: float) -> None:
    """The task has come, or its true due date has been confirmed."""
    clock, state = known.clock[0], known.tasks[task]
    if state.status == NOT_COME:
        state.status, state.arrival = WAITING, clock.now
    state.due = due
    known.news[clock.task_news] = task
    clock.task_news += 1


@inlined
def assign(plant: PackedPlant, known: Known, task: int, unit: int) -> None:
    """Commit a free unit to a waiting task. Nobody cleans for a task before it has come."""
    state, now = known.units[unit], known.clock[0].now
    state.product_before = state.last_product
    state.free_since = max(state.last_end, known.tasks[task].arrival)
    state.last_end = nominal_run(plant, task, unit, state.last_product, state.free_since, now)[1]
    state.running = state.chosen = task
    state.last_product = plant.tasks[task].product
    known.tasks[task].status = BEGUN


@hot
def assign_from_python(plant: PackedPlant, known: Known, task: int, unit: int) -> None:
    assign(plant, known, task, unit)


@hot
def reveal_from_python(
    known: Known, now: float, ended: BoolArray, down: BoolArray, news: IntArray, due: IntArray
) -> None:
    """Open a turn with what the plain simulator has shown."""
    open_turn(known, now)
    for unit in range(len(known.units)):
        reveal_unit(known, unit, ended[unit], down[unit])
    for task in news:
        reveal_task(known, task, np.float64(due[task]))
