"""The layout that docs/source.md describes. `make lint` checks which way the imports point."""

import dataclasses
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from plants import ROOT

from batchsched import load_plant
from batchsched.instances.reading import read_instance

PACKAGE = ROOT / "src" / "batchsched"
LOOSE = list(PACKAGE.glob("[a-z]*.py"))
FOLDERS = "instances", "milp", "rollouts", "support"
LIBRARY = LOOSE + [path for folder in FOLDERS for path in (PACKAGE / folder).glob("*.py")]

WITHOUT_THE_TOOL = """
import batchsched

assert batchsched.__file__.startswith({folder!r})
plant = batchsched.load_plant("instance1", experiment="E1")
policy = batchsched.train(plant, full_mask=False).policy
policy.save("policy.json")
nominal = batchsched.draw_scenarios(plant, 1)
for scheduler in (policy, batchsched.Milp(plant)):
    print(batchsched.evaluate(plant, scheduler, nominal).returns[0])

plant = batchsched.load_plant("instance1", experiment="E8")
print(batchsched.evaluate(plant, batchsched.Milp(plant)).returns.mean())
"""


@pytest.mark.slow
def test_the_library_trains_solves_and_judges_with_the_tool_deleted(tmp_path):
    from paper.present.results import Results

    left_out = shutil.ignore_patterns("tool", "paper", "__pycache__")
    shutil.copytree(PACKAGE, tmp_path / "batchsched", ignore=left_out)
    command = [sys.executable, "-c", WITHOUT_THE_TOOL.format(folder=str(tmp_path))]
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
    stored = Results(ROOT / "data").returns(1, "E8", "milp").mean()
    assert list(map(float, printed.split())) == [-62, -62, stored]  # The paper's optimum is −62.


@pytest.mark.parametrize("path", LIBRARY, ids=lambda path: path.name)
def test_a_reader_of_the_library_meets_none_of_the_tools_rules(path):
    words = r"breakdown|downtime|\bshifts\b|fixed.start|\bdemand\b|arrival|\bspare\b|getattr"
    assert not re.findall(words, path.read_text("utf-8"), re.IGNORECASE)


@pytest.mark.parametrize("number", [1, 2])
def test_the_librarys_reader_and_the_tools_agree_on_the_papers_plants(number):
    small, full = read_instance(number), load_plant(PACKAGE / f"instances/instance{number}.yaml")
    for field in dataclasses.fields(small):
        assert np.array_equal(getattr(small, field.name), getattr(full, field.name)), field.name


def test_the_map_names_every_loose_file_and_every_folder():
    folders = [*PACKAGE.glob("*/__init__.py"), *PACKAGE.glob("tool/*/__init__.py")]
    names = [path.name for path in LOOSE] + [f"{path.parent.name}/" for path in folders]
    page = (ROOT / "docs" / "source.md").read_text("utf-8")
    assert not [name for name in names if f"`{name}`" not in page]
