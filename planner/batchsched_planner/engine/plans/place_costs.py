"""What a new task costs at each place in one unit's queue, at expected times.

The cost is the plant's own: the task's lateness, that of the tasks which it puts off, the cleaning
and the makespan. To time the rest of the queue behind each place would take the square of its
length. So one pass gives a lower bound for all places, and only those that may win are timed.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import inlined, inner, record
from batchsched_planner.engine.forecast import expected_free_since
from batchsched_planner.engine.known import NO_TASK, Known
from batchsched_planner.engine.plans.queues import Queues
from batchsched_planner.engine.timing import ready_at, released_at, run_batches
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.deadline_margins import limits_for_delays
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.packed import OPENS, PackedPlant, cleaning_of, windows_of
from batchsched_planner.model.plant import ExtendedPlant

NO_PLACE = -1
# At equal cost, the place that adds least work wins, and then the one that puts off fewest tasks.
TIE_FOR_WORK = 1e-6  # for each step of work added
TIE_FOR_TASKS = 1e-9  # for each task put off
PAST_THE_HORIZON = 1e9  # for each step. Such a place is taken only if there is no other.

EXPECTED = record(
    [
        ("duration", "f8"),
        ("latest_clean", "f8"),  # by when the unit must be clean, for the sake of a fixed start
        ("latest_end", "f8"),  # for the sake of a deadline, or of the horizon
    ]
)
QUEUE = record(
    [
        ("first_place", "i8"),  # A new task may go no further ahead.
        ("end", "f8"),
    ]
)
PLACE = record(
    [
        ("end", "f8"),  # of the new task, if it goes here
        ("own_cost", "f8"),  # its lateness and its cleaning
        ("least_behind", "f8"),  # No new task here or ahead adds less to the cost from here on.
    ]
)


@by_reference
class Outlook(NamedTuple):
    """What is expected of the queues, and room to work in. Place p is just ahead of task p."""

    modes: Any  # (U, T) EXPECTED
    queues: Any  # (U,) QUEUE
    free_since: FloatArray  # (U, places) when the task ahead of each place ends
    places: Any  # (places,) PLACE, for the unit at hand
    unplaced: IntArray  # new tasks that are in no queue yet, by arrival, and then NO_TASK


def expected_modes(plant: ExtendedPlant, now: float = 0) -> Any:
    """(U, T) EXPECTED"""
    modes, durations = np.zeros(plant.batches.shape, EXPECTED), expected_durations(plant)
    modes["duration"] = durations
    modes["latest_clean"], modes["latest_end"] = limits_for_delays(plant, durations, now)
    return np.ascontiguousarray(modes.T)


def new_outlook(modes: Any, queues: Queues) -> Outlook:
    units, places = len(modes), queues.tasks.shape[1] + 1
    return Outlook(
        modes=modes,
        queues=np.zeros(units, QUEUE),
        free_since=np.zeros((units, places)),
        places=np.zeros(places, PLACE),
        unplaced=np.full(places, NO_TASK),
    )


@inner
def forecast_queue(
    plant: PackedPlant, known: Known, outlook: Outlook, unit: int, queue: IntArray
) -> None:
    """Time the waiting tasks as they stand. Nothing may go ahead of one that is already at risk."""
    product, end = known.units[unit].last_product, expected_free_since(plant, known, unit)
    outlook.queues[unit].first_place, outlook.free_since[unit, 0] = 0, end
    for place in range(len(queue)):
        end, is_safe = _expected_run(plant, known, outlook, unit, queue[place], product, end)
        product, outlook.free_since[unit, place + 1] = plant.tasks[queue[place]].product, end
        if not is_safe:
            outlook.queues[unit].first_place = place + 1
    outlook.queues[unit].end = end


class TaskOffer(NamedTuple):
    """A new task for one unit, whose queue has been forecast along with all others."""

    task: int
    unit: int
    queue: IntArray  # the tasks that wait there
    others_end: float  # when the last of the other units is expected to be done


@inner
def cheapest_place(
    plant: PackedPlant, known: Known, outlook: Outlook, offer: TaskOffer, to_beat: float
) -> tuple[int, float]:
    """The place and the cost that it adds, or NO_PLACE if none adds less than `to_beat`."""
    places, last = outlook.places, len(offer.queue)
    first = outlook.queues[offer.unit].first_place
    _bound_places(plant, known, outlook, offer, to_beat)
    likeliest = first
    for place in range(first, last + 1):
        if _bound(places[place]) < _bound(places[likeliest]):
            likeliest = place

    # The likeliest place is timed first, since its cost rules out most of the others.
    best = NO_PLACE
    for turn in range(last + 1, first - 1, -1):
        place = likeliest if turn > last else turn
        if turn != likeliest and _bound(places[place]) < to_beat:
            cost = _added_cost(plant, known, outlook, offer, place, to_beat)
            if cost < to_beat:
                best, to_beat = place, cost
    return best, to_beat


@inlined
def _bound(place: Any) -> float:
    return place.own_cost + place.least_behind


@inlined
def _bound_places(
    plant: PackedPlant, known: Known, outlook: Outlook, offer: TaskOffer, to_beat: float
) -> None:
    """Fill in `outlook.places`. The bounds come from the soonest end that each waiting task can
    have, wherever ahead of it the new one goes."""
    unit, queue, places = offer.unit, offer.queue, outlook.places
    first, new_product = outlook.queues[unit].first_place, plant.tasks[offer.task].product
    product = plant.tasks[queue[first - 1]].product if first else known.units[unit].last_product
    soonest = np.inf
    for place in range(first, len(queue)):
        queued, here = queue[place], places[place]
        here.end, here.own_cost = _own_cost(plant, known, outlook, offer, place, product, to_beat)
        soonest = min(
            _safe_end(plant, known, outlook, unit, queued, product, soonest),
            _safe_end(plant, known, outlook, unit, queued, new_product, here.end),
        )
        as_it_stands = outlook.free_since[unit, place + 1]
        here.least_behind = _added_lateness(plant, known, queued, as_it_stands, soonest)
        product = plant.tasks[queued].product

    last = places[len(queue)]
    last.end, last.own_cost = _own_cost(plant, known, outlook, offer, len(queue), product, to_beat)
    last.least_behind = _added_makespan(plant, outlook, offer, last.end)
    behind = _added_makespan(plant, outlook, offer, soonest)
    for place in range(len(queue) - 1, first - 1, -1):
        behind += places[place].least_behind
        places[place].least_behind = behind


@inlined
def _own_cost(
    plant: PackedPlant,
    known: Known,
    outlook: Outlook,
    offer: TaskOffer,
    place: int,
    product_before: int,
    to_beat: float,
) -> tuple[float, float]:
    """The new task's end and cost. Both are infinite if the place is forbidden or cannot win."""
    task, unit, queue = offer.task, offer.unit, offer.queue
    cleaning = cleaning_of(plant, unit, product_before, task)
    if cleaning < 0:
        return np.inf, np.inf
    if place < len(queue):
        after = cleaning_of(plant, unit, plant.tasks[task].product, queue[place])
        if after < 0:
            return np.inf, np.inf
        cleaning += after - max(cleaning_of(plant, unit, product_before, queue[place]), 0)
    mode, free_since = outlook.modes[unit, task], outlook.free_since[unit, place]
    work = cleaning + mode.duration
    cost = plant.cleaning_weight * cleaning
    cost += TIE_FOR_WORK * work + TIE_FOR_TASKS * (len(queue) - place)
    weight, due = plant.tasks[task].weight, known.tasks[task].due
    # A task that saves more cleaning than it takes time lets others end sooner, and may yet win.
    if work >= 0 and cost + weight * max(free_since + mode.duration - due, 0.0) >= to_beat:
        return np.inf, np.inf
    end = _expected_run(plant, known, outlook, unit, task, product_before, free_since)[0]
    cost += weight * max(end - due, 0.0) + PAST_THE_HORIZON * max(end - mode.latest_end, 0.0)
    return end, cost


