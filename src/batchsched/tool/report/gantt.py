"""Gantt charts, with labelled bars and cleaning."""

import warnings
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import dates, rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from batchsched.simulator import Campaign, cleaning_time
from batchsched.support.atomic import replacing
from batchsched.support.errors import InputError, warn
from batchsched.tool.engine.plain_timing import work
from batchsched.tool.model.clock import shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.report.colours import colours_of
from batchsched.tool.report.summary import RISKY

DUE: dict[str, Any] = {"color": "0.15", "lw": 0.6, "marker": "d", "ms": 3.2, "mew": 0}
CLEANING: dict[str, Any] = {"facecolor": "white", "edgecolor": "0.35", "hatch": "//////", "lw": 0}
LATE: dict[str, Any] = {"edgecolor": "black", "lw": 1.8}
BREAK: dict[str, Any] = {"facecolor": "0.55", "alpha": 0.4, "lw": 0, "zorder": 2.5}
AT_RISK: dict[str, Any] = {"color": "#B2182B", "marker": "^", "ms": 6, "ls": "", "zorder": 4}
DEADLINE: dict[str, Any] = {"color": "black", "marker": "X", "ms": 6, "mew": 0, "ls": ""}
UNDATED = {".png": {}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def draw_gantt(
    axes: Axes,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    font_size: float = 8,
    until: float = 1,
) -> list[Any]:
    """Draw on the axes, at least up to the step `until`, and return the entries for a legend."""
    first, last = (
        min([0, *(c.start for c in campaigns)]),
        max([until, *(c.end for c in campaigns)]),
    )
    figure: Any = axes.figure
    points_per_step = 72 * figure.get_figwidth() * axes.get_position().width / (last - first)
    before: dict[int, Campaign] = {}
    colours = colours_of(plant)
    for campaign in sorted(campaigns, key=lambda campaign: campaign.start):
        unit, product = campaign.unit, plant.product[campaign.order]
        previous, before[unit] = before.get(unit), campaign
        was = plant.product[previous.order] if previous else plant.last_product[unit]
        free = previous.end if previous else 0
        cleaning = max(cleaning_time(plant, campaign.order, unit, was), 0)
        clean = min(work(plant.rules.calendar(unit), free, cleaning)[1], campaign.start)
        if clean > free:
            span = _span(plant, free, clean)
            axes.barh(unit, span[1], 0.36, span[0], **CLEANING)

        left, width = _span(plant, campaign.start, campaign.end)
        late = campaign.end > plant.due[campaign.order]
        edge = LATE | {"zorder": 2} if late else {"edgecolor": "white", "lw": 0.5}
        axes.barh(unit, width, 0.56, left, facecolor=colours[product], **edge)
        name, room = plant.orders[campaign.order], (campaign.end - campaign.start) * points_per_step
        upright = room > 0.62 * font_size * len(name)
        size = font_size if upright else max(min(font_size, room, 60 / len(name)), 2)
        style = {"ha": "center", "va": "center", "rotation": 0 if upright else 90, "size": size}
        axes.text(left + width / 2, unit, name, style, parse_math=False, in_layout=False)

    _mark_due_dates(axes, plant, campaigns, (first, last + 0.02 * (last - first)))
    more = _mark_the_floor(axes, plant, campaigns, (first, last + 0.02 * (last - first)))
    axes.set_yticks(range(len(plant.units)), plant.units, parse_math=False)
    axes.set_ylim(len(plant.units) - 0.55, -0.75)
    left, width = _span(plant, first, last)
    axes.set_xlim(left, left + 1.02 * width)
    axes.set_axisbelow(True)
    axes.grid(False)
    axes.grid(axis="x", color="0.9")
    if plant.start:
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(plant.start.tzinfo))
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, plant.start.tzinfo))
    else:
        axes.set_xlabel(f"Time ({plant.time_unit})")
    return [
        Patch(label="cleaning", **CLEANING),
        Patch(label="late", facecolor="white", **LATE),
        Line2D([], [], label="due date", **DUE),
        *more,
    ]


def _mark_the_floor(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], within: tuple[float, float]
) -> list[Any]:
    rules = plant.rules
    for unit, calendar in rules.calendars.items():
        spans = [_span(plant, start, end) for start, end in calendar.breaks(*within)]
        axes.broken_barh(spans, (unit - 0.34, 0.68), **BREAK)
    in_view = [c for c in campaigns if rules.deadlines.get(c.order, np.inf) <= within[1]]
    for campaign in in_view:
        end, slack = _span(plant, campaign.end, rules.deadlines[campaign.order])
        axes.plot([end, end, end + slack], campaign.unit + np.array([0.28, 0.4, 0.4]), "k", lw=0.6)
        axes.plot(end + slack, campaign.unit + 0.4, **DEADLINE)
    entries: list[Any] = [Patch(label="break", **BREAK)] * bool(rules.calendars)
    return entries + [Line2D([], [], label="deadline", **DEADLINE)] * bool(in_view)


