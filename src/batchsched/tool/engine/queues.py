"""A fixed plan on the engine: each free unit takes the task at the head of its queue.

A new task joins the end of the queue where it is expected to end first. One that may follow
nothing waits for the next to come. A fixed plan does not react to breakdowns, and so is told of
none: it learns of one only as a task that ends late.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Outcomes
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, inlined, inner
from batchsched.tool.engine.forecast import expected_free_since
from batchsched.tool.engine.known import (
    BEGUN,
    NO_TASK,
    Known,
    assign,
    copy_array,
    known_at_the_start,
    open_turn,
    reveal_task,
    reveal_unit,
)
from batchsched.tool.engine.loop import Futures, Trace, begin_episode, new_trace, next_turn
from batchsched.tool.engine.playing import futures_of, in_pieces, outcomes_of
from batchsched.tool.engine.progress import Progress
from batchsched.tool.engine.simulator import ExtendedObservation
from batchsched.tool.engine.timing import nominal_run
from batchsched.tool.model.disruptions import NEVER
from batchsched.tool.model.packed import PackedPlant, cleaning_of, pack
from batchsched.tool.model.plant import ExtendedPlant

NO_UNIT = -1


class Queues(NamedTuple):
    tasks: IntArray  # (U, places) the planned tasks, and then the new ones
    planned: IntArray  # (U,) how many tasks were planned
    head: IntArray  # (U,) the place of the next task
    length: IntArray  # (U,)
    unplaced: IntArray  # new tasks that are in no queue yet, by arrival, and then NO_TASK


def queues_of(plant: PackedPlant, sequences: Sequences) -> Queues:
    planned, spare = np.array([len(each) for each in sequences]), len(plant.tasks) - plant.booked
    tasks = np.zeros((len(sequences), planned.max() + spare), np.int64)
    for queue, sequence in zip(tasks, sequences, strict=True):
        queue[: len(sequence)] = sequence
    return Queues(tasks, planned, 0 * planned, planned.copy(), np.full(spare + 1, NO_TASK))


def follow(
    plant: ExtendedPlant, sequences: Sequences, progress: Progress, scenarios: Scenarios
) -> Iterator[Outcomes]:
    """The outcomes of the reported work, and of the sequences after it."""
    scenarios, reported = progress.future(scenarios), progress.orders
    reported_ends = progress.ends(plant, scenarios)
    last_ends = progress.last_on_units(plant, reported_ends)[1]
    packed = pack(plant, max(progress.now, last_ends.max()))
    origin, cleaning_so_far = _known_from(plant, packed, progress), progress.cleaning(plant)
    ends = reported_ends[:, reported]
    ends[ends == UNFINISHED] -= 1e-9  # Reported work may have ended before the plant's start.
    ends[ends > packed.stop] = UNFINISHED
    del reported_ends

    def play(rows: slice) -> Outcomes:
        futures = futures_of(plant, scenarios[rows])
        trace, queues = new_trace(packed, len(futures.due)), queues_of(packed, sequences)
        _play(packed, futures, origin, last_ends[rows], origin.blank(), queues, trace)
        trace.end[:, reported] = ends[rows]
        trace.cleaning[:] += cleaning_so_far
        return outcomes_of(plant, trace, set(reported))

    return in_pieces(play, len(scenarios))


def _known_from(plant: ExtendedPlant, packed: PackedPlant, progress: Progress) -> Known:
    known = known_at_the_start(packed)
    known.clock["now"], known.clock["hears_of_breakdowns"] = progress.now, False
    known.tasks["status"][progress.orders] = BEGUN
    for work, campaign in zip(progress.work, progress.campaigns(plant), strict=True):
        unit, runs = known.units[work.unit], work.end is None or work.end > progress.now
        unit["last_product"], unit["last_end"] = plant.product[work.order], campaign.end
        unit["running"] = work.order if runs else NO_TASK
    return known


def grown_sequences(sequences: Sequences, seen: ExtendedObservation) -> Sequences:
    """With the new orders that have come, for the plain simulator. The episode so far is replayed
    from the observation alone, so that a schedule needs no record of it."""
    packed, has_come = pack(seen.plant), seen.arrival != NEVER
    queues, ends = queues_of(packed, sequences), seen.completion.astype(np.int64)
    times = np.unique(np.r_[0, ends[ends != UNFINISHED], seen.arrival[has_come]])
    _replay(packed, known_at_the_start(packed), queues, times, ends, seen.arrival.astype(np.int64))
    filled = zip(queues.tasks, queues.length, strict=True)
    return tuple(tuple(queue[:length].tolist()) for queue, length in filled)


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
    arrivals: IntArray,
) -> None:
    for time in times:
        open_turn(known, np.float64(time))
        for unit in range(len(known.units)):
            task = known.units[unit].running
            ended = task != NO_TASK and ends[task] != UNFINISHED and ends[task] <= time
            reveal_unit(known, unit, ended, False)
        for task in range(plant.booked, len(arrivals)):
            if arrivals[task] == time:
                reveal_task(known, task, known.tasks[task].due)
        _take_turn(plant, known, queues)


@inlined
def _take_turn(plant: PackedPlant, known: Known, queues: Queues) -> None:
    for task in known.news[: known.clock[0].task_news]:
        if task >= plant.booked:
            _place_new_task(plant, known, queues, task)
    for unit in range(len(known.units)):
        if known.units[unit].running == NO_TASK and queues.head[unit] < queues.length[unit]:
            assign(plant, known, queues.tasks[unit, queues.head[unit]], unit)
            queues.head[unit] += 1


@inner
def _place_new_task(plant: PackedPlant, known: Known, queues: Queues, new_task: int) -> None:
    unplaced, count = queues.unplaced, 0
    while unplaced[count] != NO_TASK:
        count += 1
    unplaced[count], unplaced[count + 1] = new_task, NO_TASK

    position = 0
    while unplaced[position] != NO_TASK:
        unit = _soonest_unit(plant, known, queues, unplaced[position])
        if unit == NO_UNIT:
            position += 1
            continue
        queues.tasks[unit, queues.length[unit]] = unplaced[position]
        queues.length[unit] += 1
        while unplaced[position] != NO_TASK:
            unplaced[position] = unplaced[position + 1]
            position += 1
        position = 0  # Its product may be the only one that an earlier, unplaced task can follow.


@inlined
def _soonest_unit(plant: PackedPlant, known: Known, queues: Queues, task: int) -> int:
    """The unit at the end of whose queue the task is expected to end first, or NO_UNIT."""
    best_unit, best_end, now = NO_UNIT, np.inf, known.clock[0].now
    for unit in range(len(known.units)):
        if not plant.modes[task, unit].batches:
            continue
        product, end = known.units[unit].last_product, expected_free_since(plant, known, unit)
        for queued in queues.tasks[unit, queues.head[unit] : queues.length[unit]]:
            free_since = max(end, known.tasks[queued].arrival)
            end = nominal_run(plant, queued, unit, product, free_since, now)[1]
            product = plant.tasks[queued].product
        if cleaning_of(plant, unit, product, task) >= 0:
            end = nominal_run(plant, task, unit, product, max(end, now), now)[1]
            if end < best_end:
                best_unit, best_end = unit, end
    return best_unit