@inlined
def _added_cost(
    plant: PackedPlant, known: Known, outlook: Outlook, offer: TaskOffer, place: int, to_beat: float
) -> float:
    """In all, with the new task at this place. It is infinite once it cannot win."""
    unit, queue, product = offer.unit, offer.queue, plant.tasks[offer.task].product
    end, cost = outlook.places[place].end, outlook.places[place].own_cost
    for behind in range(place, len(queue)):
        if cost + outlook.places[behind].least_behind >= to_beat:
            return np.inf
        queued, as_it_stands = queue[behind], outlook.free_since[unit, behind + 1]
        end = _safe_end(plant, known, outlook, unit, queued, product, end)
        if end == as_it_stands:  # Idle time has taken up the delay.
            return cost
        cost += _added_lateness(plant, known, queued, as_it_stands, end)
        product = plant.tasks[queued].product
    return cost + _added_makespan(plant, outlook, offer, end)


@inlined
def _added_lateness(plant: PackedPlant, known: Known, task: int, old: float, new: float) -> float:
    if new == np.inf:
        return np.inf
    due = known.tasks[task].due
    return plant.tasks[task].weight * (max(new, due) - max(old, due))


@inlined
def _added_makespan(plant: PackedPlant, outlook: Outlook, offer: TaskOffer, end: float) -> float:
    if end == np.inf:
        return np.inf
    old = max(outlook.queues[offer.unit].end, offer.others_end)
    return plant.makespan_weight * (max(end, offer.others_end) - old)


@inlined
def _safe_end(
    plant: PackedPlant,
    known: Known,
    outlook: Outlook,
    unit: int,
    task: int,
    product_before: int,
    free_since: float,
) -> float:
    """Infinite if the task would put a hard time at risk, or the one before it has."""
    if free_since == np.inf:
        return np.inf
    end, is_safe = _expected_run(plant, known, outlook, unit, task, product_before, free_since)
    return end if is_safe else np.inf


@inlined
def _expected_run(
    plant: PackedPlant,
    known: Known,
    outlook: Outlook,
    unit: int,
    task: int,
    product_before: int,
    free_since: float,
) -> tuple[float, bool]:
    """The task's end, and whether it keeps within its limits."""
    expected, windows = outlook.modes[unit, task], windows_of(plant, unit)
    cleaning = np.float64(max(cleaning_of(plant, unit, product_before, task), 0))
    free_since = max(free_since, known.tasks[task].arrival)
    released = released_at(plant, task, unit, known.clock[0].now)
    if len(windows) == 1 and windows[0, OPENS] <= free_since:  # With no breaks, a sum will do.
        clean = free_since + cleaning
        end = max(clean, released) + expected.duration
    else:
        mode, spells = plant.modes[task, unit], plant.no_breakdowns
        clean = ready_at(windows, spells, free_since, cleaning, free_since)
        batch_time, batches = (expected.duration - mode.setup) / mode.batches, mode.batches
        ready = max(clean, released)
        end = run_batches(windows, spells, ready, mode, batch_time, np.int64(batches))[1]
    return end, clean <= expected.latest_clean and end <= expected.latest_end
