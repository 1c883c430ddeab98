"""Margins for replanning, tuned on a plant's training scenarios."""

from functools import cache, lru_cache
from typing import Any

import numpy as np

from batchsched.dispatch.episodic import Episodic
from batchsched.evaluation import evaluate
from batchsched.plant import Plant
from batchsched.scenarios import draw_scenarios

# Of the stretch, the end price and the haste. The first of each served generated plants best.
CHOICES = (1.2, 1.0, 1.4), (0.0, 0.4), (0.1, 0.02, 0.3)
CLEAR_GAIN = 0.02  # a smaller one is likely to be noise


class Replanning(Episodic):
    """A scheduler that runs the planner again from its last plan, at each piece of news."""

    def __init__(self, margins: tuple[float, ...] | None = (1.0,), effort: float = 1) -> None:
        super().__init__()
        self._margins, self._effort = margins, effort

    def _begin(self, plant: Plant) -> Any:
        from batchsched.planner.replanning import Margins, Replanner  # numba is slow to import

        return Replanner(plant, Margins(*self._margins or tuned_margins(plant)), self._effort)


@lru_cache(maxsize=16)
def tuned_margins(plant: Plant) -> tuple[float, ...]:
    """One margin at a time."""
    if not plant.uncertain:
        return (1.0,)
    count = int(np.clip(1500 / len(plant.orders), 2, 40))
    scenarios = draw_scenarios(plant, count, stream="training")

    @cache
    def cost(margins: tuple[float, ...]) -> float:
        result = evaluate(plant, Replanning(margins, effort=0.4), scenarios)
        return result.mean + plant.horizon * plant.time_step * (~result.feasible).mean()

    best = tuple(values[0] for values in CHOICES)
    for at, values in enumerate(CHOICES):
        other = min(((*best[:at], value, *best[at + 1 :]) for value in values), key=cost)
        best = other if cost(other) < (1 - CLEAR_GAIN) * cost(best) else best
    return best
