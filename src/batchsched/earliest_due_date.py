"""Earliest due date first: a yardstick, and a schedule for the MILP to start from."""

import numpy as np

from batchsched.masks import Turns
from batchsched.simulator import Observation
from batchsched.support.arrays import BoolArray, IntArray


def edd(observation: Observation) -> IntArray:
    """A scheduler. A unit waits for its own release before it chooses."""
    is_released = observation.plant.unit_release <= observation.time
    choosing = observation.free & is_released
    if not observation.plant.can_make[observation.waiting][:, choosing].any():
        return observation.running.copy()
    return take_most_urgent(observation, Turns(observation), choosing)


def take_most_urgent(observation: Observation, turns: Turns, choosing: BoolArray) -> IntArray:
    """Each choosing unit takes the most urgent order that strands no other. Released ones lead."""
    for unit in np.flatnonzero(choosing).tolist():
        orders = turns.candidates(unit)
        wait = np.maximum(observation.plant.release[orders] - observation.time, 0)
        for order in orders[np.lexsort((observation.due[orders], wait))]:
            if not turns.strands(order, unit):
                turns.choose(order, unit)
                break
    return turns.control
