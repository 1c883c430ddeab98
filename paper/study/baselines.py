"""The best fixed plan, a dispatching rule and the clairvoyant bound, in one experiment."""

from batchsched.earliest_due_date import edd
from batchsched.evaluation import evaluate
from batchsched.exact.fixed_plan import best_fixed_plan
from batchsched.instances.experiments import (
    MISSPECIFICATION,
    experiment_plant,
    experiment_scenarios,
)
from batchsched.milp.clairvoyant import clairvoyant
from paper.study.records import Record, evaluate_briefly, record


def run_baselines(
    instance: int, experiment: str, count: int, seed: int, beta: float, spread: float | None = None
) -> list[Record]:
    """In a D experiment, only the plan differs from the E experiment's."""
    plant = experiment_plant(instance, experiment, spread)
    scenarios = experiment_scenarios(instance, experiment, count, seed, spread=spread)
    objective = "cvar" if experiment[0] == "D" else "mean"
    plan = best_fixed_plan(plant, objective, beta)
    results = {"plan": evaluate(plant, plan, scenarios)}
    if objective == "mean":
        results["edd"] = evaluate_briefly(plant, edd, scenarios)
        results["clairvoyant"] = clairvoyant(plant, scenarios)
    records = [record(instance, experiment, method, result) for method, result in results.items()]
    if (instance, experiment) == (1, "E8"):  # the control for the misspecified plants
        for name in MISSPECIFICATION:
            wider = experiment_scenarios(1, name, count, seed, spread=spread)
            records.append(record(1, name, "plan", evaluate(plant, plan, wider)))
    return records
