"""`plan` refuses no plant on which a best effort would miss nothing."""

import csv

import pytest
from feasible_plants import feasible_document
from risky_plants import quietly
from toolkit import write_progress

from batchsched import edd, evaluate, load_schedule, plan
from batchsched_planner.schedule import fixed_plan_of
from batchsched_planner.schedulers.guarding import reservations
from batchsched_planner.search import planner
from batchsched_planner.search.search import Found

pytestmark = [
    pytest.mark.effort(0.02),
    pytest.mark.filterwarnings("ignore::batchsched.InputWarning"),
]


def written(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def tempting_plant(wait_after):
    """The one valid way is to make Dark on the fast unit, and all else on the slow one. But one
    forbidden change would let any number of orders follow it there, at a tenth of the time."""
    recipes = [("Light", "Slow", 20), ("Light", "Fast", 2), ("Dark", "Fast", 2)]
    orders = [{"order": f"L{n}", "product": "Light", "due": 1} for n in range(12)]
    orders.append({"order": "D", "product": "Dark", "deadline": 2 + wait_after})
    each_recipe = {"batch_size": 1, "wait_after": wait_after}
    return quietly(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "Slow"}, {"unit": "Fast"}],
            "recipes": [
                {"product": product, "unit": unit, "batch_time": time} | each_recipe
                for product, unit, time in recipes
            ],
            "orders": [order | {"size": 1} for order in orders],
            "cleaning": [
                {"from": "Dark", "to": "Light", "time": "forbidden"},
                {"from": "Light", "to": "Dark", "time": 0},
            ],
        }
    )


@pytest.fixture
def stuck(monkeypatch):
    """Every search but those of a best effort ends at the forbidden change."""
    found = Found(((), (12, *range(12))), interrupted=False)
    for module in (planner, reservations):
        monkeypatch.setattr(module, "search", lambda *_, **__: found)


@pytest.mark.usefixtures("stuck")
@pytest.mark.parametrize("wait_after", [0, 1], ids=["one stage", "multi-stage"])
@pytest.mark.parametrize("keeps", [False, True])
def test_a_plan_is_found_although_the_usual_search_is_stuck(tmp_path, wait_after, keeps):
    rows = [{"order": "D", "unit": "Fast", "start": 0}]
    rows += [{"order": f"L{n}", "unit": "Fast", "start": 2 + 2 * n} for n in range(12)]
    keep = written(tmp_path / "kept.csv", rows) if keeps else None
    schedule = plan(tempting_plant(wait_after), keep=keep).schedule
    assert [row["order"] for row in schedule.rows() if row["unit"] == "Fast"] == ["D"]


@pytest.mark.usefixtures("stuck")
@pytest.mark.parametrize("wait_after", [0, 1], ids=["one stage", "multi-stage"])
def test_so_is_one_for_the_guard(wait_after):
    assert evaluate(tempting_plant(wait_after), edd).feasible.all()


@pytest.mark.parametrize("one_stage", [True, False])
@pytest.mark.parametrize("seed", range(8))
def test_a_plant_that_is_feasible_by_construction_is_planned(tmp_path, seed, one_stage):
    document, rows = feasible_document(seed, one_stage)
    plant = quietly(document)
    valid = load_schedule(written(tmp_path / "valid.csv", rows), plant)
    assert evaluate(plant, valid).feasible.all()
    assert plan(plant, seed=seed).evaluation.feasible.all()

    # To keep: the same units, in the opposite sequence.
    starts = [row["start"] for row in rows]
    opposite = [
        {column: row[column] for column in row if column != "end"}
        | {"start": min(starts) + (max(starts) - row["start"])}
        for row in rows
    ]
    keep = written(tmp_path / "kept.csv", opposite)
    assert plan(plant, seed=seed, keep=keep, freeze=5).evaluation.feasible.all()

    # From the moment at which the valid schedule's first campaign ends.
    campaigns = fixed_plan_of(valid).campaigns
    now = min(each.end for each in campaigns)
    progress = write_progress(tmp_path / "log.csv", plant, campaigns, now)
    again = plan(plant, seed=seed, progress=progress, now=now, keep=valid)
    assert again.evaluation.feasible.all()
