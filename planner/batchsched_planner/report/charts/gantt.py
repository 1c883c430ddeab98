"""Gantt charts, with labelled bars and cleaning.

All marks of a kind are drawn as one, since matplotlib spends milliseconds on each separate mark.
"""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from batchsched.simulator import Campaign
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.charts.bar_labels import BarLabels, Label
from batchsched_planner.report.charts.chart_axes import format_axes, mark_now, on_axis, row_heights
from batchsched_planner.report.charts.chart_boxes import (
    BAR,
    CLEANING,
    add_boxes,
    add_hatched,
    boxes_of,
    spans_of,
)
from batchsched_planner.report.charts.gantt_links import (
    PAUSE_WITHIN,
    completion,
    draw_pauses,
    draw_routes,
)
from batchsched_planner.report.charts.pictures import check_suffix, in_our_style, write_figure
from batchsched_planner.report.colours import COLOURS, colours_of
from batchsched_planner.report.facts.campaign_facts import last_parts
from batchsched_planner.report.facts.cleaning_spans import cleaning_spans
from batchsched_planner.report.facts.lateness import RISKY, needed_by
from batchsched_planner.report.facts.stages import unit_groups
from batchsched_planner.report.facts.stops import Pause

LEADER: dict[str, Any] = {"color": "0.15", "lw": 0.6}  # from an order's end to its date
DUE: dict[str, Any] = {"color": "0.15", "marker": "d", "ms": 3.2, "mew": 0}
ON_TIME: dict[str, Any] = {"edgecolor": "white", "lw": 0.5}
LATE: dict[str, Any] = {"edgecolor": "black", "lw": 1.8}
RUNNING: dict[str, Any] = {"facecolor": "#004488", "lw": 0, "zorder": 2.6}
BREAK: dict[str, Any] = {"facecolor": "0.55", "alpha": 0.4, "lw": 0, "zorder": 2.5}
AT_RISK: dict[str, Any] = {"color": "#B2182B", "marker": "^", "ms": 6, "ls": "", "zorder": 4}
DEADLINE: dict[str, Any] = {"color": "black", "marker": "X", "ms": 6, "mew": 0, "ls": ""}
MOST_PRODUCTS_IN_LEGEND = 24


def draw_gantt(
    axes: Axes,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    font_size: float = 8,
    until: float = 1,
    statuses: Sequence[str] | None = None,
    progress: Progress | None = None,
    pauses: Sequence[Sequence[Pause]] | None = None,
) -> list[Any]:
    """Draw on the axes, at least up to the step `until`, and return the entries for a legend.

    `statuses` say of each campaign whether it is "done", "running" or "planned". Without the
    `pauses` of each, a unit is taken to be cleaned as soon as it is free, and never washed.
    """
    first = min([0, *(campaign.start for campaign in campaigns)])
    last = max([until, *(completion(plant, campaign) for campaign in campaigns)])
    right_edge = last + 0.02 * (last - first)
    statuses = statuses or ["planned"] * len(campaigns)
    completing = [campaigns[at] for at in last_parts(campaigns, statuses).values()]
    if pauses is None:
        _draw_cleaning(axes, plant, campaigns, progress)
    _draw_bars(axes, plant, campaigns, statuses, completing)
    _label_bars(axes, plant, campaigns, statuses, font_size, pauses or ())
    _mark_due_dates(axes, plant, completing, first, right_edge)
    entries = [
        *_status_entries(statuses),
        Patch(label="cleaning", **CLEANING),
        *([] if pauses is None else draw_pauses(axes, plant, campaigns, pauses)),
        *draw_routes(axes, plant, completing),
        Patch(label="late", facecolor="white", **LATE),
        Line2D([], [], label="due date", lw=LEADER["lw"], **DUE),
        *_mark_breaks(axes, plant, first, right_edge),
        *_mark_deadlines(axes, plant, completing, right_edge),
    ]
    format_axes(axes, plant, first, right_edge)
    return entries


