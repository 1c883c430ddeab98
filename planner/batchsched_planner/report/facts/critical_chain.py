"""The critical chain: the unbroken run of work, cleaning and waiting that decides when all is done.

It is followed backwards, from the last completion to whatever that had to wait for, and so on
until now. Where two things end at the same moment the chain forks, and all chains count alike.
"""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import TopologicalSorter
from typing import Literal, NamedTuple

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.report.facts.campaign_facts import last_parts, positions
from batchsched_planner.report.facts.stops import stops_of, waits_for_the_crew

# "work" includes the cleaning and washing for which no unit had to wait. The rest is "crew".
Use = Literal["work", "crew", "wait_after", "release"]


class Link(NamedTuple):
    use: Use
    at: int  # the position of its campaign among the schedule's
    start: float
    end: float
    share: float  # of the critical chains that pass through it


class _Event(NamedTuple):
    time: float
    kind: Literal["now", "served", "clean", "start", "end", "complete"]
    at: int = 0
    stop: int = 0  # among those of its campaign
    turn: int = 0  # among those of its stop


def critical_links(schedule: FixedPlan) -> list[Link]:
    """From now on, at nominal times. There are none if all is complete."""
    events = _Events(schedule)
    causes: dict[_Event, list[tuple[_Event, Use]]] = {events.now: []}
    to_explain = list(last := events.last_completions())
    while to_explain:
        if (event := to_explain.pop()) not in causes:
            causes[event] = [
                (cause if cause.time > events.now.time else events.now, use)
                for cause, use in events.causes(event)
            ]
            to_explain += [cause for cause, _ in causes[event]]
    graph = {event: [cause for cause, _ in own] for event, own in causes.items()}
    in_turn = list(TopologicalSorter(graph).static_order())
    chains_to: dict[_Event, int] = {}
    for event in in_turn:
        chains_to[event] = sum(chains_to[cause] for cause in graph[event]) or 1
    chains_from = defaultdict(int, dict.fromkeys(last, 1))
    for event in reversed(in_turn):
        for cause in graph[event]:
            chains_from[cause] += chains_from[event]
    every = chains_from[events.now]
    return [
        Link(use, event.at, cause.time, event.time, chains_to[cause] * chains_from[event] / every)
        for event in in_turn
        for cause, use in causes[event]
        if cause.time < event.time
    ]


class _Events:
    """What each moment of a plan has directly waited for."""

    def __init__(self, schedule: FixedPlan) -> None:
        self._schedule, self._plant = schedule, schedule.plant_left
        self._campaigns, self._statuses = schedule.campaigns, schedule.statuses()
        self._stops = stops_of(schedule)
        self._last_part = last_parts(self._campaigns, self._statuses)
        self.now = _Event(schedule.progress.now, "now")
        self._crew = {unit: crew.name for crew in self._plant.rules.crews for unit in crew.units}
        self._frees_a_cleaner: dict[tuple[str, float], list[_Event]] = defaultdict(list)
        for at, stops in enumerate(self._stops):
            for number, stop in enumerate(stops):
                for turn, (_, end) in enumerate(stop.turns if stop.unit in self._crew else ()):
                    served = self._served(at, number, turn)
                    self._frees_a_cleaner[self._crew[stop.unit], end].append(served)

    def last_completions(self) -> list[_Event]:
        completions = [self._complete(at) for at in self._last_part.values()]
        return [event for event in _latest(completions) if event.time > self.now.time]

    def causes(self, event: _Event) -> Iterator[tuple[_Event, Use]]:
        """Each with what fills the time between the two."""
        at, stops = event.at, self._stops[event.at]
        if event.kind == "complete":
            yield _Event(self._campaigns[at].end, "end", at), "wait_after"
        elif event.kind == "end":
            yield self._work_resumes(at, len(stops)), "work"
        elif event.kind == "start":
            yield from self._causes_of_start(at)
        elif event.kind == "clean":
            last_turn = len(stops[event.stop].turns) - 1
            yield self._served(at, event.stop, last_turn), self._use_of(event)
        else:
            yield from self._causes_of_turn(event)

    def _causes_of_turn(self, event: _Event) -> Iterator[tuple[_Event, Use]]:
        at, stop = event.at, self._stops[event.at][event.stop]
        if ahead := self._turns_ahead(event):
            yield from ((served, "crew") for served in ahead)
        elif event.turn:
            yield self._served(at, event.stop, event.turn - 1), self._use_of(event)
        else:
            ready = self._work_resumes(at, event.stop) if stop.is_within else self._free(at)
            yield ready, self._use_of(event)

    def _turns_ahead(self, event: _Event) -> list[_Event]:
        """Those on other units that kept the crew from beginning this turn any sooner."""
        stop = self._stops[event.at][event.stop]
        if stop.unit not in self._crew:
            return []
        ready = stop.turns[event.turn - 1][1] if event.turn else stop.asked
        breaks = self._plant.rules.cleaning_calendar(stop.unit).breaks(ready, event.time)
        # If it begins right after a break, it could have begun sooner only before that break.
        freed = breaks[-1, 0] if len(breaks) and breaks[-1, 1] == event.time else event.time
        return self._frees_a_cleaner[self._crew[stop.unit], freed] if freed > ready else []

    def _use_of(self, event: _Event) -> Use:
        has_waited = waits_for_the_crew(self._plant, self._stops[event.at][event.stop])
        return "crew" if has_waited else "work"

    def _served(self, at: int, stop: int, turn: int) -> _Event:
        return _Event(self._stops[at][stop].turns[turn][0], "served", at, stop, turn)

    def _causes_of_start(self, at: int) -> Iterator[tuple[_Event, Use]]:
        plant, campaign, stops = self._plant, self._campaigns[at], self._stops[at]
        is_cleaned = bool(stops) and not stops[0].is_within
        before = [_Event(stops[0].end, "clean", at) if is_cleaned else self._free(at)]
        earlier = plant.rules.waits_for.get(campaign.order, ())
        before += map(self._complete, positions(earlier, self._last_part))
        latest = _latest(before)
        released = max(plant.release[campaign.order], plant.unit_release[campaign.unit])
        if released > max(latest[0].time, self.now.time):
            yield self.now, "release"
        else:
            yield from ((event, "work") for event in latest)

    def _work_resumes(self, at: int, stops_over: int) -> _Event:
        if stops_over and (stop := self._stops[at][stops_over - 1]).is_within:
            return _Event(stop.end, "clean", at, stops_over - 1)
        return _Event(self._campaigns[at].start, "start", at)

    def _free(self, at: int) -> _Event:
        if at and self._campaigns[at - 1].unit == self._campaigns[at].unit:
            return _Event(self._campaigns[at - 1].end, "end", at - 1)
        return self.now

    def _complete(self, at: int) -> _Event:
        return _Event(self._schedule.completion(self._campaigns[at]), "complete", at)


def _latest(events: list[_Event]) -> list[_Event]:
    last = max((event.time for event in events), default=0)
    return [event for event in events if event.time == last]
