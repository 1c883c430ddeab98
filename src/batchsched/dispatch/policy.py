"""Priority rules as schedulers."""

import threading
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import Observation
from batchsched.support import outputs
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError

if TYPE_CHECKING:
    from batchsched.dispatch.rollouts import Dispatcher


class PriorityPolicy:
    """A scheduler for any plant, which gives each free unit the order with the highest score.

    Get one from `train(plant, policy="priority")` or `load_policy`.
    """

    def __init__(self, weights: FloatArray | None = None) -> None:
        self._weights, self._episodes = weights, dict[int, Any]()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_episodes": {}}

    def __call__(self, observation: Observation) -> IntArray:
        plant, thread = observation.plant, threading.get_ident()
        if observation.time == 0:
            self._episodes[thread] = dispatcher_of(plant).episode(self._weights_for(plant))
        if thread not in self._episodes or self._episodes[thread].plant is not plant:
            raise InputError("This scheduler must see an episode from its step 0 on.")
        return self._episodes[thread].control(observation)

    def save(self, path: str | Path) -> None:
        """Write a JSON file."""
        outputs.save(self, Path(path))

    def _weights_for(self, plant: Plant) -> FloatArray:
        assert self._weights is not None
        return self._weights

    def _rests_until(self, observation: Observation) -> float:
        return self._episodes[threading.get_ident()].wake

    def _simulate_all(self, plant: Plant, scenarios: Scenarios) -> tuple[Any, ...]:
        completion, cleaning = dispatcher_of(plant).simulate(self._weights_for(plant), scenarios)
        return completion, np.zeros(len(scenarios)), cleaning


@lru_cache(maxsize=4)
def dispatcher_of(plant: Plant) -> "Dispatcher":
    from batchsched.dispatch.rollouts import Dispatcher  # numba is slow to import

    return Dispatcher(plant)
