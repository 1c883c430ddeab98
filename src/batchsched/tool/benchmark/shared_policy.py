"""Training one priority policy for all plants."""

from itertools import islice

import numpy as np

from batchsched.scenarios import generator
from batchsched.support.arrays import FloatArray
from batchsched.tool.benchmark.generated_plants import TRAINING, mixed_designs, plant_of
from batchsched.tool.schedulers.features import ATCS, SCORE, WEIGHTS
from batchsched.tool.schedulers.tuning import ATCS_START, Trial, evolve

PLANTS_AT_A_TIME, POPULATION = 36, 24


def train_shared(plants: int, generations: int, seed: int) -> FloatArray:
    """Each generation meets another sample of the plants, so that none is learned by heart."""
    trials = [
        Trial(plant_of(design), int(np.clip(200 / design.orders, 1, 4)), seed)
        for design in mixed_designs(plants, TRAINING)
    ]
    rng, sample = generator(seed, "training", part=8), trials[:PLANTS_AT_A_TIME]

    def cost(weights: FloatArray) -> float:
        # On a log scale each plant counts alike. The offset calms one whose cost is near 0.
        return round(float(np.mean([np.log(t(weights) + 5 * t.typical) for t in sample])), 10)

    start, centres = np.zeros(WEIGHTS), []
    start[:ATCS], start[len(SCORE) :][:4] = ATCS_START, (-1, 2, 1, -1)
    for generation in islice(evolve(cost, start, 0.6, POPULATION, seed), generations):
        centres.append(generation.centre)
        sample = [trials[at] for at in rng.permutation(plants)[:PLANTS_AT_A_TIME]]
    return np.mean(centres[-max(generations // 5, 1) :], axis=0).round(3)
