"""PSO-SA against simpler and better-known optimisers, at equal numbers of episodes."""

import warnings
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from batchsched import pso_sa
from batchsched.evaluation import evaluate
from batchsched.layers import search_box
from batchsched.scenarios import draw_scenarios, generator
from batchsched.support.arrays import FloatArray
from paper.study.policies import Study
from paper.study.records import Record

SWARMS: dict[str, dict[str, Any]] = {
    "PSO-SA": {},
    "no reduction": {"reduction": 0},
    "no annealing": {"annealing": False},
    "PSO": {"annealing": False, "reduction": 0},
}
OPTIMISERS = (*SWARMS, "CMA-ES", "random")
CASES = [(1, "E8"), (2, "E2"), (2, "E8")]
Function = Callable[[FloatArray, FloatArray], FloatArray]  # as `pso_sa.maximise` takes it


class _Spent(Exception):
    """The budget is used up."""


def run_optimiser(study: Study, instance: int, experiment: str, name: str, run: int) -> Record:
    """Train under the paper's mask for `iterations` batches. An annealing pass is a batch too."""
    plant, seed = study.plant(instance, experiment), study.seed + run
    count = study.training_scenarios if plant.uncertain else 1
    scenarios = draw_scenarios(plant, count, seed=seed, stream="training")
    fitness = study.fitness(instance, experiment, "rl", scenarios)
    leaders: list[tuple[float, FloatArray]] = []

    def metered(population: FloatArray, floor: FloatArray) -> FloatArray:
        if len(leaders) == study.iterations:
            raise _Spent
        values = fitness(population, floor)
        leaders.append((values.max(), population[values.argmax()].copy()))
        return values

    changes: dict[str, Any] = {**study.swarm, **SWARMS.get(name, {})}
    settings, rng = pso_sa.Settings(study.population, **changes), generator(seed, "search")
    search = {"CMA-ES": _cma_es, "random": _random_search}.get(name, pso_sa.maximise)
    box = search_box(plant, study.widths, settings.bound, settings.narrow_output)
    with threadpool_limits(1), suppress(_Spent):  # BLAS adds up differently on more threads
        deque(search(metered, box, rng, settings), maxlen=0)

    value, weights = max(leaders, key=lambda leader: leader[0])
    test = study.scenarios(instance, experiment, "test")
    result = evaluate(plant, fitness.policy(weights), test)
    return {"instance": instance, "experiment": experiment, "optimiser": name, "seed": seed} | {
        "episodes": len(leaders) * study.population * count,
        "training": value,
        "test": result.returns.mean(),
        "feasible": result.feasible.mean(),
    }


def _random_search(
    function: Function, box: FloatArray, rng: np.random.Generator, settings: pso_sa.Settings
) -> Iterator[object]:
    centre, half_width, best = box.mean(axis=0), (box[1] - box[0]) / 2, -np.inf
    while True:
        points = centre + half_width * rng.uniform(-1, 1, (settings.population, len(centre)))
        best = max(best, function(points, np.full(len(points), best)).max())
        yield best


def _cma_es(
    function: Function, box: FloatArray, rng: np.random.Generator, settings: pso_sa.Settings
) -> Iterator[object]:
    """pycma's, with a diagonal covariance: too few generations pass to learn a full one."""
    with warnings.catch_warnings(action="ignore"):
        import cma

    options: dict[str, object] = {
        "popsize": settings.population,
        "CMA_diagonal": True,
        "verbose": -9,
    }
    options |= {"seed": np.nan, "randn": lambda *shape: rng.standard_normal(shape)}
    strategy = cma.CMAEvolutionStrategy(np.zeros(box.shape[1]), settings.bound / 2, options)
    centre, stretch = box.mean(axis=0), (box[1] - box[0]) / (2 * settings.bound)
    no_floor = np.full(settings.population, -np.inf)  # It ranks all points.
    while True:
        points = strategy.ask()
        values = function(centre + stretch * np.array(points), no_floor)
        yield strategy.tell(points, (-values).tolist())
