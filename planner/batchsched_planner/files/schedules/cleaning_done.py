"""The cleaning that idle units have had by `now`. Times are in steps.

It counts only if the log's `cleaned_for` says so, or if the kept schedule had that very change on
that unit by then. A replanned schedule records what was counted, under `cleaned_for` too.
"""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.support.errors import Problems, warn
from batchsched_planner.engine.plain.plain_run_state import Step, TaskRun
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.timetable import run_state_after
from batchsched_planner.engine.reported.idle_units import (
    ROUNDING,
    Cleaned,
    cleaning_after,
    time_to_clean,
)
from batchsched_planner.engine.reported.progress import Departed, LastWork, Progress, Reported
from batchsched_planner.files.schedules.progress_rows import last_rows
from batchsched_planner.files.schedules.row_order import AT, is_rearranged
from batchsched_planner.files.schedules.timed_rows import BEGUN, GONE, TimedRow, now_of
from batchsched_planner.model.clock import in_time_unit
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.washes import piece_of


def with_reported_cleaning(
    plant: ExtendedPlant, progress: Progress, rows: Sequence[TimedRow], problems: Problems
) -> Progress:
    """Only a unit's last row counts. On an earlier one, `cleaned_for` tells of the past."""
    units, cleaned = _Units(plant, progress), []
    for row in last_rows(rows):
        name, unit = row.cleaned_for, plant.units[row.unit]
        if not name:
            if row.cleaning_left:
                problems.add(row.place, "cleaning_left needs a product under cleaned_for. Add it.")
        elif name not in plant.products:
            hint = problems.hint(name, plant.products) or " Name the product that may run next."
            problems.add(row.place, f'cleaned_for "{name}" is not among the products.{hint}')
        elif row.end is None or row.end > progress.now:
            problems.add(
                row.place,
                f'order {row.quoted(plant)} has not ended, so "{unit}" cannot have been cleaned '
                "after it. Clear cleaned_for, which tells of the cleaning after a row.",
            )
        else:
            cleaned.append(units.as_told_by(row))
            if row.washed and row.unit in plant.rules.washes and not cleaned[-1].is_wash:
                warn(
                    f'{row.place}: there has been no time to wash "{unit}" since this row, so the '
                    "wash does not count. If it is under way, give its cleaning_left."
                )
    return replace(progress, cleaned=tuple(sorted(cleaned)))


def with_kept_cleaning(
    plant: ExtendedPlant, progress: Progress, kept: Sequence[TimedRow]
) -> Progress:
    """`kept` are all the rows of a schedule. What the log says of a unit goes before them, unless
    that schedule was made in the knowledge of it."""
    if not (kept and progress.now):
        return progress
    schedule = _KeptSchedule(plant, progress, kept)
    news = [
        each for each in progress.cleaned if each.left or each != schedule.recorded_on(each.unit)
    ]
    return replace(progress, cleaned=tuple(sorted([*news, *schedule.cleaned_besides(news)])))


class _Change(NamedTuple):
    """The cleaning that the kept schedule had for an idle unit's next order."""

    row: TimedRow  # of that order
    begins: float  # when the unit was to be ready for it
    steps: int  # that it needs in all
    left: float  # of those, when it `begins`
    planned: float  # of what is left


class _Units:
    """As the reported work has left them."""

    def __init__(self, plant: ExtendedPlant, progress: Progress) -> None:
        self.plant, self.now, self.begun = plant, progress.now, set(progress.orders)
        self.last: list[LastWork] = progress.last_work(plant)
        self._since_wash = replace(progress, cleaned=()).past_washes(plant).since_wash

    def needs(self, unit: int, task: int) -> int:
        """The steps of cleaning for a task, lengthened to a wash if one is due."""
        steps = self._cleaning(unit, int(self.plant.product[task]))
        is_due = self._is_due_a_wash(unit, piece_of(self.plant, task, unit))
        return max(steps, self.plant.rules.washes[unit].time) if is_due else steps

    def as_told_by(self, row: TimedRow) -> Cleaned:
        """Without `washed`, a wash must have been due whichever task of the product comes next."""
        plant, unit = self.plant, row.unit
        product = plant.products.index(row.cleaned_for)
        tasks = np.flatnonzero((plant.product == product) & plant.can_make[:, unit]).tolist()
        piece = min((piece_of(plant, t, unit) for t in tasks if t not in self.begun), default=1)
        steps, wash = self._cleaning(unit, product), plant.rules.washes.get(unit)
        if wash and (row.washed or self._is_due_a_wash(unit, piece)):
            steps = max(steps, wash.time)
        return self.cleaned(unit, product, steps, row.cleaning_left, row.washed is not False)

    def cleaned(
        self, unit: int, product: int, steps: int, left: float, may_be_a_wash: bool = True
    ) -> Cleaned:
        """It counts as a wash only if there has been time for one."""
        wash = self.plant.rules.washes.get(unit)
        time = time_to_clean(self.plant, unit, self.last[unit].end, self.now) + left + ROUNDING
        is_wash = may_be_a_wash and wash is not None and min(steps, time) >= wash.time
        steps = steps if is_wash else self._cleaning(unit, product)
        return Cleaned(unit, product, max(steps, math.ceil(left - ROUNDING)), left, is_wash)

    def _is_due_a_wash(self, unit: int, piece: int) -> bool:
        wash = self.plant.rules.washes.get(unit)
        return wash is not None and self._since_wash[unit] + piece > wash.every

    def _cleaning(self, unit: int, product: int) -> int:
        steps = int(cleaning_after(self.plant, unit, self.last[unit].product)[product])
        return 0 if steps == FORBIDDEN else steps


