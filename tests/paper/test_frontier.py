from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
from plants import ROOT

from batchsched import draw_scenarios, load_plant, metrics
from batchsched.paper.ours.frontier import METHODS, FrontierStudy, trace
from batchsched.paper.ours.frontier_intervals import summary
from batchsched.paper.ours.risky_plants import PLANTS, risky_plant
from batchsched.paper.parameters import read_parameters
from batchsched.paper.present.frontier import Frontier
from batchsched.plant import Plant

PARAMETERS = read_parameters(ROOT / "params.yaml")


@pytest.mark.parametrize("name", PLANTS)
def test_a_risky_plant_is_e4_but_for_the_times_of_its_risky_units(name):
    plant, paper = risky_plant(name), load_plant("instance1", experiment="E4")
    for field in {each.name for each in fields(Plant)} - {"batch_time_min", "batch_time_max"}:
        if field != "due_date_notice":  # which has no effect where due dates are certain
            assert np.array_equal(getattr(plant, field), getattr(paper, field)), field
    ours, theirs = (draw_scenarios(each, 500).durations(each).std(0) for each in (plant, paper))
    is_risky = np.isin(np.array(plant.units)[np.nonzero(plant.can_make)[1]], PLANTS[name][:])
    assert (ours[is_risky] > 1.3 * theirs[is_risky]).all()
    assert ours[~is_risky] == pytest.approx(theirs[~is_risky], rel=0.1)


def runs_of(**costs):
    point = {"plant": "p", "method": "m"}
    return pd.DataFrame(
        point | {"made_for": made_for, "seed": seed, "costs": each}
        for made_for, seeds in costs.items()
        for seed, each in enumerate(seeds)
    )


def test_the_intervals_are_paired_and_agree_with_the_plain_bootstrap():
    costs = np.random.default_rng(0).lognormal(3, 0.5, 2000).round()
    plain, dearer = summary(runs_of(mean=[costs], dearer=[1.5 * costs]), 0.2).itertuples()
    expected = metrics.paired_interval(lambda c: -metrics.conditional_value_at_risk(-c, 0.2), costs)
    assert (plain.cvar, plain.cvar_low, plain.cvar_high) == pytest.approx(expected, abs=0.3)
    assert (dearer.cvar_change_low, dearer.cvar_change_high) == pytest.approx((50, 50))


def test_seeds_that_disagree_widen_the_interval():
    ten = np.full(50, 10.0)
    mixed = summary(runs_of(mean=[ten, ten], mixed=[ten, 2 * ten]), 0.2).iloc[1]
    assert mixed[["mean_change_low", "mean_change", "mean_change_high"]].tolist() == [0, 50, 100]


def test_the_stored_points_are_the_averages_of_every_seed():
    stored = Frontier(ROOT / "data")
    seeds = stored.runs.groupby(["plant", "method", "made_for"], sort=False)
    assert set(seeds.size()) == {PARAMETERS["frontier"]["seeds"]}
    assert set(stored.runs["method"]) == set(METHODS) and stored.plants == list(PLANTS)
    measures = ["mean", "cvar", "far_cvar"]
    assert np.allclose(seeds[measures].mean(), stored.points[measures], atol=1e-3)


def test_the_stored_results_bear_out_the_notebooks_conclusion():
    stored = Frontier(ROOT / "data")
    network, on_more = stored.effect("rl_masked"), stored.effect("rl_masked_more")
    assert 0 < network.better < on_more.better and network.clear < len(PLANTS)
    aimed = stored.points[stored.points["made_for"] == stored.for_the_tail]
    assert aimed["cvar_change"].min() > -5
    masked = aimed[aimed["method"] == "rl_masked"]
    assert (masked["mean_change"] > -masked["cvar_change"]).all()
    assert (masked["far_cvar_change"] < masked["cvar_change"]).all()


@pytest.mark.slow
def test_a_stored_run_of_the_network_repeats():
    network = {name: PARAMETERS[name] for name in ("population", "iterations", "widths", "swarm")}
    shared = (PARAMETERS[name] for name in ("seed", "beta", "training_scenarios"))
    again = trace(FrontierStudy(*shared, network, **PARAMETERS["frontier"]), "skew", "rl", 1)
    stored = Frontier(ROOT / "data").runs.query("plant == 'skew' and method == 'rl' and seed == 1")
    assert [run["cvar"] for run in again] == pytest.approx(stored["cvar"].tolist(), abs=1e-4)
