"""The plain twin of the event loop: the paper's simulator, with the rules of a real plant.

It shows a scheduler an `Observation` at every step, so a user's own scheduler runs here.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Campaign, Observation, Outcomes, Simulator
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.plain.plain_run_state import PlainRunState, TaskRun
from batchsched_planner.engine.plain.plain_timing import batches_from, work
from batchsched_planner.model.disruptions import NEVER, spell_after
from batchsched_planner.model.plant import ExtendedPlant, broke_a_hard_time
from batchsched_planner.model.scenarios import extended


@dataclass(frozen=True, eq=False)
class ExtendedObservation(Observation):
    """All that a scheduler may know at one step. Times are in steps.

    With stages, each of the N entries is a task: one order at one stage. A task is `waiting` and
    `feasible` once all that it waits for have ended. A unit may also take any other task that is
    `unbegun`, so as to be clean in time. It is then held until they have.
    """

    plant: ExtendedPlant
    down: BoolArray  # (U,) broken down
    arrival: IntArray  # (N,) NEVER until it comes
    ended: IntArray  # (N,) when its last batch ended, or UNFINISHED. Its `wait_after` follows.
    # (N,) its release, or when those before it are complete. Infinite until they have all ended.
    ready: FloatArray
    since_wash: IntArray  # (U,) once it is free

    @cached_property
    def unbegun(self) -> BoolArray:
        """(N,) tasks that have come, and that no unit has taken."""
        unbegun: BoolArray = (self.ended == UNFINISHED) & (self.arrival != NEVER)
        unbegun[self.running[~self.free]] = False
        return unbegun

    @cached_property
    def _unmade(self) -> BoolArray:
        return (self.ended == UNFINISHED) & (self.arrival != NEVER) & np.isfinite(self.ready)


class ExtendedSimulator(Simulator):
    plant: ExtendedPlant

    def __init__(self, plant: ExtendedPlant, scenario: Scenarios) -> None:
        scenario = extended(scenario)
        super().__init__(plant, scenario)
        self._arrival, self._spells = scenario.arrival(plant)[0], scenario.spells(plant)[0]
        self._unmade = int((self._arrival != NEVER).sum())
        self._breakdown = [spell_after(spells, 0) for spells in self._spells]  # present or next
        self._run_state = PlainRunState(plant, self._spells)
        self._ended = np.full(len(plant.orders), UNFINISHED)
        self._ready = plant.release.astype(float)
        self._note_links()
        self._first_step = 0
        self._takes_blocked_tasks = False

    @property
    def ends(self) -> IntArray:
        """`completion` for the cost, in which a spare order that never came ends at 0."""
        return np.where(self._arrival == NEVER, 0, self.completion)

    def outcome(self) -> Outcomes:
        starts, ends = np.zeros((1, len(self.completion))), self.ends[None]
        for campaign in self.campaigns:
            starts[0, campaign.order] = campaign.start
        broken = broke_a_hard_time(self.plant, starts, ends.astype(float))
        return super().outcome()._replace(completion=ends, broke_a_rule=broken)

    def observe(self) -> ExtendedObservation:
        revealed = self._revealed()
        revealed["completion"][self.completion > self.time] = UNFINISHED
        return ExtendedObservation(
            **revealed,
            down=np.array([fails <= self.time for fails, _ in self._breakdown]),
            arrival=np.where(self._arrival <= self.time, self._arrival, NEVER),
            ended=self._ended.copy(),
            ready=np.zeros_like(self._ready) if self._takes_blocked_tasks else self._ready.copy(),
            since_wash=np.array(self._run_state.since_wash),
        )

    def step(self, control: Sequence[int] | IntArray, until: float = 0) -> None:
        tasks, unmade = self._checked(control), self._unmade
        for unit, task in enumerate(tasks):
            if task != self._running[unit]:
                self._begin_campaign(task, unit)
        while (call := self._run_state.first_call()) and call[0] <= self.time:
            self._run_state.serve(call[1])
            self._note_timing(call[1])
        super().step(tasks, until)
        if self._unmade < unmade:
            self._note_links()
        for unit, (_, mended) in enumerate(self._breakdown):
            if mended <= self.time:
                self._breakdown[unit] = spell_after(self._spells[unit], self.time)

    def _checked(self, control: Sequence[int] | IntArray) -> list[int]:
        self._takes_blocked_tasks = True
        try:
            return super()._checked(control)
        finally:
            self._takes_blocked_tasks = False

    def _next_news(self) -> float:
        times = [time for spell in self._breakdown for time in spell if time > self.time]
        if self.plant.rules.is_multi_stage:
            call = self._run_state.first_call()
            times.append(call[0] if call else math.inf)
            times += [*self._ready[self._ready > self.time]]
            times += [*self.completion[self.completion > self.time]]
        return min([super()._next_news(), *times])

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
        self._batch_ends[unit] = self._run_on(unit).batch_ends  # The run state adds to this list.
        clean = work(plant.rules.cleaning_calendar(unit), free_since, washes.cleaning)[1]
        self._note_timing(unit, max(clean, int(plant.unit_release[unit])))

    def _end_batch(self, unit: int) -> None:
        plant, task, run = self.plant, self._running[unit], self._run_on(unit)
        self._batch_ends[unit].pop(0)
        self._inventory[task] += plant.batch_size[task, unit]
        if run.to_do or run.batch_ends:
            self._forecast(unit)
            return
        self._run_state.end(unit, self.time)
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
                self._note_timing(unit)

    def _note_timing(self, unit: int, not_before: float = 0) -> None:
        """The unit's run has been timed further. Once its end is known, it is a campaign."""
        if not (run := self._run_on(unit)).to_do:
            self.campaigns.append(Campaign(run.task, unit, run.start, run.time))
        self._forecast(unit, not_before)

    def _forecast(self, unit: int, not_before: float = 0) -> None:
        """The paper's δ: the batches that are left, at nominal times, and the washes among them."""
        plant, run, calendar = self.plant, self._run_on(unit), self.plant.rules.calendar(unit)
        left = len(run.batch_ends) + sum(step.ends_a_batch for step in run.to_do)
        times = [int(plant.batch_time[run.task, unit])] * left
        ready = self._ready[run.task] if np.isfinite(self._ready[run.task]) else 0
        time = max(self.time, not_before, ready)
        if left == plant.batches[run.task, unit]:
            time = work(calendar, time, int(plant.setup[run.task, unit]))[1]
        time = batches_from(plant, run.task, unit, time, times)[1][-1]
        if wash := plant.rules.washes.get(unit):
            washes = math.ceil(max(sum(times) - self._run_state.since_wash[unit], 0) / wash.every)
            time = work(calendar, time, washes * wash.time)[1]
        self._last_end[unit] = time

    def _run_on(self, unit: int) -> TaskRun:
        run = self._run_state.runs[unit]
        assert run is not None
        return run
