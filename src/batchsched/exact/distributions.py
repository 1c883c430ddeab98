"""The distributions that `draw_scenarios` samples, written out in full. Times are in steps."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.special import pdtr

from batchsched.evaluation import check_beta
from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError, check_made_by


class DiscreteDistribution(NamedTuple):
    values: FloatArray | IntArray
    chances: FloatArray

    def mean(self) -> float:
        return float((self.values * self.chances).sum())

    def cvar(self, beta: float) -> float:
        """The mean of the highest values, which together have the chance `beta`."""
        worst_first = np.argsort(-self.values)
        in_the_tail = np.diff(self.chances[worst_first].cumsum().clip(max=beta), prepend=0)
        return float((self.values[worst_first] * in_the_tail).sum() / beta)


def check_question(plant: Plant, objective: str, beta: float) -> None:
    check_made_by("load_plant", Plant, plant)
    plant.require_the_papers_rules("exact")
    if any(plant._misspecification):
        raise InputError(
            "M1 to M8 are not what they seem to a scheduler. Solve E8, and test on them."
        )
    check_beta(beta)
    if objective not in ("mean", "cvar"):
        raise InputError(f'The objective is mean or cvar, not "{objective}".')


class TooLarge(InputError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"This plant is too large for an exact answer: {reason}.")

    def __reduce__(self) -> tuple[type, tuple[str, ...]]:
        """So that it comes back from a worker with its message as it is."""
        return InputError, self.problems


def last_step(plant: Plant) -> int:
    """No order ends later, unless a unit idles on purpose. The horizon counts as an end."""
    longest = plant.setup + plant.batches * plant.batch_time_max + plant.cleaning_tables.max()
    all_in_a_row = (longest * plant.can_make).sum(axis=0).max()
    latest = int(max(plant.release.max(), plant.unit_release.max(), 0) + all_in_a_row)
    return min(latest, plant.horizon) if plant.horizon_is_given else latest


def batch_chances(plant: Plant, order: int, unit: int) -> FloatArray:
    """By its length, the chance of one batch."""
    lengths = np.arange(plant.batch_time_max[order, unit] + 1)
    possible = lengths >= plant.batch_time_min[order, unit]
    return possible / possible.sum()


def campaign_chances(plant: Plant, order: int, unit: int) -> FloatArray:
    """By its length, the chance of a whole campaign."""
    chances, batch = certainly(plant.setup[order, unit]), batch_chances(plant, order, unit)
    for _ in range(plant.batches[order, unit]):
        chances = np.convolve(chances, batch)
    return chances


def certainly(step: int) -> FloatArray:
    return np.append(np.zeros(step), 1.0)


def due_date(plant: Plant, order: int, latest: int) -> DiscreteDistribution:
    """All uncertain dates from `latest` on count as that one."""
    nominal = plant.due[order]
    if not plant.uncertain_due_dates or nominal == NO_DUE_DATE or nominal <= 0:
        return DiscreteDistribution(np.array([nominal]), np.ones(1))
    in_time_units = np.arange(math.ceil(latest * plant.time_step) + 1)
    at_most = np.append(pdtr(in_time_units[:-1], nominal * plant.time_step), 1)
    steps = np.rint(in_time_units / plant.time_step).astype(np.int64).clip(max=latest)
    chances = np.bincount(steps, np.diff(at_most, prepend=0)).astype(float)
    return DiscreteDistribution(np.flatnonzero(chances), chances[chances != 0])


def mean_tardiness(due: DiscreteDistribution, ends: IntArray) -> FloatArray:
    """For each of these ends, without the order's weight."""
    earlier = np.searchsorted(due.values, ends)
    chance, moment = (np.append(0, x.cumsum()) for x in (due.chances, due.chances * due.values))
    return ends * chance[earlier] - moment[earlier]


def common_measure(weights: FloatArray) -> float:
    """The largest number of which each weight is a whole multiple."""
    fractions = [Fraction(str(round(weight, 12))) for weight in weights.tolist()]
    denominator = math.lcm(*(each.denominator for each in fractions))
    return math.gcd(*(int(each * denominator) for each in fractions)) / denominator or 1.0
