"""Screening the routes of a new order through a plan.

A route has a place at every stage, so there may be too many to try. Then the offers that are
worth having so far are varied at random, again and again (a Pareto local search). Where each route
has had only a few scenarios, the best are screened once more in many.
"""

import math
from collections.abc import Callable, Iterable

import numpy as np

from batchsched.scenarios import Scenarios
from batchsched.support.errors import InputError
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.search.promise.moves import RouteMoves
from batchsched_planner.search.promise.offers import (
    ERRORS_WHEN_PICKING,
    MOST_IN_A_ROW,
    Offer,
    OfferJudge,
    SampledResult,
    is_safe,
    shortlist,
    worth_having,
)
from batchsched_planner.search.promise.places import Route, new_tasks
from batchsched_planner.search.promise.times import RouteTimer, RouteTimes

FEW_ROUTES = 3000  # Up to this many are all tried.
TASKS_TO_TIME = 7_000_000  # in the whole search, which sets its rounds, or else its scenarios
FEWEST_ROUNDS = 30  # however large the plant
MOST_ROUNDS = 100  # however small
ROUTES_IN_A_ROUND = 20  # variations that each round tries
FINALISTS = 24  # routes that are timed again in more scenarios
TASKS_AT_FIRST = 5000  # at the least, in all the scenarios of a route's first screening
TASKS_FOR_A_FINALIST = 50_000  # the same for a finalist
FEWEST_AT_FIRST = 8  # scenarios for a first screening, however large the plant
FEWEST_FOR_A_FINALIST = 64  # the same for a finalist

Screen = Callable[[Route], Offer]


def screened_routes(kept: FixedPlan, scenarios: Scenarios, chance: float, seed: int) -> list[Offer]:
    """The best of those that keep the rules at nominal times."""
    rng = np.random.default_rng(seed)
    moves = RouteMoves(kept, rng)
    tasks = math.ceil(moves.effort)
    count = max(TASKS_AT_FIRST // tasks, FEWEST_AT_FIRST)
    if moves.count <= FEW_ROUTES:
        count = max(count, TASKS_TO_TIME // (moves.count * tasks))
        screen = _screen(kept, scenarios[:count], chance, rng)
        offers = list(map(screen, filter(moves.keeps_the_rules, moves.every())))
    else:
        screen = _screen(kept, scenarios[:count], chance, rng)
        timings = min(count, len(scenarios)) + 2 * len(new_tasks(kept.plant))  # for one route
        rounds = TASKS_TO_TIME // (ROUTES_IN_A_ROUND * timings * tasks)
        offers = _searched(moves, screen, min(max(rounds, FEWEST_ROUNDS), MOST_ROUNDS), rng)
    if not offers:
        raise InputError(
            "Wherever the new order may go in the plan, it costs another its deadline or its fixed "
            "start, or work ends after the horizon. Relax one of those, or ask for less."
        )
    many = scenarios[: max(TASKS_FOR_A_FINALIST // tasks, FEWEST_FOR_A_FINALIST)]
    if count >= len(many):
        return offers
    screen = _screen(kept, many, chance, rng)
    return [screen(offer.route) for offer in shortlist(offers, FINALISTS)]


def _screen(
    kept: FixedPlan, scenarios: Scenarios, chance: float, rng: np.random.Generator
) -> Screen:
    plant, timer = kept.plant, RouteTimer(kept, scenarios, rng)
    stop = plant.horizon if plant.horizon_is_given else np.inf

    def result_of(times: RouteTimes) -> SampledResult:
        ends = np.where(times.completion > stop, np.inf, times.completion)
        return SampledResult(ends, times.cleaning)

    without = result_of(timer.as_it_stands)
    judge = OfferJudge(plant, scenarios.due, without, chance, ERRORS_WHEN_PICKING)
    return lambda route: judge.offer(route, result_of(timer.with_route(route)))


def _searched(
    moves: RouteMoves, screen: Screen, rounds: int, rng: np.random.Generator
) -> list[Offer]:
    offers: dict[Route, Offer] = {}

    def with_those_of(routes: Iterable[Route | None], best: list[Offer]) -> list[Offer]:
        new = {each: screen(each) for each in dict.fromkeys(routes) if each and each not in offers}
        offers.update(new)
        # The new ones lead, so that the search moves on among routes that are equally good.
        return worth_having(filter(is_safe, [*new.values(), *best]), MOST_IN_A_ROW)

    best = with_those_of((each for each in moves.extremes() if moves.keeps_the_rules(each)), [])
    for done in range(rounds):
        share_drawn = 0.2 if best and done >= rounds // 10 else 1
        routes = [
            moves.drawn() if rng.random() < share_drawn else moves.varied(_parent(best, rng).route)
            for _ in range(ROUTES_IN_A_ROUND)
        ]
        best = with_those_of(routes, best)
    return list(offers.values())


def _parent(best: list[Offer], rng: np.random.Generator) -> Offer:
    """The soonest matters most, and then the soonest that delays nothing."""
    draw = rng.random()
    if draw < 0.35:
        return best[0]
    if draw < 0.6:
        return next((offer for offer in best if not offer.delayed), best[-1])
    return best[rng.integers(len(best))]
