"""Naming the orders whose rules cannot be kept."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time, released
from batchsched.support.errors import InputError, listed
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.plain_timing import run_from, work
from batchsched.tool.model.clock import as_text, shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.search.problem import PlanningProblem

_BEST_EFFORT = "For the schedule that misses such times least, use plan --best-effort."


def refuse_hopeless_orders(problem: PlanningProblem) -> None:
    if messages := hopeless_orders(problem):
        raise InputError(*messages[:-1], f"{messages[-1]} {_BEST_EFFORT}")


def hopeless_orders(problem: PlanningProblem) -> list[str]:
    """Deadlines and fixed starts that fail even on a unit with nothing else to do."""
    return [*_hard_times_out_of_reach(problem), *_clashing_fixed_starts(problem)]


def _hard_times_out_of_reach(problem: PlanningProblem) -> Iterator[str]:
    plant, rules = problem.plant, problem.plant.rules
    for order in sorted({*rules.deadlines, *rules.fixed_starts} & set(problem.orders.tolist())):
        units = np.flatnonzero(plant.can_make[order]).tolist()
        runs = [run_from(plant, order, unit, _ready(problem, order, unit)) for unit in units]
        start, _ = runs[0]  # An order with a fixed start has only one unit.
        end = min(batch_ends[-1] for _, batch_ends in runs)
        name = f'Order "{plant.orders[order]}"'
        if start > (fixed_start := rules.fixed_starts.get(order, np.inf)):
            yield (
                f'{name} cannot start at {_time(plant, fixed_start)}: "{plant.units[units[0]]}" '
                f"can first take it at {_time(plant, start)}. Move or remove its fixed_start."
            )
        elif end > (deadline := rules.deadlines.get(order, np.inf)):
            yield (
                f"{name} cannot meet its deadline at {_time(plant, deadline)}: no unit can end it "
                f"before {_time(plant, end)}. Move the deadline, or make it a due date."
            )


def _ready(problem: PlanningProblem, order: int, unit: int) -> float:
    """No sooner than this: the unit must be cleaned for the order, or first make another."""
    plant, others = problem.plant, problem.orders[problem.orders != order]
    durations = plant.duration[others[plant.can_make[others, unit]], unit]
    delays = [durations.min()] if durations.size else []
    cleaning = cleaning_time(plant, order, unit, problem.last_product[unit])
    if cleaning != FORBIDDEN:
        delays.append(cleaning)
    clean = work(plant.rules.calendar(unit), problem.last_end[unit], min(delays, default=0))[1]
    return float(max(clean, released(plant, order, unit, problem.now)))


def _clashing_fixed_starts(problem: PlanningProblem) -> Iterator[str]:
    plant, fixed_starts = problem.plant, problem.plant.rules.fixed_starts
    waiting = [order for order in fixed_starts if order in problem.orders]
    waiting.sort(key=lambda order: fixed_starts[order])
    for unit, unit_name in enumerate(plant.units):
        for first, second in pairwise(order for order in waiting if plant.can_make[order, unit]):
            _, batch_ends = run_from(plant, first, unit, fixed_starts[first])
            if batch_ends[-1] > fixed_starts[second]:
                yield (
                    f"The fixed starts of {listed([plant.orders[first], plant.orders[second]])} "
                    f'clash on "{unit_name}": the first ends at {_time(plant, batch_ends[-1])}. '
                    "Move one."
                )


def _time(plant: ExtendedPlant, steps: float) -> str:
    return as_text(shown(plant, steps))


def no_schedule_found(best: FixedPlan, is_best_effort: bool = False) -> str:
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
    # The search may have broken another rule so as to keep a hard time.
    could_help = PlanningProblem.remaining(plant, best.progress).has_hard_times
    way_out = f"{_BEST_EFFORT} " if could_help and not is_best_effort else ""
    return (
        f"No schedule was found that {wanted}. Relax a rule, allow another unit, add an order in "
        f"between, or search for longer. {way_out}In the best one found:"
    )


def _rivals(best: FixedPlan, missed: set[int]) -> list[str]:
    """The orders with hard times that hold a unit which a missed order could use."""
    plant, rules = best.plant, best.plant.rules
    _, units = np.nonzero(plant.can_make[list(missed)])
    until = max(campaign.end for campaign in best.planned() if campaign.order in missed)
    rivals = (
        plant.orders[campaign.order]
        for campaign in best.campaigns
        if campaign.unit in units and campaign.start < until
        if campaign.order in rules.deadlines or campaign.order in rules.fixed_starts
    )
    return list(dict.fromkeys(rivals))
