"""The timing rule of `plain.py`, for compiled code."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import Plant
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import index, inlined, inner


@inlined
def start_of(last_end: Any, cleaning: Any, released: Any) -> Any:
    """Without breaks. It keeps the type of its arguments."""
    return max(last_end + cleaning, released)


@inlined
def end_of(last_end: Any, cleaning: Any, released: Any, duration: Any) -> Any:
    return start_of(last_end, cleaning, released) + duration


class Hours(NamedTuple):
    """The calendars of all units. The last window of each never closes."""

    windows: FloatArray  # (W, 3) opens, closes, and the working time before it
    rows: IntArray  # (U, 2) each unit's first window, and the one after its last


def hours_of(plant: Plant, now: float = 0) -> Hours:
    """For as long as the orders may take, if they are begun `now`."""
    calendars = [plant._floor.calendar(unit) for unit in range(len(plant.units))]
    lost = max(sum(end - start for start, end in each.downtime) for each in calendars)
    until = now + 2 * plant.horizon + lost if now else plant.horizon
    parts, rows, count = [], {}, 0
    for calendar in dict.fromkeys(calendars):
        windows = calendar.windows(until)
        windows = windows[windows[:, 0] <= until]
        if not len(windows) or windows[-1, 1] < np.inf:
            windows = np.vstack([windows, [windows[:, 1].max(initial=until) + 1, np.inf]])
        lengths = np.diff(windows[:-1].clip(0)).ravel()
        parts.append(np.column_stack([windows, np.r_[0, lengths.cumsum()]]))
        rows[calendar], count = (count, count + len(windows)), count + len(windows)
    return Hours(np.vstack(parts), np.array([rows[calendar] for calendar in calendars]))


@inlined
def window_after(windows: FloatArray, time: float) -> int:
    """Of one unit's windows, the first that has not closed. Weeks are alike, so a guess is near."""
    last, at = len(windows) - 1, 0
    if last > 1:
        share = (time - windows[0, 1]) / (windows[last - 1, 1] - windows[0, 1])
        at = int(min(max(share, 0.0), 1.0) * last)
    while at > 0 and windows[index(at - 1), 1] > time:
        at -= 1
    while windows[index(at), 1] <= time:
        at += 1
    return at


@inlined
def worked(windows: FloatArray, time: float) -> float:
    """The working time from step 0 up to this one."""
    at = index(window_after(windows, time))
    return min(time, 0.0) + windows[at, 2] + max(time - max(windows[at, 0], 0.0), 0.0)


@inlined
def spell_after(spells: IntArray, time: float) -> tuple[float, float]:
    if not len(spells):
        return np.inf, np.inf
    period, at, span = spells[-1, 1], 0, len(spells)
    shift = 0.0 if time < period else time // period * period
    while span > 1:
        half = span >> 1
        at += half * (spells[index(at + half - 1), 1] <= time - shift)
        span -= half
    return shift + spells[index(at), 0], shift + spells[index(at), 1]


@inner
def work(
    windows: FloatArray, spells: IntArray, time: float, length: float, unbroken: float, count: int
) -> tuple[float, float]:
    """When the first of `count` like batches begins, and when the last ends."""
    if not unbroken:
        length, count = length * count, 1
    at, begun, left, room = window_after(windows, time), np.inf, length, unbroken
    fails, mended = spell_after(spells, time)
    while True:
        time, closes = max(time, windows[index(at), 0]), windows[index(at), 1]
        if time + room > closes or time >= closes:
            at += 1
        elif time >= fails:
            time = max(time, mended)
            fails, mended = spell_after(spells, time)
        else:
            begun, stop = min(begun, time), min(closes, fails)
            if time + left > stop:
                time, left, room = stop, left - (stop - time), 0.0
                continue
            time, left, room, count = time + left, length, unbroken, count - 1
            if count > 2:  # as many more as surely fit, at one go
                more = int(min(max(stop - time - unbroken, 0.0) / length, count - 1))
                time, count = time + more * length, count - more
            if not count:
                return begun, time


@inner
def timed(
    windows: FloatArray,
    spells: IntArray,
    last_end: float,
    cleaning: float,
    released: float,
    setup: float,
    batch_time: float,
    unbroken: float,
    batches: int,
) -> tuple[float, float]:
    """When the unit is ready for an order, and when it has made that many like batches of it."""
    if cleaning > 0:
        last_end = work(windows, spells, last_end, cleaning, 0.0, np.int64(1))[1]
    end = ready = max(last_end, released)
    if setup:
        end = work(windows, spells, end, setup, 0.0, np.int64(1))[1]
    return ready, work(windows, spells, end, batch_time, unbroken, batches)[1]
