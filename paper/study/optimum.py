"""What is known exactly of the paper's plants: their fixed plans, and the best of all policies."""

from pathlib import Path

import pandas as pd

from batchsched.exact.fixed_plan import FixedPlans, best_fixed_plan, mean_cost
from batchsched.exact.optimal import pruned_optimum
from batchsched.exact.pruned import Pruned
from batchsched.exact.unit_plans import cost_distribution
from batchsched.instances.experiments import FACTORS, UNCERTAIN, experiment_plant
from batchsched.milp.problem import Sequences
from batchsched.plant import Plant
from batchsched.support.parallel import run_all
from paper.study.foresight import partial_foresight
from paper.study.records import Record, write_frame

BETA = 0.2  # the level at which the paper reports the CVaR
# The bound on the CVaR works out the blocks whose mean cost looks to be at most this far along the
# way from the best plan's mean to its CVaR. Any share gives a bound, and these make it tight.
WITH_DUE_DATES = 2 / 3
WITH_BATCH_TIMES = 5 / 4


def in_words(plant: Plant, sequences: Sequences) -> str:
    return " | ".join(" ".join(plant.orders[order] for order in orders) for orders in sequences)


def every_plan(experiment: str) -> list[Record]:
    """Of instance 1, with the exact mean and CVaR of its cost in steps."""
    plant = experiment_plant(1, experiment)
    return [
        {
            "experiment": experiment,
            "plan": in_words(plant, tuple(unit.orders for unit in plan)),
            "mean": mean_cost(plan),
            "cvar": costs.cvar(BETA),
            "cvar_0.05": costs.cvar(0.05),
        }
        for plan in FixedPlans(plant)
        for costs in [cost_distribution(plan)]
    ]


def plan_and_bound(
    instance: int, experiment: str, objective: str, seed: int, effort: float
) -> Record:
    """The best fixed plan's cost in steps and, on instance 1, what no scheduler can beat."""
    plant = experiment_plant(instance, experiment)
    plan = best_fixed_plan(plant, objective, BETA)
    planned = plan.value / plant.time_step
    row = {"instance": instance, "experiment": experiment, "objective": objective}
    row |= {"plans": FixedPlans(plant).count, "plan": in_words(plant, plan.sequences)}
    row["plan_cost"] = planned
    if not plant.uncertain:  # There is no news to react to.
        return row | {"bound": planned, "proved": True}
    if instance == 2:
        return row | {"proved": False}
    mean = best_fixed_plan(plant).value / plant.time_step
    if objective == "mean":
        full = effort >= 1
        bound = (
            pruned_optimum(plant, plan)[1] if full else Pruned(plant, effort * mean).lower_bound()
        )
        return row | {"bound": bound, "proved": True}
    if plant.uncertain_batch_times and plant.uncertain_due_dates:
        bound = partial_foresight(plant, plan, BETA, seed, effort)
        return row | {"bound": bound, "proved": False}
    share = WITH_DUE_DATES if plant.uncertain_due_dates else WITH_BATCH_TIMES
    most_cost = effort * (mean + share * (planned - mean))
    return row | {"bound": Pruned(plant, most_cost, planned).lower_bound(BETA), "proved": True}


def run_study(folder: Path, seed: int, effort: float) -> None:
    """With an `effort` below 1, fewer states are worked out: the bounds hold, but are loose."""
    cases = [(1, experiment, "cvar") for experiment in UNCERTAIN]  # The slowest come first.
    cases += [(instance, name, "mean") for instance in (1, 2) for name in reversed(FACTORS)]
    bounds = pd.DataFrame(run_all(plan_and_bound, [(*case, seed, effort) for case in cases]))
    write_frame(folder / "bounds.csv", bounds.sort_values(["instance", "objective", "experiment"]))
    plans = [row for experiment in UNCERTAIN for row in every_plan(experiment)]
    write_frame(folder / "plans.csv", pd.DataFrame(plans))
