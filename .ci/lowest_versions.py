"""Runs the main job on the lowest versions that pyproject.toml allows, in a scratch environment.

Run it with the oldest supported Python, since old releases have no wheels for newer ones.
"""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parents[1]
UV = [sys.executable, "-m", "uv", "--quiet"]
EPISODE = """
import batchsched, gymnasium
from gymnasium.utils.env_checker import check_env

env = gymnasium.make("batchsched/Plant-v0", plant="instance1")
check_env(env.unwrapped, skip_render_check=True)
info, over = env.reset(seed=0)[1], False
while not over:
    _, _, terminated, truncated, info = env.step(info["action_mask"].argmax())
    over = terminated or truncated
"""


def lowest(requirement: Requirement) -> str:
    (bound,) = (each.version for each in requirement.specifier if each.operator == ">=")
    return f"{requirement.name}=={bound}"


def install(work: Path) -> Path:
    """Returns the new environment's folder of programs."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    bounds = [lowest(Requirement(line)) for line in project["dependencies"]]
    print(*bounds, flush=True)
    subprocess.run([*UV, "venv", "--python", sys.executable, work / "env"], check=True)
    options = ["--python", work / "env", "--only-binary", ":all:", "--no-binary", "batchsched"]
    subprocess.run([*UV, "pip", "install", *options, ROOT, *bounds], check=True)
    return work / "env" / ("Scripts" if os.name == "nt" else "bin")


def committed_milp_mean() -> float:
    with (ROOT / "data/results/summary.csv").open(encoding="utf-8") as file:
        rows = {(r["instance"], r["experiment"], r["method"]): r for r in csv.DictReader(file)}
    return float(rows["1", "E8", "milp"]["mean"])


def main(work: Path) -> None:
    programs = install(work)
    options = {"cwd": work, "env": os.environ | {"XDG_CACHE_HOME": str(work / "cache")}}

    def run(line: str) -> dict:
        print("batchsched", line, flush=True)
        command = [programs / "batchsched", *line.split(), "--json"]
        done = subprocess.run(command, capture_output=True, text=True, **options)
        if done.returncode:
            sys.exit(f"Failed on the lowest versions:\n{done.stdout}{done.stderr}")
        return json.loads(done.stdout)

    for plant in ("plant.xlsx", "plant.yaml"):
        run(f"example {plant}")
        run(f"check {plant}")
    assert run("plan plant.xlsx --seconds 1 --out plan.xlsx --gantt plan.png --report plan.html")[
        "schedule"
    ]
    assert (work / "plan.png").read_bytes().startswith(b"\x89PNG")
    run("evaluate plant.xlsx plan.xlsx edd learned atcs --scenarios 20")
    run("train instance1 --iterations 10 --out policy.json")
    _, milp, _ = run("evaluate instance1 policy.json milp edd")["results"]
    table = [programs / "batchsched", "evaluate", "instance1", "policy.json", "edd"]
    subprocess.run(table, check=True, **options)
    subprocess.run([programs / "python", "-c", EPISODE], check=True, **options)

    found, committed = milp["mean_return"], committed_milp_mean()
    if not math.isclose(found, committed, rel_tol=0, abs_tol=1e-6):
        sys.exit(f"The MILP's mean return is {found} here, and {committed} in summary.csv.")
    print(f"The lowest versions work, and the MILP's mean return is {found}, as committed.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
