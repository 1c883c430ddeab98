"""The methods whose results come with the package, and the bound of perfect foresight."""

from batchsched.milp.clairvoyant import clairvoyant
from batchsched.milp.columns import is_small
from batchsched.milp.problem import Problem
from batchsched.scenarios import Scenarios
from batchsched.simulator import Scheduler
from batchsched_planner.benchmark.runs import MethodRun
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.plant import Plant
from batchsched_planner.schedulers import built_in
from batchsched_planner.search.planning import find_plan

BASELINES = ("plan", "edd", "atcs", "learned", "lookahead", "replan", "hedged", "adaptive")


def baseline(name: str, plant: Plant) -> Scheduler:
    """At its defaults."""
    if name == "plan":
        return find_plan(plant, Progress()).schedule
    return getattr(built_in, name)


def foresight(plant: Plant, scenarios: Scenarios) -> MethodRun | None:
    """Each scenario's exact optimum, had its future been known, or None where that is out of reach.

    A search that knows the future would give no bound, since it may miss the optimum.
    """
    if plant.rules.in_use() or not is_small(Problem.nominal(plant)):
        return None
    best = clairvoyant(plant, scenarios)
    return MethodRun(best.costs.round(6), best.feasible)
