"""From a plant to a checked schedule, judged on scenarios that the search did not see."""

import math
from dataclasses import replace

import numpy as np

from batchsched.evaluation import check_beta, evaluate
from batchsched.milp.problem import Sequences
from batchsched.scenarios import draw_scenarios, generator, nominal_scenario
from batchsched.support.errors import InputError, check_at_least
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.progress import Progress
from batchsched.tool.model.durations import draw_repairs
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.scenarios import REPAIRS
from batchsched.tool.search.clashes import no_schedule_found, refuse_hopeless_orders
from batchsched.tool.search.keeping import least_changed, orders_moved
from batchsched.tool.search.large_plants import LARGE_PLANT_EFFORT, is_large, with_buffers
from batchsched.tool.search.memory import Samples, shop_of
from batchsched.tool.search.problem import PlanningProblem
from batchsched.tool.search.result import PlanResult
from batchsched.tool.search.search import search
from batchsched.tool.search.stratified import stratified_scenarios
from batchsched.tool.search.tours import first_tour, sequences_of


def find_plan(
    plant: ExtendedPlant,
    done: Progress,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress_bar: bool = False,
    keep: Sequences | None = None,
) -> PlanResult:
    check_beta(beta)
    check_at_least(0, seed=seed)
    if objective not in ("mean", "cvar"):
        raise InputError(f'The objective is mean or cvar, not "{objective}".')
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"seconds must be more than 0, not {seconds}.")

    problem, samples, beta = (
        PlanningProblem.remaining(plant, done),
        None,
        beta if objective == "cvar" else 1.0,
    )
    refuse_hopeless_orders(problem)
    varies = plant.uncertain_due_dates or plant.uncertain_batch_times or plant.rules.failures
    if varies and is_large(problem):
        problem = _best_in_a_short_search(with_buffers(problem, beta), done, seed)
    elif varies:
        problem, samples = _sampled(problem, done, beta, seed)
    rng = generator(seed, "search")
    found = search(
        problem, samples, rng, seconds and seconds * (0.85 if keep else 1), progress_bar, keep
    )
    schedule = FixedPlan(plant, found.sequences, done)
    if keep and len(problem.orders) and not found.interrupted:
        as_it_was = sequences_of(first_tour(problem, shop_of(problem), keep), problem.orders)
        nearby = search(problem, samples, rng, seconds and seconds * 0.15, False, keep, gently=True)
        rivals = [FixedPlan(plant, each, done) for each in (as_it_was, nearby.sequences)]
        schedule = least_changed([*rivals, schedule], beta, seed)
    if broken := schedule.broken_rules():
        raise InputError(no_schedule_found(schedule), *broken)
    nominal = evaluate(plant, schedule, nominal_scenario(plant))
    moved = None if keep is None else orders_moved(keep, schedule.sequences)
    return PlanResult(schedule, nominal.mean, schedule.tested, found.interrupted, moved)


def _best_in_a_short_search(
    problems: list[PlanningProblem], done: Progress, seed: int
) -> PlanningProblem:
    plant = problems[0].plant
    scenarios = draw_scenarios(plant, 8, seed=seed, stream="training")

    def cost(problem: PlanningProblem) -> float:
        found = search(problem, None, generator(seed, "search"), effort=LARGE_PLANT_EFFORT / 10)
        if found.interrupted:
            raise KeyboardInterrupt
        return evaluate(plant, FixedPlan(plant, found.sequences, done), scenarios).mean

    return min(problems, key=cost)


def _sampled(
    problem: PlanningProblem, done: Progress, beta: float, seed: int
) -> tuple[PlanningProblem, Samples]:
    """Training scenarios, and the problem at their mean times."""
    plant, orders = problem.plant, problem.orders
    # Noise averages out over many orders, and each scenario costs search time.
    count = 64 * int(np.clip(400 / max(len(orders), 1), 1, 16))
    if plant.rules.calendars:  # among breaks, scenarios cannot be timed side by side
        count = max(count // 8, 16) // 4 * 4
    scenarios = done.future(stratified_scenarios(plant, count, seed))
    durations, ends = scenarios.durations(plant), done.ends(plant, scenarios)
    if plant.rules.failures:
        durations += draw_repairs(plant, durations, generator(seed, "training", REPAIRS))
    last_end = done.last_on_units(plant, ends)[1]
    fixed = done.orders
    sunk = (plant.weight * np.maximum(ends - scenarios.due, 0))[:, fixed].sum(axis=1)

    mean_duration = np.zeros(plant.batches.shape)
    mean_duration[plant.can_make] = durations.mean(axis=0)
    at_means = replace(problem, due=scenarios.due.mean(axis=0))
    if not plant.rules.has_hard_times:  # which hold at nominal times
        at_means = replace(at_means, duration=mean_duration, last_end=last_end.mean(axis=0))
    arrays = durations.T, scenarios.due[:, orders].T, last_end.T, sunk
    duration, due, last_end, sunk = (np.ascontiguousarray(a, np.float32) for a in arrays)
    return at_means, Samples(duration, due, last_end, sunk, float(beta))
