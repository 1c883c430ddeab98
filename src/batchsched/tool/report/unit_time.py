"""How each unit spends the time that it has left: in work, in cleaning and in idling."""

import numpy as np

from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.model.working_time import worked_by_edges


def unit_time(schedule: FixedPlan) -> dict[str, dict[str, float]]:
    """Shares of each unit's working hours from now until all is done, at nominal times.

    A setup counts as work, and the wait of a batch that does not fit before a break as idling.
    """
    plant, campaigns = schedule.plant, schedule.campaigns
    all_done = max([schedule.progress.now, *(campaign.end for campaign in campaigns)])
    orders = np.array([campaign.order for campaign in campaigns], int)
    units = np.array([campaign.unit for campaign in campaigns], int)
    starts = np.array([campaign.start for campaign in campaigns], float)
    ends = np.array([campaign.end for campaign in campaigns], float)
    cleaning, batches = np.array(schedule.cleaning()), np.array(schedule.batches())
    work = plant.setup[orders, units] + batches * plant.batch_time[orders, units]
    shares = {}
    for unit, name in enumerate(plant.units):
        # From here on, times are on a clock that stands still in the unit's breaks.
        clock, own = worked_by_edges(plant.rules.calendar(unit), all_done), units == unit
        available_from = max(schedule.progress.now, plant.unit_release[unit])
        first, last = np.interp([available_from, all_done], *clock)
        start, end = np.interp(starts[own], *clock), np.interp(ends[own], *clock)
        free = np.r_[0, end][:-1]  # Cleaning begins as soon as the unit is free.
        clean = np.minimum(free + cleaning[own], start)
        in_work = np.minimum(end - np.maximum(start, first), work[own]).clip(0).sum()
        in_cleaning = (clean - np.maximum(free, first)).clip(0).sum()
        shares[name] = _shares(float(in_work), float(in_cleaning), float(last - first))
    return shares


def _shares(work: float, cleaning: float, available: float) -> dict[str, float]:
    if available <= 0:
        return {"work": 0.0, "cleaning": 0.0, "idle": 1.0}
    idle = max(available - work - cleaning, 0)
    return {"work": work / available, "cleaning": cleaning / available, "idle": idle / available}
