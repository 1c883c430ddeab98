"""The page in a real browser, as an operator and a cleaning crew work from it."""

import pytest
from pages import PHONE, Page, on_both_screens, saved
from risky_plants import quietly
from small_plans import DAY_SHIFTS, line, plan_of
from staged_plans import in_turn, mix_and_fill, one_crew

from batchsched import plan

pytestmark = [pytest.mark.slow, pytest.mark.effort(0.05)]

ROWS = ".work-list tbody tr"
WASHED = {"wash_every": 10, "wash_time": 3}


@on_both_screens
def test_a_crew_has_its_own_list_and_lane(browser, tmp_path, screen):
    page = Page(browser, saved(tmp_path, one_crew(work=2, cleaning=4)), screen)
    page.choose_list("Crew Day")
    browser.refresh()
    assert [cells[:7] for cells in page.cells(ROWS)] == [
        ["1. U1", "Clean, 4 h", "Black", "White", "0 h", "4 h", "Before A."],
        ["2. U2", "Clean, 4 h", "Black", "White", "4 h", "8 h", "Before B."],
        ["3. U3", "Clean, 4 h", "Black", "White", "8 h", "12 h", "Before C."],
    ]
    page.click("[data-kind=crew] tbody tr:nth-child(2) th")
    assert page.can_see(".bar.crew.chosen")
    assert page.texts("#details h3")[0].startswith("U2: Black → White")
    page.click("#whole-plan")
    assert page.texts(".bar.crew b") == ["U1", "U2", "U3"]
    assert len({box["top"] for box in page.boxes(".bar.crew")}) == 1
    cleaned, made = page.boxes(".bar.crew"), page.boxes(".bar.planned")
    assert [box["right"] for box in cleaned] == pytest.approx([box["left"] for box in made], abs=1)


def test_a_crew_of_two_has_two_lanes_and_one_printed_sheet(browser, tmp_path):
    page = Page(browser, saved(tmp_path, one_crew(work=2, cleaning=4, size=2)))
    assert len({box["top"] for box in page.boxes(".bar.crew")}) == 2
    *units, crew = page.sheets()
    assert len(units) == 3 and "Crew Day" in crew and page.texts("#plan-name")[0] in crew
    assert "2. U2 Clean, 4 h Black White 0 h 4 h Before B." in crew
    assert "Clean, 4 h Black → White 4 h 8 h By crew Day." in units[2]


def test_a_cleaning_that_the_weekend_cuts_in_two_is_listed_on_both_days(browser, tmp_path):
    """A ends on Friday at 15:00. Counting back from B's start would give Monday 07:00."""
    document = line(settings={"start": "2027-03-05 11:00"}, cleaning=2, shifts=DAY_SHIFTS)
    page = Page(browser, saved(tmp_path, plan_of(document)))
    friday, monday = "Fri 2027-03-05", "Mon 2027-03-08"
    assert [[cells[0], *cells[3:5], cells[6]] for cells in page.cells("tr.clean")] == [
        ["Clean, 1 h", f"{friday} 15:00", f"{friday} 16:00", f"It goes on at {monday} 08:00."],
        ["Clean, 1 h", f"{monday} 08:00", f"{monday} 09:00", "It was begun earlier."],
    ]


@on_both_screens
def test_a_unit_is_told_when_material_is_ready_and_when_washes_fall(browser, tmp_path, screen):
    """A is mixed until 8, cools until 9, and is filled in four batches of 5 hours."""
    document = mix_and_fill(
        orders=[{"size": 4, "due": 20}, {}], mixing={"wait_after": 1}, filler=WASHED
    )
    page = Page(browser, saved(tmp_path, in_turn(document)), screen)
    page.choose_list("F")
    assert [[cells[0], *cells[3:6]] for cells in page.cells(ROWS)] == [
        ["1. A", "9 h, from M", "9 h", "32 h"],
        ["Wash, 3 h", "", "19 h", "22 h"],
        ["Wash, 3 h", "", "32 h", "35 h"],
        ["2. B", "11 h, from M", "35 h", "40 h"],
    ]
    page.choose_list("M")
    due, note = page.cells(ROWS)[0][5:7]
    assert due == "20 h" and note.startswith("Then on hold: 1 h, until 9 h. Goes to: F. ▲ Late:")
    page.click(".bar.at-risk")
    details = page.texts("#details")[0]
    assert "StageMix" in details and "Due20 h" in details and "Risklate: " in details


