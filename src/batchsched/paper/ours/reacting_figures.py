"""The figures and the table of the study of reacting."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from batchsched.metrics import paired_interval
from batchsched.paper.ours.reacting import LEVELS, RETRAINED
from batchsched.paper.present.export import new_figure

LOOKS = {
    "plan": ("#009E73", "^", "plan: one fixed plan"),
    "replan": ("#D55E00", "s", "replan: at each piece of news"),
    "hedged": ("#E69F00", "D", "hedged: the same, with margins"),
    "edd": ("#666666", "v", "edd: earliest due date first"),
    "atcs": ("#CC79A7", "P", "atcs: a rule, tuned to the plant"),
    "learned": ("#0072B2", "o", "learned: one policy for all plants"),
    "lookahead": ("#56B4E9", "X", "lookahead: learned, with rollouts"),
}


def against_learned(results: Path) -> pd.DataFrame:
    """Each method's mean cost over that of `learned`, averaged over plants, with its interval."""
    runs = pd.read_csv(results / "reacting" / "runs.csv", dtype={"costs": str})
    runs = runs.merge(pd.read_csv(results / "timings_reacting.csv"))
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
        rows.append((level, method, value, low, high, median, feasible, mine["seconds"].mean()))
    return pd.DataFrame(
        rows, columns=["level", "method", "ratio", "low", "high", "median", "feasible", "seconds"]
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


def cost_against_time(ratios: pd.DataFrame) -> Figure:
    figure, ratios = new_figure(3.8), ratios[ratios["method"] != RETRAINED]
    panels: Any = figure.subplots(1, len(LEVELS), sharex=True, sharey=True)
    for axes, (level, (new, lost)) in zip(panels, LEVELS.items(), strict=True):
        for row in ratios[ratios["level"] == level].itertuples():
            colour, marker, label = LOOKS[row.method]
            bars = np.abs([[row.ratio - row.low], [row.high - row.ratio]])
            axes.errorbar(row.seconds, row.ratio, bars, fmt=marker, color=colour, ms=5, label=label)
        axes.axhline(1, color="0.8", lw=0.7, zorder=0)
        axes.set(xscale="log", yscale="log", xlim=(3e-7, 2))
        axes.set_title(f"{level.title()}: {new:.0%} new,\n{lost:.0%} of time lost")
        axes.set_xticks([1e-6, 1e-3, 1], ["1 µs", "1 ms", "1 s"])
        axes.minorticks_off()
    ticks = [
        t
        for t in (0.5, 0.7, 1, 1.5, 2, 3, 5, 10)
        if 0.8 * ratios["low"].min() < t < 1.2 * ratios["high"].max()
    ]
    panels[0].set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    panels[0].set_ylabel("Mean cost over that of learned")
    panels[1].set_xlabel("Computing time for each order", x=1.05, in_layout=True)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def weights(policy: Path) -> Figure:
    fields = json.loads(policy.read_text(encoding="utf-8"))
    figure = new_figure(7.2)
    titles = {
        "score": "Which order is taken: the highest sum",
        "pass": "Whether it is left to another unit: a sum above 0",
    }
    panels: Any = figure.subplots(
        2, sharex=True, height_ratios=[len(fields[key]) for key in titles]
    )
    for axes, (key, title) in zip(panels, titles.items(), strict=True):
        values = pd.Series(fields[key]).sort_values()
        axes.barh(values.index, values, color=np.where(values > 0, "#0072B2", "#D55E00"))
        axes.axvline(0, color="black", lw=0.6)
        axes.set(title=title, ylim=(-0.7, len(values) - 0.3))
    panels[1].set_xlabel("Weight: to the right speaks for it")
    return figure


def conclusion(ratios: pd.DataFrame) -> str:
    lines = []
    for level, mine in ratios.groupby("level", sort=False):
        ratio, fixed = mine.set_index("method")["ratio"], mine.set_index("method").loc["plan"]
        lines.append(
            f"- **{level.title()}:** `{ratio.idxmin()}` has the lowest mean, {ratio.min():.2f} "
            f"times that of `learned`. The fixed plan's is {fixed['ratio']:.2f} times, or "
            f"{fixed['median']:.2f} in the median scenario, and it finishes {fixed['feasible']}."
        )
    return "\n".join(lines)
