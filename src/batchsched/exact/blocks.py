"""Which states are worth working out, on a plant that has few plans but very many states.

A block is one step and one configuration, with a box of the units' states that can occur in it.
"""

from dataclasses import dataclass, field

import numpy as np

from batchsched.exact.configurations import Configuration
from batchsched.exact.distributions import TooLarge, last_step
from batchsched.exact.fixed_plan import FixedPlans
from batchsched.exact.lower_bounds import Box, LowerBounds
from batchsched.exact.states import NONE, UnitStates, last_news
from batchsched.plant import Plant
from batchsched.support.arrays import IntArray

MOST_PLANS = 5_000  # Each configuration lists those that remain.
MOST_CHANCES = 2_000_000  # that the lower bound keeps for one chain of orders
MOST_BLOCKS = 50_000  # Each takes some milliseconds.


@dataclass
class Block:
    box: Box
    cost_so_far: float  # roughly, and at best
    starts: list[tuple[int, int]] = field(default_factory=list)  # by unit and order, if worth it


class Blocks:
    """Those whose mean cost looks to be at most `most_cost` steps, in `at[step]`."""

    def __init__(self, plant: Plant, most_cost: float, for_the_mean: bool) -> None:
        plans = FixedPlans(plant)
        if plans.count > MOST_PLANS:
            raise TooLarge(f"it has many states, and more than {MOST_PLANS:,} schedules")
        self.plant, self._most_cost, self._for_the_mean = plant, most_cost, for_the_mean
        self._last_news = last_news(plant)
        self.units = [UnitStates(plant, unit) for unit in range(len(plant.units))]
        releases = 1 + max(plant.release.max(), plant.unit_release.max())
        if max(map(len, self.units)) * last_step(plant) * releases > MOST_CHANCES:
            raise TooLarge("it has too many states. Set a longer time_step")
        sequences = [tuple(unit.orders for unit in plan) for plan in plans]
        self.first = Configuration(sequences, (NONE,) * len(plant.units), {})
        self.first_box = tuple(np.array([unit.at_first]) for unit in self.units)
        earliest_ends = [[unit.end.nonzero()[0][0] for unit in plan] for plan in plans]
        self.least_makespan = int(np.max(earliest_ends, axis=1).min())
        self.bounds = LowerBounds(plant, self.units, self.least_makespan)

        self.at: list[dict[Configuration, Block]] = []
        reached: dict[Configuration, Block] = {}
        self._reach(reached, 0, self.first, self.first_box, 0)
        while reached and len(self.at) < plant.horizon:
            reached = self._expand(len(self.at), reached)
            if sum(map(len, self.at)) > MOST_BLOCKS:
                raise TooLarge("it has too many states")

    def begun(self, box: Box, unit: int, order: int) -> Box:
        return (*box[:unit], np.array([self.units[unit].begun[order]]), *box[unit + 1 :])

    def staying(self, time: int, where: Configuration, box: Box) -> Box:
        """The states in which each unit may let the step pass."""
        staying = list(box)
        stand_still = (u.following[s, 1] == s for u, s in zip(self.units, box, strict=True))
        if time >= self._last_news and all(
            map(np.all, stand_still)
        ):  # Nothing is left to wait for.
            return tuple(states[:0] for states in box)
        for unit in where.units:
            if (order := where.sure_start(unit)) != NONE:
                staying[unit] = box[unit][~self.units[unit].can_start(order, time)[box[unit]]]
        return tuple(staying)

    def following(self, box: Box) -> Box:
        return tuple(np.unique(u.following[s]) for u, s in zip(self.units, box, strict=True))

    def alike(self, time: int, where: Configuration, box: Box) -> Box:
        """A unit with no more to start is as good as retired, if it surely ends in good time."""
        alike = list(box)
        for unit in filter(where.is_retired, where.units):
            its, states, good_time = self.units[unit], box[unit], self.least_makespan
            if not self._for_the_mean and not self.plant.uncertain_due_dates:
                good_time = min(good_time, self.plant.due[where.last_orders[unit]])
            matters = (its.order[states] != NONE) & (time + its.most_time_left[states] > good_time)
            alike[unit] = np.where(matters, states, its.retired)
        return tuple(alike)

    def places(self, time: int, where: Configuration, box: Box) -> list[IntArray] | None:
        """Of these states on the axes of their block, or None unless it holds them all."""
        if time >= len(self.at) or where not in self.at[time]:
            return None
        pairs = list(zip(self.at[time][where].box, self.alike(time, where, box), strict=True))
        if all(set(whole.tolist()).issuperset(part.tolist()) for whole, part in pairs):
            return [whole.searchsorted(part) for whole, part in pairs]
        return None

    def is_settled(self, where: Configuration, box: Box) -> bool:
        """Whether the lower bound is the exact value."""
        if self._for_the_mean or not self.plant.uncertain_batch_times:
            return len(where.plans) == 1
        are_idle = ((u.order[s] == NONE).all() for u, s in zip(self.units, box, strict=True))
        return not where.waiting and all(are_idle)

    def _expand(self, time: int, reached: dict[Configuration, Block]) -> dict[Configuration, Block]:
        """Keep this step's blocks, those with more orders waiting first. Return the next's."""
        plant = self.plant
        kept: dict[Configuration, Block] = {}
        next_step: dict[Configuration, Block] = {}
        for waiting in reversed(range(plant.idle + 1)):
            for where in [each for each in reached if len(each.waiting) == waiting]:
                block = kept[where] = reached[where]
                for (unit, order), after in where.starts.items():
                    if self.units[unit].can_start(order, time)[block.box[unit]].any():
                        end = min(time + plant.duration[order, unit], plant.horizon)
                        cost = block.cost_so_far + self.bounds.tardiness[order, end]
                        begun = self.begun(block.box, unit, order)
                        if self._reach(reached, time, after, begun, cost):
                            block.starts.append((unit, order))
                if all(map(len, staying := self.staying(time, where, block.box))):
                    box = self.following(staying)
                    self._reach(next_step, time + 1, where, box, block.cost_so_far)
        self.at.append(kept)
        return next_step

    def _reach(
        self,
        blocks: dict[Configuration, Block],
        time: int,
        where: Configuration,
        box: Box,
        cost: float,
    ) -> bool:
        """Add these states to their block, unless they are settled or look too dear."""
        if (
            self.is_settled(where, box)
            or cost + self.bounds.at_best(time, where, box) > self._most_cost
        ):
            return False
        box = self.alike(time, where, box)
        block = blocks.setdefault(where, Block(box, cost))
        block.box = tuple(map(np.union1d, block.box, box))
        block.cost_so_far = min(block.cost_so_far, cost)
        return True
