"""What a Gantt chart adds for stages, waits, washes and crews. Each function that draws returns
its entries for a legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from batchsched.simulator import Campaign
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.charts.chart_axes import on_axis, row_heights
from batchsched_planner.report.charts.chart_boxes import BAR, CLEANING, add_hatched, boxes_of
from batchsched_planner.report.colours import colours_of
from batchsched_planner.report.facts.stops import Pause, PauseKind

WASH: dict[str, Any] = {"facecolor": "#007766", "lw": 0}
CREW_WAIT: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": "#CC3311",
    "hatch": "xxxxxx",
    "lw": 0,
}
WAIT: dict[str, Any] = {"lw": 2, "zorder": 2.7}
NEXT_STAGE: dict[str, Any] = {"lw": 0.8, "zorder": 0.8}  # behind the bars
AFTER: dict[str, Any] = NEXT_STAGE | {"ls": (0, (3, 2))}
PAUSE_WITHIN = (
    0.12  # It fills its bar from this far below the middle, and leaves room for the name.
)
MOST_LINKS = 100  # More would be a tangle.

# A task, which gives the colour, and the step and the height of each end.
Segment = tuple[int, float, float, float, float]


def completion(plant: ExtendedPlant, campaign: Campaign) -> float:
    return campaign.end + int(plant.wait_after[campaign.order, campaign.unit])


def draw_pauses(
    axes: Axes,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    pauses: Sequence[Sequence[Pause]],
) -> list[Patch]:
    styles: dict[PauseKind, Any] = {"cleaning": CLEANING, "wash": WASH, "crew_wait": CREW_WAIT}
    for kind, style in styles.items():
        for is_within, top, bottom in (False, -0.18, 0.18), (True, PAUSE_WITHIN, BAR):
            spans = [
                (campaign.unit, pause.start, pause.end)
                for campaign, own in zip(campaigns, pauses, strict=True)
                for pause in own
                if (pause.kind, pause.is_within) == (kind, is_within)
            ]
            add_hatched(axes, boxes_of(plant, spans, top, bottom), zorder=1.5, **style)
    washes = [Patch(label="wash", **WASH)] if plant.rules.washes else []
    return washes + [Patch(label="waiting for the crew", **CREW_WAIT)] * bool(plant.rules.crews)


def draw_routes(axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign]) -> list[Line2D]:
    """The wait after each bar, and a line from there to the work that has waited for it."""
    if not plant.rules.is_multi_stage:
        return []
    row, of_task = row_heights(plant), {campaign.order: campaign for campaign in campaigns}
    waits: list[Segment] = []
    stages: list[Segment] = []
    afters: list[Segment] = []
    # Waits may overlap, since they hold no unit, so neighbours take turns between two heights.
    for turn, each in enumerate(sorted(campaigns, key=lambda each: (each.unit, each.start))):
        if (complete := completion(plant, each)) > each.end:
            height = row[each.unit] + BAR + 0.05 + 0.06 * (turn % 2)
            waits.append((each.order, each.end, height, complete, height))
    wait_heights = {task: height for task, _, height, _, _ in waits}
    for each in campaigns:
        for task in filter(of_task.__contains__, plant.rules.waits_for.get(each.order, ())):
            earlier = of_task[task]
            edge = BAR if row[each.unit] > row[earlier.unit] else -BAR
            leaves = wait_heights.get(task, row[earlier.unit] + edge)
            arrives = row[each.unit] - edge
            if each.unit == earlier.unit:
                leaves = wait_heights.get(task, arrives)
            is_own = plant.last_task[task] == plant.last_task[each.order]
            link = task, completion(plant, earlier), leaves, each.start, arrives
            (stages if is_own else afters).append(link)
    entries = _draw_lines(axes, plant, waits, "wait after", WAIT)
    if len(stages) <= MOST_LINKS:
        entries += _draw_lines(axes, plant, stages, "on to the next stage", NEXT_STAGE)
    if len(afters) <= MOST_LINKS:
        entries += _draw_lines(axes, plant, afters, "on to an order that is after it", AFTER)
    return entries


def _draw_lines(
    axes: Axes, plant: ExtendedPlant, lines: Sequence[Segment], label: str, style: dict[str, Any]
) -> list[Line2D]:
    if not lines:
        return []
    table, colours = np.array(lines, float), colours_of(plant)
    ends: Any = np.dstack([on_axis(plant, table[:, [1, 3]]), table[:, [2, 4]]])
    darker = [0.7 * np.array(to_rgb(colours[plant.product[line[0]]])) for line in lines]
    axes.add_collection(LineCollection(ends, colors=darker, **style), autolim=False)
    return [Line2D([], [], label=label, color="0.4", **style)]
