"""`benchmark`, as a function and as a command."""

import csv
import json
import sys

import numpy as np
import pytest
from plants import two_orders
from risky_plants import one_batch
from toolkit import main

import batchsched
from batchsched import InputError, benchmark, draw_scenarios, load_plant
from batchsched_planner.benchmark import comparing
from batchsched_planner.benchmark.results import Benchmark
from batchsched_planner.benchmark.runs import MethodRun, run_method
from batchsched_planner.benchmark.storage import PlantResults, read_results, write_results
from batchsched_planner.benchmark.suites import suite_named

RISKY = suite_named("risky")
SMALL = {"plants": ["instance1-E8"], "scenarios": 2}


def run(costs, infeasible=(), missed=None):
    feasible = ~np.isin(np.arange(len(costs)), infeasible)
    return MethodRun(np.array(costs, float), feasible, missed or {}, 1e-3, 2.0)


def row_of(rows, method):
    (row,) = [row for row in rows if row["method"] == method]
    return row


def idle(seen):
    return seen.running


def test_ratios_are_paired_and_averaged_geometrically():
    base = np.array([10, 20, 30, 40, 400])
    runs = {
        "cerda": {"mine": run(2 * base), "plan": run(base)},
        "paint": {"mine": run(8 * base), "plan": run(base)},
    }
    result = Benchmark(RISKY, runs, "plan")
    assert (result.rows[0]["mean"], result.rows[0]["cvar"]) == (200, 800)
    # Resampled apart, costs this widely spread would give a wide interval.
    for statistic in ("mean", "cvar"):
        ends = [result.summary[0][f"{statistic}_{part}"] for part in ("low", "ratio", "high")]
        assert ends == pytest.approx([4, 4, 4])
    assert result.caption.startswith("A part of the suite risky-v1")


def test_an_interval_is_as_wide_as_the_normal_one():
    costs = 100 + np.tile([-10, 10], 50)  # The mean has a standard error of 1.
    runs = {"paint": {"mine": run(costs), "plan": run([100] * 100)}}
    row = Benchmark(RISKY, runs, "plan").rows[0]
    assert (row["mean_low"], row["mean_high"]) == pytest.approx((0.9804, 1.0196), abs=0.003)


@pytest.mark.parametrize(
    ("plant", "count", "warned"),
    [("instance1-E8", 1, True), ("instance1-E8", 20, False), ("instance1-E1", 1, False)],
)
def test_the_caption_warns_of_too_few_scenarios_on_an_uncertain_plant(plant, count, warned):
    assert (
        "too narrow" in benchmark(None, "paper", plants=[plant], scenarios=count).caption
    ) == warned


def test_a_table_of_near_ties_has_a_third_decimal():
    runs = {"paint": {"mine": run([1004] * 2), "plan": run([1000] * 2)}}
    assert "1.004 (1.004 to 1.004)" in repr(Benchmark(RISKY, runs, "plan"))


def test_the_figure_names_a_method_that_misses_deadlines():
    missed = {"truck": np.array([True, False])}
    runs = {"paint": {"rash": run([1, 1], missed=missed), "plan": run([2, 2])}}
    labels = Benchmark(RISKY, runs, "plan").figure().axes[0].get_yticklabels()
    assert [label.get_text() for label in labels] == ["rash\n(deadline missed: 50%)", "plan"]


def test_a_plant_may_be_named_with_its_suites_version():
    assert list(benchmark(None, "risky", plants=["risky-v1/cerda"]).costs) == ["cerda"]


def test_an_infeasible_episode_never_looks_cheap():
    runs = {"cheat": run([1, 1, 99], [0, 2]), "plan": run([5, 5, 5]), "edd": run([7, 7, 7])}
    result = Benchmark(RISKY, {"paint": runs}, "plan")
    assert result.costs["paint"]["cheat"].tolist() == [7, 1, 99]
    assert (result.summary[0]["feasible"], result.summary[0]["scenarios"]) == (1, 3)


def test_a_missed_deadline_is_counted_and_stored(tmp_path):
    document = two_orders(batch_time_spread=1)
    document["orders"][1]["deadline"] = 3
    plant = load_plant(document)
    scenarios = draw_scenarios(plant, 20)

    def b_first(seen):
        return [1 if seen.waiting[1] else 0] if seen.free[0] else seen.running

    found = run_method(lambda plant: b_first, plant, scenarios)
    too_long = scenarios.duration(plant, 1, 0) > 3
    assert too_long.any() and np.array_equal(found.missed["B"], too_long)
    write_results(tmp_path, RISKY, {"paint": PlantResults("digest", {"mine": found})})
    runs = read_results(tmp_path, RISKY)["paint"].runs
    assert np.array_equal(runs["mine"].costs, found.costs)
    assert Benchmark(RISKY, {"paint": runs}, "mine").rows[0]["deadline_missed"] == too_long.mean()


