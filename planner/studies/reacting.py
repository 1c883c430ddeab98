"""The study of when reacting pays, which also trains the priority policy anew."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from batchsched.evaluation import evaluate
from batchsched.scenarios import draw_scenarios
from batchsched.support.arrays import FloatArray
from batchsched.support.parallel import run_all
from batchsched_planner.benchmark.baselines import baseline
from batchsched_planner.benchmark.generated_plants import Design, document_of
from batchsched_planner.benchmark.shared_policy import train_shared
from batchsched_planner.files.plant_file import read_plant
from batchsched_planner.schedulers.priority_policy import PriorityPolicy
from paper.study.records import write_frame

METHODS = ("plan", "replan", "learned")  # The benchmark has the rest.
# The share of orders that are new, and the share of time that is lost to breakdowns.
LEVELS = {"none": (0, 0), "light": (0.15, 0.04), "medium": (0.3, 0.1), "heavy": (0.5, 0.2)}
RETRAINED = "retrained"  # the policy that this run has trained, beside the shipped `learned`
FIRST_SEED = 100  # of these plants, which are neither trained nor tuned on


def run_level(level: str, number: int, weights: FloatArray, count: int, seed: int) -> list[Any]:
    plant = read_plant(document_of(Design(50, 5, 0.85, FIRST_SEED + number, *LEVELS[level])))
    scenarios = draw_scenarios(plant, count, seed=seed)
    schedulers = {name: baseline(name, plant) for name in METHODS}
    schedulers[RETRAINED] = PriorityPolicy(weights)
    results = {name: evaluate(plant, each, scenarios) for name, each in schedulers.items()}
    return [
        {"level": level, "plant": number, "method": name, "feasible": int(result.feasible.sum())}
        | {"costs": " ".join(f"{cost:g}" for cost in result.costs)}
        for name, result in results.items()
    ]


def run_study(
    results: Path, seed: int, reacting: Mapping[str, int], dask_scheduler: str | None = None
) -> None:
    weights = train_shared(reacting["training_plants"], reacting["generations"], seed)
    PriorityPolicy(weights).save(results / "reacting" / "policy.json")
    tasks = [
        (level, number, weights, reacting["scenarios"], seed)
        for level in LEVELS
        for number in range(reacting["plants"])
    ]
    rows = [row for rows in run_all(run_level, tasks, dask_scheduler) for row in rows]
    write_frame(results / "reacting" / "runs.csv", pd.DataFrame(rows))
