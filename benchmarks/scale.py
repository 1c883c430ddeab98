"""Time and memory of the command `batchsched plan`, at 100 and 1,000 orders. Linux only."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml
from generated import generated_document

from batchsched import draw_scenarios, edd, evaluate, load_plant, load_schedule


def measured(*arguments):
    """A command's output, seconds and peak megabytes."""
    command = [sys.executable, "-m", "batchsched", *arguments, "--json"]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    output = json.load(process.stdout)
    usage = os.wait4(process.pid, 0)[2]
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def main(folder):
    measured("plan", "instance1")  # compiles
    for orders in (100, 1000):
        path, out = folder / f"{orders}.yaml", folder / f"{orders}.csv"
        path.write_text(yaml.safe_dump(generated_document(orders, 30, uncertain=True)))
        _, seconds, megabytes = measured("plan", path, "--out", out)
        _, least_seconds, _ = measured("plan", path, "--seconds", "0.01")
        plant = load_plant(path)
        scenarios = draw_scenarios(plant, 20)
        ours = evaluate(plant, load_schedule(out, plant), scenarios)  # loading checks every rule
        print(
            f"{orders} orders, 30 units: {seconds:.1f} s, of which {least_seconds:.1f} s outside "
            f"the search; {megabytes:.0f} MB; "
            f"edd costs {evaluate(plant, edd, scenarios).mean / ours.mean:.1f} times as much"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