def _draw_cleaning(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], progress: Progress | None
) -> None:
    cleanings = zip(campaigns, cleaning_spans(plant, campaigns, progress), strict=True)
    spans = [(campaign.unit, *span) for campaign, cleaning in cleanings for span in cleaning]
    add_hatched(axes, boxes_of(plant, spans, -0.18, 0.18), **CLEANING)


def _draw_bars(
    axes: Axes,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    statuses: Sequence[str],
    completing: Sequence[Campaign],
) -> None:
    colours = colours_of(plant)
    fills = [
        _paled(colours[plant.product[each.order]])
        if status == "done"
        else colours[plant.product[each.order]]
        for each, status in zip(campaigns, statuses, strict=True)
    ]
    add_boxes(axes, boxes_of(plant, spans_of(campaigns), -BAR, BAR), facecolor=fills, **ON_TIME)
    late = [each for each in completing if completion(plant, each) > needed_by(plant, each.order)]
    add_boxes(axes, boxes_of(plant, spans_of(late), -BAR, BAR), facecolor="none", zorder=2, **LATE)
    running = [
        each for each, status in zip(campaigns, statuses, strict=True) if status == "running"
    ]
    add_boxes(axes, boxes_of(plant, spans_of(running), BAR - 0.02, BAR + 0.09), **RUNNING)


def _paled(colour: str) -> Any:
    return tuple(0.75 + 0.25 * part for part in to_rgb(colour))


def _status_entries(statuses: Sequence[str]) -> list[Any]:
    if set(statuses) <= {"planned"}:
        return []
    return [
        Patch(label="finished (pale)", facecolor=_paled(COLOURS[0])),
        Line2D([], [], label="running (underlined)", color=RUNNING["facecolor"], lw=5),
        Patch(label="planned (full colour)", facecolor=COLOURS[0]),
    ]


def _label_bars(
    axes: Axes,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    statuses: Sequence[str],
    font_size: float,
    pauses: Sequence[Sequence[Pause]],
) -> None:
    labels, groups = [], unit_groups(plant)
    shared = {unit for group in groups if group.stages[1:] for unit in group.units}
    for campaign, status in zip(campaigns, statuses, strict=True):
        order = plant.order_name(campaign.order)
        product = plant.products[plant.product[campaign.order]]
        if campaign.unit in shared and (stage := plant.stage_name(campaign.order)):
            # The colour tells the product, but this row does not tell the stage.
            product = f"stage {stage}"
        colour = "0.4" if status == "done" else "black"
        labels.append(Label(order, "" if product == order else product, colour))
    opposite_corners = boxes_of(plant, spans_of(campaigns), -BAR, BAR)[:, ::2]
    is_washed = [at for at, own in enumerate(pauses) if any(pause.is_within for pause in own)]
    opposite_corners[is_washed, 1, 1] -= BAR - PAUSE_WITHIN
    axes.add_artist(BarLabels(labels, opposite_corners, font_size))


def _mark_breaks(axes: Axes, plant: ExtendedPlant, first: float, last: float) -> list[Patch]:
    """Shade the time in which a unit does not work, and return the entries for a legend."""
    spans = [
        (unit, start, end)
        for unit, calendar in plant.rules.calendars.items()
        for start, end in calendar.breaks(first, last).tolist()
    ]
    add_boxes(axes, boxes_of(plant, spans, -0.34, 0.34), **BREAK)
    return [Patch(label="break", **BREAK)] if plant.rules.calendars else []


def _mark_deadlines(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], last: float
) -> list[Line2D]:
    """Mark those in view below their bars, and return the entries for a legend."""
    deadlines, row = plant.rules.deadlines, row_heights(plant)
    leaders = [
        (each.end, deadlines[each.order], row[each.unit] + BAR, row[each.unit] + 0.4)
        for each in campaigns
        if deadlines.get(each.order, np.inf) <= last
    ]
    _draw_leaders(axes, plant, leaders, DEADLINE)
    return [Line2D([], [], label="deadline", **DEADLINE)] if leaders else []


