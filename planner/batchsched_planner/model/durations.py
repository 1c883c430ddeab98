"""How long a campaign is expected to take, and how widely that varies. Times are in steps.

The priority policies and replanning all choose by these times, so none is told more than another.
"""

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.model.distributions import Cumulants, with_remakes
from batchsched_planner.model.plant import ExtendedPlant


def expected_durations(plant: ExtendedPlant) -> FloatArray:
    """(N, U) mean working time with the repairs to expect, or 0 where a unit lacks the recipe."""
    mean_up, mean_repair = mean_spells(plant)
    return work_cumulants(plant).mean * (1 + mean_repair / mean_up) * plant.can_make


def duration_variances(plant: ExtendedPlant) -> FloatArray:
    return duration_cumulants(plant).variance


def duration_cumulants(plant: ExtendedPlant) -> Cumulants:
    """(N, U) each, from the batch times and from a Poisson number of geometric repairs."""
    mean_up, repair = mean_spells(plant)
    work = work_cumulants(plant)
    repairing = work.mean / mean_up * repair  # on average
    return Cumulants(
        expected_durations(plant),
        work.variance + repairing * (2 * repair - 1),
        work.third + repairing * (6 * repair**2 - 6 * repair + 1),
    )


def work_cumulants(plant: ExtendedPlant) -> Cumulants:
    """(N, U) each, of the setup and the batches, with those that are made again."""
    choices = plant.batch_time_max - plant.batch_time_min + 1
    mean, variance = (plant.batch_time_min + plant.batch_time_max) / 2, (choices**2 - 1) / 12
    batch, shared_error = Cumulants(mean, variance, np.zeros(mean.shape)), np.zeros(1)
    if distributions := plant.distributions:
        which = distributions.of_campaign
        own = np.array([*(each.cumulants for each in distributions.each), (0, 0, 0)]).T[:, which]
        is_uniform = distributions.figure("median")[which] == 0
        attempt = Cumulants(*np.where(is_uniform, batch, own))
        batch = with_remakes(attempt, distributions.figure("off_spec")[which])
        shared_error = plant.batches * batch.mean * distributions.figure("median_error")[which]
    return Cumulants(
        plant.setup + plant.batches * batch.mean,
        plant.batches * batch.variance + shared_error**2,
        plant.batches * batch.third,
    )


def longest_delays(plant: ExtendedPlant) -> tuple[FloatArray, FloatArray]:
    """(N, U) the most by which a campaign passes its nominal time unless a batch or its unit
    fails, and at most the chance of such a failure. The first is infinite if there is no most."""
    delay = (plant.batches * (plant.batch_time_max - plant.batch_time)).astype(float)
    mean_up, repair = mean_spells(plant)
    chance = work_cumulants(plant).mean / mean_up * (repair > 0)
    if distributions := plant.distributions:
        delay[distributions.figure("median")[distributions.of_campaign] > 0] = np.inf
        chance += plant.batches * distributions.figure("off_spec")[distributions.of_campaign]
    return delay, chance


def mean_spells(plant: ExtendedPlant) -> tuple[FloatArray, FloatArray]:
    """(U,) each unit's mean time between failures, and its mean repair: 0 if it never fails."""
    spells = [plant.rules.failures.get(unit, (1, 0)) for unit in range(len(plant.units))]
    mean_up, mean_repair = np.array(spells, float).T
    return mean_up, mean_repair


def draw_repairs(plant: ExtendedPlant, durations: IntArray, rng: np.random.Generator) -> IntArray:
    """The steps that each of the (S, campaigns) loses to breakdowns.

    Spells are geometric, so the loss hardly depends on when a campaign runs. Drawn this way,
    a search cannot learn to dodge the breakdowns of its own scenarios.
    """
    lost, units = np.zeros_like(durations), np.nonzero(plant.can_make)[1]
    for unit, (mean_up, mean_repair) in plant.rules.failures.items():
        cleaning = round(float(np.median(plant.cleaning(unit).clip(0))))
        failures = rng.binomial(durations[:, units == unit] + cleaning, 1 / mean_up)
        longer = rng.negative_binomial(np.maximum(failures, 1), 1 / mean_repair)
        lost[:, units == unit] = failures + longer * (failures > 0)
    return lost
