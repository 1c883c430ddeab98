"""The chains that the guard starts from, and in them the orders with hard times.

A scheduler that takes one order at a time cannot see a deadline or a fixed start coming. So a
short search reserves a place on a unit for each such order, in a sequence that keeps them all.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import FORBIDDEN
from batchsched.scenarios import generator
from batchsched.simulator import cleaning_time
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import InputError, InputWarning
from batchsched_planner.engine.plain.plain_timing import timed
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.listed_plan import task_list_of
from batchsched_planner.engine.plans.outlook import expected_of
from batchsched_planner.engine.reported.origin import known_after
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.packed import pack
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.guarding.caution import caution_for
from batchsched_planner.schedulers.guarding.chains import chains_of
from batchsched_planner.schedulers.guarding.guard import Guard
from batchsched_planner.search.hard_times.deadlines import selection_scenarios, tried
from batchsched_planner.search.large_plants import is_large
from batchsched_planner.search.planning import find_plan, safest_sequences
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.promise.places import open_places
from batchsched_planner.search.search import default_effort, search

EFFORT = 2e8
NOTHING_BEGUN = Progress()


def first_guard(plant: ExtendedPlant, margin: float, done: Progress = NOTHING_BEGUN) -> Guard:
    """Without forbidden sequences, only the reserved orders need a chain."""
    if plant.rules.is_multi_stage:
        has_to_guard = plant.has_forbidden_sequences or plant.rules.has_hard_times
        plan = first_plan(plant, done) if has_to_guard else ((),) * len(plant.units)
        return guard_by_feasible_plan(plant, plan, done)
    left, fronts = PlanningProblem.remaining(plant, done), _reserved(plant, done)
    chains = _filled_in(left, fronts) if plant.has_forbidden_sequences else fronts
    reserved = [order for front in fronts for order in front]
    if chains is None:
        chains = first_plan(plant, done)
        reserved = reserved_in(plant, chains)
    caution = caution_for(plant, margin)
    return Guard(chains_of(pack(plant), chains, left.last_product, reserved, caution))


def guard_by_feasible_plan(plant: ExtendedPlant, plan: Sequences, done: Progress) -> Guard:
    known = known_after(plant, pack(plant), done)
    return Guard(feasible_plan=task_list_of(plant, plan, expected_of(plant, done.now), known))


@lru_cache(maxsize=8)
def first_plan(plant: ExtendedPlant, done: Progress) -> Sequences:
    """A short search. A reserved order stays on its unit, so the search must mind delays."""
    is_slower = plant.rules.has_hard_times and (plant.rules.failures or plant.distributions)
    durations = expected_durations(plant) if is_slower else plant.duration.astype(float)
    sequences = plan_at(plant, durations, EFFORT, done)
    left = PlanningProblem.remaining(plant, done)
    if left.has_hard_times and FixedPlan(plant, sequences, done).broken_rules():
        return next(iter(safest_from(plant, done)), sequences)  # The whole search may find one.
    if not has_deadlines_at_risk(plant) or is_large(left):
        return sequences
    # Margins only estimate the risk. Where they have misled, the search over scenarios does better.
    scenarios = selection_scenarios(plant, seed=0)

    def risk_at_best(sequences: Sequences) -> float:
        if not plant.rules.is_multi_stage:
            sequences = tuple(_fewest(left, each, unit) for unit, each in enumerate(sequences))
        return tried(FixedPlan(plant, sequences, done), scenarios).excess

    if not risk_at_best(sequences):
        return sequences
    return min([sequences, *safest_from(plant, done)], key=risk_at_best)


def safest_from(plant: ExtendedPlant, done: Progress, beta: float = 1.0) -> list[Sequences]:
    """As `safest_sequences`, for the work that is left."""
    if done == NOTHING_BEGUN:
        return safest_sequences(plant, beta)
    objective, share = ("mean", 0.2) if beta == 1 else ("cvar", beta)
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return [find_plan(plant, done, objective, share).schedule.sequences]
    except InputError:
        return []


def plan_at(
    plant: ExtendedPlant, durations: FloatArray, most_effort: float, done: Progress
) -> Sequences:
    """A plan for the order book at these (N, U) durations. Rules hold at nominal times, so if it
    breaks one at those, they are planned at instead."""
    nominal = PlanningProblem.remaining(plant, done)
    effort = min(most_effort, default_effort(len(nominal.orders)))

    def best_for(problem: PlanningProblem) -> Sequences:
        problem = problem.with_safe_ends(reacting=True)
        return search(problem, None, generator(0, "search"), effort=effort).sequences

    sequences = best_for(replace(nominal, duration=durations))
    if plant.rules.is_multi_stage:
        breaks_a_rule = bool(FixedPlan(plant, sequences, done).broken_rules())
    else:
        breaks_a_rule = any(_overrun(nominal, each, unit) for unit, each in enumerate(sequences))
    if breaks_a_rule and not np.array_equal(durations, nominal.duration):
        return best_for(nominal)
    return sequences


@lru_cache(maxsize=8)
def _reserved(plant: ExtendedPlant, done: Progress) -> Sequences:
    """Each unit's orders with hard times, and any that must come between them."""
    if not plant.rules.has_hard_times:
        return ((),) * len(plant.units)
    left, plan = PlanningProblem.remaining(plant, done), first_plan(plant, done)
    return tuple(_fewest(left, sequence, unit) for unit, sequence in enumerate(plan))


