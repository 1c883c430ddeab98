"""The columns count, efficiency and time_per_piece, and a recipe that lists several units."""

import pytest
from pytest import approx
from risky_plants import hours_drawn, one_batch, quietly, rows_of

import batchsched
from batchsched import InputError, load_plant

pytestmark = pytest.mark.effort(0.05)

AT_A_RATE = {"batch_size": None, "batch_time": None}
MONDAY = "2027-03-01 00:00"


def with_unit(recipe=(), history=None, settings=(), **columns):
    """One batch of "P" on "U", listed at 4 hours."""
    return one_batch(recipe, history, **dict(settings)) | {"units": [{"unit": "U"} | columns]}


def hours_by_unit(document):
    """Of one batch of the first order, which is 0 on a unit that cannot make it."""
    plant = quietly(document)
    return (plant.batch_time[0] * plant.time_step).tolist()


def test_like_units_are_numbered_and_each_has_all_that_the_row_says():
    plant = load_plant(with_unit(count=2, last_product="P", release=4, crew="Day"))
    assert plant.units == ("U 1", "U 2")
    assert plant.last_product.tolist() == [0, 0]
    assert (plant.unit_release * plant.time_step).tolist() == [4, 4]
    assert [crew.units for crew in plant.rules.crews] == [(0, 1)]
    assert load_plant(with_unit(count=1)).units == ("U",)


@pytest.mark.parametrize(
    ("count", "fault"),
    [(0, "Give 1, 2 or more"), (1.5, "Give 1, 2 or more"), (-1, "negative"), (10**9, "limit")],
)
def test_a_count_at_fault_is_refused(count, fault):
    with pytest.raises(InputError, match=fault):
        load_plant(with_unit(count=count))


def test_a_numbered_unit_may_not_take_the_name_of_another():
    document = with_unit(count=2)
    document["units"].append({"unit": "U 2"})
    with pytest.raises(InputError, match='count makes a unit "U 2"'):
        load_plant(document)


def test_the_recipe_of_one_like_unit_replaces_that_of_all():
    document = with_unit(count=3)
    document["recipes"].append(document["recipes"][0] | {"unit": "U 2", "batch_time": 6})
    assert hours_by_unit(document) == [4, 6, 4]


@pytest.mark.parametrize(("unit", "hours"), [("U", [4, 4, 0]), ("U 2", [0, 4, 0])])
def test_an_order_is_bound_to_all_like_units_or_to_one(unit, hours):
    document = with_unit({"unit": "U, V"}, count=2)
    document["units"].append({"unit": "V"})
    document["orders"][0]["unit"] = unit
    assert hours_by_unit(document) == hours


def test_a_fixed_start_needs_one_of_the_like_units():
    document = with_unit(count=2)
    document["orders"][0] |= {"unit": "U", "fixed_start": 4}
    with pytest.raises(InputError, match='Name one, such as "U 1"'):
        load_plant(document)


def test_cleaning_holds_for_each_like_unit_that_has_no_row_of_its_own():
    document = with_unit(count=3, last_product="Q")
    change = {"from": "Q", "to": "P"}
    document["cleaning"] = [change | {"unit": "U 2", "time": 1}, change | {"unit": "U", "time": 3}]
    plant = load_plant(document)
    steps = plant.cleaning_tables[plant.cleaning_table, 1, 0]
    assert (steps * plant.time_step).tolist() == [3, 1, 3]


def test_so_do_shifts_while_downtime_adds_up():
    document = with_unit(count=2, settings={"start": MONDAY, "time_step": 1})
    document["shifts"] = [
        {"unit": "U", "days": "Mon-Fri", "from": "06:00", "to": "22:00"},
        {"unit": "U 2", "days": "Mon", "from": "06:00", "to": "14:00"},
    ]
    document["downtime"] = [
        {"unit": "U", "start": 1, "end": 2},
        {"unit": "U 2", "start": 3, "end": 4},
    ]
    calendars = load_plant(document).rules.calendars.values()
    assert [each.hours_a_week for each in calendars] == [80, 8]
    assert [each.downtime for each in calendars] == [((1, 2),), ((1, 2), (3, 4))]
    document["shifts"][1]["days"] = "Sat"
    with pytest.raises(InputError, match="may add to those for its like units or replace"):
        load_plant(document)


@pytest.mark.parametrize("unit", ["U", None])
def test_like_units_pool_their_history(unit):
    history = rows_of([5] * 10, unit=unit) + rows_of([7] * 12, unit="U 3")
    fits = quietly(with_unit(history=history, count=3)).history.fits
    assert [(len(fit.times), fit.median) for fit in fits.values()] == [(10, 5), (10, 5), (22, 7)]
    assert fits["P", "U 1"].distribution is fits["P", "U 2"].distribution


def test_as_many_past_batches_as_there_are_like_units_may_have_the_same_times():
    row = {"product": "P", "unit": "U", "start": "2027-01-04 06:00", "end": "2027-01-04 11:00"}
    assert quietly(with_unit(history=[row] * 2, count=2)).history.fits["P", "U 2"].median == 5
    with pytest.raises(InputError, match="repeats the batch"):
        quietly(with_unit(history=[row] * 3, count=2))


