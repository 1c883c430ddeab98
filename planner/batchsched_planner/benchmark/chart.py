"""The benchmark's figure: a row for each method, and a panel for each of mean, CVaR and time."""

import textwrap
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from batchsched_planner.benchmark.ratios import BETA
from batchsched_planner.report.charts.pictures import in_our_style

Rows = Sequence[Mapping[str, Any]]
OWN = "#D55E00"  # Okabe and Ito's vermilion, for the user's methods
STORED = "#0072B2"  # their blue, for the stored ones
HIGHEST_RATIO = 4  # A dearer method is drawn at the edge, so that it does not squeeze the others.
RATIO_TICKS = (0.25, 0.5, 0.7, 1, 1.5, 2, 3, 4)
FINE_TICKS = (0.8, 0.9, 1, 1.1, 1.2, 1.3, 1.4)
FONT_SIZE = 8
LABEL_WIDTH = 22  # letters
MISSES_BY_CHANCE = 0.1  # A method that keeps to 5% may miss this often in 40 scenarios.


@in_our_style()
def draw_chart(summary: Rows, rows: Rows, against: str, own: Collection[str]) -> Figure:
    summary = sorted(summary, key=lambda row: row["mean_ratio"])
    labels = [_label(row) for row in summary]
    row_height = 0.14 * max(2, *(len(label.splitlines()) for label in labels))
    figure = Figure((6.5, 1.1 + row_height * len(summary)), layout="constrained")
    panels: Any = figure.subplots(1, 3, sharey=True)
    for height, overall in enumerate(summary):
        plants = [row for row in rows if row["method"] == overall["method"]]
        colour = OWN if overall["method"] in own else STORED
        for axes, key in zip(panels, ("mean", "cvar"), strict=False):
            _draw_ratios(axes, height, colour, key, overall, plants)
        if overall["decision_seconds"] is not None:
            seconds = [row["decision_seconds"] for row in plants]
            _draw_marks(panels[2], height, colour, overall["decision_seconds"], seconds)

    for axes in panels:
        axes.set_xscale("log")
        axes.minorticks_off()
        axes.tick_params(labelsize=FONT_SIZE)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="0.93", linewidth=0.6)
    for axes, name in zip(panels, ("Mean cost", f"CVaR (worst {BETA:.0%})"), strict=False):
        axes.axvline(1, color="0.6", linewidth=0.7, zorder=1)
        left, right = axes.get_xlim()
        ticks = FINE_TICKS if right / left < 1.7 else RATIO_TICKS
        shown = [tick for tick in ticks if left <= tick <= right]
        axes.set_xticks(shown, [f"{tick:g}" for tick in shown])
        axes.set_xlabel(f"{name}\nover that of {against}", fontsize=FONT_SIZE, parse_math=False)
    panels[2].set_xticks([1e-6, 1e-3, 1], ["1 µs", "1 ms", "1 s"])
    panels[2].set_xlabel("Time for a decision", fontsize=FONT_SIZE)
    panels[0].set_yticks(range(len(summary)), labels, parse_math=False)
    panels[0].set_ylim(len(summary) - 0.5, -0.6)
    _add_legend(figure)
    return figure


def _draw_ratios(
    axes: Any, height: int, colour: str, key: str, overall: Mapping[str, Any], plants: Rows
) -> None:
    value, low, high = (
        min(overall[f"{key}_{part}"], HIGHEST_RATIO) for part in ("ratio", "low", "high")
    )
    each = [row[f"{key}_ratio"] for row in plants]
    if max(each) > HIGHEST_RATIO:
        axes.plot(1.1 * HIGHEST_RATIO, height, ">", color=colour, alpha=0.5, markersize=3)
    axes.plot([low, high], [height, height], color=colour, linewidth=1.5)
    _draw_marks(axes, height, colour, value, [one for one in each if one <= HIGHEST_RATIO])
    if value == HIGHEST_RATIO:
        text, place = _times(overall[f"{key}_ratio"]), {"textcoords": "offset points"}
        axes.annotate(text, (value, height), (0, 4), ha="center", fontsize=FONT_SIZE - 2, **place)


def _times(ratio: float) -> str:
    return f"{ratio:,.{1 if ratio < 10 else 0}f}×"


def _draw_marks(axes: Any, height: int, colour: str, overall: float, each: list[float]) -> None:
    axes.plot(each, [height] * len(each), "|", color=colour, alpha=0.4, markersize=7)
    axes.plot(overall, height, "D" if colour == OWN else "o", color=colour, markersize=4.5)


def _label(row: Mapping[str, Any]) -> str:
    """A method that ignores the rules can look cheap, so the figure must say that it does."""
    lines = textwrap.wrap(row["method"], LABEL_WIDTH)
    if failed := row["scenarios"] - row["feasible"]:
        lines.append(f"({failed} infeasible)")
    if (row["deadline_missed"] or 0) > MISSES_BY_CHANCE:
        lines.append(f"(deadline missed: {row['deadline_missed']:.0%})")
    return "\n".join(lines)


def _add_legend(figure: Figure) -> None:
    entries = {
        "all plants, with a 95% interval for ratios": Line2D([], [], color="0.3", marker="o"),
        "one plant": Line2D([], [], color="0.5", marker="|", linestyle=""),
        "plants off the scale": Line2D([], [], color="0.5", marker=">", linestyle="", markersize=3),
    }
    options: Any = {"loc": "outside lower center", "ncols": 3, "frameon": False}
    figure.legend(entries.values(), entries.keys(), fontsize=FONT_SIZE - 1, **options)
