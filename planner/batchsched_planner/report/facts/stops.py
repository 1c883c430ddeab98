"""The cleanings and washes of each campaign, in a plant with stages, washes or crews."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.plain.plain_run_state import Stop, steps_of
from batchsched_planner.engine.plain.plain_timing import nominal_times, work
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.idle_units import ROUNDING
from batchsched_planner.engine.reported.running_work import RunningWork
from batchsched_planner.model.calendar import Calendar, without
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import extended
from batchsched_planner.report.facts.campaign_facts import before_each

PauseKind = Literal["cleaning", "wash", "crew_wait"]
Span = tuple[float, float]


class Pause(NamedTuple):
    """A stretch of working time in which a unit makes nothing, because of a cleaning or a wash."""

    kind: PauseKind
    start: float
    end: float
    is_within: bool  # between two batches of its campaign, and not before it


def stops_of(schedule: FixedPlan) -> list[list[Stop]]:
    """For each campaign, in the order of time.

    No log tells when a past cleaning was done, so it is put where its unit became free. Past
    washes within a campaign are left out.
    """
    plant, to_come = schedule.plant, defaultdict(list)
    for stop in schedule.stops():
        to_come[stop.task].append(stop)
    for running in schedule.progress.running(plant):
        if running.washes_to_come and not running.needs_its_crew:
            to_come[running.order] += _washes_to_come(running)
    before = before_each(plant, schedule.campaigns, schedule.progress)
    every = []
    for campaign, status, steps, last in zip(
        schedule.campaigns, schedule.statuses(), schedule.cleaning(), before, strict=True
    ):
        task, unit, stops = campaign.order, campaign.unit, []
        if status != "planned" and steps:
            calendar = plant.rules.cleaning_calendar(unit)
            start, end = work(calendar, last.free_since, steps)
            is_wash = unit in plant.rules.washes and steps >= plant.rules.washes[unit].time
            if start < (end := min(end, campaign.start)):  # It may have been cut short.
                turns = tuple(_in_working_time(calendar, [(start, end)]))
                stops.append(Stop(task, unit, start, turns, steps, is_wash, False))
        every.append(stops if status == "done" else stops + to_come[task])
    return every


def _washes_to_come(running: RunningWork) -> Iterator[Stop]:
    """Of running work that needs no crew for them, and so is not in the plan's timetable."""
    assert running.washes is not None
    plant, task, unit = running.plant, running.order, running.unit
    steps = steps_of(plant, task, unit, running.washes, nominal_times(plant, task, unit))
    washes = [at for at, step in enumerate(steps) if step.kind == "wash"]
    time = float(running.next_wash(extended(nominal_scenario(plant)))[0])
    for step in steps[washes[-len(running.washes_to_come)] :]:
        start, end = work(plant.rules.calendar(unit), time, step.length, int(step.unbroken))
        if step.kind == "wash":
            yield Stop(task, unit, time, ((start, end),), int(step.length), True, True)
        time = end


def pauses_of(schedule: FixedPlan) -> list[list[Pause]]:
    """For each campaign, in the order of time. A break cuts a pause in two."""
    return [
        [pause for stop in stops for pause in _pauses(schedule.plant, stop)]
        for stops in stops_of(schedule)
    ]


def waits_for_the_crew(plant: ExtendedPlant, stop: Stop) -> list[Span]:
    """The working time in which the unit stands ready, and its crew is elsewhere or off duty."""
    gaps = without([(stop.asked, stop.end)], list(stop.turns))
    return _in_working_time(plant.rules.calendar(stop.unit), gaps)


def _pauses(plant: ExtendedPlant, stop: Stop) -> list[Pause]:
    kind: PauseKind = "wash" if stop.is_wash else "cleaning"
    turns = _in_working_time(plant.rules.calendar(stop.unit), stop.turns)
    pauses = [Pause(kind, *span, stop.is_within) for span in turns]
    pauses += [
        Pause("crew_wait", *span, stop.is_within) for span in waits_for_the_crew(plant, stop)
    ]
    return sorted(pauses, key=lambda pause: pause.start)


def _in_working_time(calendar: Calendar, spans: Iterable[Span]) -> list[Span]:
    return [
        (float(first), float(last))
        for span in spans
        for first, last in without([span], calendar.breaks(*span).tolist())
        if last - first > ROUNDING
    ]
