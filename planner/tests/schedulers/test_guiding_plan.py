"""A priority policy that looks at a plan."""

import json
import math

import pytest
from hour_by_hour import least_cost, mixed_document, mixed_plant
from plants import brute_force, random_document
from toolkit import (
    DATA,
    LEARNED,
    LEARNED_WITHOUT_A_PLAN,
    TUNING,
    Design,
    any_policy,
    plant_of,
    priority_policy,
    random_plant,
    stored_fields,
)

from batchsched import (
    InputError,
    atcs,
    draw_scenarios,
    evaluate,
    learned,
    load_plant,
    load_policy,
    lookahead,
    train,
)
from batchsched.scenarios import nominal_scenario

SLOW = pytest.mark.slow
WITHOUT_A_PLAN = priority_policy(LEARNED_WITHOUT_A_PLAN)


def dear_cleaning(spread=0, demand=False):
    """Each unit makes both products, and has just made one. To change over costs 10 × 2 hours."""
    products = {"Left": "White", "Right": "Black"}
    document = {
        "settings": {"time_step": 1, "unlisted_cleaning": 2, "cleaning_weight": 10},
        "units": [{"unit": unit, "last_product": last} for unit, last in products.items()],
        "recipes": [
            {"product": product, "unit": unit, "batch_size": 1, "batch_time": 4}
            for unit in products
            for product in products.values()
        ],
        "orders": [{"order": name, "product": "White", "size": 1} for name in "ABC"],
    }
    document["settings"]["batch_time_spread"] = spread
    if demand:
        document["settings"]["demand_until"] = 40
        document["demand"] = [
            {"product": product, "size": 1, "every": 12, "lead_time": 30}
            for product in products.values()
        ]
    return load_plant(document)


def test_a_unit_idles_rather_than_pay_for_a_cleaning():
    """Three orders in a row on Left take 12 hours. With Right they take 8, and cost 20 more."""
    plant = dear_cleaning()
    assert evaluate(plant, learned).mean == 12
    assert evaluate(plant, WITHOUT_A_PLAN).mean == 28


def test_dear_cleaning_among_shifts_and_families_costs_what_the_best_plan_does():
    plant = load_plant(DATA / "dear_cleaning.yaml")
    assert evaluate(plant, learned).mean == 16.5
    assert evaluate(plant, WITHOUT_A_PLAN).mean == 84


@SLOW
@pytest.mark.parametrize("demand", [False, True])
def test_dear_cleaning_costs_no_more_than_with_atcs_under_uncertainty(demand):
    plant = dear_cleaning(spread=1, demand=demand)
    assert evaluate(plant, learned).mean <= 1.03 * evaluate(plant, atcs).mean


@pytest.mark.effort(0.2)
@pytest.mark.parametrize("seed", [*range(2), *(pytest.param(n, marks=SLOW) for n in range(2, 20))])
def test_where_nothing_is_uncertain_it_finds_the_optimum_of_a_small_plant(seed):
    plant, best = mixed_plant(seed), least_cost(mixed_document(seed))
    result = evaluate(plant, learned, nominal_scenario(plant))
    assert result.mean == best if best < math.inf else not result.feasible[0]


@pytest.mark.effort(0.05)
@SLOW
@pytest.mark.parametrize("seed", range(15))
def test_no_weights_of_the_plan_strand_an_order(seed):
    plant, best = random_plant(seed, most_orders=6), brute_force(random_document(seed, 6))
    for calm in (0.3, 0.8, 1):
        result = evaluate(plant, any_policy(seed, calm), nominal_scenario(plant))
        assert result.feasible[0] == (best < math.inf)


@SLOW
@pytest.mark.parametrize("calm", [0.5, 1])
def test_it_ends_all_orders_and_does_the_same_step_by_step_on_a_disrupted_plant(calm):
    plant = plant_of(Design(12, 3, 0.9, TUNING, shifts=True))
    scenarios = draw_scenarios(plant, 3)
    for policy in (priority_policy(LEARNED | {"calm": calm}), any_policy(0, calm)):
        plain = evaluate(plant, policy.__call__, scenarios)
        assert plain.feasible.all()
        assert (plain.completion == evaluate(plant, policy, scenarios).completion).all()


@SLOW
def test_on_a_calm_plant_all_three_priority_methods_gain_by_the_plan():
    plant = plant_of(Design(20, 4, 1.0, TUNING + 1, 0, 0))
    scenarios = draw_scenarios(plant, 100)
    tuned = train(plant, policy="priority", iterations=3, samples=20).policy
    before = evaluate(plant, WITHOUT_A_PLAN, scenarios)
    for scheduler in (learned, lookahead, tuned):
        assert evaluate(plant, scheduler, scenarios).difference(before)[2] < 0


@pytest.mark.parametrize("caution", [{}, {"caution": 2}])
def test_a_stated_calm_is_stored_in_format_3(caution):
    fields = LEARNED | {"format": 3, "calm": 0.3} | caution
    assert stored_fields(priority_policy(fields)) == fields


@pytest.mark.parametrize(
    "change",
    [
        *({"calm": each} for each in (-1, 1.5, None, True, "high", math.nan)),
        {"plan_score": {}},
        {"plan_pass": None},
        {"format": 1},
        {"format": 2, "caution": 1},
    ],
)
def test_a_wrong_file_is_refused(change, tmp_path):
    learned.save(path := tmp_path / "policy.json")
    path.write_text(json.dumps(json.loads(path.read_text("utf-8")) | change))
    with pytest.raises(InputError, match="damaged"):
        load_policy(path, dear_cleaning())
