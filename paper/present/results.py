"""The stored results, and their summary."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from batchsched import metrics
from batchsched.support.arrays import FloatArray, IntArray
from paper.study.records import read_records

KEY = ["instance", "experiment", "method"]
METHODS = ["rl", "milp", "rl_masked", "plan", "edd", "clairvoyant"]
RESAMPLES = 2000


Interval = tuple[float, float, float]


class Side(NamedTuple):
    """One side of a comparison: every run of a method in some experiments."""

    returns: FloatArray  # (experiments, runs, S)
    rank: IntArray | None = None  # (experiments, runs) for seeds, of which the lowest is picked


class Resamples(NamedTuple):
    """The sample as it stands, and then every resampling of it."""

    scenarios: IntArray  # (draws, S)
    seeds: IntArray  # (draws, seeds)
    counts: FloatArray  # (draws, S), how often each scenario was drawn


@cache
def _draws(scenarios: int, seeds: int) -> Resamples:
    """Those of `metrics.bootstrap_interval`, which takes 100 at a time, of two or more indices."""
    rng, counts = np.random.default_rng(0), (scenarios, seeds)
    batches = [[np.arange(max(count, 2))[None] % count for count in counts]]
    for _ in range(RESAMPLES // 100):
        batches.append([rng.integers(max(n, 2), size=(100, max(n, 2))) % n for n in counts])
    drawn, drawn_seeds = (np.concatenate(each) for each in zip(*batches, strict=True))
    often = np.array([np.bincount(row, minlength=scenarios) for row in drawn], dtype=float)
    return Resamples(drawn, drawn_seeds, often)


def _picked(rank: IntArray, draws: Resamples) -> IntArray:
    """(draws, experiments) the run that each draw of seeds would have given."""
    return np.take_along_axis(draws.seeds, rank[:, draws.seeds].argmin(axis=-1).T, axis=1)


def means(side: Side, draws: Resamples) -> FloatArray:
    """(draws, experiments) of the picked run, or averaged over the runs if none is picked."""
    count = draws.scenarios.shape[1]
    if side.rank is None:
        return draws.counts @ side.returns.mean(axis=1).T / count
    every = np.tensordot(draws.counts, side.returns, (1, 2)) / count
    return np.take_along_axis(every, _picked(side.rank, draws)[..., None], axis=2)[..., 0]


def tails(side: Side, draws: Resamples) -> FloatArray:
    """The same for the CVaR at 0.2."""

    def tail(returns: FloatArray) -> FloatArray:
        return metrics.conditional_value_at_risk(returns, 0.2)

    columns = []
    if side.rank is None:
        for runs in side.returns:
            distinct, repeats = np.unique(runs, axis=0, return_counts=True)
            columns.append(np.average([tail(run[draws.scenarios]) for run in distinct], 0, repeats))
    else:
        for runs, picked in zip(side.returns, _picked(side.rank, draws).T, strict=True):
            columns.append(tail(runs[picked[:, None], draws.scenarios]))
    return np.transpose(columns)


def interval(
    statistic: Callable[..., FloatArray],
    *sides: Side,
    of: Callable[[Side, Resamples], FloatArray] = means,
) -> Interval:
    """With 95% ends. Scenarios and seeds are both resampled, and the run is picked anew.

    The statistic turns a (draws, experiments) array for each side into one value for each draw.
    """
    seeds = max(1 if side.rank is None else side.rank.shape[1] for side in sides)
    draws = _draws(sides[0].returns.shape[-1], seeds)
    values = statistic(*(of(side, draws) for side in sides))
    low, high = np.percentile(values[1:], [2.5, 97.5])
    return float(values[0]), float(low), float(high)


def average(values: FloatArray) -> FloatArray:
    """Over the experiments."""
    return values.mean(axis=-1)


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

    @cached_property
    def reference_times(self) -> pd.DataFrame:
        """Our machine's, so that no verdict changes with the reader's."""
        return pd.read_csv(self.data / "reference_times.csv")

    @cached_property
    def ties(self) -> pd.DataFrame:
        return read_records(self.folder / "ties.csv")

    @cached_property
    def blind(self) -> pd.DataFrame:
        """Each policy's nominal schedule followed blindly, beside the policy's own returns."""
        table = read_records(*sorted(self.folder.glob("rl_instance*/feedback.csv")))
        own = self.runs[self.runs["method"] == "rl"].rename(columns={"returns": "policy"})
        return table.merge(own[["instance", "experiment", "seed", "policy"]])

    def side(self, instance: int, experiments: Sequence[str], method: str) -> Side:
        if not method.startswith("rl"):
            return Side(np.array([[self.returns(instance, each, method)] for each in experiments]))
        mine = self.runs[(self.runs["instance"] == instance) & (self.runs["method"] == method)]
        runs = [mine[mine["experiment"] == each] for each in experiments]
        return Side(*(np.array([run[key].tolist() for run in runs]) for key in ("returns", "rank")))

    def milp_over_ties(self, experiments: Sequence[str], which: int | None = None) -> Side:
        """Instance 1's online MILP from every tie, or from the best (0) or the worst (-1)."""
        online = self.ties[self.ties["method"] == "milp"].groupby("experiment")["returns"]
        ties = [np.stack(online.get_group(each).tolist()) for each in experiments]
        if which is not None:
            return Side(np.array([each[[which]] for each in ties]))
        count = np.lcm.reduce([len(each) for each in ties])
        return Side(np.array([np.tile(each, (count // len(each), 1)) for each in ties]))

    def gain_from_feedback(self, instance: int, experiments: Sequence[str]) -> Side:
        """A policy's returns less its blind schedule's. A seed without one is passed over."""
        gains, rank = self.side(instance, experiments, "rl")
        assert rank is not None
        gains, rank, first = 0 * gains, rank + len(self.runs), self.runs["seed"].min()
        for run in self.blind[self.blind["instance"] == instance].itertuples():
            if run.experiment in experiments:
                at = experiments.index(run.experiment), run.seed - first
                gains[at], rank[at] = run.policy - run.returns, run.rank
        return Side(gains, rank)

    def returns(self, instance: int, experiment: str, method: str) -> FloatArray:
        return self.picked["returns"][instance, experiment, method]

    def summary(self) -> pd.DataFrame:
        statistics = ["mean", "std", "cvar", "feasible", "f_lb", "cvar_0.05", "var", "n_unfinished"]
        table = self.picked[[*statistics, "seed"]].astype({"seed": "Int64"}).round(4)
        return table.rename(columns={"n_unfinished": "unfinished"}).reset_index()

    def read(self, name: str) -> pd.DataFrame:
        return pd.read_csv(self.folder / name)


def bound_as_printed(successes: int, trials: int) -> float:
    """The paper's formula for F_LB: the other tail of Clopper and Pearson's distribution."""
    return metrics.clopper_pearson_bound(successes, trials, risk=0.95)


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
        f_lb_as_printed=[bound_as_printed(k, count) for k in passed],
        n_unfinished=table["unfinished"].map(len),
    )