class _KeptSchedule:
    def __init__(self, plant: ExtendedPlant, progress: Progress, rows: Sequence[TimedRow]) -> None:
        self.plant, self.progress, self.units = plant, progress, _Units(plant, progress)
        self.planned_from = now_of(rows)
        # The times of a file that was rearranged no longer say what was to be done when.
        self.times_hold = not is_rearranged(plant, [r for r in rows if r.status not in BEGUN])
        self.rows: list[list[TimedRow]] = [[] for _ in plant.units]
        for row in sorted(rows, key=lambda row: row.start):
            self.rows[row.unit].append(row)
        self.clean_at = {row.order: row.clean_at for row in rows if row.clean_at is not None}
        self.is_older = not self.clean_at and all(row.cleaned_for is None for row in rows)

    def cleaned_besides(self, news: Sequence[Cleaned]) -> list[Cleaned]:
        """Of the idle units on which the log has no `news`."""
        plant, told = self.plant, {each.unit for each in news}
        idle = [unit for unit in self.progress.idle_units(plant) if unit not in told]
        changes = {unit: change for unit in idle if (change := self._change_on(unit))}
        if plant.rules.crews and self.is_older:
            self.clean_at = self._as_the_crews_would_serve(changes, ())
        # Where the day has not gone as planned, a crew still cannot be in two places at once.
        strayed = told | self._units_off_schedule()
        held_up = {
            unit: changes[unit]._replace(
                begins=max(changes[unit].begins, self.units.last[unit].end)
            )
            for crew in plant.rules.crews
            if strayed.intersection(crew.units)
            for unit in changes.keys() & crew.units
        }
        soonest = self._as_the_crews_would_serve(held_up, news) if held_up else {}
        done = {unit: self._done_of(change, soonest) for unit, change in changes.items()}
        return [found for unit in idle if (found := done.get(unit) or self.recorded_on(unit))]

    def recorded_on(self, unit: int) -> Cleaned | None:
        """What a replanned schedule counted as done, unless the unit has worked since."""
        plant, last = self.plant, self.units.last[unit]
        if self.planned_from is None or not 0 <= self.planned_from <= self.progress.now + ROUNDING:
            return None
        for row in self.rows[unit]:
            if row.status in BEGUN:
                holds = self._is_the_last_work(row) and last.end <= self.planned_from + ROUNDING
                holds = holds and row.product in (last.product, None)
            else:
                was_here = f" on {plant.units[unit]}{AT}" in (row.as_planned or "")
                holds = last.work is None and was_here
            if holds and row.cleaned_for in plant.products:
                return self.units.as_told_by(row)
        return None

    def _change_on(self, unit: int) -> _Change | None:
        if not self.times_hold or not (found := self._next_change(unit)):
            return None
        begins, row = found
        if row.product != self.plant.product[row.order]:
            return None
        steps, recorded = self.units.needs(unit, row.order), self.recorded_on(unit)
        if recorded and recorded.product == row.product and recorded.steps >= steps:
            return _Change(row, begins, recorded.steps, recorded.left, recorded.left)
        planned = steps if recorded and recorded.is_wash else min(row.cleaning, steps)
        if planned < steps and self.units.last[unit].work is None:
            return None  # It may have been planned after another last_product.
        return _Change(row, begins, steps, steps, planned)

    def _done_of(self, change: _Change, soonest: Mapping[int, float]) -> Cleaned | None:
        """As much as was to be done by now. `soonest` is when a crew can have done it, by task."""
        row, begins, steps, left, planned = change
        plant, unit, now = self.plant, row.unit, self.progress.now
        # The schedule cannot have had more cleaning than it left time for.
        room = time_to_clean(plant, unit, begins, row.start)
        done = min(time_to_clean(plant, unit, max(begins, self.units.last[unit].end), now), room)
        if plant.rules.crew_of(unit):
            clean_at = self.clean_at.get(row.order, begins)
            until_clean = time_to_clean(plant, unit, begins, clean_at) or room
            done -= max(until_clean - planned, 0)  # It waited for its crew.
        done = min(done, planned - time_to_clean(plant, unit, now, soonest.get(row.order, now)))
        if done <= ROUNDING:
            return None
        return self.units.cleaned(unit, int(plant.product[row.order]), steps, round(left - done, 6))

    def _next_change(self, unit: int) -> tuple[float, TimedRow] | None:
        """When the cleaning for the unit's next order was to begin, and that order's row. It is
        None if the unit has since made anything else than the schedule had before that order."""
        rows, last = self.rows[unit], self.units.last[unit]
        ahead = list(takewhile(self._is_over, rows))
        if len(ahead) == len(rows) or (last.work and not any(map(self._is_the_last_work, ahead))):
            return None
        begins = 0.0
        if ahead:
            before = ahead[-1]
            if before.product != last.product:
                return None
            ends = (before.end, before.expected_end, max(last.end, before.start))
            begins = next(end for end in ends if end is not None)
        # A file without `cleaned_for` was planned with cleaning from the end of the last work on.
        if self.planned_from is not None and rows[0].cleaned_for is not None:
            begins = max(begins, self.planned_from)
        return begins, rows[len(ahead)]

    def _is_over(self, row: TimedRow) -> bool:
        return row.order == GONE or row.order in self.units.begun or row.status in BEGUN

    def _is_the_last_work(self, row: TimedRow) -> bool:
        work = self.units.last[row.unit].work
        if isinstance(work, Departed):
            return row.name == work.name
        return work is not None and row.order == work.order

    def _units_off_schedule(self) -> set[int]:
        """Those on which some work has ended at another time than the schedule had."""
        every: list[Reported | Departed] = [*self.progress.reported, *self.progress.departed]
        return {
            work.unit
            for work in every
            if work.end is not None
            and not any(
                abs((row.end or row.expected_end or 0) - work.end) < ROUNDING
                for row in self.rows[work.unit]
            )
        }

    def _as_the_crews_would_serve(
        self, changes: Mapping[int, _Change], news: Sequence[Cleaned]
    ) -> dict[int, float]:
        """By task, when its cleaning ends. Units that ask together keep their planned turns."""
        run_state, _ = run_state_after(self.plant, replace(self.progress, cleaned=tuple(news)))
        in_turn = sorted(changes.values(), key=lambda each: self.clean_at.get(each.row.order, 0))
        for turn, (row, begins, _, _, planned) in enumerate(in_turn):
            if planned:
                asks, to_do = begins + turn * 1e-9, deque([Step("cleaning", planned)])
                run_state.runs[row.unit] = TaskRun(row.order, asks, asks, to_do)
        while call := run_state.first_call():
            run_state.serve(call[1])
        return {stop.task: stop.end for stop in run_state.stops if not stop.is_within}


def ends_of_crew_work(schedule: FixedPlan) -> dict[int, float]:
    """By task, when a crew has done the cleaning before it. The other times do not tell."""
    rules = schedule.plant.rules
    stops = schedule.stops() if rules.crews else []
    return {
        stop.task: stop.end for stop in stops if rules.crew_of(stop.unit) and not stop.is_within
    }


def record_cleaning(schedule: FixedPlan, rows: Sequence[dict[str, Any]]) -> None:
    """Among the `rows` of its file, on the unit's last finished one, or else on its first."""
    plant = schedule.plant
    for cleaned in schedule.progress.cleaned:
        own = [row for row in rows if row["unit"] == plant.units[cleaned.unit]]
        finished = sorted((row for row in own if row["status"] == "fixed"), key=lambda r: r["end"])
        for row in finished[-1:] or own[:1]:
            row["cleaned_for"] = plant.products[cleaned.product]
            if cleaned.left:
                row["cleaning_left"] = in_time_unit(plant, cleaned.left)
            if cleaned.unit in plant.rules.washes:
                row["washed"] = "yes" if cleaned.is_wash else "no"
