"""Gantt charts, with labelled bars and cleaning.

All marks of a kind are drawn as one, since matplotlib spends milliseconds on each separate mark.
"""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline

from batchsched.simulator import Campaign
from batchsched.support.arrays import FloatArray
from batchsched.tool.engine.progress import Departed
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.report.bar_labels import BarLabels, Label
from batchsched.tool.report.campaign_facts import last_parts
from batchsched.tool.report.chart_axes import format_axes, mark_now, on_axis
from batchsched.tool.report.cleaning_spans import cleaning_spans
from batchsched.tool.report.colours import COLOURS, colours_of
from batchsched.tool.report.lateness import RISKY, needed_by
from batchsched.tool.report.pictures import UNDATED as UNDATED  # The paper's figures use it.
from batchsched.tool.report.pictures import check_suffix, write_figure

LEADER: dict[str, Any] = {"color": "0.15", "lw": 0.6}  # from an order's end to its date
DUE: dict[str, Any] = {"color": "0.15", "marker": "d", "ms": 3.2, "mew": 0}
CLEANING: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.35", "hatch": "//////", "lw": 0}
ON_TIME: dict[str, Any] = {"edgecolor": "white", "lw": 0.5}
LATE: dict[str, Any] = {"edgecolor": "black", "lw": 1.8}
RUNNING: dict[str, Any] = {"facecolor": "#004488", "lw": 0, "zorder": 2.6}
BREAK: dict[str, Any] = {"facecolor": "0.55", "alpha": 0.4, "lw": 0, "zorder": 2.5}
AT_RISK: dict[str, Any] = {"color": "#B2182B", "marker": "^", "ms": 6, "ls": "", "zorder": 4}
DEADLINE: dict[str, Any] = {"color": "black", "marker": "X", "ms": 6, "mew": 0, "ls": ""}
BAR = 0.28  # how far a bar reaches above and below the middle of its row
MOST_PRODUCTS_IN_LEGEND = 24

Span = tuple[int, float, float]  # a unit, and two steps


def draw_gantt(
    axes: Axes,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    font_size: float = 8,
    until: float = 1,
    statuses: Sequence[str] | None = None,
    departed: Sequence[Departed] = (),
) -> list[Any]:
    """Draw on the axes, at least up to the step `until`, and return the entries for a legend.

    `statuses` say of each campaign whether it is "done", "running" or "planned".
    """
    first = min([0, *(campaign.start for campaign in campaigns)])
    last = max([until, *(campaign.end for campaign in campaigns)])
    right_edge = last + 0.02 * (last - first)
    statuses = statuses or ["planned"] * len(campaigns)
    completing = [campaigns[at] for at in last_parts(campaigns, statuses).values()]
    _draw_cleaning(axes, plant, campaigns, departed)
    _draw_bars(axes, plant, campaigns, statuses, completing)
    _label_bars(axes, plant, campaigns, statuses, font_size)
    _mark_due_dates(axes, plant, completing, first, right_edge)
    entries = [
        *_status_entries(statuses),
        Patch(label="cleaning", **CLEANING),
        Patch(label="late", facecolor="white", **LATE),
        Line2D([], [], label="due date", lw=LEADER["lw"], **DUE),
        *_mark_breaks(axes, plant, first, right_edge),
        *_mark_deadlines(axes, plant, completing, right_edge),
    ]
    format_axes(axes, plant, first, right_edge)
    return entries


def _boxes(plant: ExtendedPlant, spans: Sequence[Span], top: float, bottom: float) -> FloatArray:
    """(spans, 4, 2) the corners of each. `top` and `bottom` count from the middle of the row."""
    units, starts, ends = np.array(spans, float).reshape(-1, 3).T
    along = on_axis(plant, np.column_stack([starts, ends, ends, starts]))
    return np.dstack([along, units[:, None] + [top, top, bottom, bottom]])


def _spans(campaigns: Sequence[Campaign]) -> list[Span]:
    return [(campaign.unit, campaign.start, campaign.end) for campaign in campaigns]


def _add_boxes(axes: Axes, boxes: Any, **style: Any) -> None:
    axes.add_collection(PolyCollection(boxes, **style), autolim=False)


