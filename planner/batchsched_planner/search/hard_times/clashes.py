"""Naming the orders whose rules cannot be kept."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from batchsched.support.errors import InputError, listed
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.hard_times.soonest import Soonest, soonest_run, soonest_times
from batchsched_planner.search.problem import PlanningProblem

_BEST_EFFORT = "For the schedule that misses such times least, use plan --best-effort."


def refuse_hopeless_orders(problem: PlanningProblem) -> None:
    if messages := hopeless_orders(problem):
        raise InputError(*messages[:-1], f"{messages[-1]} {_BEST_EFFORT}")


def hopeless_orders(problem: PlanningProblem) -> list[str]:
    """Deadlines and fixed starts that fail even on units with nothing else to do."""
    return [*_hard_times_out_of_reach(problem), *_clashing_fixed_starts(problem)]


def _hard_times_out_of_reach(problem: PlanningProblem) -> Iterator[str]:
    plant, rules = problem.plant, problem.plant.rules
    tasks = sorted({*rules.deadlines, *rules.fixed_starts} & set(problem.orders.tolist()))
    soonest = soonest_times(problem, tasks)
    for task in tasks:
        start, unit, complete = soonest[task]
        name = f'Order "{plant.order_name(task)}"'
        waited_for = _waited_for(plant, task, soonest)
        if start > (fixed_start := rules.fixed_starts.get(task, np.inf)):
            yield (
                f'{name} cannot start at {_time(plant, fixed_start)}: "{plant.units[unit]}" can '
                f"first take it at {_time(plant, start)}{waited_for}. "
                "Move or remove its fixed_start."
            )
        elif complete > (deadline := rules.deadlines.get(task, np.inf)):
            is_more_than_a_run = len(plant.route(task)) > 1 or plant.wait_after[task].any()
            cannot = "it cannot be complete" if is_more_than_a_run else "no unit can end it"
            yield (
                f"{name} cannot meet its deadline at {_time(plant, deadline)}: {cannot} "
                f"before {_time(plant, complete)}{waited_for}. "
                "Move the deadline, or make it a due date."
            )


def _waited_for(plant: ExtendedPlant, task: int, soonest: Mapping[int, Soonest]) -> str:
    """A clause on the order that this one is after, if that is complete last."""
    others = [t for t in plant.rules.waits_for.get(plant.route(task)[0], ()) if t in soonest]
    if not others:
        return ""
    last = max(others, key=lambda other: soonest[other].complete)
    complete = _time(plant, soonest[last].complete)
    return f', and it is after "{plant.order_name(last)}", which takes until {complete} at least'


def _clashing_fixed_starts(problem: PlanningProblem) -> Iterator[str]:
    plant, fixed_starts = problem.plant, problem.plant.rules.fixed_starts
    waiting = [t for t in fixed_starts if t in problem.orders and plant.can_make[t].sum() == 1]
    waiting.sort(key=lambda task: fixed_starts[task])
    for unit, unit_name in enumerate(plant.units):
        for first, second in pairwise(task for task in waiting if plant.can_make[task, unit]):
            _, end = soonest_run(plant, first, unit, fixed_starts[first])
            if end > fixed_starts[second]:
                yield (
                    f"The fixed starts of {listed(map(plant.order_name, (first, second)))} "
                    f'clash on "{unit_name}": the first ends at {_time(plant, end)}. Move one.'
                )


def _time(plant: ExtendedPlant, steps: float) -> str:
    return as_text(shown(plant, steps))


def no_schedule_found(best: FixedPlan) -> str:
    """The opening of the error. The rules that `best` breaks are to follow it."""
    plant = best.plant
    given_up = {lost.order for lost in best.progress.lost}
    if missed := {lost.order for lost in best.missed()} - given_up:
        rivals = _rivals(best, missed)
        wanted = f"keeps the deadlines and fixed starts of {listed(rivals, 30)} together"
    elif plant.has_forbidden_sequences:
        wanted = "avoids the forbidden sequences"
    else:
        wanted = "is valid"
    if plant.horizon_is_given:
        wanted += " and ends within the horizon"
    way_out = f"{_BEST_EFFORT} " if missed else ""
    return (
        f"No schedule was found that {wanted}. Relax a rule, allow another unit, add an order in "
        f"between, or search for longer. {way_out}In the best one found:"
    )


def _rivals(best: FixedPlan, missed: set[int]) -> list[str]:
    """The orders with hard times that hold a unit which a missed order could use."""
    plant, rules = best.plant, best.plant.rules
    _, units = np.nonzero(plant.can_make[[task for each in missed for task in plant.route(each)]])
    until = max(campaign.end for campaign in best.planned() if campaign.order in missed)
    with_hard_times = set(plant.last_task[[*rules.deadlines, *rules.fixed_starts]].tolist())
    rivals = (
        plant.order_name(campaign.order)
        for campaign in best.campaigns
        if campaign.unit in units and campaign.start < until
        if plant.last_task[campaign.order] in with_hard_times
    )
    return list(dict.fromkeys(rivals))
