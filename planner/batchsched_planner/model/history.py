"""From past batches to a distribution for each recipe. Times are in the plant's time unit.

Times are compared as logarithms of their ratio to the recipe's median, so that recipes of any
length can lend each other their shape. Stops are fitted apart, as a chance and as the time that
each lost, so that they move neither the median nor the spread of the ordinary batches.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import BoolArray, FloatArray
from batchsched_planner.model.distributions import MOST_OFF_SPEC, SCORES, Distribution, Stops

ENOUGH_ROWS = 10  # for a shape of its own
# A row looks like a stop if it reaches one of these ratios, and also STOP_DEVIATIONS.
STOP_RATIO = 4.0  # times the usual time
STOP_RATIO_IF_A_DAY = 3.0  # is enough if the row is also a day longer than usual
STOP_DAYS_AT_A_RATE = 1 / 3  # So much lost time, a shift, is enough for a run at a rate.
STOP_DEVIATIONS = 5.0  # of the logarithm, so that a wide spread is not taken for stops
TOO_WIDE_TO_BORROW = 2.0  # times as far as a lender's rows overrun, which is seldom by chance
# A chance that is known from elsewhere weighs as much as the rows that would show so many events.
EVENTS_OF_A_KNOWN_CHANCE = 2
_SHARES_AT_SCORES = np.array([NormalDist().cdf(score) for score in SCORES])

# Its product and its unit. Where the unit serves several of the product's stages, the first also
# names the stage.
Recipe = tuple[str, str]


class PastBatches(NamedTuple):
    """Of one recipe. At a rate, a run of the rows' mean size stands for a batch."""

    times: FloatArray  # of each row's mean batch
    batches: FloatArray  # in each row
    places: Sequence[str]
    off_spec: BoolArray | None  # also of rows without a time. None if the history does not say.
    run_size: float | None  # that mean size, or None if the recipe is made in batches


class Stated(NamedTuple):
    """What the plant's other tables say of a recipe's risk."""

    times: FloatArray | None  # evenly spaced quantiles of its spread
    off_spec: float | None
    has_breakdowns: bool  # on its unit. They stand for the stops in its rows.


class Fit(NamedTuple):
    past: PastBatches
    stated: Stated
    is_stop: BoolArray  # for each row
    distribution: Distribution  # with its times in the time unit
    # "product", "plant" or "stated" if the shape is borrowed, and "few" if it should be and cannot.
    shape_from: str = "own"

    @property
    def times(self) -> FloatArray:
        """Of one batch, for each row that is not a stop."""
        return _as_single_batches(self.past, ~self.is_stop)

    @property
    def median(self) -> float:
        return float(np.median(self.past.times[~self.is_stop]))

    @property
    def is_counted_stop(self) -> BoolArray:
        """For each row, whether it is a stop that is part of the risk."""
        return self.is_stop & (not self.stated.has_breakdowns)


@dataclass(frozen=True, eq=False)
class History:
    place: str
    fits: Mapping[Recipe, Fit]
    without_rows: Sequence[Recipe] = ()
    left_out: Mapping[str, Sequence[str]] = field(default_factory=dict)  # places, by the reason


def fitted(
    past: Mapping[Recipe, PastBatches], stated: Mapping[Recipe, Stated], day: float
) -> dict[Recipe, Fit]:
    """`day` is the length of one in the time unit."""
    deviations = [
        _log_ratios(_as_single_batches(each)) for each in past.values() if len(each.times) > 2
    ]
    usual_spread = _robust_spread(np.concatenate(deviations)) if deviations else 0.0
    fits = {
        recipe: Fit(each, stated[recipe], _stops_among(each, usual_spread, day), Distribution())
        for recipe, each in past.items()
    }

    of_plant = _RecipePool.of(list(fits.values()))
    of_product = _pools([product for product, _ in fits], fits.values())
    of_unit = _pools([unit for _, unit in fits], fits.values())
    return {
        (product, unit): _with_distribution(fit, of_product[product], of_unit[unit], of_plant)
        for (product, unit), fit in fits.items()
    }


def _pools(names: Sequence[str], fits: Iterable[Fit]) -> dict[str, "_RecipePool"]:
    by_name: dict[str, list[Fit]] = {}
    for name, fit in zip(names, fits, strict=True):
        by_name.setdefault(name, []).append(fit)
    return {name: _RecipePool.of(some) for name, some in by_name.items()}


