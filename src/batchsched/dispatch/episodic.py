"""A scheduler that keeps something in mind through each episode."""

import threading
from typing import Any

from batchsched.plant import Plant
from batchsched.simulator import Observation
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError


class Episodic:
    """`_begin` gives an episode: an object with `plant`, `control(observation)` and `wake`."""

    def __init__(self) -> None:
        self._episodes: dict[int, Any] = {}  # one for each thread

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_episodes": {}}

    def __call__(self, observation: Observation) -> IntArray:
        plant, thread = observation.plant, threading.get_ident()
        if observation.time == 0:
            self._episodes[thread] = self._begin(plant)
        if thread not in self._episodes or self._episodes[thread].plant is not plant:
            raise InputError("This scheduler must see an episode from its step 0 on.")
        return self._episodes[thread].control(observation)

    def _begin(self, plant: Plant) -> Any:
        raise NotImplementedError

    def _rests_until(self, observation: Observation) -> float:
        return self._episodes[threading.get_ident()].wake
