"""A fixed plan on the engine: each free unit takes the task at the head of its queue.

A new order is put in where it is expected to cost least, and all others keep their unit and their
sequence. One that fits nowhere waits for the next to come. A fixed plan does not react to
breakdowns, and so is told of none: it learns of one only as a task that ends late.

A plant with no demand has no `Insertion`. Nothing is then forecast, and numba compiles neither.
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
from batchsched.support.compiled import hot, inlined, inner
from batchsched_planner.engine.known import (
    BEGUN,
    BLOCKED,
    NO_TASK,
    Known,
    assign,
    assign_without_forecast,
    known_at_the_start,
    open_turn,
    reveal_links,
    reveal_task,
    reveal_unit,
)
from batchsched_planner.engine.loop import (
    Futures,
    Trace,
    begin_episode,
    new_trace,
    next_turn,
    set_true_end,
)
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.engine.plans.insertion import place_new_task
from batchsched_planner.engine.plans.listed_plan import copy_list, listed, task_list_of
from batchsched_planner.engine.plans.multi_stage_insertion import place_new_orders
from batchsched_planner.engine.plans.outlook import expected_of
from batchsched_planner.engine.plans.place_costs import expected_modes, new_outlook
from batchsched_planner.engine.plans.queues import Queues, queues_of
from batchsched_planner.engine.playing import futures_of, in_pieces, outcomes_of
from batchsched_planner.engine.reported.origin import known_after
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import CALLING, calls_its_crew, copy_array
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.model.part_made import scenarios_cut_down
from batchsched_planner.model.plant import ExtendedPlant


@by_reference
class Insertion(NamedTuple):
    """How new orders are put in. The way that the plant does not use is None."""

    planned: Queues  # before any has come
    outlook: Any = None  # an `Outlook`, on one stage
    planned_list: Any = None  # a `TaskList`, for multi-stage work
    task_list: Any = None  # the same, with the orders that have come

    def copy(self) -> "Insertion":
        """For another thread to work in."""
        return self._replace(
            outlook=self.outlook and new_outlook(self.outlook.modes, self.planned),
            task_list=self.task_list and self.task_list.copy(),
        )


def follow(
    plant: ExtendedPlant, sequences: Sequences, progress: Progress, scenarios: Scenarios
) -> Iterator[Outcomes]:
    """The outcomes of the reported work, and of the sequences after it."""
    progress = replace(progress, lost=())
    left = progress.plant_left(plant)
    scenarios = progress.future(progress.scenarios_left(plant, scenarios))
    ends = progress.ends(left, scenarios)
    last_ends = progress.last_on_units(left, ends)[1]
    packed = pack(left, max(progress.now, last_ends.max()))
    origin = known_after(plant, packed, progress)
    origin.clock["hears_of_breakdowns"] = False
    settled, reported = set(progress.orders), set(progress.orders)
    for work in progress.running(left):
        if work.needs_its_crew:
            last_ends[:, work.unit] = work.next_wash(
                scenarios_cut_down(left, work.plant, scenarios)
            )
            settled.remove(work.order)
    complete = (ends + progress.waits_after(plant))[:, list(settled)]
    complete[complete == UNFINISHED] -= 1e-9  # It may have ended before the plant's start.
    complete[complete > packed.stop] = UNFINISHED
    del ends
    cleaning_so_far, spare = progress.cleaning(plant), len(left.orders) - left.booked
    insertion = _insertion(left, sequences, origin) if left.rules.demand else None
    at_first = origin if insertion else origin._replace(run_state=None)

    def play(rows: slice) -> Outcomes:
        futures, queues = futures_of(left, scenarios[rows]), queues_of(sequences, spare)
        known, trace = at_first.copy(), new_trace(packed, len(futures.due), origin)
        own_insertion = insertion and insertion.copy()
        _play(packed, futures, origin, last_ends[rows], known, queues, own_insertion, trace)
        trace.end[:, list(settled)] = complete[rows]
        trace.cleaning[:] += cleaning_so_far
        return outcomes_of(left, trace, reported)

    return in_pieces(play, len(scenarios))


def replayed_sequences(sequences: Sequences, seen: ExtendedObservation) -> Sequences:
    """With demand, for the plain simulator: what is left of each unit's sequence, or nothing if
    the unit is to wait. The episode so far is replayed from the observation alone, so that a
    schedule needs no record of it."""
    plant, ends, due = seen.plant, seen.ended, seen.due.astype(np.int64)
    confirmed = Scenarios(np.zeros((1, 0), np.int64), due[None]).confirmation(plant)[0]
    heard = np.where(due != plant.due, confirmed.clip(0), NEVER).astype(np.int64)
    heard[plant.booked :] = seen.arrival[plant.booked :]
    times = np.unique(np.r_[0, ends[ends != UNFINISHED], heard[heard != NEVER], seen.time])
    packed, insertion = _at_the_start(plant, tuple(map(tuple, sequences)))
    known, queues = known_at_the_start(packed), queues_of(sequences, len(ends) - plant.booked)
    _replay(packed, known, queues, insertion.copy(), times, ends, heard, due)
    return tuple(
        () if task == NO_TASK else (task, *queue[head:length].tolist())
        for task, queue, head, length in zip(known.units["running"].tolist(), *queues, strict=True)
    )


def _insertion(plant: ExtendedPlant, sequences: Sequences, origin: Known) -> Insertion:
    planned = queues_of(sequences, len(plant.orders) - plant.booked)
    now = float(origin.clock["now"][0])
    if not plant.rules.is_multi_stage:
        return Insertion(planned, outlook=new_outlook(expected_modes(plant, now), planned))
    task_list = task_list_of(plant, sequences, expected_of(plant, now), origin)
    return Insertion(planned, planned_list=task_list, task_list=task_list.copy())


@lru_cache(maxsize=2)
def _at_the_start(plant: ExtendedPlant, sequences: Sequences) -> tuple[PackedPlant, Insertion]:
    packed = pack(plant)
    return packed, _insertion(plant, sequences, known_at_the_start(packed))


@hot
def _play(
    plant: PackedPlant,
    futures: Futures,
    origin: Known,
    last_ends: FloatArray,
    known: Known,
    queues: Queues,
    insertion: Any,
    trace: Trace,
) -> None:
    """`last_ends` (S, U) say when each task that runs in `origin` ends, or calls its crew."""
    for scenario in range(len(futures.due)):
        begin_episode(futures, scenario, origin, known, trace)
        if insertion is not None:
            _forget_new_orders(queues, insertion, insertion.outlook, insertion.task_list)
        for unit in range(len(known.units)):
            queues.head[unit] = 0
            if known.units[unit].running != NO_TASK:
                _resume(trace, trace.run_state, unit, last_ends[scenario, unit])
        while next_turn(plant, futures, known, trace):
            _take_turn(plant, known, queues, insertion)


@inlined
def _resume(trace: Trace, run_state: Any, unit: int, time: float) -> None:
    set_true_end(trace, run_state, unit, time)
    if run_state is not None and run_state.runs[unit].phase == CALLING:
        run_state.runs[unit].time = time


@hot
def _replay(
    plant: PackedPlant,
    known: Known,
    queues: Queues,
    insertion: Insertion,
    times: IntArray,
    ends: IntArray,
    heard: IntArray,
    due: IntArray,
) -> None:
    """Take the turns up to the last of the `times`. At `heard`, a task came or its due date was
    confirmed."""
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
            reveal_links(plant, known, known.run_state)
            _take_turn(plant, known, queues, insertion)


@inlined
def _take_turn(plant: PackedPlant, known: Known, queues: Queues, insertion: Any) -> None:
    if insertion is not None and known.clock[0].task_news:
        _put_in_new_orders(plant, known, queues, insertion.outlook, insertion.task_list)
    for unit in range(len(known.units)):
        if known.units[unit].running == NO_TASK and queues.head[unit] < queues.length[unit]:
            task = queues.tasks[unit, queues.head[unit]]
            if insertion is None:
                assign_without_forecast(plant, known, task, unit)
            elif holds_off(plant, known, task, unit):
                continue
            else:
                assign(plant, known, task, unit)
            queues.head[unit] += 1


@inner
def _put_in_new_orders(
    plant: PackedPlant, known: Known, queues: Queues, outlook: Any, task_list: Any
) -> None:
    if outlook is not None:
        for task in known.news[: known.clock[0].task_news]:
            if task >= plant.booked:
                place_new_task(plant, known, queues, outlook, task)
    if task_list is not None and place_new_orders(plant, known, task_list):
        for unit in range(len(known.units)):
            queues.head[unit] = queues.length[unit] = 0
        for task in listed(task_list):
            if known.tasks[task].status != BEGUN:
                unit = task_list.unit_of[task]
                queues.tasks[unit, queues.length[unit]] = task
                queues.length[unit] += 1


@inlined
def _forget_new_orders(queues: Queues, insertion: Insertion, outlook: Any, task_list: Any) -> None:
    copy_array(insertion.planned.length, queues.length)
    for unit in range(len(queues.tasks)):
        copy_array(insertion.planned.tasks[unit], queues.tasks[unit])
    if outlook is not None:
        outlook.unplaced[0] = NO_TASK
    if task_list is not None:
        copy_list(insertion.planned_list, task_list)


@inlined
def holds_off(plant: PackedPlant, known: Known, task: int, unit: int) -> bool:
    """Until a task can start, another may still go first. But a crew has to be called in time."""
    if _calls_its_crew(plant, known.run_state, task, unit):
        return False
    if known.tasks[task].status == BLOCKED:
        return True
    clock, released = known.clock[0], max(known.tasks[task].release, plant.units[unit].release)
    if released > clock.now:
        clock.wake = min(clock.wake, released)
    return released > clock.now


@inlined
def _calls_its_crew(plant: PackedPlant, run_state: Any, task: int, unit: int) -> bool:
    return run_state is not None and calls_its_crew(plant, run_state, task, unit)
