"""The parts of the schedulers that no public name shows."""

import numpy as np
import pytest
from hour_by_hour import mixed_plant
from hypothesis import given
from plants import seeds, two_orders
from toolkit import (
    DATA,
    TUNING,
    Design,
    any_policy,
    plant_of,
)

import batchsched
from batchsched import (
    draw_scenarios,
    evaluate,
    load_plant,
)
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import simulate
from batchsched_planner.benchmark.generated_plants import TEST, TRAINING, mixed_designs
from batchsched_planner.benchmark.shared_policy import train_shared
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.engine.reported.resuming import rest_on_the_engine, rest_step_by_step
from batchsched_planner.schedulers.priority import dispatcher
from batchsched_planner.schedulers.priority.features import (
    PLAN,
    PLAN_AT,
    plan_weights_of,
)
from batchsched_planner.schedulers.priority.guiding_plan import MOST_EFFORT, guiding_plan
from batchsched_planner.schedulers.priority.priority_policy import Lookahead, PriorityPolicy
from batchsched_planner.schedulers.priority.shipped import shipped_weights
from batchsched_planner.schedulers.priority.training_scenarios import GivenScenarios
from batchsched_planner.schedulers.resumed import resumed


def test_atcs_takes_the_highest_index():
    """Both are late, so the index is weight over time: 2/4 for A, and 2/3 or 1/3 for B."""
    for weight, first in ((2, 1), (1, 0)):
        document = two_orders() | {"cleaning": []}
        document["orders"][1] |= {"due": 0, "weight": weight}
        plant, rule = load_plant(document), PriorityPolicy(np.array([1.0, *[-1] * 8]))
        assert simulate(plant, rule, nominal_scenario(plant)).campaigns[0].order == first


@given(seeds)
def test_where_nothing_is_uncertain_rollouts_never_make_a_policy_worse(seed):
    """The rollout theorem (Bertsekas, Tsitsiklis and Wu, 1997): imagined and true costs agree."""
    plant, policy = (
        plant_of(Design(12, 3, 1, seed, 0, 0, shifts=seed % 2, spread=0)),
        any_policy(seed),
    )
    alone, helped = (
        evaluate(plant, each, nominal_scenario(plant))
        for each in (policy, Lookahead(policy._weights))
    )
    assert helped.mean <= alone.mean


def test_no_test_plant_is_trained_on():
    assert not {d.seed for d in TEST} & {d.seed for d in mixed_designs(1000, TRAINING)}


@pytest.mark.slow
@pytest.mark.parametrize("shifts", [False, True])
def test_at_a_calm_of_1_any_weights_follow_the_plan(shifts):
    plant = plant_of(Design(16, 4, 0.5, TUNING, 0, 0, shifts=shifts, spread=2))
    scenarios = draw_scenarios(plant, 20)
    plan = guiding_plan(plant, MOST_EFFORT, Progress(), beta=1.0)
    planned = evaluate(plant, FixedPlan(plant, plan), scenarios)
    for seed in range(5):
        assert (
            evaluate(plant, any_policy(seed, 1), scenarios).completion == planned.completion
        ).all()


def test_a_policy_whose_plan_weights_are_all_0_makes_no_plan(monkeypatch):
    monkeypatch.setattr(dispatcher, "guiding_plan", lambda *_: pytest.fail("It made a plan."))
    weights = shipped_weights().copy()
    weights[PLAN_AT : PLAN_AT + 2 * PLAN] = 0
    assert evaluate(load_plant(DATA / "dear_cleaning.yaml"), PriorityPolicy(weights)).mean == 84


@pytest.mark.slow
def test_the_shared_training_repeats_and_moves_the_weights_of_the_plan():
    first, again, other = (train_shared(3, 3, seed) for seed in (0, 0, 1))
    assert (first == again).all() and (plan_weights_of(first) != plan_weights_of(other)).any()


def test_each_iteration_meets_other_scenarios_and_never_those_held_back():
    def rows(scenarios):
        return {row.tobytes() for row in scenarios.batch_times}

    plant = load_plant("instance1")
    source = GivenScenarios(plant, given := draw_scenarios(plant, 40), 10, 100, seed=0)
    met = [rows(source.for_iteration(iteration)) for iteration in range(30)]
    held_back = rows(source.for_selection())
    assert {len(each) for each in met} == {10} and met[0] != met[1] and len(held_back) == 10
    assert set().union(*met) == rows(given) - held_back


def up_to(campaigns, now):
    begun = sorted((each for each in campaigns if each.start < now), key=lambda each: each.start)
    work = (Reported(c.order, c.unit, c.start, c.end if c.end <= now else None) for c in begun)
    return Progress(tuple(work), now)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["atcs", "edd"])
def test_taken_up_half_way_a_rule_goes_on_as_it_would_have(method, seed):
    plant, scheduler = mixed_plant(seed, hard=False), getattr(batchsched, method)
    episode = simulate(plant, scheduler, nominal_scenario(plant)).campaigns
    # A unit that is being cleaned has chosen its order, which no progress shows.
    done = up_to(episode, min(each.start for each in episode) + 1)
    if method == "edd":
        rest = rest_step_by_step(plant, scheduler, done)
    else:
        rest = rest_on_the_engine(plant, resumed(scheduler, plant, plant, done))
    assert set(rest) == {each for each in episode if each.order not in done.orders}


@pytest.mark.slow
def test_the_released_weights_of_learned_cost_what_they_did():
    folder = DATA / "release_9aec0d2"
    plant = batchsched.load_plant(folder / "plant.yaml")
    policy = batchsched.load_policy(folder / "learned.json", plant)
    released = (folder / "program.txt").read_text().split("\n")[4:6]
    for scheduler, line in zip((policy, Lookahead(policy._weights)), released, strict=True):
        result = batchsched.evaluate(plant, scheduler, batchsched.draw_scenarios(plant, 40))
        assert line.startswith(f"{result} ")
