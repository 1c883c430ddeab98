from dataclasses import replace

import numpy as np
import pytest
from plants import random_plant

from batchsched import InputError, training
from batchsched.evaluation import evaluate
from batchsched.instances.loading import load_plant
from batchsched.layers import UNDAMPED, input_scaling, weight_count
from batchsched.network import Network
from batchsched.policy import read_policy
from batchsched.rollouts.population import Rollouts
from batchsched.scenarios import draw_scenarios
from batchsched.training import train

PLANT = load_plant("instance1")


@pytest.mark.parametrize(("experiment", "optimum"), [("E1", -62), ("E2", -65)])
def test_the_papers_method_reaches_the_optimum_of_instance_1(experiment, optimum):
    plant = load_plant("instance1", experiment=experiment)
    result = evaluate(plant, train(plant, full_mask=False).policy)
    assert (result.returns == optimum).all() and result.feasible.all()


def test_the_three_objectives_by_hand():
    policy, scenarios = train(PLANT, iterations=20).policy, draw_scenarios(PLANT, 10)
    returns = np.sort(evaluate(PLANT, policy, scenarios).returns)
    mean, tail = returns.mean(), returns[:2].mean()

    def score(objective, limit=None):
        return training.Fitness(PLANT, scenarios, True, objective, 0.2, limit)(policy.weights[None])

    assert (score("mean"), score("cvar")) == pytest.approx((mean, tail))
    assert score("constrained", -tail / 2) == pytest.approx(mean)  # the limit is in days
    assert score("constrained", -tail / 2 - 1) == pytest.approx(
        mean - 2 * training.SHORTFALL_WEIGHT
    )


def watch_rollouts(monkeypatch, interrupt_at=None):
    episodes, real = [], Rollouts.__call__

    def watched(self, population, ceiling):
        if len(episodes) == interrupt_at:
            raise KeyboardInterrupt
        outcome = real(self, population, ceiling)
        episodes.append(outcome.cost.size)
        return outcome

    monkeypatch.setattr(Rollouts, "__call__", watched)
    return episodes


def test_counts_just_the_episodes_that_the_search_began(monkeypatch):
    episodes = watch_rollouts(monkeypatch)
    assert train(PLANT, iterations=60).episodes == sum(episodes[1:]) > 60 * 60 * 50


def test_ctrl_c_keeps_the_best_so_far(monkeypatch):
    expected = train(PLANT, iterations=3).policy.weights
    watch_rollouts(monkeypatch, interrupt_at=4)
    result = train(PLANT)
    assert result.interrupted and (result.policy.weights == expected).all()


@pytest.mark.parametrize(
    "options",
    [
        {"objective": "best"},
        {"objective": "constrained"},
        {"beta": 0},
        {"iterations": 0},
        {"seed": -1},
        {"widths": (10, 4)},
        {"widths": (10, 0, 2)},
        {"swarm": {"inertai": 0.5}},
        {"swarm": {"reduction": 2}},
        {"input_ranges": (1, 1)},
        {"input_ranges": (1, 1, 0, 1, 1)},
        {"penalty_weight": -1},
    ],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(InputError):
        train(PLANT, **options)


def test_the_swarms_settings_reach_the_search():
    assert abs(train(PLANT, iterations=5, swarm={"bound": 0.5}).history).max() <= 0.5


def test_a_narrow_output_bounds_the_last_layer_alone():
    history = train(PLANT, iterations=5, swarm={"narrow_output": True}).history
    assert abs(history[:, -12:]).max() <= 6 < abs(history).max() and history[:, -4:].min() >= 0


@pytest.mark.parametrize("objective", ["mean", "cvar", "constrained"])
@pytest.mark.parametrize("full_mask", [False, True])
def test_only_a_policy_that_does_not_beat_its_floor_is_cut_short(objective, full_mask):
    cut, limit = 0, 10 if objective == "constrained" else None
    for seed in range(40):
        plant, rng = random_plant(seed, uncertain=True), np.random.default_rng(seed)
        plant = plant if seed % 4 else replace(plant, horizon=15)
        scenarios = draw_scenarios(plant, 1 + 2 * seed, seed=seed)
        aim = full_mask, objective, 0.3, limit
        fitness = training.Fitness(plant, scenarios, *aim, penalty_weight=seed % 3 * 100)
        population = rng.uniform(-3, 3, (20, weight_count(plant)))
        exact = fitness(population)
        assert (fitness(population, exact - 1e-6) == exact).all()
        scores = fitness(population, floor := rng.permutation(exact))
        assert ((scores == exact) | (scores == -np.inf) & (exact <= floor + 1e-9)).all()
        cut += np.isinf(scores).sum()
    assert cut


def test_the_penalty_has_the_weight_given():
    scenarios = draw_scenarios(PLANT, 5)
    population = np.random.default_rng(0).uniform(-3, 3, (20, weight_count(PLANT)))
    outcome = Rollouts(PLANT, scenarios, False)(population)
    scores = training.Fitness(PLANT, scenarios, False, penalty_weight=25)(population)
    assert outcome.penalty.any()
    assert scores == pytest.approx(-(outcome.cost + outcome.penalty / 10).mean(axis=1))


def test_the_plain_code_trains_the_same_policy_and_follows_an_edit(monkeypatch, tmp_path):
    options = {"population": 4, "iterations": 2, "samples": 2, "input_ranges": UNDAMPED}
    plain, compiled = (train(PLANT, **options, compiled=each) for each in (False, True))
    assert (plain.history == compiled.history).all()
    assert np.array_equal(plain.policy._scaling, input_scaling(PLANT, UNDAMPED))

    def always_idle(self, state, memory):
        return self.output.bias * 0 + self.orders, memory

    monkeypatch.setattr(Network, "forward", always_idle)
    train(PLANT, **options, full_mask=False, compiled=False).policy.save(tmp_path / "policy.json")
    policy = read_policy(tmp_path / "policy.json", PLANT)
    assert (evaluate(PLANT, policy, draw_scenarios(PLANT, 1)).completion == -1).all()
