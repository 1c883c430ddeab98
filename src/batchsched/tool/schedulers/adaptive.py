"""`adaptive`, the scheduler to pick. numba is slow to import, so it is brought in at first use."""

from typing import TYPE_CHECKING

from batchsched.tool.engine.scheduler import EngineScheduler
from batchsched.tool.model.objective import worst_share
from batchsched.tool.model.plant import ExtendedPlant

if TYPE_CHECKING:
    from batchsched.tool.engine.playing import Decider


class Adaptive(EngineScheduler):
    """It starts from `plan`'s schedule, plans again over scenarios as news comes, and changes
    course only for a clear gain. Where a priority policy does better on the plant's selection
    scenarios, it uses that.

    `adaptive(objective="cvar", beta=0.1)` gives one that keeps the worst cases low.
    """

    def __init__(self, objective: str = "mean", beta: float = 0.2) -> None:
        super().__init__()
        self._beta = worst_share(objective, beta)

    def with_objective(self, objective: str, beta: float = 0.2) -> "Adaptive":
        """For "mean", or for "cvar": the mean cost of the worst fraction `beta` of the scenarios."""
        return Adaptive(objective, beta)

    def _new_decider(self, plant: ExtendedPlant) -> "Decider":
        from batchsched.tool.schedulers.adaptive_choice import best_for

        return best_for(plant, self._beta)._new_decider(plant)
