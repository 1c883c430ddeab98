"""`adaptive`, the scheduler to pick. numba is slow to import, so it is brought in at first use."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, overload

from batchsched.scenarios import Scenarios
from batchsched.simulator import Outcomes
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.scheduler import EngineScheduler
from batchsched_planner.model.objective import worst_share
from batchsched_planner.model.plant import ExtendedPlant

if TYPE_CHECKING:
    from batchsched_planner.engine.playing import Decider


class Adaptive(EngineScheduler):
    """It starts from `plan`'s schedule, plans again over scenarios as news comes, and changes
    course only for a clear gain. Where disruptions upset any plan, it tunes a priority policy to
    the plant, and uses that if it does better in the plant's selection scenarios.

    It minimises the mean cost. `adaptive(objective="cvar", beta=0.1)` gives one that minimises the
    mean cost of the worst fraction `beta` of the scenarios.
    """

    def __init__(self, objective: str = "mean", beta: float = 0.2) -> None:
        super().__init__()
        self._beta = worst_share(objective, beta)

    @overload
    def __call__(self, observation: Any) -> IntArray: ...

    @overload
    def __call__(self, *, objective: str = "mean", beta: float = 0.2) -> "Adaptive": ...

    def __call__(
        self, observation: Any = None, *, objective: str = "mean", beta: float = 0.2
    ) -> "IntArray | Adaptive":
        return Adaptive(objective, beta) if observation is None else super().__call__(observation)

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        """For `evaluate`."""
        return self._chosen(plant).run_episodes(plant, scenarios)

    def _new_decider(self, plant: ExtendedPlant) -> "Decider":
        return self._chosen(plant)._new_decider(plant)

    def _chosen(self, plant: ExtendedPlant) -> EngineScheduler:
        from batchsched_planner.schedulers.adaptive_choice import best_for

        return best_for(plant, self._beta)
