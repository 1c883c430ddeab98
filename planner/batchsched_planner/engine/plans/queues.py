"""The tasks that wait for each unit while a fixed plan is followed."""

from typing import NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.arrays import IntArray
from batchsched.support.compiled import inlined, view
from batchsched_planner.model.by_reference import by_reference


@by_reference
class Queues(NamedTuple):
    tasks: IntArray  # (U, places)
    head: IntArray  # (U,) the place of the next task
    length: IntArray  # (U,)


def queues_of(sequences: Sequences, spare_places: int) -> Queues:
    length = np.array([len(sequence) for sequence in sequences])
    tasks = np.zeros((len(sequences), length.max() + spare_places), np.int64)
    for queue, sequence in zip(tasks, sequences, strict=True):
        queue[: len(sequence)] = sequence
    return Queues(tasks, np.zeros_like(length), length)


@view
def waiting_on(queues: Queues, unit: int) -> IntArray:
    return queues.tasks[unit, queues.head[unit] : queues.length[unit]]


@inlined
def insert(queues: Queues, task: int, unit: int, place: int) -> None:
    """At this place among the tasks that wait."""
    at = queues.head[unit] + place
    for position in range(queues.length[unit], at, -1):
        queues.tasks[unit, position] = queues.tasks[unit, position - 1]
    queues.tasks[unit, at] = task
    queues.length[unit] += 1