def _fewest(left: PlanningProblem, sequence: Sequence[int], unit: int) -> tuple[int, ...]:
    """Leave out of a unit's sequence every order that its hard times do not need."""
    plant = left.plant
    chain = tuple(reserved_in(plant, [sequence]))
    as_planned = _overrun(left, chain, unit)
    with_hard_times = tuple(order for order in chain if _has_hard_time(plant, order))
    if _overrun(left, with_hard_times, unit) <= as_planned:
        return with_hard_times
    for spared in [order for order in reversed(chain) if not _has_hard_time(plant, order)]:
        without = tuple(order for order in chain if order != spared)
        if _overrun(left, without, unit) <= as_planned:
            chain = without
    return chain


def reserved_in(plant: ExtendedPlant, plan: Sequence[Sequence[int]]) -> list[int]:
    """Each unit's orders up to its last one with a hard time."""
    reserved: list[int] = []
    for sequence in plan if plant.rules.has_hard_times else ():
        places = [place for place, order in enumerate(sequence) if _has_hard_time(plant, order)]
        reserved += sequence[: max(places, default=-1) + 1]
    return reserved


def _has_hard_time(plant: ExtendedPlant, order: int) -> bool:
    return order in plant.rules.deadlines or order in plant.rules.fixed_starts


def _overrun(left: PlanningProblem, sequence: Sequence[int], unit: int) -> float:
    """By how many steps a sequence misses its hard times; infinite if forbidden."""
    plant, total = left.plant, 0.0
    product, free_since = left.last_product[unit], float(left.last_end[unit])
    for order in sequence:
        if cleaning_time(plant, order, unit, product) == FORBIDDEN:
            return np.inf
        start, ends = timed(plant, order, unit, product, free_since, left.now)
        product, free_since = plant.product[order], ends[-1]
        total += max(start - plant.rules.fixed_starts.get(order, np.inf), 0)
        total += max(free_since - plant.rules.deadlines.get(order, np.inf), 0)
    return total


def _filled_in(left: PlanningProblem, reserved: Sequences) -> Sequences | None:
    """Every other order, put in wherever it may stand. None if that leaves some over."""
    plant, chains = left.plant, [list(sequence) for sequence in reserved]

    def put_in(order: int) -> bool:
        units = np.flatnonzero(plant.can_make[order]).tolist()
        for unit in sorted(units, key=lambda unit: len(chains[unit])):
            places = open_places(plant, unit, left.last_product[unit], chains[unit], order)
            if places.size and places[-1] >= len(reserved[unit]):
                chains[unit].insert(places[-1], order)
                return True
        return False

    taken = {order for sequence in reserved for order in sequence}
    waiting = [order for order in left.orders.tolist() if order not in taken]
    while waiting:
        left_over = [order for order in waiting if not put_in(order)]
        if len(left_over) == len(waiting):
            return None
        waiting = left_over
    return tuple(map(tuple, chains))
