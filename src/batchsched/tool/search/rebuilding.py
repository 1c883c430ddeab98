"""Removal and reinsertion (Christiaens and Vanden Berghe, 2020), where only the makespan counts.

With no due dates, releases or breaks, a unit's end is the sum of its cleaning and its campaigns.
So every place for an order can be priced at once, which the general walk cannot do.
"""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from batchsched.plant import FORBIDDEN, NO_DUE_DATE
from batchsched.support.arrays import IntArray
from batchsched.support.compiled import in_threads
from batchsched.tool.search.memory import Shop
from batchsched.tool.search.population import LONGEST_CALL, Budget, between
from batchsched.tool.search.reinsertion import BARRED, Loads, rebuild
from batchsched.tool.search.tours import sequences_of

# Each range falls geometrically, and is in what one order takes with its cleaning.
TEMPERATURE, SOFTNESS = (0.19, 0.06), (3.0, 0.7)
EPOCHS, CULLED, EFFORT_PER_PAIR = 100, 0.05, 20_000  # as in `Cooling`


def only_the_makespan_counts(shop: Shop) -> bool:
    jobs, units = shop.jobs, len(shop.last_end)
    timeless = ((jobs["due"] >= NO_DUE_DATE) | (jobs["weight"] == 0)).all()
    waits = (jobs["earliest"] > np.maximum(shop.last_end, 0)[:, None]).any()
    plain = not (waits or shop.needs_engine_timing or shop.cleaning_weight)
    large = (
        units > 1 and jobs.shape[1] > 15 and shop.cleaning_tables.any()
    )  # else the walk does well
    return bool(timeless and plain and large and shop.makespan_weight)


class Rebuilders:
    """A population as in `population.py`, with the same two methods."""

    def __init__(self, shop: Shop, tour: IntArray, rng: np.random.Generator) -> None:
        self.shop, self.rng, self._tour = shop, rng, tour
        tables = np.where(shop.cleaning_tables == FORBIDDEN, BARRED, shop.cleaning_tables)
        tables = np.pad(tables, [(0, 0), (0, 0), (0, 1)]).astype(
            np.int32
        )  # nothing follows the end
        # With the transpose, the times into a product lie side by side too.
        self._tables = np.stack([tables, tables.transpose(0, 2, 1)], axis=1)
        self._duration = np.ascontiguousarray(shop.jobs["duration"].T)
        self._product = shop.jobs["product"][0].astype(np.uint32)
        self._walkers = [self._new_walker()]
        self._run(self._walkers[0], 1.0, 1.0, 0)

    def _new_walker(self) -> Loads:
        shop, (units, count) = self.shop, self.shop.jobs.shape
        orders, nothing = np.zeros((2, units, count + 2), np.uint32), self._tables.shape[-1] - 1
        products, unit_of = np.full_like(orders, nothing), np.zeros(count, np.int64)
        lengths, ends = np.zeros((2, units), np.int64), np.zeros((2, units))
        for unit, sequence in enumerate(map(list, sequences_of(self._tour, np.arange(count)))):
            chain = np.r_[shop.last_product[unit], self._product[sequence]].astype(int)
            orders[:, unit, 1 : len(chain)], products[:, unit, : len(chain)] = sequence, chain
            cleaning = self._tables[shop.cleaning_table[unit], 0, chain[:-1], chain[1:]]
            ends[:, unit] = (
                shop.last_end[unit] + cleaning.sum() + self._duration[sequence, unit].sum()
            )
            lengths[:, unit], unit_of[sequence] = len(sequence), unit
        scratch = np.zeros(units, np.int64), np.zeros(count, np.uint32)
        best = self._tour.copy(), np.array([ends.max(), ends[0].sum()])
        random = self.rng.integers(2**63, size=1).astype(np.uint64)
        return Loads(
            orders, products, lengths, ends, unit_of, *scratch, *best, random, np.zeros(units)
        )

    def _run(self, walker: Loads, temperature: float, softness: float, effort: int) -> None:
        shop = self.shop
        rebuild(
            self._tables,
            shop.cleaning_table,
            self._duration,
            self._product,
            shop.units_of,
            shop.unit_count,
            shop.exponentials,
            walker,
            temperature,
            softness,
            effort,
        )

    def ranked(self) -> IntArray:
        return np.array(
            [each.best for each in sorted(self._walkers, key=lambda w: tuple(w.best_ends))]
        )

    def anneal(self, budget: Budget) -> Iterator[float]:
        shop, count = self.shop, self.shop.jobs.shape[1]
        pairs = int(np.clip(budget.effort / (2 * EFFORT_PER_PAIR * count**2), 1, 64))
        self._walkers = walkers = [self._new_walker() for _ in range(2 * pairs)]
        handicap = np.zeros(len(shop.last_end))
        effort = budget.effort / EPOCHS / len(walkers)
        for epoch in range(EPOCHS):
            began, done = time.perf_counter(), epoch / (EPOCHS - 1)
            # What an order takes, with its cleaning, in the best schedule so far.
            each = min(w.best_ends[1] % BARRED for w in walkers) - shop.last_end.sum()
            each = max(each / count, shop.typical_duration)
            temperature, softness = (each * between(ends, done) for ends in (TEMPERATURE, SOFTNESS))
            calls = int(effort * len(walkers) / LONGEST_CALL) + 1
            step = partial(
                self._run,
                temperature=temperature / len(shop.last_end),
                softness=softness,
                effort=int(effort / calls),
            )
            for _ in range(calls):
                in_threads(step, walkers)
            ends = np.mean([w.ends[1] for w in walkers], axis=0)
            handicap += 0.1 * np.clip((ends - ends.mean()) / softness, -1, 1)
            handicap.clip(-2, 2, out=handicap)
            for walker in walkers:
                walker.handicap[:] = handicap * softness
            ranking = sorted(
                walkers, key=lambda w: np.logaddexp.reduce(w.ends[1] / softness + handicap)
            )
            for good, bad in zip(
                ranking[: int(CULLED * len(walkers) + self.rng.random())],
                ranking[::-1],
                strict=False,
            ):
                for source, target in zip(good[:5], bad[:5], strict=True):
                    target[:] = source
            yield (epoch + 1) / EPOCHS
            effort = budget.next_effort(effort, began, EPOCHS - epoch - 1)
            if not effort:
                return
