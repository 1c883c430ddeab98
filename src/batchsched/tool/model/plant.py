"""The paper's plant, extended by the rules of a real one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.support.arrays import BoolArray, FloatArray
from batchsched.support.errors import InputError
from batchsched.tool.model.distributions import AS_IN_THE_PAPER, Distributions
from batchsched.tool.model.history import History
from batchsched.tool.model.rules import Rules

_REFUSALS = {
    "network": "The paper's network cannot take a plant with {}. "
    "Use plan, learned or train --policy priority.",
    "milp": "The MILP cannot take a plant with {}. Use plan, or replan.",
}


@dataclass(frozen=True)
class ForLogs:
    """What a plant's file says that is needed to read a log of its progress."""

    headers: Mapping[str, str] = field(default_factory=dict)  # the user's own, with our columns
    # Those that are marked as finished or cancelled, and so left out, with their products.
    closed_orders: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, repr=False)
class ExtendedPlant(Plant):
    """With `demand`, its orders end in spare ones, which stand for those that may yet come."""

    rules: Rules = field(default_factory=Rules)
    distributions: Distributions | None = None  # if any batch time is not the paper's kind
    history: History | None = None  # what some of those were fitted to
    for_logs: ForLogs = field(default_factory=ForLogs)
    size_unit: str = ""  # such as "kg", if the plant's file names one
    # (N, U) the steps of a run at a rate, not rounded, and 0 for batches. None without any rate.
    run_times: FloatArray | None = None

    def __repr__(self) -> str:
        from batchsched.tool.model.wording import counted  # It imports this file.

        return f"Plant({counted(self.booked, 'order')} on {counted(len(self.units), 'unit')})"

    @cached_property
    def booked(self) -> int:
        """How many orders the order book holds. Any after those are spare."""
        return len(self.orders) - self.rules.spare_orders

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

    def require_the_papers_rules(self, method: Literal["network", "milp"]) -> None:
        if rules := self.rules.in_use():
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
