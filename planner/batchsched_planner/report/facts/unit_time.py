"""How each unit spends the time that it has left: in work, in cleaning and in idling."""

import numpy as np

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.report.facts.campaign_facts import all_done, working_times
from batchsched_planner.report.facts.stops import pauses_of


def unit_time(schedule: FixedPlan) -> dict[str, dict[str, float]]:
    """Shares of each unit's working hours from now until all is done, at nominal times.

    A setup counts as work, and the wait of a batch that does not fit before a break as idling.
    Washes count as cleaning, and the wait for a crew is set apart.
    """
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
