"""A replan counts only the cleaning and the washes that are known to have been done."""

import csv
from datetime import datetime

import pytest
from hour_by_hour import mixed_plant
from multi_stage_plants import multi_stage_plant, random_sequences
from toolkit import write_progress

from batchsched import (
    InputError,
    InputWarning,
    edd,
    evaluate,
    load_plant,
    load_schedule,
    plan,
    promise,
)
from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.files.schedules.kept_file import read_kept
from batchsched_planner.files.schedules.progress_file import read_progress
from batchsched_planner.schedule import schedule_of

pytestmark = [
    pytest.mark.effort(0.05),
    pytest.mark.filterwarnings("ignore::batchsched.InputWarning"),
]

LOG = "order,unit,start,end,cleaned_for"


def kettles(*orders, units=({"unit": "K"},), cleaning=(), **tables):
    """Each order takes 2 hours. After Peanut, Plain needs 3 hours of cleaning and Oat 4."""
    return load_plant(
        {
            "settings": {"time_step": 1},
            "units": list(units),
            "recipes": [
                {"product": product, "unit": unit["unit"], "batch_size": 1, "batch_time": 2}
                for product in ("Peanut", "Plain", "Oat")
                for unit in units
            ],
            "cleaning": [
                {"from": "Peanut", "to": "Plain", "time": 3},
                {"from": "Peanut", "to": "Oat", "time": 4},
                {"from": "Plain", "to": "Peanut", "time": 5},
                {"from": "Oat", "to": "Plain", "time": 1},
                *cleaning,
            ],
            "orders": [{"size": 1} | order for order in orders],
        }
        | tables
    )


A, B = {"order": "A", "product": "Peanut"}, {"order": "B", "product": "Plain"}
OAT = B | {"product": "Oat"}


@pytest.fixture
def file(tmp_path):
    def written(*lines, name="log.csv"):
        (tmp_path / name).write_text("\n".join(lines))
        return tmp_path / name

    return written


@pytest.fixture
def replan(tmp_path):
    """It gives the starts, once it has seen that the result loads and that it is at rest."""

    def starts(plant, **options):
        result = plan(plant, **options)
        result.schedule.save(path := tmp_path / "replanned.csv")
        loaded, again = load_schedule(path, plant), plan(plant, keep=path)
        assert loaded.rows() == again.schedule.rows() == result.schedule.rows()
        assert evaluate(plant, loaded).mean == pytest.approx(result.evaluation.mean)
        return {row["order"]: row["start"] for row in result.schedule.rows()}

    return starts


@pytest.mark.parametrize("method", [None, "edd", lambda seen: edd(seen)])
@pytest.mark.parametrize(
    ("cleaned_for", "start"), [("", 9), ("Plain", 6), ("Oat", 9), ("Peanut", 9)]
)
def test_idle_time_is_no_cleaning(replan, file, method, cleaned_for, start):
    log = file(LOG, f"A,K,0,2,{cleaned_for}")
    assert replan(kettles(A, B), progress=log, now=6, method=method)["B"] == start


def test_a_unit_without_rows_is_still_dirty_from_its_last_product(replan):
    plant = kettles(B, units=[{"unit": "K", "last_product": "Peanut"}])
    first = plan(plant).schedule
    assert replan(plant, now=2) == {"B": 5}
    assert replan(plant, now=2, keep=first) == {"B": 3}


@pytest.mark.parametrize("as_file", [True, False])
@pytest.mark.parametrize(
    ("end", "now", "start"), [(2, 3, 5), (2, 3.5, 5), (2, 7, 7), (3, 4, 6), (1, 1, 4), (1, 3, 5)]
)
def test_the_kept_schedules_cleaning_counts_for_its_part(replan, file, as_file, end, now, start):
    """It was to last from 2 to 5. It begins later if A ends late, but not sooner if A is early."""
    plant, keep = kettles(A, B), file("order,unit,start,end", "A,K,0,2", "B,K,5,7", name="s.csv")
    keep = keep if as_file else load_schedule(keep, plant)
    assert replan(plant, progress=file(LOG, f"A,K,0,{end},"), now=now, keep=keep)["B"] == start


