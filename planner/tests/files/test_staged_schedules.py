"""Schedules and progress of plants with stages."""

import csv
import warnings

import openpyxl
import pytest
from multi_stage_plants import multi_stage_plant, random_sequences
from risky_plants import quietly

from batchsched import InputError, InputWarning
from batchsched.simulator import Campaign
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.files.schedules.kept_file import read_kept
from batchsched_planner.files.schedules.progress_file import read_progress
from batchsched_planner.files.schedules.schedule_file import (
    read_schedule,
    write_schedule,
)
from batchsched_planner.schedule import kept_from, schedule_of
from batchsched_planner.search.result import Move


def document(**more):
    """The tasks are A mixed, A filled, B mixed and B filled."""
    recipe = {"product": "P", "batch_size": 1}
    return {
        "units": [{"unit": "M"}, {"unit": "F"}, {"unit": "Both"}],
        "recipes": [
            recipe | {"stage": "0010", "unit": "M", "batch_time": 2, "wait_after": 1},
            recipe | {"stage": "0020", "unit": "F", "batch_time": 3},
            recipe | {"stage": "0010", "unit": "Both", "batch_time": 5},
            recipe | {"stage": "0020", "unit": "Both", "batch_time": 5},
        ],
        "orders": [
            {"order": "A", "product": "P", "size": 1, "due": 5},
            {"order": "B", "product": "P", "size": 2, "due": 20},
        ],
    } | more


PLANT = quietly(document())
PLAN = FixedPlan(PLANT, ((0, 2), (1, 3), ()))


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (path := tmp_path / "rows.csv").write_text("\n".join(lines))
        return path

    return write


def test_each_row_names_its_stage_and_the_risk_of_its_order(tmp_path):
    write_schedule(PLAN, path := tmp_path / "plan.csv")
    rows = list(csv.DictReader(path.read_text().splitlines()))
    columns = "order", "stage", "unit", "start", "end", "due", "chance_late"
    assert [tuple(row[name] for name in columns) for row in rows] == [
        ("A", "0010", "M", "0", "2", "5", "1"),
        ("B", "0010", "M", "2", "6", "20", "0"),
        ("A", "0020", "F", "3", "6", "5", "1"),
        ("B", "0020", "F", "7", "13", "20", "0"),
    ]
    assert "(stage" not in path.read_text()


def test_moves_name_the_order_and_the_stage(tmp_path):
    write_schedule(PLAN, path := tmp_path / "plan.xlsx", [Move(0, 2, 0, 4, 0)])
    header, row = openpyxl.load_workbook(path)["moves"].values
    assert (header[:3], row[:3]) == (("order", "stage", "old_unit"), ("A", "0010", "Both"))


@pytest.mark.parametrize("seed", range(8))
def test_a_saved_schedule_is_read_back_without_a_word(seed, tmp_path):
    plant = multi_stage_plant(seed)
    plan = FixedPlan(plant, random_sequences(plant, seed))
    write_schedule(plan, path := tmp_path / ("plan.csv" if seed % 2 else "plan.xlsx"))
    with warnings.catch_warnings(action="error", category=InputWarning):
        assert read_schedule(path, plant).sequences == plan.sequences
        assert read_kept(path, plant).kept.sequences == plan.sequences
    assert kept_from(schedule_of(plan), plant).kept.sequences == plan.sequences


@pytest.mark.parametrize("header", ["stage", "Operation No"])
def test_a_spreadsheet_may_drop_the_zeros_of_a_stage(header, file):
    rows = "A,10,Both,0", "A,20.0,Both,5", "B,10,M,0", "B,,F,5"
    plan = read_schedule(file(f"order,{header},unit,start", *rows), PLANT)
    assert plan.sequences == ((2,), (3,), (0, 1))


def test_the_unit_settles_the_stage(file):
    path = file("order,unit,start", "A,M,0", "A,F,3", "B,M,2", "B,F,7")
    assert read_schedule(path, PLANT).sequences == PLAN.sequences


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["A,,Both,0"], 'row 2: "Both" serves several stages of order "A": "0010", "0020". Say'),
        (["A,30,F,0"], 'order "A" has no stage "30". Give one of "0010", "0020".'),
        (["A,20,F,3", "B,10,M,2", "B,20,F,7"], 'lacks "A" at stage "0010". Add'),
        (["A,10,M,0", "A,10,Both,0"], 'row 3: order "A" at stage "0010" is also in'),
        (["A,10,M,0", "A,20,F,2", "B,10,M,2", "B,20,F,7"], "row 3: order .* is over at 3"),
        (["A,20,Both,0", "A,10,Both,5", "B,10,M,2", "B,20,F,7"], "units wait for each other"),
    ],
)
def test_a_schedule_at_fault_is_refused(rows, message, file):
    with pytest.raises(InputError, match=message):
        read_schedule(file("order,stage,unit,start", *rows), PLANT)


