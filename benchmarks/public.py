"""`plan` on public instances, against the values in the folder's reference.csv."""

import argparse
import csv
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean

from public_instances import read_instance

from batchsched import load_plant, plan


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds reference.csv, and a folder per family")
    parser.add_argument("--seconds", type=float, help="for each (default: plan's fixed amount)")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with (arguments.folder / "reference.csv").open() as file:
        references = list(csv.DictReader(file))

    plan(load_plant("instance1"))  # compiles
    groups = defaultdict(list)
    for row in references:
        plant, value = read_instance(arguments.folder / row["file"]), float(row["value"])
        began = time.perf_counter()
        cost = plan(plant, seconds=arguments.seconds, seed=arguments.seed).nominal_cost
        seconds, gap = time.perf_counter() - began, (cost - value) / max(value, 1)
        groups[row["file"].split("/")[0], row["status"]].append((gap, seconds))
        print(f"{row['file']:42} {cost:9g} {value:9g} {gap:+7.2%} {seconds:5.1f} s", flush=True)
    for (family, status), results in groups.items():
        gaps, times = zip(*results, strict=True)
        print(
            f"{family}, {status}: {sum(gap <= 0 for gap in gaps)} of {len(gaps)} reached, "
            f"mean {mean(gaps):+.2%}, worst {max(gaps):+.2%}, at most {max(times):.0f} s"
        )


if __name__ == "__main__":
    main()