def test_it_counts_for_no_other_change(replan, file):
    keep = file("order,unit,start,end", "A,K,0,2", "B,K,20,22", name="s.csv")
    plant = kettles(A, B | {"release": 20}, OAT | {"order": "Rush", "deadline": 12})
    log = file(LOG, "A,K,0,2,")
    assert replan(plant, progress=log, now=6, keep=keep)["Rush"] == 10
    after_oats = kettles(A, B, OAT | {"order": "Rush"})
    log = file(LOG, "A,K,0,2,", "Rush,K,6,8,")
    assert replan(after_oats, progress=log, now=12, keep=keep)["B"] == 13


def test_a_chain_of_replans_goes_on_with_the_cleaning(replan, file, tmp_path):
    plant, log = kettles(A, B), file(LOG, "A,K,0,2,")
    assert replan(plant, progress=log, now=6)["B"] == 9
    assert replan(plant, progress=log, now=7, keep=tmp_path / "replanned.csv")["B"] == 9
    assert replan(plant, now=8, keep=tmp_path / "replanned.csv")["B"] == 9


def test_a_report_that_the_kept_schedule_knew_of_does_not_undo_its_cleaning(replan, file, tmp_path):
    plant, log = kettles(A, OAT), file(LOG, "A,K,0,2,Plain")
    assert replan(plant, progress=log, now=6)["B"] == 10
    assert replan(plant, progress=log, now=8, keep=tmp_path / "replanned.csv")["B"] == 10


def test_the_floor_may_say_how_much_cleaning_is_left(replan, file):
    keep = file("order,unit,start,end", "A,K,0,2", "B,K,5,7", name="s.csv")
    log = file(f"{LOG},cleaning_left", "A,K,0,2,Plain,2")
    assert replan(kettles(A, B), progress=log, now=6, keep=keep)["B"] == 8


@pytest.mark.parametrize(("cleaned_for", "end"), [("", 11), ("Plain", 8)])
def test_a_promise_follows_the_same_rule(file, cleaned_for, end):
    plant, log = kettles(A), file(LOG, f"A,K,0,2,{cleaned_for}")
    new = {"product": "Plain", "size": 1}
    first, replanned = plan(plant).schedule, plan(plant, progress=log, now=6).schedule
    assert promise(plant, keep=first, progress=log, now=6, **new).options[0].end == end
    assert promise(plant, keep=replanned, **new).options[0].end == end


def test_only_a_file_from_before_cleaned_for_takes_idle_time_as_cleaning(file):
    plant, rows = kettles(A, B), ("A,K,0,2,fixed,6", "B,K,6,8,planned,6")
    old = file("order,unit,start,end,status,now", *rows)
    assert load_schedule(old, plant).rows()[1]["start"] == 6
    with pytest.raises(InputError, match='before the cleaning after "A" on "K" ends at 9'):
        load_schedule(file("order,unit,start,end,status,now,cleaned_for", *rows), plant)


@pytest.mark.parametrize(
    ("row", "fault"),
    [("A,K,0,2,Plian", 'cleaned_for "Plian" .* mean "Plain"'), ("A,K,5,,Plain", "has not ended")],
)
def test_a_cleaned_for_that_cannot_be_is_refused(file, row, fault):
    with pytest.raises(InputError, match=f"row 2: .*{fault}"):
        plan(kettles(A, B), progress=file(LOG, row), now=6)


def test_cleaned_for_on_an_earlier_row_is_past(replan, file):
    log = file(LOG, "A,K,0,2,Plain", "A2,K,3,5,")
    assert replan(kettles(A, A | {"order": "A2"}, B), progress=log, now=9)["B"] == 12


def test_an_unknown_product_gets_the_longest_cleaning(replan, file):
    units, log = [{"unit": "K", "last_product": "Plain"}], file(LOG, "Old,K,0,2,")
    with pytest.warns(InputWarning, match="product is not known. It gets the longest cleaning"):
        assert replan(kettles(B, units=units), progress=log, now=2) == {"B": 5}
    ban = {"from": "Oat", "to": "Peanut", "time": "forbidden"}
    with pytest.raises(InputError, match=r"row 2: .* might be forbidden"):
        plan(kettles(B, cleaning=[ban]), progress=log, now=2)


