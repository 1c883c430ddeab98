"""Earliest due date first, as a plant would dispatch by hand."""

import numpy as np

from batchsched.dispatch.bookings import turns_of
from batchsched.simulator import Observation
from batchsched.support.arrays import FloatArray, IntArray


def edd(observation: Observation) -> IntArray:
    """Each free unit takes the most urgent order that it can, without stranding another.

    Released orders come first. A unit waits until it can work before it chooses.
    It keeps deadlines and fixed starts as `bookings.py` says.
    """
    plant, turns = observation.plant, turns_of(observation)
    if not observation.waiting.any():
        return turns.control
    ready = observation.free & ~observation.down & (_opens(observation) <= observation.time)
    for unit in np.flatnonzero(ready).tolist():
        orders = turns.candidates(unit)
        wait = np.maximum(plant.release[orders] - observation.time, 0)
        for order in orders[np.lexsort((observation.due[orders], wait))]:
            if not turns.strands(order, unit):
                turns.choose(order, unit)
                break
    return turns.control


def _opens(seen: Observation) -> FloatArray:
    """(U,) when each unit can next work."""
    opens = seen.plant.unit_release.astype(float)
    for unit, calendar in seen.plant._floor.calendars.items():
        time = max(opens[unit], seen.time)
        opens[unit] = max(time, calendar.window_after(time, 0)[0])
    return opens


def _rests_until(seen: Observation) -> float:
    opens = _opens(seen)[seen.free & ~seen.down]
    return opens[opens > seen.time].min(initial=np.inf)


vars(edd)["_rests_until"] = _rests_until
