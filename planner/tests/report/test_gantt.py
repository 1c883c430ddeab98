"""The static charts."""

import re

import numpy as np
import pytest
from matplotlib import dates
from matplotlib.figure import Figure
from small_plans import DAY_SHIFTS, MONDAY, line, plan_of
from staged_plans import in_turn, mix_and_fill

from batchsched_planner.model.clock import shown
from batchsched_planner.report.charts import bar_labels
from batchsched_planner.report.charts.bar_labels import Label, fitted
from batchsched_planner.report.charts.chart_axes import on_axis
from batchsched_planner.report.charts.fit_chart import short_names
from batchsched_planner.report.charts.gantt import draw_gantt, gantt_pixels
from batchsched_planner.report.charts.gantt_marks import draw_timeline
from batchsched_planner.report.timeline import timeline_of
from batchsched_planner.schedule import schedule_of

LONG_NAMES = [f"Stainless steel reactor {number} in the north hall" for number in (1, 2, 3)]


def texts(schedule, folder):
    schedule_of(schedule).gantt(folder / "chart.svg")
    return re.findall(r">([^<>]+)</text>", (folder / "chart.svg").read_text("utf-8"))


def test_a_weekend_is_not_hatched_as_cleaning():
    # A ends on Friday at 15:00.
    a, settings = {"release": "2027-03-05 11:00"}, {"start": MONDAY}
    schedule = plan_of(line(a, cleaning=3, settings=settings, shifts=DAY_SHIFTS))
    hatched = [mark for mark in timeline_of(schedule).marks if mark.kind == "cleaning"]
    assert [(mark.start, mark.end) for mark in hatched] == [(111, 112), (176, 178)]


def test_a_replanned_chart_names_now_and_each_status(tmp_path):
    schedule = plan_of(line(settings={"start": MONDAY}), ((),), [(0, 0, 0, 4), (1, 0, 4, None)], 6)
    found = texts(schedule, tmp_path)
    assert {"now: Mon 2027-03-01 06:00", "ended (pale)", "running (underlined)"} <= set(found)
    assert "A White B Black" in " ".join(found)


def test_the_parts_of_an_order_differ_by_status_and_only_the_last_is_late():
    document = line({"due": 1, "size": 2})
    schedule = plan_of(document, ((1,),), [(0, 0, 5, None)], 6, parts=[(0, 0, 0, 4, 1)])
    axes = Figure().subplots()
    draw_timeline(axes, schedule.plant, timeline_of(schedule))
    bars, late, running = axes.collections[:3]
    assert bars.get_facecolor()[0].sum() > bars.get_facecolor()[1].sum()
    for marks in (late, running):
        assert [path.vertices[0, 0] for path in marks.get_paths()] == [5]


def test_a_bar_shows_its_product_where_there_is_room():
    label = Label("A101", "A101", "White gloss", "black")
    assert fitted(label, 80, 30, 8) == ([("A101", 8), ("White gloss", 7)], False)
    assert fitted(label, 27, 30, 8) == ([("A101", 8)], False)
    assert fitted(label, 6, 30, 8) == ([("A101", 6)], True)


def test_long_names_of_units_stay_distinct(tmp_path):
    document = line()
    document["units"] += [{"unit": name} for name in LONG_NAMES]
    found = " ".join(texts(plan_of(document, ((0, 1), (), (), ())), tmp_path))
    assert all(name in found for name in LONG_NAMES)
    short = short_names(LONG_NAMES, 20).values()
    assert len(set(short)) == 3 and max(map(len, short)) <= 22


def test_time_runs_on_evenly_when_the_clocks_go_back(tmp_path):
    schedule = plan_of(line(settings={"start": "2027-10-31 00:00 Europe/Berlin"}))
    places = on_axis(schedule.plant, range(8))
    assert np.diff(places) == pytest.approx([1 / 24] * 7)
    assert places[7] == pytest.approx(dates.date2num(shown(schedule.plant, 7)), abs=1e-8)
    assert "Local time. The clocks go back from CEST to CET." in texts(schedule, tmp_path)


def test_the_number_of_marks_does_not_grow_with_the_orders():
    """This is what keeps the chart of a large plant quick."""
    counts = []
    for orders in (2, 200):
        document = line(cleaning=1)
        rows = document["orders"] * (orders // 2)
        document["orders"] = [row | {"order": f"O{n}", "due": 9} for n, row in enumerate(rows)]
        schedule, axes = plan_of(document, (tuple(range(orders)),)), Figure().subplots()
        draw_gantt(axes, schedule.plant, schedule.campaigns)
        counts.append(len(axes.get_children()))
    assert counts[0] == counts[1]


def test_names_that_are_drawn_as_shapes_lie_where_the_text_would(monkeypatch):
    schedule = plan_of(line({"order": "A $1"}))

    def picture():
        return gantt_pixels(schedule.plant, schedule.campaigns).sum(axis=2)

    as_text = picture()
    monkeypatch.setattr(bar_labels, "MOST_AS_TEXT", 0)
    as_shapes = picture()
    monkeypatch.setattr(bar_labels, "_stamp", lambda *_: None)
    blank = picture()
    text, shapes = (np.argwhere(each != blank) for each in (as_text, as_shapes))
    for edge in (np.min, np.max):
        assert edge(shapes, axis=0) == pytest.approx(edge(text, axis=0), abs=3)


def test_a_product_keeps_its_colour_when_the_order_book_changes():
    today, tomorrow = line(), line()
    tomorrow["orders"] = [tomorrow["orders"][1], {"order": "C", "product": "White", "size": 1}]
    alone = line() | {"orders": today["orders"][1:]}
    plans = plan_of(today), plan_of(tomorrow), plan_of(alone, ((0,),))
    colours = [{bar.product: bar.colour for bar in timeline_of(each).bars} for each in plans]
    assert colours[0] == colours[1] and colours[0]["White"] != colours[0]["Black"]
    assert colours[2] == {"Black": colours[0]["Black"]}


def test_of_many_lines_between_stages_only_those_of_orders_at_risk_are_drawn():
    def drawn(orders, at_risk):
        document = mix_and_fill()
        document["orders"] = [{"order": n, "product": "White", "size": 1} for n in range(orders)]
        timeline = timeline_of(in_turn(document), at_risk)
        return [timeline.bars[link.later].name for link in timeline.links if link.is_drawn]

    assert drawn(3, ["1"]) == ["0", "1", "2"]
    assert drawn(40, ["7", "30"]) == ["7", "30"]
    assert drawn(40, [str(n) for n in range(30)]) == []
