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
    columns = schedule.campaigns, schedule.statuses(), working_times(schedule), pauses_of(schedule)
    for campaign, status, steps, pauses in zip(*columns, strict=True):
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
        used = {"work": work[unit], "cleaning": cleaning[unit]}
        used |= {"crew_wait": crew_wait[unit]} if plant.rules.crews else {}
        own = {use: float(steps / available) if available else 0.0 for use, steps in used.items()}
        shares[name] = own | {"idle": max(1 - sum(own.values()), 0.0)}
    return shares
