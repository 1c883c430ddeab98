"""With stages, washes and crews, a reason names the unit that is measured to matter."""

import pytest
from risky_plants import quietly
from small_plans import DAY_SHIFTS, MONDAY, facts_of, plan_of
from staged_plans import in_turn, mix_and_fill, one_crew

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.files.schedules.earlier_stages import with_earlier_stages
from batchsched_planner.report.web_page.page import save_page
from batchsched_planner.search.result import PlanResult

WASHED = {"wash_every": 10, "wash_time": 3}
DATED = {"time_step": 1, "start": MONDAY}
UNSURE = {"batch_time_std": 1}


def reasons(plan):
    return facts_of(plan)["at_risk"]


@pytest.mark.parametrize(
    ("last", "options", "reason"),
    [
        ({"due": 6}, {}, "due too soon for its work on M and F"),
        ({"due": 30, "release": 25}, {}, "released too late"),
        ({"due": 16}, {}, "waits 6 h behind other orders on F"),
        ({"due": 16}, {"mix": 5, "fill": 2}, "waits 10 h behind other orders on M"),
        ({"due": 18, "after": "B"}, {}, "waits for order B on F"),
        ({"due": 18}, {"filler": WASHED}, "is held up by washes on F"),
        (
            {"due": 20},
            {"mixing": {"wait_after": 14}},
            "the wait after its work on M leaves too little time",
        ),
        (
            {"due": 18},
            {"downtime": [{"unit": "M", "from": 1, "to": 5}]},
            "is held up by downtime on M",
        ),
    ],
)
def test_why_the_last_order_is_late(last, options, reason):
    plan = in_turn(mix_and_fill(orders=[{}, {}, last], **options))
    assert reasons(plan) == {"C": reason}


@pytest.mark.parametrize(
    ("filling", "due", "reason"),
    [
        ({}, 6, "has begun too late on F"),
        ({"batch_time_std": 3}, 7, "its batches on F may run long"),
    ],
)
def test_a_stage_that_the_progress_skips_is_left_out(tmp_path, filling, due, reason):
    plant = quietly(mix_and_fill(orders=[{"due": due}], filling=filling))
    progress = with_earlier_stages(plant, Progress((Reported(1, 0, 2, None),), 3), {0: 2})
    plan = FixedPlan(plant, ((), ()), progress)
    assert reasons(plan) == {"A": reason}
    save_page(tmp_path / "page.html", PlanResult(plan, 0.0, plan.tested, False, None), 0.2)
    assert "Schedule of 1 order on" in (tmp_path / "page.html").read_text()


def test_the_crew_makes_an_order_late():
    plan = one_crew(work=2, cleaning=4, due=10)
    assert reasons(plan) == {"C": "is held up by waiting for crew Day on U3"}


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (
            mix_and_fill(8, 2, [{"due": 10}], mixing={"batch_time_std": 3}),
            "its batches on M may run long",
        ),
        (
            mix_and_fill(8, 2, [{"due": 10}], mixing={"off_spec": 0.4}),
            "its batch on M may be off spec",
        ),
        (
            mix_and_fill(2, 5, [{"size": 20}, {"due": 145}], filling={"batch_time_std": 2}),
            "batches before it on F may run long",
        ),
    ],
)
def test_which_batches_put_an_order_at_risk(document, reason):
    assert list(reasons(in_turn(document)).values()) == [reason]


def test_only_the_unit_whose_breakdowns_matter_is_named():
    document = mix_and_fill(
        8, 2, [{"due": 10}], filler={"time_between_failures": 8760, "repair_time": 1}
    )
    document["units"][1] |= {"time_between_failures": 10, "repair_time": 3}
    assert reasons(in_turn(document)) == {"A": "M may break down"}


def test_the_stage_is_named_where_an_order_comes_to_a_unit_twice():
    document = mix_and_fill(8, 2, [{"due": 10}], mixing=UNSURE, filling={"unit": "M"})
    document["units"] = [{"unit": "M"}]
    assert reasons(plan_of(document)) == {"A": "its batches on M at stage Mix may run long"}


def two_lines(b, **tables):
    """A takes about 8 hours on U, and B takes 2 on V."""
    return {
        "settings": {"time_step": 1},
        "units": [{"unit": "U"}, {"unit": "V"}],
        "recipes": [
            {"product": "White", "unit": "U", "batch_size": 1, "batch_time": 8} | UNSURE,
            {"product": "Black", "unit": "V", "batch_size": 1, "batch_time": 2},
        ],
        "orders": [
            {"order": "A", "product": "White", "size": 1},
            {"order": "B", "product": "Black", "size": 1} | b,
        ],
    } | tables


def test_a_unit_off_the_route_is_named():
    plan = plan_of(two_lines({"after": "A", "due": 10}), ((0,), (1,)))
    assert reasons(plan) == {"B": "other orders' batches on U may run long"}


def test_a_crews_night_off_is_named():
    # The crew cleans U from 15:00 until it leaves at 16:00, and B is then made until 18:00.
    document = two_lines(
        {"due": 22},
        settings=DATED,
        units=[{"unit": "U", "crew": "Day", "release": 7}],
        crews=[{"crew": "Day", "size": 1}],
        shifts=[DAY_SHIFTS[0] | {"crew": "Day"}],
        cleaning=[{"from": "White", "to": "Black", "time": 1}],
    )
    document["recipes"][1]["unit"] = "U"
    assert reasons(plan_of(document)) == {
        "B": "batches before it on U may run long, and crew Day then stops for Monday night"
    }
    document["units"][0]["release"] = 8
    assert reasons(plan_of(document)) == {
        "B": "is held up by waiting for crew Day on U, and crew Day then stops for Monday night"
    }


@pytest.mark.parametrize(
    ("unit", "order", "reason"),
    [
        # It is mixed until 14:00 on Friday, and filled until the shift ends.
        (
            "F",
            {"release": 102, "due": 112},
            "its batches on M may run long, and F then stops for the weekend",
        ),
        # It is mixed until Monday's shift ends, and is due an hour before Tuesday's begins.
        ("M", {"due": 31}, "its batches on M may run long, and M then stops for Monday night"),
        # An hour's delay on Monday becomes 17, although it is due only at 09:00 on Tuesday.
        ("M", {"due": 33}, "its batches on M may run long, and M then stops for Monday night"),
        # It is mixed until 15:00 on Friday, too late for its filling to begin before Monday.
        (
            "F",
            {"release": 103, "due": 120},
            "loses 65 h to breaks on F, which stops for the weekend",
        ),
        # Its mixing cannot begin at 09:00 on Friday, and it is due at 10:00 on Monday.
        (
            "M",
            {"release": 105, "due": 178},
            "loses 71 h to breaks on M, which stops for the weekend",
        ),
    ],
)
def test_a_break_is_named_at_any_stage(unit, order, reason):
    shifts = [DAY_SHIFTS[0] | {"unit": unit}]
    document = mix_and_fill(8, 2, [order], mixing=UNSURE, settings=DATED, shifts=shifts)
    assert reasons(in_turn(document)) == {"A": reason}


def test_the_queue_is_not_blamed_for_an_order_that_would_be_late_alone():
    """From noon, C's 5 hours do not fit into the shift. It also waits for days behind A."""
    orders = [{"size": 6}, {}, {"release": 12, "due": 18}]
    document = mix_and_fill(2, 3, orders, settings=DATED, shifts=DAY_SHIFTS)
    assert reasons(in_turn(document))["C"].startswith(
        "released too late for the working hours of M and F"
    )
