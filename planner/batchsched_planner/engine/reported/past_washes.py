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
    if worked.task is None or not washes.after_work:
        return calls
    cell, rules = (worked.task, unit), plant.rules
    calendar, steps = rules.calendar(unit), rules.washes[unit].time
    unbroken = int(rules.unbroken[cell]) if rules.calendars else 0
    time, timed = work(calendar, worked.start, int(plant.setup[cell]))[1], 0
    for made in washes.after_work:
        if worked.end is None and made >= worked.made:
            break
        while timed < made:  # A batch may have had to wait until it fitted before a break.
            length = min(int(plant.batch_time[cell]), made - timed)
            time, timed = work(calendar, time, length, min(unbroken, length))[1], timed + length
        calls.append(PastCall(time, unit, steps, worked.end or math.inf))
        time = work(rules.cleaning_calendar(unit), time, steps)[1]
    return calls
