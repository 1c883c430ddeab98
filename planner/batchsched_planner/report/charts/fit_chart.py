"""Each recipe's fit, drawn over its past batches."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from os.path import commonprefix
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from batchsched.support.errors import InputError, check_made_by, warn
from batchsched_planner.model.history import Fit, Recipe
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted
from batchsched_planner.report.charts.pictures import check_suffix, in_our_style, write_figure
from batchsched_planner.report.facts.fits import time_taken

MOST_PANELS = 120  # More would take minutes, and be too small to read.
MOST_DOTS = 200  # in one panel, evenly spaced among the sorted rows
PANEL_INCHES = 2.9, 2.1
PAST = "0.15"  # the colour of past batches
FIT = "#0072B2"  # of the fitted curve
RANGE = "#DCEBF7"  # of the 80% range
STOP = "#B2182B"  # of the note on stops


@in_our_style()
def plot_fits(plant: ExtendedPlant, path: str | Path) -> None:
    """Draw each recipe's fitted batch times over its history, as .png, .pdf or .svg."""
    check_made_by("load_plant", ExtendedPlant, plant)
    path = Path(path)
    check_suffix(path)
    if not (plant.history and plant.history.fits):
        raise InputError(f"{path}: no recipe has a history to draw. Give the plant one.")
    fits = dict(plant.history.fits)
    if len(fits) > MOST_PANELS:
        warn(
            f"{path}: shows {MOST_PANELS} of {len(fits):,} recipes: first those with stops, then "
            "those with the most rows. To see others, give a history of their rows alone."
        )
        ranked = sorted(fits, key=lambda r: (not fits[r].is_stop.any(), -len(fits[r].times)))
        shown = set(ranked[:MOST_PANELS])
        fits = {recipe: fit for recipe, fit in fits.items() if recipe in shown}
    write_figure(_figure(fits, plant.time_unit), path)


def _figure(fits: dict[Recipe, Fit], time_unit: str) -> Figure:
    columns = min(math.ceil(math.sqrt(len(fits))), 6)
    rows = math.ceil(len(fits) / columns)
    width, height = max(PANEL_INCHES[0] * columns, 6.5), PANEL_INCHES[1] * rows + 0.8
    figure = Figure((width, height))
    # Margins are set by hand, since an automatic layout of many panels is slow.
    margins = {"left": 0.85 / width, "right": 1 - 0.2 / width, "top": 1 - 0.9 / height}
    grid = figure.add_gridspec(rows, columns, bottom=0.6 / height, hspace=0.62, **margins)
    products = short_names({product for product, _ in fits}, 32)
    units = short_names({unit for _, unit in fits}, 20)
    for at, ((product, unit), fit) in enumerate(fits.items()):
        axes = figure.add_subplot(grid[divmod(at, columns)])
        _draw_fit(axes, f"{products[product]}\non {units[unit]}", fit, time_unit)
        axes.set_yticks([0, 0.5, 1], ["0", "50%", "100%"] if at % columns == 0 else [""] * 3)
        if at % columns == 0:
            axes.set_ylabel("Done by then", size=8)
        if at + columns >= len(fits):
            axes.set_xlabel(f"Time of one batch ({time_unit})", size=8)
    entries = [
        Line2D([], [], color=PAST, marker="o", ms=3, ls="", label="past batches"),
        Line2D([], [], color=FIT, label="fit"),
        Line2D([], [], color=FIT, ls="--", label="fit with a borrowed shape"),
        Patch(color=RANGE, label="80% range"),
    ]
    figure.legend(handles=entries, loc="upper center", ncols=4, frameon=False, fontsize=9)
    return figure


def _draw_fit(axes: Axes, title: str, fit: Fit, time_unit: str) -> None:
    """Cumulative shares need no bins, and so show two rows as well as a million."""
    times = np.sort(fit.times)
    dots = np.unique(np.linspace(0, len(times) - 1, MOST_DOTS).round().astype(int))
    ordinary = 1 - fit.distribution.stop_chance  # Stops would lie far off to the right.
    shares = np.linspace(0.005, 0.995, 199) * ordinary
    fitted = fit.distribution.quantiles(shares)
    is_borrowed = fit.shape_from in ("product", "plant", "stated")
    axes.axvspan(*fit.distribution.quantiles([0.1, 0.9]), color=RANGE, lw=0)
    axes.plot(fitted, shares, color=FIT, ls="--" if is_borrowed else "-", lw=1.4)
    axes.plot(times[dots], (dots + 0.5) / len(times) * ordinary, "o", color=PAST, ms=2.5)
    if fit.past.run_size:
        title += f", size {fit.past.run_size:,.6g}"
    axes.set_title(f"{title}, {counted(len(times), 'row')}", size=8.5)
    axes.title.set_parse_math(False)
    if len(stops := (fit.past.times * fit.past.batches)[fit.is_stop]):
        count = "a stop of" if len(stops) == 1 else f"{len(stops):,} stops, up to"
        verdict = "in the risk" if fit.is_counted_stop.any() else "left out"
        note = f"{verdict}: {count}\n{time_taken(stops.max(), time_unit)}"
        axes.text(0.98, 0.04, note, color=STOP, size=7.5, ha="right", transform=axes.transAxes)
    axes.set_ylim(-0.03, 1.03)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.tick_params(labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)


def short_names(names: Collection[str], most: int) -> dict[str, str]:
    """Names often differ only at their ends, so the middle goes. Those that would then look alike
    keep the part in which they differ, or else their whole length."""
    alike = defaultdict(list)
    for name in names:
        alike[name if len(name) <= most else f"{name[: most - 9]}…{name[-8:]}"].append(name)
    short: dict[str, str] = {}
    for label, group in alike.items():
        first = max(len(commonprefix(group)) - most // 2, 0)
        short |= {name: _part(name, first, most) if group[1:] else label for name in group}
    uses = Counter(short.values())
    return {name: label if uses[label] == 1 else name for name, label in short.items()}


def _part(name: str, first: int, length: int) -> str:
    before, after = "…" if first else "", "…" if first + length < len(name) else ""
    return before + name[first : first + length] + after
