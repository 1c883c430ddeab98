"""Training scenarios that cover each distribution evenly, so that fewer of them mislead less."""

from dataclasses import replace

import numpy as np

from batchsched.floor.disruptions import spell_count
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched.support.arrays import IntArray

MOST_DRAWS = 30_000_000


def stratified_scenarios(plant: Plant, count: int, seed: int) -> Scenarios:
    """A Latin hypercube, thinned from a larger sample. It needs all draws to be independent."""
    draws = plant.batches.sum() + 2 * len(plant.units) * spell_count(plant._floor, plant.horizon)
    surplus = int(np.clip(MOST_DRAWS / (count * draws), 1, 32))
    many = draw_scenarios(plant, count * surplus, seed=seed, stream="training")
    if surplus == 1:
        return many
    rng = generator(seed, "training", part=2)

    def thinned(draws: IntArray) -> IntArray:
        return rng.permuted(np.sort(draws, axis=0)[surplus // 2 :: surplus], axis=0)

    return replace(many[:count], batch_times=thinned(many.batch_times), due=thinned(many.due))


def repairs_during(plant: Plant, durations: IntArray, rng: np.random.Generator) -> IntArray:
    """The steps that each of the (S, campaigns) loses to breakdowns.

    Spells are geometric, so the loss hardly depends on when a campaign runs. Drawn this way,
    the search cannot learn to dodge the breakdowns of its own scenarios.
    """
    lost, units = np.zeros_like(durations), np.nonzero(plant.can_make)[1]
    for unit, (up, down) in plant._floor.failures.items():
        cleaning = round(float(np.median(plant.cleaning(unit).clip(0))))
        failures = rng.binomial(durations[:, units == unit] + cleaning, 1 / up)
        longer = rng.negative_binomial(np.maximum(failures, 1), 1 / down)
        lost[:, units == unit] = failures + longer * (failures > 0)
    return lost
