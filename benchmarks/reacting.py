"""The priority policies: tuned to plants with breakdowns, and on public instances."""

import argparse
import csv
import time
import warnings
from pathlib import Path

import numpy as np
from public_instances import read_instance

import batchsched
from batchsched import draw_scenarios, evaluate, learned, train
from batchsched.metrics import bootstrap_interval
from batchsched.tool.benchmark.generated_plants import Design, plant_of


def tails():
    cases = {
        "frequent short breakdowns": Design(40, 4, 0.8, 31, lost_share=0.1, repair=4),
        "rare long breakdowns": Design(40, 4, 0.8, 32, new_share=0, lost_share=0.05, repair=80),
        "both, and new orders": Design(40, 4, 0.9, 33, lost_share=0.08, repair=40),
    }
    for name, design in cases.items():
        plant = plant_of(design)
        scenarios = draw_scenarios(plant, 2000)
        costs = {
            objective: np.array(
                [
                    evaluate(
                        plant,
                        train(plant, policy="priority", objective=objective, seed=seed).policy,
                        scenarios,
                    ).costs
                    for seed in range(3)
                ]
            )
            for objective in ("mean", "cvar")
        }
        costs["shipped"] = np.tile(evaluate(plant, learned, scenarios).costs, (3, 1))
        costs["atcs"] = np.tile(evaluate(plant, batchsched.atcs, scenarios).costs, (3, 1))
        for ours, theirs, worst in [
            ("shipped", "atcs", 2000),
            ("mean", "shipped", 2000),
            ("cvar", "mean", 2000),
            ("cvar", "mean", 400),
        ]:

            def ratio(drawn, seeds, pair=(costs[ours], costs[theirs]), worst=worst):
                a, b = (np.sort(each[seeds][:, drawn])[:, -worst:].mean() for each in pair)
                return a / b

            found = "{:.3f} ({:.3f} to {:.3f})".format(*bootstrap_interval(ratio, 2000, 3))
            print(
                f"{name}: {ours} over {theirs}, in the {'CVaR' if worst < 2000 else 'mean'}: "
                f"{found}",
                flush=True,
            )


def public(folder):
    found = {}
    with (folder / "reference.csv").open() as file:
        for row in csv.DictReader(file):
            plant = read_instance(folder / row["file"])
            costs = [
                evaluate(plant, rule, draw_scenarios(plant, 1)).mean
                for rule in (learned, batchsched.atcs)
            ]
            found.setdefault(row["file"].split("/")[0], []).append([*costs, float(row["value"])])
    for family, rows in found.items():
        ours, rule, best = np.array([row for row in rows if row[2]]).T
        print(
            f"{family}, {len(best)} instances: over the reference, learned "
            f"{np.median(ours / best):.2f} and atcs "
            f"{np.median(rule / best):.2f} in the median; learned over atcs "
            f"{np.mean(ours / rule):.2f}, at worst {np.max(ours / rule):.2f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["tails", "public"])
    parser.add_argument("--folder", type=Path, help="of the public instances")
    arguments, began = parser.parse_args(), time.perf_counter()
    warnings.simplefilter("ignore", batchsched.InputWarning)
    if arguments.part == "tails":
        tails()
    else:
        public(arguments.folder)
    print(f"{time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    main()
