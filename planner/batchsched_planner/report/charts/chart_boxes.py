"""The boxes that a Gantt chart is made of."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from batchsched.simulator import Campaign
from batchsched.support.arrays import FloatArray
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.charts.chart_axes import on_axis, row_heights

BAR = 0.28  # how far a bar reaches above and below the middle of its row
CLEANING: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.35", "hatch": "//////", "lw": 0}

Span = tuple[int, float, float]  # a unit, and two steps


def boxes_of(plant: ExtendedPlant, spans: Sequence[Span], top: float, bottom: float) -> FloatArray:
    """(spans, 4, 2) the corners of each. `top` and `bottom` count from the middle of the row."""
    units, starts, ends = np.array(spans, float).reshape(-1, 3).T
    along = on_axis(plant, np.column_stack([starts, ends, ends, starts]))
    return np.dstack(
        [along, row_heights(plant)[units.astype(int), None] + [top, top, bottom, bottom]]
    )


def spans_of(campaigns: Sequence[Campaign]) -> list[Span]:
    return [(campaign.unit, campaign.start, campaign.end) for campaign in campaigns]


def add_boxes(axes: Axes, boxes: Any, **style: Any) -> None:
    axes.add_collection(PolyCollection(boxes, **style), autolim=False)


def add_hatched(axes: Axes, boxes: FloatArray, **style: Any) -> None:
    """In a collection, the hatching would be made anew for each box."""
    axes.add_artist(PathPatch(Outline.make_compound_path_from_polys(boxes), **style))
