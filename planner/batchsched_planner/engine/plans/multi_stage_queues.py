"""A fixed plan of multi-stage work on the engine. It is followed as `queues.py` describes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Outcomes
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, inlined, inner
from batchsched_planner.engine.known import (
    BLOCKED,
    NO_TASK,
    Known,
    assign,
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
from batchsched_planner.engine.plain.multi_stage_simulator import MultiStageObservation
from batchsched_planner.engine.plans.multi_stage_insertion import (
    TaskList,
    copy_list,
    new_task_list,
    next_on,
    place_new_orders,
)
from batchsched_planner.engine.plans.outlook import Expected, expected_of
from batchsched_planner.engine.plans.task_lists import in_one_list
from batchsched_planner.engine.playing import futures_of, in_pieces, outcomes_of
from batchsched_planner.engine.reported.origin import known_after
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import CALLING, calls_its_crew
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.model.part_made import scenarios_cut_down
from batchsched_planner.model.plant import ExtendedPlant


def follow_multi_stage(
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
    expected, cleaning_so_far = _expected(left, progress.now), progress.cleaning(plant)
    first_plan = task_list_of(left, sequences, expected, origin)

    def play(rows: slice) -> Outcomes:
        futures, plan = futures_of(left, scenarios[rows]), new_task_list(expected, origin.run_state)
        trace, heads = new_trace(packed, len(futures.due), origin), np.zeros(len(sequences), int)
        _play(
            packed, futures, origin, last_ends[rows], origin.copy(), first_plan, plan, heads, trace
        )
        trace.end[:, list(settled)] = complete[rows]
        trace.cleaning[:] += cleaning_so_far
        return outcomes_of(left, trace, reported)

    return in_pieces(play, len(scenarios))


def task_list_of(
    plant: ExtendedPlant, sequences: Sequences, expected: Expected, known: Known
) -> TaskList:
    """The sequences, behind the tasks that units hold already."""
    plan, held = new_task_list(expected, known.run_state), known.units["running"].tolist()
    whole = tuple(
        tuple(sequence) if task == NO_TASK else (task, *sequence)
        for task, sequence in zip(held, sequences, strict=True)
    )
    # Work that has begun waits for nothing, even if it began out of turn.
    tasks = [task for task in held if task != NO_TASK] + in_one_list(plant, sequences)
    plan.tasks[: len(tasks)], plan.length[0] = tasks, len(tasks)
    for unit, sequence in enumerate(whole):
        plan.unit_of[list(sequence)] = unit
    return plan


def replayed_control(sequences: Sequences, seen: MultiStageObservation) -> IntArray:
    """With demand, for the plain simulator. The episode so far is replayed from the observation
    alone, so that a schedule needs no record of it."""
    plant, (packed, expected) = seen.plant, _packed_with_times(seen.plant)
    known, ends, due = known_at_the_start(packed), seen.ended, seen.due.astype(np.int64)
    plan = task_list_of(plant, sequences, expected, known)
    confirmed = Scenarios(np.zeros((1, 0), np.int64), due[None]).confirmation(plant)[0]
    heard = np.where(due != plant.due, confirmed.clip(0), NEVER).astype(np.int64)
    heard[plant.booked :] = seen.arrival[plant.booked :]
    times = np.unique(np.r_[0, ends[ends != UNFINISHED], heard[heard != NEVER], seen.time])
    _replay(packed, known, plan, np.zeros(len(sequences), np.int64), times, ends, heard, due)
    return np.where(known.units["running"] == NO_TASK, plant.idle, known.units["running"])


def _expected(plant: ExtendedPlant, now: float = 0) -> Expected:
    """Without demand nothing is ever put in, and so no time need be expected."""
    return expected_of(plant, now) if plant.rules.demand else Expected(*np.zeros((2, 0, 0)))


@lru_cache(maxsize=2)
def _packed_with_times(plant: ExtendedPlant) -> tuple[PackedPlant, Expected]:
    return pack(plant), _expected(plant)


@hot
def _play(
    plant: PackedPlant,
    futures: Futures,
    origin: Known,
    last_ends: FloatArray,
    known: Known,
    first_plan: TaskList,
    plan: TaskList,
    heads: IntArray,
    trace: Trace,
) -> None:
    """`last_ends` (S, U) say when each task that runs in `origin` ends, or calls its crew."""
    for scenario in range(len(futures.due)):
        begin_episode(futures, scenario, origin, known, trace)
        copy_list(first_plan, plan)
        for unit in range(len(known.units)):
            heads[unit] = 0
            set_true_end(trace, trace.run_state, unit, last_ends[scenario, unit])
            if trace.run_state.runs[unit].phase == CALLING:
                trace.run_state.runs[unit].time = last_ends[scenario, unit]
        while next_turn(plant, futures, known, trace):
            _take_turn(plant, known, plan, heads)


@hot
def _replay(
    plant: PackedPlant,
    known: Known,
    plan: TaskList,
    heads: IntArray,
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
            _take_turn(plant, known, plan, heads)


@inner
def _take_turn(plant: PackedPlant, known: Known, plan: TaskList, heads: IntArray) -> None:
    """`heads` (U,) are places in the list, ahead of which a unit has nothing left to take."""
    has_demand = len(plant.tasks) > plant.booked
    if has_demand and place_new_orders(plant, known, plan):
        for unit in range(len(heads)):
            heads[unit] = 0
    for unit in range(len(known.units)):
        if known.units[unit].running == NO_TASK:
            task, heads[unit] = next_on(known, plan, unit, heads[unit])
            if task != NO_TASK and not (has_demand and holds_off(plant, known, task, unit)):
                assign(plant, known, task, unit)


@inlined
def holds_off(plant: PackedPlant, known: Known, task: int, unit: int) -> bool:
    """Until a task can start, another may still go first. But a crew has to be called in time."""
    if calls_its_crew(plant, known.run_state, task, unit):
        return False
    if known.tasks[task].status == BLOCKED:
        return True
    clock, released = known.clock[0], max(known.tasks[task].release, plant.units[unit].release)
    if released > clock.now:
        clock.wake = min(clock.wake, released)
    return released > clock.now
