from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
import yaml
from hypothesis import assume, given, settings
from plants import ROOT, brute_force, library_plant, random_document, seeds
from scipy import stats

from batchsched import InputError, best_fixed_plan, draw_scenarios, optimal_policy
from batchsched.evaluation import evaluate
from batchsched.exact.optimal import pruned_optimum
from batchsched.exact.pruned import Pruned
from batchsched.exact.recursion import Recursion
from batchsched.instances.loading import load_plant
from batchsched.instances.reading import plant_from
from batchsched.milp.clairvoyant import clairvoyant
from batchsched.scenarios import Scenarios, per_batch
from batchsched.simulator import Simulator, cost_in_steps
from paper.study import foresight


def small_plant(seed, orders=4, batch_times=True, due_dates=False):
    """With erratic units and tight due dates, so that reacting often pays."""
    rng, document = np.random.default_rng(seed), random_document(seed, orders, least_orders=orders)
    for recipe in document["recipes"]:
        spread = int(rng.integers(0, recipe["batch_time"])) * batch_times
        recipe |= {"batch_size": 15, "batch_time_min": recipe["batch_time"] - spread}
        recipe["batch_time_max"] = recipe["batch_time"] + 2 * spread
    for row in document["orders"] + document["units"]:
        row["release"] //= 4
    for order in document["orders"]:
        order["due"] = int(rng.integers(-1, 4 if due_dates else 9))
    for row in document["cleaning"]:
        row["time"] = row["time"] if row["time"] == "forbidden" else row["time"] // 3
    if due_dates:
        document["settings"] |= {"due_date_noise": "poisson", "due_date_notice": seed % 4}
    document["settings"]["horizon"] = 150
    return library_plant(document) if brute_force(document) < np.inf else None


def every_scenario(plant):
    """They are equally likely."""
    ends = (per_batch(plant, each) for each in (plant.batch_time_min, plant.batch_time_max + 1))
    times = np.array(list(product(*map(range, *ends))))
    return Scenarios(times, np.tile(plant.due, (len(times), 1)))


def tail(costs, beta):
    worst_first = np.sort(np.repeat(costs, 5))[::-1]
    return worst_first[: round(beta * len(worst_first))].mean()


def least_by_the_simulator(plant, scenarios, chances, over=0):
    """The least expected cost beyond `over`, by trying all controls. It knows no state."""

    def least(simulators):
        seen = next(iter(simulators.values())).observe()
        if seen.time == plant.horizon or (seen.completion >= 0).all():
            costs = cost_in_steps(plant, seen.completion, scenarios.due[list(simulators)])
            return chances[list(simulators)] @ (costs - over).clip(0)
        options = [
            [*np.flatnonzero(seen.feasible(unit)[:-1] & seen.waiting), held]
            for unit, held in enumerate(seen.running)
        ]
        return min(
            in_groups({number: stepped(each, control) for number, each in simulators.items()})
            for control in product(*options)
            if len(taken := [order for order in control if order != plant.idle]) == len(set(taken))
        )

    def stepped(simulator, control):
        following = deepcopy(simulator, {id(plant): plant})
        following.step(control)
        return following

    def in_groups(simulators):
        """Episodes that look the same get the same control."""
        alike = {}
        for number, simulator in simulators.items():
            seen = simulator.observe()
            alike.setdefault((*seen.state(), *seen.due, *seen.completion), {})[number] = simulator
        return sum(map(least, alike.values()))

    return in_groups({s: Simulator(plant, scenarios[s]) for s in range(len(scenarios))})


def one_unit(orders, cleaning, **settings):
    """Each order is its name, its time, and the rest of its row."""
    return plant_from(
        {
            "settings": {"time_step": 1, "due_date_noise": "poisson"} | settings,
            "units": [{"unit": "U"}],
            "recipes": [
                {"product": name, "unit": "U", "batch_size": 1, "batch_time": time}
                for name, time, _ in orders
            ],
            "orders": [
                {"order": name, "product": name, "size": 1} | row for name, _, row in orders
            ],
            "cleaning": [{"from": a, "to": b, "time": time} for (a, b), time in cleaning.items()],
        }
    )


