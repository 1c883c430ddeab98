"""The chosen time step shows each uncertain range, and what was stored at a coarser one opens."""

import re

import pytest
from pytest import approx
from risky_plants import hours_drawn, one_batch, quietly, rows_of

import batchsched
from batchsched import InputError, load_plant

pytestmark = pytest.mark.effort(0.05)

FOUR_TO_EIGHT = {"batch_time_min": 4, "batch_time_max": 8}


@pytest.mark.parametrize(
    ("recipe", "settings", "step"),
    [
        (FOUR_TO_EIGHT, {}, 0.5),
        (FOUR_TO_EIGHT, {"time_step": 4}, 4),
        (FOUR_TO_EIGHT, {"time_unit": "seconds"}, 0.1),
        (FOUR_TO_EIGHT, {"time_unit": "seconds", "start": "2027-03-01"}, 1),
        (FOUR_TO_EIGHT, {"horizon": 1_600_000}, 1),  # The limit is 2 million steps.
        ({"batch_time_max": 7}, {}, 0.25),
        ({"batch_time_min": 1, "batch_time_max": 9}, {}, 1),
        ({}, {"batch_time_spread": 1}, 0.25),
        ({}, {"batch_time_spread": 0.4}, 0.1),
        ({"batch_size": None, "batch_time": None, "rate": 0.25}, {"batch_time_spread": 2}, 0.5),
        ({"batch_time_min": 4, "batch_time_max": 4}, {"batch_time_spread": 2}, 2),
        ({}, {}, 4),
    ],
)
def test_a_range_spans_eight_steps_where_the_limits_allow(recipe, settings, step):
    assert load_plant(one_batch(recipe, **settings)).time_step == approx(step)


def test_so_it_does_where_no_step_fits_all_times():
    plant = quietly(one_batch({"batch_time": 4.0000001, "batch_time_max": 8}))
    assert (plant.batch_time_max - plant.batch_time_min).item() >= 8


def test_a_batch_is_seldom_as_short_as_it_can_be():
    assert (hours_drawn(one_batch(FOUR_TO_EIGHT)) > 4).mean() == approx(8 / 9, abs=0.01)


def test_a_range_does_not_move_the_nominal_time_that_a_history_gives():
    document = one_batch({"batch_time": None}, rows_of([3, 3.3, 4.1, 4.1, 5, 6]))
    narrow = {"product": "Q", "unit": "U", "batch_size": 1, "batch_time": 2, "batch_time_max": 2.5}
    document["recipes"].append(narrow)
    plant = load_plant(document)
    assert plant.time_step < 0.1 and plant.batch_time.item() * plant.time_step == approx(4)


def two_orders(**settings):
    document = one_batch(FOUR_TO_EIGHT, **settings)
    document["orders"].append({"order": "B", "product": "P", "size": 2, "release": 8})
    return document


def test_a_schedule_from_a_coarser_step_loads_with_its_times(tmp_path):
    (tmp_path / "plan.csv").write_text("order,unit,start,end\nA,U,0,4\nB,U,8,16\n")
    plant = load_plant(two_orders())
    rows = batchsched.load_schedule(tmp_path / "plan.csv", plant).rows()
    assert [(row["start"], row["end"]) for row in rows] == [(0, 4), (8, 16)]


@pytest.mark.slow
@pytest.mark.parametrize("step", [4, "80 min"])
def test_a_network_from_a_coarser_step_names_the_step_to_set(step, tmp_path):
    path, coarse = tmp_path / "policy.json", load_plant(two_orders(time_step=step))
    batchsched.train(coarse, iterations=1, population=4).policy.save(path)
    with pytest.raises(InputError, match="set time_step to") as refusal:
        batchsched.load_policy(path, load_plant(two_orders()))
    named = re.search("set time_step to (.+) in the settings", str(refusal.value))[1]
    plant = load_plant(two_orders(time_step=named))
    assert batchsched.evaluate(plant, batchsched.load_policy(path, plant)).feasible.all()
    with pytest.raises(InputError, match='lacks the orders "B". Train anew'):
        batchsched.load_policy(path, load_plant(one_batch(FOUR_TO_EIGHT)))
