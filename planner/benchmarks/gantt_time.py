"""The time to draw a large plant's chart, as a share of the time to find its plan.

Both are processor times of one run, so the ratio depends little on the machine and its load.
"""

import argparse
import tempfile
import time
from functools import partial
from pathlib import Path

from generated import generated_plant

from batchsched import plan
from batchsched_planner.planning import result_of
from batchsched_planner.report.summary import summary


def timed(job):
    began = time.process_time()
    return job(), time.process_time() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=9000)
    parser.add_argument("--units", type=int, default=30)
    arguments = parser.parse_args()
    plant = generated_plant(arguments.orders, arguments.units, uncertain=True)

    plan(plant, seconds=0.01)  # compiles
    found, searching = timed(partial(plan, plant))
    print(f"plan, {arguments.orders:,} orders: {searching:.1f} s", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        jobs = {"summary with reasons": partial(summary, result_of(found), 0.2)}
        for suffix in ("png", "pdf", "svg"):
            jobs[f"chart as .{suffix}"] = partial(found.schedule.gantt, Path(folder, f"a.{suffix}"))
        for name, job in jobs.items():
            seconds = timed(job)[1]
            print(f"{name}: {seconds:.1f} s, {seconds / searching:.2f} of the plan's", flush=True)


if __name__ == "__main__":
    main()
