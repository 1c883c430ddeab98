"""What holds a plant back. The savings were worked out on paper, in hours."""

import copy

import pytest
from multi_stage_plants import multi_stage_plant, random_sequences
from small_plans import DAY_SHIFTS, MONDAY, facts_of, line, plan_of
from staged_plans import in_turn, mix_and_fill, one_crew

from batchsched import what_if
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.report.facts import relief
from batchsched_planner.report.facts.bottleneck import MOST_CANDIDATES, bottleneck
from batchsched_planner.report.facts.unit_time import unit_time
from batchsched_planner.schedule import fixed_plan_of


def held_by(plan):
    return bottleneck(plan, unit_time(plan))


def column(found, key):
    return {row["name"]: row[key] for row in found["shares"]}


def kettles(count, due=None, **tables):
    """Each is cleaned by the one crew for 4 h, and then makes an order of its own in 5 h."""
    units = [f"K{n + 1}" for n in range(count)]
    order = {"product": "White", "size": 1, "due": due}
    return {
        "settings": {"time_step": 1, "start": MONDAY},
        "units": [{"unit": unit, "crew": "Day", "last_product": "Black"} for unit in units],
        "crews": [{"crew": "Day", "size": 1}],
        "recipes": [{"product": "White", "unit": units, "batch_size": 1, "batch_time": 5}],
        "orders": [order | {"order": f"For {unit}", "unit": unit} for unit in units],
        "cleaning": [{"from": "Black", "to": "White", "time": 4}],
    } | tables


def with_a_late_release():
    document = kettles(5, due=9)
    last = {"order": "Last", "product": "White", "size": 1, "unit": "K1", "release": 100}
    return document | {"settings": {"time_step": 1}, "orders": [*document["orders"], last]}


@pytest.mark.parametrize(("mix", "fill", "slow"), [(2, 5, "Fill"), (5, 2, "Mix")])
def test_the_slow_stage_is_named(mix, fill, slow):
    found = held_by(in_turn(mix_and_fill(mix, fill)))  # Three slow batches count, and one quick.
    assert (found["kind"], found["name"]) == ("stage", slow)
    assert list(column(found, "saving").values()) == pytest.approx([3, 0.4])
    assert list(column(found, "share").values()) == pytest.approx([3 / 17, 0.4 / 17])
    assert column(found, "load") == pytest.approx({"Mix": 3 * mix / 17, "Fill": 3 * fill / 17})
    assert found["sentence"].startswith(
        f'Stage "{slow}" holds the plant back. If it were 25% faster, the same plan would save '
        "3.00 hours, with"
    )


def test_a_late_release_does_not_hide_a_crew_that_makes_orders_late():
    """The five end at 9, 13, 17, 21 and 25, so four are late by 40 in all. With two cleaners
    they end at 9, 9, 13, 13 and 17, and three are late by 16. All is done at 105 either way."""
    found = held_by(plan_of(with_a_late_release(), ((0, 5), (1,), (2,), (3,), (4,))))
    assert (found["kind"], found["name"], found["gain_of_one_more"]) == ("crew", "Day", 0)
    assert found["shares"][0] == {
        "kind": "crew",
        "name": "Day",
        "relief": "larger by one",
        "saving": 24,
        "share": pytest.approx(24 / 145),
        "fewer_late_orders": 1,
        "load": pytest.approx(20 / 105),
    }
    assert [row["saving"] for row in found["shares"][1:]] == [1] * 5
    assert "24.00 hours, with fewer late orders to expect: 3.00 against 4.00." in found["sentence"]


def test_a_release_far_off_does_not_make_a_saving_look_small():
    orders = [{"due": 7}, {"due": 7}, {"release": 1000}]
    assert held_by(in_turn(mix_and_fill(orders=orders)))["name"] == "Fill"


def changed(document, table, names, **cells):
    document = copy.deepcopy(document)
    for row in document[table]:
        if row[table.removesuffix("s")] in names:
            row.update(cells)
    return document


def savings_by_what_if(*documents):
    first, *others = what_if(*(plan_of(each).plant for each in documents)).results
    return held_by(fixed_plan_of(first.schedule)), [-each.difference.mean for each in others]


def test_what_if_agrees_on_a_crew():
    document = with_a_late_release()
    found, savings = savings_by_what_if(document, changed(document, "crews", ["Day"], size=2))
    assert [column(found, "saving")["Day"]] == savings == [24]


def test_what_if_agrees_on_stages_at_uncertain_times():
    document = mix_and_fill(
        orders=[{"due": 8}, {"due": 12}, {"due": 16}],
        mixing={"batch_time_std": 0.5},
        filling={"batch_time_std": 1},
        settings={"time_step": 0.1},
    )
    faster = [changed(document, "units", [unit], efficiency="125%") for unit in "FM"]
    found, savings = savings_by_what_if(document, *faster)
    assert list(column(found, "saving")) == ["Fill", "Mix"]
    assert list(column(found, "saving").values()) == pytest.approx(savings, rel=0.1)
    assert found["name"] == "Fill"
    assert "95% interval" in found["sentence"]


def test_stages_of_one_speed_are_alike():
    found = held_by(in_turn(mix_and_fill(5, 5)))
    assert (found["kind"], found["name"]) == (None, None)
    assert column(found, "saving") == {"Mix": 1, "Fill": 1}
    assert 'stands out: stage "Mix" and stage "Fill" matter alike.' in found["sentence"]


