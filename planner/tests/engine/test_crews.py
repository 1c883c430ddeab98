"""A crew works while both it and the unit do. The times were worked out on paper, in hours."""

import json

import pytest
import yaml
from toolkit import at_nominal_times, with_a_unit_down

from batchsched import InputError, InputWarning, evaluate, load_plant, load_schedule
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.report.facts.stops import pauses_of

AFTERNOONS = {"crew": "C", "days": "daily", "from": "14:00", "to": "17:00"}


def kettles(*cleaning, unit=(), size=1, **tables):
    """From Monday 00:00. Each kettle needs so much cleaning, and then makes batches of 2 h."""
    names = [f"K{n + 1}" for n in range(len(cleaning))]
    return {
        "settings": {"start": "2027-03-01 00:00", "time_step": 1},
        "units": [{"unit": k, "last_product": "Old", "crew": "C"} | dict(unit) for k in names],
        "recipes": [{"product": "New", "unit": k, "batch_size": 1, "batch_time": 2} for k in names],
        "orders": [{"order": f"On {k}", "product": "New", "size": size, "unit": k} for k in names],
        "cleaning": [
            {"from": "Old", "to": "New", "unit": k, "time": time}
            for k, time in zip(names, cleaning, strict=True)
        ],
    } | tables


def down(unit, start, end):
    return {"unit": unit, "start": start, "end": end}


def only_plan(document):
    plant = load_plant(document)
    return FixedPlan(plant, tuple((unit,) for unit in range(len(plant.units))))


def ends(document):
    """On which the timetable, the engine and the checker must agree."""
    plan = only_plan(document)
    timed = [campaign.end for campaign in plan.campaigns]
    assert evaluate(plan.plant, plan, at_nominal_times(plan.plant)).completion[0].tolist() == timed
    assert plan.broken_rules() == []
    return timed


def loaded(tmp_path, document, *times):
    rows = [f"On K{n},K{n},{start},{end}" for n, (start, end) in enumerate(times, 1)]
    (path := tmp_path / "s.csv").write_text("\n".join(["order,unit,start,end", *rows]))
    return load_schedule(path, load_plant(document))


def test_a_crew_leaves_a_unit_that_stops_and_later_does_what_is_left():
    assert ends(kettles(3, 1, downtime=[down("K1", 1, 72)])) == [76, 4]


def test_a_crew_leaves_a_unit_whose_shift_ends():
    early = {"unit": "K1", "days": "daily", "from": "00:00", "to": "02:00"}
    # K1 has its third hour of cleaning on Tuesday, and its batch fits only on Wednesday.
    document = kettles(3, 1, shifts=[early])
    document["settings"]["pause"] = "between_batches"
    assert ends(document) == [50, 5]


def test_a_crew_leaves_a_unit_that_fails():
    plan = only_plan(kettles(3, 1, unit={"time_between_failures": 99, "repair_time": 9}))
    scenario = with_a_unit_down(plan.plant, 0, (1, 10))
    assert evaluate(plan.plant, plan, scenario).completion[0].tolist() == [14, 4]


def test_a_unit_that_is_back_queues_behind_those_that_have_asked_meanwhile():
    # K1 from 0 to 1, K2 to 5, K3 to 6, and K1 again to 8.
    assert ends(kettles(3, 4, 1, downtime=[down("K1", 1, 2)])) == [10, 7, 8]


def test_a_unit_that_stands_still_does_not_call_the_crew():
    assert ends(kettles(1, 3, downtime=[down("K1", 0, 2)])) == [6, 5]


def test_after_a_stop_of_all_units_the_crew_goes_on_where_it_was():
    # K2 is cleaned from 0. K1 makes a batch and needs a wash from 2, but all stop from 3 to 10.
    stop, washed = {"start": 3, "end": 10}, {"wash_every": 2, "wash_time": 1}
    document = kettles(0, 5, unit=washed, downtime=[stop])
    document["orders"][0]["size"] = 2
    assert ends(document) == [15, 14]


def test_a_crew_cleans_only_in_its_shifts_which_leave_those_of_the_units_alone():
    assert ends(kettles(2, 2, shifts=[AFTERNOONS])) == [18, 41]


