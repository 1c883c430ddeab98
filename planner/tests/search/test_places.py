"""A new order of one stage, against trying every place on the engine."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from hour_by_hour import mixed_document

from batchsched import (
    InputWarning,
    draw_scenarios,
    evaluate,
    load_plant,
    promise,
)
from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.model.clock import shown
from batchsched_planner.schedule import schedule_of
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.promise.places import Place
from batchsched_planner.search.promise.times import RouteTimer
from batchsched_planner.search.search import search


def some_plan(plant):
    rng = np.random.default_rng(0)
    return search(PlanningProblem.nominal(plant), None, rng, effort=1e5).sequences


def with_and_without(source):
    new = {"order": "New", "product": "P2", "size": 5}
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return load_plant(source | {"orders": [*source["orders"], new]}), load_plant(source)


def every_place(plant, sequences):
    """The new order is the plant's last."""
    new = plant.booked - 1
    for unit in np.flatnonzero(plant.can_make[new]).tolist():
        for position in range(len(sequences[unit]) + 1):
            grown = list(sequences)
            grown[unit] = (*grown[unit][:position], new, *grown[unit][position:])
            yield Place(unit, position), FixedPlan(plant, tuple(grown))


@pytest.mark.slow
def test_against_trying_every_place():
    checked = 0
    for seed in range(25):
        grown, plant = with_and_without(mixed_document(seed))
        kept = FixedPlan(plant, some_plan(plant))
        if kept.broken_rules():
            continue
        before, valid = evaluate(plant, kept, nominal_scenario(plant)), []
        for place, plan in every_place(grown, kept.sequences):
            if not plan.broken_rules():
                after = evaluate(grown, plan, nominal_scenario(grown))
                late = [o for o in plant.orders if after.chance_late[o] > before.chance_late[o]]
                end = shown(grown, after.completion[0, -1])
                valid.append((end, plant.units[place.unit], after.mean - before.mean, late))
        options = promise(plant, keep=schedule_of(kept), product="P2", size=5).options
        found = [(o.end, o.unit, o.added_cost, o.delayed) for o in options]
        assert all(option in valid for option in found) and 1 <= len(found) <= 5
        assert found[0][0] == min(valid)[0] and found == sorted(found)
        if harmless := [each for each in valid if not each[3]]:
            assert min(harmless)[0] in [end for end, *_, late in found if not late]
            assert not found[-1][3] and found[-1][2] <= 1.011 * min(each[2] for each in harmless)
        checked += 1
    assert checked > 15


@pytest.mark.parametrize("seed", range(6))
def test_the_quick_timing_of_a_place_is_the_engines(seed):
    source = mixed_document(seed, hard=False, uncertain=True)
    source["settings"]["pause"] = "anywhere"  # Only the sum of the batch times then counts.
    grown, plant = with_and_without(source)
    sequences, scenarios = list(some_plan(plant)), draw_scenarios(grown, 20)
    unit = next(unit for unit, sequence in enumerate(sequences) if sequence)
    done = Progress((Reported(sequences[unit][0], unit, 1.5, None),), now=2.5)
    sequences[unit] = sequences[unit][1:]
    timer = RouteTimer(FixedPlan(grown, tuple(sequences), done), scenarios)
    for place, plan in every_place(grown, sequences):
        on_the_engine = evaluate(grown, replace(plan, progress=done), scenarios).completion
        times = timer.with_route((place,))
        assert np.allclose(times.completion, on_the_engine)
        assert times.cleaning == sum(replace(plan, progress=done).cleaning()) - done.cleaning(grown)
