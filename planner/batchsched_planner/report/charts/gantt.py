"""A timeline as a picture, with its legend."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from batchsched.simulator import Campaign
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.charts.chart_axes import mark_now, row_heights
from batchsched_planner.report.charts.gantt_marks import draw_timeline
from batchsched_planner.report.charts.pictures import check_suffix, in_our_style, write_figure
from batchsched_planner.report.facts.lateness import finished_orders, needed_by, orders_at_risk
from batchsched_planner.report.timeline import timeline_of, timeline_of_episode

MOST_PRODUCTS_IN_LEGEND = 24


def draw_gantt(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], until: float = 1
) -> list[Any]:
    """Draw an episode, at least up to the step `until`, and return the entries for a legend."""
    return draw_timeline(axes, plant, timeline_of_episode(plant, campaigns, until))


@in_our_style()
def gantt_pixels(plant: ExtendedPlant, campaigns: Sequence[Campaign]) -> Any:
    figure = Figure((8, 4), dpi=80, layout="constrained")
    draw_gantt(figure.subplots(), plant, campaigns)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]


@in_our_style()
def save_gantt(path: Path, schedule: FixedPlan) -> None:
    check_suffix(path)
    plant, campaigns = schedule.plant, schedule.campaigns
    at_risk = set(
        orders_at_risk(schedule.tested, finished_orders(schedule)) if plant.uncertain else ()
    )
    dates = [
        needed_by(plant, order) for order in plant.order_book if plant.orders[order] in at_risk
    ]
    timeline = timeline_of(schedule, at_risk, dates)
    stretch = 1.5 if plant.rules.calendars else 1.1  # Breaks take room.
    in_a_row = len(campaigns) / len(plant.units)
    if plant.routes:  # One stage may have far fewer units than the others.
        in_a_row = max([in_a_row, *(0.6 * np.bincount([each.unit for each in campaigns]))])
    width, rows = min(max(10, stretch * in_a_row), 60), row_heights(timeline.lanes).max() + 1
    figure = Figure((width, 1.4 + 0.8 * rows), layout="constrained")
    axes = figure.subplots()
    entries = draw_timeline(axes, plant, timeline)
    if schedule.progress.now:
        mark_now(axes, plant, schedule.progress.now)
    colours = {bar.product: bar.colour for bar in timeline.bars[: len(campaigns)]}
    if len(colours) <= MOST_PRODUCTS_IN_LEGEND:
        entries += [Patch(color=colours[product], label=product) for product in sorted(colours)]
    _add_legend(figure, entries)
    write_figure(figure, path)


def _add_legend(figure: Figure, entries: list[Any]) -> None:
    """In as many columns as fit. The figure grows by its height, so that the bars keep theirs.

    The labels are set afterwards, since a legend drops any that begins with an underscore.
    """
    blanks = ["."] * len(entries)
    for columns in range(6, 0, -1):
        legend = figure.legend(
            entries, blanks, loc="outside lower center", ncols=columns, frameon=False
        )
        for text, entry in zip(legend.get_texts(), entries, strict=True):
            text.set(text=entry.get_label(), parse_math=False)
        width, height = np.array(legend.get_window_extent().size) / figure.dpi
        if width <= figure.get_figwidth() or columns == 1:
            figure.set_figheight(figure.get_figheight() + height)
            return
        legend.remove()
