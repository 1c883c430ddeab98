"""`plan` on public instances, against the values in the folder's reference.csv."""

import argparse
import csv
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean

import public_stages
from public_instances import read_instance

from batchsched import load_plant, plan

# The planner's constants were chosen with these in view.
TUNED_ON = {
    *(f"wt_sds_{number}" for number in (1, 4, 7, 10, 14, 20)),
    *("I_50_10_S_1-124_1", "I_50_15_S_1-49_1", "I_100_10_S_1-9_1"),
    *("I_150_10_S_1-49_1", "I_250_10_S_1-99_1"),
    *("setting_13_10X100_5", "wt100-1m-41", "wt50-4m-31"),
}
SECONDS_WITH_STAGES = 30


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds reference.csv, and a folder per family")
    parser.add_argument(
        "--seconds",
        type=float,
        help=f"for each (default: {SECONDS_WITH_STAGES} with stages, else plan's fixed amount)",
    )
    parser.add_argument(
        "--only",
        nargs="+",
        default=[""],
        help="families or files, or 'stages' for all that have stages",
    )
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with (arguments.folder / "reference.csv").open() as file:
        wanted = (*arguments.only, *(public_stages.READERS if "stages" in arguments.only else ()))
        references = [row for row in csv.DictReader(file) if row["file"].startswith(wanted)]
    if not references:
        parser.error("no file in reference.csv begins as --only says")

    plan(load_plant("instance1"))  # compiles
    for family in public_stages.READERS.keys() & {row["file"].split("/")[0] for row in references}:
        plan(load_plant(public_stages.generated_document(family, jobs=10)), seconds=0.5)
    groups = defaultdict(list)
    for row in references:
        plant, value = read_instance(arguments.folder / row["file"]), float(row["value"])
        family = row["file"].split("/")[0]
        usual = SECONDS_WITH_STAGES if family in public_stages.READERS else None
        began = time.perf_counter()
        cost = plan(plant, seconds=arguments.seconds or usual, seed=arguments.seed).nominal_cost
        seconds, gap = time.perf_counter() - began, (cost - value) / max(value, 1)
        half = "tuned on" if Path(row["file"]).stem in TUNED_ON else "held out"
        groups[family, row["status"], half].append((gap, seconds))
        if family in public_stages.READERS:
            groups[family, "all"].append((gap, seconds))
        print(f"{row['file']:42} {cost:9g} {value:9g} {gap:+7.2%} {seconds:5.1f} s", flush=True)
    for group, results in sorted(groups.items()):
        gaps, times = zip(*results, strict=True)
        print(
            f"{', '.join(group)}: {sum(gap <= 1e-9 for gap in gaps)} of {len(gaps)} reached, "
            f"mean {mean(gaps):+.2%}, worst {max(gaps):+.2%}, at most {max(times):.0f} s"
        )


if __name__ == "__main__":
    main()
