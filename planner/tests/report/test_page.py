"""The page of `plan --report`, in a real browser: a planner's everyday jobs."""

import json
import re

import pytest
from pages import PHONE, WIDE, Page, on_both_screens, saved
from plants import two_orders
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from small_plans import DAY_SHIFTS, MONDAY, line, plan_of
from staged_plans import in_turn, mix_and_fill

from batchsched import load_plant
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Departed, Lost, Progress, Reported
from batchsched_planner.report.web_page.page import ROWS_AT_FIRST
from batchsched_planner.search.result import Move

pytestmark = pytest.mark.slow

AWKWARD = ["</script><b>A&amp;", "<img src=x onerror=alert(1)>", "%{x} $a$ {{ 7*7 }}"]
UNITS = [f"Reactor hall North, line {n} (glass-lined vessel)" for n in range(8)]


def order_name(number):
    return f"Customer order SO-{4000 + number} for Northern Builders Merchants"


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """400 orders of 4 hours, dealt in turn to 8 units. All have long names."""
    document = {
        "settings": {"start": MONDAY, "time_step": 1},
        "units": [{"unit": unit} for unit in UNITS],
        "recipes": [
            {"product": "White", "unit": unit, "batch_size": 1, "batch_time": 4} for unit in UNITS
        ],
        "orders": [{"order": order_name(n), "product": "White", "size": 1} for n in range(400)],
    }
    sequences = tuple(tuple(range(unit, 400, 8)) for unit in range(8))
    return saved(tmp_path_factory.mktemp("large"), plan_of(document, sequences))


def test_the_page_shows_the_numbers_of_json_and_answers_to_the_mouse(browser, run, tmp_path):
    run("example p.yaml")
    facts = json.loads(run("plan p.yaml --seconds 0.5 --json --report page.html")[1])
    page = Page(browser, tmp_path / "page.html")
    costs = re.findall(r"[\d,]+\.\d\d", page.texts("#cost p")[0])
    assert costs == [f"{facts['cost'][name]:,.2f}" for name in ("nominal", "mean", "std", "cvar")]
    for week, time in facts["all_done"].items():
        assert time[:16].replace("T", " ") in page.texts(f"#{week}")[0]

    def chances():
        return [risk.partition(",")[0] for risk in page.texts("#orders td:nth-child(2)")]

    orders = page.texts("#orders tbody th")
    assert dict(zip(orders, chances(), strict=True)) == {
        order: f"{chance:.1%} late" for order, chance in facts["chance_late"].items()
    }
    assert page.texts("#risky") == [f"{len(facts['at_risk'])} of 30"]
    assert page.texts("#expected-late") == [f"{facts['expected_late_orders']:.1f}"]
    assert [cells[:4] for cells in page.cells("#unit-time tbody tr")] == [
        [unit, *(f"{shares[use]:.1%}" for use in ("work", "cleaning", "idle"))]
        for unit, shares in facts["unit_time"].items()
    ]

    first = facts["schedule"][0]
    webdriver.ActionChains(browser, 0).move_to_element(page.find(".bar")).perform()
    details = page.wait_until(lambda: page.texts("#details.in-use"))[0]
    assert first["order"] in details and first["end"][:16].replace("T", " ") in details
    assert f"{first['order']}: likely end" in page.texts(".mark-name")
    for expected in (sorted(orders), sorted(orders)[::-1]):
        page.click("#orders th:first-child button")
        assert page.texts("#orders tbody th") == expected
    page.click("#orders th:nth-child(2) button")
    assert chances() == sorted(chances(), key=lambda c: float(c[:-6]))
    assert {re.search(r"Mixer \d", sheet)[0] for sheet in page.sheets()} == set(facts["unit_time"])


@on_both_screens
def test_names_stay_text(browser, tmp_path, screen):
    text = json.dumps(two_orders())
    for old, new in zip(('"A"', '"U"', '"White"'), AWKWARD, strict=True):
        text = text.replace(old, json.dumps(new))
    page = Page(browser, saved(tmp_path, plan_of(json.loads(text))), screen)
    assert set(AWKWARD) <= set(page.cells("#orders tbody tr")[0])
    assert page.texts(".lane-name") == page.texts(".work-list h3") == [AWKWARD[1]]
    page.find("#search").send_keys("<b>", Keys.ENTER)
    assert page.texts("#details h3") == [f"{AWKWARD[0]}: {AWKWARD[2]} Planned"]


