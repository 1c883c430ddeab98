"""`plan --method`: what a method that reacts would do, from the start or from progress."""

import warnings

import numpy as np
import pytest
from hour_by_hour import mixed_plant
from plants import two_orders

import batchsched
from batchsched import InputError, InputWarning, edd, evaluate, learned, load_plant
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import simulate
from batchsched_planner.by_method import plan_by_method
from batchsched_planner.engine.fixed_plan import FixedPlan
from batchsched_planner.engine.progress import Progress, Reported
from batchsched_planner.engine.resuming import rest_on_the_engine, rest_step_by_step
from batchsched_planner.schedulers.reservations import first_plan
from batchsched_planner.schedulers.resumed import resumed
from batchsched_planner.search.keeping import Kept

METHODS = ["adaptive", "learned", "lookahead", "atcs", "replan", "hedged", "edd"]
A, B, C = range(3)


def three_orders(**settings):
    """Each takes 4 h on either unit, and a change of product takes 10 h."""
    products = {"A": "White", "B": "Black", "C": "White"}
    return {
        "settings": {"time_step": 1} | settings,
        "units": [{"unit": "U"}, {"unit": "V"}],
        "recipes": [
            {"product": product, "unit": unit, "batch_size": 10, "batch_time": 2}
            for product in ("White", "Black")
            for unit in "UV"
        ],
        "orders": [
            {"order": name, "product": product, "size": 20, "due": 4}
            for name, product in products.items()
        ],
        "cleaning": [
            {"from": "White", "to": "Black", "time": 10},
            {"from": "Black", "to": "White", "time": 10},
        ],
    }


PLANT = load_plant(three_orders())


def planned(result):
    return [(c.order, c.unit, c.start, c.end) for c in result.schedule.planned()]


def kept(*sequences):
    return Kept(sequences, starts=dict.fromkeys([A, B, C], 0))


def up_to(campaigns, now):
    begun = sorted((each for each in campaigns if each.start < now), key=lambda each: each.start)
    work = (Reported(c.order, c.unit, c.start, c.end if c.end <= now else None) for c in begun)
    return Progress(tuple(work), now)


@pytest.mark.parametrize("method", [*METHODS, "milp"])
def test_from_the_start_it_is_the_methods_nominal_episode(method):
    scheduler = batchsched.Milp(PLANT) if method == "milp" else getattr(batchsched, method)
    own, result = evaluate(PLANT, scheduler), plan_by_method(PLANT, Progress(), method)
    assert result.nominal_cost == own.mean
    assert np.array_equal(result.evaluation.completion, own.completion)


@pytest.mark.parametrize("method", [*METHODS[:-1], "milp"])
@pytest.mark.parametrize("white", [0, 1])
def test_it_waits_for_the_unit_that_runs_the_same_product(method, white):
    # A is late, and runs until 1003. The other unit is free, but would be clean only at 1011.
    done = Progress((Reported(B, 1 - white, 997, 1001), Reported(A, white, 999, None)), 1001)
    assert planned(plan_by_method(PLANT, done, method)) == [(C, white, 1003, 1007)]


@pytest.mark.parametrize("method", [*METHODS, "milp"])
def test_it_takes_up_the_rest_of_a_part_made_order(method):
    work = Reported(B, 1, 0, None), Reported(C, 0, 2, 3)
    source = three_orders()
    source["recipes"][1]["batch_time"] = 9  # so that White is never worth making on V
    done = Progress(work, 3, parts=(Reported(A, 0, 0, 2, batches_done=1),))
    assert planned(plan_by_method(load_plant(source), done, method)) == [(A, 0, 3, 5)]


