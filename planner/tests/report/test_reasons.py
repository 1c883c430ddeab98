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
from batchsched_planner.report.causes.delays import Delays, Source
from batchsched_planner.report.causes.waits import Waits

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
        (
            line(b={"due": 8}, black={"batch_time_std": 2}, unit=RARELY),
            "its batches on U may run long",
        ),
        (line(b={"due": 8}, white={"batch_time_std": 2}), "batches before it on U may run long"),
        (line(b={"due": 9}, settings=SPREAD, unit=OFTEN), "U may break down"),
        (
            line(b={"due": 10}, black={"off_spec": 0.4}, settings=SPREAD),
            "its batch on U may be off spec",
        ),
        (line(b={"due": 10}, white={"off_spec": 0.4}), "a batch before it on U may be off spec"),
        (
            line(b={"due": 8}, black={"off_spec": 0.02, "batch_time_std": 2}),
            "its batches on U may run long",
        ),
        (  # The wait for its release absorbs the delays before it.
            line(
                b={"release": 40, "due": 44}, white={"batch_time_std": 3}, black={"off_spec": 0.3}
            ),
            "its batch on U may be off spec",
        ),
        (
            line(b={"due": 10}, history=rows_of([7] * 10, "Black"), unit=RARELY),
            "its batches on U usually take longer than listed",
        ),
        (
            line(b={"due": 10}, history=rows_of([7] * 10, "White")),
            "batches before it on U usually take longer than listed",
        ),
        (  # It is late on paper, but its batches are mostly faster than they are listed.
            line(b={"due": 7}, history=rows_of([2, 3, 4] * 4, "Black")),
            "its batches on U may run long",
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
            "its batches on U may run long, and U then stops for Monday night",
        ),
        (  # Only a breakdown can take it that far, however rare that is.
            line(b={"deadline": 12}, settings=SPREAD, unit=OFTEN | {"time_between_failures": 500}),
            "U may break down",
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
        (line(b={"due": 12}, unit={"release": 10}), "U is ready too late"),
        (line(b={"due": 7}, unit=RARELY), "waits 4 h behind other orders on U"),
        (line(b={"due": 9}, cleaning=5), "loses 5 h to cleaning on U"),
        (
            line(b={"due": 7}, cleaning=3),
            "waits 4 h behind other orders on U",
        ),  # It is late without it too.
        (with_a_faster_unit(line(b={"due": 7})), "waits 4 h behind other orders on U"),
        (with_a_faster_unit(line(b={"due": 3})), "runs on a slower unit, U"),
        (
            line(b={"due": 9}, downtime=[{"unit": "U", "from": 1, "to": 3}]),
            "is held up by downtime on U",
        ),
        (
            line(b={"due": 22, "size": 2}, settings=DATED, shifts=DAY_SHIFTS),
            "loses 16 h to breaks on U, which stops for Monday night",
        ),
    ],
)
def test_an_order_that_is_late_without_any_delay_has_its_cause_in_the_plan(document, reason):
    assert reasons(document, ((0, 1), ())[: len(document["units"])]) == {"B": reason}


@pytest.mark.parametrize(
    ("start", "tables", "name"),
    [
        (32, {}, "Tuesday night"),
        (104, {}, "the weekend"),
        (200, {}, "the night of 9 March"),
        (272, {}, "the weekend of 13 March"),
        (
            32,
            {"shifts": [], "downtime": [{"unit": "U", "from": 40, "to": 50}]},
            "Tuesday's downtime",
        ),
        (
            32,
            {"shifts": [*DAY_SHIFTS, {"days": "Tue", "from": "18:00", "to": "23:00"}]},
            "Tuesday's break",
        ),
        (
            32,
            {"shifts": [], "settings": {}, "downtime": [{"unit": "U", "from": 40, "to": 50}]},
            "the downtime until 50",
        ),
    ],
)
def test_a_break_is_named_as_a_planner_would(start, tables, name):
    # A and B fill the day from 08:00 to 16:00, when B is due.
    tables = {"settings": DATED, "shifts": DAY_SHIFTS} | tables
    document = line({"release": start}, {"due": start + 8}, white={"batch_time_std": 1}, **tables)
    reason = f"batches before it on U may run long, and U then stops for {name}"
    assert reasons(document) == {"B": reason}


def test_a_night_that_it_spans_in_any_case_is_not_named():
    # B has four hours on Monday and four on Tuesday, and is due at noon.
    b, black = {"size": 2, "due": 36}, {"batch_time_std": 0.7}
    document = line(b=b, black=black, settings=DATED, shifts=DAY_SHIFTS)
    assert reasons(document) == {"B": "its batches on U may run long"}


def test_work_that_has_begun():
    running = [(0, 0, 2, None)]
    assert reasons(line({"due": 5}), ((1,),), running, 3) == {"A": "has begun too late on U"}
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
    ends = schedule.tested.completion[:, 1]
    replayed = Delays(Waits(schedule), schedule.tested, ends[:, None] > 10).as_drawn[1]
    assert len(replayed) <= 60 and 0 < (replayed > 10).sum() == min((ends > 10).sum(), 10)
    assert facts_of(schedule)["at_risk"] == {"B": "its batch on U may be off spec"}


def test_without_off_spec_batches_the_first_attempts_stay_as_they_were():
    flawed = plan_of(line(black={"batch_time_std": 2, "off_spec": 0.3}))
    flawless = plan_of(line(black={"batch_time_std": 2}))
    replays = Delays(Waits(flawed), flawed.tested, np.zeros((500, 1), bool))
    expected = evaluate(flawless.plant, flawless, draw_scenarios(flawless.plant)).completion
    assert np.array_equal(replays.without(Source.OFF_SPEC, None).T, expected)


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
        (15, {}, "waits 4 h behind other orders on U"),
        (18, {"off_spec": 0.4}, "its batch on U may be off spec"),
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
    assert found == {"A": "is running slower than listed on U"}
