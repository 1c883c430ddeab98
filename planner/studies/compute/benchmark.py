"""The study that makes the benchmark's stored results: every baseline on every plant of a suite."""

from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path

from batchsched.scenarios import draw_scenarios
from batchsched.support.errors import InputError
from batchsched.support.parallel import run_all
from batchsched_planner.benchmark.baselines import BASELINES, baseline, exact_answers, exact_run
from batchsched_planner.benchmark.generated_plants import Design, document_of
from batchsched_planner.benchmark.runs import EXACT, MethodRun, fingerprint, run_method
from batchsched_planner.benchmark.storage import PlantResults, write_results
from batchsched_planner.benchmark.suites import Suite, suite_named
from batchsched_planner.files.plants.plant_file import read_plant


def run_baseline(
    suite_name: str, plant_name: str, method: str, most_scenarios: int
) -> MethodRun | None:
    suite = suite_named(suite_name)
    plant, scenarios = suite.plant(plant_name), suite.scenarios(plant_name, most_scenarios)
    if method in EXACT:
        return exact_run(method, plant, scenarios)
    return run_method(partial(baseline, method), plant, scenarios)


def time_baseline(
    suite_name: str, plant_name: str, method: str, most_scenarios: int
) -> MethodRun | None:
    """As `run_baseline`, with times that are fit to be stored."""
    if method not in EXACT:
        _load_compiled_code(method, suite_named(suite_name).plant(plant_name).rules.is_multi_stage)
    return run_baseline(suite_name, plant_name, method, most_scenarios)


@cache
def _load_compiled_code(method: str, is_multi_stage: bool) -> None:
    """On a tiny plant, so that this does not count as the set-up for a worker's first plant."""
    document = document_of(Design(6, 2, 0.8, seed=0))
    if is_multi_stage:  # Such work has compiled code of its own.
        document["units"][0]["crew"], document["crews"] = "Crew", [{"crew": "Crew", "size": 1}]
    without_demand = {name: table for name, table in document.items() if name != "demand"}
    without_demand["settings"] = {"time_step": 1, "batch_time_spread": 1}
    for plant in map(read_plant, (document, without_demand)):  # So has fitting in new orders.
        run_method(partial(baseline, method), plant, draw_scenarios(plant, 1))


def run_suite(
    folder: Path, suite_name: str, most: Mapping[str, int], dask_scheduler: str | None = None
) -> None:
    """Write the costs and times of at most so many `plants` and `scenarios` into the folder."""
    suite = suite_named(suite_name)
    plants = list(suite.scenario_counts)[: most["plants"]]
    # The largest plants and the slowest methods are listed last. To begin with them keeps every
    # core busy to the end.
    methods = *BASELINES, *exact_answers(suite)
    pairs = [(plant, method) for plant in plants for method in methods]
    tasks = [(suite_name, *pair, most["scenarios"]) for pair in reversed(pairs)]
    found = run_all(time_baseline, tasks, dask_scheduler)[::-1]
    runs: dict[str, dict[str, MethodRun]] = {plant: {} for plant in plants}
    for (plant, method), run in zip(pairs, found, strict=True):
        if run is not None:
            runs[plant][method] = run
    results = {
        plant: PlantResults(fingerprint(suite.scenarios(plant, most["scenarios"])), runs[plant])
        for plant in plants
    }
    write_results(folder, suite, results)


def check_is_whole(suite: Suite, most: Mapping[str, int]) -> None:
    """The package ships the stored results, so a part of a suite must never replace them."""
    counts = suite.scenario_counts
    if most["plants"] < len(counts) or most["scenarios"] < max(counts.values()):
        raise InputError(
            f"benchmark: these limits run only a part of {suite.label}, which must not replace its "
            "stored results. Add --out FOLDER, or raise the limits."
        )
