"""The plant model: N orders on U parallel units, with all times in whole steps."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal

import numpy as np

from batchsched.support.arrays import BoolArray, FloatArray, IntArray

FORBIDDEN = -1  # as a cleaning time
NO_PRODUCT = -1  # as a unit's last product; indexes the last row of a cleaning table
NO_DUE_DATE = 2**30
SECONDS_PER = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
Method = Literal["network", "milp", "exact"]


@dataclass(frozen=True, eq=False, repr=False)
class Plant:
    """Units, orders and the rules that bind them. Get one from `load_plant`.

    Arrays are indexed by position in `orders`, `units` and `products`, and count time in
    steps of `time_step` × `time_unit`.
    """

    units: tuple[str, ...]
    orders: tuple[str, ...]
    products: tuple[str, ...]

    unit_release: IntArray  # (U,)
    last_product: IntArray  # (U,) taken to have ended at time 0

    product: IntArray  # (N,)
    size: FloatArray  # (N,)
    due: IntArray  # (N,) nominal
    release: IntArray  # (N,)
    weight: FloatArray  # (N,)

    batches: IntArray  # (N, U) 0 where the unit cannot make the order
    batch_size: FloatArray  # (N, U)
    batch_time: IntArray  # (N, U) nominal
    batch_time_min: IntArray  # (N, U)
    batch_time_max: IntArray  # (N, U)

    cleaning_tables: IntArray  # (tables, products + 1, products) from row to column
    cleaning_table: IntArray  # (U,) units without rules of their own share a table

    time_unit: str
    time_step: float
    horizon: int
    horizon_is_given: bool  # and so a rule, rather than just long enough
    start: datetime | None
    makespan_weight: float
    uncertain_due_dates: bool
    due_date_notice: int
    # How far the truth is from the above: k_pt in steps, and k_dd in time units (Appendix D).
    _misspecification: tuple[int, int] = (0, 0)
    # A fixed time at the start of each campaign, which is 0 in the paper. It spreads to (N, U).
    _setup: IntArray = field(default_factory=lambda: np.zeros((1, 1), int))

    def __repr__(self) -> str:
        return f"Plant({len(self.orders)} orders on {len(self.units)} units)"

    @property
    def idle(self) -> int:
        """The control that leaves a unit idle. Those below it are orders."""
        return len(self.orders)

    @cached_property
    def setup(self) -> IntArray:
        """(N, U)"""
        return np.broadcast_to(self._setup, self.batches.shape)

    @cached_property
    def can_make(self) -> BoolArray:
        """(N, U)"""
        return self.batches > 0

    @cached_property
    def duration(self) -> IntArray:
        """(N, U) nominal working time of each campaign."""
        return self.setup + self.batches * self.batch_time

    @cached_property
    def first_batch(self) -> IntArray:
        """(N, U) where each campaign begins in a scenario's row of batch times."""
        return np.cumsum(self.batches).reshape(self.batches.shape) - self.batches

    @cached_property
    def has_forbidden_sequences(self) -> bool:
        return bool((self.cleaning_tables == FORBIDDEN).any())

    @property
    def uncertain_batch_times(self) -> bool:
        return bool((self.batch_time_min < self.batch_time_max).any())

    @property
    def uncertain(self) -> bool:
        return self.uncertain_due_dates or self.uncertain_batch_times

    def cleaning(self, unit: int) -> IntArray:
        """A unit's cleaning times, indexed [product before, product after]."""
        return self.cleaning_tables[self.cleaning_table[unit]]

    def cleaning_cost(self, steps: FloatArray | float) -> FloatArray | float:
        """In the paper, cleaning costs only the time that it takes."""
        return 0

    def require_the_papers_rules(self, method: Method) -> None:
        """A subclass that adds rules refuses here the methods that would pass over them."""
