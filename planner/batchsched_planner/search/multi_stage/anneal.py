"""Simulated annealing of one walker, by moves of single tasks and of whole orders."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.compiled import hot, index, inlined, inner, record
from batchsched_planner.engine.run_state import FREE, copy_array
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.search.annealing.draws import EXPONENTIAL_COUNT, random_below
from batchsched_planner.search.multi_stage.blurred_costs import Blurring, adopt_trial, blurred_cost
from batchsched_planner.search.multi_stage.costs import (
    STUCK,
    Heat,
    Score,
    TimingCache,
    departures,
    is_lower,
    known_score,
    new_timing_cache,
    start_timing_cache,
)
from batchsched_planner.search.multi_stage.moves import NOT_LISTED, Draft, make_a_move, new_draft
from batchsched_planner.search.multi_stage.network import Draws, ListedPlan, TaskNetwork
from batchsched_planner.search.multi_stage.sampled_costs import (
    ScenarioSheet,
    new_sheet,
    sampled_score,
)

MOVE_EFFORT = 14  # to make and undo a move, in tasks placed
MOVES_BETWEEN_SORTS = 200

TALLY = record(  # of a walker's epoch
    [("energy", "f8"), ("faults", "f8"), ("climbed", "f8"), ("moves", "f8")]
)


@by_reference
class Walker(NamedTuple):
    plan: ListedPlan
    best: ListedPlan  # of its last call
    draft: Draft
    timing_cache: TimingCache
    sheet: ScenarioSheet
    tally: Any  # (1,) TALLY


def new_walker(network: TaskNetwork, plan: ListedPlan, scenarios: int, seed: int) -> Walker:
    walker = Walker(
        plan=plan.copy(),
        best=plan.copy(),
        draft=new_draft(plan),
        timing_cache=new_timing_cache(network),
        sheet=new_sheet(network, scenarios),
        tally=np.zeros(1, TALLY),
    )
    walker.draft.random[0] = seed
    return walker


@inlined
def energy_of(score: Score, heat: Heat) -> float:
    guides = heat.evenness * score.mean_end + heat.tidiness * score.cleaning
    return score.cost + heat.fault_cost * (score.faults + score.risk) + guides


@inlined
def allowed_rise(network: TaskNetwork, walker: Walker, heat: Heat) -> float:
    """Metropolis' rule, drawn before the move is costed."""
    draw = network.exponentials[random_below(walker.draft.random, EXPONENTIAL_COUNT)]
    return float(heat.temperature * draw)


@inlined
def copy_plan(source: ListedPlan, target: ListedPlan) -> None:
    copy_array(source.listed, target.listed)
    copy_array(source.unit_of, target.unit_of)


def anneal(network: TaskNetwork, draws: Draws, walker: Walker, heat: Heat, effort: float) -> Score:
    """Go on from `walker.plan`, and return the score of `walker.best`. With no effort, that is
    the score of the plan as it stands."""
    return Score(*_anneal(network, draws, walker, heat, effort))


@hot
def _anneal(
    network: TaskNetwork, draws: Draws, walker: Walker, heat: Heat, effort: float
) -> tuple[float, ...]:
    draft, timing_cache, tally = walker.draft, walker.timing_cache, walker.tally[0]
    anchor, length = network.anchor, len(walker.plan.listed)
    timing_cache.effort[0] = 0.0
    start_timing_cache(network, timing_cache)
    for unit in range(len(timing_cache.units)):
        if network.origin.runs[unit].phase != FREE:
            walker.plan.unit_of[network.origin.runs[unit].task] = unit
    _sort_by_time(network, walker)
    barred, price = departures(anchor, draft.plan, timing_cache)
    best = now = _score(network, draws, walker, np.int64(0), barred, price, heat, np.inf)
    copy_plan(walker.plan, walker.best)
    adopt_trial(walker.sheet.blurring, draws.size)
    energy, valid_up_to, accepted = energy_of(now, heat), length, 0

    while timing_cache.effort[0] < effort:
        is_a_move = make_a_move(network, draft, heat.focus)
        first, stop = draft.changed[0], draft.changed[1]
        timing_cache.effort[0] += MOVE_EFFORT + max(stop - first, 0) / 2
        tally.moves += is_a_move
        now_barred, price = departures(anchor, draft.plan, timing_cache) if is_a_move else (0, 0.0)
        if is_a_move and now_barred <= barred:
            limit = energy + allowed_rise(network, walker, heat)
            changed_from = min(first, valid_up_to)
            trial = _score(network, draws, walker, changed_from, now_barred, price, heat, limit)
            valid_up_to = changed_from if trial.cost == np.inf else first
            if is_lower(trial, best) and trial.cost < np.inf:
                best = trial
                copy_plan(draft.plan, walker.best)
            if energy_of(trial, heat) <= limit:
                tally.climbed += max(energy_of(trial, heat) - energy, 0.0) / heat.temperature
                now, energy, barred, valid_up_to = trial, energy_of(trial, heat), now_barred, length
                _copy_places(draft.plan, walker.plan, draft, first, stop)
                adopt_trial(walker.sheet.blurring, draws.size)
                accepted += 1
                if accepted % MOVES_BETWEEN_SORTS == 0:
                    _sort_by_time(network, walker)
                    valid_up_to = 0
                continue
        _copy_places(walker.plan, draft.plan, draft, first, stop)
    tally.energy, tally.faults = energy, now.faults + now.risk
    return best[:]  # as a plain tuple


