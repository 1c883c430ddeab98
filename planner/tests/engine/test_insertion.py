"""Where a fixed plan puts a new order: by hand, and against a trial of every place."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from hour_by_hour import mixed_document
from hypothesis import given
from plants import seeds
from toolkit import NEVER, at_nominal_times

from batchsched import InputWarning, draw_scenarios, evaluate, load_plant
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import UNFINISHED, cost_in_steps
from batchsched_planner.engine.plans.fixed_plan import FixedPlan


def plant_with(a=(), b=(), c=(), rush=(), settings=(), **tables):
    """A, B and C take 4 hours each on U. A rush order takes 2, and is due 5 after it comes."""
    orders = [
        {"order": name, "product": name, "size": 1, "due": 50, **dict(own)}
        for name, own in zip("ABC", (a, b, c), strict=True)
    ]
    recipes = [recipe(name, "U", time) for name, time in zip("ABCR", (4, 4, 4, 2), strict=True)]
    document = {
        "settings": {"time_step": 1, "demand_until": 20, "makespan_weight": 0}
        | {"unlisted_cleaning": 0, **dict(settings)},
        "units": [{"unit": "U"}],
        "recipes": recipes + tables.pop("recipes", []),
        "orders": orders,
        "demand": [{"product": "R", "size": 1, "every": 50, "lead_time": 5, **dict(rush)}],
    }
    document["demand"] += tables.pop("demand", [])
    return load_plant(document | tables)


def recipe(product, unit, time):
    return {"product": product, "unit": unit, "batch_size": 1, "batch_time": time}


def with_arrivals(plant, *times):
    """At nominal times. One order comes at each time, from the rows of demand in turn."""
    nominal, arrivals = nominal_scenario(plant), np.full((1, len(plant.orders)), NEVER)
    due = nominal.due.copy()
    for row, time in zip(plant.rules.demand, times, strict=False):
        arrivals[0, row.orders[0]], due[0, row.orders[0]] = time, time + row.lead_time
    return at_nominal_times(plant, arrivals=arrivals[:, plant.booked :], due=due)


def ends(plant, scenario=None):
    """Of A, B, C and the orders that come, by default one at 1. Both simulators must agree."""
    plan = FixedPlan(plant, ((0, 1, 2), ())[: len(plant.units)])
    scenario = scenario or with_arrivals(plant, 1)
    compiled, plain = (evaluate(plant, each, scenario).completion for each in (plan, plan.__call__))
    assert compiled.tolist() == plain.tolist()
    return compiled[compiled != 0].tolist()


FIRST, SECOND, LAST = [4, 10, 14, 6], [4, 8, 14, 10], [4, 8, 12, 14]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, FIRST),
        # First would cost 3 × 2 for B, second 4 for the rush order itself, and last 8.
        ({"b": {"due": 8, "weight": 3}}, SECOND),
        ({"b": {"due": 8, "weight": 3}, "rush": {"weight": 2}}, FIRST),
        ({"c": {"due": 12, "weight": 5}}, LAST),
        ({"rush": {"lead_time": 9}}, SECOND),  # At equal cost, it puts off as few as it can.
        ({"cleaning": [{"from": "A", "to": "R", "time": "forbidden"}]}, SECOND),
        ({"cleaning": [{"from": "R", "to": "B", "time": "forbidden"}]}, SECOND),
        # First would cost 5 for an hour of cleaning.
        (
            {"cleaning": [{"from": "R", "to": "B", "time": 1}], "settings": {"cleaning_weight": 5}},
            SECOND,
        ),
        (
            {"cleaning": [{"from": "R", "to": "B", "time": 1}], "settings": {"makespan_weight": 5}},
            SECOND,
        ),
        ({"b": {"due": 9, "deadline": 9}}, SECOND),
        ({"b": {"due": 10, "deadline": 10}}, FIRST),
        ({"c": {"unit": "U", "fixed_start": 9}}, [4, 8, 13, 15]),
        ({"c": {"unit": "U", "fixed_start": 10}}, FIRST),
        ({"settings": {"horizon": 13, "demand_until": 5}}, [4, 8, 12, UNFINISHED]),
        ({"a": {"release": 5}}, [9, 13, 17, 3]),  # It fits in while U waits for A.
        (
            {"downtime": [{"start": 8, "end": 48}], "c": {"due": 60}, "b": {"due": 8}},
            [4, 8, 54, 50],
        ),
    ],
)
def test_one_unit_by_hand(changes, expected):
    assert ends(plant_with(**changes)) == expected


def test_a_slower_unit_takes_it_only_if_that_is_cheaper():
    """On V it ends at 8, which is 2 late. On U it makes B 2 late, at B's weight."""
    second = {"units": [{"unit": "U"}, {"unit": "V"}], "recipes": [recipe("R", "V", 7)]}
    assert ends(plant_with(b={"due": 8, "weight": 2}, **second)) == [4, 8, 12, 8]
    assert ends(plant_with(b={"due": 8, "weight": 0.5}, **second)) == FIRST


