"""The memory that a priority rule works in."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import NO_DUE_DATE, Plant
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import record

RIVALS = 4  # of an order's units, the fastest few are compared with the one that is free
NOBODY = -1
NOT_COME, FAR_OFF, OPEN, TAKEN = range(4)  # an order's status; it opens as its release nears
LOOK_AHEAD = 3.0

PAIR = record(  # an order on a unit
    [
        ("time", "f4"),  # in steps, with the repairs to expect; 0 if the unit cannot make it
        ("log_time", "f4"),
        ("log_slowness", "f4"),  # against the order's fastest unit
        ("share", "f4"),  # of its work that is likely to fall on this unit
    ]
)
KIND = record(  # what is known of an order from the start
    [
        ("weight", "f8"),  # against the mean
        ("log_weight", "f8"),
        ("least_time", "f8"),
        ("scarcity", "f8"),
        ("hard_to_reach", "f8"),  # a short cleaning before its product
        ("hard_to_leave", "f8"),
        ("deadline", "f8"),
        ("latest_start", "f8"),
        ("rivals", "i4", (RIVALS,)),
    ]
)
ORDER = record([("status", "i8"), ("due", "f8"), ("arrival", "f8"), ("claimed", "f8")])
UNIT = record(
    [
        ("busy", "i8"),
        ("down", "i8"),
        ("down_since", "f8"),
        ("last_product", "i8"),
        ("last_end", "f8"),  # a forecast while it is busy
        ("load", "f8"),  # Σ share × time, over the waiting orders
        # The rest is worked out anew at each decision.
        ("ready", "f8"),
        ("closes", "f8"),
        ("pause", "f8"),
        ("pressure", "f8"),
        ("asking", "i8"),
        ("best", "i8"),
        ("score", "f8"),
        ("scored_after", "i8"),
        ("chosen", "i8"),
    ]
)
TOTALS = record(
    [
        ("open", "i8"),
        ("opened", "i8"),  # of the order book, by release
        ("wake", "f8"),  # when to decide again, if there is no news before
        ("cleaning", "f8"),
        ("backlog", "f8"),
        ("tightness", "f8"),
        ("makespan", "f8"),
        ("turn", "f8"),
    ]
)
# The rows of `State.chains`. Orders are its first N columns, and each unit's head one of the rest.
NEXT, PREVIOUS, HOME, PRODUCT = range(4)


class Model(NamedTuple):
    pairs: Any  # (U, N) PAIR
    kinds: Any  # (N,) KIND
    by_release: IntArray  # the order book
    calendar: IntArray  # (U,) units that work the same hours have the same number
    calendar_unit: IntArray  # one unit of each
    repair_time: FloatArray  # (U,) mean
    first_chains: IntArray  # as `State.chains`
    is_booked: IntArray  # (N,) in the sense of `bookings.py`
    demand_orders: IntArray  # one for each row of demand
    demand_until: float
    guarded: bool  # whether any choice could break a rule
    has_breaks: bool
    margin: float  # kept free before a hard time, in steps
    typical: float  # length of a campaign, in steps
    last_due: float  # stands in for a missing due date
    makespan_weight: float  # against the mean weight, at most 1
    cleaning_weight: float


class State(NamedTuple):
    orders: Any  # (N,) ORDER
    units: Any  # (U,) UNIT
    totals: Any  # (1,) TOTALS
    open: IntArray  # (N,) the open orders, in the first `totals.open` places
    alike: IntArray  # (products,) how many of each are open
    due_worked: FloatArray  # (calendars, N) the working time up to each due date
    barred: FloatArray  # (U, N) the last turn in which the guard refused a pair
    chains: IntArray  # (4, N + U) a valid sequence of the waiting orders for each unit
    saved_chains: IntArray
    displaced: IntArray  # (N,)


def new_state(plant: Plant, model: Model) -> State:
    orders, units = plant.batches.shape
    return State(
        np.zeros(orders, ORDER),
        np.zeros(units, UNIT),
        np.zeros(1, TOTALS),
        np.zeros(orders, np.int64),
        np.zeros(len(plant.products), np.int64),
        np.zeros((len(model.calendar_unit), orders)),
        np.zeros((units, orders), np.float32),
        model.first_chains.copy(),
        model.first_chains.copy(),
        np.zeros(orders, np.int64),
    )


def model_of(plant: Plant, chains: IntArray, booked: list[int]) -> Model:
    floor, units = plant._floor, range(len(plant.units))
    up, down = np.array([floor.failures.get(unit, (1, 0)) for unit in units], float).T
    time = plant.setup + plant.batches * (plant.batch_time_min + plant.batch_time_max) / 2
    time = np.where(plant.can_make, time * (1 + down / up), np.inf)
    least = time.min(axis=1)
    typical, slowness = float(least.mean()), time / least[:, None]

    pairs = np.zeros(time.shape, PAIR)
    pairs["time"] = np.where(plant.can_make, time, 0)
    pairs["log_time"], pairs["log_slowness"] = np.log(time / typical), np.log(slowness)
    pairs["share"] = (liking := 1 / np.square(np.square(slowness))) / liking.sum(axis=1)[:, None]

    dated = plant.due != NO_DUE_DATE
    dated[plant.booked :] = True
    weight = plant.weight * dated
    scale = weight.mean() or plant.makespan_weight or 1
    kinds = np.zeros(len(plant.orders), KIND)
    kinds["weight"], kinds["least_time"] = weight / scale, least
    kinds["log_weight"] = np.float32(np.log(weight / scale + 0.02) * weight.any())
    kinds["scarcity"] = 1 / plant.can_make.sum(axis=1)
    table = plant.cleaning_tables[np.bincount(plant.cleaning_table).argmax(), :-1]
    table = np.where(table < 0, table.max(), table)
    for name, axis in (("hard_to_reach", 0), ("hard_to_leave", 1)):
        kinds[name] = np.quantile(table, 0.25, axis=axis)[plant.product] / typical
    for name, times in (("deadline", floor.deadlines), ("latest_start", floor.fixed_starts)):
        kinds[name] = [times.get(order, np.inf) for order in range(len(kinds))]
    fastest = np.argsort(time, axis=1, kind="stable")[:, :RIVALS]
    able = np.take_along_axis(plant.can_make, fastest, axis=1)
    kinds["rivals"] = NOBODY
    kinds["rivals"][:, : fastest.shape[1]] = np.where(able, fastest, NOBODY)

    calendars = [floor.calendar(unit) for unit in units]
    distinct, until = (
        list(dict.fromkeys(calendars)),
        max((d.until for d in floor.demand), default=0),
    )
    return Model(
        np.ascontiguousarray(pairs.T),
        kinds,
        np.argsort(plant.release[: plant.booked], kind="stable"),
        np.array([distinct.index(calendar) for calendar in calendars]),
        np.array([calendars.index(calendar) for calendar in distinct]),
        down.copy(),
        chains,
        np.isin(np.arange(len(kinds)), booked).astype(np.int64),
        np.array([row.orders[0] for row in floor.demand], np.int64),
        float(until),
        plant.has_forbidden_sequences or floor.has_hard_times,
        bool(floor.calendars),
        typical * plant.uncertain,
        typical,
        float(plant.due[plant.due != NO_DUE_DATE].max(initial=until) + 20 * typical),
        min(plant.makespan_weight / scale, 1.0),
        min(floor.cleaning_weight / scale, 10.0),
    )
