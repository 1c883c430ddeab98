"""The page of `plan --report`, in a real browser: a planner's and an operator's everyday jobs."""

import base64
import json
import os
import re
import shutil
import subprocess

import pytest
from plants import two_orders
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait
from small_plans import DAY_SHIFTS, MONDAY, line, plan_of
from staged_plans import in_turn, mix_and_fill

from batchsched import load_plant
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Departed, Lost, Progress, Reported
from batchsched_planner.report.web_page.page import ROWS_AT_FIRST, save_page
from batchsched_planner.search.result import Move, PlanResult

pytestmark = pytest.mark.slow

AWKWARD = ["</script><b>A&amp;", "<img src=x onerror=alert(1)>", "%{x} $a$ {{ 7*7 }}"]
WIDE = {"width": 1300, "height": 900, "deviceScaleFactor": 1, "mobile": False}
PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
UNITS = [f"Reactor hall North, line {n} (glass-lined vessel)" for n in range(8)]
on_both_screens = pytest.mark.parametrize("screen", [WIDE, PHONE], ids=["wide", "phone"])


@pytest.fixture(scope="module")
def browser():
    programs = shutil.which("chromium"), shutil.which("chromedriver")
    if not all(programs):
        assert not os.environ.get("NEEDS_BROWSER"), "Install chromium and chromium-driver."
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = programs[0]
    flags = [
        "headless",
        "disable-dev-shm-usage",
        "disable-background-networking",
        "disable-component-update",
        "disable-sync",
        "no-first-run",
    ]
    for flag in flags + ["no-sandbox"] * (os.geteuid() == 0):  # Chromium has no sandbox as root
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        yield driver


