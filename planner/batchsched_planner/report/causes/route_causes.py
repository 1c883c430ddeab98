"""Why an order is late even if all goes as listed, in a plant with stages, washes or crews.

Its own route is tried first, then the same plan without the crews' limit, the downtime or the
washes. If none of these explains it, the longest wait on its way through the plant is named.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import length_text
from batchsched_planner.report.causes.plan_causes import without_downtime
from batchsched_planner.report.facts.campaign_facts import (
    before_each,
    last_parts,
    positions,
    working_times,
)
from batchsched_planner.report.facts.lateness import needed_by
from batchsched_planner.report.facts.stops import Pause, pauses_of

_PAUSES = {
    "cleaning": "loses {} to cleaning",
    "wash": "loses {} to washing",
    "crew_wait": "waits {} for the crew",
}


def at_stage(plant: ExtendedPlant, task: int) -> str:
    """To end a sentence with. It is empty for an order of one stage."""
    return f" at stage {plant.stage_name(task)}" if len(plant.route(task)) > 1 else ""


class RouteCauses:
    """`at` is the position of a campaign among the schedule's, and `limit` the time it misses."""

    def __init__(self, schedule: FixedPlan) -> None:
        self._schedule, self._plant = schedule, schedule.plant_left
        self._campaigns, self._statuses = schedule.campaigns, schedule.statuses()
        self._now, self._working_times = schedule.progress.now, working_times(schedule)
        self._last_part = last_parts(self._campaigns, self._statuses)
        self._before = before_each(schedule.plant, self._campaigns, schedule.progress)

    def cause(self, at: int, limit: float) -> str:
        plant, order = self._plant, self._campaigns[at].order
        if plant.horizon_is_given and limit == plant.horizon < needed_by(plant, order):
            return "does not fit within the horizon"
        if limit <= self._now:
            return "is already overdue"
        route = positions(plant.route(order), self._last_part)
        if cause := self._cause_with_no_queue(route, limit):
            return cause
        for cause, eased in self._eased_plans:
            if eased.timetable.completion[order] <= limit:
                return cause
        delays = [delay for each in route for delay in self._delays(each)]
        return max(delays, default=(0, "little slack for delays"))[1]

    def _cause_with_no_queue(self, route: list[int], limit: float) -> str | None:
        """For an order that would be late even if it had the plant to itself."""
        plant, first = self._plant, self._campaigns[route[0]].order
        planned = [at for at in route if self._statuses[at] == "planned"]
        begun = [at for at in route if at not in planned]
        work = sum(self._working_times[at] for at in planned)
        waits = [self._complete(at) - self._campaigns[at].end for at in planned]
        if begun:
            ready = max(self._complete(begun[-1]), self._now)
            if ready + work + sum(waits) <= limit:
                return None
            if max(self._campaigns[begun[-1]].end, self._now) + work <= limit:
                return self._wait_in_the_way([begun[-1], *planned])
            return "too little time is left for the rest"
        ready = max(plant.release[first], self._now)
        if self._now + work > limit:
            return "due too soon for its work on these units"
        if ready + work > limit:
            is_fixed = first in plant.rules.fixed_starts
            return "its fixed start leaves too little time" if is_fixed else "released too late"
        if ready + work + sum(waits) > limit:
            return self._wait_in_the_way(planned)
        others = positions(plant.rules.waits_for.get(first, ()), self._last_part)
        last = max(others, key=self._complete, default=None)
        if last is not None and self._complete(last) + work + sum(waits) > limit:
            return f"waits for order {plant.order_name(self._campaigns[last].order)}"
        return None

    def _wait_in_the_way(self, route: list[int]) -> str:
        longest = max(route, key=lambda at: self._complete(at) - self._campaigns[at].end)
        stage = at_stage(self._plant, self._campaigns[longest].order)
        return f"the wait after its work{stage} leaves too little time"

    @cached_property
    def _eased_plans(self) -> list[tuple[str, FixedPlan]]:
        plant, eased = self._schedule.plant, []
        rules = plant.rules
        for crew in rules.crews:
            others = tuple(each for each in rules.crews if each != crew)
            cause = f"waiting for crew {crew.name} holds it up"
            eased.append((cause, replace(plant, rules=replace(rules, crews=others))))
        if any(calendar.downtime for calendar in rules.calendars.values()):
            eased.append(("downtime holds it up", without_downtime(plant)))
        if rules.washes:
            eased.append(("washes hold it up", replace(plant, rules=replace(rules, washes={}))))
        return [(cause, replace(self._schedule, plant=each)) for cause, each in eased]

    def _delays(self, at: int) -> Iterator[tuple[float, str]]:
        """What the order loses at one stage, from when it could begin there."""
        plant, campaign = self._plant, self._campaigns[at]
        if self._statuses[at] == "done":
            return
        task, unit = campaign.order, campaign.unit
        ready, lost = max(float(plant.release[task]), self._now), {}
        if others := positions(plant.rules.waits_for.get(task, ()), self._last_part):
            last = max(others, key=self._complete)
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

    @cached_property
    def _pauses(self) -> list[list[Pause]]:
        return pauses_of(self._schedule)

    def _complete(self, at: int) -> float:
        return self._schedule.completion(self._campaigns[at])
