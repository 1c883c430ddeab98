"""Between the event loop and Python: scenarios in, outcomes out, and turns in between."""

from collections.abc import Callable, Collection, Iterator
from typing import Protocol

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.simulator import Outcomes
from batchsched.support.arrays import BoolArray, IntArray
from batchsched.support.compiled import in_threads, thread_count
from batchsched_planner.engine.known import NO_TASK, NOT_COME, Known, reveal_from_python
from batchsched_planner.engine.loop import Futures, Trace, new_trace, next_turn_from_python
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.model.plant import ExtendedPlant, broke_a_hard_time
from batchsched_planner.model.scenarios import extended

AT_A_TIME = 16  # scenarios, which keeps memory low and lets Ctrl-C be heard


class Decider(Protocol):
    """A scheduler's mind through one episode."""

    packed: PackedPlant
    known: Known

    def decide(self) -> None:
        """Take one turn, as `known.py` describes."""


def futures_of(plant: ExtendedPlant, scenarios: Scenarios) -> Futures:
    scenarios = extended(scenarios)
    is_news = scenarios.due != plant.due
    is_news[:, plant.booked :] = True
    times = np.where(is_news, scenarios.confirmation(plant), NEVER).clip(0)
    news = np.argsort(times, axis=1, kind="stable")
    news_times = np.full((len(times), times.shape[1] + 1), NEVER)
    news_times[:, :-1] = np.take_along_axis(times, news, axis=1)
    return Futures(
        scenarios.batch_times.astype(np.int32),
        np.ascontiguousarray(scenarios.spells(plant), np.int32),
        scenarios.due.astype(np.int64),
        scenarios.arrival(plant),
        news,
        news_times,
    )


def outcomes_of(plant: ExtendedPlant, trace: Trace, reported: Collection[int] = ()) -> Outcomes:
    broken = broke_a_hard_time(plant, trace.start, trace.end, reported)
    return Outcomes(trace.end, np.zeros(len(trace.end)), trace.cleaning, broken)


def in_whole_steps(outcomes: Outcomes) -> Outcomes:
    """As the plain simulator gives them. Only reported work can end between two steps."""
    return outcomes._replace(completion=outcomes.completion.astype(np.int64))


def in_pieces(play: Callable[[slice], Outcomes], scenarios: int) -> Iterator[Outcomes]:
    """Play a few scenarios at a time, on all cores."""
    pieces = [slice(first, first + AT_A_TIME) for first in range(0, scenarios, AT_A_TIME)]
    return iter(in_threads(play, pieces))


def play(plant: ExtendedPlant, decider: Decider, scenario: Scenarios) -> Outcomes:
    """One episode on the engine, with each turn taken in Python."""
    packed = decider.packed
    trace, is_first = new_trace(packed, 1), True
    futures = futures_of(plant, scenario)
    while next_turn_from_python(packed, futures, decider.known, trace, is_first):
        decider.decide()
        is_first = False
    return in_whole_steps(outcomes_of(plant, trace))


def play_each(
    plant: ExtendedPlant, new_decider: Callable[[ExtendedPlant], Decider], scenarios: Scenarios
) -> Iterator[Outcomes]:
    """On all cores, for a decider that spends most of its time in compiled code."""
    at_a_time = 4 * thread_count()
    for first in range(0, len(scenarios), at_a_time):
        some = range(first, min(first + at_a_time, len(scenarios)))
        yield from in_threads(lambda index: play(plant, new_decider(plant), scenarios[index]), some)


class ObservedEpisode:
    """One episode in the plain simulator. The decider gets just the turns that the engine gives."""

    def __init__(self, plant: ExtendedPlant, decider: Decider) -> None:
        self.plant, self._decider = plant, decider

    @property
    def wake(self) -> float:
        return float(self._decider.known.clock["wake"][0])

    def control(self, seen: ExtendedObservation) -> IntArray:
        known = self._decider.known
        ended = seen.free & (known.units["running"] != NO_TASK)
        unit_news = ended.any() or (seen.down != known.units["down"]).any()
        if seen.time < self.wake and not len(_news_in(known, seen)) and not unit_news:
            return seen.running
        reveal_observed(self._decider.packed, known, seen, ended)
        self._decider.decide()
        chosen = known.units["chosen"]
        return np.where(chosen == NO_TASK, seen.running, chosen)


def reveal_observed(
    packed: PackedPlant, known: Known, seen: ExtendedObservation, ended: BoolArray
) -> None:
    """Open a turn with what the plain simulator shows. The units in `ended` have ended a task."""
    news, due = _news_in(known, seen), seen.due.astype(np.int64)
    reveal_from_python(packed, known, float(seen.time), ended, seen.down, news, due)


def _news_in(known: Known, seen: ExtendedObservation) -> IntArray:
    """The tasks that have come, or whose due date has changed."""
    has_come = (seen.arrival != NEVER) & (known.tasks["status"] == NOT_COME)
    return np.flatnonzero(has_come | (seen.due != known.tasks["due"]))
