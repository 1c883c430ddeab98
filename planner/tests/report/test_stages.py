"""The summary, the reasons and the chart of plants with stages, waits, washes and crews."""

import pytest
from risky_plants import quietly
from small_plans import DAY_SHIFTS, MONDAY, facts_of, plan_of
from staged_plans import in_turn, mix_and_fill, one_crew

from batchsched_planner.report.causes.delays import usual_batch_times
from batchsched_planner.report.facts import fits
from batchsched_planner.report.facts.stages import unit_groups
from batchsched_planner.report.facts.stops import pauses_of
from batchsched_planner.report.facts.unit_time import unit_time
from batchsched_planner.schedule import schedule_of

WASHED = {"wash_every": 10, "wash_time": 3}
SHIFTS = {"shifts": DAY_SHIFTS, "settings": {"time_step": 1, "start": MONDAY}}


def test_the_summary_counts_orders_with_their_wait():
    # The filling ends at 7, 12 and 17.
    facts = facts_of(in_turn(mix_and_fill(orders=[{"due": 14}] * 3, filling={"wait_after": 3})))
    assert facts["chance_late"] == {"A": 0, "B": 1, "C": 1}
    assert facts["likely_end"] == {"A": [10, 10], "B": [15, 15], "C": [20, 20]}
    assert (facts["expected_late_orders"], list(facts["at_risk"])) == (2, ["B", "C"])
    assert "(stage" not in repr(facts)


def test_an_order_is_finished_only_after_its_last_stage_and_its_hold():
    document = mix_and_fill(orders=[{"due": 9}, {"due": 11}], filling={"wait_after": 3})
    reported = [(0, 1, 0, 2), (2, 1, 2, 4), (1, 0, 2, 7)]
    on_hold, facts = (facts_of(in_turn(document, reported, now)) for now in (8, 10))
    assert (on_hold["finished_late"], facts["finished_late"]) == ([], ["A"])
    assert on_hold["at_risk"]["A"] == "has begun too late on F"
    assert facts["at_risk"] == {"B": "too little time is left for the rest"}


def test_washes_lie_where_they_fall_due_and_count_as_cleaning():
    # A is filled from 8 to 31, with a wash after two of its four batches. B needs one first.
    plan = in_turn(mix_and_fill(orders=[{"size": 4}, {}], filler=WASHED))
    assert pauses_of(plan)[:2] == [[("wash", 18, 21, True)], [("wash", 31, 34, False)]]
    facts = facts_of(plan)
    assert facts["cleaning"] == 6
    assert facts["unit_time"]["F"] == pytest.approx(
        {"work": 25 / 39, "cleaning": 6 / 39, "idle": 8 / 39}
    )


@pytest.mark.parametrize("crew", [{}, {"crew": "Day"}])
def test_running_work_shows_its_washes_to_come(crew):
    tables = {"crews": [{"crew": "Day"}]} if crew else {}
    document = mix_and_fill(orders=[{"size": 5}], filler=WASHED | crew, **tables)
    plan = in_turn(document, [(0, 1, 0, 10), (1, 0, 10, None)], 11)
    assert pauses_of(plan)[0] == [("wash", 20, 23, True), ("wash", 33, 36, True)]
    assert unit_time(plan)["F"]["work"] == pytest.approx(24 / 30)


def test_a_wash_pauses_over_a_break():
    document = mix_and_fill(1, 2, [{"size": 2}], filler={"wash_every": 2, "wash_time": 6}, **SHIFTS)
    assert pauses_of(in_turn(document))[0] == [("wash", 12, 16, True), ("wash", 32, 34, True)]


def test_the_wait_for_the_crew_is_not_idling():
    plan = one_crew(work=2, cleaning=4)
    assert pauses_of(plan)[1] == [("crew_wait", 0, 4, False), ("cleaning", 4, 8, False)]
    shares = {"work": 2 / 14, "cleaning": 4 / 14, "crew_wait": 4 / 14, "idle": 4 / 14}
    assert unit_time(plan)["U2"] == pytest.approx(shares)


def test_units_are_grouped_in_the_order_of_the_routes():
    steps = [("Short", "Mix", "M"), ("Short", "Fill", "F"), ("Long", "Mix", "M")]
    steps += [("Long", "Mix", "X"), ("Long", "Dry", "X"), ("Long", "Dry", "D")]
    steps += [("Long", "Fill", "F")]
    document = {
        "units": [{"unit": unit} for unit in "SFDXM"],
        "recipes": [
            {"product": product, "stage": stage, "unit": unit, "batch_size": 1, "batch_time": 1}
            for product, stage, unit in steps
        ],
        "orders": [{"order": name, "product": name, "size": 1} for name in ("Short", "Long")],
    }
    assert [(group.title, group.units) for group in unit_groups(quietly(document))] == [
        ("Stage Mix", [4]),
        ("Stages Mix and Dry", [3]),
        ("Stage Dry", [2]),
        ("Stage Fill", [1]),
        ("Other units", [0]),
    ]


def test_the_chart_names_stages_orders_and_its_marks(tmp_path):
    document = mix_and_fill(
        orders=[{}, {"after": "A", "size": 2}],
        mixing={"stage": "$Mix$", "wait_after": 1},
        filler=WASHED | {"crew": "Day"},
        crews=[{"crew": "Day"}],
    )
    schedule_of(in_turn(document)).gantt(tmp_path / "chart.svg")
    text = (tmp_path / "chart.svg").read_text()
    marks = "wash", "Crew Day", "on hold", "on to the next stage"
    for words in ("Stage $Mix$", "Stage Fill", *marks, "on to an order that is after it"):
        assert f">{words}<" in text
    assert text.count(">A<") == 2
    assert "(stage" not in text and "waiting for the crew" not in text
    schedule_of(one_crew(work=2, cleaning=4)).gantt(tmp_path / "queue.svg")
    assert ">waiting for the crew<" in (tmp_path / "queue.svg").read_text()


def test_one_unit_keeps_the_risks_and_the_history_of_its_stages_apart():
    risks = {"mixing": {"off_spec": 0.1}, "filling": {"unit": "M", "off_spec": 0.2}}
    stated = fits.stated_risks(quietly(mix_and_fill(**risks)))["off_spec"]
    assert [(each["stage"], each["chance"]) for each in stated] == [("Mix", 0.1), ("Fill", 0.2)]
    assert fits.named(stated[:1]) == '"White" at stage "Mix" on "M"'

    history = [{"product": "White", "unit": "M", "stage": "Fill", "time": 3}] * 12
    document = mix_and_fill(orders=[{}], filling={"unit": "M"}, history=history)
    plant = plan_of(document, ((), (0, 1))).plant
    assert usual_batch_times(plant).tolist() == [2, 3]
