"""What the committed results must show."""

import re

import numpy as np
import pytest
from plants import ROOT

from batchsched.evaluation import evaluate
from batchsched.instances.experiments import E_CASES, experiment_plant
from batchsched.instances.loading import load_plant
from batchsched.instances.solved import SEEDS
from batchsched.milp.problem import Problem
from batchsched.policy import read_policy
from paper.present import claims, optimum
from paper.present.fair_test import FairTest
from paper.present.results import Results
from paper.study.ties import tied_optima

RESULTS = Results(ROOT / "data")


def test_the_deterministic_experiments():
    means = RESULTS.picked["mean"].unstack().loc[[(1, "E1"), (1, "E2"), (2, "E1"), (2, "E2")]]
    for method in ("milp", "plan", "rl_masked", "clairvoyant"):
        assert means[method].tolist() == [-62, -65, -107, -137]
    assert (means["rl"] >= [-62, -65, -107, -143]).all()


def test_no_run_passes_the_bound_in_a_feasible_scenario():
    for table in (RESULTS.picked.reset_index(), RESULTS.runs):
        for run in table[~table["experiment"].str.startswith("M")].itertuples():
            bound = RESULTS.returns(run.instance, "E" + run.experiment[1], "clairvoyant")
            assert set(np.flatnonzero(run.returns > bound)) <= {*run.doubled, *run.unfinished}


def test_the_masked_policy_breaks_no_rule_and_is_within_1_percent_of_the_plan():
    masked = RESULTS.picked.xs("rl_masked", level="method")
    assert (masked["passed"] == masked["returns"].map(len)).all()
    means = RESULTS.picked["mean"].unstack().loc[E_CASES]
    assert (means["rl_masked"] / means["plan"]).max() <= 1.01


def test_no_mean_of_tables_2_to_4_is_3_percent_worse_than_printed_unless_the_docs_say_why():
    ratios = (RESULTS.picked["mean"] / RESULTS.printed["mean"]).dropna()
    ratios = ratios[~ratios.index.get_level_values("experiment").str.startswith("M")]
    docs = (ROOT / "docs" / "departures.md").read_text(encoding="utf-8")
    explained = {
        (int(i), name, "rl") for i, name in re.findall(r"\*\*instance (.), (..)\*\*", docs)
    }
    assert len(ratios) == 38 and set(ratios[ratios > 1.03].index) == explained


def test_the_picked_run_is_the_cheapest_that_is_feasible_enough_on_the_selection_scenarios():
    for _, runs in RESULTS.runs.groupby(["instance", "experiment", "method"]):
        enough = runs[runs["selection_feasible"] >= 0.96]
        column, rivals = ("selection_return", enough) if len(enough) else ("selection", runs)
        assert rivals.loc[rivals["picked"], column].tolist() == [rivals[column].max()]


def test_a_schedule_followed_blindly_costs_no_more_where_the_policy_made_it():
    for run in RESULTS.blind[RESULTS.blind["picked"]].itertuples():
        assert run.schedules >= 1 + (run.as_nominal < len(run.returns))
        # A policy may wait before an order, and a blind schedule never does.
        assert (run.returns >= run.policy).sum() >= run.as_nominal
        if run.instance == 1 and run.experiment in ("E1", "E2"):  # where both are optimal
            assert (run.returns == run.policy).all()


@pytest.mark.parametrize("method", ["rl", "rl_masked"])
def test_a_stored_policy_gives_its_stored_returns(method):
    plant = load_plant("instance2")
    policy = read_policy(RESULTS.folder / f"{method}_instance2" / "policy_E8.json", plant)
    assert (evaluate(plant, policy).returns == RESULTS.returns(2, "E8", method)).all()


def test_instance_1_has_eight_tied_optima():
    assert len(tied_optima(Problem.nominal(experiment_plant(1, "E1")))) == 8


@pytest.mark.slow
def test_the_readme_shows_todays_verdicts():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for row in claims.verdicts_in_brief(RESULTS).to_numpy():
        assert f"| {' | '.join(row)} |" in readme


def test_the_grid_of_cleaning_times_stays_in_one_block():
    assert (ROOT / "figures" / "table_c4.tex").read_text("utf-8").count(r"\begin{tabular}") == 1


@pytest.mark.parametrize("number", [2, 3, 4, 6])
def test_a_narrow_table_fits_one_column_of_a_two_column_article(number):
    """LaTeX's `article` gives each column 229.5 points."""
    text = (ROOT / "figures" / f"table_{number}_narrow.tex").read_text("utf-8")
    widths = [float(width) for width in re.findall(r"p\{([\d.]+)pt\}", text)]
    assert len(widths) == 5 and sum(widths) + 8 * 4 <= 229.5


@pytest.mark.parametrize(
    ("objective", "bounds"),
    [
        ("mean", [62.2469, 66.0069, 67.1858, 73.7494, 67.6648, 74.5896]),
        ("cvar", [68.9561, 73.7580, 79.7552, 89.9502]),
    ],
)
def test_the_proved_bounds_are_as_tight_as_those_of_an_independent_solver(objective, bounds):
    proved = optimum.read_bounds(RESULTS, 1, objective).query("proved").loc["E3":]
    assert (proved["bound"] >= np.array(bounds) - 1e-4).all()
    assert (proved["bound"] <= proved["plan_cost"] + 1e-6).all()


def test_no_run_of_the_fair_test_that_keeps_the_rules_clearly_beats_the_optimum():
    fair = FairTest(ROOT / "data")
    assert len(fair.plants) >= 12 and fair.plants["seed"].tolist() == list(SEEDS)
    runs = fair.runs[(fair.runs["feasible"] == 1) & fair.runs["optimum"].isna()]
    for measure in ("mean", "cvar"):
        assert (runs[measure] / runs["plant"].map(fair.plants[f"optimal {measure}"])).min() > 0.98