@on_both_screens
def test_a_replan_shows_what_is_finished_what_runs_and_what_moved(browser, tmp_path, screen):
    document = line({"due": 3}, settings={"start": MONDAY}, cleaning=1)
    document["orders"].append({"order": "C", "product": "Black", "size": 2})
    schedule = plan_of(document, [(2,)], [(0, 0, 0, 4.5), (1, 0, 6, None)], now=7)
    page = Page(browser, saved(tmp_path, schedule, 1, (Move(2, 0, 0, 20, 10),), 2.5), screen)
    assert page.texts(".bar b") == ["✓ A", "► B", "⇄ C"]
    assert page.texts(".bar span") == ["White", "Black", "Black"]
    looks = page.each(".bar", "getComputedStyle(e).backgroundColor + getComputedStyle(e).boxShadow")
    assert len(set(looks)) == 3
    assert page.texts(".now-label") == ["Now: Mon 2027-03-01 07:00"]
    running = page.boxes(".bar.running")[0]
    an_hour_in = running["left"] + running["width"] / 4
    assert page.boxes(".now-line")[0]["left"] == pytest.approx(an_hour_in, abs=2)

    assert page.texts(".named") == ["1 order finished late: A."]
    assert page.texts("#risky") == ["0 of 2"]
    assert "Finished 1 h 30 min late" in page.cells("#orders tr.done")[0]
    assert page.texts(".work-list tbody th") == ["1. B", "2. C"]
    assert page.texts("#gain") == [
        "1 order moved from the earlier schedule. The move lowers the cost by 2.50 hours. "
        "See the moves."
    ]
    assert page.cells("#moves tbody tr") == [
        ["C", "Black", "U", "Mon 2027-03-01 20:00", "U", "Mon 2027-03-01 10:00"]
    ]


def test_a_part_made_order_has_a_bar_for_each_part(browser, tmp_path):
    """U made one of A's three batches, and then an order that has left the order book."""
    document = line({"size": "3 t", "due": 12}, {"size": "1 t"}, cleaning=2)
    for recipe in document["recipes"]:
        recipe["batch_size"] = "1 t"
    progress = Progress(
        now=9, parts=(Reported(0, 0, 0, 4, 1),), departed=(Departed("Old", 0, 0, 4, 8),)
    )
    page = Page(browser, saved(tmp_path, FixedPlan(load_plant(document), ((1, 0),), progress)))
    assert page.texts("h1") == ["Schedule of 2 orders on 1 unit"]
    assert page.texts("#risky") == ["1 of 2"] and not page.texts(".named")
    assert page.texts("#orders tbody th") == ["A", "B"]
    assert page.texts(".bar i") == ["part 1 of 2", "part 2 of 2"]
    assert page.texts("#orders td:last-child") == ["12 h", ""]
    assert [cells[:5] for cells in page.cells(".work-list tbody tr")] == [
        ["Last finished: Old (White), at 8 h."],
        ["Clean, 2 h", "White → Black", "", "9 h", "11 h"],
        ["1. B", "Black", "1 t in 1 batch", "11 h", "15 h"],
        ["2. A", "White", "2 t in 2 batches", "15 h", "23 h"],
    ]
    cleaning, next_bar = page.boxes("#lanes .cleaning")[0], page.boxes(".bar.planned")[0]
    assert cleaning["right"] == pytest.approx(next_bar["left"], abs=1)
    page.click("#at-risk a")
    assert page.texts("#details h3") == ["A: White Waiting for U"]


def test_a_lost_deadline_is_named_at_the_top(browser, tmp_path):
    progress = Progress(now=3, lost=(Lost(0, "deadline", 7),))
    schedule = FixedPlan(load_plant(line({"deadline": 5})), ((0, 1),), progress)
    page = Page(browser, saved(tmp_path, schedule))
    assert page.texts("p.warning") == ["A misses its deadline of 5 h by 2 h, at nominal times."]


