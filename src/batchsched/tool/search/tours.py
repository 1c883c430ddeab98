"""A tour is each unit's orders in turn, with END_OF_UNIT after them."""

from collections.abc import Iterable

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.simulator import cleaning_time, start_of
from batchsched.support.arrays import IntArray
from batchsched.tool.search.anneal import END_OF_UNIT
from batchsched.tool.search.memory import Shop
from batchsched.tool.search.problem import PlanningProblem


def tour_of(sequences: Iterable[Iterable[int]]) -> IntArray:
    return np.array([order for sequence in sequences for order in [*sequence, END_OF_UNIT]])


def sequences_of(tour: IntArray, orders: IntArray) -> Sequences:
    parts = np.split(tour, np.flatnonzero(tour == END_OF_UNIT)[:-1] + 1)
    return tuple(tuple(orders[part[:-1]].tolist()) for part in parts)


def first_tour(problem: PlanningProblem, shop: Shop, start: Sequences | None = None) -> IntArray:
    """Orders of `start` keep their places. The others go, by due date, where they end soonest."""
    place = {order: at for at, order in enumerate(problem.orders.tolist())}
    given = [
        (place[order], unit)
        for unit, sequence in enumerate(start or ())
        for order in sequence
        if order in place and problem.duration[order, unit]
    ]
    urgency, kept = shop.jobs["due"][0], {order for order, _ in given}
    tasks = shop.plant.tasks[problem.orders]
    urgency = np.minimum(urgency, np.minimum(tasks["deadline"], tasks["fixed_start"]))
    by_urgency = np.lexsort((shop.jobs["earliest"].min(axis=0), urgency)).tolist()

    sequences: list[list[int]] = [[] for _ in shop.last_end]
    ends, products = shop.last_end.copy(), shop.last_product.copy()
    for order, unit in given + [(order, -1) for order in by_urgency if order not in kept]:
        after = problem.plant, problem.orders[order], np.arange(len(ends)), products
        duration = shop.jobs["duration"][:, order]
        end = start_of(*after, ends, problem.now) + duration
        if unit < 0:
            unit = int(np.lexsort((end, cleaning_time(*after) == FORBIDDEN, duration == 0))[0])
        sequences[unit].append(order)
        ends[unit], products[unit] = end[unit], shop.jobs["product"][unit, order]
    return tour_of(sequences)
