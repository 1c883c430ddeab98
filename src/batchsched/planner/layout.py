"""The memory that the search works in. Orders are counted within the problem, from 0."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.planner.problem import Problem
from batchsched.plant import FORBIDDEN
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import index, record
from batchsched.timing.compiled import Hours, hours_of
from batchsched.timing.plain import NO_SPELLS

NEIGHBOURS, NEARBY = 8, 600  # the first are sought among twice the second, by due date
DRAWS = 4096
CROSSINGS = 10

JOB = record(  # an order on a unit
    [
        ("duration", "f8"),  # 0 if the unit cannot make it
        ("earliest", "f8"),
        ("due", "f8"),
        ("weight", "f8"),
        ("product", "u4"),
        ("campaign", "u4"),  # its row in Samples.duration
    ]
)
TIMED_JOB = record(  # what a job needs besides, on a plant with breaks or hard times
    [
        ("setup", "f4"),
        ("unbroken", "f4"),
        ("batches", "i8"),
        ("latest_start", "f8"),
        ("deadline", "f8"),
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
UNIT = record(
    [
        ("length", "i8"),
        ("end", "f8"),
        ("tardiness", "f8"),
        ("cleaning", "f8"),
        ("faults", "f8"),
        ("share", "f8"),
    ]
)
CHANGE = record(  # a unit keeps its slots up to `keep`; pieces of old sequences follow
    [
        ("unit", index),
        ("keep", index),
        ("count", "i8"),
        ("pieces", index, (4, 3)),  # unit, first slot, slot after the last
        ("end", "f8"),
        ("tardiness", "f8"),
        ("cleaning", "f8"),
        ("faults", "f8"),
    ]
)
WALKER = record(  # one annealing chain
    [
        ("random", "u8"),
        ("energy", "f8"),  # what it minimises
        ("faults", "f8"),  # forbidden sequences, and overruns of hard times and the horizon
        ("best_cost", "f8"),
        ("best_faults", "f8"),
        ("best_cleaning", "f8"),
        ("late", "f8"),  # share of the orders that are, after the last call
        ("moves", "f8"),  # tried in the last call
        ("climbed", "f8"),  # Σ rise / temperature, over the moves taken in that call
    ]
)
TOTALS = record(
    [
        ("latest", "f8"),
        ("shares", "f8"),
        ("smooth", "f8"),
        ("risk", "f8"),
        ("effort", "i8"),
        ("present", "i8"),
    ]
)


class Shop(NamedTuple):
    jobs: Any  # (U, n) JOB
    cleaning_tables: IntArray
    cleaning_table: IntArray
    last_product: IntArray
    last_end: FloatArray
    units_of: IntArray  # (n, U) fastest first
    unit_count: IntArray  # (n,)
    neighbours: IntArray  # (n, NEIGHBOURS) orders that are good to come just before
    exponentials: FloatArray  # (DRAWS,) for Metropolis' rule
    crossings: int  # of every 16 moves
    makespan_weight: float
    horizon: float
    typical_duration: float
    typical_cleaning: float
    timed_jobs: Any  # (U, n) TIMED_JOB, or empty where the paper's timing rule is enough
    has_breaks: bool
    hours: Hours
    no_spells: IntArray
    cleaning_weight: float
    # Margins for what is to come: prices of each step until a unit ends, and until an order does.
    end_price: float = 0.0
    haste: float = 0.0


class Samples(NamedTuple):
    """S scenarios, side by side, in float32. With none, the search takes times as known."""

    duration: Any  # (campaigns, S)
    due: Any  # (n, S)
    last_end: Any  # (U, S)
    sunk: Any  # (S,) tardiness of work that is fixed
    beta: float  # the worst fraction, whose mean is minimised


class Climate(NamedTuple):
    temperature: float
    softness: float  # of the makespan, in steps
    fault_cost: float
    tidiness: float = 0.0  # a price on cleaning that guides the walk, and is no part of the cost
    focus: int = (
        2**30
    )  # moves begin at orders up to this slot, at late ones, and at each unit's last


class Work(NamedTuple):
    slots: Any  # (U, n + 1) SLOT
    units: Any  # (U,) UNIT
    place: IntArray  # (n, 2) unit and slot
    present: IntArray  # (n,) the orders of the tour, which may be only some of the shop's
    changes: Any  # (2,) CHANGE
    totals: Any  # (1,) TOTALS
    random: IntArray  # (1,)
    new_orders: IntArray  # (2, n)
    ends: Any  # (U + 2, S); the last two rows are for the move on trial
    tardiness: Any  # (U + 2, S)
    costs: Any  # (3, S)


def new_work(orders: int, units: int, scenarios: int) -> Work:
    return Work(
        np.zeros((units, orders + 1), SLOT),
        np.zeros(units, UNIT),
        np.zeros((orders, 2), np.int64),
        np.zeros(orders, np.uint32),
        np.zeros(2, CHANGE),
        np.zeros(1, TOTALS),
        np.zeros(1, np.uint64),
        np.zeros((2, orders), np.uint32),
        np.zeros((units + 2, scenarios), np.float32),
        np.zeros((units + 2, scenarios), np.float32),
        np.zeros((3, scenarios), np.float32),
    )


def no_samples() -> Samples:
    nothing = np.zeros((0, 0), np.float32)
    return Samples(nothing, nothing, nothing, np.zeros(0, np.float32), 1.0)


def shop_of(problem: Problem) -> Shop:
    plant, orders = problem.plant, problem.orders
    duration = problem.duration[orders]
    jobs = np.zeros(duration.T.shape, JOB)
    jobs["duration"], jobs["earliest"] = duration.T, problem.earliest[orders].T
    jobs["due"], jobs["weight"] = problem.due[orders], plant.weight[orders]
    jobs["product"] = plant.product[orders]
    jobs["campaign"] = (np.cumsum(plant.can_make).reshape(plant.can_make.shape) - 1)[orders].T
    units_of = np.argsort(np.where(duration > 0, duration, np.inf), axis=1, kind="stable")
    return Shop(
        jobs,
        plant.cleaning_tables,
        plant.cleaning_table.astype(np.uint32),
        problem.last_product % (len(plant.products) + 1),
        problem.last_end,
        units_of,
        (duration > 0).sum(axis=1),
        _neighbours(problem, units_of[:, 0]),
        -np.log((np.arange(DRAWS) + 0.5) / DRAWS),
        CROSSINGS if plant.cleaning_tables.any() else 0,
        plant.makespan_weight,
        float(plant.horizon) if plant.horizon_is_given else np.inf,
        float(duration[np.arange(len(orders)), units_of[:, 0]].mean()),
        float(plant.cleaning_tables.clip(0).mean()) or 1.0,
        _timed_jobs(problem),
        bool(plant._floor.calendars),
        hours_of(plant, max(problem.now, problem.last_end.max())),
        NO_SPELLS,
        float(plant._floor.cleaning_weight),
    )


def _timed_jobs(problem: Problem) -> Any:
    plant, floor = problem.plant, problem.plant._floor
    if not (floor.calendars or floor.has_hard_times):
        return np.zeros((0, 0), TIMED_JOB)
    jobs = np.zeros(plant.batches.shape, TIMED_JOB)
    jobs["setup"], jobs["unbroken"], jobs["batches"] = plant.setup, floor.unbroken, plant.batches
    for name, times in (("latest_start", floor.fixed_starts), ("deadline", floor.deadlines)):
        jobs[name] = [[times.get(order, np.inf)] for order in range(len(plant.orders))]
    return np.ascontiguousarray(jobs[problem.orders].T)


def _neighbours(problem: Problem, fastest_unit: IntArray) -> IntArray:
    """Little cleaning comes first, then a like due date."""
    plant, orders = problem.plant, problem.orders
    product = plant.product[orders]
    by_due = np.argsort(problem.due[orders], kind="stable")
    product, can_make = product[by_due], np.ascontiguousarray(plant.can_make[orders[by_due]].T)
    neighbours = np.empty((len(orders), NEIGHBOURS), np.int64)
    for rank, order in enumerate(by_due.tolist()):
        first = max(min(rank - NEARBY, len(orders) - 2 * NEARBY), 0)
        near, unit = slice(first, first + 2 * NEARBY), fastest_unit[order]
        cleaning = plant.cleaning(unit)[product[near], product[rank]].astype(np.int64)
        cleaning[(cleaning == FORBIDDEN) | ~can_make[unit, near]] = 2**31
        cleaning[rank - first] = 2**32
        ranks = first + np.arange(len(cleaning))
        key = (cleaning * len(orders) + np.abs(ranks - rank)) * len(orders) + ranks
        nearest = np.argpartition(key, min(NEIGHBOURS, len(key)) - 1)[:NEIGHBOURS]
        neighbours[order] = np.resize(by_due[ranks[nearest[np.argsort(key[nearest])]]], NEIGHBOURS)
    return neighbours
