"""How each unit spends the time that it has left: in work, in cleaning and in idling."""

import numpy as np

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.working_time import worked_by_edges
from batchsched_planner.report.facts.campaign_facts import all_done, before_each, working_times
from batchsched_planner.report.facts.stages import has_links
from batchsched_planner.report.facts.stops import pauses_of


def unit_time(schedule: FixedPlan) -> dict[str, dict[str, float]]:
    """Shares of each unit's working hours from now until all is done, at nominal times.

    A setup counts as work, and the wait of a batch that does not fit before a break as idling.
    """
    plant, campaigns = schedule.plant, schedule.campaigns
    if has_links(plant):
        return _with_links(schedule)
    until = all_done(schedule)
    units = np.array([campaign.unit for campaign in campaigns], int)
    starts = np.array([campaign.start for campaign in campaigns], float)
    ends = np.array([campaign.end for campaign in campaigns], float)
    cleaning, work = np.array(schedule.cleaning()), np.array(working_times(schedule))
    before = before_each(plant, campaigns, schedule.progress)
    free_since = np.array([each.free_since for each in before], float)
    shares = {}
    for unit, name in enumerate(plant.units):
        # From here on, times are on a clock that stands still in the unit's breaks.
        clock, own = worked_by_edges(plant.rules.calendar(unit), until), units == unit
        available_from = max(schedule.progress.now, plant.unit_release[unit])
        first, last = np.interp([available_from, until], *clock)
        start, end = np.interp(starts[own], *clock), np.interp(ends[own], *clock)
        free = np.interp(free_since[own], *clock)  # Cleaning begins as soon as the unit is free.
        clean = np.minimum(free + cleaning[own], start)
        in_work = np.minimum(end - np.maximum(start, first), work[own]).clip(0).sum()
        in_cleaning = (clean - np.maximum(free, first)).clip(0).sum()
        shares[name] = _shares(float(in_work), float(in_cleaning), float(last - first))
    return shares


def _with_links(schedule: FixedPlan) -> dict[str, dict[str, float]]:
    """Washes count as cleaning. The wait for a crew is set apart from idling."""
    plant, now, until = schedule.plant, schedule.progress.now, all_done(schedule)
    work, cleaning, crew_wait = np.zeros((3, len(plant.units)))
    available_from = plant.unit_release.astype(float).clip(now, until)
    for campaign, status, steps, pauses in zip(
        schedule.campaigns,
        schedule.statuses(),
        working_times(schedule),
        pauses_of(schedule),
        strict=True,
    ):
        unit, within = campaign.unit, 0.0
        for pause in pauses:
            length = max(pause.end - max(pause.start, available_from[unit]), 0)
            (crew_wait if pause.kind == "crew_wait" else cleaning)[unit] += length
            within += length * pause.is_within
        if status == "planned":
            work[unit] += steps
        elif campaign.end > now:
            left = plant.rules.calendar(unit).working_time(max(campaign.start, now), campaign.end)
            work[unit] += np.clip(left - within, 0, steps)
    shares = {}
    for unit, name in enumerate(plant.units):
        available = plant.rules.calendar(unit).working_time(available_from[unit], until)
        shares[name] = own = _shares(float(work[unit]), float(cleaning[unit]), available)
        if plant.rules.crews:
            own["crew_wait"] = float(crew_wait[unit] / (available or 1))
            own["idle"] = max(own.pop("idle") - own["crew_wait"], 0.0)
    return shares


def _shares(work: float, cleaning: float, available: float) -> dict[str, float]:
    if available <= 0:
        return {"work": 0.0, "cleaning": 0.0, "idle": 1.0}
    idle = max(available - work - cleaning, 0)
    return {"work": work / available, "cleaning": cleaning / available, "idle": idle / available}
