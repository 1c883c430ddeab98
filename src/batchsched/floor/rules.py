"""The rules of a plant that the paper has no word for. Times are in steps."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from batchsched.floor.calendar import ALWAYS, Calendar
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError


class Demand(NamedTuple):
    """Orders not yet placed. The plant holds spare orders for them, more than will ever come."""

    orders: range
    every: float
    lead_time: int
    until: int


@dataclass(frozen=True, eq=False)
class Floor:
    setup: IntArray = field(default_factory=lambda: np.zeros((1, 1), int))  # spreads to (N, U)
    # What must fit before the next break for a batch to begin; 0 if it may pause anywhere.
    unbroken: IntArray = field(default_factory=lambda: np.zeros((1, 1), int))
    calendars: dict[int, Calendar] = field(default_factory=dict)  # of units that have breaks
    deadlines: dict[int, int] = field(default_factory=dict)  # by order
    fixed_starts: dict[int, int] = field(default_factory=dict)  # by order; also its release
    cleaning_weight: float = 0.0
    failures: dict[int, tuple[float, float]] = field(default_factory=dict)  # mean up, mean down
    demand: tuple[Demand, ...] = ()

    def calendar(self, unit: int) -> Calendar:
        return self.calendars.get(unit, ALWAYS)

    @property
    def spare_orders(self) -> int:
        """They are the last of the plant's orders."""
        return sum(len(row.orders) for row in self.demand)

    @property
    def has_hard_times(self) -> bool:
        return bool(self.deadlines or self.fixed_starts)

    @property
    def disrupted(self) -> bool:
        return bool(self.failures or self.demand)

    def refuse(self, method: str, instead: str) -> None:
        """For the paper's methods, which must not pass over a rule that they do not know."""
        rules = {
            "shifts or downtime": self.calendars,
            "deadlines": self.deadlines,
            "fixed starts": self.fixed_starts,
            "a cleaning_weight": self.cleaning_weight,
            "breakdowns": self.failures,
            "demand": self.demand,
        }
        if found := [name for name, present in rules.items() if present]:
            raise InputError(
                f"{method} cannot take a plant with {', '.join(found)}. Use {instead}."
            )
