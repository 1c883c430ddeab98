"""Training a policy: PSO-SA on the penalised returns of one fixed set of scenarios."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from batchsched import metrics, pso_sa
from batchsched.evaluation import check_beta, check_scenarios, evaluate
from batchsched.layers import INPUT_RANGES, WIDTHS, Widths, input_scaling, search_box, weight_count
from batchsched.plant import Plant
from batchsched.policy import Policy, policy_for
from batchsched.rollouts.population import Rollouts
from batchsched.scenarios import Scenarios, check_scenario_count, draw_scenarios, generator
from batchsched.simulator import PENALTY_WEIGHT, UNFINISHED
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError, check_at_least, check_made_by
from batchsched.support.progress_bars import new_bar
from batchsched.support.settings import (
    checked_penalty_weight,
    checked_ranges,
    checked_widths,
    with_changes,
)

OBJECTIVES = ("mean", "cvar", "constrained")
SAMPLES = 50  # n_I
SHORTFALL_WEIGHT = 100.0  # per step by which the CVaR misses its limit
MOST_BYTES = 4_000_000_000  # for the population, and again for the history of the search


@dataclass(frozen=True, eq=False, repr=False)
class Training:
    """A trained policy, and what it took."""

    policy: Any  # a scheduler, with `save`
    episodes: int  # candidates × scenarios, with the annealing passes and those cut short
    seconds: float  # of search, without compiling
    history: FloatArray  # (iterations, weights) the best policy after each iteration
    interrupted: bool


def check_objective(objective: str, beta: float, cvar_limit: float | None) -> None:
    check_beta(beta)
    if objective not in OBJECTIVES:
        raise InputError(f'The objective is one of {", ".join(OBJECTIVES)}, not "{objective}".')
    if (objective == "constrained") != (cvar_limit is not None):
        raise InputError('The objective "constrained" needs a CVaR limit, and only it takes one.')


def check_budget(population: int, iterations: int, weights: int, more_bytes_each: int) -> None:
    """Refuse a search that would fill the memory. `more_bytes_each` is for each policy."""
    # A search holds about ten copies of each policy, and its history two of each iteration's best.
    for name, value, bytes_each, cure in (
        ("population", population, 80 * weights + more_bytes_each, "Lower it, or samples."),
        ("iterations", iterations, 16 * weights + 200, "Lower it."),
    ):
        most = MOST_BYTES // bytes_each
        if value > most:
            raise InputError(
                f"{name} must be at most {most:,} here, not {value:,}, or training would take "
                f"more than {MOST_BYTES / 1e9:g} GB of memory. {cure}"
            )


class Fitness:
    """Scores (P, weights) policies. `cvar_limit` is a cost, in the plant's time unit."""

    def __init__(
        self,
        plant: Plant,
        scenarios: Scenarios,
        full_mask: bool,
        objective: str = "mean",
        beta: float = 0.2,
        cvar_limit: float | None = None,
        widths: Widths = WIDTHS,
        *,
        input_ranges: tuple[float, ...] = INPUT_RANGES,
        penalty_weight: float = PENALTY_WEIGHT,
        compiled: bool = True,
    ) -> None:
        check_objective(objective, beta, cvar_limit)
        self.episodes_each = len(scenarios)
        self._plant, self._scenarios, self._compiled = plant, scenarios, compiled
        self._network = full_mask, widths, checked_ranges(input_ranges)
        self._penalty_scale = checked_penalty_weight(penalty_weight) / PENALTY_WEIGHT
        scaling, level = input_scaling(plant, input_ranges), beta if objective == "cvar" else 1
        self._rollouts = Rollouts(
            plant, scenarios, full_mask, scaling, widths, level, self._penalty_scale
        )
        self._objective, self._beta = objective, beta
        self._least_tail = -(cvar_limit or 0) / plant.time_step
        # An order that is never made may cost nothing on a user's plant, say without a due date.
        dearest = max(PENALTY_WEIGHT, plant.horizon * plant.weight.max())
        self._per_unfinished = dearest if full_mask else 0

    def policy(self, weights: FloatArray) -> Policy:
        """The scheduler that these weights stand for."""
        return policy_for(self._plant, weights, *self._network, self._compiled)

    def __call__(self, population: FloatArray, floor: FloatArray | None = None) -> FloatArray:
        """A policy that does not beat its `floor` may be cut short, and then scores -inf."""
        completion, cost, penalty = self._episodes(population, floor)
        returns = -cost - self._penalty_scale * penalty  # Eq. 4
        if self._per_unfinished and completion.min() == UNFINISHED:
            returns -= self._per_unfinished * (completion == UNFINISHED).sum(axis=-1)
        scores, ran = np.full(len(population), -np.inf), cost[:, 0] < np.inf
        scores[ran] = self._score(returns[ran])
        return scores

    def _episodes(
        self, population: FloatArray, floor: FloatArray | None
    ) -> tuple[IntArray, FloatArray, FloatArray]:
        """The completions, costs and penalties of each policy in each scenario."""
        if self._compiled:
            # The kernel adds up a CVaR in another order, so it must not judge a tie.
            margin = 1e-9 if self._objective == "cvar" else 0
            return self._rollouts(population, None if floor is None else margin - floor)[:3]
        results = [evaluate(self._plant, self.policy(each), self._scenarios) for each in population]
        return (
            np.array([result.completion for result in results]),
            np.array([-result.returns for result in results]),
            np.array([result.penalty for result in results]),
        )

    def _score(self, returns: FloatArray) -> FloatArray:
        if self._objective == "mean":  # Eq. 5
            return returns.mean(axis=-1)
        tail = metrics.conditional_value_at_risk(returns, self._beta)
        if self._objective == "cvar":  # Eq. 9a
            return tail
        return returns.mean(axis=-1) - SHORTFALL_WEIGHT * np.maximum(
            self._least_tail - tail, 0
        )  # 9b


