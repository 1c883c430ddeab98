"""The stored results are still what the code gives, and the studies that make them still run."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from batchsched import InputError, draw_scenarios, evaluate, learned, load_policy
from batchsched_planner.benchmark.baselines import BASELINES
from batchsched_planner.benchmark.runs import BEST_PLAN, FORESIGHT
from batchsched_planner.benchmark.storage import SHIPPED, read_results
from batchsched_planner.benchmark.suites import SUITES, suite_named
from studies import run
from studies.compute import benchmark, reacting
from studies.parameters import read_parameters

PARAMETERS = read_parameters(run.STUDIES / "params.yaml")
DRIFTED = "The stored results have drifted. If that change is meant, run `make studies`."
SCENARIOS = 5  # the first of the stored ones
# These plants have the shortest set-up, which is most of a replay's time.
SAMPLE = {
    ("paper", "instance1-E8"): [*BASELINES, FORESIGHT],
    ("disrupted", "cerda"): ["learned", "lookahead", "replan"],
    ("risky", "cerda"): ["adaptive"],
    ("risky", "tablets"): ["plan"],
    ("stages", "rush"): ["edd", "learned"],
    ("solved", "solved4"): ["adaptive", BEST_PLAN],
}
TINY = PARAMETERS | {
    "test_scenarios": 3,
    "search_seconds": 0.05,
    "reacting": {"training_plants": 1, "generations": 1, "plants": 1, "orders": 5, "scenarios": 2},
    "benchmark": {"plants": 1, "scenarios": 2},
}


def test_the_sample_has_every_suite():
    assert {suite for suite, _ in SAMPLE} == {suite.name for suite in SUITES}


@pytest.mark.slow
@pytest.mark.parametrize(
    "suite, plant, method", [(*case, name) for case, names in SAMPLE.items() for name in names]
)
def test_a_baseline_has_its_stored_costs(suite, plant, method):
    stored = read_results(SHIPPED, suite_named(suite))[plant].runs[method].first(SCENARIOS)
    replayed = benchmark.run_baseline(suite, plant, method, SCENARIOS)
    assert replayed.costs.tolist() == stored.costs.tolist(), DRIFTED
    assert replayed.feasible.tolist() == stored.feasible.tolist(), DRIFTED


@pytest.mark.slow
def test_the_study_of_reacting_has_its_stored_costs():
    folder = reacting.STORED / "reacting"
    runs = pd.read_csv(folder / "runs.csv", index_col=["level", "plant", "method"])
    plant = reacting.plant_at("heavy", 0, PARAMETERS["reacting"]["orders"])
    scenarios = draw_scenarios(plant, SCENARIOS, seed=PARAMETERS["seed"])
    retrained = load_policy(folder / "policy.json", plant)
    for method, scheduler in {"learned": learned, "retrained": retrained}.items():
        stored = np.array(runs["costs"]["heavy", 0, method].split(), float)[:SCENARIOS]
        assert evaluate(plant, scheduler, scenarios).costs == pytest.approx(stored), DRIFTED


@pytest.mark.slow
def test_the_studies_and_the_notebooks_run_on_a_tiny_budget(tmp_path):
    (tmp_path / "tiny.yaml").write_text(yaml.safe_dump(TINY))
    options = "--params", "tiny.yaml", "--out", "out"
    subprocess.run(
        [sys.executable, run.__file__, "reacting", "paper", "notebooks", *options],
        cwd=tmp_path,
        env=os.environ | {"NUMBA_NUM_THREADS": "1"},  # Workers would each load all the code.
        check=True,
    )
    out = tmp_path / "out"

    computed = read_results(out / "results", suite_named("paper"))
    assert list(computed) == ["instance1-E1"]
    for method, stored in read_results(SHIPPED, suite_named("paper"))["instance1-E1"].runs.items():
        assert computed["instance1-E1"].runs[method].costs == stored.costs, DRIFTED
    # The notebooks show what was just computed, and make the files that the project has.
    assert set(pd.read_csv(out / "figures/ours_costs.csv")["feasible"]) == {"2/2"}
    assert "paper/instance1-E2" not in (out / "figures/ours_plants.csv").read_text("utf-8")
    assert files_in(out / "figures") == files_in(run.STUDIES / "figures") - {Path("README.md")}
    for name in run.NOTEBOOKS:
        executed = (out / "notebooks/executed" / f"{name}.ipynb").read_text("utf-8")
        assert '"stderr"' not in executed and '"start_time"' not in executed


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("[!.]*")}


@pytest.mark.parametrize("name", run.NOTEBOOKS)
def test_an_executed_copy_has_its_notebooks_text(name):
    def text_of(path):
        return [
            "".join(cell["source"]).rstrip()
            for cell in json.loads(path.read_text("utf-8"))["cells"]
            if "injected-parameters" not in cell["metadata"].get("tags", [])
        ]

    executed = run.STUDIES / "notebooks/executed" / f"{name}.ipynb"
    cure = f"Run `python planner/studies/run.py {name}`."
    assert text_of(executed) == text_of(run.NOTEBOOKS[name]), cure


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("seed:", "sead:", 'unknown parameter "sead". Did you mean "seed"'),
        ("generations:", "generation:", 'reacting: unknown parameter "generation". Did you mean'),
        ("dask_scheduler: null", "", '"dask_scheduler" is missing'),
        ("plants: 2", "plants: 0", "plants must be a whole number from 1, not 0"),
        ("dask_scheduler: null", "dask_scheduler: 8786", "must be an address"),
        ("seed: 0", "seed: 0\nseed: 1", "duplicate key"),
    ],
)
def test_a_slip_in_the_parameters_is_refused(tmp_path, old, new, message):
    text = (run.STUDIES / "params.yaml").read_text("utf-8")
    (tmp_path / "params.yaml").write_text(text.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=message):
        read_parameters(tmp_path / "params.yaml")


def test_a_misspelt_part_is_refused(tmp_path):
    with pytest.raises(InputError, match='no part "notebook". Did you mean "notebooks"'):
        run.run(["notebook"], TINY, tmp_path)


def test_a_part_of_a_suite_never_replaces_the_stored_results(monkeypatch):
    monkeypatch.setattr(benchmark, "run_suite", lambda *_: pytest.fail("The study began."))
    with pytest.raises(InputError, match="only a part of risky-v1.*Add --out"):
        run.run(["risky"], TINY, None)
    for suite in SUITES:
        benchmark.check_is_whole(suite, PARAMETERS["benchmark"])