def _mark_due_dates(
    axes: Axes, plant: ExtendedPlant, campaigns: Sequence[Campaign], within: tuple[float, float]
) -> None:
    """Above each unit's bars, joined to the order's end. Neighbours take turns among 3 heights."""
    for place, campaign in enumerate(sorted(campaigns, key=lambda c: (c.unit, c.start))):
        if within[0] <= (due := plant.due[campaign.order]) <= within[1]:
            end, slack = _span(plant, campaign.end, due)
            top, height = campaign.unit - 0.28, campaign.unit - 0.39 - 0.105 * (place % 3)
            axes.plot([end, end, end + slack], [top, height, height], markevery=[2], **DUE)


def _span(plant: ExtendedPlant, start: float, end: float) -> tuple[float, float]:
    ends: list[Any] = [shown(plant, start), shown(plant, end)]
    left, right = dates.date2num(ends) if plant.start else ends
    return left, right - left


def gantt_pixels(plant: ExtendedPlant, campaigns: Sequence[Campaign]) -> Any:
    figure = Figure((8, 4), dpi=80, layout="constrained")
    draw_gantt(figure.subplots(), plant, campaigns)
    (canvas := FigureCanvasAgg(figure)).draw()
    return np.array(canvas.buffer_rgba())[..., :3]


def save_gantt(
    path: Path,
    plant: ExtendedPlant,
    campaigns: Sequence[Campaign],
    now: float,
    at_risk: Collection[str] = (),
) -> None:
    if path.suffix.lower() not in UNDATED:
        raise InputError(f"{path}: a chart is written as .png, .pdf or .svg.")
    stretch = 1.5 if plant.rules.calendars else 1.1  # breaks take room
    width = min(max(10, stretch * len(campaigns) / len(plant.units)), 60)
    figure = Figure((width, 1.4 + 0.8 * len(plant.units)), layout="constrained")
    axes = figure.subplots()
    risky = [campaign for campaign in campaigns if plant.orders[campaign.order] in at_risk]
    # What an order at risk may miss is kept in view, unless that would crush the bars.
    missed = [min(plant.due[c.order], plant.rules.deadlines.get(c.order, np.inf)) for c in risky]
    until = min(max([1, *missed]), 3 * max([1, *(c.end for c in campaigns)]))
    entries: list[Any] = draw_gantt(axes, plant, campaigns, until=until)
    if risky:
        middles = [_span(plant, (c.start + c.end) / 2, c.end)[0] for c in risky]
        label = f"at risk: late in {RISKY:.0%} of scenarios or more"
        label += ",\nor past its deadline in any" * bool(plant.rules.deadlines)
        entries += axes.plot(middles, [c.unit + 0.31 for c in risky], label=label, **AT_RISK)
    if now:
        entries.append(axes.axvline(_span(plant, now, now)[0], color="k", ls="--", label="now"))
    if len(colours := colours_of(plant)) <= 24:
        entries += [Patch(color=colour, label=plant.products[p]) for p, colour in colours.items()]
    blank = ["."] * len(entries)  # a legend would drop a name that begins with an underscore
    legend = figure.legend(entries, blank, loc="outside lower center", ncols=6, frameon=False)
    for text, entry in zip(legend.get_texts(), entries, strict=True):
        text.set(text=entry.get_label(), parse_math=False)
    _write(figure, path)


def _write(figure: Figure, path: Path) -> None:
    suffix, dpi = path.suffix.lower(), min(150, 8000 / max(figure.get_size_inches()))
    with (
        replacing(path) as scratch,
        rc_context({"svg.hashsalt": "", "svg.fonttype": "none"}),
        warnings.catch_warnings(record=True, action="always") as caught,
    ):
        figure.savefig(scratch, dpi=dpi, metadata=UNDATED[suffix])
    lacking = [each for each in caught or [] if str(each.message).startswith("Glyph")]
    for other in (each for each in caught or [] if each not in lacking):
        warnings.warn(other.message, stacklevel=2)
    if lacking and suffix != ".svg":
        warn(f"{path}: the chart's font lacks some letters of your names. An .svg shows them all.")