class Page:
    """A page that has opened without an error, and without asking anything of a server."""

    def __init__(self, browser, path, screen=WIDE):
        self.browser, self.run = browser, browser.execute_script
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": screen["mobile"]})
        browser.get("about:blank")
        browser.get_log("performance")
        browser.get(path.as_uri())
        self.wait_until(lambda: self.texts("body.drawn h1"))
        events = [json.loads(each["message"])["message"] for each in browser.get_log("performance")]
        requests = [e["params"] for e in events if e["method"] == "Network.requestWillBeSent"]
        asked = [each["request"]["url"] for each in requests]
        assert [url for url in asked if not url.startswith("data:")] == [path.as_uri()]
        assert not [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"]
        assert self.run("return document.documentElement.scrollWidth") <= screen["width"]

    def wait_until(self, condition):
        return WebDriverWait(self.browser, 30, 0.05).until(lambda _: condition())

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def click(self, selector):
        self.run("arguments[0].scrollIntoView({block: 'center'})", self.find(selector))
        self.find(selector).click()

    def each(self, selector, expression):
        """For the elements that are not hidden."""
        shown = "[...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
        return self.run(f"return {shown}.map(e => {expression})", selector)

    def texts(self, selector):
        return [" ".join(text.split()) for text in self.each(selector, "e.textContent")]

    def boxes(self, selector):
        return self.each(selector, "e.getBoundingClientRect()")

    def cells(self, rows):
        return self.each(rows, "[...e.cells].map(cell => cell.textContent.trim())")

    def can_see(self, selector):
        """Whether one of them is on the screen, and not behind the axis or the details."""
        top = self.boxes("#chart-head")[0]["bottom"] - 1
        bottom = min(self.boxes("#details")[0]["top"], self.run("return innerHeight"))
        window = self.boxes("#lanes-window")[0]
        return any(
            top <= box["top"] < box["bottom"] <= bottom
            and window["left"] - 1 <= box["left"] < box["right"] <= window["right"] + 1
            for box in self.boxes(selector)
        )

    def swipe(self, right, down):
        def touch(kind, *points):
            event = {"type": kind, "touchPoints": list(points)}
            self.browser.execute_cdp_cmd("Input.dispatchTouchEvent", event)

        touch("touchStart", {"x": 250, "y": 450})
        for fifth in range(1, 6):
            touch("touchMove", {"x": 250 + right * fifth / 5, "y": 450 + down * fifth / 5})
        touch("touchEnd")

    def printed(self):
        pdf = self.browser.execute_cdp_cmd("Page.printToPDF", {"preferCSSPageSize": True})
        return base64.b64decode(pdf["data"])


def saved(folder, schedule, *moves):
    """`moves` are the number moved, the moves and their gain."""
    result = PlanResult(schedule, 0.0, schedule.tested, False, *(moves or [None]))
    save_page(folder / "page.html", result, 0.2)
    return folder / "page.html"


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
    for name in ("nominal", "mean", "cvar"):
        assert page.texts(f"#{name}") == [f"{facts['cost'][name]:,.2f}"]
    for week, time in facts["all_done"].items():
        assert time[:16].replace("T", " ") in page.texts(f"#{week}")[0]
    orders, chances = page.texts("#orders tbody th"), page.texts("#orders td:nth-child(2)")
    assert dict(zip(orders, chances, strict=True)) == {
        order: f"{chance:.1%}" for order, chance in facts["chance_late"].items()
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
    assert page.texts("#orders td:nth-child(2)") == sorted(chances, key=lambda c: float(c[:-1]))
    assert len(re.findall(rb"/Type /Page\b", page.printed())) == 4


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

    assert page.texts("#finished-late") == ["1 order finished late: A."]
    assert page.texts("#risky") == ["0 of 2"]
    assert "Finished 1 h 30 min late" in page.cells("#orders tr.done")[0]
    assert page.texts(".work-list tbody th") == ["1. B", "2. C"]
    assert page.texts("#gain") == [
        "1 order moved from the earlier schedule. The move lowers the cost by 2.50 hours."
    ]
    assert page.cells("#moves tbody tr") == [
        ["C", "Black", "U", "Mon 2027-03-01 20:00", "U", "Mon 2027-03-01 10:00"]
    ]


def test_a_part_made_order_has_a_row_for_each_part(browser, tmp_path):
    """U made one of A's three batches, and then an order that has left the order book."""
    document = line({"size": "3 t", "due": 12}, {"size": "1 t"}, cleaning=2)
    for recipe in document["recipes"]:
        recipe["batch_size"] = "1 t"
    progress = Progress(
        now=9, parts=(Reported(0, 0, 0, 4, 1),), departed=(Departed("Old", 0, 0, 4, 8),)
    )
    page = Page(browser, saved(tmp_path, FixedPlan(load_plant(document), ((1, 0),), progress)))
    assert page.texts("h1") == ["Schedule of 2 orders on 1 unit"]
    assert page.texts("#risky") == ["1 of 2"] and not page.texts("#finished-late")
    assert page.texts("#orders tbody th") == ["A part 2 of 2", "B", "A part 1 of 2"]
    assert page.texts(".bar i") == ["part 1 of 2", "part 2 of 2"]
    assert page.texts("#orders td:last-child") == ["12 h", "", ""]
    assert [cells[:6] for cells in page.cells(".work-list tbody tr")] == [
        ["Last finished: Old (White), at 8 h."],
        ["1. B", "2 h", "Black", "1 t", "1", "11 h"],
        ["2. A", "", "White", "2 t", "2", "15 h"],
    ]
    cleaning, next_bar = page.boxes("#lanes .cleaning")[0], page.boxes(".bar.planned")[0]
    assert cleaning["right"] == pytest.approx(next_bar["left"], abs=1)
    page.click("#at-risk a")
    assert page.texts("#details h3") == ["A (part 2 of 2): White Planned"]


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
    assert page.texts(".row-name") == ["A White", "▲ B Black"]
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
    assert [cells[:7] for cells in page.cells(".work-list tbody tr")] == [
        ["1. A", "", "White", "750 kg", "1", f"{day} 01:50", f"{day} 02:40 CEST"],
        ["2. B", "20 min", "Black", "750 kg", "1", f"{day} 02:00 CET", f"{day} 02:50 CET"],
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
    Select(page.find("#unit-choice")).select_by_visible_text(UNITS[2])
    browser.refresh()
    assert page.texts(".work-list h3") == [UNITS[2]]
    assert page.texts(".work-list tbody a") == [order_name(n) for n in range(2, 400, 8)]


def test_each_printed_sheet_names_its_unit_and_its_plan(browser, large):
    if not shutil.which("pdftotext"):
        assert not os.environ.get("NEEDS_BROWSER"), "Install poppler-utils."
        pytest.skip("needs pdftotext")
    page = Page(browser, large)
    Select(page.find("#unit-choice")).select_by_visible_text(UNITS[2])
    page.run("window.print = () => {}")  # There is no printer to open a dialogue for.
    page.click("#print-one")
    text = subprocess.check_output(["pdftotext", "-", "-"], input=page.printed()).decode()
    sheets = text.split("\f")[:-1]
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
    assert page.texts(".stage-name") == [f"Stage {AWKWARD[1]}", "Stage Fill"]
    assert page.texts("#held-back")[0].startswith('Stage "Fill" holds the plant back')
    assert page.texts("#moves tbody th") == [f"B stage {AWKWARD[1]}"]
    assert page.texts(".work-list h3") == ["M"]
    rows = page.cells("#orders tbody tr")
    assert [cells[0] for cells in rows] == ["A", "B", "C"]
    assert rows[0][5:8] == ["M → F", "0 h", "26 h"]
    assert "(stage" not in page.find("main").get_attribute("textContent")

    def lit():
        return page.each(".bar.lit", "data.bars[e.dataset.number].order")

    page.click("#whole-plan")
    assert (len(page.boxes("#lanes .wash")), len(page.boxes("#lanes .wait-after"))) == (2, 3)
    page.run("document.querySelector('#orders tr:last-child a').focus({preventScroll: true})")
    assert lit() == ["C", "C"]
    page.click(".bar")
    assert lit() == ["A", "A"]
    assert len(page.boxes(".links .lit")) == 1
    page.click("#details .route a")
    assert "Pauses for1 wash of 3 h" in page.texts("#details")[0]
    page.find("#search").send_keys("c")
    assert page.texts("#rows-shown") == ['Showing 1 of 3 orders, for the search "c".']
