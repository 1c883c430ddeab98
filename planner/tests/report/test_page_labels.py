"""How the page names times, orders and the plan. These need no browser."""

import re

import pytest
from hypothesis import given, settings, strategies
from plants import two_orders
from small_plans import line, plan_of

from batchsched import InputWarning, load_plant, plan
from batchsched_planner.report.labels import crew_text, initials, short_names, step_text
from batchsched_planner.report.web_page.page import save_page
from batchsched_planner.search.result import PlanResult

pytestmark = pytest.mark.effort(0.05)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["A101", "White matt"], ["A101", "White matt"]),
        (["Order 17 for Smith", "Order 18 for Smith"], ["…17…", "…18…"]),
        (["SO-2027-0001", "SO-2027-0002"], ["…0001", "…0002"]),
        (["Paint red matt", "Paint red silk", "Paint blue matt"], ["…red matt", "…silk", "…blue…"]),
        (["north then south", "south then north"], ["north then south", "south then north"]),
        (["-----------", "+++++++++++"], ["-----------", "+++++++++++"]),
    ],
)
def test_a_long_name_is_cut_down_to_what_sets_it_apart(names, expected):
    assert list(short_names(names).values()) == expected


@settings(derandomize=True)
@given(strategies.sets(strategies.text("ab1 -…", min_size=1, max_size=16), max_size=20))
def test_no_two_names_share_a_short_one(names):
    short = short_names(names)
    assert len(set(short.values())) == len(names)
    assert all(0 < len(short[name]) <= len(name) for name in names)


@pytest.mark.parametrize(
    ("start", "steps", "expected"),
    [
        (None, 1, "20 min"),
        (None, -4, "-1 h 20 min"),
        (None, 4.5, "1.5 h"),
        ("2027-10-31 01:00", 6, "Sun 2027-10-31 03:00"),
        ("2027-10-31 01:00 Europe/Berlin", 5, "Sun 2027-10-31 02:40 CEST"),
        ("2027-10-31 01:00 Europe/Berlin", 6, "Sun 2027-10-31 02:00 CET"),
        ("2027-10-31 01:00 Europe/Berlin", 9, "Sun 2027-10-31 03:00"),
        ("2027-03-28 01:00 Europe/Berlin", 3, "Sun 2027-03-28 03:00"),
    ],
)
def test_a_time_has_its_unit_or_is_on_the_plants_clock(start, steps, expected):
    plant = load_plant(line(settings={"time_step": "20 min", "start": start}))
    assert step_text(plant, steps) == expected


def test_a_plans_code_repeats_and_changes_with_the_schedule(tmp_path):
    codes = []
    for sequence in [(0, 1), (0, 1), (1, 0)]:
        schedule = plan_of(line(), [sequence])
        save_page(tmp_path / "p.html", PlanResult(schedule, 8, schedule.tested, False, None), 0.2)
        codes += re.findall(r"<title>Plan (\w{6}):", (tmp_path / "p.html").read_text("utf-8"))
    assert codes[0] == codes[1] != codes[2]


def test_a_chart_warns_once_of_letters_that_its_font_lacks(tmp_path):
    document = two_orders()
    document["orders"][0]["order"] = "白色涂料"
    schedule = plan(load_plant(document)).schedule
    with pytest.warns(InputWarning, match="svg shows them all") as caught:
        schedule.gantt(tmp_path / "chart.png")
    assert len(caught) == 1
    schedule.gantt(tmp_path / "chart.svg")
    assert "白色涂料" in (tmp_path / "chart.svg").read_text("utf-8")


def test_units_go_by_their_initials_only_if_those_tell_them_apart():
    assert list(initials(["Dissolver 4", "Jar line"]).values()) == ["D4", "Jar line"]
    assert list(initials(["Mixer 1", "Mill 1"]).values()) == ["Mixer 1", "Mill 1"]


def test_a_crew_is_called_a_crew_once():
    assert [crew_text(name) for name in ("Day", "Wet crew")] == ["crew Day", "Wet crew"]
