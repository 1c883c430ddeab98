"""Earliest due date first, as a plant would dispatch by hand."""

import numpy as np

from batchsched.masks import Turns
from batchsched.simulator import Observation
from batchsched.support.arrays import IntArray


def edd(observation: Observation) -> IntArray:
    """Each free unit takes the most urgent order that it can, without stranding another.

    Released orders come first. A unit waits for its own release before it chooses.
    """
    plant, turns = observation.plant, Turns(observation)
    if not observation.waiting.any():
        return turns.control
    ready = observation.free & (plant.unit_release <= observation.time)
    for unit in np.flatnonzero(ready).tolist():
        orders = turns.candidates(unit)
        wait = np.maximum(plant.release[orders] - observation.time, 0)
        for order in orders[np.lexsort((observation.due[orders], wait))]:
            if not turns.strands(order, unit):
                turns.choose(order, unit)
                break
    return turns.control
