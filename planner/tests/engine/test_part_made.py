"""Orders that stopped short, counts of running batches, and downtime that nobody foresaw."""

import warnings

import numpy as np
import pytest
from hour_by_hour import mixed_document
from hypothesis import given, settings
from plants import seeds

from batchsched import InputWarning, draw_scenarios, evaluate, load_plant, load_schedule, plan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.schedule import fixed_plan_of

pytestmark = pytest.mark.effort(0.05)

BIG = {"product": "P", "unit": "Big", "batch_size": 4, "batch_time": 4}
SMALL = {"product": "P", "unit": "Small", "batch_size": 1.5, "batch_time": 2, "setup_time": 1}
LINE = {"product": "P", "unit": "Line", "rate": 0.8}
BIG_IS_DOWN = [{"unit": "Big", "start": 9, "end": 90}]


def one_order(*recipes, order=None, settings=None, **tables):
    """A is 12: three batches on Big, eight on Small, or 15 hours on Line."""
    document = {
        "settings": {"time_step": 1} | (settings or {}),
        "units": [{"unit": recipe["unit"]} for recipe in recipes],
        "recipes": list(recipes),
        "orders": [{"order": "A", "product": "P", "size": 12} | (order or {})],
    }
    return load_plant(document | tables)


@pytest.fixture
def replan(tmp_path):
    def replan(plant, rows, now, **options):
        (tmp_path / "log.csv").write_text(f"order,unit,start,end,batches_done\n{rows}")
        return plan(plant, progress=tmp_path / "log.csv", now=now, seconds=0.02, **options)

    return replan


def campaigns(result):
    schedule = fixed_plan_of(result.schedule)
    rows = zip(schedule.rows(), schedule.batches(), schedule.sizes(), strict=True)
    return [(row["unit"], row["start"], row["end"], batches, size) for row, batches, size in rows]


@pytest.mark.parametrize(
    ("other", "rows", "last"),
    [
        (SMALL, "A,Big,0,8,2", ("Small", 10, 17, 3, 4)),
        (SMALL, "A,Big,0,8,0", ("Small", 10, 27, 8, 12)),
        (SMALL, "A,Big,0,4,1\nA,Small,4,9,2", ("Small", 10, 19, 4, 5)),
        (SMALL, "A,Big,0,8,2\nA,Small,9,,", ("Small", 9, 16, 3, 4)),
        (SMALL, "A,Big,0,8,2\nA,Small,2,9,", ("Small", 2, 9, 3, 4)),
        (SMALL, "A,Big,0,8,2\nA,Small,2,9,3", ("Small", 2, 9, 3, 4)),
        (LINE, "A,Big,0,8,2", ("Line", 10, 15, 1, 4)),
        (LINE, "A,Line,0,6,0.4", ("Line", 10, 19, 1, 7.2)),
        (LINE, "A,Big,0,4,1\nA,Line,4,,0.5", ("Line", 4, 12.5, 1, 8)),
    ],
)
def test_the_rest_is_made_in_the_batches_of_its_new_unit(replan, other, rows, last):
    plant = one_order(BIG, other, downtime=BIG_IS_DOWN)
    result = replan(plant, rows, now=10)
    assert campaigns(result)[-1] == last
    assert sum(size for *_, size in campaigns(result)) == pytest.approx(12)
    assert result.nominal_cost == evaluate(plant, result.schedule).mean == last[2]


def test_an_order_is_complete_when_the_last_of_its_parts_ends(replan):
    result = replan(one_order(BIG, SMALL), "A,Big,0,9,2\nA,Small,0,7,", now=10)
    assert result.nominal_cost == 9


def test_the_rest_keeps_the_deadline_and_loses_the_fixed_start(replan):
    plant = one_order(BIG, order={"unit": "Big", "fixed_start": 0, "deadline": 13})
    assert replan(plant, "A,Big,0,8,2", now=9).evaluation.feasible.all()
    with pytest.warns(InputWarning, match='"A" misses its deadline at 13 by 1 h'):
        assert replan(plant, "A,Big,0,8,2", now=10, best_effort=True).nominal_cost == 14


