"""Earliest due date first, as a plant would dispatch by hand."""

from dataclasses import replace

import numpy as np

from batchsched.earliest_due_date import take_most_urgent
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.engine.plain.simulator import ExtendedObservation
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.schedulers.guarding.masks import Masks


class EarliestDueDate:
    """Each free unit takes the most urgent order that it can, without stranding another.

    Released orders come first. A unit waits until it can work before it chooses. It keeps
    deadlines and fixed starts as the other schedulers do, and may be called at any step.
    """

    def __init__(self) -> None:
        self.__name__ = self.__qualname__ = "edd"  # Programs label their results by the name.
        self._masks = Masks()

    def __call__(self, observation: ExtendedObservation) -> IntArray:
        if observation.plant.rules.is_multi_stage:
            return self._of_multi_stage_work(observation)
        choosing = observation.free & ~observation.down & (_opens(observation) <= observation.time)
        if not (observation.waiting.any() and choosing.any()):
            return observation.running.copy()
        return take_most_urgent(observation, self._masks.turns(observation), choosing)

    def _of_multi_stage_work(self, seen: ExtendedObservation) -> IntArray:
        """A task is as urgent as its order. With hard times, a unit chooses even during a break,
        since that is when it calls its crew."""
        plant, turns = seen.plant, self._masks.turns(seen)
        can_choose = (_opens(seen) <= seen.time) | plant.rules.has_hard_times
        as_one_stage = replace(plant, release=seen.ready.clip(max=NEVER).astype(np.int64))
        by_order = replace(seen, plant=as_one_stage, due=seen.due[plant.last_task])
        return take_most_urgent(by_order, turns, seen.free & ~seen.down & can_choose)

    def rests_until(self, observation: ExtendedObservation) -> float:
        """For `simulate`. Once no new order can come, the guard allows more."""
        times = _opens(observation)[observation.free & ~observation.down]
        times = np.append(times, observation.plant.rules.demand_until)
        return float(times[times > observation.time].min(initial=np.inf))


def _opens(seen: ExtendedObservation) -> FloatArray:
    """(U,) when each unit can next work."""
    opens = seen.plant.unit_release.astype(float)
    for unit, calendar in seen.plant.rules.calendars.items():
        time = max(opens[unit], seen.time)
        opens[unit] = max(time, calendar.window_after(time, 0)[0])
    return opens


edd = EarliestDueDate()
