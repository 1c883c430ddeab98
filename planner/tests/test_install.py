"""The package as a user gets it: in a clean environment, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from plants import ROOT

import batchsched
from paper.present.results import Results


def test_the_public_names():
    """Programs rely on these: add with care, and never remove."""
    names = "Evaluation InputError InputWarning Milp Observation Plant adaptive atcs benchmark"
    names += " build_scenarios draw_scenarios edd evaluate hedged learned load_plant load_policy"
    names += " load_schedule lookahead plan plot_fits promise replan train"
    assert batchsched.__all__ == names.split()
    assert all(callable(getattr(batchsched, name)) for name in batchsched.__all__)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    junk = shutil.ignore_patterns("__pycache__", "*.egg-info")
    shutil.copytree(ROOT / "src", home / "source" / "src", ignore=junk)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, home / "source")
    subprocess.run([sys.executable, "-m", "venv", home / "env"], check=True)
    return home


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installs_and_works(home, origin):
    source, work = home / "source", home / origin
    work.mkdir()
    if origin == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", work, source], check=True)
        (requirement,) = work.glob("*.whl")
    else:
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Add all"]):
            subprocess.run(["git", *identity, *step], cwd=source, check=True)
        requirement = f"git+{source.as_uri()}"
    pip = home / "env" / "bin" / "pip"
    subprocess.run([pip, "uninstall", "--yes", "batchsched"], check=True)
    subprocess.run([pip, "install", "-c", ROOT / "requirements.txt", requirement], check=True)

    def run(line):
        command = [pip.with_name("batchsched"), *line.split(), "--json"]
        cache = {"XDG_CACHE_HOME": str(home / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run(command, cwd=work, env=os.environ | cache, capture_output=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout), b"Compiling" in done.stderr

    (package,) = (home / "env").glob("lib/*/site-packages/batchsched")
    installed = set(package.rglob("*"))
    run("train instance1 --out policy.json")
    policy, milp = run("evaluate instance1 policy.json milp")[0]["results"]
    assert milp["mean_return"] == Results(ROOT / "data").returns(1, "E8", "milp").mean()
    assert policy["mean_return"] == pytest.approx(-75.3, rel=0.03)  # as the paper's Table 2 has it
    assert len(run("benchmark risky --plant tablets --out tables")[0]["summary"]) == 8
    assert run("check risky/tablets")[0]["warnings"] == []
    run("example plant.xlsx")
    assert len(run("plan plant.xlsx --out plan.xlsx --gantt plan.png")[0]["schedule"]) == 30

    # A read-only install works as well, since nothing was written into this one.
    assert set(package.rglob("*")) == installed
    for line in ("train instance1 --out policy.json", "plan instance1"):
        assert not run(line)[1], "compiled again"
