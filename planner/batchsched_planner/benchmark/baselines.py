"""The methods whose results come with the package, and the exact answers beside them."""

from batchsched.evaluation import evaluate
from batchsched.exact.fixed_plan import best_fixed_plan
from batchsched.exact.optimal import optimal_policy
from batchsched.milp.clairvoyant import clairvoyant
from batchsched.milp.columns import is_small
from batchsched.milp.problem import Problem
from batchsched.scenarios import Scenarios
from batchsched.simulator import Scheduler
from batchsched_planner.benchmark.runs import BEST_PLAN, FORESIGHT, OPTIMUM, MethodRun
from batchsched_planner.benchmark.suites import Suite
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


def exact_answers(suite: Suite) -> tuple[str, ...]:
    return (BEST_PLAN, OPTIMUM) if suite.name == "solved" else (FORESIGHT,)


def exact_run(name: str, plant: Plant, scenarios: Scenarios) -> MethodRun | None:
    """Of one of the exact answers, or None where that is out of reach.

    A search that knows the future would give no bound, since it may miss the optimum.
    """
    if name != FORESIGHT:
        solve = optimal_policy if name == OPTIMUM else best_fixed_plan
        result = evaluate(plant, solve(plant), scenarios)
        return MethodRun(result.costs.round(6), result.feasible)
    if plant.rules.in_use() or not is_small(Problem.nominal(plant)):
        return None
    best = clairvoyant(plant, scenarios)
    return MethodRun(best.costs.round(6), best.feasible)