def test_rows_may_be_moved_but_not_into_a_circle(file):
    write_schedule(FixedPlan(PLANT, ((2,), (3,), (0, 1))), path := file())
    header, mix_b, fill_b, mix_a, fill_a = path.read_text().splitlines()
    with pytest.warns(InputWarning, match='"B" at stage "0020" follows "A" at stage "0020"'):
        moved = file(header, mix_b, mix_a, fill_a, fill_b.replace(",F,", ",Both,"))
        assert read_schedule(moved, PLANT).campaigns[-1] == Campaign(3, 2, 10, 20)
    for read in (read_schedule, read_kept):
        with pytest.warns(InputWarning), pytest.raises(InputError, match="csv: The units wait"):
            read(file(header, mix_b, fill_b, fill_a, mix_a), PLANT)


def test_a_row_without_an_end_lasts_through_its_washes(file):
    units = [{"unit": "M", "wash_every": 2, "wash_time": 1}, {"unit": "F"}, {"unit": "Both"}]
    plant, rows = quietly(document(units=units)), ["order,unit,start", "A,M,0", "A,F,3", "B,M,3"]
    assert read_schedule(file(*rows, "B,F,9"), plant).campaigns[1] == Campaign(2, 0, 3, 8)
    with pytest.raises(InputError, match="is over at 9"):
        read_schedule(file(*rows, "B,F,8"), plant)


def test_a_kept_schedule_outlives_a_change_of_route(file):
    recipes = [each for each in document()["recipes"] if each["stage"] == "0010"]
    shorter = quietly(document(recipes=recipes))
    write_schedule(PLAN, path := file())
    with pytest.warns(InputWarning, match="the order, its stage or its unit has gone"):
        assert read_kept(path, shorter).kept.sequences == ((0, 1), (), ())
    with pytest.warns(InputWarning, match="has gone"):
        assert kept_from(schedule_of(PLAN), shorter).kept.sequences == ((0, 1), (), ())


def test_a_later_stage_says_that_the_earlier_ones_are_done(file):
    with pytest.warns(InputWarning, match='no row for "A" at stage "0010", but'):
        done = read_progress(PLANT, file("order,unit,start", "A,F,3"), 4)
    assert done.orders == [0, 1]
    assert done.last_products(PLANT)[0] == PLANT.last_product[0]
    plan = FixedPlan(PLANT, ((2,), (3,), ()), done)
    assert plan.campaigns == (Campaign(2, 0, 4, 8), Campaign(1, 1, 3, 6), Campaign(3, 1, 9, 15))
    assert plan.broken_rules() == []
    assert plan.tested.mean == 15 + 1
    write_schedule(plan, path := file())
    with warnings.catch_warnings(action="error", category=InputWarning):
        assert read_schedule(path, PLANT).progress == done


def test_the_rest_of_a_stage_is_planned_unless_the_next_has_begun(file):
    rows = "order,unit,start,end,batches_done", "B,M,0,2,1"
    plan = FixedPlan(PLANT, ((2, 0), (3, 1), ()), read_progress(PLANT, file(*rows), 4))
    assert Campaign(3, 1, 7, 13) in plan.campaigns
    with pytest.warns(InputWarning, match='"B" at stage "0010" stopped short'):
        assert read_progress(PLANT, file(*rows, "B,F,3,,"), 4).orders == [2, 3]


def test_stages_that_overlapped_are_fact(file):
    with pytest.warns(InputWarning, match='row 3: order "B" at stage "0020" began before the end'):
        assert read_progress(PLANT, file("order,unit,start", "B,M,0", "B,F,2"), 3).orders == [2, 3]


def test_an_order_that_has_left_the_book_says_what_its_units_made_last(file):
    path = file("order,stage,unit,start,end,product", "Z,10,M,0,1,P", "Z,20,F,1,2,P")
    with pytest.warns(InputWarning, match='left out of the plan: "Z"'):
        assert read_progress(PLANT, path, 2).last_products(PLANT).tolist()[:2] == [0, 0]
