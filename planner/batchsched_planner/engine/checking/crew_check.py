"""The checker's part for crews: can a crew do all its work in the gaps that a schedule leaves?

To settle that in general takes too long. So the calls are served in the order of asking, and where
one would then be late, every order of the calls around it is tried. Only what is proved impossible
is reported. A cleaner leaves a unit only when it is clean, or when the unit or the crew stops. So a
call is served in turns, with one for each stretch of working time that it needs.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from batchsched_planner.model.calendar import Calendar

CALLS_BEFORE = 8  # calls ahead of a late one, whose order is varied
CALLS_AFTER = 3  # calls behind it, whose order is varied too
MOST_TRIALS = 20_000  # for one crew, which keeps the check quick
MOST_TURNS = 200  # in one trial, which keeps the recursion shallow


class Call(NamedTuple):
    """A cleaning or a wash, and the gap in which it must be done. Times are in steps."""

    earliest: float
    unit: int
    latest: float  # by when it must have ended
    steps: float  # in which both the unit and its crew work
    task: int
    is_within: bool  # its campaign, and not before it


class WorkingClock:
    """Counts a calendar's working time between two times, and no further."""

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

    def stretch_from(self, time: float) -> tuple[float, float]:
        """When work can next go on, and for how long it then can."""
        window = bisect_right(self.worked, (total := self._worked_by(time)) + 1e-7) - 1
        if window >= len(self.opens):
            return math.inf, math.inf
        return max(time, self.opens[window]), self.worked[window + 1] - total

    def _worked_by(self, time: float) -> float:
        if (window := bisect_right(self.opens, time) - 1) < 0:
            return 0.0
        return float(min(self.worked[window] + time - self.opens[window], self.worked[window + 1]))


def clashes(
    calls: Sequence[Call], size: int, clocks: Mapping[int, WorkingClock]
) -> list[list[Call]]:
    """Each is a few calls that a crew of this size cannot all serve, the last to ask first."""
    trials, found, named = _Trials(size, clocks), [], set[Call]()
    # Each entry is what is left of a call, and the whole of it.
    queue = sorted((call, call) for call in calls if trials.end(call, -math.inf) <= call.latest)
    free = [-math.inf] * size  # when each cleaner is, soonest first
    served: list[Call] = []
    while queue:
        left, call = heapq.heappop(queue)
        turn, is_late = trials.turn(left, free[0]), trials.end(left, free[0]) > call.latest
        if not is_late and turn.start > max(left.earliest, free[0]):  # It asks again when back.
            heapq.heappush(queue, (left._replace(earliest=turn.start), call))
            continue
        if is_late and call not in named:
            behind = [whole for _, whole in heapq.nsmallest(CALLS_AFTER, queue)]
            around = dict.fromkeys(reversed([*served[-CALLS_BEFORE:], call, *behind]))
            if clash := trials.clash_among([each for each in around if each not in named]):
                found.append(clash)
                named.update(clash)
        if call not in named and turn.end < math.inf:
            free = sorted([turn.end, *free[1:]])
            served += [call] * (call not in served[-CALLS_BEFORE:])
            if turn.left and not is_late:
                heapq.heappush(queue, (turn.left, call))
    return found


class _Turn(NamedTuple):
    start: float
    end: float
    left: Call | None  # of its call, if a break ends it


class _Trials:
    def __init__(self, size: int, clocks: Mapping[int, WorkingClock]) -> None:
        self.size, self.clocks, self.left = size, clocks, MOST_TRIALS

    def end(self, call: Call, cleaner_is_free: float) -> float:
        """If the cleaner comes back to it at once after each break."""
        return self.clocks[call.unit].after(max(call.earliest, cleaner_is_free), call.steps)

    def turn(self, call: Call, cleaner_is_free: float) -> _Turn:
        start, room = self.clocks[call.unit].stretch_from(max(call.earliest, cleaner_is_free))
        if call.steps <= room + 1e-7:
            return _Turn(start, start + call.steps, None)
        end = start + room
        return _Turn(start, end, call._replace(earliest=end, steps=call.steps - room))

    def clash_among(self, calls: list[Call]) -> list[Call]:
        """Only those that the clash needs, and none if they may all fit."""
        if self.may_fit(calls):
            return []
        for other in calls.copy():
            if not self.may_fit([each for each in calls if each is not other]):
                calls.remove(other)
        return calls

    def may_fit(self, calls: Sequence[Call]) -> bool:
        """Once the trials are used up, anything may."""
        soonest_due = tuple(sorted(calls, key=lambda call: call.latest))
        return self._fits(soonest_due, (-math.inf,) * self.size, set(), 0)

    def _fits(
        self, calls: tuple[Call, ...], free: tuple[float, ...], failed: set[object], depth: int
    ) -> bool:
        self.left -= 1
        if not calls or self.left < 0 or depth > MOST_TURNS:
            return True
        if (calls, free) in failed or any(self.end(call, free[0]) > call.latest for call in calls):
            return False
        turns = [self.turn(call, free[0]) for call in calls]
        first_end = min(turn.end for turn in turns)
        for place, turn in enumerate(turns):
            # It gains nothing by going next if another turn could be over before it begins.
            if turn.start < first_end:
                rest = (*calls[:place], *filter(None, [turn.left]), *calls[place + 1 :])
                if self._fits(rest, tuple(sorted([turn.end, *free[1:]])), failed, depth + 1):
                    return True
        failed.add((calls, free))
        return False
