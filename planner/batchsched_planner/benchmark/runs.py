"""One method on one plant: its cost in each scenario, and how long it takes.

Every method is timed alike, on one thread. Its set-up is all that happens once for a plant: to
build it, and to play one episode at nominal times, in which it tunes itself or makes its first
plan. Its time for a decision is that of all test episodes, over the orders that they hold.
"""

import hashlib
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import UNFINISHED, Scheduler
from batchsched.support.arrays import BoolArray, FloatArray
from batchsched.support.errors import InputError
from batchsched_planner.engine.evaluation import evaluate
from batchsched_planner.plant import Plant

SchedulerBuilder = Callable[[Any], Scheduler]  # from a plant to the scheduler for it
# Exact answers are stored as methods are, but without times.
FORESIGHT = "foresight"  # each scenario's optimum, had its future been known
OPTIMUM = "optimum"  # the policy with the least expected cost
BEST_PLAN = "best_plan"  # the fixed plan with the least expected cost
EXACT = (FORESIGHT, OPTIMUM, BEST_PLAN)


@dataclass(frozen=True, eq=False)
class MethodRun:
    costs: FloatArray  # (S,) in the plant's time unit
    feasible: BoolArray  # (S,)
    missed: Mapping[str, BoolArray] = field(default_factory=dict)  # (S,) by order with a deadline
    decision_seconds: float | None = None  # An exact answer has no times.
    setup_seconds: float | None = None

    def first(self, count: int) -> "MethodRun":
        """In the first scenarios alone."""
        missed = {order: flags[:count] for order, flags in self.missed.items()}
        return replace(
            self, costs=self.costs[:count], feasible=self.feasible[:count], missed=missed
        )


def run_method(build: SchedulerBuilder, plant: Plant, scenarios: Scenarios) -> MethodRun:
    from batchsched.support.compiled import one_thread  # numba is slow to import

    # Methods remember their plans and tuning by plant. With a copy, none gains from another's work.
    plant = replace(plant)
    with one_thread():
        began = time.perf_counter()
        scheduler = build(plant)
        if not callable(scheduler):
            raise InputError(f"Given the plant, it must return a scheduler, not {scheduler!r:.60}.")
        evaluate(plant, scheduler, nominal_scenario(plant))
        ready = time.perf_counter()
        result = evaluate(plant, scheduler, scenarios)
        ended = time.perf_counter()
    ends = result.completion
    missed = {
        plant.orders[order]: (ends[:, order] > deadline) | (ends[:, order] == UNFINISHED)
        for order, deadline in plant.rules.deadlines.items()
    }
    orders = int(np.count_nonzero(ends))  # A spare order that never came ends at 0.
    costs = result.costs.round(6)  # as they are stored
    return MethodRun(costs, result.feasible, missed, (ended - ready) / orders, ready - began)


def fingerprint(scenarios: Scenarios) -> str:
    """A digest of the draws, to tell whether stored costs belong to them."""
    digest = hashlib.sha256()
    for _, draws in sorted(vars(scenarios).items()):
        if draws is not None:
            digest.update(np.ascontiguousarray(draws, "<i8").tobytes())
    return digest.hexdigest()[:16]