def test_orders_that_share_a_due_date_each_have_their_own_mark(browser, tmp_path):
    page = Page(browser, saved(tmp_path, plan_of(line({"due": 6}, {"due": 6}))))
    assert not page.texts(".mark")
    page.click(".bar[data-number='1']")
    assert page.texts(".mark-name") == ["B: due"] and len(page.texts(".mark")) == 1
    page.click("#row-each")
    bars, marks = page.boxes(".bar"), page.boxes(".mark.due")
    assert page.texts(".row-name") == ["A White, due 6 h", "▲ B Black, due 6 h"]
    assert [mark["top"] for mark in marks] == pytest.approx([bar["top"] for bar in bars], abs=2)
    middle_of_b = bars[1]["left"] + bars[1]["width"] / 2  # B runs from 4 to 8.
    assert [mark["left"] + mark["width"] / 2 for mark in marks] == pytest.approx(
        [middle_of_b] * 2, abs=1
    )


def test_a_weekend_is_not_hatched_as_cleaning(browser, tmp_path):
    """A ends on Friday at 15:00. An hour of the cleaning is left for Monday."""
    document = line(settings={"start": "2027-03-05 11:00"}, cleaning=2, shifts=DAY_SHIFTS)
    page = Page(browser, saved(tmp_path, plan_of(document)))
    page.click("#whole-plan")
    an_hour = page.boxes(".bar")[0]["width"] / 4
    friday, monday = page.boxes("#lanes .cleaning")
    assert [friday["width"], monday["width"]] == pytest.approx([an_hour] * 2, abs=0.1)
    assert monday["left"] - friday["right"] == pytest.approx(64 * an_hour, abs=1)


@on_both_screens
def test_a_work_list_in_the_night_when_the_clocks_go_back(browser, tmp_path, screen):
    recipe, order = {"batch_size": "1 t", "batch_time": "50 min"}, {"size": "750 kg"}
    settings = {"start": "2027-10-31 01:50 Europe/Berlin", "time_step": "10 min"}
    document = line(order, order, white=recipe, black=recipe, cleaning="20 min", settings=settings)
    page = Page(browser, saved(tmp_path, plan_of(document)), screen)
    day = "Sun 2027-10-31"
    assert [cells[:5] for cells in page.cells(".work-list tbody tr")] == [
        ["1. A", "White", "750 kg in 1 batch", f"{day} 01:50", f"{day} 02:40 CEST"],
        ["Clean, 20 min", "White → Black", "", f"{day} 02:40 CEST", f"{day} 02:00 CET"],
        ["2. B", "Black", "750 kg in 1 batch", f"{day} 02:00 CET", f"{day} 02:50 CET"],
    ]
    first, second = page.boxes(".bar")
    assert first["right"] < second["left"] and first["width"] == pytest.approx(second["width"])
    hours = page.texts(".hour")
    assert hours.index("02:00 CEST") < hours.index("02:00 CET")
    at_two = page.boxes(".hour")[hours.index("02:00 CET")]
    assert at_two["left"] == pytest.approx(second["left"], abs=1)
    assert page.texts("h1") == ["Schedule of 2 orders on 1 unit"]


@on_both_screens
def test_a_search_finds_an_order_and_its_row_leads_to_its_bar(browser, large, screen):
    page = Page(browser, large, screen)
    assert page.texts(".lane-name") == UNITS
    assert len(page.texts("#orders tbody th")) == ROWS_AT_FIRST
    page.click("#more-rows")
    assert len(page.texts("#orders tbody th")) == 400
    page.find("#search").send_keys("so-4333")
    assert page.texts("#found b") == page.texts("#orders tbody th") == [order_name(333)]
    page.click("#orders tbody tr:not([hidden]) td:last-child" if screen is WIDE else "#found a")
    assert page.can_see(".bar.chosen") and page.texts(".bar.chosen b") == ["…4333…"]
    assert UNITS[333 % 8] in page.texts("#details")[0]
    browser.back()
    page.wait_until(lambda: not page.can_see(".bar.chosen"))


@on_both_screens
def test_labels_and_the_axis_stay_in_view_when_zoomed_and_scrolled(browser, large, screen):
    page = Page(browser, large, screen)
    for _ in range(5):  # A bar is then wider than the window.
        page.click("#zoom-in")
    page.run("scrollBy(0, arguments[0].getBoundingClientRect().top + 300)", page.find("#lanes"))
    page.run("arguments[0].scrollLeft = 30000", page.find("#lanes-window"))
    page.wait_until(lambda: page.can_see(".bar .label") and page.can_see(".lane-name .label"))
    assert 0 < page.boxes("#axis-window")[0]["top"] < 100
    days = zip(page.texts(".day .label"), page.boxes(".day .label"), strict=True)
    # At 560 pixels an hour, that is 53 hours after Monday's midnight.
    assert [day for day, box in days if 0 < box["left"] < 30] == ["Wed 3 Mar"]