def test_a_crew_begins_at_now_with_the_unit_that_has_waited_longest(replan, file):
    units = [{"unit": name, "crew": "C"} for name in "KL"]
    orders = [
        order | {"order": order["order"] + unit, "unit": unit} for order in (A, B) for unit in "KL"
    ]
    log = file(LOG, "AK,K,1,3,", "AL,L,0,2,")
    plant = kettles(*orders, units=units, crews=[{"crew": "C", "size": 1}])
    assert replan(plant, progress=log, now=10) == {"AK": 1, "AL": 0, "BL": 13, "BK": 16}


def filler(**sizes):
    """It needs a wash of 2 hours after every 8 batches, of an hour each."""
    return load_plant(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "F", "wash_every": 8, "wash_time": 2}],
            "recipes": [{"product": "S", "unit": "F", "batch_size": 1, "batch_time": 1}],
            "orders": [{"order": name, "product": "S", "size": n} for name, n in sizes.items()],
        }
    )


@pytest.mark.parametrize("in_the_book", [{}, {"A": 5, "B": 4}])
@pytest.mark.parametrize(
    ("second", "now", "start"),
    [("5,9,", 9, 11), ("7,11,", 11, 11), ("5,9,", 12, 14), ("5,9,S", 12, 12), ("5,9,S", 10, 12)],
)
def test_a_wash_counts_only_where_there_was_time(replan, file, in_the_book, second, now, start):
    log = file(LOG, "A,F,0,5,", f"B,F,{second}")
    assert replan(filler(**in_the_book, C=4), progress=log, now=now)["C"] == start


@pytest.mark.parametrize(("end", "start"), [(10, 12), (12, 12)])
def test_a_wash_within_an_order_needs_time_too(replan, file, end, start):
    assert replan(filler(A=10, C=4), progress=file(LOG, f"A,F,0,{end},"), now=end)["C"] == start


def test_a_wash_stays_due_when_its_orders_leave_the_log_too(replan, file, tmp_path):
    replan(filler(C=2, D=1), progress=file(LOG, "A,F,0,3,", "B,F,3,6,"), now=6)
    log = file(LOG, "C,F,6,8,")
    assert replan(filler(D=1), progress=log, now=8, keep=tmp_path / "replanned.csv")["D"] == 10


@pytest.mark.parametrize(("forecast", "start"), [(9, 12), (1.5, 5), (0.5, 5)])
def test_a_running_order_ends_no_sooner_than_the_floor_says(replan, file, forecast, start):
    log = file("order,unit,start,end,status", f"A,K,0,{forecast},running")
    assert replan(kettles(A, B), progress=log, now=1)["B"] == start


def test_a_forecast_leaves_the_risk_of_an_overrun(file):
    recipe = {"product": "P", "unit": "K", "batch_size": 1, "batch_time": 4}
    plant = load_plant(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "K"}],
            "recipes": [recipe | {"batch_time_min": 3, "batch_time_max": 5}],
            "orders": [{"order": "A", "product": "P", "size": 1}],
        }
    )
    log = file("order,unit,start,end,status", "A,K,0,9,running")
    assert set(plan(plant, progress=log, now=1).evaluation.completion[:, 0]) == {9, 10}


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("plant_of", [mixed_plant, multi_stage_plant])
def test_days_that_go_as_planned_change_no_time_and_no_cost(plant_of, seed, tmp_path):
    plant, kept = plant_of(seed), tmp_path / "kept.csv"
    first = FixedPlan(plant, random_sequences(plant, seed))
    cost = evaluate(plant, first, nominal_scenario(plant)).mean
    schedule_of(first).save(kept)
    for share in (0.2, 0.35, 0.5, 0.8):
        now = int(2 * share * max(each.end for each in first.campaigns)) / 2
        log = write_progress(tmp_path / "log.csv", plant, first.campaigns, now)
        done = read_progress(plant, log, now, read_kept(kept, plant).rows)
        left = tuple(tuple(t for t in each if t not in done.orders) for each in first.sequences)
        later = FixedPlan(plant, left, done)
        assert later.rows() == first.rows()
        assert evaluate(plant, later, nominal_scenario(plant)).mean == pytest.approx(cost)
        schedule_of(later).save(kept)
        if not first.broken_rules():
            assert load_schedule(kept, plant).rows() == first.rows()


