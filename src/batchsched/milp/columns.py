"""Every sequence of one unit that no other beats, and the best way to combine them.

The work grows as 2^orders, so this suits small problems only. A set of orders is a bit mask.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from batchsched.milp.problem import Problem, Sequences
from batchsched.plant import FORBIDDEN
from batchsched.rollouts.timing import end_of
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import compiled, inner

SET, LAST, END, TARDINESS, PARENT, RIVAL = range(6)  # what is known of a sequence
NONE = -1
FIRST_ROWS = 4096  # Room for so many sequences is tried first.


def is_small(problem: Problem) -> bool:
    can_make = problem.plant.can_make[problem.orders]
    assignments = np.log2(can_make.sum(axis=1)).sum()
    return len(problem.orders) <= 30 and can_make.sum(axis=0).max() <= 10 and assignments <= 21


@dataclass(frozen=True, eq=False)
class Column:
    unit: int
    orders: tuple[int, ...]
    end: float
    tardiness: float


class Columns:
    def __init__(self, problem: Problem) -> None:
        plant, orders = problem.plant, problem.orders
        self.problem = problem
        facts = (
            problem.duration[orders],
            problem.earliest[orders],
            problem.due[orders],
            plant.weight[orders],
            plant.product[orders],
            plant.cleaning_tables,
            plant.cleaning_table,
            problem.last_product,
            problem.last_end,
        )
        room, self._starts = FIRST_ROWS, np.zeros(len(problem.last_end) + 1, np.int64)
        while True:
            self._rows, useful = np.empty((room, 6)), np.empty(room, np.int64)
            if _enumerate(*facts, self._rows, useful, self._starts):
                break
            room *= 8
        self._useful = useful[: self._starts[-1]]

    @cached_property
    def optimum(self) -> tuple[float, Sequences]:
        """By branch and bound. The cost is infinite if there is no schedule."""
        problem = self.problem
        weight, count = problem.plant.makespan_weight, len(problem.orders)
        picks = self._starts[:-1].copy()
        cost = _best_cover(self._rows[self._useful], self._starts, weight, count, picks)
        return cost, tuple(self._sequence(self._useful[pick]) for pick in picks)

    def within(self, cost: float) -> list[Column]:
        """The columns that could be part of a schedule of this cost."""
        rows = self._rows[self._useful]
        own_cost = self.problem.plant.makespan_weight * rows[:, END] + rows[:, TARDINESS]
        units = np.repeat(np.arange(len(self._starts) - 1), np.diff(self._starts))
        return [
            Column(int(units[at]), self._sequence(self._useful[at]), *rows[at, [END, TARDINESS]])
            for at in np.flatnonzero(own_cost <= cost + 1e-6)
        ]

    def _sequence(self, row: int) -> tuple[int, ...]:
        backwards = []
        while self._rows[row, PARENT] != NONE:
            backwards.append(int(self.problem.orders[int(self._rows[row, LAST])]))
            row = int(self._rows[row, PARENT])
        return tuple(reversed(backwards))


@compiled
def _enumerate(
    duration: FloatArray,
    earliest: FloatArray,
    due: FloatArray,
    weight: FloatArray,
    product: IntArray,
    cleaning_tables: IntArray,
    cleaning_table: IntArray,
    last_product: IntArray,
    last_end: FloatArray,
    rows: FloatArray,
    useful: IntArray,
    starts: IntArray,
) -> bool:
    """Fill in all sequences as `rows`, those worth choosing as `useful`, and where each unit's
    begin among those as `starts`. Return whether there was room for them."""
    count = useful_count = 0
    for unit in range(len(last_end)):
        mine, cleaning = np.flatnonzero(duration[:, unit]), cleaning_tables[cleaning_table[unit]]
        newest = np.full(1 << len(mine), NONE)  # each subset's rows are linked through RIVAL
        rows[count] = NONE
        rows[count, SET], rows[count, END], rows[count, TARDINESS] = 0, last_end[unit], 0
        newest[0], count = count, count + 1
        for subset in range(len(newest)):
            row = newest[subset]
            while row != NONE:
                if not _beaten(rows, row, newest[subset], False):
                    useful[useful_count], useful_count = row, useful_count + 1
                if count + len(mine) + 1 >= len(rows):
                    return False
                last, extend = int(rows[row, LAST]), not _beaten(rows, row, newest[subset], True)
                before = last_product[unit] if last == NONE else product[last]
                for bit, order in enumerate(mine):
                    gap, larger = cleaning[before, product[order]], subset | 1 << bit
                    if extend and larger != subset and gap != FORBIDDEN:
                        new = rows[count]
                        new[SET], new[LAST] = int(rows[row, SET]) | 1 << order, order
                        new[END] = end_of(
                            rows[row, END], gap, earliest[order, unit], duration[order, unit]
                        )
                        late = weight[order] * max(new[END] - due[order], 0)
                        new[TARDINESS] = rows[row, TARDINESS] + late
                        new[PARENT], new[RIVAL] = row, newest[larger]
                        newest[larger], count = count, count + 1
                row = int(rows[row, RIVAL])
        starts[unit + 1] = useful_count
    return True


@inner
def _beaten(rows: FloatArray, row: int, rival: int, same_last: bool) -> bool:
    """Whether another sequence of the same orders is as good in both ways. The first tie wins."""
    end, tardiness = rows[row, END], rows[row, TARDINESS]
    while rival != NONE:
        comparable = rows[rival, LAST] == rows[row, LAST] or not same_last
        as_good = rows[rival, END] <= end and rows[rival, TARDINESS] <= tardiness
        better = rows[rival, END] < end or rows[rival, TARDINESS] < tardiness or rival < row
        if comparable and as_good and better:
            return True
        rival = int(rows[rival, RIVAL])
    return False


@compiled
def _best_cover(
    rows: FloatArray, starts: IntArray, makespan_weight: float, orders: int, best_picks: IntArray
) -> float:
    """The least cost. Each unit's row in that schedule is written to `best_picks`."""
    units, sets = len(starts) - 1, rows[:, SET].astype(np.int64)
    later = np.zeros(units + 1, np.int64)  # what the units from here on could make
    for unit in range(units - 1, -1, -1):
        later[unit] = later[unit + 1]
        for row in range(starts[unit], starts[unit + 1]):
            later[unit] |= sets[row]
    left = np.full(units + 1, (1 << orders) - 1)
    makespan, tardiness = np.zeros(units + 1), np.zeros(units + 1)
    picks, best, unit = starts[:-1] - 1, np.inf, 0
    while unit >= 0:
        row = picks[unit] = picks[unit] + 1
        if row == starts[unit + 1]:
            picks[unit] = starts[unit] - 1
            unit -= 1
        elif not (sets[row] & ~left[unit] or left[unit] & ~sets[row] & ~later[unit + 1]):
            left[unit + 1] = left[unit] & ~sets[row]
            makespan[unit + 1] = max(makespan[unit], rows[row, END])
            tardiness[unit + 1] = tardiness[unit] + rows[row, TARDINESS]
            cost = makespan_weight * makespan[unit + 1] + tardiness[unit + 1]
            if cost < best and unit + 1 < units:
                unit += 1
            elif cost < best:
                best = cost
                for each in range(units):
                    best_picks[each] = picks[each]
    return best
