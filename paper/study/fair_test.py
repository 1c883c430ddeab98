"""The paper's method on our small plants, where reacting and risk matter and the optimum is known.

Costs are in hours. A simulated one is the exact cost of the best fixed plan, plus the difference
from that plan in the same test scenarios. That takes out much of the sampling error.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from batchsched import metrics
from batchsched.earliest_due_date import edd
from batchsched.evaluation import evaluate
from batchsched.exact.fixed_plan import FixedPlans, best_fixed_plan, mean_cost
from batchsched.exact.recursion import Recursion
from batchsched.exact.unit_plans import cost_distribution
from batchsched.instances.solved import SEEDS, SOLVED_PLANTS, generated_plant
from batchsched.layers import UNDAMPED
from batchsched.milp.online import Milp
from batchsched.plant import Plant
from batchsched.policy import Policy, policy_for
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.simulator import Scheduler
from batchsched.support.errors import InputError
from batchsched.support.parallel import run_all
from batchsched.training import train
from paper.study.policies import Study, preference
from paper.study.records import Record, write_frame

BETA = 0.2
# The rule for the family, which was fixed before any training: the first 12 seeds for which
LEAST_RISK = 0.05  # the best fixed plan for the mean has a CVaR this far above that of the safest,
LEAST_GAIN = 0.04  # and the optimal policy's mean lies this far below that plan's.

SLOW_SHARE = 0.1  # of the test scenarios, for the MILP and edd, which are far slower to simulate
LOW_PENALTY = 10.0
BLIND = (1e-9,) * 5  # as the inputs' ranges
# Each changes one thing in training for the mean, to show why the two masks differ.
CONTROLS: dict[str, dict[str, Any]] = {
    "rl, low penalty": {"full_mask": False, "penalty_weight": LOW_PENALTY},
    "rl, undamped": {"full_mask": False, "input_ranges": UNDAMPED},
    "rl_masked, blind": {"full_mask": True, "input_ranges": BLIND},
}
CONTROL_SEEDS = 3


def solve_candidate(seed: int) -> Record:
    """The exact values of a generated plant, as far as it takes to tell whether it is kept."""
    plant = generated_plant(seed)
    plans = {tuple(unit.orders for unit in plan): plan for plan in FixedPlans(plant)}
    row: Record = {"seed": seed, "kept": False}
    for aim in ("mean", "cvar"):
        plan = plans[best_fixed_plan(plant, aim, BETA).sequences]
        row[f"mean of plan for {aim}"] = mean_cost(plan)
        row[f"cvar of plan for {aim}"] = cost_distribution(plan).cvar(BETA)
    if row["cvar of plan for mean"] >= (1 + LEAST_RISK) * row["cvar of plan for cvar"]:
        best = Recursion(plant, BETA, row["cvar of plan for cvar"])
        row |= {"optimal mean": best.least_mean, "optimal cvar": best.value}
        row["kept"] = best.least_mean <= (1 - LEAST_GAIN) * row["mean of plan for mean"]
    return row


class Judge:
    """Runs schedulers on one plant, each beside the best fixed plans."""

    def __init__(self, plant: Plant, scenarios: Scenarios) -> None:
        self._plant, self._scenarios = plant, scenarios
        self._plans = [best_fixed_plan(plant, aim, BETA) for aim in ("mean", "cvar")]
        self._planned = [evaluate(plant, plan, scenarios).costs for plan in self._plans]

    def __call__(self, scheduler: Scheduler, share: float = 1) -> Record:
        scenarios = self._scenarios[: max(round(share * len(self._scenarios)), 1)]
        own = evaluate(self._plant, scheduler, scenarios)
        for_mean, for_cvar = (costs[: len(scenarios)] for costs in self._planned)
        planned_cvar = -metrics.conditional_value_at_risk(-for_cvar, BETA)
        return {
            "mean": self._plans[0].value + own.mean - for_mean.mean(),
            "cvar": self._plans[1].value + own.cvar(BETA) - planned_cvar,
            "feasible": own.feasible.mean(),
        }


def run_plant(study: Study, name: str, seeds: int) -> list[Record]:
    plant, stream = generated_plant(SOLVED_PLANTS[name]), study.seed + SOLVED_PLANTS[name]
    judge = Judge(plant, draw_scenarios(plant, study.test_scenarios, seed=stream))
    selection = draw_scenarios(plant, study.selection_scenarios, seed=stream, stream="selection")

    def trained(run: int, on: Plant = plant, **changes: Any) -> Policy:
        options: dict[str, Any] = {
            "population": study.population,
            "iterations": study.iterations,
            "samples": study.training_scenarios,
            "widths": study.widths,
            "swarm": study.swarm,
            "penalty_weight": study.penalty_weight,
        }
        return train(on, beta=BETA, seed=study.seed + run, **options | changes).policy

    stepwise: dict[str, Scheduler] = {"milp": Milp(plant, time_limit=None), "edd": edd}
    rows = [{"method": m, "objective": "mean"} | judge(s, SLOW_SHARE) for m, s in stepwise.items()]
    for method, objective in ((m, o) for m in ("rl", "rl_masked") for o in ("mean", "cvar")):
        full_mask = method == "rl_masked"
        policies = [trained(run, full_mask=full_mask, objective=objective) for run in range(seeds)]
        merits = [preference(_merit(plant, p, selection, objective)) for p in policies]
        for run, policy in enumerate(policies):
            row = {"method": method, "objective": objective, "seed": study.seed + run}
            rows.append(row | {"picked": run == merits.index(max(merits))} | judge(policy))
            if full_mask and objective == "mean":
                unmasked = policy_for(plant, policy.weights, False, study.widths)
                rows.append(row | {"method": "rl_masked, then unmasked"} | judge(unmasked))

    certain = replace(plant, batch_time_min=plant.batch_time, batch_time_max=plant.batch_time)
    judge_certain = Judge(certain, draw_scenarios(certain, 1))
    least_when_certain = best_fixed_plan(certain).value
    for run in range(min(seeds, CONTROL_SEEDS)):
        row = {"objective": "mean", "seed": study.seed + run}
        for control, changes in CONTROLS.items():
            rows.append(row | {"method": control} | judge(trained(run, **changes)))
        found = judge_certain(trained(run, certain, full_mask=False))
        rows.append(row | {"method": "rl, certain", "optimum": least_when_certain} | found)
    return [{"plant": name} | row for row in rows]


def _merit(plant: Plant, policy: Policy, scenarios: Scenarios, aim: str) -> Record:
    """What `preference` picks a run by."""
    result, level = evaluate(plant, policy, scenarios), BETA if aim == "cvar" else 1
    return {
        "selection_feasible": result.feasible.mean(),
        "selection_return": -result.cvar(level),
        "selection": metrics.conditional_value_at_risk(result.returns - result.penalty, level),
    }


def run_study(
    study: Study, folder: Path, plants: int, seeds: int, dask_scheduler: str | None
) -> None:
    names = list(SOLVED_PLANTS)[:plants]
    tasks = [(seed,) for seed in range(SOLVED_PLANTS[names[-1]] + 1)]
    candidates = pd.DataFrame(run_all(solve_candidate, tasks, dask_scheduler))
    if candidates.query("kept")["seed"].tolist() != list(SEEDS[:plants]):
        raise InputError("The rule for the solved plants no longer gives the seeds in solved.py.")
    candidates.loc[candidates["kept"], "plant"] = names
    write_frame(folder / "plants.csv", candidates)
    runs = run_all(run_plant, [(study, name, seeds) for name in names], dask_scheduler)
    write_frame(folder / "runs.csv", pd.DataFrame([row for rows in runs for row in rows]))
