"""Trying a new plan's deadlines in training scenarios, and mending it if it risks them."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import misses_when_reacting, working_time
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.annealing.anneal import anneal
from batchsched_planner.search.annealing.memory import (
    WALKER,
    AnnealingSettings,
    Samples,
    Shop,
    new_work,
)
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled
from batchsched_planner.search.samples.stratified import stratified_scenarios

MOST_ORDERS = 200  # With more, there is no time for scenarios, and margins must do.
SCENARIOS = 384
EFFORT_PER_ORDER = 30_000
TEMPERATURES = (0.05, 0.01, 0.002)  # in typical campaigns, at the mean weight


@lru_cache(maxsize=4)
def _samples(plant: ExtendedPlant) -> Samples:
    """Of every order that may come."""
    scenarios = stratified_scenarios(plant, SCENARIOS, seed=0)
    problem = PlanningProblem.of_every_order(plant)
    _, samples = sampled(problem, Progress(), scenarios, beta=1.0, seed=0)
    samples.promises["misses"] = misses_when_reacting(plant)
    return samples._replace(known_times_are_no_longer=False)  # They may hold margins.


class RiskCheck:
    def __init__(self, plant: ExtendedPlant) -> None:
        self._plant, self._walker = plant, np.zeros(1, WALKER)
        self._work = new_work(len(plant.orders), len(plant.units), SCENARIOS)

    def mended(self, shop: Shop, due: FloatArray, tour: IntArray, typical_cost: float) -> IntArray:
        """The tour itself if it is safe, and else the safest and cheapest that is found near it."""
        shop, samples = shop._replace(has_safe_ends=False), self._as_known(shop, due)
        tours, best = tour[None].copy(), tour[None].copy()
        self._walker["best_faults"] = np.inf

        def search(temperature: float, effort: float) -> None:
            settings = AnnealingSettings(temperature * typical_cost, 1.0, 1e4 * typical_cost)
            anneal(shop, samples, self._work, settings, int(effort), self._walker, tours, best)

        search(1.0, effort=0)
        if self._walker["best_faults"][0]:
            for temperature in TEMPERATURES:
                search(temperature, EFFORT_PER_ORDER * len(tour) / len(TEMPERATURES))
        return best[0]

    def _as_known(self, shop: Shop, due: FloatArray) -> Samples:
        """From the present on, with the due dates as they are known now."""
        samples = _samples(self._plant)
        promises = samples.promises.copy()
        promises["soonest_due"] = due
        worked = [
            np.interp(end, *working_time(self._plant, unit, end + 1))
            for unit, end in enumerate(shop.last_end)
        ]

        def in_each_scenario(values: ArrayLike) -> NDArray[np.float32]:
            return np.repeat(np.array(values, np.float32)[:, None], SCENARIOS, axis=1)

        return samples._replace(
            promises=promises,
            due=in_each_scenario(due),
            last_end=in_each_scenario(shop.last_end),
            worked_by_last_end=in_each_scenario(worked),
        )
