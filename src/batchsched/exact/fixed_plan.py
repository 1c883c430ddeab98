"""The best of all schedules that never react, by branch and bound over the units' sequences."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from batchsched.exact.distributions import TooLarge, check_question, last_step
from batchsched.exact.unit_plans import PlantChances, UnitPlan, cost_distribution
from batchsched.milp.sequences import FixedSequences
from batchsched.plant import Plant
from batchsched.support.errors import InputError

# Beyond these, an answer would take minutes, or fill the memory.
MOST_ORDERS = 20
MOST_STEPS = 5_000
MOST_SEQUENCES = 60_000  # of all units, each of which holds a chance for every step
MOST_PLANS = 10_000_000
MOST_CELLS = 2_000_000  # steps × values of the tardiness, in the distribution of one plan's cost
MOST_CVAR_CELLS = 300_000_000  # the same, over all plans that the bounds cannot rule out
TIE = 1e-9  # in steps

UnitPlans = tuple[UnitPlan, ...]  # one for each unit, or for the first few
Orders = frozenset[int]


@dataclass(frozen=True)
class BestPlan(FixedSequences):
    """A scheduler that follows `sequences`. Its `value` is exact, and in the plant's time unit."""

    value: float


def best_fixed_plan(plant: Plant, objective: str = "mean", beta: float = 0.2) -> BestPlan:
    """The best of all schedules that never react, for a small plant under the paper's rules.

    Parameters
    ----------
    objective
        "mean" for the least expected cost, or "cvar" for the least mean cost of the worst
        fraction `beta` of all outcomes.
    """
    check_question(plant, objective, beta)
    plans = FixedPlans(plant)
    best, value = plans.best(mean_cost, mean_cost)
    if objective == "cvar":
        best, value = _best_for_the_cvar(plans, best, beta)
    return BestPlan(tuple(unit.orders for unit in best), value * plant.time_step)


def mean_cost(units: UnitPlans) -> float:
    """In steps. The makespan is past a step unless every unit has ended by then."""
    all_done_by = np.prod([unit.end.cumsum() for unit in units], axis=0)
    makespan_cost = units[0].chances.plant.makespan_weight * float((1 - all_done_by).sum())
    return makespan_cost + sum(unit.mean_tardiness for unit in units)


class FixedPlans:
    """All plans that make every order once, with no forbidden sequence."""

    def __init__(self, plant: Plant) -> None:
        if len(plant.orders) > MOST_ORDERS:
            raise TooLarge(f"it has more than {MOST_ORDERS} orders")
        if last_step(plant) > MOST_STEPS:
            raise TooLarge(f"it can last more than {MOST_STEPS:,} steps. Set a longer time_step")
        self.chances, self._orders = PlantChances(plant), frozenset(range(len(plant.orders)))
        self._sequences = self._sequences_by_their_orders()
        self._count, self._least_tardiness = cache(self._count_of), cache(self._tardiness_of)
        self.count = self._count(0, self._orders)
        if not self.count:
            raise InputError("Every schedule of this plant has a forbidden sequence.")
        if self.count > MOST_PLANS:
            raise TooLarge(f"it has more than {MOST_PLANS:,} schedules")

    def __iter__(self) -> Iterator[UnitPlans]:
        return self.below(lambda: np.inf, mean_cost)

    def best(
        self, cost: Callable[[UnitPlans], float], bound: Callable[[UnitPlans], float]
    ) -> tuple[UnitPlans, float]:
        """The first plan of least `cost`. No plan may cost less than its `bound`."""
        best: UnitPlans = ()
        least = np.inf
        for plan in self.below(lambda: least - TIE, bound):  # noqa: B023
            if (found := cost(plan)) < least - TIE:
                best, least = plan, found
        return best, least

    def below(
        self, limit: Callable[[], float], bound: Callable[[UnitPlans], float]
    ) -> Iterator[UnitPlans]:
        """The plans whose `bound` is under a limit, which may fall meanwhile."""

        def complete(first: UnitPlans, left: Orders) -> Iterator[UnitPlans]:
            if len(first) == len(self._sequences):
                yield first
            for orders, sequences in self._shares(len(first), left):
                to_come = self._least_tardiness(len(first) + 1, left - orders)
                for sequence in sequences:
                    if bound((*first, sequence)) + to_come < limit():
                        yield from complete((*first, sequence), left - orders)

        return complete((), self._orders)

    def _sequences_by_their_orders(self) -> list[dict[Orders, list[UnitPlan]]]:
        found = [UnitPlan(self.chances, unit) for unit in range(len(self.chances.plant.units))]
        by_orders: list[dict[Orders, list[UnitPlan]]] = [defaultdict(list) for _ in found]
        for sequence in found:  # which grows as we go
            by_orders[sequence.unit][frozenset(sequence.orders)].append(sequence)
            found += sequence.extensions()
            if len(found) > MOST_SEQUENCES:
                raise TooLarge(f"its units have more than {MOST_SEQUENCES:,} sequences of orders")
        return by_orders

    def _shares(self, unit: int, left: Orders) -> list[tuple[Orders, list[UnitPlan]]]:
        """What this unit can take of the orders that are left, so that later ones can finish."""
        if unit == len(self._sequences):
            return []
        later = self.chances.plant.can_make[:, unit + 1 :].any(axis=1)
        only_here = left.difference(np.flatnonzero(later).tolist())
        return [
            (orders, sequences)
            for orders, sequences in self._sequences[unit].items()
            if only_here <= orders <= left and self._count(unit + 1, left - orders)
        ]

    def _count_of(self, unit: int, left: Orders) -> int:
        if not left:
            return 1
        shares = self._shares(unit, left)
        return sum(len(each) * self._count(unit + 1, left - orders) for orders, each in shares)

    def _tardiness_of(self, unit: int, left: Orders) -> float:
        """The least that this unit and the later ones can have on these orders."""
        options = (
            min(each.mean_tardiness for each in sequences)
            + self._least_tardiness(unit + 1, left - orders)
            for orders, sequences in self._shares(unit, left)
        )
        return min(options, default=0.0)


def _best_for_the_cvar(
    plans: FixedPlans, for_the_mean: UnitPlans, beta: float
) -> tuple[UnitPlans, float]:
    plant, steps = plans.chances.plant, plans.chances.steps
    most_tardiness = (plant.weight * (steps[-1] - plant.due.clip(max=0))).sum()
    if len(steps) * most_tardiness / plans.chances.least_cost > MOST_CELLS:
        raise TooLarge("its cost can take too many values. Round the weights, or time_step")

    cells = 0

    def cvar(units: UnitPlans) -> float:
        nonlocal cells
        cells += sum(unit.end_and_tardiness.size for unit in units)
        if cells > MOST_CVAR_CELLS:
            raise TooLarge("too many of its schedules come near the best CVaR")
        return cost_distribution(units).cvar(beta)

    @cache
    def beyond_its_tardiness(unit: UnitPlan) -> float:
        return cvar((unit,)) - unit.mean_tardiness

    def bound(units: UnitPlans) -> float:
        """In one unit's worst cases, the others are still as late as on average."""
        if mean_cost(units) >= to_beat:  # which is far quicker to find
            return np.inf
        return sum(unit.mean_tardiness for unit in units) + max(map(beyond_its_tardiness, units))

    to_beat = cvar(for_the_mean) + 2 * TIE
    return plans.best(cvar, bound)
