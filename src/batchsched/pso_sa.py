"""PSO-SA (Appendix A): maximises a function of a batch of vectors."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray


@dataclass(frozen=True)
class Settings:
    """The paper gives only the population. docs/departures.md says where the rest is from."""

    population: int = 60  # P
    bound: float = 10.0  # on each weight
    narrow_output: bool = False  # tighter bounds on the last layer: see `layers.search_box`
    inertia: float = 0.72  # ω
    own_pull: float = 1.49  # c₁
    neighbour_pull: float = 1.49  # c₂
    top_speed: float = 0.2  # c₃, as a share of the search space
    neighbours: int = 2  # on each side, in a ring
    patience: int = 5  # iterations without a new best, before annealing and reduction
    annealing: bool = True
    temperature: float = 0.1  # T
    reduction: float = 0.02  # α

    POSITIVE, SHARES = ("bound", "top_speed", "patience"), ("reduction",)


class Best(NamedTuple):
    position: FloatArray
    value: float
    evaluations: int  # so far, the annealing passes' included


def maximise(
    function: Callable[[FloatArray, FloatArray], FloatArray],
    box: FloatArray,
    rng: np.random.Generator,
    settings: Settings,
) -> Iterator[Best]:
    """Yield the best point after each iteration, for as long as the caller asks.

    `box` is (2, dimensions): the lower and the upper bounds. `function(points, floor)` gives each
    point's value. To save time, it may give -inf for a point that does not beat its floor.
    """
    lower, upper = np.array(box, dtype=float)
    size, shape = settings.population, (settings.population, len(lower))
    position = rng.uniform(lower, upper, shape)
    velocity = rng.uniform(-1, 1, shape) * (upper - lower)
    own_best, own_value = position.copy(), np.full(size, -np.inf)
    reach = np.arange(-settings.neighbours, settings.neighbours + 1)
    ring = (np.arange(size)[:, None] + reach) % size
    evaluations, stalled = 0, 0

    def visit(points: FloatArray, floor: FloatArray) -> FloatArray:
        nonlocal evaluations
        values = function(points, floor)
        evaluations += size
        better = values > own_value
        own_best[better], own_value[better] = points[better], values[better]
        return values

    while True:
        record = own_value.max()
        # The swarm only asks who beat their own best. Annealing needs every value.
        may_anneal = settings.annealing and stalled + 1 >= settings.patience
        value = visit(position, np.full(size, -np.inf) if may_anneal else own_value)
        stalled = 0 if own_value.max() > record else stalled + 1

        if stalled >= settings.patience:
            stalled = 0
            if settings.annealing:  # Eq. A.2, with Metropolis' rule
                trial = np.clip(position + rng.uniform(-1, 1, shape), lower, upper)
                enough = value - settings.temperature * rng.exponential(size=size)
                just_short = np.nextafter(enough, -np.inf)
                accepted = visit(trial, np.minimum(own_value, just_short)) >= enough
                position[accepted] = trial[accepted]
            leader = own_best[own_value.argmax()]  # Eq. A.3, with both bounds moving inwards
            lower += settings.reduction * (leader - lower)
            upper += settings.reduction * (leader - upper)

        yield Best(own_best[own_value.argmax()].copy(), float(own_value.max()), evaluations)

        local_best = own_best[ring[np.arange(size), own_value[ring].argmax(axis=1)]]
        velocity *= settings.inertia  # Eq. A.1
        velocity += settings.own_pull * rng.random(shape) * (own_best - position)
        velocity += settings.neighbour_pull * rng.random(shape) * (local_best - position)
        limit = settings.top_speed * (upper - lower)
        velocity = np.minimum(np.maximum(velocity, -limit), limit)
        position = np.minimum(np.maximum(position + velocity, lower), upper)
