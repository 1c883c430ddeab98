"""Short cuts for a plant so large that its scenarios would fill the memory."""

from dataclasses import replace

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched_planner.engine.plans.fixed_plan import MANY_CAMPAIGNS
from batchsched_planner.model.durations import duration_variances, expected_durations
from batchsched_planner.search.problem import PlanningProblem

LARGE_PLANT_EFFORT = 3.5e8


def is_large(problem: PlanningProblem) -> bool:
    return bool(np.count_nonzero(problem.duration[problem.orders]) > MANY_CAMPAIGNS)


def with_buffers(problem: PlanningProblem, beta: float) -> list[PlanningProblem]:
    """At mean times, with each due date brought forward by a few standard deviations.

    There is time for only a few moves of each order, and none to spend on sampling them. A plant
    with room to spare does better with longer durations too, and a crowded one without: so both.
    """
    plant = problem.plant
    # Delays add up over the orders before it, for which a few stand in.
    variance = 3 * duration_variances(plant)[plant.can_make].mean()
    if plant.uncertain_due_dates:
        variance += plant.due.clip(0) / plant.time_step / 4
    deviations = 2 if beta == 1 else 3
    buffer = np.where(plant.due == NO_DUE_DATE, 0, deviations * np.sqrt(variance))
    buffered = replace(problem, due=problem.due - np.round(buffer))
    if plant.rules.has_hard_times:  # Hard times must hold at nominal durations.
        return [buffered]
    duration = expected_durations(plant)
    return [replace(buffered, duration=duration * stretch) for stretch in (1, 1.1)]
