import csv
from datetime import timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from plants import ROOT, seeds, two_orders
from toolkit import random_plant, write_example

from batchsched import (
    InputError,
    draw_scenarios,
    edd,
    evaluate,
    load_plant,
    load_schedule,
    plan,
)
from batchsched.milp.clairvoyant import clairvoyant
from batchsched.milp.columns import Columns
from batchsched.milp.problem import Problem

pytestmark = pytest.mark.effort(0.05)

with (ROOT / "tests" / "data" / "expected.csv").open() as file:
    EXPECTED = list(csv.DictReader(file))


@pytest.mark.effort(0.25)
@settings(max_examples=60)
@given(seeds)
@pytest.mark.slow
def test_equals_the_exact_optimum_or_says_that_there_is_no_schedule(seed):
    plant = random_plant(seed, most_orders=10, least_orders=1 + seed % 10)
    optimum = Columns(Problem.nominal(plant)).optimum[0]
    if optimum == np.inf:
        with pytest.raises(InputError, match=r'(?s)avoids the forbidden sequences.*order "O'):
            plan(plant)
    else:
        assert plan(plant).nominal_cost == pytest.approx(optimum)


@pytest.mark.effort(0.25)
@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["instance"] + row["experiment"])
@pytest.mark.slow
def test_plan_and_bound_agree_with_the_reference_within_sampling_error(row):
    plant = load_plant(f"instance{row['instance']}", experiment=row["experiment"])
    scenarios = draw_scenarios(plant, 20_000, seed=1)
    ours = evaluate(plant, plan(plant).schedule, scenarios).returns
    bound = clairvoyant(plant, scenarios[:1500]).returns
    assert (ours[:1500] <= bound).all()
    for returns, column in [(ours, "plan_mean"), (bound, "clairvoyant_mean")]:
        error = returns.std() * np.sqrt(1 / len(returns) + 1 / 20_000)
        assert returns.mean() == pytest.approx(float(row[column]), abs=3 * error + 0.05)


def test_a_schedule_fares_the_same_step_by_step():
    plant = load_plant("instance2")
    schedule, scenarios = plan(plant).schedule, draw_scenarios(plant, 20)
    stepped = evaluate(plant, lambda seen: schedule(seen), scenarios)
    assert (evaluate(plant, schedule, scenarios).completion == stepped.completion).all()


def test_two_orders_by_hand():
    result = plan(load_plant(two_orders()))
    assert result.nominal_cost == 9 + 2 * 1
    assert result.evaluation.chance_late == {"A": 1, "B": 0}
    assert [(row["start"], row["end"]) for row in result.schedule.rows()] == [(0, 4), (6, 9)]


def test_a_horizon_is_a_rule():
    assert plan(load_plant(two_orders(horizon=7))).nominal_cost == 7 + 2 * 4
    with pytest.raises(InputError, match="after the horizon"):
        plan(load_plant(two_orders(horizon=6)))


def replan(tmp_path, rows, now, document=None):
    (tmp_path / "progress.csv").write_text("order,unit,start,end\n" + rows)
    return plan(load_plant(document or two_orders()), progress=tmp_path / "progress.csv", now=now)


@pytest.mark.parametrize(
    ("rows", "now", "times"),
    [
        ("A,U,0,5.25", 6, [(0, 5.25), (8, 11)]),  # off the time step, and cleaning from now
        ("A,U,1,", 2, [(1, 5), (7, 10)]),
        ("B,U,0,2", 8, [(0, 2), (8, 12)]),  # sooner than the recipe allows
        ("A,U,0,4\nB,U,4,7", 9, [(0, 4), (4, 7)]),  # cleaning was skipped, and nothing is left
        ("", 3, [(3, 7), (9, 12)]),
    ],
)
def test_replanning_keeps_what_happened_and_plans_from_now(tmp_path, rows, now, times):
    schedule = replan(tmp_path, rows, now).schedule
    assert [(row["start"], row["end"]) for row in schedule.rows()] == times


def test_a_unit_that_is_down_keeps_its_past(tmp_path):
    document = two_orders() | {"units": [{"unit": "U", "release": 30}]}
    result = replan(tmp_path, "A,U,0,4", 5, document)
    assert [row["start"] for row in result.schedule.rows()] == [0, 30]
    assert result.nominal_cost == 33 + 2 * 1 + 13


def test_running_work_ends_after_now_in_every_scenario(tmp_path):
    ends = replan(tmp_path, "A,U,0,", 4, two_orders(batch_time_spread=1)).evaluation.completion[
        :, 0
    ]
    assert set(ends) == {5, 6}
    assert (ends == 5).mean() == pytest.approx(2 / 3, abs=0.1)


@pytest.mark.filterwarnings("ignore:.*should have ended by now")
def test_impossible_progress_is_reported_at_once(tmp_path):
    with pytest.raises(InputError) as error:
        replan(tmp_path, "A,U,0,\nB,U,9,\nC,U,0,", 5)
    for message in ('row 4: order "C"', 'row 3: order "B" starts after 5', 'while "A" runs'):
        assert message in str(error.value)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.slow
def test_a_replanned_example_survives_saving_and_beats_edd(tmp_path, suffix):
    write_example(tmp_path / "plant.yaml")
    plant = load_plant(tmp_path / "plant.yaml")
    (tmp_path / "done.csv").write_text(
        "order,unit,start,end\nA101,Mixer 2,2027-03-01 06:07,\n".replace(
            "Mixer 2", plant.units[plant.can_make[0].argmax()]
        )
    )
    now = plant.start + timedelta(minutes=47)
    result = plan(plant, progress=tmp_path / "done.csv", now=now, seconds=0.5)
    result.schedule.save(tmp_path / f"schedule.{suffix}")
    loaded = load_schedule(tmp_path / f"schedule.{suffix}", plant)
    assert loaded.rows() == result.schedule.rows()
    assert evaluate(plant, loaded).mean == result.evaluation.mean
    assert result.evaluation.mean < evaluate(plant, edd, draw_scenarios(plant, 20)).mean
