"""The package as a user gets it: in a clean environment, outside the checkout."""

import csv
import json
import os
import shutil
import subprocess
import sys

import pytest
from plants import ROOT

import batchsched

# With the other tests' compile cache, which is where a user's is, and nothing else of theirs.
USERS = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
PLAN = """
import batchsched, importlib.util

assert "site-packages" in batchsched.__file__ and not importlib.util.find_spec("paper")
print(batchsched.plan(batchsched.load_plant("instance1", experiment="E1")).nominal_cost)
"""


def test_the_public_names():
    """Programs rely on these: add with care, and never remove."""
    names = "Evaluation InputError InputWarning Milp Observation Plant adaptive atcs benchmark"
    names += " build_scenarios draw_scenarios edd evaluate hedged learned load_plant load_policy"
    names += " load_schedule lookahead plan plot_fits promise replan train"
    assert set(names.split()) <= set(batchsched.__all__)
    assert all(callable(getattr(batchsched, name)) for name in batchsched.__all__)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    junk = shutil.ignore_patterns("__pycache__", "*.egg-info")
    for name in ("src", "planner/batchsched_planner", "paper"):
        shutil.copytree(ROOT / name, home / "source" / name, ignore=junk)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, home / "source")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", home / "env"], check=True)
    return home


def install(home, requirement):
    """Both origins share the environment, and so the work of installing what they depend on."""
    pip = [sys.executable, "-m", "pip", "--python", home / "env/bin/python"]
    subprocess.run([*pip, "uninstall", "--yes", "batchsched"], check=True)
    options = "--quiet", "--no-compile", "--constraint", ROOT / "requirements.txt"
    subprocess.run([*pip, "install", *options, requirement], check=True)


def installed_files(home):
    files = (home / "env").glob("lib/*/site-packages/batchsched*/**/*")
    return {
        path: path.read_bytes()
        for path in files
        if path.is_file() and path.suffix != ".pyc" and ".dist-info" not in str(path)
    }


def run(home, program, *words):
    command = [home / "env/bin" / program, *words]
    done = subprocess.run(command, cwd=home, env=USERS, capture_output=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), b"Compiling" in done.stderr


def command(home, line):
    return run(home, "batchsched", *line.split(), "--json")


@pytest.fixture(scope="module")
def from_a_wheel(home):
    build = [sys.executable, "-m", "build", "--wheel", "-o", home, home / "source"]
    subprocess.run(build, check=True)
    (wheel,) = home.glob("*.whl")
    install(home, wheel)
    return installed_files(home)


def mean_return_of_the_milp():
    with (ROOT / "data/results/summary.csv").open() as file:
        rows = {(r["instance"], r["experiment"], r["method"]): r for r in csv.DictReader(file)}
    return float(rows["1", "E8", "milp"]["mean"])


@pytest.mark.slow
def test_it_works_from_a_wheel(home, from_a_wheel):
    command(home, "train instance1 --out policy.json")
    policy, milp = command(home, "evaluate instance1 policy.json milp")[0]["results"]
    assert milp["mean_return"] == pytest.approx(mean_return_of_the_milp(), abs=1e-9)
    assert policy["mean_return"] == pytest.approx(-75.3, rel=0.03)  # as the paper's Table 2 has it
    assert len(command(home, "benchmark risky --plant tablets --out tables")[0]["summary"]) == 8
    assert command(home, "check risky/tablets")[0]["warnings"] == []
    command(home, "example plant.xlsx")
    line = "plan plant.xlsx --seconds 0.3 --out plan.xlsx --gantt plan.png --report plan.html"
    assert len(command(home, line)[0]["schedule"]) == 30
    assert run(home, "python", "-c", PLAN)[0] == 31

    # A read-only install works as well, since only Python wrote into this one.
    assert installed_files(home) == from_a_wheel
    for line in ("train instance1 --iterations 2 --out policy.json", "plan instance1"):
        assert not command(home, line)[1], "compiled again"


@pytest.mark.slow
def test_a_git_url_gives_the_same_files_and_they_work(home, from_a_wheel):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-qm", "Add all"]):
        subprocess.run(["git", *identity, *step], cwd=home / "source", check=True)
    install(home, f"git+{(home / 'source').as_uri()}")
    assert installed_files(home) == from_a_wheel
    assert len(command(home, "plan instance1")[0]["schedule"]) == 8
    assert run(home, "python", "-c", PLAN)[0] == 31
