"""How a scheduler that takes one order at a time keeps deadlines and fixed starts.

The planner books each such order on a unit beforehand, in a sequence that keeps them all. Another
order may go first only if, at nominal times, no booking suffers from it.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from batchsched.masks import Turns, out_of_reach
from batchsched.planner.problem import Problem, Sequences
from batchsched.plant import FORBIDDEN, Plant
from batchsched.scenarios import generator
from batchsched.simulator import Observation
from batchsched.support.arrays import BoolArray, IntArray
from batchsched.timing.plain import cleaning_time, timed

EFFORT = 2e8


@lru_cache(maxsize=8)
def first_plan(plant: Plant) -> Sequences:
    """A short search. It keeps every rule at nominal times, if it met a schedule that does."""
    from batchsched.planner.search import default_effort, search  # numba is slow to import

    def found(problem: Problem) -> Sequences:
        effort = min(EFFORT, default_effort(plant.booked))
        return search(problem, None, generator(0, "search"), effort=effort).sequences

    nominal, floor = Problem.nominal(plant), plant._floor
    if floor.has_hard_times and floor.failures:  # a booking stays on its unit, so mind repairs
        up, down = np.array([floor.failures.get(u, (1, 0)) for u in range(len(plant.units))]).T
        wary = found(replace(nominal, duration=nominal.duration * (1 + down / up)))
        if not any(overrun(plant, c, u, plant.last_product[u], 0, 0) for u, c in enumerate(wary)):
            return wary
    return found(nominal)


@lru_cache(maxsize=8)
def bookings(plant: Plant, bridged: bool = False) -> Sequences:
    """Each unit's orders with hard times, and any that must come between them.

    With `bridged`, all orders that the first plan has before the last of them.
    """
    hard, booked = {*plant._floor.deadlines, *plant._floor.fixed_starts}, []
    for unit, sequence in enumerate(first_plan(plant) if hard else [()] * len(plant.units)):
        last = max((at for at, order in enumerate(sequence) if order in hard), default=-1)
        chain, past = list(sequence[: last + 1]), (unit, plant.last_product[unit], 0, 0)
        needed = [order for order in chain if order in hard]
        if not bridged and overrun(plant, needed, *past) <= (
            before := overrun(plant, chain, *past)
        ):
            chain = needed
        for order in (order for order in chain[::-1] if order not in hard and not bridged):
            if overrun(plant, without := [o for o in chain if o != order], *past) <= before:
                chain = without
        booked.append(tuple(chain))
    return tuple(booked)


def overrun(
    plant: Plant, chain: Sequence[int], unit: int, product: int, free: float, now: float
) -> float:
    """By how many steps a sequence misses its hard times. Infinite if it is forbidden."""
    floor, total = plant._floor, 0.0
    for order in chain:
        if cleaning_time(plant, order, unit, product) == FORBIDDEN:
            return np.inf
        start, (*_, free) = timed(plant, order, unit, product, free, now)
        total += max(start - floor.fixed_starts.get(order, np.inf), 0)
        total += max(free - floor.deadlines.get(order, np.inf), 0)
        product = plant.product[order]
    return total


def _beyond(
    plant: Plant, chains: Sequence[Sequence[int]], waiting: BoolArray, last_product: IntArray
) -> BoolArray:
    """The waiting orders that are out of reach once the booked ones have run."""
    waiting, last_product = waiting.copy(), last_product.copy()
    for unit, chain in enumerate(chains):
        if chain:
            waiting[list(chain)], last_product[unit] = False, plant.product[chain[-1]]
    return out_of_reach(plant, waiting, last_product)


@lru_cache(maxsize=8)
def _open_bookings(plant: Plant) -> Sequences:
    waiting = np.arange(len(plant.orders)) < plant.booked
    cut_off = _beyond(plant, bookings(plant), waiting, plant.last_product).any()
    return bookings(plant, bridged=bool(cut_off))


class BookedTurns(Turns):
    """The full mask, on a plant with hard times."""

    def __init__(self, observation: Observation) -> None:
        super().__init__(observation)
        self._seen, waiting = observation, observation.waiting
        self._chains = [[o for o in chain if waiting[o]] for chain in _open_bookings(self.plant)]

    def candidates(self, unit: int) -> IntArray:
        chain, booked = self._chains[unit], {order for each in self._chains for order in each}
        at_best = self._overrun(chain, unit)
        return np.array(
            [
                order
                for order in super().candidates(unit).tolist()
                if [order] == chain[:1]
                or order not in booked
                and (not chain or self._overrun([order, *chain], unit) <= at_best)
            ],
            dtype=int,
        )

    def strands(self, order: int, unit: int) -> bool:
        plant, chains = self.plant, self._chains
        if [order] == chains[unit][:1] or not plant.has_forbidden_sequences:
            return False
        waiting, last_product = self._waiting.copy(), self._last_product.copy()
        waiting[order], last_product[unit] = False, plant.product[order]
        if not (after := _beyond(plant, chains, waiting, last_product)).any():
            return False
        return bool((after & ~_beyond(plant, chains, self._waiting, self._last_product)).any())

    def may_idle(self, unit: int) -> bool:
        return not self._chains[unit] and super().may_idle(unit)

    def _overrun(self, chain: list[int], unit: int) -> float:
        seen = self._seen
        free = max(seen.last_end[unit], *seen.arrival[chain[:1]], 0)
        return overrun(self.plant, chain, unit, seen.last_product[unit], int(free), seen.time)


def turns_of(observation: Observation) -> Turns:
    return (BookedTurns if observation.plant._floor.has_hard_times else Turns)(observation)
