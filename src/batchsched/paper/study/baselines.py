"""A fixed plan, a dispatching rule and the clairvoyant bound, in one experiment."""

from batchsched.evaluation import evaluate
from batchsched.milp.clairvoyant import clairvoyant
from batchsched.paper.experiments import MISSPECIFICATION, paper_plant, paper_scenarios
from batchsched.paper.study.records import Record, record
from batchsched.tool.engine.progress import Progress
from batchsched.tool.schedulers.due_dates import edd
from batchsched.tool.search.planning import find_plan


def run_baselines(
    instance: int, experiment: str, count: int, seed: int, beta: float, spread: float | None = None
) -> list[Record]:
    """In a D experiment, only the plan differs from the E experiment's."""
    plant = paper_plant(instance, experiment, spread)
    scenarios = paper_scenarios(instance, experiment, count, seed, spread=spread)
    objective = "cvar" if experiment[0] == "D" else "mean"
    schedule = find_plan(plant, Progress(), objective, beta, seed=seed).schedule
    results = {"plan": evaluate(plant, schedule, scenarios)}
    if objective == "mean":
        results["edd"] = evaluate(plant, edd, scenarios)
        results["clairvoyant"] = clairvoyant(plant, scenarios)
    records = [record(instance, experiment, method, result) for method, result in results.items()]
    if (instance, experiment) == (1, "E8"):  # the control for the misspecified plants
        for name in MISSPECIFICATION:
            result = evaluate(plant, schedule, paper_scenarios(1, name, count, seed, spread=spread))
            records.append(record(1, name, "plan", result))
    return records
