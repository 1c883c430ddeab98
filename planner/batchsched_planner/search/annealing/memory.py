"""The memory that the search works in.

Shapes are given in U units, n orders and S scenarios. Orders are counted within the problem, from
0. Times are in steps.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import index, record
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.search.annealing.draws import exponential_quantiles
from batchsched_planner.search.problem import PlanningProblem

END_OF_UNIT = -1  # follows each unit's orders in a tour
NEIGHBOURS = 8  # for each order
NEARBY = 600  # Neighbours are sought among this many orders to either side, by due date.
CROSSINGS = 10  # of every 16 moves, in a plant with cleaning
EVERY_SLOT = 2**30  # a `focus` that lets moves begin anywhere
NEW_ORDER = -1  # as the unit of an order that an earlier schedule lacks

JOB = record(  # an order on a unit
    [
        ("duration", "f8"),  # 0 if the unit cannot make it
        ("earliest", "f8"),
        ("due", "f8"),
        ("weight", "f8"),
        ("product", "u4"),
        ("campaign", "u4"),  # its place in Samples.rows
    ]
)
SLOT = record(  # a place in a unit's sequence, with sums up to it. Slot 0 is the past.
    [
        ("order", "u4"),
        ("product", "u4"),
        ("end", "f8"),
        ("tardiness", "f8"),
        ("forbidden", "f4"),
        ("cleaning", "f4"),
        ("overdue", "f8"),  # faults against deadlines and fixed starts
        ("busy", "f8"),  # cleaning and processing, without idle time
        ("late_weight", "f8"),  # Σ weight, over the late orders
        ("late_offset", "f8"),  # Σ weight × (busy − due), over the late orders
    ]
)
PLACE = record([("unit", "i8"), ("slot", "i8")])  # where an order stands
UNIT = record(  # the totals of a unit's sequence
    [
        ("length", "i8"),
        ("end", "f8"),
        ("tardiness", "f8"),
        ("cleaning", "f8"),
        ("faults", "f8"),
        ("exp_end", "f8"),  # exp((end − makespan) / softness), for the smooth makespan
        ("moved", "i8"),  # orders that are not in their place in an earlier schedule
    ]
)
CHANGE = record(  # one side of a move, as in `changes.py`
    [
        ("unit", index),
        ("keep", index),  # the last slot that stays as it is
        ("piece_count", "i8"),
        ("piece_unit", index, (4,)),
        ("piece_first", index, (4,)),
        ("piece_stop", index, (4,)),  # the slot after the piece's last
        ("new_order_count", "i8"),  # in all the pieces. It is filled in when the move is made.
        ("end", "f8"),
        ("tardiness", "f8"),
        ("cleaning", "f8"),
        ("faults", "f8"),
    ]
)
WALKER = record(  # one chain of simulated annealing
    [
        ("random", "u8"),  # the state of its random numbers
        ("energy", "f8"),  # what it minimises
        ("faults", "f8"),  # forbidden sequences, and overruns of hard times and the horizon
        ("best_cost", "f8"),
        ("best_faults", "f8"),
        ("best_cleaning", "f8"),
        ("late_share", "f8"),  # of the orders, after the last call
        ("moves", "f8"),  # tried in the last call
        ("climbed", "f8"),  # Σ rise / temperature, over the moves taken in that call
    ]
)
ROWS = record(  # where the times of a campaign stand in Samples.duration
    [
        ("first", "u4"),
        ("count", "u4"),
        ("by_batch", "i8"),  # If each batch must fit before a break, it has a row of its own.
        ("shortest", "f4"),  # of all the times in them
        ("longest", "f4"),
    ]
)
PROMISE = record(  # what the scenarios must show of an order
    [
        ("soonest_due", "f8"),
        ("deadline", "f8"),  # infinite if it has none
        ("misses", "f8"),  # the share of the scenarios in which it may pass that
    ]
)
CHECKPOINT = record(  # a unit's scenarios after one of its orders, with sums up to that order
    [
        ("low", "f8"),  # at most the least working time at its end
        ("high", "f8"),  # at least the greatest
        ("tardiness", "f8"),  # at most the mean
        ("excess", "f8"),  # Σ share of misses above what is allowed
        ("nearness", "f8"),  # Σ from 0 at half of what is allowed, to 1 at all of it
    ]
)
TOTALS = record(  # of the plan that is being worked on
    [
        ("makespan", "f8"),
        ("sum_exp_ends", "f8"),
        ("smooth_makespan", "f8"),
        ("sampled_cost", "f8"),  # the mean or CVaR of tardiness and makespan
        ("risk", "f8"),  # the faults for deadlines that are missed too often
        ("effort", "i8"),  # spent on this walker, in this call
        ("movable_count", "i8"),
    ]
)


@by_reference
class Anchor(NamedTuple):
    """An earlier schedule, which the search is to stay near."""

    places: Any  # (n,) PLACE
    frozen: IntArray  # (U,) how many of each unit's first orders must stay as they are
    price: float  # of each order that moves
    in_use: bool = True


@by_reference
class Shop(NamedTuple):
    """The problem, as compiled code reads it. The search never changes it."""

    plant: PackedPlant
    task_of: IntArray  # (n,) each order's task in the plant
    jobs: Any  # (U, n) JOB
    last_product: IntArray  # (U,) as a row of the cleaning tables
    last_end: FloatArray  # (U,)
    units_of: IntArray  # (n, U) each order's units, fastest first
    unit_count: IntArray  # (n,) how many of those can make it
    neighbours: IntArray  # (n, NEIGHBOURS) orders that are good to come just before
    exponentials: FloatArray  # draws for Metropolis' rule
    crossings: int  # of every 16 moves
    horizon: float  # infinite unless the plant gives one
    typical_duration: float
    typical_cleaning: float
    has_safe_ends: bool
    safe_ends: FloatArray  # (U, n) if it has them, as in `deadline_margins.py`
    needs_engine_timing: bool  # It has breaks or hard times, so the paper's rule is not enough.
    anchor: Anchor
    faults_per_forbidden: float = 1.0  # A missed hard time counts as 1 or more.
    # Margins for what is to come: prices of each step until a unit ends, and until an order does.
    end_price: float = 0.0
    completion_weight: float = 0.0
    # For a best effort, as in `MissPrices`. Otherwise both are 0.
    faults_per_miss: float = 0.0
    steps_per_miss: float = 0.0


@by_reference
class Samples(NamedTuple):
    """S scenarios, side by side, in float32."""

    duration: Any  # (rows, S)
    rows: Any  # (campaigns,) ROWS
    promises: Any  # (n,) PROMISE
    due: Any  # (n, S)
    last_end: Any  # (U, S)
    worked_by_last_end: Any  # (U, S)
    sunk: Any  # (S,) tardiness of work that is fixed
    beta: float  # the worst fraction, whose mean is minimised
    known_times_are_no_longer: bool = True  # than the means, so that they give a lower bound
    # If False, times are taken as known. With a flag, one compiled search serves both cases.
    in_use: bool = True


class AnnealingSettings(NamedTuple):
    temperature: float
    softness: float  # of the makespan, in steps
    fault_cost: float
    tidiness: float = 0.0  # a price on cleaning that guides the search, and is no part of the cost
    # Moves begin at the orders up to this slot, at late ones, and at each unit's last.
    focus: int = EVERY_SLOT


@by_reference
class Workspace(NamedTuple):
    """One thread's workspace. It holds the plan of one walker at a time."""

    slots: Any  # (U, n + 1) SLOT
    units: Any  # (U,) UNIT
    place: Any  # (n,) PLACE
    movable: IntArray  # (n,) the orders at which a move may begin, up to totals.movable_count
    changes: Any  # (2,) CHANGE, the move on trial
    totals: Any  # (1,) TOTALS
    random: IntArray  # (1,) the state of the walker's random numbers
    new_orders: IntArray  # (2, n) the orders in each change's pieces
    least_last: IntArray  # (n,) for `move_price.py`
    ends: Any  # (U + 2, S) of each unit. The last two rows are for the move on trial.
    tardiness: Any  # (U + 2, S) likewise
    costs: Any  # (S,) of the plan that was sampled last
    weights: Any  # (S,) of each scenario in the mean or CVaR of the walker's plan
    scratch: Any  # (S,)
    # For `sampled_breaks.py`. Each order has two checkpoints, for the plan and for the move on
    # trial. After those, each unit has one for its past.
    checkpoint_of: IntArray  # (n,) in the plan
    checkpoints: Any  # (2n + U,) CHECKPOINT
    worked: Any  # (2n + U, S) the unit's working time from step 0 to the order's end
    tardiness_so_far: Any  # (2n + U, S)
    last_checkpoint: IntArray  # (U + 2,) of each row of `ends`


