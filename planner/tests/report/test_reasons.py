"""The reason given for a risk is its true cause."""

from dataclasses import replace

import numpy as np
import pytest
from plants import random_document
from risky_plants import rows_of
from small_plans import DAY_SHIFTS, MONDAY, facts_of, line, plan_of

from batchsched import draw_scenarios, evaluate
from batchsched_planner.engine.plans import fixed_plan
from batchsched_planner.report.causes import delays
from batchsched_planner.report.causes.delays import Delays, Source, ends_of

RARELY = {"time_between_failures": 8760, "repair_time": 1}
OFTEN = {"time_between_failures": 8, "repair_time": 10}
SPREAD = {"batch_time_spread": 1}
DATED = {"start": MONDAY}
DEMAND = [{"product": "White", "size": 1, "every": 2, "lead_time": 5, "weight": 50}]


def reasons(document, *how, **named):
    return facts_of(plan_of(document, *how, **named))["at_risk"]


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (line(b={"due": 8}, black={"batch_time_std": 2}, unit=RARELY), "its batches may run long"),
        (line(b={"due": 8}, white={"batch_time_std": 2}), "batches before it may run long"),
        (line(b={"due": 9}, settings=SPREAD, unit=OFTEN), "its unit may break down"),
        (line(b={"due": 10}, black={"off_spec": 0.4}, settings=SPREAD), "a batch may be off spec"),
        (line(b={"due": 10}, white={"off_spec": 0.4}), "a batch before it may be off spec"),
        (
            line(b={"due": 8}, black={"off_spec": 0.02, "batch_time_std": 2}),
            "its batches may run long",
        ),
        (  # The wait for its release absorbs the delays before it.
            line(
                b={"release": 40, "due": 44}, white={"batch_time_std": 3}, black={"off_spec": 0.3}
            ),
            "a batch may be off spec",
        ),
        (
            line(b={"due": 10}, history=rows_of([7] * 10, "Black"), unit=RARELY),
            "its batches usually take longer than listed",
        ),
        (
            line(b={"due": 10}, history=rows_of([7] * 10, "White")),
            "batches before it usually take longer than listed",
        ),
        (  # It is late on paper, but its batches are mostly faster than they are listed.
            line(b={"due": 7}, history=rows_of([2, 3, 4] * 4, "Black")),
            "its batches may run long",
        ),
        (
            line(b={"due": 9}, settings={"due_date_noise": "poisson"}, unit=RARELY),
            "its due date may move",
        ),
        (
            line(b={"due": 9}, settings={"demand_until": 8}, demand=DEMAND, unit=RARELY),
            "new orders may go ahead of it",
        ),
        (  # It ends with Monday's shift, and is due at 22:00.
            line(b={"due": 22}, black={"batch_time_std": 1}, settings=DATED, shifts=DAY_SHIFTS),
            "its batches may run long, which pushes it past a break",
        ),
        (  # Only a breakdown can take it that far, however rare that is.
            line(b={"deadline": 12}, settings=SPREAD, unit=OFTEN | {"time_between_failures": 500}),
            "its unit may break down",
        ),
    ],
)
def test_the_source_whose_removal_helps_most_is_named(document, reason):
    assert reasons(document) == {"B": reason}


def with_a_faster_unit(document):
    document["units"].append({"unit": "V"})
    document["recipes"].append({"product": "Black", "unit": "V", "batch_size": 1, "batch_time": 1})
    return document


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (line(b={"due": 3}, unit=OFTEN), "due too soon for any unit"),
        (line(b={"due": 12, "release": 10}), "released too late"),
        (
            line(b={"due": 12, "fixed_start": 10, "unit": "U"}),
            "its fixed start leaves too little time",
        ),
        (line(b={"due": 12}, unit={"release": 10}), "its unit is ready too late"),
        (line(b={"due": 7}, unit=RARELY), "waits for its only unit"),
        (line(b={"due": 9}, cleaning=3), "long cleaning before it"),
        (line(b={"due": 7}, cleaning=3), "waits for its only unit"),  # It is late without it too.
        (with_a_faster_unit(line(b={"due": 7})), "waits behind 1 order on its unit"),
        (with_a_faster_unit(line(b={"due": 3})), "runs on a slower unit"),
        (
            line(b={"due": 9}, downtime=[{"unit": "U", "from": 1, "to": 3}]),
            "downtime on its unit holds it up",
        ),
        (
            line(b={"due": 22, "size": 2}, settings=DATED, shifts=DAY_SHIFTS),
            "cannot end before its unit's break",
        ),
    ],
)
def test_an_order_that_is_late_without_any_delay_has_its_cause_in_the_plan(document, reason):
    assert reasons(document, ((0, 1), ())[: len(document["units"])]) == {"B": reason}


