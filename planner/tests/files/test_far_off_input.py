"""Input that would take centuries of calendar, and input that only seems large."""

import pytest
from plants import two_orders
from toolkit import main

from batchsched import InputError, load_plant, plan

pytestmark = [
    pytest.mark.filterwarnings("ignore::batchsched.InputWarning"),
    pytest.mark.effort(0.05),
]
SHIFTS = [{"days": "Mon-Fri", "from": "06:00", "to": "22:00"}]


def with_shifts(**tables):
    return two_orders(start="2027-03-01 06:00") | {"shifts": SHIFTS} | tables


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"units": [{"unit": "U", "time_between_failures": 1, "repair_time": 1_000_000}]},
            "more than 1,000 years.*repair_time",
        ),
        ({"downtime": [{"start": 0, "end": 6e7}]}, "more than 1,000 years.*downtime"),
        ({"downtime": [{"start": 1e9, "end": 1e9 + 10}]}, "row 1: start .* outside the years"),
        ({"downtime": [{"start": -1e9, "end": 10}]}, "row 1: start .* outside the years"),
        ({"settings": {"start": "9999-12-20 06:00"}}, "start lies outside the years"),
    ],
)
def test_a_plant_that_outlasts_the_calendar_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        load_plant(with_shifts(**tables))


@pytest.mark.parametrize("document", [with_shifts(), two_orders()])
@pytest.mark.parametrize("now", ["9027-03-01 06:00", 1e12])
def test_a_now_far_ahead_is_refused(document, now):
    with pytest.raises(InputError, match="--now: now"):
        plan(load_plant(document), now=now)


def test_progress_far_ahead_is_refused(tmp_path):
    (tmp_path / "done.csv").write_text("order,unit,start,end\nA,U,0,9027-03-01 06:00\n")
    with pytest.raises(InputError, match=r"row 2: end .* 100 years"):
        plan(load_plant(with_shifts()), progress=tmp_path / "done.csv", now=1)


def test_downtime_that_the_work_never_meets_does_no_harm():
    plant = load_plant(with_shifts(downtime=[{"start": 1000, "end": 6e7}]))
    assert plan(plant, now=5).evaluation.feasible.all()


def test_many_rows_of_rare_demand_are_planned():
    row = {"product": "White", "size": 10, "every": 15_000, "lead_time": 5}
    plant = load_plant(two_orders(demand_until=100) | {"demand": [row] * 1500})
    assert plan(plant).evaluation.finished.all()


def test_a_schedule_in_the_plants_folder_may_be_written_again(tmp_path):
    folder = tmp_path / "plant"
    folder.mkdir()
    (folder / "units.csv").write_text("unit\nU\n")
    (folder / "recipes.csv").write_text("product,unit,batch_size,batch_time\nP,U,1,1\n")
    (folder / "orders.csv").write_text("order,product,size\nA,P,1\n")
    words = ["plan", str(folder), "--out", str(folder / "schedule.csv")]
    assert main(words) == main(words) == main([*words, "--keep", words[-1]]) == 0
