"""Our study of mean against CVaR: its figure, its tables, and what they show."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from batchsched.paper.ours.frontier_intervals import FAR_LEVEL, MEAN, POINT
from batchsched.paper.present.export import new_figure

CLEAR = 0.1  # A tail that falls by fewer per cent has not fallen.


class Look(NamedTuple):
    name: str
    panel: int
    colour: str


LOOKS = {
    "rl": Look("network, the paper's mask", 0, "#0072B2"),
    "rl_masked": Look("network, our mask", 0, "#CC79A7"),
    "rl_masked_more": Look("network, more scenarios", 0, "#D55E00"),
    "plan": Look("fixed plan", 1, "#009E73"),
    "priority": Look("priority policy", 2, "#E69F00"),
}
PANELS = "The paper's network", "Fixed plan", "Priority policy"


class Effect(NamedTuple):
    """Of aiming at the CVaR and not the mean. Ranges are over the plants, and in %."""

    tail: str
    far_tail: str
    mean: str
    clear: int  # plants on which the whole interval shows a better tail
    better: int  # runs with a better tail than the same seed's for the mean
    runs: int


class Frontier:
    """The stored results. `data` is the folder that holds `results`."""

    def __init__(self, data: Path) -> None:
        folder = data / "results" / "frontier"
        self.runs, self.points = (pd.read_csv(folder / f"{n}.csv") for n in ("runs", "summary"))
        self.plants = list(self.points["plant"].unique())
        # Under the paper's mask, the network is trained for the mean and at this one level.
        self.for_the_tail = self.points.query("method == 'rl'")["made_for"].iloc[1]
        self.beta = float(self.for_the_tail.split()[1])

    def effect(self, method: str, made_for: str | None = None) -> Effect:
        made_for = made_for or self.for_the_tail
        points = self.points.set_index(["method", "made_for"]).sort_index().loc[method, made_for]
        runs = self.runs[self.runs["method"] == method]
        tails = runs.pivot(index=["plant", "seed"], columns="made_for", values="cvar")
        return Effect(
            tail=_range(points["cvar_change"]),
            far_tail=_range(points["far_cvar_change"]),
            mean=_range(points["mean_change"]),
            clear=int((points["cvar_change_high"] < 0).sum()),
            better=int((100 * (tails[made_for] / tails[MEAN] - 1) < -CLEAR).sum()),
            runs=len(tails),
        )

    def table(self) -> pd.DataFrame:
        points = self.points
        table = points[POINT].rename(columns={"made_for": "made for"})
        table["method"] = [LOOKS[method].name for method in points["method"]]
        table["mean"], table["CVaR"] = (points[n].map("{:.1f}".format) for n in ("mean", "cvar"))
        for name, title in (
            ("mean", "change in mean"),
            ("cvar", f"in worst {self.beta:.0%}"),
            ("far_cvar", f"in worst {FAR_LEVEL:.0%}"),
        ):
            ends = points[[f"{name}_change{end}" for end in ("", "_low", "_high")]].to_numpy()
            cells = [f"{value:+z.1f} ({low:z.1f} to {high:z.1f})" for value, low, high in ends]
            table[title] = pd.Series(cells).where(points["made_for"] != MEAN, "")
        return table

    def every_seed(self) -> pd.DataFrame:
        """Each run's mean and CVaR, and the least share of feasible episodes among the seeds."""
        runs = self.runs.assign(both=self.runs.apply("{0[mean]:.1f}, {0[cvar]:.1f}".format, axis=1))
        table = runs.pivot_table("both", POINT, "seed", aggfunc="first", sort=False)
        feasible = runs.groupby(POINT)["feasible"].min().map("{:.1%}".format)
        return table.add_prefix("seed ").assign(feasible=feasible).reset_index()

    def findings(self) -> str:
        lines = []
        cases = [(method, self.for_the_tail) for method in LOOKS]
        cases += [("rl_masked", "limit half way"), ("rl_masked", "limit all the way")]
        for method, made_for in cases:
            effect = self.effect(method, made_for)
            lines.append(
                f"- **{LOOKS[method].name.capitalize()}, {made_for}.** The tail is better than "
                f"that of the same seed's run for the mean in {effect.better} of {effect.runs} "
                f"runs, and clearly so on {effect.clear} of {len(self.plants)} plants. It changes "
                f"by {effect.tail}, the mean by {effect.mean}, and the worst {FAR_LEVEL:.0%} by "
                f"{effect.far_tail}."
            )
        return "\n".join(lines)


def _range(changes: pd.Series) -> str:
    ends = dict.fromkeys(f"{end:+z.1f}%" for end in (changes.min(), changes.max()))
    return " to ".join(ends).replace("-", "−")


def frontier_figure(frontier: Frontier) -> Figure:
    figure = new_figure(6.0)
    grid: Any = figure.subplots(len(PANELS), len(frontier.plants), sharex="col", sharey="col")
    others = sorted({each for each in frontier.points["made_for"] if each.startswith("CVaR")})
    others.remove(frontier.for_the_tail)
    markers = {MEAN: "o", frontier.for_the_tail: "s"} | dict(zip(others, "Dv", strict=False))
    markers |= {"limit half way": "<", "limit all the way": ">"}
    for column, plant in enumerate(frontier.plants):
        runs, points = (t[t["plant"] == plant] for t in (frontier.runs, frontier.points))
        best = _undominated(runs[runs["feasible"] == 1])
        for axes in grid[:, column]:
            axes.plot(best["cvar"], best["mean"], color="0.85", lw=3, zorder=0)
        for point in points.to_dict("records"):
            look = LOOKS[point["method"]]
            _draw_point(grid[look.panel, column], point, markers[point["made_for"]], look.colour)
        for method, own in runs.groupby("method"):
            look = LOOKS[str(method)]
            grid[look.panel, column].plot(own["cvar"], own["mean"], ".", ms=3, color=look.colour)
        grid[0, column].set_title(f"Risk: {plant}")
    for axes, name in zip(grid[:, 0], PANELS, strict=True):
        axes.set_ylabel(f"{name}\nMean cost (days)")
    grid[-1, 1].set_xlabel(f"CVaR: the mean cost of the worst {frontier.beta:.0%} (days)")

    entries = [Line2D([], [], color=look.colour, label=look.name) for look in LOOKS.values()]
    for made_for, marker in markers.items():
        label = f"under a {made_for}" if made_for.startswith("limit") else f"for the {made_for}"
        entries.append(Line2D([], [], color="black", marker=marker, mfc="none", ls="", label=label))
    entries.append(Line2D([], [], color="black", marker=".", ms=3, ls="", label="one seed"))
    entries.append(Line2D([], [], color="0.85", lw=3, label="the best runs of any method"))
    figure.legend(handles=entries, loc="outside lower center", ncols=3)
    return figure


def _undominated(runs: pd.DataFrame) -> pd.DataFrame:
    """Those that no other run beats in both the mean and the CVaR."""
    runs = runs.sort_values(["cvar", "mean"])
    return runs[runs["mean"] == runs["mean"].cummin()]


def _draw_point(axes: Any, point: Any, marker: str, colour: str) -> None:
    axes.hlines(point["mean"], point["cvar_low"], point["cvar_high"], colour, lw=0.6)
    axes.vlines(point["cvar"], point["mean_low"], point["mean_high"], colour, lw=0.6)
    axes.plot(point["cvar"], point["mean"], marker, ms=6, mfc="none", mec=colour, mew=1)
