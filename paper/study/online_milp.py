"""The MILP: its nominal optimum, and solving again online in one experiment."""

from copy import deepcopy
from pathlib import Path

import pandas as pd

from batchsched.instances.experiments import (
    E_CASES,
    FACTORS,
    experiment_plant,
    experiment_scenarios,
)
from batchsched.milp.online import Milp
from batchsched.milp.sequences import FixedSequences
from batchsched.plant import Plant
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import cleaning_time, simulate
from batchsched.support.parallel import run_all
from paper.study.records import Record, evaluate_briefly, record, write_frame, write_records

# Only the release times change the nominal problem, so these four are all that there are.
NOMINAL_CASES = [(1, "E1"), (1, "E2"), (2, "E1"), (2, "E2")]


def solve_offline(instance: int, experiment: str) -> Milp:
    # A time limit would make results depend on the machine.
    return Milp(experiment_plant(instance, experiment), time_limit=None)


def schedule_table(plant: Plant, milp: Milp) -> pd.DataFrame:
    """Its first plan in days, with nothing uncertain, in the columns of a schedule file."""
    episode = simulate(plant, FixedSequences(milp._first_plan), nominal_scenario(plant))
    rows, days, last_product = [], plant.time_step, plant.last_product.copy()
    for campaign in sorted(episode.campaigns, key=lambda each: each.unit):
        order, unit, start = campaign.order, campaign.unit, campaign.start * days
        rows.append(
            {
                "order": plant.orders[order],
                "unit": plant.units[unit],
                "start": start,
                "end": campaign.end * days,
                "product": plant.products[plant.product[order]],
                "due": plant.due[order] * days,
                "chance_late": int(campaign.end > plant.due[order]),
                "size": plant.size[order],
                "batches": plant.batches[order, unit],
                "cleaning": cleaning_time(plant, order, unit, last_product[unit]) * days,
                "deadline": "",
                "as_planned": f"{plant.orders[order]} on {plant.units[unit]} at {start:g}",
            }
        )
        last_product[unit] = plant.product[order]
    return pd.DataFrame(rows)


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
    plant = experiment_plant(instance, experiment, spread)
    result = evaluate_briefly(plant, milp, scenarios)
    return record(instance, experiment, "milp", result, resolves=len(milp._solved))


def run_study(folder: Path, count: int, seed: int, spread: float | None = None) -> None:
    solved = dict(zip(NOMINAL_CASES, run_all(solve_offline, NOMINAL_CASES), strict=True))
    for (instance, experiment), milp in solved.items():
        table = schedule_table(experiment_plant(instance, experiment), milp)
        write_frame(folder / f"instance{instance}_{experiment}.csv", table)
    tasks = []
    for instance, experiment in reversed(E_CASES):  # The slowest first keeps all cores busy.
        nominal = "E2" if FACTORS[experiment].release_times else "E1"
        tasks.append((instance, experiment, count, seed, solved[instance, nominal], spread))
    write_records(folder / "runs.csv", reversed(run_all(run_milp, tasks)))
