"""What was written against a release keeps working, and what it stored opens."""

import json
import re
import subprocess
import sys

import pytest
from toolkit import DATA

import batchsched

RELEASES = [DATA / name for name in ("format_1", "release_9aec0d2")]
# The lines on which a program prints the costs of `learned`, `lookahead` and `atcs`.
IMPROVED = {"format_1": (), "release_9aec0d2": (4, 5, 6)}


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


STORED = DATA / "release_2ee9e0c"  # Never regenerate these files: users have stored ones like them.


@pytest.mark.slow
@pytest.mark.filterwarnings("error::batchsched.InputWarning")
@pytest.mark.parametrize(
    ("name", "load", "plant_file"),
    [
        ("format_2.json", batchsched.load_policy, STORED / "resin.yaml"),
        ("format_3.json", batchsched.load_policy, DATA / "dear_cleaning.yaml"),
        ("plan.csv", batchsched.load_schedule, STORED / "sauces.yaml"),
        ("plan.xlsx", batchsched.load_schedule, STORED / "sauces.yaml"),
    ],
)
def test_a_stored_file_costs_what_it_did(name, load, plant_file):
    """The schedules have stages, washes and a crew."""
    plant = batchsched.load_plant(plant_file)
    mean = json.loads((STORED / "means.json").read_text())[name]
    assert batchsched.evaluate(plant, load(STORED / name, plant)).mean == pytest.approx(mean)


@pytest.mark.parametrize("name", ["format_2.json", "format_3.json"])
def test_a_stored_policy_is_saved_as_it_was(name, tmp_path):
    policy = batchsched.load_policy(STORED / name, batchsched.load_plant(STORED / "resin.yaml"))
    policy.save(tmp_path / name)
    assert (tmp_path / name).read_bytes() == (STORED / name).read_bytes()
