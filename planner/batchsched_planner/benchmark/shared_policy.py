"""Training one priority policy for all plants: first without a plan, and then its use of one."""

from itertools import islice

import numpy as np

from batchsched.scenarios import draw_scenarios, generator
from batchsched.support.arrays import FloatArray
from batchsched_planner.benchmark.generated_plants import TRAINING, mixed_designs, plant_of
from batchsched_planner.benchmark.varied_plants import varied_plant
from batchsched_planner.engine.loop import Futures
from batchsched_planner.engine.playing import futures_of
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.priority.dispatcher import CALMS, Dispatcher
from batchsched_planner.schedulers.priority.features import (
    ATCS,
    SCORE,
    TO_BE_MEASURED,
    WEIGHTS,
    joined,
    with_calm,
)
from batchsched_planner.schedulers.priority.tuning import ATCS_START, WeightsTrial, evolve

PLANTS_AT_A_TIME = 36  # drawn anew for each generation
POPULATION = 24  # candidates in a generation of CMA-ES
PLAN_POPULATION = 16  # the same, for the weights of the plan's features
PLAN_EFFORT = 2e7  # of the search for each plant's guiding plan
MEASURE_EVERY = 34  # generations between measurements of each plant's calm
ORDERS_AT_A_TIME = 150  # about how many orders one sample holds, in all its scenarios
SAMPLES = 8  # sets of scenarios for each plant, which take turns
# A first guess at the `PlanFeatures`: take what is planned next, and leave the rest.
PLAN_START = np.array([4.0, 0, -2, 0, -4, 2, -4, 4, -2, *(-6, 0, 2, 0, 2, -2, 4, -4, 3)])


def train_shared(plants: int, generations: int, seed: int) -> FloatArray:
    """The plan's weights are fewer, and each plant needs a plan, so they get a part of the budget.

    The other weights are held meanwhile, since they must serve alone where no plan is trusted.
    """
    weights = train_without_a_plan(plants, generations, seed)
    return train_on_plans(weights, max(plants // 3, 1), max(generations // 3, 1), seed)


def train_without_a_plan(plants: int, generations: int, seed: int) -> FloatArray:
    """Each generation meets another sample of the plants, so that none is learned by heart."""
    trials = []
    for design in mixed_designs(plants, TRAINING):
        plant = plant_of(design)
        count = int(np.clip(200 / design.orders, 1, 4)) if plant.uncertain else 1
        scenarios = draw_scenarios(plant, count, seed=seed, stream="training")
        trials.append(WeightsTrial(plant, scenarios))
    rng, sample = generator(seed, "training", part=8), trials[:PLANTS_AT_A_TIME]

    def cost(weights: FloatArray) -> float:
        return mean_log([(trial(weights), trial.typical) for trial in sample])

    start, centres = np.zeros(WEIGHTS), []
    start[:ATCS], start[len(SCORE) :][:4] = ATCS_START, (-1, 2, 1, -1)
    for generation in islice(evolve(cost, start, 0.6, POPULATION, seed), generations):
        centres.append(generation.centre)
        sample = [trials[at] for at in rng.permutation(plants)[:PLANTS_AT_A_TIME]]
    return _settled(centres)


class PlannedPlant:
    """A training plant, with its plan, and the calm at which a policy does best there."""

    def __init__(self, plant: ExtendedPlant, seed: int) -> None:
        self.dispatcher, self.calm = Dispatcher(plant, PLAN_EFFORT), 0.0
        self._count = int(np.clip(ORDERS_AT_A_TIME / len(plant.orders), 2, 20))
        drawn = draw_scenarios(plant, SAMPLES * self._count, seed=seed, stream="training")
        self.pool = self.futures = futures_of(plant, drawn)

    def use_sample(self, number: int) -> None:
        first = number % SAMPLES * self._count
        self.futures = Futures._make(part[first : first + self._count] for part in self.pool)

    def measure_calm(self, weights: FloatArray) -> None:
        """At a calm of 0 or 1 the plan's weights would hardly matter, so those are left out."""
        self.calm = self.dispatcher.cheapest_calm(weights, self.pool, CALMS[1:-1])

    def cost(self, weights: FloatArray) -> tuple[float, float]:
        costs = self.dispatcher.costs(with_calm(weights, self.calm), self.futures)
        return costs.mean(), self.dispatcher.traits.typical


def train_on_plans(weights: FloatArray, plants: int, generations: int, seed: int) -> FloatArray:
    """Add the weights of the plan's features. Each plant's calm is measured anew now and then."""
    planned = [PlannedPlant(varied_plant(TRAINING + number), seed) for number in range(plants)]
    rng, sample = generator(seed, "training", part=9), planned

    def whole(plan_weights: FloatArray) -> FloatArray:
        return joined(weights, 0.0, plan_weights, TO_BE_MEASURED)

    def cost(plan_weights: FloatArray) -> float:
        return mean_log([each.cost(whole(plan_weights)) for each in sample])

    search, centres = evolve(cost, PLAN_START, 1.5, PLAN_POPULATION, seed), [PLAN_START]
    for number in range(generations):
        if number % MEASURE_EVERY == 0:
            for each in planned:
                each.measure_calm(whole(centres[-1]))
        sample = [planned[at] for at in rng.permutation(plants)[:PLANTS_AT_A_TIME]]
        for each in sample:
            each.use_sample(number)
        centres.append(next(search).centre)
    return whole(_settled(centres[1:]))


def mean_log(costs: list[tuple[float, float]]) -> float:
    """Of each plant's cost and its typical campaign. On a log scale each plant counts alike, and
    the offset steadies one whose cost is near 0."""
    return round(float(np.mean([np.log(cost + 5 * typical) for cost, typical in costs])), 10)


def _settled(centres: list[FloatArray]) -> FloatArray:
    return np.mean(centres[-max(len(centres) // 5, 1) :], axis=0).round(3)
