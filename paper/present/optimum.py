"""The exact results on the paper's plants: a table, a figure, and the facts for sentences."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from batchsched.instances.experiments import FACTORS, UNCERTAIN
from paper.present.export import STYLE, new_figure
from paper.present.results import Results
from paper.study.foresight import EARLY

NOTHING = 1e-3  # a gain of fewer half days is none
PRINTED_GAIN = 0.015  # in the CVaR, from training for it, as we derive it from the paper's tables


def read_bounds(results: Results, instance: int, objective: str) -> pd.DataFrame:
    bounds = results.read("optimum/bounds.csv").set_index(["instance", "objective", "experiment"])
    bounds["gap"] = (bounds["plan_cost"] - bounds["bound"]).clip(lower=0)
    return bounds.sort_index().loc[instance, objective]


def table(results: Results) -> pd.DataFrame:
    mean, cvar, large = (
        read_bounds(results, *case) for case in [(1, "mean"), (1, "cvar"), (2, "mean")]
    )
    tested = results.picked["mean"].unstack()

    def above(instance: int, method: str, reference: str) -> pd.Series:
        return (tested[method] / tested[reference] - 1)[instance].map("{:+z.1%}".format)

    sampled = cvar["bound"].map("{:.2f}*".format)
    columns = {
        "1: best plan's mean": mean["plan_cost"].map("{:.4f}".format),
        "1: bound on any mean": mean["bound"].map("{:.4f}".format),
        "1: best plan's CVaR": cvar["plan_cost"].map("{:.4f}".format),
        "1: bound on any CVaR": cvar["bound"].map("{:.4f}".format).where(cvar["proved"], sampled),
        "1: RL over the plan": above(1, "rl", "plan"),
        "2: best plan's mean": large["plan_cost"].map("{:.4f}".format),
        "2: RL over the plan": above(2, "rl", "plan"),
        "2: plan over foresight": above(2, "plan", "clairvoyant"),
    }
    return pd.DataFrame(columns).loc[list(FACTORS)].rename_axis("experiment").reset_index()


def every_plan(results: Results) -> Figure:
    plans, colour = results.read("optimum/plans.csv"), STYLE["plan"][0]
    bounds = [read_bounds(results, 1, objective)["bound"] for objective in ("mean", "cvar")]
    figure = new_figure(4.1)
    grid: Any = figure.subplots(2, 3, sharex=True, sharey=True)
    for axes, experiment in zip(grid.T.flat, UNCERTAIN, strict=True):
        costs = plans.loc[plans["experiment"] == experiment, ["mean", "cvar"]].to_numpy()
        best = costs[costs[:, 0].argmin()]
        left, bottom = 100 * (np.array([each[experiment] for each in bounds]) / best - 1)
        label = f"each of the {len(costs)} fixed plans"
        axes.plot(*(100 * (costs / best - 1)).T, "o", ms=3, alpha=0.5, mew=0, c=colour, label=label)
        axes.plot(0, 0, "*", ms=9, c="black", label="the best mean")
        axes.axvspan(-3, left, color="0.88", lw=0, label="out of all reach")
        axes.axhspan(-3, bottom, color="0.88", lw=0)
        for set_scale, axis in [(axes.set_xscale, axes.xaxis), (axes.set_yscale, axes.yaxis)]:
            set_scale("symlog", linthresh=2, linscale=0.6)
            axis.set_ticks([0, 2, 10, 100], ["0", "2", "10", "100"])
        axes.minorticks_off()
        axes.set(xlim=(-1.2, 250), ylim=(-2.2, 250), title=_title(experiment))
    figure.supylabel("CVaR, above the best plan's (%)", size="medium")
    grid[1, 1].set_xlabel("Mean cost, above the best plan's (%)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _title(experiment: str) -> str:
    factors = FACTORS[experiment]
    if factors.release_times:
        return f"{experiment}: and release times"
    uncertain = ["batch times"] * factors.batch_times + ["due dates"] * factors.due_dates
    return f"{experiment}: {'both' if len(uncertain) > 1 else uncertain[0]} vary"


def facts(results: Results) -> dict[str, Any]:
    """Numbers as text, and what chooses the wording around them."""
    mean, cvar = (read_bounds(results, 1, objective) for objective in ("mean", "cvar"))
    plans = results.read("optimum/plans.csv").set_index(["experiment", "plan"])
    best = plans.loc[plans.groupby("experiment")["mean"].idxmin()].droplevel("plan")
    tail_of_best = (best - plans.groupby("experiment").min()).max()  # above the best plan's
    proved, sampled = cvar[cvar["proved"]], cvar[~cvar["proved"]]
    tested = results.picked["mean"].unstack()
    rl = (tested["rl"] / tested["plan"] - 1)[1][list(FACTORS)]
    room = (tested["plan"] / tested["clairvoyant"] - 1)[2]
    same = [results.returns(1, e, "rl") == results.returns(1, e, "plan") for e in FACTORS]
    return {
        "plans": int(mean["plans"].iloc[0]),
        "large_plans": f"{read_bounds(results, 2, 'mean')['plans'].iloc[0]:,}",
        "is_a_plan": bool(mean["gap"].max() < NOTHING),
        "mean_gap": _rounded_up(mean["gap"].max()),
        "one_plan": bool(tail_of_best["cvar"] < NOTHING),
        "one_plan_further_out": bool(tail_of_best["cvar_0.05"] < NOTHING),
        "no_better_tail": bool((proved["gap"] / proved["plan_cost"]).max() < PRINTED_GAIN / 100),
        "tail_gap": _rounded_up(proved["gap"].max()),
        "sampled_gaps": (sampled["gap"] / sampled["plan_cost"]).map("{:.2%}".format).to_dict(),
        "early_day": f"{EARLY / 2:g}",
        "rl_reaches": bool(rl.max() < 0.001),
        "rl_at_most": f"{max(rl.max(), 0):.2%}",
        "rl_same": f"{np.sum(same):,} of {np.size(same):,}",
        "room": "{:.0%} to {:.0%}".format(*room[["E5", "E6", "E7", "E8"]].agg(["min", "max"])),
        "room_without_due_dates": f"{room[['E1', 'E2', 'E3', 'E4']].max():.1%}",
    }


def _rounded_up(gap: float) -> str:
    decimals = int(np.clip(-np.floor(np.log10(max(gap, 1e-9))), 0, 6))
    return f"{np.ceil(gap * 10**decimals) / 10**decimals:.{decimals}f}"


def in_words(results: Results) -> str:
    found = facts(results)
    sampled = " and ".join(f"{gap} in {name}" for name, gap in found["sampled_gaps"].items())
    return (
        f"On instance 1, no scheduler's mean cost lies more than {found['mean_gap']} half days "
        f"below that of the best of the {found['plans']} fixed plans. In E3 to E6, no CVaR at 0.2 "
        f"lies more than {found['tail_gap']} below. Both are proved, for schedulers that make each "
        f"order once. With about 95% confidence each, that CVaR can fall by at most {sampled}. The "
        f"picked policies cost at most {found['rl_at_most']} more than that plan, and just as much "
        f"in {found['rl_same']} test episodes. On instance 2 the optimum is open: in E5 to E8, the "
        f"best of its {found['large_plans']} fixed plans lies {found['room']} above perfect "
        "foresight."
    )
