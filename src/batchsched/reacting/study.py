"""Every scheduler on one plant: its cost in each scenario, and its time for a decision."""

import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from batchsched.dispatch.due_dates import edd
from batchsched.dispatch.episodic import Episodic
from batchsched.dispatch.hedging import Replanning, tuned_margins
from batchsched.dispatch.policy import Lookahead, PriorityPolicy
from batchsched.dispatch.tuning import atcs_weights
from batchsched.evaluation import evaluate
from batchsched.files.policy_file import write_priority_policy
from batchsched.paper.study.parallel import run_all
from batchsched.paper.study.records import write_frame
from batchsched.planner.begun_work import Progress
from batchsched.planner.plans import plan_from
from batchsched.plant import Plant
from batchsched.reacting.plants import Design, plant_of
from batchsched.reacting.training import train_shared
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.support.arrays import FloatArray

# The share of orders that are new, and the share of time that is lost to breakdowns.
LEVELS = {"none": (0, 0), "light": (0.15, 0.04), "medium": (0.3, 0.1), "heavy": (0.5, 0.2)}
FIRST_SEED = 100  # of these plants, which are neither trained nor tuned on


class _Timed(Episodic):
    """Counts the search alone, since the Python around it is no fault of the method."""

    def __init__(self, scheduler: Episodic) -> None:
        super().__init__()
        self._scheduler = scheduler
        self.begun: list[Any] = []

    def _begin(self, plant: Plant) -> Any:
        self.begun.append(self._scheduler._begin(plant))
        return self.begun[-1]


def compare(
    plant: Plant, scenarios: Scenarios, policies: Mapping[str, FloatArray]
) -> dict[str, tuple[FloatArray, int, float]]:
    """By method: the costs, how many scenarios were feasible, and the seconds for each order.

    Tuning is not timed. A rule's time includes the simulation around it. The fixed plan's is that
    of its one search, spread over the order book.
    """
    plan_from(plant, Progress(), seconds=0.01)  # loads the compiled code
    began = time.perf_counter()
    fixed = plan_from(plant, Progress()).schedule
    planning = (time.perf_counter() - began) / plant.booked
    rules = {"atcs": atcs_weights(plant), **policies}
    schedulers: dict[str, Any] = {"plan": fixed, "edd": edd}
    schedulers |= {name: PriorityPolicy(weights) for name, weights in rules.items()}
    searching = {"replan": Replanning(), "hedged": Replanning(tuned_margins(plant))} | {
        name.replace("learned", "lookahead"): Lookahead(each) for name, each in policies.items()
    }
    schedulers |= {name: _Timed(each) for name, each in searching.items()}
    for first_use in (schedulers["atcs"], Lookahead(rules["atcs"])):  # before the clock starts
        evaluate(plant, first_use, scenarios[:1])
    results = {}
    for name, scheduler in schedulers.items():
        began = time.perf_counter()
        result = evaluate(plant, scheduler, scenarios)
        seconds = time.perf_counter() - began
        if isinstance(scheduler, _Timed):
            seconds = sum(episode.seconds for episode in scheduler.begun)
        seconds /= np.count_nonzero(result.completion)
        results[name] = (
            result.costs,
            int(result.feasible.sum()),
            planning if name == "plan" else seconds,
        )
    return results


def run_level(level: str, number: int, weights: FloatArray, count: int, seed: int) -> list[Any]:
    plant = plant_of(Design(50, 5, 0.85, FIRST_SEED + number, *LEVELS[level]))
    results = compare(plant, draw_scenarios(plant, count, seed=seed), {"learned": weights})
    return [
        {"level": level, "plant": number, "method": name, "feasible": feasible, "seconds": seconds}
        | {"costs": " ".join(f"{cost:g}" for cost in costs)}
        for name, (costs, feasible, seconds) in results.items()
    ]


def run_study(results: Path, seed: int, reacting: Mapping[str, int]) -> None:
    weights = train_shared(reacting["training_plants"], reacting["generations"], seed)
    write_priority_policy(PriorityPolicy(weights), results / "reacting" / "policy.json")
    tasks = [
        (level, number, weights, reacting["scenarios"], seed)
        for level in LEVELS
        for number in range(reacting["plants"])
    ]
    runs = pd.DataFrame([row for rows in run_all(run_level, tasks) for row in rows])
    write_frame(results / "reacting" / "runs.csv", runs.drop(columns="seconds"))
    write_frame(results / "timings_reacting.csv", runs.drop(columns=["feasible", "costs"]))
