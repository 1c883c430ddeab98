"""Training scenarios that cover each distribution evenly, so that fewer of them mislead less."""

import numpy as np

from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched.support.arrays import IntArray

MOST_DRAWS = 30_000_000


def stratified_scenarios(plant: Plant, count: int, seed: int) -> Scenarios:
    """A Latin hypercube, thinned from a larger sample. It needs all draws to be independent."""
    surplus = int(np.clip(MOST_DRAWS / (count * plant.batches.sum()), 1, 32))
    many = draw_scenarios(plant, count * surplus, seed=seed, stream="training")
    if surplus == 1:
        return many
    rng = generator(seed, "training", part=2)

    def thinned(draws: IntArray) -> IntArray:
        return rng.permuted(np.sort(draws, axis=0)[surplus // 2 :: surplus], axis=0)

    return Scenarios(thinned(many.batch_times), thinned(many.due))
