"""The time that a whole plan may take, which all of its searches and trials share."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import TypeVar

from numba.core import event

from batchsched.support.errors import InputError

LEAST_LIMIT = 0.5  # seconds. Even the shortest search has this long to try its deadlines.
LEAST_TO_SHARE = 0.1  # seconds, for the searches that must be made although time is up
AMPLE_SECONDS = 10.0  # With fewer, schedules are tried in fewer scenarios, in proportion.
FEWEST_SCENARIOS = 500  # With fewer, a chance of 5% cannot be told from one of 7%.

Item = TypeVar("Item")

_compiling = event.TimingListener()
event.register("numba:compiler_lock", _compiling)  # It is also held while the cache is read.


def time_at_work() -> float:
    """In seconds, on a clock that stands still while numba compiles."""
    return perf_counter() - (float(_compiling.duration) if _compiling.done else 0.0)


class SearchClock:
    """Without `seconds` it limits nothing. Each search then has a fixed effort, and repeats."""

    def __init__(self, seconds: float | None = None) -> None:
        if seconds is not None and not 0 < seconds < math.inf:
            raise InputError(f"seconds must be more than 0, not {seconds}.")
        self.seconds = seconds
        self.interrupted = False  # by Ctrl-C
        self._end = time_at_work() + max(seconds or math.inf, LEAST_LIMIT)

    @property
    def is_over(self) -> bool:
        """If so, whatever a plan can do without is left out."""
        return self.interrupted or self._left <= 0

    def seconds_for(self, share: float) -> float | None:
        """A share of the time that is left."""
        return self.seconds and share * min(max(self._left, LEAST_TO_SHARE), self.seconds)

    def scenarios_for_trials(self, wanted: int) -> int:
        affordable = wanted * (self.seconds or math.inf) / AMPLE_SECONDS
        return int(min(max(affordable, FEWEST_SCENARIOS), wanted))

    def in_time(self, items: Iterable[Item], share: float = 1.0) -> Iterator[Item]:
        """The first item, and then more until a share of the time that is left has passed."""
        end = time_at_work() + share * self._left
        for item in items:
            yield item
            if self.interrupted or time_at_work() >= end:
                return

    @contextmanager
    def part(self, share: float) -> Iterator[None]:
        """Within it, there is only a share of the time that is left."""
        whole = self.seconds, self._end
        self.seconds, self._end = self.seconds_for(share), time_at_work() + share * self._left
        try:
            yield
        finally:
            self.seconds, self._end = whole

    @property
    def _left(self) -> float:
        return self._end - time_at_work()