def _draw_cleaning(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], departed: Sequence[Departed]
) -> None:
    cleanings = zip(campaigns, cleaning_spans(plant, campaigns, departed), strict=True)
    spans = [(campaign.unit, *span) for campaign, cleaning in cleanings for span in cleaning]
    boxes = _boxes(plant, spans, -0.18, 0.18)
    # In a collection, the hatching would be made anew for each box.
    axes.add_artist(PathPatch(Outline.make_compound_path_from_polys(boxes), **CLEANING))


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
    _add_boxes(axes, _boxes(plant, _spans(campaigns), -BAR, BAR), facecolor=fills, **ON_TIME)
    late = [each for each in completing if each.end > needed_by(plant, each.order)]
    _add_boxes(axes, _boxes(plant, _spans(late), -BAR, BAR), facecolor="none", zorder=2, **LATE)
    running = [
        each for each, status in zip(campaigns, statuses, strict=True) if status == "running"
    ]
    _add_boxes(axes, _boxes(plant, _spans(running), BAR - 0.02, BAR + 0.09), **RUNNING)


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
) -> None:
    labels = []
    for campaign, status in zip(campaigns, statuses, strict=True):
        order = plant.order_name(campaign.order)
        product = plant.products[plant.product[campaign.order]]
        colour = "0.4" if status == "done" else "black"
        labels.append(Label(order, "" if product == order else product, colour))
    opposite_corners = _boxes(plant, _spans(campaigns), -BAR, BAR)[:, ::2]
    axes.add_artist(BarLabels(labels, opposite_corners, font_size))


def _mark_breaks(axes: Axes, plant: ExtendedPlant, first: float, last: float) -> list[Patch]:
    """Shade the time in which a unit does not work, and return the entries for a legend."""
    spans = [
        (unit, start, end)
        for unit, calendar in plant.rules.calendars.items()
        for start, end in calendar.breaks(first, last).tolist()
    ]
    _add_boxes(axes, _boxes(plant, spans, -0.34, 0.34), **BREAK)
    return [Patch(label="break", **BREAK)] if plant.rules.calendars else []


def _mark_deadlines(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], last: float
) -> list[Line2D]:
    """Mark those in view below their bars, and return the entries for a legend."""
    deadlines = plant.rules.deadlines
    leaders = [
        (campaign.end, deadlines[campaign.order], campaign.unit + BAR, campaign.unit + 0.4)
        for campaign in campaigns
        if deadlines.get(campaign.order, np.inf) <= last
    ]
    _draw_leaders(axes, plant, leaders, DEADLINE)
    return [Line2D([], [], label="deadline", **DEADLINE)] if leaders else []


def _mark_due_dates(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], first: float, last: float
) -> None:
    """Above each unit's bars, joined to the order's end. Neighbours take turns among 3 heights."""
    in_order = sorted(campaigns, key=lambda campaign: (campaign.unit, campaign.start))
    rise = 0.06 if plant.rules.deadlines else 0.105  # The row above has its deadlines there.
    leaders = [
        (each.end, plant.due[each.order], each.unit - BAR, each.unit - 0.39 - rise * (at % 3))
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


def gantt_pixels(plant: ExtendedPlant, campaigns: Sequence[Campaign]) -> Any:
    figure = Figure((8, 4), dpi=80, layout="constrained")
    draw_gantt(figure.subplots(), plant, campaigns)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.array(canvas.buffer_rgba())[..., :3]


def save_gantt(
    path: Path,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    now: float,
    at_risk: Collection[str] = (),
    statuses: Sequence[str] | None = None,
    departed: Sequence[Departed] = (),
) -> None:
    check_suffix(path)
    stretch = 1.5 if plant.rules.calendars else 1.1  # Breaks take room.
    width = min(max(10, stretch * len(campaigns) / len(plant.units)), 60)
    figure = Figure((width, 1.4 + 0.8 * len(plant.units)), layout="constrained")
    axes, statuses = figure.subplots(), statuses or ["planned"] * len(campaigns)
    completing = [campaigns[at] for at in last_parts(campaigns, statuses).values()]
    risky = [campaign for campaign in completing if plant.orders[campaign.order] in at_risk]
    until = max(_step_to_show(plant, campaigns, risky), now)
    entries = draw_gantt(axes, plant, campaigns, until=until, statuses=statuses, departed=departed)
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
    heights = [campaign.unit + 0.31 for campaign in risky]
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
