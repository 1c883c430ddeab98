"""The two axes of a Gantt chart: time, and the lanes."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes

from batchsched.plant import SECONDS_PER
from batchsched.support.arrays import FloatArray
from batchsched_planner.model.clock import shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.labels import step_text
from batchsched_planner.report.timeline import Lane, Timeline

LETTERS_IN_A_LINE = 22  # A unit's name is wrapped at this width.
MOST_LINES = 4  # A longer name gets wider lines.
TITLE = 0.4  # the room for the title of a group of units, in rows
TICK_FORMATS = ["%Y", "%b", "%a %d", "%H:%M", "%H:%M", "%S.%f"]  # from years to seconds
ZERO_FORMATS = ["", "%Y", "%a %d %b", "%a %d", "%H:%M", "%H:%M"]  # such as for midnight


def on_axis(plant: ExtendedPlant, steps: Any) -> FloatArray:
    """The axis counts the time that has passed, so a change of the clocks moves only its labels."""
    times = np.asarray(steps, float) * plant.time_step
    if plant.start is None:
        return times
    days = times * SECONDS_PER[plant.time_unit] / SECONDS_PER["days"]
    return np.asarray(dates.date2num(plant.start) + days)


def row_heights(lanes: Sequence[Lane]) -> FloatArray:
    """The middle of each lane's row, counted downwards. A group's title stands above it."""
    return np.cumsum([1.0 + TITLE * bool(lane.title) for lane in lanes]) - 1


def _name_group(axes: Axes, title: str, top: float) -> None:
    axes.axhspan(top, top + 0.25, color="0.92", lw=0, zorder=0.6)
    place = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
    style: dict[str, Any] = place | {"va": "center", "weight": "bold", "parse_math": False}
    behind = {"color": "0.92", "pad": 0.5}  # No line is to run through the words.
    axes.annotate(title, (0, top + 0.135), (4, 0), bbox=behind, **style).set_in_layout(False)


def format_axes(axes: Axes, plant: ExtendedPlant, timeline: Timeline) -> None:
    lanes, first, last = timeline.lanes, timeline.first, timeline.last
    heights = row_heights(lanes)
    axes.set_yticks(heights, [_wrapped(lane.name) for lane in lanes], parse_math=False)
    axes.tick_params(axis="y", length=0)
    for lane, height in zip(lanes, heights, strict=True):
        if lane.title:
            _name_group(axes, lane.title, height - 0.53 - TITLE)
    axes.set_ylim(heights.max() + 0.45, -0.53 if lanes[0].title else -0.75)
    axes.set_xlim(*on_axis(plant, [first, last]).tolist())
    axes.set_axisbelow(True)
    axes.grid(False)
    axes.grid(axis="x", color="0.9")
    if plant.start is None:
        axes.set_xlabel(f"Time ({plant.time_unit})")
        return
    locator = dates.AutoDateLocator(plant.start.tzinfo)
    axes.xaxis.set_major_locator(locator)
    formatter = dates.ConciseDateFormatter(locator, plant.start.tzinfo, TICK_FORMATS, ZERO_FORMATS)
    axes.xaxis.set_major_formatter(formatter)
    axes.set_xlabel(_clock_changes(plant, first, last))


def _wrapped(name: str) -> str:
    """Long names often differ in one letter, so none is cut."""
    return textwrap.fill(name, max(LETTERS_IN_A_LINE, math.ceil(len(name) / (MOST_LINES - 1))))


def _clock_changes(plant: ExtendedPlant, first: float, last: float) -> str:
    """A note that explains why the hours are unevenly spaced, if the clocks differ at the ends."""
    ends: list[Any] = [shown(plant, first), shown(plant, last)]
    before, after = (time.utcoffset() for time in ends)
    if before == after:
        return ""
    way = "back" if after < before else "forward"
    return f"Local time. The clocks go {way} from {ends[0].tzname()} to {ends[1].tzname()}."


def mark_now(axes: Axes, plant: ExtendedPlant, now: float) -> None:
    place = float(on_axis(plant, now))
    axes.axvline(place, color="black", ls="--", lw=1.2, zorder=2.8)
    above = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
    style: dict[str, Any] = above | {"ha": "center", "va": "bottom", "weight": "bold"}
    axes.annotate(f"now: {step_text(plant, now)}", (place, 1), (0, 3), **style)
