"""The risk that a history shows reaches the scenarios: stops, failures and runs of any size."""

import numpy as np
import pytest
from pytest import approx
from risky_plants import hours_drawn, one_batch, quietly, rows_of

import batchsched
from batchsched import InputError, InputWarning, draw_scenarios, load_plant
from batchsched_planner.model.part_made import cut_down

pytestmark = pytest.mark.effort(0.05)

TEN = [3.8, 4, 4.2, 4, 3.9, 4.1, 4, 3.8, 4.2, 4]
AT_A_RATE = {"batch_size": None, "batch_time": None, "rate": 25}


def ordered(size, document):
    document["orders"][0]["size"] = size
    return document


def beside_another(own_rows, other_rows, recipe=()):
    """The other rows are of "Q", on a unit of its own."""
    document = one_batch(recipe, own_rows + rows_of(other_rows, "Q", "V"))
    document["units"].append({"unit": "V"})
    document["recipes"].append({"product": "Q", "unit": "V", "batch_size": 1, "batch_time": 4})
    return document


def runs(*sizes_and_times):
    return [{"product": "P", "size": size, "time": time} for size, time in sizes_and_times]


@pytest.mark.parametrize("stops", [[30], [30, 70], [30, 30, 70, 70, 70, 70]])
def test_a_stop_is_as_likely_and_as_long_as_in_the_log(stops):
    hours = hours_drawn(one_batch(history=rows_of(TEN * 3 + stops)), 40_000)
    for length in set(stops):
        share = stops.count(length) / (30 + len(stops))
        assert (abs(hours - length) < 1).mean() == approx(share, rel=0.08)
    assert hours.mean() == approx(np.mean(TEN * 3 + stops), rel=0.025)


def test_stops_change_neither_the_nominal_time_nor_the_step_nor_the_other_batches():
    calm, stopping = (
        one_batch({"batch_time": None}, rows_of(TEN * 3 + stops)) for stops in ([], [50] * 5)
    )
    plants = load_plant(calm), load_plant(stopping)
    assert len({(plant.time_step, plant.batch_time.item()) for plant in plants}) == 1
    usual, with_stops = hours_drawn(calm), hours_drawn(stopping)
    assert (usual == with_stops)[with_stops < 40].all()


def test_a_batch_that_is_made_again_may_stop_too():
    hours = hours_drawn(one_batch({"off_spec": 0.5}, rows_of([4] * 18 + [44] * 2)))
    assert hours.mean() == approx(2 * 8, rel=0.03)


@pytest.mark.parametrize(
    ("own", "chance"),
    [([4, 4], 10 * (2 / 32) / 12), ([4, 4, 4, 54], (1 + 10 * 3 / 34) / 14), (TEN, 0)],
)
def test_few_rows_borrow_stops_with_the_shape(own, chance):
    hours = hours_drawn(beside_another(rows_of(own), [4] * 28 + [54] * 2))
    assert (hours > 6).mean() == approx(chance, rel=0.08)
    assert hours[hours > 6] == approx(54)


@pytest.mark.parametrize(("own_stops", "chance"), [(0, 2 / (30 + 40)), (6, 6 / 30)])
def test_a_recipe_shares_the_stops_of_its_unit_and_keeps_its_own(own_stops, chance):
    """Three stops in 60 rows weigh as 40 more rows with two."""
    history = rows_of([4] * (30 - own_stops) + [54] * own_stops) + rows_of([4] * 27 + [54] * 3, "Q")
    document = one_batch(history=history)
    document["recipes"].append(document["recipes"][0] | {"product": "Q"})
    assert (hours_drawn(document) > 6).mean() == approx(chance, rel=0.1)


def test_a_unit_that_states_its_breakdowns_neither_keeps_nor_lends_its_stops():
    document = beside_another(rows_of([4, 4]), [4] * 28 + [54] * 2)
    document["units"][1] |= {"time_between_failures": 60, "repair_time": 50}
    document["orders"].append({"order": "B", "product": "Q", "size": 1})
    with pytest.warns(InputWarning, match="left out row 31, row 32, as far too long"):
        plant = load_plant(document)
    assert draw_scenarios(plant, 2000).batch_times.max() * plant.time_step == approx(4)


@pytest.mark.parametrize(("batches", "most"), [(1, 2000), (5000, 120_000)])
def test_the_horizon_has_room_for_stops_but_not_for_one_in_every_batch(batches, most):
    document = ordered(batches, one_batch(history=rows_of(TEN * 3 + [100] * 2), time_step=0.25))
    assert hours_drawn(document, 1000).max() < quietly(document).horizon * 0.25 < most


def test_a_plan_shows_the_chance_that_one_of_four_batches_stops():
    document = ordered(4, one_batch(history=rows_of([4] * 28 + [30] * 2)))
    document["orders"][0]["due"] = 20
    plant = load_plant(document)
    ends = batchsched.evaluate(plant, batchsched.plan(plant).schedule).completion * plant.time_step
    assert (ends > 20).mean() == approx(1 - (28 / 30) ** 4, abs=0.05)


