"""The suites are frozen, and the results that the package ships belong to them."""

import csv
import hashlib
import warnings

import numpy as np
import pytest
import yaml
from plants import ROOT, two_orders

from batchsched import InputError, benchmark, load_plant
from batchsched.instances.solved import SOLVED_PLANTS, generated_tables
from batchsched_planner.benchmark.baselines import BASELINES
from batchsched_planner.benchmark.runs import BEST_PLAN, FORESIGHT, OPTIMUM, fingerprint
from batchsched_planner.benchmark.storage import SHIPPED, read_results
from batchsched_planner.benchmark.suites import SUITES, suite_named

# Never change one of these. Others have reported on them, so a changed suite is a new version.
DIGESTS = {
    "paper-v1": "292422d76f4423b3",
    "disrupted-v1": "c6b688e789aced52",
    "risky-v1": "a08bc5687bc87f24",
    "stages-v2": "b04db115acddcbe3",
    "solved-v1": "063fb932c1fbf5ea",
}
each_suite = pytest.mark.parametrize("suite", SUITES, ids=lambda suite: suite.label)


def tables_of(suite, name):
    if name in SOLVED_PLANTS:
        return generated_tables(SOLVED_PLANTS[name])
    file = suite.file_of(name) or ROOT / f"src/batchsched/instances/{name.split('-')[0]}.yaml"
    return yaml.safe_load(file.read_text("utf-8"))  # Its comments may change.


@pytest.mark.slow
@each_suite
def test_a_suite_keeps_its_plants_and_its_scenarios(suite):
    digest = hashlib.sha256()
    for name in suite.scenario_counts:
        with warnings.catch_warnings(action="error"):
            plant = load_plant(f"{suite.label}/{name}")
        content = tables_of(suite, name)
        derived = int(plant.horizon), len(plant.orders), plant.release.tolist()
        digest.update(f"{name} {content} {derived} {fingerprint(suite.scenarios(name))}".encode())
    assert digest.hexdigest()[:16] == DIGESTS[suite.label]


def test_a_plant_is_loaded_by_name():
    ours, papers = load_plant("paper/instance2-E5"), load_plant("instance2", experiment="E5")
    assert ours is papers
    assert load_plant("risky/tablets").units == load_plant("risky-v1/tablets").units == ("Press",)
    with pytest.raises(InputError, match='risky has no plant "pain". Choose from cerda'):
        load_plant("risky/pain")
    with pytest.raises(InputError, match="only be chosen for instance1 and instance2"):
        load_plant("paper/instance1-E1", experiment="E2")


def test_a_users_own_file_comes_before_a_suite_of_that_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "risky" / "paint").mkdir(parents=True)
    (tmp_path / "risky" / "paint.yaml").write_text(yaml.safe_dump(two_orders()))
    assert load_plant("risky/paint.yaml").orders == ("A", "B")
    with pytest.raises(InputError, match="units"):
        load_plant("risky/paint")


@each_suite
def test_the_package_ships_results_for_the_whole_suite(suite):
    stored = read_results(SHIPPED, suite)
    assert all(set(BASELINES) <= set(each.runs) for each in stored.values())
    assert {plant: each.scenario_count for plant, each in stored.items()} == suite.scenario_counts


def test_no_stored_cost_passes_its_bound():
    stored = [each.runs for suite in SUITES for each in read_results(SHIPPED, suite).values()]
    bounded = [runs for runs in stored if FORESIGHT in runs]
    assert len(bounded) == 17
    for runs in bounded:
        for run in runs.values():
            assert (run.costs >= runs[FORESIGHT].costs)[run.feasible].all()


def test_the_solved_suite_agrees_with_the_exact_values():
    with (ROOT / "data/results/fair_test/plants.csv").open() as file:
        exact = {row["plant"]: row for row in csv.DictReader(file)}
    for plant, stored in read_results(SHIPPED, suite_named("solved")).items():
        for name, column in (BEST_PLAN, "mean of plan for mean"), (OPTIMUM, "optimal mean"):
            costs = stored.runs[name].costs
            error = costs.std() / np.sqrt(len(costs))
            assert abs(costs.mean() - float(exact[plant][column])) < 4 * error


def test_the_share_of_the_gain_runs_from_the_best_plan_to_the_optimum():
    result = benchmark(None, "solved", against="optimum")
    shares = {row["method"]: row["gain_share"] for row in result.summary}
    totals = {name: sum(costs[name].mean() for costs in result.costs.values()) for name in shares}
    assert (shares[BEST_PLAN], shares[OPTIMUM]) == (0, 1)
    assert shares["edd"] == pytest.approx(
        (totals[BEST_PLAN] - totals["edd"]) / (totals[BEST_PLAN] - totals[OPTIMUM])
    )
    assert "share of gain" in str(result)


def test_too_few_scenarios_give_no_share(tmp_path):
    result = benchmark(None, "solved", plants=["solved1"], scenarios=5)
    assert {row["gain_share"] for row in result.summary} == {None}
    result.save(tmp_path)


def test_the_paper_suite_has_the_scenarios_of_the_papers_tables():
    with (ROOT / "data/results/baselines.csv").open() as file:
        returns = {
            f"instance{row['instance']}-{row['experiment']}": np.array(
                row["returns"].split(), float
            )
            for row in csv.DictReader(file)
            if row["method"] == "clairvoyant"
        }
    for plant, stored in read_results(SHIPPED, suite_named("paper")).items():
        half_days = -returns[plant][: stored.scenario_count]
        assert np.array_equal(stored.runs[FORESIGHT].costs, half_days / 2)
