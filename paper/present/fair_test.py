"""The fair test: each method against the known optimum, on our solved plants."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from batchsched.metrics import paired_interval
from paper.present.export import STYLE, new_figure
from paper.present.results import Interval
from paper.study.fair_test import LEAST_GAIN, LEAST_RISK, LOW_PENALTY

Row = tuple[str, str, str]  # the method, its objective, and which seed

MASKS = {"rl_masked": "full mask", "rl": "paper's mask"}
AIMS = {"mean": "the mean", "cvar": "the CVaR"}
ROWS: dict[Row, str] = {
    **{("plan", aim, ""): f"Best fixed plan for {words}" for aim, words in AIMS.items()},
    ("milp", "mean", ""): "MILP, solved again online",
    ("edd", "mean", ""): "Earliest due date first",
    **{
        (method, aim, seed): f"RL, {mask}, for {words}, {seed} seed"
        for method, mask in MASKS.items()
        for aim, words in AIMS.items()
        for seed in ("picked", "median")
    },
}
CONTROLS = {
    "rl": "Paper's mask",
    "rl, undamped": "Paper's mask, with undamped inputs",
    "rl, low penalty": f"Paper's mask, with a penalty of {LOW_PENALTY:g}",
    "rl, certain": "Paper's mask, with nothing uncertain",
    "rl_masked": "Full mask",
    "rl_masked, blind": "Full mask, with no inputs",
    "rl_masked, then unmasked": "Trained under the full mask, run under the paper's",
}


class FairTest:
    """`data` is the folder that holds `results`."""

    def __init__(self, data: Path) -> None:
        folder = data / "results" / "fair_test"
        self.candidates, self.runs = (pd.read_csv(folder / f"{n}.csv") for n in ("plants", "runs"))
        self.plants = self.candidates.query("kept").set_index("plant")

    def of(self, row: Row) -> pd.DataFrame:
        """By plant: the mean, the CVaR and the share of feasible episodes."""
        method, aim, seed = row
        if method == "plan":
            values = {measure: self.plants[f"{measure} of plan for {aim}"] for measure in AIMS}
            return pd.DataFrame(values).assign(feasible=1.0)
        runs = self.runs[(self.runs["method"] == method) & (self.runs["objective"] == aim)]
        runs = runs[runs["picked"].astype(bool)] if seed == "picked" else runs
        return _medians(runs).loc[self.plants.index]

    def excess(self, row: Row, measure: str) -> pd.Series:
        """By plant, as a share of the optimum."""
        return self.of(row)[measure] / self.plants[f"optimal {measure}"] - 1

    def average_excess(self, row: Row, measure: str) -> Interval:
        return paired_interval(np.mean, self.excess(row, measure).to_numpy())

    def share_of_the_gain(self, row: Row) -> Interval:
        """0 at the best fixed plan's mean cost, and 1 at the optimum, over all plants."""
        excesses = (self.excess(each, "mean").to_numpy() for each in (row, ("plan", "mean", "")))
        return paired_interval(lambda own, plan: 1 - own.sum() / plan.sum(), *excesses)

    def difference(self, row: Row, other: Row, measure: str) -> Interval:
        excess = self.excess(row, measure) - self.excess(other, measure)
        return paired_interval(np.mean, excess.to_numpy())

    @cached_property
    def controls(self) -> pd.DataFrame:
        """The median of the seeds that all of them have, averaged over the plants."""
        runs = self.runs[self.runs["objective"] == "mean"]
        runs = runs[runs["seed"].isin(runs.loc[runs["method"] == "rl, certain", "seed"])]
        optimum = runs["optimum"].fillna(runs["plant"].map(self.plants["optimal mean"]))
        runs = runs.assign(mean=runs["mean"] / optimum - 1)
        return pd.DataFrame({m: _medians(runs[runs["method"] == m]).mean() for m in CONTROLS}).T

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "method": name,
                "mean above the optimum": _percent(self.average_excess(row, "mean"), 1),
                "share of the gain from reacting": _percent(self.share_of_the_gain(row), 0),
                "CVaR above the optimum": _percent(self.average_excess(row, "cvar"), 1),
                "feasible": f"{self.of(row)['feasible'].mean():.1%}",
            }
            for row, name in ROWS.items()
        )

    def table_of_controls(self) -> pd.DataFrame:
        columns = {
            "network": CONTROLS,
            "mean above the optimum": self.controls["mean"].map("{:z.1%}".format),
            "feasible": self.controls["feasible"].map("{:.1%}".format),
        }
        return pd.DataFrame(columns).reset_index(drop=True)

    def figure(self) -> Figure:
        figure = new_figure(3.7)
        panels: Any = figure.subplots(1, 2, sharey=True)
        names = {row[:2]: name.removesuffix(f", {row[2]} seed") for row, name in ROWS.items()}
        for axes, (measure, words) in zip(panels, AIMS.items(), strict=True):
            for row in ROWS:
                (colour, marker), excess = STYLE[row[0]], 100 * self.excess(row, measure)
                height = (
                    list(names).index(row[:2]) + {"picked": -0.19, "median": 0.19, "": 0}[row[2]]
                )
                axes.plot(excess, np.full(len(excess), height), "|", c=colour, ms=5, alpha=0.7)
                face = "white" if row[2] == "median" else colour
                axes.plot(excess.mean(), height, marker, mfc=face, mec="black", mew=0.7, ms=5.5)
            planned = 100 * self.excess(("plan", measure, ""), measure).mean()
            axes.axvline(planned, color="0.3", ls=":", lw=0.9, zorder=0)
            axes.axvline(0, color="black", lw=0.8, zorder=0)
            axes.set_xscale("symlog", linthresh=10, linscale=0.8)
            axes.set_xticks([0, 5, 10, 30, 100], ["0", "5", "10", "30", "100"])
            axes.minorticks_off()
            axes.set(xlabel="Above the optimum (%)", xlim=(-1.5, None))
            axes.set_title(f"{words.replace('the', 'The')} of the cost")
        panels[0].set_yticks(range(len(names)), list(names.values()))
        panels[0].invert_yaxis()
        average: dict[str, Any] = {"ls": "", "marker": "o", "mec": "black", "mew": 0.7}
        entries = [
            Line2D(
                [],
                [],
                mfc="0.5",
                label=f"average of {len(self.plants)} plants; RL's picked seed",
                **average,
            ),
            Line2D([], [], mfc="white", label="the same for RL's median seed", **average),
            Line2D([], [], c="0.4", ls="", marker="|", label="one plant"),
            Line2D([], [], c="0.3", ls=":", lw=0.9, label="the best that never reacts"),
        ]
        figure.legend(handles=entries, loc="outside lower center", ncols=2)
        return figure

    def facts(self) -> dict[str, Any]:
        """Numbers as text, and what chooses the wording around them."""
        plan, safe_plan, milp, edd = list(ROWS)[:4]
        full, tail, paper = (
            (method, aim, "picked")
            for method, aim in [("rl_masked", "mean"), ("rl_masked", "cvar"), ("rl", "mean")]
        )
        rows = {"plan": plan, "safe_plan": safe_plan, "milp": milp, "full": full, "tail": tail}
        rows |= {"edd": edd, "paper": paper, "median": ("rl_masked", "mean", "median")}
        rows |= {"median_tail": ("rl_masked", "cvar", "median")}
        runs = self.runs[(self.runs["method"] == "rl") & (self.runs["objective"] == "mean")]
        wins = runs["mean"] < runs["plant"].map(self.plants["mean of plan for mean"])
        to_the_plan, cost = self.difference(tail, safe_plan, "cvar"), self.controls["mean"]
        gain = self.excess(plan, "mean").mean() - cost
        return {
            "plants": len(self.plants),
            "candidates": len(self.candidates),
            "least_gain": f"{LEAST_GAIN:.0%}",
            "least_risk": f"{LEAST_RISK:.0%}",
            "low_penalty": f"{LOW_PENALTY:g}",
            "share": {n: _percent(self.share_of_the_gain(r)[:1], 0) for n, r in rows.items()},
            "share_with_interval": _percent(self.share_of_the_gain(full), 0),
            "milp_share_with_interval": _percent(self.share_of_the_gain(milp), 0),
            "mean": {n: f"{self.excess(r, 'mean').mean():.1%}" for n, r in rows.items()},
            "cvar": {n: f"{self.excess(r, 'cvar').mean():.1%}" for n, r in rows.items()},
            "reacting_pays": self.share_of_the_gain(full)[1] > 0,
            "tail_pays": self.difference(tail, full, "cvar")[2] < 0,
            "tail_to_the_plan": "below"
            if to_the_plan[2] < 0
            else "above"
            if to_the_plan[1] > 0
            else "level with",
            "paper_wins": f"{wins.sum()} of {len(wins)}",
            "paper_fails": self.share_of_the_gain(paper)[2] < 0,
            "control": cost.map("{:z.1%}".format).to_dict(),
            "control_feasible": self.controls["feasible"].map("{:.0%}".format).to_dict(),
            "control_seeds": int(self.runs.query("method == 'rl, certain'")["seed"].nunique()),
            "blind_is_as_good": bool(gain["rl_masked, blind"] > 0.75 * gain["rl_masked"] > 0),
            "clashes_explain": bool(
                max(cost["rl, low penalty"], cost["rl, certain"]) < 0.75 * cost["rl"]
                and cost["rl, undamped"] > 0.9 * cost["rl"]
            ),
        }

    def in_words(self) -> str:
        found = self.facts()
        share, cvar = found["share"], found["cvar"]
        return (
            f"On {found['plants']} small plants that we built so that reacting and risk matter, "
            f"the network takes {share['full']} of the gain from reacting under our full mask, and "
            f"{share['median']} with the median seed. The MILP takes {share['milp']}. Training for "
            f"the CVaR takes the network from {cvar['full']} to {cvar['tail']} above the optimal "
            f"CVaR, where the safest fixed plan has {cvar['safe_plan']}. Under the paper's mask, "
            f"{found['paper_wins']} runs for the mean beat the best fixed plan."
        )


def _medians(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.groupby("plant")[["mean", "cvar", "feasible"]].median()


def _percent(found: tuple[float, ...], decimals: int) -> str:
    value, *ends = (f"{100 * each:z.{decimals}f}" for each in found)
    return f"{value}% ({ends[0]} to {ends[1]})" if ends else f"{value}%"
