import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hour_by_hour import least_cost, mixed_document, mixed_plant
from hypothesis import given
from plants import ROOT, brute_force, random_document, seeds, two_orders
from toolkit import DATA, NEVER, Design, any_policy, broken_rules, plant_of, random_plant

import batchsched
from batchsched import (
    InputError,
    Milp,
    adaptive,
    atcs,
    draw_scenarios,
    evaluate,
    hedged,
    learned,
    load_plant,
    load_policy,
    lookahead,
    plan,
    replan,
    train,
)
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Simulator, simulate

pytestmark = pytest.mark.effort(0.05)

SLOW = pytest.mark.slow


@given(seeds)
def test_no_weights_strand_an_order_where_a_schedule_exists(seed):
    plant, best = random_plant(seed, most_orders=6), brute_force(random_document(seed, 6))
    result = evaluate(plant, any_policy(seed), nominal_scenario(plant))
    assert result.feasible[0] == (best < math.inf) and (result.mean >= best or best == math.inf)


@pytest.mark.parametrize(
    "seed",
    [*range(2), *(pytest.param(n, marks=SLOW) for n in range(2, 58))]
    + [pytest.param(n, marks=[SLOW, pytest.mark.effort(1)]) for n in (58, 59)],
)
def test_every_scheduler_keeps_every_rule(seed):
    plant, best = mixed_plant(seed), least_cost(mixed_document(seed))
    for scheduler in (learned, any_policy(seed), atcs, lookahead, replan, hedged, adaptive):
        episode = simulate(plant, scheduler, nominal_scenario(plant))
        assert bool(broken_rules(plant, episode.campaigns)) == (best == math.inf)
    if best < math.inf:
        assert evaluate(plant, replan, nominal_scenario(plant)).mean == best
        assert evaluate(plant, adaptive, nominal_scenario(plant)).mean == best


@pytest.mark.parametrize(
    "name",
    [
        "learned",
        "lookahead",
        "atcs",
        "replan",
        *(pytest.param(name, marks=SLOW) for name in ("hedged", "adaptive")),
    ],
)
def test_a_unit_stays_open_to_orders_that_may_still_come(name):
    document = two_orders(demand_until=30)
    document["cleaning"].append({"from": "Black", "to": "White", "time": "forbidden"})
    document["demand"] = [{"product": "White", "size": 5, "every": 15, "lead_time": 9}]
    plant = load_plant(document)
    assert evaluate(plant, getattr(batchsched, name), draw_scenarios(plant, 20)).feasible.all()


def with_another_future(plant, scenario, simulator):
    """The same up to now, and different in all that has not been revealed."""
    other, now = draw_scenarios(plant, 1, seed=99), simulator.time
    times, spells = other.batch_times.copy(), scenario.breakdowns.copy()
    for campaign in simulator.campaigns:
        first = plant.first_batch[campaign.order, campaign.unit]
        begun = slice(first, first + plant.batches[campaign.order, campaign.unit])
        times[0, begun] = scenario.batch_times[0, begun]
        times[0, begun.stop - 1] += campaign.end > now
    spells[spells > now] += 7
    later = (scenario.arrivals > now) & (scenario.arrivals != NEVER)
    due = scenario.due.copy()
    due[:, plant.booked :] += 3 * later
    arrivals = scenario.arrivals + 3 * later
    return replace(scenario, batch_times=times, due=due, breakdowns=spells, arrivals=arrivals)


@pytest.mark.effort(0.2)
@pytest.mark.parametrize(
    "name", ["plan", "edd", "learned", "lookahead", "atcs", "replan", "hedged", "adaptive"]
)
@pytest.mark.slow
def test_no_choice_changes_with_the_unrevealed_future(name):
    plant = plant_of(Design(14, 3, 0.9, 1, new_share=0.4, shifts=True))
    scheduler = plan(plant).schedule if name == "plan" else getattr(batchsched, name)

    def choices(scenario, until):
        simulator, made = Simulator(plant, scenario), []
        while simulator.time < until:
            simulator.step(control := scheduler(simulator.observe()))
            made.append(list(control))
        return simulator, [*made, list(scheduler(simulator.observe()))]

    for seed, now in enumerate([0, 9, 26, 50]):
        simulator, before = choices(scenario := draw_scenarios(plant, 1, seed=seed), now)
        other = with_another_future(plant, scenario, simulator)
        assert choices(other, now)[1] == before
        assert evaluate(plant, scheduler, other).mean != evaluate(plant, scheduler, scenario).mean


