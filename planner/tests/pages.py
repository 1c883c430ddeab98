"""The page of `plan --report`, as the tests in a browser see it."""

import base64
import json
import os
import shutil
import subprocess

import pytest
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from batchsched_planner.report.web_page.page import save_page
from batchsched_planner.search.result import PlanResult

WIDE = {"width": 1300, "height": 900, "deviceScaleFactor": 1, "mobile": False}
PHONE = {"width": 360, "height": 740, "deviceScaleFactor": 1, "mobile": True}
on_both_screens = pytest.mark.parametrize("screen", [WIDE, PHONE], ids=["wide", "phone"])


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
        return self.each(rows, "[...e.cells].map(c => c.textContent.trim().replace(/\\s+/g, ' '))")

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

    def sheets(self):
        """The words on each printed sheet."""
        if not shutil.which("pdftotext"):
            assert not os.environ.get("NEEDS_BROWSER"), "Install poppler-utils."
            pytest.skip("needs pdftotext")
        text = subprocess.check_output(["pdftotext", "-raw", "-", "-"], input=self.printed())
        return [" ".join(sheet.split()) for sheet in text.decode().split("\f")[:-1]]

    def choose_list(self, name):
        Select(self.find("#list-choice")).select_by_visible_text(name)

    def search(self, words):
        self.find("#search").clear()
        self.find("#search").send_keys(words)


def saved(folder, schedule, *moves):
    """`moves` are the number moved, the moves and their gain."""
    result = PlanResult(schedule, 0.0, schedule.tested, False, *(moves or [None]))
    save_page(folder / "page.html", result, 0.2)
    return folder / "page.html"
