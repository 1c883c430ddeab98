"""Each unit's run, with any stages, washes and crews, in plain code. Times are in steps.

A unit takes a task, is cleaned, waits for the tasks before it, and then makes the batches, with
any washes between them. Each run is timed as far ahead as it can be: up to a task that has not
ended yet, or up to a call for the crew. `run_state.py` is the compiled twin.

A crew serves in the order of asking, and a unit asks only while both it and its crew work. If
either stops, the unit loses its cleaner or its place in the queue. It asks again when both are
back, for what is left. Of units that ask at the same time, the one that has waited longest goes
first. So where all stop for the night, the morning goes on just where the evening left off.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from batchsched.support.arrays import IntArray
from batchsched_planner.engine.plain.plain_timing import (
    NO_SPELLS,
    next_stretch,
    nominal_times,
    work,
)
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.washes import Washing, washing


class Stop(NamedTuple):
    """A cleaning or a wash."""

    task: int
    unit: int
    asked: float  # when the unit was ready for it
    # From when to when it was done. With a crew, each is a stretch without a break, and the unit
    # waits for the crew in any working time between them. Without, there is only one.
    turns: tuple[tuple[float, float], ...]
    steps: int  # of working time
    is_wash: bool  # also of a cleaning that is long enough to count as one
    is_within: bool  # between two batches of the task, and not before it

    @property
    def start(self) -> float:
        return self.turns[0][0]

    @property
    def end(self) -> float:
        return self.turns[-1][1]


class PastCall(NamedTuple):
    """Reported work has needed the crew, which could then serve no other unit."""

    asked: float
    unit: int
    steps: float
    over_by: float  # when the work that followed it began


class Step(NamedTuple):
    kind: Literal["cleaning", "setup", "work", "wash"]  # The setup also waits for the task.
    length: float
    unbroken: float = 0
    ends_a_batch: bool = False


@dataclass
class _Call:
    """A unit's need for its crew."""

    unit: int
    first_asked: float
    asked: float  # last
    left: float  # steps of cleaning
    over_by: float = math.inf  # as in `PastCall`
    turns: list[tuple[float, float]] = field(default_factory=list)

    @property
    def place(self) -> tuple[float, float, int]:
        """In the queue."""
        return self.asked, self.first_asked, self.unit


@dataclass
class TaskRun:
    """One task on one unit."""

    task: int
    taken_at: float
    time: float  # up to which it has been timed
    to_do: deque[Step]
    start: float = math.inf
    batch_ends: list[Any] = field(default_factory=list)
    call: _Call | None = None  # for the cleaning or the wash that comes next


def steps_of(
    plant: ExtendedPlant, task: int, unit: int, washes: Washing, times: Sequence[float]
) -> list[Step]:
    """All that follows the setup, given the time of each batch."""
    unbroken = int(plant.rules.unbroken[task, unit]) if plant.rules.calendars else 0
    nominal, steps = int(plant.batch_time[task, unit]), []
    wash = Step("wash", plant.rules.washes[unit].time if washes.after_work else 0)
    if washes.after_work and plant.is_at_a_rate(task, unit):
        # The run's true time is spread over its pieces as its nominal time is.
        marks = [math.floor(times[0] * m / nominal + 0.5) for m in (0, *washes.after_work, nominal)]
        for before, after in pairwise(marks):
            length: float = max(after - before, 1)
            steps += [Step("work", length, min(unbroken, length)), wash]
        return [*steps[:-2], steps[-2]._replace(ends_a_batch=True)]
    washed_after = set(washes.after_work)
    for made, length in enumerate(times, 1):
        steps.append(Step("work", length, unbroken, ends_a_batch=True))
        if made * nominal in washed_after:
            steps.append(wash)
    return steps


