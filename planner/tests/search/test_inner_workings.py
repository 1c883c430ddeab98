"""What shows only when a part of the search is replaced, or is called by itself."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from deadline_plants import TRUCK
from hypothesis import given, settings
from hypothesis import strategies as st
from toolkit import Design, document_of, random_plant, write_example

from batchsched import (
    draw_scenarios,
    evaluate,
    load_plant,
    plan,
)
from batchsched.milp.problem import Problem
from batchsched_planner.engine.plans import fixed_plan
from batchsched_planner.schedule import Schedule
from batchsched_planner.search import large_plants, one_stage, planner, search
from batchsched_planner.search.annealing.population import Population
from batchsched_planner.search.keep.keeping import moved_orders, orders_moved, put_back
from batchsched_planner.search.samples.stratified import stratified_scenarios


def test_only_the_orders_that_changed_place_count_as_moved():
    assert orders_moved(((0, 1, 2, 3), (4,)), ((3, 0, 1, 2), (5, 4))) == 1
    assert orders_moved(((0, 1, 2), (3,)), ((0, 2), (1, 3))) == 1


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.permutations(range(7)), st.integers(0, 7))
def test_a_moved_order_can_always_be_put_back(orders, cut):
    before, after = ((0, 1, 2, 3), (4, 5)), (tuple(orders[:cut]), tuple(orders[cut:]))
    moved = moved_orders(before, after)
    assert 6 not in moved
    for order in moved:
        assert all(
            orders_moved(before, each) < len(moved) for each in put_back(order, before, after)
        )


@pytest.mark.slow
def test_a_very_large_plant_is_judged_on_the_very_same_test_scenarios(monkeypatch):
    for module in (large_plants, fixed_plan):
        monkeypatch.setattr(module, "MANY_CAMPAIGNS", 5)
    monkeypatch.setattr(planner, "sampled", None)
    plant = load_plant(document_of(Design(12, 3, 0.8, 1, new_share=0, shifts=True)))
    result = plan(plant, seconds=0.1)
    whole = evaluate(plant, result.schedule, draw_scenarios(plant))
    assert np.array_equal(result.evaluation.completion, whole.completion)


@pytest.mark.slow
def test_an_overloaded_plant_gains_by_the_hotter_search(monkeypatch):
    plant = load_plant(document_of(Design(300, 10, 2.5, 1, new_share=0, lost_share=0, spread=0)))
    monkeypatch.setattr(search, "default_effort", lambda _: 5e7)
    hot = plan(plant).nominal_cost
    monkeypatch.setattr(one_stage, "EXPLORE", one_stage.EXPLORE._replace(climbing_if_late=None))
    assert hot < 0.99 * plan(plant).nominal_cost


@pytest.mark.effort(0.1)
def test_a_search_that_saw_no_miss_is_corrected_by_other_scenarios(monkeypatch):
    def all_lucky(plant, count, seed):
        scenarios = draw_scenarios(plant, count, seed=seed, stream="training")
        return replace(scenarios, batch_times=np.full_like(scenarios.batch_times, 4))

    monkeypatch.setattr(planner, "stratified_scenarios", all_lucky)
    assert plan(load_plant(TRUCK)).evaluation.chance_past_deadline == {"Truck": 0}


@pytest.mark.effort(0.1)
@pytest.mark.parametrize("objective", ["mean", "cvar"])
@pytest.mark.slow
def test_finds_the_best_of_all_sequences_on_its_training_scenarios(objective):
    plants = (
        random_plant(seed, most_orders=5, least_orders=5, uncertain=True) for seed in range(30)
    )
    for plant in (plant for plant in plants if len(plant.units) == 1):
        training, problem = stratified_scenarios(plant, 1024, 0), Problem.nominal(plant)

        def score(schedule, plant=plant, training=training):
            return evaluate(plant, schedule, training).cvar(1 if objective == "mean" else 0.2)

        valid = [(each,) for each in permutations(range(5)) if problem.cost((each,)) < np.inf]
        if valid:
            best = min(score(Schedule(plant, sequences)) for sequences in valid)
            assert score(plan(plant, objective=objective).schedule) == pytest.approx(best)


@pytest.mark.effort(0.25)
@pytest.mark.slow
def test_the_plan_for_the_tail_has_no_worse_a_tail_than_the_plan_for_the_mean(tmp_path):
    write_example(tmp_path / "plant.yaml")
    plant = load_plant(tmp_path / "plant.yaml")
    training = stratified_scenarios(plant, 832, 0)
    for_tail, for_mean = (plan(plant, objective=each).schedule for each in ("cvar", "mean"))
    assert evaluate(plant, for_tail, training).cvar() <= evaluate(plant, for_mean, training).cvar()


def test_stratified_scenarios_are_closer_to_the_distribution_than_plain_ones():
    plant = load_plant("instance2")
    even, plain = stratified_scenarios(plant, 256, 0), draw_scenarios(plant, 256)
    errors = [np.abs(each.due.mean(axis=0) - plant.due).mean() for each in (even, plain)]
    assert errors[0] < errors[1] / 3
    assert np.abs(np.corrcoef(even.due.T) - np.eye(15)).max() < 0.25


def test_ctrl_c_keeps_the_best_so_far(monkeypatch):
    real = Population.end_epoch

    def interrupted(self, epoch):
        if epoch > self.epochs / 2:
            raise KeyboardInterrupt
        return real(self, epoch)

    monkeypatch.setattr(Population, "end_epoch", interrupted)
    result = plan(load_plant("instance2", experiment="E2"))
    assert result.interrupted and result.nominal_cost == 137 / 2
