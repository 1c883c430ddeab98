"""The study of when reacting pays, which also trains the priority policy anew."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from batchsched import draw_scenarios, evaluate
from batchsched.support.arrays import FloatArray
from batchsched.support.atomic import write_text
from batchsched.support.parallel import run_all
from batchsched_planner.benchmark.baselines import baseline
from batchsched_planner.benchmark.generated_plants import Design, document_of
from batchsched_planner.benchmark.shared_policy import train_shared
from batchsched_planner.files.plants.plant_file import read_plant
from batchsched_planner.plant import Plant
from batchsched_planner.schedulers.priority.priority_policy import PriorityPolicy

STORED = Path(__file__).parents[1] / "data" / "results"
METHODS = ("plan", "replan", "learned")  # The benchmark has the rest.
# The share of orders that are new, and the share of time that is lost to breakdowns.
LEVELS = {"none": (0, 0), "light": (0.15, 0.04), "medium": (0.3, 0.1), "heavy": (0.5, 0.2)}
RETRAINED = "retrained"  # the policy that this run has trained, beside the shipped `learned`
FIRST_SEED = 100  # of these plants, which are neither trained nor tuned on
UNITS = 5
LOAD = 0.85


def plant_at(level: str, number: int, orders: int) -> Plant:
    design = Design(orders, UNITS, LOAD, FIRST_SEED + number, *LEVELS[level])
    return read_plant(document_of(design))


def run_level(
    level: str, number: int, weights: FloatArray, budget: Mapping[str, int], seed: int
) -> list[dict[str, Any]]:
    plant = plant_at(level, number, budget["orders"])
    scenarios = draw_scenarios(plant, budget["scenarios"], seed=seed)
    schedulers = {name: baseline(name, plant) for name in METHODS}
    schedulers[RETRAINED] = PriorityPolicy(weights)
    results = {name: evaluate(plant, each, scenarios) for name, each in schedulers.items()}
    return [
        {"level": level, "plant": number, "method": name, "feasible": int(result.feasible.sum())}
        | {"costs": " ".join(f"{cost:g}" for cost in result.costs)}
        for name, result in results.items()
    ]


def run_study(
    results: Path, seed: int, budget: Mapping[str, int], dask_scheduler: str | None = None
) -> None:
    weights = train_shared(budget["training_plants"], budget["generations"], seed)
    tasks = [
        (level, number, weights, budget, seed)
        for level in LEVELS
        for number in range(budget["plants"])
    ]
    rows = [row for rows in run_all(run_level, tasks, dask_scheduler) for row in rows]
    PriorityPolicy(weights).save(results / "reacting" / "policy.json")
    runs = pd.DataFrame(rows).to_csv(index=False, lineterminator="\n")
    write_text(results / "reacting" / "runs.csv", runs)
