"""What one place for a new order offers, and which few offers are worth having."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from batchsched.simulator import cost_in_steps
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.model.deadline_margins import misses_allowed
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.hard_times.deadlines import AS_SAFE
from batchsched_planner.search.promise.places import ROUNDING, Route, new_tasks

DELAYED = 0.05  # the rise in an order's chance of being late from which it counts as delayed
CLEAR_SAVING = 0.01  # of the added cost. For less, nobody would wait longer.
ERRORS_WHEN_PICKING = 2.0
LAST_IN_LINE = 3  # offers that stand by, however they were screened
MOST_IN_A_ROW = 12  # offers of which none is better than another, in a search or a shortlist


class Offer(NamedTuple):
    """Times and costs are in steps."""

    route: Route
    end: float  # with the chance that was asked for; infinite if that is past the horizon
    added_cost: float  # on average
    delayed: tuple[int, ...]
    at_risk: tuple[int, ...]  # the orders whose deadlines it makes too unsure
    gives_way: bool = False  # to orders yet to come, wherever the plant's cost favours that


class SampledResult(NamedTuple):
    """Of a plan in S scenarios. An order that is unfinished at the horizon has an infinite end."""

    ends: FloatArray  # (S, N) with the wait after each task
    cleaning: FloatArray | float  # (S,) or the same in all


class OfferJudge:
    """Sets plans with the new order beside the plan without it, in the same scenarios.

    A chance is only an estimate. So that a pick holds in other scenarios, a judge that picks
    keeps some standard `errors` clear of each limit.
    """

    def __init__(
        self,
        plant: ExtendedPlant,
        due: IntArray,
        without: SampledResult,
        chance: float,
        errors: float = 0,
    ) -> None:
        self._plant, self._chance, self._new = plant, chance, plant.booked - 1
        self._booked_before = new_tasks(plant).start
        self._due, self._errors = due, errors if len(due) > 1 else 0
        self._with_deadline = np.array(list(plant.rules.deadlines), np.int64)
        self._deadlines = np.array(list(plant.rules.deadlines.values()))
        self._cost = self._mean_cost(without)
        self._late, self._missed = self._chances(without.ends)
        # A deadline that is at risk already must get no worse.
        allowed = misses_allowed(plant)
        as_it_is = np.where(self._missed > allowed, self._missed + AS_SAFE, self._missed)
        self._most_missed = np.maximum(self._clear_of(allowed), as_it_is) + ROUNDING

    def offer(self, route: Route, result: SampledResult) -> Offer:
        late, missed = self._chances(result.ends)
        rise, with_deadline = late - self._late, self._with_deadline
        rise[with_deadline] = np.maximum(rise[with_deadline], missed - self._missed)
        delayed = np.flatnonzero(rise >= self._clear_of(DELAYED) - ROUNDING)
        ends = np.sort(result.ends[:, self._new])
        return Offer(
            route,
            end=float(ends[max(math.ceil(self._chance * len(ends) - ROUNDING), 1) - 1]),
            added_cost=self._mean_cost(result) - self._cost,
            delayed=tuple(dict.fromkeys(self._plant.last_task[delayed].tolist())),
            at_risk=tuple(with_deadline[missed > self._most_missed].tolist()),
        )

    def _mean_cost(self, result: SampledResult) -> float:
        ends = np.where(result.ends == np.inf, self._plant.horizon, result.ends)
        return float(cost_in_steps(self._plant, ends, self._due, result.cleaning).mean())

    def _chances(self, ends: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Of being late, for the orders booked before, and of missing each deadline."""
        late = (ends > self._due)[:, : self._booked_before].mean(axis=0)
        return late, (ends[:, self._with_deadline] > self._deadlines).mean(axis=0)

    def _clear_of(self, share: float) -> float:
        error = math.sqrt(share * max(1 - share, 0) / len(self._due))
        return max(share - self._errors * error, share / 2)


def is_safe(offer: Offer) -> bool:
    return offer.end < math.inf and not offer.at_risk


def shortlist(offers: Sequence[Offer], count: int) -> list[Offer]:
    """A rough screening can mislead. So behind those worth having come those that would be without
    them, and so on, and a few of the soonest that seemed just too risky."""
    left = {offer.route: offer for offer in offers if is_safe(offer)}
    best: list[Offer] = []
    while left and len(best) < count:
        best += [left.pop(each.route) for each in worth_having(left.values(), MOST_IN_A_ROW)]
    risky = [offer for offer in offers if not is_safe(offer)]
    risky.sort(key=lambda offer: (len(offer.at_risk), offer.end))
    return list(dict.fromkeys([*best, *risky[: count // 4], *last_in_line(offers)]))


def last_in_line(offers: Sequence[Offer]) -> list[Offer]:
    """The best few of those that are the last on each of their units. Screening can miss a risk,
    and these have the least."""
    last = dict(sorted({place for offer in offers for place in offer.route}))
    found = [each for each in offers if all(last[unit] == at for unit, at in each.route)]
    return sorted(found, key=lambda offer: (not is_safe(offer), offer.end))[:LAST_IN_LINE]


def worth_having(offers: Iterable[Offer], most: int) -> list[Offer]:
    """Soonest first. To wait longer must save cost, or be the first way to delay nothing.

    After that one, an offer that delays an order is of no interest.
    """
    chosen: list[Offer] = []
    for offer in sorted(offers, key=_by_end):
        if chosen and not _is_worth_the_wait(offer, chosen):
            continue
        chosen.append(offer)
    while len(chosen) > most:
        first_harmless = next((each for each in chosen if not each.delayed), None)
        between = [at for at in range(1, len(chosen) - 1) if chosen[at] is not first_harmless]
        del chosen[min(between, key=lambda at: _merit(*chosen[at - 1 : at + 2]))]
    return chosen


def _by_end(offer: Offer) -> tuple[float, bool, float, int, int]:
    """Of those that end together, one that delays nothing leads, and then the cheapest."""
    cost = round(offer.added_cost, 6)
    ahead = sum(place.position for place in offer.route)
    return offer.end, bool(offer.delayed), cost, len(offer.delayed), -ahead


def _is_worth_the_wait(offer: Offer, sooner: list[Offer]) -> bool:
    last = sooner[-1]
    if bool(offer.delayed) != bool(last.delayed):
        return not offer.delayed
    return offer.added_cost < last.added_cost - CLEAR_SAVING * abs(last.added_cost) - ROUNDING


def _merit(sooner: Offer, offer: Offer, later: Offer) -> float:
    """What it saves against the sooner one, times the time that it gains against the later one."""
    return (sooner.added_cost - offer.added_cost) * (later.end - offer.end)
