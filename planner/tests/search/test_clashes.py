"""Hard times that no schedule can keep, in plants with stages, waits and washes."""

from dataclasses import replace

import pytest
from multi_stage_plants import multi_stage_plant, random_sequences
from risky_plants import quietly

from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.search.hard_times.clashes import hopeless_orders, no_schedule_found
from batchsched_planner.search.problem import PlanningProblem


def mix_and_fill(*orders):
    """Alone, an order mixes until 9, with one wash, cools until 14, fills until 17, and is tested
    until 19."""
    step = {"product": "P", "batch_size": 10}
    return quietly(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "Mixer", "wash_every": 4, "wash_time": 3}, {"unit": "Filler"}],
            "recipes": [
                step | {"stage": "mix", "unit": "Mixer", "batch_time": 2, "wait_after": 5},
                step | {"stage": "fill", "unit": "Filler", "batch_time": 1, "wait_after": 2},
            ],
            "orders": [{"product": "P", "size": 30} | order for order in orders],
        }
    )


def hopeless(plant):
    return hopeless_orders(PlanningProblem.nominal(plant))


def test_a_deadline_must_leave_time_for_every_stage_wait_and_wash():
    assert hopeless(mix_and_fill({"order": "A", "deadline": 19})) == []
    assert hopeless(mix_and_fill({"order": "A", "deadline": 18})) == [
        'Order "A" cannot meet its deadline at 18: it cannot be complete before 19. '
        "Move the deadline, or make it a due date."
    ]


def test_an_order_is_followed_through_the_one_that_it_is_after():
    later = {"order": "B", "after": "A"}
    assert hopeless(mix_and_fill(later | {"deadline": 38}, {"order": "A"})) == []
    (message,) = hopeless(mix_and_fill(later | {"deadline": 37}, {"order": "A"}))
    assert 'before 38, and it is after "A", which takes until 19 at least.' in message
    (message,) = hopeless(
        mix_and_fill(later | {"fixed_start": 18, "unit": "Mixer"}, {"order": "A"})
    )
    assert message.startswith('Order "B" cannot start at 18: "Mixer" can first take it at 19')


def test_the_wait_after_reported_work_counts():
    plant, mixed = mix_and_fill({"order": "A", "deadline": 19}), Reported(0, 0, 1, 10)
    (message,) = hopeless_orders(PlanningProblem.remaining(plant, Progress((mixed,), now=10)))
    assert "it cannot be complete before 20" in message


def test_fixed_starts_clash_over_a_wash_and_are_named_by_order():
    starts = [{"order": n, "unit": "Mixer", "fixed_start": t} for n, t in (("A", 0), ("B", 8))]
    assert hopeless(mix_and_fill(*starts)) == [
        'The fixed starts of "A", "B" clash on "Mixer": the first ends at 9. Move one.'
    ]


def test_rivals_are_named_by_order():
    plant = mix_and_fill({"order": "A", "deadline": 19}, {"order": "B", "deadline": 19})
    assert 'of "A", "B" together' in no_schedule_found(FixedPlan(plant, ((0, 2), (1, 3))))


@pytest.mark.parametrize("seed", range(30))
def test_times_that_a_schedule_keeps_are_never_called_hopeless(seed):
    plant = multi_stage_plant(seed, most_orders=3)
    for attempt in range(5):
        plan = FixedPlan(plant, random_sequences(plant, attempt))
        rules = replace(
            plant.rules,
            deadlines={each.order: plan.completion(each) for each in plan.campaigns},
            fixed_starts={each.order: each.start for each in plan.campaigns},
        )
        assert hopeless(replace(plant, rules=rules)) == []
