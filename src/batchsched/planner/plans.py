"""From a plant to a checked schedule, judged on scenarios that the search did not see."""

import math
from dataclasses import dataclass, replace

import numpy as np

from batchsched.evaluation import Evaluation, check_beta, evaluate
from batchsched.planner.begun_work import Progress
from batchsched.planner.layout import Samples
from batchsched.planner.problem import Problem
from batchsched.planner.schedule import Schedule
from batchsched.planner.search import search
from batchsched.planner.stratified import stratified_scenarios
from batchsched.plant import Plant
from batchsched.scenarios import generator, nominal_scenario
from batchsched.support.errors import InputError, check_at_least


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule, its cost at nominal times, and how it fares in the test scenarios."""

    schedule: Schedule
    nominal_cost: float
    evaluation: Evaluation
    interrupted: bool


def plan_from(
    plant: Plant,
    done: Progress,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress_bar: bool = False,
) -> Plan:
    check_beta(beta)
    check_at_least(0, seed=seed)
    if objective not in ("mean", "cvar"):
        raise InputError(f'The objective is mean or cvar, not "{objective}".')
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"seconds must be more than 0, not {seconds}.")

    problem, samples = done.remaining(plant), None
    if plant.uncertain:
        problem, samples = _sampled(problem, done, beta if objective == "cvar" else 1.0, seed)
    found = search(problem, samples, generator(seed, "search"), seconds, progress_bar)
    schedule = Schedule(plant, found.sequences, done)
    if broken := schedule._broken_rules():
        rules = "avoids the forbidden sequences" if plant.has_forbidden_sequences else "is valid"
        raise InputError(
            f"No schedule was found that {rules}"
            f"{' and ends within the horizon' * plant.horizon_is_given}. Relax a rule, allow "
            "another unit, add an order in between, or search for longer. In the best one found:",
            *broken,
        )
    nominal = evaluate(plant, schedule, nominal_scenario(plant))
    return Plan(schedule, nominal.mean, evaluate(plant, schedule), found.interrupted)


def _sampled(problem: Problem, done: Progress, beta: float, seed: int) -> tuple[Problem, Samples]:
    """Training scenarios, and the problem at their mean times."""
    plant, orders = problem.plant, problem.orders
    # Noise averages out over many orders, and each scenario costs search time.
    count = 64 * int(np.clip(400 / max(len(orders), 1), 1, 16))
    scenarios = stratified_scenarios(plant, count, seed)
    durations, ends = scenarios.durations(plant), done.ends(plant, scenarios)
    last_end = done.last_on_units(plant, ends)[1]
    fixed = [work.order for work in done.work]
    sunk = (plant.weight * np.maximum(ends - scenarios.due, 0))[:, fixed].sum(axis=1)

    mean_duration = np.zeros(plant.batches.shape)
    mean_duration[plant.can_make] = durations.mean(axis=0)
    at_means = replace(
        problem, duration=mean_duration, due=scenarios.due.mean(axis=0), last_end=last_end.mean(0)
    )
    arrays = durations.T, scenarios.due[:, orders].T, last_end.T, sunk
    duration, due, last_end, sunk = (np.ascontiguousarray(a, np.float32) for a in arrays)
    return at_means, Samples(duration, due, last_end, sunk, float(beta))
