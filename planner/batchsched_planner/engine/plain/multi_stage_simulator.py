"""The plain twin of the event loop, for a plant with stages, washes or crews."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Campaign
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.plain.plain_run_state import PlainRunState
from batchsched_planner.engine.plain.plain_timing import work
from batchsched_planner.engine.plain.simulator import ExtendedObservation, ExtendedSimulator
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.plant import ExtendedPlant


@dataclass(frozen=True, eq=False)
class MultiStageObservation(ExtendedObservation):
    """With stages, each of the N entries is a task: one order at one stage.

    A task is `waiting` and `feasible` once all that it waits for have ended. A unit may also take
    any other task that is `unbegun`, so as to be clean in time. It is then held until they have.
    """

    # (N,) when its last batch ended, or UNFINISHED. It is complete after its `wait_after`.
    ended: IntArray = field(default_factory=lambda: np.zeros(1, int))
    # (N,) its release, or when those before it are complete. Infinite until they have all ended.
    ready: FloatArray = field(default_factory=lambda: np.zeros(1))
    since_wash: IntArray = field(default_factory=lambda: np.zeros(1, int))  # (U,) once it is free

    @cached_property
    def unbegun(self) -> BoolArray:
        """(N,) tasks that have come, and that no unit has taken."""
        unbegun: BoolArray = (self.ended == UNFINISHED) & (self.arrival != NEVER)
        unbegun[self.running[~self.free]] = False
        return unbegun

    @cached_property
    def _unmade(self) -> BoolArray:
        return (self.ended == UNFINISHED) & (self.arrival != NEVER) & np.isfinite(self.ready)


class MultiStageSimulator(ExtendedSimulator):
    def __init__(self, plant: ExtendedPlant, scenario: Scenarios) -> None:
        super().__init__(plant, scenario)
        self._run_state = PlainRunState(plant, self._spells)
        self._ended = np.full(len(plant.orders), UNFINISHED)
        self._ready = plant.release.astype(float)
        self._note_links()
        self._first_step = 0
        self._takes_blocked_tasks = False

    def observe(self) -> MultiStageObservation:
        seen = vars(super().observe())
        seen["completion"][self.completion > self.time] = UNFINISHED
        ready = np.zeros_like(self._ready) if self._takes_blocked_tasks else self._ready.copy()
        since_wash = np.array(self._run_state.since_wash)
        return MultiStageObservation(
            **seen, ended=self._ended.copy(), ready=ready, since_wash=since_wash
        )

    def step(self, control: Sequence[int] | IntArray, until: float = 0) -> None:
        tasks = self._checked(control)
        for unit, task in enumerate(tasks):
            if task != self._running[unit]:
                self._begin_campaign(task, unit)
        while (call := self._run_state.first_call()) and call[0] <= self.time:
            self._run_state.serve(call[1])
            self._forecast(call[1])
        ended = np.count_nonzero(self._ended != UNFINISHED)
        super().step(tasks, until)
        if np.count_nonzero(self._ended != UNFINISHED) > ended:
            self._note_links()

    def _checked(self, control: Sequence[int] | IntArray) -> list[int]:
        self._takes_blocked_tasks = True
        try:
            return super()._checked(control)
        finally:
            self._takes_blocked_tasks = False

    def _next_news(self) -> float:
        call = self._run_state.first_call()
        times = [
            *self._ready[self._ready > self.time],
            *self.completion[self.completion > self.time],
        ]
        return min([super()._next_news(), call[0] if call else math.inf, *times])

    def _begin_campaign(self, order: int, unit: int) -> None:
        plant, run_state = self.plant, self._run_state
        first = plant.first_batch[order, unit]
        times = self._batch_times[first : first + plant.batches[order, unit]].tolist()
        free_since = int(max(self._last_end[unit], self._arrival[order]))
        if plant.rules.crew_of(unit) and self.time > self._first_step:
            free_since = self.time  # It could not call its crew before it knew its next task.
        washes = run_state.take(order, unit, free_since, self.time, times)
        self.cleaning += washes.in_all
        self._running[unit], self._last_product[unit] = order, plant.product[order]
        if run := run_state.runs[unit]:  # The run state adds to this list as it learns more.
            self._batch_ends[unit] = run.batch_ends
        clean = work(plant.rules.cleaning_calendar(unit), free_since, washes.cleaning)[1]
        self._forecast(unit, max(clean, int(plant.unit_release[unit])))

    def _end_batch(self, unit: int) -> None:
        plant, task, run = self.plant, self._running[unit], self._run_state.runs[unit]
        self._batch_ends[unit].pop(0)
        self._inventory[task] += plant.batch_size[task, unit]
        if run is None or run.to_do or run.batch_ends:
            self._forecast(unit)
            return
        self._run_state.end(unit, self.time)
        self.campaigns.append(Campaign(task, unit, run.start, self.time))
        self._running[unit], self._last_end[unit] = plant.idle, self.time
        if self._ended[task] == UNFINISHED:
            complete = self._run_state.completion[task]
            self._ended[task], self._unmade = self.time, self._unmade - 1
            self.completion[task] = complete if complete <= plant.horizon else UNFINISHED

    def _note_links(self) -> None:
        """Tasks that have waited for one that has ended may be ready, and their runs go on."""
        run_state, was_blocked = self._run_state, np.isinf(self._ready)
        for task in self.plant.rules.waits_for:
            self._ready[task] = max(run_state.ready(task), self.plant.release[task])
        for unit, run in enumerate(run_state.runs):
            if run and was_blocked[run.task]:
                run_state.go_on(unit)
                self._forecast(unit)

    def _forecast(self, unit: int, not_before: float = 0) -> None:
        """The paper's δ: the batches that are left, at nominal times, and the washes among them."""
        plant, task = self.plant, self._running[unit]
        made = round(self._inventory[task] / plant.batch_size[task, unit])
        left = max(int(plant.batches[task, unit]) - made, 1) * int(plant.batch_time[task, unit])
        if wash := plant.rules.washes.get(unit):
            left += (
                math.ceil(max(left - self._run_state.since_wash[unit], 0) / wash.every) * wash.time
            )
        left += 0 if made else int(plant.setup[task, unit])
        ready = self._ready[task] if np.isfinite(self._ready[task]) else 0
        begins = max(self.time, not_before, ready)
        self._last_end[unit] = work(plant.rules.calendar(unit), begins, left)[1]


def simulator_for(plant: ExtendedPlant) -> type[ExtendedSimulator]:
    return MultiStageSimulator if plant.rules.is_multi_stage else ExtendedSimulator
