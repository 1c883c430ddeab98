"""From the rows of shifts, downtime, breakdowns, washes, crews and demand to a plant's `Rules`."""

from collections.abc import Callable
from fractions import Fraction
from itertools import compress
from typing import Any

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import InputError, Problems, listed
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.rows.weeks import weekly_shifts, weekly_shifts_of_crew
from batchsched_planner.model import limits
from batchsched_planner.model.calendar import ALWAYS, Calendar
from batchsched_planner.model.disruptions import spare_order_counts
from batchsched_planner.model.rules import Crew, Wash


def calendars(rows: PlantRows, step: Fraction, steps: Callable[[Any], int]) -> dict[int, Calendar]:
    """The calendar of each unit that has breaks. Units with the same breaks share one object."""
    seconds_per_step = _in_seconds(rows, step)
    by_unit = {}
    shared: dict[Calendar, Calendar] = {}
    for index, unit in enumerate(rows.units):
        shifts = weekly_shifts(rows.shifts, unit["unit"])
        own = [row for row in rows.downtime if row["unit"] in (None, unit["unit"])]
        downtime = tuple((steps(row["start"]), steps(row["end"])) for row in own)
        unplanned = tuple(compress(downtime, (row["unplanned"] for row in own)))
        if shifts or downtime:
            calendar = Calendar(
                shifts, downtime, rows.settings["start"], seconds_per_step, unplanned
            )
            by_unit[index] = shared.setdefault(calendar, calendar)
    return by_unit


def _in_seconds(rows: PlantRows, step: Fraction) -> float:
    return float(step * SECONDS_PER[rows.settings["time_unit"]])


def failures(rows: PlantRows, step: Fraction) -> dict[int, tuple[float, float]]:
    """For each unit that breaks down, the mean steps that it is up, and that it is down."""
    problems = Problems()
    by_unit = {}
    for index, unit in enumerate(rows.units):
        if not unit["repair_time"]:
            continue
        mean_up = float(unit["time_between_failures"] / step)
        mean_down = float(unit["repair_time"] / step)
        by_unit[index] = mean_up, mean_down
        if min(mean_up, mean_down) < 1:
            fault = "a spell up or down is shorter than a time step. Set a shorter time_step."
            problems.add(unit["row"].place, fault)
    problems.raise_if_any()
    return by_unit


def washes(rows: PlantRows, steps: Callable[[Any], int]) -> dict[int, Wash]:
    return {
        index: Wash(max(steps(unit["wash_every"]), 1), max(steps(unit["wash_time"]), 1))
        for index, unit in enumerate(rows.units)
        if unit["wash_every"]
    }


def crews(rows: PlantRows, step: Fraction) -> tuple[Crew, ...]:
    """Those that some unit names."""
    sizes = {crew["crew"]: int(crew["size"]) for crew in rows.crews}
    units: dict[str, list[int]] = {}
    for index, unit in enumerate(rows.units):
        if unit["crew"]:
            units.setdefault(unit["crew"], []).append(index)
    return tuple(
        Crew(name, sizes.get(name, 1), tuple(own), _calendar_of_crew(rows, name, step))
        for name, own in units.items()
    )


def _calendar_of_crew(rows: PlantRows, crew: str, step: Fraction) -> Calendar:
    """Each of its units must share some working time with it, or would never be cleaned."""
    if not (own := [row for row in rows.shifts if row["crew"] == crew]):
        return ALWAYS
    start, seconds = rows.settings["start"], _in_seconds(rows, step)
    calendar = Calendar(weekly_shifts_of_crew(rows.shifts, crew), (), start, seconds)
    never_met = []
    for unit in (unit["unit"] for unit in rows.units if unit["crew"] == crew):
        shared = calendar.shifts_shared_with(Calendar(weekly_shifts(rows.shifts, unit)))
        if not (shared and len(Calendar(shared, (), start, seconds).windows(0))):
            never_met.append(unit)
    if never_met:
        raise InputError(
            f'{own[0]["row"].place}: the crew "{crew}" is never at work for a whole time step '
            f"together with {listed(never_met)}, and a crew cleans only while both it and the unit "
            "work. Let their shifts overlap."
        )
    return calendar


def spare_orders(rows: PlantRows) -> list[list[Values]]:
    """For each row of demand, more orders than will ever come."""
    until = rows.settings["demand_until"]
    expected = [float(until / row["every"]) for row in rows.demand]
    counts = spare_order_counts(expected, room=limits.ORDERS - len(rows.orders))
    if sum(counts) + len(rows.orders) > limits.ORDERS:
        raise InputError(
            f"{rows.demand[0]['row'].place}: with its demand, the plant may have more than the "
            f"limit of {limits.ORDERS:,} orders. Bring demand_until forward."
        )
    blank = {"due": None, "deadline": None, "unit": None, "fixed_start": None, "release": 0}
    # The plus signs make each name longer than any of the user's that it could clash with.
    similar = [order["order"] for order in rows.orders if order["order"].startswith("new ")]
    prefix = "new " + "+" * max(map(len, similar), default=0)
    return [
        [row | blank | {"order": f"{prefix}{number}.{n}"} for n in range(1, count + 1)]
        for number, (row, count) in enumerate(zip(rows.demand, counts, strict=True), start=1)
    ]