def test_the_rest_takes_the_last_batches_of_the_plants_own_scenarios(replan):
    plant = one_order(BIG, settings={"batch_time_spread": 2})
    scenarios = draw_scenarios(plant, 50, stream="selection")
    schedule = replan(plant, "A,Big,0,4,1", now=5, scenarios=scenarios).schedule
    ends = evaluate(plant, schedule, scenarios).completion[:, 0]
    assert ends.tolist() == (5 + scenarios.batch_times[:, 1:].sum(axis=1)).tolist()


def test_the_rest_of_a_run_varies_by_the_whole_spread(replan):
    plant = one_order(LINE, settings={"batch_time_spread": 2})
    ends = replan(plant, "A,Line,0,6,0.4", now=10).evaluation.completion
    assert set(ends.ravel()) == {17, 18, 19, 20, 21}


@given(seeds)
def test_the_rest_is_just_like_a_smaller_order(seed):
    document = mixed_document(seed, hard=False)
    with warnings.catch_warnings(action="ignore"):
        plant = load_plant(document)
        unit = int(np.flatnonzero(plant.can_make[0])[0])
        done = 0.25 if plant.is_at_a_rate(0, unit) else int(plant.batches[0, unit]) // 2
        document["orders"][0]["size"] -= done * float(plant.batch_size[0, unit])
        smaller = load_plant(document)
    progress = Progress(now=9, parts=(Reported(0, unit, 0, 1, done),))
    left = progress.plant_left(plant)
    assert left.duration.tolist() == smaller.duration.tolist()
    assert progress.plant_left(left).size.tolist() == smaller.size.tolist()


@pytest.mark.parametrize(
    ("done", "now", "end"),
    [(1, 6, 12), (0, 1, 12), (2, 6, 10), (1, 11, 15), (0, 6, 14)],
    ids=["on time", "just begun", "ahead", "behind", "first batch overdue"],
)
def test_a_count_of_batches_corrects_the_forecast(replan, done, now, end):
    assert replan(one_order(BIG), f"A,Big,0,,{done}", now).nominal_cost == end


def test_a_count_during_the_setup_leaves_the_setup(replan):
    assert replan(one_order(SMALL), "A,Small,0,,0", now=0.5).nominal_cost == 17


def test_batches_that_are_done_add_no_uncertainty(replan):
    """The last batch takes 2 to 6 hours, and has had one of them."""
    plant = one_order(BIG, settings={"batch_time_spread": 2})
    ends = replan(plant, "A,Big,0,,2", now=9).evaluation.completion
    assert set(ends.ravel()) == {10, 11, 12, 13, 14}


def test_a_late_batch_with_no_longest_time_still_runs_on(replan):
    plant = one_order(BIG | {"batch_time_std": 1})
    assert replan(plant, "A,Big,0,,0", now=40).evaluation.completion.min() > 40 + 2


@pytest.mark.parametrize(
    ("spells", "row", "now", "end"),
    [
        ([(11, 60, "yes")], "0,,", 12, 61),
        ([(11, 60, "yes")], "0,,2", 12, 61),
        ([(11, 60, "yes")], "0,,1", 12, 64),  # The second is at its end, and the third waits.
        ([(11, 60, "no")], "0,,", 12, 64),
        ([(11, 60, "yes")], "0,,", 7, 64),  # It is known before the third batch begins.
        ([(5, 7, "yes"), (9, 10, "yes")], "0,,", 12, 15),
        ([(7, 8, "no"), (10, 20, "yes")], "0,,", 15, 26),
        ([(4, 6, "yes"), (9, 11, "no")], "0,,", 12, 19),  # The repair left no room for a batch.
    ],
)
def test_unplanned_downtime_pauses_only_a_batch_that_had_begun(replan, spells, row, now, end):
    downtime = [dict(zip(("start", "end", "unplanned"), spell, strict=True)) for spell in spells]
    assert replan(one_order(BIG, downtime=downtime), f"A,Big,{row}", now).nominal_cost == end


