"""Where a schedule stands: the orders that wait, and the last order of each unit."""

from functools import cached_property
from os.path import commonprefix
from typing import Any, NamedTuple, cast

from batchsched.exact.states import NONE
from batchsched.milp.problem import Sequences


class Chain(NamedTuple):
    """Work that one unit surely has before it, whichever of the remaining plans is followed."""

    unit: int
    in_turn: tuple[int, ...]  # It comes first, in just this sequence.
    in_any_order: tuple[int, ...]


class Configuration:
    """`plans` are all the ways to make the orders that wait."""

    def __init__(
        self, plans: list[Sequences], last_orders: tuple[int, ...], known: dict[Any, Any]
    ) -> None:
        self.plans, self.last_orders, self._known = plans, last_orders, known
        self.waiting = frozenset(order for orders in plans[0] for order in orders)
        self.units = range(len(last_orders))
        # The next order of each unit, or NONE in a plan that gives it no more.
        self.next_orders = [{(*plan[unit], NONE)[0] for plan in plans} for unit in self.units]

    @cached_property
    def starts(self) -> dict[tuple[int, int], "Configuration"]:
        """By unit and order, what follows each start that strands no order."""
        return {
            (unit, order): self._after(unit, order)
            for unit in self.units
            for order in sorted(self.next_orders[unit] - {NONE})
        }

    def is_retired(self, unit: int) -> bool:
        return self.next_orders[unit] == {NONE}

    def sure_start(self, unit: int) -> int:
        """An order that comes next in every plan, or NONE. To put it off would gain nothing."""
        return next(iter(self.next_orders[unit])) if len(self.next_orders[unit]) == 1 else NONE

    @cached_property
    def chains_to_the_end(self) -> list[Chain]:
        return [_chain(unit, [plan[unit] for plan in self.plans]) for unit in self.units]

    @cached_property
    def chains_to(self) -> dict[int, list[Chain]]:
        """Up to the end of each waiting order, on each unit that may make it."""
        chains: dict[int, list[Chain]] = {order: [] for order in sorted(self.waiting)}
        for order, unit in ((order, unit) for order in chains for unit in self.units):
            sequences = [plan[unit] for plan in self.plans if order in plan[unit]]
            if sequences:
                chains[order].append(_chain(unit, [s[: s.index(order) + 1] for s in sequences]))
        return chains

    def _after(self, unit: int, order: int) -> "Configuration":
        last_orders = (*self.last_orders[:unit], order, *self.last_orders[unit + 1 :])
        if (key := (self.waiting - {order}, last_orders)) not in self._known:
            plans = [
                (*plan[:unit], plan[unit][1:], *plan[unit + 1 :])
                for plan in self.plans
                if plan[unit][:1] == (order,)
            ]
            self._known[key] = Configuration(plans, last_orders, self._known)
        return cast(Configuration, self._known[key])


def _chain(unit: int, sequences: list[tuple[int, ...]]) -> Chain:
    in_turn = tuple(cast(Any, commonprefix)(sequences))
    in_all = set(sequences[0]).intersection(*sequences)
    return Chain(unit, in_turn, tuple(sorted(in_all - set(in_turn))))
