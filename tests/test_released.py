"""What was written against a release keeps working. files/test_outputs.py opens its files."""

import subprocess
import sys
from importlib import import_module

import pytest
from plants import ROOT

import batchsched
from batchsched.tool.old_names import MOVED

STORED = ROOT / "tests" / "data" / "format_1"


@pytest.mark.slow
def test_a_program_prints_what_it_printed(tmp_path):
    printed = subprocess.check_output([sys.executable, STORED / "program.py", tmp_path], text=True)
    assert printed == (STORED / "program.txt").read_text()


@pytest.mark.parametrize("line", (STORED / "notebook_imports.txt").read_text().splitlines())
def test_the_imports_of_its_notebooks(line):
    exec(line, names := {})
    assert set(line.partition(" import ")[2].split(", ")) <= set(names)


def test_old_modules_hold_the_very_objects_of_the_new_ones():
    assert all(import_module(f"batchsched.{name}") for name in MOVED)
    assert batchsched.errors.InputError is batchsched.InputError
    assert batchsched.rl.training.train is batchsched.train
    assert import_module("batchsched.tool.schedulers").edd is batchsched.edd
