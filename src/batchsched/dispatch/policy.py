"""Priority rules as schedulers."""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from batchsched.dispatch.episodic import Episodic
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.support import outputs
from batchsched.support.arrays import FloatArray

if TYPE_CHECKING:
    from batchsched.dispatch.rollouts import Dispatcher


class PriorityPolicy(Episodic):
    """A scheduler for any plant, which gives each free unit the order with the highest score.

    Get one from `train(plant, policy="priority")` or `load_policy`.
    """

    def __init__(self, weights: FloatArray | None = None) -> None:
        super().__init__()
        self._weights = weights

    def save(self, path: str | Path) -> None:
        """Write a JSON file."""
        outputs.save(self, Path(path))

    def _weights_for(self, plant: Plant) -> FloatArray:
        assert self._weights is not None
        return self._weights

    def _begin(self, plant: Plant) -> Any:
        return dispatcher_of(plant).episode(self._weights_for(plant))

    def _simulate_all(self, plant: Plant, scenarios: Scenarios) -> tuple[Any, ...]:
        completion, cleaning = dispatcher_of(plant).simulate(self._weights_for(plant), scenarios)
        return completion, np.zeros(len(scenarios)), cleaning


class Lookahead(Episodic):
    """A priority policy whose close choices are tried in a few imagined futures first."""

    def __init__(self, weights: FloatArray) -> None:
        super().__init__()
        self._weights = weights

    def _begin(self, plant: Plant) -> Any:
        from batchsched.dispatch.looking_ahead import LookingAhead  # numba is slow to import

        return LookingAhead(dispatcher_of(plant), self._weights)


@lru_cache(maxsize=4)
def dispatcher_of(plant: Plant) -> "Dispatcher":
    from batchsched.dispatch.rollouts import Dispatcher  # numba is slow to import

    return Dispatcher(plant)