@pytest.mark.parametrize("now", [1, 3, 5, 8.5])
def test_a_running_order_does_not_jump_the_queue_for_its_wash(now, tmp_path):
    """U1 is cleaned until 4, and U2 until 8. U3 has asked since 2, and is washed from 8 to 9."""
    units = [{"unit": unit, "last_product": "Black"} for unit in ("U1", "U2")]
    units.append({"unit": "U3", "wash_every": 2, "wash_time": 1})
    recipe = {"unit": "U1, U2, U3", "batch_size": 1, "batch_time": 2}
    sizes = {"A": 1, "B": 1, "C": 2}
    document = {
        "settings": {"time_step": 1},
        "units": [unit | {"crew": "Day"} for unit in units],
        "recipes": [recipe | {"product": product} for product in ("White", "Black")],
        "orders": [{"order": name, "product": "White", "size": sizes[name]} for name in sizes],
        "cleaning": [{"from": "Black", "to": "White", "time": 4}],
    }
    plant, kept = load_plant(document), tmp_path / "kept.csv"
    first = FixedPlan(plant, ((0,), (1,), (2,)))
    schedule_of(first).save(kept)
    log = write_progress(tmp_path / "log.csv", plant, first.campaigns, now)
    done = read_progress(plant, log, now, read_kept(kept, plant).rows)
    left = tuple(tuple(t for t in each if t not in done.orders) for each in first.sequences)
    later = FixedPlan(plant, left, done)
    assert {row["order"]: row["end"] for row in later.rows()} == {"A": 6, "B": 10, "C": 11}
    assert evaluate(plant, later, nominal_scenario(plant)).completion.tolist() == [[6, 10, 11]]


@pytest.mark.parametrize(("washed", "start"), [("no", 14), ("No", 14), ("", 12), ("y", 12)])
def test_the_floor_may_say_that_a_cleaning_was_no_wash(replan, file, washed, start):
    log = file(f"{LOG},washed", f"A,F,0,8,S,{washed}")
    assert replan(filler(A=8, C=4), progress=log, now=12)["C"] == start


def test_a_washed_that_cannot_count_is_named(replan, file):
    plant = filler(A=8, C=4)
    with pytest.warns(InputWarning, match='row 2: there has been no time to wash "F"'):
        assert replan(plant, progress=file(f"{LOG},washed", "A,F,0,8,S,yes"), now=9)["C"] == 11
    with pytest.raises(InputError, match='neither "yes" nor "no"'):
        plan(plant, progress=file(f"{LOG},washed", "A,F,0,8,S,partly"), now=9)


LATER = {"release": 10}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("first", "second", "start"), [(A, B, 10), (A, OAT, 14), (A | {"product": "Oat"}, B, 11)]
)
def test_a_kept_cleaning_is_for_the_products_in_its_file(
    replan, file, tmp_path, suffix, first, second, start
):
    plan(kettles(A, B | LATER)).schedule.save(keep := tmp_path / f"kept{suffix}")
    plant = kettles(first, second | LATER)
    assert replan(plant, progress=file(LOG, "A,K,0,2,"), now=10, keep=keep)["B"] == start


def test_no_more_cleaning_counts_than_the_kept_file_had(replan, file):
    keep = file(
        "order,unit,start,end,product,chance_late,cleaning",
        "A,K,0,2,Peanut,0,0",
        "B,K,10,12,Plain,0,1",
        name="kept.csv",
    )
    log = file(LOG, "A,K,0,2,")
    assert replan(kettles(A, B | LATER), progress=log, now=10, keep=keep)["B"] == 12


def test_a_corrected_last_product_needs_its_whole_cleaning(replan):
    believed, true = (
        kettles(B | LATER, units=[{"unit": "K", "last_product": last}])
        for last in ("Oat", "Peanut")
    )
    assert replan(true, now=10, keep=plan(believed).schedule) == {"B": 13}


