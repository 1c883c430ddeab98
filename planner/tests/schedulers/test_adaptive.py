"""What is special to `adaptive`. The tests of all schedulers cover it too."""

import pickle

import numpy as np
import pytest
from plants import two_orders
from toolkit import TUNING, Design, plant_of

from batchsched import (
    InputError,
    adaptive,
    best_fixed_plan,
    draw_scenarios,
    evaluate,
    load_plant,
    optimal_policy,
    plan,
)
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import simulate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.schedulers import adaptive_choice
from batchsched_planner.schedulers.adaptive_choice import ReplanningFrom, best_for
from batchsched_planner.schedulers.guarding.reservations import NOTHING_BEGUN, first_plan
from batchsched_planner.schedulers.paired_trial import Gain, is_cheaper
from batchsched_planner.schedulers.priority.priority_policy import Lookahead

SLOW = pytest.mark.slow


def one_order(*recipes, **settings):
    return load_plant(
        {
            "settings": {"time_step": 1, **settings},
            "units": [{"unit": recipe["unit"]} for recipe in recipes],
            "recipes": [{"product": "P", "batch_size": 1, **recipe} for recipe in recipes],
            "orders": [{"order": "A", "product": "P", "size": 1}],
        }
    )


@pytest.mark.effort(0.05)
def test_the_mean_takes_the_quick_unit_and_the_cvar_the_sure_one():
    """On Quick, the batch is made 1.25 times on average, so 5 hours. It takes 8 or more in the
    worst fifth of the cases. Sure always takes 7."""
    plant = one_order(
        {"unit": "Quick", "batch_time": 4, "off_spec": 0.2}, {"unit": "Sure", "batch_time": 7}
    )
    scenarios = draw_scenarios(plant, 20)
    assert evaluate(plant, adaptive, scenarios).costs.min() == 4
    for cautious in adaptive(objective="cvar"), plan(plant, objective="cvar").schedule:
        assert set(evaluate(plant, cautious, scenarios).costs) == {7}


@pytest.mark.slow
def test_for_the_cvar_it_shuns_a_unit_whose_rare_breakdown_a_short_trial_would_not_show():
    """Quick fails in about one episode of 25, for 100 hours on average. Sure always takes 7."""
    recipe = {"product": "Resin", "batch_size": 1}
    plant = load_plant(
        {
            "units": [
                {"unit": "Quick", "time_between_failures": 100, "repair_time": 100},
                {"unit": "Sure"},
            ],
            "recipes": [
                recipe | {"unit": "Quick", "batch_time": 4},
                recipe | {"unit": "Sure", "batch_time": 7},
            ],
            "orders": [{"order": "A", "product": "Resin", "size": 1}],
            "settings": {"time_step": 1},
        }
    )
    cautious = adaptive(objective="cvar", beta=0.1)
    assert set(evaluate(plant, cautious, draw_scenarios(plant, 20)).costs) == {7}


@pytest.mark.parametrize("wrong", [{"objective": "worst"}, {"objective": "cvar", "beta": 0}])
def test_a_wrong_objective_is_refused(wrong):
    with pytest.raises(InputError, match=r"objective|beta"):
        adaptive(**wrong)


def test_it_keeps_its_objective_when_it_is_sent_to_another_process():
    assert pickle.loads(pickle.dumps(adaptive(objective="cvar", beta=0.1)))._beta == 0.1


def test_with_no_news_it_runs_the_schedule_of_plan():
    plant = load_plant(two_orders())
    ours, planned = (
        simulate(plant, each, nominal_scenario(plant)) for each in (adaptive, plan(plant).schedule)
    )
    assert ours.campaigns == planned.campaigns


def test_it_does_not_change_course_for_no_gain():
    """The two units are alike, so the mirror image of the plan is as good, and no better."""
    recipe = {"batch_time": 4, "batch_time_std": 1}
    plant = one_order({"unit": "U", **recipe}, {"unit": "V", **recipe})
    for unit, sequences in enumerate([((0,), ()), ((), (0,))]):
        episode = simulate(plant, ReplanningFrom(plant, sequences, 1.0), nominal_scenario(plant))
        assert episode.campaigns[0].unit == unit


