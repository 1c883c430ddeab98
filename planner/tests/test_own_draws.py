"""Scenarios from a researcher's own draws."""

import numpy as np
import pytest
from plants import two_orders
from risky_plants import one_batch

import batchsched
from batchsched import InputError, InputWarning, build_scenarios, draw_scenarios, load_plant

pytestmark = pytest.mark.effort(0.05)

WHITE = ("White", "U")


@pytest.fixture(scope="module")
def plant():
    return load_plant(two_orders(time_step=0.5, batch_time_spread=1, horizon=1000))


def test_draws_go_by_name_and_the_rest_is_the_plants(plant):
    built = build_scenarios(plant, recipes={WHITE: [1.5, 200]}, due={"B": [7, 8.6]}, seed=3)
    assert built.batch_times[:, :2].tolist() == [[3, 3], [400, 400]]
    assert (built.batch_times[:, 2] == draw_scenarios(plant, 2, seed=3).batch_times[:, 2]).all()
    assert built.due.tolist() == [[6, 14], [6, 17]]


def test_an_orders_own_times_come_before_those_of_its_recipe(plant):
    built = build_scenarios(plant, recipes={WHITE: [9]}, orders={("A", "U"): [[1, 2]]})
    assert built.batch_times[0, :2].tolist() == [2, 4]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["plan", "edd", "learned", "replan", "Milp"])
def test_schedulers_are_judged_on_times_that_the_plant_does_not_foresee(name):
    plant = load_plant(two_orders(horizon=100))
    built = build_scenarios(
        plant, recipes={WHITE: [1, 10], ("Black", "U"): [3, 4]}, due={"A": [1, 3]}
    )
    scheduler = getattr(batchsched, name)
    if name in ("plan", "Milp"):
        scheduler = scheduler(plant).schedule if name == "plan" else scheduler(plant)
    # A ends at 2 or 20, and B at 7 or 26.
    assert batchsched.evaluate(plant, scheduler, built).costs.tolist() == [7 + 2, 26 + 34 + 6]


@pytest.mark.parametrize(
    ("draws", "message"),
    [
        ({}, "There are no draws"),
        ({"recipes": [1]}, "must be a dict"),
        ({"recipes": {"White": [1]}}, "must be a pair"),
        ({"recipes": {("Whtie", "U"): [1]}}, 'no product "Whtie". Did you mean "White"'),
        ({"orders": {("A", "V"): [1]}}, 'no unit "V"'),
        ({"recipes": {WHITE: 2}}, "one row for each scenario"),
        ({"recipes": {WHITE: [[1, 2, 3]]}}, r"Give \(1, 2\)"),
        ({"recipes": {WHITE: [[1, 2], [3]]}}, "not an array of numbers"),
        ({"recipes": {WHITE: np.array([2], "m8[h]")}}, "not an array of numbers"),
        ({"recipes": {WHITE: [1, np.nan]}}, r"holds nan at \[1\]"),
        ({"recipes": {WHITE: [np.inf]}}, "holds inf"),
        ({"recipes": {WHITE: [[1, -2]]}}, r"holds -2 at \[0, 1\]"),
        ({"recipes": {WHITE: [1, 2]}, "due": {"A": [1]}}, "the first array has 2"),
        ({"due": {"A": [[1, 2]]}}, "one due date for each scenario"),
    ],
)
def test_bad_draws_are_refused_with_the_cure(plant, draws, message):
    with pytest.raises(InputError, match=message):
        build_scenarios(plant, **draws)


def test_a_coarse_step_and_a_short_horizon_are_named():
    with pytest.warns(InputWarning, match="Set a shorter time_step"):
        build_scenarios(load_plant(one_batch()), recipes={("P", "U"): [3, 5]})
    with pytest.warns(InputWarning, match="Set a later horizon"):
        build_scenarios(load_plant(one_batch()), recipes={("P", "U"): [4, 8]})
