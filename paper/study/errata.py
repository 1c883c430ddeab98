"""The evidence that the printed paper disagrees with its own results."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from batchsched import metrics
from batchsched.evaluation import evaluate
from batchsched.instances.experiments import (
    MISSPECIFICATION,
    experiment_plant,
    experiment_scenarios,
)
from batchsched.milp.columns import Columns
from batchsched.milp.problem import Problem
from batchsched.milp.sequences import FixedSequences
from batchsched.plant import FORBIDDEN, Plant
from batchsched.policy import Policy, read_policy
from batchsched.scenarios import draw_scenarios
from paper.study.records import read_records, write_frame
from paper.study.ties import tied_optima

PRINTED_SIZES = {"T2": 850, "T4": 900, "T5": 500}


def write_evidence(data: Path, folder: Path, count: int, seed: int) -> None:
    printed, stored = pd.read_csv(data / "printed.csv"), data / "results"
    policy = read_policy(stored / "rl_instance1" / "policy_E8.json", experiment_plant(1))
    picked = read_records(stored / "rl_instance1" / "runs.csv").query("picked")
    ours = pd.concat([picked, read_records(stored / "milp" / "runs.csv")])
    write_frame(folder / "data.csv", data_variants(printed))
    write_frame(folder / "factors.csv", swapped_factors(printed, count, seed))
    write_frame(folder / "short_batches.csv", short_batches(printed, policy, count, seed))
    write_frame(folder / "cvar_level.csv", cvar_level(printed, ours))


def _printed_sizes(plant: Plant) -> Plant:
    size = np.array(
        [PRINTED_SIZES.get(*pair) for pair in zip(plant.orders, plant.size, strict=True)]
    )
    batches = np.ceil(size[:, None] / np.where(plant.can_make, plant.batch_size, np.inf))
    return replace(plant, size=size, batches=batches.astype(np.int64))


def _t15_due_on_day_12(plant: Plant) -> Plant:
    return replace(plant, due=np.where(np.array(plant.orders) == "T15", 24, plant.due))


def _t10_not_before_t5(plant: Plant) -> Plant:
    tables = plant.cleaning_tables.copy()
    tables[:, plant.products.index("T10"), plant.products.index("T5")] = FORBIDDEN
    return replace(plant, cleaning_tables=tables)


def data_variants(printed: pd.DataFrame) -> pd.DataFrame:
    """Exact optima of the plants as they ship, and with each disputed value changed."""
    variants = [
        (1, "printed order sizes", _printed_sizes),
        (2, "T15 due on day 12", _t15_due_on_day_12),
        (2, "T10 to T5 forbidden", _t10_not_before_t5),
    ]
    reported = printed.set_index(["instance", "experiment", "method"])["mean"]
    return pd.DataFrame(
        {
            "instance": instance,
            "experiment": experiment,
            "change": name,
            "optimum with it": _optimum(change(experiment_plant(instance, experiment))),
            "optimum without": _optimum(experiment_plant(instance, experiment)),
            "paper's MILP": reported[instance, experiment, "milp"],
        }
        for instance, name, change in variants
        for experiment in ("E1", "E2")
    )


def _optimum(plant: Plant) -> float:
    return -Columns(Problem.nominal(plant)).optimum[0]


def swapped_factors(printed: pd.DataFrame, count: int, seed: int) -> pd.DataFrame:
    """The range over E1's optimal sequences under each factor, and the nearest printed MILP."""
    ties, rows = tied_optima(Problem.nominal(experiment_plant(1, "E1"))), []
    reported = printed.query("instance == 1 and method == 'milp'").set_index("experiment")
    for experiment, factor in [("E3", "batch times"), ("E5", "due dates")]:
        plant, scenarios = (
            experiment_plant(1, experiment),
            experiment_scenarios(1, experiment, count, seed),
        )
        returns = np.array(
            [evaluate(plant, FixedSequences(tie), scenarios).returns for tie in ties]
        )
        means, spreads = returns.mean(axis=1), metrics.standard_deviation(returns)
        distance = abs(reported["mean"] - means.mean()) + abs(reported["std"] - spreads.mean())
        paper = reported.loc[nearest := distance[["E3", "E5"]].idxmin()]
        rows.append(
            {
                "uncertain": factor,
                "our mean": f"{means.min():.1f} to {means.max():.1f}",
                "our std": f"{spreads.min():.1f} to {spreads.max():.1f}",
                "nearer of the printed E3 and E5": nearest,
                "its mean": paper["mean"],
                "its std": paper["std"],
            }
        )
    return pd.DataFrame(rows)


def short_batches(printed: pd.DataFrame, policy: Policy, count: int, seed: int) -> pd.DataFrame:
    """E8's policy under wider batch times, with the two ways to keep a batch at a step or more."""
    plant, rows = experiment_plant(1), []
    reported = printed.query("instance == 1 and method == 'rl'").set_index("experiment")
    for experiment in ("M3", "M6"):  # which leave the due dates alone
        widening = MISSPECIFICATION[experiment][0]
        as_printed = replace(
            plant,
            batch_time_min=np.maximum(plant.batch_time_min - widening, 1),
            batch_time_max=plant.batch_time_max + widening,
        )
        readings = {
            "range cut (printed formula)": draw_scenarios(
                as_printed, count, seed=seed, stream="selection"
            ),
            "draw raised (ours)": experiment_scenarios(1, experiment, count, seed, "selection"),
        }
        for reading, scenarios in readings.items():
            result = evaluate(plant, policy, scenarios)
            bound = metrics.clopper_pearson_bound(result.feasible.sum(), count)
            rows.append((experiment, reading, result.returns.mean(), bound))
        paper = reported.loc[experiment]
        rows.append((experiment, "printed result", paper["mean"], paper["f_lb"]))
    return pd.DataFrame(rows, columns=["experiment", "batch times", "mean", "F_LB"])


def cvar_level(printed: pd.DataFrame, ours: pd.DataFrame) -> pd.DataFrame:
    """How many standard deviations the CVaR lies below the mean, in Table 2's uncertain rows.

    At level β no distribution has more than √((1 − β) / β), which is 2 at 0.2.
    """
    table = printed.query("instance == 1 and std > 0 and experiment.str.startswith('E')")
    depths = {"printed, as beta = 0.2": ((table["mean"] - table["cvar"]) / table["std"]).to_numpy()}
    returns = np.stack(ours.merge(table[["instance", "experiment", "method"]])["returns"])
    for beta in (0.2, 0.1, 0.05, 0.02):
        below = returns.mean(axis=1) - metrics.conditional_value_at_risk(returns, beta)
        depths[f"ours, beta = {beta}"] = below / metrics.standard_deviation(returns)
    return pd.DataFrame(
        {
            "CVaR": name,
            "standard deviations below the mean": depth.mean(),
            "rows with more than 2": f"{(depth > 2).sum()}/{len(depth)}",
        }
        for name, depth in depths.items()
    )
