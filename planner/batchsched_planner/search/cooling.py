"""The driver of every search. Times are in seconds.

A search is a row of phases. In each, some walkers are cooled together, in epochs. After an epoch
the temperature is steered, and the best walkers may take the place of the worst. Their number does
not depend on the cores, and so nor do the results.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.arrays import FloatArray
from batchsched.support.progress_bars import new_bar

LONGEST_CALL = 100_000_000  # of effort, so that Ctrl-C is soon heard
WARM_UP = 12  # epochs that only find the first temperature
MANY_FAULTY = 1 / 4  # of the walkers


class Walkers(Protocol):
    """One phase's hold on a compiled kernel."""

    count: int
    epochs: int

    def walk(self, effort: float) -> None:
        """Each walker spends this much."""

    def end_epoch(self, epoch: int) -> bool:
        """Get ready for the next. False if nothing is left to gain."""


class Phase(NamedTuple):
    begin: Callable[[float], Walkers]  # It is told how much effort to expect.
    share: float  # of the effort. The shares need not add up to 1.


class Search(Protocol):
    """It has compiled its kernels, so that doing so does not count against its time."""

    phases: list[Phase]

    def end_phase(self, walkers: Any) -> None:
        """Keep what they have found, for the next phase to begin from."""

    def ranked(self) -> list[Sequences]:
        """The best first."""


def run_phases(search: Search, effort: float, seconds: float | None, progress_bar: bool) -> bool:
    """True if Ctrl-C has cut it short. With `seconds`, the effort is a guess at what they allow."""
    all_shares, shares_spent = sum(phase.share for phase in search.phases), 0.0
    effort, began = effort / all_shares if seconds else effort, time.perf_counter()
    with new_bar(wanted=progress_bar, desc="planning", total=100, unit="%") as bar:
        for begin, share in search.phases:
            deadline = began + seconds * (shares_spent + share) / all_shares if seconds else None
            walkers = None
            try:
                walkers = begin(effort * share)
                for done in _epochs(walkers, effort * share, deadline):
                    bar.update(round(100 * (shares_spent + share * done) / all_shares) - bar.n)
                search.end_phase(walkers)
            except KeyboardInterrupt:
                if walkers:
                    search.end_phase(walkers)
                return True
            shares_spent += share
    return False


def _epochs(walkers: Walkers, effort: float, deadline: float | None) -> Iterator[float]:
    """Yield the share done after each."""
    effort = effort / walkers.epochs / walkers.count
    for epoch in range(walkers.epochs):
        began = time.perf_counter()
        calls = int(effort * walkers.count / LONGEST_CALL) + 1
        for _ in range(calls):
            walkers.walk(effort / calls)
        if not walkers.end_epoch(epoch):
            return
        yield (epoch + 1) / walkers.epochs
        if deadline is not None:
            now = time.perf_counter()
            if now >= deadline:
                return
            time_per_epoch = (deadline - now) / max(walkers.epochs - epoch - 1, 1)
            effort *= min(max(time_per_epoch / (now - began), 0.25), 2)


class Cooling(NamedTuple):
    """Each range falls geometrically. None depends on the plant's scale of cost or time."""

    climbing: tuple[float, float]  # mean rise taken per move tried, in temperatures
    softness: tuple[float, float]  # of the makespan, which each kernel smooths in its own way
    epochs: int = 60  # after the warm-up
    culled: float = 0.04  # share of the walkers replaced in each epoch
    only_ties: bool = False  # so cold that cleaning alone can rise or fall

    def share_cooled(self, epoch: int) -> float:
        return max(epoch - WARM_UP, 0) / (self.epochs - 1)


@dataclass
class Thermostat:
    """It steers the temperature, and the price of a broken rule."""

    temperature: float
    hottest: float
    delay_cost: float  # of a typical campaign's length
    fault_cost: float = 0.0

    def __post_init__(self) -> None:
        self.fault_cost = 10 * self.delay_cost

    def steer(self, cooling: Cooling, epoch: int, tallies: Any, unavoidable: float = 0) -> None:
        """Hotter if the walkers climbed less than is wanted, and colder if they climbed more."""
        climbing = (tallies["climbed"].sum() + 0.1) / (tallies["moves"].sum() + 1)
        gain, most = (0.7, 3.0) if epoch < WARM_UP else (0.25, 1.15)
        factor = (geometric(cooling.climbing, cooling.share_cooled(epoch)) / climbing) ** gain
        self.temperature = min(self.temperature * min(max(factor, 1 / most**2), most), self.hottest)
        # To pass through plans that break a rule helps, as long as most walkers break none.
        many_are_faulty = (tallies["faults"] > unavoidable).mean() > MANY_FAULTY
        self.fault_cost *= 1.5 if many_are_faulty or cooling.only_ties else 0.9
        self.fault_cost = min(max(self.fault_cost, 4 * self.temperature), 1e9 * self.delay_cost)


def replaced(energies: FloatArray, share: float, rng: np.random.Generator) -> list[tuple[int, int]]:
    """Each of the worst walkers, with the one from whose plan it is to go on."""
    count = int(share * len(energies) + rng.random())  # It is rounded up or down at random.
    ranking = np.argsort(energies, kind="stable").tolist()
    return list(zip(ranking[len(ranking) - count :], ranking[:count], strict=True))


def geometric(span: tuple[float, float], share: float) -> float:
    """The value at a share of the way from the span's first to its last, at a steady ratio."""
    first, last = span
    return float(first * (last / first) ** share)
