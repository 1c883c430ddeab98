"""The schedulers that react, in what the benchmark does not cover."""

import argparse
import csv
import time
import warnings
from itertools import groupby
from pathlib import Path

import numpy as np
from public_instances import read_instance

import batchsched
from batchsched import adaptive, atcs, draw_scenarios, evaluate, learned, load_plant, train
from batchsched_planner.benchmark.generated_plants import Design, plant_of
from batchsched_planner.benchmark.ratios import mean, ratio
from batchsched_planner.benchmark.tables import with_interval


def tuning():
    cases = {
        "frequent short breakdowns": Design(40, 4, 0.8, 31, lost_share=0.1, repair=4),
        "rare long breakdowns": Design(40, 4, 0.8, 32, new_share=0, lost_share=0.05, repair=80),
        "both, and new orders": Design(40, 4, 0.9, 33, lost_share=0.08, repair=40),
    }
    for name, design in cases.items():
        plant = plant_of(design)
        scenarios = draw_scenarios(plant, 2000)
        rivals = {"learned": learned, "atcs": atcs, "tuned": train(plant, policy="priority").policy}
        costs = {label: evaluate(plant, each, scenarios).costs for label, each in rivals.items()}
        for ours, theirs in ("learned", "atcs"), ("tuned", "learned"), ("tuned", "atcs"):
            found = ratio(mean, costs[ours], costs[theirs])
            print(f"{name}: {ours} over {theirs}: {with_interval(found.value, *found.interval)}")


def public(folder):
    """Every fifth instance of each family, in the order of reference.csv."""
    with (folder / "reference.csv").open() as file:
        references = [row for row in csv.DictReader(file) if float(row["value"])]
    for family, rows in groupby(references, lambda row: row["file"].split("/")[0]):
        ratios = []
        for row in list(rows)[::5]:
            plant = read_instance(folder / row["file"])
            costs = [
                evaluate(plant, each, draw_scenarios(plant, 1)).mean for each in (learned, atcs)
            ]
            ratios.append(np.divide(costs, float(row["value"])))
        print(
            f"{family}, {len(ratios)} instances: learned and atcs over the reference, "
            f"{np.median(ratios, axis=0).round(2)} in the median, "
            f"and {np.max(ratios, axis=0).round(2)} at worst"
        )


def decisions():
    """The processor time of `adaptive`: for its set-up, its slowest decision, and 40 scenarios."""
    small = load_plant("disrupted/cerda")
    evaluate(small, adaptive, draw_scenarios(small, 1))  # loads the compiled code
    for name, count in ("disrupted/calm-40", 40), ("risky/mixed-50", 40), ("disrupted/busy-200", 0):
        plant, seconds = load_plant(name), []

        def timed(seen, seconds=seconds):
            began = time.process_time()
            control = adaptive(seen)
            seconds.append(time.process_time() - began)
            return control

        evaluate(plant, timed, draw_scenarios(plant, 2))
        print(f"{name}: first decision {seconds[0]:.1f} s, slowest other {max(seconds[1:]):.2f} s")
        if count:
            began = time.process_time()
            evaluate(plant, adaptive, draw_scenarios(plant, count))
            print(f"{name}: {count} scenarios in {time.process_time() - began:.1f} s more")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["tuning", "public", "decisions"])
    parser.add_argument("--folder", type=Path, help="of the public instances")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", batchsched.InputWarning)
    if arguments.part == "public":
        public(arguments.folder)
    else:
        {"tuning": tuning, "decisions": decisions}[arguments.part]()


if __name__ == "__main__":
    main()
