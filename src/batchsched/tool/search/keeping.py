"""Changing an earlier schedule no more than pays."""

from bisect import bisect_left

import numpy as np

from batchsched.evaluation import evaluate
from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.tool.engine.fixed_plan import FixedPlan

WORTH_A_CHANGE = 0.01  # of the cost, where that is only an estimate


def least_changed(
    schedules: list[FixedPlan], beta: float, seed: int, scenarios: Scenarios | None = None
) -> FixedPlan:
    """The first that is as cheap as any, by default in the plant's selection scenarios."""
    plant = schedules[0].plant
    if scenarios is None:
        count = int(np.clip(5e7 / plant.batches.sum(), 30, 200)) if plant.uncertain else 1
        scenarios = draw_scenarios(plant, count, seed=seed, stream="selection")
    costs = [evaluate(plant, schedule, scenarios).cvar(beta) for schedule in schedules]
    enough = min(costs) * (1 + (WORTH_A_CHANGE if len(scenarios) > 1 else 1e-9))
    return next(schedule for schedule, cost in zip(schedules, costs, strict=True) if cost <= enough)


def orders_moved(before: Sequences, after: Sequences) -> int:
    """The fewest orders that must be taken out and put back to turn one into the other."""
    known_before = {order for sequence in before for order in sequence}
    moved = 0
    for old, new in zip(before, after, strict=True):
        old_position = {order: position for position, order in enumerate(old)}
        stayed = _longest_rising([old_position[order] for order in new if order in old_position])
        moved += len(known_before.intersection(new)) - stayed
    return moved


def _longest_rising(numbers: list[int]) -> int:
    """The length of the longest increasing subsequence, by patience sorting."""
    least_last: list[int] = []  # for each length, the least number that such a one can end in
    for number in numbers:
        position = bisect_left(least_last, number)
        if position == len(least_last):
            least_last.append(number)
        else:
            least_last[position] = number
    return len(least_last)
