"""Removal and reinsertion (Christiaens and Vanden Berghe, 2020), where only the makespan counts.

With no due dates, releases or breaks, a unit's end is the sum of its cleaning and its campaigns.
So every place for an order can be priced at once, which the moves of `anneal.py` cannot do.
"""

from copy import deepcopy

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE
from batchsched.support.arrays import IntArray
from batchsched.support.compiled import in_threads
from batchsched_planner.search.annealing.memory import Shop
from batchsched_planner.search.annealing.tours import sequences_of
from batchsched_planner.search.cooling import geometric, replaced
from batchsched_planner.search.makespan.reinsertion import (
    BARRED,
    SCORE,
    Loads,
    MakespanShop,
    Rebuilder,
    rebuild,
)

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
    """The walkers, as `cooling.py` drives them."""

    def __init__(self, shop: Shop, tour: IntArray, rng: np.random.Generator, effort: float) -> None:
        self.shop, self.rng, self._tour = shop, rng, tour
        self._makespan_shop, (units, orders) = _makespan_shop_of(shop), shop.jobs.shape
        pairs = int(np.clip(effort / (2 * EFFORT_PER_PAIR * orders**2), 1, 64))
        self.count, self.epochs = 2 * pairs, EPOCHS
        self._walkers = [self._new_walker() for _ in range(self.count)]
        self._handicap = np.zeros(units)
        self._cool_to(0)

    def ranked(self) -> IntArray:
        """Each walker's best tour, the best first."""
        ranking = sorted(self._walkers, key=lambda walker: walker.best_score[0].item())
        return np.array([walker.best_tour for walker in ranking])

    def walk(self, effort: float) -> None:
        def run(walker: Rebuilder) -> None:
            rebuild(self._makespan_shop, walker, self._temperature, self._softness, int(effort))

        in_threads(run, self._walkers)

    def end_epoch(self, epoch: int) -> bool:
        # A unit that tends to end late is made to look later still, so that it sheds work.
        ends = np.array([walker.accepted.ends for walker in self._walkers]) / self._softness
        self._handicap += HANDICAP_STEP * np.clip(ends.mean(axis=0) - ends.mean(), -1, 1)
        self._handicap = self._handicap.clip(-MOST_HANDICAP, MOST_HANDICAP)
        for walker in self._walkers:
            walker.handicap[:] = self._handicap * self._softness

        smooth_makespans = np.logaddexp.reduce(ends + self._handicap, axis=1)
        for loser, winner in replaced(smooth_makespans, CULLED, self.rng):
            bad, good = self._walkers[loser], self._walkers[winner]
            bad.unit_of[:] = good.unit_of
            for source, trial, accepted in zip(good.accepted, bad.trial, bad.accepted, strict=True):
                trial[:] = accepted[:] = source
        self._cool_to((epoch + 1) / (EPOCHS - 1))
        return True

    def _cool_to(self, share: float) -> None:
        """By an order's time with its cleaning in the best schedule, less forbidden sequences."""
        shop = self.shop
        sum_of_ends = min(walker.best_score["sum_of_ends"][0] % BARRED for walker in self._walkers)
        per_order = (sum_of_ends - shop.last_end.sum()) / len(shop.task_of)
        per_order = float(max(per_order, shop.typical_duration))
        self._temperature = per_order * geometric(TEMPERATURE, share) / len(shop.last_end)
        self._softness = per_order * geometric(SOFTNESS, share)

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
