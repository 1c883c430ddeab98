"""Breakdowns and new orders, against theory."""

import numpy as np
import pytest
from plants import two_orders
from toolkit import NEVER, at_nominal_times

from batchsched import InputError, draw_scenarios, edd, evaluate, learned, load_plant, plan
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Simulator, simulate

pytestmark = pytest.mark.effort(0.05)

FAILING = {"time_between_failures": 50, "repair_time": 10}
DEMAND = {"product": "White", "size": 10, "every": 8, "lead_time": 5}


def one_unit(batch_time, unit=(), **tables):
    recipe = {"product": "White", "unit": "U", "batch_size": 10, "batch_time": batch_time}
    settings = {"time_step": 1} | tables.pop("settings", {})
    return load_plant(
        {"settings": settings, "units": [{"unit": "U", **dict(unit)}], "recipes": [recipe]} | tables
    )


def test_100_hours_of_work_take_about_120():
    plant = one_unit(100, FAILING, orders=[{"order": "A", "product": "White", "size": 10}])
    result, scenarios = plan(plant), draw_scenarios(plant, 4000)
    assert result.nominal_cost == 100
    for scheduler in (result.schedule, learned):  # it can fail after each of 99 steps
        assert evaluate(plant, scheduler, scenarios).mean == pytest.approx(
            100 + 99 / 50 * 10, abs=1
        )


def test_poisson_orders_wait_as_in_the_md1_queue():
    settings = {"demand_until": 6000, "makespan_weight": 0}
    plant = one_unit(10, demand=[DEMAND | {"every": 20, "lead_time": 10}], settings=settings)
    scenarios = draw_scenarios(plant, 300)
    orders, load = (scenarios.arrivals != NEVER).sum(), 0.5
    assert orders / 300 == pytest.approx(6000 / 20, rel=0.02)
    for scheduler in (learned, plan(plant).schedule):
        waiting = evaluate(plant, scheduler, scenarios).costs.sum() / orders
        assert waiting == pytest.approx(load * 10 / (2 * (1 - load)), rel=0.05)


def test_disruptions_leave_the_other_draws_as_they_are():
    document = two_orders(batch_time_spread=1, due_date_noise="poisson", demand_until=40)
    before = draw_scenarios(load_plant(document), 9)
    document["units"][0] |= FAILING
    after = draw_scenarios(plant := load_plant(document | {"demand": [DEMAND]}), 9)
    assert np.array_equal(after.batch_times[:, :3], before.batch_times)
    assert np.array_equal(after.due[:, :2], before.due)
    fewer = draw_scenarios(plant, 4)
    assert np.array_equal(fewer.breakdowns, after.breakdowns[:4])
    assert np.array_equal(fewer.arrivals, after.arrivals[:4])


def test_a_breakdown_pauses_work_and_shows_only_that_the_unit_is_down():
    document = two_orders()
    document["units"][0] |= FAILING
    plant = load_plant(document)
    spells = np.array(
        [[[[1, 4], [8, 10], [500, 501]]]], np.int32
    )  # in A, and in the cleaning after it
    scenario = at_nominal_times(plant, spells)
    assert simulate(plant, edd, scenario).completion.tolist() == [7, 14]
    simulator = Simulator(plant, scenario)
    simulator.step([0])
    assert simulator.observe().down[0] and simulator.observe().last_end[0] == 4


def test_a_new_order_is_unseen_and_not_cleaned_for_until_it_comes():
    document = two_orders(demand_until=40) | {"demand": [DEMAND | {"product": "Black"}]}
    del document["orders"][1]
    nominal = nominal_scenario(plant := load_plant(document))
    arrivals, due = np.full((1, len(plant.orders) - 1), NEVER), nominal.due.copy()
    arrivals[0, 0], due[0, 1] = 20, 25
    scenario = at_nominal_times(plant, arrivals=arrivals, due=due)
    with pytest.raises(InputError, match="not feasible"):
        Simulator(plant, scenario).step([1])
    for scheduler in (edd, learned, plan(plant).schedule):
        assert evaluate(plant, scheduler, scenario).completion[0, :3].tolist() == [4, 25, 0]


def test_plan_moves_urgent_work_off_a_unit_that_often_fails():
    document = two_orders()
    document["units"] = [{"unit": "U", "time_between_failures": 4, "repair_time": 8}, {"unit": "V"}]
    document["recipes"].append(document["recipes"][0] | {"unit": "V", "batch_time": 3})
    del document["orders"][1]
    assert plan(load_plant(document)).schedule.rows()[0]["unit"] == "V"


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"demand": [DEMAND]}, 'needs the setting "demand_until"'),
        ({"units": [{"unit": "U", "repair_time": 3}]}, "go together"),
        ({"units": [{"unit": "U", **FAILING, "repair_time": 0.5}]}, "shorter than a time step"),
    ],
)
def test_half_a_disruption_is_refused(tables, message):
    with pytest.raises(InputError, match=message):
        load_plant(two_orders() | tables)
