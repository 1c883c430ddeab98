"""Plants share their luck by name, and each keeps the distribution that it has on its own."""

from copy import deepcopy

import numpy as np
import pytest
from risky_plants import quietly
from scipy.stats import ks_2samp

from batchsched import draw_scenarios, load_plant
from batchsched_planner.model.paired_scenarios import paired_scenarios

COUNT = 2000
PAST = [3.1, 3.4, 3.9, 4.0, 4.2, 4.4, 5.0, 5.9, 40.0]
RECIPE = {"unit": "U", "batch_size": 1, "batch_time": 4}
EVERYTHING = {
    "settings": {"time_step": 0.1, "due_date_noise": "poisson", "demand_until": 30},
    "units": [
        {"unit": "U"},
        {"unit": "V", "time_between_failures": 30, "repair_time": 3},
        {"unit": "W", "time_between_failures": 50, "repair_time": 0.1},
    ],
    "recipes": [
        RECIPE | {"product": "Even", "batch_time_min": 3, "batch_time_max": 6},
        RECIPE | {"product": "Even", "unit": "V", "batch_time_min": 2, "batch_time_max": 5},
        RECIPE | {"product": "Skewed", "batch_time_std": 1, "off_spec": 0.2},
        RECIPE | {"product": "Logged"},
    ],
    "orders": [
        {"order": name, "product": product, "size": 2, "due": 20}
        for name, product in zip("ABCD", ["Even", "Skewed", "Logged", "Logged"], strict=True)
    ],
    "history": [
        {"product": "Logged", "unit": "U", "time": time, "off_spec": "yes" if time == 5 else "no"}
        for time in PAST
    ],
    "demand": [
        {"product": "Even", "size": 1, "every": 20, "lead_time": 10},
        {"product": "Even", "size": 2, "every": 40, "lead_time": 15},
    ],
}


def figures(plant, scenarios):
    """By name, in the time unit."""
    found = {}
    for task, name in enumerate(plant.orders[: plant.booked]):
        found["due", name] = scenarios.due[:, task]
        for unit in np.flatnonzero(plant.can_make[task]):
            found[name, plant.units[unit]] = scenarios.duration(plant, task, unit)
    for unit in plant.rules.failures:
        fails, mended = scenarios.breakdowns[:, unit, 1].T
        found["fails", plant.units[unit]] = fails
        found["repair", plant.units[unit]] = mended - fails
    for row in plant.rules.demand:
        second, size = row.orders[1], plant.size[row.orders[1]]
        found["comes", size] = scenarios.arrival(plant)[:, second].clip(max=row.until)
        found["new due", size] = scenarios.due[:, second].clip(max=2 * row.until)
        found["new", size] = scenarios.duration(plant, second, 0)
    return {key: steps * plant.time_step for key, steps in found.items()}


def paired(document, **options):
    plant = quietly(document)
    return figures(plant, paired_scenarios(plant, COUNT, **options))


def test_each_figure_has_the_distribution_that_the_plant_draws_on_its_own():
    plant = quietly(EVERYTHING)
    ours, own = (figures(plant, draw(plant, 20_000)) for draw in (paired_scenarios, draw_scenarios))
    for key in own:
        assert ks_2samp(ours[key], own[key], method="asymp").pvalue > 1e-3, key
    # Two orders share the error of their recipe's fit, and nothing else.
    for pair in (("C", "U"), ("D", "U")), (("A", "U"), ("B", "U")), (("A", "U"), ("due", "A")):
        links = [np.corrcoef([np.log(each[key]) for key in pair])[0, 1] for each in (ours, own)]
        assert links[0] == pytest.approx(links[1], abs=0.03)


def test_the_papers_misspecified_plant_keeps_its_wider_times():
    plant = load_plant("instance1", experiment="M8")
    ours, own = paired_scenarios(plant, COUNT), draw_scenarios(plant, COUNT)
    assert np.array_equal(np.ptp(ours.batch_times, axis=0), np.ptp(own.batch_times, axis=0))
    assert ours.due.std(axis=0) == pytest.approx(own.due.std(axis=0), rel=0.08)


def test_other_rows_and_another_order_of_rows_change_no_draw():
    other = deepcopy(EVERYTHING)
    other["units"].append({"unit": "X", "time_between_failures": 9, "repair_time": 9})
    other["recipes"].append(RECIPE | {"product": "Skewed", "unit": "X", "batch_time_std": 2})
    other["orders"][2] = {"order": "E", "product": "Skewed", "size": 30, "due": 9}
    for table in "units", "recipes", "orders", "demand":
        other[table].reverse()
    other["units"].sort(key=lambda row: row["unit"] != "U")
    before, after = paired(EVERYTHING), paired(other)
    assert before.keys() - after.keys() == {("C", "U"), ("due", "C")}
    for key in before.keys() & after.keys():
        assert np.array_equal(before[key], after[key]), key


def test_what_is_better_on_paper_is_better_in_every_scenario():
    other = deepcopy(EVERYTHING)
    other["recipes"][0] |= {"batch_time_max": 5}
    other["orders"][1] |= {"due": 22}
    other["orders"][2] |= {"size": 1}
    other["units"][1] |= {"repair_time": 0.2}
    other["demand"][0] |= {"every": 25}
    before, after = paired(EVERYTHING), paired(other)
    gains = [before[key] - after[key] for key in [("A", "U"), ("C", "U"), ("repair", "V")]]
    gains += [after[key] - before[key] for key in [("due", "B"), ("comes", 1)]]
    assert all(gain.min() >= 0 and gain.mean() > 0 for gain in gains)


def test_luck_holds_at_another_step_on_another_unit_and_under_another_distribution():
    other = deepcopy(EVERYTHING)
    other["settings"]["time_step"] = 0.05
    other["recipes"][0] = RECIPE | {"product": "Even", "batch_time_std": 0.5}
    before, after = paired(EVERYTHING), paired(other)
    for key in before.keys() - {("repair", "W")}:
        assert np.corrcoef(before[key], after[key])[0, 1] > 0.95, key
    assert np.corrcoef(before["A", "U"], before["A", "V"])[0, 1] > 0.99


def test_the_first_of_two_like_units_has_the_luck_of_the_one():
    other = deepcopy(EVERYTHING)
    other["units"][1]["count"] = 2
    before, after = paired(EVERYTHING)["fails", "V"], paired(other)
    assert np.array_equal(before, after["fails", "V 1"])
    assert abs(np.corrcoef(before, after["fails", "V 2"])[0, 1]) < 0.1


@pytest.mark.parametrize("options", [{"seed": 1}, {"stream": "selection"}])
def test_each_seed_and_stream_has_luck_of_its_own(options):
    one, other = paired(EVERYTHING), paired(EVERYTHING, **options)
    for key in one.keys() - {("repair", "W")}:
        assert abs(np.corrcoef(one[key], other[key])[0, 1]) < 0.1, key
