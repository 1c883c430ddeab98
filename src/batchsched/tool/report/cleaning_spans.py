"""When a schedule's units are being cleaned, for a chart."""

from bisect import bisect_right

from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.plain_timing import work
from batchsched.tool.model.calendar import without


def cleaning_spans(schedule: FixedPlan) -> list[list[tuple[float, float]]]:
    """Before each campaign, from the moment that its unit is free. It pauses for breaks."""
    ends_on: list[list[float]] = [[] for _ in schedule.plant.units]
    for campaign in schedule.campaigns:
        ends_on[campaign.unit].append(campaign.end)
    for departed in schedule.progress.departed:
        ends_on[departed.unit].append(departed.end)
    for ends in ends_on:
        ends.sort()
    spans = []
    for campaign, steps in zip(schedule.campaigns, schedule.cleaning(), strict=True):
        calendar, ends = schedule.plant.rules.calendar(campaign.unit), ends_on[campaign.unit]
        ended_before = bisect_right(ends, campaign.start)
        start = ends[ended_before - 1] if ended_before else 0
        end = min(work(calendar, start, steps)[1], campaign.start)
        breaks = calendar.breaks(start, end).tolist() if end > start else []
        spans.append(without([(float(start), float(end))], breaks))
    return spans
