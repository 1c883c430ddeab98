"""The report's figures."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from batchsched import metrics
from batchsched.paper.experiments import D_CASES, E_CASES, FACTORS
from batchsched.paper.present.export import STYLE, new_figure
from batchsched.paper.present.results import Results
from batchsched.paper.study.records import read_records


def _percent_axis(axes: Any, ticks: list[float]) -> None:
    """Linear near 0 and logarithmic beyond, so that small and large gaps both show."""
    axes.set_yscale("symlog", linthresh=2)
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()
    axes.grid(axis="y", color="0.9")


def distance_from_bound(results: Results) -> Figure:
    figure = new_figure(3.4)
    panels: Any = figure.subplots(1, 2, sharey=True)
    for instance, axes in enumerate(panels, start=1):
        for place, (method, (colour, marker)) in enumerate(STYLE.items()):
            intervals = [
                metrics.paired_interval(
                    lambda ours, bound: 100 * (ours.mean() / bound.mean() - 1),
                    results.returns(instance, experiment, method),
                    results.returns(instance, experiment, "clairvoyant"),
                    resamples=1000,
                )
                for experiment in FACTORS
            ]
            value, low, high = np.array(intervals).T
            at, bars = np.arange(8) + 0.15 * (place - 2), np.abs([value - low, high - value])
            axes.errorbar(at, value, bars, fmt=marker, color=colour, ms=3.5, lw=0.8, label=method)
        for edge in range(1, 8, 2):
            axes.axvspan(edge - 0.5, edge + 0.5, color="0.96", zorder=0)
        _percent_axis(axes, [0, 1, 2, 5, 10, 20, 50])
        axes.set(xticks=range(8), xticklabels=list(FACTORS), xlim=(-0.5, 7.5))
        axes.set_title(f"Instance {instance}")
    panels[0].set(ylabel="Cost above the clairvoyant bound (%)", ylim=(-0.2, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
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
            axes.plot(at, excess, marker, color=colour, ms=3, alpha=0.8, mew=0, label=method)
            ring = {"mfc": "none", "mec": "black", "mew": 0.7, "ms": 6.5}
            label = "picked on selection scenarios" if shift > 0 else None
            axes.plot(at[mine["picked"]], excess[mine["picked"]], "o", **ring, label=label)
        _percent_axis(axes, [-1, 0, 1, 2, 5, 10, 20, 50])
        axes.set(xticks=range(len(experiments)), xticklabels=experiments)
        lowest, highest = axes.dataLim.intervaly
        axes.set(ylim=(lowest - 0.4, 1.5 * highest + 0.4), title=f"Instance {instance}")
        axes.set_ylabel("Cost above the plan (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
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
    figure = new_figure(3.4)
    panels: Any = figure.subplots(1, 2, sharex=True, sharey=True)
    sizes = {"limit half way": 3.5, "limit all the way": 6.5, "CVaR": 9.5}
    for axes, scenarios in zip(panels, ("training", "test"), strict=True):
        axes.axhline(0, color="0.7", lw=0.6)
        axes.axvline(0, color="0.7", lw=0.6)
        for (name, size), instance in product(sizes.items(), (1, 2)):
            runs = changes[(changes["instance"] == instance) & (changes["trained_for"] == name)]
            colour, marker = STYLE["rl" if instance == 1 else "milp"]
            point = runs[f"{scenarios}_cvar"], runs[f"{scenarios}_mean"]
            look = {"mfc": "none", "mec": colour, "mew": 0.9, "ms": size}
            label = f"instance {instance}, {name.replace('CVaR', 'for the CVaR')}"
            axes.plot(*point, marker, **look, label=label)
        axes.set(xlabel="Change in the CVaR of cost (%)", title=f"{scenarios.title()} scenarios")
    panels[0].set_ylabel("Change in mean cost (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
