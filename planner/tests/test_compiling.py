"""The planner's compiled code gives the same on any machine, and is compiled only when it must."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from plants import ROOT

pytestmark = pytest.mark.slow
RUN_ALL = """
import sys, batchsched, batchsched_planner
from importlib.metadata import entry_points

assert all(each.__file__.startswith(sys.argv[1]) for each in (batchsched, batchsched_planner))
main = entry_points(group="console_scripts")["batchsched"].load()
assert [main(line.split()) for line in sys.argv[2:]] == [0] * len(sys.argv[2:])
main(["check", "missing.yaml"])
"""


def printed(code, *options, **environment):
    command = [sys.executable, *options, "-c", f"import batchsched as b\n{code}"]
    return subprocess.check_output(command, env=os.environ | environment)


def test_planning_repeats_across_thread_counts_and_without_vector_features():
    code = "print(b.plan(b.load_plant('instance2'), objective='cvar').schedule.rows())"
    machines = [{"NUMBA_NUM_THREADS": n} for n in "123"] + [{"NUMBA_CPU_NAME": "generic"}]
    assert len({printed(code, **each) for each in machines}) == 1


def test_planning_runs_with_numba_switched_off():
    code = "print(b.plan(b.load_plant('instance1'), objective='cvar').evaluation.feasible.all())"
    assert printed(code, "-W", "error::RuntimeWarning", NUMBA_DISABLE_JIT="1").strip() == b"True"


def test_rewording_every_message_compiles_nothing_again(run, tmp_path):
    lines = []
    for plant, kind in ("paint.yaml", ""), ("sauces.yaml", " --stages"):
        run(f"example {plant}{kind}")
        lines += [f"plan {plant} --seconds 0.05", f"evaluate {plant} edd --scenarios 1"]
    assert [run(line)[0] for line in lines] == [0] * len(lines)  # All is now in the cache.

    copy, junk = tmp_path / "copy", shutil.ignore_patterns("__pycache__")
    for package in (ROOT / "src/batchsched", ROOT / "planner/batchsched_planner"):
        shutil.copytree(package, copy / package.name, ignore=junk)
    for module in copy.rglob("*.py"):
        reworded = re.sub(r'((?:InputError|warn)\(\s*f?")', r"\1Sorry. ", module.read_text("utf-8"))
        # Each module gets a new message too, which moves all of its lines.
        module.write_text(f'"""Reworded."""\nMESSAGE = "New."\n{reworded}', "utf-8")
    command = [sys.executable, "-c", RUN_ALL, copy, *lines]
    environment = os.environ | {"PYTHONPATH": str(copy)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "Sorry. " in done.stderr and "Compiling" not in done.stderr
