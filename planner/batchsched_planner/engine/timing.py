"""When work starts and ends among breaks and breakdowns. `plain_timing.py` is its twin."""

from typing import Any

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import index, inlined, inner
from batchsched_planner.model.packed import (
    CLOSES,
    OPENS,
    WORKED_BEFORE,
    PackedPlant,
    cleaning_of,
    windows_of,
)


@inlined
def window_after(windows: FloatArray, time: float) -> int:
    """Of one unit's windows, the first that has not closed. Weeks are alike, so a guess is near."""
    last, window = len(windows) - 1, 0
    if last > 1:
        share = (time - windows[0, CLOSES]) / (windows[last - 1, CLOSES] - windows[0, CLOSES])
        window = int(min(max(share, 0.0), 1.0) * last)
    while window > 0 and windows[index(window - 1), CLOSES] > time:
        window -= 1
    while windows[index(window), CLOSES] <= time:
        window += 1
    return window


@inlined
def worked(windows: FloatArray, time: float) -> float:
    """The working time from step 0 up to this one."""
    window = index(window_after(windows, time))
    within = max(time - max(windows[window, OPENS], 0.0), 0.0)
    return min(time, 0.0) + windows[window, WORKED_BEFORE] + within


@inlined
def spell_after(spells: IntArray, time: float) -> tuple[float, float]:
    """When the first breakdown that is not yet mended begins and ends, found by bisection."""
    if not len(spells):
        return np.inf, np.inf
    period, spell, span = spells[-1, 1], 0, len(spells)
    shift = 0.0 if time < period else time // period * period  # After the last, they repeat.
    while span > 1:
        half = span >> 1
        spell += half * (spells[index(spell + half - 1), 1] <= time - shift)
        span -= half
    return shift + spells[index(spell), 0], shift + spells[index(spell), 1]


@inlined
def next_stretch(windows: FloatArray, spells: IntArray, time: float) -> tuple[float, float]:
    """When work can next go on from this time, and when a break or a breakdown then stops it."""
    while True:
        window = index(window_after(windows, time))
        time = max(time, windows[window, OPENS])
        fails, mended = spell_after(spells, time)
        if time < fails:
            return time, min(windows[window, CLOSES], fails)
        time = mended


@inner
def work(
    windows: FloatArray, spells: IntArray, time: float, length: float, unbroken: float, count: int
) -> tuple[float, float]:
    """When the first of `count` like batches begins, and when the last ends.

    A batch begins only `unbroken` or more before the next break. Once begun, it may pause.
    """
    if not unbroken:
        length, count = length * count, 1
    window, begun, left, room_needed = window_after(windows, time), np.inf, length, unbroken
    fails, mended = spell_after(spells, time)
    while True:
        time, closes = max(time, windows[index(window), OPENS]), windows[index(window), CLOSES]
        if time + room_needed > closes or time >= closes:
            window += 1
        elif time >= fails:
            time = max(time, mended)
            fails, mended = spell_after(spells, time)
        else:
            begun, pause = min(begun, time), min(closes, fails)
            if time + left > pause:
                time, left, room_needed = pause, left - (pause - time), 0.0
                continue
            time, left, room_needed, count = time + left, length, unbroken, count - 1
            if count > 2:  # Skip over as many more batches as surely fit before the pause.
                more = int(min(max(pause - time - unbroken, 0.0) / length, count - 1))
                time, count = time + more * length, count - more
            if not count:
                return begun, time


@inlined
def pausable_work(
    windows: FloatArray, spells: IntArray, time: float, length: float
) -> tuple[float, float]:
    """The start and end of one stretch of work that may pause anywhere, such as cleaning."""
    return work(windows, spells, np.float64(time), np.float64(length), 0.0, np.int64(1))


@inner
def ready_at(
    windows: FloatArray, spells: IntArray, free_since: float, cleaning: float, released: float
) -> float:
    """When a unit is clean for a task, and the task may start. Cleaning runs while it idles."""
    if cleaning > 0:
        free_since = pausable_work(windows, spells, free_since, cleaning)[1]
    return max(free_since, released)


@inner
def run_batches(
    windows: FloatArray, spells: IntArray, ready: float, mode: Any, batch_time: float, batches: int
) -> tuple[float, float]:
    """The start and the end of a mode's setup, followed by that many like batches."""
    start = np.inf
    if mode.setup:
        start, ready = pausable_work(windows, spells, ready, mode.setup)
    begun, end = work(windows, spells, ready, batch_time, np.float64(mode.unbroken), batches)
    return min(start, begun), end


@inlined
def released_at(plant: PackedPlant, task: int, unit: int, now: float) -> float:
    """When a task could start, were the unit free and clean. Whatever it waits for belongs here."""
    return max(plant.tasks[task].release, plant.units[unit].release, now)


@inner
def nominal_run(
    plant: PackedPlant, task: int, unit: int, product_before: int, free_since: float, now: float
) -> tuple[float, float]:
    """When the unit is ready for a task that is assigned `now`, and its end at nominal times."""
    mode, windows, spells = plant.modes[task, unit], windows_of(plant, unit), plant.no_breakdowns
    cleaning = np.float64(cleaning_of(plant, unit, product_before, task))
    ready = ready_at(windows, spells, free_since, cleaning, released_at(plant, task, unit, now))
    batch_time, batches = np.float64(mode.batch_time), np.int64(mode.batches)
    return ready, run_batches(windows, spells, ready, mode, batch_time, batches)[1]


@inlined
def true_run(
    windows: FloatArray, spells: IntArray, ready: float, mode: Any, batch_times: IntArray
) -> tuple[float, float]:
    """A mode's start and end, at the times in a scenario's row."""
    first, one = mode.first_batch, np.int64(1)
    start, end = run_batches(windows, spells, ready, mode, np.float64(batch_times[first]), one)
    for batch in range(first + 1, first + mode.batches):
        length = np.float64(batch_times[batch])
        end = work(windows, spells, end, length, np.float64(mode.unbroken), one)[1]
    return start, end
