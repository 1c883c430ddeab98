import numpy as np
import pytest

from batchsched import InputError, training
from batchsched.evaluation import evaluate
from batchsched.instances.loading import load_plant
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

    def watched(self, population):
        if len(episodes) == interrupt_at:
            raise KeyboardInterrupt
        outcome = real(self, population)
        episodes.append(outcome.cost.size)
        return outcome

    monkeypatch.setattr(Rollouts, "__call__", watched)
    return episodes


def test_counts_just_the_episodes_that_the_search_simulated(monkeypatch):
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
    ],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(InputError):
        train(PLANT, **options)


def test_the_swarms_settings_reach_the_search():
    assert abs(train(PLANT, iterations=5, swarm={"bound": 0.5}).history).max() <= 0.5
