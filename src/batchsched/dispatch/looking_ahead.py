"""One episode of `lookahead`: the policy proposes, and a few rollouts may overrule it."""

import time
from functools import lru_cache

import numpy as np

from batchsched.dispatch.episodes import LAST_END, Futures, futures_of
from batchsched.dispatch.imagining import Sketch, choose_with_care
from batchsched.dispatch.layout import new_state
from batchsched.dispatch.rollouts import Dispatcher, Episode
from batchsched.plant import Plant
from batchsched.scenarios import draw_scenarios
from batchsched.simulator import Observation
from batchsched.support.arrays import FloatArray

POOL, SPELLS = 61, 32  # training scenarios, and the breakdowns of a unit in each
SAMPLES = 8
CLOSE = 1.5  # a choice whose score leads by more is not doubted
MOST_LEFT = 200  # orders; with more, rollouts are slow, and their noise hides one choice's effect


@lru_cache(maxsize=4)
def _pool(plant: Plant) -> Futures:
    pool = futures_of(plant, draw_scenarios(plant, POOL, stream="training"))
    return pool._replace(spells=pool.spells[:, :, :SPELLS].copy())


class LookingAhead(Episode):
    """`seconds` counts the rule and its rollouts, without the Python around them."""

    def __init__(self, dispatcher: Dispatcher, weights: FloatArray) -> None:
        super().__init__(dispatcher, weights)
        plant, pool, self.seconds = self.plant, _pool(self.plant), 0.0
        first_of_row = np.full(len(plant.orders) + 1, -1)
        for row in plant._floor.demand:
            first_of_row[row.orders] = row.orders[0]
        self._sketch = Sketch(
            pool,
            Futures._make([*(each[:1].copy() for each in pool[:-2]), *pool[-2:]]),
            new_state(plant, dispatcher.model),
            np.zeros((LAST_END + 1, len(plant.units))),
            np.zeros(len(plant.orders), np.int64),
            np.zeros((2, 2 * len(plant.units)), np.int64),
            first_of_row,
            np.r_[plant.weight, plant.makespan_weight, plant._floor.cleaning_weight].astype(float),
        )

    def _choose(self, seen: Observation) -> None:
        to_come = sum(max(row.until - seen.time, 0) / row.every for row in self.plant._floor.demand)
        few_left = seen.waiting.sum() + to_come <= MOST_LEFT
        samples = (SAMPLES if self.plant.uncertain else 1) * int(few_left)
        known = seen.running.astype(np.int64), seen.due.astype(np.int64)
        began = time.perf_counter()
        if samples:
            choose_with_care(*self._fixed, float(seen.time), self._sketch, *known, samples, CLOSE)
        else:
            super()._choose(seen)
        self.seconds += time.perf_counter() - began
