"""Units that stand idle at `now`. Times are in steps.

Idle time is no proof of cleaning, so a unit's next cleaning begins at `now`, unless it is known
to have begun. The state in which a plan finds each unit says all of that, so the engine and the
searches need no rule of their own. Where a last product cannot describe that state, the unit has
none, and its own row for NO_PRODUCT holds the cleaning that each product still needs.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from batchsched.plant import FORBIDDEN, NO_PRODUCT
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.plain.plain_timing import work
from batchsched_planner.model.plant import ExtendedPlant

ROUNDING = 1e-3  # steps that a time may be off by, once it has been written to a file


class Cleaned(NamedTuple):
    """A cleaning that is known to have begun since its unit's last work."""

    unit: int
    product: int  # that it is for
    steps: int  # in all
    left: float  # of those, at `now`
    is_wash: bool


class IdleUnit(NamedTuple):
    since: float  # when its last work ended
    free: float  # when any further cleaning can begin
    cleaning: IntArray | None = None  # by product, unless it is the usual one after its last
    steps_spent: int = 0  # on cleaning, from its last work until it is `free`


def cleaning_after(plant: ExtendedPlant, unit: int, product: int | None) -> IntArray:
    """By the next product. After one that is not known, each needs its longest cleaning."""
    table = plant.cleaning(unit)
    if product == NO_PRODUCT:
        return np.zeros_like(table[NO_PRODUCT])  # That row may stand for an idle unit's state.
    return table[:NO_PRODUCT].max(axis=0).clip(0) if product is None else table[product].copy()


def time_to_clean(plant: ExtendedPlant, unit: int, start: float, end: float) -> float:
    """How much of the time between these two it can be cleaned in."""
    return plant.rules.cleaning_calendar(unit).working_time(start, end) if start < end else 0.0


def without_a_cleaner(plant: ExtendedPlant, in_turn: Sequence[Cleaned], now: float) -> set[int]:
    """The units that must ask their crew for what is left of a cleaning.

    A cleaner who has begun stays until it is done, unless a stop comes between.
    """
    waiting = set()
    for crew in plant.rules.crews:
        cleaners = crew.size
        for unit, _, steps, left, _ in in_turn:
            if unit in crew.units and left > ROUNDING:
                stops = plant.rules.cleaning_calendar(unit).breaks(now - ROUNDING, now + left)
                if cleaners and left < steps - ROUNDING and not len(stops):
                    cleaners -= 1
                else:
                    waiting.add(unit)
    return waiting


def idle_unit(
    plant: ExtendedPlant,
    unit: int,
    product: int | None,
    since: float,
    now: float,
    cleaned: Cleaned | None,
    lacks_a_cleaner: bool,
) -> IdleUnit:
    """`product` is its last one, or None if that is not known."""
    if cleaned is None:
        is_in_doubt = product is None and plant.cleaning(unit).any()
        return IdleUnit(since, now, cleaning_after(plant, unit, None) if is_in_doubt else None)
    # Cleaning times are whole steps, so the unit first ends the step that it is in.
    left = math.floor(cleaned.left + ROUNDING)
    if plant.rules.crew_of(unit):
        left = math.ceil(cleaned.left - ROUNDING) if lacks_a_cleaner else 0
    free, spent = now, cleaned.steps - left
    if cleaned.left - left > ROUNDING:
        free = work(plant.rules.calendar(unit), now, cleaned.left - left)[1]
        free = round(free) if abs(free - round(free)) < ROUNDING else free
    cleaning = cleaning_after(plant, unit, product)
    is_allowed = cleaning != FORBIDDEN
    if cleaned.is_wash:  # It is finished, whichever product comes next.
        cleaning = cleaning.clip(max(plant.rules.washes[unit].time - spent, 0))
    cleaning[cleaned.product] = left
    return IdleUnit(since, float(free), np.where(is_allowed, cleaning, FORBIDDEN), spent)


def with_cleaning_left(plant: ExtendedPlant, idle: Mapping[int, IdleUnit]) -> ExtendedPlant:
    """Each unit that has a `cleaning` of its own gets a table of its own."""
    tables, table_of = list(plant.cleaning_tables), plant.cleaning_table.copy()
    for unit, state in idle.items():
        if state.cleaning is not None:
            table_of[unit] = len(tables)
            tables.append(plant.cleaning(unit).copy())
            tables[-1][NO_PRODUCT] = state.cleaning
    return replace(plant, cleaning_tables=np.array(tables), cleaning_table=table_of)