def new_work(orders: int, units: int, scenarios: int) -> Workspace:
    return Workspace(
        slots=np.zeros((units, orders + 1), SLOT),
        units=np.zeros(units, UNIT),
        place=np.zeros(orders, PLACE),
        movable=np.zeros(orders, np.uint32),
        changes=np.zeros(2, CHANGE),
        totals=np.zeros(1, TOTALS),
        random=np.zeros(1, np.uint64),
        new_orders=np.zeros((2, orders), np.uint32),
        least_last=np.zeros(orders, np.int64),
        ends=np.zeros((units + 2, scenarios), np.float32),
        tardiness=np.zeros((units + 2, scenarios), np.float32),
        costs=np.zeros(scenarios, np.float32),
        weights=np.zeros(scenarios, np.float32),
        scratch=np.zeros(scenarios, np.float32),
        checkpoint_of=2 * np.arange(orders),
        checkpoints=np.zeros(2 * orders + units, CHECKPOINT),
        worked=np.zeros((2 * orders + units, scenarios), np.float32),
        tardiness_so_far=np.zeros((2 * orders + units, scenarios), np.float32),
        last_checkpoint=np.zeros(units + 2, np.int64),
    )


def no_samples() -> Samples:
    """For a search at known times."""
    nothing = np.zeros((0, 0), np.float32)
    return Samples(
        duration=nothing,
        rows=np.zeros(0, ROWS),
        promises=np.zeros(0, PROMISE),
        due=nothing,
        last_end=nothing,
        worked_by_last_end=nothing,
        sunk=np.zeros(0, np.float32),
        beta=1.0,
        in_use=False,
    )