@pytest.mark.slow
@pytest.mark.parametrize("notice", [0, 2])
def test_with_an_uncertain_due_date_it_equals_a_search_over_all_controls(notice):
    orders = [
        ("A", 1, {"due": 4, "weight": 3}),
        ("B", 2, {"due": 0}),
        ("C", 1, {"due": 0, "release": 1}),
    ]
    plant = one_unit(orders, {"AB": 1}, horizon=6, due_date_notice=notice)
    dates = np.arange(10)
    chances = np.append(stats.poisson.pmf(dates[:-1], 4), stats.poisson.sf(dates[-2], 4))
    scenarios = Scenarios(np.tile([1, 2, 1], (10, 1)), np.outer(dates, [1, 0, 0]))
    least = least_by_the_simulator(plant, scenarios, chances)
    assert optimal_policy(plant).value == pytest.approx(least)
    assert (least < best_fixed_plan(plant).value - 0.01) == (notice > 0)  # Notice makes it pay.


def test_it_strands_no_order_even_where_the_horizon_makes_that_cheap():
    orders = [("A", 1, {"due": 1, "weight": 10}), ("B", 5, {"due": 100})]
    plant = one_unit(orders, {"AB": "forbidden"}, horizon=12)
    policy = optimal_policy(plant)
    assert policy.value == pytest.approx(best_fixed_plan(plant).value)
    assert evaluate(plant, policy, draw_scenarios(plant, 5)).feasible.all()


@pytest.mark.slow
def test_the_recursion_equals_a_search_over_all_controls_of_the_simulator():
    times = {("A", "U1"): (1, 4), ("B", "U2"): (2, 2), ("C", "U1"): (1, 1), ("C", "U2"): (1, 3)}
    plant = plant_from(
        {
            "settings": {"time_step": 1, "horizon": 5},
            "units": [{"unit": "U1"}, {"unit": "U2"}],
            "recipes": [
                {"product": name, "unit": unit, "batch_size": 1, "batch_time": low}
                | {"batch_time_max": high}
                for (name, unit), (low, high) in times.items()
            ],
            "orders": [
                {"order": name, "product": name, "size": 1, "due": due, "weight": weight}
                for name, due, weight in [("A", 2, 2), ("B", 2, 2), ("C", 4, 1)]
            ],
        }
    )
    scenarios = every_scenario(plant)

    least_excess = partial(least_by_the_simulator, plant, scenarios, np.full(12, 1 / 12))
    assert optimal_policy(plant).value == pytest.approx(least_excess(0))
    assert optimal_policy(plant).value < best_fixed_plan(plant).value - 0.1
    cvar = min(over + least_excess(over) / 0.6 for over in range(3, 7))
    assert optimal_policy(plant, "cvar", 0.6).value == pytest.approx(cvar)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("a", [10.688183, 11.417778, 15.3172, 15.4182]),
        ("b", [13.209439, 14.060317, 19.5118, 20.3232]),
    ],
)
def test_two_plants_that_were_solved_independently(name, values):
    plant = plant_from(yaml.safe_load((ROOT / f"tests/data/solved_{name}.yaml").read_text()))
    found = [
        f(plant, aim).value for aim in ("mean", "cvar") for f in (optimal_policy, best_fixed_plan)
    ]
    assert found == pytest.approx(values, abs=5e-5)


@settings(max_examples=15)
@given(seeds)
def test_each_scheduler_has_its_value_in_the_simulator_over_every_scenario(seed):
    plant = small_plant(seed, orders=3)
    assume(plant and plant.uncertain)
    assume(np.prod(per_batch(plant, plant.batch_time_max - plant.batch_time_min + 1.0)) <= 120)
    plant, scenarios = replace(plant, _setup=np.array([[seed % 2]])), every_scenario(plant)
    pruned = pruned_optimum(plant, best_fixed_plan(plant))[0]
    for beta, policy in [(1, Recursion(plant)), (1, pruned), (0.2, optimal_policy(plant, "cvar"))]:
        result = evaluate(plant, policy, scenarios)
        assert result.feasible.all() and tail(result.costs, beta) == pytest.approx(policy.value)


# By whether batch times and due dates are uncertain
SEEDS_WHERE_REACTING_PAYS = {
    (True, False): (40, 90, 192, 229),
    (False, True): (24, 62, 71, 85),
    (True, True): (24, 85, 90, 138),
}


