"""The figures by which two runs are compared."""

import pytest
from small_plans import DAY_SHIFTS, MONDAY, facts_of, line, plan_of


def hours(schedule, available):
    return [share * available for share in facts_of(schedule)["unit_time"]["U"].values()]


def test_a_units_time_is_work_cleaning_or_idling():
    document = line(b={"release": 10}, cleaning=2)  # A until 4, cleaning until 6, B from 10 to 14
    assert hours(plan_of(document), 14) == pytest.approx([8, 2, 4])


@pytest.mark.parametrize(
    ("reported", "now", "expected"),
    [((0, 0, 0, None), 1, [7, 2, 4]), ((0, 0, 0, 4), 5, [4, 2, 3])],
)
def test_only_the_time_from_now_on_counts(reported, now, expected):
    schedule = plan_of(line(b={"release": 10}, cleaning=2), ((1,),), [reported], now)
    assert hours(schedule, 14 - now) == pytest.approx(expected)


def test_a_batch_that_waits_for_the_next_shift_leaves_its_unit_idle():
    settings = {"start": MONDAY, "pause": "between_batches"}
    document = line(b={"size": 2}, cleaning=1, settings=settings, shifts=DAY_SHIFTS)
    assert hours(plan_of(document), 16) == pytest.approx([12, 1, 3])


def test_a_saturday_shift_shows_in_late_orders_and_in_idle_time():
    saturday = {"days": "Sat", "from": "08:00", "to": "16:00"}
    facts = []
    for shifts in (DAY_SHIFTS, [*DAY_SHIFTS, saturday]):
        a, b = {"size": 11, "due": "2027-03-08 08:00"}, {"release": "2027-03-08 12:00"}
        facts.append(facts_of(plan_of(line(a, b, settings={"start": MONDAY}, shifts=shifts))))
    assert [each["expected_late_orders"] for each in facts] == [1, 0]
    assert [each["unit_time"]["U"]["idle"] for each in facts] == pytest.approx([0, 8 / 56])


@pytest.mark.parametrize("missed", ["due", "deadline"])
def test_an_order_that_has_finished_late_is_a_fact_and_no_risk(missed):
    document = line({missed: 5}, {"due": 10}, black={"off_spec": 0.3})
    facts = facts_of(plan_of(document, ((1,),), [(0, 0, 2, 6)], 6))
    assert facts["finished_late"] == ["A"] and list(facts["at_risk"]) == ["B"]
    assert facts["expected_late_orders"] == pytest.approx(1 + facts["chance_late"]["B"])


def test_once_all_is_done_a_unit_idles():
    facts = facts_of(plan_of(line(), ((),), [(0, 0, 0, 4), (1, 0, 4, 8)], 9))
    assert facts["unit_time"] == {"U": {"work": 0, "cleaning": 0, "idle": 1}}


def test_only_the_rest_of_a_part_made_order_is_work_to_come():
    schedule = plan_of(line(b={"size": 3}, cleaning=2), now=10, parts=[(1, 0, 0, 8, 2)])
    assert hours(schedule, 10) == pytest.approx([8, 2, 0])


def test_an_order_that_has_left_the_order_book_still_leaves_its_unit_to_be_cleaned():
    white = ("Old", 0, 0, 5, 9)
    schedule = plan_of(line(cleaning=3), ((1, 0),), now=10, departed=[white])
    assert hours(schedule, 11) == pytest.approx([8, 3, 0])
    assert facts_of(schedule)["changes"] == 2
