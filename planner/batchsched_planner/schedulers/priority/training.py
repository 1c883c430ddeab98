"""Tuning the shipped priority policy to one plant."""

import time
from collections.abc import Iterator
from itertools import islice

import numpy as np

from batchsched import metrics
from batchsched.scenarios import Scenarios
from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import in_threads
from batchsched.support.errors import check_at_least
from batchsched.support.progress_bars import new_bar
from batchsched.training import SHORTFALL_WEIGHT, Training, check_budget, check_objective
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.priority.dispatcher import CALMS
from batchsched_planner.schedulers.priority.features import (
    WEIGHTS,
    in_full,
    joined,
    plan_weights_of,
)
from batchsched_planner.schedulers.priority.priority_memory import extra_deviations
from batchsched_planner.schedulers.priority.priority_policy import PriorityPolicy
from batchsched_planner.schedulers.priority.shipped import shipped_weights
from batchsched_planner.schedulers.priority.training_scenarios import DrawnScenarios, GivenScenarios
from batchsched_planner.schedulers.priority.tuning import (
    Generation,
    WeightsTrial,
    evolve,
    finalists,
    scenarios_to_afford,
)

CAUTION = 2.0  # standard deviations, in the cautious search for a better tail
CMA_BYTES_EACH = 5_000  # what CMA-ES keeps of each candidate, beyond its weights


def train_priority(
    plant: ExtendedPlant,
    objective: str = "mean",
    beta: float = 0.2,
    cvar_limit: float | None = None,
    population: int = 20,
    iterations: int = 60,
    samples: int | None = None,
    scenarios: Scenarios | None = None,
    seed: int = 0,
    progress_bar: bool = False,
) -> Training:
    """Each iteration meets new training scenarios. The result is picked on selection scenarios,
    among points along the way and the shipped policy itself at each calm."""
    check_objective(objective, beta, cvar_limit)
    usual = _usual_samples(plant, objective, beta)
    check_at_least(1, population=population, iterations=iterations)
    check_at_least(1, samples=usual if samples is None else samples)
    check_budget(population, iterations, len(shipped_weights()), CMA_BYTES_EACH)
    source = (
        DrawnScenarios(plant, samples, usual, seed)
        if scenarios is None
        else GivenScenarios(plant, scenarios, samples, usual, seed)
    )

    def value(costs: FloatArray) -> float:
        if objective == "mean":
            return float(costs.mean())
        tail = -float(metrics.conditional_value_at_risk(-costs, beta))
        if cvar_limit is None:
            return tail
        return float(costs.mean()) + SHORTFALL_WEIGHT * max(tail - cvar_limit / plant.time_step, 0)

    trial = WeightsTrial(plant, source.for_iteration(0), value)
    cautions = _cautions(plant, objective)
    shipped = [_shipped(caution, calm) for caution in cautions for calm in sorted(CALMS)]
    for caution in cautions:
        trial(_shipped(caution, 1.0))  # compiles and plans before the clock starts
    began = time.perf_counter()
    searches = zip(*(_search(trial, each, population, seed) for each in cautions), strict=True)
    steps: list[tuple[Generation, ...]] = []
    try:
        for step in new_bar(
            islice(searches, iterations), progress_bar, desc="training", total=iterations
        ):
            steps.append(step)
            trial.use(source.for_iteration(len(steps)))
    except KeyboardInterrupt:
        if not steps:
            raise

    histories = list(zip(*steps, strict=True))  # one for each search
    candidates = [(weights, histories[0]) for weights in shipped]
    candidates += [(weights, history) for history in histories for weights in finalists(history)]
    trial.use(selection := source.for_selection())
    weights, history = candidates[np.argmin(in_threads(trial, [each for each, _ in candidates]))]
    episodes = source.count * len(steps) * len(cautions) * max(population, 4)
    return Training(
        PriorityPolicy(weights),
        episodes + len(selection) * len(candidates),
        time.perf_counter() - began,
        np.array([generation.centre for generation in history]),
        interrupted=len(steps) < iterations,
    )


def _shipped(caution: float, calm: float) -> FloatArray:
    return joined(shipped_weights(), caution, plan_weights_of(shipped_weights()), calm)


def _usual_samples(plant: ExtendedPlant, objective: str, beta: float) -> int:
    """A tail is estimated from a part of the scenarios, so a thinner one needs more of them."""
    factor = 1 if objective == "mean" else np.clip(0.4 / beta, 2, 8)
    return round(scenarios_to_afford(plant) * factor)


def _cautions(plant: ExtendedPlant, objective: str) -> tuple[float, ...]:
    """One for each search. Caution does not always pay, so the plain search runs as well."""
    return (0.0, CAUTION) if objective != "mean" and extra_deviations(plant).any() else (0.0,)


def _search(
    trial: WeightsTrial, caution: float, population: int, seed: int
) -> Iterator[Generation]:
    """From the shipped weights, at the calm that suits them best.

    The caution and the calm are held, since a change to either upsets all the rest. At a calm of 1
    there would be little to learn, and at 0 the plan's weights are left out.
    """
    weights, plan_weights = in_full(shipped_weights()), plan_weights_of(shipped_weights())
    calm = min(sorted(CALMS)[:-1], key=lambda calm: trial(_shipped(caution, calm)))

    def whole(point: FloatArray) -> FloatArray:
        return joined(point[:WEIGHTS], caution, point[WEIGHTS:], calm)

    start = np.r_[weights, plan_weights] if calm else weights
    search = evolve(lambda point: trial(whole(point)), start, 0.8, population, seed)
    return (Generation(cost, whole(best), whole(centre)) for cost, best, centre in search)
