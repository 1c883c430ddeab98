"""Gantt charts, with labelled bars and cleaning."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from batchsched.simulator import Campaign, cleaning_time
from batchsched.tool.engine.plain_timing import work
from batchsched.tool.model.clock import shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.report.colours import colours_of
from batchsched.tool.report.pictures import UNDATED as UNDATED  # The paper's figures use it.
from batchsched.tool.report.pictures import check_suffix, write_figure
from batchsched.tool.report.summary import RISKY

DUE: dict[str, Any] = {"color": "0.15", "lw": 0.6, "marker": "d", "ms": 3.2, "mew": 0}
CLEANING: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.35", "hatch": "//////", "lw": 0}
LATE: dict[str, Any] = {"edgecolor": "black", "lw": 1.8}
BREAK: dict[str, Any] = {"facecolor": "0.55", "alpha": 0.4, "lw": 0, "zorder": 2.5}
AT_RISK: dict[str, Any] = {"color": "#B2182B", "marker": "^", "ms": 6, "ls": "", "zorder": 4}
DEADLINE: dict[str, Any] = {"color": "black", "marker": "X", "ms": 6, "mew": 0, "ls": ""}
MOST_PRODUCTS_IN_LEGEND = 24


class _Span(NamedTuple):
    """A stretch of time, in the units of the chart's time axis."""

    left: float
    width: float


def draw_gantt(
    axes: Axes,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    font_size: float = 8,
    until: float = 1,
) -> list[Any]:
    """Draw on the axes, at least up to the step `until`, and return the entries for a legend."""
    first = min([0, *(campaign.start for campaign in campaigns)])
    last = max([until, *(campaign.end for campaign in campaigns)])
    figure: Any = axes.figure
    points_per_step = 72 * figure.get_figwidth() * axes.get_position().width / (last - first)
    colours = colours_of(plant)
    previous_on: dict[int, Campaign] = {}
    for campaign in sorted(campaigns, key=lambda campaign: campaign.start):
        _draw_cleaning(axes, plant, campaign, previous_on.get(campaign.unit))
        _draw_bar(axes, plant, campaign, colours[plant.product[campaign.order]])
        _label_bar(axes, plant, campaign, font_size, points_per_step)
        previous_on[campaign.unit] = campaign

    right_edge = last + 0.02 * (last - first)
    _mark_due_dates(axes, plant, campaigns, first, right_edge)
    entries = [
        Patch(label="cleaning", **CLEANING),
        Patch(label="late", facecolor="white", **LATE),
        Line2D([], [], label="due date", **DUE),
        *_mark_breaks(axes, plant, first, right_edge),
        *_mark_deadlines(axes, plant, campaigns, right_edge),
    ]
    _format_axes(axes, plant, first, last)
    return entries


def _draw_cleaning(
    axes: Axes, plant: ExtendedPlant, campaign: Campaign, previous: Campaign | None
) -> None:
    """Cleaning is drawn from the moment that the unit is free."""
    unit = campaign.unit
    last_product = plant.product[previous.order] if previous else plant.last_product[unit]
    free_from = previous.end if previous else 0
    cleaning = max(cleaning_time(plant, campaign.order, unit, last_product), 0)
    _, cleaned_at = work(plant.rules.calendar(unit), free_from, cleaning)
    cleaned_at = min(cleaned_at, campaign.start)
    if cleaned_at > free_from:
        span = _span(plant, free_from, cleaned_at)
        axes.barh(unit, span.width, height=0.36, left=span.left, **CLEANING)


def _draw_bar(axes: Axes, plant: ExtendedPlant, campaign: Campaign, colour: str) -> None:
    span = _span(plant, campaign.start, campaign.end)
    late = campaign.end > plant.due[campaign.order]
    edge = LATE | {"zorder": 2} if late else {"edgecolor": "white", "lw": 0.5}
    axes.barh(campaign.unit, span.width, height=0.56, left=span.left, facecolor=colour, **edge)


def _label_bar(
    axes: Axes, plant: ExtendedPlant, campaign: Campaign, font_size: float, points_per_step: float
) -> None:
    """A name that is too long for its bar is turned on its side, and shrunk to fit."""
    name = plant.orders[campaign.order]
    room = (campaign.end - campaign.start) * points_per_step
    fits = room > 0.62 * font_size * len(name)
    size = font_size if fits else max(min(font_size, room, 60 / len(name)), 2)
    style = {"ha": "center", "va": "center", "rotation": 0 if fits else 90, "size": size}
    span = _span(plant, campaign.start, campaign.end)
    middle = span.left + span.width / 2
    axes.text(middle, campaign.unit, name, style, parse_math=False, in_layout=False)


