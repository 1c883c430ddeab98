"""Following a solution of the MILP: each unit makes its orders in turn, each as soon as it can."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Observation, Outcomes, start_of
from batchsched.support.arrays import IntArray


@dataclass(frozen=True)
class FixedSequences:
    """A scheduler that never reacts. The sequences must hold every order, and none forbidden."""

    sequences: Sequences

    def __call__(self, observation: Observation) -> IntArray:
        return next_in_sequence(self.sequences, observation)

    def run_episodes(self, plant: Plant, scenarios: Scenarios) -> Iterator[Outcomes]:
        """For `evaluate`: all scenarios side by side."""
        completion = np.zeros(scenarios.due.shape)
        for unit, sequence in enumerate(self.sequences):
            product, end = plant.last_product[unit], np.zeros(len(scenarios))
            for order in sequence:
                start = start_of(plant, order, unit, product, end, 0)
                completion[:, order] = end = start + scenarios.duration(plant, order, unit)
                product = plant.product[order]
        if plant.horizon_is_given:
            completion[completion > plant.horizon] = UNFINISHED
        yield Outcomes(completion, np.zeros(len(scenarios)))


def next_in_sequence(sequences: Sequences, observation: Observation) -> IntArray:
    control = observation.running.copy()
    for unit in np.flatnonzero(observation.free):
        waiting = (order for order in sequences[unit] if observation.waiting[order])
        control[unit] = next(waiting, observation.plant.idle)
    return control