def test_a_lead_that_comes_of_just_missing_a_shift_is_not_named():
    """Mixing takes 5 h, so its last hour waits for the next day, and the order ends at 45. A faster
    mixer makes that 37. But a slower mixer makes it only 46, and a slower filler 60."""
    shifts = [
        {"unit": "M", "days": "daily", "from": "10:00", "to": "14:00"},
        {"unit": "F", "days": "daily", "from": "11:00", "to": "22:00"},
    ]
    settings = {"time_step": 1, "start": "2027-03-01 00:00", "pause": "anywhere"}
    found = held_by(in_turn(mix_and_fill(5, 10, [{}], shifts=shifts, settings=settings)))
    assert column(found, "saving") == {"Mix": 8, "Fill": 2}
    assert found["name"] is None
    assert 'stage "Mix" may lead only in this plan' in found["sentence"]


def test_a_lead_that_is_a_small_part_of_the_cost_is_not_named():
    found = held_by(in_turn(mix_and_fill(mixing={"wait_after": 83})))
    assert column(found, "share") == pytest.approx({"Fill": 0.03, "Mix": 0.004})
    assert found["name"] is None


def test_units_that_end_together_help_only_together():
    found = held_by(one_crew(work=5, cleaning=4, size=3))
    assert found["name"] is None
    assert set(column(found, "saving").values()) == {0}
    assert "all units faster at once, the same plan would save 1.00 hours" in found["sentence"]


def test_nothing_is_named_where_a_wait_takes_nearly_all_the_time():
    found = held_by(in_turn(mix_and_fill(mixing={"wait_after": 983})))
    assert found["sentence"].endswith("no single relief would save this plan much.")


def test_a_crew_that_units_queue_for_is_named():
    found = held_by(one_crew(work=2, cleaning=4))  # The cleanings end at 4, 8 and 12.
    assert (found["kind"], found["name"], found["gain_of_one_more"]) == ("crew", "Day", 4)
    assert column(found, "load")["Day"] == pytest.approx(12 / 14)


def test_a_crew_with_short_hours_gets_longer_ones():
    document = kettles(1, shifts=[{"crew": "Day", "days": "daily", "from": "14:00", "to": "18:00"}])
    document["settings"]["start"] = "2027-03-01 00:00"
    found = held_by(plan_of(document, ((0,),)))
    assert (found["name"], found["gain_of_one_more"]) == ("Day", 0)
    assert column(found, "relief")["Day"] == "on duty whenever its units are"
    assert column(found, "saving")["Day"] == 14


def test_a_unit_that_serves_both_stages_is_named():
    found = held_by(plan_of(mix_and_fill(filling={"unit": "M"}), ((), tuple(range(6)))))
    assert (found["kind"], found["name"]) == ("unit", "M")
    assert column(found, "saving")["M"] == pytest.approx(21 / 5)


def test_batches_of_one_step_are_made_faster_too():
    found = held_by(in_turn(mix_and_fill(1, 1, [{"size": 7}], filling={"batch_size": 7})))
    assert column(found, "saving") == pytest.approx({"Mix": 7 / 5, "Fill": 1 / 5})


def test_a_faster_batch_needs_less_room_in_a_shift():
    """Two batches of 5 h do not fit in a shift of 8 h, and two of 4 h do."""
    settings = {"time_step": 1, "start": MONDAY, "pause": "between_batches"}
    shifts = [shift | {"unit": "M"} for shift in DAY_SHIFTS]
    found = held_by(in_turn(mix_and_fill(5, 1, [{}, {}], shifts=shifts, settings=settings)))
    assert column(found, "saving")["Mix"] == 24 + 5 - 8


def test_work_that_has_begun_is_not_relieved():
    document = mix_and_fill(10, 5, [{}])
    found = held_by(in_turn(document, [(0, 1, 0, None)], 2))
    assert column(found, "saving") == {"Fill": 1, "Mix": 0}
    assert held_by(in_turn(document, [(0, 1, 0, 10), (1, 0, 10, 15)], 16)) is None


def test_of_many_units_only_the_busiest_are_tried():
    document = kettles(30)
    document["orders"][20]["size"] = 100
    found = held_by(plan_of(document, tuple((order,) for order in range(30))))
    assert (found["name"], len(found["shares"])) == ("K21", MOST_CANDIDATES)


def test_the_result_repeats_and_is_measured_once(monkeypatch):
    document = mix_and_fill(mixing={"batch_time_std": 0.5})
    found = held_by(plan := in_turn(document))
    assert held_by(in_turn(document)) == found
    monkeypatch.delattr(relief, "best_relief")
    assert held_by(plan) == found


def test_a_plant_without_these_rules_has_no_such_entry():
    assert "bottleneck" not in facts_of(plan_of(line()))


def test_times_that_are_not_changed_save_nothing_on_any_plan():
    for seed in range(10):
        plant = multi_stage_plant(seed)
        plan, units = FixedPlan(plant, random_sequences(plant, seed)), [*range(len(plant.units))]
        scenarios = plan.tested._scenarios
        assert relief.retimed(plan, scenarios, units, 1).mean == plan.tested.mean
        faster = relief.retimed(plan, scenarios, units, relief.FASTER)
        assert faster.finished.sum() >= plan.tested.finished.sum()
        assert held_by(plan)["sentence"]
