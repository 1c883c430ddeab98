"""The memory that the kernel works in. A lane is one scenario."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.layers import Widths
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import record

LANES = 64
VECTOR = 8  # lanes in use are padded to a multiple of this
NOBODY = -1
NEVER = np.int32(2**31 - 1)  # as a step
# As thresholds: whatever the network gives, the unit is asked to choose, or it is not.
ASK, DO_NOT_ASK = np.float32(np.inf), np.float32(-np.inf)


def neurons_of(recurrent: int, sigmoid: int) -> Any:
    """One record of fixed shape, so that the compiler can prove the loops over lanes safe.

    Layers are padded with silent neurons, since their sums are taken in fours and in twos.
    """
    recurrent, sigmoid = -(-recurrent // 4) * 4, max(sigmoid, 2)
    return record(
        [
            ("offset", "f8", (recurrent, LANES)),  # the Elman layer's input is offset + rate × time
            ("rate", "f8", (recurrent, LANES)),
            ("summed", "f4", (recurrent, LANES)),
            ("memory", "f4", (recurrent, LANES)),
            ("sigmoid", "f4", (sigmoid, LANES)),
            ("rest", "f4", (LANES,)),
            ("target", "f4", (LANES,)),
            ("due_to_choose", "u1", (LANES + VECTOR,)),
            ("to_memory", "f4", (recurrent, recurrent + 1)),  # weights, and last the bias
            ("to_sigmoid", "f4", (sigmoid, recurrent + 1)),
        ]
    )


UNIT = record(
    [
        ("running", "u4"),
        ("control", "u4"),
        ("last_product", "u4"),
        ("last_end", "i4"),  # a forecast while it runs
        ("batch", "u4"),  # where the running batch's time stands in the scenario
        ("batches_left", "i4"),
        ("next_in_calendar", "i4"),
        ("batch_time", "i4"),
        ("batch_size", "f8"),
        ("may_choose", "i8"),  # 0 while it runs, and once no order is left for it
    ]
)
ORDER = record(
    [("completion", "i4"), ("holders", "i4"), ("due", "i4"), ("marked", "i2"), ("unit", "i2")]
)
EPISODE = record(
    [
        ("open", "i8"),  # orders
        ("excess", "i8"),  # Σ (holders − 1)²
        ("since", "i8"),  # the step up to which the penalty is charged
        ("penalty", "f8"),
        ("fingerprint", "u8"),  # of the orders begun and each unit's last product
    ]
)
AHEAD = record([("cost", "f8", (LANES,)), ("end", "i4", (LANES,)), ("makespan", "i4", (LANES,))])
REMEMBERED = 1024


class PlantArrays(NamedTuple):
    """`Plant`, in a form that numba takes."""

    unit_release: IntArray
    last_product: IntArray
    product: IntArray
    due: IntArray
    release: IntArray
    weight: FloatArray
    batches: IntArray
    batch_size: FloatArray
    batch_time: IntArray
    setup: IntArray
    first_batch: IntArray
    campaign: IntArray  # (N, U) its row in `ScenarioBlock.durations`
    cleaning_tables: IntArray
    cleaning_table: IntArray
    orders_of: IntArray  # (U, N) each unit's orders, ascending, in the first order_count places
    order_count: IntArray  # (U,)
    unit_count: IntArray  # (N,) how many units can make each order
    order_key: IntArray  # (N,) random bits, for fingerprints
    product_key: IntArray  # (U, products + 1)
    horizon: int
    makespan_weight: float
    full_mask: bool
    can_strand: bool


class ScenarioBlock(NamedTuple):
    """At most LANES scenarios."""

    batch_times: IntArray
    due: IntArray
    confirmations: IntArray  # rows of time, lane, order; by time, and ending in a sentinel
    durations: IntArray  # (campaigns, lanes)
    due_by_order: FloatArray  # (N, lanes)
    judged_on: int  # A ceiling is on the mean of this many of the dearest lanes,
    penalty_scale: float  # with the penalty multiplied by this.


class Work(NamedTuple):
    neurons: Any  # (1,) of `neurons_of`
    linear: int  # the first layer's width
    # As many zeros as the other two are wide. numba names machine code by the types of its
    # arguments, but not by a record's shape: without these, its cache would mix widths up.
    recurrent: tuple[int, ...]
    sigmoid: tuple[int, ...]
    folded: FloatArray  # (inputs, recurrent) from the unscaled state to the Elman layer
    outputs: Any  # (U, sigmoid + 1) float32 weights of the last layer
    units: Any  # (LANES, U) UNIT
    orders: Any  # (LANES, N) ORDER
    episodes: Any  # (LANES,) EPISODE
    threshold: Any  # (U, LANES) a unit whose target lies above this goes on as it is
    calendar: IntArray  # (horizon + 1,) a list for each step, of the batches that end then
    queue: IntArray  # (2, N + 1) scratch for the stranding test
    answers: IntArray  # (REMEMBERED,) of that test: a fingerprint, with the answer as last bit
    free_at: IntArray  # (U, LANES) the true end of each unit's latest campaign
    done_at: IntArray  # (N, LANES) the true end of each order that has begun, or NEVER
    ahead: Any  # (1,) AHEAD, scratch for `bounds.py`


def new_work(orders: int, units: int, horizon: int, widths: Widths) -> Work:
    linear, recurrent, sigmoid = widths
    return Work(
        np.zeros(1, neurons_of(recurrent, sigmoid)),
        linear,
        (0,) * recurrent,
        (0,) * sigmoid,
        np.zeros((2 * orders + 2 * units + 1, recurrent)),
        np.zeros((units, max(sigmoid, 2) + 1), np.float32),
        np.zeros((LANES, units), UNIT),
        np.zeros((LANES, orders), ORDER),
        np.zeros(LANES, EPISODE),
        np.zeros((units, LANES), np.float32),
        np.full(horizon + 1, NOBODY, np.int32),
        np.zeros((2, orders + 1), np.uint32),
        np.full(REMEMBERED, ~np.uint64(0)),
        np.zeros((units, LANES), np.int32),
        np.zeros((orders, LANES), np.int32),
        np.zeros(1, AHEAD),
    )
