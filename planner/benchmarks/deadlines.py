"""How well `plan` and the schedulers that react keep deadlines by chance, and at what cost."""

import argparse
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import batchsched
from batchsched_planner.files.example import write_example

sys.path.append(str(Path(__file__).parents[1] / "tests"))  # for their exhaustive search
from deadline_plants import least_cost_by_chance, risky_document, risky_plant

FIRST_SEED = 1000  # Nothing was tuned on the plants from here on.
REACTING = {"adaptive": 200, "learned": 2000, "atcs": 2000}  # with their numbers of scenarios


def most_misses(evaluation):
    return max(evaluation.chance_past_deadline.values())


def example(count):
    with tempfile.TemporaryDirectory() as folder:
        write_example(Path(folder, "plant.yaml"))
        plant = batchsched.load_plant(Path(folder, "plant.yaml"))
    scenarios = batchsched.draw_scenarios(plant, 10_000, seed=1)
    batchsched.plan(plant, seconds=0.01)  # loads the compiled code

    def planned(**options):
        began = time.perf_counter()
        schedule = batchsched.plan(plant, **options).schedule
        seconds = time.perf_counter() - began
        result = batchsched.evaluate(plant, schedule, scenarios)
        print(
            f"{options}: {seconds:.1f} s, mean {result.mean:.1f}, misses {most_misses(result):.2%}"
        )
        return seconds, result.mean

    seconds, costs = np.array([planned(seed=seed) for seed in range(count)]).T
    _, long_search = planned(seconds=round(20 * np.median(seconds)))
    gaps = costs / long_search - 1
    print(f"Over the long search: {gaps.mean():+.1%} on average, and at most {gaps.max():+.1%}")


def small(count):
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        plant = risky_plant(seed)
        scenarios = batchsched.draw_scenarios(plant, 20_000, seed=1)
        least = least_cost_by_chance(plant, scenarios)
        with warnings.catch_warnings(record=True, action="always") as warned:
            result = batchsched.evaluate(plant, batchsched.plan(plant).schedule, scenarios)
        gap = "no safe plan exists" if least is None else f"{result.mean / least - 1:+.1%}"
        print(f"{seed}: {gap}, misses {most_misses(result):.1%}, warnings {len(warned)}")


def reacting(count):
    """A quarter each of the plants is plain, has breakdowns, has shifts, or has both."""
    rows = []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        document = risky_document(seed, orders=18, units=3, deadlines=5)
        for unit in document["units"][: 2 * (seed % 2)]:
            unit |= {"time_between_failures": 150, "repair_time": 8}
        if seed % 4 > 1:
            document["settings"]["start"] = "2027-03-01 06:00"
            document["shifts"] = [{"days": "Mon-Sat", "from": "04:00", "to": "24:00"}]
            for order in document["orders"]:
                order |= {key: int(1.7 * order[key]) for key in ("due", "deadline") if key in order}
        plant = batchsched.load_plant(document)
        scenarios = batchsched.draw_scenarios(plant, 10_000, seed=1)
        with warnings.catch_warnings(action="ignore"):
            results = [batchsched.evaluate(plant, batchsched.plan(plant).schedule, scenarios)]
        for name, size in REACTING.items():
            results.append(batchsched.evaluate(plant, getattr(batchsched, name), scenarios[:size]))
        planned = results[0].costs
        rows.append(
            [(most_misses(each), each.mean / planned[: len(each.costs)].mean()) for each in results]
        )
        print(seed, np.round(rows[-1], 3).tolist(), flush=True)
    for name, (misses, costs) in zip(
        ["plan", *REACTING], np.transpose(rows, (1, 2, 0)), strict=True
    ):
        print(
            f"{name}: misses {misses.mean():.1%} on average, {misses.max():.1%} at most, and above "
            f"5% on {(misses > 0.05).sum()} of {count} plants; cost {costs.mean():.2f} of plan's"
        )


if __name__ == "__main__":
    parts = {"example": example, "small": small, "reacting": reacting}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("count", type=int, help="of seeds for the example, and else of plants")
    arguments = parser.parse_args()
    parts[arguments.part](arguments.count)
