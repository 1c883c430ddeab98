"""`plan --method`: what a method that reacts would do, from the start or from progress."""

import warnings

import numpy as np
import pytest
from hour_by_hour import mixed_plant
from plants import two_orders
from toolkit import write_progress

import batchsched
from batchsched import (
    InputError,
    InputWarning,
    edd,
    evaluate,
    learned,
    load_plant,
    load_schedule,
    plan,
)
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import simulate

pytestmark = pytest.mark.effort(0.05)

METHODS = ["adaptive", "learned", "lookahead", "atcs", "replan", "hedged", "edd"]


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


@pytest.fixture
def go_on(tmp_path):
    """What a method plans from now on, after rows of order, unit, start, end and batches done."""

    def go_on(method, rows, now, plant=PLANT, **options):
        (path := tmp_path / "log.csv").write_text(f"order,unit,start,end,batches_done\n{rows}")
        schedule = plan(plant, method=method, progress=path, now=now, **options).schedule
        return [tuple(row.values()) for row in schedule.rows() if row["start"] >= now]

    return go_on


def sequences(result):
    rows = sorted(result.schedule.rows(), key=lambda row: row["start"])
    return tuple("".join(row["order"] for row in rows if row["unit"] == unit) for unit in "UV")


@pytest.mark.parametrize("method", [*METHODS, "milp"])
def test_from_the_start_it_is_the_methods_nominal_episode(method):
    scheduler = batchsched.Milp(PLANT) if method == "milp" else getattr(batchsched, method)
    own, result = evaluate(PLANT, scheduler), plan(PLANT, method=method)
    assert result.nominal_cost == own.mean
    assert np.array_equal(result.evaluation.completion, own.completion)


@pytest.mark.parametrize("method", [*METHODS[:-1], "milp"])
@pytest.mark.parametrize(("white", "black"), ["UV", "VU"])
def test_it_waits_for_the_unit_that_runs_the_same_product(go_on, method, white, black):
    # A is late, and runs until 1003. The other unit is free, but would be clean only at 1011.
    done = f"B,{black},997,1001\nA,{white},999,"
    assert go_on(method, done, 1001) == [("C", white, 1003, 1007)]


@pytest.mark.parametrize("method", [*METHODS, "milp"])
def test_it_takes_up_the_rest_of_a_part_made_order(go_on, method):
    source = three_orders()
    source["recipes"][1]["batch_time"] = 9  # so that White is never worth making on V
    done = "A,U,0,2,1\nB,V,0,\nC,U,2,3"
    assert go_on(method, done, 3, load_plant(source)) == [("A", "U", 3, 5)]


def test_a_scheduler_of_ones_own_sees_step_0_and_then_the_true_present(go_on):
    seen = {}

    def own(observation):
        seen[observation.time] = observation
        return edd(observation)

    assert go_on(own, "B,U,0,5\nA,V,3,", 5.5) == [("C", "U", 15.5, 19.5)]
    now = seen[6]
    assert seen[0].waiting.all() and now.waiting.tolist() == [False, False, True]
    assert now.running.tolist() == [PLANT.idle, 0] and now.last_end.tolist() == [6, 7]
    assert now.inventory.tolist() == [10, 20, 0] and now.last_product.tolist() == [1, 0]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["adaptive", "learned", "replan", "edd"])
def test_from_another_plans_progress_it_keeps_every_rule(method, tmp_path):
    for seed in (4, 5):
        plant = mixed_plant(seed, most_orders=6)
        other = plan(plant).schedule
        assert plant.rules.has_hard_times
        campaigns = simulate(plant, other, nominal_scenario(plant)).campaigns
        now = min(each.start for each in campaigns) + 1.5
        log = write_progress(tmp_path / "log.csv", plant, campaigns, now)
        schedule = plan(plant, method=method, progress=log, now=now).schedule
        begun = [plant.orders[each.order] for each in campaigns if each.start < now]
        before, after = (
            [r for r in each.rows() if r["order"] in begun] for each in (other, schedule)
        )
        assert begun and after == before
        schedule.save(tmp_path / "schedule.csv")
        load_schedule(tmp_path / "schedule.csv", plant)  # which checks every rule


@pytest.mark.parametrize("objective", ["mean", "cvar"])
def test_adaptive_leaves_a_kept_schedule_only_for_a_gain(objective, tmp_path):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        plant = load_plant(three_orders(batch_time_spread=1))

    def keeping(on_u, on_v, **progress):
        rows = [f"{order},U,{turn}" for turn, order in enumerate(on_u)]
        rows += [f"{order},V,{turn}" for turn, order in enumerate(on_v)]
        (path := tmp_path / "kept.csv").write_text("\n".join(["order,unit,start", *rows]))
        return plan(plant, method="adaptive", objective=objective, keep=path, **progress)

    for good in [("AC", "B"), ("B", "CA")]:
        result = keeping(*good)
        assert sequences(result) == good and result.moved == 0
    (tmp_path / "log.csv").write_text("order,unit,start\nA,U,0")
    result = keeping("AB", "C", progress=tmp_path / "log.csv", now=1)
    assert sequences(result) == ("AC", "B") and result.moved == 2


@pytest.mark.slow
def test_policy_files(go_on, tmp_path):
    learned.save(tmp_path / "priority.json")
    assert go_on(tmp_path / "priority.json", "B,U,1,", 2) == go_on("learned", "B,U,1,", 2)

    network = batchsched.train(PLANT, population=10, iterations=10).policy
    network.save(path := str(tmp_path / "network.json"))
    assert plan(PLANT, method=path).nominal_cost == evaluate(PLANT, network).mean
    assert sorted(each[0] for each in go_on(path, "B,U,1,", 2)) == ["A", "C"]


def test_idling_that_a_schedule_cannot_show_is_named():
    def hesitant(observation):
        return edd(observation) if observation.time >= 3 else observation.running

    said = 'would let "U" idle, and start "A" at 3. The schedule shows it at 0'
    with pytest.warns(InputWarning, match=said):
        plan(load_plant(two_orders(horizon=50)), method=hesitant)


def test_a_lost_deadline_is_refused_unless_a_best_effort_will_do(go_on):
    source = two_orders()
    source["orders"][0]["deadline"] = 6
    plant = load_plant(source)
    with pytest.raises(InputError, match="--best-effort"):
        go_on("learned", "B,U,0,", 1, plant)
    with pytest.warns(InputWarning, match='"A" misses its deadline at 6 by 1 h'):
        assert go_on("learned", "B,U,0,", 1, plant, best_effort=True) == [("A", "U", 3, 7)]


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
            plan(PLANT, method=method)
    with pytest.raises(InputError, match="only adaptive takes an objective"):
        plan(PLANT, method="learned", objective="cvar")
    with pytest.raises(InputError, match="The MILP cannot take"):
        plan(load_plant(two_orders(cleaning_weight=1)), method="milp")
