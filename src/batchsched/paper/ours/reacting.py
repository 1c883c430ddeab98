"""The study of when reacting pays, which also trains the priority policy anew."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from batchsched.evaluation import evaluate
from batchsched.paper.study.parallel import run_all
from batchsched.paper.study.records import write_frame
from batchsched.scenarios import draw_scenarios
from batchsched.support.arrays import FloatArray
from batchsched.tool.benchmark.comparison import compare
from batchsched.tool.benchmark.generated_plants import Design, plant_of
from batchsched.tool.benchmark.shared_policy import train_shared
from batchsched.tool.schedulers.built_in import shipped_weights
from batchsched.tool.schedulers.priority_policy import PriorityPolicy

# The share of orders that are new, and the share of time that is lost to breakdowns.
LEVELS = {"none": (0, 0), "light": (0.15, 0.04), "medium": (0.3, 0.1), "heavy": (0.5, 0.2)}
RETRAINED = "retrained"  # the policy that this run has trained, beside the shipped `learned`
FIRST_SEED = 100  # of these plants, which are neither trained nor tuned on


def run_level(level: str, number: int, weights: FloatArray, count: int, seed: int) -> list[Any]:
    plant = plant_of(Design(50, 5, 0.85, FIRST_SEED + number, *LEVELS[level]))
    scenarios = draw_scenarios(plant, count, seed=seed)
    results = compare(plant, scenarios, {"learned": shipped_weights()})
    again = evaluate(plant, PriorityPolicy(weights), scenarios)
    results[RETRAINED] = again.costs, int(again.feasible.sum()), math.nan  # It is not timed.
    return [
        {"level": level, "plant": number, "method": name, "feasible": feasible, "seconds": seconds}
        | {"costs": " ".join(f"{cost:g}" for cost in costs)}
        for name, (costs, feasible, seconds) in results.items()
    ]


def run_study(results: Path, seed: int, reacting: Mapping[str, int]) -> None:
    weights = train_shared(reacting["training_plants"], reacting["generations"], seed)
    PriorityPolicy(weights).save(results / "reacting" / "policy.json")
    tasks = [
        (level, number, weights, reacting["scenarios"], seed)
        for level in LEVELS
        for number in range(reacting["plants"])
    ]
    runs = pd.DataFrame([row for rows in run_all(run_level, tasks) for row in rows])
    write_frame(results / "reacting" / "runs.csv", runs.drop(columns="seconds"))
    write_frame(results / "timings_reacting.csv", runs.drop(columns=["feasible", "costs"]))
