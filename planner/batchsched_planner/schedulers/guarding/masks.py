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
            # These bring in numba.
            from batchsched_planner.schedulers.guarding.guarded_turns import ChainKeeper
            from batchsched_planner.schedulers.guarding.multi_stage_turns import FeasiblePlanKeeper

            self._keepers[thread] = (
                FeasiblePlanKeeper if plant.rules.is_multi_stage else ChainKeeper
            )(plant)
        turns: Turns = self._keepers[thread].turns(observation)
        return turns
