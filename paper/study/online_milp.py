"""The MILP: its nominal optimum, and solving again online in one experiment."""

from copy import deepcopy
from pathlib import Path

from batchsched.evaluation import evaluate
from batchsched.instances.experiments import (
    E_CASES,
    FACTORS,
    experiment_plant,
    experiment_scenarios,
)
from batchsched.milp.online import Milp
from batchsched.support.parallel import run_all
from batchsched_planner.schedule import Schedule
from paper.study.records import Record, record, write_records

# Only the release times change the nominal problem, so these four are all that there are.
NOMINAL_CASES = [(1, "E1"), (1, "E2"), (2, "E1"), (2, "E2")]


def solve_offline(instance: int, experiment: str) -> Milp:
    # A time limit would make results depend on the machine.
    return Milp(experiment_plant(instance, experiment), time_limit=None)


def offline_schedule(instance: int, experiment: str, solved: Milp | None = None) -> Schedule:
    milp = solved or solve_offline(instance, experiment)
    return Schedule(experiment_plant(instance, experiment), milp._first_plan)


def run_milp(
    instance: int,
    experiment: str,
    count: int,
    seed: int,
    solved: Milp | None = None,
    spread: float | None = None,
) -> Record:
    """`solved` is a MILP of the same nominal problem, which saves solving that again."""
    milp = deepcopy(solved) if solved else solve_offline(instance, experiment)
    scenarios = experiment_scenarios(instance, experiment, count, seed, spread=spread)
    result = evaluate(experiment_plant(instance, experiment, spread), milp, scenarios)
    return record(instance, experiment, "milp", result, resolves=len(milp._solved))


def run_study(folder: Path, count: int, seed: int, spread: float | None = None) -> None:
    solved = dict(zip(NOMINAL_CASES, run_all(solve_offline, NOMINAL_CASES), strict=True))
    for (instance, experiment), milp in solved.items():
        schedule = offline_schedule(instance, experiment, milp)
        schedule.save(folder / f"instance{instance}_{experiment}.csv")
    tasks = []
    for instance, experiment in reversed(E_CASES):  # The slowest first keeps all cores busy.
        nominal = "E2" if FACTORS[experiment].release_times else "E1"
        tasks.append((instance, experiment, count, seed, solved[instance, nominal], spread))
    write_records(folder / "runs.csv", reversed(run_all(run_milp, tasks)))
