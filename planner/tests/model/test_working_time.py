import math
import tracemalloc
from datetime import timedelta

import gymnasium
import numpy as np
import pytest
from hour_by_hour import least_cost, mixed_document, mixed_plant
from plants import two_orders
from toolkit import broken_rules

from batchsched import (
    InputError,
    InputWarning,
    Milp,
    edd,
    evaluate,
    load_plant,
    load_schedule,
    plan,
    train,
)
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import simulate

pytestmark = pytest.mark.effort(0.05)

SLOW = pytest.mark.slow


def with_shifts(**settings):
    """It starts on a Friday at 06:00, and works from 06:00 to 11:00 on weekdays."""
    shifts = [{"days": "Mon-Fri", "from": "06:00", "to": "11:00"}]
    return two_orders(start="2027-03-05 06:00", **settings) | {"shifts": shifts}


def planned(plant):
    try:
        return plan(plant)
    except InputError:
        return None


@pytest.mark.parametrize(
    "seed",
    [*range(3), *(pytest.param(n, marks=SLOW) for n in range(3, 120))]
    + [pytest.param(n, marks=[SLOW, pytest.mark.effort(1)]) for n in (156, 237)],
)
def test_plan_equals_a_search_that_counts_hour_by_hour(seed, tmp_path):
    result = planned(plant := mixed_plant(seed))
    assert (result.nominal_cost if result else math.inf) == least_cost(mixed_document(seed))
    if result:
        result.schedule.save(tmp_path / "s.csv")
        assert evaluate(plant, load_schedule(tmp_path / "s.csv", plant)).mean == result.nominal_cost
        episode = simulate(plant, edd, nominal_scenario(plant))
        assert not broken_rules(plant, episode.campaigns)


def test_cleaning_pauses_over_a_weekend_and_a_batch_waits_until_it_fits():
    """A ends at 4. An hour of cleaning is left for Monday, at 72, and B follows from 73 to 76."""
    plant = load_plant(with_shifts())
    assert simulate(plant, edd, nominal_scenario(plant)).completion.tolist() == [4, 76]
    for pause, end in [("between_batches", 99), ("anywhere", 97)]:
        document = with_shifts(pause=pause)
        document["cleaning"][0]["time"] = 4  # until 75, two hours before the break
        plant = load_plant(document)
        assert simulate(plant, edd, nominal_scenario(plant)).completion[1] == end


def test_a_batch_that_overruns_pauses():
    plant = load_plant(with_shifts(batch_time_spread=1))
    longer = Scenarios(
        np.array([[3, 3, 3]]), plant.due[None]
    )  # the second begins at 3, to end at 5
    assert simulate(plant, edd, longer).completion[0] == 73


def test_the_night_on_which_summer_time_begins_is_an_hour_short():
    document = two_orders(start="2027-03-27 22:00 Europe/Berlin", pause="anywhere")
    document["shifts"] = [{"days": "daily", "from": "22:00", "to": "06:00"}]
    document["orders"] = [{"order": "A", "product": "White", "size": 40, "due": "2027-03-28 22:00"}]
    result = plan(load_plant(document))
    assert result.schedule.rows()[0]["end"].isoformat() == "2027-03-28T23:00:00+02:00"
    assert result.nominal_cost == 24 + 1


def test_a_batch_longer_than_any_shift_is_refused_or_made_elsewhere():
    document = with_shifts()
    document["recipes"][1]["batch_time"] = 6
    with pytest.raises(InputError, match='row 2: a batch of "Black" is longer than any shift'):
        load_plant(document)
    document["units"].append({"unit": "V"})
    document["recipes"].append(document["recipes"][1] | {"unit": "V", "batch_time": 5})
    with pytest.warns(InputWarning, match='not used: "Black" on "U"'):
        assert load_plant(document).can_make[1].tolist() == [False, True]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            [{"deadline": 3}, {}],
            'Order "A" cannot meet its deadline at 3: no unit can end it before 4',
        ),
        ([{"deadline": 6}, {"deadline": 6}], r'deadlines and fixed starts of "\w", "\w" together'),
        (
            [{"unit": "U", "fixed_start": n} for n in (1, 3)],
            'fixed starts of "A", "B" clash on "U"',
        ),
        ([{"fixed_start": 1}, {}], "Give its unit too"),
    ],
)
def test_the_orders_that_clash_are_named(changes, message):
    document = two_orders()
    document["orders"] = [a | b for a, b in zip(document["orders"], changes, strict=True)]
    with pytest.raises(InputError, match=message):
        plan(load_plant(document))


