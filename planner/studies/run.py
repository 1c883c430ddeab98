"""Recompute the planner's studies, and execute their notebooks. `make studies` runs all of it."""

import argparse
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from batchsched.support.errors import InputError, did_you_mean
from batchsched_planner.benchmark.storage import SHIPPED
from batchsched_planner.benchmark.suites import SUITES, suite_named
from studies.compute import benchmark, reacting
from studies.execution import execute
from studies.parameters import read_parameters
from studies.present import findings

STUDIES = Path(__file__).resolve().parent
NOTEBOOKS = {path.stem: path for path in sorted((STUDIES / "notebooks").glob("*.ipynb"))}
SUITE_LABELS = [suite.label for suite in SUITES]
STEPS = ["reacting", *SUITE_LABELS, *NOTEBOOKS]  # in the order in which they run
# The steps for which each name on the command line stands.
PARTS = {
    "benchmark": SUITE_LABELS,
    "notebooks": list(NOTEBOOKS),
    **{suite.name: [suite.label] for suite in SUITES},
    **{step: [step] for step in STEPS},
}


def run(parts: Sequence[str], parameters: dict[str, Any], out: Path | None) -> None:
    """Without `out`, the stored results, the figures and the README's headline are replaced."""
    steps = _steps_of(parts)
    if out:
        results = _results_in(out)
        folders = {"out": str(out), "results": str(results)}
    else:
        results = None
        folders = {"out": ".."}  # as a notebook sees it, so that no copy names this machine
        for label in (step for step in steps if step in SUITE_LABELS):
            benchmark.check_is_whole(suite_named(label), parameters["benchmark"])

    cluster = parameters["dask_scheduler"]
    for step in steps:
        print(f"Running {step}", flush=True)
        if step == "reacting":
            seed, budget = parameters["seed"], parameters["reacting"]
            reacting.run_study(results or reacting.STORED, seed, budget, cluster)
        elif step in SUITE_LABELS:
            benchmark.run_suite(results or SHIPPED, step, parameters["benchmark"], cluster)
        else:
            execute(NOTEBOOKS[step], parameters | folders, out or STUDIES)
    if not out:
        findings.update_readme(STUDIES.parent / "README.md", findings.read_cases(SHIPPED))


def _steps_of(parts: Sequence[str]) -> list[str]:
    for part in parts:
        if part not in PARTS:
            hint = did_you_mean(part, PARTS) or f" Choose from {', '.join(PARTS)}."
            raise InputError(f'There is no part "{part}".{hint}')
    return [step for step in STEPS if not parts or any(step in PARTS[part] for part in parts)]


def _results_in(out: Path) -> Path:
    """They begin as a copy of the stored ones, so that the notebooks find all that they read."""
    results = out / "results"
    for folder in (SHIPPED / "costs", SHIPPED / "timings", reacting.STORED / "reacting"):
        if not (results / folder.name).exists():
            shutil.copytree(folder, results / folder.name)
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"by default all; or some of {', '.join(PARTS)}")
    parser.add_argument("--params", type=Path, default=STUDIES / "params.yaml", metavar="FILE")
    parser.add_argument(
        "--out", type=Path, metavar="FOLDER", help="write there, and leave the project as it is"
    )
    arguments = parser.parse_args()
    out = arguments.out.resolve() if arguments.out else None
    try:
        run(arguments.parts, read_parameters(arguments.params), out)
    except (InputError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
