import numpy as np
import pytest
from plants import two_orders

from batchsched import draw_scenarios, evaluate, load_plant, plan
from batchsched_planner.benchmark.generated_plants import Design, document_of
from batchsched_planner.engine import fixed_plan
from batchsched_planner.schedule import fixed_plan_of
from batchsched_planner.search import large_plants, planner, search
from batchsched_planner.search.keeping import orders_moved


def calm(orders, **more):
    return document_of(Design(orders, 3, 0.8, 1, new_share=0, lost_share=0, **more))


@pytest.mark.parametrize("spread", [0, 1])
@pytest.mark.slow
def test_with_no_news_no_order_moves(spread, tmp_path):
    plant = load_plant(calm(12, spread=spread))
    (first := plan(plant)).schedule.save(tmp_path / "s.csv")
    again = plan(plant, keep=tmp_path / "s.csv", seed=5)
    assert (first.moved, again.moved) == (
        None,
        0,
    ) and again.schedule.rows() == first.schedule.rows()


@pytest.mark.filterwarnings("ignore::batchsched.InputWarning")
def test_a_kept_schedule_takes_news_and_is_improved(tmp_path):
    (tmp_path / "s.csv").write_text("order,unit,start\nGone,U,0\nB,U,1\nA,U,4")
    document = two_orders()
    document["orders"].append({"order": "New", "product": "Black", "size": 1})
    result = plan(load_plant(document), keep=tmp_path / "s.csv")
    assert result.moved == 1 and result.nominal_cost == plan(load_plant(document)).nominal_cost


def test_only_the_orders_that_changed_place_count_as_moved():
    assert orders_moved(((0, 1, 2, 3), (4,)), ((3, 0, 1, 2), (5, 4))) == 1
    assert orders_moved(((0, 1, 2), (3,)), ((0, 2), (1, 3))) == 1


@pytest.mark.parametrize("spread", [0, 1])
@pytest.mark.slow
def test_of_equally_cheap_schedules_the_one_with_the_least_cleaning_is_taken(spread):
    """The kettle sets the makespan, so the line may clean as it likes."""
    flavours = [f"F{n}" for n in range(5)]
    recipes = [{"product": f, "unit": "Line", "batch_size": 1, "batch_time": 2} for f in flavours]
    orders = [{"order": f"O{n}", "product": flavours[n % 5], "size": 1} for n in range(20)]
    document = {
        "settings": {"unlisted_cleaning": 1, "batch_time_spread": spread, "time_step": 1},
        "units": [{"unit": "Line"}, {"unit": "Kettle"}],
        "recipes": [
            *recipes,
            {"product": "Syrup", "unit": "Kettle", "batch_size": 1, "batch_time": 99},
        ],
        "orders": [*orders, {"order": "S", "product": "Syrup", "size": 1}],
    }
    result = plan(load_plant(document))
    assert (result.nominal_cost, sum(fixed_plan_of(result.schedule).cleaning())) == (99, 4)


@pytest.mark.slow
def test_a_planted_optimum_is_found_where_only_the_makespan_counts():
    """Each of 3 units has one chain of 7 orders without cleaning. All else takes longer."""
    rng, names = np.random.default_rng(0), [f"P{n}" for n in range(21)]
    document = {
        "units": [{"unit": f"U{u}"} for u in range(3)],
        "recipes": [
            {"product": name, "unit": f"U{u}", "batch_size": 1, "batch_time": 5 + (n // 7 != u)}
            for n, name in enumerate(names)
            for u in range(3)
        ],
        "orders": [{"order": name, "product": name, "size": 1} for name in rng.permutation(names)],
        "cleaning": [
            {
                "from": a,
                "to": b,
                "time": 0 if j == i + 1 else "forbidden" if j == i - 1 else int(rng.integers(1, 9)),
            }
            for i, a in enumerate(names)
            for j, b in enumerate(names)
        ],
    }
    assert plan(load_plant(document)).nominal_cost == 35


def test_a_very_large_plant_is_judged_on_the_very_same_test_scenarios(monkeypatch):
    for module in (large_plants, fixed_plan):
        monkeypatch.setattr(module, "MANY_CAMPAIGNS", 5)
    monkeypatch.setattr(planner, "sampled", None)
    plant = load_plant(document_of(Design(12, 3, 0.8, 1, new_share=0, shifts=True)))
    result = plan(plant, seconds=0.1)
    whole = evaluate(plant, result.schedule, draw_scenarios(plant))
    assert np.array_equal(result.evaluation.completion, whole.completion)


@pytest.mark.slow
def test_an_overloaded_plant_gains_by_the_hotter_search(monkeypatch):
    plant = load_plant(document_of(Design(300, 10, 2.5, 1, new_share=0, lost_share=0, spread=0)))
    monkeypatch.setattr(search, "default_effort", lambda _: 5e7)
    hot = plan(plant).nominal_cost
    monkeypatch.setattr(search, "EXPLORE", search.EXPLORE._replace(climbing_if_late=None))
    assert hot < 0.99 * plan(plant).nominal_cost
