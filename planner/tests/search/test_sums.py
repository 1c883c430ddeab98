"""The search adds up costs in its own way, for speed. The engine must come to the same."""

import numpy as np
import pytest
from hour_by_hour import mixed_plant
from hypothesis import assume, given, reject
from plants import seeds
from toolkit import random_plant

from batchsched import InputError, draw_scenarios, evaluate
from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.search.annealing.anneal import anneal
from batchsched_planner.search.annealing.memory import (
    WALKER,
    AnnealingSettings,
    new_work,
    no_samples,
    shop_of,
)
from batchsched_planner.search.annealing.sampled_breaks import HALF_A_FAULT, PRICE_OF_NEARNESS
from batchsched_planner.search.annealing.tours import sequences_of, tour_of
from batchsched_planner.search.hard_times.clashes import refuse_hopeless_orders
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled

pytestmark = pytest.mark.parametrize("plant_of", [mixed_plant, random_plant])


def random_sequences(plant, seed):
    rng = np.random.default_rng(seed)
    sequences = [[] for _ in plant.units]
    for order in rng.permutation(plant.booked).tolist():
        sequences[rng.choice(np.flatnonzero(plant.can_make[order]))].append(order)
    return tuple(map(tuple, sequences))


def annealed(plant, samples, sequences, effort):
    """The walker, and the best plan that it met. At effort 0, that is the one it was given."""
    problem = PlanningProblem.nominal(plant)
    try:
        refuse_hopeless_orders(problem)
    except InputError:
        reject()  # Such a plant never reaches the search.
    work = new_work(plant.booked, len(plant.units), len(samples.sunk))
    settings = AnnealingSettings(temperature=3.0, softness=1.0, fault_cost=100.0)
    walkers = np.zeros(1, WALKER)
    walkers["best_faults"] = np.inf
    tours = tour_of(sequences)[None]
    best_tours = tours.copy()
    anneal(shop_of(problem), samples, work, settings, effort, walkers, tours, best_tours)
    return walkers[0], FixedPlan(plant, sequences_of(best_tours[0], problem.orders))


def samples_of(plant, scenarios, beta):
    return sampled(PlanningProblem.nominal(plant), Progress(), scenarios, beta, seed=0)[1]


@pytest.mark.parametrize("effort", [0, 5000])
@given(seed=seeds)
def test_at_known_times_the_search_and_the_engine_agree(plant_of, effort, seed):
    plant = plant_of(seed)
    walker, best = annealed(plant, no_samples(), random_sequences(plant, seed), effort)
    assert (walker["best_faults"] > 0) == bool(best.broken_rules())
    assume(not best.broken_rules())
    assert walker["best_cost"] == pytest.approx(evaluate(plant, best, nominal_scenario(plant)).mean)


@pytest.mark.parametrize(
    ("effort", "beta"), [(0, 1.0), (0, 4 / 19), (20_000, 1.0), (20_000, 4 / 19)]
)
@given(seed=seeds)
def test_over_scenarios_the_search_and_the_engine_agree(plant_of, effort, beta, seed):
    plant = plant_of(seed, uncertain=True)
    scenarios = draw_scenarios(plant, 19, seed=seed)
    samples = samples_of(plant, scenarios, beta)
    walker, best = annealed(plant, samples, random_sequences(plant, seed), effort)
    assume(not best.broken_rules())
    evaluation = evaluate(plant, best, scenarios)
    # Of 19 scenarios, one miss is already above the 5% that are allowed.
    misses = np.array(list(evaluation.chance_past_deadline.values()))
    excess, too_near = (misses - 0.05).clip(0).sum(), (misses > 0).sum()
    assert walker["best_faults"] == pytest.approx(excess / (excess + HALF_A_FAULT), abs=1e-6)
    price = 1 + PRICE_OF_NEARNESS * too_near / (1 + too_near)
    cleaning = plant.cleaning_cost(sum(best.cleaning()))  # is certain, and is not made dearer
    assert walker["best_cost"] == pytest.approx(
        price * (evaluation.cvar(beta) - cleaning) + cleaning
    )
