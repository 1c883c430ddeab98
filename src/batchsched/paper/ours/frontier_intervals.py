"""The frontier's points, averaged over seeds, with paired 95% bootstrap intervals.

Every point of a plant is resampled at the same test scenarios and the same seeds.
"""

import numpy as np
import pandas as pd

from batchsched import metrics
from batchsched.support.arrays import FloatArray

MEAN = "mean"
POINT = ["plant", "method", "made_for"]
RESAMPLES = 1000
FAR_LEVEL = 0.05  # The tail is also reported at this level, as in our tables of the paper's plants.


def cvar_at(level: float) -> str:
    return f"CVaR {level:g}"


def summary(runs: pd.DataFrame, beta: float) -> pd.DataFrame:
    """Each point's mean and tails, and their change in % from the same method's for the mean."""
    scenarios = _resampled_counts(len(runs["costs"].iloc[0]), seed=0)
    seeds = _resampled_counts(runs["seed"].nunique(), seed=1)
    points = {
        point: _estimates(np.stack(own["costs"].tolist()), beta, scenarios, seeds)
        for point, own in runs.groupby(POINT, sort=False)
    }
    rows = []
    for (plant, method, made_for), estimates in points.items():
        row: dict[str, float] = {}
        for_the_mean = points[plant, method, MEAN]
        for name, values in estimates.items():
            row |= _with_interval(name, values)
            row |= _with_interval(f"{name}_change", 100 * (values / for_the_mean[name] - 1))
        rows.append({"plant": plant, "method": method, "made_for": made_for} | row)
    return pd.DataFrame(rows)


def _resampled_counts(size: int, seed: int) -> FloatArray:
    """(1 + RESAMPLES, size) how often each is drawn. The first row is the sample as it stands."""
    drawn = np.random.default_rng(seed).multinomial(size, np.full(size, 1 / size), RESAMPLES)
    return np.vstack([np.ones(size), drawn])


def _estimates(
    costs: FloatArray, beta: float, scenarios: FloatArray, seeds: FloatArray
) -> dict[str, FloatArray]:
    """From (seeds, S) costs, each measure in each resample. Sums of half days are exact."""
    of_each_seed = {
        "mean": scenarios @ costs.T / costs.shape[1],
        "cvar": _tails(costs, beta, scenarios),
        "far_cvar": _tails(costs, FAR_LEVEL, scenarios),
    }
    return {name: (each * seeds).mean(axis=1) for name, each in of_each_seed.items()}


def _tails(costs: FloatArray, level: float, scenarios: FloatArray) -> FloatArray:
    """The CVaR is the value at risk plus a mean (Eq. 8), and hardly moves with the former.

    So that is held, and no resample needs sorting.
    """
    at_risk = -metrics.value_at_risk(-costs, level)
    excess = np.maximum(costs - at_risk[:, None], 0)
    return at_risk + scenarios @ excess.T / costs.shape[1] / level


def _with_interval(name: str, values: FloatArray) -> dict[str, float]:
    low, high = np.quantile(values[1:], [0.025, 0.975])
    return {name: values[0], f"{name}_low": low, f"{name}_high": high}
