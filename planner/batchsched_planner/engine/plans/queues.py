"""A fixed plan on the engine: each free unit takes the task at the head of its queue.

A new task is put in where it is expected to cost least, and all others keep their unit and their
sequence. One that fits nowhere waits for the next to come. A fixed plan does not react to
breakdowns, and so is told of none: it learns of one only as a task that ends late.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Outcomes
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, inlined, inner, view
from batchsched_planner.engine.known import (
    NO_TASK,
    Known,
    assign,
    known_at_the_start,
    open_turn,
    reveal_task,
    reveal_unit,
)
from batchsched_planner.engine.loop import Futures, Trace, begin_episode, new_trace, next_turn
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.engine.plans.insertion import (
    NO_PLACE,
    Outlook,
    TaskOffer,
    cheapest_place,
    expected_modes,
    forecast_queue,
    new_outlook,
)
from batchsched_planner.engine.playing import futures_of, in_pieces, outcomes_of
from batchsched_planner.engine.reported.origin import known_after
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import NO_UNIT, copy_array
from batchsched_planner.engine.timing import released_at
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.packed import PackedPlant, cleaning_of, pack
from batchsched_planner.model.plant import ExtendedPlant


@by_reference
class Queues(NamedTuple):
    tasks: IntArray  # (U, places) the planned tasks, with the new ones among them
    plan: IntArray  # (U, places) the planned tasks alone
    planned: IntArray  # (U,) how many there are
    head: IntArray  # (U,) the place of the next task
    length: IntArray  # (U,)
    unplaced: IntArray  # new tasks that are in no queue yet, by arrival, and then NO_TASK
    outlook: Outlook


def queues_of(plant: PackedPlant, sequences: Sequences, modes: Any) -> Queues:
    """`modes` are from `expected_modes`."""
    planned, spare = np.array([len(each) for each in sequences]), len(plant.tasks) - plant.booked
    tasks = np.zeros((len(sequences), planned.max() + spare), np.int64)
    for queue, sequence in zip(tasks, sequences, strict=True):
        queue[: len(sequence)] = sequence
    unplaced, outlook = np.full(spare + 1, NO_TASK), new_outlook(modes, tasks.shape[1])
    return Queues(tasks.copy(), tasks, planned, 0 * planned, planned.copy(), unplaced, outlook)


def follow(
    plant: ExtendedPlant, sequences: Sequences, progress: Progress, scenarios: Scenarios
) -> Iterator[Outcomes]:
    """The outcomes of the reported work, and of the sequences after it."""
    cleaning_so_far, progress = progress.cleaning(plant), replace(progress, lost=())
    scenarios = progress.future(progress.scenarios_left(plant, scenarios))
    plant, reported = progress.plant_left(plant), progress.orders
    reported_ends = progress.ends(plant, scenarios)
    last_ends = progress.last_on_units(plant, reported_ends)[1]
    packed = pack(plant, max(progress.now, last_ends.max()))
    origin = known_after(plant, packed, progress)
    origin.clock["hears_of_breakdowns"] = False
    ends = reported_ends[:, reported]
    ends[ends == UNFINISHED] -= 1e-9  # Reported work may have ended before the plant's start.
    ends[ends > packed.stop] = UNFINISHED
    del reported_ends
    modes = expected_modes(plant, progress.now)

    def play(rows: slice) -> Outcomes:
        futures = futures_of(plant, scenarios[rows])
        trace, queues = new_trace(packed, len(futures.due)), queues_of(packed, sequences, modes)
        _play(packed, futures, origin, last_ends[rows], origin.copy(), queues, trace)
        trace.end[:, reported] = ends[rows]
        trace.cleaning[:] += cleaning_so_far
        return outcomes_of(plant, trace, set(reported))

    return in_pieces(play, len(scenarios))


def grown_sequences(sequences: Sequences, seen: ExtendedObservation) -> Sequences:
    """With the new orders that have come, for the plain simulator. The episode so far is replayed
    from the observation alone, so that a schedule needs no record of it."""
    plant, (packed, modes) = seen.plant, _packed_with_modes(seen.plant)
    queues = queues_of(packed, sequences, modes)
    ends, due = seen.completion.astype(np.int64), seen.due.astype(np.int64)
    confirmed = Scenarios(np.zeros((1, 0), np.int64), due[None]).confirmation(plant)[0]
    heard = np.where(due != plant.due, confirmed, NEVER).astype(np.int64)
    heard[plant.booked :] = seen.arrival[plant.booked :]
    times = np.unique(np.r_[0, ends[ends != UNFINISHED], heard[heard != NEVER]])
    _replay(packed, known_at_the_start(packed), queues, times, ends, heard, due)
    filled = zip(queues.tasks, queues.length, strict=True)
    return tuple(tuple(queue[:length].tolist()) for queue, length in filled)


@lru_cache(maxsize=2)
def _packed_with_modes(plant: ExtendedPlant) -> tuple[PackedPlant, Any]:
    return pack(plant), expected_modes(plant)


@hot
def _play(
    plant: PackedPlant,
    futures: Futures,
    origin: Known,
    last_ends: FloatArray,
    known: Known,
    queues: Queues,
    trace: Trace,
) -> None:
    """`last_ends` (S, U) are the true ends of the tasks that are running in `origin`."""
    for scenario in range(len(futures.due)):
        begin_episode(futures, scenario, origin, known, trace)
        copy_array(queues.planned, queues.length)
        queues.unplaced[0] = NO_TASK
        for unit in range(len(known.units)):
            queues.head[unit] = 0
            copy_array(queues.plan[unit], queues.tasks[unit])
            if known.units[unit].running != NO_TASK:
                trace.units[unit].end = last_ends[scenario, unit]
        while next_turn(plant, futures, known, trace):
            _take_turn(plant, known, queues)


@hot
def _replay(
    plant: PackedPlant,
    known: Known,
    queues: Queues,
    times: IntArray,
    ends: IntArray,
    heard: IntArray,
    due: IntArray,
) -> None:
    """Take the turns up to the last of the `times` of news. At `heard`, a task came or its due
    date was confirmed."""
    for news_time in times:
        time = -np.inf
        while time < news_time:
            time = min(np.float64(news_time), known.clock[0].wake)
            open_turn(known, time)
            for unit in range(len(known.units)):
                task = known.units[unit].running
                ended = task != NO_TASK and ends[task] != UNFINISHED and ends[task] <= time
                reveal_unit(known, unit, ended, False)
            for task in range(len(heard)):
                if heard[task] == time:
                    reveal_task(known, task, np.float64(due[task]))
            _take_turn(plant, known, queues)


@inlined
def _take_turn(plant: PackedPlant, known: Known, queues: Queues) -> None:
    clock, has_demand = known.clock[0], len(plant.tasks) > plant.booked
    for task in known.news[: clock.task_news]:
        if task >= plant.booked:
            _place_new_task(plant, known, queues, task)
    for unit in range(len(known.units)):
        if known.units[unit].running == NO_TASK and queues.head[unit] < queues.length[unit]:
            task = queues.tasks[unit, queues.head[unit]]
            released = released_at(plant, task, unit, clock.now)
            if has_demand and released > clock.now:  # Until then, a new task may still go first.
                clock.wake = min(clock.wake, released)
                continue
            assign(plant, known, task, unit)
            queues.head[unit] += 1


@inner
def _place_new_task(plant: PackedPlant, known: Known, queues: Queues, new_task: int) -> None:
    unplaced, count = queues.unplaced, 0
    while unplaced[count] != NO_TASK:
        count += 1
    unplaced[count], unplaced[count + 1] = new_task, NO_TASK

    position = 0
    while unplaced[position] != NO_TASK:
        unit, place = _best_place(plant, known, queues, unplaced[position])
        if unit == NO_UNIT:
            position += 1
            continue
        _insert(queues, unplaced[position], unit, place)
        while unplaced[position] != NO_TASK:
            unplaced[position] = unplaced[position + 1]
            position += 1
        position = 0  # Its product may be the only one that an earlier, unplaced task can follow.


@inlined
def _best_place(plant: PackedPlant, known: Known, queues: Queues, task: int) -> tuple[int, int]:
    """The unit, or NO_UNIT, and the place among the tasks that wait there."""
    outlook, rescues = queues.outlook, False
    for unit in range(len(known.units)):
        forecast_queue(plant, known, outlook, unit, _waiting(queues, unit))
        rescues |= _rescues_a_task(plant, known, queues, task, unit)

    best_unit, best_place, least = NO_UNIT, NO_PLACE, np.inf
    for unit in range(len(known.units)):
        if not plant.modes[task, unit].batches:
            continue
        queue = _waiting(queues, unit)
        if rescues:  # To strand no order comes before the cost.
            if not _rescues_a_task(plant, known, queues, task, unit):
                continue
            outlook.queues[unit].first_place = len(queue)
        offer = TaskOffer(task, unit, queue, _end_of_others(outlook, unit))
        place, least = cheapest_place(plant, known, outlook, offer, least)
        if place != NO_PLACE:
            best_unit, best_place = unit, place
    return best_unit, best_place


@inlined
def _rescues_a_task(plant: PackedPlant, known: Known, queues: Queues, task: int, unit: int) -> bool:
    """Whether the task may go last on the unit, where one that has fitted nowhere may follow it."""
    queue = _waiting(queues, unit)
    last_product = plant.tasks[queue[-1]].product if len(queue) else known.units[unit].last_product
    if not plant.modes[task, unit].batches or cleaning_of(plant, unit, last_product, task) < 0:
        return False
    for stranded in queues.unplaced:
        if stranded == task:  # Those behind it have not been tried again yet.
            break
        may_follow = cleaning_of(plant, unit, plant.tasks[task].product, stranded) >= 0
        if may_follow and plant.modes[stranded, unit].batches:
            return True
    return False


@inlined
def _end_of_others(outlook: Outlook, unit: int) -> float:
    end = 0.0
    for other in range(len(outlook.queues)):
        if other != unit:
            end = max(end, outlook.queues[other].end)
    return end


@inlined
def _insert(queues: Queues, task: int, unit: int, place: int) -> None:
    at = queues.head[unit] + place
    for position in range(queues.length[unit], at, -1):
        queues.tasks[unit, position] = queues.tasks[unit, position - 1]
    queues.tasks[unit, at] = task
    queues.length[unit] += 1


@view
def _waiting(queues: Queues, unit: int) -> IntArray:
    return queues.tasks[unit, queues.head[unit] : queues.length[unit]]
