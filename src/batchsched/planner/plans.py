"""From a plant to a checked schedule, judged on scenarios that the search did not see."""

import math
from dataclasses import replace

import numpy as np

from batchsched.evaluation import check_beta, evaluate
from batchsched.planner.begun_work import Progress
from batchsched.planner.clashes import hopeless_orders, no_schedule_found
from batchsched.planner.keeping import least_changed, orders_moved
from batchsched.planner.layout import Samples, shop_of
from batchsched.planner.problem import Problem, Sequences
from batchsched.planner.result import Plan
from batchsched.planner.schedule import Schedule
from batchsched.planner.search import search
from batchsched.planner.stratified import repairs_during, stratified_scenarios
from batchsched.planner.tours import first_tour, sequences_of
from batchsched.planner.vast import VAST_EFFORT, is_vast, with_buffers
from batchsched.plant import Plant
from batchsched.scenarios import draw_scenarios, generator, nominal_scenario
from batchsched.support.errors import InputError, check_at_least


def plan_from(
    plant: Plant,
    done: Progress,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress_bar: bool = False,
    keep: Sequences | None = None,
) -> Plan:
    check_beta(beta)
    check_at_least(0, seed=seed)
    if objective not in ("mean", "cvar"):
        raise InputError(f'The objective is mean or cvar, not "{objective}".')
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"seconds must be more than 0, not {seconds}.")

    problem, samples, beta = done.remaining(plant), None, beta if objective == "cvar" else 1.0
    if hopeless := hopeless_orders(problem):
        raise InputError(*hopeless)
    varies = plant.uncertain_due_dates or plant.uncertain_batch_times or plant._floor.failures
    if varies and is_vast(problem):
        problem = _best_in_a_short_search(with_buffers(problem, beta), done, seed)
    elif varies:
        problem, samples = _sampled(problem, done, beta, seed)
    rng = generator(seed, "search")
    found = search(
        problem, samples, rng, seconds and seconds * (0.85 if keep else 1), progress_bar, keep
    )
    schedule = Schedule(plant, found.sequences, done)
    if keep and len(problem.orders) and not found.interrupted:
        as_it_was = sequences_of(first_tour(problem, shop_of(problem), keep), problem.orders)
        nearby = search(problem, samples, rng, seconds and seconds * 0.15, False, keep, gently=True)
        rivals = [Schedule(plant, each, done) for each in (as_it_was, nearby.sequences)]
        schedule = least_changed([*rivals, schedule], beta, seed)
    if broken := schedule._broken_rules():
        raise InputError(no_schedule_found(schedule), *broken)
    nominal = evaluate(plant, schedule, nominal_scenario(plant))
    moved = None if keep is None else orders_moved(keep, schedule._sequences)
    return Plan(schedule, nominal.mean, schedule._tested, found.interrupted, moved)


def _best_in_a_short_search(problems: list[Problem], done: Progress, seed: int) -> Problem:
    plant = problems[0].plant
    scenarios = draw_scenarios(plant, 8, seed=seed, stream="training")

    def cost(problem: Problem) -> float:
        found = search(problem, None, generator(seed, "search"), effort=VAST_EFFORT / 10)
        if found.interrupted:
            raise KeyboardInterrupt
        return evaluate(plant, Schedule(plant, found.sequences, done), scenarios).mean

    return min(problems, key=cost)


def _sampled(problem: Problem, done: Progress, beta: float, seed: int) -> tuple[Problem, Samples]:
    """Training scenarios, and the problem at their mean times."""
    plant, orders = problem.plant, problem.orders
    # Noise averages out over many orders, and each scenario costs search time.
    count = 64 * int(np.clip(400 / max(len(orders), 1), 1, 16))
    if plant._floor.calendars:  # among breaks, scenarios cannot be timed side by side
        count = max(count // 8, 16) // 4 * 4
    scenarios = done.future(stratified_scenarios(plant, count, seed))
    durations, ends = scenarios.durations(plant), done.ends(plant, scenarios)
    if plant._floor.failures:
        durations += repairs_during(plant, durations, generator(seed, "training", part=7))
    last_end = done.last_on_units(plant, ends)[1]
    fixed = [work.order for work in done.work]
    sunk = (plant.weight * np.maximum(ends - scenarios.due, 0))[:, fixed].sum(axis=1)

    mean_duration = np.zeros(plant.batches.shape)
    mean_duration[plant.can_make] = durations.mean(axis=0)
    at_means = replace(problem, due=scenarios.due.mean(axis=0))
    if not plant._floor.has_hard_times:  # which hold at nominal times
        at_means = replace(at_means, duration=mean_duration, last_end=last_end.mean(axis=0))
    arrays = durations.T, scenarios.due[:, orders].T, last_end.T, sunk
    duration, due, last_end, sunk = (np.ascontiguousarray(a, np.float32) for a in arrays)
    return at_means, Samples(duration, due, last_end, sunk, float(beta))
