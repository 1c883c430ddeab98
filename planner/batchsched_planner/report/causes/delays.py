"""A plan's test scenarios, played again with one source of delay taken away at a time."""

from dataclasses import replace
from enum import Enum
from functools import cache, cached_property, partial

import numpy as np

from batchsched.scenarios import Scenarios, per_batch
from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.distributions import whole_steps
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import ExtendedScenarios, draw_extended
from batchsched_planner.report.causes.waits import Waits
from batchsched_planner.report.facts.stages import product_stages

ORDERS_TO_REPLAY = 50_000  # in all scenarios together, so a plant of 100 orders replays all 500
FEWEST_SCENARIOS = 50
LATE_SCENARIOS = 10  # of each order at risk, which are replayed however rare they are


class Source(Enum):
    NEW_ORDERS = "new orders may go ahead of it"
    BREAKDOWNS = "{place} may break down"
    OFF_SPEC = "{batch} on {place} may be off spec"
    LONG_BATCHES = "{batches} on {place} {run_long}"
    DUE_DATES = "its due date may move"


class Delays:
    """`late` (S, orders at risk) tells which of the evaluation's scenarios matter."""

    def __init__(self, waits: Waits, evaluation: ExtendedEvaluation, late: BoolArray) -> None:
        schedule, scenarios = waits.schedule, evaluation._scenarios
        if scenarios is None:  # The evaluation of a very large plant keeps none.
            schedule, scenarios = schedule.with_only_its_campaigns()
        self._plant, self._replay = schedule.plant, partial(replay, waits, schedule)
        first = max(ORDERS_TO_REPLAY // len(self._plant.orders), FEWEST_SCENARIOS)
        is_needed = late & (late.cumsum(axis=0, dtype=np.int32) <= LATE_SCENARIOS)
        self._rows = np.flatnonzero(is_needed.any(axis=1) | (np.arange(len(late)) < first))
        parts = {name: part for name, part in vars(scenarios).items() if part is not None}
        self.drawn = ExtendedScenarios(**{name: parts[name][self._rows] for name in parts})
        self.waits, self.as_drawn = waits, self._replay(self.drawn)
        self.without, self.extra_work = cache(self._without), cache(self._extra_work)

    @cached_property
    def sources(self) -> dict[Source, ExtendedScenarios]:
        """Those that the plant has, each with the scenarios that lack it."""
        plant, drawn, sources = self._plant, self.drawn, {}
        if plant.rules.demand:
            sources[Source.NEW_ORDERS] = replace(drawn, arrivals=None)
        if plant.rules.failures:
            sources[Source.BREAKDOWNS] = replace(drawn, breakdowns=None)
        first_attempts = self._first_attempts()
        if (remakes := drawn.batch_times - first_attempts).any():
            sources[Source.OFF_SPEC] = replace(drawn, batch_times=first_attempts)
        if (first_attempts != (usual := usual_batch_times(plant))).any():
            sources[Source.LONG_BATCHES] = replace(drawn, batch_times=usual + remakes)
        if plant.uncertain_due_dates:
            sources[Source.DUE_DATES] = replace(drawn, due=np.tile(plant.due, (len(drawn), 1)))
        return sources

    @cached_property
    def without_any(self) -> FloatArray:
        calm = ExtendedScenarios(usual_batch_times(self._plant)[None], self._plant.due[None])
        return self._replay(calm)

    def _without(self, source: Source, unit: int | None) -> FloatArray:
        """With the source taken away on one unit, or on all."""
        drawn, calm, batches = self.drawn, self.sources[source], self._plant.batches
        if unit is None:
            return self._replay(calm)
        if not self._plant.rules.is_multi_stage:  # One replay then serves for each of the units.
            return self.without(source, None)
        is_unit = np.arange(len(self._plant.units)) == unit
        if drawn.breakdowns is not None and source is Source.BREAKDOWNS:
            spells = np.where(is_unit[:, None, None], NEVER, drawn.breakdowns)
            return self._replay(replace(drawn, breakdowns=spells))
        is_its_batch = np.tile(is_unit, len(batches)).repeat(batches.ravel())
        is_cut = is_its_batch & (calm.batch_times < drawn.batch_times)  # Short ones stay short.
        times = np.where(is_cut, calm.batch_times, drawn.batch_times)
        return self._replay(replace(drawn, batch_times=times)) if is_cut.any() else self.as_drawn

    def _extra_work(self, source: Source, at: int) -> IntArray:
        """(S,) the steps that the source adds to a campaign's batches."""
        cell = self.waits.tasks[at], self.waits.units[at]
        end = self._plant.first_batch[cell] + self._plant.batches[cell]
        own = slice(end - self.waits.batches[at], end)  # The rest of an order has its last batches.
        return (self.drawn.batch_times[:, own] - self.sources[source].batch_times[:, own]).sum(1)

    def _first_attempts(self) -> IntArray:
        """The batch times, had no batch been off spec. Remakes have a stream to themselves, so
        a plant without them draws the same first attempts."""
        plant, times = self._plant, self.drawn.batch_times
        if plant.distributions is None or not plant.distributions.figure("off_spec").any():
            return times
        never_off = tuple(replace(each, off_spec=0.0) for each in plant.distributions.each)
        flawless = replace(plant, distributions=replace(plant.distributions, each=never_off))
        drawn = draw_extended(flawless, int(self._rows[-1]) + 1, 0, "test")
        # Where the chance of being off spec is itself drawn, the errors of the medians differ.
        return np.minimum(drawn.batch_times[self._rows], times)


def replay(waits: Waits, schedule: FixedPlan, scenarios: Scenarios) -> FloatArray:
    """(campaigns, S) when each leaves its unit. One that is unfinished is taken to be very late."""
    complete = evaluate(schedule.plant, schedule, scenarios).completion[:, waits.tasks]
    ends = np.where(complete == UNFINISHED, 2 * waits.horizon, complete) - waits.wait_after
    return np.where(waits.statuses == "done", waits.ends, ends).T


def usual_batch_times(plant: ExtendedPlant) -> IntArray:
    """A scenario's row of the listed times, or of a history's medians where those are shorter."""
    times = plant.batch_time
    if plant.history and plant.distributions:
        medians = plant.distributions.figure("median")[plant.distributions.of_campaign]
        fits, (pairs, pair_of) = plant.history.fits, product_stages(plant)
        is_fitted = np.zeros((len(pairs), len(plant.units)), bool)
        for pair, (product, stage) in enumerate(pairs):
            # A history names the stage only where the unit serves several of the product's.
            for name in plant.products[product], f"{plant.products[product]}, stage {stage}":
                is_fitted[pair] |= [(name, unit) in fits for unit in plant.units]
        times = np.where(is_fitted[pair_of], np.minimum(whole_steps(medians), times), times)
    return per_batch(plant, times.astype(np.int32))
