"""A tour is each unit's orders in turn, with END_OF_UNIT after them."""

from collections.abc import Iterable

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.arrays import IntArray
from batchsched_planner.search.annealing.memory import END_OF_UNIT


def tour_of(sequences: Iterable[Iterable[int]]) -> IntArray:
    return np.array([order for sequence in sequences for order in [*sequence, END_OF_UNIT]])


def sequences_of(tour: IntArray, orders: IntArray) -> Sequences:
    parts = np.split(tour, np.flatnonzero(tour == END_OF_UNIT)[:-1] + 1)
    return tuple(tuple(orders[part[:-1]].tolist()) for part in parts)