def test_a_wash_that_is_over_is_dropped_and_one_under_way_shows_its_rest(browser, tmp_path):
    """The filling runs from 10, with washes from 20 to 23 and from 33 to 36."""
    document = mix_and_fill(orders=[{"size": 5}, {}], filler=WASHED)
    reported = [(0, 1, 0, 10), (2, 1, 10, 12), (1, 0, 10, None)]
    page = Page(browser, saved(tmp_path, in_turn(document, reported, now=25)))
    page.choose_list("F")
    assert [[cells[0], *cells[3:5]] for cells in page.cells(ROWS)] == [
        ["1. A", "", "10 h actual"],
        ["Wash, 3 h", "", "33 h"],
        ["2. B", "✓ Ready, from M", "41 h"],
    ]
    page = Page(browser, saved(tmp_path, in_turn(document, reported, now=34)))
    page.choose_list("F")
    ((what, _, _, _, start, end, _, note, _),) = page.cells("tr.clean")
    assert (what, start, end) == ("Wash, 2 h", "34 h", "36 h") and "begun earlier" in note


@pytest.mark.parametrize(
    ("cleaned_for", "remark", "to_do"),
    [("", "", ["Clean, 2 h", "1. B"]), ("Black", " ✓ Cleaned for Black.", ["1. B"])],
)
def test_a_cleaning_that_is_done_is_told_from_one_to_do(
    browser, tmp_path, cleaned_for, remark, to_do
):
    progress = tmp_path / "progress.csv"
    progress.write_text(f"order,unit,start,end,cleaned_for\nA,U,0,4,{cleaned_for}\n")
    plan(quietly(line(cleaning=2)), progress=progress, now=7).report(tmp_path / "page.html")
    last, *rows = Page(browser, tmp_path / "page.html").cells(ROWS)
    assert last == [f"Last finished: A (White), at 4 h.{remark}"]
    assert [cells[0] for cells in rows] == to_do


def test_a_new_order_is_marked_as_new(browser, tmp_path):
    document = line()
    plan(quietly(document)).schedule.save(tmp_path / "old.csv")
    document["orders"].append({"order": "Rush", "product": "Black", "size": 1})
    plan(quietly(document), keep=tmp_path / "old.csv").report(tmp_path / "page.html")
    page = Page(browser, tmp_path / "page.html")
    assert page.texts(".named") == ["1 new order: Rush."]
    assert page.each("mark", "e.previousElementSibling.textContent") == ["Rush", "Rush"]
    assert [name for name in page.texts(".bar b") if "★" in name] == ["★ Rush"]


MIXED, FILLED = (0, 1, 0, 2), (1, 0, 3, 8)


@pytest.mark.parametrize(
    ("reported", "now", "state"),
    [
        ([(0, 1, 0, None)], 1, "Running on M"),
        ([MIXED], 2, "On hold until 3 h"),
        ([MIXED], 3, "Waiting for F"),
        ([MIXED, (1, 0, 3, None)], 4, "Running on F"),
        ([MIXED, (1, 0, 3, None)], 15, "Running on F, past its time"),
        ([MIXED, FILLED], 9, "On hold until 10 h"),
        ([MIXED, FILLED], 10, "Finished"),
    ],
)
def test_an_order_has_one_state_everywhere(browser, tmp_path, reported, now, state):
    document = mix_and_fill(orders=[{}], mixing={"wait_after": 1}, filling={"wait_after": 2})
    page = Page(browser, saved(tmp_path, in_turn(document, reported, now)))
    assert page.cells("#orders tbody tr")[0][3] == state
    page.search("A")
    assert page.texts("#found small") == [state]
    page.click("#found a")
    assert page.texts("#details h3 small") == [state]
    page.click("#details .route a")
    assert page.texts("#details h3 small") == [state]


def test_an_order_that_has_run_far_past_its_time_is_not_called_safe(browser, tmp_path):
    document = line({"due": 30}, white={"batch_time_min": 3, "batch_time_max": 5})
    page = Page(browser, saved(tmp_path, plan_of(document, ((1,),), [(0, 0, 0, None)], 20)), PHONE)
    assert page.cells("#orders tbody tr")[0][:2] == ["A", "risk not known"]
    assert page.texts("p.warning")[0].startswith('Order "A" should have ended by now')
    assert page.texts(".bar.running i") == ["past its time"]


def test_no_material_is_promised_from_work_that_is_past_its_time(browser, tmp_path):
    page = Page(browser, saved(tmp_path, in_turn(mix_and_fill(), [(0, 1, 0, None)], now=20)))
    page.choose_list("F")
    assert page.cells(ROWS)[0][3] == "Not known: the work before it is past its time"
