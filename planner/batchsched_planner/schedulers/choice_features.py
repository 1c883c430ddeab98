"""A free unit's choices as rows of features, which mean the same on any plant.

As in `features.py`, lengths of time are counted in typical campaigns, and weights against the
mean weight. These are worked out from an `Observation` alone, for the Gymnasium environment.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.model.deadline_margins import working_time
from batchsched_planner.model.durations import expected_durations, mean_spells
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.stage_times import leads_and_needs

LIMIT = 20.0  # on each feature, either way. It also stands for a time that never comes.


class OrderFeatures(NamedTuple):
    """Of giving an order to the unit now, each as an array over the orders. Idling has zeros."""

    log_weight: Any
    log_time: Any  # expected, with repairs and batches that are made again
    slack: Any  # in the unit's working time; below 0 if the order would be late
    cleaning: Any  # that is still to be done
    wait: Any  # for its release, after that cleaning
    log_slowness: Any  # against its fastest unit
    deadline_slack: Any
    has_fixed_start: Any
    scarcity: Any  # 1 over the number of units that can make it
    sooner_elsewhere: Any  # on the best other unit, breaks aside; below 0 if it ends soonest here
    like_orders: Any  # the share of the waiting orders that are of its product


class SharedFeatures(NamedTuple):
    """Of the unit and the plant, and so the same in all rows."""

    backlog: float  # the waiting work for each unit
    late_share: float  # of the waiting orders, that would be late even if begun now
    free_share: float  # of the units
    is_down: float
    time_to_break: float  # 0 during one
    demand_load: float  # the share of the units' time that new orders take, while they come
    makespan_weight: float
    cleaning_weight: float


FEATURES = ("is_order", "is_idle", *OrderFeatures._fields, *SharedFeatures._fields)


class Choices(NamedTuple):
    """The most urgent order comes first, and idling is the last row. Spare rows hold zeros."""

    features: Any  # (rows, FEATURES)
    mask: BoolArray  # (rows,)
    controls: IntArray  # (rows,) the order of each row, or `plant.idle`


class ChoiceFeatures:
    """Of one plant. What does not change through an episode is worked out once."""

    def __init__(self, plant: ExtendedPlant) -> None:
        self.plant, rules, units = plant, plant.rules, range(len(plant.units))
        self.time = np.where(plant.can_make, expected_durations(plant), np.inf)
        self.least_time, self.mean_repair = self.time.min(axis=1), mean_spells(plant)[1]
        self.typical = float(self.least_time.mean())
        can_be_late = (plant.due != NO_DUE_DATE) | (np.arange(plant.idle) >= plant.booked)
        self.weight = plant.weight * can_be_late[plant.last_task]
        self.mean_weight = float(self.weight.mean() or plant.makespan_weight or 1)
        self.lead, self.deadline = leads_and_needs(plant)
        self.has_fixed_start = np.isin(np.arange(plant.idle), list(rules.fixed_starts))
        self.working_time = [working_time(plant, unit, plant.horizon) for unit in units]

    def choices(
        self, seen: ExtendedObservation, control: IntArray, unit: int, allowed: BoolArray, rows: int
    ) -> Choices:
        """`control` holds the choices of this step so far, and `allowed` is the full mask."""
        orders = np.flatnonzero(allowed[:-1])
        waiting = seen.waiting.copy()
        waiting[control[control != seen.plant.idle]] = False
        own = self._order_features(seen, control, waiting, unit, orders)
        # The most urgent has the nearest latest start, which is never before its release.
        latest_start = np.maximum(np.minimum(own.slack, own.deadline_slack), 0) + own.wait
        shown = np.argsort(latest_start, kind="stable")[: rows - 1]

        features, count = np.zeros((rows, len(FEATURES))), len(shown)
        shared = self._shared_features(seen, control, waiting, unit)
        features[:count, 0] = features[-1, 1] = 1
        features[:count, 2 : -len(shared)] = np.column_stack(own)[shown]
        features[:count, -len(shared) :] = features[-1, -len(shared) :] = shared
        mask, controls = np.arange(rows) < count, np.full(rows, seen.plant.idle)
        mask[-1], controls[:count] = allowed[-1], orders[shown]
        return Choices(features.clip(-LIMIT, LIMIT).astype(np.float32), mask, controls)

    def _due(self, seen: ExtendedObservation) -> FloatArray:
        """(N,) by when each task should end, for its order to be on time."""
        return seen.due[self.plant.last_task] - self.lead

    def _worked(self, unit: int, times: Any) -> Any:
        """From step 0 on. Before that, and beyond the horizon, every step counts."""
        outside = times - np.clip(times, 0, self.plant.horizon)
        return np.interp(times, *self.working_time[unit]) + outside

    def _order_features(
        self,
        seen: ExtendedObservation,
        control: IntArray,
        waiting: BoolArray,
        unit: int,
        orders: IntArray,
    ) -> OrderFeatures:
        plant, typical, time = self.plant, self.typical, self.time[orders, unit]
        now, products = self._worked(unit, seen.time), plant.product[orders]
        # Cleaning runs while a unit idles, but not before the order has come.
        idled = now - self._worked(unit, np.maximum(seen.last_end[unit], seen.arrival[orders]))
        idled *= plant.rules.crew_of(unit) is None  # A crew is called only now.
        cleaning = np.maximum(plant.cleaning(unit)[seen.last_product[unit], products] - idled, 0)
        released = np.maximum(_releases(seen)[orders], plant.unit_release[unit])
        delay = np.maximum(cleaning, self._worked(unit, released) - now)
        end = now + delay + time
        ends = self._ends_on_units(seen, control, orders)
        elsewhere = np.delete(ends, unit, axis=1).min(axis=1, initial=np.inf)
        like_orders = np.bincount(plant.product[waiting], minlength=plant.product.max() + 1)
        return OrderFeatures(
            log_weight=np.log(self.weight[orders] / self.mean_weight + 0.02),
            log_time=np.log(time / typical),
            slack=(self._worked(unit, self._due(seen)[orders]) - end) / typical,
            cleaning=cleaning / typical,
            wait=(delay - cleaning) / typical,
            log_slowness=np.log(time / self.least_time[orders]),
            deadline_slack=(self._worked(unit, self.deadline[orders]) - end) / typical,
            has_fixed_start=self.has_fixed_start[orders],
            scarcity=1 / plant.can_make[orders].sum(axis=1),
            sooner_elsewhere=(ends[:, unit] - elsewhere) / typical,
            like_orders=like_orders[products] / max(waiting.sum(), 1),
        )

    def _ends_on_units(
        self, seen: ExtendedObservation, control: IntArray, orders: IntArray
    ) -> FloatArray:
        """(orders, U) if each came next on a unit, breaks aside. It is infinite if it may not."""
        plant, last_product = self.plant, seen.last_product.copy()
        free_since = np.where(seen.free, seen.last_end, np.maximum(seen.last_end, seen.time + 1))
        free_since = np.where(
            seen.down, np.maximum(free_since, seen.time) + self.mean_repair, free_since
        )

        def ends(these: IntArray) -> FloatArray:
            products = plant.product[these, None]
            cleaning = plant.cleaning_tables[plant.cleaning_table, last_product, products]
            clean = np.maximum(free_since, seen.arrival[these, None]) + cleaning
            released = np.maximum(_releases(seen)[these, None], plant.unit_release).clip(seen.time)
            return np.where(cleaning < 0, np.inf, np.maximum(clean, released) + self.time[these])

        units = np.flatnonzero(control != seen.running)  # They have just chosen.
        free_since[units] = ends(control[units])[np.arange(len(units)), units]
        last_product[units] = plant.product[control[units]]
        return ends(orders)

    def _shared_features(
        self, seen: ExtendedObservation, control: IntArray, waiting: BoolArray, unit: int
    ) -> SharedFeatures:
        plant, least_time = self.plant, self.least_time
        late = waiting & (seen.time + least_time > self._due(seen))
        opens, closes = plant.rules.calendar(unit).window_after(seen.time, LIMIT * self.typical)
        still_coming = [row for row in plant.rules.demand if seen.time < row.until]
        demand = sum(least_time[row.orders[: row.stages]].sum() / row.every for row in still_coming)
        return SharedFeatures(
            backlog=least_time[waiting].sum() / len(plant.units) / self.typical,
            late_share=late.sum() / max(waiting.sum(), 1),
            free_share=np.mean(control == plant.idle),
            is_down=seen.down[unit],
            time_to_break=(closes - seen.time) / self.typical if opens <= seen.time else 0.0,
            demand_load=demand / len(plant.units),
            makespan_weight=plant.makespan_weight / self.mean_weight,
            cleaning_weight=plant.rules.cleaning_weight / self.mean_weight,
        )


def _releases(seen: ExtendedObservation) -> FloatArray | IntArray:
    """(N,) A task that is still blocked is taken to be ready at the horizon."""
    if seen.plant.rules.is_multi_stage:
        return np.where(np.isfinite(seen.ready), seen.ready, seen.plant.horizon)
    return seen.plant.release
