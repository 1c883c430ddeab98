"""Batch times that are not the paper's uniform ones: lognormal, from a history, or off spec.

A distribution gives the logarithm of a time as a function of a standard normal score. For a
lognormal time that is a straight line, and for a history it follows the sorted past times.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.model import limits

SCORES = np.linspace(-6, 6, 601)
_CHANCES = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()  # of each score
AS_IN_THE_PAPER = -1  # in place of the number of a distribution
MOST_OFF_SPEC = 0.95


class Cumulants(NamedTuple):
    """Of independent times, each of these adds up."""

    mean: FloatArray
    variance: FloatArray
    third: FloatArray  # the third central moment, which measures skew


class Stops(NamedTuple):
    """The long interruptions that a history shows. An attempt at a batch meets at most one."""

    lengths: FloatArray  # the time that each loses, shortest first
    chances: FloatArray  # that an attempt meets each


@dataclass(frozen=True, eq=False)
class Distribution:
    """Of one recipe. One attempt at a batch takes `median` × exp(`scale` × `shape`) steps, and
    longer if it meets a stop."""

    median: float = 0.0  # 0 if an attempt is uniform, as in the paper
    scale: float = 1.0
    shape: FloatArray | None = None  # at each of SCORES. None stands for the scores themselves.
    off_spec: float = 0.0  # the chance that an attempt fails
    stops: Stops | None = None
    # A history leaves the recipe's true figures in doubt, so each scenario draws them anew.
    median_error: float = 0.0  # the standard error of its logarithm
    off_spec_rows: int = 0  # how many rows `off_spec` rests on, or 0 if it was stated

    @classmethod
    def lognormal(cls, mean: float, deviation: float, off_spec: float) -> "Distribution":
        scale = math.sqrt(math.log1p((deviation / mean) ** 2))
        return cls(mean * math.exp(-(scale**2) / 2), scale, off_spec=off_spec)

    def for_size(self, ratio: float) -> "Distribution":
        """Of a run at a rate that is `ratio` times as large, and so meets more stops."""
        stops, before = self.stops, self.stop_chance
        if stops:
            chance = 1 - max(1 - before, 0) ** ratio
            in_one_run = max(before * ratio / chance, 1)  # Several count as one long stop.
            stops = Stops(stops.lengths * in_one_run, stops.chances * chance / before)
        return replace(self, median=self.median * ratio, stops=stops)

    def in_steps(self, step: float) -> "Distribution":
        """From one whose times are in the time unit."""
        stops = self.stops
        if stops:
            stops = stops._replace(lengths=np.rint(stops.lengths / step))
        return replace(self, median=self.median / step, stops=stops)

    @property
    def stop_chance(self) -> float:
        return float(self.stops.chances.sum()) if self.stops else 0.0

    def lost_to_stops(self, attempts: float) -> float:
        """Three times what so many attempts lose on average, which leaves room for bad luck."""
        return 3 * attempts * float(self.stops.lengths @ self.stops.chances) if self.stops else 0.0

    @property
    def log_ratios(self) -> FloatArray:
        """Of the time to the median, at each of SCORES."""
        return self.scale * (SCORES if self.shape is None else self.shape)

    @property
    def log_spread(self) -> float:
        """The standard deviation of the logarithm of a time."""
        mean = (self.log_ratios * _CHANCES).sum()
        return math.sqrt(((self.log_ratios - mean) ** 2 * _CHANCES).sum())

    def quantiles(self, shares: Iterable[float]) -> FloatArray:
        """The times of one attempt that these shares of all attempts stay under, unrounded."""
        wanted, ordinary = np.array([*shares]), 1 - self.stop_chance
        scores = [NormalDist().inv_cdf(min(share / ordinary, 1 - 1e-9)) for share in wanted]
        times: FloatArray = self.median * np.exp(np.interp(scores, SCORES, self.log_ratios))
        if not self.stops:
            return times
        stop = np.searchsorted(ordinary + self.stops.chances.cumsum()[:-1], wanted)
        return np.where(wanted < ordinary, times, self.median + self.stops.lengths[stop])

    def at_score(self, score: float) -> int:
        """The steps of an attempt with no stop, with the median `score` standard errors off too."""
        log_ratio = np.interp(score, SCORES, self.log_ratios) + score * self.median_error
        return int(whole_steps(self.median * np.exp(log_ratio)))

    @cached_property
    def cumulants(self) -> tuple[float, float, float]:
        """Of one attempt, in whole steps."""
        cumulants = _cumulants(whole_steps(self.median * np.exp(self.log_ratios)), _CHANCES)
        if self.stops:
            lengths, chances = self.stops
            cumulants += _cumulants(np.r_[0, lengths], np.r_[1 - self.stop_chance, chances])
        mean, variance, third = (round(each, 9) for each in cumulants)
        return mean, variance, third


def _cumulants(times: FloatArray, chances: FloatArray) -> FloatArray:
    mean = (times * chances).sum()
    return np.array([mean, *(((times - mean) ** power * chances).sum() for power in (2, 3))])


def whole_steps(times: FloatArray | float) -> FloatArray:
    """A time is rounded to the nearest step, and takes at least one."""
    return np.clip(np.rint(times), 1, limits.TIME_STEPS)


def with_remakes(attempt: Cumulants, off_spec: FloatArray) -> Cumulants:
    """Of the time until a batch is good, which takes a geometric number of attempts."""
    good = 1 - off_spec
    count = Cumulants(1 / good, off_spec / good**2, off_spec * (1 + off_spec) / good**3)
    mean, variance, third = attempt
    return Cumulants(
        count.mean * mean,
        count.mean * variance + count.variance * mean**2,
        count.mean * third + 3 * count.variance * mean * variance + count.third * mean**3,
    )


@dataclass(frozen=True, eq=False)
class Distributions:
    """All those of one plant, and which campaign follows which."""

    each: tuple[Distribution, ...]
    of_campaign: IntArray  # (N, U) an index into `each`, or AS_IN_THE_PAPER

    def figure(self, name: str) -> FloatArray:
        """One field of each distribution, and last that of the paper's, for the index -1."""
        return np.array([getattr(each, name) for each in (*self.each, Distribution())], float)

    @cached_property
    def stop_table(self) -> tuple[FloatArray, FloatArray]:
        """The edges and lengths of all stops, in which many can be looked up at once.

        The chances of distribution n divide the span from n to n + 1. The last part is no stop.
        """
        edges, lengths = [], []
        for number, each in enumerate(self.each):
            stops = each.stops or Stops(np.zeros(0), np.zeros(0))
            edges.append(number + np.r_[stops.chances.cumsum().clip(max=1), 1])
            lengths.append(np.r_[stops.lengths, 0])
        return np.concatenate(edges)[:-1], np.concatenate(lengths)

    @cached_property
    def shapes(self) -> tuple[FloatArray, IntArray]:
        """The distinct shapes, which many recipes share, and the row of each distribution."""
        distinct: dict[int, FloatArray] = {id(None): SCORES}
        distinct |= {id(each.shape): each.shape for each in self.each if each.shape is not None}
        row_of = {key: row for row, key in enumerate(distinct)}
        return np.array([*distinct.values()]), np.array([row_of[id(e.shape)] for e in self.each])
