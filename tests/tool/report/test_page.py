"""The page of `plan --report`, in a real browser."""

import base64
import json
import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml
from plants import two_orders
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

from batchsched import InputWarning, load_plant, plan
from batchsched.tool.planning import result_of
from batchsched.tool.report.summary import summary

AWKWARD = ["</script><b>A&amp;", "<img src=x onerror=alert(1)>", "%{x} $a$ {{ 7*7 }}"]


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
        "window-size=1300,1000",
    ]
    for flag in flags + ["no-sandbox"] * (os.geteuid() == 0):  # Chromium has no sandbox as root
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(programs[1])) as driver:
        yield driver


def opened(browser, plant, folder):
    """Plans, opens the page, and gives what --json said."""
    command = [sys.executable, "-m", "batchsched", "plan", plant, "--seconds", "0.5", "--json"]
    facts = json.loads(subprocess.check_output([*command, "--report", folder / "page.html"]))
    browser.get_log("performance")
    browser.get((folder / "page.html").as_uri())
    WebDriverWait(browser, 30).until(lambda _: browser.find_elements("css selector", "body.drawn"))
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [
        e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"
    ]
    assert [url for url in asked if not url.startswith("data:")] == [browser.current_url]
    assert not [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"]
    return facts


def texts(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)"
    return browser.execute_script(script, selector)


def hover_on_first_order(browser):
    label = browser.find_element("css selector", "#gantt .bartext")
    webdriver.ActionChains(browser).move_to_element(label).move_by_offset(1, 0).perform()
    return WebDriverWait(browser, 5).until(lambda _: texts(browser, "#gantt .hovertext"))[0]


@pytest.mark.slow
def test_the_page_shows_the_numbers_of_json_and_answers_to_the_mouse(browser, tmp_path):
    subprocess.run([sys.executable, "-m", "batchsched", "example", tmp_path / "p.yaml"], check=True)
    facts = opened(browser, tmp_path / "p.yaml", tmp_path)
    for name in ("nominal", "mean", "cvar"):
        assert texts(browser, f"#{name}") == [f"{facts['cost'][name]:,.2f}"]
    for week, time in facts["all_done"].items():
        assert time[:16].replace("T", " ") in texts(browser, f"#{week}")[0]
    orders, chances = (texts(browser, f"#orders td:nth-child({n})") for n in (1, 2))
    assert dict(zip(orders, chances, strict=True)) == {
        k: f"{v:.1%}" for k, v in facts["chance_late"].items()
    }
    assert texts(browser, "#risky") == [f"{len(facts['at_risk'])} of 30"]

    first = facts["schedule"][0]
    details = hover_on_first_order(browser)
    assert first["order"] in details and first["end"][:16].replace("T", " ") in details
    for column, expected in [(1, sorted(orders)), (1, sorted(orders)[::-1])]:
        browser.find_element("css selector", f"#orders th:nth-child({column}) button").click()
        assert texts(browser, "#orders td:first-child") == expected
    browser.find_element("css selector", "#orders th:nth-child(2) button").click()
    assert texts(browser, "#orders td:nth-child(2)") == chances[::-1]
    assert len(re.findall(rb"/Type /Page\b", base64.b64decode(browser.print_page()))) == 4


@pytest.mark.slow
def test_names_stay_text_and_the_page_fits_a_phone(browser, tmp_path):
    text = json.dumps(two_orders())
    for old, new in zip(('"A"', '"U"', '"White"'), AWKWARD, strict=True):
        text = text.replace(old, json.dumps(new))
    (tmp_path / "p.yaml").write_text(yaml.safe_dump(json.loads(text)))
    phone = {"width": 380, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    opened(browser, tmp_path / "p.yaml", tmp_path)
    assert set(AWKWARD) <= set(texts(browser, "#orders td"))
    assert f"{AWKWARD[0]}: 15 of {AWKWARD[2]}" in hover_on_first_order(browser)
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    browser.refresh()
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 380
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ({"release": 5, "due": 6}, {}, {"A": "released too late"}),
        ({}, {}, {"A": "due too soon for any unit"}),
        ({"due": 4, "weight": 9}, {"due": 8}, {"B": "long cleaning before it"}),
        ({"due": 4, "weight": 9}, {"due": 4}, {"B": "waits for its only unit"}),
    ],
)
def test_why_an_order_is_at_risk(a, b, expected):
    document = two_orders()
    document["orders"] = [document["orders"][0] | a, document["orders"][1] | b]
    assert summary(result_of(plan(load_plant(document))), 0.2)["at_risk"] == expected


@pytest.mark.parametrize(
    ("unit", "settings", "expected"),
    [
        ({"time_between_failures": 3, "repair_time": 30}, {}, "its unit may break down"),
        ({}, {"batch_time_spread": 1}, "little slack after its release"),
    ],
)
def test_why_an_order_that_is_on_time_on_paper_is_at_risk(unit, settings, expected):
    document = two_orders()
    document["units"] = [{"unit": "U"} | unit]
    document["settings"] = document.get("settings", {}) | settings
    document["orders"] = [document["orders"][0] | {"release": 5, "due": 9}]
    facts = summary(result_of(plan(load_plant(document))), 0.2)
    assert facts["schedule"][0]["end"] == 9 and facts["at_risk"] == {"A": expected}


def test_a_chart_warns_once_of_letters_that_its_font_lacks(tmp_path):
    document = two_orders()
    document["orders"][0]["order"] = "白色涂料"
    schedule = plan(load_plant(document)).schedule
    with pytest.warns(InputWarning, match="svg shows them all") as caught:
        schedule.gantt(tmp_path / "chart.png")
    assert len(caught) == 1
    schedule.gantt(tmp_path / "chart.svg")
    assert "白色涂料" in (tmp_path / "chart.svg").read_text("utf-8")
