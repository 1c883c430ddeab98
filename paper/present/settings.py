"""What `data/results/settings.csv` says of the last layer's bounds and the inputs' scaling."""

from pathlib import Path
from typing import Any

import pandas as pd

CASE = ["instance", "experiment"]


def read_settings(data: Path) -> pd.DataFrame:
    return pd.read_csv(data / "results" / "settings.csv")


def output_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that compare the two bounds."""
    return runs[(runs["instance"] == 2) & (runs["inputs"] == "damped")]


def input_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The undamped runs, and those that differ from them in nothing else."""
    alike = [*CASE, "output"]
    return runs.merge(runs.loc[runs["inputs"] == "undamped", alike].drop_duplicates())


def output_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The median seed's cost in steps, for each experiment of instance 2."""
    cost = _median_costs(output_runs(runs), "output")
    return pd.DataFrame(
        {
            "Experiment": cost.index.get_level_values("experiment"),
            "Wide": cost["wide"].map("{:.1f}".format),
            "Narrow": cost["narrow"].map("{:.1f}".format),
            "Narrow / wide": (cost["narrow"] / cost["wide"]).map("{:.3f}".format),
        }
    ).reset_index(drop=True)


def input_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Over the seeds: costs and gains in steps, and how many of the policies react."""
    rows = [
        {
            "Instance": str(instance),
            "Experiment": experiment,
            "Inputs": inputs,
            "Median cost": f"{mine['cost'].median():.1f}",
            "Best cost": f"{mine['cost'].min():.1f}",
            "Seeds that react": f"{(mine['reacts'] > 0).sum()} of {mine['reacts'].count()}",
            "Median gain": f"{mine['gain'].median():z.2f}",
            "Largest gain": f"{mine['gain'].max():z.2f}",
        }
        for (instance, experiment, inputs), mine in input_runs(runs).groupby([*CASE, "inputs"])
    ]
    return pd.DataFrame(rows)


def settings_facts(runs: pd.DataFrame) -> dict[str, Any]:
    """Plain numbers. A ratio is of the median seeds' costs, averaged over the experiments."""
    by_output = _median_costs(output_runs(runs), "output")
    by_inputs = _median_costs(input_runs(runs), "inputs")
    narrow = by_output["narrow"] / by_output["wide"]
    feasible = output_runs(runs).groupby("output")["feasible"].mean()
    facts: dict[str, Any] = {
        "seeds": int(runs["seed"].nunique()),
        "better_output": "narrow" if narrow.mean() < 1 else "wide",
        "narrow_ratio": float(narrow.mean()),
        "narrow_wins": int((narrow < 1).sum()),
        "narrow_losses": int((narrow > 1).sum()),
        "narrow_feasible": float(feasible["narrow"]),
        "wide_feasible": float(feasible["wide"]),
        "undamped_ratio": float((by_inputs["undamped"] / by_inputs["damped"]).mean()),
    }
    for inputs, mine in input_runs(runs).groupby("inputs"):
        facts[str(inputs)] = {
            "runs": int(mine["reacts"].count()),  # with a valid schedule at nominal values
            "react": int((mine["reacts"] > 0).sum()),
            "gain": int((mine["gain"] > 0).sum()),
            "lose": int((mine["gain"] < 0).sum()),
            "largest_gain": float(mine["gain"].fillna(0).max()),  # in steps
        }
    return facts


def _median_costs(runs: pd.DataFrame, setting: str) -> pd.DataFrame:
    return runs.pivot_table("cost", CASE, setting, "median")