def test_the_repairs_to_expect_count():
    """V is down half of the time, so 5 hours there are expected to take 10, and to end 5 late."""
    units = [{"unit": "U"}, {"unit": "V", "time_between_failures": 9, "repair_time": 9}]
    assert ends(plant_with(b={"due": 8}, units=units, recipes=[recipe("R", "V", 5)])) == FIRST


def test_it_goes_by_the_due_dates_that_are_confirmed_when_it_comes():
    """B turns out to be due at 8, which is heard at 1 with 7 hours' notice, and else at 2."""
    for notice, expected in ((7, SECOND), (6, FIRST)):
        settings = {"due_date_noise": "poisson", "due_date_notice": notice}
        plant = plant_with(b={"due": 12, "weight": 3}, settings=settings)
        scenario = with_arrivals(plant, 1)
        scenario.due[0, 1] = 8
        assert ends(plant, scenario) == expected


def test_it_does_not_see_how_long_a_batch_will_take():
    """A takes 5 hours and not 4. Had that been known, the rush order would not have gone first."""
    plant = plant_with(b={"due": 10, "weight": 9}, settings={"batch_time_spread": 1})
    scenario = with_arrivals(plant, 1)
    scenario.batch_times[0, 0] = 5
    assert ends(plant, scenario) == [5, 11, 15, 7]


def test_under_uncertain_times_a_deadline_keeps_a_margin():
    """With the rush order ahead of it, B ends at 10 on average, and at 13 at worst."""
    spread = {"settings": {"batch_time_spread": 1}}
    assert ends(plant_with(b={"due": 11, "deadline": 11}, **spread)) == SECOND
    assert ends(plant_with(b={"due": 20, "deadline": 20}, **spread)) == FIRST


def test_it_goes_last_if_a_stranded_order_can_then_follow():
    """S may follow only R, and nothing may follow S."""
    forbidden = [
        {"from": before, "to": after, "time": "forbidden"}
        for name in "ABC"
        for before, after in ((name, "S"), ("S", name))
    ]
    demand = [{"product": "S", "size": 1, "every": 50, "lead_time": 5}]
    plant = plant_with(recipes=[recipe("S", "U", 1)], demand=demand, cleaning=forbidden)
    assert ends(plant, with_arrivals(plant, 2, 1)) == [*LAST, 15]


def loaded(document):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return load_plant(document)


def at_random(plant, rng):
    sequences = [[] for _ in plant.units]
    for order in rng.permutation(plant.booked).tolist():
        sequences[rng.choice(np.flatnonzero(plant.can_make[order]))].append(order)
    return tuple(map(tuple, sequences))


def nominal_cost(plant, sequences, due):
    """As the plain timing has it, or infinite with a forbidden sequence."""
    plan, completion = FixedPlan(plant, sequences), np.zeros(len(plant.orders))
    for unit, sequence in enumerate(sequences):
        products = [plant.last_product[unit], *plant.product[list(sequence)]]
        if (plant.cleaning(unit)[products[:-1], products[1:]] < 0).any():
            return np.inf
    for campaign in plan.campaigns:
        completion[campaign.order] = campaign.end
    return cost_in_steps(plant, completion, due, sum(plan.cleaning()))


@given(seeds)
def test_no_other_place_is_cheaper(seed):
    """With shifts, releases and cleaning, for an order that comes at the very start."""
    rng, document = np.random.default_rng(seed), mixed_document(seed, 12, False, False, False)
    product = document["orders"][0]["product"]
    rush = {"product": product, "size": 9, "every": 90, "weight": 1 + seed % 3}
    document["demand"] = [rush | {"lead_time": 1 + seed % 40}]
    document["settings"]["demand_until"] = 9
    for row in document["cleaning"][seed % 2 :: 2]:
        row["time"] = int(rng.integers(20))  # An order in between may then save time.
    plant = loaded(document)
    scenario, sequences, new = with_arrivals(plant, 0), at_random(plant, rng), plant.booked
    if nominal_cost(plant, sequences, scenario.due[0]) == np.inf:
        return
    least = np.inf
    for unit in np.flatnonzero(plant.can_make[new]):
        for place in range(len(sequences[unit]) + 1):
            grown = list(sequences)
            grown[unit] = (*grown[unit][:place], new, *grown[unit][place:])
            least = min(least, nominal_cost(plant, tuple(grown), scenario.due[0]))
    result = evaluate(plant, FixedPlan(plant, sequences), scenario)
    if least == np.inf:
        assert not result.feasible[0]
    else:
        assert result.mean == pytest.approx(least * plant.time_step)


def test_rush_orders_add_no_missed_deadlines_to_speak_of():
    failing = [{"unit": "U", "time_between_failures": 40, "repair_time": 3}]
    rush = {"every": 2, "weight": 9}
    plant = plant_with(c={"due": 40, "deadline": 40}, rush=rush, units=failing)
    plan, scenarios = FixedPlan(plant, ((0, 1, 2),)), draw_scenarios(plant, 2000)
    busy = evaluate(plant, plan, scenarios)
    quiet = evaluate(plant, plan, replace(scenarios, arrivals=None))
    assert busy.completion[:, 2].mean() > quiet.completion[:, 2].mean() + 2
    assert busy.chance_past_deadline["C"] <= quiet.chance_past_deadline["C"] + 0.002
