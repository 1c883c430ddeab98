"""Simulated annealing with a population of walkers, which are cooled together.

Time passes in epochs. After each, the temperature is steered so that the walkers climb as much as
`Cooling` asks, and the best walkers replace the worst.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import in_threads, thread_count
from batchsched_planner.search.annealing.anneal import anneal
from batchsched_planner.search.annealing.memory import (
    WALKER,
    AnnealingSettings,
    Samples,
    Shop,
    new_work,
)

EFFORT_PER_SECOND = 250_000_000  # a first guess, for two cores
LONGEST_CALL = 100_000_000  # so that Ctrl-C is soon heard
TIDINESS = 1e-5  # the price of a typical campaign's length of cleaning, in the cost of one step
MANY_LATE = 1 / 3  # of the orders
MANY_FAULTY = 1 / 4  # of the walkers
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
    # freezes while cheap moves at the tail still climb enough, so the search must be hotter.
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
        time_per_epoch = (self.deadline - now) / max(epochs_left, 1)
        if time_per_epoch <= 0:
            return 0.0
        return last * min(max(time_per_epoch / (now - began), 0.25), 2)


class Population:
    def __init__(self, shop: Shop, samples: Samples, tours: IntArray, rng: np.random.Generator):
        self.shop, self.samples, self.rng = shop, samples, rng
        self._start_from(tours)
        units, orders = shop.jobs.shape
        self._works = [new_work(orders, units, len(samples.sunk)) for _ in range(thread_count())]
        self._step_cost = float(shop.jobs["weight"][0].mean() + shop.plant.makespan_weight) or 1
        self._campaign_cost = shop.typical_duration * self._step_cost  # of that much delay

    def compile(self) -> None:
        """Compile now, so that it does not count against the search's time."""
        self._run_epoch(AnnealingSettings(temperature=1.0, softness=1.0, fault_cost=1.0), effort=0)

    def ranked(self) -> IntArray:
        """Each walker's best tour, the best first: by faults, then cost, then cleaning."""
        keys = [self.walkers[name] for name in ("best_cleaning", "best_cost", "best_faults")]
        return self.best_tours[np.lexsort(keys)]

    def anneal(self, cooling: Cooling, budget: Budget) -> Iterator[float]:
        """Yield the share done after each epoch."""
        # With one or two orders, a walker's effort would be gone before its first move.
        orders = max(len(self.shop.task_of), 3)
        pairs = int(np.clip(budget.effort / (2 * cooling.effort_per_pair * orders**2), 1, 128))
        self._start_from(self.tours[np.arange(2 * pairs) % len(self.tours)])
        settings = self._first_settings(cooling)
        epochs = WARM_UP + cooling.epochs
        effort = budget.effort / epochs / len(self.walkers)

        for epoch in range(epochs):
            began = time.perf_counter()
            share_cooled = max(epoch - WARM_UP, 0) / (cooling.epochs - 1)
            softness = self.shop.typical_duration * geometric(cooling.softness, share_cooled)
            self._run_epoch(settings._replace(softness=softness), effort)
            if self._cannot_improve(cooling):
                return

            is_warming_up = epoch < WARM_UP
            temperature = self._next_temperature(settings, cooling, share_cooled, is_warming_up)
            fault_cost = self._next_fault_cost(settings.fault_cost, cooling, temperature)
            settings = settings._replace(temperature=temperature, fault_cost=fault_cost)
            if not is_warming_up:
                self._cull(cooling.culled)
            yield (epoch + 1) / epochs

            effort = budget.next_effort(effort, began, epochs - epoch - 1)
            if not effort:
                return

    def _start_from(self, tours: IntArray) -> None:
        self.tours, self.best_tours = tours.copy(), tours.copy()
        self.walkers = np.zeros(len(tours), WALKER)
        self.walkers["random"] = self.rng.integers(2**63, size=len(tours))
        self.walkers["best_faults"] = np.inf

    def _first_settings(self, cooling: Cooling) -> AnnealingSettings:
        duration = self.shop.typical_duration
        if cooling.only_ties:
            tidiness = TIDINESS * self._step_cost / duration
            temperature = 0.01 * tidiness * duration
        else:
            tidiness = 0.0
            temperature = 0.01 * self._campaign_cost
        softness = duration * cooling.softness[0]
        return AnnealingSettings(temperature, softness, 10 * self._campaign_cost, tidiness)

    def _run_epoch(self, settings: AnnealingSettings, effort: float) -> None:
        """Each walker spends `effort`. The walkers are shared out among the threads."""
        edges = np.linspace(0, len(self.walkers), len(self._works) + 1).astype(int)
        calls = int(effort * len(self.walkers) / LONGEST_CALL) + 1

        def run(thread: int) -> None:
            rows = slice(edges[thread], edges[thread + 1])
            anneal(
                self.shop,
                self.samples,
                self._works[thread],
                settings,
                int(effort / calls),
                self.walkers[rows],
                self.tours[rows],
                self.best_tours[rows],
            )

        for _ in range(calls):
            in_threads(run, range(len(self._works)))

    def _cannot_improve(self, cooling: Cooling) -> bool:
        """Some walker has brought all that is being minimised to 0."""
        left = self.walkers["best_cost"] + self.walkers["best_faults"]
        if cooling.only_ties:
            left += self.walkers["best_cleaning"]
        return bool((left == 0).any())

    def _next_temperature(
        self, last: AnnealingSettings, cooling: Cooling, share_cooled: float, is_warming_up: bool
    ) -> float:
        """Higher if the walkers climbed less than is wanted, and lower if they climbed more."""
        walkers = self.walkers
        climbing = (walkers["climbed"].sum() + 0.1) / (walkers["moves"].sum() + 1)
        wanted = cooling.climbing
        if cooling.climbing_if_late and walkers["late_share"].mean() > MANY_LATE:
            wanted = cooling.climbing_if_late
        gain, largest_factor = (0.7, 3.0) if is_warming_up else (0.25, 1.15)
        factor = (geometric(wanted, share_cooled) / climbing) ** gain
        temperature = last.temperature * min(max(factor, 1 / largest_factor**2), largest_factor)
        if cooling.only_ties:
            return min(temperature, 10 * last.tidiness * self.shop.typical_duration)
        return temperature

    def _next_fault_cost(self, last: float, cooling: Cooling, temperature: float) -> float:
        """To pass through plans that break a rule helps, as long as most walkers break none."""
        unavoidable = self.walkers["best_faults"].min() if self.shop.faults_per_miss else 0
        many_are_faulty = (self.walkers["faults"] > unavoidable).mean() > MANY_FAULTY
        fault_cost = last * (1.5 if many_are_faulty or cooling.only_ties else 0.9)
        return min(max(fault_cost, 4 * temperature), 1e9 * self._campaign_cost)

    def _cull(self, share: float) -> None:
        """The worst walkers go on from the tours of the best."""
        size = len(self.walkers)
        count = int(share * size + self.rng.random())  # It is rounded up or down at random.
        ranking = np.argsort(self.walkers["energy"], kind="stable")
        self.tours[ranking[size - count :]] = self.tours[ranking[:count]]


def geometric(span: tuple[float, float], share: float) -> float:
    """The value at a share of the way from the span's first to its last, at a steady ratio."""
    first, last = span
    return float(first * (last / first) ** share)