@inlined
def _score(
    network: TaskNetwork,
    draws: Draws,
    walker: Walker,
    changed_from: int,
    barred: int,
    price: float,
    heat: Heat,
    limit: float,
) -> Score:
    """Of the draft. Its cost is infinite if known times show that its energy passes the limit."""
    plan, timing_cache = walker.draft.plan, walker.timing_cache
    if heat.blur:
        most = limit - price - heat.fault_cost * STUCK * barred
        faults, cost = _blurred(network, draws, walker, walker.sheet.blurring, heat, most)
        return Score(faults + STUCK * barred, 0.0, cost + price, 0.0, 0.0)
    score = known_score(network, plan, timing_cache, changed_from)
    faults, price = score.faults + STUCK * barred, price + network.end_price * score.mean_end
    if draws.size:
        # Delays add up, and gains do not: so scenarios hardly ever cost less than mean times.
        cost = 0.0 if network.has_limits else 0.99 * score.cost
        bound = Score(faults, 0.0, cost + price, score.cleaning, score.mean_end)
        if energy_of(bound, heat) > limit:
            return Score(faults, 0.0, np.inf, 0.0, 0.0)
        score = sampled_score(network, draws, plan, timing_cache, walker.sheet, score, changed_from)
    return Score(faults, score.risk, score.cost + price, score.cleaning, score.mean_end)


@inlined
def _blurred(
    network: TaskNetwork,
    draws: Draws,
    walker: Walker,
    blurring: Blurring | None,
    heat: Heat,
    most: float,
) -> tuple[float, float]:
    """The draft's faults, and its blurred cost."""
    if blurring is None:
        return np.inf, np.inf
    plan, first = walker.draft.plan, random_below(walker.draft.random, draws.size)
    cost, forbidden = blurred_cost(network, draws, plan, blurring, heat, first, most)
    walker.timing_cache.effort[0] += blurring.effort[0]
    if network.has_limits and cost < np.inf:  # Hard times must hold at nominal durations.
        return known_score(network, plan, walker.timing_cache, np.int64(0)).faults, cost
    return np.float64(forbidden), cost


@inlined
def _copy_places(
    source: ListedPlan, target: ListedPlan, draft: Draft, first: int, stop: int
) -> None:
    for place in range(first, stop):
        task = index(source.listed[index(place)])
        target.listed[index(place)], draft.place_of[task] = task, place
        target.unit_of[task] = source.unit_of[task]


@inner
def _sort_by_time(network: TaskNetwork, walker: Walker) -> None:
    """Sort the list by the tasks' ends, which changes no sequence, and make the draft a copy.

    Tasks that are near in the list are then near in time. It is an insertion sort, since the list
    is nearly sorted.
    """
    listed, timed = walker.plan.listed, walker.timing_cache.timed
    known_score(network, walker.plan, walker.timing_cache, np.int64(0))
    for place in range(1, len(listed)):
        task = listed[place]
        while place > 0 and timed[listed[place - 1]].end > timed[task].end:
            listed[place] = listed[place - 1]
            place -= 1
        listed[place] = task
    copy_plan(walker.plan, walker.draft.plan)
    for task in range(len(timed)):
        walker.draft.place_of[task] = NOT_LISTED
    for place in range(len(listed)):
        walker.draft.place_of[listed[place]] = place
