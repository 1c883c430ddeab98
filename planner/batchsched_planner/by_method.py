"""The schedule that a method which reacts would make from now on, if all went as listed."""

import math
from dataclasses import replace
from pathlib import Path

from batchsched.evaluation import evaluate
from batchsched.milp.online import Milp
from batchsched.milp.problem import Sequences
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import UNFINISHED, Campaign, Scheduler, simulate
from batchsched.support.errors import InputError, did_you_mean, listed, warn
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.reported.resuming import (
    rest_on_the_engine,
    rest_step_by_step,
    with_time_to_finish,
)
from batchsched_planner.files.policy_file import load_policy
from batchsched_planner.files.schedules.row_order import sequences_of
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.objective import worst_share
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import quoted_task
from batchsched_planner.model.wording import counted
from batchsched_planner.schedule import Schedule
from batchsched_planner.schedulers import built_in
from batchsched_planner.schedulers.adaptive import Adaptive
from batchsched_planner.schedulers.built_in import BUILT_IN
from batchsched_planner.schedulers.resumed import adaptive_from, can_be_resumed, resumed
from batchsched_planner.search.hard_times.deadline_warnings import (
    warn_of_deadlines,
    warn_of_missed_times,
)
from batchsched_planner.search.keep.keeping import Kept, moves_from
from batchsched_planner.search.multi_stage.first_plan import completed
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.result import PlanResult

MethodArgument = str | Path | Scheduler
TABLES = ".csv", ".tsv", ".txt", ".xlsx", ".xlsm"
_IS_A_SCHEDULE = "is a schedule, and decides nothing. To start from it, give it as keep (--keep)."


def plan_by_method(
    plant: ExtendedPlant,
    done: Progress,
    method: MethodArgument,
    objective: str = "mean",
    beta: float = 0.2,
    keep: Kept | None = None,
    best_effort: bool = False,
) -> PlanResult:
    """The method's choices, as a fixed plan. Its risks are those of keeping to that plan.

    `method` is a built-in name, a policy file or any scheduler. Only `adaptive` starts from `keep`.
    """
    name = str(method) if isinstance(method, str | Path) else "The method"
    scheduler, done = _scheduler(plant, method, objective, beta), replace(done, lost=())
    if keep is not None and not isinstance(scheduler, Adaptive):
        warn(f"{name} does not start from the schedule to keep, and is only compared with it.")

    rest = sorted(_rest_of_the_episode(plant, done, scheduler, keep), key=lambda each: each.start)
    schedule = _checked(FixedPlan(plant, _sequences(plant, rest), done), rest, name, best_effort)
    _warn_of_idling(schedule, rest, name)
    warn_of_missed_times(schedule)
    warn_of_deadlines(schedule, [schedule.tested] if plant.uncertain else [])
    nominal = evaluate(plant, schedule, nominal_scenario(plant))
    moves = () if keep is None else moves_from(keep, schedule)
    moved = None if keep is None else len(moves)
    return PlanResult(schedule, nominal.mean, schedule.tested, False, moved, moves)


def _scheduler(
    plant: ExtendedPlant, method: MethodArgument, objective: str, beta: float
) -> Scheduler:
    scheduler = _named(plant, method) if isinstance(method, str | Path) else method
    if isinstance(scheduler, Schedule):
        raise InputError(f"The method {_IS_A_SCHEDULE}")
    if not callable(scheduler):
        raise InputError(f"The method must be a name, a file or a scheduler, not {method!r:.60}.")
    worst_share(objective, beta)  # It refuses an objective or a beta that makes no sense.
    if objective == "mean":
        return scheduler
    if not isinstance(scheduler, Adaptive):
        raise InputError("Of the methods, only adaptive takes an objective. Leave that out.")
    return Adaptive(objective, beta)


