"""From past batches to a distribution for each recipe. Times are in the plant's time unit.

Times are compared as logarithms of their ratio to the recipe's median, so that recipes of any
length can lend each other their shape.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import BoolArray, FloatArray
from batchsched_planner.model.distributions import MOST_OFF_SPEC, SCORES, Distribution

ENOUGH_ROWS = 10  # for a shape of its own
# A row looks like a stop if it reaches one of these ratios, and also STOP_DEVIATIONS.
STOP_RATIO = 4.0  # times the usual time
STOP_RATIO_IF_A_DAY = 3.0  # is enough if the row is also a day longer than usual
STOP_DEVIATIONS = 5.0  # of the logarithm, so that a wide spread is not taken for stops
_SHARES_AT_SCORES = np.array([NormalDist().cdf(score) for score in SCORES])

# Its product and its unit. Where the unit serves several of the product's stages, the first also
# names the stage.
Recipe = tuple[str, str]


class PastBatches(NamedTuple):
    """Of one recipe."""

    times: FloatArray
    off_spec: BoolArray | None  # None if the history does not say
    places: Sequence[str]


class Fit(NamedTuple):
    past: PastBatches
    is_stop: BoolArray  # for each row. These are left out.
    distribution: Distribution  # with its median in the time unit
    is_long_but_kept: BoolArray  # like stops, but too frequent to be left out
    # "product" or "plant" if the shape is borrowed, and "few" if it should be and cannot.
    shape_from: str = "own"

    @property
    def times(self) -> FloatArray:
        return self.past.times[~self.is_stop]


@dataclass(frozen=True, eq=False)
class History:
    place: str
    fits: Mapping[Recipe, Fit]
    without_rows: Sequence[Recipe] = ()
    left_out: Mapping[str, Sequence[str]] = field(default_factory=dict)  # places, by the reason


def fitted(past: Mapping[Recipe, PastBatches], day: float) -> dict[Recipe, Fit]:
    """`day` is the length of one in the time unit."""
    deviations = [_log_ratios(each.times) for each in past.values() if len(each.times) > 2]
    usual_spread = _robust_spread(np.concatenate(deviations)) if deviations else 0.0
    fits = {recipe: _without_stops(each, usual_spread, day) for recipe, each in past.items()}

    by_product: dict[str, list[Fit]] = {}
    for (product, _), fit in fits.items():
        by_product.setdefault(product, []).append(fit)
    of_plant = _RecipePool.of(list(fits.values()))
    of_product = {product: _RecipePool.of(some) for product, some in by_product.items()}
    return {
        recipe: _with_distribution(fit, of_product[recipe[0]], of_plant)
        for recipe, fit in fits.items()
    }


def _log_ratios(times: FloatArray) -> FloatArray:
    return np.log(times / np.median(times))


def _robust_spread(log_ratios: FloatArray) -> float:
    """The standard deviation, from the median distance, which a few stops do not move."""
    return 1.4826 * float(np.median(np.abs(log_ratios)))


def _without_stops(past: PastBatches, usual_spread: float, day: float) -> Fit:
    times = past.times
    usual = np.quantile(times, 0.5, method="lower")  # Of two rows, one may be a stop.
    spread = _robust_spread(_log_ratios(times))
    if len(times) < ENOUGH_ROWS:
        spread = usual_spread if len(times) > 4 else min(spread, usual_spread)
    ratios = times / usual
    is_long = (ratios >= STOP_RATIO) | ((ratios >= STOP_RATIO_IF_A_DAY) & (times - usual >= day))
    is_stop = is_long & (np.log(ratios) > STOP_DEVIATIONS * spread)
    # What happens again and again is part of the recipe's risk, whatever it is called.
    are_kept = is_stop.sum() >= max(3, len(times) / 25)
    return Fit(past, is_stop & ~are_kept, Distribution(), is_stop & are_kept)


class _RecipePool(NamedTuple):
    """What some recipes show together."""

    rows: int  # that show a spread
    shape: FloatArray
    spread: float  # the standard deviation of a time, as a share of the mean
    off_spec: float

    @classmethod
    def of(cls, fits: Sequence[Fit]) -> "_RecipePool":
        # Times lie nearer to their own median than to the true one, and so are stretched.
        parts = [
            _log_ratios(fit.times) * math.sqrt(len(fit.times) / (len(fit.times) - 1))
            for fit in fits
            if len(fit.times) > 1
        ]
        log_ratios = np.concatenate(parts) if parts else np.zeros(1)
        flags = [fit.past.off_spec for fit in fits if fit.past.off_spec is not None]
        off_spec = float(np.concatenate(flags).mean()) if flags else 0.0
        # In logarithms, one aborted batch of a few minutes would pass for a wide spread.
        ratios = np.exp(log_ratios)
        spread = float(ratios.std() / ratios.mean())
        return cls(sum(map(len, parts)), _shape(log_ratios), spread, off_spec)


def _shape(log_ratios: FloatArray) -> FloatArray:
    """Their quantiles at each of SCORES. Beyond the first and the last, the tails are lognormal."""
    count = len(log_ratios)
    shares = (np.arange(count) + 0.5) / count
    within = np.interp(_SHARES_AT_SCORES, shares, np.sort(log_ratios))
    last_score = NormalDist().inv_cdf(shares[-1])
    beyond = SCORES - SCORES.clip(-last_score, last_score)
    # Each tail has the spread of its own side, so a very short row cannot lengthen the long ones.
    below, above = (
        math.sqrt(2 * np.mean(side**2)) for side in (log_ratios.clip(max=0), log_ratios.clip(min=0))
    )
    return within + np.where(beyond < 0, below, above) * beyond


def _with_distribution(fit: Fit, of_product: _RecipePool, of_plant: _RecipePool) -> Fit:
    times, rows = fit.times, len(fit.times)
    pool, shape_from = _RecipePool.of([fit]), "own"
    if rows < ENOUGH_ROWS:
        has_enough = of_product.rows >= ENOUGH_ROWS
        lender, shape_from = (of_product, "product") if has_enough else (of_plant, "plant")
        if lender.rows > pool.rows:
            pool = lender
        else:
            shape_from = "few"
    else:  # The stretch would move the times themselves, and the error below allows for it.
        pool = pool._replace(shape=_shape(_log_ratios(times)))
    distribution = Distribution(
        median=float(np.median(times)),
        shape=pool.shape,
        median_error=pool.spread / math.sqrt(rows),
    )
    if (flags := fit.past.off_spec) is not None:
        borrowed = ENOUGH_ROWS if rows < ENOUGH_ROWS else 0  # rows at the pool's rate
        share = (flags.sum() + borrowed * pool.off_spec) / (len(flags) + borrowed)
        off_spec = min(float(share), MOST_OFF_SPEC)
        distribution = replace(distribution, off_spec=off_spec, off_spec_rows=len(flags) + borrowed)
    return fit._replace(distribution=distribution, shape_from=shape_from)