def test_work_that_has_begun():
    running = [(0, 0, 2, None)]
    assert reasons(line({"due": 5}), ((1,),), running, 3) == {"A": "has begun too late"}
    assert reasons(line({"due": 5}), ((1,),), running, 7) == {"A": "is already overdue"}
    assert reasons(line({"due": 5}), ((1,),), [(0, 0, 2, 6)], 7) == {}


@pytest.mark.parametrize("seed", range(6))
def test_rare_breakdowns_change_no_reason(seed):
    document = random_document(seed, most_orders=9, least_orders=7, uncertain=True)
    document["cleaning"] = []
    plant = plan_of(document).plant
    unit_of = plant.can_make.argmax(axis=1)
    sequences = tuple(tuple(np.flatnonzero(unit_of == u).tolist()) for u in range(len(plant.units)))
    before = reasons(document, sequences)
    document["units"] = [unit | RARELY for unit in document["units"]]
    assert before and reasons(document, sequences) == before


def test_a_very_large_plant_replays_a_few_of_its_own_test_scenarios(monkeypatch):
    monkeypatch.setattr(fixed_plan, "MANY_CAMPAIGNS", 0)
    monkeypatch.setattr(delays, "ORDERS_TO_REPLAY", 0)
    rare = {"off_spec": 0.01}
    schedule = plan_of(with_a_faster_unit(line(b={"deadline": 10}, black=rare)), ((0, 1), ()))
    ends = ends_of(schedule.tested)[:, 1]
    replayed = Delays(schedule, schedule.tested, ends[:, None] > 10).as_drawn.ends[:, 1]
    assert len(replayed) <= 60 and 0 < (replayed > 10).sum() == min((ends > 10).sum(), 10)
    assert facts_of(schedule)["at_risk"] == {"B": "a batch may be off spec"}


def test_without_off_spec_batches_the_first_attempts_stay_as_they_were():
    flawed = plan_of(line(black={"batch_time_std": 2, "off_spec": 0.3}))
    flawless = plan_of(line(black={"batch_time_std": 2}))
    without = Delays(flawed, flawed.tested, np.zeros((500, 1), bool)).without[Source.OFF_SPEC]
    expected = evaluate(flawless.plant, flawless, draw_scenarios(flawless.plant)).completion
    assert np.array_equal(without.ends, expected)


def test_the_reasons_are_measured_once(monkeypatch):
    schedule = plan_of(line(b={"due": 8}, settings=SPREAD))
    first = facts_of(schedule)["at_risk"]
    monkeypatch.setattr(delays, "evaluate", None)
    assert first and facts_of(schedule)["at_risk"] == first
    with pytest.raises(TypeError):  # Another plan is measured anew.
        facts_of(replace(schedule))


@pytest.mark.parametrize(
    ("due", "black", "expected"),
    [
        (13, {}, "too little time is left for the rest"),
        (15, {}, "waits for its only unit"),
        (18, {"off_spec": 0.4}, "a batch may be off spec"),
    ],
)
def test_the_risk_of_a_part_made_order_belongs_to_its_rest(due, black, expected):
    # Two of B's three batches are made. From 10 on come A, and then B's last batch.
    document = line(b={"size": 3, "due": due}, black=black)
    facts = facts_of(plan_of(document, now=10, parts=[(1, 0, 0, 8, 2)]))
    assert facts["at_risk"] == {"B": expected} and not facts["finished_late"]


def test_running_work_that_is_behind_its_count_did_not_begin_too_late():
    one_batch_done = [(0, 0, 0, None, 1)]
    found = reasons(line({"size": 4, "due": 17}), ((1,),), one_batch_done, 12)
    assert found == {"A": "is running slower than listed"}