@pytest.mark.parametrize(
    ("column", "cell", "hours"),
    [
        *(("efficiency", cell, 8) for cell in ("50%", "50 %", 0.5, 50)),
        ("efficiency", 100, 4),
        ("efficiency", "-", 4),
        ("efficiency", "125%", 3.2),
        ("efficiency", 0.85, 4 / 0.85),
        ("Efficiency (%)", 10, 40),
        ("Efficiency (%)", 0.5, 8),  # as a spreadsheet holds 50%
    ],
)
def test_a_batch_time_is_divided_by_the_efficiency(column, cell, hours):
    assert hours_by_unit(with_unit(**{column: cell})) == approx([hours])


@pytest.mark.parametrize("cell", [0, "0%", -0.5, 5, 5000, "0.85%", "fast"])
def test_an_efficiency_in_doubt_is_refused(cell):
    with pytest.raises(InputError, match="efficiency"):
        load_plant(with_unit(efficiency=cell))


def test_so_are_ranges_deviations_and_runs_but_not_setups_or_a_history():
    recipe = {"batch_time_min": 3, "batch_time_max": 5, "setup_time": 1}
    plant = load_plant(with_unit(recipe, efficiency=0.5))
    steps = plant.batch_time_min, plant.batch_time_max, plant.setup
    assert [each.item() * plant.time_step for each in steps] == [6, 10, 1]
    hours = hours_drawn(with_unit({"batch_time_std": 1}, efficiency=0.5))
    assert (hours.mean(), hours.std()) == approx((8, 2), rel=0.03)
    assert hours_by_unit(with_unit(AT_A_RATE | {"rate": 0.5}, efficiency=0.5)) == [4]
    assert hours_drawn(with_unit(history=rows_of([4] * 12), efficiency=0.5)).mean() == approx(4)


def test_odd_efficiencies_get_a_step_of_whole_seconds():
    shares = {"A": 0.83, "B": 0.89, "C": 0.97}
    document = one_batch({"unit": list(shares)})
    document["units"] = [{"unit": unit, "efficiency": share} for unit, share in shares.items()]
    assert quietly(document).time_step >= 1 / 3600
    assert hours_by_unit(document) == approx([4 / share for share in shares.values()], rel=2e-4)


def test_a_given_step_must_fit_the_divided_time():
    assert hours_by_unit(with_unit(efficiency=0.8, settings={"time_step": 5})) == [5]
    with pytest.raises(InputError, match='4.70588 hours at the efficiency of "U", is not a whole'):
        load_plant(with_unit(efficiency=0.85, settings={"time_step": 1}))


def test_a_time_per_piece_need_not_be_whole_steps():
    document = with_unit(AT_A_RATE | {"time_per_piece": "3 min"}, None, {"time_step": 1})
    document["orders"][0]["size"] = 40
    assert hours_by_unit(document) == [2]
    document["units"][0]["efficiency"] = "50%"
    assert hours_by_unit(document) == [4]
    document["orders"][0]["size"] = "40 kg"
    with pytest.raises(InputError, match="not in pieces"):
        load_plant(document)


@pytest.mark.parametrize(
    "beside", [{"rate": 2}, {"batch_size": 1}, {"batch_size": 1, "batch_time": 4}]
)
def test_a_time_per_piece_stands_alone(beside):
    with pytest.raises(InputError, match="time_per_piece.*Keep one of the two"):
        load_plant(one_batch(AT_A_RATE | {"time_per_piece": 1} | beside))


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("A,B", [4, 4, 0]),
        ("A; B;", [4, 4, 0]),
        (["A", "Mill, old", "A"], [4, 0, 4]),
        ("Mill, old", [0, 0, 4]),
        ("Mill, old, B", [0, 4, 4]),
    ],
)
def test_a_recipe_may_list_several_units(cell, hours):
    units = [{"unit": name} for name in ("A", "B", "Mill, old")]
    assert hours_by_unit(one_batch({"unit": cell}) | {"units": units}) == hours


@pytest.mark.parametrize("cell", ["U, W", "U and U", ",", [], [["U"]]])
def test_each_must_be_a_unit(cell):
    with pytest.raises(InputError, match="is not among the units|is not a name"):
        load_plant(one_batch({"unit": cell}))


def test_a_new_order_is_promised_on_the_like_unit_that_is_free():
    plant = load_plant(with_unit(count=2, efficiency=0.5))
    kept = batchsched.plan(plant).schedule
    assert batchsched.promise(plant, keep=kept, product="P", size=1).options[0].end == 8


def test_a_schedule_opens_again_though_its_dates_are_rounded_to_the_second(tmp_path):
    """The step is 1/170 hour, and a batch takes 4:42:21.18."""
    plant = load_plant(with_unit(efficiency=0.85, settings={"start": MONDAY, "horizon": 9.1}))
    batchsched.plan(plant).schedule.save(tmp_path / "schedule.csv")
    schedule = batchsched.load_schedule(tmp_path / "schedule.csv", plant)
    assert batchsched.evaluate(plant, schedule).mean == approx(4 / 0.85)
