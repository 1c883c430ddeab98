"""Which unit takes a new task, on a plant of one stage. One that fits nowhere is tried again."""

import numpy as np

from batchsched.support.compiled import inlined, inner
from batchsched_planner.engine.known import NO_TASK, Known
from batchsched_planner.engine.plans.place_costs import (
    NO_PLACE,
    Outlook,
    TaskOffer,
    cheapest_place,
    forecast_queue,
)
from batchsched_planner.engine.plans.queues import Queues, insert, waiting_on
from batchsched_planner.engine.run_state import NO_UNIT
from batchsched_planner.model.packed import PackedPlant, cleaning_of


@inner
def place_new_task(
    plant: PackedPlant, known: Known, queues: Queues, outlook: Outlook, new_task: int
) -> None:
    """Those that have fitted nowhere so far are tried again with it."""
    unplaced, count = outlook.unplaced, 0
    while unplaced[count] != NO_TASK:
        count += 1
    unplaced[count], unplaced[count + 1] = new_task, NO_TASK

    position = 0
    while unplaced[position] != NO_TASK:
        unit, place = _best_place(plant, known, queues, outlook, unplaced[position])
        if unit == NO_UNIT:
            position += 1
            continue
        insert(queues, unplaced[position], unit, place)
        while unplaced[position] != NO_TASK:
            unplaced[position] = unplaced[position + 1]
            position += 1
        position = 0  # Its product may be the only one that an earlier, unplaced task can follow.


@inlined
def _best_place(
    plant: PackedPlant, known: Known, queues: Queues, outlook: Outlook, task: int
) -> tuple[int, int]:
    """The unit, or NO_UNIT, and the place among the tasks that wait there."""
    rescues = False
    for unit in range(len(known.units)):
        forecast_queue(plant, known, outlook, unit, waiting_on(queues, unit))
        rescues |= _rescues_a_task(plant, known, queues, outlook, task, unit)

    best_unit, best_place, least = NO_UNIT, NO_PLACE, np.inf
    for unit in range(len(known.units)):
        if not plant.modes[task, unit].batches:
            continue
        queue = waiting_on(queues, unit)
        if rescues:  # To strand no order comes before the cost.
            if not _rescues_a_task(plant, known, queues, outlook, task, unit):
                continue
            outlook.queues[unit].first_place = len(queue)
        offer = TaskOffer(task, unit, queue, _end_of_others(outlook, unit))
        place, least = cheapest_place(plant, known, outlook, offer, least)
        if place != NO_PLACE:
            best_unit, best_place = unit, place
    return best_unit, best_place


@inlined
def _rescues_a_task(
    plant: PackedPlant, known: Known, queues: Queues, outlook: Outlook, task: int, unit: int
) -> bool:
    """Whether the task may go last on the unit, where one that has fitted nowhere may follow it."""
    queue = waiting_on(queues, unit)
    last_product = plant.tasks[queue[-1]].product if len(queue) else known.units[unit].last_product
    if not plant.modes[task, unit].batches or cleaning_of(plant, unit, last_product, task) < 0:
        return False
    for stranded in outlook.unplaced:
        if stranded == task:  # Those behind it have not been tried again yet.
            break
        may_follow = cleaning_of(plant, unit, plant.tasks[task].product, stranded) >= 0
        if may_follow and plant.modes[stranded, unit].batches:
            return True
    return False


@inlined
def _end_of_others(outlook: Outlook, unit: int) -> float:
    end = 0.0
    for other in range(len(outlook.queues)):
        if other != unit:
            end = max(end, outlook.queues[other].end)
    return end
