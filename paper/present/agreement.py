"""How many of our mean costs agree with the printed ones."""

from typing import NamedTuple

import pandas as pd

from paper.present.results import KEY, Results

NEAR = 0.03  # as a share of the printed cost


class Count(NamedTuple):
    near: int  # on either side
    near_or_better: int
    total: int


def count(extra: pd.Series) -> Count:
    """Of shares by which our cost exceeds the printed one."""
    extra = extra.round(9)
    return Count(int((extra.abs() <= NEAR).sum()), int((extra <= NEAR).sum()), len(extra))


def extra_costs(results: Results, median: bool = False) -> pd.Series:
    """Over the printed means of Tables 2 to 4, with the picked seed or the median one."""
    ours = results.runs.groupby(KEY)["mean"].median() if median else results.picked["mean"]
    extra = (ours / results.printed["mean"] - 1).dropna()
    return extra[~extra.index.get_level_values("experiment").str.startswith("M")]


def counts(results: Results) -> dict[str, Count]:
    """A name that ends in _2 is of instance 2 alone. `both` is RL and the MILP in E1 to E8."""
    extra = extra_costs(results)
    picked, median = (e.xs("rl", level="method") for e in (extra, extra_costs(results, True)))
    groups = {
        "picked": picked,
        "median": median,
        "picked_2": picked.loc[2],
        "median_2": median.loc[2],
        "milp": extra.xs("milp", level="method"),
        "both": extra[extra.index.get_level_values("experiment").str.startswith("E")],
    }
    return {name: count(group) for name, group in groups.items()}


def in_words(results: Results) -> str:
    labels = {
        "both": "RL and the MILP together (Tables 2 and 4)",
        "milp": "The MILP",
        "picked": "RL, with the picked seed (Tables 2 to 4)",
        "median": "RL, with the median seed",
    }
    found = counts(results)
    return "\n".join(
        f"- {label}: {found[name].near} of {found[name].total} means are within {NEAR:.0%} of the "
        f"printed ones on either side, and {found[name].near_or_better} are that or better."
        for name, label in labels.items()
    )