def _named(plant: ExtendedPlant, name: str | Path) -> Scheduler:
    if name == "milp":
        return Milp(plant)
    if name in BUILT_IN:
        return getattr(built_in, str(name))
    if not Path(name).is_file():
        hint = did_you_mean(str(name), BUILT_IN)
        raise InputError(f"{name}: is no policy file, nor one of {', '.join(BUILT_IN)}.{hint}")
    if Path(name).suffix.lower() in TABLES:
        raise InputError(f"{name}: {_IS_A_SCHEDULE}")
    return load_policy(name, plant)


def _rest_of_the_episode(
    plant: ExtendedPlant, done: Progress, scheduler: Scheduler, keep: Kept | None
) -> list[Campaign]:
    problem = PlanningProblem.remaining(plant, done)
    left = problem.plant
    if not len(problem.orders):
        return []
    if keep is not None and isinstance(scheduler, Adaptive):
        kept = completed(problem, keep.sequences)
        return rest_on_the_engine(left, adaptive_from(kept, scheduler, left, done))
    if not (done.parts or done.departed):
        # While all has gone as the method would have had it, its answer stays the same.
        episode = simulate(plant, scheduler, nominal_scenario(plant)).campaigns
        begun = set(done.orders)
        so_far = {each for each in episode if each.start < done.now or each.order in begun}
        rest = [each for each in episode if each not in so_far]
        if so_far == set(done.campaigns(plant)) and _is_cleaned_in_time(plant, done, rest):
            return rest
    if can_be_resumed(scheduler):
        return rest_on_the_engine(left, resumed(scheduler, plant, left, done))
    return rest_step_by_step(with_time_to_finish(left, done), scheduler, done)


def _is_cleaned_in_time(plant: ExtendedPlant, done: Progress, rest: list[Campaign]) -> bool:
    """The method may have counted on a cleaning before now, which nobody is known to have done."""
    starts = {each.order: each.start for each in rest}
    timed = FixedPlan(plant, _sequences(plant, rest), done).planned()
    return all(each.start <= starts[each.order] for each in timed)


def _sequences(plant: ExtendedPlant, campaigns: list[Campaign]) -> Sequences:
    return sequences_of(plant, sorted(campaigns, key=lambda each: each.start))


def _checked(schedule: FixedPlan, rest: list[Campaign], name: str, best_effort: bool) -> FixedPlan:
    plant = schedule.plant
    made = {each.order for each in rest if each.end != UNFINISHED}.union(schedule.progress.orders)
    if unmade := [plant.orders[order] for order in plant.order_book if order not in made]:
        raise InputError(
            f"{name} would leave {listed(unmade)} unmade. Use another method, or plan without one."
        )
    excused = replace(schedule, progress=replace(schedule.progress, lost=tuple(schedule.missed())))
    if broken := excused.broken_rules():
        raise InputError(f"{name} would break rules. Use another, or plan without one.", *broken)
    if best_effort:
        return excused
    if broken := schedule.broken_rules():
        raise InputError(
            f"{name} would miss a deadline or a fixed start. Plan without a method, or add "
            "--best-effort to see its schedule all the same.",
            *broken,
        )
    return schedule


def _warn_of_idling(schedule: FixedPlan, rest: list[Campaign], name: str) -> None:
    """A method may wait for news, and a schedule cannot show that."""
    plant, shown_start = schedule.plant, {each.order: each.start for each in schedule.planned()}
    # Reported times may lie between steps, and some methods can choose only at whole ones.
    later = [each for each in rest if each.start > math.ceil(shown_start[each.order])]
    if not later:
        return
    first = later[0]
    own, early = (as_text(shown(plant, time)) for time in (first.start, shown_start[first.order]))
    others = f" It would start {counted(len(later) - 1, 'more order')} later than shown."
    warn(
        f'{name} would let "{plant.units[first.unit]}" idle, and start '
        f"{quoted_task(plant, first.order)} at {own}. The schedule shows it at {early}, since it "
        f"starts each order as early as it can.{others if len(later) > 1 else ''}"
    )
