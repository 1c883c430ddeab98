"""What an order's due date means for each of its stages. Times are in steps."""

from graphlib import TopologicalSorter

import numpy as np

from batchsched.plant import NO_DUE_DATE
from batchsched.support.arrays import FloatArray
from batchsched_planner.model.durations import expected_durations
from batchsched_planner.model.plant import ExtendedPlant

QUEUEING = 1.5  # A later stage is taken to need this many times its work, as it must wait its turn.


def leads_and_needs(plant: ExtendedPlant) -> tuple[FloatArray, FloatArray]:
    """(N,) each. A task's lead is the time from its end until its order is complete. Its need is
    by when it should end, for its order's deadline and for the orders that come after it."""
    lead, need = np.zeros(len(plant.orders)), np.full(len(plant.orders), np.inf)
    need[list(plant.rules.deadlines)] = list(plant.rules.deadlines.values())
    if not plant.rules.is_multi_stage:
        return lead, need
    work = QUEUEING * np.where(plant.can_make, expected_durations(plant), np.inf).min(axis=1)
    wait = np.where(plant.can_make, plant.wait_after, np.inf).min(axis=1)
    due = np.where(plant.due == NO_DUE_DATE, np.inf, plant.due)[plant.last_task]
    lead, need = lead + wait, need - wait
    for task in reversed(list(TopologicalSorter(plant.rules.waits_for).static_order())):
        for before in plant.rules.waits_for.get(task, ()):
            start_by = min(need[task] - work[task], plant.rules.fixed_starts.get(task, np.inf))
            if plant.last_task[before] == plant.last_task[task]:
                lead[before] += lead[task] + work[task]
            else:
                start_by = min(start_by, due[task] - lead[task] - work[task])
            need[before] = min(need[before], start_by - wait[before])
    return lead, need