@pytest.mark.effort(0.05)
def test_it_values_a_choice_that_can_be_made_later():
    """Each of three orders takes 1 to 9 hours on U or V, and 10 on Sure. No fixed plan beats one
    on each unit, which ends at 10. To give the third to whichever of U and V is free first ends
    sooner on average, and so Sure should stay idle."""
    erratic = {"batch_time": 5, "batch_time_min": 1, "batch_time_max": 9}
    recipes = {"U": erratic, "V": erratic, "Sure": {"batch_time": 10}}
    plant = load_plant(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": unit} for unit in recipes],
            "recipes": [
                {"product": "P", "unit": u, "batch_size": 1, **r} for u, r in recipes.items()
            ],
            "orders": [{"order": name, "product": "P", "size": 1} for name in "ABC"],
        }
    )
    assert all(best_fixed_plan(plant).sequences)
    assert optimal_policy(plant).value < 0.95 * 10
    episode = simulate(plant, adaptive, nominal_scenario(plant))
    assert {campaign.unit for campaign in episode.campaigns} == {0, 1}


def test_a_trial_weighs_its_prior_against_what_it_sees():
    """Four like gains leave a variance of 4 * 0.2**2 / 7 / 4 for their mean. So has the prior."""
    error = np.sqrt(0.04 / 7)
    assert Gain(0.1, error).after(np.full(4, -0.3)) == pytest.approx((-0.1, error / np.sqrt(2)))


@pytest.mark.parametrize(("hours", "expected"), [(4, True), (9, False)])
def test_a_trial_overrules_a_wrong_prior_and_ends_early(hours, expected):
    recipes = (
        {"unit": u, "batch_time": t, "batch_time_std": 1} for u, t in (("U", hours), ("V", 6))
    )
    plant, episodes = one_order(*recipes), []

    def on_u(seen):
        episodes.extend([1] * (seen.time == 0))
        return FixedPlan(plant, ((0,), ()))(seen)

    prior = Gain(-0.1 if expected else 0.1, 0.1)
    assert is_cheaper(plant, on_u, FixedPlan(plant, ((), (0,))), prior, 1000) == expected
    assert len(episodes) <= 24


@SLOW
@pytest.mark.effort(0.1)
def test_it_takes_a_priority_policy_where_that_does_better(monkeypatch):
    monkeypatch.setattr(adaptive_choice, "COMPLETION_WEIGHT", 1000.0)  # It then ignores due dates.
    upset = plant_of(Design(24, 3, 1.0, TUNING + 1, new_share=0.5, repair=30))
    assert isinstance(best_for(upset, 1.0), Lookahead)


@pytest.mark.effort(0.05)
def test_no_policy_is_tuned_where_breakdowns_hardly_upset_the_plan(monkeypatch):
    monkeypatch.setattr(adaptive_choice, "train_priority", lambda *_, **__: pytest.fail("Tuned."))
    plant = plant_of(Design(8, 2, 0.8, TUNING + 1, new_share=0, lost_share=0.01, repair=2))
    assert isinstance(best_for(plant, 1.0), ReplanningFrom)


@SLOW
@pytest.mark.parametrize("most_campaigns", [0, 5000], ids=["at mean times", "in scenarios"])
def test_step_by_step_it_does_what_it_does_on_the_engine(most_campaigns, monkeypatch):
    monkeypatch.setattr(adaptive_choice, "MOST_CAMPAIGNS", most_campaigns)
    plant = plant_of(Design(14, 3, 0.9, TUNING + 2, new_share=0.4, shifts=True))
    scenarios = draw_scenarios(plant, 6)
    replanning = ReplanningFrom(plant, first_plan(plant, NOTHING_BEGUN), 1.0)
    in_python = evaluate(plant, lambda seen: replanning(seen), scenarios)
    assert in_python.feasible.all()
    assert list(in_python.costs) == list(evaluate(plant, replanning, scenarios).costs)


@SLOW
def test_it_clearly_beats_the_fixed_plan_where_units_break_down():
    plant = plant_of(Design(20, 4, 1.0, TUNING + 3, new_share=0, lost_share=0.15, repair=30))
    scenarios = draw_scenarios(plant, 60)
    fixed = evaluate(plant, plan(plant).schedule, scenarios)
    assert evaluate(plant, adaptive, scenarios).difference(fixed)[2] < 0
