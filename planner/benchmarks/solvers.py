"""`plan` in 3 s against CP-SAT and our MILP in 30 s, on generated deterministic plants."""

import argparse
import json
import subprocess
from pathlib import Path

from generated import SIZES, generated_document

from batchsched import InputError, Milp, evaluate, load_plant, plan
from batchsched.milp.problem import Problem


def cp_sat(python, document, plant):
    """In a process of its own, since OR-Tools and highspy cannot share one."""
    command = [python, Path(__file__).with_name("cp_sat.py"), "30"]
    answer = json.loads(subprocess.check_output(command, input=json.dumps(document), text=True))
    if answer is None:
        return float("inf")
    # Its sequences are costed as ours are, which can only flatter it.
    return Problem.nominal(plant).cost(tuple(map(tuple, answer)))


def milp(plant):
    try:
        return evaluate(plant, Milp(plant, time_limit=30)).mean
    except InputError:
        return float("inf")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="an interpreter that has pyjobshop installed")
    parser.add_argument("--plants", type=int, default=2, help="of each size")
    arguments = parser.parse_args()
    for orders, units in SIZES:
        for seed in range(arguments.plants):
            plant = load_plant(document := generated_document(orders, units, seed))
            ours = plan(plant, seconds=3).nominal_cost
            rivals = cp_sat(arguments.python, document, plant) / ours, milp(plant) / ours
            ratios = "CP-SAT {:.2f} times that, MILP {:.2f}".format(*rivals)
            print(
                f"{orders} orders, {units} units, plant {seed}: plan {ours:g}; {ratios}", flush=True
            )


if __name__ == "__main__":
    main()
