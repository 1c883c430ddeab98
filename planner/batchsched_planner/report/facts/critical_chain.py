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
from batchsched_planner.report.facts.stops import stops_of

# "work" includes the cleaning and washing for which no unit had to queue. The rest is "crew".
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
                if stop.unit in self._crew:
                    served = _Event(stop.served, "served", at, number)
                    self._frees_a_cleaner[self._crew[stop.unit], stop.end].append(served)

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
            stop = stops[event.stop]
            served = _Event(stop.served, "served", at, event.stop)
            yield served, "crew" if stop.served > stop.asked else "work"
        elif (stop := stops[event.stop]).served > stop.asked:
            ahead = self._frees_a_cleaner.get((self._crew[stop.unit], stop.served), [self.now])
            yield from ((served, "crew") for served in ahead)
        else:
            yield self._work_resumes(at, event.stop) if stop.is_within else self._free(at), "work"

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
