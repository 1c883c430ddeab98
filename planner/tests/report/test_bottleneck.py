"""What holds a plant back, on plans whose critical chain is known by hand."""

import pytest
from multi_stage_plants import multi_stage_plant, random_sequences
from small_plans import DAY_SHIFTS, MONDAY, facts_of, line, plan_of
from staged_plans import in_turn, mix_and_fill, one_crew

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.report.facts.bottleneck import bottleneck
from batchsched_planner.report.facts.critical_chain import critical_links
from batchsched_planner.report.facts.unit_time import unit_time


def held_by(plan):
    return bottleneck(plan, unit_time(plan))


def column(found, key):
    return {row["name"] or row["kind"]: row[key] for row in found["shares"]}


@pytest.mark.parametrize(("mix", "fill", "slow"), [(2, 5, "Fill"), (5, 2, "Mix")])
def test_the_slow_stage_is_named(mix, fill, slow):
    found = held_by(in_turn(mix_and_fill(mix, fill)))
    assert (found["kind"], found["name"]) == ("stage", slow)
    assert sorted(column(found, "share").values()) == pytest.approx([2 / 17, 15 / 17])
    assert column(found, "load") == pytest.approx({"Mix": 3 * mix / 17, "Fill": 3 * fill / 17})
    assert found["sentence"].startswith(f'Stage "{slow}" holds the plant back: it takes 88% of')


def test_stages_of_one_speed_share_the_chain():
    found = held_by(in_turn(mix_and_fill(3, 3)))
    assert column(found, "share") == pytest.approx({"Mix": 0.5, "Fill": 0.5})
    assert "hold the plant back alike" in found["sentence"]


def test_a_crew_that_units_queue_for_is_named():
    found = held_by(one_crew(work=2, cleaning=4))  # The cleanings end at 4, 8 and 12.
    assert (found["kind"], found["name"], found["gain_of_one_more"]) == ("crew", "Day", 4)
    assert column(found, "share") == pytest.approx({"U1": 0, "U2": 0, "U3": 2 / 14, "Day": 12 / 14})
    assert column(found, "load")["Day"] == pytest.approx(12 / 14)
    assert found["sentence"].endswith("the same plan would end 4 h sooner.")


@pytest.mark.parametrize(("work", "cleaning", "size", "share"), [(20, 1, 1, 3 / 23), (2, 4, 3, 0)])
def test_a_crew_that_is_quick_or_large_enough_is_not(work, cleaning, size, share):
    found = held_by(one_crew(work, cleaning, size))
    assert found["kind"] == "unit"
    assert column(found, "share")["Day"] == pytest.approx(share)


def test_a_unit_that_serves_both_stages_is_named():
    found = held_by(plan_of(mix_and_fill(filling={"unit": "M"}), ((), tuple(range(6)))))
    assert found["sentence"].startswith('Unit "M" holds the plant back: it takes 100%')


def test_a_wait_or_a_release_is_blamed_on_no_stage():
    found = held_by(in_turn(mix_and_fill(mixing={"wait_after": 83})))
    assert column(found, "share") == pytest.approx({"Mix": 0.02, "Fill": 0.15, "wait_after": 0.83})
    assert found["sentence"].startswith("No stage, unit or crew holds")
    found = held_by(in_turn(mix_and_fill(orders=[{}, {"release": 93}])))
    assert column(found, "share") == pytest.approx({"Mix": 0.02, "Fill": 0.05, "release": 0.93})


def test_a_night_counts_for_no_stage():
    settings = {"time_step": 1, "start": MONDAY}
    found = held_by(in_turn(mix_and_fill(4, 2, shifts=DAY_SHIFTS, settings=settings)))
    assert column(found, "share") == pytest.approx({"Mix": 12 / 14, "Fill": 2 / 14})


def test_the_past_does_not_count():
    document = mix_and_fill(9, 2, [{}])
    assert column(held_by(in_turn(document, [(0, 1, 0, None)], 8)), "share") == pytest.approx(
        {"Mix": 1 / 3, "Fill": 2 / 3}
    )
    assert held_by(in_turn(document, [(0, 1, 0, 9), (1, 0, 9, 11)], 12)) is None


def test_a_plant_without_these_rules_has_no_such_entry():
    assert "bottleneck" not in facts_of(plan_of(line()))


def test_the_chain_has_no_gap_on_any_plan():
    for seed in range(40):
        plant = multi_stage_plant(seed)
        plan = FixedPlan(plant, random_sequences(plant, seed))
        length = sum(link.share * (link.end - link.start) for link in critical_links(plan))
        assert length == pytest.approx(max(map(plan.completion, plan.campaigns)))
