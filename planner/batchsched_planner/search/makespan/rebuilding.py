"""Removal and reinsertion (Christiaens and Vanden Berghe, 2020), where only the makespan counts.

With no due dates, releases or breaks, a unit's end is the sum of its cleaning and its campaigns.
So every place for an order can be priced at once, which the moves of `anneal.py` cannot do.
"""

import time
from collections.abc import Iterator
from copy import deepcopy

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import in_threads
from batchsched_planner.search.annealing.memory import Shop
from batchsched_planner.search.annealing.population import LONGEST_CALL, Budget, geometric
from batchsched_planner.search.makespan.reinsertion import (
    BARRED,
    SCORE,
    Loads,
    MakespanShop,
    Rebuilder,
    rebuild,
)
from batchsched_planner.search.tours import sequences_of

# Each range falls geometrically, and is in what one order takes with its cleaning.
TEMPERATURE = (0.19, 0.06)
SOFTNESS = (3.0, 0.7)
EPOCHS = 100  # steps of cooling
CULLED = 0.05  # the share of the walkers that is replaced in each epoch
EFFORT_PER_PAIR = 20_000  # of orders, for one walker. More effort goes to more walkers.
FEW_ORDERS = 15
HANDICAP_STEP = 0.1  # the most that a unit's handicap changes at a time, in softnesses
MOST_HANDICAP = 2  # either way, in softnesses


def only_the_makespan_counts(shop: Shop) -> bool:
    """And rebuilding pays: with few orders, one unit or no cleaning, plain annealing does well."""
    plant, jobs = shop.plant, shop.jobs
    units, orders = jobs.shape
    none_can_be_late = ((jobs["due"] >= NO_DUE_DATE) | (jobs["weight"] == 0)).all()
    has_releases = (jobs["earliest"] > np.maximum(shop.last_end, 0)[:, None]).any()
    ends_are_sums = not (has_releases or shop.needs_engine_timing)
    only_makespan = plant.makespan_weight and none_can_be_late and not plant.cleaning_weight
    pays = units > 1 and orders > FEW_ORDERS and plant.cleaning_tables.any()
    return bool(only_makespan and ends_are_sums and pays)


