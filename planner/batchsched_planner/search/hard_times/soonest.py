"""Times that no schedule can beat, at nominal batch times. They are in steps.

Each task is taken to have its units and their crew to itself, and to find them freshly washed.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time, released
from batchsched_planner.engine.plain.plain_timing import run_from, work
from batchsched_planner.engine.plans.task_lists import sorted_by_links
from batchsched_planner.engine.plans.timetable import run_state_after
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.washes import washing
from batchsched_planner.search.problem import PlanningProblem


class Soonest(NamedTuple):
    start: float
    unit: int  # that can start it then
    complete: float


def soonest_times(problem: PlanningProblem, tasks: Iterable[int]) -> dict[int, Soonest]:
    """Of these tasks, and of all that they wait for and that are still to be planned."""
    plant, to_plan = problem.plant, set(problem.orders.tolist())
    before: dict[int, list[int]] = {}
    to_visit = list(tasks)
    while to_visit:
        if (task := to_visit.pop()) not in before:
            before[task] = [t for t in plant.rules.waits_for.get(task, ()) if t in to_plan]
            to_visit += before[task]

    soonest: dict[int, Soonest] = {}
    completion = _of_reported_work(problem)
    for task in sorted_by_links(before, dict.fromkeys(before, 0)):
        others = plant.rules.waits_for.get(task, ())
        ready = max((completion.get(other, -np.inf) for other in others), default=-np.inf)
        runs = {
            unit: soonest_run(plant, task, unit, max(ready, _unit_ready(problem, task, unit)))
            for unit in np.flatnonzero(plant.can_make[task]).tolist()
        }
        first = min(runs, key=runs.__getitem__)
        complete = min(end + int(plant.wait_after[task, unit]) for unit, (_, end) in runs.items())
        soonest[task] = Soonest(runs[first][0], first, complete)
        completion[task] = complete
    return soonest


def _of_reported_work(problem: PlanningProblem) -> dict[int, float]:
    """When each such task is complete. One that has yet to wait for its crew is left out."""
    if problem.past is None or not problem.plant.rules.waits_for:
        return {}
    return run_state_after(*problem.past)[0].completion


def soonest_run(plant: ExtendedPlant, task: int, unit: int, ready: float) -> tuple[float, float]:
    """Its start and its end, on a unit that is clean at `ready`."""
    start, batch_ends = run_from(plant, task, unit, ready)
    if (wash := plant.rules.washes.get(unit)) is None:
        return start, batch_ends[-1]
    # Where the washes fall among the breaks depends on the tasks before, so any place is allowed.
    washes = len(washing(plant, task, unit, int(plant.product[task]), 0).after_work)
    steps = int(plant.duration[task, unit]) + washes * wash.time
    begun, end = work(plant.rules.calendar(unit), ready, steps)
    if plant.is_at_a_rate(task, unit):  # A wash may cut off a piece that fits before a break.
        return begun, end
    return start, max(end, batch_ends[-1])


def _unit_ready(problem: PlanningProblem, task: int, unit: int) -> float:
    """No sooner than this: the unit must be cleaned for the task, or first make another."""
    plant = problem.plant
    cleaning = cleaning_time(plant, task, unit, problem.last_product[unit])
    delays = [] if cleaning == FORBIDDEN else [cleaning]
    if cleaning:
        others = problem.orders[problem.orders != task]
        durations = plant.duration[others[plant.can_make[others, unit]], unit]
        delays += [durations.min()] if durations.size else []
    clean = work(plant.rules.calendar(unit), problem.last_end[unit], min(delays, default=0))[1]
    return float(max(clean, released(plant, task, unit, problem.now)))
