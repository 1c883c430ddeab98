"""What reported work means for the washes and the crews. Times are in steps.

A progress file tells of no wash, so each is taken to have been done when the rule asked for it.
"""

import math
from typing import NamedTuple

from batchsched_planner.engine.plain.plain_run_state import PastCall
from batchsched_planner.engine.plain.plain_timing import work
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.washes import Washing, washing


class Worked(NamedTuple):
    """One piece of reported work."""

    task: int | None  # None if its order has left the order book
    unit: int
    start: float
    end: float | None  # None while it runs
    product_before: int
    product: int
    nominal: int  # the nominal batch time that it makes in all
    made: float = 0  # how much of that is known to be made, while it runs


class PastWashes(NamedTuple):
    washings: list[Washing]  # for each piece of work
    since_wash: list[int]  # by unit, after all of it
    calls: list[PastCall]  # in the order of asking


def past_washes(plant: ExtendedPlant, in_turn: list[Worked]) -> PastWashes:
    since_wash, free_since = [0] * len(plant.units), [0.0] * len(plant.units)
    washings, calls = [], []
    for worked in in_turn:
        unit = worked.unit
        if worked.task is None:
            washes = _of_departed(plant, worked, since_wash[unit])
        else:
            washes = washing(
                plant, worked.task, unit, worked.product_before, since_wash[unit], worked.nominal
            )
        washings.append(washes)
        if plant.rules.crew_of(unit):
            calls += _calls(plant, worked, washes, free_since[unit])
        since_wash[unit] = washes.since_wash
        free_since[unit] = worked.start if worked.end is None else worked.end
    return PastWashes(washings, since_wash, sorted(calls))


def _of_departed(plant: ExtendedPlant, worked: Worked, since_wash: int) -> Washing:
    """Its batches are not known. In doubt, the next wash is due sooner rather than later."""
    cleaning = max(int(plant.cleaning(worked.unit)[worked.product_before, worked.product]), 0)
    if (wash := plant.rules.washes.get(worked.unit)) is None:
        return Washing(cleaning, (), 0, cleaning)
    since_wash = worked.nominal + (0 if cleaning >= wash.time else since_wash)
    if since_wash > wash.every:
        since_wash = min(worked.nominal, wash.every)
    return Washing(cleaning, (), since_wash, cleaning)


def _calls(
    plant: ExtendedPlant, worked: Worked, washes: Washing, free_since: float
) -> list[PastCall]:
    """A wash that running work may still need is no past call."""
    unit, calls = worked.unit, []
    if washes.cleaning:
        calls.append(PastCall(free_since, unit, washes.cleaning, worked.start))
    for earlier, made in enumerate(washes.after_work):
        if worked.task is not None and (worked.end is not None or made < worked.made):
            steps = plant.rules.washes[unit].time
            lead = int(plant.setup[worked.task, unit]) + made + earlier * steps
            asked = work(plant.rules.calendar(unit), worked.start, lead)[1]
            calls.append(PastCall(asked, unit, steps, worked.end or math.inf))
    return calls