@pytest.mark.parametrize(
    ("stated", "good", "bad", "chance"),
    [
        (0.2, 10, 0, 0.1),  # The stated chance weighs as ten rows,
        (0.02, 25, 0, 0.016),  # or as a hundred, which would show two failures.
        (0.2, 990, 0, 0.002),
        (0.001, 24, 6, 0.2),
        (None, 24, 0, 0.02),
        (0, 24, 0, 0),
    ],
)
def test_good_rows_do_not_prove_that_no_batch_fails(stated, good, bad, chance):
    history = rows_of([4] * good, off_spec="no") + rows_of([4] * bad, off_spec="yes")
    hours = hours_drawn(one_batch({"off_spec": stated}, history), 100_000)
    assert (hours > 6).mean() == approx(chance, rel=0.15)


def test_a_failed_batch_without_a_time_counts():
    history = rows_of([4] * 15, off_spec="no") + rows_of([0, None] * 2 + [0], off_spec="yes")
    assert (hours_drawn(one_batch(history=history)) > 6).mean() == approx(0.25, abs=0.01)


@pytest.mark.parametrize(
    "recipe",
    [{"batch_time_std": 1}, {"batch_time": None, "batch_time_min": 2, "batch_time_max": 6}],
)
def test_a_few_rows_do_not_erase_a_stated_spread(recipe):
    assert hours_drawn(beside_another(rows_of([4, 4]), TEN * 3, recipe)).std() > 1


def test_a_few_rows_that_vary_widely_do_not_borrow_a_narrow_shape():
    hours = hours_drawn(beside_another(rows_of([3, 3.5, 4, 4, 6, 7]), TEN * 30))
    assert (hours > 5.5).mean() == approx(1 / 3, abs=0.07)


@pytest.mark.parametrize(("size", "batches"), [(100, 1), (40, 1), (104, 1), (250, 3), (1015, 10)])
def test_a_run_counts_by_its_mean_batch(size, batches):
    recipe = {"batch_size": 100, "batch_time": None}
    assert hours_drawn(one_batch(recipe, runs(*[(size, 3 * batches)] * 10)), 10) == approx(3)


def test_long_runs_do_not_hide_how_one_batch_varies():
    rng = np.random.default_rng(0)
    history = runs(*((n, rng.normal(4, 0.5, n).sum()) for n in rng.integers(2, 12, 600).tolist()))
    hours = hours_drawn(one_batch(history=history))
    assert hours.mean() == approx(4, rel=0.015) and hours.std() == approx(0.5, rel=0.1)


def test_a_stop_in_a_long_run_keeps_its_length_and_its_chance_for_each_batch():
    hours = hours_drawn(one_batch(history=runs(*[(5, 20)] * 9, (5, 50))))
    assert (hours > 5).mean() == approx(1 / 50, rel=0.15) and hours.max() == approx(34)


@pytest.mark.parametrize("size", [10, 100, 1000])
def test_a_run_at_a_rate_counts_by_its_time_for_each_size(size):
    history = runs(*[(100, 4), (200, 12), (50, 2), (100, 6), (400, 16)] * 40)
    document = ordered(size, one_batch(AT_A_RATE, history))
    plant, nominal = load_plant(document), size / 25
    assert plant.batch_time.item() * plant.time_step == approx(nominal)
    assert np.quantile(hours_drawn(document), [0.3, 0.8]) == approx([nominal, 1.5 * nominal], 0.04)


@pytest.mark.parametrize("size", [50, 100, 1000])
def test_a_run_at_a_rate_loses_time_to_stops_by_its_size(size):
    document = ordered(size, one_batch(AT_A_RATE, runs(*[(100, 4)] * 18, *[(100, 44)] * 2)))
    assert hours_drawn(document).mean() == approx(8 * size / 100, rel=0.04)


def test_a_stop_that_is_a_small_share_of_a_long_run_is_a_risk_to_a_short_one():
    """Five stops of a day in 2,000 made, so an order of 10 meets one with a chance of 2.5%."""
    history = runs(*[(100, 39), (100, 40), (100, 41)] * 5, *[(100, 64)] * 5)
    hours = hours_drawn(ordered(10, one_batch(AT_A_RATE, history)))
    assert (hours > 20).mean() == approx(0.025, abs=0.01)


def test_the_rest_of_a_run_takes_its_share_of_the_time(tmp_path):
    plant = load_plant(ordered(100, one_batch(AT_A_RATE, runs(*[(100, 6)] * 10))))
    (tmp_path / "progress.csv").write_text("order,unit,start,end,batches_done\nA,U,0,3,0.5\n")
    planned = batchsched.plan(plant, progress=tmp_path / "progress.csv", now=3)
    assert planned.evaluation.mean == approx(6)
    assert draw_scenarios(cut_down(plant, {0: 50}), 10).batch_times * plant.time_step == approx(3)


@pytest.mark.parametrize("history", [rows_of(TEN), runs((100, 4), (None, 4))])
def test_the_history_of_a_rate_needs_sizes(history):
    with pytest.raises(InputError, match='runs at a rate on "U".*"size"'):
        load_plant(one_batch(AT_A_RATE, history))


def test_sizes_are_read_in_the_unit_of_the_plant():
    history = runs(*[("2 t", 8)] * 10)
    document = one_batch({"batch_size": 1000}, history, size_unit="kg")
    assert hours_drawn(document, 10) == approx(4)
    with pytest.raises(InputError, match="Set size_unit"):
        load_plant(one_batch({"batch_size": 1000}, history))
