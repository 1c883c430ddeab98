"""A plant, packed in one form for all of the planner's compiled code. Times are in steps.

Compiled code counts tasks. A task is one order at one stage, and a mode is a task on one unit.
With one stage, the tasks are the orders.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, record, view
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.calendar import Calendar
from batchsched_planner.model.distributions import AS_IN_THE_PAPER
from batchsched_planner.model.durations import mean_spells, work_cumulants
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.time_limits import longest_horizon

TASK = record(
    [
        ("product", "i8"),
        ("release", "f8"),
        ("due", "f8"),  # nominal
        ("weight", "f8"),
        ("deadline", "f8"),  # infinite if it has none
        ("fixed_start", "f8"),  # likewise
        ("last_task", "i4"),  # of its order
        # In `links`, the tasks that it waits for, and then those that wait for it.
        ("first_before", "i4"),
        ("first_behind", "i4"),
        ("after_last_behind", "i4"),
    ]
)
MODE = record(
    [
        ("batches", "i4"),  # 0 if the unit cannot make the task
        ("batch_time", "i4"),  # nominal
        ("setup", "i4"),
        ("unbroken", "i4"),  # what must fit before the next break for a batch to begin
        ("first_batch", "i4"),  # where its times begin in a scenario's row
        # Of its working time, if its batches have a distribution of their own, and else 0.
        ("mean_work", "f4"),
        ("log_spread", "f4"),  # of a lognormal time with its mean and variance
        ("wait_after", "i4"),
        ("piece", "i4"),  # of work that no wash may interrupt
    ]
)
UNIT = record(
    [
        ("release", "f8"),
        ("last_product", "i8"),
        ("cleaning_table", "u8"),
        ("first_window", "i8"),  # Units that work the same hours share their windows.
        ("after_last_window", "i8"),
        ("first_cleaning_window", "i4"),  # Those in which its crew works too.
        ("after_last_cleaning_window", "i4"),
        ("mean_repair", "f8"),
        ("wash_every", "i4"),
        ("wash_time", "i4"),  # 0 if it is never washed
        # A crew has one cleaner for each unit that it can clean at once. All are numbered in a row.
        ("first_cleaner", "i4"),
        ("after_last_cleaner", "i4"),  # 0 if it needs no crew
    ]
)
# The columns of `windows`.
OPENS = 0
CLOSES = 1
WORKED_BEFORE = 2


@by_reference
class PackedPlant(NamedTuple):
    tasks: Any  # (T,) TASK
    modes: Any  # (T, U) MODE
    units: Any  # (U,) UNIT
    windows: FloatArray  # (W, 3) of working time. The last one of each unit never closes.
    cleaning_tables: IntArray  # as the plant's
    no_breakdowns: IntArray  # (0, 2) the spells of a unit at nominal times
    demand_tasks: IntArray  # the last spare task of each row of demand, which hardly ever comes
    links: IntArray  # as `TASK` says
    is_multi_stage: bool  # as the plant's rules say
    booked: int  # The tasks before this one belong to the order book.
    demand_until: float
    stop: float  # An episode ends here, finished or not.
    makespan_weight: float
    cleaning_weight: float


@view
def windows_of(plant: PackedPlant, unit: int) -> FloatArray:
    return plant.windows[plant.units[unit].first_window : plant.units[unit].after_last_window]


@view
def cleaning_windows_of(plant: PackedPlant, unit: int) -> FloatArray:
    own = plant.units[unit]
    return plant.windows[own.first_cleaning_window : own.after_last_cleaning_window]


@view
def tasks_before(plant: PackedPlant, task: int) -> IntArray:
    """Those that must be complete before this one starts."""
    return plant.links[plant.tasks[task].first_before : plant.tasks[task].first_behind]


@view
def tasks_behind(plant: PackedPlant, task: int) -> IntArray:
    return plant.links[plant.tasks[task].first_behind : plant.tasks[task].after_last_behind]


@inlined
def has_crew(plant: PackedPlant, unit: int) -> bool:
    return plant.units[unit].after_last_cleaner > 0


@inlined
def cleaning_of(plant: PackedPlant, unit: int, product_before: int, task: int) -> int:
    """The steps of cleaning, or FORBIDDEN, which is below 0."""
    table = plant.units[unit].cleaning_table
    return plant.cleaning_tables[table, product_before, plant.tasks[task].product]


def pack(plant: ExtendedPlant, now: float = 0) -> PackedPlant:
    """For as long as the orders may take, if they are begun `now`."""
    rules, until = plant.rules, float(plant.horizon)
    if now:
        until = now + 2 * plant.horizon
        until += max((_downtime_met(each, until) for each in rules.calendars.values()), default=0)
    units, windows = _units(plant, until)
    tasks, links = _tasks(plant)
    return PackedPlant(
        tasks=tasks,
        modes=_modes(plant),
        units=units,
        windows=windows,
        cleaning_tables=plant.cleaning_tables,
        no_breakdowns=np.zeros((0, 2), np.int32),
        demand_tasks=np.array([row.orders[-1] for row in rules.demand], np.int64),
        links=links,
        is_multi_stage=rules.is_multi_stage,
        booked=plant.booked,
        demand_until=float(rules.demand_until),
        stop=float(plant.horizon if plant.horizon_is_given else until),
        makespan_weight=float(plant.makespan_weight),
        cleaning_weight=float(rules.cleaning_weight),
    )


def _downtime_met(calendar: Calendar, until: float) -> float:
    """The steps by which downtime may delay work that would otherwise be done by `until`."""
    delay = 0.0
    for start, end in sorted(calendar.downtime):
        if start <= until + delay:
            delay += end - start
    return min(delay, longest_horizon(calendar.start, calendar.step, bool(calendar.shifts)))


def _tasks(plant: ExtendedPlant) -> tuple[Any, IntArray]:
    """The tasks, and their links."""
    tasks, rules = np.zeros(len(plant.orders), TASK), plant.rules
    tasks["product"], tasks["release"] = plant.product, plant.release
    tasks["due"], tasks["weight"] = plant.due, plant.weight
    for name, times in (("deadline", rules.deadlines), ("fixed_start", rules.fixed_starts)):
        tasks[name] = np.inf
        tasks[name][list(times)] = list(times.values())
    tasks["last_task"] = plant.last_task
    if not rules.waits_for:
        return tasks, np.zeros(0, np.int64)
    behind: list[list[int]] = [[] for _ in tasks]
    for task, before in rules.waits_for.items():
        for other in before:
            behind[other].append(task)
    groups = [each for t in range(len(tasks)) for each in (rules.waits_for.get(t, ()), behind[t])]
    edges = np.r_[0, np.cumsum([len(group) for group in groups])]
    tasks["first_before"], tasks["first_behind"] = edges[:-1:2], edges[1::2]
    tasks["after_last_behind"] = edges[2::2]
    return tasks, np.array([task for group in groups for task in group], np.int64)


def _modes(plant: ExtendedPlant) -> Any:
    modes = np.zeros(plant.batches.shape, MODE)
    modes["batches"], modes["batch_time"] = plant.batches, plant.batch_time
    modes["setup"], modes["unbroken"] = plant.setup, plant.rules.unbroken
    modes["first_batch"], modes["wait_after"] = plant.first_batch, plant.wait_after
    at_a_rate = plant.run_times is not None and plant.run_times > 0
    modes["piece"] = np.where(at_a_rate, 1, plant.batch_time.clip(1))
    if plant.distributions:
        mean, variance, _ = work_cumulants(plant)
        has_own = plant.distributions.of_campaign != AS_IN_THE_PAPER
        spread = np.sqrt(np.log1p(variance / np.maximum(mean, 1) ** 2))
        modes["mean_work"], modes["log_spread"] = mean * has_own, spread.clip(1e-3) * has_own
    return modes


def _units(plant: ExtendedPlant, until: float) -> tuple[Any, FloatArray]:
    """The units, and their windows up to `until`."""
    units = np.zeros(len(plant.units), UNIT)
    units["release"], units["last_product"] = plant.unit_release, plant.last_product
    units["cleaning_table"], units["mean_repair"] = plant.cleaning_table, mean_spells(plant)[1]
    for unit, wash in plant.rules.washes.items():
        units["wash_every"][unit], units["wash_time"][unit] = wash
    cleaners = 0
    for crew in plant.rules.crews:
        units["first_cleaner"][list(crew.units)] = cleaners
        cleaners += min(crew.size, len(crew.units))
        units["after_last_cleaner"][list(crew.units)] = cleaners
    calendars = [plant.rules.calendar(unit) for unit in range(len(units))]
    calendars += [plant.rules.cleaning_calendar(unit) for unit in range(len(units))]
    parts, rows, count = [], {}, 0
    for calendar in dict.fromkeys(calendars):
        parts.append(_windows(calendar, until))
        rows[calendar] = count, count + len(parts[-1])
        count += len(parts[-1])
    for_work, for_cleaning = np.split(np.array([rows[calendar] for calendar in calendars]), 2)
    units["first_window"], units["after_last_window"] = for_work.T
    units["first_cleaning_window"], units["after_last_cleaning_window"] = for_cleaning.T
    return units, np.vstack(parts)


def _windows(calendar: Calendar, until: float) -> FloatArray:
    windows = calendar.windows(until)
    windows = windows[windows[:, OPENS] <= until]
    if not len(windows) or windows[-1, CLOSES] < np.inf:
        windows = np.vstack([windows, [windows[:, CLOSES].max(initial=until) + 1, np.inf]])
    lengths = np.diff(windows[:-1].clip(0)).ravel()
    return np.column_stack([windows, np.r_[0, lengths.cumsum()]])
