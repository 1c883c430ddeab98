import csv
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given, strategies
from plants import (
    ROOT,
    brute_force,
    library_plant,
    random_document,
    random_plant,
    seeds,
    two_orders,
)

from batchsched import InputError, best_fixed_plan, draw_scenarios
from batchsched.evaluation import evaluate
from batchsched.exact.fixed_plan import FixedPlans
from batchsched.instances.loading import load_plant
from batchsched.milp.sequences import FixedSequences
from batchsched.scenarios import Scenarios, per_batch

with (ROOT / "tests/data/expected.csv").open() as file:
    EXPECTED = list(csv.DictReader(file))


def test_the_papers_plants_have_129_and_3524136_schedules():
    small, large = (FixedPlans(load_plant(name)) for name in ("instance1", "instance2"))
    assert (len(list(small)), small.count, large.count) == (129, 129, 3_524_136)


@pytest.mark.parametrize(
    ("experiment", "mean", "cvar"),
    [
        ("E1", 62, 62),
        ("E2", 65, 65),
        ("E3", 62.2469, 68.9571),
        ("E4", 66.0069, 73.7580),
        ("E5", 67.1858, 79.7552),
        ("E6", 73.7494, 89.9502),
        ("E7", 67.6648, 82.8041),
        ("E8", 74.5896, 92.9963),
    ],
)
def test_instance_1_has_the_values_of_an_independent_enumeration(experiment, mean, cvar):
    plant = load_plant("instance1", experiment=experiment)
    steps = [best_fixed_plan(plant, aim).value / plant.time_step for aim in ("mean", "cvar")]
    assert steps == pytest.approx([mean, cvar], abs=5e-5)


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["instance"] + row["experiment"])
def test_the_mean_is_that_of_the_best_sampled_plan_within_its_error(row):
    plant = load_plant(f"instance{row['instance']}", experiment=row["experiment"])
    assert -best_fixed_plan(plant).value * 2 == pytest.approx(float(row["plan_mean"]), abs=0.45)


@given(seeds)
def test_with_nothing_uncertain_it_equals_brute_force(seed):
    document = random_document(seed, most_orders=6)
    if (least := brute_force(document)) == np.inf:
        with pytest.raises(InputError, match="forbidden sequence"):
            best_fixed_plan(library_plant(document))
    else:
        for objective in ("mean", "cvar"):
            assert best_fixed_plan(library_plant(document), objective).value == pytest.approx(least)


@given(seeds, strategies.sampled_from([12, 1000]), strategies.sampled_from([0.05, 0.2, 1]))
def test_no_plan_is_better_in_the_simulator_over_every_scenario(seed, horizon, beta):
    document = random_document(seed, most_orders=3, least_orders=2)
    for recipe in document["recipes"]:
        recipe |= {"batch_size": 20, "batch_time_max": recipe["batch_time"] + 1}
    plant = replace(library_plant(document), horizon=horizon)
    assume(brute_force(document) < np.inf)
    shortest = per_batch(plant, plant.batch_time)
    times = shortest + np.array(list(product((0, 1), repeat=len(shortest))))
    scenarios = Scenarios(times, np.tile(plant.due, (len(times), 1)))

    def tail(scheduler):
        costs = np.sort(evaluate(plant, scheduler, scenarios).costs.repeat(20))
        return costs[-round(beta * len(costs)) :].mean()

    rivals = [FixedSequences(tuple(unit.orders for unit in each)) for each in FixedPlans(plant)]
    best = best_fixed_plan(plant, "mean" if beta == 1 else "cvar", beta)
    assert best.value == pytest.approx(tail(best)) == min(map(tail, rivals))


@pytest.mark.parametrize("seed", [1, 2, 4, 6])
def test_with_uncertain_due_dates_the_value_is_that_of_many_scenarios(seed):
    plant = replace(random_plant(seed, most_orders=5, uncertain=True), time_step=0.75)
    scenarios = draw_scenarios(plant, 20_000)
    for objective, beta in [("mean", 1), ("cvar", 0.2)]:
        plan = best_fixed_plan(plant, objective)
        result = evaluate(plant, plan, scenarios)
        error = result.std / np.sqrt(len(scenarios)) / beta
        assert result.cvar(beta) == pytest.approx(plan.value, abs=3 * error)


def test_a_plant_that_is_too_large_and_a_wrong_question_are_refused():
    for orders in (14, 200):
        document = random_document(3, orders, least_orders=orders) | {"cleaning": []}
        with pytest.raises(InputError, match="too large for an exact answer"):
            best_fixed_plan(library_plant(document))
    for question in (("best",), ("cvar", 0)):
        with pytest.raises(InputError):
            best_fixed_plan(library_plant(two_orders()), *question)
