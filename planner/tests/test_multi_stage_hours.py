"""The engine and the planner against a search that counts hour by hour, with every rule mixed."""

import math
import warnings

import numpy as np
import pytest
from multi_stage_hours import least_cost, multi_stage_document, played, tasks_of
from risky_plants import quietly
from toolkit import at_nominal_times

from batchsched import InputError, evaluate, load_schedule, plan
from batchsched.scenarios import draw_scenarios, nominal_scenario
from batchsched_planner.engine.plans.fixed_plan import FixedPlan

pytestmark = pytest.mark.effort(0.05)


def seeds(quick, slow):
    marked = (pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, quick + slow))
    return pytest.mark.parametrize("seed", [*range(quick), *marked])


def random_sequences(document, rng, may_circle):
    tasks, taken = tasks_of(document), []
    sequences = {unit["unit"]: [] for unit in document["units"]}
    while left := [n for n in range(len(tasks)) if n not in taken]:
        ready = [n for n in left if may_circle or set(tasks[n].waits_for) <= set(taken)]
        taken.append(int(rng.choice(ready)))
        sequences[rng.choice(list(tasks[taken[-1]].recipes))].append(taken[-1])
    return tuple(map(tuple, sequences.values()))


def test_the_hours_of_a_small_plant_are_as_counted_by_hand():
    """Both units ask at 0, and Mixer is listed first. It is cleaned until 2, and mixes until 6.
    The crew cleans Filler from 2 to 4, and washes Mixer from 6 to 9. The second batch ends at 13,
    and cools until 16. Filling takes until 18, which is 8 late, after 7 of cleaning."""
    unit = {"release": 0, "last_product": "Old", "crew": "Day"}
    recipe = {"product": "New", "family": "", "setup_time": 0, "wait_after": 0}
    document = {
        "settings": {"pause": "anywhere", "makespan_weight": 1, "cleaning_weight": 100},
        "units": [
            unit | {"unit": "Mixer", "wash_every": 7, "wash_time": 3},
            unit | {"unit": "Filler"},
        ],
        "crews": [{"crew": "Day"}],
        "recipes": [
            recipe
            | {"stage": 1, "unit": "Mixer", "batch_size": 1, "batch_time": 4, "wait_after": 3},
            recipe | {"stage": 2, "unit": "Filler", "rate": 1},
            recipe | {"product": "Old", "stage": 1, "unit": "Mixer", "rate": 1},
        ],
        "orders": [
            {"order": "O", "product": "New", "size": 2, "release": 0, "due": 10, "weight": 2}
        ],
        "cleaning": [{"from": "*", "to": "*", "time": 2}],
        "shifts": [],
        "downtime": [],
    }
    assert played(document, [[0], [1]]).completion == {0: 16, 1: 18}
    assert least_cost(document) == 18 + 2 * 8 + 100 * 7


@seeds(quick=12, slow=40)
def test_a_fixed_plan_has_the_times_and_the_cost_that_counting_hours_gives(seed):
    document, rng = multi_stage_document(seed), np.random.default_rng(seed)
    try:
        plant = quietly(document)
    except InputError:
        assert least_cost(document) == math.inf
        return
    for trial in range(12):
        sequences = random_sequences(document, rng, may_circle=trial % 4 == 0)
        run_state, fixed = played(document, sequences), FixedPlan(plant, sequences)
        assert bool(fixed.broken_rules()) == (run_state.cost() == math.inf), sequences
        if run_state.cost() < math.inf:
            assert {c.order: fixed.completion(c) for c in fixed.campaigns} == run_state.completion
            assert evaluate(plant, fixed, nominal_scenario(plant)).mean == run_state.cost(), (
                sequences
            )


@seeds(quick=10, slow=30)
def test_a_breakdown_is_to_a_crew_what_downtime_is_in_the_count_of_hours(seed):
    document, rng = multi_stage_document(seed), np.random.default_rng(seed)
    document["settings"]["pause"] = "anywhere"  # A batch makes no room for a breakdown.
    for unit in document["units"]:
        unit |= {"crew": "Day", "time_between_failures": 6, "repair_time": 3}
    document["crews"] = [{"crew": "Day", "size": 1 + seed % 3 // 2}]
    document["shifts"] = [row for row in document["shifts"] if row.get("crew") != "Other"]
    for order in document["orders"]:
        order.pop("deadline", None), order.pop("fixed_start", None)
    document["cleaning"] = [row for row in document["cleaning"] if row["time"] != "forbidden"]
    plant = quietly(document)
    spells = draw_scenarios(plant, 1, seed=seed).spells(plant)
    as_downtime = [
        {"unit": name, "start": fails, "end": mended}
        for name, own in zip(plant.units, spells[0].tolist(), strict=True)
        for fails, mended in own
    ]
    stopped = document | {"downtime": document["downtime"] + as_downtime}
    for _ in range(3):
        sequences = random_sequences(document, rng, may_circle=False)
        result = evaluate(plant, FixedPlan(plant, sequences), at_nominal_times(plant, spells))
        assert dict(enumerate(result.completion[0])) == played(stopped, sequences).completion


@seeds(quick=2, slow=23)
def test_plan_equals_a_search_that_counts_hour_by_hour(seed, tmp_path):
    document = multi_stage_document(seed)
    try:
        with warnings.catch_warnings(action="ignore"):
            result = plan(plant := quietly(document))
    except InputError:
        assert least_cost(document) == math.inf
        return
    assert result.nominal_cost == least_cost(document)
    result.schedule.save(tmp_path / "s.csv")
    assert evaluate(plant, load_schedule(tmp_path / "s.csv", plant)).mean == result.nominal_cost
