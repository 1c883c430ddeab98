"""Each scheduler does the job that it is there for. Each check is also shown to fail when that
part of the scheduler is broken."""

import numpy as np
import pytest
from plants import two_orders
from toolkit import Design, plant_of, with_a_unit_down

from batchsched import draw_scenarios, edd, evaluate, load_plant
from batchsched.scenarios import nominal_scenario
from batchsched_planner.schedulers import adaptive_choice, built_in, due_dates
from batchsched_planner.schedulers.priority import lookahead, tuning
from batchsched_planner.schedulers.priority.features import ATCS, PASS_AT, in_full
from batchsched_planner.schedulers.priority.priority_policy import PriorityPolicy
from batchsched_planner.schedulers.replanners import hedging, judges, kernel, one_stage_search
from batchsched_planner.schedulers.replanners.margins import NO_MARGINS

UNTUNED_ATCS = np.r_[tuning.ATCS_START, tuning.ATCS_PASS]


def is_clearly_cheaper(scheduler, rival, design, count):
    """The whole 95% interval of the difference lies below 0."""
    plant = plant_of(design)
    ours, theirs = (
        evaluate(plant, each, draw_scenarios(plant, count)) for each in (scheduler, rival)
    )
    return ours.feasible.all() and ours.difference(theirs)[2] < 0


def two_units(failing, hours_on_v):
    """Four orders of 4 hours on U, which fails."""
    return load_plant(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "U", **failing}, {"unit": "V"}],
            "recipes": [
                {"product": "P", "unit": unit, "batch_size": 1, "batch_time": hours}
                for unit, hours in (("U", 4), ("V", hours_on_v))
            ],
            "orders": [{"order": name, "product": "P", "size": 1} for name in "ABCD"],
        }
    )


def replan_moves_work_off_a_broken_unit():
    """Each unit is to make two. U fails in its first, and V makes the other three by 12."""
    plant = two_units({"time_between_failures": 900, "repair_time": 50}, hours_on_v=4)
    result = evaluate(plant, built_in.replan, with_a_unit_down(plant, 0, (2, 60)))
    return sorted(result.completion[0]) == [4, 8, 12, 62]


def adaptive_moves_work_off_a_broken_unit():
    """As above. A priority policy would do so too, so this is `adaptive`'s replanning alone."""
    plant = two_units({"time_between_failures": 900, "repair_time": 50}, hours_on_v=4)
    replanning = adaptive_choice.ReplanningFrom(plant, ((0, 1), (2, 3)), beta=1.0)
    result = evaluate(plant, replanning, with_a_unit_down(plant, 0, (2, 60)))
    return sorted(result.completion[0]) == [4, 8, 12, 62]


def replan_expects_repairs():
    """U is down nine tenths of the time, so an order takes 40 hours there, and 6 on V."""
    plant = two_units({"time_between_failures": 5, "repair_time": 45}, hours_on_v=6)
    result = evaluate(plant, built_in.replan, nominal_scenario(plant))
    return sorted(result.completion[0]) == [6, 12, 18, 24]


def hedged_beats_replan():
    return is_clearly_cheaper(built_in.hedged, built_in.replan, Design(40, 4, 0.85, 20_002), 150)


def atcs_beats_its_untuned_rule():
    return is_clearly_cheaper(
        built_in.atcs, PriorityPolicy(UNTUNED_ATCS), Design(40, 4, 0.85, 42), 300
    )


def learned_beats_the_untuned_rule():
    return is_clearly_cheaper(
        built_in.learned, PriorityPolicy(UNTUNED_ATCS), Design(40, 4, 0.85, 42), 300
    )


def lookahead_beats_learned():
    return is_clearly_cheaper(built_in.lookahead, built_in.learned, Design(25, 3, 0.9, 40), 1200)


def edd_takes_the_sooner_due_date_first():
    """B is listed second, and takes 3 hours."""
    document = two_orders()
    document["orders"][1]["due"] = 1
    plant = load_plant(document)
    return evaluate(plant, edd, nominal_scenario(plant)).completion.tolist() == [[7, 3]]


def first_listed(observation, turns, choosing):
    for unit in np.flatnonzero(choosing):
        turns.choose(turns.candidates(unit)[0], unit)
    return turns.control


def without_what_it_learned():
    weights = in_full(built_in.shipped_weights())
    weights[ATCS:PASS_AT] = 0
    return weights


SLOW = pytest.mark.slow
BREAKAGES = [
    (adaptive_moves_work_off_a_broken_unit, judges, "CLEAR_GAIN", 1e9),
    (replan_moves_work_off_a_broken_unit, one_stage_search, "anneal", lambda *_: None),
    (replan_expects_repairs, kernel, "expected_durations", lambda plant: 1.0 * plant.duration),
    pytest.param(hedged_beats_replan, hedging, "tuned_margins", lambda _: NO_MARGINS, marks=SLOW),
    pytest.param(
        atcs_beats_its_untuned_rule, tuning, "atcs_weights", lambda _: UNTUNED_ATCS, marks=SLOW
    ),
    (learned_beats_the_untuned_rule, built_in.learned, "_weights", without_what_it_learned()),
    pytest.param(lookahead_beats_learned, lookahead, "MOST_LEFT", -1, marks=SLOW),
    (edd_takes_the_sooner_due_date_first, due_dates, "take_most_urgent", first_listed),
]


@pytest.mark.parametrize(("does_its_job", "owner", "part", "broken"), BREAKAGES)
def test_it_does_its_job_and_no_longer_once_broken(does_its_job, owner, part, broken, monkeypatch):
    assert does_its_job()
    monkeypatch.setattr(owner, part, broken)
    assert not does_its_job()
