"""`replan`, and `hedged`: the same with margins, tuned on a plant's training scenarios."""

from functools import cache, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from batchsched.evaluation import evaluate
from batchsched.scenarios import draw_scenarios
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.scheduler import EngineScheduler
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.replanners.margins import NO_MARGINS, Margins

if TYPE_CHECKING:
    from batchsched_planner.engine.playing import Decider

# The first of each served generated plants best.
CHOICES = {
    "stretch": (1.1, 1.0, 1.3),
    "end_price": (0.0, 0.4),
    "completion_weight": (0.1, 0.02, 0.3),
}
CLEAR_GAIN = 0.02  # A smaller one is likely to be noise.


class Replanning(EngineScheduler):
    """A scheduler that runs the planner again from its last plan, at each piece of news."""

    def __init__(self, margins: Margins | None = NO_MARGINS, effort: float = 1) -> None:
        """Margins of None are tuned to each plant."""
        super().__init__()
        self._margins, self._effort = margins, effort

    def _new_decider(self, plant: ExtendedPlant) -> "Decider":
        from batchsched_planner.schedulers.replanners import replanning  # numba is slow to import

        margins = self._margins or tuned_margins(plant)
        first_plan = replanning.plan_of_the_rest(plant, margins.stretch, Progress())
        return replanning.follower_of(plant, first_plan, margins, None, self._effort)


@lru_cache(maxsize=16)
def tuned_margins(plant: ExtendedPlant) -> Margins:
    """One margin at a time."""
    if not plant.uncertain:
        return NO_MARGINS
    count = int(np.clip(1500 / len(plant.orders), 2, 40))
    scenarios = draw_scenarios(plant, count, stream="training")

    @cache
    def cost(margins: Margins) -> float:
        result = evaluate(plant, Replanning(margins, effort=0.4), scenarios)
        return result.mean + plant.horizon * plant.time_step * (~result.feasible).mean()

    best = Margins(**{name: values[0] for name, values in CHOICES.items()})
    for name, values in CHOICES.items():
        rival = min((best._replace(**{name: value}) for value in values), key=cost)
        if cost(rival) < (1 - CLEAR_GAIN) * cost(best):
            best = rival
    return best
