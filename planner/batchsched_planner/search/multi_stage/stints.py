"""A plan laid out for `scenario_timer.py`, as stints: a cleaning or a wash, and the work up to the
next. They are the same in every scenario. Times are in steps.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner, record
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import CALLING, CLEAN, NO_UNIT, washing
from batchsched_planner.engine.timing import window_after
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import cleaning_of, cleaning_windows_of, windows_of
from batchsched_planner.search.multi_stage.network import ListedPlan, TaskNetwork

NO_STINT = -1

STINT = record(
    [
        ("cleaning", "f8"),
        ("arrival", "f8"),  # Nobody cleans for a task before it has come.
        ("earliest", "f8"),
        ("setup", "f8"),
        ("share", "f8"),  # of the campaign's batch time, in each of its batches
        ("unbroken", "f8"),  # what must fit before the next break for a batch to begin
        ("drawn_setup", "f8"),  # that the campaign's drawn duration includes
        ("wait_after", "f8"),
        ("batches", "i4"),
        ("campaign", "u4"),
        ("first_link", "u4"),  # to the tasks that it waits for
        ("after_last_link", "u4"),
        ("ends_task", "i4"),  # or NO_TASK if more of its task follows
        ("following", "i4"),  # on its unit, or NO_STINT
    ]
)
UNIT = record(
    [
        ("first_stint", "i8"),
        ("last_stint", "i8"),
        ("product", "i8"),
        ("since_wash", "i8"),
        ("first_window", "u8"),  # of the plant's windows, its own first that has not closed
        ("first_cleaning_window", "u8"),
        ("stint", "i8"),  # The rest say how far it has come in one scenario.
        ("time", "f8"),
        ("to_clean", "f8"),
        ("first_call", "f8"),
        ("window", "u8"),
        ("cleaning_window", "u8"),
        ("next_waiter", "i8"),  # for the same task
    ]
)


@by_reference
class ScenarioTimer(NamedTuple):
    completion: FloatArray  # (T,) the result, which is infinite for a task that waits for ever
    last_window: IntArray  # (T,) in which each task ends
    units: Any  # (U,) UNIT
    stints: Any  # STINT
    first_waiter: IntArray  # (T,) a unit that waits for the task
    last_tasks: IntArray  # (T + 1,) those of the planned orders, and then NO_TASK
    calls: IntArray  # (U,) each unit's place in the queue for its crew
    cleaners: FloatArray  # when each is free
    to_visit: IntArray  # (U,) units that can go on


def new_scenario_timer(network: TaskNetwork) -> ScenarioTimer:
    modes, units = network.plant.modes, network.plant.units
    is_washed = units["wash_time"] > 0
    work = modes["batches"][:, is_washed] * modes["batch_time"][:, is_washed].astype(np.int64)
    # At least half of `wash_every` is made between two washes.
    washes = (2 * work // units["wash_every"][is_washed] + 1).max(axis=1, initial=0)
    return ScenarioTimer(
        completion=np.zeros(len(modes)),
        last_window=np.zeros(len(modes), np.uint64),
        units=np.zeros(len(units), UNIT),
        stints=np.zeros(len(modes) + washes.sum(), STINT),
        first_waiter=np.zeros(len(modes), np.int64),
        last_tasks=np.zeros(len(modes) + 1, np.int64),
        calls=np.zeros(len(units), np.int64),
        cleaners=np.zeros(len(network.origin.cleaners)),
        to_visit=np.zeros(len(units), np.uint64),
    )


@inner
def lay_out(network: TaskNetwork, plan: ListedPlan, timer: ScenarioTimer) -> tuple[float, int]:
    """Returns the steps of cleaning and washing, and the count of forbidden successions."""
    plant, count, orders, cleaning, forbidden = network.plant, 0, 0, 0, 0
    for task in range(len(timer.completion)):
        timer.completion[task], timer.first_waiter[task] = -np.inf, NO_UNIT
    for unit in range(len(timer.units)):
        state, run = timer.units[unit], network.origin.runs[unit]
        state.first_stint, state.product, state.since_wash = NO_STINT, run.product, run.since_wash
        given, since = plant.units[unit], min(run.time, network.now)
        state.first_window = given.first_window + window_after(windows_of(plant, unit), since)
        skipped = window_after(cleaning_windows_of(plant, unit), since)
        state.first_cleaning_window = given.first_cleaning_window + skipped
        if run.phase == CALLING or run.phase == CLEAN:
            lead = run.calls_for if run.phase == CALLING else 0.0
            count = _add_stints(
                network, timer, count, run.task, unit, lead, run.made, run.next_wash
            )
    for task in plan.listed:
        unit = plan.unit_of[task]
        state = timer.units[unit]
        forbidden += cleaning_of(plant, unit, state.product, task) < 0
        lead, first_wash, washes, state.since_wash = washing(
            plant, task, unit, state.product, state.since_wash
        )
        state.product = plant.tasks[task].product
        cleaning += lead + washes * plant.units[unit].wash_time
        count = _add_stints(network, timer, count, task, unit, np.float64(lead), 0, first_wash)
        timer.last_tasks[orders] = task
        orders += plant.tasks[task].last_task == task
    timer.last_tasks[orders] = NO_TASK
    return np.float64(cleaning), forbidden


@inlined
def _add_stints(
    network: TaskNetwork,
    timer: ScenarioTimer,
    count: int,
    task: int,
    unit: int,
    cleaning: float,
    made: int,
    next_wash: int,
) -> int:
    """Those of one task, from so much nominal batch time on. Returns the new count."""
    plant, state, option = network.plant, timer.units[unit], network.options[task, unit]
    given, mode, link = plant.tasks[task], plant.modes[task, unit], network.origin.tasks[task]
    whole = np.int64(mode.batches) * mode.batch_time
    while True:
        stint, up_to = timer.stints[count], min(next_wash, whole)
        stint.cleaning, stint.arrival, stint.following = cleaning, link.arrival, NO_STINT
        stint.earliest, stint.setup = -np.inf, 0.0
        stint.first_link = stint.after_last_link = given.first_before
        if not made:
            stint.earliest, stint.setup = max(option.earliest, link.ready), mode.setup
            stint.after_last_link = given.first_behind
        stint.batches = max(int((up_to - made) / mode.batch_time), 1) if mode.unbroken else 1
        stint.share = (up_to - made) / (whole * stint.batches)
        stint.unbroken, stint.campaign = min(mode.unbroken, up_to - made), option.campaign
        stint.drawn_setup, stint.wait_after = mode.setup, option.wait_after
        stint.ends_task = task if up_to == whole else NO_TASK
        if state.first_stint == NO_STINT:
            state.first_stint = count
        else:
            timer.stints[state.last_stint].following = count
        state.last_stint, count = count, count + 1
        if up_to == whole:
            return count
        between = max(plant.units[unit].wash_every // mode.piece, 1) * mode.piece
        made, next_wash, cleaning = up_to, up_to + between, np.float64(plant.units[unit].wash_time)
