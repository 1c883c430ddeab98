"""The memory that the search works in. Orders are counted within the problem, from 0."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import index, record
from batchsched.tool.model.packed import PackedPlant, pack
from batchsched.tool.search.problem import PlanningProblem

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
    plant: PackedPlant
    task_of: IntArray  # (n,) each order's task in the plant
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
    has_breaks: bool
    needs_engine_timing: bool  # It has breaks or hard times, so the paper's rule is not enough.
    cleaning_weight: float
    faults_per_forbidden: float = 1.0  # A missed hard time counts as 1 or more.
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


class AnnealingSettings(NamedTuple):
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


def shop_of(problem: PlanningProblem) -> Shop:
    plant, orders = problem.plant, problem.orders
    duration = problem.duration[orders]
    jobs = np.zeros(duration.T.shape, JOB)
    jobs["duration"], jobs["earliest"] = duration.T, problem.earliest[orders].T
    jobs["due"], jobs["weight"] = problem.due[orders], plant.weight[orders]
    jobs["product"] = plant.product[orders]
    jobs["campaign"] = (np.cumsum(plant.can_make).reshape(plant.can_make.shape) - 1)[orders].T
    units_of = np.argsort(np.where(duration > 0, duration, np.inf), axis=1, kind="stable")
    return Shop(
        pack(plant, max(problem.now, problem.last_end.max())),
        orders.astype(np.uint32),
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
        bool(plant.rules.calendars),
        bool(plant.rules.calendars) or plant.rules.has_hard_times,
        float(plant.rules.cleaning_weight),
    )


def _neighbours(problem: PlanningProblem, fastest_unit: IntArray) -> IntArray:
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
