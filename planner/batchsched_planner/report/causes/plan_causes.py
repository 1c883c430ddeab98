"""Why an order is late even if all goes as listed. The first cause in the list that holds is named.

A cause holds if the order would be in time without it, or if it alone makes the order late. Last
in the list is the order's queue or, in multi-stage work, the longest wait on its way.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batchsched.simulator import released
from batchsched_planner.engine.plain.plain_timing import run_from, work
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted, length_text
from batchsched_planner.report.facts.campaign_facts import (
    before_each,
    last_parts,
    positions,
    working_times,
)
from batchsched_planner.report.facts.lateness import needed_by
from batchsched_planner.report.facts.stops import Pause, pauses_of

_DOWNTIME = "downtime on its unit holds it up"
_TOO_LITTLE_LEFT = "too little time is left for the rest"
_PAUSES = {
    "cleaning": "loses {} to cleaning",
    "wash": "loses {} to washing",
    "crew_wait": "waits {} for the crew",
}


def at_stage(plant: ExtendedPlant, task: int) -> str:
    """To end a sentence with. It is empty for an order of one stage."""
    return f" at stage {plant.stage_name(task)}" if len(plant.route(task)) > 1 else ""


class _Late(NamedTuple):
    """An order, by its last task."""

    task: int
    unit: int
    at: int
    limit: float  # the time that it misses
    begun: list[int]  # the campaigns of its route that are done or running
    planned: list[int]  # and the others


class PlanCauses:
    """`at` is the position of a campaign among the schedule's."""

    def __init__(self, schedule: FixedPlan) -> None:
        self._schedule, self._plant = schedule, schedule.plant_left
        self._campaigns, self._statuses = schedule.campaigns, schedule.statuses()
        self._now, self._working_times = schedule.progress.now, working_times(schedule)
        self._cleaning, self._batches = schedule.cleaning(), schedule.batches()
        self._last_part = last_parts(self._campaigns, self._statuses)
        self._before = before_each(schedule.plant, self._campaigns, schedule.progress)

    def cause(self, at: int, limit: float) -> str:
        plant, task, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        if plant.horizon_is_given and limit == plant.horizon < needed_by(plant, task):
            return "does not fit within the horizon"
        if limit <= self._now:
            return "is already overdue"
        route = positions(plant.route(task), self._last_part)
        planned = [each for each in route if self._statuses[each] == "planned"]
        late = _Late(task, unit, at, limit, [e for e in route if e not in planned], planned)
        if plant.rules.is_multi_stage:
            causes = [self._work_left if late.begun else self._own_work, self._longest_wait]
        elif late.begun:
            causes = [self._running_work]
        else:
            causes = [self._slower_unit, self._own_work, self._break_even_if_first, self._queue]
        found = (cause(late) for cause in [self._rule_of_the_plant, *causes])
        return next(filter(None, found), "little slack for delays")

    def _rule_of_the_plant(self, late: _Late) -> str | None:
        """One without which the same plan would be in time."""
        return next((cause for cause, ends in self._eased if ends[late.task] <= late.limit), None)

    def _slower_unit(self, late: _Late) -> str | None:
        """If it would be late even as the first on its own unit, and not so on a faster one."""
        plant, task = self._plant, late.task
        is_faster = plant.can_make[task] & (plant.duration[task] < self._working_times[late.at])
        own, *on_faster = (
            run_from(plant, task, unit, float(released(plant, task, unit, self._now)))[1][-1]
            for unit in [late.unit, *np.flatnonzero(is_faster).tolist()]
        )
        return "runs on a slower unit" if min(on_faster, default=own) <= late.limit < own else None

    def _own_work(self, late: _Late) -> str | None:
        """If it would be late even with the plant to itself, and no break."""
        plant, first = self._plant, self._campaigns[late.planned[0]]
        task, (work, waits) = first.order, self._work_and_waits(late.planned)
        if self._now + work > late.limit:
            if task in plant.rules.part_made:
                return _TOO_LITTLE_LEFT
            if self._now + plant.duration[task, plant.can_make[task]].min() > late.limit:
                return "due too soon for any unit"
            return "due too soon for its work on these units"
        if plant.release[task] + work > late.limit:
            is_fixed = task in plant.rules.fixed_starts
            return "its fixed start leaves too little time" if is_fixed else "released too late"
        if plant.unit_release[first.unit] + work > late.limit:
            return f"its unit{at_stage(plant, task)} is ready too late"
        if max(plant.release[task], self._now) + work + waits > late.limit:
            return self._wait_in_the_way(late.planned)
        last = self._last_before(task)
        if last is not None and self._complete(last) + work + waits > late.limit:
            return f"waits for order {plant.order_name(self._campaigns[last].order)}"
        return None

    def _work_left(self, late: _Late) -> str | None:
        """The same, for an order that has begun."""
        last, (work, waits) = late.begun[-1], self._work_and_waits(late.planned)
        if max(self._complete(last), self._now) + work + waits <= late.limit:
            return None
        if max(self._campaigns[last].end, self._now) + work <= late.limit:
            return self._wait_in_the_way([last, *late.planned])
        return _TOO_LITTLE_LEFT

    def _running_work(self, late: _Late) -> str | None:
        start = self._campaigns[late.at].start
        if start + self._working_times[late.at] > late.limit:
            return "has begun too late"
        return self._break_in_the_way(late, start) or "is running slower than listed"

    def _break_even_if_first(self, late: _Late) -> str | None:
        return self._break_in_the_way(late, released(self._plant, late.task, late.unit, self._now))

    def _queue(self, late: _Late) -> str | None:
        plant, ahead, cleaning = self._plant, self._orders_ahead[late.at], self._cleaning[late.at]
        free = self._before[late.at].free_since
        release = released(plant, late.task, late.unit, self._now)
        # A short cleaning may tip an order over, but the queue is then the better reason.
        is_long = cleaning >= self._working_times[late.at] / 2
        if not ahead or (is_long and self._end_from(late, max(free, release), plant) <= late.limit):
            return "long cleaning before it" if is_long else "waits for its unit to be cleaned"
        clean = work(plant.rules.calendar(late.unit), free, cleaning)[1]
        if in_break := self._break_in_the_way(late, max(clean, release)):
            return in_break
        if plant.can_make[late.task].sum() == 1:
            return "waits for its only unit"
        return f"waits behind {counted(ahead, 'order')} on its unit"

    def _longest_wait(self, late: _Late) -> str | None:
        delays = [delay for at in [*late.begun, *late.planned] for delay in self._delays(at)]
        return max(delays)[1] if delays else None

    def _break_in_the_way(self, late: _Late, ready: float) -> str | None:
        """If it would be on time, were its unit to work on from the moment that it is ready."""
        without_a_break = ready + self._working_times[late.at]
        if not without_a_break <= late.limit < self._end_from(late, ready, self._plant):
            return None
        if self._end_from(late, ready, self._plant_without_downtime) <= late.limit:
            return _DOWNTIME
        return "cannot end before its unit's break"

    def _end_from(self, late: _Late, ready: float, plant: ExtendedPlant) -> float:
        """Running work may make only a part of the plant's order."""
        batches = self._batches[late.at]
        each = (self._working_times[late.at] - plant.setup[late.task, late.unit]) / batches
        return float(run_from(plant, late.task, late.unit, float(ready), [each] * batches)[1][-1])

    def _wait_in_the_way(self, route: list[int]) -> str:
        longest = max(route, key=self._wait_after)
        stage = at_stage(self._plant, self._campaigns[longest].order)
        return f"the wait after its work{stage} leaves too little time"

    def _delays(self, at: int) -> Iterator[tuple[float, str]]:
        """What the order loses at one stage, from when it could begin there."""
        plant, campaign = self._plant, self._campaigns[at]
        if self._statuses[at] == "done":
            return
        task, unit = campaign.order, campaign.unit
        ready, lost = max(float(plant.release[task]), self._now), {}
        if (last := self._last_before(task)) is not None:
            if task == plant.route(task)[0] and self._complete(last) > ready:
                name = plant.order_name(self._campaigns[last].order)
                steps = self._complete(last) - ready
                yield steps, f"waits {length_text(plant, steps)} for order {name}"
            ready = max(ready, self._complete(last))
        if (free := self._before[at].free_since) > ready:
            lost["waits {} behind other orders"], ready = free - ready, free
        if (released := float(plant.unit_release[unit])) > ready:
            lost["waits {} for its unit's release"], ready = released - ready, released
        pauses = dict.fromkeys(_PAUSES.values(), 0.0)
        for pause in self._pauses[at]:
            pauses[_PAUSES[pause.kind]] += max(pause.end - max(pause.start, ready), 0)
        if unit in plant.rules.calendars:
            rest = campaign.end - ready - sum(pauses.values())
            lost["loses {} to breaks"] = rest - self._working_times[at]
        for words, steps in (lost | pauses).items():
            if steps > 0:
                yield steps, words.format(length_text(plant, steps)) + at_stage(plant, task)

    def _work_and_waits(self, route: list[int]) -> tuple[float, float]:
        return sum(self._working_times[at] for at in route), sum(map(self._wait_after, route))

    def _last_before(self, task: int) -> int | None:
        """Of the campaigns that it waits for, the one that is complete last."""
        others = positions(self._plant.rules.waits_for.get(task, ()), self._last_part)
        return max(others, key=self._complete, default=None)

    def _wait_after(self, at: int) -> float:
        return self._complete(at) - self._campaigns[at].end

    def _complete(self, at: int) -> float:
        return self._schedule.completion(self._campaigns[at])

    @cached_property
    def _eased(self) -> list[tuple[str, dict[int, float]]]:
        """For each rule, its sentence, and when the tasks would be complete without it."""
        plant, eased = self._schedule.plant, []
        rules = plant.rules
        for crew in rules.crews:
            others = tuple(each for each in rules.crews if each != crew)
            cause = f"waiting for crew {crew.name} holds it up"
            eased.append((cause, replace(plant, rules=replace(rules, crews=others))))
        if any(calendar.downtime for calendar in rules.calendars.values()):
            cause = "downtime holds it up" if rules.is_multi_stage else _DOWNTIME
            eased.append((cause, _without_downtime(plant)))
        if rules.washes:
            eased.append(("washes hold it up", replace(plant, rules=replace(rules, washes={}))))
        return [(cause, _completion(replace(self._schedule, plant=each))) for cause, each in eased]

    @cached_property
    def _orders_ahead(self) -> list[int]:
        """Of each campaign, those on its unit that are not yet done."""
        ahead, so_far = [], [0] * len(self._plant.units)
        for campaign, status in zip(self._campaigns, self._statuses, strict=True):
            ahead.append(so_far[campaign.unit])
            so_far[campaign.unit] += status != "done"
        return ahead

    @cached_property
    def _pauses(self) -> list[list[Pause]]:
        return pauses_of(self._schedule)

    @cached_property
    def _plant_without_downtime(self) -> ExtendedPlant:
        return _without_downtime(self._plant)


def _without_downtime(plant: ExtendedPlant) -> ExtendedPlant:
    calendars = {
        unit: replace(calendar, downtime=(), unplanned=(), _spelt_out={})
        for unit, calendar in plant.rules.calendars.items()
    }
    return replace(plant, rules=replace(plant.rules, calendars=calendars))


def _completion(plan: FixedPlan) -> dict[int, float]:
    parts = last_parts(plan.campaigns, plan.statuses())
    return {task: plan.completion(plan.campaigns[at]) for task, at in parts.items()}
