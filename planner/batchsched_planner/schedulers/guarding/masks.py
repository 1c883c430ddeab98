"""The mask for those that choose from an `Observation`: `edd`, and the Gymnasium environment."""

import threading
from typing import Any

from batchsched.masks import Turns
from batchsched_planner.engine.plain.simulator import ExtendedObservation


class Masks:
    """The library's full mask is enough unless a plant has hard times, or new orders or later
    stages that could be stranded. The guard then decides, and is kept from one step to the next."""

    def __init__(self) -> None:
        self._keepers: dict[int, Any] = {}  # one for each thread

    def __getstate__(self) -> dict[str, Any]:
        return {"_keepers": {}}

    def turns(self, observation: ExtendedObservation) -> Turns:
        plant, thread = observation.plant, threading.get_ident()
        has_unseen_tasks = plant.rules.demand or plant.rules.waits_for
        if not (plant.rules.has_hard_times or has_unseen_tasks and plant.has_forbidden_sequences):
            return Turns(observation)
        if thread not in self._keepers or self._keepers[thread].plant is not plant:
            from batchsched_planner.schedulers.guarding import guarded_turns  # brings in numba

            self._keepers[thread] = guarded_turns.GuardKeeper(plant)
        turns: Turns = self._keepers[thread].turns(observation)
        return turns