def _as_single_batches(past: PastBatches, rows: BoolArray | slice = slice(None)) -> FloatArray:
    """The mean of n batches strays √n times less than one batch does, so it is moved out again.

    Below the median that is done in logarithms, which keeps each time above 0.
    """
    times, batches = past.times[rows], past.batches[rows]
    if past.run_size or (batches == 1).all():
        return times
    median, stretch = np.median(times), np.sqrt(batches)
    shorter = median * np.minimum(times / median, 1) ** stretch
    return np.where(times > median, median + stretch * (times - median), shorter.clip(median / 100))


def _log_ratios(times: FloatArray) -> FloatArray:
    return np.log(times / np.median(times))


def _robust_spread(log_ratios: FloatArray) -> float:
    """The standard deviation, from the median distance, which a few stops do not move."""
    return 1.4826 * float(np.median(np.abs(log_ratios)))


def _stops_among(past: PastBatches, usual_spread: float, day: float) -> BoolArray:
    times = _as_single_batches(past)
    usual = np.quantile(past.times, 0.5, method="lower")  # Of two rows, one may be a stop.
    spread = _robust_spread(_log_ratios(times))
    if len(times) < ENOUGH_ROWS:
        spread = usual_spread if len(times) > 4 else min(spread, usual_spread)
    lost = (past.times - usual) * past.batches.clip(min=1)  # as if by one batch of the row
    ratios = 1 + lost / usual
    is_long = (ratios >= STOP_RATIO) | ((ratios >= STOP_RATIO_IF_A_DAY) & (lost >= day))
    if past.run_size:  # What is a small share of a long run would be a large one of a short order.
        is_long |= lost >= STOP_DAYS_AT_A_RATE * day
    is_stop: BoolArray = is_long & (np.log(times / usual) > STOP_DEVIATIONS * spread)
    return is_stop


class _Spread(NamedTuple):
    shape: FloatArray
    deviation: float  # the standard deviation of a time, as a share of the mean
    overrun: float  # that of the logarithm, on the long side alone

    @classmethod
    def of(cls, log_ratios: FloatArray) -> "_Spread":
        # In logarithms, one aborted batch of a few minutes would pass for a wide spread.
        ratios = np.exp(log_ratios)
        deviation = float(ratios.std() / ratios.mean())
        return cls(_shape(log_ratios), deviation, _one_sided(log_ratios.clip(min=0)))


class _RecipePool(NamedTuple):
    """What some recipes show together."""

    rows: int  # that show a spread
    spread: _Spread
    off_spec: float
    stops: FloatArray  # the time that each lost, on the units that state no breakdowns
    batches: float  # among which those stops came

    @classmethod
    def of(cls, fits: Sequence[Fit]) -> "_RecipePool":
        # Times lie nearer to their own median than to the true one, and so are stretched.
        parts = [
            _log_ratios(times) * math.sqrt(len(times) / (len(times) - 1))
            for fit in fits
            if len(times := fit.times) > 1
        ]
        spread = _Spread.of(np.concatenate(parts) if parts else np.zeros(1))
        flags = [fit.past.off_spec for fit in fits if fit.past.off_spec is not None]
        off_spec = float(np.concatenate(flags).mean()) if flags else 0.0
        stops = [
            ((fit.past.times - fit.median) * fit.past.batches)[fit.is_counted_stop] for fit in fits
        ]
        batches = sum(fit.past.batches.sum() for fit in fits if not fit.stated.has_breakdowns)
        return cls(sum(map(len, parts)), spread, off_spec, np.concatenate(stops), batches)


def _one_sided(side: FloatArray) -> float:
    """The standard deviation, were both sides like this one. The other's values are given as 0."""
    return math.sqrt(2 * np.mean(side**2))


def _shape(log_ratios: FloatArray) -> FloatArray:
    """Their quantiles at each of SCORES. Beyond the first and the last, the tails are lognormal."""
    count = len(log_ratios)
    shares = (np.arange(count) + 0.5) / count
    within = np.interp(_SHARES_AT_SCORES, shares, np.sort(log_ratios))
    last_score = NormalDist().inv_cdf(shares[-1])
    beyond = SCORES - SCORES.clip(-last_score, last_score)
    # Each tail has the spread of its own side, so a very short row cannot lengthen the long ones.
    below, above = _one_sided(log_ratios.clip(max=0)), _one_sided(log_ratios.clip(min=0))
    return within + np.where(beyond < 0, below, above) * beyond


