"""How far `plan` depends on its seed, on an uncertain plant with shifts and a crew."""

import argparse
import time
import warnings

from generated_stages import week_document

from batchsched import InputWarning, load_plant, plan
from batchsched_planner.search import search


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plant", help="a plant's file, or the number of a generated week")
    parser.add_argument("--seeds", type=int, default=6)
    parser.add_argument("--longer", type=float, help="also search once for so many times as long")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    name = arguments.plant
    plant = load_plant(week_document(int(name)) if name.isdigit() else name)
    plan(plant, seconds=0.05, best_effort=True)  # compiles

    def report(label, seed):
        began = time.process_time()
        tested = plan(plant, seed=seed).evaluation
        seconds, misses = time.process_time() - began, tested.chance_past_deadline.values()
        print(
            f"{label}: cost {tested.mean:.1f}, most missed deadline {max(misses, default=0):.1%}, "
            f"{seconds:.0f} s of processor time",
            flush=True,
        )

    for seed in range(arguments.seeds):
        report(f"seed {seed}", seed)
    if arguments.longer:
        search.EFFORT_PER_PAIR *= arguments.longer
        search.MOST_EFFORT *= arguments.longer
        report(f"{arguments.longer:g} times as long", arguments.seeds)


if __name__ == "__main__":
    main()
