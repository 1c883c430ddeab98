"""Figures 1 and 2, which explain and hold no results."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from batchsched import metrics
from batchsched.instances.experiments import experiment_plant
from batchsched.policy import nearest_control
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Simulator
from paper.present.export import STYLE, new_figure

BLUE, RED = STYLE["rl"][0], STYLE["milp"][0]


def feedback_and_rounding() -> Figure:
    figure = new_figure(3.0)
    loop, rounding = figure.subplots(1, 2, width_ratios=[3, 2])
    _draw_loop(loop)

    plant = experiment_plant(1)
    feasible = Simulator(plant, nominal_scenario(plant)).observe().feasible(0)
    outputs, controls = np.linspace(0, plant.idle, 801), np.flatnonzero(feasible)
    rounding.plot(outputs, outputs, ":", color="0.5", label="network's output")
    rounded = [nearest_control(output, feasible) for output in outputs]
    rounding.plot(outputs, rounded, color=BLUE, label="control")
    rounding.plot(controls, controls, "o", color=RED, label="feasible")
    rounding.set_yticks(range(plant.idle + 1), [*plant.orders, "idle"])
    rounding.set(xlabel="Network's output", title="(b) Rounding for U1 at the start")
    rounding.legend()
    return figure


def _draw_loop(axes: Axes) -> None:
    places = {
        "Recurrent\nnetwork": (0.15, 0.82),
        "Round to the\nnearest control": (0.83, 0.82),
        "Plant, with uncertain\nbatch times and due dates": (0.49, 0.14),
        "Scheduling\nrules": (0.49, 0.52),
    }
    box = {"boxstyle": "round,pad=0.5", "facecolor": "#DCEBF7", "edgecolor": BLUE}
    network, rounding, plant, rules = (
        axes.text(*place, name, ha="center", va="center", size=8, bbox=box)
        for name, place in places.items()
    )
    for source, target, bend, label, at in [
        (network, rounding, "arc3", "one number for each unit", (0.47, 0.86)),
        (rounding, plant, "angle,angleA=90,angleB=0", "control $u_t$", (0.925, 0.42)),
        (plant, network, "angle,angleA=0,angleB=90", "state $x_t$", (0.07, 0.42)),
        (plant, rules, "arc3", "", (0, 0)),
        (rules, rounding, "arc3", "feasible\nset", (0.72, 0.56)),
    ]:
        ends = {"patchA": source.get_bbox_patch(), "patchB": target.get_bbox_patch()}
        arrow = {"arrowstyle": "-|>", "color": "0.2", "connectionstyle": bend} | ends
        axes.annotate("", target.get_position(), source.get_position(), arrowprops=arrow, zorder=5)
        axes.text(*at, label, ha="center", size=8)
    axes.set_title("(a) The feedback loop")
    axes.set_axis_off()


def risk_measures(beta: float = 0.2) -> Figure:
    shape = stats.skewnorm(-4, loc=-60, scale=16)
    quantiles, grid = shape.ppf((np.arange(4000) + 0.5) / 4000), np.linspace(-115, -48, 400)
    var = float(metrics.value_at_risk(quantiles, beta))
    cvar = float(metrics.conditional_value_at_risk(quantiles, beta))
    figure = new_figure(2.9)
    density, cumulative = figure.subplots(1, 2)
    for axes, curve in [(density, shape.pdf(grid)), (cumulative, shape.cdf(grid))]:
        axes.plot(grid, curve, color=BLUE)
        axes.axvline(cvar, color=RED, ls="--", label="CVaR: their mean")
        axes.axvline(var, color="black", label="VaR: their best")
        axes.axvline(shape.mean(), color="0.5", ls=":", label="mean of all")
        axes.set(xlabel="Return Z (higher is better)", ylim=(0, None))
    worst = f"the worst {beta:.0%} of returns"
    tail = density.fill_between(grid, shape.pdf(grid), where=grid <= var, alpha=0.3, label=worst)
    density.set(ylabel="Probability density", title="(a) Density")
    figure.legend(handles=[tail, *density.lines[1:]], loc="outside lower center", ncols=4)
    # On the distribution function the share is a height, and no area.
    cumulative.plot([grid[0], var], [beta, beta], "-o", color="0.3", lw=0.6, markevery=[1])
    cumulative.text(grid[0], beta + 0.03, "F(VaR) = β")
    cumulative.set(ylabel="F(z): chance that Z ≤ z", xlabel="Return z")
    cumulative.set_title("(b) Distribution function")
    return figure