def test_a_swipe_over_the_chart_scrolls_the_page_or_moves_in_time(browser, large):
    page = Page(browser, large, PHONE)
    page.run("arguments[0].scrollIntoView()", page.find("#chart"))
    assert page.run("return Boolean(document.elementFromPoint(250, 450).closest('#lanes'))")
    page.swipe(-200, 0)
    page.wait_until(lambda: page.each("#axis-window", "e.scrollLeft")[0] > 100)
    before = page.run("return scrollY")
    page.swipe(0, -200)
    page.wait_until(lambda: page.run("return scrollY") > before + 100)


def test_an_operator_chooses_a_unit_and_a_bookmark_keeps_it(browser, large):
    page = Page(browser, large, PHONE)
    page.choose_list(UNITS[2])
    browser.refresh()
    assert page.texts(".work-list h3") == [UNITS[2]]
    assert page.texts(".work-list tbody a") == [order_name(n) for n in range(2, 400, 8)]


def test_each_printed_sheet_names_its_unit_and_its_plan(browser, large):
    page = Page(browser, large)
    page.choose_list(UNITS[2])
    page.run("window.print = () => {}")  # There is no printer to open a dialogue for.
    page.click("#print-one")
    sheets = page.sheets()
    assert len(sheets) > 1
    for sheet in sheets:
        assert UNITS[2] in sheet and page.texts("#plan-name")[0] in sheet and "Nominal" in sheet


@on_both_screens
def test_an_order_is_followed_through_its_stages(browser, tmp_path, screen):
    document = mix_and_fill(
        orders=[{"size": 3, "due": 20}, {}, {}],
        mixing={"stage": AWKWARD[1]},
        filling={"wait_after": 2},
        filler={"wash_every": 10, "wash_time": 3},
    )
    page = Page(browser, saved(tmp_path, in_turn(document), 1, (Move(2, 0, 1, 0, 6),)), screen)
    assert page.texts("h1") == ["Schedule of 3 orders on 2 units"]
    assert page.texts(".group-name") == [f"Stage {AWKWARD[1]}", "Stage Fill"]
    assert page.texts("#held-back")[0].startswith('Stage "Fill" holds the plant back')
    assert page.texts("#moves tbody th") == [f"B stage {AWKWARD[1]}"]
    assert page.texts(".work-list h3") == ["M"]
    rows = page.cells("#orders tbody tr")
    assert [cells[0] for cells in rows] == ["A", "B", "C"]
    assert rows[0][5:8] == ["M → F", "0 h", "26 h"]
    assert "(stage" not in page.find("main").get_attribute("textContent")

    def lit():
        return page.each(".bar.lit", "data.bars[e.dataset.number].name")

    page.click("#whole-plan")
    assert (len(page.boxes("#lanes .wash")), len(page.boxes("#lanes .wait_after"))) == (2, 3)
    page.run("document.querySelector('#orders tr:last-child a').focus({preventScroll: true})")
    assert lit() == ["C", "C"]
    page.click(".bar")
    assert lit() == ["A", "A"]
    assert len(page.boxes(".links .lit")) == 1
    page.click("#details .route a")
    assert "Washed within16 h to 19 h" in page.texts("#details")[0]
    page.find("#search").send_keys("c")
    assert page.texts("#rows-shown") == ['Showing 1 of 3 orders, for the search "c".']


@pytest.fixture(scope="module")
def dissolvers(tmp_path_factory):
    """36 orders with long names, made in 2 hours on one of 12 units and then filled in 1."""
    units = [f"Dissolver {number}" for number in range(12, 0, -1)]
    recipe = {"product": "White", "batch_size": 1}
    document = {
        "settings": {"start": MONDAY, "time_step": 1},
        "units": [{"unit": unit, "crew": "Wet"} for unit in [*units, "Line"]],
        "crews": [{"crew": "Wet"}],
        "recipes": [
            *(recipe | {"stage": "Make", "unit": unit, "batch_time": 2} for unit in units),
            recipe | {"stage": "Fill", "unit": "Line", "batch_time": 1},
        ],
        "orders": [
            {"order": f"SO-2027-00{4172 + n}-10 Northern Builders", "product": "White", "size": 1}
            | {"due": "2027-03-12 12:00"}
            for n in range(36)
        ],
    }
    sequences = (*(tuple(range(2 * n, 72, 24)) for n in range(12)), tuple(range(1, 72, 2)))
    return saved(tmp_path_factory.mktemp("dissolvers"), plan_of(document, sequences))


