"""When a unit or a crew works: its weekly shifts, less its downtime."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np

from batchsched.support.arrays import FloatArray

DAY = 86_400  # seconds
WEEK = 604_800  # seconds
LONG_AGO = -1e12
WEEKS_BEFORE = 5  # reported work may have begun before the plant's start


@dataclass(frozen=True)
class Calendar:
    """It keeps its rows, and spells out windows of working time only as far as they are needed."""

    shifts: tuple[tuple[int, int], ...] = ()  # from and to, in seconds after Monday 00:00
    downtime: tuple[tuple[float, float], ...] = ()  # in steps
    start: datetime | None = None
    step: float = 3600  # seconds
    unplanned: tuple[tuple[float, float], ...] = ()  # the downtime that came without warning
    _spelt_out: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def windows(self, until: float) -> FloatArray:
        """(W, 2) the steps at which work may begin and must pause. True at least up to `until`."""
        reach, windows = self._spelt_out.get("latest", (-math.inf, None))
        if until > reach:
            reach = 2 * max(until, WEEK / self.step) if self.shifts else math.inf
            spans = self._shifts_until(reach) if self.shifts else [(LONG_AGO, math.inf)]
            windows = np.array(without(spans, joined(self.downtime)), float).reshape(-1, 2)
            self._spelt_out["latest"] = reach, windows
        return windows

    def window_after(self, time: float, length: float) -> tuple[float, float]:
        """The first window that has not closed at this time. Its end is true for `length` on."""
        until = time + length + WEEK / self.step
        while (at := bisect_right((windows := self.windows(until))[:, 1], time)) == len(windows):
            until = 2 * abs(until)  # downtime covers all that is spelt out
        opens, closes = windows[at].tolist()
        return opens, closes

    def breaks(self, start: float, end: float) -> FloatArray:
        """(B, 2) the pauses between two steps."""
        edges = np.concatenate([[-math.inf], self.windows(end).ravel(), [math.inf]])
        gaps = edges.clip(start, end).reshape(-1, 2)
        return gaps[gaps[:, 0] < gaps[:, 1]]

    def working_time(self, start: float, end: float) -> float:
        return float(end - start - np.diff(self.breaks(start, end)).sum())

    @cached_property
    def foreseen(self) -> "Calendar":
        """As it stood before its unplanned downtime."""
        planned = Counter(self.downtime) - Counter(self.unplanned)
        return Calendar(self.shifts, tuple(planned), self.start, self.step)

    @property
    def week(self) -> list[tuple[int, int]]:
        """Its shifts in order, with a Sunday night's cut in two at midnight."""
        weeks = joined((a + n * WEEK, b + n * WEEK) for a, b in self.shifts for n in (-1, 0))
        return [(max(a, 0), min(b, WEEK)) for a, b in weeks if b > 0 and a < WEEK] or [(0, WEEK)]

    @property
    def hours_a_week(self) -> float:
        return sum(end - start for start, end in self.week) / 3600

    def shifts_shared_with(self, other: "Calendar") -> tuple[tuple[int, int], ...]:
        """The times of the week at which both work. It is empty if they never meet."""
        overlaps = ((max(a, c), min(b, d)) for a, b in self.week for c, d in other.week)
        return tuple((start, end) for start, end in overlaps if start < end)

    @property
    def longest_shift(self) -> float:
        """In steps, with shifts that meet taken as one."""
        weeks = joined((a + n * WEEK, b + n * WEEK) for a, b in self.shifts for n in range(3))
        longest = max((b - a for a, b in weeks), default=math.inf)
        return math.inf if longest > WEEK else longest / self.step

    def _shifts_until(self, until: float) -> list[tuple[float, float]]:
        assert self.start is not None
        start, zone = self.start, self.start.tzinfo or UTC
        monday = datetime.combine(start.date() - timedelta(start.weekday()), datetime.min.time())
        zero = start.replace(tzinfo=zone).timestamp()

        def step_of(seconds: int) -> float:
            # Shifts follow the clock on the wall, so a night is shorter when summer time begins.
            on_the_wall = (monday + timedelta(seconds=seconds)).replace(tzinfo=zone)
            return round((on_the_wall.timestamp() - zero) / self.step, 6)

        weeks = range(-WEEKS_BEFORE, int(until * self.step / WEEK) + 3)
        spans = joined((a + n * WEEK, b + n * WEEK) for n in weeks for a, b in self.shifts)
        # An end in the hour that summer time skips moves on, perhaps into the next shift.
        in_steps = [(step_of(a), step_of(b)) for a, b in spans]
        whole = joined((a, b) for a, b in in_steps if a < b)
        return [(math.ceil(a), math.floor(b)) for a, b in whole]


ALWAYS = Calendar()


def joined(spans: Iterable[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """In order, with those that meet or overlap made one."""
    result: list[tuple[Any, Any]] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(result[-1][1], end)
        else:
            result.append((start, end))
    return result


def without(spans: list[Any], holes: list[Any]) -> list[tuple[float, float]]:
    left, at = [], 0
    for start, end in spans:
        while at < len(holes) and holes[at][0] < end:
            left.append((start, holes[at][0]))
            start = max(start, holes[at][1])
            if start > end:
                break
            at += 1
        left.append((start, end))
    return [(start, end) for start, end in left if start < end]
