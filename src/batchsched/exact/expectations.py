"""Taking an expectation over one axis of a large array, whose first axis is the allowances."""

import math
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, index


class Expectation(NamedTuple):
    """From the values after some news or some cost to those before it.

    For each allowance and each entry of the axis, it lists what may come of them.
    """

    allowance: IntArray  # (allowances, entries, outcomes) what is left of it
    entry: IntArray  # (entries, outcomes)
    chance: FloatArray  # (entries, outcomes)
    excess: FloatArray  # (allowances, entries) the expected cost beyond the allowance

    def of(self, values: FloatArray, axis: int) -> FloatArray:
        before, after = values.shape[:axis], values.shape[axis + 1 :]
        flat = len(values), math.prod(before[1:]), -1, math.prod(after)
        result = np.empty((*before, self.excess.shape[1], *after))
        weigh = _weigh_rows if math.prod(after) > 1 else _weigh_numbers
        weigh(np.ascontiguousarray(values).reshape(flat), *self, result.reshape(flat))
        return result


@hot
def _weigh_rows(
    values: FloatArray,
    allowances: IntArray,
    entries: IntArray,
    chances: FloatArray,
    excess: FloatArray,
    result: FloatArray,
) -> None:
    for allowance in range(result.shape[0]):
        for outer in range(result.shape[1]):
            for entry in range(result.shape[2]):
                row, constant = result[allowance, outer, entry], excess[allowance, entry]
                for inner in range(len(row)):
                    row[inner] = constant
                for outcome in range(chances.shape[1]):
                    chance = chances[entry, outcome]
                    if chance > 0:
                        left = index(allowances[allowance, entry, outcome])
                        then = values[left, outer, index(entries[entry, outcome])]
                        for inner in range(len(row)):
                            row[inner] += chance * then[inner]


@hot
def _weigh_numbers(
    values: FloatArray,
    allowances: IntArray,
    entries: IntArray,
    chances: FloatArray,
    excess: FloatArray,
    result: FloatArray,
) -> None:
    """The same for the last axis, where to set up a loop over each row would take most time."""
    for allowance in range(result.shape[0]):
        for outer in range(result.shape[1]):
            for entry in range(result.shape[2]):
                total = excess[allowance, entry]
                for outcome in range(chances.shape[1]):
                    if chances[entry, outcome] > 0:
                        left = index(allowances[allowance, entry, outcome])
                        then = values[left, outer, index(entries[entry, outcome]), 0]
                        total += chances[entry, outcome] * then
                result[allowance, outer, entry, 0] = total


def placed(array: FloatArray, dimensions: int, *axes: int) -> FloatArray:
    """With its own axes at these places, so that it broadcasts."""
    shape = [1] * dimensions
    for axis, length in zip(axes, array.shape, strict=True):
        shape[axis] = length
    return array.reshape(shape)
