"""Runs the command line in a process of its own. Linux only."""

import json
import os
import subprocess
import sys
import time
from typing import NamedTuple


class Run(NamedTuple):
    output: dict
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def measured(*arguments, **environment):
    # With -P, a package in the working folder cannot hide the one that PYTHONPATH names.
    command = [sys.executable, "-P", "-m", "batchsched", *arguments, "--json"]
    environment = os.environ | {name: str(value) for name, value in environment.items()}
    began = time.perf_counter()
    process = subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    )
    output = json.load(process.stdout)
    usage = os.wait4(process.pid, 0)[2]
    if "problems" in output:
        sys.exit("\n".join(output["problems"]))
    return Run(output, time.perf_counter() - began, usage.ru_maxrss / 1024)
