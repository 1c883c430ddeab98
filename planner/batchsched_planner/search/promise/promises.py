"""When a new order could be done, in each place of a plan that otherwise stays as it is.

A route is a place at each of the order's stages. The routes are screened in `screening.py`. The
best are tried on the engine in selection scenarios, and those that are picked there get their
figures from test scenarios. The new order is the last of the plant's order book.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, Stream, draw_scenarios
from batchsched.simulator import UNFINISHED, Outcomes
from batchsched.support.errors import InputError, listed
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.plans.player import follow
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import most_extended_scenarios
from batchsched_planner.search.promise.offers import (
    ERRORS_WHEN_PICKING,
    Offer,
    OfferJudge,
    SampledResult,
    is_safe,
    last_in_line,
    shortlist,
    worth_having,
)
from batchsched_planner.search.promise.places import new_tasks, with_order_on
from batchsched_planner.search.promise.screening import screened_routes

MOST_OFFERS = 5  # that the user is shown
SHORTLIST = 8  # offers that go on from screening to selection, at the least
ORDERS_TO_JUDGE = 200_000  # in all the scenarios for one place, which bounds its time
FEWEST_SCENARIOS = 500  # for one place, however large the plant
MOST_SCENARIOS = 2000  # and however small
MANY_BATCHES = 10_000  # With more, times are drawn only for the units that the plan uses.


def find_offers(kept: FixedPlan, chance: float, seed: int) -> list[Offer]:
    """Soonest first. `kept` holds every order that waits, except for the new one."""
    kept = _narrowed(kept)
    selection = _scenarios(kept.plant, seed, "selection")
    screened = screened_routes(kept, selection, chance, seed)
    best = shortlist(screened, SHORTLIST)
    if kept.plant.rules.demand:  # To hold its date, even the last order would put off urgent ones.
        best += [offer._replace(gives_way=True) for offer in last_in_line(screened)]
    tried = _on_the_engine(kept, best, selection, chance, ERRORS_WHEN_PICKING)
    picked = worth_having(filter(is_safe, tried), MOST_OFFERS)
    tested = _on_the_engine(kept, picked, _scenarios(kept.plant, seed, "test"), chance)
    # One that these scenarios show to be no better than a sooner one would only puzzle.
    if offers := worth_having([each for each in tested if each.end < math.inf], MOST_OFFERS):
        return offers
    raise _too_unsure(kept.plant, tried)


def scenario_count(plant: ExtendedPlant) -> int:
    count = np.clip(ORDERS_TO_JUDGE // len(plant.orders), FEWEST_SCENARIOS, MOST_SCENARIOS)
    return min(int(count), most_extended_scenarios(plant)) if plant.uncertain else 1


def _scenarios(plant: ExtendedPlant, seed: int, stream: Stream) -> Scenarios:
    return draw_scenarios(plant, scenario_count(plant), seed=seed, stream=stream)


def _narrowed(kept: FixedPlan) -> FixedPlan:
    plant = kept.plant
    if plant.batches.sum() <= MANY_BATCHES:
        return kept
    used = np.ones(plant.batches.shape, bool)
    for unit, sequence in enumerate(kept.sequences):
        used[list(sequence)] = np.arange(len(plant.units)) == unit
    return replace(kept, plant=replace(plant, batches=plant.batches * used))


def _on_the_engine(
    kept: FixedPlan, offers: Sequence[Offer], scenarios: Scenarios, chance: float, errors: float = 0
) -> list[Offer]:
    """The offers, judged again on the engine in these scenarios."""
    plant = kept.plant

    def result_of(plant: ExtendedPlant, sequences: Sequences) -> SampledResult:
        outcomes = Outcomes.joined(list(follow(plant, sequences, kept.progress, scenarios)))
        ends = np.where(outcomes.completion == UNFINISHED, np.inf, outcomes.completion)
        return SampledResult(ends, outcomes.cleaning)

    without = result_of(plant, kept.sequences)
    without.ends[:, new_tasks(plant)] = 0
    judge = OfferJudge(plant, scenarios.due, without, chance, errors)

    def judged(offer: Offer) -> Offer:
        result = result_of(_promised(plant, offer), with_order_on(kept, offer.route))
        return judge.offer(offer.route, result)._replace(gives_way=offer.gives_way)

    return list(map(judged, offers))


def _promised(plant: ExtendedPlant, offer: Offer) -> ExtendedPlant:
    """With the date as the new order's deadline, or all orders yet to come would go ahead of it."""
    if not plant.rules.demand or offer.gives_way or offer.end == math.inf:
        return plant
    deadlines = plant.rules.deadlines | {plant.booked - 1: math.ceil(offer.end)}
    return replace(plant, rules=replace(plant.rules, deadlines=deadlines))


def _too_unsure(plant: ExtendedPlant, offers: Sequence[Offer]) -> InputError:
    at_risk = sorted({order for offer in offers for order in offer.at_risk})
    if not at_risk:
        return InputError(
            "The new order is not sure enough to end within the horizon. "
            "Move the horizon, ask for less, or lower the chance."
        )
    return InputError(
        "Wherever the new order may go in the plan, it puts a deadline at risk, such as that of "
        f"{listed(plant.orders[order] for order in at_risk)}. "
        "Move the deadline, lower deadline_chance, or ask for less."
    )