@pytest.mark.slow
@pytest.mark.parametrize("uncertain", SEEDS_WHERE_REACTING_PAYS)
def test_the_pruned_solver_equals_the_plain_one_and_the_simulator_where_reacting_pays(uncertain):
    for seed in SEEDS_WHERE_REACTING_PAYS[uncertain]:
        plant = small_plant(seed, 3, *uncertain)
        plan, plain = best_fixed_plan(plant), Recursion(plant)
        pruned, bound = pruned_optimum(plant, plan)
        assert (pruned.value, bound) == pytest.approx((plain.value, plain.value))
        assert Pruned(plant, plan.value / 2).lower_bound() <= plain.value + 1e-9 < plan.value - 0.05
        scenarios = draw_scenarios(plant, 225)
        planned = evaluate(plant, plan, scenarios).costs
        for policy in (plain, pruned):
            gain = planned - evaluate(plant, policy, scenarios).costs
            assert gain.mean() == pytest.approx(plan.value - plain.value, abs=4 * gain.std() / 15)


@pytest.mark.slow
@pytest.mark.parametrize("due_dates", [False, True])
def test_the_pruned_bound_on_the_cvar_is_never_above_it_and_meets_it_with_certain_dates(due_dates):
    for seed in SEEDS_WHERE_REACTING_PAYS[not due_dates, due_dates]:
        plant = small_plant(seed, 3, not due_dates, due_dates)
        most, least = best_fixed_plan(plant, "cvar").value, optimal_policy(plant, "cvar").value
        bounds = [Pruned(plant, share * most, most).lower_bound(0.2) for share in (0.5, 1, 4)]
        assert max(bounds) <= least + 1e-7
        assert due_dates or bounds[-1] == pytest.approx(least)


@pytest.mark.slow
def test_on_instance_1_a_very_early_due_date_makes_it_pay_a_little_to_react():
    plant = load_plant("instance1", experiment="E6")
    planned = best_fixed_plan(plant).value / plant.time_step
    pruned = Pruned(plant, planned + 12)
    pruned.make_a_scheduler()
    assert planned - pruned.value / plant.time_step == pytest.approx(5e-6, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(("experiment", "steps"), [("E2", 65), ("E4", 66.0069), ("E6", 73.7494)])
def test_on_instance_1_it_is_a_fixed_plan(experiment, steps):
    plant = load_plant("instance1", experiment=experiment)
    policy = optimal_policy(plant)
    assert policy == best_fixed_plan(plant) and 2 * policy.value == pytest.approx(steps, abs=5e-5)


@pytest.mark.parametrize(("name", "objective"), [("instance2", "mean"), ("instance1", "cvar")])
def test_a_plant_that_is_too_large_is_refused(name, objective):
    with pytest.raises(InputError, match="too large for an exact answer"):
        optimal_policy(load_plant(name), objective)


def test_a_fine_time_step_and_a_misspecified_plant_are_refused():
    tables = yaml.safe_load((ROOT / "src/batchsched/instances/instance1.yaml").read_text())
    tables["settings"]["time_step"] = 1 / 24
    with pytest.raises(InputError, match="Set a longer time_step"):
        optimal_policy(plant_from(tables))
    with pytest.raises(InputError, match="Solve E8"):
        optimal_policy(load_plant("instance1", experiment="M8"))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [24, 85])
def test_the_sampled_bound_lies_below_the_optimal_cvar_and_above_perfect_foresight(
    seed, monkeypatch
):
    monkeypatch.setattr(foresight, "EARLY", 1)
    plant = small_plant(seed, 3, batch_times=False, due_dates=True)
    plant = replace(
        plant,
        weight=np.ceil(plant.weight),
        makespan_weight=1.0,
        due=plant.due + 5 * (plant.due > 0),
    )
    bound = foresight.partial_foresight(plant, best_fixed_plan(plant, "cvar"), 0.2, 0, effort=0.2)
    perfect = clairvoyant(plant, draw_scenarios(plant, 1000))
    assert perfect.cvar() - 0.5 * perfect.std < bound <= optimal_policy(plant, "cvar").value + 1e-9
