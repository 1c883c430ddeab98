"""The report's figures."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from batchsched import metrics
from batchsched.instances.experiments import D_CASES, E_CASES, FACTORS
from paper.present.export import NAMES, STYLE, new_figure
from paper.present.results import Results, average, interval
from paper.study.records import read_records

PLANTS = {1: "Instance 1: 8 orders", 2: "Instance 2: 15 orders"}


def _percent_axis(axes: Any, ticks: list[float]) -> None:
    """Linear near 0 and logarithmic beyond, so that small and large gaps both show."""
    axes.set_yscale("symlog", linthresh=2)
    axes.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    axes.minorticks_off()
    axes.grid(axis="y", color="0.9")


def distance_from_bound(results: Results) -> Figure:
    figure = new_figure(3.7)
    panels: Any = figure.subplots(1, 2, sharey=True)
    for instance, axes in enumerate(panels, start=1):
        for place, (method, (colour, marker)) in enumerate(STYLE.items()):
            intervals = [
                interval(
                    lambda ours, bound: 100 * average(ours / bound - 1),
                    results.side(instance, [experiment], method),
                    results.side(instance, [experiment], "clairvoyant"),
                )
                for experiment in FACTORS
            ]
            value, low, high = np.array(intervals).T
            at, bars = np.arange(8) + 0.15 * (place - 2), np.abs([value - low, high - value])
            look = {"color": colour, "ms": 4, "lw": 0.8, "label": NAMES[method]}
            axes.errorbar(at, value, bars, fmt=marker, mfc="white" if place > 1 else colour, **look)
        for edge in range(1, 8, 2):
            axes.axvspan(edge - 0.5, edge + 0.5, color="0.96", zorder=0)
        _percent_axis(axes, [0, 1, 2, 5, 10, 20, 50])
        axes.set(xticks=range(8), xticklabels=list(FACTORS), xlim=(-0.5, 7.5))
        axes.set(title=PLANTS[instance], xlabel="Experiment")
    panels[0].set(
        ylabel="Mean cost above that with perfect\nforesight (%, logarithmic above 2)",
        ylim=(-0.2, None),
    )
    entries, labels = panels[0].get_legend_handles_labels()
    entries.append(Line2D([], [], color="black", marker="|", ms=10, ls=""))
    labels.append("95% interval, over scenarios and seeds")
    figure.legend(entries, labels, loc="outside lower center", ncols=2)
    return figure


def seed_spread(results: Results) -> Figure:
    figure = new_figure(4.8)
    panels: Any = figure.subplots(2, 1)
    for instance, axes in enumerate(panels, start=1):
        experiments = [name for i, name in E_CASES + D_CASES if i == instance]
        runs = results.runs.query(f"instance == {instance} and experiment in {experiments}")
        for method, shift in [("rl", -0.2), ("rl_masked", 0.2)]:
            mine, (colour, marker) = runs[runs["method"] == method], STYLE[method]
            plans = [results.picked["mean"][instance, name, "plan"] for name in mine["experiment"]]
            excess = 100 * (mine["mean"] / plans - 1)
            at = mine["experiment"].map(experiments.index) + shift
            at += 0.2 * (mine["seed"].rank(pct=True) - 0.5)
            look = {"ms": 3, "mew": 0.6, "mfc": "white" if shift > 0 else colour}
            axes.plot(
                at, excess, marker, color=colour, **look, label=f"one seed of {NAMES[method]}"
            )
            ring = {"mfc": "none", "mec": "black", "mew": 0.7, "ms": 6.5}
            label = "the seed picked on the selection scenarios" if shift > 0 else None
            axes.plot(at[mine["picked"]], excess[mine["picked"]], "o", **ring, label=label)
        _percent_axis(axes, [-1, 0, 1, 2, 5, 10, 20, 50])
        axes.set(xticks=range(len(experiments)), xticklabels=experiments)
        lowest, highest = axes.dataLim.intervaly
        axes.set(ylim=(lowest - 0.4, 1.5 * highest + 0.4), title=PLANTS[instance])
        axes.set_ylabel("Mean cost above\nthe fixed plan's (%)")
    panels[1].set_xlabel("Experiment")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center")
    return figure


def trade_off_changes(results: Results) -> pd.DataFrame:
    """Each policy's change in cost from the same seed's policy for the mean, in %."""
    runs = read_records(results.folder / "trade_off.csv")
    runs = runs.set_index(["instance", "experiment", "seed"])
    returns = np.stack(runs["returns"])
    runs["test_mean"] = returns.mean(axis=1)
    runs["test_cvar"] = metrics.conditional_value_at_risk(returns, 0.2)
    measures = ["training_mean", "training_cvar", "test_mean", "test_cvar"]
    free, others = runs[runs["trained_for"] == "mean"], runs[runs["trained_for"] != "mean"].copy()
    change = others[measures].to_numpy() / free.loc[others.index, measures].to_numpy() - 1
    others[measures] = 100 * change
    return others[["trained_for", "limit_met", *measures]].reset_index()


def trade_off(changes: pd.DataFrame) -> Figure:
    figure = new_figure(4.8)
    grid: Any = figure.subplots(2, 2, sharex="row", sharey="row")
    kinds = {
        "limit half way": ("o", "for the mean, with the CVaR limited to half way"),
        "limit all the way": ("s", "for the mean, with the CVaR limited to the best found"),
        "CVaR": ("x", "for the CVaR"),
    }
    for instance, (column, scenarios) in product((1, 2), enumerate(("training", "test"))):
        axes, mine = grid[instance - 1, column], changes[changes["instance"] == instance]
        axes.axhline(0, color="0.6", lw=0.6, label="the same seed's policy for the mean")
        axes.axvline(0, color="0.6", lw=0.6)
        for (name, (marker, label)), (colour, _) in zip(
            kinds.items(), STYLE.values(), strict=False
        ):
            runs = mine[mine["trained_for"] == name]
            point = runs[f"{scenarios}_cvar"], runs[f"{scenarios}_mean"]
            axes.plot(*point, marker, mfc="none", mec=colour, mew=1, ms=6, label=f"trained {label}")
        axes.set_title(f"Instance {instance}, {scenarios} scenarios")
    figure.supylabel("Change in mean cost (%): lower is better", size="medium")
    for axes in grid[1]:
        axes.set_xlabel("Change in the cost of the worst 20%\nof scenarios (%): left is better")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center")
    return figure
