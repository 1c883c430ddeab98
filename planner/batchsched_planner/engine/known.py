"""What has been revealed of an episode. It is all that a scheduler on the engine may read.

A scheduler answers each turn by calling `assign`, and by setting when it wants its next turn.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import BoolArray, IntArray
from batchsched.support.compiled import hot, inlined, inner, record
from batchsched_planner.engine.run_state import (
    CALLING,
    ENDING,
    FREE,
    NO_UNIT,
    can_go_on,
    copy_array,
    copy_run_state,
    end_run,
    first_caller,
    first_cleaner,
    go_on,
    run_state_at_the_start,
    serve,
    take,
)
from batchsched_planner.engine.timing import nominal_run, pausable_work, released_at
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.calendar import LONG_AGO
from batchsched_planner.model.packed import (
    PackedPlant,
    cleaning_windows_of,
    has_crew,
    tasks_behind,
    windows_of,
)

NO_TASK = -1
# A task's status. It is BLOCKED until all that it waits for have ended. A unit may take it even
# then, to be clean in time, but is held until they have.
NOT_COME = 0  # a new order that has not arrived
WAITING = 1  # may be started
BEGUN = 2
BLOCKED = 3

CLOCK = record(
    [
        ("now", "f8"),
        ("began", "f8"),  # the time of the first turn
        ("wake", "f8"),  # The scheduler gets a turn at this time, if no news comes sooner.
        ("task_news", "i8"),  # how many tasks have come, been unblocked or changed their due date
        ("unit_news", "i8"),  # how many units have ended a task, failed or been mended
        ("hears_of_breakdowns", "i8"),  # If not, it gets no turn for one, and no unit looks down.
    ]
)
KNOWN_TASK = record(
    [
        ("status", "i8"),
        ("due", "f8"),
        ("arrival", "f8"),
        ("release", "f8"),  # its own, or when those before it that have ended are complete
    ]
)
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


@by_reference
class Known(NamedTuple):
    clock: Any  # (1,) CLOCK
    tasks: Any  # (T,) KNOWN_TASK
    units: Any  # (U,) KNOWN_UNIT
    news: IntArray  # (2T,) the tasks that `task_news` counts, in the first places
    run_state: Any  # a `RunState` on which running tasks take their nominal times, or None

    def copy(self) -> "Known":
        return Known._make(None if part is None else part.copy() for part in self)

    def can_choose(self) -> BoolArray:
        """(U,) `is_idle`, for plain code."""
        return np.logical_and(self.units["running"] == NO_TASK, self.units["down"] == 0)


def known_at_the_start(plant: PackedPlant) -> Known:
    tasks, units = np.zeros(len(plant.tasks), KNOWN_TASK), np.zeros(len(plant.units), KNOWN_UNIT)
    tasks["status"][: plant.booked] = WAITING
    tasks["due"], tasks["arrival"] = plant.tasks["due"], LONG_AGO
    units["running"] = units["chosen"] = NO_TASK
    units["last_product"] = plant.units["last_product"]
    clock = np.zeros(1, CLOCK)
    clock["hears_of_breakdowns"] = True
    tasks["release"] = plant.tasks["release"]
    if run_state := run_state_at_the_start(plant):
        tasks["status"][(run_state.tasks["waits"] > 0) & (tasks["status"] == WAITING)] = BLOCKED
    return Known(clock, tasks, units, np.zeros(2 * len(tasks), np.int64), run_state)


@inner
def copy_known(source: Known, target: Known) -> None:
    copy_array(source.clock, target.clock)
    copy_array(source.tasks, target.tasks)
    copy_array(source.units, target.units)
    _copy_forecast(source.run_state, target.run_state)


@inlined
def _copy_forecast(source: Any, target: Any) -> None:
    """A scheduler that assigns without forecasts need not keep the run state."""
    if target is not None:
        copy_run_state(source, target)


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
        _note_arrival(known, known.run_state, task)
    state.due = due
    _add_to_the_news(known, task)


@inlined
def _add_to_the_news(known: Known, task: int) -> None:
    known.news[known.clock[0].task_news] = task
    known.clock[0].task_news += 1


@inlined
def _note_arrival(known: Known, run_state: Any, task: int) -> None:
    if run_state is not None:
        run_state.tasks[task].arrival = known.clock[0].now
        if run_state.tasks[task].waits:
            known.tasks[task].status = BLOCKED


@inner
def reveal_links(plant: PackedPlant, known: Known, run_state: Any) -> None:
    """The last step of opening a turn: bring `known.run_state` up to date, and unblock tasks."""
    if run_state is not None:
        now = known.clock[0].now
        while now > known.clock[0].began:
            unit = first_caller(run_state, now)
            if unit == NO_UNIT:
                break
            serve(plant, run_state, unit, plant.no_breakdowns)
            _foresee(plant, known, unit)
        for unit in range(len(known.units)):
            if run_state.runs[unit].phase != FREE and known.units[unit].running == NO_TASK:
                end_run(plant, run_state, unit, now)
                known.units[unit].last_end = now
                _unblock(plant, known, run_state.runs[unit].task)
        for unit in range(len(known.units)):
            if run_state.runs[unit].phase != FREE and run_state.runs[unit].phase != ENDING:
                _foresee(plant, known, unit)


@inlined
def _unblock(plant: PackedPlant, known: Known, ended: int) -> None:
    for task in tasks_behind(plant, ended):
        state, link = known.tasks[task], known.run_state.tasks[task]
        state.release = max(state.release, link.ready)
        if state.status == BLOCKED and not link.waits:
            state.status = WAITING
            _add_to_the_news(known, task)


@inner
def _foresee(plant: PackedPlant, known: Known, unit: int) -> None:
    """Time a unit's run on `known.run_state`. What is then left is taken to follow with no wait."""
    run_state, run = known.run_state, known.run_state.runs[unit]
    mode = plant.modes[run.task, unit]
    if can_go_on(run_state, unit):
        go_on(plant, run_state, unit, (np.float64(mode.batch_time),), plant.no_breakdowns)
    time, whole = run.time, np.int64(mode.batches) * mode.batch_time
    left = np.float64(whole - run.made)
    if run.phase == CALLING:
        time = max(time, run_state.cleaners[first_cleaner(plant, run_state, unit)])
        with_its_crew = cleaning_windows_of(plant, unit)
        time = pausable_work(with_its_crew, plant.no_breakdowns, time, run.calls_for)[1]
    if run.made == 0:
        released = released_at(plant, run.task, unit, known.clock[0].now)
        time, left = max(time, released, run_state.tasks[run.task].ready), left + mode.setup
    if run.phase != ENDING:
        if run.next_wash < whole:
            washes = np.ceil((whole - run.next_wash) / plant.units[unit].wash_every)
            left += washes * plant.units[unit].wash_time
        time = pausable_work(windows_of(plant, unit), plant.no_breakdowns, time, left)[1]
    known.units[unit].last_end = time


