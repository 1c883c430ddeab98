"""A population of walkers, cooled together. Now and then the best replace the worst."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import in_threads, thread_count
from batchsched.tool.search.anneal import anneal
from batchsched.tool.search.memory import WALKER, AnnealingSettings, Samples, Shop, new_work

EFFORT_PER_SECOND = 250_000_000  # a first guess, for two cores
LONGEST_CALL = 100_000_000  # so that Ctrl-C is soon heard
TINY = 1e-5  # of a step's cost
MANY_LATE = 1 / 3  # of the orders
WARM_UP = 12  # epochs that only find the first temperature


class Cooling(NamedTuple):
    """Each range falls geometrically. None depends on the plant's scale of cost or time."""

    climbing: tuple[float, float]  # mean rise taken per move tried, in temperatures
    softness: tuple[float, float]  # of the makespan, in typical campaign lengths
    effort_per_pair: int  # that a walker should get, per orders²
    epochs: int = 150
    culled: float = 0.04  # share of the walkers replaced in each epoch
    only_ties: bool = False  # so cold that cleaning alone can rise or fall
    # With many orders late, a move at the head of a sequence delays them all. The head then
    # freezes while cheap moves at the tail still climb enough, so the walk must be hotter.
    climbing_if_late: tuple[float, float] | None = None


@dataclass
class Budget:
    """A fixed effort gives the same result everywhere. With a deadline it is only a guess."""

    effort: float
    deadline: float | None = None

    def next_effort(self, last: float, began: float, epochs_left: int) -> float:
        """For one epoch, by how long the last took. 0 once time is up."""
        if self.deadline is None:
            return last
        now = time.perf_counter()
        time_each = (self.deadline - now) / max(epochs_left, 1)
        return last * min(max(time_each / (now - began), 0.25), 2) * (time_each > 0)


class Population:
    def __init__(self, shop: Shop, samples: Samples, tours: IntArray, rng: np.random.Generator):
        self.shop, self.samples, self.rng = shop, samples, rng
        self._settle(tours)
        units, orders = shop.jobs.shape
        self._works = [new_work(orders, units, len(samples.sunk)) for _ in range(thread_count())]

    def _settle(self, tours: IntArray) -> None:
        self.tours, self.best_tours = tours.copy(), tours.copy()
        self.walkers = np.zeros(len(tours), WALKER)
        self.walkers["random"] = self.rng.integers(2**63, size=len(tours))
        self.walkers["best_faults"] = np.inf

    def compile(self) -> None:
        self._walk(AnnealingSettings(1.0, 1.0, 1.0), 0)

    def ranked(self) -> IntArray:
        """Each walker's best tour, the best first."""
        keys = [self.walkers[f"best_{name}"] for name in ("cleaning", "cost", "faults")]
        return self.best_tours[np.lexsort(keys)]

    def anneal(self, cooling: Cooling, budget: Budget) -> Iterator[float]:
        """Yield the share done after each epoch."""
        shop, orders = self.shop, self.shop.jobs.shape[1]
        pairs = int(np.clip(budget.effort / (2 * cooling.effort_per_pair * orders**2), 1, 128))
        self._settle(self.tours[np.arange(2 * pairs) % len(self.tours)])
        weight = float(shop.jobs["weight"][0].mean() + shop.makespan_weight)
        scale = shop.typical_duration * (weight or 1)
        temperature, fault_cost, tidiness = 0.01 * scale, 10 * scale, 0.0
        if cooling.only_ties:
            tidiness = TINY * (weight or 1) / shop.typical_duration
            temperature = 0.01 * tidiness * shop.typical_duration
        epochs = WARM_UP + cooling.epochs
        effort = budget.effort / epochs / len(self.walkers)

        for epoch in range(epochs):
            began, done = time.perf_counter(), max(epoch - WARM_UP, 0) / (cooling.epochs - 1)
            softness = shop.typical_duration * between(cooling.softness, done)
            self._walk(AnnealingSettings(temperature, softness, fault_cost, tidiness), effort)
            walkers = self.walkers
            left = walkers["best_cost"] + walkers["best_faults"]
            if not (left + cooling.only_ties * walkers["best_cleaning"]).all():
                return

            climbing = (walkers["climbed"].sum() + 0.1) / (walkers["moves"].sum() + 1)
            gain, most = (0.7, 3.0) if epoch < WARM_UP else (0.25, 1.15)
            hotter = cooling.climbing_if_late if walkers["late"].mean() > MANY_LATE else None
            wanted = (between(hotter or cooling.climbing, done) / climbing) ** gain
            temperature *= min(max(wanted, 1 / most**2), most)
            # Crossing forbidden sequences helps, as long as most walkers are clear of them.
            crossing = (walkers["faults"] > 0).mean() > 0.25
            fault_cost *= 1.5 if crossing or cooling.only_ties else 0.9
            if cooling.only_ties:
                temperature = min(temperature, 10 * tidiness * shop.typical_duration)
            fault_cost = min(max(fault_cost, 4 * temperature), 1e9 * scale)
            if epoch >= WARM_UP:
                self._cull(cooling.culled)
            yield (epoch + 1) / epochs

            if not (effort := budget.next_effort(effort, began, epochs - epoch - 1)):
                return

    def _walk(self, settings: AnnealingSettings, effort: float) -> None:
        edges = np.linspace(0, len(self.walkers), len(self._works) + 1).astype(int)
        calls = int(effort * len(self.walkers) / LONGEST_CALL) + 1

        def run(thread: int) -> None:
            mine = slice(edges[thread], edges[thread + 1])
            state = self.walkers[mine], self.tours[mine], self.best_tours[mine]
            anneal(
                self.shop, self.samples, self._works[thread], settings, int(effort / calls), *state
            )

        for _ in range(calls):
            in_threads(run, range(len(self._works)))

    def _cull(self, share: float) -> None:
        size = len(self.walkers)
        count = int(share * size + self.rng.random())
        ranking = np.argsort(self.walkers["energy"], kind="stable")
        self.tours[ranking[size - count :]] = self.tours[ranking[:count]]


def between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)
