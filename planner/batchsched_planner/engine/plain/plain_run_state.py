"""Each unit's run in a plant with stages, washes or crews, in plain code. Times are in steps.

A unit takes a task, is cleaned, waits for the tasks before it, and then makes the batches, with
any washes between them. Each run is timed as far ahead as it can be: up to a task that has not
ended yet, or up to a call for the crew. `run_state.py` is the compiled twin.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from batchsched.support.arrays import IntArray
from batchsched_planner.engine.plain.plain_timing import NO_SPELLS, nominal_times, work
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.washes import Washing, washing


class Stop(NamedTuple):
    """A cleaning or a wash."""

    task: int
    unit: int
    asked: float  # when the unit was ready for it. Until `served`, it waited for its crew.
    served: float
    start: float  # later than `served` if the unit had a break then
    end: float
    steps: int  # of working time
    is_wash: bool  # also of a cleaning that is long enough to count as one
    is_within: bool  # between two batches of the task, and not before it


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
class TaskRun:
    """One task on one unit."""

    task: int
    taken_at: float
    time: float  # up to which it has been timed
    to_do: deque[Step]
    start: float = math.inf
    batch_ends: list[Any] = field(default_factory=list)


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
        while run and run.to_do and not self._calls(unit):
            step = run.to_do[0]
            if step.kind in ("cleaning", "wash"):
                self._stop(run, unit, run.time)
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
        calling = ((self.runs[unit], unit) for unit in self._cleaners if self._calls(unit))
        return min(((run.time, unit) for run, unit in calling if run), default=None)

    def serve(self, unit: int) -> None:
        """The unit gets the cleaner who is free first, and keeps them through any break."""
        run, cleaners = self.runs[unit], self._cleaners[unit]
        assert run is not None
        while self.past_calls and self.past_calls[0][:2] < (run.time, unit):
            past = self.past_calls.popleft()
            theirs = self._cleaners[past.unit]
            first = theirs.index(min(theirs))
            calendar = self.plant.rules.calendar(past.unit)
            done = work(calendar, max(past.asked, theirs[first]), past.steps)[1]
            theirs[first] = max(theirs[first], min(done, past.over_by))
        first = cleaners.index(min(cleaners))
        self._stop(run, unit, max(run.time, cleaners[first]))
        cleaners[first] = run.time
        self.go_on(unit)

    def _calls(self, unit: int) -> bool:
        run = self.runs[unit]
        if unit not in self._cleaners or not run or not run.to_do:
            return False
        return run.to_do[0].kind in ("cleaning", "wash")

    def _stop(self, run: TaskRun, unit: int, served: float) -> None:
        step, wash = run.to_do.popleft(), self.plant.rules.washes.get(unit)
        start, end = self._work(unit, served, step.length)
        is_wash = wash is not None and step.length >= wash.time
        self.stops.append(
            Stop(
                task=run.task,
                unit=unit,
                asked=run.time,
                served=served,
                start=start,
                end=end,
                steps=int(step.length),
                is_wash=is_wash,
                is_within=step.kind == "wash",
            )
        )
        run.time = end

    def _work(
        self, unit: int, time: float, length: float, unbroken: float = 0
    ) -> tuple[float, float]:
        calendar = self.plant.rules.calendar(unit)
        return work(calendar, time, length, int(unbroken), self._spells[unit])
