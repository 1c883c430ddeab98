"""Deadlines are kept by chance, by `plan` and by the schedulers that react."""

import copy
import warnings

import pytest
from deadline_plants import TRUCK, least_cost_by_chance, risky_plant

import batchsched
from batchsched import InputError, InputWarning, draw_scenarios, evaluate, load_plant, plan

pytestmark = pytest.mark.effort(0.05)


def truck(deadline=12, **settings):
    document = copy.deepcopy(TRUCK)
    document["orders"][0]["deadline"] = deadline
    document["settings"] |= settings
    return load_plant(document)


def turn_of_the_truck(result):
    return [row["order"] for row in result.schedule.rows()].index("Truck")


@pytest.mark.parametrize(("chance", "turn"), [(0.95, 1), (1, 1), (0.25, 2)])
def test_the_truck_runs_as_late_as_is_safe(chance, turn):
    """Two batches take at most 12. Three take 12 or less in 20 of their 64 ways."""
    with warnings.catch_warnings(action="error"):
        assert turn_of_the_truck(plan(truck(deadline_chance=chance), seconds=0.1)) == turn


def test_a_deadline_out_of_reach_is_come_near_and_warned_of():
    """Even the first batch takes more than 5 hours one time in four."""
    with pytest.warns(InputWarning, match=r'"Truck" misses its deadline in 2\d.\d%'):
        assert turn_of_the_truck(plan(truck(deadline=5), seconds=0.1)) == 0


@pytest.mark.slow
def test_an_unsafe_schedule_is_not_kept():
    bold = plan(truck(deadline_chance=0.25), seconds=0.1).schedule
    assert turn_of_the_truck(plan(truck(), keep=bold, seconds=0.1)) == 1


@pytest.mark.parametrize(
    "seed", [30, *(pytest.param(n, marks=pytest.mark.slow) for n in range(31, 40))]
)
def test_within_3_percent_of_an_exhaustive_search(seed):
    plant = risky_plant(seed, orders=5)
    scenarios = draw_scenarios(plant, 10_000, seed=1)
    least = least_cost_by_chance(plant, scenarios)
    with warnings.catch_warnings(record=True, action="always") as warned:
        evaluation = evaluate(plant, plan(plant).schedule, scenarios)
    if least is None:
        assert warned
    else:
        assert evaluation.mean <= 1.03 * least
        assert max(evaluation.chance_past_deadline.values()) <= 0.055  # with two standard errors


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["learned", "atcs", "lookahead", "edd", "replan", "hedged", "adaptive"]
)
def test_those_that_react_aim_at_the_same_chance(name):
    """Behind both other orders the truck is in time at nominal times, and else misses often."""
    document = copy.deepcopy(TRUCK)
    document["recipes"] = [{"product": "A", "unit": "M", "batch_size": 1, "batch_time": 10}]
    document["recipes"][0] |= {"batch_time_std": 4, "off_spec": 0.15}
    document["orders"][0]["deadline"] = 44
    document["orders"][1]["due"], document["orders"][2]["due"] = 10, 20
    results = {}
    for chance in (0.95, 0.3):
        document["settings"]["deadline_chance"] = chance
        plant = load_plant(document)
        results[chance] = evaluate(plant, getattr(batchsched, name), draw_scenarios(plant, 300))
    assert results[0.95].chance_past_deadline["Truck"] <= 0.05
    assert results[0.95].mean >= results[0.3].mean
    if name in ("replan", "adaptive"):  # They go by cost, so they take the risk that is allowed.
        assert results[0.3].chance_past_deadline["Truck"] > 0.08


@pytest.mark.slow
@pytest.mark.parametrize("name", ["learned", "edd", "replan", "adaptive"])
def test_of_two_deadlines_those_that_react_take_the_safer_turn(name):
    """First, A misses if it fails twice, and so does B behind it: 4%. Second, A misses in 20%."""
    recipe = {"unit": "M", "batch_size": 1, "batch_time": 4}
    document = TRUCK | {
        "recipes": [recipe | {"product": "A", "off_spec": 0.2}, recipe | {"product": "B"}],
        "orders": [
            {"order": "A", "product": "A", "size": 1, "deadline": 11},
            {"order": "B", "product": "B", "size": 1, "deadline": 12},
        ],
    }
    result = evaluate(load_plant(document), getattr(batchsched, name))
    assert max(result.chance_past_deadline.values()) < 0.07


@pytest.mark.effort(1)
@pytest.mark.slow
@pytest.mark.parametrize("name", ["edd", "replan"])
def test_those_that_react_keep_no_margin_for_what_cannot_happen(name):
    """Two batches take at most 12, so one order can go before the truck."""
    result = evaluate(truck(), getattr(batchsched, name), draw_scenarios(truck(), 50))
    assert (result.completion[:, 1] < result.completion[:, 0]).all()
    assert result.chance_past_deadline == {"Truck": 0}


def test_too_few_given_scenarios_are_warned_of():
    with pytest.warns(InputWarning, match="Give at least 100, and not 3"):
        plan(truck(), scenarios=draw_scenarios(truck(), 3, stream="training"), seconds=0.05)


def test_a_plan_over_given_scenarios_follows_them_and_not_the_plant():
    document = copy.deepcopy(TRUCK)
    document["recipes"] = [{"product": "A", "unit": "M", "batch_size": 1, "batch_time": 4}]
    certain = load_plant(document)
    assert turn_of_the_truck(plan(certain, seconds=0.1)) == 2
    own = draw_scenarios(truck(), 101, stream="training")
    assert turn_of_the_truck(plan(certain, scenarios=own, seconds=0.1)) == 1
    with pytest.raises(InputError, match="another plant"):
        plan(risky_plant(0), scenarios=own)
