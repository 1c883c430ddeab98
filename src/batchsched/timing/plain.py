"""The timing rule, for plain code. Times are in steps.

`start_of` is the paper's (Appendix B), and its arguments broadcast. `timed` is the same with
breaks and breakdowns, which are ours.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from batchsched.floor.calendar import Calendar
from batchsched.floor.disruptions import spell_after
from batchsched.plant import FORBIDDEN, Plant
from batchsched.support.arrays import IntArray

NO_SPELLS = np.zeros((0, 2), np.int32)


def cleaning_time(plant: Plant, order: Any, unit: Any, last_product: Any) -> Any:
    """Before the order, or FORBIDDEN."""
    return plant.cleaning_tables[plant.cleaning_table[unit], last_product, plant.product[order]]


def released(plant: Plant, order: Any, unit: Any, now: Any = 0) -> Any:
    """When the order could start, were the unit free and clean."""
    return np.maximum(np.maximum(plant.release[order], plant.unit_release[unit]), now)


def cleaned(plant: Plant, order: Any, unit: Any, last_product: Any, last_end: Any) -> Any:
    """When the unit is clean for the order. Cleaning runs while a unit idles."""
    return last_end + np.maximum(cleaning_time(plant, order, unit, last_product), 0)


def start_of(
    plant: Plant, order: Any, unit: Any, last_product: Any, last_end: Any, now: Any
) -> Any:
    """When the order starts, if it is assigned `now` and follows work that ends at `last_end`."""
    clean = cleaned(plant, order, unit, last_product, last_end)
    return np.maximum(clean, released(plant, order, unit, now))


def timed(
    plant: Plant,
    order: int,
    unit: int,
    last_product: int,
    last_end: float,
    now: float,
    times: Sequence[float] | None = None,
    spells: IntArray = NO_SPELLS,
) -> tuple[Any, list[Any]]:
    """The order's start and the end of each batch, by default at nominal times.

    Cleaning begins at `last_end`. For a new order, pass its arrival if that is later.
    """
    cleaning = max(int(cleaning_time(plant, order, unit, last_product)), 0)
    clean = work(plant._floor.calendar(unit), last_end, cleaning, 0, spells)[1]
    ready = max(clean, int(plant.release[order]), int(plant.unit_release[unit]), now)
    return run_from(plant, order, unit, ready, times, spells)


def run_from(
    plant: Plant,
    order: int,
    unit: int,
    ready: float,
    times: Sequence[float] | None = None,
    spells: IntArray = NO_SPELLS,
    with_setup: bool = True,
) -> tuple[Any, list[Any]]:
    """The same, on a unit that is clean and released at `ready`."""
    if times is None:
        times = [int(plant.batch_time[order, unit])] * plant.batches[order, unit]
    floor, setup = plant._floor, int(plant.setup[order, unit]) * with_setup
    calendar, ends = floor.calendar(unit), []
    unbroken = int(floor.unbroken[order, unit]) if floor.calendars else 0
    start, end = work(calendar, ready, setup, 0, spells) if setup else (math.inf, ready)
    for length in times:
        begun, end = work(calendar, end, length, unbroken, spells)
        start = min(start, begun)
        ends.append(end)
    return start, ends


def work(
    calendar: Calendar, time: Any, length: Any, unbroken: int = 0, spells: IntArray = NO_SPELLS
) -> tuple[Any, Any]:
    """When some work begins and ends. It begins only `unbroken` or more before the next break."""
    if not length or not (calendar.shifts or calendar.downtime or len(spells)):
        return time, time + length
    begun = math.inf
    while True:
        opens, closes = calendar.window_after(time, length)
        time = max(time, opens)
        fails, mended = spell_after(spells, time)
        if time + unbroken > closes:
            time = closes
        elif time >= fails:
            time = mended
        else:
            begun, unbroken, stop = min(begun, time), 0, min(closes, fails)
            if time + length <= stop:
                return begun, time + length
            time, length = stop, length - (stop - time)


def keeps_hard_times(plant: Plant, ends: Any) -> Any:
    """Whether (..., N) ends at nominal times keep every deadline and fixed start."""
    latest = np.full(len(plant.orders), np.inf)
    for order, start in plant._floor.fixed_starts.items():
        latest[order] = run_from(plant, order, int(plant.can_make[order].argmax()), start)[1][-1]
    for order, deadline in plant._floor.deadlines.items():
        latest[order] = min(latest[order], deadline)
    return (ends <= latest).all(axis=-1)


def open_places(plant: Plant, unit: int, last_product: int, sequence: list[int], order: int) -> Any:
    """Where an order can be put into a unit's sequence, with nothing forbidden on either side."""
    cleaning, products, own = plant.cleaning(unit), plant.product[sequence], plant.product[order]
    fits = cleaning[np.r_[last_product, products], own] != FORBIDDEN
    fits[:-1] &= cleaning[own, products] != FORBIDDEN
    return np.flatnonzero(fits)
