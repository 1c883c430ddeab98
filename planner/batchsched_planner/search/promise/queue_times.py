"""A plan's ends in many scenarios, with one more order at any place of it.

Only the orders behind that place change, so only they are timed again. Orders that may yet come
are left out. A test holds these ends to the engine's.
"""

from typing import NamedTuple

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot
from batchsched_planner.engine.loop import Futures
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.playing import futures_of
from batchsched_planner.engine.timing import ready_at, released_at, true_run
from batchsched_planner.model.packed import PackedPlant, cleaning_of, pack, windows_of
from batchsched_planner.search.promise.places import Place


class Times(NamedTuple):
    """In steps. An order that is not in the plan starts and ends at 0."""

    starts: FloatArray  # (S, N)
    ends: FloatArray  # (S, N)
    cleaning: FloatArray  # (S, N) before each planned order

    def copied(self) -> "Times":
        return Times(*(array.copy() for array in self))


class _Queue(NamedTuple):
    unit: int
    tasks: IntArray
    product_before: int
    free_since: FloatArray  # (S,)
    now: float


class QueueTimer:
    def __init__(self, plan: FixedPlan, scenarios: Scenarios) -> None:
        plant, progress = plan.plant, plan.progress
        self._plan, scenarios = plan, progress.future(scenarios)
        ends = progress.ends(plant, scenarios)
        self._last_product, self._last_end = progress.last_on_units(plant, ends)
        self._packed = pack(plant, max(progress.now, self._last_end.max()))
        self._futures = futures_of(plant, scenarios)
        self.as_it_stands = Times(np.zeros_like(ends), ends, np.zeros_like(ends))
        for unit, sequence in enumerate(plan.sequences):
            self._time_from(Place(unit, 0), sequence, self.as_it_stands)

    def with_order(self, order: int, place: Place) -> Times:
        times, behind = self.as_it_stands.copied(), self._plan.sequences[place.unit]
        self._time_from(place, (order, *behind[place.position :]), times)
        return times

    def _time_from(self, place: Place, orders: tuple[int, ...], times: Times) -> None:
        unit, plan = place.unit, self._plan
        product, free_since = self._last_product[unit], self._last_end[:, unit]
        if place.position:
            before = plan.sequences[unit][place.position - 1]
            product, free_since = plan.plant.product[before], times.ends[:, before]
        tasks, now = np.array(orders, np.int64), float(plan.progress.now)
        queue = _Queue(int(unit), tasks, int(product), free_since.copy(), now)
        _time_queue(self._packed, self._futures, queue, times)


@hot
def _time_queue(plant: PackedPlant, futures: Futures, queue: _Queue, times: Times) -> None:
    unit, windows = queue.unit, windows_of(plant, queue.unit)
    for scenario in range(len(queue.free_since)):
        spells, batch_times = futures.spells[scenario, unit], futures.batch_times[scenario]
        product, end = queue.product_before, queue.free_since[scenario]
        for task in queue.tasks:
            cleaning = np.float64(max(cleaning_of(plant, unit, product, task), 0))
            released = released_at(plant, task, unit, queue.now)
            ready = ready_at(windows, spells, end, cleaning, released)
            start, end = true_run(windows, spells, ready, plant.modes[task, unit], batch_times)
            times.starts[scenario, task], times.ends[scenario, task] = start, end
            times.cleaning[scenario, task], product = cleaning, plant.tasks[task].product
