"""A scheduler that runs on the engine in `evaluate`, and can also be called step by step."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from batchsched.evaluation import step_by_step
from batchsched.scenarios import Scenarios
from batchsched.simulator import Outcomes
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError
from batchsched_planner.model.plant import ExtendedPlant

if TYPE_CHECKING:
    from batchsched_planner.engine.playing import Decider, ObservedEpisode


class EngineScheduler(ABC):
    """It keeps a record through each episode. `playing.py` brings in numba, which is slow to
    import, and so is imported only once an episode begins."""

    def __init__(self) -> None:
        self._episodes: dict[int, ObservedEpisode] = {}  # one for each thread

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_episodes": {}}

    @abstractmethod
    def _new_decider(self, plant: ExtendedPlant) -> "Decider":
        """For one episode, from its start."""

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        """For `evaluate`."""
        if type(self).__call__ is not EngineScheduler.__call__:  # A subclass chooses otherwise.
            yield from step_by_step(plant, self, scenarios)
            return
        from batchsched_planner.engine.playing import play

        for index in range(len(scenarios)):
            yield play(plant, self._new_decider(plant), scenarios[index])

    def __call__(self, observation: Any) -> IntArray:
        plant, thread = observation.plant, threading.get_ident()
        if observation.time == 0:
            from batchsched_planner.engine.playing import ObservedEpisode

            self._episodes[thread] = ObservedEpisode(plant, self._new_decider(plant))
        if thread not in self._episodes or self._episodes[thread].plant is not plant:
            raise InputError("This scheduler must see an episode from its step 0 on.")
        return self._episodes[thread].control(observation)

    def rests_until(self, observation: Any) -> float:
        """For `simulate`."""
        return self._episodes[threading.get_ident()].wake