class PlainRunState:
    """What each unit is doing, and which tasks are complete."""

    def __init__(self, plant: ExtendedPlant, spells: IntArray | None = None) -> None:
        count = len(plant.units)
        self.plant = plant
        self.runs: list[TaskRun | None] = [None] * count
        self.product: list[int] = plant.last_product.tolist()
        self.since_wash = [0] * count
        self.completion: dict[int, float] = {}  # of each task that has ended
        self.stops: list[Stop] = []
        self.past_calls: deque[PastCall] = deque()  # in the order of asking
        self._open_past_calls: dict[int, _Call] = {}  # by unit
        self._spells = [NO_SPELLS] * count if spells is None else list(spells)
        # For each unit, when each of its crew's cleaners is free. A crew's units share one list.
        self._cleaners: dict[int, list[float]] = {}
        for crew in plant.rules.crews:
            free = [-math.inf] * min(crew.size, len(crew.units))
            self._cleaners |= dict.fromkeys(crew.units, free)

    def take(
        self, task: int, unit: int, free_since: float, now: float, times: Sequence[float] = ()
    ) -> Washing:
        """Give a free unit its next task, by default at nominal times."""
        plant = self.plant
        washes = washing(plant, task, unit, self.product[unit], self.since_wash[unit])
        self.product[unit], self.since_wash[unit] = int(plant.product[task]), washes.since_wash
        to_do = deque([Step("cleaning", washes.cleaning)] if washes.cleaning else [])
        to_do.append(Step("setup", int(plant.setup[task, unit])))
        to_do += steps_of(plant, task, unit, washes, times or nominal_times(plant, task, unit))
        self.runs[unit] = TaskRun(task, now, free_since, to_do)
        self.go_on(unit)
        return washes

    def ready(self, task: int) -> float:
        """When those that it waits for are complete. It is infinite until they have all ended."""
        before = self.plant.rules.waits_for.get(task, ())
        return max((self.completion.get(other, math.inf) for other in before), default=0)

    def go_on(self, unit: int) -> None:
        """Time the unit's run as far as is possible."""
        plant, run = self.plant, self.runs[unit]
        while run and run.to_do and not self._call_of(unit):
            step = run.to_do[0]
            if step.kind in ("cleaning", "wash"):
                self._stop(run, unit, [self._work(unit, run.time, step.length)])
                continue
            if step.kind == "setup":
                if (ready := self.ready(run.task)) == math.inf:
                    return
                released = max(int(plant.release[run.task]), int(plant.unit_release[unit]))
                run.time = max(run.time, ready, released, run.taken_at)
            begun, run.time = self._work(unit, run.time, step.length, step.unbroken)
            if step.length:
                run.start = min(run.start, begun)
            if step.ends_a_batch:
                run.batch_ends.append(run.time)
            run.to_do.popleft()

    def end(self, unit: int, time: float) -> None:
        """The unit's run is over. Runs that have waited for it go on only when told to."""
        if run := self.runs[unit]:
            self.completion.setdefault(run.task, time + int(self.plant.wait_after[run.task, unit]))
        self.runs[unit] = None

    def first_call(self) -> tuple[float, int] | None:
        """When the unit that is next to be served asked for its crew, and which unit that is."""
        calls = filter(None, map(self._call_of, self._cleaners))
        first = min(calls, key=lambda call: call.place, default=None)
        return (first.asked, first.unit) if first else None

    def serve(self, unit: int) -> None:
        """Answer the `first_call`. If the unit stops before it is clean, it will ask again."""
        run, call = self.runs[unit], self._call_of(unit)
        assert run is not None and call is not None
        self._serve_past_calls(call)
        self._give_a_turn(call, self._spells[unit])
        if not call.left:
            run.call = None
            self._stop(run, unit, call.turns)
            self.go_on(unit)

    def _call_of(self, unit: int) -> _Call | None:
        run = self.runs[unit]
        if unit not in self._cleaners or not run or not run.to_do:
            return None
        if run.call is None and run.to_do[0].kind in ("cleaning", "wash"):
            run.call = _Call(unit, run.time, run.time, run.to_do[0].length)
        return run.call

    def _give_a_turn(self, call: _Call, spells: IntArray) -> None:
        """The cleaner who is free first works on the unit until it is clean, or either stops."""
        calendar = self.plant.rules.cleaning_calendar(call.unit)
        cleaners = self._cleaners[call.unit]
        first = cleaners.index(min(cleaners))
        served = max(call.asked, cleaners[first])
        done = served + call.left
        back, stops = next_stretch(calendar, call.asked, done, spells)
        if back > call.asked:
            call.asked = back
            return
        if served < stops:
            call.turns.append((served, min(done, stops)))
            cleaners[first] = max(cleaners[first], min(done, stops, call.over_by))
            call.left = 0 if done <= stops else call.left - (stops - served)
        if call.left:
            call.asked = next_stretch(calendar, stops, done, spells)[0]

    def _serve_past_calls(self, behind: _Call) -> None:
        """Those that stand ahead of this call."""
        still_open = self._open_past_calls
        while True:
            first = min([behind, *still_open.values()], key=lambda call: call.place)
            next_asked = self.past_calls[0].asked if self.past_calls else math.inf
            if next_asked <= behind.asked and all(
                next_asked < c.asked for c in still_open.values()
            ):
                asked, unit, steps, over_by = self.past_calls.popleft()
                # If the unit's call before it is still open, the two become one.
                call = still_open.setdefault(unit, _Call(unit, asked, asked, 0))
                call.left, call.over_by = call.left + steps, over_by
            elif first is behind:
                return
            else:
                self._give_a_turn(first, NO_SPELLS)
                if not first.left or first.asked >= first.over_by:
                    del still_open[first.unit]

    def _stop(self, run: TaskRun, unit: int, turns: Sequence[tuple[float, float]]) -> None:
        step, wash = run.to_do.popleft(), self.plant.rules.washes.get(unit)
        is_wash = wash is not None and step.length >= wash.time
        self.stops.append(
            Stop(
                task=run.task,
                unit=unit,
                asked=run.time,
                turns=tuple(turns),
                steps=int(step.length),
                is_wash=is_wash,
                is_within=step.kind == "wash",
            )
        )
        run.time = turns[-1][1]

    def _work(
        self, unit: int, time: float, length: float, unbroken: float = 0
    ) -> tuple[float, float]:
        calendar = self.plant.rules.calendar(unit)
        return work(calendar, time, length, int(unbroken), self._spells[unit])
