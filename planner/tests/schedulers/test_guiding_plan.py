"""A priority policy that looks at a plan."""

import json
import math

import numpy as np
import pytest
from hour_by_hour import least_cost, mixed_document, mixed_plant
from plants import ROOT, brute_force, random_document, random_plant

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
from batchsched.evaluation import judge, step_by_step
from batchsched.scenarios import nominal_scenario
from batchsched_planner.benchmark.generated_plants import TUNING, Design, plant_of
from batchsched_planner.benchmark.shared_policy import train_shared
from batchsched_planner.engine.fixed_plan import FixedPlan
from batchsched_planner.schedulers import dispatcher
from batchsched_planner.schedulers.built_in import shipped_weights
from batchsched_planner.schedulers.features import (
    PLAN,
    PLAN_AT,
    WEIGHTS,
    in_full,
    joined,
    plan_weights_of,
    with_calm,
)
from batchsched_planner.schedulers.guiding_plan import guiding_plan
from batchsched_planner.schedulers.priority_policy import PriorityPolicy

SLOW = pytest.mark.slow
WITHOUT_A_PLAN = PriorityPolicy(in_full(shipped_weights()))


def any_policy(seed, calm):
    rng = np.random.default_rng(seed)
    return PriorityPolicy(joined(rng.normal(0, 3, WEIGHTS), 0, rng.normal(0, 5, 2 * PLAN), calm))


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
    plant = load_plant(ROOT / "planner/tests/data/dear_cleaning.yaml")
    assert evaluate(plant, learned).mean == 16.5
    assert evaluate(plant, WITHOUT_A_PLAN).mean == 84


@SLOW
@pytest.mark.parametrize("demand", [False, True])
def test_dear_cleaning_costs_no_more_than_with_atcs_under_uncertainty(demand):
    plant = dear_cleaning(spread=1, demand=demand)
    assert evaluate(plant, learned).mean <= 1.03 * evaluate(plant, atcs).mean


@pytest.mark.parametrize("seed", [*range(2), *(pytest.param(n, marks=SLOW) for n in range(2, 20))])
def test_where_nothing_is_uncertain_it_finds_the_optimum_of_a_small_plant(seed):
    plant, best = mixed_plant(seed), least_cost(mixed_document(seed))
    result = evaluate(plant, learned, nominal_scenario(plant))
    assert result.mean == best if best < math.inf else not result.feasible[0]


@SLOW
@pytest.mark.parametrize("shifts", [False, True])
def test_at_a_calm_of_1_any_weights_follow_the_plan(shifts):
    plant = plant_of(Design(16, 4, 0.5, TUNING, 0, 0, shifts=shifts, spread=2))
    scenarios = draw_scenarios(plant, 20)
    planned = evaluate(plant, FixedPlan(plant, guiding_plan(plant)), scenarios)
    for seed in range(5):
        assert (
            evaluate(plant, any_policy(seed, 1), scenarios).completion == planned.completion
        ).all()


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
    for policy in (PriorityPolicy(with_calm(shipped_weights(), calm)), any_policy(0, calm)):
        plain = judge(plant, scenarios, step_by_step(plant, policy, scenarios))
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


def test_a_policy_whose_plan_weights_are_all_0_makes_no_plan(monkeypatch):
    monkeypatch.setattr(dispatcher, "guiding_plan", lambda *_: pytest.fail("It made a plan."))
    weights = shipped_weights().copy()
    weights[PLAN_AT : PLAN_AT + 2 * PLAN] = 0
    assert evaluate(dear_cleaning(), PriorityPolicy(weights)).mean == 28


@pytest.mark.parametrize("caution", [0, 2])
def test_a_stated_calm_is_stored_in_format_3(caution, tmp_path):
    weights = joined(shipped_weights(), caution, plan_weights_of(shipped_weights()), 0.3)
    PriorityPolicy(weights).save(path := tmp_path / "policy.json")
    fields = json.loads(path.read_text("utf-8"))
    assert (fields["format"], fields["calm"], fields.get("caution", 0)) == (3, 0.3, caution)
    assert (load_policy(path, dear_cleaning())._weights == weights).all()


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


@SLOW
def test_the_shared_training_repeats_and_moves_the_weights_of_the_plan():
    first, again, other = (train_shared(3, 3, seed) for seed in (0, 0, 1))
    assert (first == again).all() and (plan_weights_of(first) != plan_weights_of(other)).any()
