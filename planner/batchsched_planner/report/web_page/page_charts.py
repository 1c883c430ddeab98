"""What the page's two charts are drawn from. Times are in steps, so they never run backwards."""

import math
from bisect import bisect_left
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

import numpy as np

from batchsched.plant import SECONDS_PER
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.calendar import DAY
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.labels import SYMBOLS, short_names, step_text
from batchsched_planner.report.timeline import Timeline
from batchsched_planner.report.web_page.page_rows import PageRow, details_of, details_of_cleaning

COST_BINS = 30


def gantt_data(schedule: FixedPlan, timeline: Timeline, rows: list[PageRow]) -> dict[str, Any]:
    """The timeline for the page's scripts, with what they say of each bar."""
    plant, progress = schedule.plant, schedule.progress
    short = short_names(row.bar.product for row in rows)
    bars = [bar._asdict() | {"short_product": short.get(bar.product)} for bar in timeline.bars]
    for row in rows:
        is_stuck = row.order.is_overdue and row.bar.state == "running"
        bars[row.number] |= {
            "state_text": row.order.state,
            "remark": "past its time" if is_stuck else row.bar.remark,
            "in_hand": row.order.in_hand,
            "is_new": row.order.is_new,
            "has_moved": "Moved from" in row.notes,
            "due_text": row.order.due,
            "deadline_text": row.order.deadline,
            "likely_end": row.order.likely_end,
            "details": [each for each in details_of(schedule, row).items() if each[1]],
        }
    for number, cleaning in timeline.cleanings.items():
        details = list(details_of_cleaning(schedule, cleaning).items())
        bars[number] |= {"state_text": cleaning.kind.capitalize(), "details": details}
    is_replanned = bool(progress.now or progress.reported)
    return {
        "first": timeline.first,
        "last": timeline.last,
        "now": [progress.now, step_text(plant, progress.now)] if is_replanned else None,
        "timeStep": plant.time_step,
        "timeUnit": SYMBOLS.get(plant.time_unit, plant.time_unit),
        "secondsPerStep": _seconds_per_step(plant),
        "clocks": _clocks(plant, timeline.first, timeline.last),
        "lanes": [lane._asdict() for lane in timeline.lanes],
        "bars": bars,
        "marks": timeline.marks,
        "links": timeline.links,
    }


def _seconds_per_step(plant: ExtendedPlant) -> float:
    return plant.time_step * SECONDS_PER[plant.time_unit]


def _clocks(plant: ExtendedPlant, first: float, last: float) -> list[dict[str, Any]]:
    """The stretches between changes of the plant's clock, or none if it has no `start`.

    Each has its first step, its zone's name, and what its clock would read at step 0, in seconds
    since 1970. A browser may be in another zone, so its own clock is never asked.
    """
    if plant.start is None:
        return []
    zone, step = plant.start.tzinfo or UTC, _seconds_per_step(plant)
    zero = plant.start.replace(tzinfo=zone).astimezone(UTC)

    def clock_at(second: int) -> datetime:
        return (zero + timedelta(seconds=second)).astimezone(zone)

    def offset_at(second: int) -> float:
        return (clock_at(second).utcoffset() or timedelta()).total_seconds()

    begins = [math.floor(first * step)]
    for day, next_day in pairwise(range(begins[0], math.ceil(last * step) + DAY, DAY)):
        if (new_offset := offset_at(next_day)) != offset_at(day):
            seconds = range(day, next_day + 1)
            change = bisect_left(seconds, True, key=lambda s: offset_at(s) == new_offset)
            begins.append(day + change)
    return [
        {
            "from": second / step,
            "name": clock_at(second).tzname(),
            "atZero": zero.timestamp() + offset_at(second),
        }
        for second in begins
    ]


def cost_histogram(costs: FloatArray, cost: dict[str, float]) -> dict[str, Any] | None:
    """The share of scenarios in each range of cost, or None if all cost the same."""
    if np.isclose(costs.min(), costs.max()):
        return None
    low, high = min(costs.min(), cost["nominal"]), max(costs.max(), cost["nominal"])
    counts, edges = np.histogram(costs, COST_BINS, (low, high))
    return {
        "low": low,
        "high": high,
        "tallest": counts.max() / len(costs),
        "bins": list(zip(edges, edges[1:], counts / len(costs), strict=False)),
    }
