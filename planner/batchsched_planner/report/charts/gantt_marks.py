"""The bars and marks of a timeline, on matplotlib's axes.

All marks of a kind are drawn as one, since matplotlib spends milliseconds on each separate mark.
Each method that draws adds its entries for a legend.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path as Outline

from batchsched.support.arrays import FloatArray
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.charts.bar_labels import BarLabels, Label
from batchsched_planner.report.charts.chart_axes import format_axes, on_axis, row_heights
from batchsched_planner.report.colours import COLOURS
from batchsched_planner.report.facts.lateness import AT_RISK
from batchsched_planner.report.timeline import LEGEND, Bar, Mark, Timeline

BAR = 0.28  # how far a bar reaches above and below the middle of its row
FOOT = 0.14  # A mark within a bar fills it from this far below the middle.
FONT_SIZE = 8
MARKS: dict[str, dict[str, Any]] = {
    "cleaning": {"facecolor": "white", "edgecolor": "0.35", "hatch": "//////", "zorder": 1.5},
    "wash": {"facecolor": "#007766", "zorder": 1.5},
    "crew_wait": {"facecolor": "white", "edgecolor": "#CC3311", "hatch": "xxxxxx", "zorder": 1.5},
    "break": {"facecolor": "0.55", "alpha": 0.4, "zorder": 2.5},
    "downtime": {"facecolor": "#E6D9F2B0", "edgecolor": "#A382CC", "hatch": "...", "zorder": 2.5},
}
LINKS: dict[str, dict[str, Any]] = {  # They run behind the bars.
    "next_stage": {"lw": 0.8, "zorder": 0.8},
    "after": {"lw": 0.8, "zorder": 0.8, "ls": (0, (3, 2))},
}
WAIT: dict[str, Any] = {"lw": 2, "zorder": 2.7}
LEADER: dict[str, Any] = {"color": "0.15", "lw": 0.6}  # from an order's end to its date
DUE: dict[str, Any] = {"color": "0.15", "marker": "d", "ms": 3.2, "mew": 0, "ls": ""}
DEADLINE: dict[str, Any] = {"color": "black", "marker": "X", "ms": 6, "mew": 0, "ls": ""}
RISK: dict[str, Any] = {"color": "#B2182B", "marker": "^", "ms": 6, "ls": "", "zorder": 4}
LATE: dict[str, Any] = {"facecolor": "none", "edgecolor": "black", "lw": 1.8, "zorder": 2}
RUNNING: dict[str, Any] = {"facecolor": "#004488", "lw": 0, "zorder": 2.6}

Point = tuple[float, float]  # a step and a height


def draw_timeline(axes: Axes, plant: ExtendedPlant, timeline: Timeline) -> list[Any]:
    """It returns the entries for a legend."""
    drawing = _Drawing(axes, plant, timeline)
    drawing.bars()
    drawing.marks()
    drawing.waits_and_links()
    drawing.dates()
    format_axes(axes, plant, timeline)
    return drawing.entries


class _Drawing:
    def __init__(self, axes: Axes, plant: ExtendedPlant, timeline: Timeline) -> None:
        self._axes, self._plant, self._timeline = axes, plant, timeline
        self._bars, self._row = timeline.bars, row_heights(timeline.lanes)
        self._last_bars = [bar for at, bar in enumerate(self._bars) if at == bar.route[-1]]
        self.entries: list[Any] = []

    def bars(self) -> None:
        bars = self._bars
        fills = [_paled(bar.colour) if bar.state == "done" else bar.colour for bar in bars]
        edges = ["0.4" if bar.state == "crew" else "white" for bar in bars]
        self._add(bars, -BAR, BAR, facecolor=fills, edgecolor=edges, lw=0.5)
        self._add([bar for bar in self._last_bars if bar.is_late], -BAR, BAR, **LATE)
        running = [bar for bar in bars if bar.state == "running"]
        self._add(running, BAR - 0.02, BAR + 0.09, **RUNNING)
        if any(bar.state not in ("planned", "crew") for bar in bars):
            self.entries += [
                Patch(label="ended (pale)", facecolor=_paled(COLOURS[0])),
                Line2D([], [], label="running (underlined)", color=RUNNING["facecolor"], lw=5),
                Patch(label="planned (full colour)", facecolor=COLOURS[0]),
            ]
        self.entries.append(Patch(label="late", **LATE))
        if risky := [bar for bar in bars if bar.is_at_risk]:
            along = on_axis(self._plant, [(bar.start + bar.end) / 2 for bar in risky])
            heights = self._row[[bar.lane for bar in risky]] + BAR + 0.03
            label = f"at risk: {AT_RISK}".replace(", ", ",\n")
            self.entries += self._axes.plot(along, heights, label=label, **RISK)
        labels = [_label(bar) for bar in bars]
        opposite_corners = self._boxes(bars, -BAR, BAR)[:, ::2]
        with_a_foot = [mark.bar for mark in self._timeline.marks if mark.is_within]
        opposite_corners[np.array(with_a_foot, int), 1, 1] -= BAR - FOOT
        self._axes.add_artist(BarLabels(labels, opposite_corners, FONT_SIZE))

    def marks(self) -> None:
        for kind, style in MARKS.items():
            if marks := [mark for mark in self._timeline.marks if mark.kind == kind]:
                reach = 0.34 if marks[0].bar is None else 0.18
                beside = self._boxes([mark for mark in marks if not mark.is_within], -reach, reach)
                within = self._boxes([mark for mark in marks if mark.is_within], FOOT, BAR)
                # In a collection, the hatching would be made anew for each box.
                outline = Outline.make_compound_path_from_polys(np.vstack([beside, within]))
                self._axes.add_artist(PathPatch(outline, lw=0, **style))
                self.entries.append(Patch(label=LEGEND[kind], lw=0, **style))

    def waits_and_links(self) -> None:
        """Waits hold no unit and may overlap, so neighbours take turns between two heights."""
        bars, row = self._bars, self._row
        waits = {
            at: row[bar.lane] + BAR + 0.05 + 0.06 * (at % 2)
            for at, bar in enumerate(bars)
            if bar.complete > bar.end
        }
        lines = [(bars[at], [(bars[at].end, y), (bars[at].complete, y)]) for at, y in waits.items()]
        self._add_lines(lines, "wait_after", WAIT)
        drawn = [link for link in self._timeline.links if link.is_drawn]
        for kind, style in LINKS.items():
            lines = []
            for link in (each for each in drawn if each.kind == kind):
                earlier, later = bars[link.earlier], bars[link.later]
                leaves = row[earlier.lane] + (BAR if later.lane >= earlier.lane else -BAR)
                arrives = row[later.lane] + (BAR if later.lane <= earlier.lane else -BAR)
                leaves = waits.get(link.earlier, leaves)
                lines.append((earlier, [(earlier.complete, leaves), (later.start, arrives)]))
            self._add_lines(lines, kind, style)

    def dates(self) -> None:
        """Due dates stand above the bars, among 3 heights in turn, and deadlines below them."""
        first, last, dues, deadlines = self._timeline.first, self._timeline.last, [], []
        rise = 0.06 if self._plant.rules.deadlines else 0.105  # The row above has its deadlines.
        for turn, bar in enumerate(self._last_bars):
            row = self._row[bar.lane]
            if bar.due is not None and first <= bar.due <= last:
                height = row - 0.39 - rise * (turn % 3)
                dues.append([(bar.end, row - BAR), (bar.end, height), (bar.due, height)])
            if bar.deadline is not None and first <= bar.deadline <= last:
                height = row + 0.4
                deadlines.append([(bar.end, row + BAR), (bar.end, height), (bar.deadline, height)])
        for leaders, label, style in (dues, "due date", DUE), (deadlines, "deadline", DEADLINE):
            if leaders:
                lines = self._on_axes(leaders)
                self._axes.add_collection(LineCollection(lines, **LEADER), autolim=False)
                self.entries += self._axes.plot(*lines[:, -1].T, label=label, **style)

    def _boxes(
        self, spans: Sequence[Bar] | Sequence[Mark], top: float, bottom: float
    ) -> FloatArray:
        """(spans, 4, 2) the corners of each. `top` and `bottom` count from the row's middle."""
        steps = np.array([(s.start, s.end, s.end, s.start) for s in spans], float).reshape(-1, 4)
        heights = self._row[[span.lane for span in spans]][:, None] + [top, top, bottom, bottom]
        return np.dstack([on_axis(self._plant, steps), heights])

    def _add(self, bars: Sequence[Bar], top: float, bottom: float, **style: Any) -> None:
        boxes: Any = self._boxes(bars, top, bottom)
        self._axes.add_collection(PolyCollection(boxes, **style), autolim=False)

    def _add_lines(
        self, lines: list[tuple[Bar, list[Point]]], kind: str, style: dict[str, Any]
    ) -> None:
        if lines:
            darker = [0.7 * np.array(to_rgb(bar.colour)) for bar, _ in lines]
            placed = self._on_axes([points for _, points in lines])
            self._axes.add_collection(LineCollection(placed, colors=darker, **style), autolim=False)
            self.entries.append(Line2D([], [], label=LEGEND[kind], color="0.4", **style))

    def _on_axes(self, lines: list[list[Point]]) -> Any:
        points = np.array(lines, float)
        return np.dstack([on_axis(self._plant, points[..., 0]), points[..., 1]])


def _label(bar: Bar) -> Label:
    colour = "0.4" if bar.state == "done" else "black"
    return Label(bar.name, bar.short_name.strip("…"), bar.remark or bar.product, colour)


def _paled(colour: str) -> Any:
    return tuple(0.75 + 0.25 * part for part in to_rgb(colour))
