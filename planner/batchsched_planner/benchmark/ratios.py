"""One method's cost over another's, with intervals that are paired by scenario."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from batchsched.metrics import conditional_value_at_risk
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.benchmark.runs import BEST_PLAN, OPTIMUM, MethodRun

BETA = 0.2  # The CVaR is the mean cost of this worst fraction, as in the paper.
RESAMPLES = 2000
Statistic = Callable[[FloatArray], FloatArray]  # along the last axis


class Ratio(NamedTuple):
    value: float
    resampled: FloatArray  # its value in each bootstrap sample of the scenarios

    @property
    def interval(self) -> tuple[float, float]:
        low, high = np.percentile(self.resampled, [2.5, 97.5])
        return float(low), float(high)


def mean(costs: FloatArray) -> FloatArray:
    return costs.mean(axis=-1)


def cvar(costs: FloatArray) -> FloatArray:
    """Eq. 8 of the paper. With too few scenarios to fill the tail, it is the highest cost."""
    return -conditional_value_at_risk(-costs, BETA)


def charged_costs(runs: Mapping[str, MethodRun]) -> dict[str, FloatArray]:
    """A broken rule can save cost, so an infeasible episode is charged at least as much as the
    dearest feasible one of any method in the same scenario."""
    dearest = np.max([np.where(run.feasible, run.costs, 0) for run in runs.values()], axis=0)
    return {
        method: np.where(run.feasible, run.costs, np.maximum(run.costs, dearest))
        for method, run in runs.items()
    }


def ratio(statistic: Statistic, costs: FloatArray, reference: FloatArray) -> Ratio:
    picks = _picks(len(costs))
    value = float(statistic(costs) / statistic(reference))
    return Ratio(value, statistic(costs[picks]) / statistic(reference[picks]))


def geometric_mean(ratios: Sequence[Ratio]) -> Ratio:
    """Over plants. It ranks the methods alike, whichever of them is the reference."""
    value = np.exp(np.log([each.value for each in ratios]).mean())
    resampled = np.exp(np.log([each.resampled for each in ratios]).mean(axis=0))
    return Ratio(float(value), resampled)


def share_of_the_gain(plants: Sequence[Mapping[str, FloatArray]], method: str) -> Ratio | None:
    """Of the gain from reacting, which is the best fixed plan's mean cost less the optimal
    policy's. Gains are summed over the plants. None where too few scenarios show no sure gain."""
    taken, possible = (
        np.sum([costs[BEST_PLAN] - costs[name] for costs in plants], axis=0)
        for name in (method, OPTIMUM)
    )
    is_sure = (mean(possible[_picks(len(possible))]) > 0).all()
    return ratio(mean, taken, possible) if is_sure else None


@lru_cache(maxsize=16)
def _picks(count: int) -> IntArray:
    """Plants with as many scenarios are resampled together, since they may share their draws, as
    the paper's experiments do."""
    return np.random.default_rng(count).integers(count, size=(RESAMPLES, count))
