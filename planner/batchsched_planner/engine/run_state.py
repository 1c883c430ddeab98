"""The state of each unit's run, in a plant with stages, washes or crews. `plain_run_state.py` is
its twin, and says how it works. Times are in steps.

The event loop keeps one `RunState` for what truly happens, `Known` keeps one at nominal times, and
`timer.py` runs a whole plan through one. For a plant with none of those, each of them is None.
numba then drops all code under `if run_state is not None`, so that such a plant pays nothing.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner, record, signed
from batchsched_planner.engine.timing import next_stretch, pausable_work, released_at, work
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.calendar import LONG_AGO
from batchsched_planner.model.packed import (
    PackedPlant,
    cleaning_of,
    cleaning_windows_of,
    has_crew,
    tasks_behind,
    windows_of,
)

NO_UNIT = -1
# A run's phase. A CLEAN unit makes its batches at once, unless its task still waits for another.
FREE = 0  # has no task
CALLING = 1  # waits for its crew
CLEAN = 2  # needs no more cleaning
ENDING = 3  # is timed up to its end

RUN = record(
    [
        ("phase", "i8"),
        ("task", "i8"),
        ("time", "f8"),  # up to which it has been timed; for a FREE unit, when it may be cleaned
        ("taken_at", "f8"),
        ("start", "f8"),
        ("calls_for", "f8"),  # the steps of cleaning or washing that a CALLING unit still needs
        ("waited", "f8"),  # from when it first needed its crew, until it asked at `time`
        ("made", "i8"),  # in nominal batch time
        ("next_wash", "i8"),  # is due once this much has been made
        ("product", "i8"),  # after this run
        ("since_wash", "i8"),  # after this run
    ]
)
LINK = record(
    [
        ("waits", "i8"),  # how many of the tasks before it have not ended
        ("ready", "f8"),  # when those that have ended are complete
        ("arrival", "f8"),  # Nobody cleans for a task before it has come.
    ]
)
# The columns of `past_calls`.
ASKED = 0
UNIT = 1
STEPS = 2
OVER_BY = 3


@by_reference
class RunState(NamedTuple):
    runs: Any  # (U,) RUN
    tasks: Any  # (T,) LINK
    cleaners: FloatArray  # when each is free
    past_calls: FloatArray  # (calls, 4) as `PastCall` has them. Nothing changes them.
    past_made: IntArray  # (1,) how many of those have been made
    past_runs: Any  # (U,) RUN, CALLING while such a call is open. It is over by the `start`.

    def copy(self) -> "RunState":
        return RunState._make(part.copy() for part in self)


def run_state_at_the_start(plant: PackedPlant) -> RunState | None:
    if not plant.is_multi_stage:
        return None
    runs, tasks = np.zeros(len(plant.units), RUN), np.zeros(len(plant.tasks), LINK)
    runs["product"], tasks["arrival"] = plant.units["last_product"], LONG_AGO
    tasks["waits"] = plant.tasks["first_behind"] - plant.tasks["first_before"]
    cleaners = np.full(plant.units["after_last_cleaner"].max(), -np.inf)
    past_runs = np.zeros(len(runs), RUN)
    return RunState(runs, tasks, cleaners, np.zeros((0, 4)), np.zeros(1, np.int64), past_runs)


@inlined
def copy_array(source: Any, target: Any) -> None:
    """Assigning to a slice might allocate, which the compiled code here never does."""
    for position in range(len(source)):
        target[position] = source[position]


@inner
def copy_run_state(source: Any, target: Any) -> None:
    if source is not None:
        copy_array(source.runs, target.runs)
        copy_array(source.tasks, target.tasks)
        copy_array(source.cleaners, target.cleaners)
        if len(target.past_calls):
            target.past_made[0] = source.past_made[0]
            copy_array(source.past_runs, target.past_runs)


@inlined
def washing(
    plant: PackedPlant, task: int, unit: int, product_before: int, since_wash: int
) -> tuple[int, int, int, int]:
    """The cleaning before a task, the nominal batch time up to the first wash within it, how
    many such washes it has, and the nominal batch time since the last wash at its end."""
    mode, every = plant.modes[task, unit], plant.units[unit].wash_every
    cleaning = signed(max(cleaning_of(plant, unit, product_before, task), 0))
    whole, wash_time = signed(mode.batches) * mode.batch_time, plant.units[unit].wash_time
    if not wash_time:
        return cleaning, whole, 0, 0
    if since_wash + mode.piece > every:
        cleaning = max(cleaning, wash_time)
    if cleaning >= wash_time:
        since_wash = 0
    if since_wash + whole <= every:
        return cleaning, whole, 0, since_wash + whole
    first = max((every - since_wash) // mode.piece, 1) * mode.piece
    between = max(every // mode.piece, 1) * mode.piece
    washes = (whole - first + between - 1) // between
    return cleaning, first, washes, whole - first - (washes - 1) * between


@inlined
def calls_its_crew(plant: PackedPlant, run_state: RunState, task: int, unit: int) -> bool:
    """Whether a free unit would, on taking this task."""
    run = run_state.runs[unit]
    return has_crew(plant, unit) and washing(plant, task, unit, run.product, run.since_wash)[0] > 0


@inner
def take(
    plant: PackedPlant, run_state: RunState, unit: int, task: int, now: float, spells: IntArray
) -> float:
    """Give a free unit its next task. Returns the steps of cleaning and washing that it needs."""
    run = run_state.runs[unit]
    cleaning, run.next_wash, washes, run.since_wash = washing(
        plant, task, unit, run.product, run.since_wash
    )
    run.task, run.product, run.taken_at = task, plant.tasks[task].product, now
    run.time, run.start, run.made = max(run.time, run_state.tasks[task].arrival), np.inf, 0
    _stop_for(plant, run, unit, np.float64(cleaning), spells)
    return np.float64(cleaning + washes * plant.units[unit].wash_time)


@inlined
def _stop_for(plant: PackedPlant, run: Any, unit: int, steps: float, spells: IntArray) -> None:
    run.phase = CLEAN
    if steps > 0 and has_crew(plant, unit):
        run.phase, run.calls_for, run.waited = CALLING, steps, 0.0
    elif steps > 0:
        run.time = pausable_work(windows_of(plant, unit), spells, run.time, steps)[1]


@inlined
def can_go_on(run_state: RunState, unit: int) -> bool:
    run = run_state.runs[unit]
    return run.phase == CLEAN and (run.made > 0 or run_state.tasks[run.task].waits == 0)


@inner
def go_on(plant: PackedPlant, run_state: RunState, unit: int, times: Any, spells: IntArray) -> None:
    """Time a run that `can_go_on`, up to its end or its next call for the crew.

    `times` has an entry for each of its batches, or a single one for all of them.
    """
    run, windows = run_state.runs[unit], windows_of(plant, unit)
    mode, every = plant.modes[run.task, unit], plant.units[unit].wash_every
    whole = np.int64(mode.batches) * mode.batch_time
    if run.made == 0:
        released = released_at(plant, run.task, unit, run.taken_at)
        run.time = max(run.time, run_state.tasks[run.task].ready, released)
        if mode.setup:
            run.start, run.time = pausable_work(windows, spells, run.time, mode.setup)
    while run.phase == CLEAN:
        _make(run, mode, min(run.next_wash, whole), times, windows, spells)
        if run.made == whole:
            run.phase, run.time = ENDING, max(run.time, run.taken_at)
        else:
            run.next_wash += max(every // mode.piece, 1) * mode.piece
            _stop_for(plant, run, unit, np.float64(plant.units[unit].wash_time), spells)


@inlined
def _make(
    run: Any, mode: Any, up_to: int, times: Any, windows: FloatArray, spells: IntArray
) -> None:
    """The work between two washes."""
    nominal, unbroken = mode.batch_time, np.float64(mode.unbroken)
    first, after_last = run.made // nominal, up_to // nominal
    if up_to - run.made < nominal:  # a piece of a run at a rate
        before = np.floor(times[0] * run.made / nominal + 0.5)
        length = max(np.floor(times[0] * up_to / nominal + 0.5) - before, 1.0)
        _work(run, windows, spells, length, min(unbroken, length), np.int64(1))
    elif len(times) == 1:
        _work(run, windows, spells, np.float64(times[0]), unbroken, after_last - first)
    else:
        for batch in range(first, after_last):
            _work(run, windows, spells, np.float64(times[batch]), unbroken, np.int64(1))
    run.made = up_to


@inlined
def _work(
    run: Any, windows: FloatArray, spells: IntArray, length: float, unbroken: float, count: int
) -> None:
    begun, run.time = work(windows, spells, run.time, length, unbroken, count)
    run.start = min(run.start, begun)


@inner
def end_run(plant: PackedPlant, run_state: RunState, unit: int, time: float) -> float:
    """Free the unit, and return when its task is complete."""
    run = run_state.runs[unit]
    run.phase, run.time = FREE, time
    complete = time + plant.modes[run.task, unit].wait_after
    for task in tasks_behind(plant, run.task):
        run_state.tasks[task].waits -= 1
        run_state.tasks[task].ready = max(run_state.tasks[task].ready, complete)
    return complete


@inlined
def first_caller(run_state: RunState, before: float) -> int:
    """The unit that has asked for its crew first, before this time, or NO_UNIT."""
    return _first_in_the_queue(run_state.runs, before) if len(run_state.cleaners) else NO_UNIT


@inlined
def _first_in_the_queue(runs: Any, before: float) -> int:
    """At a tie, the unit that has waited longest, and then the one that is listed first."""
    first, waited = NO_UNIT, np.inf
    for unit in range(len(runs)):
        run = runs[unit]
        if (
            run.phase == CALLING
            and run.time <= before
            and (run.time < before or run.waited > waited)
        ):
            first, before, waited = unit, run.time, run.waited
    return first


@inlined
def first_cleaner(plant: PackedPlant, run_state: RunState, unit: int) -> int:
    """Of the unit's crew, the one who is free first."""
    first = plant.units[unit].first_cleaner
    for cleaner in range(first + 1, plant.units[unit].after_last_cleaner):
        if run_state.cleaners[cleaner] < run_state.cleaners[first]:
            first = cleaner
    return first


