"""Why an order is late even if all goes as listed. A cause is named only once it has been tried:
the order is timed again without it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from batchsched.simulator import released
from batchsched_planner.engine.plain.plain_timing import run_from, work
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted
from batchsched_planner.report.facts.campaign_facts import before_each, last_parts, working_times
from batchsched_planner.report.facts.lateness import needed_by

DOWNTIME = "downtime on its unit holds it up"


class PlanCauses:
    """`at` is the position of a campaign among the schedule's, and `limit` the time it misses."""

    def __init__(self, schedule: FixedPlan) -> None:
        self._schedule, self._plant = schedule, schedule.plant_left
        self._campaigns, self._statuses = schedule.campaigns, schedule.statuses()
        self._cleaning, self._working_times = schedule.cleaning(), working_times(schedule)
        self._batches, self._now = schedule.batches(), schedule.progress.now
        self._before = before_each(schedule.plant, self._campaigns, schedule.progress)

    def cause(self, at: int, limit: float) -> str:
        plant, order, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        if plant.horizon_is_given and limit == plant.horizon < needed_by(plant, order):
            return "does not fit within the horizon"
        if limit <= self._now:
            return "is already overdue"
        if plant.rules.calendar(unit).downtime and self._ends_without_downtime[order] <= limit:
            return DOWNTIME
        if self._statuses[at] == "running":
            return self._cause_of_running_work(at, limit)
        if self._end_if_first(at, unit) > limit:
            return self._cause_with_no_queue(at, limit)
        return self._cause_in_the_queue(at, limit)

    def _cause_of_running_work(self, at: int, limit: float) -> str:
        start = self._campaigns[at].start
        if start + self._working_times[at] > limit:
            return "has begun too late"
        return self._break_in_the_way(at, start, limit) or "is running slower than listed"

    def _cause_with_no_queue(self, at: int, limit: float) -> str:
        """For an order that would be late even as the first on its unit, with no cleaning."""
        plant, order, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        if order in plant.rules.fixed_starts:
            return "its fixed start leaves too little time"
        order_released = max(plant.release[order], self._now)
        if self._end_from(at, unit, order_released) <= limit:
            return "its unit is ready too late"
        units = np.flatnonzero(plant.can_make[order]).tolist()
        in_time = [each for each in units if self._end_if_first(at, each) <= limit]
        if any(self._duration(at, each) < self._duration(at, unit) for each in in_time):
            return "runs on a slower unit"
        if in_break := self._break_in_the_way(at, released(plant, order, unit, self._now), limit):
            return in_break
        if in_time:
            return "its unit is ready too late"
        if any(self._end_from(at, each, self._now) <= limit for each in units):
            is_held_by_release = plant.release[order] >= plant.unit_release[unit]
            return "released too late" if is_held_by_release else "its unit is ready too late"
        if order in plant.rules.part_made:
            return "too little time is left for the rest"
        return "due too soon for any unit"

    def _cause_in_the_queue(self, at: int, limit: float) -> str:
        plant, order, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        ahead, cleaning = self._orders_ahead[at], self._cleaning[at]
        free, release = self._before[at].free_since, released(plant, order, unit, self._now)
        # A short cleaning may tip an order over, but the queue is then the better reason.
        is_long = cleaning >= self._duration(at, unit) / 2
        if not ahead or (is_long and self._end_from(at, unit, max(free, release)) <= limit):
            return "long cleaning before it" if is_long else "waits for its unit to be cleaned"
        clean = work(plant.rules.calendar(unit), free, cleaning)[1]
        if in_break := self._break_in_the_way(at, max(clean, release), limit):
            return in_break
        if plant.can_make[order].sum() == 1:
            return "waits for its only unit"
        return f"waits behind {counted(ahead, 'order')} on its unit"

    def _break_in_the_way(self, at: int, ready: float, limit: float) -> str | None:
        """If it would be on time, were its unit to work on from the moment that it is ready."""
        unit = self._campaigns[at].unit
        if not ready + self._duration(at, unit) <= limit < self._end_from(at, unit, ready):
            return None
        if self._end_from(at, unit, ready, self._plant_without_downtime) <= limit:
            return DOWNTIME
        return "cannot end before its unit's break"

    def _end_if_first(self, at: int, unit: int) -> float:
        ready = released(self._plant, self._campaigns[at].order, unit, self._now)
        return self._end_from(at, unit, ready)

    def _end_from(
        self, at: int, unit: int, ready: float, plant: ExtendedPlant | None = None
    ) -> float:
        plant, order = plant or self._plant, self._campaigns[at].order
        if unit not in plant.rules.calendars:
            return float(ready + self._duration(at, unit))
        times = None
        if self._statuses[at] == "running":  # It may make only a part of the plant's order.
            batches = self._batches[at]
            times = [(self._working_times[at] - plant.setup[order, unit]) / batches] * batches
        return float(run_from(plant, order, unit, float(ready), times)[1][-1])

    def _duration(self, at: int, unit: int) -> int:
        campaign = self._campaigns[at]
        if unit == campaign.unit:
            return self._working_times[at]
        return int(self._plant.duration[campaign.order, unit])

    @cached_property
    def _orders_ahead(self) -> list[int]:
        """Of each campaign, those on its unit that are not yet done."""
        ahead, so_far = [], [0] * len(self._plant.units)
        for campaign, status in zip(self._campaigns, self._statuses, strict=True):
            ahead.append(so_far[campaign.unit])
            so_far[campaign.unit] += status != "done"
        return ahead

    @cached_property
    def _ends_without_downtime(self) -> dict[int, float]:
        schedule = replace(self._schedule, plant=without_downtime(self._schedule.plant))
        parts = last_parts(schedule.campaigns, schedule.statuses())
        return {order: schedule.campaigns[at].end for order, at in parts.items()}

    @cached_property
    def _plant_without_downtime(self) -> ExtendedPlant:
        return without_downtime(self._plant)


def without_downtime(plant: ExtendedPlant) -> ExtendedPlant:
    calendars = {
        unit: replace(calendar, downtime=(), unplanned=(), _spelt_out={})
        for unit, calendar in plant.rules.calendars.items()
    }
    return replace(plant, rules=replace(plant.rules, calendars=calendars))
