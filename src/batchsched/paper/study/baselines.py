"""A fixed plan, a dispatching rule and the clairvoyant bound, in one experiment."""

from batchsched.dispatch import edd
from batchsched.evaluation import evaluate
from batchsched.milp.clairvoyant import clairvoyant
from batchsched.paper.experiments import paper_plant, paper_scenarios
from batchsched.paper.study.records import Record, record
from batchsched.planning import plan


def run_baselines(
    instance: int, experiment: str, count: int, seed: int, beta: float
) -> list[Record]:
    """In a D experiment, only the plan differs from the E experiment's."""
    plant = paper_plant(instance, experiment)
    scenarios = paper_scenarios(instance, experiment, count, seed)
    objective = "cvar" if experiment[0] == "D" else "mean"
    schedule = plan(plant, objective=objective, beta=beta, seed=seed).schedule
    results = {"plan": evaluate(plant, schedule, scenarios)}
    if objective == "mean":
        results["edd"] = evaluate(plant, edd, scenarios)
        results["clairvoyant"] = clairvoyant(plant, scenarios)
    return [record(instance, experiment, method, result) for method, result in results.items()]
