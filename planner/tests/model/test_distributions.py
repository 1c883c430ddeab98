"""Lognormal times and off-spec batches, against values in closed form."""

import math
from statistics import NormalDist

import gymnasium
import numpy as np
import pytest
from plants import two_orders
from pytest import approx
from risky_plants import every_kind, hours_drawn, one_batch, quietly, rows_of

import batchsched
from batchsched import InputError, InputWarning, draw_scenarios, evaluate, load_plant

pytestmark = pytest.mark.effort(0.05)


def test_a_lognormal_time_has_its_mean_its_deviation_and_its_median():
    hours = hours_drawn(one_batch({"batch_time_std": 2}, time_step=0.01))
    assert (hours.mean(), hours.std()) == approx((4, 2), rel=0.025)
    assert np.median(hours) == approx(4 / math.sqrt(1.25), rel=0.015)


def test_it_is_rounded_to_the_nearest_step_and_takes_at_least_one():
    hours = hours_drawn(one_batch({"batch_time": 1, "batch_time_std": 1}, time_step=1))
    logarithm = NormalDist(-math.log(2) / 2, math.sqrt(math.log(2)))
    assert hours.min() == 1
    for steps in (1, 2, 3):
        assert (hours <= steps).mean() == approx(logarithm.cdf(math.log(steps + 0.5)), abs=0.01)


def test_a_step_that_distorts_a_distribution_is_named():
    with pytest.warns(InputWarning, match='"P" on "U" takes under three time steps'):
        load_plant(one_batch({"batch_time_std": 1}, time_step=2))


@pytest.mark.parametrize(
    ("recipe", "variance"),
    [
        ({"off_spec": 0.1}, 0),
        ({"off_spec": "10%", "batch_time_min": 3, "batch_time_max": 5}, (21**2 - 1) / 1200),
        ({"off_spec": "10 %", "batch_time_std": 1}, 1),
        ({"off_spec (%)": 10, "batch_size": None, "batch_time": None, "rate": 0.25}, 0),
    ],
    ids=["fixed", "uniform", "lognormal", "rate"],
)
def test_an_off_spec_batch_is_made_again_with_a_new_time(recipe, variance):
    document = one_batch(recipe, time_step=0.1)
    hours = hours_drawn(document)
    expected = 4 / 0.9, variance / 0.9 + 16 * 0.1 / 0.9**2  # of a geometric sum
    assert hours.mean() == approx(expected[0], rel=0.01)
    assert hours.var() == approx(expected[1], rel=0.07)
    if not variance:
        assert [np.isclose(hours, 4 * n).mean() for n in (1, 2)] == approx([0.9, 0.09], abs=0.007)


def test_a_larger_count_extends_a_smaller_one():
    plant = load_plant(every_kind())
    many = draw_scenarios(plant, 6000)  # more than are drawn in one block
    assert all(draw_scenarios(plant, count).same_as(many[:count]) for count in (1, 7, 5500))


def test_the_draws_of_other_recipes_stay_as_they_are():
    document = two_orders(batch_time_spread=1, due_date_noise="poisson", time_step=0.5)
    before = draw_scenarios(load_plant(document))
    document["recipes"][0] |= {"batch_time_std": 1, "off_spec": 0.2}
    after = draw_scenarios(load_plant(document))
    assert (after.batch_times[:, 2] == before.batch_times[:, 2]).all()
    assert (after.due == before.due).all()


@pytest.mark.parametrize(
    "document",
    [
        one_batch({"batch_time_std": 12}),
        one_batch({"off_spec": 0.95}),
        one_batch({"batch_time_std": 6, "off_spec": 0.5}),
        one_batch({"batch_size": 0.02, "batch_time_std": 4, "off_spec": 0.3}),
        one_batch(history=rows_of([3, 4], off_spec="yes") + rows_of([9], off_spec="no")),
    ],
)
def test_the_horizon_is_long_enough(document):
    plant = quietly(document)
    assert hours_drawn(document, 5000).max() <= plant.horizon * plant.time_step


@pytest.mark.parametrize(
    ("recipe", "minutes"),
    [
        ({"batch_time_std": 2}, 15),  # A tenth of the median is 21 minutes.
        ({"batch_time_std": 0.6}, 10),  # A third of the deviation is 12.
        ({"batch_time_std": 0.01}, 1),  # A fiftieth of the median is 4.8.
        ({"batch_time_std": 0}, 240),
        ({"off_spec": 0.1}, 240),
    ],
)
def test_the_time_step_is_fine_enough_for_the_spread(recipe, minutes):
    assert load_plant(one_batch(recipe)).time_step == approx(minutes / 60)


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ({"off_spec": 10}, "is not a chance"),
        ({"off_spec": 1}, "at most 0.95"),
        ({"batch_time_std": -1}, "is negative"),
        ({"batch_time_std": 30}, "over five times"),
        ({"batch_time_std": 1, "batch_time_max": 6}, "Keep one of the two"),
        ({"batch_time": None}, "batch_time"),
    ],
)
def test_a_risk_that_cannot_be_is_refused(recipe, message):
    with pytest.raises(InputError, match=message):
        load_plant(one_batch(recipe))


@pytest.mark.slow
def test_every_method_runs_and_the_compiled_and_plain_simulators_agree():
    plant = load_plant(every_kind())
    scenarios = draw_scenarios(plant, 20)
    network = batchsched.train(plant, iterations=3, population=6).policy
    for scheduler in network, batchsched.plan(plant).schedule, batchsched.learned:
        compiled, plain = (evaluate(plant, s, scenarios) for s in (scheduler, scheduler.__call__))
        assert (compiled.completion == plain.completion).all() and compiled.feasible.all()
    assert evaluate(plant, batchsched.Milp(plant), scenarios).feasible.all()


@pytest.mark.slow
def test_the_environment_draws_off_spec_batches():
    env = gymnasium.make("batchsched/Plant-v0", plant=load_plant(one_batch({"off_spec": 0.5})))
    costs = []
    for seed in range(200):
        env.reset(seed=seed)
        seen, reward, over, *_ = env.step(0)
        assert over and seen in env.observation_space
        costs.append(-reward)
    assert min(costs) == 4 and np.mean(costs) == approx(8, abs=1.2)