def test_a_crew_that_is_large_enough_still_keeps_to_its_shifts():
    crews = [{"crew": "C", "size": 2}]
    assert ends(kettles(3, 4, shifts=[AFTERNOONS], crews=crews)) == [19, 41]


def test_a_wash_waits_for_the_crews_shift():
    washed = {"wash_every": 2, "wash_time": 1}
    assert ends(kettles(0, unit=washed, size=2, shifts=[AFTERNOONS])) == [17]


def test_a_sunday_night_shift_meets_a_unit_on_monday_morning():
    night = {"crew": "C", "days": "Sun", "from": "22:00", "to": "07:00"}
    days = {"days": "Mon-Fri", "from": "06:00", "to": "22:00"}
    assert ends(kettles(2, shifts=[night, days])) == [168 + 9]


def test_the_horizon_leaves_time_for_a_crew_that_seldom_works():
    one_hour = {"crew": "C", "days": "Mon", "from": "00:00", "to": "01:00"}
    assert ends(kettles(20, shifts=[one_hour])) == [19 * 168 + 3]


def test_a_crew_whose_shifts_never_meet_a_units_is_refused():
    mornings = {"unit": "K2", "days": "daily", "from": "06:00", "to": "14:00"}
    with pytest.raises(InputError, match='crew "C" is never at work .* with "K2", and'):
        load_plant(kettles(1, 1, shifts=[mornings, AFTERNOONS]))


def test_a_schedule_that_cleans_while_the_crew_is_off_duty_is_refused(tmp_path):
    with pytest.raises(InputError, match='since the crew "C" works only in its shifts'):
        loaded(tmp_path, kettles(3, shifts=[AFTERNOONS]), (16, 18))


def test_a_schedule_that_washes_while_the_crew_is_off_duty_is_refused(tmp_path):
    document = kettles(0, unit={"wash_every": 2, "wash_time": 1}, size=2, shifts=[AFTERNOONS])
    with pytest.raises(InputError, match='crew "C" leave too little time to wash "K1"'):
        loaded(tmp_path, document, (0, 16))


def test_a_schedule_that_asks_too_much_of_one_shift_is_refused(tmp_path):
    with pytest.raises(InputError, match='the crew "C" cannot clean'):
        loaded(tmp_path, kettles(2, 2, shifts=[AFTERNOONS]), (17, 19), (38, 40))


def test_a_schedule_may_have_the_crew_serve_in_another_order(tmp_path):
    document = kettles(3, 1, downtime=[down("K1", 1, 72)])
    with pytest.warns(InputWarning, match="starts later than this"):
        loaded(tmp_path, document, (75, 77), (1, 3))


def test_a_schedule_in_which_the_crew_stays_through_a_stop_still_loads(tmp_path):
    schedule = loaded(tmp_path, kettles(3, 1, downtime=[down("K1", 1, 72)]), (74, 76), (75, 77))
    assert evaluate(schedule.plant, schedule).completion[0].tolist() == [76, 4]


def test_a_report_shows_each_turn_of_the_crew_and_the_waits_between():
    plan = only_plan(kettles(3, 4, downtime=[down("K1", 1, 2)]))
    assert [[pause[:3] for pause in own] for own in pauses_of(plan)] == [
        [("cleaning", 0, 1), ("crew_wait", 2, 5), ("cleaning", 5, 7)],
        [("crew_wait", 0, 1), ("cleaning", 1, 5)],
    ]


def test_check_shows_a_crews_shifts(run, tmp_path):
    night = {"crew": "C", "days": "Sat, Sun", "from": "22:00", "to": "02:00"}
    (tmp_path / "p.yaml").write_text(yaml.safe_dump(kettles(1, shifts=[AFTERNOONS, night])))
    shown = "It works 29 hours a week: daily from 14:00 to 17:00; Sat, Sun from 22:00 to 02:00"
    assert shown in run("check p.yaml")[1]
    (crew,) = json.loads(run("check p.yaml --json")[1])["crews"]
    assert crew["shifts"][1] == {"days": ["Sat", "Sun"], "from": "22:00", "to": "02:00"}