@on_both_screens
def test_a_search_finds_just_that_unit_and_also_stages_and_crews(browser, dissolvers, screen):
    page = Page(browser, dissolvers, screen)
    page.search("Dissolver 1")
    assert page.texts("#found b") == ["Dissolver 1"]
    assert len(page.texts("#orders tbody th")) == 3
    page.find("#search").send_keys(Keys.ENTER)
    page.wait_until(lambda: page.texts(".work-list h3") == ["Dissolver 1"])
    page.search("wet" + Keys.ENTER)
    page.wait_until(lambda: page.texts(".work-list h3") == ["Crew Wet"])
    page.search("fill" + Keys.ENTER)
    assert page.can_see(".bar.chosen") and "StageFill" in page.texts("#details")[0]


@on_both_screens
def test_every_bar_in_a_view_of_a_day_names_its_order(browser, dissolvers, screen):
    page = Page(browser, dissolvers, screen)
    page.click("#whole-plan")
    while page.run("return 24 * view.pixelsPerStep < view.width"):
        page.click("#zoom-in")
    page.run("arguments[0].scrollLeft = 0", page.find("#lanes-window"))
    page.run("arguments[0].scrollIntoView({block: 'center'})", page.find("#lanes"))
    page.wait_until(lambda: page.can_see(".bar"))
    right = page.boxes("#lanes-window")[0]["right"]
    bars = page.each(".bar", "[e.getBoundingClientRect().right, e.textContent, e.dataset.number]")
    whole = [bar for end, *bar in bars if end <= right]
    assert len(whole) >= 20
    for text, number in whole:
        assert re.search(r"4\d{3}", page.run(f"return data.bars[{number}].name"))[0] in text


@on_both_screens
def test_a_chosen_bar_stays_in_sight_and_a_far_off_due_date_is_spelt_out(
    browser, dissolvers, screen
):
    page = Page(browser, dissolvers, screen)
    page.run("arguments[0].scrollIntoView()", page.find("#chart"))
    page.wait_until(lambda: page.can_see(".bar"))
    bottom = min(page.boxes("#details")[0]["top"], screen["height"])
    bars = page.each(".bar", "[e.getBoundingClientRect().bottom, -e.dataset.number]")
    lowest = -max(bar for bar in bars if bar[0] < bottom)[1]
    page.find(f".bar[data-number='{lowest}']").click()
    page.wait_until(lambda: page.can_see(".bar.chosen"))
    assert page.texts(".mark.due") == ["»"]
    assert page.texts(".mark-name")[0].endswith("due Fri 2027-03-12 12:00")
    window = page.boxes("#lanes-window")[0]
    assert page.boxes(".mark.due")[0]["right"] == pytest.approx(window["right"], abs=10)


@on_both_screens
def test_due_dates_keep_the_zoom(browser, dissolvers, screen):
    page = Page(browser, dissolvers, screen)
    page.click("#zoom-in")
    page.run("arguments[0].scrollLeft = 200", page.find("#lanes-window"))
    before = page.boxes("#axis")[0]["width"], page.boxes("#lanes")[0]["left"]
    page.click("#row-each")
    assert page.texts(".row-name")
    assert (page.boxes("#axis")[0]["width"], page.boxes("#lanes")[0]["left"]) == before


def test_downtime_looks_different_from_a_night(browser, tmp_path):
    down = [{"unit": "U", "from": "2027-03-01 14:00", "to": "2027-03-01 15:00"}]
    document = line(settings={"start": MONDAY}, shifts=DAY_SHIFTS, downtime=down)
    page = Page(browser, saved(tmp_path, plan_of(document)))
    look = "getComputedStyle(e).background"
    (downtime,), nights = page.each("#lanes .downtime", look), page.each("#lanes .break", look)
    assert nights and downtime not in nights
    assert {"break", "downtime"} <= set(page.texts(".legend li"))
