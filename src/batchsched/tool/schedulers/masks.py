"""The mask for those that choose from an `Observation`: `edd`, and the Gymnasium environment."""

import threading
from typing import TYPE_CHECKING, Any

from batchsched.masks import Turns
from batchsched.tool.engine.simulator import ExtendedObservation

if TYPE_CHECKING:
    from batchsched.tool.schedulers.guarded_turns import ChainKeeper


class Masks:
    """The library's full mask is enough unless a plant has hard times, or new orders that could
    be stranded. The guard then decides, and its chains are kept from one step to the next."""

    def __init__(self) -> None:
        self._keepers: dict[int, ChainKeeper] = {}  # one for each thread

    def __getstate__(self) -> dict[str, Any]:
        return {"_keepers": {}}

    def turns(self, observation: ExtendedObservation) -> Turns:
        plant, thread = observation.plant, threading.get_ident()
        if not (plant.rules.has_hard_times or plant.rules.demand and plant.has_forbidden_sequences):
            return Turns(observation)
        if thread not in self._keepers or self._keepers[thread].plant is not plant:
            from batchsched.tool.schedulers.guarded_turns import ChainKeeper  # It brings in numba.

            self._keepers[thread] = ChainKeeper(plant)
        return self._keepers[thread].turns(observation)
