"""The plan that every search begins from. Work on one stage is its simplest case."""

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time
from batchsched_planner.engine.plans.task_lists import in_one_list, sorted_by_links
from batchsched_planner.search.multi_stage.network import ListedPlan
from batchsched_planner.search.problem import PlanningProblem


def completed(problem: PlanningProblem, start: Sequences | None) -> Sequences:
    """With just the problem's orders, and all of them."""
    return first_plan(problem, start).sequences(len(problem.plant.units))


def first_plan(problem: PlanningProblem, start: Sequences | None = None) -> ListedPlan:
    """Tasks of `start` keep their places, unless they wait in a circle. The others go last, by
    urgency, to the unit that ends them soonest."""
    plant, tasks, kept = problem.plant, set(problem.orders.tolist()), problem.left_of(start or ())
    unit_of = np.full(len(plant.orders), -1)
    for unit, sequence in enumerate(kept):
        unit_of[list(sequence)] = unit
    in_turn = [*in_one_list(plant, kept), *(task for sequence in kept for task in sequence)]
    in_turn += [task for task in _by_urgency(problem) if task in tasks]
    rank = {task: float(place) for place, task in enumerate(dict.fromkeys(in_turn))}

    links = plant.rules.waits_for
    before = {task: [each for each in links.get(task, ()) if each in tasks] for task in tasks}
    for task in reversed(sorted_by_links(before, rank)):
        for other in before[task]:  # It goes just ahead of the first that waits for it.
            rank[other] = min(rank[other], rank[task] - 1e-6)
    listed = sorted_by_links(before, rank)

    every_unit, earliest = np.arange(len(plant.units)), problem.earliest
    free, products = problem.last_end.astype(float), problem.last_product.copy()
    completion: dict[int, float] = {}
    for task in listed:
        cleaning = cleaning_time(plant, task, every_unit, products)
        ready = max((completion[other] for other in before[task]), default=0.0)
        ends = np.maximum(free + cleaning.clip(0), earliest[task].clip(ready))
        ends += problem.duration[task]
        if unit_of[task] < 0:
            keys = ends, cleaning == FORBIDDEN, problem.duration[task] == 0  # The last one leads.
            unit_of[task] = np.lexsort(keys)[0]
        unit = unit_of[task]
        free[unit], products[unit] = ends[unit], plant.product[task]
        completion[task] = ends[unit] + plant.wait_after[task, unit]
    return ListedPlan(np.array(listed, np.int64), unit_of.clip(0))


def _by_urgency(problem: PlanningProblem) -> list[int]:
    """By the soonest due date, deadline or fixed start of each task's order, and then by release.
    On one stage, releases that have passed are all alike."""
    plant = problem.plant
    times = problem.due.astype(float)
    for hard_times in (plant.rules.deadlines, plant.rules.fixed_starts):
        for task, time in hard_times.items():
            times[plant.last_task[task]] = min(times[plant.last_task[task]], time)
    release = plant.release if plant.rules.is_multi_stage else problem.earliest.min(axis=1)
    return np.lexsort((plant.last_task, release, times[plant.last_task])).tolist()
