"""When work that is reported as running will end, in each scenario. Times are in steps."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from batchsched.scenarios import nominal_scenario
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.engine.plain.plain_run_state import Step, TaskRun, steps_of
from batchsched_planner.engine.plain.plain_timing import (
    NO_SPELLS,
    batches_from,
    nominal_times,
    work,
)
from batchsched_planner.model.batch_draws import work_left
from batchsched_planner.model.calendar import Calendar
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import ExtendedScenarios, extended
from batchsched_planner.model.task_names import quoted_task
from batchsched_planner.model.washes import Washing
from batchsched_planner.model.working_time import worked_by_edges

FEWEST_DRAWS = 200  # that may stand for the ends which running work can still have
_NO_WASH = Washing(0, (), 0, 0)


class RunningWork(NamedTuple):
    plant: ExtendedPlant  # in which the order is no larger than what this campaign makes
    order: int
    unit: int
    start: float
    now: float
    batches_done: float | None = None  # at a rate, the share of this run
    washes: Washing | None = None
    forecast: float | None = None  # the floor's, of its end
    asks_at: float = -math.inf  # its place in the crew's queue, if its next wash waits there

    def ends(self, scenarios: ExtendedScenarios) -> FloatArray:
        """(S,) none of them before now. No wash is taken to wait for a crew.

        None lies before the floor's forecast either. A draw that overruns the listed times
        overruns the forecast by as much, so a forecast does not make the end certain.
        """
        ends = self._ends_as_drawn(scenarios)
        if self.forecast is None or self.forecast <= self.now:
            return ends
        listed = float(self._ends_as_drawn(extended(nominal_scenario(self.plant)))[0])
        if listed >= self.forecast:
            return ends.clip(self.forecast)
        distinct, which = np.unique(ends.clip(listed), return_inverse=True)
        overruns = (self._calendar.working_time(listed, end) for end in distinct.tolist())
        put_off = [work(self._calendar, self.forecast, steps)[1] for steps in overruns]
        return np.array(put_off, float)[which]

    def _ends_as_drawn(self, scenarios: ExtendedScenarios) -> FloatArray:
        times, spells = self._draws(scenarios)
        if self.batches_done is None:
            return self._ends_by_the_clock(times, spells)
        if self.is_all_made:
            return np.full(len(times), float(self.now))
        return self._ends_by_the_count(self.batches_done, times, spells)

    @property
    def washes_to_come(self) -> list[int]:
        """For each that is not known to be over, the nominal batch time made by then."""
        made = (self.batches_done or 0) * self.plant.batch_time[self.order, self.unit]
        return [each for each in self.washes.after_work if each >= made] if self.washes else []

    @property
    def needs_its_crew(self) -> bool:
        """If so, its end depends on the plan, and the engine times it from its next wash on."""
        return bool(self.washes_to_come and self.plant.rules.crew_of(self.unit))

    def next_wash(self, scenarios: ExtendedScenarios) -> FloatArray:
        """(S,) when the first of the `washes_to_come` falls due. That may lie in the past."""
        times, spells = self._draws(scenarios)
        due = []
        for lengths, own in zip(times.tolist(), spells, strict=True):
            if since := self._since_a_wash_fell_due():
                due.append(self._earlier_by(since, self.now))
            elif self.batches_done:
                due.append(self._after(self._steps_left(lengths, until_a_wash=True), own))
            else:
                due.append(self._timed(lengths, own, until_a_wash=True)[-1][2])
        soonest = self.asks_at
        if self.forecast is not None and self.forecast > self.now:
            # It falls due late enough for the work from then on to last until the forecast.
            rest = sum(step.length for step in self._steps_from_next_wash())
            soonest = max(soonest, self._earlier_by(rest, self.forecast))
        return np.array(due, float).clip(soonest)

    def run_from_next_wash(self) -> TaskRun:
        """At nominal times."""
        due = float(self.next_wash(extended(nominal_scenario(self.plant)))[0])
        return TaskRun(self.order, -math.inf, due, deque(self._steps_from_next_wash()), self.start)

    @property
    def is_all_made(self) -> bool:
        return (self.batches_done or 0) >= self.plant.batches[self.order, self.unit]

    def is_overdue(self) -> bool:
        """Whether it would have ended by now even if every batch took its longest time."""
        if self.forecast is not None and self.forecast > self.now:
            return False
        cell = self.order, self.unit
        longest = [int(self.plant.batch_time_max[cell])] * int(self.plant.batches[cell])
        done = self.batches_done
        if done is not None and done != len(longest) - 1:  # The count says more than the clock.
            return self.is_all_made
        return self._runs(longest)[-1][1] < self.now

    def overdue_in_words(self) -> str:
        """To follow the word "order"."""
        runs_on = self.plant.has_own_distribution(self.order, self.unit) and not self.is_all_made
        return (
            f"{quoted_task(self.plant, self.order)} should have ended by now, and is taken to "
            f"{'run on' if runs_on else 'end now'}. If it takes longer, so will the work behind "
            "it. In the progress, give it the status running and the end that the floor expects."
        )

    @property
    def _calendar(self) -> Calendar:
        return self.plant.rules.calendar(self.unit)

    @property
    def _is_washed(self) -> bool:
        return bool(self.washes and self.washes.after_work)

    def _draws(self, scenarios: ExtendedScenarios) -> tuple[IntArray, IntArray]:
        """Its batch times, and its unit's breakdowns."""
        first = self.plant.first_batch[self.order, self.unit]
        batches = self.plant.batches[self.order, self.unit]
        times = scenarios.batch_times[:, first : first + batches].astype(np.int64)
        return times, scenarios.spells(self.plant)[:, self.unit]

    def _steps(self, times: Sequence[float]) -> list[Step]:
        return steps_of(self.plant, self.order, self.unit, self.washes or _NO_WASH, times)

    def _steps_from_next_wash(self) -> list[Step]:
        steps = self._steps(nominal_times(self.plant, self.order, self.unit))
        washes = [at for at, step in enumerate(steps) if step.kind == "wash"]
        return steps[washes[-len(self.washes_to_come)] :]

    def _steps_left(self, times: Sequence[float], until_a_wash: bool = False) -> list[Step]:
        """By the count of batches done, which says nothing of the one in hand."""
        plant, cell, done = self.plant, (self.order, self.unit), self.batches_done or 0
        made, left = sum(times[: int(done)]) + done % 1 * times[int(done)], []
        washes_over = len(self.washes.after_work) - len(self.washes_to_come) if self.washes else 0
        for step in self._steps(times):
            if step.kind == "wash":
                if (washes_over := washes_over - 1) < 0:
                    if until_a_wash:
                        break
                    left.append(step)
            elif (made := made - step.length) < 0:
                is_whole = -made >= step.length
                left.append(step if is_whole else Step("work", -made))
        if (since := self._since_a_wash_fell_due()) and not until_a_wash:
            wash, in_hand = left[0].length, left[1]
            left[0] = Step("wash", max(wash - since, 0))
            if since > wash:
                left[1] = Step("work", max(in_hand.length - (since - wash), 0))
        elif done % 1 == 0 and left and left[0].kind == "work":
            # The batch in hand is taken to be as far on as the listed times would have it.
            begun = self._runs(nominal_times(plant, *cell))[int(done)][0]
            worked = min(self._calendar.working_time(begun, self.now), int(plant.batch_time[cell]))
            if worked > 0:
                left[0] = Step("work", max(left[0].length - worked, 0))
        return left

    def _since_a_wash_fell_due(self) -> float:
        """The working time since then by the listed times, if one follows the last batch done.
        It is at most that wash and one batch, since the count would otherwise be higher."""
        cell, done = (self.order, self.unit), self.batches_done or 0
        batch_time = int(self.plant.batch_time[cell])
        if not done or done % 1 or self.washes_to_come[:1] != [done * batch_time]:
            return 0.0
        fell_due = self._runs(nominal_times(self.plant, *cell))[int(done) - 1][1]
        since = self._calendar.working_time(fell_due, self.now) if fell_due < self.now else 0.0
        return min(since, self.plant.rules.washes[self.unit].time + batch_time)

    def _earlier_by(self, steps: float, time: float) -> float:
        """The time that lies this much working time before another."""
        edges, worked = worked_by_edges(self._calendar, time + 1)
        if (by_then := np.interp(time, edges, worked) - steps) <= 0:
            return float(by_then)  # before the plant's start, where every step counts
        return float(np.interp(by_then, worked, edges))

    def _after(self, steps: list[Step], spells: IntArray) -> float:
        """When these steps are over, if they begin now."""
        time = self.now
        for step in steps:
            time = work(self._calendar, time, step.length, int(step.unbroken), spells)[1]
        return time

    def _runs(
        self, times: Sequence[float], spells: IntArray = NO_SPELLS
    ) -> list[tuple[float, float]]:
        """When each batch, or each piece of a run at a rate, begins and ends."""
        return [run[1:] for run in self._timed(times, spells) if run[0].kind == "work"]

    def _timed(
        self, times: Sequence[float], spells: IntArray, until_a_wash: bool = False
    ) -> list[tuple[Step, float, float]]:
        """Each step, with its start and end. The order did start, even if it had no room to."""
        calendar, setup = self._calendar, int(self.plant.setup[self.order, self.unit])
        runs: list[tuple[Step, float, float]] = []
        ready = work(calendar, self.start, setup, 0, spells)[1]
        for step in self._steps(times):
            if until_a_wash and step.kind == "wash":
                break
            room = int(step.unbroken) if runs or setup else 0
            if room and calendar.unplanned and ready < self.now:
                ready = _begun_unawares(calendar, ready, room)
                room = 0 if ready < self.now else room
            begun, ready = work(calendar, ready, step.length, room, spells)
            runs.append((step, begun, ready))
        return runs

    def _ends_by_the_clock(self, times: IntArray, spells: IntArray) -> FloatArray:
        """It is still running, which rules out the draws in which it would have ended."""
        plant, order, unit = self.plant, self.order, self.unit
        if unit in plant.rules.calendars or spells.size or self._is_washed:
            draws = zip(times.tolist(), spells, strict=True)
            ends = np.array([self._runs(*draw)[-1][1] for draw in draws], float)
        else:
            ends = self.start + (times.sum(axis=1) + plant.setup[order, unit]).astype(float)
        possible, over = ends[ends > self.now], ends <= self.now
        if over.any() and len(possible) < FEWEST_DRAWS and plant.has_own_distribution(order, unit):
            # It has outlasted nearly all of the scenarios, so further draws are needed.
            worked = self._calendar.working_time(self.start, self.now)
            left = work_left(plant, order, unit, worked, int(over.sum()))
            draws = zip(left.tolist(), spells[over], strict=True)
            ends[over] = [work(self._calendar, self.now, steps, 0, own)[1] for steps, own in draws]
        else:
            ends[over] = np.resize(possible, over.sum()) if len(possible) else self.now
        return ends

    def _ends_by_the_count(self, done: float, times: IntArray, spells: IntArray) -> FloatArray:
        """The batches that are done take no more time, however long they took.

        The one in hand is taken to be as far on as the listed times would have it.
        """
        if done and self.washes_to_come:
            draws = zip(times.tolist(), spells, strict=True)
            return np.array([self._after(self._steps_left(row), own) for row, own in draws], float)
        if self.washes_to_come:
            return self._ends_by_the_clock(times, spells)
        plant, order, unit, whole = self.plant, self.order, self.unit, math.floor(done)
        begun = self._runs(nominal_times(plant, order, unit)[: whole + 1])[-1][0]
        ready = max(self.now, begun) if done == 0 else self.now  # The setup may still be running.
        if done > whole:
            in_hand, later = times[:, whole] * (1 - done % 1), times[:, whole + 1 :]
        elif begun < self.now or begun == self.start:
            worked = self._calendar.working_time(begun, self.now)
            if whole:  # Any delay beyond one batch may as well have been in those before it.
                worked = min(worked, float(plant.batch_time[order, unit]))
            in_hand, later = self._left_of_batch(times[:, whole], worked), times[:, whole + 1 :]
        else:
            in_hand, later = np.zeros(len(times)), times[:, whole:]

        if unit not in plant.rules.calendars and not spells.size:
            return ready + in_hand + later.sum(axis=1)
        ends = []
        for steps, lengths, own in zip(in_hand.tolist(), later.tolist(), spells, strict=True):
            free = work(self._calendar, ready, steps, 0, own)[1]
            ends.append(max([free, *batches_from(plant, order, unit, free, lengths, own)[1]]))
        return np.array(ends, float)

    def _left_of_batch(self, times: IntArray, worked: float) -> FloatArray:
        """(S,) from the draws that are longer than what it has taken so far."""
        left = times - float(worked)
        possible, over = left[left > 0], left <= 0
        has_no_longest = self.plant.has_own_distribution(self.order, self.unit)
        if over.any() and len(possible) < FEWEST_DRAWS and has_no_longest:
            worked += int(self.plant.setup[self.order, self.unit])
            left[over] = work_left(self.plant, self.order, self.unit, worked, int(over.sum()), 1)
        else:
            left[over] = np.resize(possible, over.sum()) if len(possible) else 0
        return left


def _begun_unawares(calendar: Calendar, ready: float, room: int) -> float:
    """When a batch began, if it needed room only before the breaks that were foreseen."""
    while True:
        has_room = work(calendar.foreseen, ready, room, room)[0]
        ready = max(has_room, calendar.window_after(has_room, room)[0])
        if ready == has_room:
            return ready
