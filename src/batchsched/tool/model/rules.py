"""The rules of a plant that the paper has no word for. Times are in steps."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.tool.model.calendar import ALWAYS, Calendar


class Demand(NamedTuple):
    """Orders not yet placed. The plant holds spare orders for them, more than will ever come."""

    orders: range
    every: float
    lead_time: int
    until: int


@dataclass(frozen=True, eq=False)
class Rules:
    # (N, U) what must fit before the next break for a batch to begin; 0 if it may pause anywhere.
    unbroken: IntArray = field(default_factory=lambda: np.zeros((1, 1), int))
    calendars: dict[int, Calendar] = field(default_factory=dict)  # of units that have breaks
    deadlines: dict[int, float] = field(default_factory=dict)  # by order
    fixed_starts: dict[int, float] = field(default_factory=dict)  # by order; also its release
    deadline_chance: float = 0.95  # with which each deadline is to be kept
    cleaning_weight: float = 0.0
    failures: dict[int, tuple[float, float]] = field(default_factory=dict)  # mean up, mean down
    demand: tuple[Demand, ...] = ()
    part_made: frozenset[int] = frozenset()  # orders that are cut down to what is left of them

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

    @property
    def demand_until(self) -> int:
        """The step from which no new order comes."""
        return max((row.until for row in self.demand), default=0)

    def orders_to_come(self, now: float) -> float:
        """How many new orders are expected from now on."""
        return sum(max(row.until - now, 0) / row.every for row in self.demand)

    def in_use(self) -> list[str]:
        """The kinds of rule that this plant has, in a user's words."""
        kinds = {
            "shifts or downtime": self.calendars,
            "deadlines": self.deadlines,
            "fixed starts": self.fixed_starts,
            "a cleaning_weight": self.cleaning_weight,
            "breakdowns": self.failures,
            "demand": self.demand,
        }
        return [name for name, present in kinds.items() if present]
