"""`plan` against PyJobShop, for the same seconds on the same cores, on plants of several stages.

The plants have due dates, releases, cooling and cleaning, and nothing is uncertain, so PyJobShop's
model is exact. They have no washes or crews, which it could only approximate. Its seconds are the
solver's alone, and leave out the building of its model.
"""

import argparse
import json
import os
import subprocess
from pathlib import Path
from statistics import geometric_mean

from generated_stages import staged_document

from batchsched import evaluate, load_plant, plan
from batchsched_planner.engine.plans.fixed_plan import FixedPlan

SIZES = [(10, [2, 2]), (20, [2, 3, 2]), (40, [3, 4, 3]), (80, [4, 5, 4, 5])]  # orders and units


def pyjobshop(arguments, document, plant):
    """Its cost and status. It runs apart, since OR-Tools and highspy cannot share a process."""
    script = Path(__file__).with_name("cp_sat_stages.py")
    command = [arguments.python, script, str(arguments.seconds), str(arguments.workers)]
    answer = json.loads(subprocess.check_output(command, input=json.dumps(document), text=True))
    # Our timing starts each task as early as it can, which can only flatter its sequences.
    schedule = FixedPlan(plant, tuple(map(tuple, answer["sequences"])))
    cost = evaluate(plant, schedule).mean
    if schedule.broken_rules() or cost > answer["cost"]:
        raise RuntimeError(f"The models differ: {answer['cost']:g} there, and {cost:g} here.")
    return cost, answer["status"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has pyjobshop installed")
    parser.add_argument("--seconds", type=float, default=12, help="for each solver and plant")
    parser.add_argument("--plants", type=int, default=2, help="of each size")
    parser.add_argument("--sizes", type=int, default=len(SIZES), help="only the smallest so many")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="of CP-SAT")
    arguments = parser.parse_args()
    plan(load_plant(staged_document(*SIZES[0])), seconds=0.5)  # compiles
    print("orders  stages  units  plant     plan  PyJobShop  ratio  its status")
    ratios = []
    for orders, units in SIZES[: arguments.sizes]:
        for seed in range(arguments.plants):
            plant = load_plant(document := staged_document(orders, units, seed))
            ours = plan(plant, seconds=arguments.seconds).nominal_cost
            theirs, status = pyjobshop(arguments, document, plant)
            ratios.append(theirs / ours)
            print(
                f"{orders:6} {len(units):7} {sum(units):6} {seed:6} {ours:8g} {theirs:10g} "
                f"{ratios[-1]:6.2f}  {status}",
                flush=True,
            )
    print(f"PyJobShop costs {geometric_mean(ratios):.2f} times as much, as a geometric mean.")


if __name__ == "__main__":
    main()
