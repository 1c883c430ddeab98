"""Every scheduler on one plant: its cost in each scenario, and its time for a decision."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from batchsched.evaluation import evaluate
from batchsched.scenarios import Scenarios
from batchsched.support.arrays import FloatArray
from batchsched.tool.engine.progress import Progress
from batchsched.tool.engine.scheduler import EngineScheduler
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.schedulers.due_dates import edd
from batchsched.tool.schedulers.hedging import Replanning, tuned_margins
from batchsched.tool.schedulers.priority_policy import Lookahead, PriorityPolicy
from batchsched.tool.schedulers.tuning import atcs_weights
from batchsched.tool.search.planning import find_plan


class _Timed(EngineScheduler):
    """Counts the search alone, since the Python around it is no fault of the method."""

    def __init__(self, scheduler: EngineScheduler) -> None:
        super().__init__()
        self._scheduler = scheduler
        self.deciders: list[Any] = []

    def _new_decider(self, plant: ExtendedPlant) -> Any:
        self.deciders.append(self._scheduler._new_decider(plant))
        return self.deciders[-1]


def compare(
    plant: ExtendedPlant, scenarios: Scenarios, policies: Mapping[str, FloatArray]
) -> dict[str, tuple[FloatArray, int, float]]:
    """By method: the costs, how many scenarios were feasible, and the seconds for each order.

    Tuning is not timed. A rule's time includes the simulation around it. The fixed plan's is that
    of its one search, spread over the order book.
    """
    find_plan(plant, Progress(), seconds=0.01)  # loads the compiled code
    began = time.perf_counter()
    fixed = find_plan(plant, Progress()).schedule
    planning = (time.perf_counter() - began) / plant.booked
    rules = {"atcs": atcs_weights(plant), **policies}
    schedulers: dict[str, Any] = {"plan": fixed, "edd": edd}
    schedulers |= {name: PriorityPolicy(weights) for name, weights in rules.items()}
    searching = {"replan": Replanning(), "hedged": Replanning(tuned_margins(plant))} | {
        name.replace("learned", "lookahead"): Lookahead(each) for name, each in policies.items()
    }
    schedulers |= {name: _Timed(each) for name, each in searching.items()}
    for first_use in (schedulers["atcs"], Lookahead(rules["atcs"]), edd):  # before the clock starts
        evaluate(plant, first_use, scenarios[:1])
    results = {}
    for name, scheduler in schedulers.items():
        began = time.perf_counter()
        result = evaluate(plant, scheduler, scenarios)
        seconds = time.perf_counter() - began
        if isinstance(scheduler, _Timed):
            seconds = sum(decider.seconds for decider in scheduler.deciders)
        seconds /= np.count_nonzero(result.completion)
        results[name] = (
            result.costs,
            int(result.feasible.sum()),
            planning if name == "plan" else seconds,
        )
    return results
