"""The checker's part for crews: can a crew do all its work in the gaps that a schedule leaves?

To settle that in general takes too long. So the calls are served in the order of asking, and where
one would then be late, every order of the calls around it is tried. Only what is proved impossible
is reported.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from batchsched_planner.model.calendar import Calendar

CALLS_BEFORE = 8  # calls ahead of a late one, whose order is varied
CALLS_AFTER = 3  # calls behind it, whose order is varied too
MOST_TRIALS = 20_000  # for one crew, which keeps the check quick


class Call(NamedTuple):
    """A cleaning or a wash, and the gap in which it must be done. Times are in steps."""

    earliest: float
    unit: int
    latest: float  # by when it must have ended
    steps: int  # of the unit's working time
    task: int
    is_within: bool  # its campaign, and not before it


class WorkingClock:
    """Counts a unit's working time between two times, and no further."""

    def __init__(self, calendar: Calendar, start: float, end: float) -> None:
        spelt_out = calendar.windows(end)
        windows = spelt_out[spelt_out[:, 0] < end].clip(start, end).tolist()
        self.opens = [opens for opens, closes in windows if opens < closes]
        lengths = (closes - opens for opens, closes in windows if opens < closes)
        self.worked = list(accumulate(lengths, initial=0.0))  # by each opening, and in all

    def after(self, time: float, steps: float) -> float:
        """When this much work ends at the soonest."""
        if steps <= 0:
            return time
        total = self._worked_by(time) + steps
        window = max(bisect_left(self.worked, total - 1e-7) - 1, 0)
        if window >= len(self.opens):
            return math.inf
        return float(self.opens[window] + total - self.worked[window])

    def before(self, time: float, steps: float) -> float:
        """When this much work must begin at the latest, to have ended by `time`."""
        total = self._worked_by(time) - steps
        window = bisect_right(self.worked, total + 1e-7) - 1
        if steps <= 0 or not 0 <= window < len(self.opens):
            return time
        return float(self.opens[window] + total - self.worked[window])

    def _worked_by(self, time: float) -> float:
        if (window := bisect_right(self.opens, time) - 1) < 0:
            return 0.0
        return float(min(self.worked[window] + time - self.opens[window], self.worked[window + 1]))


def clashes(
    calls: Sequence[Call], size: int, clocks: Mapping[int, WorkingClock]
) -> list[list[Call]]:
    """Each is a few calls that a crew of this size cannot all serve, the last to ask first."""
    trials, found, named = _Trials(size, clocks), [], set[Call]()
    in_turn = sorted(call for call in calls if trials.end(call, -math.inf) <= call.latest)
    free = [-math.inf] * size  # when each cleaner is, soonest first
    for place, call in enumerate(in_turn):
        end = trials.end(call, free[0])
        if end > call.latest and call not in named:
            around = in_turn[max(place - CALLS_BEFORE, 0) : place + 1 + CALLS_AFTER]
            clash = [each for each in reversed(around) if each not in named]
            if not trials.may_fit(clash):
                for other in clash.copy():  # Only those that the clash needs are named.
                    if not trials.may_fit([each for each in clash if each is not other]):
                        clash.remove(other)
                found.append(clash)
                named.update(clash)
        if call not in named:
            free = sorted([end, *free[1:]])
    return found


class _Trials:
    def __init__(self, size: int, clocks: Mapping[int, WorkingClock]) -> None:
        self.size, self.clocks, self.left = size, clocks, MOST_TRIALS

    def end(self, call: Call, cleaner_is_free: float) -> float:
        return self.clocks[call.unit].after(max(call.earliest, cleaner_is_free), call.steps)

    def may_fit(self, calls: Sequence[Call]) -> bool:
        """Once the trials are used up, anything may."""
        soonest_due = tuple(sorted(calls, key=lambda call: call.latest))
        return self._fits(soonest_due, (-math.inf,) * self.size, set())

    def _fits(self, calls: tuple[Call, ...], free: tuple[float, ...], failed: set[object]) -> bool:
        self.left -= 1
        if not calls or self.left < 0:
            return True
        ends = [self.end(call, free[0]) for call in calls]
        if (calls, free) in failed or any(e > c.latest for e, c in zip(ends, calls, strict=True)):
            return False
        for place, call in enumerate(calls):
            # It gains nothing by going next if another could be over before it asks.
            if call.earliest < min(ends):
                then_free = tuple(sorted([ends[place], *free[1:]]))
                if self._fits(calls[:place] + calls[place + 1 :], then_free, failed):
                    return True
        failed.add((calls, free))
        return False
