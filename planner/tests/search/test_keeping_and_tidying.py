import csv

import numpy as np
import pytest
from plants import two_orders
from toolkit import Design, document_of

from batchsched import (
    load_plant,
    plan,
)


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


@pytest.mark.parametrize("spread", [0, 1])
@pytest.mark.slow
def test_of_equally_cheap_schedules_the_one_with_the_least_cleaning_is_taken(spread, tmp_path):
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
    result.schedule.save(tmp_path / "s.csv")
    rows = csv.DictReader((tmp_path / "s.csv").read_text("utf-8-sig").splitlines())
    assert (result.nominal_cost, sum(float(row["cleaning"] or 0) for row in rows)) == (99, 4)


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
