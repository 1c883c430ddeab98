"""What reported work means for the washes and the crews. Times are in steps.

A progress file tells of no wash. One counts where the rule asked for it, but only if the log leaves
time for it. Otherwise it is still due.
"""

import math
from typing import NamedTuple

from batchsched.plant import NO_PRODUCT
from batchsched_planner.engine.plain.plain_run_state import PastCall
from batchsched_planner.engine.plain.plain_timing import work
from batchsched_planner.engine.reported.idle_units import ROUNDING, cleaning_after, time_to_clean
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.washes import Washing, piece_of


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
    shortest: float = 0  # the least time in which all of it can be made


class PastWashes(NamedTuple):
    washings: list[Washing]  # for each piece of work
    since_wash: list[int]  # by unit, after all of it
    calls: list[PastCall]  # in the order of asking


def past_washes(plant: ExtendedPlant, in_turn: list[Worked], now: float) -> PastWashes:
    since_wash, free_since = [0] * len(plant.units), [0.0] * len(plant.units)
    washings, calls = [], []
    for worked in in_turn:
        unit = worked.unit
        washes = _washing(plant, worked, since_wash[unit], free_since[unit], now)
        washings.append(washes)
        if plant.rules.crew_of(unit):
            calls += _calls(plant, worked, washes, free_since[unit])
        since_wash[unit] = washes.since_wash
        free_since[unit] = worked.start if worked.end is None else worked.end
    return PastWashes(washings, since_wash, sorted(calls))


def _washing(
    plant: ExtendedPlant, worked: Worked, since_wash: int, free_since: float, now: float
) -> Washing:
    unit, cleaning = worked.unit, 0
    if worked.product != NO_PRODUCT:
        cleaning = max(int(cleaning_after(plant, unit, worked.product_before)[worked.product]), 0)
    if (wash := plant.rules.washes.get(unit)) is None:
        return Washing(cleaning, (), 0, cleaning)
    gap = time_to_clean(plant, unit, free_since, worked.start) + ROUNDING
    needs_a_wash = since_wash + worked.nominal > wash.every
    if worked.task is None:  # Its batches are not known, so no wash within it can be told.
        if gap >= wash.time and (needs_a_wash or cleaning >= wash.time):
            since_wash = 0
        return Washing(cleaning, (), min(since_wash + worked.nominal, wash.every), cleaning)

    piece = max(piece_of(plant, worked.task, unit), 1)
    until = now if worked.end is None else worked.end
    took = plant.rules.calendar(unit).working_time(worked.start, until)
    took -= int(plant.setup[worked.task, unit])
    made = worked.made if worked.end is None else worked.nominal
    # Batches may have been quick, but not by so much that a whole wash could hide among them.
    least = max(made * worked.shortest / max(worked.nominal, 1), made - wash.time / 2)
    spare = max(took - least, 0) if made else 0
    is_due = since_wash + piece > wash.every
    was_done_early = needs_a_wash and worked.end is not None and spare + ROUNDING < wash.time
    if (is_due or cleaning >= wash.time or was_done_early) and gap + spare >= wash.time:
        cleaning, since_wash = max(cleaning, wash.time), 0
        spare -= max(wash.time - gap, 0)
    elif is_due and worked.end is None and not made:
        made = max(took, 0)  # It began without the wash that was due, which is still to come.

    between = max(wash.every // piece, 1) * piece
    first = max((wash.every - since_wash) // piece, 1) * piece
    after_work = list(range(first, worked.nominal, between))
    had_time_for = int((spare + ROUNDING) // wash.time)
    if sum(mark < made for mark in after_work) > had_time_for:
        after_work[had_time_for:] = range(math.ceil(made / piece) * piece, worked.nominal, between)
    since_wash = worked.nominal - after_work[-1] if after_work else since_wash + worked.nominal
    in_all = cleaning + wash.time * len(after_work)
    return Washing(cleaning, tuple(after_work), min(since_wash, wash.every), in_all)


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
