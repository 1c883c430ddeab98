"""Bellman's recursion for a plant such as instance 1, which has few plans but very many states.

A block is one step and one configuration. Only the blocks whose cost looks near the best are
worked out. With a lower bound in the others, no scheduler can beat the result. With the worst
possible cost in them, the result is that of a scheduler. Where the two agree, it is optimal.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from batchsched.exact.block_values import Charges, along, applied, placed
from batchsched.exact.configurations import Configuration
from batchsched.exact.distributions import Distribution, TooLarge
from batchsched.exact.fixed_plan import FixedPlans
from batchsched.exact.lower_bounds import Box, LowerBounds
from batchsched.exact.states import NONE, UnitStates
from batchsched.milp.problem import Problem
from batchsched.plant import Plant
from batchsched.support.arrays import FloatArray, IntArray

MOST_PLANS = 20_000
MOST_BLOCKS = 200_000
MOST_VALUES = 20_000_000_000


@dataclass
class Block:
    states: list[set[int]]  # of each unit, that can occur
    cost_so_far: float = np.inf  # roughly, and at best
    box: Box = ()
    staying: Box = ()  # the states in which each unit may let the step pass
    values: FloatArray | None = None
    choices: IntArray | None = field(default=None, repr=False)


class Pruned:
    """With the blocks whose mean cost looks to be at most `most_cost` steps."""

    def __init__(self, plant: Plant, most_cost: float, most_allowance: float = 0) -> None:
        plans = FixedPlans(plant)
        if plans.count > MOST_PLANS:
            raise TooLarge(f"it has more than {MOST_PLANS:,} schedules")
        sequences = [tuple(unit.orders for unit in plan) for plan in plans]
        self._plant, self._for_the_mean = plant, not most_allowance
        self._units = [UnitStates(plant, unit) for unit in range(len(plant.units))]
        self._first = Configuration(sequences, (NONE,) * len(plant.units), {})
        self._least_makespan = _least_makespan(plant, sequences)
        self._bounds = LowerBounds(plant, self._units, self._least_makespan)
        self._blocks = self._forwards(most_cost)
        longest = (plant.setup + plant.batches * plant.batch_time_max).max()
        if (latest := len(self._blocks) + int(longest)) > plant.horizon:
            raise TooLarge("its orders may come near the horizon")
        least = plant.makespan_weight * self._least_makespan
        self._charges = Charges(plant, least, most_allowance, latest)
        self.size = sum(
            math.prod(self._shape(time, configuration, block.box))
            for time, blocks in enumerate(self._blocks)
            for configuration, block in blocks.items()
        )

    def lower_bound(self, beta: float = 1) -> float:
        """In steps, on the CVaR of any scheduler's cost, which at a level of 1 is its mean."""
        for time in reversed(range(len(self._blocks))):
            for configuration, block in reversed(self._blocks[time].items()):
                block.values = self._solve(time, configuration, block)
            for later in self._blocks[time + 1 : time + 2]:
                for block in later.values():
                    block.values = None
        at_first = tuple(np.array([unit.at_first]) for unit in self._units)
        values = self._with_news(self._values(0, self._first, at_first), 0, self._first)
        return float((self._charges.allowances + values.ravel() / beta).min())

    def _forwards(self, most_cost: float) -> list[dict[Configuration, Block]]:
        """For each step, the blocks to work out: those with more orders waiting first."""
        plant, kept = self._plant, []
        reached: dict[Configuration, Block] = {}

        def reach(into: dict, time: int, where: Configuration, box: Box, cost: float) -> None:
            block = into.setdefault(where, Block([set() for _ in box]))
            block.cost_so_far = min(block.cost_so_far, cost)
            for states, more in zip(block.states, self._alike(time, where, box), strict=True):
                states.update(more.tolist())

        reach(reached, 0, self._first, tuple(np.array([u.at_first]) for u in self._units), 0)
        while reached:
            time, next_step, blocks = len(kept), {}, {}
            for waiting in reversed(range(plant.idle + 1)):
                for where in [each for each in reached if len(each.waiting) == waiting]:
                    block = reached[where]
                    box = block.box = tuple(np.array(sorted(each)) for each in block.states)
                    cost = block.cost_so_far
                    if self._is_settled(where, box):
                        continue
                    if cost + self._bounds.at_best(time, where, box) > most_cost:
                        continue
                    blocks[where] = block
                    for (unit, order), after in where.starts.items():
                        if self._units[unit].can_start(order, time)[box[unit]].any():
                            end = min(time + plant.duration[order, unit], plant.horizon)
                            more = self._bounds.tardiness[order, end]
                            reach(reached, time, after, self._begun(box, unit, order), cost + more)
                    block.staying = self._staying(time, where, box)
                    if all(map(len, block.staying)) and time + 1 < plant.horizon:
                        reach(next_step, time + 1, where, self._following(block.staying), cost)
            kept.append(blocks)
            reached = next_step
            if sum(map(len, kept)) > MOST_BLOCKS:
                raise TooLarge("it has too many states")
        return kept

    def _solve(self, time: int, where: Configuration, block: Block) -> FloatArray:
        shape, first_unit = self._shape(time, where, block.box), 1 + self._plant.idle
        if all(map(len, block.staying)):
            values = self._after_a_step(time, where, block)
        else:
            values = np.full(shape, np.inf)
        for (unit, order), after in where.starts.items():
            ready = np.flatnonzero(self._units[unit].can_start(order, time)[block.box[unit]])
            if len(ready):
                begun = self._values(time, after, self._begun(block.box, unit, order))
                begun = applied(self._charges.start_of(order, unit, time), begun, 1 + order)
                rows = (slice(None),) * (first_unit + unit) + (ready,)
                values[rows] = np.minimum(values[rows], begun)
        if not where.waiting:  # Where all units are idle, the makespan is now.
            idle = np.ix_(*(u.order[s] == NONE for u, s in zip(self._units, block.box, strict=True)))
            cost = self._plant.makespan_weight * max(time, self._least_makespan)
            values[..., *idle] = placed((cost - self._charges.allowances).clip(0), len(shape), 0)
        return values

    def _after_a_step(self, time: int, where: Configuration, block: Block) -> FloatArray:
        """The values if no unit starts anything."""
        plant, first_unit = self._plant, 1 + self._plant.idle
        following = self._following(block.staying)
        values = self._with_news(self._values(time + 1, where, following), time + 1, where)
        for unit, (its, states) in enumerate(zip(self._units, block.box, strict=True)):
            leads_to = its.following[states, :, None] == following[unit]
            matrix = (its.chances[states, :, None] * leads_to).sum(axis=1)
            values = along(matrix, values, first_unit + unit)
        for unit, (its, states) in enumerate(zip(self._units, block.box, strict=True)):
            before, order = (slice(None),) * (first_unit + unit), where.last_orders[unit]
            if self._charges.step_by_step and order != NONE and time >= plant.due[order]:
                late = self._charges.cost_of(Distribution(plant.weight[[order]], np.ones(1)))
                running = (*before, its.order[states] != NONE)
                values[running] = applied(late, values[running], 1 + order)
        for unit, (states, staying) in enumerate(zip(block.box, block.staying, strict=True)):
            if len(staying) < len(states):
                values[(slice(None),) * (first_unit + unit) + (~np.isin(states, staying),)] = np.inf
        return values

    def _with_news(self, values: FloatArray, time: int, where: Configuration) -> FloatArray:
        for order in sorted(where.waiting):
            if not self._charges.news[order].is_certain:
                values = applied(self._charges.news_of(order, time), values, 1 + order)
        return values

    def _values(self, time: int, where: Configuration, box: Box) -> FloatArray:
        """Of these states, whether or not their block has been worked out."""
        block = self._blocks[time].get(where) if time < len(self._blocks) else None
        if block is None or block.values is None:
            return self._bounds.values(self._charges, time, where, box)
        values, alike = block.values, self._alike(time, where, box)
        for unit in sorted(where.units, key=lambda unit: len(box[unit]) / len(block.box[unit])):
            if not np.array_equal(alike[unit], block.box[unit]):
                places = block.box[unit].searchsorted(alike[unit])
                values = values.take(places, axis=1 + self._plant.idle + unit)
        return values

    def _is_settled(self, where: Configuration, box: Box) -> bool:
        """Whether the lower bound is exact."""
        if self._for_the_mean or not self._plant.uncertain_batch_times:
            return len(where.plans) == 1
        is_idle = ((u.order[s] == NONE).all() for u, s in zip(self._units, box, strict=True))
        return not where.waiting and all(is_idle)

    def _alike(self, time: int, where: Configuration, box: Box) -> Box:
        """A unit that has no more to start, and ends before any schedule can, is as if retired."""
        alike = list(box)
        for unit in filter(where.is_retired, where.units):
            its, states, limit = self._units[unit], box[unit], self._least_makespan
            if not self._for_the_mean and not self._plant.uncertain_due_dates:
                limit = min(limit, self._plant.due[where.last_orders[unit]])
            matters = (its.order[states] != NONE) & (time + its.most_time_left[states] > limit)
            alike[unit] = np.where(matters, states, its.retired)
        return tuple(alike)

    def _staying(self, time: int, where: Configuration, box: Box) -> Box:
        staying = list(box)
        for unit in where.units:
            if (order := where.sure_start(unit)) != NONE:
                staying[unit] = box[unit][~self._units[unit].can_start(order, time)[box[unit]]]
        return tuple(staying)

    def _following(self, box: Box) -> Box:
        return tuple(np.unique(u.following[s]) for u, s in zip(self._units, box, strict=True))

    def _begun(self, box: Box, unit: int, order: int) -> Box:
        return (*box[:unit], np.array([self._units[unit].begun[order]]), *box[unit + 1 :])

    def _shape(self, time: int, where: Configuration, box: Box) -> tuple[int, ...]:
        orders, charges = range(self._plant.idle), self._charges
        dates = [len(charges.dates(o, time)) if o in where.waiting else 1 for o in orders]
        return len(charges.allowances), *dates, *map(len, box)


def _least_makespan(plant: Plant, plans: list) -> int:
    from dataclasses import replace

    quickest = replace(plant, batch_time=plant.batch_time_min, weight=0 * plant.weight, makespan_weight=1)
    return int(min(map(Problem.nominal(quickest).cost, plans)))
