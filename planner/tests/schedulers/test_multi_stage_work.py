"""Every scheduler that reacts, on plants with stages, waits, washes and crews."""

import gymnasium
import numpy as np
import pytest
from multi_stage_plants import multi_stage_document, multi_stage_plant, random_sequences
from risky_plants import quietly
from toolkit import broken_rules, with_a_unit_down

import batchsched
from batchsched import draw_scenarios, evaluate
from batchsched.evaluation import step_by_step
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Outcomes, simulate
from batchsched_planner.by_method import plan_by_method
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.model.stage_times import leads_and_needs
from batchsched_planner.schedulers import adaptive_choice

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::batchsched.InputWarning"),
    pytest.mark.effort(0.05),
]
NAMES = ["edd", "atcs", "learned", "lookahead", "replan", "hedged", "adaptive"]


def with_tight_deadlines(seed):
    """Two orders must be complete just when one random plan has them so, which takes care."""
    document = multi_stage_document(seed, forbidden=True)
    plant = quietly(document)
    plans = (FixedPlan(plant, random_sequences(plant, seed + n)) for n in range(200))
    plan = next(each for each in plans if not each.broken_rules())
    complete = {plant.orders[each.order]: plan.completion(each) for each in plan.campaigns}
    for order in sorted(document["orders"], key=lambda each: complete[each["order"]])[:2]:
        order |= {
            "deadline": complete[order["order"]],
            "due": complete[order["order"]],
            "weight": 0,
        }
    return quietly(document)


def mixing_and_filling(failing=None):
    """Four orders, 2 hours on the mixer, and then 4 on either filler."""
    recipes = [("Mix", "M", 2), ("Fill", "F1", 4), ("Fill", "F2", 4)]
    return quietly(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "M"}, {"unit": "F1"} | (failing or {}), {"unit": "F2"}],
            "recipes": [
                {"product": "P", "stage": stage, "unit": unit, "batch_size": 1, "batch_time": hours}
                | {"wait_after": 3 if stage == "Mix" else 1}
                for stage, unit, hours in recipes
            ],
            "orders": [{"order": name, "product": "P", "size": 1} for name in "ABCD"],
        }
    )


@pytest.mark.parametrize("name", NAMES)
def test_each_finds_the_plain_best_of_a_simple_line(name):
    # The last order is mixed by 8, has cooled by 11, is filled by 15, and is complete at 16.
    plant = mixing_and_filling()
    assert evaluate(plant, getattr(batchsched, name), nominal_scenario(plant)).mean == 16


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", NAMES)
def test_each_keeps_tight_deadlines_and_forbidden_sequences(name, seed):
    plant = with_tight_deadlines(seed)
    episode = simulate(plant, getattr(batchsched, name), nominal_scenario(plant))
    assert episode.finished
    assert broken_rules(plant, episode.campaigns) == []


@pytest.mark.effort(0.2)
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", NAMES[1:])
def test_each_chooses_alike_on_the_engine_and_step_by_step(name, seed):
    plant = multi_stage_plant(seed, uncertain=True, disrupted=True)
    scheduler, scenarios = getattr(batchsched, name), draw_scenarios(plant, 2)
    engine = Outcomes.joined(list(scheduler.run_episodes(plant, scenarios)))
    plain = Outcomes.joined(list(step_by_step(plant, scheduler, scenarios)))
    assert (engine.completion >= 0).all()
    np.testing.assert_array_equal(engine.completion, plain.completion)


@pytest.mark.parametrize("name", ["replan", "adaptive"])
def test_replanning_moves_work_off_a_broken_filler(name):
    plant = mixing_and_filling({"time_between_failures": 900, "repair_time": 50})
    on_both_fillers = ((0, 2, 4, 6), (1, 5), (3, 7))
    from_a_plan = adaptive_choice.ReplanningFrom(plant, on_both_fillers, beta=1.0)
    scheduler = batchsched.replan if name == "replan" else from_a_plan
    result = evaluate(plant, scheduler, with_a_unit_down(plant, 1, (1, 60)))
    assert sorted(result.completion[0, plant.order_book]) == [10, 14, 18, 22]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", NAMES)
def test_each_goes_on_from_progress(name, seed):
    plant = multi_stage_plant(seed + 10, uncertain=seed == 0)
    plan = FixedPlan(plant, random_sequences(plant, seed))
    now = max(each.end for each in plan.campaigns) // 3
    begun = sorted((each for each in plan.campaigns if each.start < now), key=lambda c: c.start)
    work = [Reported(c.order, c.unit, c.start, c.end if c.end <= now else None) for c in begun]
    schedule = plan_by_method(plant, Progress(tuple(work), now), name).schedule
    assert len(schedule.campaigns) == plant.booked
    assert all(each.start >= now for each in schedule.planned())


@pytest.mark.parametrize("seed", range(3))
def test_at_known_times_replanning_is_as_good_as_its_plan(seed):
    plant = multi_stage_plant(seed + 20)
    planned = batchsched.plan(plant).nominal_cost
    assert evaluate(plant, batchsched.adaptive, nominal_scenario(plant)).mean == planned


@pytest.mark.parametrize("observation", ["state", "choices"])
@pytest.mark.parametrize("seed", range(4))
def test_a_random_agent_keeps_the_rules_and_is_charged_its_cost(observation, seed):
    plant = (
        with_tight_deadlines(seed)
        if seed % 2
        else multi_stage_plant(seed, uncertain=True, disrupted=True)
    )
    env = gymnasium.make("batchsched/Plant-v0", plant=plant, observation=observation).unwrapped
    rng, total = np.random.default_rng(seed), 0
    (features, info), over = env.reset(seed=seed), False
    while not over:
        assert env.observation_space.contains(features)
        allowed = np.flatnonzero(info["action_mask"])
        features, reward, over, _, info = env.step(rng.choice(allowed[:3]))
        total += reward
    outcome, due = env._simulator.outcome(), env._scenario.due[0]
    ends = outcome.completion[0]
    assert (ends >= 0).all() and not outcome.broke_a_rule.any()
    late = (plant.weight * (ends - due).clip(0)).sum()
    assert -total == pytest.approx(ends.max() + late + plant.cleaning_cost(outcome.cleaning[0]))


def test_an_early_stage_leaves_time_for_the_later_ones():
    lead, need = leads_and_needs(mixing_and_filling())
    assert lead[:2].tolist() == [3 + 1.5 * 4 + 1, 1]
    assert np.isinf(need).all()
