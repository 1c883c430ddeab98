"""Priority policies as schedulers. numba is slow to import, so it is brought in at first use."""

import json
from abc import abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from batchsched.scenarios import Scenarios
from batchsched.simulator import Outcomes
from batchsched.support.arrays import FloatArray
from batchsched.support.atomic import write_text
from batchsched_planner.engine.scheduler import EngineScheduler
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.priority.features import fields_of

if TYPE_CHECKING:
    from batchsched_planner.engine.playing import Decider


class PriorityRule(EngineScheduler):
    """A scheduler that gives each free unit the order with the highest score."""

    @abstractmethod
    def _weights_for(self, plant: ExtendedPlant) -> FloatArray: ...

    def _new_decider(self, plant: ExtendedPlant) -> "Decider":
        from batchsched_planner.schedulers.priority.dispatcher import PriorityDecider, dispatcher_of

        return PriorityDecider(dispatcher_of(plant), self._weights_for(plant))

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        """For `evaluate`: every turn in compiled code."""
        from batchsched_planner.schedulers.priority.dispatcher import dispatcher_of

        return dispatcher_of(plant).outcomes(self._weights_for(plant), scenarios)


class PriorityPolicy(PriorityRule):
    """A scheduler for any plant, which gives each free unit the order with the highest score.

    Get one from `train(plant, policy="priority")` or `load_policy`.
    """

    def __init__(self, weights: FloatArray) -> None:
        super().__init__()
        self._weights = weights

    def save(self, path: str | Path) -> None:
        """Write a JSON file."""
        fields = fields_of(self._weights)
        write_text(path, json.dumps(fields, indent=1, ensure_ascii=False) + "\n")

    def _weights_for(self, plant: ExtendedPlant) -> FloatArray:
        return self._weights


class Lookahead(EngineScheduler):
    """A priority policy whose close choices are first tried by rollouts in training scenarios."""

    def __init__(self, weights: FloatArray) -> None:
        super().__init__()
        self._weights = weights

    def _new_decider(self, plant: ExtendedPlant) -> "Decider":
        from batchsched_planner.schedulers.priority import dispatcher, lookahead

        return lookahead.LookaheadDecider(dispatcher.dispatcher_of(plant), self._weights)
