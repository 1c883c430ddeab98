"""The cleanings and washes of each campaign."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from batchsched.simulator import Campaign
from batchsched_planner.engine.plain.plain_run_state import Stop
from batchsched_planner.engine.plain.plain_timing import work
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.idle_units import ROUNDING
from batchsched_planner.engine.reported.running_work import RunningWork
from batchsched_planner.model.calendar import Calendar, joined, without
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.rules import Crew
from batchsched_planner.report.facts.campaign_facts import Before, before_each

PauseKind = Literal["cleaning", "wash", "crew_wait"]
Span = tuple[float, float]


class Pause(NamedTuple):
    """A stretch of working time in which a unit makes nothing, because of a cleaning or a wash."""

    kind: PauseKind
    start: float
    end: float
    is_within: bool  # between two batches of its campaign, and not before it


def pauses_of(schedule: FixedPlan) -> list[list[Pause]]:
    """For each campaign, in the order of time. A break cuts a pause in two.

    No log tells when a past cleaning was done, so it is put where its unit became free. Past
    washes within a campaign are left out.
    """
    plant, progress, to_come = (
        schedule.plant,
        schedule.progress,
        defaultdict[int, list[Pause]](list),
    )
    for stop in schedule.stops() if plant.rules.is_multi_stage else ():
        to_come[stop.task] += _pauses(plant, stop)
    for running in progress.running(plant):
        if running.washes_to_come and not running.needs_its_crew:
            for stop in _washes_to_come(running):
                to_come[running.order] += _pauses(plant, stop)
    before, every = before_each(plant, schedule.campaigns, progress), []
    for campaign, status, steps, last in zip(
        schedule.campaigns, schedule.statuses(), schedule.cleaning(), before, strict=True
    ):
        is_timed = status == "planned" and plant.rules.is_multi_stage
        pauses = [] if is_timed else _once_free(plant, campaign, last._replace(cleaning=steps))
        every.append(pauses if status == "done" else pauses + to_come[campaign.order])
    _add_cleaning_under_way(schedule, every)
    return every


def cleaning_between(plant: ExtendedPlant, campaigns: Sequence[Campaign]) -> list[list[Pause]]:
    """The same without a plan: a unit is taken to be cleaned as soon as it is free."""
    pairs = zip(campaigns, before_each(plant, campaigns), strict=True)
    return [_once_free(plant, campaign, before) for campaign, before in pairs]


def on_duty(plant: ExtendedPlant, crew: Crew, until: float) -> list[Span]:
    """The time in which the crew could clean any of its units."""
    calendars = {plant.rules.cleaning_calendar(unit) for unit in crew.units}
    return joined(tuple(span) for each in calendars for span in each.windows(until).tolist())


def _once_free(plant: ExtendedPlant, campaign: Campaign, before: Before) -> list[Pause]:
    if not before.cleaning:
        return []
    calendar = plant.rules.cleaning_calendar(campaign.unit)
    wash = plant.rules.washes.get(campaign.unit)
    start, end = work(calendar, before.free_since, before.cleaning)
    kind: PauseKind = "wash" if wash and before.cleaning >= wash.time else "cleaning"
    spans = [(min(start, campaign.start), min(end, campaign.start))]  # It may have been cut short.
    return [Pause(kind, *span, False) for span in _in_working_time(calendar, spans)]


def _add_cleaning_under_way(schedule: FixedPlan, every: list[list[Pause]]) -> None:
    """A plan counts whole steps of cleaning, and so leaves out the step that a unit is in."""
    plant, progress, statuses = schedule.plant, schedule.progress, schedule.statuses()
    for unit, _, _, left, is_wash in progress.cleaned:
        if not left or plant.rules.crew_of(unit) or not schedule.sequences[unit]:
            continue
        own = (at for at, each in enumerate(schedule.campaigns) if each.unit == unit)
        pauses = every[next(at for at in own if statuses[at] == "planned")]
        spans = [(each.start, each.end) for each in pauses if not each.is_within]
        spans.append((progress.now, progress.idle_units(plant)[unit].free))
        goes_on_as_a_wash = spans[1:] and pauses[0].kind == "wash"
        kind: PauseKind = "wash" if is_wash or goes_on_as_a_wash else "cleaning"
        in_all = _in_working_time(plant.rules.calendar(unit), joined(spans))
        pauses[: len(spans) - 1] = [Pause(kind, *span, False) for span in in_all]


def _washes_to_come(running: RunningWork) -> Iterator[Stop]:
    """Of running work that needs no crew for them, and so is not in the plan's timetable."""
    plant, task, unit = running.plant, running.order, running.unit
    run = running.run_from_next_wash()
    time = run.time
    for step in run.to_do:
        start, end = work(plant.rules.calendar(unit), time, step.length, int(step.unbroken))
        if step.kind == "wash":
            yield Stop(task, unit, time, ((start, end),), int(step.length), True, True)
        time = end


def _pauses(plant: ExtendedPlant, stop: Stop) -> list[Pause]:
    """A unit waits in the working time in which its crew is elsewhere or off duty."""
    kind: PauseKind = "wash" if stop.is_wash else "cleaning"
    calendar = plant.rules.calendar(stop.unit)
    waits = _in_working_time(calendar, without([(stop.asked, stop.end)], list(stop.turns)))
    pauses = [Pause(kind, *span, stop.is_within) for span in _in_working_time(calendar, stop.turns)]
    pauses += [Pause("crew_wait", *span, stop.is_within) for span in waits]
    return sorted(pauses, key=lambda pause: pause.start)


def _in_working_time(calendar: Calendar, spans: Iterable[Span]) -> list[Span]:
    return [
        (float(first), float(last))
        for span in spans
        for first, last in without([span], calendar.breaks(*span).tolist())
        if last - first > ROUNDING
    ]
