"""The full mask, ours: free units choose one after another, and no order can run twice.

The paper's own mask is `Observation.feasible`. A policy rounds to one or the other.
"""

import numpy as np

from batchsched.plant import FORBIDDEN, Plant
from batchsched.simulator import Observation
from batchsched.support.arrays import BoolArray, IntArray


class Turns:
    """The choices of one step, which the free units make in order.

    Beyond the paper's mask, a unit may not take an order that another holds, nor one that
    leaves some waiting order out of reach behind forbidden sequences.
    """

    def __init__(self, observation: Observation) -> None:
        self.plant = observation.plant
        self.control = observation.running.copy()
        self._waiting = observation.waiting.copy()
        self._last_product = observation.last_product.copy()

    def candidates(self, unit: int) -> IntArray:
        """Waiting orders that a free unit could start next, stranding aside."""
        plant = self.plant
        may_follow = plant.cleaning(unit)[self._last_product[unit], plant.product] != FORBIDDEN
        return np.flatnonzero(self._waiting & plant.can_make[:, unit] & may_follow)

    def strands(self, order: int, unit: int) -> bool:
        """Whether this choice leaves a waiting order that no chain of campaigns leads to.

        Each order may be within reach although no schedule reaches them all: to see that
        is as hard as finding a Hamiltonian path.
        """
        plant = self.plant
        if not plant.has_forbidden_sequences:
            return False
        waiting = self._waiting.copy()
        waiting[order] = False
        last_product = self._last_product.copy()
        last_product[unit] = plant.product[order]
        return bool(out_of_reach(plant, waiting, last_product).any())

    def has_choice(self, unit: int) -> bool:
        return any(not self.strands(order, unit) for order in self.candidates(unit))

    def may_idle(self, unit: int) -> bool:
        """A unit with a choice must work if an order needs it, or if the plant would stall."""
        plant = self.plant
        can_make = plant.can_make[self._waiting]
        needed = (can_make[:, unit] & (can_make.sum(axis=1) == 1)).any()
        later_units = range(unit + 1, len(plant.units))
        stalls = (self.control == plant.idle).all() and not any(map(self.has_choice, later_units))
        return not ((needed or stalls) and self.has_choice(unit))

    def allowed(self, unit: int) -> BoolArray:
        """(N + 1,) the controls open to a free unit."""
        mask = np.zeros(self.plant.idle + 1, dtype=bool)
        mask[[order for order in self.candidates(unit) if not self.strands(order, unit)]] = True
        mask[-1] = self.may_idle(unit)
        return mask

    def choose(self, order: int, unit: int) -> None:
        self.control[unit] = order
        if order != self.plant.idle:
            self._waiting[order] = False
            self._last_product[unit] = self.plant.product[order]


def out_of_reach(plant: Plant, waiting: BoolArray, last_product: IntArray) -> BoolArray:
    """(N,) the waiting orders that no chain of allowed sequences leads to, on any unit."""
    stranded = waiting.copy()
    for unit, last in enumerate(last_product):
        cleaning = plant.cleaning(unit)
        unreached, frontier = np.flatnonzero(waiting & plant.can_make[:, unit]), [last]
        while frontier and stranded[unreached].any():
            reached = cleaning[frontier.pop(), plant.product[unreached]] != FORBIDDEN
            stranded[unreached[reached]] = False
            frontier.extend(set(plant.product[unreached[reached]].tolist()))
            unreached = unreached[~reached]
    return stranded