def test_a_scheduler_of_ones_own_sees_step_0_and_then_the_true_present():
    seen = {}

    def own(observation):
        seen[observation.time] = observation
        return edd(observation)

    done = Progress((Reported(B, 0, 0, 5), Reported(A, 1, 3, None)), 5.5)
    assert planned(plan_by_method(PLANT, done, own)) == [(C, 0, 15, 19)]
    now = seen[6]
    assert seen[0].waiting.all() and now.waiting.tolist() == [False, False, True]
    assert now.running.tolist() == [PLANT.idle, A] and now.last_end.tolist() == [5, 7]
    assert now.inventory.tolist() == [10, 20, 0] and now.last_product.tolist() == [1, 0]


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
@pytest.mark.parametrize("method", ["adaptive", "learned", "replan", "edd"])
def test_from_another_plans_progress_it_keeps_every_rule(method):
    for seed in (4, 5):
        plant = mixed_plant(seed, most_orders=6)
        other = FixedPlan(plant, first_plan(plant))
        assert plant.rules.has_hard_times and not other.broken_rules()
        done = up_to(other.campaigns, other.campaigns[0].start + 1.5)
        schedule = plan_by_method(plant, done, method).schedule
        assert schedule.progress == done and not schedule.broken_rules()


@pytest.mark.parametrize("objective", ["mean", "cvar"])
def test_adaptive_leaves_a_kept_schedule_only_for_a_gain(objective):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        plant = load_plant(three_orders(batch_time_spread=1))
    for good in [((A, C), (B,)), ((B,), (C, A))]:
        result = plan_by_method(plant, Progress(), "adaptive", objective, keep=kept(*good))
        assert result.schedule.sequences == good and result.moved == 0
    done = Progress((Reported(A, 0, 0, None),), 1)
    result = plan_by_method(plant, done, "adaptive", objective, keep=kept((A, B), (C,)))
    assert result.schedule.sequences == ((C,), (B,)) and result.moved == 2


@pytest.mark.slow
def test_policy_files(tmp_path):
    learned.save(tmp_path / "priority.json")
    done = Progress((Reported(B, 0, 1, None),), 2)
    by_file = plan_by_method(PLANT, done, tmp_path / "priority.json")
    assert planned(by_file) == planned(plan_by_method(PLANT, done, "learned"))

    network = batchsched.train(PLANT, population=10, iterations=10).policy
    network.save(path := str(tmp_path / "network.json"))
    assert plan_by_method(PLANT, Progress(), path).nominal_cost == evaluate(PLANT, network).mean
    assert sorted(each[0] for each in planned(plan_by_method(PLANT, done, path))) == [A, C]


def test_idling_that_a_schedule_cannot_show_is_named():
    def hesitant(observation):
        return edd(observation) if observation.time >= 3 else observation.running

    said = 'would let "U" idle, and start "A" at 3. The schedule shows it at 0'
    with pytest.warns(InputWarning, match=said):
        plan_by_method(load_plant(two_orders(horizon=50)), Progress(), hesitant)


def test_a_lost_deadline_is_refused_unless_a_best_effort_will_do():
    source = two_orders()
    source["orders"][0]["deadline"] = 6
    plant, done = load_plant(source), Progress((Reported(B, 0, 0, None),), 1)
    with pytest.raises(InputError, match="--best-effort"):
        plan_by_method(plant, done, "learned")
    with pytest.warns(InputWarning, match='"A" misses its deadline at 6 by 1 h'):
        assert planned(plan_by_method(plant, done, "learned", best_effort=True)) == [(A, 0, 3, 7)]


def test_what_cannot_work_is_refused(tmp_path):
    (tmp_path / "old.csv").write_text("order,unit,start\n")
    refusals = {
        "lerned": 'Did you mean "learned"',
        tmp_path / "old.csv": "give it as keep",
        7: "a name, a file or a scheduler",
        lambda observation: observation.running: 'leave "A", "B", "C" unmade',
    }
    for method, message in refusals.items():
        with pytest.raises(InputError, match=message):
            plan_by_method(PLANT, Progress(), method)
    with pytest.raises(InputError, match="only adaptive takes an objective"):
        plan_by_method(PLANT, Progress(), "learned", "cvar")
    with pytest.raises(InputError, match="The MILP cannot take"):
        plan_by_method(load_plant(two_orders(cleaning_weight=1)), Progress(), "milp")