class Rebuilders:
    """A population as in `population.py`, with the same methods `ranked` and `anneal`."""

    def __init__(self, shop: Shop, tour: IntArray, rng: np.random.Generator) -> None:
        self.shop, self.rng, self._tour = shop, rng, tour
        self._makespan_shop = _makespan_shop_of(shop)
        self._walkers = [self._new_walker()]
        # A call without effort compiles the code before the search's clock starts.
        rebuild(self._makespan_shop, self._walkers[0], 1.0, 1.0, 0)

    def ranked(self) -> IntArray:
        """Each walker's best tour, the best first."""
        ranking = sorted(self._walkers, key=lambda walker: walker.best_score[0].item())
        return np.array([walker.best_tour for walker in ranking])

    def anneal(self, budget: Budget) -> Iterator[float]:
        """Yield the share done after each epoch."""
        units, orders = self.shop.jobs.shape
        pairs = int(np.clip(budget.effort / (2 * EFFORT_PER_PAIR * orders**2), 1, 64))
        self._walkers = [self._new_walker() for _ in range(2 * pairs)]
        handicap = np.zeros(units)
        effort = budget.effort / EPOCHS / len(self._walkers)
        for epoch in range(EPOCHS):
            began = time.perf_counter()
            share_done = epoch / (EPOCHS - 1)
            time_per_order = self._time_per_order()
            temperature = time_per_order * geometric(TEMPERATURE, share_done) / units
            softness = time_per_order * geometric(SOFTNESS, share_done)
            self._run_epoch(temperature, softness, effort)
            handicap = self._steer_handicap(handicap, softness)
            self._cull(handicap, softness)
            yield (epoch + 1) / EPOCHS
            effort = budget.next_effort(effort, began, EPOCHS - epoch - 1)
            if not effort:
                return

    def _time_per_order(self) -> float:
        """With its cleaning, in the best schedule so far. Forbidden sequences are left out."""
        shop = self.shop
        sum_of_ends = min(walker.best_score["sum_of_ends"][0] % BARRED for walker in self._walkers)
        return max((sum_of_ends - shop.last_end.sum()) / len(shop.task_of), shop.typical_duration)

    def _run_epoch(self, temperature: float, softness: float, effort: float) -> None:
        calls = int(effort * len(self._walkers) / LONGEST_CALL) + 1

        def run(walker: Rebuilder) -> None:
            rebuild(self._makespan_shop, walker, temperature, softness, int(effort / calls))

        for _ in range(calls):
            in_threads(run, self._walkers)

    def _steer_handicap(self, handicap: FloatArray, softness: float) -> FloatArray:
        """A unit that tends to end late is made to look later still, so that it sheds work."""
        ends = np.mean([walker.accepted.ends for walker in self._walkers], axis=0)
        handicap = handicap + HANDICAP_STEP * np.clip((ends - ends.mean()) / softness, -1, 1)
        handicap = handicap.clip(-MOST_HANDICAP, MOST_HANDICAP)
        for walker in self._walkers:
            walker.handicap[:] = handicap * softness
        return handicap

    def _cull(self, handicap: FloatArray, softness: float) -> None:
        """The worst walkers go on from the plans of the best."""

        def smooth_makespan(walker: Rebuilder) -> float:
            return np.logaddexp.reduce(walker.accepted.ends / softness + handicap)

        ranking = sorted(self._walkers, key=smooth_makespan)
        count = int(CULLED * len(ranking) + self.rng.random())
        for good, bad in zip(ranking[:count], reversed(ranking), strict=False):
            bad.unit_of[:] = good.unit_of
            for source, trial, accepted in zip(good.accepted, bad.trial, bad.accepted, strict=True):
                trial[:] = accepted[:] = source

    def _new_walker(self) -> Rebuilder:
        units, orders = self.shop.jobs.shape
        sequences = [list(sequence) for sequence in sequences_of(self._tour, np.arange(orders))]
        unit_of = np.zeros(orders, np.int64)
        for unit, sequence in enumerate(sequences):
            unit_of[sequence] = unit
        loads = self._loads_of(sequences)
        return Rebuilder(
            trial=deepcopy(loads),
            accepted=loads,
            unit_of=unit_of,
            touched=np.zeros(units, bool),
            removed=np.zeros(orders, np.uint32),
            best_tour=self._tour.copy(),
            best_score=np.array([(loads.ends.max(), loads.ends.sum())], SCORE),
            random=self.rng.integers(2**63, size=1).astype(np.uint64),
            handicap=np.zeros(units),
        )

    def _loads_of(self, sequences: list[list[int]]) -> Loads:
        shop = self._makespan_shop
        orders, units = shop.duration.shape
        end_of_sequence = shop.cleaning.shape[-1] - 1
        loads = Loads(
            orders=np.zeros((units, orders + 2), np.uint32),
            products=np.full((units, orders + 2), end_of_sequence, np.uint32),
            lengths=np.array([len(sequence) for sequence in sequences], np.int64),
            ends=np.zeros(units),
        )
        for unit, sequence in enumerate(sequences):
            products = np.r_[self.shop.last_product[unit], shop.product_of[sequence]].astype(int)
            loads.orders[unit, 1 : len(products)] = sequence
            loads.products[unit, : len(products)] = products
            cleaning = shop.cleaning[shop.table_of[unit], products[:-1], products[1:]].sum()
            processing = shop.duration[sequence, unit].sum()
            loads.ends[unit] = self.shop.last_end[unit] + cleaning + processing
        return loads


def _makespan_shop_of(shop: Shop) -> MakespanShop:
    tables = shop.plant.cleaning_tables
    tables = np.where(tables == FORBIDDEN, BARRED, tables)
    tables = np.pad(tables, [(0, 0), (0, 0), (0, 1)])  # The end of a sequence needs no cleaning.
    return MakespanShop(
        cleaning=np.ascontiguousarray(tables, np.int32),
        cleaning_into=np.ascontiguousarray(tables.transpose(0, 2, 1), np.int32),
        table_of=shop.plant.units["cleaning_table"].astype(np.uint32),
        duration=np.ascontiguousarray(shop.jobs["duration"].T),
        product_of=shop.jobs["product"][0].astype(np.uint32),
        units_of=shop.units_of,
        unit_count=shop.unit_count,
        exponentials=shop.exponentials,
    )