def test_a_paused_batch_goes_on_in_the_next_shift(replan):
    """The second batch stops at 13:00 with an hour to go, and the unit is mended at night."""
    plant = one_order(
        BIG,
        settings={"start": "2027-03-01 06:00"},
        shifts=[{"days": "Mon-Fri", "from": "06:00", "to": "14:00"}],
        downtime=[{"start": 7, "end": 20, "unplanned": "yes"}],
    )
    assert replan(plant, "A,Big,0,,", now=9).nominal_cost == 24 + 1 + 4


def test_a_batch_is_paused_in_each_scenario_that_had_begun_it(replan):
    down = [{"start": 11, "end": 60, "unplanned": "yes"}]
    plant = one_order(BIG, settings={"batch_time_spread": 1}, downtime=down)
    ends = replan(plant, "A,Big,0,,", now=12).evaluation.completion[:, 0]
    work = draw_scenarios(plant).batch_times.sum(axis=1)
    assert ends[work > 11].tolist() == (work[work > 11] + 49).tolist()


def test_no_batch_is_planned_into_unplanned_downtime():
    plant = one_order(BIG, downtime=[{"start": 11, "end": 60, "unplanned": "yes"}])
    assert plan(plant, seconds=0.02).nominal_cost == 64


def random_log(plant, rng):
    """Rows of every kind, one after another on each unit."""
    free, rows = rng.integers(-8, 8, len(plant.units)) / 2, []

    def add(name, unit, ends=True, done="", product=""):
        start, free[unit] = free[unit], free[unit] + rng.integers(1, 12) / 2
        end = free[unit] if ends else ""
        rows.append(f"{name},{plant.units[unit]},{start},{end},{done},{product}")

    running = {}
    for order in range(plant.booked):
        units = np.flatnonzero(plant.can_make[order])
        unit = rng.choice(units)
        if rng.random() < 0.6:
            done = 0.3 if plant.is_at_a_rate(order, unit) else plant.batches[order, unit] // 2
            add(plant.orders[order], unit, done=done)
        if rng.random() < 0.4:
            add(f"Old {order}", unit, product=rng.choice([*plant.products, ""]))
        if rng.random() < 0.3:
            running[rng.choice(units)] = order
        elif rng.random() < 0.2:
            add(plant.orders[order], rng.choice(units))
    for unit, order in running.items():
        add(plant.orders[order], unit, ends=False, done=rng.choice(["", "0", "1"]))
    return "\n".join(["order,unit,start,end,batches_done,product", *rows]), max(free.max(), 1)


@pytest.mark.slow
@settings(max_examples=15)
@given(seeds)
def test_a_schedule_after_any_log_loads_again_and_costs_the_same(tmp_path_factory, seed):
    rng, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("week")
    risk = seed % 4  # Deadlines under uncertainty take long to plan for, and have their own tests.
    document = mixed_document(seed, hard=risk > 1, uncertain=risk == 0, disrupted=risk == 1)
    document["cleaning"] = [row for row in document["cleaning"] if row["time"] != "forbidden"]
    for spell in document["downtime"]:
        spell["unplanned"] = bool(rng.integers(2))
    path = folder / f"s.{'csv' if seed % 5 else 'xlsx'}"
    with warnings.catch_warnings(action="ignore"):
        plant = load_plant(document)
        log, now = random_log(plant, rng)
        (folder / "log.csv").write_text(log)
        options = {"progress": folder / "log.csv", "now": now, "seconds": 0.02, "best_effort": True}
        result = plan(plant, **options)
        result.schedule.save(path)
        loaded = load_schedule(path, plant)
        plan(plant, keep=path, **options)
    assert loaded.rows() == result.schedule.rows()
    assert evaluate(plant, loaded).mean == pytest.approx(result.evaluation.mean)

    # The plain timing of its rows agrees with the engine's.
    schedule = fixed_plan_of(loaded)
    ends = np.full(plant.booked, -np.inf)
    for campaign in schedule.campaigns:
        ends[campaign.order] = max(ends[campaign.order], campaign.end)
    lateness = plant.weight[: plant.booked] @ (ends - plant.due[: plant.booked]).clip(0)
    cleaning = plant.cleaning_cost(sum(schedule.cleaning()))
    cost = plant.makespan_weight * ends.max() + lateness + cleaning
    assert result.nominal_cost == pytest.approx(cost * plant.time_step)
