"""Statistics of returns, where higher is better. All work along the last axis."""

from collections.abc import Callable

import numpy as np

from batchsched.support.arrays import FloatArray


def value_at_risk(returns: FloatArray, beta: float) -> FloatArray:
    """The ⌊βN⌋-th worst of N returns."""
    rank = max(1, int(beta * returns.shape[-1] + 1e-9)) - 1  # 0.29 × 100 falls short of 29
    return np.partition(returns, rank, axis=-1)[..., rank]


def conditional_value_at_risk(returns: FloatArray, beta: float) -> FloatArray:
    """The mean of the worst fraction β of the returns (Eq. 8)."""
    threshold = value_at_risk(returns, beta)
    shortfall = np.minimum(returns - threshold[..., None], 0)
    return threshold + shortfall.mean(axis=-1) / beta


def standard_deviation(returns: FloatArray) -> FloatArray:
    """The sample standard deviation, or 0 for a single return."""
    return returns.std(axis=-1, ddof=min(1, returns.shape[-1] - 1))


def clopper_pearson_bound(successes: int, trials: int, risk: float = 0.05) -> float:
    """A lower bound on a probability, which is wrong with chance `risk` at most."""
    from scipy.special import betaincinv  # slow to import, and seldom needed

    return float(betaincinv(successes, trials - successes + 1, risk)) if successes else 0.0


def paired_interval(
    statistic: Callable[..., FloatArray], *samples: FloatArray, resamples: int = 2000
) -> tuple[float, float, float]:
    """A statistic of (..., S) samples, and the ends of its 95% bootstrap interval.

    Every sample is resampled at the same scenarios, which keeps comparisons paired.
    """
    return bootstrap_interval(
        lambda picks: statistic(*(sample[..., picks] for sample in samples)),
        samples[0].shape[-1],
        resamples=resamples,
    )


def bootstrap_interval(
    statistic: Callable[..., FloatArray], *counts: int, resamples: int = 2000
) -> tuple[float, float, float]:
    """The same for a statistic of indices, such as of scenarios and of seeds, each resampled."""
    from scipy.stats import bootstrap

    indices = [np.arange(max(count, 2)) % count for count in counts]  # SciPy wants two or more
    options = {"vectorized": False, "method": "percentile", "batch": 100, "rng": 0}
    low, high = bootstrap(indices, statistic, n_resamples=resamples, **options).confidence_interval
    return float(statistic(*map(np.arange, counts))), float(low), float(high)
