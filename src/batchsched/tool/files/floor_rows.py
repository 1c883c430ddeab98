"""From the rows of shifts, downtime and breakdowns to what `model/` holds."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support import limits
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError, Problems
from batchsched.tool.files.plant_rows import PlantRows, Values
from batchsched.tool.model.calendar import DAY, Calendar
from batchsched.tool.model.disruptions import spare_orders_for
from batchsched.tool.model.rules import Rules


def calendars(rows: PlantRows, step: Fraction, steps: Callable[[Any], int]) -> dict[int, Calendar]:
    seconds, found = float(step * SECONDS_PER[rows.settings["time_unit"]]), {}
    alike: dict[Calendar, Calendar] = {}
    for index, name in enumerate(unit["unit"] for unit in rows.units):
        own = [shift for shift in rows.shifts if shift["unit"] == name]
        shifts = tuple(
            (day * DAY + shift["from"], (day + (shift["to"] <= shift["from"])) * DAY + shift["to"])
            for shift in own or [shift for shift in rows.shifts if shift["unit"] is None]
            for day in shift["days"]
        )
        downtime = tuple(
            (steps(row["start"]), steps(row["end"]))
            for row in rows.downtime
            if row["unit"] in (None, name)
        )
        shifts = tuple((a, b if b > a else b + DAY) for a, b in shifts)  # from 24:00 to 00:00
        if shifts or downtime:
            calendar = Calendar(shifts, downtime, rows.settings["start"], seconds)
            found[index] = alike.setdefault(calendar, calendar)
    return found


def failures(rows: PlantRows, step: Fraction) -> dict[int, tuple[float, float]]:
    problems, found = Problems(), {}
    for index, unit in enumerate(rows.units):
        if unit["repair_time"]:
            found[index] = (
                float(unit["time_between_failures"] / step),
                float(unit["repair_time"] / step),
            )
            if min(found[index]) < 1:
                fault = "a spell up or down is shorter than a time step. Set a shorter time_step."
                problems.add(unit["row"].place, fault)
    problems.raise_if_any()
    return found


def spare_orders(rows: PlantRows) -> list[list[Values]]:
    """For each row of demand, more orders than will ever come."""
    until, names = rows.settings["demand_until"], {order["order"] for order in rows.orders}
    counts = [spare_orders_for(float(until / row["every"])) for row in rows.demand]
    if sum(counts) + len(rows.orders) > limits.ORDERS:
        raise InputError(
            f"{rows.demand[0]['row'].place}: with its demand, the plant may have more than the "
            f"limit of {limits.ORDERS:,} orders. Bring demand_until forward."
        )
    blank = dict.fromkeys(["due", "deadline", "unit", "fixed_start"]) | {"release": 0}
    mark = "new " + "+" * max((len(name) for name in names if name.startswith("new ")), default=0)
    return [
        [row | blank | {"order": f"{mark}{number}.{n}"} for n in range(1, count + 1)]
        for number, (row, count) in enumerate(zip(rows.demand, counts, strict=True), start=1)
    ]


def long_enough(rules: Rules, begin: int, work: int, unbroken: IntArray) -> int:
    """A step by which any one unit has done so much work, all but surely."""
    if rules.failures:
        lost = max(down / up for up, down in rules.failures.values())
        work = int(work * (1 + 3 * lost) + 30 * max(down for _, down in rules.failures.values()))
    end = begin + work
    needs: dict[Calendar, int] = {}
    for unit, calendar in rules.calendars.items():
        needs[calendar] = max(needs.get(calendar, 0), int(unbroken[:, unit].max()))
    for calendar, longest in needs.items():
        until = 2 * (begin + work)
        while until < 4 * limits.TIME_STEPS:
            windows = calendar.windows(until).clip(begin, until)
            lengths = np.diff(windows).ravel()
            # Whole batches fill at least half of the windows that are long enough for them.
            usable = (lengths * (lengths >= longest) / (2 if longest else 1)).cumsum()
            if len(usable) and usable[-1] >= work + longest:
                at = usable.searchsorted(work + longest)
                until = int(min(windows[at, 1], windows[at, 0] + 2 * (work + longest)))
                break
            until *= 2
        end = max(end, until)
    return end
