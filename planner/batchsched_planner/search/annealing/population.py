"""The walkers of simulated annealing on one stage, as `cooling.py` drives them."""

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
from batchsched_planner.search.cooling import WARM_UP, Cooling, Thermostat, geometric, replaced

TIDINESS = 1e-5  # the price of a typical campaign's length of cleaning, in the cost of one step
MANY_LATE = 1 / 3  # of the orders


class Annealing(NamedTuple):
    cooling: Cooling  # Its softness is in typical campaign lengths.
    effort_per_pair: int  # of orders, for one walker. More effort goes to more walkers.
    # With many orders late, a move at the head of a sequence delays them all. The head then
    # freezes while cheap moves at the tail still climb enough, so the search must be hotter.
    climbing_if_late: tuple[float, float] | None = None


class Population:
    def __init__(
        self,
        shop: Shop,
        samples: Samples,
        annealing: Annealing,
        tours: IntArray,
        rng: np.random.Generator,
        effort: float,
    ) -> None:
        self.shop, self.samples, self.annealing, self.rng = shop, samples, annealing, rng
        cooling, (units, orders) = annealing.cooling, shop.jobs.shape
        # With one or two orders, a walker's effort would be gone before its first move.
        pairs = effort / (2 * annealing.effort_per_pair * max(orders, 3) ** 2)
        self.count, self.epochs = 2 * int(np.clip(pairs, 1, 128)), WARM_UP + cooling.epochs
        self.tours = tours[np.arange(self.count) % len(tours)]
        self.best_tours, self.walkers = self.tours.copy(), np.zeros(self.count, WALKER)
        self.walkers["random"] = rng.integers(2**63, size=self.count)
        self.walkers["best_faults"] = np.inf
        self._works = [new_work(orders, units, len(samples.sunk)) for _ in range(thread_count())]

        duration = shop.typical_duration
        step_cost = float(shop.jobs["weight"][0].mean() + shop.plant.makespan_weight) or 1
        self._tidiness = TIDINESS * step_cost / duration if cooling.only_ties else 0.0
        scale = (self._tidiness or step_cost) * duration
        hottest = 10 * scale if cooling.only_ties else np.inf
        self._thermostat = Thermostat(0.01 * scale, hottest, step_cost * duration)
        self._softness = duration * cooling.softness[0]

    def ranked(self) -> IntArray:
        """Each walker's best tour, the best first: by faults, then cost, then cleaning."""
        keys = [self.walkers[name] for name in ("best_cleaning", "best_cost", "best_faults")]
        return self.best_tours[np.lexsort(keys)]

    def walk(self, effort: float) -> None:
        edges = np.linspace(0, self.count, len(self._works) + 1).astype(int)
        temperature, fault_cost = self._thermostat.temperature, self._thermostat.fault_cost
        settings = AnnealingSettings(temperature, self._softness, fault_cost, self._tidiness)

        def run(thread: int) -> None:
            rows = slice(edges[thread], edges[thread + 1])
            own = self.walkers[rows], self.tours[rows], self.best_tours[rows]
            anneal(self.shop, self.samples, self._works[thread], settings, int(effort), *own)

        in_threads(run, range(len(self._works)))

    def end_epoch(self, epoch: int) -> bool:
        walkers, (cooling, _, climbing_if_late) = self.walkers, self.annealing
        left = walkers["best_cost"] + walkers["best_faults"]
        if (left + cooling.only_ties * walkers["best_cleaning"] == 0).any():
            return False
        if climbing_if_late and walkers["late_share"].mean() > MANY_LATE:
            cooling = cooling._replace(climbing=climbing_if_late)
        unavoidable = walkers["best_faults"].min() if self.shop.faults_per_miss else 0
        self._thermostat.steer(cooling, epoch, walkers, unavoidable)
        softness = geometric(cooling.softness, cooling.share_cooled(epoch + 1))
        self._softness = self.shop.typical_duration * softness
        if epoch >= WARM_UP:
            for loser, winner in replaced(walkers["energy"], cooling.culled, self.rng):
                self.tours[loser] = self.tours[winner]
        return True
