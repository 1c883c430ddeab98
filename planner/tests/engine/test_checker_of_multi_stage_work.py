"""The checker on stages, waits, washes and crews."""

from dataclasses import astuple
from itertools import permutations

import numpy as np
import pytest
from multi_stage_plants import multi_stage_plant, random_sequences
from risky_plants import quietly
from toolkit import broken_rules

from batchsched.simulator import Campaign
from batchsched_planner.engine.checking.crew_check import Call, WorkingClock, clashes
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.model.calendar import ALWAYS


def problems(rows, a=(), b=(), mix=(), fill=(), units=((), ()), cleaning=0):
    """A and B are mixed on M, in batches of 2 h, and filled on F, in batches of 3 h."""
    recipe = {"product": "P", "batch_size": 1}
    document = {
        "units": [
            {"unit": name, "last_product": "Q"} | dict(more)
            for name, more in zip("MF", units, strict=True)
        ],
        "recipes": [
            recipe | {"stage": "Mix", "unit": "M", "batch_time": 2} | dict(mix),
            recipe | {"stage": "Fill", "unit": "F", "batch_time": 3} | dict(fill),
        ],
        "orders": [
            {"order": name, "product": "P", "size": 1} | dict(more)
            for name, more in (("A", a), ("B", b))
        ],
        "cleaning": [{"from": "Q", "to": "P", "time": cleaning}],
    }
    campaigns = [Campaign(task, task % 2, *times) for task, times in enumerate(rows) if times]
    return broken_rules(quietly(document), campaigns)


TIGHT = [(0, 2), (2, 5), (2, 4), (5, 8)]
WASHED = {"wash_every": 3, "wash_time": 1}


@pytest.mark.parametrize(
    ("rows", "changes", "message"),
    [
        ([(0, 2), (1, 4), *TIGHT[2:]], {}, 'starts at 1, before its stage "Mix" ends at 2.'),
        (TIGHT, {"mix": {"wait_after": 1}}, "its wait_after is over at 3."),
        (TIGHT, {"b": {"after": "A"}}, 'before "A", which it is after, ends at 5.'),
        (TIGHT, {"b": {"deadline": 8}, "fill": {"wait_after": 1}}, "is complete at 9, after its"),
        (
            TIGHT,
            {"units": (WASHED, ())},
            'wash that is due after "A" at stage "Mix" on "M"',
        ),
        (
            [(0, 4), (4, 10), (9, 11), (11, 14)],
            {"units": (WASHED, ()), "a": {"size": 2}},
            "needs at least 5 hours, with 1 wash.",
        ),
        ([None, *TIGHT[1:]], {}, 'lacks "A" at stage "Mix". Add a row for each stage'),
    ],
)
def test_names_the_broken_rule(rows, changes, message):
    assert problems(TIGHT) == []
    (found,) = problems(rows, **changes)
    assert message in found


def test_one_crew_cannot_clean_two_units_at_once():
    crewed = {"units": ({"crew": "C"}, {"crew": "C"}), "cleaning": 3}
    assert problems([(3, 5), (6, 9), (5, 7), (9, 12)], **crewed) == []
    assert problems([(3, 5), (5, 8), (5, 7), (8, 11)], **crewed) == [
        'the crew "C" cannot clean "F" before "A" at stage "Fill" between 0 and 5, and also clean '
        '"M" before "A" at stage "Mix" between 0 and 3. Leave more time for one of these.'
    ]


def test_a_wash_within_a_campaign_needs_the_crew_too():
    # M must be washed from 5 to 6, and F then has no 3 h on either side of it before 8.
    crewed = {"units": (WASHED | {"crew": "C"}, {"crew": "C"}), "cleaning": 3, "a": {"size": 2}}
    assert problems([(3, 8), (9, 15), (12, 14), (15, 18)], **crewed) == []
    (found,) = problems([(3, 8), (8, 14), (12, 14), (15, 18)], **crewed)
    assert 'wash "M" during "A" at stage "Mix" between 5 and 6' in found


def fit_in_some_order(calls, size):
    for in_turn in permutations(calls):
        free = [0] * size
        for call in in_turn:
            end = max(call.earliest, free[0]) + call.steps
            if end > call.latest:
                break
            free = sorted([end, *free[1:]])
        else:
            return True
    return False


def test_a_crew_is_refused_just_when_no_order_of_its_work_fits():
    rng, clocks = np.random.default_rng(0), dict.fromkeys(range(4), WorkingClock(ALWAYS, -1, 99))
    for trial in range(400):
        drawn = enumerate(rng.integers([0, 1, 0], [6, 5, 6], (4, 3)).tolist())
        calls = [Call(at, n, at + steps + more, steps, n, False) for n, (at, steps, more) in drawn]
        size = 1 + trial % 2
        assert bool(clashes(calls, size, clocks)) != fit_in_some_order(calls, size)


def progress_at(plan, now, rng):
    """Work ends early or late, runs on, or stops short."""
    work, parts = [], []
    for campaign, batches in zip(plan.campaigns, plan.batches(), strict=True):
        task, unit, start, end = astuple(campaign)
        done = int(rng.integers(batches)) if rng.random() < 0.5 else None
        if start < now and end <= now:
            work.append(Reported(task, unit, start, end - rng.choice([0, 0.5])))
        elif start < now and done and rng.random() < 0.5:
            parts.append(Reported(task, unit, start, now, done))
        elif start < now:
            work.append(Reported(task, unit, start, None, done))
    work, parts = (tuple(sorted(each, key=lambda one: one.start)) for each in (work, parts))
    return Progress(work, now, parts)


def check_own_timings(seed):
    plant = multi_stage_plant(seed, most_orders=8, uncertain=seed % 3 == 0)
    plan, rng = FixedPlan(plant, random_sequences(plant, seed)), np.random.default_rng(seed)
    assert plan.broken_rules() == []
    for now in rng.integers(1, max(each.end for each in plan.campaigns), 3).tolist():
        done = progress_at(plan, now, rng)
        other = random_sequences(plant, seed + now)
        rest = tuple(tuple(task for task in each if task not in done.orders) for each in other)
        assert FixedPlan(plant, rest, done).broken_rules() == []


@pytest.mark.parametrize("first", [0, 15, 30, 330])
def test_no_timing_of_a_fixed_plan_is_refused(first):
    for seed in range(first, first + 15):
        check_own_timings(seed)
