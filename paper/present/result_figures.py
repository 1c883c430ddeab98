"""Figures 3 to 6."""

from typing import Any

import numpy as np
import seaborn as sns
from matplotlib.figure import Figure

from batchsched import metrics
from batchsched.instances.experiments import experiment_plant
from batchsched.milp.sequences import FixedSequences
from batchsched.policy import read_policy
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Scheduler, cost_in_steps, simulate
from paper.present.export import STYLE, new_figure
from paper.present.gantt import draw_gantt
from paper.present.results import Results

BLUE, RED, GREEN = (STYLE[method][0] for method in ("rl", "milp", "plan"))
TRAINED_FOR = {"E8": "Trained for the mean (E8)", "D8": "Trained for the CVaR (D8)"}


def training_profiles(results: Results) -> Figure:
    figure = new_figure(4.6)
    grid: Any = figure.subplots(2, 2, sharex=True, sharey="row", height_ratios=[3, 1])
    for (top, bottom), letter, experiment in zip(grid.T, "ab", TRAINED_FOR, strict=True):
        runs = results.read(f"rl_instance1/profile_{experiment}.csv").set_index("iteration")
        profile, others = runs[runs["picked"]], runs[~runs["picked"]].groupby("seed")["mean"]
        for number, (_, mean) in enumerate(others):
            top.plot(
                mean, color="0.45", lw=0.5, label=None if number else "mean, for each other seed"
            )
        band = profile["mean"] - profile["std"], profile["mean"] + profile["std"]
        top.plot(profile["mean"], color=BLUE, label="mean, for the picked seed")
        top.fill_between(
            profile.index, *band, color=BLUE, alpha=0.2, lw=0, label="± one standard deviation"
        )
        top.plot(profile["var"], "--", color=GREEN, label="VaR: best of the worst 20%")
        top.plot(profile["cvar"], "-.", color=RED, label="CVaR: mean of the worst 20%")
        top.set_title(f"({letter}) {TRAINED_FOR[experiment]}")
        bottom.plot(profile["f_lb"], color="black")
        bottom.axhline(0.95, color="black", ls=":", lw=0.8)
        bottom.set(xlabel="Iteration of the swarm (log scale)", xscale="log")
        bottom.xaxis.set_major_formatter("{x:g}")
    grid[0, 0].set_ylabel("Return Z of the best policy so far\n(half days; higher is better)")
    grid[1, 0].set_ylabel("$F_{LB}$: chance\nthat rules hold")
    entries, labels = grid[0, 0].get_legend_handles_labels()
    entries += grid[1, 0].lines
    labels += ["$F_{LB}$, a 95% lower bound", "our threshold, 0.95"]
    figure.legend(entries, labels, loc="outside lower center", ncols=3, columnspacing=1)
    return figure


def gantt_charts(results: Results, instance: int) -> Figure:
    figure = new_figure(7.6)
    rows: Any = figure.subplots(4, 1, sharex=True)
    cases = [(experiment, method) for experiment in ("E1", "E2") for method in ("RL", "MILP")]
    latest = 0.0
    for axes, letter, (experiment, method) in zip(rows, "abcd", cases, strict=True):
        plant = experiment_plant(instance, experiment)
        scheduler: Scheduler
        if method == "RL":
            path = results.folder / f"rl_instance{instance}" / f"policy_{experiment}.json"
            scheduler = read_policy(path, plant)
        else:
            rows_of = results.read(f"milp/instance{instance}_{experiment}.csv").groupby("unit")
            names = [rows_of.get_group(unit)["order"] for unit in plant.units]
            scheduler = FixedSequences(tuple(tuple(map(plant.orders.index, n)) for n in names))
        episode = simulate(plant, scheduler, nominal_scenario(plant))
        entries = draw_gantt(axes, plant, episode.campaigns, until=plant.due.max())
        latest = max(latest, axes.get_xlim()[1])
        value = -cost_in_steps(plant, episode.completion, plant.due)
        releases = "with" if experiment == "E2" else "without"
        title = f"({letter}) {method}, {releases} release times ({experiment}): Z = {value:.0f}"
        axes.set_title(title.replace("-", "−") + " half days")
        axes.label_outer()
    rows[0].set_xlim(0, latest)
    figure.legend(handles=entries, loc="outside lower center", ncols=3)
    return figure


def return_distributions(results: Results) -> Figure:
    figure = new_figure(3.3)
    histogram, cumulative = figure.subplots(1, 2, sharex=True)
    returns = {name: results.returns(1, name, "rl") for name in TRAINED_FOR}
    both = np.concatenate(list(returns.values()))
    bins = np.arange(both.min() - 0.5, both.max() + 4, 4)
    for name, colour, line, width in [("E8", "#9CC7E4", "-", 3.2), ("D8", "black", "--", 1)]:
        tail = metrics.conditional_value_at_risk(returns[name], 0.2)
        look = {"x": returns[name], "color": colour, "linestyle": line, "linewidth": width}
        sns.histplot(**look, bins=bins, element="step", fill=False, ax=histogram)
        label = f"{TRAINED_FOR[name]}: mean {returns[name].mean():.1f}, CVaR {tail:.1f}"
        sns.ecdfplot(**look, label=label.replace("-", "−"), ax=cumulative)
    cumulative.axhline(0.2, color="0.4", ls=":", label="The CVaR is the mean of the 20% below this")
    across = "Return Z (half days; higher is better)"
    histogram.set(xlabel=across, ylabel="Scenarios in each 4 half days", title="(a) Histogram")
    cumulative.set(xlabel=across, ylabel="Share of scenarios at or below Z")
    cumulative.set_title("(b) Distribution function")
    cumulative.locator_params(axis="x", nbins=5)
    figure.legend(loc="outside lower center")
    return figure
