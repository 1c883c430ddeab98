"""What a priority policy works out of a plant beforehand, and what it keeps through an episode."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import record
from batchsched_planner.engine.run_state import NO_UNIT
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.durations import duration_variances, expected_durations
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.stage_times import leads_and_needs
from batchsched_planner.schedulers.guarding.guard import Guard

RIVALS = 4  # Of a task's units, the fastest few are compared with the one that is free.

MODE_TRAITS = record(
    [
        ("time", "f4"),  # expected, in steps; 0 if the unit cannot make the task
        ("log_time", "f4"),  # against a typical campaign
        ("log_slowness", "f4"),  # against the task's fastest unit
        ("share", "f4"),  # of the task's work that is likely to fall on this unit
    ]
)
TASK_TRAITS = record(
    [
        ("weight", "f8"),  # against the mean
        ("log_weight", "f8"),
        ("least_time", "f8"),
        ("lead", "f8"),  # these two as `leads_and_needs` gives them
        ("need", "f8"),
        ("scarcity", "f8"),  # 1 over the number of units that can make it
        ("hard_to_reach", "f8"),  # the lower quartile of the cleaning times before its product
        ("hard_to_leave", "f8"),  # and of those after it
        ("rivals", "i4", (RIVALS,)),  # its fastest units, or NO_UNIT
    ]
)
TASK_MEMORY = record(
    [
        ("heard_of", "i8"),
        ("due", "f8"),  # the sooner of its due date and its deadline
        ("claimed", "f8"),  # the last turn in which a unit chose to wait for it
    ]
)
UNIT_MEMORY = record(
    [
        ("load", "f8"),  # Σ share × time, over the waiting tasks
        # The rest is worked out anew in each turn.
        ("ready", "f8"),  # when it is expected to be able to work
        ("closes", "f8"),  # when its next break after that begins
        ("pause", "f8"),  # how long that break is
        ("pressure", "f8"),  # its work ahead, against that of the mean unit
        ("asking", "i8"),  # whether it still seeks a task
        ("best", "i8"),  # the task with its highest score
        ("score", "f8"),
        ("scored_after", "i8"),  # how many choices had been made when it was scored
    ]
)
TOTALS = record(
    [
        ("candidates", "i8"),  # how many there are
        ("admitted", "i8"),  # how many of the order book have become candidates so far
        ("backlog", "f8"),  # the candidates' work for each unit, in typical campaigns
        ("tightness", "f8"),
        ("makespan", "f8"),  # as it looks now
        ("turn", "f8"),  # counts the turns
        ("longest_queue", "f8"),  # in the plan
        ("next_longest_queue", "f8"),
    ]
)
# These two are worked out anew in each turn, by `plan_outlook.py`. A late weight is the sum of
# some tasks' weights, each times its chance to be late: it is what a step of delay to them costs.
PLANNED_PLACE = record(
    [
        ("start", "f8"),
        ("tardiness", "f8"),
        ("product_before", "i8"),
        ("cleaning", "f8"),  # before the task
        ("cleaning_saved", "f8"),  # if it left the queue
        ("late_weight_before", "f8"),  # of the tasks before it
        ("late_weight_through", "f8"),  # and with it
    ]
)
PLANNED_QUEUE = record(
    [
        ("head", "i8"),  # the unit's next planned task, or NO_TASK
        ("idle", "f8"),  # until that is released
        ("length", "f8"),  # until the last task ends
        ("late_weight", "f8"),
    ]
)


@by_reference
class Traits(NamedTuple):
    modes: Any  # (U, T) MODE_TRAITS
    tasks: Any  # (T,) TASK_TRAITS
    by_release: IntArray  # the tasks of the order book
    calendar_of: IntArray  # (U,) Units that work the same hours have the same number.
    unit_of_calendar: IntArray  # one unit with each of those numbers
    needs_guard: bool  # whether any choice could break a rule
    has_breaks: bool
    typical: float  # length of a campaign, in steps
    per_typical: float  # 1 over that, since to multiply is quicker than to divide
    distant_due: float  # stands in for a missing due date
    makespan_weight: float  # against the mean weight, at most 1
    cleaning_weight: float  # against the mean weight, at most 10


@by_reference
class Memory(NamedTuple):
    tasks: Any  # (T,) TASK_MEMORY
    units: Any  # (U,) UNIT_MEMORY
    totals: Any  # (1,) TOTALS
    candidates: IntArray  # (T,) in the first places, the waiting tasks whose release is near
    like_tasks: IntArray  # (products,) how many candidates there are of each
    worked_by_due: FloatArray  # (calendars, T) the working time up to each due date
    barred: FloatArray  # (U, T) the last turn in which a unit was refused a task
    guard: Guard
    places: Any  # (T,) PLANNED_PLACE
    queues: Any  # (U,) PLANNED_QUEUE


def new_memory(plant: PackedPlant, traits: Traits, first_guard: Guard) -> Memory:
    tasks, units = plant.modes.shape
    return Memory(
        np.zeros(tasks, TASK_MEMORY),
        np.zeros(units, UNIT_MEMORY),
        np.zeros(1, TOTALS),
        np.zeros(tasks, np.int64),
        np.zeros(plant.cleaning_tables.shape[-1], np.int64),
        np.zeros((len(traits.unit_of_calendar), tasks)),
        np.zeros((units, tasks), np.float32),
        first_guard.copy(),
        np.zeros(tasks, PLANNED_PLACE),
        np.zeros(units, PLANNED_QUEUE),
    )


def extra_deviations(plant: ExtendedPlant) -> FloatArray:
    """(N, U) the standard deviation of a campaign's length, less that on its steadiest unit."""
    deviation = np.where(plant.can_make, np.sqrt(duration_variances(plant)), np.inf)
    return np.where(plant.can_make, deviation - deviation.min(axis=1, keepdims=True), 0)


