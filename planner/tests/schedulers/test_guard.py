"""No scheduler strands an order that another choice would have let it make."""

import warnings

import pytest
from toolkit import finished_under_random_choices

import batchsched
from batchsched import draw_scenarios, edd, evaluate, load_plant
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Simulator

pytestmark = pytest.mark.effort(0.05)

SCHEDULERS = ["edd", "learned", "replan"]
SCHEDULERS += [
    pytest.param(n, marks=pytest.mark.slow) for n in ("atcs", "lookahead", "hedged", "adaptive")
]


def plant_with(recipes, orders, forbidden, demand, last_product=None, **settings):
    """`recipes` are like "P@U", of 3 hours. `forbidden` are like "PQ", for Q after P."""
    pairs = [each.split("@") for each in recipes.split()]
    units = dict.fromkeys(unit for _, unit in pairs)
    document = {
        "settings": {"time_step": 1, "demand_until": 40, "unlisted_cleaning": 0} | settings,
        "units": [{"unit": unit, "last_product": last_product} for unit in units],
        "recipes": [{"product": p, "unit": u, "batch_size": 1, "batch_time": 3} for p, u in pairs],
        "orders": [{"order": f"O{n}", "size": 1} | order for n, order in enumerate(orders)],
        "cleaning": [{"from": a, "to": b, "time": "forbidden"} for a, b in forbidden.split()],
        "demand": [{"product": p, "size": 1, "every": 15, "lead_time": 5} for p in demand],
    }
    with warnings.catch_warnings(action="ignore"):
        return load_plant(document)


PLANTS = {
    # To make Q at once would leave new orders of P nothing to follow.
    "a dead end": lambda: plant_with("P@U Q@U", [{"product": "Q", "due": 1}], "QP", "P", "P"),
    # New orders of N must not be put before the fixed start, whatever delay that would save.
    "a fixed start behind a forbidden sequence": lambda: plant_with(
        "N@U P@U F@U",
        [{"product": "P", "release": 28}, {"product": "F", "unit": "U", "fixed_start": 31}],
        "NF",
        "N",
        batch_time_spread=2,
    ),
    # V is open to N only until its reserved order runs, so U must stay open.
    "an opening that a deadline closes": lambda: plant_with(
        "N@U N@V Q@U R@V",
        [{"product": "Q", "due": 1}, {"product": "R", "deadline": 9}],
        "QN RN",
        "N",
    ),
    # N may follow only X, and nothing may follow N, so Y must move to before X.
    "a place that must be made": lambda: plant_with(
        "X@U Y@U N@U",
        [{"product": "X", "release": 45}, {"product": "Y", "release": 45, "due": 1}],
        "YN NX NY",
        "N",
        "Y",
    ),
}


@pytest.mark.parametrize("case", PLANTS)
@pytest.mark.parametrize("name", SCHEDULERS)
def test_every_order_is_made(name, case):
    plant = PLANTS[case]()
    assert evaluate(plant, getattr(batchsched, name), draw_scenarios(plant, 20)).finished.all()


@pytest.mark.parametrize("case", PLANTS)
def test_any_choices_under_the_environments_mask_make_every_order(case):
    assert all(finished_under_random_choices(PLANTS[case]()))


def test_edd_may_be_asked_twice_and_may_take_over_from_another():
    orders = [{"product": "P", "due": 1}, {"product": "P", "deadline": 7}, {"product": "P"}]
    plant = plant_with("P@U", orders, "", "")
    simulator = Simulator(plant, nominal_scenario(plant))
    simulator.step([2])
    while not simulator.over:
        seen = simulator.observe()
        assert list(control := edd(seen)) == list(edd(seen))
        simulator.step(control)
    assert simulator.completion.tolist() == [9, 6, 3]


@pytest.mark.parametrize("name", SCHEDULERS)
def test_the_only_way_back_to_a_product_is_saved_for_after_the_fixed_start(name):
    """The products may only go round: N, F, B, N. So the one order of B must wait for that of F."""
    orders = [{"product": "F", "unit": "U", "fixed_start": 14}, {"product": "B", "due": 4}]
    plant = plant_with("N@U F@U B@U", orders, "BF NB FN", "N", batch_time_spread=1)
    assert evaluate(plant, getattr(batchsched, name), draw_scenarios(plant, 30)).finished.all()
