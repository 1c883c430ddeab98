from dataclasses import replace

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from hour_by_hour import mixed_plant
from hypothesis import given
from plants import seeds, two_orders
from toolkit import NEVER, random_plant

from batchsched import InputError, draw_scenarios, evaluate, load_plant
from batchsched.simulator import simulate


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


def by_choices(plant, **options):
    env = gymnasium.make("batchsched/Plant-v0", plant=plant, observation="choices", **options)
    return env.unwrapped


def disrupted_plant(seed):
    return mixed_plant(seed, hard=False, uncertain=True, disrupted=True)


def linear_agent(rows, mask):
    weights = np.random.default_rng(0).normal(size=rows.shape[1])
    return np.where(mask, rows @ weights + 1000 * rows[:, 0], -np.inf).argmax()


def episode_cost(env, seed):
    (rows, info), total, over = env.reset(seed=seed), 0.0, False
    while not over:
        rows, reward, over, _, info = env.step(linear_agent(rows, info["action_mask"]))
        assert rows in env.observation_space
        total -= reward
    return total


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rows", [None, 3])
def test_choices_pass_gymnasiums_check(rows):
    for plant in ("instance2", disrupted_plant(1)):
        check_env(by_choices(plant, rows=rows))


@pytest.mark.parametrize("rows", [None, 3])
@pytest.mark.parametrize("seed", range(6))
def test_one_agent_costs_on_any_plant_what_evaluate_says(seed, rows):
    """The scheduler comes from the environment of another plant, of another size."""
    plant = disrupted_plant(seed) if seed % 2 else random_plant(seed, uncertain=True)
    env, other = by_choices(plant, rows=rows), by_choices("instance1", rows=rows)
    cost = episode_cost(env, seed)
    assert cost == pytest.approx(evaluate(plant, other.scheduler(linear_agent), env._scenario).mean)
    if rows:
        assert env.observation_space == other.observation_space
        assert env.action_space == other.action_space


def test_the_features_by_hand():
    """A typical campaign takes 3.5 h, and the mean weight is 1.5. U has just made A, until 4."""
    document = two_orders(cleaning_weight=3)
    document["orders"][1] |= {"release": 7, "deadline": 24}
    document |= {"downtime": [{"start": 11, "end": 14}]}
    env = by_choices(load_plant(document), rows=4)
    assert env.reset(seed=0)[1]["orders"].tolist() == [0, 1, 2, 2]
    rows, _, _, _, info = env.step(0)
    assert (info["time"], info["orders"].tolist()) == (4, [1, 2, 2, 2])
    assert info["action_mask"].tolist() == [True, False, False, False]
    shared = {"backlog": 3 / 3.5, "free_share": 1, "time_to_break": 7 / 3.5}
    shared |= {"makespan_weight": 1 / 1.5, "cleaning_weight": 2}
    own = {"is_order": 1, "log_weight": np.log(1 / 1.5 + 0.02), "log_time": np.log(3 / 3.5)}
    own |= {"slack": 7 / 3.5, "deadline_slack": 11 / 3.5, "cleaning": 2 / 3.5, "wait": 1 / 3.5}
    own |= {"scarcity": 1, "sooner_elsewhere": -20, "like_orders": 1}
    for row, expected in zip(rows, (own | shared, {}, {}, {"is_idle": 1} | shared), strict=True):
        assert row == pytest.approx([expected.get(name, 0) for name in env.feature_names], abs=1e-6)


def test_another_units_choice_in_the_same_step_counts():
    """U takes A, and could then end B at 4 + 2 + 3. V would end it at 12."""
    document = two_orders()
    document["units"].append({"unit": "V"})
    document["recipes"].append(document["recipes"][1] | {"unit": "V", "batch_time": 12})
    env = by_choices(load_plant(document))
    env.reset(seed=0)
    row = dict(zip(env.feature_names, env.step(0)[0][0], strict=True))
    assert (row["sooner_elsewhere"], row["log_slowness"]) == pytest.approx((3 / 3.5, np.log(4)))


def test_the_features_do_not_depend_on_the_time_unit():
    def first_rows(factor):
        document = two_orders()
        for table, column in (("recipes", "batch_time"), ("orders", "due"), ("cleaning", "time")):
            for row in document[table]:
                row[column] *= factor
        env = by_choices(load_plant(document))
        return np.array([env.reset(seed=0)[0], env.step(0)[0]])

    assert first_rows(10) == pytest.approx(first_rows(1))


@pytest.mark.parametrize("seed", range(4))
def test_choices_show_nothing_of_the_future(seed):
    """Two futures part at step 30: in breakdowns, new orders and the times of later campaigns."""
    plant, parting = disrupted_plant(seed), 30
    one = draw_scenarios(plant, 1, seed=seed)

    def shown_in(scenario):
        shown, times = [], []

        def record(rows, mask):
            shown.append((times[-1], rows.tolist(), mask.tolist()))
            return linear_agent(rows, mask)

        def scheduler(seen):
            times.append(seen.time)
            return schedule(seen)

        schedule = by_choices(plant).scheduler(record)
        return simulate(plant, scheduler, scenario), shown

    episode, shown = shown_in(one)
    times, due = one.batch_times + 1, one.due.copy()
    for campaign in episode.campaigns:
        if campaign.start < parting:
            first = plant.first_batch[campaign.order, campaign.unit]
            own = slice(first, first + plant.batches[campaign.order, campaign.unit])
            times[:, own] = one.batch_times[:, own]
    comes_later = (one.arrivals >= parting) & (one.arrivals != NEVER)
    due[:, plant.booked :] += 9 * comes_later
    other = replace(
        one,
        batch_times=times,
        due=due,
        arrivals=one.arrivals + 2 * comes_later,
        breakdowns=one.breakdowns + np.int32(3) * (one.breakdowns >= parting),
    )
    shown_in_other = shown_in(other)[1]
    before = [each for each in shown if each[0] < parting]
    assert before and before == [each for each in shown_in_other if each[0] < parting]
    assert shown != shown_in_other


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"observation": "rows"}, '"state" or "choices"'),
        ({"rows": 8}, "rows goes with"),
        ({"observation": "choices", "rows": 1}, "2 or more"),
        ({"observation": "choices", "rows": 2.5}, "whole number"),
    ],
)
def test_a_bad_observation_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        gymnasium.make("batchsched/Plant-v0", **options)