@inlined
def is_idle(known: Known, unit: int) -> bool:
    """Whether the unit is free, and not down."""
    return known.units[unit].running == NO_TASK and not known.units[unit].down


@inlined
def may_clean_from(plant: PackedPlant, known: Known, unit: int) -> float:
    """For a free unit. It is cleaned while it idles, but it cannot call its crew before it knows
    its next task. Before the first turn, it is taken to have known."""
    clock, last_end = known.clock[0], known.units[unit].last_end
    calls_now = has_crew(plant, unit) and clock.now > clock.began
    return max(last_end, clock.now) if calls_now else last_end


@inlined
def assign(plant: PackedPlant, known: Known, task: int, unit: int) -> None:
    """Commit a free unit to a waiting task."""
    assign_without_forecast(plant, known, task, unit)
    _foresee_new_run(plant, known, known.run_state, task, unit)


@inlined
def assign_without_forecast(plant: PackedPlant, known: Known, task: int, unit: int) -> None:
    """For a scheduler that never asks when work will end. Nobody cleans for a task before it has
    come."""
    state = known.units[unit]
    state.product_before = state.last_product
    state.free_since = max(may_clean_from(plant, known, unit), known.tasks[task].arrival)
    state.running = state.chosen = task
    state.last_product = plant.tasks[task].product
    known.tasks[task].status = BEGUN


@inlined
def _foresee_new_run(
    plant: PackedPlant, known: Known, run_state: Any, task: int, unit: int
) -> None:
    state, now = known.units[unit], known.clock[0].now
    if run_state is None:
        product = state.product_before
        state.last_end = nominal_run(plant, task, unit, product, state.free_since, now)[1]
    else:
        run_state.runs[unit].time = state.free_since
        take(plant, run_state, unit, task, now, plant.no_breakdowns)
        _foresee(plant, known, unit)


@hot
def assign_from_python(plant: PackedPlant, known: Known, task: int, unit: int) -> None:
    assign(plant, known, task, unit)


@hot
def reveal_from_python(
    plant: PackedPlant,
    known: Known,
    now: float,
    ended: BoolArray,
    down: BoolArray,
    news: IntArray,
    due: IntArray,
) -> None:
    """Open a turn with what the plain simulator has shown."""
    open_turn(known, now)
    for unit in range(len(known.units)):
        reveal_unit(known, unit, ended[unit], down[unit])
    for task in news:
        reveal_task(known, task, np.float64(due[task]))
    reveal_links(plant, known, known.run_state)
