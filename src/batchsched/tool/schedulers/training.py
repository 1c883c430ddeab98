"""Tuning the shipped priority policy to one plant."""

import time
from itertools import islice

import numpy as np
from tqdm import tqdm

from batchsched import metrics
from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import in_threads
from batchsched.support.errors import InputError, check_at_least
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.scenarios import most_extended_scenarios
from batchsched.tool.schedulers.built_in import shipped_weights
from batchsched.tool.schedulers.priority_policy import PriorityPolicy
from batchsched.tool.schedulers.tuning import Trial, evolve, scenarios_to_afford
from batchsched.training import SHORTFALL_WEIGHT, Training, check_budget, check_objective

FINALISTS = 12
SELECTION_FACTOR = 8  # The finalists meet this many times as many scenarios.
CMA_BYTES_EACH = 5_000  # what CMA-ES keeps of each candidate, beyond its weights


def train_priority(
    plant: ExtendedPlant,
    objective: str = "mean",
    beta: float = 0.2,
    cvar_limit: float | None = None,
    population: int = 20,
    iterations: int = 60,
    samples: int | None = None,
    seed: int = 0,
    progress_bar: bool = False,
) -> Training:
    """Each iteration meets new training scenarios. The result is picked on selection scenarios,
    among points along the way and the shipped policy itself."""
    check_objective(objective, beta, cvar_limit)
    if samples is None:  # A tail is estimated from a part of the scenarios, and so needs more.
        samples = scenarios_to_afford(plant) * (1 if objective == "mean" else 2)
    check_at_least(1, population=population, iterations=iterations, samples=samples)
    check_budget(population, iterations, len(shipped_weights()), CMA_BYTES_EACH)
    if plant.uncertain:  # The selection comes last, and a refusal there would lose the search.
        most = most_extended_scenarios(plant) // SELECTION_FACTOR
        if samples > most:
            raise InputError(f"samples must be at most {most:,} on this plant, not {samples:,}.")

    def value(costs: FloatArray) -> float:
        if objective == "mean":
            return float(costs.mean())
        tail = -float(metrics.conditional_value_at_risk(-costs, beta))
        if cvar_limit is None:
            return tail
        return float(costs.mean()) + SHORTFALL_WEIGHT * max(tail - cvar_limit / plant.time_step, 0)

    trial, history = Trial(plant, samples, seed, value), []
    trial(shipped_weights())  # compiles before the clock starts
    began, least = time.perf_counter(), (np.inf, shipped_weights())
    search = islice(evolve(trial, shipped_weights(), 0.8, population, seed), iterations)
    try:
        for generation in tqdm(search, "training", iterations, disable=not progress_bar):
            history.append(generation.centre)
            least = min(least, generation[:2], key=lambda each: each[0])
            trial.draw(seed * 100_003 + len(history))
    except KeyboardInterrupt:
        if not history:
            raise
    finalists = [shipped_weights(), least[1], *history[:: -max(len(history) // FINALISTS, 1)]]
    finalists.append(np.mean(history[-max(len(history) // 4, 1) :], axis=0).round(4))
    episodes = trial.count * len(history) * max(population, 4)
    trial.count *= SELECTION_FACTOR if plant.uncertain else 1
    trial.draw(seed, "selection")
    return Training(
        PriorityPolicy(finalists[np.argmin(in_threads(trial, finalists))]),
        episodes + trial.count * len(finalists),
        time.perf_counter() - began,
        np.array(history),
        interrupted=len(history) < iterations,
    )
