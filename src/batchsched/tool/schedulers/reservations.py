"""The chains that the guard starts from, and in them the orders with hard times.

A scheduler that takes one order at a time cannot see a deadline or a fixed start coming. So a
short search reserves a place on a unit for each such order, in a sequence that keeps them all.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.scenarios import generator
from batchsched.simulator import cleaning_time
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.plain_timing import timed
from batchsched.tool.model.deadline_margins import has_deadlines_at_risk
from batchsched.tool.model.durations import expected_durations
from batchsched.tool.model.packed import pack
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.schedulers.caution import caution_for
from batchsched.tool.schedulers.guard import Guard, guard_of
from batchsched.tool.search.deadlines import selection_scenarios, tried
from batchsched.tool.search.large_plants import is_large
from batchsched.tool.search.planning import safest_sequences
from batchsched.tool.search.problem import PlanningProblem
from batchsched.tool.search.search import default_effort, search

EFFORT = 2e8


def first_guard(plant: ExtendedPlant, margin: float) -> Guard:
    """At time 0. Without forbidden sequences, only the reserved orders need a chain."""
    reserved = _reserved(plant)
    chains = _filled_in(plant, reserved) if plant.has_forbidden_sequences else reserved
    if chains is None:
        chains = first_plan(plant)
        reserved = tuple(up_to_last_hard_time(plant, sequence) for sequence in chains)
    orders = [order for sequence in reserved for order in sequence]
    return guard_of(pack(plant), chains, plant.last_product, orders, caution_for(plant, margin))


@lru_cache(maxsize=8)
def first_plan(plant: ExtendedPlant) -> Sequences:
    """A short search. A reserved order stays on its unit, so the search must mind delays."""
    is_slower = plant.rules.has_hard_times and (plant.rules.failures or plant.distributions)
    durations = expected_durations(plant) if is_slower else plant.duration.astype(float)
    sequences = plan_at(plant, durations, EFFORT)
    if not has_deadlines_at_risk(plant) or is_large(PlanningProblem.nominal(plant)):
        return sequences
    # Margins only estimate the risk. Where they have misled, the search over scenarios does better.
    scenarios = selection_scenarios(plant, seed=0)

    def risk_at_best(sequences: Sequences) -> float:
        chains = tuple(_fewest(plant, each, unit) for unit, each in enumerate(sequences))
        return tried(FixedPlan(plant, chains), scenarios).excess

    if not risk_at_best(sequences):
        return sequences
    return min([sequences, *safest_sequences(plant)], key=risk_at_best)


def plan_at(plant: ExtendedPlant, durations: FloatArray, most_effort: float) -> Sequences:
    """A plan for the order book at these (N, U) durations. Rules hold at nominal times, so if it
    breaks one at those, they are planned at instead."""
    nominal, effort = PlanningProblem.nominal(plant), min(most_effort, default_effort(plant.booked))

    def best_for(problem: PlanningProblem) -> Sequences:
        problem = problem.with_safe_ends(reacting=True)
        return search(problem, None, generator(0, "search"), effort=effort).sequences

    sequences = best_for(replace(nominal, duration=durations))
    breaks_a_rule = any(_overrun(plant, each, unit) for unit, each in enumerate(sequences))
    if breaks_a_rule and not np.array_equal(durations, nominal.duration):
        return best_for(nominal)
    return sequences


def open_places(
    plant: ExtendedPlant, unit: int, last_product: int, sequence: list[int], order: int
) -> IntArray:
    """Where an order can be put into a unit's sequence, with nothing forbidden on either side."""
    cleaning, products, own = plant.cleaning(unit), plant.product[sequence], plant.product[order]
    fits = cleaning[np.r_[last_product, products], own] != FORBIDDEN
    fits[:-1] &= cleaning[own, products] != FORBIDDEN
    return np.flatnonzero(fits)


@lru_cache(maxsize=8)
def _reserved(plant: ExtendedPlant) -> Sequences:
    """Each unit's orders with hard times, and any that must come between them."""
    if not plant.rules.has_hard_times:
        return ((),) * len(plant.units)
    return tuple(_fewest(plant, sequence, unit) for unit, sequence in enumerate(first_plan(plant)))


def _fewest(plant: ExtendedPlant, sequence: Sequence[int], unit: int) -> tuple[int, ...]:
    """Leave out of a unit's sequence every order that its hard times do not need."""
    chain = up_to_last_hard_time(plant, sequence)
    as_planned = _overrun(plant, chain, unit)
    with_hard_times = tuple(order for order in chain if _has_hard_time(plant, order))
    if _overrun(plant, with_hard_times, unit) <= as_planned:
        return with_hard_times
    for spared in [order for order in reversed(chain) if not _has_hard_time(plant, order)]:
        without = tuple(order for order in chain if order != spared)
        if _overrun(plant, without, unit) <= as_planned:
            chain = without
    return chain


def up_to_last_hard_time(plant: ExtendedPlant, sequence: Sequence[int]) -> tuple[int, ...]:
    if not plant.rules.has_hard_times:
        return ()
    places = [place for place, order in enumerate(sequence) if _has_hard_time(plant, order)]
    return tuple(sequence[: max(places, default=-1) + 1])


def _has_hard_time(plant: ExtendedPlant, order: int) -> bool:
    return order in plant.rules.deadlines or order in plant.rules.fixed_starts


def _overrun(plant: ExtendedPlant, sequence: Sequence[int], unit: int) -> float:
    """By how many steps a sequence from time 0 misses its hard times; infinite if forbidden."""
    product, free_since, total = plant.last_product[unit], 0.0, 0.0
    for order in sequence:
        if cleaning_time(plant, order, unit, product) == FORBIDDEN:
            return np.inf
        start, ends = timed(plant, order, unit, product, free_since, 0)
        product, free_since = plant.product[order], ends[-1]
        total += max(start - plant.rules.fixed_starts.get(order, np.inf), 0)
        total += max(free_since - plant.rules.deadlines.get(order, np.inf), 0)
    return total


def _filled_in(plant: ExtendedPlant, reserved: Sequences) -> Sequences | None:
    """Every other order, put in wherever it may stand. None if that leaves some over."""
    chains = [list(sequence) for sequence in reserved]

    def put_in(order: int) -> bool:
        units = np.flatnonzero(plant.can_make[order]).tolist()
        for unit in sorted(units, key=lambda unit: len(chains[unit])):
            places = open_places(plant, unit, plant.last_product[unit], chains[unit], order)
            if places.size and places[-1] >= len(reserved[unit]):
                chains[unit].insert(places[-1], order)
                return True
        return False

    taken = {order for sequence in reserved for order in sequence}
    waiting = [order for order in range(plant.booked) if order not in taken]
    while waiting:
        left_over = [order for order in waiting if not put_in(order)]
        if len(left_over) == len(waiting):
            return None
        waiting = left_over
    return tuple(map(tuple, chains))
