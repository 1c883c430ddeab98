"""With stages, no scheduler strands a new order that another choice would have let it make."""

import pytest
from risky_plants import quietly
from toolkit import at_nominal_times, finished_under_random_choices

import batchsched
from batchsched import draw_scenarios, evaluate, load_schedule

pytestmark = pytest.mark.effort(0.05)

SCHEDULERS = ["edd", "learned", "replan"]
SCHEDULERS += [
    pytest.param(n, marks=pytest.mark.slow) for n in ("atcs", "lookahead", "hedged", "adaptive")
]


def plant_with(routes, orders, forbidden, last_product=None, **settings):
    """`routes` are like "P@U,VW": P is made on U, and then on V or W, in 3 hours each.
    `forbidden` are like "PQ@V", for Q after P on V. New orders are of N."""
    recipes = [
        {"product": route[0], "stage": stage, "unit": unit, "batch_size": 1, "batch_time": 3}
        for route in routes.split()
        for stage, units in enumerate(route[2:].split(","), start=1)
        for unit in units
    ]
    units = sorted({recipe["unit"] for recipe in recipes})
    return quietly(
        {
            "settings": {"time_step": 1, "demand_until": 40} | settings,
            "units": [{"unit": unit, "last_product": last_product} for unit in units],
            "recipes": recipes,
            "orders": [{"order": f"O{n}", "size": 1} | order for n, order in enumerate(orders)],
            "cleaning": [
                {"from": pair[0], "to": pair[1], "unit": unit, "time": "forbidden"}
                for pair in forbidden.split()
                for unit in pair[3:]
            ],
            "demand": [{"product": "N", "size": 1, "every": 15, "lead_time": 5}],
        }
    )


URGENT = {"product": "Q", "due": 1}
PLANTS = {
    # To make Q at once would leave new orders nothing to follow.
    "a dead end at the first stage": lambda: plant_with("N@U,V Q@U,V", [URGENT], "QN@U"),
    "a dead end at the last stage": lambda: plant_with("N@U,V Q@U,V", [URGENT], "QN@V"),
    # Q may have one of the two units, but not both.
    "two dead ends": lambda: plant_with("N@U,VW Q@VW", [URGENT] * 3, "QN@VW"),
    # W is open to N only until the order with the deadline runs, so V must stay open.
    "an opening that a deadline closes": lambda: plant_with(
        "N@U,VW Q@T,V R@U,W", [URGENT, {"product": "R", "deadline": 12}], "QN@V RN@W"
    ),
    # N may follow only X, and nothing may follow N, so Y must move to before X.
    "a place that must be made": lambda: plant_with(
        "X@U,V Y@U,V N@U,V",
        [{"product": "X", "release": 45, "due": 1}, {"product": "Y", "release": 45}],
        "YN@UV NX@UV NY@UV",
        "Y",
    ),
    # N may go only behind X on U, and only ahead of Q on V. So Q must wait for both.
    "places that cross in time": lambda: plant_with(
        "N@U,V X@U Q@V",
        [{"product": "X", "release": 50}, {"product": "Q", "release": 45, "due": 1}],
        "NX@U QN@V",
    ),
}


@pytest.mark.parametrize("case", PLANTS)
@pytest.mark.parametrize("name", SCHEDULERS)
def test_every_order_is_made_and_every_deadline_kept(name, case):
    plant = PLANTS[case]()
    evaluation = evaluate(plant, getattr(batchsched, name), draw_scenarios(plant, 20))
    assert evaluation.finished.all()
    assert not any(evaluation.chance_past_deadline.values())


@pytest.mark.parametrize("case", PLANTS)
def test_any_choices_under_the_environments_mask_make_every_order(case):
    assert all(finished_under_random_choices(PLANTS[case]()))


@pytest.mark.parametrize("name", SCHEDULERS)
def test_only_the_stage_that_closes_the_way_waits_until_no_order_can_come(name):
    plant = PLANTS["a dead end at the last stage"]()
    evaluation = evaluate(plant, getattr(batchsched, name), at_nominal_times(plant))
    assert evaluation.completion[0, :2].tolist() == [3, 43]


def test_a_fixed_plan_puts_off_an_order_where_a_new_one_has_no_other_place(tmp_path):
    plant = PLANTS["places that cross in time"]()
    (tmp_path / "s.csv").write_text("order,stage,unit,start\nO0,1,U,50\nO1,1,V,45\n")
    schedule = load_schedule(tmp_path / "s.csv", plant)
    assert evaluate(plant, schedule, draw_scenarios(plant, 20)).finished.all()
