"""A plan's test scenarios, played again with one source of delay taken away at a time."""

from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from batchsched.scenarios import per_batch
from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.distributions import whole_steps
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import ExtendedScenarios, draw_extended, extended
from batchsched_planner.report.facts.stages import product_stages

ORDERS_TO_REPLAY = 50_000  # in all scenarios together, so a plant of 100 orders replays all 500
FEWEST_SCENARIOS = 50
LATE_SCENARIOS = 10  # of each order at risk, which are replayed however rare they are


class Source(Enum):
    NEW_ORDERS = auto()
    BREAKDOWNS = auto()
    OFF_SPEC = auto()
    LONG_BATCHES = auto()
    DUE_DATES = auto()


class Replay(NamedTuple):
    scenarios: ExtendedScenarios
    ends: FloatArray  # (S, N) infinite for an order that is unfinished at the horizon


class Delays:
    """`late` (S, orders at risk) tells which of the evaluation's scenarios matter."""

    def __init__(
        self, schedule: FixedPlan, evaluation: ExtendedEvaluation, late: BoolArray
    ) -> None:
        self._schedule, scenarios = _as_tested(schedule, evaluation)
        self._plant = self._schedule.plant
        self._rows = _scenarios_to_replay(late, len(self._plant.orders))
        parts = {name: part for name, part in vars(scenarios).items() if part is not None}
        self._scenarios = replace(scenarios, **{name: parts[name][self._rows] for name in parts})
        self.first_batch = self._plant.first_batch  # of each campaign, in these scenarios

    @cached_property
    def as_drawn(self) -> Replay:
        return self._replay(self._scenarios)

    @cached_property
    def without(self) -> dict[Source, Replay]:
        """For each source that the plant has."""
        plant, drawn, replays = self._plant, self._scenarios, {}
        if plant.rules.demand:
            replays[Source.NEW_ORDERS] = self._replay(replace(drawn, arrivals=None))
        if plant.rules.failures:
            replays[Source.BREAKDOWNS] = self._replay(replace(drawn, breakdowns=None))
        first_attempts = self._first_attempts()
        remakes = drawn.batch_times - first_attempts
        if remakes.any():
            replays[Source.OFF_SPEC] = self._replay(replace(drawn, batch_times=first_attempts))
        if (first_attempts != (usual := usual_batch_times(plant))).any():
            times = usual + remakes
            replays[Source.LONG_BATCHES] = self._replay(replace(drawn, batch_times=times))
        if plant.uncertain_due_dates:
            listed = replace(drawn, due=np.broadcast_to(plant.due, drawn.due.shape))
            replays[Source.DUE_DATES] = Replay(listed, self.as_drawn.ends)
        return replays

    @cached_property
    def ends_without_any(self) -> FloatArray:
        """(N,) with all the sources taken away."""
        calm = ExtendedScenarios(usual_batch_times(self._plant)[None], self._plant.due[None])
        return self._replay(calm).ends[0]

    def _replay(self, scenarios: ExtendedScenarios) -> Replay:
        return Replay(scenarios, ends_of(evaluate(self._plant, self._schedule, scenarios)))

    def _first_attempts(self) -> IntArray:
        """The batch times, had no batch been off spec. Remakes have a stream to themselves, so
        a plant without them draws the same first attempts."""
        plant, times = self._plant, self._scenarios.batch_times
        if plant.distributions is None or not plant.distributions.figure("off_spec").any():
            return times
        never_off = tuple(replace(each, off_spec=0.0) for each in plant.distributions.each)
        flawless = replace(plant, distributions=replace(plant.distributions, each=never_off))
        drawn = draw_extended(flawless, int(self._rows[-1]) + 1, 0, "test")
        # Where the chance of being off spec is itself drawn, the errors of the medians differ.
        return np.minimum(drawn.batch_times[self._rows], times)


def ends_of(evaluation: ExtendedEvaluation) -> FloatArray:
    return np.where(evaluation.completion == UNFINISHED, np.inf, evaluation.completion)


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


def _as_tested(
    schedule: FixedPlan, evaluation: ExtendedEvaluation
) -> tuple[FixedPlan, ExtendedScenarios]:
    """The evaluation of a very large plant keeps no scenarios, so they are drawn again."""
    if evaluation._scenarios is not None:
        return schedule, extended(evaluation._scenarios)
    return schedule.with_only_its_campaigns()


def _scenarios_to_replay(late: BoolArray, orders: int) -> IntArray:
    is_among_first = np.arange(len(late)) < max(ORDERS_TO_REPLAY // orders, FEWEST_SCENARIOS)
    is_needed = late & (late.cumsum(axis=0, dtype=np.int32) <= LATE_SCENARIOS)
    return np.flatnonzero(is_among_first | is_needed.any(axis=1))
