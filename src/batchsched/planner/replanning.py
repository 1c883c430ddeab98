"""Planning again from the last plan at each piece of news, at a fixed effort."""

import time
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from batchsched.floor.disruptions import NEVER
from batchsched.planner.layout import WALKER, Climate, Shop, new_work, no_samples, shop_of
from batchsched.planner.problem import Problem, Sequences
from batchsched.planner.search import default_effort, search
from batchsched.planner.tours import sequences_of, tour_of
from batchsched.planner.walk import walk
from batchsched.plant import FORBIDDEN, Plant
from batchsched.scenarios import generator
from batchsched.simulator import Observation
from batchsched.support.arrays import IntArray
from batchsched.timing.plain import cleaning_time, open_places

EFFORT_PER_ORDER = 1500  # for each order that waits, at each piece of news
MOST_EFFORT = 400_000
FOCUS = 4  # slots of each unit: what comes later will be planned again before it matters
TEMPERATURES = (0.003, 0.05, 0.01, 0.002)  # in typical campaigns, at the mean weight


class Margins(NamedTuple):
    stretch: float = 1.0  # of every duration
    end_price: float = 0.0  # of each step until a unit ends, against the mean weight
    haste: float = 0.0  # the same, until each order ends


NO_MARGINS = Margins()


@lru_cache(maxsize=4)
def _start(plant: Plant, stretch: float) -> tuple[Shop, Sequences]:
    """The shop with every order that may come, and the plan for the order book."""
    # Hard times hold at nominal times, so a plant with any is planned at those.
    stretch = 1 if plant._floor.has_hard_times else stretch
    problem = Problem.nominal(plant)
    problem = replace(problem, duration=stretch * problem.duration)
    effort = min(default_effort(plant.booked), 5e8)
    first = search(problem, None, generator(0, "search"), effort=effort).sequences
    return shop_of(replace(problem, orders=np.arange(len(plant.orders)))), first


