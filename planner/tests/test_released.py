"""What was written against a release keeps working, and what it stored opens."""

import re
import subprocess
import sys
from importlib import import_module

import pytest
from batchsched_planner.old_names import MOVED
from plants import ROOT

import batchsched
from batchsched_planner.schedulers.priority_policy import Lookahead

RELEASES = [ROOT / "planner/tests/data" / name for name in ("format_1", "release_9aec0d2")]
# The lines on which a program prints the costs of `learned`, `lookahead` and `atcs`.
IMPROVED = {"format_1": (), "release_9aec0d2": (4, 5, 6)}
IMPORTS = sorted(
    {
        line
        for folder in RELEASES
        for line in (folder / "notebook_imports.txt").read_text().splitlines()
    }
)


@pytest.mark.slow
@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_a_program_prints_what_it_printed(folder, tmp_path):
    """That of 9aec0d2 opens its replanned schedule, priority policy and disrupted plant.

    A built-in method that has been improved may cost less than it did, and nothing else may change.
    """
    printed = subprocess.check_output([sys.executable, folder / "program.py", tmp_path], text=True)
    lines, released = printed.split("\n"), (folder / "program.txt").read_text().split("\n")
    for line in IMPROVED[folder.name]:
        costs = r"mean=([\d.]+), std=[\d.]+, cvar=([\d.]+)"
        now, then = (re.split(costs, each[line]) for each in (lines, released))
        assert float(now[1]) <= float(then[1]) and float(now[2]) <= float(then[2])
        assert (now[0], now[3]) == (then[0], then[3])
        lines[line] = released[line]
    assert lines == released


@pytest.mark.slow
def test_the_released_weights_of_learned_cost_what_they_did():
    folder = RELEASES[1]
    plant = batchsched.load_plant(folder / "plant.yaml")
    policy = batchsched.load_policy(folder / "learned.json", plant)
    released = (folder / "program.txt").read_text().split("\n")[4:6]
    for scheduler, line in zip((policy, Lookahead(policy._weights)), released, strict=True):
        result = batchsched.evaluate(plant, scheduler, batchsched.draw_scenarios(plant, 40))
        assert line.startswith(f"{result} ")


@pytest.mark.parametrize("line", IMPORTS)
def test_the_imports_of_its_notebooks(line):
    exec(line, names := {})
    assert set(line.partition(" import ")[2].split(", ")) <= set(names)


def test_an_old_name_is_the_very_module_and_leaves_it_its_own_name():
    for old, new in MOVED.items():
        module = import_module(f"batchsched.{old}")
        assert module is import_module(f"batchsched.{new}")
        assert module.__name__ == module.__spec__.name == f"batchsched.{new}"


def test_old_names_are_attributes_too():
    assert batchsched.errors.InputError is batchsched.InputError
    assert batchsched.rl.training.train is batchsched.train
    assert batchsched.dispatch.edd is batchsched.edd
    assert batchsched.files.schedule_file.load_schedule is batchsched.load_schedule
    assert not hasattr(batchsched.planner, "nothing") and not hasattr(batchsched, "nothing")
