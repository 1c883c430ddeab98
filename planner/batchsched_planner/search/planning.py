"""From a plant to a checked schedule, judged on scenarios that the search did not see."""

import math
from dataclasses import replace

from batchsched.evaluation import evaluate
from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.support.errors import InputError, check_at_least
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.objective import worst_share
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.hard_times.best_effort import least_missed
from batchsched_planner.search.hard_times.clashes import (
    hopeless_orders,
    no_schedule_found,
)
from batchsched_planner.search.keep.keeping import Kept, moves_from
from batchsched_planner.search.keep.move_worth import worth_of
from batchsched_planner.search.keep.steady import steady_plan
from batchsched_planner.search.planner import Planner, SearchOptions
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.result import PlanResult


def find_plan(
    plant: ExtendedPlant,
    done: Progress,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress_bar: bool = False,
    keep: Kept | None = None,
    scenarios: Scenarios | None = None,
    best_effort: bool = False,
) -> PlanResult:
    """`scenarios` take the place of the plant's own, for searching and for selecting."""
    beta = worst_share(objective, beta)
    check_at_least(0, seed=seed)
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"seconds must be more than 0, not {seconds}.")

    options = SearchOptions(beta, seconds, seed, scenarios, progress_bar)
    start = keep and keep.sequences
    schedule = as_it_stood = None
    if best_effort or done.lost:
        planner, schedule = _best_effort(plant, replace(done, lost=()), options, start)
    else:
        planner = Planner(plant, done, options)
    if keep and len(planner.problem.orders):
        steady, as_it_stood = steady_plan(planner, keep, schedule)
        schedule = schedule if schedule and steady.broken_rules() else steady
    schedule = schedule or planner.best_afresh()
    if broken := schedule.broken_rules():
        raise InputError(no_schedule_found(schedule), *broken)
    planner.warn_of_deadlines(schedule)
    nominal = evaluate(plant, schedule, nominal_scenario(plant))
    result = PlanResult(schedule, nominal.mean, schedule.tested, planner.interrupted, None)
    if keep is None:
        return result
    moves = moves_from(keep, schedule)
    if not (moves and as_it_stood):
        return result._replace(moved=len(moves), moves=moves, gain=None if moves else 0.0)
    gain, why_moved = worth_of(moves, as_it_stood, schedule, beta)
    return result._replace(moved=len(moves), moves=moves, gain=gain, why_moved=why_moved)


def _best_effort(
    plant: ExtendedPlant,
    done: Progress,
    options: SearchOptions,
    kept: Sequences | None,
) -> tuple[Planner, FixedPlan]:
    """The usual plan if there is one. Otherwise hard times are put off as little as can be, and
    the planner's progress names them."""
    problem, start = PlanningProblem.remaining(plant, done), kept
    if not hopeless_orders(problem):
        planner = Planner(plant, done, options)
        schedule = planner.best_afresh(start)
        if not (problem.has_hard_times and schedule.broken_rules()):
            return planner, schedule
        start = schedule.sequences
    half = options.seconds and options.seconds / 2
    least, interrupted = least_missed(plant, done, half, options.seed, start)
    if broken := least.broken_rules():
        raise InputError(no_schedule_found(least, is_best_effort=True), *broken)
    planner = Planner(plant, least.progress, options._replace(seconds=half))
    planner.interrupted = interrupted
    # The search near a kept schedule comes next, and is over scenarios itself.
    if interrupted or kept or not (plant.uncertain or options.scenarios):
        return planner, least
    hedged = planner.best_afresh(least.sequences)
    return planner, least if hedged.broken_rules() else hedged


def safest_sequences(plant: ExtendedPlant, beta: float = 1.0) -> list[Sequences]:
    """Those of the default plan, with no warning. The list is empty if no valid plan was found."""
    try:
        schedule = Planner(plant, Progress(), SearchOptions(beta)).best_afresh()
    except InputError:
        return []
    return [] if schedule.broken_rules() else [schedule.sequences]
