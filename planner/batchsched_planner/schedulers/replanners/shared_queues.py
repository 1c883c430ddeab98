"""What free units should take now, given that the other choices can be made later.

A fixed plan gives each order to one unit. So it shuns a quick but erratic unit, behind which an
order might be stuck, although replanning would move that order. Here an order may stand in several
queues, and goes to the unit that comes to it first. That is a policy which reacts, and is nearly
as quick to time as a fixed plan. We anneal such queues over scenarios, and keep their opening.

Shapes are in U units, n waiting orders and S scenarios. The timing is the paper's.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.rollouts.timing import end_of
from batchsched.scenarios import generator
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, inlined, inner
from batchsched_planner.engine.known import NO_TASK, Known
from batchsched_planner.engine.run_state import copy_array
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.schedulers.replanners.judges import is_clear
from batchsched_planner.search.annealing.memory import END_OF_UNIT, Samples, Shop
from batchsched_planner.search.annealing.tours import tour_of

MOST_ORDERS = 8  # With more waiting, the search takes long, and one choice matters less.
MOVES_PER_PLACE = 10  # for each order on each unit that can make it
TEMPERATURE = 0.1  # at first, in typical campaigns at the mean weight. It falls to 0.
BLOCK = 32  # scenarios, after each so many of which a move may be dropped
CLEAR_LOSS = 1.5  # standard errors, for which it is
ABSENT = np.inf  # the rank of an order in a queue in which it does not stand


@by_reference
class FewOrders(NamedTuple):
    free: FloatArray  # (S, U)
    duration: FloatArray  # (S, U, n)
    due: FloatArray  # (S, n)
    cleaning: FloatArray  # (U, n + 1, n) or FORBIDDEN. The last row is for the unit as it is now.
    earliest: FloatArray  # (U, n)
    weight: FloatArray  # (n,)
    makespan_weight: float
    cleaning_weight: float
    completion_weight: float


@by_reference
class Scratch(NamedTuple):
    ranks: FloatArray  # (2, U, n) of the queues as they stand, and of those on trial
    costs: FloatArray  # (2, S) likewise
    free: FloatArray  # (U,)
    last: IntArray  # (U,) the row of `cleaning`
    unit_of: IntArray  # (n,) in the scenario that was played last, or NO_TASK while it waits
    last_first: IntArray  # (n,) the orders as they were taken there, backwards


def better_opening(
    shop: Shop, known: Known, samples: Samples, tour: IntArray, effort: float
) -> IntArray | None:
    """A plan in which the free units begin otherwise than in the tour, if that clearly gains."""
    is_order = tour != END_OF_UNIT
    orders, units = tour[is_order], np.cumsum(~is_order)[is_order]
    if not 0 < len(orders) <= MOST_ORDERS or shop.needs_engine_timing or samples.beta < 1:
        return None
    few, shape = _few_orders(shop, samples, orders), (len(known.units), len(orders))
    ranks = np.full(shape, ABSENT)
    ranks[units, np.arange(len(orders))] = np.linspace(0.2, 0.8, len(orders))
    scratch = Scratch(
        ranks=np.array([ranks, ranks]),
        costs=np.zeros((2, len(few.free))),
        free=np.zeros(shape[0]),
        last=np.zeros(shape[0], np.int64),
        unit_of=np.zeros(shape[1], np.int64),
        last_first=np.zeros(shape[1], np.int64),
    )
    _play_all(few, scratch, ranks)
    if not np.isfinite(before := scratch.costs[0].copy()).all():
        return None
    moves = _moves(int(effort * MOVES_PER_PLACE * shop.unit_count[orders].sum()))
    temperature = TEMPERATURE * shop.typical_duration * (few.weight.mean() or 1)
    _anneal(few, scratch, moves, temperature, ranks)
    _play_all(few, scratch, ranks)
    gains = before - scratch.costs[0]
    if not is_clear(gains.mean(), gains):
        return None
    in_turn = scratch.last_first[::-1]
    queues = [orders[in_turn[scratch.unit_of[in_turn] == unit]] for unit in range(shape[0])]
    is_free = known.can_choose()
    same = [np.array_equal(queues[u][:1], orders[units == u][:1]) for u in np.flatnonzero(is_free)]
    return None if all(same) else tour_of(queues)


def _few_orders(shop: Shop, samples: Samples, orders: IntArray) -> FewOrders:
    jobs, plant = shop.jobs[:, orders], shop.plant
    before = np.column_stack([jobs["product"], shop.last_product]).astype(np.int64)
    tables = plant.units["cleaning_table"][:, None, None]
    cleaning = plant.cleaning_tables[tables, before[:, :, None], jobs["product"][:, None]]
    can_make = jobs["duration"] > 0
    duration = samples.duration[np.where(can_make, jobs["campaign"], 0)]
    return FewOrders(
        free=np.ascontiguousarray(samples.last_end.T, float),
        duration=np.ascontiguousarray(duration.transpose(2, 0, 1), float),
        due=np.ascontiguousarray(samples.due[orders].T, float),
        cleaning=np.ascontiguousarray(np.where(can_make[:, None], cleaning, FORBIDDEN), float),
        earliest=np.ascontiguousarray(jobs["earliest"], float),
        weight=jobs["weight"][0].astype(float),
        makespan_weight=float(plant.makespan_weight),
        cleaning_weight=float(plant.cleaning_weight),
        completion_weight=shop.completion_weight,
    )


@lru_cache(maxsize=32)
def _moves(count: int) -> FloatArray:
    """For each, uniform draws of its kind, unit, order, new rank or other order, and allowance."""
    return generator(0, "search", part=2).random((count, 5))


@hot
def _play_all(few: FewOrders, scratch: Scratch, ranks: FloatArray) -> None:
    for scenario in range(len(few.free)):
        scratch.costs[0, scenario] = _play(few, scratch, ranks, scenario)


@hot
def _anneal(
    few: FewOrders, scratch: Scratch, moves: FloatArray, temperature: float, best: FloatArray
) -> None:
    """From the queues that stand in `scratch`, with their costs. It keeps the `best` ranks."""
    ranks, costs = scratch.ranks, scratch.costs
    total = least = 0.0  # against the first queues
    for number in range(len(moves)):
        copy_array(ranks[0].flat, ranks[1].flat)
        _move(ranks[1], moves[number])
        allowance = -temperature * (1 - number / len(moves)) * np.log(1 - moves[number, 4])
        rise = _rise(few, scratch, allowance)
        if rise <= allowance:
            copy_array(ranks[1].flat, ranks[0].flat)
            copy_array(costs[1], costs[0])
            total += rise
            if total < least - 1e-9:
                least = total
                copy_array(ranks[0].flat, best.flat)


@inlined
def _move(ranks: FloatArray, draws: FloatArray) -> None:
    """Two orders change places, or one leaves a queue, joins one, or moves to just that one."""
    units, orders = ranks.shape
    kind, unit, order = int(4 * draws[0]), int(units * draws[1]), int(orders * draws[2])
    other = int(orders * draws[3])
    for each in range(units):
        if kind == 0:
            ranks[each, order], ranks[each, other] = ranks[each, other], ranks[each, order]
        elif each == unit:
            ranks[each, order] = ABSENT if kind == 1 else draws[3]
        elif kind == 3:
            ranks[each, order] = ABSENT


@inlined
def _rise(few: FewOrders, scratch: Scratch, allowance: float) -> float:
    """In the mean cost, by the ranks on trial. It is infinite if the first scenarios show that it
    is too high, or that the move changes nothing."""
    total = squares = 0.0
    for scenario in range(len(few.free)):
        cost = scratch.costs[1, scenario] = _play(few, scratch, scratch.ranks[1], scenario)
        if cost == np.inf:
            return np.inf
        rise, seen = cost - scratch.costs[0, scenario], scenario + 1
        total, squares = total + rise, squares + rise * rise
        if seen % BLOCK == 0:
            error = np.sqrt(max(squares - total * total / seen, 0.0)) / seen
            if not squares or total / seen - CLEAR_LOSS * error > allowance:
                return np.inf
    return total / len(few.free)


@inner
def _play(few: FewOrders, scratch: Scratch, ranks: FloatArray, scenario: int) -> float:
    """The cost of one scenario, or infinity if an order is left. A unit that comes free takes the
    first in its queue that still waits. That needs no knowledge of the future."""
    free, last, unit_of = scratch.free, scratch.last, scratch.unit_of
    cost, makespan, left = 0.0, 0.0, len(unit_of)
    for unit in range(len(free)):
        free[unit], last[unit] = few.free[scenario, unit], len(unit_of)
        makespan = max(makespan, free[unit])
    for order in range(len(unit_of)):
        unit_of[order] = NO_TASK
    while left:
        unit, order, rank = 0, NO_TASK, ABSENT
        for other in range(1, len(free)):
            if free[other] < free[unit]:
                unit = other
        if free[unit] == np.inf:
            return np.inf
        cleaning = few.cleaning[unit, last[unit]]
        for each in range(len(unit_of)):
            if ranks[unit, each] < rank and unit_of[each] == NO_TASK and cleaning[each] >= 0:
                order, rank = each, ranks[unit, each]
        if order == NO_TASK:
            free[unit] = np.inf
            continue
        duration = few.duration[scenario, unit, order]
        end = end_of(free[unit], cleaning[order], few.earliest[unit, order], duration)
        cost += few.weight[order] * max(end - few.due[scenario, order], 0.0)
        cost += few.cleaning_weight * cleaning[order] + few.completion_weight * end
        free[unit], last[unit], unit_of[order], left = end, order, unit, left - 1
        scratch.last_first[left], makespan = order, max(makespan, end)
    return cost + few.makespan_weight * makespan
