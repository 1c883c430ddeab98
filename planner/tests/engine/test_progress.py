"""Reported work is fact: it breaks no rule, and what we write of it loads again."""

import warnings

import numpy as np
import pytest
from hour_by_hour import mixed_plant
from hypothesis import given
from plants import seeds

from batchsched import InputError, evaluate, load_plant, load_schedule, plan

pytestmark = pytest.mark.effort(0.05)


def one_unit(*orders, **tables):
    recipe = {"product": "P", "unit": "U", "batch_size": 1, "batch_time": 4}
    rows = [
        {"order": name, "product": "P", "size": 1} | more
        for name, more in zip("AB", orders, strict=True)
    ]
    base = {"settings": {"time_step": 1}, "units": [{"unit": "U"}], "recipes": [recipe]}
    return load_plant(base | {"orders": rows} | tables)


@pytest.mark.parametrize("hard_time", [{"unit": "U", "fixed_start": 0}, {"deadline": 4}])
@pytest.mark.parametrize("row", ["A,U,0,4.2", "A,U,0.5,4.5", "A,U,2,"])
def test_work_that_has_missed_a_hard_time_leaves_the_plan_feasible(hard_time, row, tmp_path):
    (tmp_path / "p.csv").write_text(f"order,unit,start,end\n{row}")
    result = plan(one_unit(hard_time, {}), progress=tmp_path / "p.csv", now=5)
    assert result.evaluation.feasible.all()


def test_a_batch_that_began_without_room_pauses_and_its_schedule_loads(tmp_path):
    """A has 2 of its 4 hours before the downtime from 2 to 5, so ends at 7. B then ends at 11."""
    plant = one_unit({}, {}, downtime=[{"start": 2, "end": 5}])
    (tmp_path / "p.csv").write_text("order,unit,start,end\nA,U,0,")
    plan(plant, progress=tmp_path / "p.csv", now=1).schedule.save(tmp_path / "s.csv")
    loaded = load_schedule(tmp_path / "s.csv", plant)
    assert [row["end"] for row in loaded.rows()] == [7, 11]
    assert evaluate(plant, loaded).mean == 11


@pytest.mark.slow
@given(seeds)
def test_every_replanned_schedule_that_we_write_loads_and_costs_the_same(tmp_path_factory, seed):
    """The work begins at any time, in a break too, and may have ended early or late."""
    plant, rng = (
        mixed_plant(seed, uncertain=seed % 2, disrupted=seed % 3 == 0),
        np.random.default_rng(seed),
    )
    now, work = rng.integers(4, 160) / 4, {}
    for order in range(plant.booked):
        unit, start = (
            int(rng.choice(np.flatnonzero(plant.can_make[order]))),
            rng.integers(4 * now) / 4,
        )
        end = "" if rng.random() < 0.6 else now
        work[unit] = f"{plant.orders[order]},{plant.units[unit]},{start},{end}"
    folder = tmp_path_factory.mktemp("plan")
    (folder / "log.csv").write_text("\n".join(["order,unit,start,end", *work.values()]))
    try:
        with warnings.catch_warnings(action="ignore"):
            result = plan(plant, progress=folder / "log.csv", now=now, seconds=0.02)
    except InputError as error:
        assert "log.csv" not in str(error)
        return  # A hard time has been lost by now.
    path = folder / f"s.{'csv' if seed % 5 else 'xlsx'}"
    result.schedule.save(path)
    with warnings.catch_warnings(action="ignore"):
        loaded = load_schedule(path, plant)
    assert loaded.rows() == result.schedule.rows()
    assert result.evaluation.feasible.all() or plant.rules.demand
    assert evaluate(plant, loaded).mean == pytest.approx(result.evaluation.mean)
