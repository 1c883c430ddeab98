"""Figures 3 to 6."""

from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from batchsched import metrics
from batchsched.files.policy_file import load_policy
from batchsched.files.schedule_file import load_schedule
from batchsched.paper.experiments import paper_plant
from batchsched.paper.present.export import STYLE, new_figure
from batchsched.paper.present.results import Results
from batchsched.plots.gantt import draw_gantt
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Scheduler, cost_in_steps, simulate

BLUE, RED, GREEN = (STYLE[method][0] for method in ("rl", "milp", "plan"))
TRAINED_FOR = {"E8": "E8: for the mean", "D8": "D8: for the CVaR"}


def training_profiles(results: Results) -> Figure:
    figure = new_figure(4.1)
    grid: Any = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=[3, 1])
    for (top, bottom), letter, experiment in zip(grid.T, "ab", TRAINED_FOR, strict=True):
        runs = results.read(f"rl_instance1/profile_{experiment}.csv").set_index("iteration")
        profile, others = runs[runs["picked"]], runs[~runs["picked"]].groupby("seed")["mean"]
        for number, (_, mean) in enumerate(others):
            top.plot(mean, color="0.45", lw=0.5, label=None if number else "other seeds' means")
        band = profile["mean"] - profile["std"], profile["mean"] + profile["std"]
        top.plot(profile["mean"], color=BLUE, label="mean")
        top.fill_between(profile.index, *band, color=BLUE, alpha=0.2, lw=0, label="± σ")
        top.plot(profile["var"], "--", color=GREEN, label="VaR")
        top.plot(profile["cvar"], "-.", color=RED, label="CVaR")
        top.set_title(f"({letter}) {TRAINED_FOR[experiment]}")
        bottom.plot(profile["f_lb"], color="black")
        bottom.set(xlabel="Iteration", xscale="log")
        bottom.xaxis.set_major_formatter("{x:g}")
    grid[0, 0].set_ylabel("Return Z (half days)")
    grid[1, 0].set_ylabel("$F_{LB}$")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def gantt_charts(results: Results, instance: int) -> Figure:
    figure = new_figure(6.4)
    rows: Any = figure.subplots(4, 1, sharex=True)
    cases = [(experiment, method) for experiment in ("E1", "E2") for method in ("RL", "MILP")]
    latest = 0.0
    for axes, letter, (experiment, method) in zip(rows, "abcd", cases, strict=True):
        plant = paper_plant(instance, experiment)
        scheduler: Scheduler
        if method == "RL":
            path = results.folder / f"rl_instance{instance}" / f"policy_{experiment}.json"
            scheduler = load_policy(path, plant)
        else:
            path = results.folder / "milp" / f"instance{instance}_{experiment}.csv"
            scheduler = load_schedule(path, plant)
        episode = simulate(plant, scheduler, nominal_scenario(plant))
        entries = draw_gantt(axes, plant, episode.campaigns, font_size=7)
        latest = max(latest, axes.get_xlim()[1])
        value = -cost_in_steps(plant, episode.completion, plant.due)
        axes.set_title(f"({letter}) {experiment}, {method}: Z = {value:.0f}".replace("-", "−"))
        axes.label_outer()
    rows[0].set_xlim(0, latest)
    figure.legend(handles=entries, loc="outside lower center", ncols=2)
    return figure


def return_distributions(results: Results) -> Figure:
    figure = new_figure(2.9)
    histogram, cumulative = figure.subplots(1, 2, sharex=True)
    returns = {name: results.returns(1, name, "rl") for name in TRAINED_FOR}
    both = np.concatenate(list(returns.values()))
    bins = np.arange(both.min() - 0.5, both.max() + 4, 4)
    for name, colour, line in [("E8", BLUE, "-"), ("D8", RED, "--")]:
        tail = metrics.conditional_value_at_risk(returns[name], 0.2)
        look = {"x": returns[name], "color": colour, "linestyle": line}
        sns.histplot(**look, bins=bins, element="step", alpha=0.15, ax=histogram)
        label = f"{TRAINED_FOR[name]}\nCVaR {tail:.1f}".replace("-", "−")
        sns.ecdfplot(**look, label=label, ax=cumulative)
    histogram.set(xlabel="Return Z (half days)", ylabel="Scenarios", title="(a)")
    cumulative.set(xlabel="Return Z (half days)", ylabel="Cumulative share", title="(b)")
    cumulative.locator_params(axis="x", nbins=6)
    cumulative.legend(loc="upper left")
    return figure
