"""Training scenarios that cover each distribution evenly, so that fewer of them mislead less."""

from dataclasses import replace

import numpy as np

from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched.support.arrays import IntArray
from batchsched_planner.model.disruptions import spell_count
from batchsched_planner.model.durations import draw_repairs
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import REPAIRS

MOST_DRAWS = 30_000_000  # of batch times and due dates, before thinning. It bounds the memory.
MOST_REPAIRS = 4_000_000  # the same for the times of repairs


def stratified_scenarios(plant: ExtendedPlant, count: int, seed: int) -> Scenarios:
    """A Latin hypercube, thinned from a larger sample. It needs all draws to be independent."""
    if plant.history:  # The batches of a recipe then share the error of its fit.
        return draw_scenarios(plant, count, seed=seed, stream="training")
    spells = len(plant.units) * spell_count(plant.rules, plant.horizon)
    draws_per_scenario = plant.batches.sum() + 2 * spells
    drawn_per_kept = int(np.clip(MOST_DRAWS / (count * draws_per_scenario), 1, 32))
    many = draw_scenarios(plant, count * drawn_per_kept, seed=seed, stream="training")
    if drawn_per_kept == 1:
        return many
    rng = generator(seed, "training", part=2)

    batch_times, due = (
        _thinned(each, drawn_per_kept, rng) for each in (many.batch_times, many.due)
    )
    return replace(many[:count], batch_times=batch_times, due=due)


def stratified_repairs(plant: ExtendedPlant, durations: IntArray, seed: int) -> IntArray:
    """The steps that each of the (S, campaigns) loses to breakdowns.

    Long repairs are rare. In a plain sample some campaigns escape them by luck, and a search for
    the CVaR picks just those.
    """
    rng = generator(seed, "training", REPAIRS)
    drawn_per_kept = int(np.clip(MOST_REPAIRS / durations.size, 1, 32))
    many = draw_repairs(plant, np.tile(durations, (drawn_per_kept, 1)), rng)
    return many if drawn_per_kept == 1 else _thinned(many, drawn_per_kept, rng)


def _thinned(draws: IntArray, drawn_per_kept: int, rng: np.random.Generator) -> IntArray:
    """Evenly spaced quantiles of each column, each column shuffled on its own."""
    quantiles = np.sort(draws, axis=0)[drawn_per_kept // 2 :: drawn_per_kept]
    return rng.permuted(quantiles, axis=0)
