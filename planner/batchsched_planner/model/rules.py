"""The rules of a plant that the paper has no word for. Times are in steps."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched_planner.model.calendar import ALWAYS, Calendar


class Demand(NamedTuple):
    """Orders not yet placed. The plant holds spare orders for them, more than will ever come."""

    orders: range  # their tasks, order by order
    every: float
    lead_time: int
    until: int
    stages: int = 1  # the tasks of each


class Wash(NamedTuple):
    every: int  # the most nominal batch time between two washes
    time: int


class Crew(NamedTuple):
    name: str
    size: int  # how many units it can clean at once
    units: tuple[int, ...]
    calendar: Calendar = ALWAYS  # It has only shifts, and they meet those of each of its units.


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
    # By task, those that must be complete first: its stage before, or the orders that it is after.
    waits_for: dict[int, tuple[int, ...]] = field(default_factory=dict)
    # (N, U) the calendar time from a task's end until it is complete. It holds no unit.
    wait_after: IntArray = field(default_factory=lambda: np.zeros((1, 1), int))
    washes: dict[int, Wash] = field(default_factory=dict)  # by unit
    crews: tuple[Crew, ...] = ()

    def calendar(self, unit: int) -> Calendar:
        return self.calendars.get(unit, ALWAYS)

    def crew_of(self, unit: int) -> Crew | None:
        return next((crew for crew in self.crews if unit in crew.units), None)

    def cleaning_calendar(self, unit: int) -> Calendar:
        """When the unit can be cleaned or washed: while both it and its crew work."""
        return self.crew_calendars.get(unit) or self.calendar(unit)

    @cached_property
    def crew_calendars(self) -> dict[int, Calendar]:
        """The `cleaning_calendar` of each unit whose crew has shifts of its own."""
        by_unit = {}
        for crew in self.crews:
            for unit in crew.units if crew.calendar.shifts else ():
                own = self.calendar(unit)
                shifts = own.shifts_shared_with(crew.calendar)
                by_unit[unit] = Calendar(
                    shifts, own.downtime, crew.calendar.start, crew.calendar.step, own.unplanned
                )
        return by_unit

    @cached_property
    def is_multi_stage(self) -> bool:
        """Whether a task's times depend on more than the task before it on its unit.

        Waits, washes and crews need the same code as stages, so they count even on one stage.
        """
        return bool(self.waits_for or self.washes or self.crews or self.wait_after.any())

    @property
    def spare_orders(self) -> int:
        """Counted in tasks. They are the last of the plant's."""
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
            "stages or orders that wait for others": self.waits_for,
            "a wait_after": self.wait_after.any(),
            "washes": self.washes,
            "crews": self.crews,
        }
        return [name for name, present in kinds.items() if present]
