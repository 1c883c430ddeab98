"""The stored results, and their summary."""

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from batchsched import metrics
from batchsched.paper.study.records import read_records
from batchsched.support.arrays import FloatArray

KEY = ["instance", "experiment", "method"]
METHODS = ["rl", "milp", "rl_masked", "plan", "edd", "clairvoyant"]


class Results:
    """`data` is the folder that holds the paper's printed values, and `results` within it."""

    def __init__(self, data: Path) -> None:
        self.data, self.folder = data, data / "results"
        self.printed = pd.read_csv(data / "printed.csv").set_index(KEY)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Every training run, of every seed."""
        folders = [f"{method}_instance{i}" for method in ("rl", "rl_masked") for i in (1, 2)]
        return _with_statistics(read_records(*(self.folder / f / "runs.csv" for f in folders)))

    @cached_property
    def picked(self) -> pd.DataFrame:
        """One row for each instance, experiment and method."""
        others = read_records(self.folder / "milp" / "runs.csv", self.folder / "baselines.csv")
        table = pd.concat([self.runs[self.runs["picked"]], _with_statistics(others)])
        rank = {name: place for place, name in enumerate([*"EDM", *METHODS])}
        order = [(i, rank[e[0]], e, rank[m]) for i, e, m in table[KEY].itertuples(index=False)]
        return table.iloc[sorted(range(len(order)), key=order.__getitem__)].set_index(KEY)

    def returns(self, instance: int, experiment: str, method: str) -> FloatArray:
        return self.picked["returns"][instance, experiment, method]

    def summary(self) -> pd.DataFrame:
        statistics = ["mean", "std", "cvar", "feasible", "f_lb", "cvar_0.05", "var", "n_unfinished"]
        table = self.picked[[*statistics, "seed"]].astype({"seed": "Int64"}).round(4)
        return table.rename(columns={"n_unfinished": "unfinished"}).reset_index()

    def read(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / name)


def _with_statistics(table: pd.DataFrame) -> pd.DataFrame:
    returns = np.stack(table["returns"])
    count = returns.shape[1]
    failed = zip(table["doubled"], table["unfinished"], strict=True)
    passed = [count - len(np.union1d(*pair)) for pair in failed]
    return table.assign(
        mean=returns.mean(axis=1),
        std=metrics.standard_deviation(returns),
        var=metrics.value_at_risk(returns, 0.2),
        cvar=metrics.conditional_value_at_risk(returns, 0.2),
        **{"cvar_0.05": metrics.conditional_value_at_risk(returns, 0.05)},
        passed=passed,
        feasible=[f"{k}/{count}" for k in passed],
        f_lb=[metrics.clopper_pearson_bound(k, count) for k in passed],
        n_unfinished=table["unfinished"].map(len),
    )
