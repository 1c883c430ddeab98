"""A Gantt chart of one episode."""

from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.simulator import Campaign, cleaning_time

BAR_HEIGHT = 0.46  # of the distance between two units
ON_TIME: dict[str, Any] = {"edgecolor": "0.4", "linewidth": 0.4}
LATE: dict[str, Any] = {"edgecolor": "black", "linewidth": 1.5}
CLEANING: dict[str, Any] = {
    "facecolor": "white",
    "edgecolor": "0.4",
    "linewidth": 0.4,
    "hatch": "//////",
}
DUE: dict[str, Any] = {"color": "0.25", "linewidth": 0.6, "marker": "d", "markersize": 3}


def draw_gantt(
    axes: Axes, plant: Plant, campaigns: Sequence[Campaign], until: float = 0
) -> list[Artist]:
    """Draw at least the steps up to `until`. Returns the entries for a legend."""
    colours, step = matplotlib.colormaps["Set3"], plant.time_step
    for unit, product in enumerate(plant.last_product):
        free = 0.0
        for turn, campaign in enumerate(each for each in campaigns if each.unit == unit):
            order, start, end = campaign.order, campaign.start * step, campaign.end * step
            if cleaning := cleaning_time(plant, order, unit, product) * step:
                axes.barh(unit, cleaning, BAR_HEIGHT, free, zorder=0.9, **CLEANING)
            product, free, due = plant.product[order], end, plant.due[order]
            look = {"facecolor": colours(product % colours.N)} | (
                LATE if campaign.end > due else ON_TIME
            )
            axes.barh(unit, end - start, BAR_HEIGHT, start, **look)
            axes.text(
                (start + end) / 2, unit, plant.orders[order], ha="center", va="center", size=7
            )
            if due != NO_DUE_DATE:
                # The lines of one unit take turns in three lanes, so that they stay apart.
                edge = unit - BAR_HEIGHT / 2
                lane = edge - 0.11 * (1 + turn % 3)
                path = [end, end, due * step], [edge, lane, lane]
                axes.add_line(Line2D(*path, markevery=[2], **DUE))
            until = max(until, campaign.end, due if due != NO_DUE_DATE else 0)
    axes.set_yticks(range(len(plant.units)), plant.units)
    axes.set(xlim=(0, 1.02 * until * step), ylim=(len(plant.units) - 0.6, -0.75))
    axes.set_xlabel(f"Time ({plant.time_unit})")
    return [
        Patch(label="cleaning", **CLEANING),
        Patch(label="late order", facecolor="white", **LATE),
        Line2D([], [], label="due date, joined to the order's end", **DUE),
    ]
