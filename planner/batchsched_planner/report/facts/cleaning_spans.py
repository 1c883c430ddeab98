"""When a schedule's units are being cleaned, for the page's chart and for the picture."""

from collections.abc import Sequence

from batchsched.simulator import Campaign
from batchsched_planner.engine.plain.plain_timing import work
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.calendar import without
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.facts.campaign_facts import before_each


def cleaning_spans(
    plant: ExtendedPlant, campaigns: Sequence[Campaign], progress: Progress | None = None
) -> list[list[tuple[float, float]]]:
    """Before each campaign, from the moment that its unit is free. It pauses over breaks."""
    spans = []
    for campaign, before in zip(campaigns, before_each(plant, campaigns, progress), strict=True):
        calendar = plant.rules.cleaning_calendar(campaign.unit)
        start, end = map(float, work(calendar, before.free_since, before.cleaning))
        end = min(end, float(campaign.start))  # Reported work may have cut its cleaning short.
        is_cleaned = start < end
        spans.append(
            without([(start, end)], calendar.breaks(start, end).tolist()) if is_cleaned else []
        )
    return spans