@pytest.mark.slow
def test_the_files_keep_a_name_as_text(tmp_path):
    name = r"=my_rule|$\x$ & <b>"
    runs = {"paint": {name: run([2, 4]), "plan": run([1, 2])}}
    Benchmark(RISKY, runs, name, [name]).save(tmp_path)
    assert len(list(tmp_path.iterdir())) == 8
    with (tmp_path / "risky-v1_plants.csv").open() as file:
        mine, plan = csv.DictReader(file)
    assert (mine["method"], mine["mean"], plan["mean_ratio"]) == ("'" + name, "3", "0.5")
    assert r"=my\_rule\|\$\\x\$ \& \<b\>" in (tmp_path / "risky-v1_summary.md").read_text("utf-8")
    latex = (tmp_path / "risky-v1_summary.tex").read_text("utf-8")
    assert r"=my\_rule\textbar{}\$\textbackslash{}x\$ \& " in latex


@pytest.mark.slow
@pytest.mark.parametrize("plant", ["paper/instance2-E8", "disrupted/kopanos", "risky/tablets"])
def test_a_baseline_that_is_run_again_has_its_stored_costs(plant):
    suite, name = plant.split("/")
    costs = benchmark(batchsched.edd, suite, plants=[plant], scenarios=2).costs[name]
    assert len(costs["edd"]) == 2 and np.array_equal(costs["edd (this run)"], costs["edd"])


@pytest.mark.slow
def test_a_method_is_built_once_for_each_plant():
    sizes = []

    def build(plant):
        sizes.append(len(plant.orders))
        return batchsched.Milp(plant)

    plants = ["instance1-E1", "instance2-E1"]
    result = benchmark(build, "paper", per_plant=True, plants=plants, against="foresight")
    assert sizes == [8, 15]
    assert result.rows[0]["mean"] == 31  # days: the paper's optimum
    assert row_of(result.summary, "build")["mean_ratio"] == 1


def test_doing_nothing_is_the_dearest_method():
    rows = benchmark(idle, "paper", **SMALL).summary
    assert max(rows, key=lambda row: row["mean_ratio"]) is row_of(rows, "idle")
    assert row_of(rows, "idle")["feasible"] == 0


@pytest.mark.parametrize(
    ("method", "suite", "options", "message"),
    [
        (idle, "papers", {}, "no suite 'papers'. Choose from paper"),
        (idle, "paper", {"plants": ["paint"]}, 'paper has no plant "paint"'),
        (idle, "paper", {"plants": "instance1-E1"}, "must be a list"),
        (idle, "paper", {"scenarios": 0}, "whole number from 1"),
        (idle, "risky", {"against": "foresight"}, "against must be one of idle, plan"),
        ("edd", "paper", {}, "must be a scheduler or a function"),
        ({"a\nb": idle}, "paper", {}, "one line of text"),
        (lambda plant: 3, "paper", {"per_plant": True}, "yours on paper/instance1-E1: Given"),
    ],
)
def test_bad_input_is_refused(method, suite, options, message):
    with pytest.raises(InputError, match=message):
        benchmark(method, suite, **options)


def test_other_draws_than_the_stored_ones_are_refused(monkeypatch):
    monkeypatch.setattr(comparing, "fingerprint", lambda scenarios: "other")
    with pytest.raises(InputError, match="not those of the stored results"):
        benchmark(idle, "paper", **SMALL)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "my_rules.py").write_text("from batchsched import edd\nbuild = lambda plant: edd\n")

    def command(line):
        status = main([*line.split(), "--json"])
        return status, json.loads(capsys.readouterr().out)

    yield command
    sys.modules.pop("my_rules", None)


@pytest.mark.slow
@pytest.mark.parametrize("what", ["my_rules:edd", "my_rules:build --per-plant", "edd"])
def test_the_command_runs_a_users_function_or_a_built_in_one(command, tmp_path, what):
    status, said = command(f"benchmark paper {what} --plant instance1-E8 --scenarios 2 --out new")
    assert status == 0 and said["suite"] == "paper-v1"
    assert said["rows"][0]["method"].startswith(what.split()[0])
    assert said["rows"][0]["mean"] == row_of(said["rows"], "edd")["mean"]
    assert (tmp_path / "new" / "paper-v1.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("benchmark paper my_rules:none", "cannot be imported"),
        ("benchmark paper lerned", 'Did you mean "learned"?'),
        ("benchmark paper my_rules.py", "is not a whole policy file"),
        ("benchmark paper edd --per-plant", "is for a module:function"),
        ("benchmark paper edd --out my_rules.py", "cannot be written"),
        ("evaluate instance1 edd --objective cvar", "is for adaptive and plan"),
    ],
)
def test_the_command_refuses_bad_input(command, line, message):
    status, said = command(line)
    assert status == 2 and message in said["problems"][0]


@pytest.mark.slow
@pytest.mark.effort(0.05)
def test_evaluate_gives_its_objective_to_plan_and_adaptive(command, tmp_path):
    """Quick is the better unit on average, and Sure in the worst fifth of the cases."""
    document = one_batch({"unit": "Quick", "off_spec": 0.2}, time_step=1)
    document["units"] = [{"unit": "Quick"}, {"unit": "Sure"}]
    document["recipes"].append({"product": "P", "unit": "Sure", "batch_size": 1, "batch_time": 7})
    (tmp_path / "plant.yaml").write_text(json.dumps(document))
    means = {}
    for objective in ("mean", "cvar"):
        status, said = command(
            f"evaluate plant.yaml adaptive plan --objective {objective} --scenarios 40"
        )
        assert status == 0
        means[objective] = [result["mean"] for result in said["results"]]
    assert max(means["mean"]) < 6 and means["cvar"] == [7, 7]
