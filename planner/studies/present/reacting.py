"""The figures and the table of the study of reacting."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from batchsched.metrics import paired_interval
from batchsched_planner.report.charts.pictures import in_our_style
from studies.compute.reacting import LEVELS

PAGE_WIDTH = 6.5  # inches
CAPTION = (
    "Each method's mean cost over that of the learned priority policy, as disruptions grow, with "
    "paired 95% intervals over the scenarios of a few generated plants. An order that is stranded "
    "behind a forbidden sequence counts as ending at the horizon. The row retrained is the same "
    "policy, trained anew by this study."
)
LOOKS = {
    "plan": ("#009E73", "^", "plan: one fixed plan"),
    "replan": ("#D55E00", "s", "replan: at each piece of news"),
}


def against_learned(results: Path) -> pd.DataFrame:
    """Each method's mean cost over that of `learned`, averaged over plants, with its interval."""
    runs = pd.read_csv(results / "reacting" / "runs.csv", dtype={"costs": str})
    rows = []
    for (level, method), mine in runs.groupby(["level", "method"], sort=False):
        learned = runs.query(f"level == '{level}' and method == 'learned'")
        costs = [
            np.array(text.split(), float) for each in (mine, learned) for text in each["costs"]
        ]

        def ratio(*drawn: Any) -> Any:
            ours, theirs = np.mean(drawn, axis=1).reshape(2, -1)
            return (ours / theirs).mean()

        value, low, high = paired_interval(ratio, *costs)
        feasible = f"{mine['feasible'].sum()}/{len(costs[0]) * len(mine)}"
        median = np.median(np.divide(*np.reshape(costs, (2, -1))))
        rows.append((level, method, value, low, high, median, feasible))
    return pd.DataFrame(
        rows, columns=["level", "method", "ratio", "low", "high", "median", "feasible"]
    )


def table(ratios: pd.DataFrame) -> pd.DataFrame:
    cells = [f"{r.ratio:.2f} ({r.low:.2f} to {r.high:.2f})" for r in ratios.itertuples()]
    named = {"disruptions": ratios["level"], "method": ratios["method"]}
    return pd.DataFrame(
        named
        | {
            "cost over that of learned": cells,
            "in the median scenario": ratios["median"].map("{:.2f}".format),
            "feasible": ratios["feasible"],
        }
    )


@in_our_style()
def cost_by_level(ratios: pd.DataFrame) -> Figure:
    figure = Figure((PAGE_WIDTH, 3.2), layout="constrained")
    axes = figure.subplots()
    for method, (colour, marker, label) in LOOKS.items():
        mine = ratios[ratios["method"] == method]
        bars = np.abs([mine["ratio"] - mine["low"], mine["high"] - mine["ratio"]])
        axes.errorbar(range(len(mine)), mine["ratio"], bars, marker=marker, c=colour, label=label)
    axes.axhline(1, color="0.8", lw=0.7, zorder=0)
    labels = [f"{name}\n{new:.0%} new, {lost:.0%} lost" for name, (new, lost) in LEVELS.items()]
    axes.set_xticks(range(len(LEVELS)), labels)
    axes.set(ylabel="Mean cost over that of learned")
    axes.set_xlabel("Disruption: orders that are new, and time that is lost to breakdowns")
    axes.legend(loc="upper left", frameon=False, fontsize="small")
    axes.spines[["top", "right"]].set_visible(False)
    return figure


@in_our_style()
def weights(policy: Path) -> Figure:
    fields = json.loads(policy.read_text(encoding="utf-8"))
    figure = Figure((PAGE_WIDTH, 10), layout="constrained")
    titles = {
        "score": "Which order is taken: the highest sum",
        "pass": "Whether it is left to another unit: a sum above 0",
        "plan_score": "What the plan adds to the first sum, at a calm of a half",
        "plan_pass": "What it adds to the second",
    }
    panels: Any = figure.subplots(
        len(titles), sharex=True, height_ratios=[len(fields[key]) for key in titles]
    )
    for axes, (key, title) in zip(panels, titles.items(), strict=True):
        values = pd.Series(fields[key]).sort_values()
        axes.barh(values.index, values, color=np.where(values > 0, "#0072B2", "#D55E00"))
        axes.axvline(0, color="black", lw=0.6)
        axes.set_title(title, fontsize="medium")
        axes.set_ylim(-0.7, len(values) - 0.3)
        axes.tick_params(labelsize="small")
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("Weight: to the right speaks for it")
    return figure


def conclusion(ratios: pd.DataFrame) -> str:
    lines = []
    for level, mine in ratios.groupby("level", sort=False):
        fixed, again = (_verdict(mine.set_index("method").loc[name]) for name in LOOKS)
        lines.append(f"- **{level.title()}:** The fixed plan {fixed}, and `replan` {again}.")
    return "\n".join(lines)


def _verdict(row: Any) -> str:
    """It names a difference only where the interval shows one."""
    if row["low"] <= 1 <= row["high"]:
        return "cannot be told from `learned`"
    more_or_less = "more" if row["ratio"] > 1 else "less"
    return f"costs {abs(row['ratio'] - 1):.0%} {more_or_less} than `learned`"
