"""A log of progress as the floor keeps it, beside an order book that holds only open orders."""

import warnings

import pytest

from batchsched import InputError, load_plant, load_schedule, plan

pytestmark = pytest.mark.effort(0.05)

HEADER = "order,unit,start,end,product,batches_done,status\n"


def paints(*more_orders, **tables):
    """SO151 is three batches of White, in 12 hours. After Black, it needs 5 of cleaning."""
    recipe = {"unit": "M1", "batch_size": 1, "batch_time": 4}
    orders = [{"order": "SO151", "product": "White", "size": 3}, *more_orders]
    document = {
        "units": [{"unit": "M1"}],
        "recipes": [recipe | {"product": "White"}, recipe | {"product": "Black"}],
        "orders": [{"status": "open"} | row for row in orders] if more_orders else orders,
        "cleaning": [{"from": "Black", "to": "White", "time": 5}],
    }
    with warnings.catch_warnings(action="ignore"):
        return load_plant(document | tables)


@pytest.fixture
def log(tmp_path):
    def log(rows, header=HEADER):
        (tmp_path / "log.csv").write_text(header + rows)
        return tmp_path / "log.csv"

    return log


def said(plant, path, now=12):
    with warnings.catch_warnings(record=True, action="always") as caught:
        plan(plant, progress=path, now=now)
    return " ".join(str(each.message) for each in caught)


CLOSED = {"order": "SO112", "product": "Black", "size": 1, "status": "closed"}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("rows", "closed", "start"),
    [
        ("SO111,M1,0,4,White\nSO112,M1,4,8,Black", [], 13),
        ("SO111,M1,0,4,Black\nSO112,M1,4,8,White", [], 8),
        ("SO111,M1,0,4,Black\nSO112,M1,4,8,", [], 13),
        ("SO111,M1,0,6,White\nSO112,M1,4,8,Black,,aborted", [], 13),
        ("SO112,M1,4,8,", [], 13),
        ("SO112,M1,4,8,", [CLOSED], 13),
        ("SO112,M9,4,8,Black", [], 8),
        ("SO151,M1,0,4,,1\nSO112,M1,4,8,Black", [], 13),
        ("SO112,M1,-9,-5,Black\nSO151,M1,0,4,,1", [], 8),
    ],
)
def test_an_order_that_has_gone_says_what_its_unit_made_last(log, tmp_path, rows, closed, start):
    plant = paints(*closed)
    schedule = plan(plant, progress=log(rows), now=8, seconds=0.02).schedule
    assert schedule.rows()[-1]["start"] == start
    assert {row["order"] for row in schedule.rows()} == {"SO151"}
    schedule.save(tmp_path / "s.csv")
    assert load_schedule(tmp_path / "s.csv", plant).rows() == schedule.rows()


@pytest.mark.filterwarnings("ignore")
def test_the_product_may_stand_under_a_usual_header(log):
    path = log("SO112,M1,4,8,Gloss black,Black", "order,unit,start,end,Product name,Material\n")
    assert plan(paints(), progress=path, now=8, seconds=0.02).nominal_cost == 25


@pytest.mark.filterwarnings("ignore")
def test_a_line_that_has_gone_does_not_finish_the_one_that_is_open(log):
    plant = paints(orders=[{"order": "SO1", "line": "20", "product": "White", "size": 3}])
    header = "order,line,unit,start,end\n"
    assert plan(plant, progress=log("SO1,10,M1,0,12", header), now=12).nominal_cost == 29
    assert plan(plant, progress=log("SO1,20,M1,0,12", header), now=12).nominal_cost == 12


def test_finished_orders_are_listed_and_get_no_hint(log):
    text = said(paints(), log("SO150,M1,0,4,Black\nSO152,M1,4,8,Blakc"))
    assert '"SO150", "SO152"' in text and "Did you mean" not in text
    assert "It gets the longest cleaning" in text


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("SO152,M1,0,", "is not among the orders"),
        ("SO152,M1,0,4,,,running", "is not among the orders"),
        ("SO152,M1,0,14", "not among the open orders, and ends after 12"),
        ("SO151,M1,0,\nSO152,M1,4,8", 'while "SO151" runs'),
        ("SO151,M1,0,4\nSO151,M1,4,", "give each that stopped short an end and its batches_done"),
        ("SO151,M1,0,4,,3\nSO151,M1,4,", "nothing is left"),
        ("SO151,M1,0,4,,1.5", "whole batches"),
        ("SO151,M1,0,4,,-1", 'batches_done "-1"'),
        ("SO151,M1,0,4,,,aborted", "give it an end and its batches_done"),
    ],
)
def test_what_cannot_have_happened_is_refused(log, rows, fault):
    with pytest.raises(InputError, match=fault):
        plan(paints(), progress=log(rows), now=12)


def test_a_run_at_a_rate_is_counted_as_a_share(log):
    plant = paints(recipes=[{"product": "White", "unit": "M1", "rate": 1}], cleaning=[])
    with pytest.raises(InputError, match="share of the order"):
        plan(plant, progress=log("SO151,M1,0,2,,2"), now=12)


def test_a_schedule_made_by_hand_may_not_name_an_unknown_order(log):
    with pytest.raises(InputError, match='"SO152" is not among the orders'):
        load_schedule(log("SO151,M1,0,12\nSO152,M1,12,16"), paints())


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("SO151,M1,0,8.2", "ended after 8 h 12 min of working time, and needs at least 12 h"),
        ("SO151,M1,0,4,,1\nSO151,M1,4,8", "needs at least 8 h"),
        ("SO151,M1,0,12,,3000", "batches_done is 3000, more than"),
        ("SO151,M1,0,11,,,running", None),
        ("SO151,M1,2,,,3", "taken to end now"),
        ("so 151,M1,0,12,White", 'has "SO151" with other capitals'),
        ("SO151,M1,0,11.5", None),
        ("SO151,M1,0,8,,3", None),
        ("SO151,M1,0,8,,2,aborted", None),
        ("SO151,M1,1,,,-,running", None),
        ("SO151,M1,-20,,,1", None),
    ],
)
def test_only_a_doubtful_row_gets_a_warning(log, rows, warning):
    text = said(paints(), log(rows))
    assert warning in text if warning else not text


def test_batches_in_a_log_are_not_taken_for_those_done(log):
    plant = paints()
    path = log("SO151,M1,0,12,3", "order,unit,start,end,batches\n")
    assert '"batches" is not read' in said(plant, path)