class Replanner:
    """One episode. `seconds` counts the search alone, without the Python around it."""

    def __init__(self, plant: Plant, margins: Margins = NO_MARGINS, effort: float = 1) -> None:
        shop, first = _start(plant, margins.stretch)
        self.plant, self.wake, self.seconds = plant, 0.0, 0.0
        end_price, haste = (float(price * plant.weight.mean()) for price in margins[1:])
        self._shop = shop._replace(jobs=shop.jobs.copy(), end_price=end_price, haste=haste)
        self._plan, self._stretch, self._effort = (
            [list(each) for each in first],
            margins.stretch,
            effort,
        )
        self._work = new_work(len(plant.orders), len(plant.units), 0)
        self._walker = np.zeros(1, WALKER)
        self._heard: tuple[bytes, ...] = ()
        self._stale = margins != NO_MARGINS
        self._known = np.arange(len(plant.orders)) < plant.booked

    def control(self, seen: Observation) -> IntArray:
        news = tuple(each.tobytes() for each in (seen.completion, seen.due, seen.down))
        as_planned = not self._heard and np.array_equal(seen.due, self.plant.due)
        self._stale |= news != self._heard and self.plant.uncertain and not as_planned
        if news == self._heard and seen.time < self.wake:
            return seen.running
        self._heard, self.wake, control = news, np.inf, seen.running.copy()
        asking = np.flatnonzero(seen.free & ~seen.down).tolist()
        if self._stale and asking and seen.waiting.any():  # news can wait until a unit has a choice
            self._plan_again(seen)
        for unit in (unit for unit in asking if self._plan[unit]):
            begins = self._begins(seen, self._plan[unit][0], unit, control)
            if begins > seen.time:
                self.wake = min(self.wake, begins)
            else:
                control[unit] = self._plan[unit].pop(0)
        return control

    def _begins(self, seen: Observation, order: int, unit: int, control: IntArray) -> float:
        """When the unit must commit to the order. Any sooner would only forgo news."""
        plant, floor = self.plant, self.plant._floor
        cleaning = cleaning_time(plant, order, unit, seen.last_product[unit])
        if cleaning == FORBIDDEN:
            return np.inf
        if floor.demand and seen.time < floor.demand[0].until and plant.has_forbidden_sequences:
            held = np.where(
                control == plant.idle, seen.last_product, plant.product[control % plant.idle]
            )
            hard = not {*floor.deadlines, *floor.fixed_starts}.isdisjoint(self._plan[unit])
            before, held[unit] = self._open_to_demand(held), plant.product[order]
            if not hard and self._open_to_demand(held) < before:
                return floor.demand[0].until
        ready = max(plant.release[order] - cleaning, plant.unit_release[unit], seen.time)
        return max(ready, floor.calendar(unit).window_after(ready, 0)[0])

    def _open_to_demand(self, last_product: IntArray) -> int:
        """How many rows of demand could bring an order that has something to follow."""
        plant = self.plant
        new = np.array([row.orders[0] for row in plant._floor.demand])
        found = np.zeros(len(new), bool)
        for unit, sequence in enumerate(self._plan):
            before = np.r_[last_product[unit], plant.product[sequence]][:, None]
            found |= plant.can_make[new, unit] & (cleaning_time(plant, new, unit, before) >= 0).any(
                0
            )
            if found.all():
                break
        return int(found.sum())

    def _plan_again(self, seen: Observation) -> None:
        plant, shop, now = self.plant, self._shop, seen.time
        left = np.maximum(seen.last_end - now, 1) * (1 if plant._floor.calendars else self._stretch)
        last_end = np.where(seen.free, seen.last_end, now + left).astype(float)
        for unit in np.flatnonzero(seen.down).tolist():
            last_end[unit] = max(last_end[unit], now) + plant._floor.failures[unit][1]
        np.maximum(shop.jobs["earliest"], now, out=shop.jobs["earliest"])
        shop.jobs["due"] = seen.due
        for order in np.flatnonzero((seen.arrival != NEVER) & ~self._known).tolist():
            self._put_in(seen, order)

        last_product = seen.last_product % (len(plant.products) + 1)
        shop = shop._replace(last_product=last_product, last_end=last_end)
        tour, scale = tour_of(self._plan)[None], shop.typical_duration * (plant.weight.mean() or 1)
        best, self._walker["best_faults"] = tour.copy(), np.inf
        effort = (
            self._effort
            * min(EFFORT_PER_ORDER * seen.waiting.sum(), MOST_EFFORT)
            / len(TEMPERATURES)
        )
        began = time.perf_counter()
        for heat in TEMPERATURES:
            climate = Climate(heat * scale, 0.3 * shop.typical_duration, 1e3 * scale, 0.0, FOCUS)
            walk(shop, no_samples(), self._work, climate, int(effort), self._walker, tour, best)
        self.seconds += time.perf_counter() - began
        self._plan = [list(each) for each in sequences_of(best[0], np.arange(len(plant.orders)))]
        self._stale = False

    def _put_in(self, seen: Observation, order: int) -> None:
        """Anywhere that it may stand, fastest unit first. The search then finds its place."""
        plant, self._known[order] = self.plant, True
        units = self._shop.units_of[order, : self._shop.unit_count[order]].tolist()
        cleaning = cleaning_time(plant, order, np.arange(len(seen.free)), seen.last_product)
        self._shop.jobs["earliest"][:, order] = np.maximum(
            self._shop.jobs["earliest"][:, order], seen.arrival[order] + cleaning * seen.free
        )
        for unit in units:
            if (
                places := open_places(plant, unit, seen.last_product[unit], self._plan[unit], order)
            ).size:
                sooner = (seen.due[self._plan[unit]] <= seen.due[order]).sum()
                self._plan[unit].insert(places[np.abs(places - sooner).argmin()], order)
                return
        self._plan[units[0]].append(order)
