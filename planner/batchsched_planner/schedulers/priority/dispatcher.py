"""Running a priority policy on one plant: in many scenarios at once, or turn by turn.

A policy that looks at a plan weights it by the plant's calm, from 0 to 1. At 0 it makes no plan,
and at 1 it follows the plan. Unless the policy states a calm, that is measured: a few are tried in
the plant's selection scenarios, and the cheapest is taken.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.simulator import UNFINISHED, Outcomes, cost_in_steps
from batchsched.support.arrays import FloatArray
from batchsched.support.compiled import in_threads
from batchsched_planner.engine.known import WAITING
from batchsched_planner.engine.loop import Futures, Trace, new_trace
from batchsched_planner.engine.playing import futures_of, in_pieces, in_whole_steps, outcomes_of
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.reported.resuming import known_now
from batchsched_planner.model.packed import pack
from batchsched_planner.model.plant import ExtendedPlant, broke_a_hard_time
from batchsched_planner.model.scenarios import most_extended_scenarios
from batchsched_planner.schedulers.guarding.chains import chains_of
from batchsched_planner.schedulers.guarding.guard import Guard
from batchsched_planner.schedulers.guarding.reservations import (
    NOTHING_BEGUN,
    first_guard,
    guard_by_feasible_plan,
    reserved_in,
)
from batchsched_planner.schedulers.priority.dispatching import play_scenarios, take_turn_from_python
from batchsched_planner.schedulers.priority.features import (
    TO_BE_MEASURED,
    WEIGHTS,
    calm_of,
    caution_of,
    in_full,
    plan_weights_of,
    with_calm,
)
from batchsched_planner.schedulers.priority.guiding_plan import (
    MOST_EFFORT,
    guide_of,
    guiding_plan,
    trusted,
)
from batchsched_planner.schedulers.priority.priority_memory import Traits, new_memory, traits_of
from batchsched_planner.schedulers.priority.rule import Guide, Rule

CALMS = (1.0, 0.8, 0.65, 0.5, 0.3, 0.15, 0.0)  # Of equally cheap ones, the first is taken.
ORDERS_TO_MEASURE = 12_000  # in all the scenarios in which each is tried
CAUTIOUS_BETA = 0.1  # A cautious policy looks at a plan for the CVaR at this level.


class Dispatcher:
    """All that a priority policy needs of a plant, whatever its weights.

    One that goes on from progress serves only a `Decider`, and weights that state their calm.
    """

    def __init__(
        self, plant: ExtendedPlant, plan_effort: float = MOST_EFFORT, done: Progress = NOTHING_BEGUN
    ) -> None:
        self.plant, self.packed, self._done = plant, pack(plant), done
        self.origin, self._plan_effort = known_now(plant, self.packed, done), plan_effort
        self.traits, self._cautious_traits = self._traits(0.0), lru_cache(maxsize=2)(self._traits)
        self._first_guard = first_guard(plant, self.traits.typical if plant.uncertain else 0, done)
        self._measured_calms: dict[bytes, float] = {}
        self._no_guide = guide_of(plant, ((),) * len(plant.units))
        self._guidance = cache(self._guidance_for)

    def _traits(self, caution: float) -> Traits:
        traits = traits_of(self.plant, caution)
        waits = self.origin.tasks["status"][traits.by_release] == WAITING
        return traits._replace(by_release=traits.by_release[waits])

    def _guidance_for(self, is_cautious: bool) -> tuple[Guide, Guard] | None:
        """None if no plan was found. A plan for the mean would undo a policy's caution."""
        beta = CAUTIOUS_BETA if is_cautious else 1.0
        plan = guiding_plan(self.plant, self._plan_effort, self._done, beta)
        return None if plan is None else (guide_of(self.plant, plan), self._guard_of(plan))

    def calm(self, weights: FloatArray) -> float:
        if not (calm := calm_of(weights)) or self._guidance(bool(caution_of(weights))) is None:
            return 0.0
        if calm != TO_BE_MEASURED:
            return calm
        if (key := weights.tobytes()) not in self._measured_calms:
            count = int(np.clip(ORDERS_TO_MEASURE / len(self.plant.orders), 4, 400))
            count = min(count, most_extended_scenarios(self.plant)) if self.plant.uncertain else 1
            scenarios = draw_scenarios(self.plant, count, stream="selection")
            futures = futures_of(self.plant, scenarios)
            self._measured_calms[key] = self.cheapest_calm(weights, futures)
        return self._measured_calms[key]

    def cheapest_calm(
        self, weights: FloatArray, futures: Futures, calms: Sequence[float] = CALMS
    ) -> float:
        # To ask also makes the plan, before the threads need it.
        if self._guidance(bool(caution_of(weights))) is None:
            return 0.0
        costs = in_threads(lambda calm: self.costs(with_calm(weights, calm), futures).mean(), calms)
        return calms[int(np.argmin(costs))]

    def rule(self, weights: FloatArray) -> Rule:
        traits = self._cautious_traits(caution) if (caution := caution_of(weights)) else self.traits
        guide, guard = self._no_guide, self._first_guard
        if (calm := self.calm(weights)) and (guidance := self._guidance(bool(caution))):
            guide, guard = guidance
            guide = trusted(guide, plan_weights_of(weights), calm)
        return Rule(self.packed, traits, in_full(weights), len(weights) < WEIGHTS, guide, guard)

    def _guard_of(self, plan: Sequences) -> Guard:
        """With the plan as its chains, the guard lets a policy follow it. But hard times that are
        at risk keep the usual guard, which lets them overtake other orders."""
        plant = self.plant
        if plant.rules.has_hard_times and plant.uncertain:
            return self._first_guard
        if plant.rules.is_multi_stage:
            return guard_by_feasible_plan(plant, plan, self._done)
        last_product, caution = self.origin.units["last_product"], self._first_guard.chains.caution
        return Guard(chains_of(self.packed, plan, last_product, reserved_in(plant, plan), caution))

    def play(self, weights: FloatArray, futures: Futures) -> Trace:
        decider = PriorityDecider(self, weights)
        trace = new_trace(self.packed, len(futures.due), self.origin)
        play_scenarios(decider.rule, futures, self.origin, decider.known, decider.memory, trace)
        return trace

    def costs(self, weights: FloatArray, futures: Futures) -> FloatArray:
        """In steps, for each scenario. A broken rule must never look cheap."""
        plant, trace = self.plant, self.play(weights, futures)
        ends: Any = trace.end
        faults = (ends == UNFINISHED).sum(axis=1) + broke_a_hard_time(plant, trace.start, ends)
        return cost_in_steps(plant, ends, futures.due, trace.cleaning) + plant.horizon * faults

    def outcomes(self, weights: FloatArray, scenarios: Scenarios) -> Iterator[Outcomes]:
        def play(rows: slice) -> Outcomes:
            trace = self.play(weights, futures_of(self.plant, scenarios[rows]))
            return in_whole_steps(outcomes_of(self.plant, trace))

        self.calm(weights)  # Plan and measure once, and not in each thread.
        return in_pieces(play, len(scenarios))


@lru_cache(maxsize=4)
def dispatcher_of(plant: ExtendedPlant) -> Dispatcher:
    return Dispatcher(plant)


class PriorityDecider:
    """A `Decider`, for one episode from where its dispatcher starts."""

    def __init__(self, dispatcher: Dispatcher, weights: FloatArray) -> None:
        self.packed, self.known = dispatcher.packed, dispatcher.origin.copy()
        self.rule = dispatcher.rule(weights)
        self.memory = new_memory(self.packed, self.rule.traits, self.rule.first_guard)

    def decide(self) -> None:
        take_turn_from_python(self.rule, self.known, self.memory)
