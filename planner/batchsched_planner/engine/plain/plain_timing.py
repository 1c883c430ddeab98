"""When work starts and ends among breaks and breakdowns, in plain code. Times are in steps.

Without either, this is the paper's rule, `start_of` in the library's `simulator.py`.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from batchsched.simulator import cleaning_time
from batchsched.support.arrays import IntArray
from batchsched_planner.model.calendar import Calendar
from batchsched_planner.model.disruptions import spell_after
from batchsched_planner.model.plant import ExtendedPlant

NO_SPELLS = np.zeros((0, 2), np.int32)


def timed(
    plant: ExtendedPlant, order: int, unit: int, last_product: int, last_end: float, now: float
) -> tuple[Any, list[Any]]:
    """The order's start and the end of each batch, at nominal times, on a plant of one stage.
    Cleaning begins at `last_end`."""
    cleaning = max(int(cleaning_time(plant, order, unit, last_product)), 0)
    clean = work(plant.rules.calendar(unit), last_end, cleaning)[1]
    ready = max(clean, int(plant.release[order]), int(plant.unit_release[unit]), now)
    return run_from(plant, order, unit, ready)


def run_from(
    plant: ExtendedPlant, order: int, unit: int, ready: float, times: Sequence[float] | None = None
) -> tuple[Any, list[Any]]:
    """A campaign's start and batch ends, on a unit that is clean and released at `ready`."""
    if times is None:
        times = nominal_times(plant, order, unit)
    start = math.inf
    if setup := int(plant.setup[order, unit]):
        start, ready = work(plant.rules.calendar(unit), ready, setup)
    begun, ends = batches_from(plant, order, unit, ready, times)
    return min(start, begun), ends


def batches_from(
    plant: ExtendedPlant,
    order: int,
    unit: int,
    ready: float,
    times: Sequence[float],
    spells: IntArray = NO_SPELLS,
) -> tuple[Any, list[Any]]:
    """The start and the ends of some batches, once the setup is done."""
    calendar, start, ends = plant.rules.calendar(unit), math.inf, []
    unbroken = int(plant.rules.unbroken[order, unit]) if plant.rules.calendars else 0
    for length in times:
        begun, ready = work(calendar, ready, length, unbroken, spells)
        start = min(start, begun)
        ends.append(ready)
    return start, ends


def nominal_times(plant: ExtendedPlant, order: int, unit: int) -> list[int]:
    return [int(plant.batch_time[order, unit])] * int(plant.batches[order, unit])


def next_stretch(
    calendar: Calendar, time: float, until: float, spells: IntArray = NO_SPELLS
) -> tuple[float, float]:
    """When work can next go on from this time, and when a break or a breakdown then stops it.

    Shifts are spelt out only so far, so a stop that lies well beyond `until` may not be one.
    """
    while True:
        opens, closes = calendar.window_after(time, max(until - time, 0))
        time = max(time, opens)
        fails, mended = spell_after(spells, time)
        if time < fails:
            return time, min(closes, fails)
        time = mended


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