@inner
def serve(plant: PackedPlant, run_state: RunState, unit: int, spells: IntArray) -> None:
    """Answer the `first_caller`. If it stops before it is clean, it is still CALLING afterwards."""
    if len(run_state.past_calls):
        _serve_past_calls(plant, run_state, unit)
    _give_a_turn(plant, run_state, run_state.runs[unit], unit, spells, np.inf)


@inlined
def _give_a_turn(
    plant: PackedPlant, run_state: RunState, run: Any, unit: int, spells: IntArray, over_by: float
) -> None:
    """The cleaner who is free first works on the unit until it is clean, or one of them stops."""
    windows, cleaner = cleaning_windows_of(plant, unit), first_cleaner(plant, run_state, unit)
    back, stops = next_stretch(windows, spells, run.time)
    if back == run.time:
        served = max(run.time, run_state.cleaners[cleaner])
        if served < stops:
            leaves = min(served + run.calls_for, stops, over_by)
            run_state.cleaners[cleaner] = max(run_state.cleaners[cleaner], leaves)
            if served + run.calls_for <= stops:
                run.phase, run.time = CLEAN, served + run.calls_for
                return
            run.calls_for -= stops - served
        back = next_stretch(windows, spells, stops)[0]
    run.time, run.waited = back, run.waited + (back - run.time)