def _with_distribution(
    fit: Fit, of_product: _RecipePool, of_unit: _RecipePool, of_plant: _RecipePool
) -> Fit:
    own, times = _RecipePool.of([fit]), fit.times
    if len(times) >= ENOUGH_ROWS:
        # The stretch would move the times themselves, and the error below allows for it.
        spread, shape_from = own.spread._replace(shape=_shape(_log_ratios(times))), "own"
        lender, borrowed_rows = own, 0
    else:
        has_enough = of_product.rows >= ENOUGH_ROWS
        lender, name = (of_product, "product") if has_enough else (of_plant, "plant")
        spread, shape_from = _spread_of_few_rows(own, lender, name, fit.stated)
        borrowed_rows = ENOUGH_ROWS
    off_spec, off_spec_rows = _off_spec(fit, lender, borrowed_rows)
    distribution = Distribution(
        median=fit.median,
        shape=spread.shape,
        median_error=spread.deviation / math.sqrt(fit.past.batches[~fit.is_stop].sum()),
        off_spec=off_spec,
        off_spec_rows=off_spec_rows,
        stops=None if fit.stated.has_breakdowns else _stops(own, lender, borrowed_rows, of_unit),
    )
    return fit._replace(distribution=distribution, shape_from=shape_from)


def _spread_of_few_rows(
    own: _RecipePool, lender: _RecipePool, lender_name: str, stated: Stated
) -> tuple[_Spread, str]:
    """And where it is from. A few rows can show that a recipe varies widely, but not narrowly."""
    spread, shape_from = own.spread, "few"
    if other_rows := lender.rows - own.rows:  # The lender holds the recipe's own rows too.
        squares = lender.rows * lender.spread.overrun**2 - own.rows * own.spread.overrun**2
        others_overrun = math.sqrt(max(squares, 0) / other_rows)
        if own.spread.overrun > TOO_WIDE_TO_BORROW * others_overrun:
            shape_from = "own"
        else:
            spread, shape_from = lender.spread, lender_name
    if stated.times is not None:
        as_stated = _Spread.of(_log_ratios(stated.times))
        if as_stated.overrun > spread.overrun:
            return as_stated, "stated"
    return spread, shape_from


def _off_spec(fit: Fit, lender: _RecipePool, borrowed_rows: int) -> tuple[float, int]:
    """The chance, and how many rows it rests on."""
    flags, stated = fit.past.off_spec, fit.stated.off_spec
    if flags is None:
        return stated or 0.0, 0
    failed, rows = int(flags.sum()), len(flags) + borrowed_rows
    chance = (failed + borrowed_rows * lender.off_spec) / rows
    if stated is None:  # No failure so far counts as half of one, as under Jeffreys' prior.
        chance = max(chance, 0.5 / (rows + 1))
    elif stated > chance:  # Bad rows count in full, and good ones wear a stated chance down slowly.
        stated_rows = max(round(EVENTS_OF_A_KNOWN_CHANCE / stated), ENOUGH_ROWS)
        rows = len(flags) + stated_rows
        chance = max(chance, (failed + stated_rows * stated) / rows)
    return min(chance, MOST_OFF_SPEC), rows


def _stops(
    own: _RecipePool, lender: _RecipePool, borrowed_rows: int, of_unit: _RecipePool
) -> Stops | None:
    """A recipe whose rows were spared its unit's stops may have been lucky."""
    stops = _with_lent_stops(own, lender, borrowed_rows)
    if len(of_unit.stops) > len(own.stops):
        batches = EVENTS_OF_A_KNOWN_CHANCE * of_unit.batches / len(of_unit.stops)
        as_on_the_unit = _with_lent_stops(own, of_unit, batches)
        stops = max(stops, as_on_the_unit, key=lambda each: each.chances.sum())
    return stops if len(stops.lengths) else None


def _with_lent_stops(own: _RecipePool, lender: _RecipePool, batches: float) -> Stops:
    """Its own, and those that so many more batches would have at the lender's rate."""
    lent = lender.stops if batches else np.zeros(0)
    counts = np.r_[np.ones(len(own.stops)), np.full(len(lent), batches / lender.batches)]
    lengths = np.r_[own.stops, lent]
    shortest_first = np.argsort(lengths)
    return Stops(lengths[shortest_first], counts[shortest_first] / (own.batches + batches))