def cautious_times(plant: ExtendedPlant, caution: float) -> FloatArray:
    """(N, U) expected times, each lengthened by `caution` times its extra deviation.

    A unit may only leave a task to one that is faster or sooner. To a cautious policy a risky
    unit looks slow, so it can stay idle even where it is the fastest on average.
    """
    time = np.where(plant.can_make, expected_durations(plant), np.inf)
    return time + caution * extra_deviations(plant) if caution else time


def traits_of(plant: ExtendedPlant, caution: float = 0.0) -> Traits:
    rules, time = plant.rules, cautious_times(plant, caution)
    typical = float(time.min(axis=1).mean())

    has_due_date = plant.due != NO_DUE_DATE
    latest_due = plant.due[has_due_date].max(initial=rules.demand_until)
    has_due_date[plant.booked :] = True
    has_due_date = has_due_date[plant.last_task]
    weight = plant.weight * has_due_date
    mean_weight = weight.mean() or plant.makespan_weight or 1

    calendars = [rules.calendar(unit) for unit in range(len(plant.units))]
    distinct = list(dict.fromkeys(calendars))
    return Traits(
        modes=_mode_traits(plant, time, typical),
        tasks=_task_traits(plant, time, typical, weight / mean_weight),
        by_release=np.argsort(plant.release[: plant.booked], kind="stable"),
        calendar_of=np.array([distinct.index(calendar) for calendar in calendars]),
        unit_of_calendar=np.array([calendars.index(calendar) for calendar in distinct]),
        needs_guard=plant.has_forbidden_sequences or rules.has_hard_times,
        has_breaks=bool(rules.calendars),
        typical=typical,
        per_typical=1 / typical,
        distant_due=float(latest_due + 20 * typical),
        makespan_weight=float(min(plant.makespan_weight / mean_weight, 1.0)),
        cleaning_weight=float(min(rules.cleaning_weight / mean_weight, 10.0)),
    )


def _mode_traits(plant: ExtendedPlant, time: FloatArray, typical: float) -> Any:
    modes, slowness = np.zeros(time.shape, MODE_TRAITS), time / time.min(axis=1, keepdims=True)
    modes["time"] = np.where(plant.can_make, time, 0)
    modes["log_time"], modes["log_slowness"] = np.log(time / typical), np.log(slowness)
    suitability = 1 / np.square(np.square(slowness))
    modes["share"] = suitability / suitability.sum(axis=1, keepdims=True)
    return np.ascontiguousarray(modes.T)


def _task_traits(plant: ExtendedPlant, time: FloatArray, typical: float, weight: FloatArray) -> Any:
    tasks = np.zeros(len(weight), TASK_TRAITS)
    tasks["weight"], tasks["least_time"] = weight, time.min(axis=1)
    tasks["lead"], tasks["need"] = leads_and_needs(plant)
    # In float32, the last bit of a logarithm does not depend on the processor.
    tasks["log_weight"] = np.float32(np.log(weight + 0.02)) if weight.any() else 0
    tasks["scarcity"] = 1 / plant.can_make.sum(axis=1)

    usual_table = plant.cleaning_tables[np.bincount(plant.cleaning_table).argmax(), :-1]
    cleaning = np.where(usual_table < 0, usual_table.max(), usual_table)
    for name, axis in (("hard_to_reach", 0), ("hard_to_leave", 1)):
        tasks[name] = np.quantile(cleaning, 0.25, axis=axis)[plant.product] / typical

    fastest = np.argsort(time, axis=1, kind="stable")[:, :RIVALS]
    is_able = np.take_along_axis(plant.can_make, fastest, axis=1)
    tasks["rivals"] = NO_UNIT
    tasks["rivals"][:, : fastest.shape[1]] = np.where(is_able, fastest, NO_UNIT)
    return tasks
