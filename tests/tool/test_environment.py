import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from hypothesis import given
from plants import random_plant, seeds

from batchsched import InputError, evaluate


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plant", ["instance1", "instance2", random_plant(3, uncertain=True)])
def test_passes_gymnasiums_check(plant):
    check_env(gymnasium.make("batchsched/Plant-v0", plant=plant).unwrapped)


@given(seeds)
def test_rewards_add_up_to_what_evaluate_gives_for_the_same_agent(seed):
    plant = random_plant(seed, uncertain=True)
    env = gymnasium.make("batchsched/Plant-v0", plant=plant).unwrapped

    def act(observation, mask):
        return np.flatnonzero(mask)[int(1000 * np.abs(observation).sum()) % mask.sum()]

    (observation, _), total, over = env.reset(seed=seed), 0.0, False
    while not over:
        observation, reward, over, _, _ = env.step(act(observation, env.action_masks()))
        assert observation in env.observation_space
        total += reward
    assert -total == pytest.approx(evaluate(plant, env.scheduler(act), env._scenario).mean)


def test_arguments_are_not_ignored():
    gymnasium.make("batchsched/Plant-v0", render_mode=None)
    with pytest.raises(InputError, match="already loaded"):
        gymnasium.make("batchsched/Plant-v0", plant=random_plant(0), experiment="E1")


def test_either_kind_of_mask_samples_allowed_actions():
    env = gymnasium.make("batchsched/Plant-v0")
    mask = env.reset(seed=0)[1]["action_mask"]
    assert mask.dtype == bool and not mask.all()
    for kind in (bool, np.int8):
        assert all(mask[env.action_space.sample(mask=mask.astype(kind))] for _ in range(50))


@pytest.mark.slow
def test_stable_baselines_takes_the_id():
    from stable_baselines3 import PPO

    model = PPO("MlpPolicy", "batchsched/Plant-v0", n_steps=16, batch_size=16).learn(16)
    assert model.get_env().render().shape == (320, 640, 3)