@pytest.mark.effort(1)
def test_atcs_learns_to_leave_an_order_to_a_far_faster_unit():
    """Two hours on Fast for each of the two, and not twenty on Slow for one."""
    document = two_orders() | {"cleaning": [], "units": [{"unit": "Slow"}, {"unit": "Fast"}]}
    document["recipes"] = [
        {"product": name, "unit": unit, "batch_size": 20, "batch_time": time}
        for name in ("White", "Black")
        for unit, time in (("Slow", 20), ("Fast", 2))
    ]
    plant = load_plant(document)
    assert evaluate(plant, atcs, nominal_scenario(plant)).mean == 4


def test_the_pipeline_trains_a_policy_about_as_good_as_the_shipped_one():
    runs = pd.read_csv(ROOT / "planner/studies/data/results/reacting/runs.csv")
    runs["mean"] = [np.array(costs.split(), float).mean() for costs in runs["costs"]]
    means = runs.pivot(index=["level", "plant"], columns="method", values="mean")
    assert (means["retrained"] / means["learned"]).mean() == pytest.approx(1, abs=0.05)


@pytest.mark.effort(1)
@pytest.mark.slow
@pytest.mark.parametrize("objective", ["mean", "cvar"])
def test_a_tuned_policy_gains_and_outlives_its_order_book(objective, tmp_path):
    plant = plant_of(Design(20, 3, 0.9, 2))
    # Of 30 scenarios only six are in the tail, so the CVaR gets its usual number.
    samples = 30 if objective == "mean" else None
    options = {"objective": objective, "iterations": 15, "samples": samples}
    policy = train(plant, policy="priority", **options).policy
    level = 0.2 if objective == "cvar" else 1
    assert evaluate(plant, policy).cvar(level) < evaluate(plant, learned).cvar(level)
    policy.save(path := tmp_path / "p.json")
    other = load_plant(two_orders())
    assert evaluate(other, load_policy(path, other)).mean == evaluate(other, policy).mean
    path.write_text(json.dumps(json.loads(path.read_text()) | {"pass": {}}))
    with pytest.raises(InputError, match="damaged"):
        load_policy(path, other)


@pytest.mark.parametrize("names", [("Flaky", "Sound"), ("Sound", "Flaky")])
def test_a_deadline_is_booked_on_the_unit_that_does_not_break_down(names):
    failing = {"time_between_failures": 10, "repair_time": 60}
    plant = load_plant(
        {
            "units": [{"unit": name} | (failing if name == "Flaky" else {}) for name in names],
            "recipes": [
                {"product": "P", "unit": name, "batch_size": 1, "batch_time": 4} for name in names
            ],
            "orders": [{"order": "A", "product": "P", "size": 1, "release": 20, "deadline": 30}],
        }
    )
    result = evaluate(plant, batchsched.learned, draw_scenarios(plant, 50))
    assert result.chance_past_deadline == {"A": 0}


@pytest.mark.slow
def test_the_learned_policy_cleans_less_when_cleaning_is_dear():
    cleaned = []
    for price in (0, 20):
        plant = plant_of(Design(60, 4, 0.8, 41, 0, 0, spread=0, cleaning_weight=price))
        cleaned.append(next(learned.run_episodes(plant, nominal_scenario(plant))).cleaning.sum())
    assert cleaned[1] < cleaned[0]


def test_evaluate_asks_a_subclass_that_changes_the_choices():
    class Idle(type(replan)):
        def __call__(self, seen):
            super().__call__(seen)
            return seen.running

    plant = load_plant(two_orders(horizon=5))
    assert not evaluate(plant, Idle(), nominal_scenario(plant)).finished[0]


def test_a_time_limit_leaves_the_milp_a_valid_schedule_and_a_gap():
    plant = load_plant(DATA / "format_1/plant.yaml")
    milp = Milp(plant, time_limit=0.5)
    assert 0 < milp.gap <= 1 and not milp.resolves
    scenarios = draw_scenarios(plant, 3)
    stepped = evaluate(plant, lambda seen: milp(seen), scenarios)
    assert stepped.feasible.all()
    assert np.array_equal(evaluate(plant, milp, scenarios).costs, stepped.costs)