def two_kettles():
    """They share one cleaner."""
    orders = [
        order | {"order": order["order"] + unit, "unit": unit} for order in (A, B) for unit in "KL"
    ]
    units = [{"unit": name, "crew": "C"} for name in "KL"]
    return kettles(*orders, units=units, crews=[{"crew": "C", "size": 1}])


@pytest.fixture
def in_turn(file):
    """K is to be cleaned from 2 to 5, and L from 5 to 8."""
    rows = "AK,K,0,2", "BK,K,5,7", "AL,L,2,4", "BL,L,8,10"
    return load_schedule(file("order,unit,start,end", *rows, name="kept.csv"), two_kettles())


@pytest.mark.parametrize(
    ("rows", "now", "starts"),
    [
        (["AK,K,0,4,", "AL,L,0,4,"], 7, (7, 10)),
        (["AK,K,0,8,", "AL,L,0,8,"], 12, (12, 14)),
        (["AK,K,0,4,", "AL,L,0,4,", "BK,K,7,,"], 8, (7, 10)),
    ],
)
def test_after_an_overrun_a_cleaner_is_still_in_one_place(replan, file, in_turn, rows, now, starts):
    found = replan(two_kettles(), progress=file(LOG, *rows), now=now, keep=in_turn)
    assert (found["BK"], found["BL"]) == starts


@pytest.mark.parametrize(("left", "starts"), [(3, (14, 17)), (2, (13, 15))])
def test_cleaning_that_is_left_on_two_units_is_done_in_turn(replan, file, tmp_path, left, starts):
    log = file(f"{LOG},cleaning_left", f"AK,K,0,8,Plain,{left}", f"AL,L,0,8,Plain,{left}")
    found = replan(two_kettles(), progress=log, now=11)
    assert (found["BK"], found["BL"]) == starts
    assert replan(two_kettles(), now=12, keep=tmp_path / "replanned.csv") == found


@pytest.mark.parametrize("left", [2, 3])
def test_a_file_with_two_cleanings_at_once_is_refused(file, left):
    rows = [f"A{unit},{unit},0,8,fixed,11,Plain,{left}" for unit in "KL"]
    rows += [f"B{unit},{unit},14,16,planned,11,," for unit in "KL"]
    path = file("order,unit,start,end,status,now,cleaned_for,cleaning_left", *rows)
    with pytest.raises(InputError, match='crew "C"'):
        load_schedule(path, two_kettles())


def test_a_crews_cleaning_that_is_under_way_is_shown(replan, file, in_turn, tmp_path):
    replan(two_kettles(), progress=file(LOG, "AK,K,0,2,", "AL,L,0,2,"), now=3, keep=in_turn)
    rows = csv.DictReader((tmp_path / "replanned.csv").read_text("utf-8-sig").splitlines())
    shown = {row["order"]: (row["cleaning"], row["clean_at"]) for row in rows}
    assert (shown["BK"], shown["BL"]) == (("2", "5"), ("3", "8"))


@pytest.mark.parametrize(("forecast", "day"), [("03-01", 2), ("03-02", 3), ("03-02 00:00", 2)])
def test_a_forecast_of_a_day_means_its_end(replan, file, forecast, day):
    plant = kettles(A, B, settings={"time_step": 1, "start": "2027-03-01 06:00"})
    log = file("order,unit,start,end,status", f"A,K,2027-03-01 06:00,2027-{forecast},running")
    assert replan(plant, progress=log, now=1)["B"] == datetime(2027, 3, day, 3)


def test_only_a_log_can_tell_whether_an_order_that_has_gone_was_made(replan, file):
    keep = plan(kettles(A, B | LATER)).schedule
    with pytest.raises(InputError, match=r'"A" was to have begun .* \(--progress\)'):
        plan(kettles(B), keep=keep, now=3)
    assert replan(kettles(B), keep=keep, now=3, progress=file(LOG, "A,K,0,2,"))["B"] == 5
    assert replan(kettles(B), keep=keep, now=0) == {"B": 0}