def _mark_due_dates(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], first: float, last: float
) -> None:
    """Above each unit's bars, joined to the order's end. Neighbours take turns among 3 heights."""
    in_order = sorted(campaigns, key=lambda campaign: (campaign.unit, campaign.start))
    rise = 0.06 if plant.rules.deadlines else 0.105  # The row above has its deadlines there.
    row = row_heights(plant)
    leaders = [
        (
            each.end,
            plant.due[each.order],
            row[each.unit] - BAR,
            row[each.unit] - 0.39 - rise * (at % 3),
        )
        for at, each in enumerate(in_order)
        if first <= plant.due[each.order] <= last
    ]
    _draw_leaders(axes, plant, leaders, DUE | {"ls": ""})


def _draw_leaders(
    axes: Axes, plant: ExtendedPlant, leaders: Sequence[Any], mark: dict[str, Any]
) -> None:
    """Each is an order's end, the date to mark, and the heights of the bar's edge and the mark."""
    ends, marked, edges, heights = np.array(leaders, float).reshape(-1, 4).T
    along = on_axis(plant, np.column_stack([ends, ends, marked]))
    lines: Any = np.dstack([along, np.column_stack([edges, heights, heights])])
    axes.add_collection(LineCollection(lines, **LEADER), autolim=False)
    axes.plot(along[:, -1], heights, **mark)


@in_our_style()
def gantt_pixels(plant: ExtendedPlant, campaigns: Sequence[Campaign]) -> Any:
    figure = Figure((8, 4), dpi=80, layout="constrained")
    draw_gantt(figure.subplots(), plant, campaigns)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]


@in_our_style()
def save_gantt(
    path: Path,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    now: float,
    at_risk: Collection[str] = (),
    statuses: Sequence[str] | None = None,
    progress: Progress | None = None,
    pauses: Sequence[Sequence[Pause]] | None = None,
) -> None:
    check_suffix(path)
    stretch = 1.5 if plant.rules.calendars else 1.1  # Breaks take room.
    in_a_row = len(campaigns) / len(plant.units)
    if plant.routes:  # One stage may have far fewer units than the others.
        in_a_row = max([in_a_row, *(0.6 * np.bincount([each.unit for each in campaigns]))])
    width, rows = min(max(10, stretch * in_a_row), 60), row_heights(plant).max() + 1
    figure = Figure((width, 1.4 + 0.8 * rows), layout="constrained")
    axes, statuses = figure.subplots(), statuses or ["planned"] * len(campaigns)
    completing = [campaigns[at] for at in last_parts(campaigns, statuses).values()]
    risky = [campaign for campaign in completing if plant.orders[campaign.order] in at_risk]
    until = max(_step_to_show(plant, campaigns, risky), now)
    entries = draw_gantt(
        axes, plant, campaigns, until=until, statuses=statuses, progress=progress, pauses=pauses
    )
    if risky:
        entries += _mark_risks(axes, plant, risky)
    if now:
        mark_now(axes, plant, now)
    colours = colours_of(plant)
    if len(colours) <= MOST_PRODUCTS_IN_LEGEND:
        for product, colour in colours.items():
            entries.append(Patch(color=colour, label=plant.products[product]))
    _add_legend(figure, entries)
    write_figure(figure, path)


def _step_to_show(
    plant: ExtendedPlant, campaigns: Sequence[Campaign], risky: Sequence[Campaign]
) -> float:
    """What an order at risk may miss is kept in view, unless that would crush the bars."""
    may_be_missed = [needed_by(plant, campaign.order) for campaign in risky]
    makespan = max([1, *(campaign.end for campaign in campaigns)])
    return min(max([1, *may_be_missed]), 3 * makespan)


def _mark_risks(axes: Axes, plant: ExtendedPlant, risky: Sequence[Campaign]) -> list[Line2D]:
    """Put a mark below the middle of each bar, and return the entries for a legend."""
    along = on_axis(plant, [(campaign.start + campaign.end) / 2 for campaign in risky])
    heights = row_heights(plant)[[campaign.unit for campaign in risky]] + 0.31
    label = f"at risk: late in {RISKY:.0%} of scenarios or more"
    if plant.rules.deadlines:
        label += ",\nor past its deadline in any"
    return axes.plot(along, heights, label=label, **AT_RISK)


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
