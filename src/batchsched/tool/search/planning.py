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

SHARE_AFRESH, SHARE_NEARBY = 0.85, 0.15  # of the seconds, if there is a schedule to keep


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
    if objective == "mean":
        beta = 1.0  # The mean is the CVaR of all the scenarios.

    problem = PlanningProblem.remaining(plant, done)
    refuse_hopeless_orders(problem)
    samples = None
    if plant.uncertain_due_dates or plant.uncertain_batch_times or plant.rules.failures:
        if is_large(problem):
            problem = _best_in_a_short_search(with_buffers(problem, beta), done, seed)
        else:
            problem, samples = _sampled(problem, done, beta, seed)

    rng = generator(seed, "search")
    seconds_afresh = seconds * SHARE_AFRESH if seconds and keep else seconds
    found = search(problem, samples, rng, seconds_afresh, progress_bar, start=keep)
    schedule = FixedPlan(plant, found.sequences, done)
    if keep and len(problem.orders) and not found.interrupted:
        as_it_was = sequences_of(first_tour(problem, shop_of(problem), keep), problem.orders)
        seconds_nearby = seconds * SHARE_NEARBY if seconds else None
        nearby = search(problem, samples, rng, seconds_nearby, start=keep, gently=True)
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
    scenarios = done.future(stratified_scenarios(plant, _scenario_count(problem), seed))
    durations = scenarios.durations(plant)
    reported_ends = done.ends(plant, scenarios)
    if plant.rules.failures:
        durations += draw_repairs(plant, durations, generator(seed, "training", REPAIRS))
    _, last_end = done.last_on_units(plant, reported_ends)
    tardiness = plant.weight * np.maximum(reported_ends - scenarios.due, 0)
    samples = Samples(
        duration=np.ascontiguousarray(durations.T, np.float32),
        due=np.ascontiguousarray(scenarios.due[:, orders].T, np.float32),
        last_end=np.ascontiguousarray(last_end.T, np.float32),
        sunk=np.ascontiguousarray(tardiness[:, done.orders].sum(axis=1), np.float32),
        beta=float(beta),
    )

    at_means = replace(problem, due=scenarios.due.mean(axis=0))
    if not plant.rules.has_hard_times:  # Hard times must hold at nominal durations.
        mean_duration = np.zeros(plant.batches.shape)
        mean_duration[plant.can_make] = durations.mean(axis=0)
        at_means = replace(at_means, duration=mean_duration, last_end=last_end.mean(axis=0))
    return at_means, samples


def _scenario_count(problem: PlanningProblem) -> int:
    """Noise averages out over many orders, and each scenario costs search time.

    The sums of `sampled_times.py` need a multiple of 4.
    """
    count = 64 * int(np.clip(400 / max(len(problem.orders), 1), 1, 16))
    if problem.plant.rules.calendars:  # Among breaks, scenarios cannot be timed side by side.
        return max(count // 8, 16) // 4 * 4
    return count
