"""A fixed plan, a dispatching rule and the clairvoyant bound, in one experiment."""

from batchsched.evaluation import evaluate
from batchsched.instances.experiments import (
    MISSPECIFICATION,
    experiment_plant,
    experiment_scenarios,
)
from batchsched.milp.clairvoyant import clairvoyant
from batchsched_planner.engine.progress import Progress
from batchsched_planner.schedulers.due_dates import edd
from batchsched_planner.search.planning import find_plan
from paper.study.records import Record, record


def run_baselines(
    instance: int, experiment: str, count: int, seed: int, beta: float, spread: float | None = None
) -> list[Record]:
    """In a D experiment, only the plan differs from the E experiment's."""
    plant = experiment_plant(instance, experiment, spread)
    scenarios = experiment_scenarios(instance, experiment, count, seed, spread=spread)
    objective = "cvar" if experiment[0] == "D" else "mean"
    schedule = find_plan(plant, Progress(), objective, beta, seed=seed).schedule
    results = {"plan": evaluate(plant, schedule, scenarios)}
    if objective == "mean":
        results["edd"] = evaluate(plant, edd, scenarios)
        results["clairvoyant"] = clairvoyant(plant, scenarios)
    records = [record(instance, experiment, method, result) for method, result in results.items()]
    if (instance, experiment) == (1, "E8"):  # the control for the misspecified plants
        for name in MISSPECIFICATION:
            result = evaluate(
                plant, schedule, experiment_scenarios(1, name, count, seed, spread=spread)
            )
            records.append(record(1, name, "plan", result))
    return records
