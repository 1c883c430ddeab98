import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies
from plants import broken_rules, random_plant, seeds

from batchsched.evaluation import evaluate
from batchsched.instances.loading import load_plant
from batchsched.layers import weight_count
from batchsched.network import Network
from batchsched.policy import nearest_control, policy_for, read_policy
from batchsched.rollouts.population import Rollouts
from batchsched.scenarios import draw_scenarios
from batchsched.simulator import simulate
from batchsched.training import train


def assert_equal_to_the_plain_simulator(plant, policy, scenarios):
    compiled = Rollouts(plant, scenarios, policy.full_mask, widths=policy.widths)(
        policy.weights[None]
    )
    plain = evaluate(plant, lambda seen: policy(seen), scenarios)
    assert (compiled.completion[0] == plain.completion).all()
    assert compiled.penalty[0] == pytest.approx(plain.penalty)
    assert -compiled.cost[0] == pytest.approx(plain.returns)
    assert not (policy.full_mask and plain.penalty.any())


@settings(max_examples=150)
@given(seeds, strategies.booleans(), strategies.sampled_from([1, 3, 10]), strategies.booleans())
def test_equal_to_pytorch_and_the_plain_simulator_on_generated_plants(seed, mask, bound, cut):
    plant = random_plant(seed, uncertain=True)
    plant = replace(plant, horizon=15) if cut else plant
    weights = np.random.default_rng(seed).uniform(-bound, bound, weight_count(plant))
    policy = policy_for(plant, weights, mask)
    assert_equal_to_the_plain_simulator(plant, policy, draw_scenarios(plant, 3, seed=seed))


@pytest.mark.slow
@pytest.mark.parametrize("full_mask", [False, True])
def test_equal_for_a_trained_policy_in_more_scenarios_than_there_are_lanes(full_mask):
    plant = load_plant("instance2")
    policy, scenarios = train(plant, full_mask=full_mask).policy, draw_scenarios(plant, 70)
    assert_equal_to_the_plain_simulator(plant, policy, scenarios)
    for index in np.flatnonzero(evaluate(plant, policy, scenarios).feasible)[:10].tolist():
        assert broken_rules(plant, simulate(plant, policy, scenarios[index]).campaigns) == []


@pytest.mark.slow
@pytest.mark.parametrize("widths", [(3, 1, 1), (10, 8, 4), (6, 5, 3)])
def test_equal_at_other_widths_also_through_a_file(widths, tmp_path):
    plant = load_plant("instance2")
    train(plant, widths=widths, iterations=10).policy.save(tmp_path / "policy.json")
    policy = read_policy(tmp_path / "policy.json", plant)
    assert policy.widths == widths
    assert_equal_to_the_plain_simulator(plant, policy, draw_scenarios(plant, 20))


@pytest.mark.slow
def test_the_cache_keeps_widths_apart():
    widths, plant = [(10, 4, 2), (6, 5, 3)], load_plant("instance1")
    code = "import batchsched as b; plant = b.load_plant('instance1')\n"
    code += (
        f"print([b.train(plant, iterations=9, widths=w).policy.weights.sum() for w in {widths}])"
    )
    here = [train(plant, iterations=9, widths=each).policy.weights.sum() for each in widths]
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == f"{here}\n"


def test_a_policys_result_does_not_depend_on_the_rest_of_the_population():
    plant = load_plant("instance2")
    rollouts = Rollouts(plant, draw_scenarios(plant, 9), full_mask=True)
    population = np.random.default_rng(0).uniform(-3, 3, (15, weight_count(plant)))
    alone = [rollouts(weights[None]).cost[0] for weights in population]
    assert (rollouts(population).cost == alone).all()


def test_the_network_has_the_papers_shape():
    sizes = [tuple(weights.shape) for weights in Network(8, 4).parameters() if weights.ndim == 2]
    assert sizes == [(10, 25), (4, 10), (4, 4), (2, 4), (4, 2)]


def test_rounding_takes_the_nearest_allowed_control_and_the_lower_of_a_tie():
    allowed = np.array([True, False, False, False, True])
    assert [nearest_control(target, allowed) for target in (1.9, 2, 2.1)] == [0, 0, 4]


@pytest.mark.slow
def test_training_repeats_across_thread_counts_and_without_vector_features():
    code = (
        "import batchsched as b; plant = b.load_plant('instance2')\n"
        "print(b.train(plant, iterations=40).policy.weights.tobytes().hex())"
    )
    machines = [{"NUMBA_NUM_THREADS": n} for n in "123"] + [{"NUMBA_CPU_NAME": "generic"}]
    command = [sys.executable, "-c", code]
    assert len({subprocess.check_output(command, env=os.environ | each) for each in machines}) == 1


@pytest.mark.slow
def test_everything_runs_with_numba_switched_off():
    code = (
        "import batchsched as b; plant = b.load_plant('instance1')\n"
        "print(b.train(plant, population=4, iterations=2, samples=3).policy.weights.sum())\n"
        "print(b.Milp(plant).gap)"
    )
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", code]
    plain, compiled = (
        subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": off})
        for off in "10"
    )
    assert plain == compiled