@pytest.mark.slow
def test_a_missed_deadline_is_infeasible_if_certain_and_else_a_chance():
    def a_first(seen):
        return [int(np.flatnonzero(seen.feasible(0))[0])]

    document = two_orders()
    document["orders"][1]["deadline"] = 8
    assert not evaluate(plant := load_plant(document), a_first, nominal_scenario(plant)).feasible[0]
    document["settings"]["batch_time_spread"], document["orders"][1]["deadline"] = 1, 3
    assert plan(load_plant(document)).evaluation.chance_past_deadline["B"] == pytest.approx(
        1 / 3, abs=0.06
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,U,0,4\nB,U,72,75", "starts before the cleaning"),
        ("B,U,0,3\nA,U,4,75", "does not fit before a break"),
        ("B,U,0,3\nA,U,3,9", "gets 2 hours"),
        ("B,U,0,3\nA,U,30,76", "starts during a break"),
    ],
)
def test_the_checker_counts_working_time(tmp_path, rows, message):
    (tmp_path / "s.csv").write_text(f"order,unit,start,end\n{rows}")
    with pytest.raises(InputError, match=message):
        load_schedule(tmp_path / "s.csv", load_plant(with_shifts()))


def test_replanning_keeps_to_the_shifts_however_late_it_is(tmp_path):
    (tmp_path / "p.csv").write_text("order,unit,start\nA,U,2027-03-05 09:00")
    plant = load_plant(with_shifts())
    rows = plan(plant, progress=tmp_path / "p.csv", now=4).schedule.rows()
    assert [str(row["end"]) for row in rows] == ["2027-03-08 08:00:00", "2027-03-09 09:00:00"]
    result = plan(plant, now="2028-03-04 12:00")  # a Saturday
    assert str(result.schedule.rows()[0]["start"]) == "2028-03-06 06:00:00"
    last_end = max(row["end"] for row in result.schedule.rows())
    assert plant.start + timedelta(hours=int(result.evaluation.completion.max())) == last_end


@pytest.mark.parametrize("method", [Milp, train])
def test_the_papers_methods_take_a_setup_and_refuse_shifts(method):
    with pytest.raises(InputError, match="shifts or downtime. Use plan"):
        method(load_plant(with_shifts()))
    document = two_orders()
    document["recipes"][0]["setup_time"] = 1
    made = method(plant := load_plant(document))
    assert (
        evaluate(plant, getattr(made, "policy", made), nominal_scenario(plant)).mean == 10 + 2 * 2
    )


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_any_choices_in_the_environment_keep_the_rules_and_add_up_to_the_cost(seed):
    plant = mixed_plant(seed, most_orders=5)
    env, rng = gymnasium.make("batchsched/Plant-v0", plant=plant), np.random.default_rng(seed)
    (_, info), total, over = env.reset(seed=0), 0, False
    while not over:
        _, reward, over, _, info = env.step(rng.choice(np.flatnonzero(info["action_mask"])))
        total += reward
    episode, best = env.unwrapped._simulator, least_cost(mixed_document(seed, most_orders=5))
    if best < math.inf:
        assert not broken_rules(plant, episode.campaigns) and -total >= best


def test_a_calendar_takes_no_more_memory_for_a_finer_step():
    peaks = []
    for step in (1, 1, 1 / 3600):
        tracemalloc.start()
        plant = load_plant(with_shifts(time_step=step))
        plant.rules.calendar(0).windows(plant.horizon)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1]
