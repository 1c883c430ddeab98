"""A new order of several stages, against trying every route in plain code."""

from dataclasses import replace

import numpy as np
import pytest
from multi_stage_plants import multi_stage_document, random_sequences
from risky_plants import quietly

from batchsched import draw_scenarios, evaluate
from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.search.promise import screening
from batchsched_planner.search.promise.moves import RouteMoves
from batchsched_planner.search.promise.places import new_tasks, with_order_on
from batchsched_planner.search.promise.promises import find_offers
from batchsched_planner.search.promise.times import RouteTimer


def kept_plan(seed, slack=None, **options):
    """A random plan that lacks the plant's last order. Every second order has `slack` to its
    deadline, and the others are due just after they are complete."""
    source = multi_stage_document(seed, **options)
    plant = quietly(source)
    plan = FixedPlan(plant, random_sequences(plant, seed))
    if slack is not None:
        for number, (order, task) in enumerate(
            zip(source["orders"], plant.order_book, strict=True)
        ):
            complete = int(plan.timetable.completion[task])
            order |= {"deadline": complete + slack} if number % 2 else {"due": complete + 2}
    source["orders"].append({"order": "New", "product": "P0", "size": 9})
    return FixedPlan(quietly(source), plan.sequences)


def with_every_insertion(sequences, tasks, plant):
    if not tasks:
        yield sequences
        return
    for unit in np.flatnonzero(plant.can_make[tasks[0]]):
        for at in range(len(sequences[unit]) + 1):
            grown = list(sequences)
            grown[unit] = (*grown[unit][:at], tasks[0], *grown[unit][at:])
            yield from with_every_insertion(tuple(grown), tasks[1:], plant)


def valid_plans(kept):
    """Each with when the new order is complete, and the orders that it makes late."""
    plant, found = kept.plant, {}
    on_time = [t for t, time in kept.timetable.completion.items() if time <= plant.due[t]]
    for sequences in with_every_insertion(kept.sequences, new_tasks(plant), plant):
        if not (plan := replace(kept, sequences=sequences)).broken_rules() and not plan.missed():
            completion = plan.timetable.completion
            late = sorted(task for task in on_time if completion[task] > plant.due[task])
            found[sequences] = completion[plant.booked - 1], tuple(late)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("few_routes", [screening.FEW_ROUTES, 0])
@pytest.mark.parametrize("seed", range(6))
def test_against_trying_every_route(seed, few_routes, monkeypatch):
    monkeypatch.setattr(screening, "FEW_ROUTES", few_routes)
    monkeypatch.setattr(screening, "MOST_ROUNDS", 30)
    kept = kept_plan(seed, slack=6, most_orders=4)
    valid, offers = valid_plans(kept), find_offers(kept, 0.95, 0)
    for offer in offers:
        assert valid[with_order_on(kept, offer.route)] == (offer.end, offer.delayed)
    assert offers[0].end == min(valid.values())[0]
    harmless = min(end for end, late in valid.values() if not late)
    assert next(offer.end for offer in offers if not offer.delayed) == harmless


@pytest.mark.parametrize("seed", range(8))
def test_the_quick_timing_of_a_route_is_the_engines(seed):
    kept = kept_plan(seed, most_orders=4)
    first = min(kept.campaigns, key=lambda campaign: campaign.start)
    done = Progress((Reported(first.order, first.unit, first.start, None),), first.start + 0.5)
    left = tuple(tuple(task for task in each if task != first.order) for each in kept.sequences)
    kept, nominal = FixedPlan(kept.plant, left, done), nominal_scenario(kept.plant)
    timer, moves = RouteTimer(kept, nominal), RouteMoves(kept, np.random.default_rng(0))
    for route in filter(None, (moves.drawn() for _ in range(6))):
        plan = replace(kept, sequences=with_order_on(kept, route))
        on_the_engine = evaluate(kept.plant, plan, nominal).completion
        assert np.array_equal(timer.with_route(route).completion, on_the_engine)


@pytest.mark.slow
@pytest.mark.parametrize(("seed", "disrupted"), [(0, False), (1, False), (2, True), (3, True)])
def test_the_chance_holds_in_fresh_scenarios(seed, disrupted):
    kept = kept_plan(seed, uncertain=True, disrupted=disrupted)
    plant, new = kept.plant, kept.plant.booked - 1
    fresh = draw_scenarios(plant, 2000, seed=99)
    for offer in find_offers(kept, 0.9, 0):
        deadlines = {} if offer.gives_way else {new: offer.end}  # as the user is told to book it
        booked = replace(plant, rules=replace(plant.rules, deadlines=deadlines))
        plan = FixedPlan(booked, with_order_on(kept, offer.route))
        completion = evaluate(booked, plan, fresh).completion[:, new]
        assert (completion <= offer.end).mean() > 0.87
        assert (completion < offer.end).mean() < 0.93


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_deadline_becomes_too_unsure(seed):
    kept = kept_plan(seed, slack=12, uncertain=True)
    for offer in find_offers(kept, 0.9, 0):
        plan = replace(kept, sequences=with_order_on(kept, offer.route))
        assert max(plan.tested.chance_past_deadline.values()) < 0.07
