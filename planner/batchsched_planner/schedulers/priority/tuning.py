"""Direct policy search for priority rules: CMA-ES on the costs of sampled scenarios."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios, generator
from batchsched.simulator import UNFINISHED, cost_in_steps
from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import in_threads
from batchsched_planner.engine.playing import futures_of
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.priority.dispatcher import Dispatcher
from batchsched_planner.schedulers.priority.training_scenarios import DrawnScenarios

# Apparent tardiness cost with setups and release times (Lee, Bhaskaran and Pinedo, 1997; Pfund,
# Fowler, Gadkari and Chen, 2008), times a power of how well the unit suits the order.
ATCS_START = np.array([1.0, -1.0, -0.4, -4.0, -4.0, -3.0])
ATCS_PASS = np.array([-1.0, 1.0, 1.0])  # the first three of `PassFeatures`
ATCS_POPULATION = 20  # as `train` has for a priority policy
ATCS_GENERATIONS = 60  # also as `train` has
FINALISTS = 12

Objective = Callable[[FloatArray], Any]  # of the costs in all scenarios


class Generation(NamedTuple):
    cost: float
    best: FloatArray
    centre: FloatArray


class WeightsTrial:
    """A plant with some scenarios. Call it with weights, for the objective's value as a cost."""

    def __init__(
        self, plant: ExtendedPlant, scenarios: Scenarios, objective: Objective = np.mean
    ) -> None:
        self.plant, self._objective, self._dispatcher = plant, objective, Dispatcher(plant)
        self.typical = self._dispatcher.traits.typical
        self.use(scenarios)

    def use(self, scenarios: Scenarios) -> None:
        self._futures = futures_of(self.plant, scenarios)

    def __call__(self, weights: FloatArray) -> float:
        trace = self._dispatcher.play(weights, self._futures)
        ends: Any = trace.end
        costs = cost_in_steps(self.plant, ends, self._futures.due, trace.cleaning)
        costs += self.plant.horizon * (ends == UNFINISHED).sum(axis=1)
        return float(self._objective(costs))


def scenarios_to_afford(plant: ExtendedPlant) -> int:
    """Noise averages out over many orders, and each of them takes longer to place."""
    return int(np.clip(6000 / len(plant.orders), 4, 100))


def evolve(
    cost: Callable[[FloatArray], float], start: FloatArray, step: float, population: int, seed: int
) -> Iterator[Generation]:
    with warnings.catch_warnings(action="ignore"):  # of plotting, which is not used
        import cma

    rng = generator(seed, "search")
    # A diagonal covariance needs no eigenvectors, which differ from one processor to the next.
    options = {"popsize": max(population, 4), "CMA_diagonal": True, "verbose": -9, "seed": np.nan}
    draws = {"randn": lambda *shape: rng.standard_normal(shape)}
    search = cma.CMAEvolutionStrategy(start, step, options | draws)
    while True:
        points = search.ask()
        rounded = np.round(points, 4)
        costs = in_threads(cost, rounded)
        with warnings.catch_warnings(action="ignore"):  # of equal costs
            search.tell(points, costs)
        yield Generation(min(costs), rounded[np.argmin(costs)], np.round(search.mean, 4))


def finalists(history: Sequence[Generation]) -> list[FloatArray]:
    """The cheapest candidate, centres along the way, and the mean of the last centres."""
    centres = [generation.centre for generation in history]
    return [
        min(history, key=lambda generation: generation.cost).best,
        *centres[:: -max(len(centres) // FINALISTS, 1)],
        np.mean(centres[-max(len(centres) // 4, 1) :], axis=0).round(4),
    ]


@lru_cache(maxsize=16)
def atcs_weights(plant: ExtendedPlant) -> FloatArray:
    """Tuned as a priority policy is: each generation meets new training scenarios, and the result
    is picked on selection scenarios, among points along the way and the untuned rule."""
    source = DrawnScenarios(plant, None, scenarios_to_afford(plant), seed=0)
    trial, start, history = WeightsTrial(plant, source.for_iteration(0)), np.zeros(8), []

    def cost(point: FloatArray) -> float:
        return trial(_atcs_at(point))

    for generation in islice(evolve(cost, start, 1.0, ATCS_POPULATION, seed=0), ATCS_GENERATIONS):
        history.append(generation)
        trial.use(source.for_iteration(len(history)))
    points = [*finalists(history), start]
    trial.use(source.for_selection())
    return _atcs_at(points[np.argmin(in_threads(cost, points))])


def _atcs_at(point: FloatArray) -> FloatArray:
    """The index's five constants are searched on a log scale, and the three for passing as such."""
    index = ATCS_START * np.exp(np.r_[0, point[:5]].clip(-9, 9)).round(6)
    return np.r_[index, ATCS_PASS + point[5:]]