@inner
def _serve_past_calls(plant: PackedPlant, run_state: RunState, unit: int) -> None:
    """Those that stand ahead of this unit's call."""
    run, calls, made = run_state.runs[unit], run_state.past_calls, run_state.past_made
    while True:
        other = _first_in_the_queue(run_state.past_runs, np.inf)
        past = run_state.past_runs[max(other, 0)]
        asked = np.inf if other == NO_UNIT else past.time
        next_asked = calls[made[0], ASKED] if made[0] < len(calls) else np.inf
        if next_asked < asked and next_asked <= run.time:
            _make_past_call(run_state, calls[made[0]])
            made[0] += 1
        elif (asked, -past.waited, other) < (run.time, -run.waited, unit):
            _give_a_turn(plant, run_state, past, other, plant.no_breakdowns, past.start)
            if past.time >= past.start:
                past.phase = CLEAN
        else:
            return


@inlined
def _make_past_call(run_state: RunState, call: FloatArray) -> None:
    """If the unit's call before it is still open, the two become one."""
    past = run_state.past_runs[np.int64(call[UNIT])]
    if past.phase != CALLING:
        past.phase, past.time, past.calls_for, past.waited = CALLING, call[ASKED], 0.0, 0.0
    past.calls_for, past.start = past.calls_for + call[STEPS], call[OVER_BY]