def _format_axes(axes: Axes, plant: ExtendedPlant, first: float, last: float) -> None:
    axes.set_yticks(range(len(plant.units)), plant.units, parse_math=False)
    axes.set_ylim(len(plant.units) - 0.55, -0.75)
    span = _span(plant, first, last)
    axes.set_xlim(span.left, span.left + 1.02 * span.width)
    axes.set_axisbelow(True)
    axes.grid(False)
    axes.grid(axis="x", color="0.9")
    if plant.start:
        locator = dates.AutoDateLocator(plant.start.tzinfo)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, plant.start.tzinfo))
    else:
        axes.set_xlabel(f"Time ({plant.time_unit})")


def _mark_breaks(axes: Axes, plant: ExtendedPlant, first: float, last: float) -> list[Patch]:
    """Shade the time in which a unit does not work, and return the entries for a legend."""
    for unit, calendar in plant.rules.calendars.items():
        spans = [_span(plant, start, end) for start, end in calendar.breaks(first, last)]
        axes.broken_barh(spans, (unit - 0.34, 0.68), **BREAK)
    return [Patch(label="break", **BREAK)] if plant.rules.calendars else []


def _mark_deadlines(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], last: float
) -> list[Line2D]:
    """Mark those in view below their bars, and return the entries for a legend."""
    deadlines = plant.rules.deadlines
    in_view = [campaign for campaign in campaigns if deadlines.get(campaign.order, np.inf) <= last]
    for campaign in in_view:
        end, slack = _span(plant, campaign.end, deadlines[campaign.order])
        axes.plot([end, end, end + slack], campaign.unit + np.array([0.28, 0.4, 0.4]), "k", lw=0.6)
        axes.plot(end + slack, campaign.unit + 0.4, **DEADLINE)
    return [Line2D([], [], label="deadline", **DEADLINE)] if in_view else []


def _mark_due_dates(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], first: float, last: float
) -> None:
    """Above each unit's bars, joined to the order's end. Neighbours take turns among 3 heights."""
    in_order = sorted(campaigns, key=lambda campaign: (campaign.unit, campaign.start))
    for position, campaign in enumerate(in_order):
        due = plant.due[campaign.order]
        if first <= due <= last:
            end, slack = _span(plant, campaign.end, due)
            top_of_bar = campaign.unit - 0.28
            height = campaign.unit - 0.39 - 0.105 * (position % 3)
            axes.plot([end, end, end + slack], [top_of_bar, height, height], markevery=[2], **DUE)


def _span(plant: ExtendedPlant, start: float, end: float) -> _Span:
    ends: list[Any] = [shown(plant, start), shown(plant, end)]
    left, right = dates.date2num(ends) if plant.start else ends
    return _Span(left, right - left)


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
) -> None:
    check_suffix(path)
    stretch = 1.5 if plant.rules.calendars else 1.1  # Breaks take room.
    width = min(max(10, stretch * len(campaigns) / len(plant.units)), 60)
    figure = Figure((width, 1.4 + 0.8 * len(plant.units)), layout="constrained")
    axes = figure.subplots()
    risky = [campaign for campaign in campaigns if plant.orders[campaign.order] in at_risk]
    entries = draw_gantt(axes, plant, campaigns, until=_step_to_show(plant, campaigns, risky))
    if risky:
        entries += _mark_risks(axes, plant, risky)
    if now:
        entries.append(axes.axvline(_span(plant, now, now).left, color="k", ls="--", label="now"))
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
    may_be_missed = [
        min(plant.due[campaign.order], plant.rules.deadlines.get(campaign.order, np.inf))
        for campaign in risky
    ]
    makespan = max([1, *(campaign.end for campaign in campaigns)])
    return min(max([1, *may_be_missed]), 3 * makespan)


def _mark_risks(axes: Axes, plant: ExtendedPlant, risky: Sequence[Campaign]) -> list[Line2D]:
    """Put a mark below the middle of each bar, and return the entries for a legend."""
    middles = [(campaign.start + campaign.end) / 2 for campaign in risky]
    along = [_span(plant, middle, middle).left for middle in middles]
    heights = [campaign.unit + 0.31 for campaign in risky]
    label = f"at risk: late in {RISKY:.0%} of scenarios or more"
    if plant.rules.deadlines:
        label += ",\nor past its deadline in any"
    return axes.plot(along, heights, label=label, **AT_RISK)


def _add_legend(figure: Figure, entries: list[Any]) -> None:
    """The labels are set afterwards, since a legend drops any that begins with an underscore."""
    blanks = ["."] * len(entries)
    legend = figure.legend(entries, blanks, loc="outside lower center", ncols=6, frameon=False)
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        text.set(text=entry.get_label(), parse_math=False)
