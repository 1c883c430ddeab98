"""From a plant to a checked schedule, judged on scenarios that the search did not see."""

from dataclasses import replace

from batchsched.evaluation import evaluate
from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.support.errors import InputError, check_at_least
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.objective import worst_share
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.compiling import compiling_side_by_side
from batchsched_planner.search.hard_times.best_effort import least_missed
from batchsched_planner.search.hard_times.clashes import (
    hopeless_orders,
    no_schedule_found,
    refuse_hopeless_orders,
)
from batchsched_planner.search.keep.keeping import Kept, moves_from
from batchsched_planner.search.keep.move_worth import worth_of
from batchsched_planner.search.keep.steady import Steadying
from batchsched_planner.search.planner import Planner, SearchOptions
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.result import PlanResult
from batchsched_planner.search.search_clock import SearchClock

SHARE_FOR_A_VALID_PLAN = 0.6  # of the seconds, if a search for a better one is to follow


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
    options = SearchOptions(SearchClock(seconds), beta, seed, scenarios, progress_bar)
    may_miss = best_effort or bool(done.lost)
    done = replace(done, lost=())
    with compiling_side_by_side(plant, done):
        planner, schedule, as_it_stood = _valid_plan(plant, done, options, keep, may_miss)
    planner.warn_of_deadlines(schedule)
    nominal = evaluate(plant, schedule, nominal_scenario(plant))
    result = PlanResult(schedule, nominal.mean, schedule.tested, options.clock.interrupted, None)
    if keep is None:
        return result
    moves = moves_from(keep, schedule)
    if not (moves and as_it_stood):
        return result._replace(moved=len(moves), moves=moves, gain=None if moves else 0.0)
    gain, why_moved = worth_of(moves, as_it_stood, schedule, beta)
    return result._replace(moved=len(moves), moves=moves, gain=gain, why_moved=why_moved)


def _valid_plan(
    plant: ExtendedPlant, done: Progress, options: SearchOptions, keep: Kept | None, may_miss: bool
) -> tuple[Planner, FixedPlan, FixedPlan | None]:
    """With the kept schedule as it stood, if there is one.

    A refusal comes only after the very searches of a best effort. So there is none where a best
    effort would miss nothing.
    """
    problem = PlanningProblem.remaining(plant, done)
    if not may_miss:
        refuse_hopeless_orders(problem)
    if not (keep and len(problem.orders)):
        return *plan_afresh(plant, done, options, None, may_miss), None
    if not (may_miss and problem.has_hard_times):
        # The search near the kept schedule nearly always finds a valid one, and is quicker.
        planner = Planner(plant, done, options)
        steady, as_it_stood = Steadying(planner, keep).result()
        if not steady.broken_rules():
            return planner, steady, as_it_stood
        if options.clock.interrupted:
            raise _refusal(steady)
    with options.clock.part(SHARE_FOR_A_VALID_PLAN):
        planner, valid = plan_afresh(plant, done, options, keep.sequences, may_miss)
    steady, as_it_stood = Steadying(planner, keep).result(valid)
    return planner, valid if steady.broken_rules() else steady, as_it_stood


def plan_afresh(
    plant: ExtendedPlant,
    done: Progress,
    options: SearchOptions,
    kept: Sequences | None,
    may_miss: bool,
) -> tuple[Planner, FixedPlan]:
    """The usual plan if there is one. Otherwise hard times are put off as little as can be, and
    the planner's progress names them. That may be by nothing at all: to the usual search a missed
    time is as bad as a forbidden sequence, so it will not miss several on its way to mending one.
    """
    problem, start, clock = PlanningProblem.remaining(plant, done), kept, options.clock
    if not hopeless_orders(problem):
        planner = Planner(plant, done, options)
        schedule = planner.best_afresh(start)
        if not schedule.broken_rules():
            return planner, schedule
        if not problem.has_hard_times or (clock.interrupted and not may_miss):
            raise _refusal(schedule)
        start = schedule.sequences
    # The search near a kept schedule comes next, and is over scenarios itself.
    will_hedge = not kept and (plant.uncertain or options.scenarios)
    with clock.part(SHARE_FOR_A_VALID_PLAN if will_hedge else 1):
        least = least_missed(plant, done, clock, options.seed, start)
    if least.broken_rules():
        raise _refusal(least)
    if least.progress.lost and not may_miss:
        raise _refusal(replace(least, progress=done))
    planner = Planner(plant, least.progress, options)
    if clock.interrupted or not will_hedge:
        return planner, least
    hedged = planner.best_afresh(least.sequences)
    return planner, least if hedged.broken_rules() else hedged


def _refusal(best: FixedPlan) -> InputError:
    return InputError(no_schedule_found(best), *best.broken_rules())


def safest_sequences(plant: ExtendedPlant, beta: float = 1.0) -> list[Sequences]:
    """Those of the default plan, with no warning. The list is empty if no valid plan was found."""
    options = SearchOptions(SearchClock(), beta)
    try:
        return [_valid_plan(plant, Progress(), options, None, may_miss=False)[1].sequences]
    except InputError:
        return []