def train(
    plant: Plant,
    *,
    objective: str = "mean",
    beta: float = 0.2,
    cvar_limit: float | None = None,
    full_mask: bool = True,
    population: int = 60,
    iterations: int = 150,
    samples: int | None = None,
    scenarios: Scenarios | None = None,
    widths: Widths = WIDTHS,
    swarm: Mapping[str, float] | None = None,
    input_ranges: tuple[float, ...] = INPUT_RANGES,
    penalty_weight: float = PENALTY_WEIGHT,
    compiled: bool = True,
    seed: int = 0,
    progress_bar: bool = False,
) -> Training:
    """Train the paper's network, by default at its budget. docs/python.md says more."""
    check_made_by("load_plant", Plant, plant)
    check_at_least(1, population=population, iterations=iterations)
    widths = checked_widths(widths)
    settings = with_changes(pso_sa.Settings(population), swarm or {}, "swarm")
    count, size = _scenario_count(plant, samples, scenarios), weight_count(plant, widths)
    outcome_bytes = count * (12 * len(plant.orders) + 64)  # of one policy, in all its scenarios
    check_budget(population, iterations, size, outcome_bytes + 32 * settings.neighbours)
    if scenarios is None:
        scenarios = draw_scenarios(plant, count, seed=seed, stream="training")
    fitness = Fitness(
        plant,
        scenarios,
        full_mask,
        objective,
        beta,
        cvar_limit,
        widths,
        input_ranges=input_ranges,
        penalty_weight=penalty_weight,
        compiled=compiled,
    )
    fitness(np.zeros((1, size)))  # compiles before the clock starts

    box = search_box(plant, widths, settings.bound, settings.narrow_output)
    search = pso_sa.maximise(fitness, box, generator(seed, "search"), settings)
    steps = new_bar(islice(search, iterations), progress_bar, desc="training", total=iterations)
    history: list[pso_sa.Best] = []
    began = time.perf_counter()
    try:
        for best in steps:
            history.append(best)
    except KeyboardInterrupt:
        if not history:
            raise
    return Training(
        fitness.policy(history[-1].position),
        history[-1].evaluations * count,
        time.perf_counter() - began,
        np.array([best.position for best in history]),
        interrupted=len(history) < iterations,
    )


def _scenario_count(plant: Plant, samples: int | None, given: Scenarios | None) -> int:
    """How many scenarios each policy meets."""
    if given is None:
        samples = SAMPLES if samples is None else samples
        check_at_least(1, samples=samples)
        count = samples if plant.uncertain else 1
        check_scenario_count(plant, count)
        return count
    check_scenarios(plant, given)
    if samples not in (None, len(given)):
        raise InputError(
            f"The network trains on all {len(given):,} scenarios given, so samples cannot be "
            f"{samples}. Leave samples out, or give a part of them, such as scenarios[:50]."
        )
    return len(given)
