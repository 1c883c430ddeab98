"""A tour is each unit's orders in turn, with END_OF_UNIT after them."""

from collections.abc import Iterable

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time, start_of
from batchsched.support.arrays import IntArray
from batchsched_planner.search.annealing.memory import END_OF_UNIT, Shop, shop_of
from batchsched_planner.search.problem import PlanningProblem


def tour_of(sequences: Iterable[Iterable[int]]) -> IntArray:
    return np.array([order for sequence in sequences for order in [*sequence, END_OF_UNIT]])


def sequences_of(tour: IntArray, orders: IntArray) -> Sequences:
    parts = np.split(tour, np.flatnonzero(tour == END_OF_UNIT)[:-1] + 1)
    return tuple(tuple(orders[part[:-1]].tolist()) for part in parts)


def first_tour(problem: PlanningProblem, shop: Shop, start: Sequences | None = None) -> IntArray:
    """Orders of `start` keep their places. The others go, by due date, where they end soonest."""
    plant = problem.plant
    number_of = {order: number for number, order in enumerate(problem.orders.tolist())}
    given: list[tuple[int, int | None]] = [
        (number_of[order], unit)
        for unit, sequence in enumerate(start or ())
        for order in sequence
        if order in number_of and problem.duration[order, unit]
    ]
    kept = {order for order, _ in given}
    others = [(order, None) for order in _by_urgency(problem, shop) if order not in kept]

    sequences: list[list[int]] = [[] for _ in shop.last_end]
    every_unit = np.arange(len(sequences))
    ends, products = shop.last_end.copy(), shop.last_product.copy()
    for order, unit in [*given, *others]:
        task, duration = problem.orders[order], shop.jobs["duration"][:, order]
        end = start_of(plant, task, every_unit, products, ends, problem.now) + duration
        if unit is None:
            is_forbidden = cleaning_time(plant, task, every_unit, products) == FORBIDDEN
            unit = int(np.lexsort((end, is_forbidden, duration == 0))[0])  # The last key leads.
        sequences[unit].append(order)
        ends[unit], products[unit] = end[unit], shop.jobs["product"][unit, order]
    return tour_of(sequences)


def completed(problem: PlanningProblem, start: Sequences) -> Sequences:
    """With just the problem's orders, and all of them."""
    if problem.plant.rules.is_multi_stage:
        from batchsched_planner.search.multi_stage.first_plan import (
            first_plan,  # Others need not load it.
        )

        return first_plan(problem, start).sequences(len(problem.plant.units))
    return sequences_of(first_tour(problem, shop_of(problem), start), problem.orders)


def _by_urgency(problem: PlanningProblem, shop: Shop) -> list[int]:
    """By the soonest of due date, deadline and fixed start, and then by release."""
    tasks = shop.plant.tasks[problem.orders]
    hard_time = np.minimum(tasks["deadline"], tasks["fixed_start"])
    urgency = np.minimum(shop.jobs["due"][0], hard_time)
    return np.lexsort((shop.jobs["earliest"].min(axis=0), urgency)).tolist()
