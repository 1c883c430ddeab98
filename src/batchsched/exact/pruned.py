"""Bellman's recursion over just the blocks whose cost looks near the best.

With a lower bound in all other states, no scheduler can beat the result. With the worst possible
cost in them, some scheduler does as well as the result. Where the two agree, it is optimal.
"""

import math

import numpy as np

from batchsched.exact.blocks import Block, Blocks
from batchsched.exact.charges import Charges
from batchsched.exact.configurations import Configuration
from batchsched.exact.distributions import TooLarge
from batchsched.exact.expectations import placed
from batchsched.exact.lower_bounds import Box
from batchsched.exact.states import NONE
from batchsched.plant import Plant
from batchsched.simulator import Observation, cost_in_steps
from batchsched.support.arrays import FloatArray, IntArray

MOST_VALUES = 10_000_000_000  # They take minutes.
STAY = -1  # as a choice. The others count a configuration's starts.


class Pruned:
    """It works out the blocks whose mean cost looks to be at most `most_cost` steps.

    `most_allowance` is at least the optimal CVaR in steps, or 0 for the mean.
    """

    def __init__(self, plant: Plant, most_cost: float, most_allowance: float = 0) -> None:
        if most_allowance and plant.uncertain_batch_times and plant.uncertain_due_dates:
            raise TooLarge("both its batch times and its due dates are uncertain")
        self._plant, self._blocks = (
            plant,
            Blocks(plant, most_cost, for_the_mean=not most_allowance),
        )
        longest = (plant.setup + plant.batches * plant.batch_time_max).max()
        if len(self._blocks.at) + longest > plant.horizon:
            raise TooLarge("it has many states, and its orders may come near the horizon")
        least = plant.makespan_weight * self._blocks.least_makespan
        self._charges = Charges(plant, least, most_allowance)
        self._first_unit = 1 + plant.idle  # among the axes
        self.size = sum(
            math.prod(self._shape(time, where, block.box))
            for time, blocks in enumerate(self._blocks.at)
            for where, block in blocks.items()
        )
        if self.size > MOST_VALUES:
            raise TooLarge("it has too many states")
        self._solved: dict[tuple[int, Configuration], FloatArray] = {}
        self._choices: dict[tuple[int, Configuration], IntArray] | None = None
        self._where = self._blocks.first
        self.value = np.inf

    def lower_bound(self, beta: float = 1) -> float:
        """In steps, on the CVaR of any scheduler's cost. At a level of 1, that is its mean."""
        return float((self._charges.allowances + self._backwards() / beta).min())

    def make_a_scheduler(self) -> None:
        """For the mean. Its cost is at most `value`, in the plant's time unit."""
        self._choices = {}
        steps = self._charges.allowances[0] + self._backwards()[0]
        self.value = float(steps * self._plant.time_step)

    def __call__(self, seen: Observation) -> IntArray:
        if seen.time == 0:
            self._where = self._blocks.first
        control = seen.running.copy()
        box = tuple(np.array([unit.observed(seen)]) for unit in self._blocks.units)
        while start := self._next_start(seen, box):
            unit, order = start
            control[unit] = order
            box, self._where = self._blocks.begun(box, *start), self._where.starts[start]
        return control

    def _next_start(self, seen: Observation, box: Box) -> tuple[int, int] | None:
        time, where, charges = seen.time, self._where, self._charges
        if self._choices and (states := self._blocks.places(time, where, box)):
            orders = range(seen.plant.idle)
            dates = [charges.place_of(o, seen) if o in where.waiting else 0 for o in orders]
            choice = self._choices[time, where][0, *dates, *np.concatenate(states)]
            return None if choice == STAY else list(where.starts)[choice]
        for unit, (order, *_) in ((u, each) for u, each in enumerate(where.plans[0]) if each):
            if self._blocks.units[unit].can_start(order, time)[box[unit]].item():
                return unit, order
        return None

    def _backwards(self) -> FloatArray:
        """The first state's value for each allowance."""
        blocks, self._solved = self._blocks, {}
        for time in reversed(range(len(blocks.at))):
            for where, block in reversed(blocks.at[time].items()):
                self._solved[time, where] = self._solve(time, where, block)
            self._solved = {key: values for key, values in self._solved.items() if key[0] == time}
        first = self._values(0, blocks.first, blocks.first_box, bool(self._solved))
        return self._before_the_news(0, blocks.first, first).ravel()

    def _solve(self, time: int, where: Configuration, block: Block) -> FloatArray:
        units, box = self._blocks.units, block.box
        values = self._after_a_step(time, where, box)
        if self._choices is not None:
            self._choices[time, where] = np.full(values.shape, STAY, np.int8)
        for choice, ((unit, order), after) in enumerate(where.starts.items()):
            if len(ready := np.flatnonzero(units[unit].can_start(order, time)[box[unit]])):
                is_solved = (unit, order) in block.starts
                begun = self._values(time, after, self._blocks.begun(box, unit, order), is_solved)
                begun = self._charges.start_of(order, unit, time).of(begun, 1 + order)
                for state in ready:
                    part = (slice(None),) * (self._first_unit + unit) + (slice(state, state + 1),)
                    if self._choices is not None:
                        self._choices[time, where][part][begun <= values[part]] = choice
                    np.minimum(values[part], begun, out=values[part])
        if not where.waiting:  # Where all units are idle, the makespan is now.
            idle = np.ix_(*(u.order[states] == NONE for u, states in zip(units, box, strict=True)))
            cost = self._plant.makespan_weight * max(time, self._blocks.least_makespan)
            values[..., *idle] = placed((cost - self._charges.allowances).clip(0), values.ndim, 0)
        return values

    def _after_a_step(self, time: int, where: Configuration, box: Box) -> FloatArray:
        """The values if no unit starts anything."""
        plant, blocks = self._plant, self._blocks
        staying = blocks.staying(time, where, box)
        if not all(map(len, staying)):
            return np.full(self._shape(time, where, box), np.inf)
        following = blocks.following(staying)
        if places := blocks.places(time + 1, where, following):
            values = self._solved[time + 1, where]
        else:
            values = self._values(time + 1, where, following, is_solved=False)
            places = [np.arange(len(states)) for states in following]
        values = self._before_the_news(time + 1, where, values)
        for unit, (its, states) in enumerate(zip(blocks.units, box, strict=True)):
            order, leads_to = its.order[states], following[unit].searchsorted(its.following[states])
            is_late = self._charges.step_by_step & (order != NONE) & (time >= plant.due[order])
            step = self._charges.expectation(
                places[unit].take(leads_to, mode="clip"),
                its.chances[states],
                np.outer(is_late * plant.weight[order], [1, 1]),
            )
            step.excess[:, ~np.isin(states, staying[unit])] = np.inf
            values = step.of(values, self._first_unit + unit)
        return values

    def _before_the_news(self, time: int, where: Configuration, values: FloatArray) -> FloatArray:
        """Just before this step's due dates are confirmed."""
        for order in sorted(where.waiting):
            if not self._charges.news[order].is_certain:
                values = self._charges.news_of(order, time).of(values, 1 + order)
        return values

    def _values(self, time: int, where: Configuration, box: Box, is_solved: bool) -> FloatArray:
        if not is_solved:
            if self._choices is None or self._blocks.is_settled(where, box):
                return self._blocks.bounds.values(self._charges, time, where, box)
            plant = self._plant
            worst = cost_in_steps(plant, np.full(plant.idle, plant.horizon), plant.due.clip(max=0))
            return np.full(self._shape(time, where, box), worst)
        values, whole = self._solved[time, where], self._blocks.at[time][where].box
        alike = self._blocks.alike(time, where, box)
        for unit in sorted(where.units, key=lambda unit: len(box[unit]) / len(whole[unit])):
            if not np.array_equal(alike[unit], whole[unit]):
                values = values.take(whole[unit].searchsorted(alike[unit]), self._first_unit + unit)
        return values

    def _shape(self, time: int, where: Configuration, box: Box) -> tuple[int, ...]:
        orders, charges = range(self._plant.idle), self._charges
        dates = [len(charges.dates(o, time)) if o in where.waiting else 1 for o in orders]
        return len(charges.allowances), *dates, *map(len, box)
