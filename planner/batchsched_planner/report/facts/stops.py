"""The cleanings and washes of each campaign, in a plant with stages, washes or crews."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.plain.plain_run_state import Stop, steps_of
from batchsched_planner.engine.plain.plain_timing import nominal_times, work
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.idle_units import ROUNDING
from batchsched_planner.engine.reported.running_work import RunningWork
from batchsched_planner.model.calendar import without
from batchsched_planner.model.scenarios import extended
from batchsched_planner.report.facts.campaign_facts import before_each

PauseKind = Literal["cleaning", "wash", "crew_wait"]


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
            start, end = work(plant.rules.calendar(unit), last.free_since, steps)
            is_wash = unit in plant.rules.washes and steps >= plant.rules.washes[unit].time
            if start < (end := min(end, campaign.start)):  # It may have been cut short.
                stops.append(Stop(task, unit, start, start, start, end, steps, is_wash, False))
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
            yield Stop(task, unit, time, time, start, end, int(step.length), True, True)
        time = end


def pauses_of(schedule: FixedPlan) -> list[list[Pause]]:
    """For each campaign, in the order of time. A break cuts a pause in two."""
    return [
        [pause for stop in stops for pause in _pauses(schedule, stop)]
        for stops in stops_of(schedule)
    ]


def _pauses(schedule: FixedPlan, stop: Stop) -> Iterator[Pause]:
    calendar = schedule.plant.rules.calendar(stop.unit)
    stretches: list[tuple[PauseKind, float, float]] = [
        ("crew_wait", stop.asked, stop.served),
        ("wash" if stop.is_wash else "cleaning", stop.start, stop.end),
    ]
    for kind, start, end in stretches:
        if end - start > ROUNDING:
            for first, last in without([(start, end)], calendar.breaks(start, end).tolist()):
                yield Pause(kind, float(first), float(last), stop.is_within)