def shop_of(problem: PlanningProblem, anchor: Anchor | None = None) -> Shop:
    plant, orders = problem.plant, problem.orders
    duration = problem.duration[orders]
    jobs = np.zeros(duration.T.shape, JOB)
    jobs["duration"], jobs["earliest"] = duration.T, problem.earliest[orders].T
    jobs["due"], jobs["weight"] = problem.due[orders], plant.weight[orders]
    jobs["product"] = plant.product[orders]
    jobs["campaign"] = (np.cumsum(plant.can_make).reshape(plant.can_make.shape) - 1)[orders].T
    units_of = np.argsort(np.where(duration > 0, duration, np.inf), axis=1, kind="stable")
    fastest_unit = units_of[:, 0]
    safe_ends = np.zeros((1, 1)) if problem.safe_ends is None else problem.safe_ends[orders].T
    return Shop(
        plant=pack(plant, max(problem.now, problem.last_end.max())),
        task_of=orders.astype(np.uint32),
        jobs=jobs,
        last_product=problem.last_product % (len(plant.products) + 1),
        last_end=problem.last_end,
        units_of=units_of,
        unit_count=(duration > 0).sum(axis=1),
        neighbours=_neighbours(problem, fastest_unit),
        exponentials=exponential_quantiles(),
        crossings=CROSSINGS if plant.cleaning_tables.any() else 0,
        horizon=float(plant.horizon) if plant.horizon_is_given else np.inf,
        typical_duration=float(duration[np.arange(len(orders)), fastest_unit].mean()),
        typical_cleaning=float(plant.cleaning_tables.clip(0).mean()) or 1.0,
        has_safe_ends=problem.safe_ends is not None,
        safe_ends=np.ascontiguousarray(safe_ends),
        needs_engine_timing=bool(plant.rules.calendars) or plant.rules.has_hard_times,
        anchor=anchor or Anchor(np.zeros(0, PLACE), np.zeros(0, np.int64), 0.0, in_use=False),
        faults_per_miss=problem.misses.faults if problem.misses else 0.0,
        steps_per_miss=problem.misses.steps if problem.misses else 0.0,
    )


def _neighbours(problem: PlanningProblem, fastest_unit: IntArray) -> IntArray:
    """For each order, those that leave the least to clean before it on its fastest unit.

    Ties go to the nearest by due date. An order's rank is its position by due date.
    """
    plant, orders = problem.plant, problem.orders
    count = len(orders)
    by_due = np.argsort(problem.due[orders], kind="stable")
    product = plant.product[orders[by_due]]
    can_make = np.ascontiguousarray(plant.can_make[orders[by_due]].T)
    neighbours = np.empty((count, NEIGHBOURS), np.int64)
    for rank, order in enumerate(by_due.tolist()):
        unit = fastest_unit[order]
        first = max(min(rank - NEARBY, count - 2 * NEARBY), 0)
        near = slice(first, first + 2 * NEARBY)
        cleaning = plant.cleaning(unit)[product[near], product[rank]].astype(np.int64)
        # Orders that cannot come before it sort last, followed only by the order itself.
        cleaning[(cleaning == FORBIDDEN) | ~can_make[unit, near]] = 2**31
        cleaning[rank - first] = 2**32
        ranks = first + np.arange(len(cleaning))
        key = (cleaning * count + np.abs(ranks - rank)) * count + ranks
        nearest = np.argpartition(key, min(NEIGHBOURS, len(key)) - 1)[:NEIGHBOURS]
        nearest = nearest[np.argsort(key[nearest])]
        neighbours[order] = np.resize(by_due[ranks[nearest]], NEIGHBOURS)  # Too few are repeated.
    return neighbours
