"""The paper's plant, extended by the rules of a real one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batchsched.plant import NO_DUE_DATE, Method, Plant
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched.support.errors import InputError
from batchsched_planner.model.distributions import AS_IN_THE_PAPER, Distributions
from batchsched_planner.model.history import History
from batchsched_planner.model.rules import Rules
from batchsched_planner.model.wording import counted

_REFUSALS = {
    "network": "The paper's network cannot take a plant with {}. "
    "Use plan, learned or train --policy priority.",
    "milp": "The MILP cannot take a plant with {}. Use plan, or replan.",
    "exact": "No exact answer can be given for a plant with {}. Use plan, or adaptive.",
}


class ColumnsTable(NamedTuple):
    """Where a plant's table `columns` is, or would be."""

    place: str
    is_yaml: bool  # or else a sheet or a CSV file
    headers: tuple[str, ...] = ()  # none if the plant has no such table


@dataclass(frozen=True)
class ForLogs:
    """What a plant's file says that is needed to read a log of its progress."""

    headers: Mapping[str, str] = field(default_factory=dict)  # the user's own, with our columns
    # Those that are marked as finished or cancelled, and so left out, with their products.
    closed_orders: Mapping[str, str] = field(default_factory=dict)
    # The paper's plants can have none.
    columns_table: ColumnsTable | None = field(default=None, compare=False)


class HeadersRead(NamedTuple):
    """How the headers of one sheet or file were read."""

    table: str
    place: str
    columns: Mapping[str, str]  # by header: our column, or "ignore"


class Routes(NamedTuple):
    """Which order and which stage each task is."""

    last_task: IntArray  # (N,) of its order
    stages: tuple[str, ...]  # (N,) as the recipes name them; empty for a product that names none


@dataclass(frozen=True, eq=False, repr=False)
class ExtendedPlant(Plant):
    """With `demand`, its orders end in spare ones, which stand for those that may yet come.

    With stages, each entry of `orders` is a task: one order at one stage. An order's tasks stand
    together, in the order of its route. The last has the order's own name, due date and deadline.
    """

    rules: Rules = field(default_factory=Rules)
    distributions: Distributions | None = None  # if any batch time is not the paper's kind
    history: History | None = None  # what some of those were fitted to
    for_logs: ForLogs = field(default_factory=ForLogs)
    size_unit: str = ""  # such as "kg", if the plant's file names one
    # (N, U) the steps of a run at a rate, not rounded, and 0 for batches. None without any rate.
    run_times: FloatArray | None = None
    routes: Routes | None = None  # if any recipe names a stage

    def __repr__(self) -> str:
        orders, units = counted(len(self.order_book), "order"), counted(len(self.units), "unit")
        return f"Plant({orders} on {units})"

    @cached_property
    def booked(self) -> int:
        """How many tasks the order book holds. Any after those are spare."""
        return len(self.orders) - self.rules.spare_orders

    @cached_property
    def last_task(self) -> IntArray:
        """(N,) of each task's order. It stands for that order."""
        return np.arange(len(self.orders)) if self.routes is None else self.routes.last_task

    @cached_property
    def order_book(self) -> list[int]:
        """The last task of each of its orders."""
        return np.unique(self.last_task[: self.booked]).tolist()

    @cached_property
    def wait_after(self) -> IntArray:
        """(N, U)"""
        return np.broadcast_to(self.rules.wait_after, self.batches.shape)

    def order_name(self, task: int) -> str:
        return self.orders[self.last_task[task]]

    def stage_name(self, task: int) -> str:
        """It is empty if the task's product names no stage."""
        return "" if self.routes is None else self.routes.stages[task]

    def route(self, task: int) -> range:
        """All tasks of this one's order."""
        last = int(self.last_task[task])
        return range(int(self.last_task.searchsorted(last)), last + 1)

    @property
    def uncertain_batch_times(self) -> bool:
        return self.distributions is not None or super().uncertain_batch_times

    @property
    def uncertain(self) -> bool:
        return super().uncertain or self.rules.disrupted

    def has_own_distribution(self, order: int, unit: int) -> bool:
        own = self.distributions
        return own is not None and bool(own.of_campaign[order, unit] != AS_IN_THE_PAPER)

    def is_at_a_rate(self, order: int, unit: int) -> bool:
        return self.run_times is not None and bool(self.run_times[order, unit])

    def has_only_a_deadline(self, order: int) -> bool:
        """Such an order is never late, but to say so would hide that it may miss its deadline."""
        return order in self.rules.deadlines and bool(self.due[order] == NO_DUE_DATE)

    def cleaning_cost(self, steps: FloatArray | float) -> FloatArray | float:
        return self.rules.cleaning_weight * steps

    def require_the_papers_rules(self, method: Method) -> None:
        rules = self.rules.in_use()
        if method == "exact" and self.distributions is not None:
            rules.append("batch times that are not uniform")
        if rules:
            raise InputError(_REFUSALS[method].format(", ".join(rules)))


def broke_a_hard_time(
    plant: ExtendedPlant, starts: FloatArray, ends: FloatArray, reported: Collection[int] = ()
) -> BoolArray:
    """(S,) from the (S, N) starts and ends. Orders of `reported` work are fact, and not judged.

    Where times are uncertain, no scheduler can promise a hard time. To miss one is then a risk,
    which is reported as a chance, and not a broken rule.
    """
    broken = np.zeros(len(ends), bool)
    if plant.uncertain:
        return broken
    for order, deadline in plant.rules.deadlines.items():
        if order not in reported:
            broken |= ends[:, order] > deadline
    for order, fixed_start in plant.rules.fixed_starts.items():
        if order not in reported:
            broken |= starts[:, order] > fixed_start
    return broken
