"""The compiled event loop against its plain twin, with every rule mixed."""

import warnings

import numpy as np
import pytest
import yaml
from hour_by_hour import mixed_document
from hypothesis import given, settings
from plants import random_document, seeds, two_orders
from toolkit import broken_rules, main

import batchsched
from batchsched import InputWarning, draw_scenarios, evaluate, learned, load_plant, lookahead
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Simulator, simulate
from batchsched.support.compiled import compiled
from batchsched_planner.engine.loop import episode_cost
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.player import follow
from batchsched_planner.engine.playing import futures_of
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.schedulers.guarding import reservations
from batchsched_planner.schedulers.priority.dispatcher import Dispatcher
from batchsched_planner.schedulers.priority.features import WEIGHTS
from batchsched_planner.schedulers.priority.priority_policy import PriorityPolicy
from batchsched_planner.schedulers.priority.shipped import shipped_weights
from batchsched_planner.schedulers.replanners.hedging import Replanning
from batchsched_planner.schedulers.replanners.margins import Margins


@pytest.fixture(autouse=True, scope="module")
def short_searches():
    """Any first plan will do here."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reservations, "default_effort", lambda orders: 3e5)
        yield


def any_plant(seed):
    """With or without hard times, uncertain times and due dates, disruptions, and a horizon."""
    hard, uncertain, disrupted, moving, horizon = np.random.default_rng(seed).random(5) < 0.6
    document = mixed_document(seed, 6, hard, uncertain, disrupted)
    if moving and uncertain:
        document["settings"] |= {"due_date_noise": "poisson", "due_date_notice": seed % 5}
    if horizon:
        document["settings"]["horizon"] = 10 + seed % 120
    return quietly_loaded(document)


def quietly_loaded(document):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return load_plant(document)


def any_valid_plan(plant):
    """It may miss hard times and the horizon, but has no forbidden sequence."""
    plan = FixedPlan(plant, reservations.first_plan(plant, Progress()))
    return None if "forbidden" in " ".join(plan.broken_rules()) else plan


class Resting:
    """In the plain simulator, but skipping the steps in which it has nothing to decide."""

    def __init__(self, scheduler):
        self.scheduler, self.rests_until = scheduler, scheduler.rests_until

    def __call__(self, seen):
        return self.scheduler(seen)


def assert_twins_agree(plant, scheduler, scenarios, every_step=True):
    engine = evaluate(plant, scheduler, scenarios)
    for plain in [Resting(scheduler), scheduler.__call__][: 1 + every_step]:
        twin = evaluate(plant, plain, scenarios)
        assert twin.completion.tolist() == engine.completion.tolist()
        assert twin.costs.tolist() == engine.costs.tolist()
        assert twin.feasible.tolist() == engine.feasible.tolist()


@pytest.mark.slow
@given(seeds)
def test_a_fixed_plan(seed):
    plant = any_plant(seed)
    if plan := any_valid_plan(plant):
        assert_twins_agree(plant, plan, draw_scenarios(plant, 2, seed=seed), seed % 4 == 0)


@pytest.mark.slow
@given(seeds)
def test_a_priority_policy_with_any_weights(seed):
    plant, weights = any_plant(seed), np.random.default_rng(seed).normal(0, 3, WEIGHTS)
    policy = PriorityPolicy(weights if seed % 3 else weights[:9])
    assert_twins_agree(plant, policy, draw_scenarios(plant, 2, seed=seed), seed % 4 == 0)


@pytest.mark.effort(0.3)
@pytest.mark.slow
@pytest.mark.parametrize("scheduler", [lookahead, Replanning(), Replanning(Margins(1.2, 0.4, 0.1))])
@given(seeds)
def test_the_schedulers_that_search(scheduler, seed):
    plant = any_plant(seed)
    assert_twins_agree(plant, scheduler, draw_scenarios(plant, 2, seed=seed))


@pytest.mark.slow
@given(seeds)
def test_the_librarys_short_cut_for_a_plan_under_the_papers_rules(seed):
    document = random_document(seed, uncertain=True)
    document["settings"] |= {"horizon": 5 + seed % 40} if seed % 2 else {}
    plant = quietly_loaded(document)
    if plan := any_valid_plan(plant):
        scenarios = draw_scenarios(plant, 5)
        (on_the_engine,) = follow(plant, plan.sequences, Progress(), scenarios)
        assert np.array_equal(on_the_engine.completion, evaluate(plant, plan, scenarios).completion)


@pytest.mark.effort(0.05)
@pytest.mark.slow
@given(seeds)
def test_feasible_means_what_the_checker_says_where_nothing_is_uncertain(seed):
    plant = quietly_loaded(mixed_document(seed, 6))
    if plan := any_valid_plan(plant):
        backwards = FixedPlan(plant, tuple(sequence[::-1] for sequence in plan.sequences))
        for each in (plan, backwards):
            broken = " ".join(each.broken_rules())
            if "forbidden" not in broken:
                assert evaluate(plant, each, nominal_scenario(plant)).feasible[0] == (not broken)
    episode = simulate(plant, learned, nominal_scenario(plant))
    feasible = evaluate(plant, learned, nominal_scenario(plant)).feasible[0]
    assert feasible == (not broken_rules(plant, episode.campaigns))


@pytest.mark.effort(0.05)
@pytest.mark.slow
@settings(max_examples=25)
@given(seeds)
def test_the_compiled_cost_is_the_librarys(seed):
    plant = any_plant(seed)
    scenario, dispatcher = draw_scenarios(plant, 1), Dispatcher(plant)
    trace = dispatcher.play(shipped_weights(), futures := futures_of(plant, scenario))
    cost = cost_from_python(dispatcher.packed, futures, trace)
    assert cost == pytest.approx(evaluate(plant, learned, scenario).mean)


@compiled
def cost_from_python(plant, futures, trace):
    return episode_cost(plant, futures, trace)


def test_a_schedule_keeps_no_record_so_episodes_may_run_side_by_side():
    plant = quietly_loaded(mixed_document(2, hard=False, uncertain=True, disrupted=True))
    plan, scenarios = any_valid_plan(plant), draw_scenarios(plant, 3)
    episodes = [Simulator(plant, scenarios[index]) for index in range(3)]
    while running := [episode for episode in episodes if not episode.over]:
        for episode in running:
            episode.step(plan(episode.observe()))
    assert np.array_equal([e.ends for e in episodes], evaluate(plant, plan, scenarios).completion)


def test_cleaning_is_charged_only_for_orders_that_are_begun_within_the_horizon():
    """A ends at 4, which is the horizon, so the 2 hours of cleaning for B never begin."""
    plant = load_plant(two_orders(horizon=4, cleaning_weight=10))
    plan = FixedPlan(plant, ((0, 1),))
    assert_twins_agree(plant, plan, nominal_scenario(plant))
    assert evaluate(plant, plan, nominal_scenario(plant)).mean == 4 + 2 * 1


@pytest.mark.parametrize("name", ["learned", "edd", "replan"])
@pytest.mark.parametrize(
    "obstacle",
    [
        {"downtime": [{"start": 4, "end": 20}]},
        {"units": [{"unit": "U", "release": 20}]},
        {
            "units": [{"unit": "U", "last_product": "White"}],
            "cleaning": [{"from": "White", "to": "Black", "time": 20}],
        },
    ],
)
def test_a_fixed_start_that_cannot_be_kept_is_refused_or_infeasible(
    name, obstacle, tmp_path, capsys
):
    """B begins at 20, and not at 5."""
    document = two_orders() | obstacle
    document["orders"] = [document["orders"][1] | {"unit": "U", "fixed_start": 5}]
    plant = load_plant(document)
    assert not evaluate(plant, getattr(batchsched, name), nominal_scenario(plant)).feasible[0]
    (path := tmp_path / "plant.yaml").write_text(yaml.safe_dump(document))
    for command in (["check", str(path)], ["evaluate", str(path), name]):
        assert main(command) == 2
        assert 'Order "B" cannot start at 5' in capsys.readouterr().err
