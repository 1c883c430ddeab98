"""Batch times that are not the paper's uniform ones: lognormal, from a history, or off spec.

A distribution gives the logarithm of a time as a function of a standard normal score. For a
lognormal time that is a straight line, and for a history it follows the sorted past times.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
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


@dataclass(frozen=True, eq=False)
class Distribution:
    """Of one recipe. One attempt at a batch takes `median` × exp(`scale` × `shape`) steps."""

    median: float = 0.0  # 0 if an attempt is uniform, as in the paper
    scale: float = 1.0
    shape: FloatArray | None = None  # at each of SCORES. None stands for the scores themselves.
    off_spec: float = 0.0  # the chance that an attempt fails
    # A history leaves the recipe's true figures in doubt, so each scenario draws them anew.
    median_error: float = 0.0  # the standard error of its logarithm
    off_spec_rows: int = 0  # how many rows `off_spec` rests on, or 0 if it was stated

    @classmethod
    def lognormal(cls, mean: float, deviation: float, off_spec: float) -> "Distribution":
        scale = math.sqrt(math.log1p((deviation / mean) ** 2))
        return cls(mean * math.exp(-(scale**2) / 2), scale, off_spec=off_spec)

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
        scores = [NormalDist().inv_cdf(share) for share in shares]
        return self.median * np.exp(np.interp(scores, SCORES, self.log_ratios))

    def at_score(self, score: float) -> int:
        """The steps of one attempt, with the median `score` standard errors off as well."""
        log_ratio = np.interp(score, SCORES, self.log_ratios) + score * self.median_error
        return int(whole_steps(self.median * np.exp(log_ratio)))

    @cached_property
    def cumulants(self) -> tuple[float, float, float]:
        """Of one attempt, in whole steps."""
        times = whole_steps(self.median * np.exp(self.log_ratios))
        mean = (times * _CHANCES).sum()
        variance, third = (((times - mean) ** power * _CHANCES).sum() for power in (2, 3))
        return round(mean, 9), round(variance, 9), round(third, 9)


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
    def shapes(self) -> tuple[FloatArray, IntArray]:
        """The distinct shapes, which many recipes share, and the row of each distribution."""
        distinct: dict[int, FloatArray] = {id(None): SCORES}
        distinct |= {id(each.shape): each.shape for each in self.each if each.shape is not None}
        row_of = {key: row for row, key in enumerate(distinct)}
        return np.array([*distinct.values()]), np.array([row_of[id(e.shape)] for e in self.each])
