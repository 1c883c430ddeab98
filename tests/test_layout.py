"""The layout that docs/source.md describes. `make lint` checks which way the imports point."""

import re
import subprocess
import sys

import pytest
from plants import ROOT

from paper.present.results import Results

PACKAGE = ROOT / "src" / "batchsched"

WITHOUT_THE_PLANNER = """
import sys

sys.modules["batchsched_planner"] = None
from batchsched import *

plant = load_plant("instance1", experiment="E1")
policy = train(plant, full_mask=False).policy
policy.save("policy.json")
for scheduler in (policy, Milp(plant), best_fixed_plan(plant)):
    print(evaluate(plant, scheduler, draw_scenarios(plant, 1)).returns[0])

plant = load_plant("instance1", experiment="E8")
print(evaluate(plant, edd).returns.mean(), evaluate(plant, Milp(plant)).returns.mean())
"""


@pytest.mark.slow
def test_the_public_names_train_solve_and_judge_without_the_planner(tmp_path):
    command = [sys.executable, "-c", WITHOUT_THE_PLANNER]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    stored = [Results(ROOT / "data").returns(1, "E8", name).mean() for name in ("edd", "milp")]
    assert list(map(float, printed.split())) == [-62, -62, -62, *stored]  # the paper's optimum


@pytest.mark.parametrize("path", sorted(PACKAGE.rglob("[a-z]*.py")), ids=lambda path: path.name)
def test_a_reader_of_the_library_meets_none_of_the_planners_rules(path):
    words = r"breakdown|downtime|\bshifts\b|\bcrews?\b|fixed.start|\bdemand\b|arrival|\bspare\b"
    assert not re.findall(f"{words}|getattr", path.read_text("utf-8"), re.IGNORECASE)


def test_the_map_names_every_loose_file_and_every_folder():
    folders = [*PACKAGE.glob("*/__init__.py"), *ROOT.glob("paper/*/__init__.py")]
    names = [path.name for path in PACKAGE.glob("[a-z]*.py")]
    names += [f"{path.parent.name}/" for path in folders]
    page = (ROOT / "docs" / "source.md").read_text("utf-8")
    assert not [name for name in names if f"`{name}`" not in page]
