"""Training scenarios that cover each distribution evenly, so that fewer of them mislead less."""

from dataclasses import replace

import numpy as np

from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched.support.arrays import IntArray
from batchsched.tool.model.disruptions import spell_count
from batchsched.tool.model.plant import ExtendedPlant

MOST_DRAWS = 30_000_000


def stratified_scenarios(plant: ExtendedPlant, count: int, seed: int) -> Scenarios:
    """A Latin hypercube, thinned from a larger sample. It needs all draws to be independent."""
    draws = plant.batches.sum() + 2 * len(plant.units) * spell_count(plant.rules, plant.horizon)
    surplus = int(np.clip(MOST_DRAWS / (count * draws), 1, 32))
    many = draw_scenarios(plant, count * surplus, seed=seed, stream="training")
    if surplus == 1:
        return many
    rng = generator(seed, "training", part=2)

    def thinned(draws: IntArray) -> IntArray:
        return rng.permuted(np.sort(draws, axis=0)[surplus // 2 :: surplus], axis=0)

    return replace(many[:count], batch_times=thinned(many.batch_times), due=thinned(many.due))
