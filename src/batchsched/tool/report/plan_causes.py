"""Why an order is late even if all goes as listed. A cause is named only once it has been tried:
the order is timed again without it."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from batchsched.simulator import released
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.plain_timing import run_from, work
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.wording import counted
from batchsched.tool.report.lateness import last_parts, needed_by


class PlanCauses:
    """`at` is the position of a campaign among the schedule's, and `limit` the time it misses."""

    def __init__(self, schedule: FixedPlan) -> None:
        self._schedule, self._plant, self._now = schedule, schedule.plant, schedule.progress.now
        self._campaigns, self._statuses = schedule.campaigns, schedule.statuses()
        self._cleaning, self._batches = schedule.cleaning(), schedule.batches()
        self._sizes = schedule.sizes()
        self._made_in_part = set(schedule.progress.orders)

    def cause(self, at: int, limit: float) -> str:
        plant, order, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        if limit < needed_by(plant, order):
            return "does not fit within the horizon"
        if limit <= self._now:
            return "is already overdue"
        if plant.rules.calendar(unit).downtime and self._ends_without_downtime[order] <= limit:
            return "downtime on its unit holds it up"
        if self._statuses[at] == "running":
            return self._break_in_the_way(at, self._campaigns[at].start, limit) or (
                "has begun too late"
            )
        if self._end_if_first(at, unit) > limit:
            return self._cause_with_no_queue(at, limit)
        return self._cause_in_the_queue(at, limit)

    def _cause_with_no_queue(self, at: int, limit: float) -> str:
        """For an order that would be late even as the first on its unit, with no cleaning."""
        plant, order, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        if order in plant.rules.fixed_starts and order not in self._made_in_part:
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
        if order in self._made_in_part:
            return "too little time is left for the rest"
        return "due too soon for any unit"

    def _cause_in_the_queue(self, at: int, limit: float) -> str:
        plant, order, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        ahead, cleaning = self._orders_ahead[at], self._cleaning[at]
        follows = at > 0 and self._campaigns[at - 1].unit == unit
        free = self._campaigns[at - 1].end if follows else 0
        release = released(plant, order, unit, self._now)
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
        calendar = self._plant.rules.calendar(unit)
        if ready + self._duration(at, unit) > limit or unit not in self._plant.rules.calendars:
            return None
        if calendar.shifts:
            return "cannot end before its unit's break"
        return "downtime on its unit holds it up"

    def _end_if_first(self, at: int, unit: int) -> float:
        ready = released(self._plant, self._campaigns[at].order, unit, self._now)
        return self._end_from(at, unit, ready)

    def _end_from(self, at: int, unit: int, ready: float) -> float:
        order = self._campaigns[at].order
        if unit not in self._plant.rules.calendars:
            return float(ready + self._duration(at, unit))
        times = [int(self._plant.batch_time[order, unit])] * self._batches_on(at, unit)
        return float(run_from(self._plant, order, unit, float(ready), times)[1][-1])

    def _duration(self, at: int, unit: int) -> int:
        plant, order = self._plant, self._campaigns[at].order
        batches = self._batches_on(at, unit)
        return int(plant.setup[order, unit] + batches * plant.batch_time[order, unit])

    def _batches_on(self, at: int, unit: int) -> int:
        campaign = self._campaigns[at]
        if unit == campaign.unit:
            return self._batches[at]
        return int(self._plant.batches[campaign.order, unit])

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
        campaigns = replace(self._schedule, plant=_without_downtime(self._plant)).campaigns
        return {order: campaigns[at].end for order, at in last_parts(campaigns).items()}


def _without_downtime(plant: ExtendedPlant) -> ExtendedPlant:
    calendars = {
        unit: replace(calendar, downtime=(), _spelt_out={})
        for unit, calendar in plant.rules.calendars.items()
    }
    return replace(plant, rules=replace(plant.rules, calendars=calendars))
