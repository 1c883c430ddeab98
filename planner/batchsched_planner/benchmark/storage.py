"""A suite's results as files: one of costs, which repeat exactly, and one of times, which do not.

`stored/` holds the only copy of the built-in methods' results, and `make studies` writes it.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import BoolArray
from batchsched.support.atomic import write_text
from batchsched_planner.benchmark.runs import EXACT, MethodRun
from batchsched_planner.benchmark.suites import Suite

SHIPPED = Path(__file__).with_name("stored")


class PlantResults(NamedTuple):
    fingerprint: str  # of the scenarios
    runs: Mapping[str, MethodRun]  # by method

    @property
    def scenario_count(self) -> int:
        return len(next(iter(self.runs.values())).costs)


def write_results(folder: Path, suite: Suite, results: Mapping[str, PlantResults]) -> None:
    costs, times = [], []
    for plant, (fingerprint, runs) in results.items():
        for method, run in runs.items():
            names = {"plant": plant, "method": method}
            costs.append(names | {"fingerprint": fingerprint} | _outcomes(run))
            if method not in EXACT:
                decision, setup = (
                    float(f"{s:.3g}") for s in (run.decision_seconds, run.setup_seconds)
                )
                times.append(names | {"decision_seconds": decision, "setup_seconds": setup})
    for path, rows in zip(_files(folder, suite), (costs, times), strict=True):
        write_text(path, "[\n" + ",\n".join(map(json.dumps, rows)) + "\n]\n")


def read_results(folder: Path, suite: Suite) -> dict[str, PlantResults]:
    costs, times = (json.loads(path.read_text("utf-8")) for path in _files(folder, suite))
    seconds = {(row.pop("plant"), row.pop("method")): row for row in times}
    runs: dict[str, dict[str, MethodRun]] = {}
    for row in costs:
        count = len(row["costs"])
        runs.setdefault(row["plant"], {})[row["method"]] = MethodRun(
            np.array(row["costs"], float),
            ~_flags(row["infeasible"], count),
            {order: _flags(scenarios, count) for order, scenarios in row["missed"].items()},
            **seconds.get((row["plant"], row["method"]), {}),
        )
    fingerprints = {row["plant"]: row["fingerprint"] for row in costs}
    return {plant: PlantResults(fingerprints[plant], runs[plant]) for plant in runs}


def _files(folder: Path, suite: Suite) -> tuple[Path, Path]:
    return folder / "costs" / f"{suite.label}.json", folder / "timings" / f"{suite.label}.json"


def _outcomes(run: MethodRun) -> dict[str, Any]:
    """Failures are rare, so they are listed by the number of their scenario."""
    return {
        "infeasible": np.flatnonzero(~run.feasible).tolist(),
        "missed": {order: np.flatnonzero(flags).tolist() for order, flags in run.missed.items()},
        "costs": run.costs.tolist(),
    }


def _flags(scenarios: Iterable[int], count: int) -> BoolArray:
    return np.isin(np.arange(count), list(scenarios))
