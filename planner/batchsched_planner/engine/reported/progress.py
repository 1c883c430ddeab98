"""Work that has finished or is running. It is fact, and stays as it is when the rest is planned."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from batchsched.plant import NO_PRODUCT
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import Campaign
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.engine.plain.plain_run_state import PastCall
from batchsched_planner.engine.reported.crew_queue import crew_queue
from batchsched_planner.engine.reported.idle_units import (
    Cleaned,
    IdleUnit,
    idle_unit,
    with_cleaning_left,
    without_a_cleaner,
)
from batchsched_planner.engine.reported.past_washes import PastWashes, Worked, past_washes
from batchsched_planner.engine.reported.running_work import RunningWork
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.part_made import cut_down, scenarios_cut_down, size_after
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import ExtendedScenarios, extended
from batchsched_planner.model.task_names import quoted_task
from batchsched_planner.model.washes import Washing
from batchsched_planner.model.wording import length_text

HardTime = Literal["deadline", "fixed_start"]


class Reported(NamedTuple):
    """Times are in steps, and need not be whole ones."""

    order: int
    unit: int
    start: float
    end: float | None  # None while it runs
    batches_done: float | None = None  # on this unit. At a rate, it is a share of the order.
    forecast: float | None = None  # the floor's, of when running work will end


class Departed(NamedTuple):
    """Finished work for an order that has left the order book. It counts only for the cleaning."""

    name: str
    product: int | None  # None if it is not known
    unit: int
    start: float
    end: float


class LastWork(NamedTuple):
    """What a unit has done last."""

    work: Reported | Departed | None  # None if it has done nothing since the plant's start
    product: int | None  # None if it is not known
    end: float  # infinite while it runs


class Lost(NamedTuple):
    """A hard time that is given up."""

    order: int
    kind: HardTime
    time: float  # when the order ends or starts instead, at the latest

    def in_words(self, plant: ExtendedPlant) -> str:
        """Such as '"A" misses its deadline at 20 by 4 h: it ends at 24'."""
        is_deadline = self.kind == "deadline"
        limit = (plant.rules.deadlines if is_deadline else plant.rules.fixed_starts)[self.order]
        noun, verb = ("deadline", "ends") if is_deadline else ("fixed start", "starts")
        wanted, reached = (as_text(shown(plant, time)) for time in (limit, self.time))
        return (
            f"{quoted_task(plant, self.order)} misses its {noun} at {wanted} "
            f"by {length_text(plant, self.time - limit)}: it {verb} at {reached}"
        )


@dataclass(frozen=True)
class Progress:
    """Each kind of work is sorted by its start."""

    work: tuple[Reported, ...] = ()  # that completes its order, so at most one for each
    now: float = 0
    parts: tuple[Reported, ...] = ()  # that ended, and left some of its order to other work
    departed: tuple[Departed, ...] = ()
    lost: tuple[Lost, ...] = ()  # by a best effort
    cleaned: tuple[Cleaned, ...] = ()  # at most one for each idle unit

    @property
    def orders(self) -> list[int]:
        """Those of which nothing is left to plan."""
        return [work.order for work in self.work]

    @property
    def lost_deadlines(self) -> list[int]:
        """Their orders."""
        return [lost.order for lost in self.lost if lost.kind == "deadline"]

    @property
    def reported(self) -> list[Reported]:
        """The parts and the other work together."""
        return sorted([*self.parts, *self.work], key=_by_time)

    def sizes_left(self, plant: ExtendedPlant) -> dict[int, float]:
        """Of each order that has parts, what they have not made."""
        left: dict[int, float] = {}
        for order, unit, _, _, batches, _ in self.parts:
            if order not in plant.rules.part_made:  # The plant has not been cut down already.
                size = left.get(order, plant.size[order])
                left[order] = size_after(plant, order, unit, size, batches or 0)
        return left

    def plant_left(self, plant: ExtendedPlant) -> ExtendedPlant:
        """The plant to plan the rest on. `scenarios_left` gives its scenarios.

        An order whose rest still waits is cut down to that rest, and lost hard times are put off.
        A unit that has made only departed orders gets its last product from them. For when each
        unit is free, and of what, ask `last_on_units`, whose answer holds for this plant alone.
        """
        idle = self.idle_units(plant) if self.cleaned or self.departed else {}
        if any(state.cleaning is not None for state in idle.values()):
            plant = with_cleaning_left(plant, idle)
        if not (self.parts or self.departed or self.lost):
            return plant
        settled, rules = set(self.orders), plant.rules
        sizes = {o: size for o, size in self.sizes_left(plant).items() if o not in settled}
        release = plant.release.copy()
        release[list(sizes)] = 0  # They have begun.
        for part in self.parts:
            if part.order in sizes and part.end is not None and part.end > self.now:
                release[part.order] = max(release[part.order], math.ceil(part.end))

        deadlines = dict(rules.deadlines)
        fixed_starts = {o: time for o, time in rules.fixed_starts.items() if o not in sizes}
        for order, kind, time in self.lost:
            times = deadlines if kind == "deadline" else fixed_starts
            if order in times:
                times[order] = max(times[order], time)

        last_product, in_use = plant.last_product.copy(), {work.unit for work in self.reported}
        for gone in self.departed:
            if gone.unit not in in_use and gone.product is not None:
                last_product[gone.unit] = gone.product
        part_made = rules.part_made | set(sizes)
        rules = replace(rules, deadlines=deadlines, fixed_starts=fixed_starts, part_made=part_made)
        cut = cut_down(plant, sizes)
        return replace(cut, release=release, last_product=last_product, rules=rules)

    def scenarios_left(self, plant: ExtendedPlant, scenarios: Scenarios) -> ExtendedScenarios:
        """The plant's scenarios, for `plant_left`."""
        return scenarios_cut_down(plant, self.plant_left(plant), extended(scenarios))

    def running(self, plant: ExtendedPlant) -> list[RunningWork]:
        """All of it has one plant, in which each of these orders is cut down to what runs."""
        asks_at = _units_now(self, plant).asks_at if plant.rules.crews else {}
        return [
            work._replace(asks_at=asks_at.get(work.unit, -math.inf))
            for work in self._running_outside_the_queue(plant)
        ]

    def _running_outside_the_queue(self, plant: ExtendedPlant) -> list[RunningWork]:
        runs = [work for work in self.work if work.end is None]
        left = self.sizes_left(plant)
        cut = cut_down(plant, {work.order: left[work.order] for work in runs if work.order in left})
        running, washings = [], self.washings(plant) if runs and plant.rules.washes else {}
        for work in runs:
            order, unit, start, _, done, forecast = work
            if done and plant.is_at_a_rate(order, unit):
                done *= float(plant.size[order] / cut.size[order])
            washes = washings.get(work)
            running.append(RunningWork(cut, order, unit, start, self.now, done, washes, forecast))
        return running

    def ends(self, plant: ExtendedPlant, scenarios: Scenarios) -> FloatArray:
        """(S, N) of the `orders`, and 0 for the rest."""
        ends = np.zeros(scenarios.due.shape)
        for work in self.work:
            ends[:, work.order] = self.now if work.end is None else work.end
        if running := self.running(plant):
            draws = scenarios_cut_down(plant, running[0].plant, extended(scenarios))
            for each in running:
                ends[:, each.order] = each.ends(draws)
        settled = set(self.orders)
        for part in self.parts:
            # It may have run beside the other work, and outlasted it.
            if part.order in settled and part.end is not None:
                ends[:, part.order] = ends[:, part.order].clip(part.end)
        return ends

    def waits_after(self, plant: ExtendedPlant) -> IntArray:
        """(N,) from the `ends` until the tasks are complete."""
        waits = np.zeros(len(plant.orders), np.int64)
        for work in self.work:
            waits[work.order] = plant.wait_after[work.order, work.unit]
        return waits

    def campaigns(self, plant: ExtendedPlant) -> list[Campaign]:
        """Of the `reported` work, with what still runs at nominal times."""
        ends = self.ends(plant, nominal_scenario(plant))[0].tolist()
        return [
            Campaign(order, unit, start, ends[order] if end is None else end)
            for order, unit, start, end, *_ in self.reported
        ]

    def cleanings(self, plant: ExtendedPlant) -> list[int]:
        """The steps of cleaning that each piece of `reported` work has needed."""
        washings = self.washings(plant)
        return [washings[work].cleaning for work in self.reported]

    def cleaning(self, plant: ExtendedPlant) -> int:
        """The steps of all that cleaning, of the washes within the work, and `cleaning_since`."""
        washings = self.washings(plant)
        return sum(washings[work].in_all for work in self.reported) + self.cleaning_since(plant)

    def cleaning_since(self, plant: ExtendedPlant) -> int:
        """The steps of cleaning that idle units have had since their last work."""
        return sum(state.steps_spent for state in self.idle_units(plant).values())

    def washings(self, plant: ExtendedPlant) -> dict[Reported | Departed, Washing]:
        every = (work for work, _, _ in self._in_turn(plant))
        return dict(zip(every, self._washes_of_work(plant).washings, strict=True))

    def past_washes(self, plant: ExtendedPlant) -> PastWashes:
        return self._washes_of_work(plant)._replace(calls=list(_units_now(self, plant).calls))

    def _washes_of_work(self, plant: ExtendedPlant) -> PastWashes:
        """Its `calls` leave out those of the units that are idle now."""
        rests = {order: size for order, size in self.sizes_left(plant).items() if size}
        cut, parts, in_turn = cut_down(plant, rests), set(self.parts), []
        for work, before, product in self._in_turn(plant):
            if isinstance(work, Departed):
                worked = plant.rules.calendar(work.unit).working_time(work.start, work.end)
                in_turn.append(
                    Worked(
                        None, work.unit, work.start, work.end, before, product, math.ceil(worked)
                    )
                )
                continue
            cell = work.order, work.unit
            made = (work.batches_done or 0) * float(plant.batch_time[cell])
            nominal = made if work in parts else cut.batches[cell] * cut.batch_time[cell]
            in_turn.append(
                Worked(
                    task=work.order,
                    unit=work.unit,
                    start=work.start,
                    end=work.end,
                    product_before=before,
                    product=product,
                    nominal=math.ceil(nominal),
                    made=made,
                    shortest=nominal * float(cut.batch_time_min[cell] / cut.batch_time[cell]),
                )
            )
        past = past_washes(plant, in_turn, self.now)
        for cleaned in self.cleaned:
            if cleaned.is_wash:
                past.since_wash[cleaned.unit] = 0
        return past

    def future(self, scenarios: Scenarios) -> ExtendedScenarios:
        """Every unit is up `now`, and orders that came earlier are in the order book by then."""
        scenarios = extended(scenarios)
        breakdowns, arrivals = scenarios.breakdowns, scenarios.arrivals
        if self.now and breakdowns is not None:
            breakdowns = np.minimum(breakdowns + math.ceil(self.now), NEVER)
        if self.now and arrivals is not None:
            arrivals = np.where(arrivals < self.now, NEVER, arrivals)
        return replace(scenarios, breakdowns=breakdowns, arrivals=arrivals)

    def last_products(self, plant: ExtendedPlant) -> IntArray:
        """(U,)"""
        return self.last_on_units(plant, np.zeros((1, len(plant.orders))))[0]

    def last_on_units(self, plant: ExtendedPlant, ends: FloatArray) -> tuple[IntArray, FloatArray]:
        """Each unit's row in the cleaning table of `plant_left` (U,), which is mostly its last
        product, and when its next cleaning can begin (S, U)."""
        last_product, free = plant.last_product.copy(), np.zeros((len(ends), len(plant.units)))
        units = _units_now(self, plant)
        for unit, (work, product, end) in enumerate(units.last_work):
            last_product[unit] = NO_PRODUCT if product is None else product
            free[:, unit] = end
            if isinstance(work, Reported) and work.end is None:
                free[:, unit] = ends[:, work.order]
        for unit, state in units.idle.items():
            free[:, unit] = units.asks_at.get(unit, state.free)
            if state.cleaning is not None:
                last_product[unit] = NO_PRODUCT
        return last_product, free

    def last_work(self, plant: ExtendedPlant) -> list[LastWork]:
        """By unit."""
        last = [LastWork(None, product, 0.0) for product in plant.last_product.tolist()]
        for work, _, product in self._in_turn(plant):
            known = None if product == NO_PRODUCT else product
            last[work.unit] = LastWork(work, known, _by_time(work)[1])
        return last

    def idle_units(self, plant: ExtendedPlant) -> dict[int, IdleUnit]:
        return dict(_units_now(self, plant).idle)

    def _in_turn(self, plant: ExtendedPlant) -> Iterator[tuple[Reported | Departed, int, int]]:
        """All work, with its unit's product before it and after it, or NO_PRODUCT if unknown."""
        products = plant.last_product.tolist()
        every: list[Reported | Departed] = [*self.departed, *self.reported]
        for work in sorted(every, key=_by_time):
            before = products[work.unit]
            if isinstance(work, Reported):
                products[work.unit] = int(plant.product[work.order])
            else:
                products[work.unit] = NO_PRODUCT if work.product is None else work.product
            yield work, before, products[work.unit]


class _UnitsNow(NamedTuple):
    last_work: list[LastWork]
    idle: dict[int, IdleUnit]
    calls: list[PastCall]  # These two are the `crew_queue`.
    asks_at: dict[int, float]


@lru_cache(maxsize=2)  # for a plant, and for its `plant_left`
def _units_now(progress: Progress, plant: ExtendedPlant) -> _UnitsNow:
    now, last_work = progress.now, progress.last_work(plant)
    cleaned = {each.unit: each for each in progress.cleaned}
    in_turn = sorted(progress.cleaned, key=lambda each: last_work[each.unit].end)
    waiting = without_a_cleaner(plant, in_turn, now)
    idle = {
        unit: idle_unit(
            plant, unit, last.product, last.end, now, cleaned.get(unit), unit in waiting
        )
        for unit, last in enumerate(last_work)
        if last.end <= now
    }
    if not plant.rules.crews:
        return _UnitsNow(last_work, idle, [], {})
    running, past = progress._running_outside_the_queue(plant), progress._washes_of_work(plant)
    return _UnitsNow(last_work, idle, *crew_queue(plant, idle, running, past.calls, now))


def _by_time(work: Reported | Departed) -> tuple[float, float]:
    return work.start, math.inf if work.end is None else work.end
